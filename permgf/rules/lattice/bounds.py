"""The numbers of counted nodes below labels with at most one index, in floating point.

The numbers of one level can differ by far more than a double holds. So they are long doubles, and
one node counts as the least of those. Nothing is subtracted, so each is the sum over its children
with a small relative error.
"""

from collections import Counter
from functools import cached_property
from math import inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from permgf.core.chance import OutOfRange
from permgf.rules.lattice.rays import advanced
from permgf.rules.lattice.spans import Affine, Label, LatticeRules, Span

#: What one node counts as.
UNIT = np.finfo(np.longdouble).smallest_normal


class BoundedLevel(NamedTuple):
    """The numbers at one depth: a list for the fixed labels, and a row for each family."""

    fixed: NDArray[Any]
    rows: NDArray[Any]
    #: From this index on, all rows are zero or left out.
    live: int


class _Row(NamedTuple):
    """The children of the late members k of a family."""

    #: The labels that do not depend on k, each with a multiplicity that may.
    constants: list[tuple[Label, Affine]]
    #: How often each (family, low, offset) occurs. That is the members from ``low`` to k +
    #: ``offset``, or the last of them alone if ``low`` is ``None``.
    moving: Counter[tuple[int, int | None, int]]

    @classmethod
    def of(cls, spans: list[Span]) -> "_Row":
        """Sort some spans, and join to a range the members that continue it."""
        row = cls([], Counter())
        for span in spans:
            ends = sorted([*span.first, *advanced(span, -1, 1).first], key=lambda end: end.slopes)
            slopes, is_single = [end.slopes[0] for end in ends], span.length == Affine(1, (0,))
            if is_single and not any(slopes):
                label = Label(span.family, tuple(end.constant for end in span.first))
                row.constants.append((label, span.times))
            elif span.times.slopes[0] or slopes != [is_single, 1] or abs(span.step[0]) > 1:
                raise OutOfRange
            else:
                low = None if is_single else ends[0].constant
                row.moving[span.family, low, ends[1].constant] += span.times.constant
        for family, low, offset in [key for key in row.moving if key[1] is not None]:
            while row.moving[family, low, offset] and row.moving[family, None, offset + 1]:
                row.moving.subtract([(family, low, offset), (family, None, offset + 1)])
                offset += 1
                row.moving[family, low, offset] += 1
        return cls(row.constants, +row.moving)


class BoundedLevels:
    """The step from one level to the next, or ``OutOfRange`` if the rules are of another shape.

    From some index on, the same spans apply to all members of a family, and a whole row is computed
    at once. The fixed labels and the earlier members have their children listed.
    """

    def __init__(self, rules: LatticeRules, depth: int) -> None:
        if rules.runs() > 1:
            raise OutOfRange
        families = rules.families
        fixed = [f for f, family in enumerate(families) if not family.lows]
        indexed = [f for f, family in enumerate(families) if family.lows]
        self._places = {f: i for group in (fixed, indexed) for i, f in enumerate(group)}
        spans = [families[f].spans for f in indexed]
        cuts = [n for own in spans for span in own for n in span.when[0] if n is not None]
        self._late = 1 + max([0, *cuts, *(families[f].lows[0] for f in indexed)])
        self._rows = [_Row.of([span for span in own if span.when[0][1] is None]) for own in spans]
        early = [Label(f, (k,)) for f in indexed for k in range(families[f].lows[0], self._late)]
        listed = [*map(Label, fixed), *early]
        edges = [(u, v, n) for u in listed for v, n in rules.children(u).items()]
        named = [rules.root, *(v for _, v, _ in edges)]
        named += [label for row in self._rows for label, _ in row.constants]
        #: Every index that the rules name outright is below this.
        self.horizon = 1 + max([self._late, *(k for label in named for k in label.indices)])
        #: The most by which an index grows from there on.
        self.climb = max([0, *(offset for row in self._rows for _, _, offset in row.moving)])
        # The most by which an index falls, which is bounded where sites are filled one by one.
        falls = [-step if low is None else inf for row in self._rows for _, low, step in row.moving]
        self._fall = max([0, *falls, *(inf for row in self._rows if row.constants)])
        self._fixed = len(fixed)
        # After the listed labels come two sums for each row: of its constants at the first late
        # member, and of what each further member adds to that.
        terms = [(self._flat(u), v, n) for u, v, n in edges]
        for i, row in enumerate(self._rows):
            place = self._fixed + len(indexed) * self.horizon + 2 * i
            for v, times in row.constants:
                terms += [(place, v, times.at([self._late])), (place + 1, v, times.slopes[0])]
        self._parents = np.array([place for place, _, _ in terms], dtype=np.intp)
        self._children = np.array([self._flat(v) for _, v, _ in terms], dtype=np.intp)
        self._times = np.array([n for _, _, n in terms], dtype=np.longdouble)
        width = self.horizon + self.climb * depth
        #: Bounds on the operations that lead to one number of a level, and on all operations.
        self.roundings = width + 2 * len(edges) + 4 * sum(map(len, spans))
        passes = sum(1 + len(row.moving) for row in self._rows)
        self.additions = depth * (len(edges) + width * passes // 2)
        self._counted = [[families[f].counted for f in group] for group in (fixed, indexed)]
        self._width = width

    @cached_property
    def _ramp(self) -> NDArray[Any]:
        return np.arange(self._width, dtype=np.longdouble)

    def first(self) -> BoundedLevel:
        """Return the level at depth 0."""
        fixed, rows = (UNIT * np.array(counted, np.longdouble) for counted in self._counted)
        live = self._width if rows.any() else self.horizon
        return BoundedLevel(fixed, np.repeat(rows[:, None], self._width, axis=1), live)

    def _flat(self, label: Label) -> int:
        place = self._places[label.family]
        return self._fixed + place * self.horizon + label.indices[0] if label.indices else place

    def between(self, level: BoundedLevel, first: Label, last: Label) -> NDArray[Any]:
        """Return the numbers of the labels from one to another of the same family."""
        place = self._places[first.family]
        if not first.indices:
            return level.fixed[place : place + 1]
        (i,), (j,) = first.indices, last.indices
        return level.rows[place, i : j + 1] if i <= j else level.rows[place, j : i + 1][::-1]

    def deeper(self, level: BoundedLevel, width: int) -> BoundedLevel:
        """Return the next level for the indices below a width, which is the horizon or more."""
        late, head = self._late, np.concatenate([level.fixed, *level.rows[:, : self.horizon]])
        sums = np.zeros(len(head) + 2 * len(self._rows), np.longdouble)
        np.add.at(sums, self._parents, head[self._children] * self._times)
        rows = np.zeros((len(level.rows), width), np.longdouble)
        width = int(min(width, level.live + self._fall))
        rows[:, :late] = sums[self._fixed : len(head)].reshape(len(rows), self.horizon)[:, :late]
        running: dict[tuple[int, int], NDArray[Any]] = {}
        lines = zip(rows[:, late:width], self._rows, sums[len(head) :].reshape(-1, 2), strict=True)
        for target, (_, moving), (start, slope) in lines:
            # Arithmetic on long doubles is slow, so no row of zeros is added.
            total = start + slope * self._ramp[: width - late] if slope else start or None
            for (family, low, offset), times in moving.items():
                values = level.rows[self._places[family], : width + self.climb]
                if low is not None:
                    if (family, low) not in running:
                        running[family, low] = values[low:].cumsum()
                    values, offset = running[family, low], offset - low
                values = values[late + offset : width + offset]
                values = values if times == 1 else values * times
                total = values if total is None else np.add(total, values, out=target)
            if total is not None and total is not target:
                target[:] = total
        return BoundedLevel(sums[: self._fixed], rows, width)
