"""Look for a state with two runs where one most often is, before a tree is walked through.

A *tower* is some entries that are inserted one after the other, each just beside the one before
and always on the same side, so that they are monotone. A second tower is built beside the last
entry of the first, or at its other end. Nothing here is trusted.

EXAMPLES::

    >>> from permgf import PatternClass
    >>> from permgf.core.budget import Budget
    >>> two_runs(PatternClass(123)._basis.growth("sites", "top", Budget())) is None
    True
    >>> two_runs(PatternClass(1234)._basis.growth("sites", "top", Budget())) is None
    False
"""

from collections.abc import Iterator

from permgf.objects.permutations.states.growth import PermutationGrowth
from permgf.objects.permutations.states.space import StateSpace
from permgf.objects.spaces import State

#: With more points in a pattern of a state, two towers cost more than they are likely to save.
_MOST_POINTS = 5


def long_twins(growth: PermutationGrowth, state: State) -> list[range]:
    """List the intervals of as many twins as a pattern can use, and at least three."""
    least = max(growth.most_points, 3)
    return [twins for twins in growth.twin_intervals(state) if len(twins) >= least]


def _tower(
    space: StateSpace, state: State, site: int, side: int, height: int, least: int
) -> State | None:
    """Return the state after a tower, unless a site for it dies or fewer than ``least`` are left.

    It grows to the left if ``side`` is 0, and to the right if that is 1.
    """
    for remaining in reversed(range(height)):
        space.reserve(state)
        alive = ((2 << state[0]) - 1) ^ space.killed(state, site)
        if not alive >> site + side & 1 or alive.bit_count() + remaining < least:
            return None
        state = space.keep(space.insert(state, site), alive)
        site = (alive & (1 << site + side) - 1).bit_count()
    return state


def _double_towers(space: StateSpace, c: int) -> Iterator[State]:
    for first_side in (0, 1):
        if first := _tower(space, space.initial, 0, first_side, c + 1, c + 1):
            last = first[0] - 1
            for site in (last - 1, last, 0) if first_side else (1, 0, last):
                towers = (_tower(space, first, site, side, c + 1, 2 * c + 1) for side in (0, 1))
                yield from filter(None, towers)


def _parts(growth: PermutationGrowth, state: State, c: int) -> Iterator[State]:
    """List the first two runs of a state, alone and then with one other site to tell them apart."""
    if len(runs := long_twins(growth, state)) > 1:
        both = sum((1 << c) - 1 << run.start for run in runs[:2])
        others = (1 << site for site in range(state[0]) if not any(site in r for r in runs[:2]))
        yield from (growth.restrict(state, both | other) for other in (0, *others))


def two_runs(growth: PermutationGrowth) -> State | None:
    """Return a part with two runs of some state of a tree, if it finds any."""
    c = max(growth.most_points, 3)
    for state in _double_towers(growth.space, c) if c <= _MOST_POINTS else ():
        for part in _parts(growth, state, c):
            if len(long_twins(growth, part)) > 1 and growth.can_finish(part):
                return part
    return None
