"""Search for a recursive tree with finitely many families of calls and returns.

Nothing here is trusted: a :class:`Planner` only answers the questions of the check. All limits
count states and steps, never seconds, so a basis always gets the same proof.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import accumulate, islice, product
from typing import NamedTuple

from permgf.errors import NotSolvedError, OutOfReach, final_reason
from permgf.methods.recursive.check import RecursiveTree, Step
from permgf.methods.recursive.frames import LEFT, RIGHT, RUN, SITE, Cell, Frame, Frames
from permgf.methods.recursive.plans import WrittenPlan
from permgf.objects.interface import DivisibleGrowth, State

#: The most active sites of a frame outside its run, beyond the most points of a pattern.
_MOST_FIXED = 4
#: The most frames of one tree.
_MOST_FRAMES = 700
#: The work of the whole search. A turn counts once, and so does a new frame or a kilobyte of it.
_MOST_WORK = 4000
#: The steps that one attempt takes before the next has its turn.
_TURN = 20


class Policy(NamedTuple):
    """How a pivot is chosen: by what its insertion leaves of the other active sites."""

    #: 1 to prefer the end that leaves fewer runs, 2 to prefer fewer sites next, 0 for neither.
    criteria: int
    #: The end that wins a tie.
    side: int


POLICIES = [Policy(criteria, side) for criteria in (0, 2, 1) for side in (RIGHT, LEFT)]


def _without(growth: DivisibleGrowth, state: State, start: int, count: int) -> State:
    """Delete some consecutive sites."""
    return growth.restrict(state, (1 << growth.sites(state)) - 1 ^ (1 << count) - 1 << start)


def _evened(growth: DivisibleGrowth, state: State, start: int, end: int) -> State:
    """Forbid also what moves within some sites make of the patterns, so that they are twins."""
    while uneven := [i for i in range(start, end - 1) if not growth.are_twins(state, i)]:
        for i in uneven:
            for gone, gap in (i, i + 1), (i + 1, i):
                moved = growth.pad(_without(growth, state, gone, 1), gap, 1)
                state = growth.unite(state, moved)
    return state


class Proposals(Frames):
    """The operations on frames, with the guesses that all policies for one tree share."""

    def __init__(self, growth: DivisibleGrowth) -> None:
        super().__init__(growth)
        self.generalised = cache(self._generalised)
        self.cost = cache(self._cost)
        self.callee = cache(self._callee)

    def _generalised(self, frame: Frame) -> Frame:
        """Make a run of the twins around the run of a frame, or else of any that are many."""
        self.growth.work += 1 + self.growth.kilobytes(frame.state)
        c, start, count = self.c, sum(self.widths(frame.left)), sum(self.widths(frame.active))
        intervals = self.growth.twin_intervals(frame.state, range(start, start + count))
        if RUN in frame.active:
            run = next(i for i in intervals if start + frame.active.index(RUN) in i)
        else:
            run = next((i for i in intervals if len(i) > max(c, 2)), range(0))
        if any(len(other) > c + 1 for other in intervals if other != run):
            raise OutOfReach("a call or a return has two runs of active sites")
        if count - len(run) > c + _MOST_FIXED:
            raise OutOfReach("a call or a return has too many active sites outside a run")
        if not run:
            return frame
        state = _without(self.growth, frame.state, run.start, len(run) - c)
        active = (SITE,) * (run.start - start) + (RUN,) + (SITE,) * (start + count - run.stop)
        return frame._replace(state=state, active=active)

    def _cost(self, frame: Frame, side: int) -> tuple[int, int]:
        """Count the runs and the sites that an insertion at one end leaves of the other sites."""
        if RUN in frame.active:
            frame = self.extended(frame, side)
        places = frame.inside
        pivot = places[-side]
        for _, state, pieces in self.inserted(frame, pivot).values():
            widths = [(p.place, self.c if p.is_run else 1) for p in pieces if p.is_alive]
            start = sum(width for place, width in widths if place < places[0] + (side == LEFT))
            count = sum(width for place, width in widths if place in places and place != pivot)
            return len(self.growth.twin_intervals(state, range(start, start + count))), count
        return 0, 0

    def _callee(self, frame: Frame, side: int) -> tuple[Step, int]:
        """Freeze a pivot, and join the frozen cells that the remaining patterns treat alike.

        OUTPUT: the step, whose callee has no name yet, and the number of groups of cells
        """
        growth, c = self.growth, self.c
        aside, padded = self.frozen(frame, side)
        state = growth.beyond(frame.state, padded)
        active = frame.active[1:] if side == LEFT else frame.active[:-1]
        widths, gap = self.widths(aside.cells), len(frame.left) + (side == LEFT)
        inner = sum(self.widths(active))
        starts = [s + inner * (i >= gap) for i, s in enumerate(accumulate(widths, initial=0))]
        groups: list[list[int]] = []
        for i, width in enumerate(widths):
            if i not in (0, gap):
                evened = _evened(growth, state, starts[groups[-1][0]], starts[i] + width)
                if growth.unite(evened, frame.state) == frame.state:
                    state = evened
                    groups[-1].append(i)
                    continue
            groups.append([i])
        cells: list[tuple[bool, list[int]]] = []
        for group in reversed(groups):
            start, width = starts[group[0]], sum(widths[i] for i in group)
            if width < c - 1:
                # The patterns have up to c - 1 frozen points, so these sites do not show yet
                # what a longer run would forbid.
                cells[:0] = [(False, [i]) for i in group]
                continue
            cells.insert(0, (True, group))
            if width < c:
                state = _evened(growth, growth.pad(state, start, 1), start, start + c)
            else:
                state = _without(growth, state, start, width - c)
        frozen = tuple(Cell(is_run, number) for number, (is_run, _) in enumerate(cells))
        count = sum(group[0] < gap for _, group in cells)
        callee = Frame(state, frozen[:count], active, frozen[count:])
        return Step(side, callee, tuple(len(group) for _, group in cells)), len(groups)


class Planner(WrittenPlan):
    """A plan that lists each frame when it is first met."""

    def __init__(self, frames: Proposals, policy: Policy, known: Sequence[Frame] = ()) -> None:
        super().__init__(frames, known)
        self._proposals, self._policy = frames, policy
        #: The most active sites that a frame has outside its run.
        self.widest = 0
        # A second try is bounded by the steps of the first, and may take a way round.
        self._most_groups = max(frames.c, 3) + bool(known)

    def name(self, frame: Frame) -> Frame:
        if found := self.find(frame):
            return found
        if len(self.listed) > _MOST_FRAMES:
            raise OutOfReach("new calls keep appearing")
        self.add(family := self._proposals.generalised(frame))
        self.widest = max(self.widest, family.active.count(SITE))
        return family

    def steps(self, call: Frame) -> Sequence[Step | None]:
        frames = self.frames
        if frames.is_idle(call):
            return [None]
        side = self._side(call)
        if call.active[-side] == SITE:
            return [self._step(call, side)]
        return [*self.steps(frames.emptied(call)), self._step(frames.extended(call, side), side)]

    def _side(self, frame: Frame) -> int:
        (criteria, preferred), cost = self._policy, self._proposals.cost
        sides = [s for s in (preferred, 1 - preferred) if self.frames.can_freeze(frame, s)]
        return min(sides, key=lambda side: cost(frame, side)[:criteria]) if criteria else sides[0]

    def _step(self, frame: Frame, side: int) -> Step:
        step, groups = self._proposals.callee(frame, side)
        if groups > self._most_groups:
            raise OutOfReach("the frozen sites of a call fall into too many runs")
        return step._replace(callee=self.name(step.callee))


class Attempt:
    """One policy on one tree."""

    def __init__(self, frames: Proposals, policy: Policy) -> None:
        self.frames, self._policy = frames, policy
        self._plan = Planner(frames, policy)
        self.tree = RecursiveTree(frames, self._plan)
        self._steps, self._work = self.tree.prove(), 0.0
        self.is_proved = False

    @property
    def priority(self) -> float:
        """The least has the next turn. Wide frames and loose ends tell of a failure to come."""
        return self._work * 4.0**self._plan.widest * (len(self.tree.waiting) + 10)

    def advance(self) -> None:
        """Take one turn, or raise ``NotSolvedError``."""
        growth = self.frames.growth
        before = growth.work
        self.is_proved = len([*islice(self._steps, _TURN)]) < _TURN
        growth.work += 1
        self._work += growth.work - before
        if self.is_proved and not self.tree.is_finite:
            self.tree = self._smaller()
        if self.is_proved:
            # A large system is slow to solve and hard to read, so it waits for a smaller one.
            terms = sum(map(len, self.tree.system().merged()[0].equations))
            waited = (self._work + 50) * (2 + terms / 40)
            self._work = self._work + min(terms, 20) if self.tree.is_finite else waited

    def _smaller(self) -> RecursiveTree:
        """Explore again with the families known from the start, which spares most exceptions."""
        tree = self.tree
        families = [frame for frame in tree.named if RUN in frame.active]
        # A short frame may fit a family whose longer members never arise there, and lead astray.
        # Then the returns without active sites keep their own names, and then all short calls too.
        bare = [frame for frame in tree.named if not frame.active and frame not in tree.calls]
        returns = [frame for frame in families if frame not in tree.calls]
        for known in families, families + bare, returns + bare:
            second = RecursiveTree(self.frames, Planner(self.frames, self._policy, known))
            with suppress(OutOfReach):
                if len([*islice(second.prove(), tree.work)]) < tree.work:
                    return second
        return tree


def recursive_trees(
    growths: Sequence[DivisibleGrowth], finite: bool = False
) -> Iterator[RecursiveTree | None]:
    """List at most one proved tree for each way to grow, with ``None`` at each pause.

    If there is none, or none that is ``finite``, raise ``NotSolvedError`` with the reasons.
    """
    attempts = [Attempt(f, policy) for policy, f in product(POLICIES, map(Proposals, growths))]
    reasons = {growth.name: "new calls keep appearing" for growth in growths}
    is_found = False
    while attempts:
        attempt = min(attempts, key=lambda attempt: attempt.priority)
        if attempt.is_proved:
            attempts, is_found = [a for a in attempts if a.frames is not attempt.frames], True
            yield attempt.tree
            continue
        try:
            attempt.advance()
            if finite and not attempt.tree.is_finite:
                raise OutOfReach("the calls have an index")
        except NotSolvedError as failure:
            reasons[attempt.frames.growth.name] = final_reason(failure)
            attempts.remove(attempt)
        if sum(growth.work for growth in growths) > _MOST_WORK:
            attempts = [attempt for attempt in attempts if attempt.is_proved]
        yield None
    if not is_found:
        raise NotSolvedError("\n".join(f"  recursive {n}: {why}" for n, why in reasons.items()))
