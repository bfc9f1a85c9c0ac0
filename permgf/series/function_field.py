"""The field Q(x, y) of an algebraic power series y: a tower whose elements have expansions.

>>> y, x = YX.gens()
>>> root = max(AlgebraicSeries.roots(y**2 - (1 - 4*x)), key=lambda r: r.coefficient(0))
>>> field = FunctionField(root)
>>> field.expansion(field(1 - y, 2*x), 5).coeffs()
[1, 1, 2, 5, 14]
>>> field.expansion(field(1 + y, 2*x), 5) is None
True
"""

from collections.abc import Iterable, Sequence
from functools import reduce

from flint import fmpq_poly, fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly

from permgf.series import variables
from permgf.series.algebraic import AlgebraicSeries
from permgf.series.polynomials import at_series, columns, from_columns, invert, valuation
from permgf.series.tower import Ratio, Tower
from permgf.series.variables import leading, moved, variable

#: y comes first, so that ``%`` reduces powers of y.
YX = fmpz_mpoly_ctx.get(("y", "x"), "lex")
_YZX = fmpz_mpoly_ctx.get(("y", "z", "x"), "lex")


def in_y(coefficients: Sequence[fmpz_poly]) -> fmpz_mpoly:
    """Return the polynomial of ``YX`` with the given coefficients of 1, y, y², …"""
    return from_columns(coefficients).project_to_context(YX)


def by_powers(polynomial: fmpz_mpoly) -> list[fmpz_poly]:
    """Return the coefficients of 1, y, y², … in a polynomial in x and y; at least one."""
    return columns(polynomial) or [fmpz_poly()]


class FunctionField(Tower):
    """The rational functions of x and a ``generator`` y, whose minimal polynomial is monic.

    A ``ring`` that starts with y may have further variables, which stay free.
    """

    def __init__(self, generator: AlgebraicSeries, ring: fmpz_mpoly_ctx = YX) -> None:
        if not generator.columns[-1].is_one():
            raise ValueError("the minimal polynomial of a generator must be monic")
        super().__init__([variable(ring, "y")])
        self.generator, self.modulus = generator, generator.polynomial.project_to_context(ring)
        self.adjoin(self.modulus)
        self.ring, self._one = ring, ring.constant(1)
        self.x = self(variable(ring, "x"))

    def __call__(self, top: fmpz_mpoly | int, bottom: fmpz_mpoly | None = None) -> Ratio:
        """Return a polynomial over a nonzero polynomial without y."""
        return self.element(self._one * top % self.modulus, bottom)

    def adopted(self, element: Ratio) -> Ratio:
        """Return an element of Q(x, y) that was held in a field with another ring."""
        return self(moved(element.top, self.ring), moved(element.bottom, self.ring))

    def expansion(self, element: Ratio, length: int) -> fmpq_poly | None:
        """Return an element of Q(x, y) modulo x^length, or ``None`` if it has a pole at 0."""
        (bottom,) = by_powers(element.bottom)
        pole = valuation(bottom)
        y = self.generator.truncated(length + pole)
        top = at_series(by_powers(element.top), y, length + pole)
        if top.truncate(pole):
            return None
        inverse = invert(fmpq_poly(bottom.right_shift(pole)), length)
        return top.right_shift(pole).mul_low(inverse, length)


def degree_in_z(polynomial: Ratio) -> int:
    """Return the degree in z."""
    return variables.degree(polynomial.top, "z")


class Polynomials(FunctionField):
    """The field K(z) over K = Q(x, y). Its *polynomials* have denominators that are free of z.

    >>> field = Polynomials(AlgebraicSeries.constant(0))
    >>> x, z, one = field.x, field.z, field(1)
    >>> field.gcd(z**2 - x**2, (z - x) * (z + one)).top
    z - x
    """

    def __init__(self, generator: AlgebraicSeries) -> None:
        super().__init__(generator, _YZX)
        self.z = self(variable(_YZX, "z"))

    def coefficients(self, polynomial: Ratio) -> list[Ratio]:
        """Return the coefficients of 1, z, z², …, which lie in K."""
        return [self(c, polynomial.bottom) for c in variables.coefficients(polynomial.top, "z")]

    def polynomial(self, coefficients: Sequence[Ratio]) -> Ratio:
        return sum((c * self.z**j for j, c in enumerate(coefficients)), self(0))

    def _lead(self, polynomial: Ratio) -> Ratio:
        return self(leading(polynomial.top, "z"), polynomial.bottom)

    def monic(self, polynomial: Ratio) -> Ratio:
        return polynomial / self._lead(polynomial)

    def divided(self, polynomial: Ratio, divisor: Ratio) -> tuple[Ratio, Ratio]:
        """Return the quotient and the remainder by a monic divisor."""
        quotient = self(0)
        while polynomial and (surplus := degree_in_z(polynomial) - degree_in_z(divisor)) >= 0:
            term = self._lead(polynomial) * self.z**surplus
            quotient, polynomial = quotient + term, polynomial - term * divisor
        return quotient, polynomial

    def gcd(self, monic: Ratio, other: Ratio) -> Ratio:
        """Return the monic greatest common divisor."""
        while other := self.divided(other, monic)[1]:
            if not degree_in_z(other):
                return self(1)
            monic, other = self.monic(other), monic
        return monic

    def lcm(self, monics: Iterable[Ratio]) -> Ratio:
        return reduce(lambda a, b: a * self.divided(b, self.gcd(a, b))[0], monics)

    def inverse_modulo(self, polynomial: Ratio, monic: Ratio) -> Ratio:
        """Return the inverse of a polynomial that is coprime to the modulus."""
        # In each pair, the first is congruent to the second times the polynomial.
        high, low = (monic, self(0)), (self.divided(polynomial, monic)[1], self(1))
        while degree_in_z(high[0]) > 0:
            scale = self._lead(low[0]) ** -1
            low = low[0] * scale, low[1] * scale
            quotient, rest = self.divided(high[0], low[0])
            high, low = low, (rest, high[1] - quotient * low[1])
        return high[1]
