"""Exact arithmetic with rational functions, and with roots that are adjoined to them.

A *tower* starts as the rational functions in some variables. Each step adjoins a *generator*,
which stands for a root of a monic polynomial, its *relation*, whose coefficients may hold the
earlier generators. A polynomial is *reduced* if its degree in each generator is below that of the
relation. An element of the tower is a *ratio*: a reduced polynomial over one without generators.

A relation need not be irreducible, so a tower need not be a field. But whatever is zero in it is
zero at the roots that the generators stand for, and only units are divided by.

>>> from flint import fmpz_mpoly_ctx
>>> s, x = fmpz_mpoly_ctx.get(("s", "x"), "lex").gens()
>>> tower = Tower([s])
>>> tower.adjoin(s**2 - (1 - 4*x), "s")
s
>>> catalan = tower.element(2 * x**0) / tower.element(1 + s)
>>> catalan.top, catalan.bottom
(-s + 1, 2*x)
>>> catalan == tower.element(x**0) + tower.element(x) * catalan**2
True
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from math import inf

from flint import fmpz_mpoly

from permgf.core.budget import Budget
from permgf.errors import NotSolvedError
from permgf.series.linear import determinant
from permgf.series.variables import coefficients, degree, involves, leading, substitute, variable

_TOO_LARGE = "the series is algebraic, but its polynomial is too large to write"


def _bits(polynomial: fmpz_mpoly) -> int:
    return sum(coefficient.bit_length() for coefficient in polynomial.coeffs())


class ZeroDivisor(NotSolvedError, ZeroDivisionError):
    """A divisor is zero at some choice of roots for the generators."""

    def __init__(self) -> None:
        super().__init__("its equations have a common root that the solver cannot split off")


class Tower:
    """The generators that have been adjoined so far. Number i is at *level* i.

    ``spare`` lists the variables that may become generators, in turn. In the lexicographic order of
    their ring each must stand before all that its relation holds, so that ``%`` reduces by it.
    FLINT cannot be interrupted, so a result that is foreseen to exceed ``most_bits`` is refused.
    """

    def __init__(
        self, spare: Sequence[fmpz_mpoly] = (), budget: Budget | None = None, most_bits: float = inf
    ) -> None:
        self._spare, self._budget, self._most_bits = spare, budget or Budget(), most_bits
        #: Each generator, with its relation.
        self.relations: list[tuple[fmpz_mpoly, fmpz_mpoly]] = []
        self.names: list[str] = []

    def adjoin(self, monic: fmpz_mpoly, name: str = "y") -> fmpz_mpoly:
        """Return a new generator, which stands for a root of a monic polynomial in ``name``."""
        if len(self.relations) == len(self._spare):
            raise NotSolvedError(_TOO_LARGE)
        t = self._spare[len(self.relations)]
        self.relations.append((t, substitute(self.reduced(monic), name, t)))
        self.names.append(str(t))
        return t

    def _check(self, polynomial: fmpz_mpoly, growth: int = 1) -> None:
        self._budget.check()
        is_watched = self._most_bits < inf and (growth > 1 or len(polynomial) > 1000)
        if is_watched and _bits(polynomial) * growth > self._most_bits:
            raise NotSolvedError(_TOO_LARGE)

    def reduced(self, polynomial: fmpz_mpoly) -> fmpz_mpoly:
        """Return the one reduced polynomial that equals the given one in the tower."""
        for _, relation in reversed(self.relations):
            self._check(polynomial)
            polynomial %= relation
        return polynomial

    def element(self, top: fmpz_mpoly, bottom: fmpz_mpoly | None = None) -> "Ratio":
        """Return a quotient of reduced polynomials, the second without generators."""
        if bottom is None:
            return Ratio(top, top.context().constant(1), self)
        if bottom.is_one():
            return Ratio(top, bottom, self)
        common = top.gcd(bottom) if bottom.leading_coefficient() > 0 else -top.gcd(bottom)
        if common.is_one():
            return Ratio(top, bottom, self)
        return Ratio(top / common, bottom / common, self)

    def involved(self, polynomial: fmpz_mpoly) -> int | None:
        """Return the level of the last generator in a polynomial, if it has one."""
        levels = reversed(range(len(self.names)))
        return next((i for i in levels if involves(polynomial, self.names[i])), None)

    def norm(self, polynomial: fmpz_mpoly, level: int) -> fmpz_mpoly:
        """Multiply together the values of a polynomial at all roots of one relation.

        That is the determinant of the multiplication by it, of which it is a divisor.
        """
        (t, relation), name = self.relations[level], self.names[level]
        n = degree(relation, name)
        self._check(polynomial, n**2)
        rows = [coefficients(self.reduced(polynomial * t**i), name, n) for i in range(n)]
        return self.reduced(determinant(rows, self._budget))

    def norm_work(self, polynomial: fmpz_mpoly, level: int) -> int:
        """Estimate the work of a :meth:`norm`: n³ products, on up to n² times as many bits."""
        return _bits(polynomial) * degree(self.relations[level][1], self.names[level]) ** 5

    def annihilator(self, element: "Ratio", y: fmpz_mpoly) -> fmpz_mpoly:
        """Return a nonzero polynomial in y, without generators, of which an element is a root."""
        polynomial = element.bottom * y - element.top
        while (level := self.involved(polynomial)) is not None:
            polynomial = self.norm(polynomial, level)
            # The leading coefficient is not zero, and holds no generator.
            polynomial /= polynomial.gcd(leading(polynomial, str(y)))
        return polynomial

    def remainder(self, dividend: fmpz_mpoly, divisor: fmpz_mpoly, name: str) -> fmpz_mpoly:
        """Return the remainder in a variable, times a power of the divisor's first coefficient."""
        t, size, lead = variable(divisor, name), degree(divisor, name), leading(divisor, name)
        while (top := degree(dividend, name)) >= size:
            self._budget.check()
            quotient = dividend // t**top * t ** (top - size)
            dividend = self.reduced(dividend * lead - quotient * divisor)
        return dividend

    def inverse(self, polynomial: fmpz_mpoly) -> "Ratio":
        """Invert a reduced polynomial, by Euclid's algorithm in its last generator."""
        if not polynomial:
            raise ZeroDivisor
        one = polynomial.context().constant(1)
        if (level := self.involved(polynomial)) is None:
            return self.element(one, polynomial)
        (t, relation), name = self.relations[level], self.names[level]
        self._check(polynomial, degree(relation, name) ** 2)
        # In each pair, the first is the second times the polynomial, modulo the relation.
        high, low = (relation, 0 * one), (polynomial, one)
        while (size := degree(low[0], name)) > 0:
            lead = leading(low[0], name)
            while (surplus := degree(high[0], name) - size) >= 0:
                multiple = high[0] // t ** (size + surplus) * t**surplus
                high = high[0] * lead - low[0] * multiple, high[1] * lead - low[1] * multiple
                self._check(max(high, key=len))
            common = content(high, [name])
            high, low = low, (high[0] / common, high[1] / common)
        return self.element(self.reduced(low[1])) * self.inverse(self.reduced(low[0]))

    def radicand(self, level: int) -> fmpz_mpoly | None:
        """Return the square of a generator, if it was adjoined as a square root."""
        t, relation = self.relations[level]
        return t**2 - relation if degree(t**2 - relation, str(t)) == 0 else None

    def square_root(self, value: "Ratio", levels: int | None = None) -> "Ratio | None":
        """Look for a square root that needs no more generators than the first few."""
        levels = len(self.relations) if levels is None else levels
        if not value.top:
            return value
        if not levels:
            product = value.top * value.bottom
            number, factors = product.factor_squarefree()
            is_square = number > 0 and number.is_square() and not any(e % 2 for _, e in factors)
            return self.element(product.sqrt(), value.bottom) if is_square else None
        t, _ = self.relations[levels - 1]
        a, *rest = (self.element(c, value.bottom) for c in coefficients(value.top, str(t)))
        if not rest and (root := self.square_root(a, levels - 1)):
            return root
        if (square := self.radicand(levels - 1)) is None:
            return None
        radicand, generator = self.element(square), self.element(t)
        if not rest:
            root = self.square_root(a * radicand, levels - 1)
            return root and root * generator / radicand
        # If a + b·t = (u + v·t)², then its norm is a square n², and 2·u² is a + n or a − n.
        (b,) = rest
        if n := self.square_root(a * a - b * b * radicand, levels - 1):
            for twice in (a + n, a - n):
                if u := self.square_root(self.element(twice.top, 2 * twice.bottom), levels - 1):
                    return u + b / (u * 2) * generator
        return None


#: The tower without generators, over any variables, and its elements: the rational functions.
RATIONAL = Tower()
ratio = RATIONAL.element


def content(polynomials: Iterable[fmpz_mpoly], names: Iterable[str]) -> fmpz_mpoly:
    """Return the greatest common factor of some polynomials that is free of some variables."""
    common, *others = sorted(polynomials, key=len)
    for other in others:
        if common.is_one():
            return common
        common = common.gcd(other)
    for name in () if common.is_constant() else names:
        if involves(common, name):
            common = reduce(fmpz_mpoly.gcd, coefficients(common, name))
    return common


@dataclass(slots=True)
class Ratio:
    """An element of a tower in lowest terms, as :meth:`Tower.element` makes it."""

    top: fmpz_mpoly
    bottom: fmpz_mpoly
    tower: Tower

    def __bool__(self) -> bool:
        return not self.top.is_zero()

    def size(self) -> int:
        """Return the number of terms, which tells how dear arithmetic is."""
        return len(self.top) + len(self.bottom)

    def __neg__(self) -> "Ratio":
        return Ratio(-self.top, self.bottom, self.tower)

    def __add__(self, other: "Ratio") -> "Ratio":
        if not (self and other):
            return self or other
        if self.bottom == other.bottom:
            return self.tower.element(self.top + other.top, self.bottom)
        shared = self.bottom.gcd(other.bottom)
        mine, theirs = self.bottom / shared, other.bottom / shared
        # Only a factor that the denominators share can cancel.
        part = self.tower.element(self.top * theirs + other.top * mine, shared)
        return Ratio(part.top, part.bottom * mine * theirs, self.tower)

    def __sub__(self, other: "Ratio") -> "Ratio":
        return self + -other

    def __mul__(self, other: "Ratio | int") -> "Ratio":
        tower = self.tower
        if isinstance(other, int):
            return self if other == 1 else tower.element(self.top * other, self.bottom)
        if not self.top or (other.top.is_one() and other.bottom.is_one()):
            return self
        if self.top.is_one() and self.bottom.is_one() and other.tower is tower:
            return other
        if tower.relations:
            return tower.element(tower.reduced(self.top * other.top), self.bottom * other.bottom)
        one, two = tower.element(self.top, other.bottom), tower.element(other.top, self.bottom)
        return Ratio(one.top * two.top, one.bottom * two.bottom, tower)

    def __pow__(self, exponent: int) -> "Ratio":
        tower = self.tower
        if self.top.is_one() and self.bottom.is_one():
            return self
        if exponent < 0:
            return (tower.inverse(self.top) * tower.element(self.bottom)) ** -exponent
        if exponent == 1:
            return self
        return tower.element(tower.reduced(self.top**exponent), self.bottom**exponent)

    def __truediv__(self, other: "Ratio") -> "Ratio":
        return self * other**-1

    def derivative(self, name: str) -> "Ratio":
        """Return the partial derivative by a variable, with the generators held fixed."""
        top = self.top.derivative(name) * self.bottom - self.top * self.bottom.derivative(name)
        return self.tower.element(top, self.bottom**2)
