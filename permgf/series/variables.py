"""Polynomials in several variables, read by the names of the variables.

A polynomial carries its ring, so a caller need not know which variables there are besides those
that it names, nor their order.

>>> x, y = fmpz_mpoly_ctx.get(("x", "y"), "lex").gens()
>>> coefficients(x*y**2 - y + 1, "y")
[1, -1, x]
>>> made_monic(x*y**2 - y + 1, "y")
x + y^2 - y
"""

from functools import cache

from flint import fmpq_mpoly, fmpq_mpoly_ctx, fmpz, fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly


@cache
def place_of(ring: fmpz_mpoly_ctx, name: str) -> int:
    """Return the number of a variable. Asking the ring takes longer than most arithmetic."""
    return ring.variable_to_index(name)


def variable(ring: fmpz_mpoly_ctx | fmpz_mpoly, name: str) -> fmpz_mpoly:
    """Return a variable of a ring, or of the ring of a polynomial."""
    context = ring.context() if isinstance(ring, fmpz_mpoly) else ring
    return context.gen(place_of(context, name))


def degree(polynomial: fmpz_mpoly, name: str) -> int:
    """Return the greatest power of a variable, or -1 for the zero polynomial."""
    return int(polynomial.degrees()[place_of(polynomial.context(), name)])


def involves(polynomial: fmpz_mpoly, name: str) -> bool:
    """Tell whether a variable occurs in a polynomial."""
    return bool(polynomial.derivative(place_of(polynomial.context(), name)))


def order(polynomial: fmpz_mpoly, name: str) -> int:
    """Return the least power of a variable in a nonzero polynomial."""
    return degree(polynomial.term_content(), name)


def leading(polynomial: fmpz_mpoly, name: str) -> fmpz_mpoly:
    """Return the coefficient of the greatest power of a variable."""
    return polynomial // variable(polynomial, name) ** degree(polynomial, name)


def coefficients(polynomial: fmpz_mpoly, name: str, count: int | None = None) -> list[fmpz_mpoly]:
    """Return the coefficients of the first ``count`` powers of a variable, or of all."""
    symbol, found = variable(polynomial, name), []
    for _ in range(degree(polynomial, name) + 1 if count is None else count):
        polynomial, coefficient = divmod(polynomial, symbol)
        found.append(coefficient)
    return found


def substitute(polynomial: fmpz_mpoly, name: str, value: fmpz_mpoly) -> fmpz_mpoly:
    ring = polynomial.context()
    pairs = zip(ring.names(), ring.gens(), strict=True)
    return polynomial.compose(*(value if other == name else symbol for other, symbol in pairs))


def moved(polynomial: fmpz_mpoly, ring: fmpz_mpoly_ctx, **renamed: str) -> fmpz_mpoly:
    """Put a polynomial into another ring, which must have all variables that occur in it."""
    used = [name for name in polynomial.context().names() if involves(polynomial, name)]
    return polynomial.project_to_context(ring, {name: renamed.get(name, name) for name in used})


def univariate(polynomial: fmpz_mpoly, name: str) -> fmpz_poly:
    """Convert a polynomial in which only one variable occurs."""
    place = place_of(polynomial.context(), name)
    dense = [0] * (degree(polynomial, name) + 1)
    for monomial, coefficient in polynomial.terms():
        if sum(monomial) != monomial[place]:
            raise ValueError(f"{polynomial} has a variable other than {name}")
        dense[monomial[place]] = int(coefficient)
    return fmpz_poly(dense)


def evaluated(polynomial: fmpz_poly, symbol: fmpz_mpoly) -> fmpz_mpoly:
    """Return a univariate polynomial at a variable of a ring."""
    unit = symbol.degrees()
    terms = {tuple(i * e for e in unit): c for i, c in enumerate(polynomial.coeffs()) if c}
    return symbol.context().from_dict(terms)


def stretched(polynomial: fmpz_mpoly, name: str, scale: fmpz_mpoly) -> fmpz_mpoly:
    """Divide a variable by ``scale``, and clear the denominators."""
    symbol, parts = variable(polynomial, name), coefficients(polynomial, name)
    terms = (c * symbol**i * scale ** (len(parts) - 1 - i) for i, c in enumerate(parts))
    return sum(terms, 0 * symbol)


def made_monic(polynomial: fmpz_mpoly, name: str) -> fmpz_mpoly:
    """Return the monic polynomial whose roots are those of this one times its ``leading``."""
    *lower, lead = coefficients(polynomial, name)
    symbol, n = variable(polynomial, name), len(lower)
    return sum((c * lead ** (n - 1 - i) * symbol**i for i, c in enumerate(lower)), symbol**n)


def factorisation(polynomial: fmpz_mpoly) -> tuple[fmpz, list[tuple[fmpz_mpoly, int]]]:
    """Return the content of a polynomial, and its irreducible factors with their exponents."""
    try:
        return polynomial.factor()
    except OverflowError:
        # python-flint 0.9 fails to sort factors with long coefficients over Z, but not over Q.
        ring = polynomial.context()
        content, factors = fmpq_mpoly(polynomial, fmpq_mpoly_ctx.from_context(ring)).factor()
        return content.p, [(ring.from_dict({m: c.p for m, c in f.terms()}), n) for f, n in factors]
