"""From a system of rules to its generating function.

Here member k of the one family has the children 0, 1, …, k + 1:

>>> from permgf.rules.one_index.system import FamilyRule
>>> from permgf.rules.one_index.terms import Interval
>>> solve(System((0, 0), (), (), (FamilyRule(0, (Interval(0, 0, 1, 1),)),)), Budget())
(1 - 2*x - sqrt(1 - 4*x))/(2*x)
"""

from math import inf

from permgf.core.budget import Budget
from permgf.rules.one_index.levels import coefficients
from permgf.rules.one_index.system import System
from permgf.series.counted import counted_root
from permgf.series.generating_function import GeneratingFunction
from permgf.series.rings import XY
from permgf.series.variables import moved
from permgf.solvers.kernel import finite
from permgf.solvers.kernel.method import MODEST_WORK, KernelMethod


def solve(
    system: System, budget: Budget, proved_by: str | None = None, max_degree: int | None = None
) -> GeneratingFunction:
    """Solve the equations of a system exactly.

    If the roots of its kernels may need a field of more than ``max_degree``, raise
    :class:`KernelTooLarge` at once. With such a limit, raise it too if they prove dear to
    eliminate. Both depend on the system alone, and not on the clock.
    """
    budget.stage = "solving the equations"
    if system.families:
        most_work = inf if max_degree is None else MODEST_WORK
        solution = KernelMethod(system, budget).solution(max_degree, most_work)
        polynomial = moved(solution.polynomial, XY, t="y")
    else:
        polynomial = finite.polynomial(system, budget)
    return counted_root(polynomial, lambda n: coefficients(system, n, budget), proved_by)
