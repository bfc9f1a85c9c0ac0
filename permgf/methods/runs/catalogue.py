"""The families of one tree that a search has met, and which of them include which.

Nothing here is trusted.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from permgf.methods.runs.check import landed
from permgf.methods.runs.families import RunFamily
from permgf.objects.interface import Growth, State


class Inclusion(NamedTuple):
    """A family that holds some states with runs, and the run in which each of those lands."""

    family: RunFamily
    constants: tuple[int, ...]
    landings: tuple[int | None, ...]

    def then(self, outer: "Inclusion") -> "Inclusion":
        """Compose with the inclusion of this family in another."""
        constants = landed(outer.constants, outer.landings, self.constants)
        landings = tuple(None if run is None else outer.landings[run] for run in self.landings)
        return Inclusion(outer.family, constants, landings)


class _Outline(NamedTuple):
    """A sketch of a family, by which most inclusions in another are ruled out cheaply."""

    #: For each site its *kind*, a number for the state that it has alone.
    kinds: list[int]
    #: For each site, the end of the longest interval of twins that holds it.
    ends: list[int]
    #: The first site of each run.
    starts: tuple[int, ...]
    #: How many fixed sites there are of each kind, and how many runs.
    fixed: Counter[int]
    runs: Counter[int]


def _alignments(inner: _Outline, outer: _Outline, c: int) -> list[tuple[int, ...]]:
    """List lengths for the runs of ``outer`` that might give the state of ``inner``."""
    cut = {start + i for start in inner.starts for i in range(1, c)}
    partial: list[tuple[int, tuple[int, ...]]] = [(0, ())]
    place, kinds = 0, [*inner.kinds, -1]
    while partial and place < len(outer.kinds):
        kind = outer.kinds[place]
        if place in outer.starts:
            partial = [
                (end, (*lengths, end - site))
                for site, lengths in partial
                for end in range(inner.ends[site] if kinds[site] == kind else site, site - 1, -1)
                if end not in cut
            ]
            place += c
        else:
            partial = [(s + 1, n) for s, n in partial if kinds[s] == kind and s not in inner.starts]
            place += 1
    return [lengths for site, lengths in partial if site == len(inner.kinds)]


def _bits(mask: int) -> Iterator[int]:
    while mask:
        yield (bit := mask.bit_length() - 1)
        mask ^= 1 << bit


class Catalogue:
    """Makes families of states, and finds for each the most general chosen one that holds it."""

    def __init__(self, growth: Growth) -> None:
        self._growth, self._c = growth, growth.most_points
        self._families: dict[tuple[State, tuple[int, ...]], RunFamily] = {}
        self._kinds: dict[State, int] = {}
        self._intervals = cache(self._twin_intervals)
        self._outline = cache(self._find_outline)
        self.typed = cache(self._typed)
        #: The families that stand for themselves and for those that they include.
        self.chosen: set[RunFamily] = set()
        #: The most runs that one of them has.
        self.runs = 0
        #: Those of them that have runs. A set of these is a bit mask.
        self._general: list[RunFamily] = []
        #: For a kind and a number, the set with more fixed sites of that kind, and with more runs.
        self._more_fixed: defaultdict[tuple[int, int], int] = defaultdict(int)
        self._more_runs: defaultdict[tuple[int, int], int] = defaultdict(int)
        #: For each family, how many of the general ones have been tried, and the best of them.
        self._tried: dict[RunFamily, tuple[int, Inclusion | None]] = {}

    def _twin_intervals(self, state: State, free: tuple[int, ...]) -> list[tuple[int, int]]:
        """Return the maximal intervals of twins, given the starts of c sites that are twins."""
        inner = {start + i for start in free for i in range(self._c - 1)}
        growth, sites = self._growth, self._growth.sites(state)
        growth.work += (sites - len(inner)) * (1 + growth.kilobytes(state)) // 2
        return [(twins.start, twins.stop) for twins in growth.twin_intervals(state, known=inner)]

    def _typed(self, state: State, free: tuple[int | None, ...]) -> Inclusion:
        """Make a run of each interval of twins that is long or holds one of the free pieces."""
        growth, c, pieces = self._growth, self._c, tuple(s for s in free if s is not None)
        runs = [
            (a, b)
            for a, b in self._intervals(state, pieces)
            if b - a > max(c, 2) or any(a <= start < b for start in pieces)
        ]
        mask = (1 << growth.sites(state)) - 1 - sum((1 << b) - (1 << a + c) for a, b in runs)
        starts = tuple((mask & (1 << a) - 1).bit_count() for a, _ in runs)
        key = growth.restrict(state, mask), starts
        if key not in self._families:
            self._families[key] = RunFamily(growth, *key)
            growth.held += 50 * (1 + growth.kilobytes(state))
        landings = tuple(
            None if start is None else sum(b <= start for _, b in runs) for start in free
        )
        constants = (b - a - c * landings.count(run) for run, (a, b) in enumerate(runs))
        return Inclusion(self._families[key], tuple(constants), landings)

    def bud(self, family: RunFamily) -> int:
        """Return the length of the longest interval of twins that is not yet a run."""
        intervals = self._intervals(family.state, family.starts)
        return max((b - a for a, b in intervals if a not in family.starts), default=0)

    def choose(self, family: RunFamily) -> None:
        """Let a family stand for itself."""
        self.chosen.add(family)
        self.runs = max(self.runs, len(family.starts))
        if family.starts:
            outline, bit = self._outline(family), 1 << len(self._general)
            self._general.append(family)
            for sets, tally in (self._more_fixed, outline.fixed), (self._more_runs, outline.runs):
                for key in ((kind, n) for kind, number in tally.items() for n in range(number)):
                    sets[key] |= bit

    def home(self, family: RunFamily) -> Inclusion | None:
        """Return the inclusion in the most general chosen family that holds one, perhaps itself."""
        tried, best = self._tried.get(family, (0, None))
        if family.sites and tried < len(self._general):
            for number in sorted(_bits(self._candidates(family) >> tried << tried), key=self._rank):
                other = self._general[number]
                if best and generality(other) >= generality(best.family):
                    break
                if inclusion := self._inclusion(family, other):
                    best = inclusion
                    break
            self._tried[family] = len(self._general), best
        return best or (Inclusion(family, (), ()) if family in self.chosen else None)

    def _rank(self, number: int) -> tuple[tuple[int, int], int]:
        return generality(self._general[number]), number

    def _candidates(self, family: RunFamily) -> int:
        """Return the general families that have the right numbers of sites of each kind."""
        outline, found = self._outline(family), (1 << len(self._general)) - 1
        for kind in self._kinds.values():
            fixed, runs = outline.fixed[kind], outline.runs[kind]
            found &= ~self._more_fixed[kind, fixed]
            if runs:
                found &= self._more_runs[kind, runs - 1]
            elif fixed:
                found &= self._more_runs[kind, 0] | self._more_fixed[kind, fixed - 1]
        return found

    def _inclusion(self, inner: RunFamily, outer: RunFamily) -> Inclusion | None:
        for lengths in _alignments(self._outline(inner), self._outline(outer), self._c):
            if outer.member(lengths) == inner.state:
                ends = [a + n for a, n in zip(outer.offsets(lengths), lengths, strict=True)]
                landings = tuple(sum(end <= start for end in ends) for start in inner.starts)
                constants = (n - self._c * landings.count(run) for run, n in enumerate(lengths))
                return Inclusion(outer, tuple(constants), landings)
        return None

    def _find_outline(self, family: RunFamily) -> _Outline:
        kinds, ends = [], []
        for a, b in self._intervals(family.state, family.starts):
            alone = self._growth.restrict(family.state, 1 << a)
            kinds += [self._kinds.setdefault(alone, len(self._kinds))] * (b - a)
            ends += [b] * (b - a)
        runs = Counter(kinds[start] for start in family.starts)
        fixed = Counter(kinds[place] for place in family.places if place not in family.starts)
        return _Outline(kinds, ends, family.starts, fixed, runs)


def generality(family: RunFamily) -> tuple[int, int]:
    """Return a key by which a family comes before those that it includes."""
    return -len(family.starts), family.fixed
