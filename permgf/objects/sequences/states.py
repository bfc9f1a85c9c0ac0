r"""Exact states of words that grow on the right: which continuations are forbidden.

A *cell* is either one letter, or a *gap*, which stands for any number of letters that have not been
used. A state is a row of cells with the minimal words that may not be spelt in them. Such a word is
what remains of a pattern whose beginning has occurred. Its *shape* is that end of the pattern,
reduced to the letters 1, …, m, and its gridding puts these m letters into cells. An entry of a
shape is *flagged*, and written negative, if it must directly follow the entry before it; a flagged
first entry must be the very next one.

A state is the tuple ``(k, gaps, above, dead, set, set, …)`` with a set of griddings for each shape.
The set for a single point is the bit mask of its cells, and so are the first three: the gaps, the
cells above the last letter, and the cells that can never be used.

EXAMPLES:

Once the middle one of three letters is used, avoiding 101 forbids the lowest and then that one::

    >>> space = WordSpace([(2, 1, 2)], Budget())
    >>> state = space.keep(space.append(space.blank(3, 0, 0), 1), 0b111)
    >>> list(space.patterns(state, DEAD))
    [((1, 2), (0, 1))]
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache

from permgf.core.budget import Budget
from permgf.objects import griddings
from permgf.objects.griddings import (
    cut,
    inject,
    restrict,
    size,
    split,
    straddling,
)
from permgf.objects.sequences.words import reduced
from permgf.objects.spaces import Cover, GriddedPattern, GriddedSpace, State

Shape = tuple[int, ...]

GAPS, ABOVE, DEAD = 1, 2, 3
#: What names the first two sets. A shape that is only watched has one 0 in front.
_COLOURS = [(0, 0, GAPS), (0, 0, ABOVE)]


def _part(shape: Shape, places: Sequence[int]) -> Shape:
    """Return the shape of some entries. A flag goes when the entry that it refers to does."""
    letters = reduced([abs(shape[i]) for i in places], 1)
    tied = (shape[i] < 0 and (not i or i - 1 in places) for i in places)
    return tuple([-v if flag else v for v, flag in zip(letters, tied, strict=True)])


def _is_looser(shape: Shape, other: Shape) -> bool:
    """Tell whether a shape is another, perhaps with fewer flags."""
    same = len(shape) == len(other)
    return same and all(a in (b, abs(b)) for a, b in zip(shape, other, strict=True))


def _rest(shape: Shape) -> Shape:
    """Return what remains of a shape when its first entry has just been written."""
    letters = reduced([abs(v) for v in shape[1:]], 1)
    return tuple([-v if old < 0 else v for v, old in zip(letters, shape[1:], strict=True)])


def _ends(patterns: Iterable[Shape]) -> list[Shape]:
    """List all that can remain of some patterns, each shape after those that it contains."""
    found = set()
    for shape in patterns:
        while len(shape) > 1:
            found.add(shape := _rest(shape))
    return sorted(found, key=lambda shape: (len(shape), sum(v < 0 for v in shape), shape))


def _points(shape: Shape) -> int:
    return max(map(abs, shape))


@lru_cache(maxsize=1 << 12)
def _possible(k: int, m: int, gaps: int) -> int:
    """Return the griddings that put two letters into one cell only if it is a gap."""
    if not k or not m:
        return int(not m)
    if gaps & 1:
        first = _possible(k, m - 1, gaps)
    else:
        first = _possible(k - 1, m - 1, gaps >> 1) << size(k, m - 2)
    return first | _possible(k - 1, m, gaps >> 1) << size(k, m - 1)


@lru_cache(maxsize=1 << 12)
def _around(k: int, m: int, below: int, cell: int, inside: int) -> int:
    """Return the griddings with so many points below a cell, and so many inside it."""
    return straddling(k, m, below, cell) & straddling(k, m, below + inside, cell + 1)


class WordSpace(GriddedSpace):
    """The states of one basis. The ``watched`` patterns are followed, but not forbidden.

    Unless it ``remembers_last``, no cell counts as above the last letter once one is written.
    """

    _PART, _PLACES = "end", "cells"

    def __init__(
        self,
        basis: Sequence[Shape],
        budget: Budget,
        watched: Sequence[Shape] = (),
        remembers_last: bool = False,
    ) -> None:
        self.budget, self._remembers_last = budget, remembers_last
        forbidden = _ends([(1, 1), *basis])
        marked = _ends(watched)
        #: What names each item of a state. The first, which is the number of cells, has no name.
        self.shapes = [(), *_COLOURS, *forbidden, *[(0, *shape) for shape in marked]]
        self._index = {name: s for s, name in enumerate(self.shapes)}
        self._ends = dict(enumerate([*forbidden, *marked], DEAD))
        self.rows = [(GAPS, 1), (ABOVE, 1), *[(s, _points(p)) for s, p in self._ends.items()]]
        self.most_points = max(m for _, m in self.rows)
        self._lasting = [GAPS, *[s for s, shape in self._ends.items() if shape[0] > 0]]
        self._steps = [
            (s, *self._step(shape, not self.shapes[s][0]))
            for s, shape in self._ends.items()
            if len(shape) > 1
        ]
        self._starts = [self._step(p, False) for p in basis if len(p) > 1]
        self._starts += [self._step(p, True) for p in watched]
        self._started: dict[tuple[int, int, int], list[int]] = {}
        self._forbidden = forbidden
        self._blocking = self._index.get((-1,), DEAD)
        self._marking = [self._index[name] for name in [(0, 1), (0, -1)] if name in self._index]

    def _step(self, shape: Shape, watched: bool) -> tuple[int, int, bool, int]:
        """Return the points of a shape, which is first, whether it recurs, and the rest's item."""
        rest, m = _rest(shape), _points(shape)
        return m, abs(shape[0]) - 1, _points(rest) == m, self._index[(0,) * watched + rest]

    def _inclusions(self) -> list[Cover]:
        return [(s, m, self._inside(s)) for s, m in self.rows[DEAD:]]

    def _inside(self, s: int) -> list[tuple[int, tuple[int, ...]]]:
        """List forbidden shapes inside that of item s, each with the masks of the letters used.

        What lies inside these in turn is left out.
        """
        shape, found = self._ends[s], dict[int, set[int]]()
        level = {shape: tuple(range(len(shape)))}
        while level:
            below: dict[Shape, tuple[int, ...]] = {}
            for places in level.values():
                self.budget.check(len(below))
                part = _part(shape, places)
                letters = sum({1 << abs(shape[i]) - 1 for i in places})
                for inner, other in enumerate(self._forbidden, DEAD):
                    if inner != s and _is_looser(other, part):
                        found.setdefault(inner, set()).add(letters)
                if self._index.get(part, s) == s and len(places) > 1:
                    for i in range(len(places)):
                        fewer = places[:i] + places[i + 1 :]
                        below[(*_part(shape, fewer), *[shape[j] for j in fewer])] = fewer
            level = below
        return [(inner, tuple(sorted(masks))) for inner, masks in found.items()]

    def blank(self, k: int, gaps: int, dead: int) -> State:
        """Return a state of the empty word, all of whose cells count as above the last letter."""
        return (k, gaps, (1 << k) - 1, dead, *[0] * (len(self.shapes) - DEAD - 1))

    def blocked(self, state: State) -> int:
        """Return the mask of the cells that cannot take the very next entry."""
        return state[DEAD] | state[self._blocking]

    def is_marked(self, state: State, cell: int) -> bool:
        """Tell whether an entry in a cell would end an occurrence of a watched pattern."""
        return any(state[s] >> cell & 1 for s in self._marking)

    def divide(self, state: Sequence[int], gap: int, around: bool) -> list[int]:
        """Take a letter out of a gap: its least, or one with a gap on either side if ``around``."""
        sets = list(state)
        for k in range(state[0], state[0] + 1 + around):
            griddings.refuse_large(k + 1, self.most_points)
            sets = [k + 1, *[sets[s] and split(sets[s], k, m, gap) for s, m in self.rows]]
        k, gaps = sets[0], sets[GAPS] ^ 1 << gap + around
        sets[GAPS] = gaps
        for s, m in self.rows:
            if m > 1 and sets[s]:
                sets[s] &= _possible(k, m, gaps)
        return sets

    def _from_basis(self, k: int, gaps: int, cell: int) -> list[int]:
        """Return what is forbidden or watched because the new entry can start a pattern."""
        if (sets := self._started.get((k, gaps, cell))) is None:
            sets = self._started[k, gaps, cell] = [k] + [0] * len(self.rows)
            for m, point, recurs, rest in self._starts:
                left = m - 1 + recurs
                sets[rest] |= _possible(k, left, gaps) & _around(k, left, point, cell, recurs)
            sets[ABOVE] = (1 << k) - (2 << cell) if self._remembers_last else 0
        return sets

    def append(self, state: Sequence[int], cell: int) -> list[int]:
        """Write the letter of a cell that is no gap and not blocked. The result is not minimal."""
        k = state[0]
        raw = self._from_basis(k, state[GAPS], cell).copy()
        # A word that had to start now lapses, unless this entry starts it.
        for s in self._lasting:
            raw[s] |= state[s]
        for s, m, point, recurs, rest in self._steps:
            if bits := state[s] and state[s] & _around(k, m, point, cell, 1):
                if not recurs:
                    bits = cut(bits, k, m, point, cell)
                    bits = restrict(bits, k + 1, m - 1, (2 << k) - 1 ^ 1 << cell)
                raw[rest] |= bits
        return raw

    def lengthened(self, state: State, places: Iterable[int], width: int) -> State:
        """Add ``width`` unused cells at each of some places in turn, and unite the results."""
        k = state[0]
        griddings.refuse_large(k + width, self.most_points)
        sets = [k + width] + [0] * len(self.rows)
        for place in places:
            for s, m in self.rows:
                bits = state[s]
                for added in range(width):
                    bits = inject(bits, k + added, m, place)
                sets[s] |= bits
        return tuple(sets)

    def forbidden(self, state: State, only_lasting: bool) -> State:
        """Keep only the forbidden words, and perhaps only those that need not start at once."""
        kept = (not name or name[0] > 0 or (name[0] and not only_lasting) for name in self.shapes)
        return tuple([bits if is_kept else 0 for bits, is_kept in zip(state, kept, strict=True)])

    def within(self, state: State, entries: int) -> State:
        """Forget the words that have more than so many entries."""
        longer = [s for s, shape in self._ends.items() if len(shape) > entries and state[s]]
        return tuple([0 if s in longer else v for s, v in enumerate(state)]) if longer else state

    def _sets(self, k: int, patterns: Iterable[GriddedPattern]) -> list[int]:
        sets = super()._sets(k, patterns)
        if any(sets[s] & ~_possible(k, m, sets[GAPS]) for s, m in self.rows):
            raise ValueError("a forbidden word has two different letters in the cell of one")
        return sets
