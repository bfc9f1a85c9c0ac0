"""Theorem 15: sums over spans are exact, and forms that are not the series are refused."""

from dataclasses import replace
from itertools import product
from math import prod
from random import Random

import pytest
from flint import fmpq, fmpq_poly, fmpz_poly

from permgf import NotSolvedError
from permgf.core.budget import Budget
from permgf.rules.lattice.spans import Affine, Label, LatticeFamily, LatticeRules, Span
from permgf.series.algebraic import AlgebraicSeries
from permgf.series.function_field import YX, FunctionField
from permgf.series.rings import XY
from permgf.solvers.closed_forms import search
from permgf.solvers.closed_forms.check import ClosedForms, NoSolution
from permgf.solvers.closed_forms.fields import common_field
from permgf.solvers.closed_forms.recurrences import NARROW
from permgf.solvers.closed_forms.search import closed_forms, generating_function
from permgf.solvers.closed_forms.sequences import ONES, PULSE, Annihilator, Atom, Sequences
from permgf.solvers.closed_forms.summing import SpanSums, UnsupportedSpan, plain_spans

ANY = (0, None)


def affine(constant, *slopes):
    return Affine(constant, slopes)


def one_family(*spans, lows=(0,), root=(0,)):
    return LatticeRules(Label(0, root), (LatticeFamily(lows, spans),))


#: (k) → (0)(1)…(k+1), whose levels are the Catalan numbers (West).
UP_TO = Span((ANY,), 0, (affine(0, 0),), (1,), affine(2, 1), affine(1, 0))
CATALAN = one_family(UP_TO)


def term(atom, n):
    """The atoms of the recurrences 2**n and Fibonacci's, by their definition."""
    if atom.recurrence == PULSE:
        return int(n == atom.place)
    a, b = 1 - atom.place, atom.place
    for _ in range(n):
        a, b = b, a + b
    return n**atom.power * (1, 2**n, a)[atom.recurrence]


def random_span(random):
    def slopes(landing):
        return [tuple(int(to == run) for to in landing) for run in range(2)]

    landing, left = [random.choice([0, 1, None]) for _ in range(2)], random.choice([0, 1, None])
    first = tuple(Affine(random.randint(0, 2), s) for s in slopes(landing))
    when = tuple(random.choice([ANY, ANY, (2, None), (1, 1), (0, 2)]) for _ in range(2))
    times = random.choice([affine(1, 0, 0), affine(3, 0, 0), affine(1, 1, 0), affine(0, 1, 2)])
    if random.random() < 0.3:
        return Span(when, 0, first, (1, 2), affine(random.randint(0, 3), 0, 0), times)
    step = tuple((left == run) - (landing[0] == run) for run in range(2))
    return Span(when, 0, first, step, affine(random.randint(-2, 1), 1, 0), times)


def test_sums_over_spans_hold_far_beyond_where_they_are_interpolated():
    random, sequences = Random(3), Sequences(fmpq(1), [[fmpq(2)], [fmpq(1), fmpq(1)]])
    sums = SpanSums(sequences)
    choices = [ONES, Atom(0, 0, 1), Atom(1), Atom(1, 0, 1), Atom(2), Atom(2, 1), Atom(PULSE, 2)]
    for _ in range(250):
        span, lows = random_span(random), (random.randint(0, 1), random.randint(0, 1))
        atoms = tuple(random.choices(choices, k=2))
        family = LatticeFamily(lows, (replace(span, family=1),))
        rules = LatticeRules(Label(0, lows), (family, LatticeFamily((0, 0), ())))
        forms = [sums.summed(plain, lows, atoms) for plain in plain_spans(rules, 0)]
        for n in product(*([low, low + 1, 3, 4, 7, 17] for low in lows)):
            direct = sum(prod(map(term, atoms, c.indices)) * m for c, m in span.members(n))
            assert sum(sequences.at(form, n) for form in forms) == direct, (span, atoms, n)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"jump": 2}, "jumps"),
        ({"growth": 1}, "multiplicity changes"),
        ({"weight": 1}, "weight"),
        ({"length": affine(1, 2)}, "not an index plus"),
        ({"first": (affine(9, -1),)}, "falls"),
        ({"step": (-1,), "first": (affine(9, 0),)}, "falls"),
        ({"first": (affine(-1, 0),)}, "outside its family"),
        ({"step": (-1,), "first": (affine(0, 1),)}, "outside its family"),
        ({"when": ((0, 3),), "first": (affine(2, -1),)}, "outside its family"),
    ],
)
def test_spans_that_are_not_plain_are_refused(change, reason):
    with pytest.raises(UnsupportedSpan, match=reason):
        list(plain_spans(one_family(replace(UP_TO, **change)), 0))


def test_negative_indices_are_refused():
    with pytest.raises(UnsupportedSpan, match="negative"):
        list(plain_spans(one_family(UP_TO, lows=(-1,)), 0))


@pytest.mark.parametrize("first", [(affine(0, 2), affine(0, 0)), (affine(0, 1), affine(0, 1))])
def test_an_index_may_not_count_twice(first):
    span = Span((ANY,), 0, first, (0, 0), affine(1, 0), affine(1, 0))
    sums = SpanSums(Sequences(fmpq(1), [[fmpq(2)]]))
    with pytest.raises(UnsupportedSpan, match="doubled"):
        sums.summed(span, (0,), (Atom(1), Atom(1)))


def test_dependent_atoms_interpolate_nothing():
    sequences = Sequences(fmpq(1), [[fmpq(2)], [fmpq(2)]])
    with pytest.raises(ZeroDivisionError):
        sequences.interpolate(lambda n: fmpq(n[0] * 2 ** n[0]), [Annihilator(0, 0, (1, 2))])


def field_of(polynomial, constant):
    roots = AlgebraicSeries.roots(polynomial)
    return FunctionField(next(root for root in roots if root.coefficient(0) == constant))


@pytest.fixture(scope="module")
def field():
    x, y = XY.gens()
    return field_of(y**2 - (1 - 4 * x), 1)


def catalan(field, sign=1):
    y, x = YX.gens()
    return field(1 - sign * y, 2 * x)


def sums_in(field, *recurrences):
    return SpanSums(Sequences(field(1), recurrences))


def test_the_catalan_rule_is_solved_by_powers(field):
    c = catalan(field)
    forms = ClosedForms(CATALAN, field, sums_in(field, [c]), [{(Atom(1),): c * c}], Budget())
    assert field.expansion(forms.result, 7) == fmpq_poly([0, 1, 2, 5, 14, 42, 132])
    x = fmpz_poly([0, 1])
    assert forms.satisfies([x, 2 * x - 1, x], Budget())
    assert not forms.satisfies([x, 2 * x + 1, x], Budget())


def test_the_conjugate_solves_the_rule_but_is_unbounded(field):
    c = catalan(field, -1)
    with pytest.raises(NoSolution, match="pole"):
        ClosedForms(CATALAN, field, sums_in(field, [c]), [{(Atom(1),): c * c}], Budget())


def test_the_forms_say_nothing_of_a_root_outside_its_family(field):
    c, rules = catalan(field), replace(CATALAN, root=Label(0, (-1,)))
    with pytest.raises(NoSolution, match="root"):
        ClosedForms(rules, field, sums_in(field, [c]), [{(Atom(1),): c * c}], Budget())


def test_wrong_forms_are_refused(field):
    c, far = catalan(field), (Atom(PULSE, 30),)
    for form in ({}, {(Atom(1),): c}, {(Atom(1),): c * c, far: field.x**50}):
        with pytest.raises(NoSolution, match="does not hold"):
            ClosedForms(CATALAN, field, sums_in(field, [c]), [form], Budget())
    # Each of the three parts of an equation can hold an atom that the others lack.
    with pytest.raises(NoSolution, match="does not hold"):
        ClosedForms(
            one_family(), field, sums_in(field), [{(ONES,): field(1), far: field(1)}], Budget()
        )
    leaves = LatticeFamily((), ())
    parent = LatticeFamily((), (Span((), 1, (), (), affine(1), affine(1)),), counted=False)
    with pytest.raises(NoSolution, match="does not hold"):
        ClosedForms(
            LatticeRules(Label(0), (parent, leaves)),
            field,
            sums_in(field),
            [{}, {(): field(1)}],
            Budget(),
        )


def test_arithmetic_in_a_cubic_field_is_that_of_the_series():
    x, y = XY.gens()
    cubic = field_of(y**3 - y - x, 0)
    y, x = YX.gens()
    a, b = cubic(1 + y * y - 3 * x, 1 - x), cubic(y - x, x**2 + x**3)
    assert cubic.expansion(b, 1) is None
    first, b = cubic.expansion(a, 12), b * cubic.x
    second = cubic.expansion(b, 12)
    assert cubic.expansion(a * b - a * 2 + b**2, 12) == (
        first * second - 2 * first + second**2
    ).truncate(12)
    assert cubic.expansion(a**-1, 12).mul_low(first, 12) == 1
    with pytest.raises(ZeroDivisionError):
        (a - a) ** -1


def test_a_generator_must_be_monic():
    x, y = XY.gens()
    with pytest.raises(ValueError, match="monic"):
        field_of(x * y**2 - y + 1, 1)


def test_the_search_finds_the_catalan_form():
    result = generating_function(closed_forms(CATALAN, Budget()), Budget())
    assert result == "(1 - 2x - sqrt(1 - 4x))/(2x)"


def test_the_search_refuses_factorial_growth():
    rules = one_family(Span((ANY,), 0, (affine(1, 1),), (0,), affine(1, 0), affine(2, 1)))
    with pytest.raises(NotSolvedError, match="no recurrence"):
        closed_forms(rules, Budget())


def test_an_exception_that_the_window_misses_is_still_fitted():
    # Every label has itself as a child, and (0, k) has a leaf too if k is 3 or more.
    one, h, k = affine(1, 0, 0), affine(0, 1, 0), affine(0, 0, 1)
    itself = Span((ANY, ANY), 0, (h, k), (0, 0), one, one)
    leaf = Span(((0, 0), (3, None)), 1, (), (), one, one)
    families = LatticeFamily((0, 0), (itself, leaf)), LatticeFamily((), ())
    forms = search._attempt(LatticeRules(Label(0, (0, 5)), families), NARROW, 40, Budget())
    assert generating_function(forms, Budget()) == "x*(1 + x)/(1 - x)"


def test_a_long_closed_form_gets_its_polynomial_by_a_guess(monkeypatch):
    monkeypatch.setattr("permgf.solvers.closed_forms.fields._SHORT", 0)
    result = generating_function(closed_forms(CATALAN, Budget()), Budget())
    assert result == "(1 - 2x - sqrt(1 - 4x))/(2x)"


def test_a_field_is_generated_by_the_reciprocal_if_that_is_simpler():
    x, y = XY.gens()
    (series,) = AlgebraicSeries.roots(x * (1 + x + x**4) * y**3 - y + 1)
    field, elements = common_field([series], Budget())
    assert field.generator.polynomial == y**3 - y**2 + x * (1 + x + x**4)
    assert field.expansion(elements[series], 30) == series.truncated(30)
