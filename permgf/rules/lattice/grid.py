"""The numbers of counted nodes below all small labels at once, one depth after another.

The labels of a family stand in an array in order of size, so those that can still matter are a
first part of it. A span is summed as the difference of two running totals along its line. With r
indices, depth n thus takes about n**(r + 1) additions. Spans that read only some of the indices
are summed once for all values of the others.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from math import inf
from typing import NamedTuple, Self

import numpy as np

from permgf.core.budget import Budget
from permgf.rules.lattice.rays import advanced, combination, extent
from permgf.rules.lattice.simplex import Array, Simplex, rank, volume
from permgf.rules.lattice.spans import Affine, Label, LatticeRules, Span

#: A modulus below this leaves room in 64 bits to add up 2**18 children.
MAX_MODULUS = 2**46
#: Ranks, and numbers of which two are multiplied in a machine word, stay below this.
_HALF_WORD = 2**31
#: Up to so many ranks are held in whole words, by which numpy picks entries twice as fast.
_FEW_RANKS = 2**16


def _packed(ranks: Array) -> Array:
    return ranks.astype(np.intp if len(ranks) <= _FEW_RANKS else np.int32, copy=False)


def _place(rules: LatticeRules, label: Label) -> int:
    lows = rules.families[label.family].lows
    return int(rank([n - low for n, low in zip(label.indices, lows, strict=True)]))


@lru_cache(maxsize=8)
def _size_changes(rules: LatticeRules) -> tuple[float, float]:
    """Return the most by which a child can be larger, and smaller, than its parent."""
    climb = fall = 0.0
    for family in rules.families:
        arity = len(family.lows)
        size = Affine(family.base, (1,) * arity)
        for span in family.spans:
            for end in (span, advanced(span, -1, 1)) if sum(span.step) else (span,):
                terms = [(-1, size), *((1, index) for index in end.first)]
                gain = combination(rules.families[span.family].base, terms, arity)
                least, most = extent(gain, span.when)
                climb, fall = max(climb, most), max(fall, -least)
    return climb, fall


def _limits(rules: LatticeRules, depth: int, size: int | None) -> Callable[[int], int] | None:
    """Map each depth to the size of the largest label that matters, if the rules fit a grid."""
    climb, fall = _size_changes(rules)
    spans = [span for family in rules.families for span in family.spans]
    if climb == inf or any(span.jump != 1 or span.growth for span in spans):
        return None
    first = rules.size(rules.root) if size is None else size

    def reached(d: int) -> int:
        return first + int(climb) * (depth - d)

    counted = [family for family in rules.families if family.counted]
    if fall == inf or any(family.lows for family in counted):
        return reached
    # Below a label that is too large, no counted label lies as near as this.
    largest = max((family.base for family in counted), default=0)
    return lambda d: min(reached(d), largest + int(fall) * d)


def _spare(rules: LatticeRules, number: int, size: int) -> int:
    """Return by how much a size exceeds that of the least label of a family."""
    family = rules.families[number]
    return size - family.base - sum(family.lows)


def _cells(rules: LatticeRules, number: int, size: int) -> int:
    """Return the number of labels of a family up to a size."""
    return volume(len(rules.families[number].lows), _spare(rules, number, size))


def _read_by(span: Span, lows: Sequence[int]) -> tuple[int, ...]:
    """Return the indices of the parent on which the children in a span depend."""
    forms = span.length, span.times, *span.first
    return tuple(
        i
        for i, (low, high) in enumerate(span.when)
        if low > lows[i] or high is not None or any(form.slopes[i] for form in forms)
    )


def additions(rules: LatticeRules, depth: int, size: int | None = None) -> int | None:
    """Estimate the additions that a grid takes, or return ``None`` if the rules fit none."""
    if (limit_at := _limits(rules, depth, size)) is None:
        return None
    stride = 1 + depth // 50
    return stride * sum(
        _cells(rules, f, limit) * len(family.spans)
        for limit in map(limit_at, range(0, depth + 1, stride))
        for f, family in enumerate(rules.families)
    )


class _RankedSpan(NamedTuple):
    """A span on a grid: the ranks of its parents, and of the first and last child of each.

    A parent has only the indices that the span reads.
    """

    span: Span
    parents: Array
    first: Array
    last: Array | None
    times: Array | None


class GridLevel(NamedTuple):
    """For each label, the number of counted nodes at one depth below it."""

    rules: LatticeRules
    families: list[Array]

    def at(self, label: Label) -> int:
        """Return that number for a label that can matter at this depth."""
        place, values = _place(self.rules, label), self.families[label.family]
        return int(values[place]) if place < len(values) else 0


class Grid:
    """The labels that matter for counting to some depth below the labels up to some size."""

    def __init__(self, rules: LatticeRules, limits: list[int], budget: Budget) -> None:
        self._rules, self._limits, self.budget = rules, limits, budget
        self.depth, self._climb = len(limits) - 1, int(_size_changes(rules)[0])
        spares: defaultdict[int, int] = defaultdict(int)
        for f, family in enumerate(rules.families):
            for arity in range(len(family.lows) + 1):
                spares[arity] = max(spares[arity], _spare(rules, f, max(limits) + self._climb))
        self._simplices = {arity: Simplex(arity, spare) for arity, spare in spares.items()}
        #: For each family, a bound on the number of children of a label.
        self._breadths = [0] * len(rules.families)
        #: For each family, its spans by the indices that they read.
        self._gathers: list[dict[tuple[int, ...], list[_RankedSpan]]] = []
        ends: dict[tuple[int, tuple[int, ...]], Array] = {}
        for f, family in enumerate(rules.families):
            self._gathers.append({})
            for span in budget.watch(family.spans):
                ranked = self._laid_out(f, span, axes := _read_by(span, family.lows))
                self._gathers[f].setdefault(axes, []).append(ranked)
                if ranked.last is not None and len(ranked.last):
                    cells = _cells(rules, span.family, max(limits) + self._climb)
                    marks = ends.setdefault((span.family, span.step), np.zeros(cells, dtype=bool))
                    marks[ranked.first] = marks[ranked.last] = True
        #: For a family and a step, the labels over which spans sum, line by line.
        self._lines = {
            (f, step): _packed(self._simplices[len(step)].lines(np.flatnonzero(marks), step))
            for (f, step), marks in budget.watch(ends.items())
        }

    @classmethod
    def of(
        cls, rules: LatticeRules, depth: int, budget: Budget, size: int | None = None, kept: int = 0
    ) -> Self | None:
        """Return the grid for labels up to ``size``, or ``None`` if the rules do not fit one.

        The budget must have room for it, and for so many levels ``kept`` besides.
        """
        if (limit_at := _limits(rules, depth, size)) is None:
            return None
        limits = list(map(limit_at, range(depth + 1)))
        cells = [_cells(rules, f, max(limits)) for f in range(len(rules.families))]
        entries = sum(n * len(f.spans) for n, f in zip(cells, rules.families, strict=True))
        budget.check((8 * entries + sum(cells) * (40 + depth // 4) * (3 + kept // 3)) // 1000)
        farthest = max(limits) + int(_size_changes(rules)[0])
        if any(_cells(rules, f, farthest) >= _HALF_WORD for f in range(len(cells))):
            return None
        try:
            return cls(rules, limits, budget)
        except LookupError:
            return None

    def _laid_out(self, number: int, span: Span, axes: tuple[int, ...]) -> _RankedSpan:
        lows = self._rules.families[number].lows
        spare = _spare(self._rules, number, max(self._limits))
        points = self._simplices[len(axes)].points[:, : volume(len(axes), spare)]

        def values(form: Affine) -> Array:
            least = form.at(lows)
            is_small = abs(least) + max(spare, 1) * sum(map(abs, form.slopes)) < _HALF_WORD
            total = np.full(points.shape[1], least, dtype=np.int64 if is_small else object)
            for i, excess in zip(axes, points, strict=True):
                if form.slopes[i]:
                    total += form.slopes[i] * excess.astype(total.dtype, copy=False)
            return total

        present = values(span.length) > 0
        for i, excess in zip(axes, points, strict=True):
            low, high = span.when[i]
            present &= excess >= low - lows[i]
            present &= high is None or excess <= high - lows[i]
        parents = _packed(np.flatnonzero(present))
        points = points if present.all() else points[:, parents]
        length, times = values(span.length), values(span.times)
        bounds = self._rules.families[span.family].lows
        ends = [[values(index) - low for index, low in zip(span.first, bounds, strict=True)]]
        if any(span.step):
            ends.append([n + s * (length - 1) for n, s in zip(ends[0], span.step, strict=True)])
        if any((n < 0).any() for end in ends for n in end):
            raise LookupError  # Only a label that the root never reaches may have such a child.
        first, *last = (_packed(rank(end) + 0 * length) for end in ends)
        self._breadths[number] += int(np.abs(times * length).max(initial=0))
        times = times if last else times * length
        repeated = times if (times != 1).any() else None
        return _RankedSpan(span, parents, first, last[0] if last else None, repeated)

    def levels(
        self, resume: tuple[int, GridLevel] | None = None, q: int = 1, modulus: int | None = None
    ) -> Iterator[GridLevel]:
        """List the levels from depth 0 on, or from a depth with its level from an earlier call.

        With a ``modulus`` the numbers are residues, in machine words if their sums fit in one.
        """
        rules = self._rules
        if resume is None:
            fits = modulus and q == 1 and modulus * max(*self._breadths, 1) < 2**64
            kind = np.uint64 if fits else object
            arrays = [
                np.full(_cells(rules, f, self._limits[0]), int(family.counted), dtype=kind)
                for f, family in enumerate(rules.families)
            ]
            resume = 0, GridLevel(rules, arrays)
        depth, level = resume
        yield level
        for limit in self._limits[depth + 1 :]:
            arrays = self._deeper(level.families, limit, q)
            for array in arrays if modulus else ():
                # numpy divides by one number much faster than it finds remainders.
                array -= array // modulus * modulus
            level = GridLevel(rules, arrays)
            yield level

    def series(self, labels: Sequence[Label], modulus: int) -> list[list[int]]:
        """Return the residues of the numbers below some labels, depth by depth."""
        families = np.array([label.family for label in labels], dtype=np.intp)
        places = np.array([_place(self._rules, label) for label in labels], dtype=np.intp)
        table = np.zeros((self.depth + 1, len(labels)), dtype=np.uint64)
        wanted = [np.flatnonzero(families == f) for f in range(len(self._rules.families))]
        wanted = [own[np.argsort(places[own])] for own in wanted]
        ranks = [places[own] for own in wanted]
        for row, level in zip(table, self.levels(modulus=modulus), strict=True):
            for own, place, values in zip(wanted, ranks, level.families, strict=True):
                n = place.searchsorted(len(values))
                row[own[:n]] = values[place[:n]]
        terms: list[list[int]] = table.T.tolist()
        return terms

    def _deeper(self, above: list[Array], limit: int, q: int) -> list[Array]:
        rules, kind, known = self._rules, above[0].dtype, []
        for f, array in enumerate(above):
            lacking = (cells := _cells(rules, f, limit + self._climb)) - len(array)
            known.append(
                np.append(array, np.zeros(lacking, kind)) if lacking > 0 else array[:cells]
            )
        # Running totals in machine words may wrap round, but their differences are right.
        running = {}
        for (f, step), line in self._lines.items():
            order = line.compress(line < len(known[f]))
            places = np.empty(len(known[f]), dtype=np.intp)
            places[order] = np.arange(len(order))
            totals = np.zeros(len(order) + 1, dtype=kind)
            np.add.accumulate(known[f].take(order), out=totals[1:])
            running[f, step] = places, totals

        def summed(gathers: list[_RankedSpan], cells: int) -> Array:
            total = np.zeros(cells, dtype=kind)
            for span, parents, first, last, times in gathers:
                if not (n := int(parents.searchsorted(parents.dtype.type(cells)))):
                    continue
                if last is None:
                    found = known[span.family].take(first[:n])
                else:
                    places, totals = running[span.family, span.step]
                    found = totals[1:].take(places.take(last[:n]))
                    found -= totals.take(places.take(first[:n]))
                if times is not None:
                    found *= times[:n].astype(kind)
                if q != 1 and span.weight:
                    found *= q**span.weight
                total[slice(None) if n == cells else parents[:n]] += found
            return total

        result = []
        for f, groups in enumerate(self._gathers):
            arity, spare = len(rules.families[f].lows), _spare(rules, f, limit)
            total = summed(groups.get(tuple(range(arity)), []), volume(arity, spare))
            for axes, gathers in self.budget.watch(groups.items()):
                if len(axes) < arity and spare >= 0:
                    part = summed(gathers, volume(len(axes), spare))
                    total += part.take(self._simplices[arity].shadows(axes)[: len(total)])
            result.append(total)
        return result
