"""The two ways of growing permutations, the *sites* tree and the *slots* tree, in four directions.

Each inserts a new maximum, after a symmetry that turns its direction into the top. An insertion
divides its site into two *halves*. The variant of a move says which of them are closed at once:
1 the left, 2 the right, 3 both. Only a slots tree closes any.
"""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import islice, starmap
from operator import itemgetter
from typing import NamedTuple

from permgf.core.budget import Budget
from permgf.core.derivation import Block
from permgf.objects.interface import (
    Encoded,
    Growth,
    LevelCounter,
    Move,
    Outcome,
    Placed,
    RawChild,
)
from permgf.objects.permutations.permutation import Perm, is_monotone
from permgf.objects.permutations.states import prose
from permgf.objects.permutations.states.shapes import Shape, flags, order
from permgf.objects.permutations.states.space import Marks, StateSpace
from permgf.objects.permutations.states.words import entries, grown, grown_far, next_move
from permgf.objects.permutations.symmetry import complement, inverse, reverse
from permgf.objects.permutations.vincular import adjacencies, is_classical
from permgf.objects.permutations.wilf import chains
from permgf.objects.spaces import DivisibleGriddedGrowth, GriddedGrowth, State
from permgf.rules.names import Word, word_label

#: For each direction, the symmetry that turns growth from that side into growth by the maximum.
TO_TOP: dict[str, Callable[[Perm], Perm]] = {
    "top": tuple,
    "bottom": complement,
    "left": lambda permutation: complement(inverse(permutation)),
    "right": inverse,
}
FROM_TOP: dict[str, Callable[[Perm], Perm]] = {
    **TO_TOP,
    "left": lambda permutation: inverse(complement(permutation)),
}
#: The directions in which neighbours in a permutation are inserted one after the other.
SIDEWAYS = ("left", "right")
#: The most Wilf-equivalent bases, symmetric ones among them, that are tried for a count.
_EQUIVALENTS = 48


class Step(NamedTuple):
    """All that the weight of a move may depend on. Of a run it sees only whether it is empty."""

    #: The halves that are closed.
    closed: int
    #: The mark of the site.
    mark: int
    #: The halves beyond which the state has no site.
    outermost: int
    #: The marks of the first and the last site.
    ends: tuple[int, int]


class Weighting(NamedTuple):
    """A statistic as one tree carries it: a constant, plus 1 for each insertion that ``counts``."""

    counts: Callable[[Step], bool]
    marks: Marks = Marks()
    constant: int = 0


@lru_cache(maxsize=1 << 12)
def _halving(sites: int, site: int) -> tuple[int, ...]:
    """Return the map of sites under which one site becomes two."""
    return (*range(site + 1), *range(site + 2, sites + 2))


class Raw:
    """The raw child by an insertion. Many moves are ruled out before its sets are needed."""

    def __init__(self, space: StateSpace, state: State, site: int) -> None:
        self._space, self._state, self._site = space, state, site

    @cached_property
    def sets(self) -> list[int]:
        return self._space.insert(self._state, self._site)


class PermutationGrowth(GriddedGrowth):
    """One of the eight trees of a class of permutations. Its nodes are words."""

    space: StateSpace
    has_namesakes = True

    def __init__(
        self,
        basis: Sequence[Perm],
        direction: str,
        budget: Budget,
        weighting: Weighting | None = None,
    ) -> None:
        super().__init__(direction, budget)
        self.weighting, self.is_weighted, self._given = weighting, weighting is not None, basis
        #: The basis as it looks once the tree grows by the maximum.
        self.basis = turned(basis, direction)
        self.space = StateSpace(self.basis, budget, weighting.marks if weighting else None)
        self.most_points, self.types = self.space.most_points, len(self.space.rows)
        self._has_points = all(len(pattern) > 1 for pattern in basis)

    def sites(self, state: State) -> int:
        return state[0]

    def keep(self, raw: Raw, sites: int) -> State:
        return self.space.keep(raw.sets, sites)

    def restrict(self, state: State, sites: int) -> State:
        return self.space.restricted(state, sites)

    def are_twins(self, state: State, site: int) -> bool:
        return self.space.are_twins(state, site)

    def lengthen(self, state: State, first: int) -> State:
        self.space.reserve(state)
        # In a run of twins, the patterns that this gives are minimal already (Lemma 10).
        return tuple(self.space.spread(state, first, first + self.most_points))

    def insert(self, state: State, site: int) -> Iterator[RawChild]:
        self.space.reserve(state)
        if self._has_points and not self.space.blocked(state) >> site & 1:
            raw, dead = Raw(self.space, state, site), self.space.killed(state, site)
            yield from self._variants(raw, _halving(state[0], site), site, dead)

    @abstractmethod
    def _variants(
        self, raw: Raw, images: Sequence[int], site: int, dead: int
    ) -> Iterator[RawChild]: ...

    def weight(self, state: State, move: Move, sites: int = -1) -> int:
        if self.weighting is None:
            return 0
        (site, closed), mark = move, self.space.mark
        sites &= (1 << state[0]) - 1
        first, last = (sites & -sites).bit_length() - 1, sites.bit_length() - 1
        outermost = (site == first) + 2 * (site == last)
        ends = mark(state, first), mark(state, last)
        return int(self.weighting.counts(Step(closed, mark(state, site), outermost, ends)))

    def apply(self, node: Word, move: Move, kept: int) -> Word:
        return grown(node, move[0], kept)

    def member(self, node: Word) -> Perm:
        return FROM_TOP[self.direction](entries(node))

    def member_after(self, moves: Iterable[tuple[Move, int]]) -> Perm:
        steps = ((site, kept) for (site, _), kept in moves)
        return FROM_TOP[self.direction](grown_far(self.root_node(), steps))

    def as_shown(self, member: Perm) -> Perm:
        return TO_TOP[self.direction](member)

    def towards(self, node: Word, target: Sequence[int]) -> Move | None:
        return next_move(node, target, self.encoding == "slots")

    def spell(self, node: Word) -> str:
        return word_label(self.shown(node))

    def spell_member(self, node: Word) -> str:
        if self.direction not in SIDEWAYS:
            turned = iter(self.member(node))
            return word_label(value and next(turned) for value in self.shown(node))
        # The places of a node are the values of its member, and so are its slots.
        places = list(enumerate(self.shown(node), 1))
        values = [value for value, time in sorted(places, key=itemgetter(1)) if time]
        slots = word_label(value for value, time in places if not time)
        later = f"[{slots}]" * bool(slots)
        return (
            word_label(values) + later
            if self.direction == "right"
            else later + word_label(values[::-1])
        )

    def caveat(self, labels: bool) -> str:
        return prose.caveat(self.encoding, self.direction, labels)

    def decode(self, sites: int, data: Encoded) -> State:
        return self.space.from_patterns(sites, data)

    def introduction(self) -> Iterator[Block]:
        return prose.tree_blocks(self._given, self.basis, self.encoding, self.direction)

    def legend(self) -> Iterator[Block]:
        return prose.legend_blocks(self.space, self.site_word)

    def patterns(self, state: State) -> Iterator[Placed]:
        return starmap(prose.placed, self.space.patterns(state))

    def _sites(self, state: State) -> Iterator[int]:
        """List the sites that are not blocked, and account for an insertion at each."""
        self.space.reserve(state)
        blocked, check = self.space.blocked(state), self.space.budget.check
        for site in range(state[0] if self._has_points else 0):
            if not blocked >> site & 1:
                self.work += 1
                check()
                yield site

    @staticmethod
    @abstractmethod
    def is_finite(basis: Sequence[Shape]) -> bool:
        """Tell from the basis whether the tree that grows by the maximum has few states.

        For a vincular basis the classical patterns decide, so ``False`` proves nothing.
        """


class Sites(PermutationGrowth, DivisibleGriddedGrowth):
    """The generating tree of the paper: every node is a permutation of the class."""

    encoding = "sites"
    root_length = 1

    def _first(self) -> tuple[State, int]:
        """Return the outcome of inserting the entry 1."""
        if not self._has_points:
            raise ValueError("the class lacks the permutation 1, so its sites tree is empty")
        return self.children(self.space.initial)[0, 0]

    def root(self) -> State:
        return self._first()[0]

    def expand(self, state: State) -> Iterator[tuple[Move, Outcome]]:
        for site in self._sites(state):
            alive = ((2 << state[0]) - 1) ^ self.space.killed(state, site)
            yield (site, 0), (self.space.keep(self.space.insert(state, site), alive), alive)

    def _variants(
        self, raw: Raw, images: Sequence[int], site: int, dead: int
    ) -> Iterator[RawChild]:
        yield RawChild(0, raw, images, ((1 << images[-1]) - 1) ^ dead)

    def is_counted(self, sites: int) -> bool:
        return True

    def root_node(self) -> Word:
        return grown((0,), 0, self._first()[1])

    def shown(self, node: Word) -> Perm:
        return entries(node)

    @staticmethod
    def is_finite(basis: Sequence[Shape]) -> bool:
        # Vatter's criterion: a child of an increasing and a child of a decreasing permutation.
        parents = [[value for value in p if value < len(p)] for p in basis if not flags(p)]
        return all(any(is_monotone(p, rising) for p in parents) for rising in (True, False))


class Slots(PermutationGrowth):
    """The insertion encoding: every site is a slot that must be filled in the end."""

    encoding = "slots"
    root_length = 0
    site_word = "slot"

    @cached_property
    def _fillable(self) -> dict[State, bool]:
        return {}

    def root(self) -> State:
        return self.space.initial

    def retire(self) -> None:
        super().retire()
        self._fillable.clear()

    def expand(
        self, state: State, closings: Sequence[int] = (3, 2, 1, 0)
    ) -> Iterator[tuple[Move, Outcome]]:
        for site in self._sites(state):
            dead = self.space.killed(state, site)
            if dead & ~(3 << site):
                continue
            raw = self.space.insert(state, site)
            for closed in closings:
                alive = ((2 << state[0]) - 1) ^ (closed << site)
                if dead & alive:
                    continue
                child = self.space.keep(raw, alive)
                if self.can_finish(child):
                    yield (site, closed), (child, alive)
                elif closed == 3:
                    break  # Keeping a half only adds a slot to those that cannot be filled.

    def can_finish(self, state: State) -> bool:
        """Tell whether each slot can take one entry. If not, no permutation lies below.

        Flagged patterns are ignored, as further entries might break their occurrences.
        """
        if state[0] < 2:
            return True
        state = self.space.within(self.space.relaxed(state), 0)
        known = self._fillable.get(state)
        if known is None:
            known = self._fillable[state] = any(self.expand(state, (3,)))
            self.held += 1 + self.space.kilobytes(state)
        return known

    def _variants(
        self, raw: Raw, images: Sequence[int], site: int, dead: int
    ) -> Iterator[RawChild]:
        for closed in (3, 2, 1, 0):
            yield RawChild(closed, raw, images, ((1 << images[-1]) - 1) ^ closed << site, dead)

    def moves_within(self, state: State, remaining: int) -> Iterable[tuple[Move, Outcome]]:
        spare = remaining - state[0]
        moves: Iterable[tuple[Move, Outcome]]
        if spare > 1:
            moves = self.children(state).items()
        else:
            moves = self.expand(state, (3, 2, 1) if spare else (3,))
        within = self.space.within
        return (
            (move, (within(child, remaining - 1 - child[0]), kept)) for move, (child, kept) in moves
        )

    def in_bulk(self) -> LevelCounter | None:
        # A circuit has no negation, so it cannot give a colour to a site because that has none.
        needs_negation = bool(self.space.halves) and any(self.space.halves[0])
        if type(self) is not Slots or not self._has_points or needs_negation:
            return None
        from permgf.objects.permutations.bulk.sweep import Sweep

        return Sweep(self)

    def shares(self, other: Growth, state: State) -> bool:
        # A slots tree can close all sites of an ancestor but those from which these arise.
        is_alike = isinstance(other, Sites) and other.space.shapes == self.space.shapes
        is_alike = is_alike and other.direction == self.direction and self.space.is_classical
        return is_alike and self.can_finish(state)

    def equivalents(self) -> Iterator["Slots"]:
        if type(self) is not Slots or self.is_weighted or not is_classical(self._given):
            return
        seen = {frozenset(turned(self._given, direction)) for direction in TO_TOP}
        for chain in islice(chains(tuple(self._given), self.budget), 1, _EQUIVALENTS):
            basis = chain[-1].basis
            if seen.isdisjoint([frozenset(basis), frozenset(map(reverse, basis))]):
                seen.add(frozenset(basis))
                yield Slots(basis, "top", self.budget)

    def is_counted(self, sites: int) -> bool:
        return not sites

    def root_node(self) -> Word:
        return (0,)

    def shown(self, node: Word) -> Word:
        return node

    @staticmethod
    def is_finite(basis: Sequence[Shape]) -> bool:
        # The criterion of Albert, Linton and Ruškuc: the basis meets each of the four classes of
        # a monotone sequence above a monotone sequence.
        return len(set().union(*(_stackings(p) for p in basis if not flags(p)))) == 4


@lru_cache(maxsize=1 << 12)
def _stackings(pattern: Shape) -> frozenset[tuple[bool, bool]]:
    """Return whether each rises, for the ways to split a pattern into two monotone layers."""
    return frozenset(
        (low, high)
        for level in range(len(pattern) + 1)
        for low in (True, False)
        if is_monotone([v for v in pattern if v <= level], low)
        for high in (True, False)
        if is_monotone([v for v in pattern if v > level], high)
    )


ENCODINGS: dict[str, type[PermutationGrowth]] = {"sites": Sites, "slots": Slots}


def turned(basis: Sequence[Perm], direction: str) -> tuple[Shape, ...]:
    """Return the basis whose growth by the maximum is growth of ``basis`` from ``direction``.

    Of two entries that must be neighbours, the one that is inserted later is flagged.
    """
    if direction not in SIDEWAYS and not is_classical(basis):
        raise ValueError(
            f'vincular patterns need growth from the "left" or the "right", not the "{direction}"'
        )
    return tuple(sorted((_turned(pattern, direction) for pattern in basis), key=order))


@lru_cache(maxsize=1 << 12)
def _turned(pattern: Perm, direction: str) -> Shape:
    later = {i + 2 if direction == "right" else len(pattern) - i for i in adjacencies(pattern)}
    return tuple([-v if v in later else v for v in TO_TOP[direction](tuple(pattern))])


def directions(basis: Sequence[Perm]) -> list[str]:
    """List the directions from which a class can grow."""
    return list(TO_TOP if is_classical(basis) else SIDEWAYS)


def distinct_directions(basis: Sequence[Perm]) -> list[str]:
    """List the directions, less those whose trees repeat or mirror those of an earlier one."""
    first: dict[frozenset[Shape], str] = {}
    for direction in directions(basis):
        image = turned(basis, direction)
        if frozenset(map(reverse, image)) not in first:
            first.setdefault(frozenset(image), direction)
    return list(first.values())
