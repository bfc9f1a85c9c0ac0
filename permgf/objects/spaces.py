"""States that consist of gridded patterns, as those of permutations and of sequences do.

A *gridded pattern* is a *shape*, which is what remains of a pattern whose beginning has occurred,
with a gridding of its points into sites. A state with k sites is the tuple ``(k, set, set, …)``.
Each *item* after the first is the set of the griddings of one shape. A state is *minimal*: none of
its patterns contains another that is forbidden. A *space* is all the states of one basis.

EXAMPLES::

    >>> from permgf import PatternClass
    >>> space = PatternClass(123)._basis.growth("sites", "top", Budget()).space
    >>> state = space.from_patterns(3, [((1, 2), (0, 2)), ((1, 2), (1, 2))])
    >>> list(space.patterns(space.restricted(state, 0b110)))
    [((1, 2), (0, 1))]
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import ClassVar

from permgf.core.budget import Budget
from permgf.objects import griddings
from permgf.objects.griddings import inject, lift, restrict
from permgf.objects.interface import DivisibleGrowth, Encoded, Growth

State = tuple[int, ...]
GriddedPattern = tuple[tuple[int, ...], tuple[int, ...]]
#: A row, and the forbidden items in its shape with the bit masks of the points at which they occur.
Cover = tuple[int, int, list[tuple[int, tuple[int, ...]]]]


class GriddedSpace(ABC):
    """What can be done to a state without knowing how an entry is inserted."""

    #: What a message calls a shape as a part of its pattern, and the places of a state.
    _PART: ClassVar[str]
    _PLACES: ClassVar[str]

    budget: Budget
    #: The name of each item, and the item of each name.
    shapes: list[tuple[int, ...]]
    _index: dict[tuple[int, ...], int]
    #: Each item after the first with its number of points, and the most of these.
    rows: list[tuple[int, int]]
    most_points: int

    @abstractmethod
    def _inclusions(self) -> Iterable[Cover]:
        """List the :attr:`covers`."""

    @cached_property
    def covers(self) -> list[Cover]:
        """The rows whose shapes contain forbidden ones, each after all that it contains."""
        return list(self._inclusions())

    @cached_property
    def inner(self) -> set[int]:
        """The items that some shape contains."""
        return {inner for _, _, covers in self.covers for inner, _ in covers}

    def _minimal(self, sets: list[int]) -> State:
        """Drop from ``[k, set, …]`` the patterns that contain another, forbidden one."""
        k = sets[0]
        closed, contained = sets.copy(), self.inner
        for s, m, covers in self.covers:
            if not sets[s] and s not in contained:
                continue
            implied = 0
            for inner, choices in covers:
                if closed[inner]:
                    implied |= lift(closed[inner], k, m, choices)
            if implied:
                closed[s] |= implied
                sets[s] = closed[s] ^ implied
        return tuple(sets)

    def _restricted(self, sets: Sequence[int], sites: int) -> list[int]:
        k, kept = sets[0], list(sets)
        kept[0] = sites.bit_count()
        if kept[0] < k:
            for s, m in self.rows:
                if kept[s]:
                    kept[s] = restrict(kept[s], k, m, sites)
        return kept

    def keep(self, raw: Sequence[int], sites: int) -> State:
        """Return the state on the sites of a bit mask, none of which may be dead."""
        return self._minimal(self._restricted(raw, sites))

    def restricted(self, state: State, sites: int) -> State:
        """Do as :meth:`keep` does for a state, whose patterns are minimal already."""
        return tuple(self._restricted(state, sites))

    def padded(self, state: State, gap: int, count: int) -> State:
        """Add some sites, which no pattern uses, after the first ``gap`` sites."""
        griddings.refuse_large(state[0] + count, self.most_points)
        for k in range(state[0], state[0] + count):
            state = (k + 1, *[state[s] and inject(state[s], k, m, gap) for s, m in self.rows])
        return state

    def united(self, state: State, other: State) -> State:
        """Return the state with the patterns of two states on the same sites."""
        return self._minimal([a | b for a, b in zip(state, other, strict=True)])

    @abstractmethod
    def forbidden(self, state: State, only_lasting: bool) -> State:
        """Do as :meth:`DivisibleGrowth.forbidden` says."""

    @staticmethod
    def kilobytes(state: State) -> int:
        """Return the whole kilobytes that the sets of a state fill."""
        return sum(map(int.bit_length, state)) >> 13

    def patterns(self, state: State, first: int = 1) -> Iterator[GriddedPattern]:
        """List the patterns of a state from one item on; sites are numbered from 0."""
        for s, m in self.rows[first - 1 :]:
            for gridding in self.budget.watch(griddings.elements(state[s], state[0], m)):
                yield self.shapes[s], gridding

    def from_patterns(self, k: int, patterns: Iterable[GriddedPattern]) -> State:
        """Return the state with k sites that has the given patterns, or raise ``ValueError``."""
        return self._minimal(self._sets(k, patterns))

    def _sets(self, k: int, patterns: Iterable[GriddedPattern]) -> list[int]:
        griddings.refuse_large(k, self.most_points)
        sets = [k] + [0] * len(self.rows)
        for shape, sites in self.budget.watch(patterns):
            if not (s := self._index.get(shape)):
                raise ValueError(f"{list(shape)} is not the {self._PART} of a basis pattern")
            ordered = list(sites) == sorted(sites) and all(0 <= site < k for site in sites)
            if len(sites) != self.rows[s - 1][1] or not ordered:
                raise ValueError(
                    f"{list(sites)} does not place {list(shape)} in {k} {self._PLACES}"
                )
            sets[s] |= griddings.singleton(sites, k)
        return sets


class GriddedGrowth(Growth):
    """A tree whose states are those of a space."""

    space: GriddedSpace

    def kilobytes(self, state: State) -> int:
        return self.space.kilobytes(state)

    def charge_to(self, budget: Budget) -> None:
        self.budget = self.space.budget = budget

    def encode(self, state: State) -> Encoded:
        return tuple(self.space.patterns(state))


class DivisibleGriddedGrowth(GriddedGrowth, DivisibleGrowth):
    """Such a tree in which each site is one place of the space, and which can be divided."""

    def unite(self, state: State, other: State) -> State:
        return self.space.united(state, other)

    def beyond(self, state: State, other: State) -> State:
        return (state[0], *[a & ~b for a, b in zip(state[1:], other[1:], strict=True)])

    def pad(self, state: State, gap: int, count: int) -> State:
        return self.space.padded(state, gap, count)

    def forbidden(self, state: State, only_lasting: bool) -> State:
        return self.space.forbidden(state, only_lasting)
