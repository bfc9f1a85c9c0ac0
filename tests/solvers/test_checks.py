"""Each check and guard of a solver refuses something that the other checks would let pass."""

from math import comb

import pytest
from flint import fmpz_poly

from permgf import GeneratingTree, InternalError, PatternClass
from permgf.core.budget import Budget
from permgf.rules.lattice.spans import Affine, Label, LatticeFamily, LatticeRules, Span
from permgf.rules.one_index.system import FamilyRule, System
from permgf.rules.one_index.terms import Shifted
from permgf.series.algebraic import AlgebraicSeries
from permgf.series.function_field import FunctionField
from permgf.series.rings import PRIME, XY
from permgf.series.tower import RATIONAL, Tower, ratio
from permgf.series.variables import degree, leading, moved, substitute, univariate, variable
from permgf.solvers.closed_forms.check import ClosedForms, NoSolution
from permgf.solvers.closed_forms.recurrences import WIDE
from permgf.solvers.closed_forms.search import closed_forms, generating_function
from permgf.solvers.closed_forms.sequences import ONES, Atom, Sequences
from permgf.solvers.closed_forms.summing import SpanSums
from permgf.solvers.kernel import finite
from permgf.solvers.kernel import solve as solver
from permgf.solvers.kernel.elimination import eliminate, primitive
from permgf.solvers.kernel.forms import LinearForm
from permgf.solvers.kernel.method import (
    MODEST_DEGREE,
    KernelMethod,
    KernelTooLarge,
    UnsupportedRule,
)
from permgf.solvers.kernel.ring import solver_ring
from permgf.solvers.kernel.roots import Splitting, small_factor

RING = solver_ring()
x, t, y, u = (variable(RING, name) for name in "xtab")

MODULUS = y**2 - y + x


def tower_of(*relations):
    tower = Tower([y, u])
    for relation, name in zip(relations, "ab", strict=False):
        tower.adjoin(relation, name)
    return tower


@pytest.mark.parametrize(("up", "down"), [(1, 1), (1, 2), (2, 1)])
def test_the_exact_small_factor_is_the_one_that_hensel_lifts(up, down):
    kernel = t**up - x * (1 + t + 2 * t ** (up + down))
    exact = Splitting([kernel], Budget())
    assert not exact.tower.remainder(kernel, exact.factors[0], "t")
    lower = small_factor(kernel, 12, Budget())
    lifted = t**up + sum(c * t**j for j, c in enumerate(lower))
    # The generator is -2x times the small root, or times the one that is not small.
    root = 2 * x * lower[0] if up == 1 else -1 - 2 * x * lower[1]
    found = substitute(exact.factors[0], "a", root)
    assert degree(found, "t") == up
    assert not (found - leading(found, "t") * lifted) % x**12


@pytest.mark.parametrize(
    ("rows", "fault"),
    [([{2: x}, {2: x, 0: x}], "contradict"), ([{1: x, 2: x, 0: x}], "do not determine")],
)
def test_equations_that_do_not_give_the_root_are_an_error(rows, fault):
    with pytest.raises(InternalError, match=fault):
        eliminate(rows, [], RATIONAL, 1, Budget())


def test_a_coefficient_that_is_zero_in_the_field_is_seen_to_be():
    # The second equation is y times the first.
    rows = [{1: y, 2: x**0}, {1: y - x, 2: y}]
    with pytest.raises(InternalError, match="do not determine"):
        eliminate([], rows, tower_of(MODULUS), 1, Budget())


def test_no_factor_is_cancelled_that_may_be_zero_at_the_roots():
    # Where y = u the second equation repeats the first, so nothing follows for unknown 1 there.
    ring = tower_of(MODULUS, u**2 - u + x)
    rows = [{2: x**0, 1: y, 0: y}, {2: x**0, 1: u, 0: u}]
    last = eliminate([], rows, ring, 1, Budget())[-1].row
    assert not any(substitute(entry, "a", u) for entry in last.values())
    assert primitive({1: x * (y - u), 0: x**2 * (y - u)}) == {1: y - u, 0: x * (y - u)}


def test_a_norm_of_zero_is_an_error(monkeypatch):
    tree = GeneratingTree("(2); (k) → (2)(3)…(k+1)")
    monkeypatch.setattr(Tower, "norm", lambda *_: 0 * x)
    with pytest.raises(InternalError, match="empty"):
        tree.generating_function()


def test_a_relation_that_holds_only_modulo_the_prime_is_not_used():
    # In a cycle of 12 labels, the one that is counted is reached PRIME times.
    path = tuple((((v + 1) % 12, PRIME if v == 9 else 1),) for v in range(12))
    system = System(0, path, (False,) * 10 + (True, False), (), 0)
    result = solver.solve(system, Budget(10))
    assert result[:40] == [PRIME ** (n // 12 + 1) * (n % 12 == 10) for n in range(40)]


def test_a_polynomial_that_fits_only_the_first_terms_is_caught(monkeypatch):
    z, series = XY.gens()
    monkeypatch.setattr(finite, "polynomial", lambda *_: (series - z**15) * (1 - z) - z)
    with pytest.raises(InternalError, match="counting with the rules"):
        solver.solve(System(0, (((0, 1),),), (True,), ()), Budget())


def test_a_multiplicity_that_grows_within_a_component_is_refused():
    factorials = System((0, 1), (), (), (FamilyRule(1, (Shifted(0, 1, 1, 0),)),))
    with pytest.raises(UnsupportedRule, match="differential equation"):
        KernelMethod(factorials, Budget())


def test_unknowns_cannot_be_multiplied():
    first, second = (LinearForm.of(RING, [(unknown, x)]) for unknown in (1, 2))
    z = variable(RING, "z")
    for product in (lambda: first * second, lambda: first * ratio(z), lambda: first.at(z)):
        with pytest.raises(TypeError):
            product()
    with pytest.raises(TypeError):
        LinearForm.of(RING, [(1, z)])
    assert (first * ratio(t) - second).row() == {1: x * t, 2: -x}


def test_no_variable_is_dropped_in_passing_to_another_ring():
    assert moved(x * t**2, XY, t="y") == XY.from_dict({(1, 2): 1})
    with pytest.raises(ValueError):
        moved(x * t + u, XY, t="y")
    with pytest.raises(ValueError, match="other than x"):
        univariate(x * t, "x")


@pytest.mark.parametrize("basis", ["4231 4321 54123", "1234 1243 14325"])
def test_large_kernels_are_given_up_by_their_degree(basis):
    system = PatternClass(basis).proving_tree()._labelling.system
    with pytest.raises(KernelTooLarge, match="degree 20"):
        solver.solve(system, Budget(), max_degree=MODEST_DEGREE)


def test_the_limit_on_the_degree_is_inclusive():
    system = GeneratingTree("(0); (k) → (0)(1)…(k+1)")._labelling.system
    assert solver.solve(system, Budget(), max_degree=2).degree() == 2
    with pytest.raises(KernelTooLarge):
        solver.solve(system, Budget(), max_degree=1)


def ballot_rules(root, root_length):
    """The rule (k) → (0)(1)…(k+1), in which the series of (k) is Catalan's to the power k + 2."""
    span = Span(((0, None),), 0, (Affine(0, (0,)),), (1,), Affine(2, (1,)), Affine(1, (0,)))
    return LatticeRules(Label(0, (root,)), (LatticeFamily((0,), (span,)),), root_length)


#: A root among the labels that a guess counts, and one that is larger than all of them.
ROOTS = [0, WIDE.largest_size(ballot_rules(0, 0)) + 1]


@pytest.mark.parametrize("root", ROOTS)
@pytest.mark.parametrize("root_length", [0, 3])
def test_right_closed_forms_pass_their_guard(root, root_length):
    result = generating_function(closed_forms(ballot_rules(root, root_length), Budget()), Budget())
    ballot = [(root + 2) * comb(2 * n + root + 2, n) // (2 * n + root + 2) for n in range(30)]
    assert result[: root_length + 30] == [0] * root_length + ballot


@pytest.mark.parametrize("root", ROOTS)
@pytest.mark.parametrize("power", [0, 19])
def test_a_slip_that_the_check_of_closed_forms_misses_is_caught(root, power, monkeypatch):
    right = ClosedForms.result.func
    wrong = property(lambda forms: right(forms) + forms.field.x**power)
    monkeypatch.setattr(ClosedForms, "result", wrong)
    with pytest.raises(InternalError, match="counting with the rules"):
        closed_forms(ballot_rules(root, 1), Budget())


def test_a_proposed_polynomial_that_closed_forms_do_not_satisfy_is_passed_over(monkeypatch):
    z = fmpz_poly([0, 1])
    right, nearly = [z, 2 * z - 1, z], [z + z**60, 2 * z - 1, z]
    forms = closed_forms(ballot_rules(0, 1), Budget())
    monkeypatch.setattr(
        "permgf.solvers.closed_forms.search.polynomials_of", lambda *_: iter([nearly, right])
    )
    catalan = [comb(2 * n, n) // (n + 1) for n in range(1, 70)]
    assert generating_function(forms, Budget())[1:70] == catalan


def test_no_recurrence_of_closed_forms_may_have_a_pole():
    # The rule (k) → (k+1) has the series 1/(1 - x), but adding x^-k to it solves the rule too.
    span = Span(((0, None),), 0, (Affine(1, (1,)),), (0,), Affine(1, (0,)), Affine(1, (0,)))
    rules = LatticeRules(Label(0, (0,)), (LatticeFamily((0,), (span,)),))
    field = FunctionField(AlgebraicSeries.constant(0))
    sums = SpanSums(Sequences(field(1), [[field(2)], [field.x**-1]]))
    form = {(ONES,): (field(1) - field.x) ** -1, (Atom(2),): field(1)}
    with pytest.raises(NoSolution, match="pole"):
        ClosedForms(rules, field, sums, [form], Budget())
