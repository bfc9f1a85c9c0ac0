"""Each condition on the forms of a system of calls is needed, and is checked."""

from math import comb

import pytest

from permgf.core.budget import Budget
from permgf.series.algebraic import AlgebraicSeries
from permgf.series.function_field import YX, Polynomials
from permgf.solvers.calls.check import Claim, Form, NoSolution, Row, SolvedCalls
from permgf.solvers.calls.model import CORNER, CallSystem, Shift, Term
from permgf.solvers.calls.search import solved_calls
from permgf.solvers.calls.tables import coefficients

SAME, NEXT = Shift(0, 0, True), Shift(0, 1, True)


def system_of(*equations, start=0, sizes=None):
    return CallSystem(equations, sizes or (1,) * len(equations), start, 0)


#: C = 1 + xC².
CATALAN = system_of((Term(CORNER), Term(CORNER, 0, CORNER, 0)))
#: H0(n) = zⁿ + x H0(n + 1), in which H1 is the identity.
CLIMB = system_of((Term(SAME), Term(SAME, 1, NEXT, 0)), (Term(SAME),))
RATIONAL = Polynomials(AlgebraicSeries.constant(0))
_Y, _X = YX.gens()
QUADRATIC = Polynomials(
    max(AlgebraicSeries.roots(_Y**2 - 1 + 4 * _X), key=lambda r: r.coefficient(0))
)


def row(field, a, b=None, divisor=None, unit=None):
    return Row(a, b or field(0), divisor or field(1), unit or field(1))


def claim(field, *forms, transposed=False, radicand=None, root=None):
    return Claim(field, transposed, radicand or field(1), forms, lambda divisor: root)


def single(field, first):
    """The form of a matrix with only one row."""
    return Form(field.z, [first, row(field, field(0))])


def check(system, claim):
    return SolvedCalls(system, claim, Budget())


def refused(message, system, claim):
    with pytest.raises(NoSolution, match=message):
        check(system, claim)


@pytest.mark.parametrize("transposed", [False, True])
def test_the_other_root_of_a_quadratic_equation_has_a_pole(transposed):
    field = QUADRATIC
    y, half = field(field.ring.gen(0)), (field.x * 2) ** -1
    right, wrong = (single(field, row(field, (field(1) + s) * half)) for s in (-y, y))
    result = check(CATALAN, claim(field, right, transposed=transposed)).result
    assert field.expansion(result, 5).coeffs() == [1, 1, 2, 5, 14]
    refused("pole at x = 0", CATALAN, claim(field, wrong, transposed=transposed))


def test_a_pole_in_a_later_row_is_refused_though_the_first_row_has_none():
    """H0(0) = 1 + xC and H0(n + 1) = zⁿC solve this for either root of C = 1 + xC²."""
    field, down = QUADRATIC, Shift(1, 0, True)
    later = Term(down), Term(Shift(1, 1, True), 0, NEXT, 0)
    system = system_of((Term(CORNER), Term(CORNER, 1, NEXT, 0), *later), (Term(SAME),))
    one, y = field(1), field(field.ring.gen(0))

    def attempt(root):
        rows = [row(field, one + field.x * root), row(field, root)]
        return claim(field, Form(field.z, rows), Form(one, [row(field, one)]))

    right, wrong = (attempt((one + s) * (field.x * 2) ** -1) for s in (-y, y))
    assert field.expansion(check(system, right).result, 6).coeffs() == [1, 1, 1, 2, 5, 14]
    refused("pole at x = 0", system, wrong)


def test_the_same_with_the_square_root_in_z():
    field = RATIONAL
    half, radicand = (field.x * 2) ** -1, field(1) - field.x * 4

    def attempt(a, b):
        # At z = 0 the root is not in the field, so the row is checked and then refused.
        return claim(field, single(field, row(field, a, b)), radicand=radicand, root=field(1))

    refused("not that of a square root", CATALAN, attempt(half, -half))
    refused("pole at x = 0", CATALAN, attempt(half, half))
    refused("pole at x = 0", CATALAN, attempt(half * half, -half * half))
    refused("pole at x = 0", CATALAN, attempt(half * 2, -half))
    refused("pole at x = 0", CATALAN, attempt(field(1), half))
    refused("not that of a square root", CATALAN, attempt(half * field.z, -half * field.z))


def climb(field=RATIONAL, recurrence=None, **first):
    """The forms of ``CLIMB``, where H0(n) = zⁿ/(1 - xz)."""
    one = field(1)
    first = {"a": one, "unit": one - field.x * field.z, **first}
    return [Form(recurrence or one, [row(field, **first)]), Form(one, [row(field, one)])]


def test_a_true_solution_passes():
    assert check(CLIMB, claim(RATIONAL, *climb())).result == RATIONAL(1)


def test_a_solution_that_grows_like_a_negative_power_of_x_is_refused():
    """H0(n) may be changed by a multiple of x⁻ⁿ, and its first rows are still power series."""
    field = RATIONAL
    x, z, one = field.x, field.z, field(1)
    unit = one - x * z
    rows = [row(field, z**n + unit * x ** (1 - n), unit=unit) for n in range(2)]
    refused("leads out of the ring", CLIMB, claim(field, Form(z - x**-1, rows), climb()[1]))


def test_a_recurrence_is_monic_and_after_transposing_has_small_roots():
    field = RATIONAL
    z, one = field.z, field(1)
    rows = [row(field, one)] * 2
    refused("leads out", CATALAN, claim(field, Form(z * 2, rows)))
    refused("leads out", CATALAN, claim(field, Form(field(0), [])))
    refused("leads out", CATALAN, claim(field, Form(z - one, rows), transposed=True))
    refused("does not hold", CATALAN, claim(field, Form(z - one, rows)))


def test_malformed_claims():
    field = RATIONAL
    x, z, one = field.x, field.z, field(1)
    refused("no form", CLIMB, claim(field, climb()[0]))
    refused("lacks its first rows", CLIMB, claim(field, *climb(recurrence=z)))
    refused("not in the ring", CLIMB, claim(field, *climb(), radicand=one + z))
    refused("not in the ring", CLIMB, claim(field, *climb(), radicand=one + z / x, transposed=True))
    refused("not in the ring", CLIMB, claim(field, *climb(), radicand=one * 4, transposed=True))
    refused("z in a denominator", CLIMB, claim(field, *climb(a=(one - x * z) ** -1, unit=one)))
    refused("not a unit", CLIMB, claim(field, *climb(a=one - z, unit=(one - z) * (one - x * z))))
    refused("not a divisor", CLIMB, claim(field, *climb(divisor=z - x**-1)))
    refused("has a pole", CLIMB, claim(field, *climb(divisor=z - one)))


def test_a_pole_cancels_only_for_the_right_square_root():
    field = RATIONAL
    z, one = field.z, field(1)
    radicand = one - field.x * z * 4
    forms = climb(b=one, divisor=z)
    refused("has a pole", CLIMB, claim(field, *forms, radicand=radicand, root=one))
    refused("wrong square root", CLIMB, claim(field, *forms, radicand=radicand, root=-one))


def test_an_equation_that_fails_only_in_its_last_compared_row():
    field = RATIONAL
    identity = Form(field(1), [row(field, field(1))])
    for late in range(1, 4):
        first = [Term(Shift(n, n, False)) for n in range(late)]
        refused("does not hold", system_of(tuple(first)), claim(field, identity))
        check(system_of((*first, Term(Shift(late, late, True)))), claim(field, identity))


def test_the_equation_of_every_unknown_is_checked():
    """H0 = H1 = H2 = 1. Doubling the first few breaks only the equation of the last of them."""
    field = RATIONAL
    system = system_of((Term(SAME, 1, SAME),), (Term(SAME, 2, SAME),), (Term(SAME),))
    once, twice = (Form(field(1), [row(field, field(c))]) for c in (1, 2))
    assert check(system, claim(field, once, once, once)).result == field(1)
    for last in range(3):
        forms = [twice if unknown <= last else once for unknown in range(3)]
        refused(f"unknown {last} does not hold", system, claim(field, *forms))


def test_a_form_with_a_longer_recurrence_than_its_terms_is_compared_in_more_rows():
    """The right side is decided by two rows, and the wrong form differs from it in the third."""
    field = RATIONAL
    system = system_of((Term(CORNER),), start=2)
    right, wrong = (Form(field.z**2, [row(field, field(c)) for c in (1, 0, t)]) for t in (0, 1))
    assert check(system, claim(field, right)).result == field(0)
    refused("does not hold", system, claim(field, wrong))


def test_a_factor_that_two_recurrences_share_counts_twice_in_a_product():
    """H1 moves down by a row and has the recurrence T. So H0 = x·H1² is 0 in just two rows."""
    field = RATIONAL
    zero, one, x, z = field(0), field(1), field.x, field.z
    system = system_of((Term(SAME, 1, SAME, 1),), (Term(Shift(1, 0, True)),), start=2)
    down = Form(z, [row(field, zero), row(field, one)])
    refused("unknown 0 does not hold", system, claim(field, Form(one, [row(field, zero)]), down))
    square = Form(z**2, [row(field, a) for a in (zero, zero, x)])
    assert check(system, claim(field, square, down)).result == x


def test_a_part_with_the_square_root_is_compared_too():
    field = RATIONAL
    one = field(1)
    wrong = Form(one, [row(field, one, field.x)])
    radicand = one - field.x * field.z
    refused("does not hold", system_of((Term(SAME),)), claim(field, wrong, radicand=radicand))


#: Dyck paths: H0(n) counts those from height n. H1 is the matrix of the steps up and down.
BALLOT = system_of(
    (Term(CORNER), Term(SAME, 1, SAME, 0)), (Term(NEXT), Term(Shift(1, 0, True))), start=2
)


def test_the_search_solves_a_kernel_equation():
    expected = [n % 2 == 0 and n and 3 * comb(n + 1, n // 2 - 1) // (n + 1) for n in range(30)]
    assert coefficients(BALLOT, 30, Budget()) == expected
    assert solved_calls(BALLOT, Budget()).generating_function(Budget())[:30] == expected


def test_the_search_solves_a_quadratic_equation_by_columns():
    """The system of Av(1342) in the manual; the terms are those of OEIS A022558."""
    more, two = Shift(1, 0, True), Shift(0, 2, True)
    system = system_of(
        (Term(CORNER), Term(more, 1), Term(more, 2, two, 0)),
        (Term(CORNER), Term(more, 1), Term(more, 2, NEXT, 3)),
        (Term(CORNER), Term(more, 2, NEXT), Term(more, 2, NEXT, 4)),
        (Term(SAME, 1), Term(SAME, 2, NEXT, 3)),
        (Term(SAME, 1, Shift(0, 1, False)), Term(SAME, 2, NEXT, 4)),
        sizes=(0, 0, 0, 1, 1),
        start=2,
    )
    solved = solved_calls(system, Budget())
    assert solved.claim.transposed
    terms = solved.claim.field.expansion(solved.result, 8).coeffs()
    assert terms == [1, 2, 6, 23, 103, 512, 2740, 15485]


def test_counts_need_several_primes_and_have_a_limit():
    assert coefficients(CATALAN, 61, Budget())[60] == comb(120, 60) // 61
    with pytest.raises(ValueError, match="too large"):
        coefficients(CATALAN, 400, Budget())
    many = system_of((Term(CORNER), *[Term(CORNER, 0, CORNER, 0)] * 1000))
    with pytest.raises(ValueError, match="10\\^308"):
        coefficients(many, 100, Budget())
