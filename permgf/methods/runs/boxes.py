"""Divide the lengths of the pieces of a move into boxes, in each of which one arrow holds.

Nothing here is trusted.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from permgf.methods.runs.families import Insertion
from permgf.rules.lattice.rays import Box
from permgf.rules.lattice.spans import orthant

Lengths = tuple[int, ...]


class Fertility(NamedTuple):
    """The masks of raw sites that are known to be barren, and those that are known not to be.

    More sites are barren if fewer are. So this serves all variants with the same raw child.
    """

    barren: list[int]
    fertile: list[int]


def _varied(lengths: Lengths, i: int, values: range) -> Iterator[Lengths]:
    return ((*lengths[:i], n, *lengths[i + 1 :]) for n in values)


class _Barrenness:
    """Tells for which lengths of its pieces a move leads to no member, with few questions to it.

    It is dear to learn that of a large state. So the greatest lengths that might not be barren
    are tried, and where they are barren, the least lengths that are so are sought.
    """

    def __init__(self, insertion: Insertion, known: Fertility) -> None:
        self._insertion, (self._barren, self._fertile) = insertion, known
        self._c = insertion.growth.most_points
        #: Where sites must be filled, lengths are cut down to these for a first, cheap trial.
        self._caps = () if insertion.growth.is_counted(1) else (1, 2)

    def __call__(self, lengths: Lengths) -> bool:
        while (known := self._known(lengths)) is None:
            greatest = lengths
            for i, length in enumerate(lengths):
                longer = _varied(greatest, i, range(self._c, length, -1))
                greatest = next((trial for trial in longer if not self._known(trial)), greatest)
            self._learn(greatest)
        return known

    def _known(self, lengths: Lengths) -> bool | None:
        mask = self._insertion.kept(lengths)
        if mask & self._insertion.outcome.fatal or mask in map(mask.__or__, self._barren):
            return True
        return False if mask in map(mask.__and__, self._fertile) else None

    def _is_barren(self, lengths: Lengths) -> bool:
        if (known := self._known(lengths)) is None:
            known = self._insertion.is_barren(lengths)
            (self._barren if known else self._fertile).insert(0, self._insertion.kept(lengths))
        return known

    def _learn(self, lengths: Lengths) -> None:
        trials = [*(tuple(min(n, cap) for n in lengths) for cap in self._caps), lengths]
        if (least := next(filter(self._is_barren, trials), None)) is not None:
            for i, length in enumerate(least):
                least = next(filter(self._is_barren, _varied(least, i, range(length))), least)


def boxes(insertion: Insertion, least: Sequence[int], known: Fertility) -> list[Box]:
    """Divide the lengths from ``least`` on, as far as the move leads anywhere, into few boxes."""
    growth, c = insertion.growth, insertion.growth.most_points
    is_plain = growth.is_counted(0) and growth.is_counted(1) and not growth.is_weighted
    if is_plain and not insertion.outcome.fatal and not insertion.is_barren((c,) * len(least)):
        return [orthant(least)]
    is_barren = _Barrenness(insertion, known)

    def kind(lengths: Lengths) -> tuple[bool, int]:
        sites = insertion.kept(lengths).bit_count()
        return growth.is_counted(sites), insertion.weight(lengths)

    def below(lengths: Lengths) -> list[tuple[Box, tuple[bool, int]]]:
        rest = least[len(lengths) :]
        lowest, highest = (*lengths, *rest), (*lengths, *[c] * len(rest))
        if is_barren(lowest):
            return []
        if not is_barren(highest) and kind(lowest) == kind(highest):
            return [(orthant(rest), kind(lowest))]
        cases = [below((*lengths, n)) for n in range(rest[0], c + 1)]
        while len(cases) > 1 and cases[-2] == cases[-1]:
            cases.pop()
        return [
            (((n, n if n < rest[0] + len(cases) - 1 else None), *box), alike)
            for n, case in enumerate(cases, rest[0])
            for box, alike in case
        ]

    return [box for box, _ in below(())]
