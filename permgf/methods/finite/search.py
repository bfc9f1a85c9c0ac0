"""Walk through several trees in turns, to find the one that ends first.

Nothing here is trusted. :class:`FiniteScheme` proves.
"""

import heapq
from collections.abc import Sequence

from permgf.core.budget import Budget
from permgf.core.tasks import Task
from permgf.errors import NotSolvedError, OutOfReach
from permgf.methods.finite.check import FiniteScheme
from permgf.methods.trees.rivals import fallen
from permgf.objects.interface import Growth, Move, State


class Exploration:
    """A walk through the states of a tree, those with few sites first."""

    def __init__(self, growth: Growth) -> None:
        self.growth = growth
        self._parents: dict[State, tuple[State, Move] | None] = {}
        self._waiting: list[tuple[int, int, State]] = []

    def price(self) -> int:
        """Estimate the insertions that the whole walk takes."""
        return self.growth.work + 8 * len(self._waiting)

    def run(self) -> Task[FiniteScheme]:
        """Explore, pausing after each step, and return the proved scheme."""
        self._meet(self.growth.root(), None)
        while self._step():
            yield
        scheme = self._scheme()
        self.growth.retire()
        return scheme

    def _step(self) -> bool:
        """Visit a waiting state, and tell whether there was one."""
        if not self._waiting:
            return False
        self._visit(heapq.heappop(self._waiting)[2])
        return True

    def _scheme(self) -> FiniteScheme:
        return FiniteScheme(self.growth, len(self._parents))

    def _meet(self, state: State, parent: tuple[State, Move] | None) -> None:
        if state not in self._parents:
            self._parents[state] = parent
            heapq.heappush(self._waiting, (self.growth.sites(state), len(self._parents), state))

    def _visit(self, state: State) -> None:
        for move, (child, _) in self.growth.children(state).items():
            self._meet(child, (state, move))


def first_scheme(explorations: Sequence[Exploration], budget: Budget) -> Task[FiniteScheme]:
    """Explore trees in turns and return the first that is proved.

    The turn goes to the tree whose work, done and foreseen, is least. No clock takes part, so
    the same basis always gets the same tree.
    """
    tasks = {exploration: exploration.run() for exploration in explorations}
    failures: dict[Exploration, str] = {}
    while tasks:
        current = min(tasks, key=lambda exploration: exploration.price())
        budget.stage = f"exploring {current.growth.name}"
        budget.check(sum(exploration.growth.held for exploration in tasks))
        try:
            next(tasks[current])
        except StopIteration as stop:
            scheme: FiniteScheme = stop.value
            return scheme
        except OutOfReach as failure:
            for lost in fallen(tasks, current, failure):
                failures[lost] = str(failure)
                del tasks[lost]
        yield
    raise NotSolvedError("\n".join(f"  {e.growth.name}: {failures[e]}" for e in explorations))
