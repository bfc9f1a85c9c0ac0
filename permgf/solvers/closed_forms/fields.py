"""Recognise series that are known modulo primes, and find one field that holds them all.

An *image* of a series is its first terms modulo a prime. To *recognise* a series is to guess a
polynomial of which it is a root. Nothing here is trusted.

>>> from math import comb
>>> image = nmod_poly([comb(2 * n, n) for n in range(40)], 2**61 - 1)
>>> recognise([(image, 40)], Budget()).polynomial
-4*x*y^2 + y^2 - 1
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import count

from flint import fmpq_poly, fmpz_poly, nmod_poly

from permgf.core.budget import Budget
from permgf.errors import NotSolvedError
from permgf.series.algebraic import AlgebraicSeries
from permgf.series.function_field import FunctionField, Polynomials, degree_in_z, in_y
from permgf.series.polynomials import XYZ, columns, eliminate, from_columns, invert
from permgf.series.relations import lift, modular_relation, relation
from permgf.series.tower import Ratio
from permgf.series.variables import factorisation, moved, variable

#: The highest degree of a field over Q(x) that is worked in.
MOST_DEGREE = 12
#: The terms by which a relation must be overdetermined.
_SURPLUS = 8
#: A high degree in y is tried only if each power of y can have so many terms in x.
_COLUMN = 3
#: Up to so many terms, a resultant gives the polynomial of an element sooner than a guess does.
_SHORT = 100

#: A monic polynomial over a field, as the coefficients below its leading 1.
Monic = tuple[Ratio, ...]


def reduced(series: fmpq_poly, prime: int) -> nmod_poly:
    """Return a series modulo a prime."""
    return nmod_poly(series.numer(), prime) * pow(int(series.denom()), -1, prime)


def recognise(images: Iterable[tuple[nmod_poly, int]], budget: Budget) -> AlgebraicSeries | None:
    """Guess an algebraic series from its images, each with its precision, using few of them."""
    relations = []
    for series, precision in images:
        powers, found = [series**0], None
        most = min(MOST_DEGREE, max((precision - _SURPLUS) // _COLUMN - 1, 2))
        while found is None and len(powers) <= most:
            powers.append(powers[-1].mul_low(series, precision))
            degree = (precision - _SURPLUS) // len(powers) - 1
            found = modular_relation(powers, degree, precision, budget)
        if found is None:
            return None
        relations.append(found)
        if polynomial := lift(relations):
            for root in AlgebraicSeries.roots(from_columns(polynomial)):
                if reduced(root.truncated(precision), series.modulus()) == series:
                    return root
    return None


def _integral(polynomial: Sequence[fmpz_poly]) -> tuple[fmpz_poly, list[fmpz_poly]]:
    """Return a scale that gives the roots of a polynomial a monic one, and a multiple of that."""
    *lower, lead = polynomial
    content, factors = lead.factor()
    scale = fmpz_poly([content])
    for factor, _ in factors:
        while any(
            c * scale ** (len(lower) - j) % lead.gcd(factor ** lead.degree())
            for j, c in enumerate(lower)
        ):
            scale *= factor
    return scale, [c * scale ** (len(lower) - j) for j, c in enumerate(polynomial)]


def _generator(series: AlgebraicSeries) -> AlgebraicSeries:
    """Return a series with a monic polynomial that gives the same field."""
    if series.degree == 1:
        return AlgebraicSeries.constant(0)
    if series.degree == 2:
        square = from_columns([-series.quadratic_form.radicand, fmpz_poly(), fmpz_poly([1])])
        return max(AlgebraicSeries.roots(square), key=lambda root: root.coefficient(0))
    # The reciprocal has the same columns in the other order, and may need a smaller scale.
    plain, turned = _integral(series.columns), _integral(series.columns[::-1])
    is_turned = bool(series.coefficient(0)) and turned[0].degree() < plain[0].degree()
    scale, scaled = turned if is_turned else plain

    def expansion(n: int) -> fmpq_poly:
        terms = invert(series.truncated(n), n) if is_turned else series.truncated(n)
        return terms.mul_low(fmpq_poly(scale), n)

    return AlgebraicSeries.from_root(from_columns(scaled), expansion)


def _height(series: AlgebraicSeries) -> int:
    return max(int(column.degree()) for column in series.columns)


def _express(series: AlgebraicSeries, field: FunctionField, budget: Budget) -> Ratio | None:
    """Guess a series as an element of a field."""
    y, d = field.generator, field.generator.degree
    if series.degree == 1:
        top, bottom = series.fraction()
        return field(in_y([top]), in_y([bottom]))
    degree = 4
    while d % series.degree == 0 and degree <= 2 * d * (_height(y) + _height(series)) + 8:
        degree *= 2
        precision = (d + 1) * (degree + 1) + _SURPLUS
        powers = [y.truncated(precision).pow_trunc(i, precision) for i in range(d)]
        found = relation([*powers, series.truncated(precision)], degree, precision, budget)
        if found and found[-1]:
            return field(-in_y(found[:-1]), in_y(found[-1:]))
    return None


def common_field(
    series: Sequence[AlgebraicSeries], budget: Budget
) -> tuple[FunctionField, dict[AlgebraicSeries, Ratio]]:
    """Return a field, and each of the series as its element."""
    generators = cache(_generator)
    ordered = sorted(dict.fromkeys(series), key=lambda s: -s.degree)
    if len(ordered) > 1 and ordered[0].degree == ordered[1].degree:
        ordered.sort(key=lambda s: (-s.degree, _height(generators(s))))
    generator = generators(ordered[0]) if ordered else AlgebraicSeries.constant(0)
    for weight in count(1):
        field, elements = FunctionField(generator), {}
        for one in ordered:
            if (element := _express(one, field, budget)) is None:
                break
            elements[one] = element
        else:
            break
        if generator.degree * 2 > MOST_DEGREE or weight > len(ordered) + 2:
            raise NotSolvedError(f"the closed forms need a field of degree over {MOST_DEGREE}")
        generator = _generator(generator + generators(one) * AlgebraicSeries.constant(weight))
    return field, elements


def polynomials_of(
    field: FunctionField, element: Ratio, budget: Budget
) -> Iterator[list[fmpz_poly]]:
    """Propose polynomials in y of which a power series is a root, until one is right."""
    most = field.generator.degree
    if element.size() <= _SHORT:
        parts = (moved(p, XYZ, y="z") for p in (field.modulus, element.top, element.bottom))
        modulus, top, bottom = parts
        yield columns(eliminate(modulus, bottom * variable(XYZ, "y") - top))
    for degree in (2**k for k in count(4)):
        for d in (d for d in range(1, most + 1) if most % d == 0):
            precision = (d + 1) * (degree + 1) + _SURPLUS
            series = field.expansion(element, precision)
            assert series is not None
            powers = [series.pow_trunc(i, precision) for i in range(d + 1)]
            if found := relation(powers, degree, precision, budget):
                yield found


def coprime_factors(
    polynomials: Sequence[Monic], field: FunctionField, budget: Budget
) -> list[Monic]:
    """Split polynomials into squarefree factors without common roots, leaving out T - 1."""
    ring = Polynomials(field.generator)
    done = [ring.z - ring(1)]
    longest_first = sorted(polynomials, key=len, reverse=True)
    waiting = [ring.polynomial([*map(ring.adopted, p), ring(1)]) for p in longest_first]
    while waiting:
        budget.check()
        if not (size := degree_in_z(polynomial := waiting.pop())):
            continue
        tests = [*done, polynomial.derivative("z")]
        # In a larger field the norm would take long, and it cannot be interrupted.
        if size > 1 and field.generator.degree <= 4:
            _, factors = factorisation(ring.modulus.resultant(polynomial.top, "y"))
            tests += [ring(factor) for factor, _ in factors]
        commons = [ring.gcd(polynomial, test) for test in tests]
        if part := next((c for c in commons if 0 < degree_in_z(c) < size), None):
            waiting += [ring.divided(polynomial, part)[0], part]
        elif (i := next((i for i in range(len(done)) if degree_in_z(commons[i])), None)) is None:
            done.append(polynomial)
        elif degree_in_z(done[i]) > size:
            waiting += [ring.divided(done.pop(i), polynomial)[0], polynomial]
    return [tuple(map(field.adopted, ring.coefficients(factor)[:-1])) for factor in done[1:]]
