"""A basis of classical and vincular patterns, as the engine sees it."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from math import factorial
from typing import Any, Self

from permgf.core.arguments import one_of
from permgf.core.budget import Budget
from permgf.objects import counting
from permgf.objects.basis import Basis, Choice
from permgf.objects.interface import Carrier, Member
from permgf.objects.permutations import direct
from permgf.objects.permutations.containment import contains
from permgf.objects.permutations.permutation import Perm, Permutation
from permgf.objects.permutations.reading import read_permutation
from permgf.objects.permutations.states.carriers import carriers
from permgf.objects.permutations.states.growth import (
    ENCODINGS,
    TO_TOP,
    PermutationGrowth,
    Slots,
    directions,
    distinct_directions,
    turned,
)
from permgf.objects.permutations.vincular import is_classical, pattern_data, printable
from permgf.objects.statistics import Statistic
from permgf.series.sizes import MAX_BYTES, estimated_bytes

#: The length up to which all counts fit, and the longest in a class with no finite tree.
_ALWAYS_HELD, _COUNTED = 10**4, 2**29


class PermutationBasis(Basis):
    """Patterns that are minimal and sorted already.

    EXAMPLES::

        >>> basis = PermutationBasis([(1, 2, 3), (2, 1, 4, 3)])
        >>> basis.trees(), basis.finite_trees()
        ([('sites', 'top'), ('slots', 'top')], [('slots', 'top')])
    """

    of = "permutations"
    why_not_searched = "the counts are n!, whose series converges nowhere and has no closed form"

    def __new__(cls, patterns: Iterable[Perm]) -> Self:
        return super().__new__(cls, printable(patterns))

    @property
    def admits_all_permutations(self) -> bool:
        return not self

    @property
    def is_exponential(self) -> bool:
        return bool(self) and is_classical(self)  # Marcus and Tardos

    @property
    def is_searched(self) -> bool:
        return bool(self)

    def most_members(self, n: int) -> int:
        return factorial(n)

    def check_counts(self, first: int, last: int) -> None:
        if last <= _ALWAYS_HELD:
            return
        # A class whose slots trees are all infinite has at least 2**(n - 1) members of length n.
        bits = int(is_classical(self) and not self.finite_trees()) if self else last.bit_length()
        if estimated_bytes(Fraction(bits), first, last + 1) > MAX_BYTES or bits * last > _COUNTED:
            raise ValueError(
                f"the counts asked for are too large to hold: the limit is {MAX_BYTES >> 30} GiB "
                f"in all, and {_COUNTED >> 23} MiB for one; ask for a shorter length"
            )

    def fields(self) -> dict[str, Any]:
        return {"basis": list(map(pattern_data, self))}

    def up_to(self, n: int) -> Self:
        return type(self)(pattern for pattern in self if len(pattern) <= n)

    def read_member(self, given: object) -> Member:
        return read_permutation(given)

    def admits(self, candidate: Member) -> bool:
        return not any(contains(candidate, pattern) for pattern in self)

    def public(self, member: Member) -> Permutation:
        return Permutation._of(member)

    def listed(self, budget: Budget, most: int) -> Iterator[Sequence[Member]]:
        return direct.avoiders(self, budget, most)

    def direct_counts(self, budget: Budget, most: int = 700) -> list[int]:
        return direct.direct_counts(self, budget, most)

    def trees(self) -> list[Choice]:
        # The sites tree of an empty class has no root.
        encodings = ENCODINGS if all(len(pattern) > 1 for pattern in self) else ["slots"]
        sides = distinct_directions(self)
        return [(encoding, side) for encoding in encodings for side in sides]

    def finite_trees(self) -> list[Choice]:
        return [choice for choice in self.trees() if self.is_finite(*choice)]

    def is_finite(self, encoding: str, direction: str) -> bool:
        """Tell whether a theorem says that a tree has finitely many states."""
        is_empty = any(len(pattern) < 2 for pattern in self)
        return is_empty or ENCODINGS[encoding].is_finite(turned(self, direction))

    def check_tree(self, encoding: str, direction: str) -> None:
        one_of(encoding, "encoding", ENCODINGS)
        one_of(direction, "direction", TO_TOP)

    def growth(self, encoding: str, direction: str, budget: Budget) -> PermutationGrowth:
        return ENCODINGS[encoding](self, direction, budget)

    def carriers(self, statistic: Statistic, budget: Budget) -> list[Carrier]:
        return carriers(self, statistic, budget)

    def counting_trees(self, n: int, budget: Budget) -> list[Slots]:
        """List *slots* trees. A node with k slots needs k more entries, so states stay small."""
        patterns = self.up_to(n)
        # On short lengths the choice is not worth the cost of setting up several trees.
        sides = distinct_directions(patterns)[: None if n > 8 else 1]
        return [Slots(patterns, direction, budget) for direction in sides]

    def members(self, n: int, budget: Budget) -> Iterator[Member]:
        patterns = self.up_to(n)
        return counting.members(Slots(patterns, directions(patterns)[0], budget), n)
