"""The kernel method, for any system of rules, over Q(x) or Q(x, q).

A *component* is a set of families that lead to each other. Their equations form a linear system,
whose determinant is the *kernel*. Solved component by component, the series A_f of each family
becomes a rational function of x and t, linear in finitely many unknown series. As it is also a
power series, it has no pole at a small root of its denominator, and that supplies the equations
that were missing.

The rule k → 0, 1, …, k + 1 has the kernel 1 − x/(t·(1 − t)):

>>> from permgf.rules.one_index.system import FamilyRule
>>> from permgf.rules.one_index.terms import Interval
>>> rules = System((0, 0), (), (), (FamilyRule(0, (Interval(0, 0, 1, 1),)),))
>>> method = KernelMethod(rules, Budget())
>>> method.components[0].factors
[t^2 - t + x]
"""

from collections.abc import Iterator
from math import comb, inf, perm
from typing import NamedTuple

from flint import fmpz_mpoly

from permgf.core.budget import Budget
from permgf.errors import InternalError, NotSolvedError
from permgf.rules.one_index.system import System, components
from permgf.rules.one_index.terms import as_member
from permgf.rules.one_index.weighted import WeightedSystem
from permgf.series.tower import Ratio, ratio
from permgf.series.variables import degree, factorisation, order
from permgf.solvers.kernel.elimination import Pivot, eliminate
from permgf.solvers.kernel.forms import CONSTANT, LinearForm, Row
from permgf.solvers.kernel.ring import GENERATORS
from permgf.solvers.kernel.roots import Splitting, choices, fewer_roots, small_roots
from permgf.solvers.kernel.summation import Equations, accumulate

#: If the small roots may need a field of a higher degree, other methods should be tried first.
MODEST_DEGREE = 12
#: So they should if a norm takes more work than this, which is some seconds.
MODEST_WORK = 10**9
#: In a tower of a higher dimension, single steps take minutes and cannot be interrupted.
_MOST_DIMENSION = 60


class UnsupportedRule(NotSolvedError):
    """The rule of ``family`` leads to a differential equation."""

    def __init__(self, message: str, family: int = 0) -> None:
        super().__init__(message)
        self.family = family


class KernelTooLarge(NotSolvedError):
    """The small roots of the kernels are too many or too dear for a limit, or too entangled."""


class Component(NamedTuple):
    """Families that lead to each other, the determinant of their kernel, and its factors."""

    families: list[int]
    determinant: Ratio
    factors: list[fmpz_mpoly]


class Pole(NamedTuple):
    """A factor with small roots, and its power in the denominator of the series of a family."""

    family: int
    factor: fmpz_mpoly
    power: int


class Condition(NamedTuple):
    """An equation of Theorem 8, and where it comes from.

    It is the equation of the fixed label ``place``; or the coefficient of t**``place`` in the
    series of a ``family``; or that coefficient in the remainder that would make a ``pole``.
    """

    row: Row
    place: int
    family: int | None = None
    pole: Pole | None = None


class KernelSolution(NamedTuple):
    """The way from the series of the families to a polynomial."""

    #: The factors of kernels that have roots of both kinds, and their small factors.
    mixed: list[fmpz_mpoly]
    splitting: Splitting
    conditions: list[Condition]
    pivots: list[Pivot]
    #: It is not zero, and vanishes when t is the generating function.
    polynomial: fmpz_mpoly


class KernelMethod:
    """The solution of a system, with the steps that a derivation shows."""

    def __init__(self, system: System | WeightedSystem, budget: Budget) -> None:
        weighted = WeightedSystem((system,)) if isinstance(system, System) else system
        self.equations, self._budget = Equations(weighted), budget
        self.system = self.equations.system
        self.sums = [self.equations.of_family(f) for f in range(len(self.system.families))]
        self.series: dict[int, LinearForm] = {}
        self.components = [self._solve(families) for families in components(self.system)]

    def _solve(self, families: list[int]) -> Component:
        """Find the series of one component by Gauss-Jordan elimination."""
        known: dict[int, LinearForm] = {}
        rows: dict[int, dict[int, Ratio]] = {}
        for family in families:
            rest, plain, derived = self.sums[family]
            if derived.keys() & set(families):
                raise UnsupportedRule(
                    "a child that leads back to its parent's family is repeated more often as k "
                    "grows, so the rule gives a differential equation",
                    family,
                )
            for other, factor in derived.items():
                rest += self.series[other].euler() * factor
            for other in plain.keys() - set(families):
                self._budget.check()
                rest += self.series[other] * plain[other]
            known[family], rows[family] = rest, {f: plain[f] for f in families if f in plain}
        determinant = ratio(self.equations.ring.constant(1))
        for family, row in rows.items():
            if loop := row.pop(family, None):
                # The pivot is 1 at x = 0, so it is not zero.
                pivot = ratio(loop.bottom - loop.top, loop.bottom)
                determinant, inverse = determinant * pivot, pivot**-1
                known[family] *= inverse
                row.update({key: value * inverse for key, value in row.items()})
            for other, other_row in rows.items():
                if weight := other_row.pop(family, None):
                    self._budget.check()
                    known[other] += known[family] * weight
                    for key, value in row.items():
                        self._budget.check()
                        accumulate(other_row, key, value * weight)
        self.series.update(known)
        return Component(families, determinant, [f for f, _ in factorisation(determinant.top)[1]])

    def _coefficients(self) -> Iterator[Condition]:
        """Say that the unknowns that are members of a family are coefficients of its series."""
        members = list(filter(None, map(as_member, self.equations.unknowns)))
        for family, series in self.series.items():
            start = self.system.families[family].start
            stop = max((k + 1 for f, k in members if f == family), default=start)
            first = self.equations.members(family, start, stop, self.equations.t)
            difference = first * ratio(series.denominator) - series.numerator()
            pole = order(series.denominator, "t")
            rows = self._budget.watch(difference.rows(pole + stop - start))
            for place, row in enumerate(rows, -pole):
                yield Condition(row, place, family)

    def poles(self) -> Iterator[Pole]:
        """List the factors with small roots that each family has from its own kernel."""
        for families, _, factors in self.components:
            for factor in filter(small_roots, factors):
                for family in families:
                    bottom, power = self.series[family].denominator, 0
                    while not bottom % factor:
                        bottom, power = bottom / factor, power + 1
                    if power:
                        yield Pole(family, factor, power)

    def _split(self, mixed: list[fmpz_mpoly], max_degree: int | None) -> Splitting:
        needed = choices(mixed, comb)
        too_many = sum(map(fewer_roots, mixed)) > len(GENERATORS)
        if too_many or needed > (max_degree or needed) or choices(mixed, perm) > _MOST_DIMENSION:
            raise KernelTooLarge(f"the roots of the kernel may need a field of degree {needed}")
        return Splitting(mixed, self._budget)

    def solution(self, max_degree: int | None = None, most_work: float = inf) -> KernelSolution:
        """Set up the equations of Theorem 8 and eliminate.

        Before any long work, raise :class:`KernelTooLarge` if the degree of the field that they
        lie in may exceed ``max_degree``. Raise it too before a norm of more than ``most_work``.
        """
        equations, poles = self.equations, list(self.poles())
        mixed: list[fmpz_mpoly] = []
        for pole in poles:
            if fewer_roots(pole.factor) and pole.factor not in mixed:
                mixed.append(pole.factor)
        splitting = self._split(mixed, max_degree)
        tower = splitting.tower
        rational = [Condition(equations.of_node(v), v) for v in range(len(self.system.fixed))]
        rational += self._coefficients()
        algebraic: list[Condition] = []
        for pole in poles:
            family, factor, power = pole
            conditions = algebraic if factor in mixed else rational
            divisor = splitting.factors[mixed.index(factor)] if factor in mixed else factor
            rest = self.series[family].remainder(tower.reduced(divisor**power), tower)
            for place, row in enumerate(
                self._budget.watch(rest.rows(power * degree(divisor, "t")))
            ):
                conditions.append(Condition(row, place, family, pole))
        target = equations.unknown(self.system.root)
        try:
            pivots = eliminate(
                [c.row for c in rational], [c.row for c in algebraic], tower, target, self._budget
            )
            last = pivots[-1].row
            shifted = last.get(CONSTANT, 0) * equations.x**self.system.root_length
            polynomial = last[target] * equations.t + shifted
            while (level := tower.involved(polynomial)) is not None:
                if tower.norm_work(polynomial, level) > most_work:
                    raise KernelTooLarge("the roots of the kernel are too dear to eliminate")
                polynomial = tower.norm(polynomial, level)
            if not polynomial:
                raise InternalError("the equation for the generating function is empty")
        except InternalError:
            # With one generator the tower is a field, as the factors are irreducible.
            if len(tower.relations) <= 1:
                raise
            raise KernelTooLarge(
                "the roots of the kernel are related, and the elimination met a zero divisor"
            ) from None
        return KernelSolution(mixed, splitting, rational + algebraic, pivots, polynomial)
