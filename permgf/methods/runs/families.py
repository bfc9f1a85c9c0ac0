"""States with runs of twin sites, and the insertions that hold for all lengths of those runs.

Two neighbouring sites are *twins* if deleting either leaves the same state, and a *run* is an
interval of twins. A *family* is all states that differ only in the lengths of their runs.

The numbered statements are those of the manual's chapter "Rules with several indices".
"""

from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import pairwise
from operator import getitem
from typing import NamedTuple

from permgf.errors import InternalError
from permgf.objects.interface import Growth, RawChild, State


def _without_tails(starts: Sequence[int], lengths: Sequence[int], c: int, mask: int) -> int:
    """Clear from a mask all but the first few sites of each of some stretches of c sites."""
    for start, length in zip(starts, lengths, strict=True):
        mask &= ~((1 << start + c) - (1 << start + min(length, c)))
    return mask


@lru_cache(maxsize=1 << 12)
def _heads(start: int, sites: int, c: int) -> tuple[int, ...]:
    """Return the masks of those ``sites`` of a stretch that are among its first 0, 1, …, c."""
    return tuple((sites & (1 << n) - 1) << start for n in range(c + 1))


class RunFamily:
    """The states that arise from one by giving each of its runs any length.

    In ``state`` each run is the c sites from one of ``starts`` on, where c is the most points in
    a pattern of a state. The other sites are *fixed*.
    """

    def __init__(self, growth: Growth, state: State, starts: tuple[int, ...]) -> None:
        self.growth, self.state, self.starts = growth, state, starts
        self.c = c = growth.most_points
        self.sites = growth.sites(state)
        if any(b - a < c for a, b in pairwise((-c, *starts, self.sites))):
            raise ValueError("the runs of a family overlap, or do not lie within its sites")
        if not all(growth.are_twins(state, s + i) for s in starts for i in range(c - 1)):
            raise ValueError("the sites of a run are not twins")
        self.fixed = self.sites - c * len(starts)
        self._members: dict[tuple[int, ...], State] = {(c,) * len(starts): state}
        inner = {start + i for start in starts for i in range(1, c)}
        #: Where a move is made: at a fixed site, or at the start of a run.
        self.places = [place for place in range(self.sites) if place not in inner]

    def member(self, lengths: tuple[int, ...]) -> State:
        """Return the state whose runs have the given lengths."""
        if lengths not in self._members:
            growth, c = self.growth, self.c
            mask = _without_tails(self.starts, lengths, c, (1 << self.sites) - 1)
            state = growth.restrict(self.state, mask)
            for start, length in reversed(list(zip(self.starts, lengths, strict=True))):
                first = (mask & (1 << start) - 1).bit_count()
                for _ in range(length - c):
                    state = growth.lengthen(state, first)
            self._members[lengths] = state
        return self._members[lengths]

    def offsets(self, lengths: Sequence[int]) -> list[int]:
        """Return the first site of each run in the member with the given lengths."""
        return [s + sum(lengths[:i]) - i * self.c for i, s in enumerate(self.starts)]

    @cached_property
    def insertions(self) -> dict[tuple[int, int], "Insertion"]:
        """The moves, by their places and variants."""
        return {(place, i.variant): i for place in self.places for i in self._insertions_at(place)}

    def _insertions_at(self, place: int) -> Iterator["Insertion"]:
        growth, c = self.growth, self.c
        split = self.starts.index(place) if place in self.starts else None
        lengths = tuple(2 * c + 1 if start == place else c for start in self.starts)
        parent = self.member(lengths)
        site = place if split is None else place + c
        growth.work += 1 + growth.kilobytes(parent)
        sources = self.offsets(lengths)
        if split is not None:
            sources.insert(split + 1, site + 1)
        for child in growth.insert(parent, site):
            pieces = tuple(child.images[start] for start in sources)
            if any(child.images[start + c] != child.images[start] + c for start in sources):
                raise InternalError("a move divides a site of a run that takes no insertion")
            outside = _without_tails(pieces, [0] * len(pieces), c, child.kept)
            # A move that keeps a fatal site outside the pieces leads nowhere, at any lengths.
            if not outside & child.fatal:
                heads = [_heads(start, child.kept >> start & (1 << c) - 1, c) for start in pieces]
                yield Insertion(
                    growth, parent, site, child, split, tuple(sources), pieces, outside, heads, {}
                )


class Insertion(NamedTuple):
    """One move, made with c sites in each *piece*, from which its child follows for all lengths.

    The pieces are the runs of the parent; the run that is ``split`` gives two, its sides.
    """

    growth: Growth
    parent: State
    site: int
    outcome: RawChild
    split: int | None
    #: The first site of each piece in the parent, and among the raw sites.
    sources: tuple[int, ...]
    pieces: tuple[int, ...]
    #: The mask of the kept sites outside the pieces, and of those among the first n of each piece.
    outside: int
    heads: Sequence[Sequence[int]]
    known: dict[tuple[int, ...], State | None]

    @property
    def variant(self) -> int:
        return self.outcome.variant

    def kept(self, lengths: Sequence[int]) -> int:
        """Return the mask of the sites that the child has if the pieces are so long, up to c."""
        mask: int = sum(map(getitem, self.heads, lengths), self.outside)
        return mask

    def child(self, lengths: tuple[int, ...]) -> State | None:
        """Return the child for lengths up to c, or ``None`` if it has a fatal site (Lemma 11)."""
        if lengths not in self.known:
            self.growth.work += 1 + self.growth.kilobytes(self.parent)
            mask = self.kept(lengths)
            self.known[lengths] = (
                None if mask & self.outcome.fatal else self.growth.keep(self.outcome.raw, mask)
            )
        return self.known[lengths]

    def weight(self, lengths: Sequence[int]) -> int:
        """Return what the move adds to a statistic if the pieces are so long, up to c."""
        if not self.growth.is_weighted:
            return 0
        sites = _without_tails(self.sources, lengths, self.growth.most_points, -1)
        return self.growth.weight(self.parent, (self.site, self.variant), sites)

    def is_barren(self, lengths: tuple[int, ...]) -> bool:
        """Tell whether no member lies below the child. Then none does with longer pieces."""
        child = self.child(lengths)
        return child is None or not self.growth.can_finish(child)
