"""What the engine knows of a class: a basis that says what is counted, and how it can grow.

A *basis* is the tuple of the patterns that the members of a class avoid. Each object has its own
subclass. One without trees must list its members itself, and is then counted but never solved.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from random import Random
from typing import Any, ClassVar, Protocol, Self

from permgf.core.budget import Budget
from permgf.core.tasks import Task
from permgf.core.typeset import Math, avoiders, printed
from permgf.objects import counting
from permgf.objects.interface import Carrier, Growth, Member
from permgf.objects.ladder import Keep, climb, ignore
from permgf.objects.statistics import Statistic

#: The encoding and the direction of a tree.
Choice = tuple[str, str]


class Sampler(Protocol):
    """Draws exactly uniformly from the ``total`` members of one length."""

    total: int

    def draw(self, random: Random, budget: Budget) -> Member: ...


class Basis(tuple[Any, ...], ABC):
    """The minimal patterns of a class, in a fixed order."""

    #: The objects that are counted, in the plural.
    of: ClassVar[str]
    #: The reason that a refusal gives unless :attr:`is_searched`.
    why_not_searched: ClassVar[str] = "no tree grows these members, so they are only listed"

    @property
    def has_empty(self) -> bool:
        """Whether the empty object is a member."""
        return all(self)

    @property
    def admits_all_permutations(self) -> bool:
        """Whether the members are evidently all permutations, so that they need no proof."""
        return False

    @property
    def is_exponential(self) -> bool:
        """Whether a theorem bounds the counts by an exponential."""
        return False

    @property
    def is_searched(self) -> bool:
        """Whether the methods of proof are to be tried."""
        return bool(self.trees())

    def most_members(self, n: int) -> int:
        """Return a bound on the count of each length up to n: a member has at most n letters."""
        return int(n**n)

    def check_counts(self, first: int, last: int) -> None:
        """Raise ``ValueError`` if the basis alone shows that some counts are too large to hold."""

    def math(self) -> Math:
        """Typeset the class."""
        return avoiders(map(printed, self))

    @abstractmethod
    def fields(self) -> dict[str, Any]:
        """Return the fields by which a certificate or the record of a survey names the class."""

    def up_to(self, n: int) -> Self:
        """Return a basis with the same members up to length n, perhaps with fewer patterns."""
        return self

    # Members

    @abstractmethod
    def read_member(self, given: object) -> Member:
        """Read an object of the right kind, member or not, or raise ``ValueError``."""

    @abstractmethod
    def admits(self, candidate: Member) -> bool:
        """Tell whether an object of the right kind is a member, by the definition."""

    @abstractmethod
    def public(self, member: Member) -> Any:
        """Return a member as the user gets it."""

    @abstractmethod
    def listed(self, budget: Budget, most: int) -> Iterator[Sequence[Member]]:
        """List the members of lengths 0, 1, 2, … until there are over ``most``, without states."""

    def direct_counts(self, budget: Budget, most: int = 700) -> list[int]:
        """Count what :meth:`listed` lists."""
        return list(map(len, self.listed(budget, most)))

    # Trees

    @abstractmethod
    def trees(self) -> list[Choice]:
        """List the trees that are worth a search, the usual one first."""

    def finite_trees(self) -> list[Choice]:
        """List those of them that a theorem says have finitely many states."""
        return []

    @abstractmethod
    def check_tree(self, encoding: str, direction: str) -> None:
        """Raise ``ValueError`` unless these are the names of a tree of this object."""

    @abstractmethod
    def growth(self, encoding: str, direction: str, budget: Budget) -> Growth:
        """Return one tree, or raise ``ValueError`` with the reason why there is no such tree."""

    def carriers(self, statistic: Statistic, budget: Budget) -> list[Carrier]:
        """List the trees that carry a statistic, the most promising first."""
        return []

    # Questions about one length, which need no proof

    def counting_trees(self, n: int, budget: Budget) -> Sequence[Growth]:
        """List the trees that may be the quickest to walk down to length n."""
        return [self.growth(*choice, budget) for choice in self.trees()]

    def counts(self, n: int, budget: Budget, keep: Keep = ignore) -> Task[list[int]]:
        """Return the numbers of members of lengths 0 to n, and ``keep`` fewer along the way."""
        empty = int(self.has_empty)
        trees = self.counting_trees(n, budget)
        _, counts = yield from climb(trees, n, lambda shorter: keep([empty, *shorter]))
        return [empty, *counts]

    def members(self, n: int, budget: Budget) -> Iterable[Member]:
        """List the members of length n ≥ 1 lazily."""
        return counting.members(self.counting_trees(n, budget)[0], n)

    def sampler(self, n: int, budget: Budget) -> Task[Sampler]:
        """Prepare to draw members of length n ≥ 1."""
        growth = yield from counting.cheapest(self.counting_trees(n, budget), n)
        return (yield from counting.StateSampler.prepare(growth, n))
