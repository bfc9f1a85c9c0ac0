"""Find families with several runs that cover one tree.

Nothing here is trusted. It proposes claims, and :class:`RunScheme` proves them.
"""

import heapq
from collections import defaultdict
from collections.abc import Generator, Sequence
from functools import cache
from itertools import count
from math import inf

from permgf.core.budget import Budget
from permgf.core.tasks import Task
from permgf.errors import NotSolvedError, OutOfReach
from permgf.methods.runs.boxes import Fertility, boxes
from permgf.methods.runs.catalogue import Catalogue, Inclusion
from permgf.methods.runs.check import Arrow, Claim, RunScheme, landed, piece_lows
from permgf.methods.runs.families import Insertion, RunFamily
from permgf.methods.trees.rivals import fallen
from permgf.objects.interface import Growth
from permgf.rules.lattice.rays import Box
from permgf.rules.lattice.spans import Label

#: The most runs in a family. A tree whose families never end mostly shows it by ever more runs.
MOST_RUNS = 4
#: The most fixed sites in a family, as a multiple of the length of the longest pattern.
_MOST_FIXED = 3
#: The most families that are met in one tree.
_MOST_FAMILIES = 1500
#: A tree with three runs or more is *not closing* if more families than this wait for a visit, or
#: if it would take more than its share of this work. One with fewer runs may have twice as many
#: families wait, and take four times the work.
_MOST_WAITING, _MOST_WORK = 200, 640_000
#: The work that every tree is taken to have done at the start, and more for each type of fact.
#: Slots count as two more types.
_HEAD_START, _PER_TYPE = 400, 150
#: The search for further trees takes this much work, and as much again as the first took.
_MORE_WORK = 60_000


class RunExploration:
    """A walk through the families of a tree, the most general first.

    It is one of so many ``rivals``, which share a limit on work. A *patient* one goes on even if
    it seems not to close.
    """

    def __init__(
        self, growth: Growth, most_runs: int = MOST_RUNS, rivals: int = 1, is_patient: bool = False
    ) -> None:
        self.growth, self._most_runs, self._rivals = growth, most_runs, rivals
        self._is_patient, self._c = is_patient, growth.most_points
        self._most_fixed = _MOST_FIXED * (self._c + 1)
        self._catalogue = Catalogue(growth)
        self._waiting: list[tuple[tuple[int, int, int], int, RunFamily]] = []
        self._clock = count()
        self._steps = cache(self._find_steps)
        #: For each raw child, by its identity.
        self._fertility: defaultdict[int, Fertility] = defaultdict(lambda: Fertility([], []))

    def runs(self) -> int:
        """Return the most runs that a family has had so far."""
        return self._catalogue.runs

    def price(self) -> int:
        """Return the work so far, tripled for each run past two, and for slots."""
        slots = not self.growth.is_counted(1)
        work = self.growth.work + _HEAD_START + _PER_TYPE * (self.growth.types + 2 * slots)
        return int(work * 3 ** (max(self.runs(), 2) + slots))

    def run(self) -> Task[RunScheme]:
        """Explore, pausing after each family, and return the proved scheme.

        A family that is met late may include earlier ones, so the walk is made again until it
        meets no new family. What is known already costs little.
        """
        while True:
            known = len(self._catalogue.chosen)
            claims, root = yield from self._walk()
            if len(self._catalogue.chosen) == known:
                scheme = RunScheme(self.growth, claims, root)
                self.growth.retire()
                return scheme

    def _walk(self) -> Task[tuple[list[Claim], Label]]:
        lows: dict[RunFamily, tuple[int, ...]] = {}
        arrows: dict[RunFamily, list[tuple[tuple[int, int], Box, Inclusion]]] = {}
        homes: dict[RunFamily, Inclusion] = {}

        def reach(inner: Inclusion, lengths: Sequence[int]) -> Inclusion:
            if inner.family not in homes:
                homes[inner.family] = self._home(inner.family)
            found = inner.then(homes[inner.family])
            family, indices = found.family, landed(found.constants, found.landings, lengths)
            least = tuple(map(min, indices, lows.get(family, [1] * len(indices))))
            if lows.get(family) != least:
                lows[family] = least
                urgency = -len(family.starts), -self._catalogue.bud(family), -family.fixed
                heapq.heappush(self._waiting, (urgency, next(self._clock), family))
            return found

        root = reach(self._catalogue.typed(self.growth.root(), ()), ())
        while self._waiting:
            family = heapq.heappop(self._waiting)[2]
            if self._home(family).family is family:
                arrows[family] = [
                    (move, box, reach(child, [low for low, _ in box]))
                    for move, box, child in self._steps(family, lows[family])
                ]
                if not self._is_patient:
                    self._judge()
                yield
            else:
                reach(self._home(family), lows[family])
        numbers = {family: number for number, family in enumerate(lows)}
        claims = [
            Claim(
                family,
                least,
                tuple(
                    Arrow(move, box, numbers[child.family], child.constants, child.landings)
                    for move, box, child in arrows.get(family, ())
                ),
            )
            for family, least in lows.items()
        ]
        return claims, Label(numbers[root.family], root.constants)

    def _judge(self) -> None:
        """Give the tree up if it is not closing."""
        growth, waiting = self.growth, len(self._waiting)
        visited = self._steps.cache_info().currsize
        slack = 1 if self.runs() >= 3 else 2
        share = _MOST_WORK * slack**2 // self._rivals
        # A walk that has visited most of what it has met may be long, but is near its end. And
        # its first few visits do not tell its pace.
        is_wide = waiting > max(_MOST_WAITING * slack, visited // 2)
        is_dear = waiting > visited // 8 and growth.work * min(1 + waiting / visited, 8) > share
        if is_wide or is_dear:
            raise OutOfReach(
                f"it is not closing: {len(self._catalogue.chosen)} families with up to "
                f"{self.runs()} runs are met, and {waiting} still wait; "
                f'generating_tree("{growth.encoding}", "{growth.direction}") would go on'
            )

    def _find_steps(
        self, family: RunFamily, lows: tuple[int, ...]
    ) -> list[tuple[tuple[int, int], Box, Inclusion]]:
        return [
            (move, box, self._child(insertion, box))
            for move, insertion in family.insertions.items()
            for box in boxes(
                insertion, piece_lows(insertion, lows), self._fertility[id(insertion.outcome.raw)]
            )
        ]

    def _child(self, insertion: Insertion, box: Box) -> Inclusion:
        """Return the family of the children by one move, for the lengths of pieces in a box."""
        lengths = tuple(self._c if high is None else high for _, high in box)
        child, kept = insertion.child(lengths), insertion.kept(lengths)
        assert child is not None
        free = tuple(
            (kept & (1 << start) - 1).bit_count() if high is None and kept >> start & 1 else None
            for start, (_, high) in zip(insertion.pieces, box, strict=True)
        )
        return self._catalogue.typed(child, free)

    def _home(self, family: RunFamily) -> Inclusion:
        """Return the inclusion of a family in the most general that holds it, perhaps itself."""
        if home := self._catalogue.home(family):
            return home
        if len(family.starts) > self._most_runs:
            raise OutOfReach(f"a state has {self._most_runs + 1} runs or more", family.state)
        if family.fixed > self._most_fixed:
            raise OutOfReach(f"a state has more than {self._most_fixed} sites outside its runs")
        if len(self._catalogue.chosen) >= _MOST_FAMILIES:
            raise OutOfReach(f"there are more than {_MOST_FAMILIES} families")
        self._catalogue.choose(family)
        return self._home(family)


def run_schemes(
    growths: Sequence[Growth], budget: Budget, is_patient: bool = False
) -> Generator[RunScheme | None, None, None]:
    """Explore trees in turns, and list those that are proved, with ``None`` at each pause.

    The turn goes to the tree of least price, so trees that are small, and cheap to count and to
    solve, come first; those with the most runs come last. Once one is proved, the others get a
    limited amount of work. No clock takes part. A patient search calls no tree not closing.
    """
    walks = [RunExploration(g, rivals=len(growths), is_patient=is_patient) for g in growths]
    tasks = {walk: walk.run() for walk in walks}
    failures: dict[Growth, str] = {}
    limit, dear = inf, list[RunScheme]()
    while tasks and (work := sum(growth.work for growth in growths)) < limit:
        current = min(tasks, key=RunExploration.price)
        budget.stage = f"exploring {current.growth.name} with several runs"
        budget.check(sum(exploration.growth.held for exploration in tasks))
        found = None
        try:
            next(tasks[current])
        except StopIteration as stop:
            found, limit = stop.value, min(limit, 2 * work + _MORE_WORK)
            del tasks[current]
        except OutOfReach as failure:
            for lost in fallen(tasks, current, failure):
                failures[lost.growth] = str(failure)
                del tasks[lost]
        if found and current.runs() >= MOST_RUNS:
            dear.append(found)
        else:
            yield found
    yield from dear
    if len(failures) == len(growths):
        lines = (f"  {g.name}, with several runs: {failures[g]}" for g in growths)
        raise NotSolvedError("\n".join(lines))
