"""Exact states: what may still be inserted below a node, and what it will add to a statistic.

A state is a number of sites with the minimal gridded patterns that are forbidden in them. The
*shape* of such a pattern consists of the largest entries of a basis pattern. So a state is held as
the tuple ``(k, set, set, …)``, with one set of griddings for each shape other than the unflagged
point. No site of a state is dead, and equal tuples are equal states.

With a statistic, further sets hold the *marks*: patterns that are watched but not forbidden.
"""

from collections.abc import Iterator, Sequence
from operator import mul
from typing import NamedTuple

from permgf.core.budget import Budget
from permgf.objects import griddings
from permgf.objects.griddings import (
    crowding,
    cut,
    split,
    spread,
    straddling,
    twins,
)
from permgf.objects.permutations.permutation import Perm
from permgf.objects.permutations.states.shapes import (
    NEXT_POINT,
    POINT,
    Shape,
    flags,
    inner_shapes,
    least,
    order,
    tops,
    unflagged,
    without_least,
)
from permgf.objects.spaces import Cover, GriddedSpace, State


class Marks(NamedTuple):
    """What states remember for a statistic: either ``windows`` or colours.

    Both give each site a *mark*, which is 0 unless something is said here.
    """

    #: Patterns of one length, with all points but the least flagged. A site has the mark 1 if an
    #: insertion there completes one of them.
    windows: tuple[Shape, ...] = ()
    #: For each colour, the colours of the two halves when a site of that colour takes an
    #: insertion. The mark of a site is its colour.
    halves: tuple[tuple[int, int], ...] = ()
    #: The colour of the site of the empty permutation.
    first: int = 0


def _marked(shape: Shape) -> Shape:
    return (0, *shape)


class StateSpace(GriddedSpace):
    """The states of one basis, for growth by a new maximum."""

    _PART, _PLACES = "top", "sites"

    def __init__(self, basis: Sequence[Shape], budget: Budget, marks: Marks | None = None) -> None:
        self.budget = budget
        windows, self.halves, first = marks or Marks()
        # Shape 0 is the single point. In a state its place is taken by the number of sites.
        forbidden = sorted(tops(basis) | {POINT}, key=order)
        watched = sorted(tops(windows), key=order)
        colours = range(1, len(self.halves))
        # A forbidden shape names its own item. A shape that is only watched gets a 0 in front to
        # tell it from those, and the item that holds the sites of colour c is named (0, 0, c).
        self.shapes = [*forbidden, *map(_marked, watched), *[(0, 0, c) for c in colours]]
        self._index = {shape: s for s, shape in enumerate(self.shapes)}
        points = [*forbidden, *watched, *[POINT for _ in colours]]
        lengths = [len(shape) for shape in points]
        self.most_points = max(lengths)
        self.rows = list(enumerate(lengths))[1:]
        #: For each item, whether it is forbidden and has no flag.
        self.classical = [s < len(forbidden) and not flags(p) for s, p in enumerate(points)]
        #: Whether nothing is flagged or marked, so that futures are closed under deleting points.
        self.is_classical = all(self.classical)

        # The tables of Lemma 1. A shape is `lasting` unless it is urgent. A row of `cuts` has an
        # item, its number of points, the position of the least, and the item for the others;
        # `pairs` is for those that leave one forbidden point, and `starts` for basis patterns.
        self.lasting = [(s, m) for s, m in self.rows if 1 in points[s]]
        self.cuts = [
            (s, m, *self._advance(points[s], s >= len(forbidden))) for s, m in self.rows if m > 1
        ]
        self.pairs = [(s, point) for s, _, point, shorter in self.cuts if not shorter]
        self.cuts = [row for row in self.cuts if row[3]]
        self.starts = [(len(p) - 1, *self._advance(p, False)) for p in basis if len(p) > 1]
        self.starts += [(len(p) - 1, *self._advance(p, True)) for p in windows]
        self._straddlers: dict[tuple[int, int], list[int]] = {}
        for m, point, s in self.starts:
            self._straddlers.setdefault((m, point), []).append(s)
        self._started: dict[tuple[int, int], list[int]] = {}
        #: The item that holds the blocked sites, if there is one.
        self.blocking = self._index.get(NEXT_POINT)
        #: The items that hold the sites with the marks 1, 2, ….
        self.marks = [s for s, m in self.rows if m == 1 and s >= len(forbidden)]
        self._forbidden, self._watched = forbidden, watched
        #: The most entries that a basis pattern has to the left, and to the right, of its 1.
        self.reach_left = max((point for _, point, _ in self.starts), default=0)
        self.reach_right = max((m - point for m, point, _ in self.starts), default=0)
        #: The state of the empty permutation.
        self.initial: State = (1, *[int(shape == (0, 0, first)) for shape in self.shapes[1:]])

    def _advance(self, shape: Shape, marked: bool) -> tuple[int, int]:
        """Return the position of the least point of a shape, and the item that holds the rest."""
        rest = without_least(shape)
        return least(shape), self._index[_marked(rest) if marked else rest]

    def _inclusions(self) -> Iterator[Cover]:
        forbidden, watched = self._forbidden, self._watched
        listed: dict[Perm, list[Shape]] = {}
        for shape in forbidden[1:]:
            listed.setdefault(unflagged(shape), []).append(shape)
        for s, shape in enumerate([*forbidden[1:], *watched], 1):
            if found := inner_shapes(shape, listed, self.budget, strict=s < len(forbidden)):
                yield s, len(shape), [(self._index[i], tuple(sorted(found[i]))) for i in found]

    def _from_basis(self, k: int, site: int) -> list[int]:
        """Return what is forbidden or marked because the new entry can be the 1 of a pattern."""
        sets = self._started.get((k, site))
        if sets is None:
            sets = [0] * len(self.shapes)
            for (m, point), shapes in self._straddlers.items():
                bits = straddling(k + 1, m, point, site + 1)
                for s in shapes:
                    sets[s] |= bits
            self._started[k, site] = sets
        return sets

    def reserve(self, state: State) -> None:
        """Announce work on the children of a state, which is refused if they are too large."""
        self.budget.check()
        griddings.refuse_large(state[0] + 1, self.most_points)

    def killed(self, state: State, site: int) -> int:
        """Return, as a bit mask, those of the k + 1 sites that an insertion leaves dead."""
        k = state[0]
        dead = self._from_basis(k, site)[0]
        for s, point in self.pairs:
            if state[s]:
                dead |= cut(state[s], k, 2, point, site)
        return dead

    def blocked(self, state: State) -> int:
        """Return, as a bit mask, the sites that cannot take the very next insertion."""
        return state[self.blocking] if self.blocking else 0

    def mark(self, state: State, site: int) -> int:
        """Return the mark of a site."""
        for mark, s in enumerate(self.marks, 1):
            if state[s] >> site & 1:
                return mark
        return 0

    def insert(self, state: State, site: int) -> list[int]:
        """Insert the maximum at a site that is not blocked.

        The result is raw: neither minimal nor free of dead sites.
        """
        k = state[0]
        raw = self._from_basis(k, site).copy()
        # An urgent pattern is not split: it lapses unless this insertion advances it.
        for s, m in self.lasting:
            if bits := state[s]:
                raw[s] |= split(bits, k, m, site)
        for s, m, point, shorter in self.cuts:
            if bits := state[s]:
                raw[shorter] |= cut(bits, k, m, point, site)
        if self.halves:
            left, right = self.halves[self.mark(state, site)]
            for colour, s in enumerate(self.marks, 1):
                raw[s] &= ~(3 << site)
                raw[s] |= ((colour == left) + 2 * (colour == right)) << site
        raw[0] = k + 1
        return raw

    def are_twins(self, state: State, site: int) -> bool:
        """Tell whether it is all one if this site is deleted or the next."""
        return all(twins(state[s], state[0], m) >> site & 1 for s, m in self.rows if state[s])

    def spread(self, state: State, first: int, last: int) -> list[int]:
        """Add a site in each of the gaps ``first`` to ``last`` in turn, and unite the results."""
        k = state[0]
        return [k + 1, *[state[s] and spread(state[s], k, m, first, last) for s, m in self.rows]]

    def pump(self, state: State, first: int, last: int) -> State:
        """Return the state whose patterns :meth:`spread` gives."""
        return self._minimal(self.spread(state, first, last))

    def forbidden(self, state: State, only_lasting: bool) -> State:
        """Forget the marks, and perhaps also the urgent patterns."""
        kept = (shape[0] and (1 in shape or not only_lasting) for shape in self.shapes)
        return tuple([bits if is_kept else 0 for bits, is_kept in zip(state, kept, strict=True)])

    def implies(self, state: State, other: State) -> bool:
        """Tell whether ``state`` forbids all that ``other`` forbids, on the same sites."""
        return self.united(state, other) == state

    def within(self, state: State, spare: int) -> State:
        """Forget the patterns that cannot occur with one entry a site and ``spare`` more."""
        k = state[0]
        if spare >= self.most_points - 1:
            return state
        return (k, *[state[s] and state[s] & crowding(k, m, spare) for s, m in self.rows])

    def relaxed(self, state: State) -> State:
        """Forget the flagged patterns and the marks. What is left allows all that was allowed."""
        return state if self.is_classical else tuple(map(mul, state, self.classical))
