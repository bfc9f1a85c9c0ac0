"""Small conversions between flint's polynomial types, and truncated power series.

The *columns* of a polynomial in x and y are its coefficients of 1, y, y², …, which are polynomials
in x. A truncated series is a polynomial, of which a *length* says how many terms are meant.

>>> from_columns([fmpz_poly([1]), fmpz_poly([-1]), fmpz_poly([0, 1])])
x*y^2 - y + 1
>>> invert(fmpq_poly([1, -1, -1]), 6).coeffs()
[1, 1, 2, 3, 5, 8]
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import reduce
from itertools import pairwise
from typing import TypeVar

from flint import fmpq, fmpq_poly, fmpz, fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly

from permgf.core.budget import Budget
from permgf.series.rings import XY
from permgf.series.variables import place_of

#: Z[x, y, z]: the third variable is the one that a resultant eliminates.
XYZ = fmpz_mpoly_ctx.get(("x", "y", "z"), "lex")

S = TypeVar("S", fmpz_poly, fmpq_poly)
P = TypeVar("P", fmpz_poly, fmpz_mpoly)


def columns(polynomial: fmpz_mpoly) -> list[fmpz_poly]:
    """Return the coefficients of 1, y, y², … in a polynomial in x and y of any ring."""
    x, y = (place_of(polynomial.context(), name) for name in "xy")
    degrees = polynomial.degrees()
    rows = [[fmpz(0)] * (degrees[x] + 1) for _ in range(degrees[y] + 1)]
    for exponents, coefficient in polynomial.terms():
        rows[exponents[y]][exponents[x]] = coefficient
    return [fmpz_poly(row) for row in rows]


def from_columns(coefficients: Iterable[fmpz_poly]) -> fmpz_mpoly:
    """Return the polynomial of ``XY`` with the given coefficients of 1, y, y², …"""
    return XY.from_dict(
        {(i, j): c for j, p in enumerate(coefficients) for i, c in enumerate(p.coeffs()) if c}
    )


def eliminate(first: fmpz_mpoly, second: fmpz_mpoly) -> fmpz_mpoly:
    """Eliminate z from two polynomials of ``XYZ``, giving one of ``XY``."""
    return first.resultant(second, "z").project_to_context(XY)


def interpolate(values: Sequence[fmpz], budget: Budget) -> fmpz_poly:
    """Return the polynomial with these values at 0, 1, 2, …, known to have integer coefficients."""
    result, falling = fmpz_poly(), fmpz_poly([1])
    for k in budget.watch(range(len(values))):
        result += values[0] * falling
        falling *= fmpz_poly([-k, 1])
        values = [(after - before) // (k + 1) for before, after in pairwise(values)]
    return result


def valuation(polynomial: fmpz_poly | fmpq_poly) -> int:
    """Return the least power of x in a nonzero polynomial."""
    return next(i for i in range(polynomial.length()) if polynomial[i])


def lowest_sign(polynomial: fmpz_poly) -> int:
    """Return the sign of a nonzero polynomial at small positive x."""
    return 1 if polynomial[valuation(polynomial)] > 0 else -1


def reverse(polynomial: fmpz_poly) -> fmpz_poly:
    """Return the polynomial whose roots are the inverses of the nonzero roots of this one."""
    return fmpz_poly(polynomial.coeffs()[::-1])


def common_factor(polynomials: Iterable[fmpz_poly]) -> fmpz_poly:
    """Return the greatest common divisor in Z[x]."""
    return reduce(fmpz_poly.gcd, polynomials, fmpz_poly())


def without_common_factor(polynomials: Sequence[fmpz_poly]) -> list[fmpz_poly]:
    """Divide polynomials, not all zero, by their greatest common divisor."""
    divisor = common_factor(polynomials)
    return [p // divisor for p in polynomials]


def split_square(number: fmpz) -> tuple[fmpz, fmpz]:
    """Write a nonzero integer as r²·s with r > 0 and s squarefree; return r and s."""
    if abs(number).is_square():
        return abs(number).isqrt(), number // abs(number)
    root = fmpz(1)
    for prime, exponent in number.factor():
        root *= prime ** (exponent // 2)
    return root, number // root**2


def square_part(polynomial: P) -> tuple[P, P]:
    """Write a nonzero polynomial as r²·s with s squarefree; return r and s."""
    content, factors = polynomial.factor_squarefree()
    outside, inside = (polynomial**0 * part for part in split_square(fmpz(content)))
    for factor, exponent in factors:
        outside *= factor ** (exponent // 2)
        inside *= factor ** (exponent % 2)
    return outside, inside


def at_series(coefficients: Sequence[S | fmpz_poly], y: S, length: int) -> S:
    """Return the polynomial with these coefficients of 1, y, y², … at a series, modulo x^length."""
    value = y.truncate(0)
    for coefficient in reversed(coefficients):
        value = value.mul_low(y, length) + coefficient.truncate(length)
    return value


def invert(series: S, length: int) -> S:
    """Return 1/series modulo x^length; the constant term must be a unit."""
    if length <= 1:
        return (series.truncate(0) + 1 / series[0]).truncate(length)
    half = invert(series, (length + 1) // 2)
    return half + half.mul_low(1 - series.mul_low(half, length), length)


def plain(number: fmpq) -> int | Fraction:
    """Return a rational number as an ``int`` where it is one, else as a ``Fraction``."""
    return int(number.p) if number.q == 1 else Fraction(int(number.p), int(number.q))
