"""Arithmetic in towers, against values at numbers where all relations have known roots."""

import pytest
from flint import fmpq, fmpz_mat, fmpz_mpoly_ctx
from hypothesis import assume, given
from hypothesis import strategies as st

from permgf import NotSolvedError
from permgf.core.budget import Budget
from permgf.series.algebraic import AlgebraicSeries
from permgf.series.function_field import Polynomials
from permgf.series.linear import determinant
from permgf.series.tower import Tower, ZeroDivisor, content, ratio
from permgf.series.variables import factorisation

RING = fmpz_mpoly_ctx.get(("y", "u", "t", "s", "x"), "lex")
y, u, t, s, x = RING.gens()
ONE = RING.constant(1)


def nested(*relations, **limits):
    tower = Tower([s, t, u], **limits)
    for relation in relations:
        tower.adjoin(relation)
    return tower


#: At x = -2 the generators may be s = 3 and t = 2.
TOWER = nested(y**2 - 1 + 4 * x, y**3 + s * x * y + 4)
polynomials = st.lists(st.integers(-2, 2), min_size=6, max_size=6).map(
    lambda c: c[0] + c[1] * x + c[2] * s + c[3] * t + c[4] * s * t**2 + c[5] * x * t
)
elements = st.builds(TOWER.element, polynomials, st.sampled_from([ONE, x, 2 - 2 * x, x - x**2]))


def value(element, at=0):
    return fmpq(element.top(at, 0, 2, 3, -2), element.bottom(at, 0, 2, 3, -2))


@given(elements, elements)
def test_arithmetic_agrees_with_values(a, b):
    assert value(a + b) == value(a) + value(b)
    assert value(a * b - a * 3) == value(a) * value(b) - 3 * value(a)
    assert value(a**3) == value(a) ** 3
    assume(b)
    assert a / b * b == a
    assert (a + b) - b == a


@given(elements)
def test_an_element_is_a_root_of_its_annihilator(a):
    polynomial = TOWER.annihilator(a, y)
    assert polynomial and TOWER.involved(polynomial) is None
    assert sum(c * value(a) ** e[0] * (-2) ** e[-1] for e, c in polynomial.terms()) == 0


def test_rational_functions_are_in_lowest_terms():
    assert ratio(x, 1 - x) * ratio(2 - 2 * x, x**2) == ratio(2 * ONE, x)
    assert ratio(ONE, x * (1 - x)) - ratio(ONE, x) == ratio(-ONE, x - 1)
    assert ratio(ONE, 1 - x).derivative("x") == ratio(ONE, 1 - x) ** 2
    assert content([x * (s + x) * s, x**2 * (s + x)], ["s"]) == x


def test_square_roots():
    tower = nested(y**2 - 1 + 4 * x, y**2 - 1 - x * s)
    element = tower.element
    for root in (element(x + 1, x - 2), element(s), element(s * t), element(3 + x * s + t - s * t)):
        assert tower.square_root(root * root) in (root, -root)
        assert tower.square_root(root * root * element(1 + x)) is None


def test_only_units_are_divided_by():
    twins = nested(y**2 - 1 + 4 * x, y**2 - 1 + 4 * x)
    for divisor in (s + t, 0 * x):
        with pytest.raises(ZeroDivisor, match="common root"):
            twins.element(ONE) / twins.element(divisor)
    unit = twins.element(2 * s + t)
    assert unit / unit == twins.element(ONE)


def test_limits():
    with pytest.raises(NotSolvedError, match="too large"):
        nested(*[y**2 - x] * 4)
    with pytest.raises(NotSolvedError, match="too large"):
        nested(y**2 - x, most_bits=100).norm(s + 2**30, 0)


@given(st.lists(st.lists(st.integers(-1, 1), min_size=4, max_size=4), min_size=4, max_size=4))
def test_determinants(rows):
    matrix = [[c * x for c in row] for row in rows]
    assert determinant(matrix, Budget()) == fmpz_mat(rows).det() * x**4


def test_factors_with_long_coefficients():
    one, other = 2 * y + 2**80 * x + 1, 2 * y + (2**80 + 2) * x + 1
    assert factorisation(-6 * one * other**2) == (-6, [(one, 1), (other, 2)])


@pytest.mark.parametrize("exponent", [-2, -1, 0, 1, 3])
def test_powers_of_a_ratio_whose_numerator_is_1(exponent):
    assert value(TOWER.element(ONE, x) ** exponent) == fmpq(-1, 2) ** exponent


def test_a_product_with_1_lies_in_the_tower_of_its_first_factor():
    product = TOWER.element(ONE) * ratio(x) * TOWER.element(s) * TOWER.element(s)
    assert product == TOWER.element(x * (1 - 4 * x))


def test_the_greatest_common_divisor_of_polynomials_is_monic():
    field = Polynomials(AlgebraicSeries.constant(0))
    a, b, c = (field.z - field.x**n for n in range(3))
    assert field.gcd(a * b, c * 3) == field(1)
    assert field.gcd(a * b, a * c * 3) == a
