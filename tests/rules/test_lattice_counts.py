"""The grid counts as visiting each label does, and declines the rules that it cannot hold."""

from dataclasses import replace
from math import comb, factorial
from random import Random

import pytest

from permgf import BudgetExceededError, GeneratingTree
from permgf.core.budget import Budget
from permgf.rules.lattice.counts import coefficients, visited
from permgf.rules.lattice.grid import Grid
from permgf.rules.lattice.spans import Affine, Label, LatticeFamily, LatticeRules, Span

ONE, FROM_1 = Affine(1, (0, 0)), ((1, None), (1, None))
SPANS = (
    Span(FROM_1, 0, (ONE, Affine(1, (0, 1))), (1, 0), Affine(0, (1, 0)), ONE),
    Span(FROM_1, 0, (Affine(1, (1, 0)), ONE), (0, 1), Affine(0, (0, 1)), ONE),
)
BAXTER = LatticeRules(Label(0, (1, 1)), (LatticeFamily((1, 1), SPANS),))


def baxter(n):
    """The formula of Chung, Graham, Hoggatt and Kleiman (OEIS A001181)."""
    terms = (comb(n + 1, k - 1) * comb(n + 1, k) * comb(n + 1, k + 1) for k in range(1, n + 1))
    return sum(terms) // (comb(n + 1, 1) * comb(n + 1, 2))


def test_baxter_numbers():
    assert coefficients(BAXTER, 41) == [0, *map(baxter, range(1, 41))]


def test_residues_survive_the_overflow_of_running_totals():
    prime = 2**46 - 21
    (series,) = Grid.of(BAXTER, 79, Budget()).series([BAXTER.root], prime)
    assert series == [baxter(n) % prime for n in range(1, 81)]


def random_rules(random, most=2):
    arities = [random.randint(0, most) for _ in range(3)]

    def span(arity):
        def form(low, high, slopes):
            constant = random.randint(low, high)
            return Affine(constant, tuple(random.choice(slopes) for _ in range(arity)))

        target = random.randrange(3)
        when = tuple(random.choice([(0, None), (1, None), (1, 2)]) for _ in range(arity))
        first = tuple(form(0, 1, [0, 0, 1]) for _ in range(arities[target]))
        step = tuple(random.choice([0, 0, 1, -1]) for _ in first)
        times, weight = form(0, 2, [0, 0, 1]), random.randint(0, 1)
        return Span(when, target, first, step, form(-1, 2, [0, 0, 1]), times, weight=weight)

    families = tuple(
        LatticeFamily((0,) * r, (span(r), span(r)), random.random() < 0.6, random.randint(0, 1))
        for r in arities
    )
    return LatticeRules(Label(0, (1,) * arities[0]), families, random.randint(0, 1))


def test_random_rules():
    random, held = Random(2), 0
    while held < 150:
        rules = random_rules(random)
        if Grid.of(rules, 13 - rules.root_length, Budget()):
            held += 1
            assert coefficients(rules, 14, q=3) == visited(rules, 14, Budget(), 3), rules


def test_random_rules_with_three_indices_that_start_at_1():
    def shifted(span):
        # The same span when each index, of the parent and of the children, is greater by 1.
        def form(a, gain=0):
            return Affine(a.constant - sum(a.slopes) + gain, a.slopes)

        when = tuple((low + 1, high and high + 1) for low, high in span.when)
        first = tuple(form(a, 1) for a in span.first)
        return replace(
            span, when=when, first=first, length=form(span.length), times=form(span.times)
        )

    random, held = Random(3), 0
    while held < 60:
        rules = random_rules(random, 3)
        families = tuple(
            replace(f, lows=(1,) * len(f.lows), spans=tuple(map(shifted, f.spans)))
            for f in rules.families
        )
        moved = LatticeRules(Label(0, (2,) * len(rules.root.indices)), families, 0)
        if rules.runs() == 3 and (grid := Grid.of(moved, 7, Budget())):
            held += 1
            counts = [level.at(moved.root) for level in grid.levels(q=3)]
            assert counts == visited(replace(rules, root_length=0), 8, Budget(), 3), rules


@pytest.mark.parametrize(
    "change", [{"jump": 2}, {"growth": 1}, {"first": (ONE, Affine(0, (0, 2)))}, {"step": (-1, 0)}]
)
def test_rules_that_fit_no_grid(change):
    family = LatticeFamily((1, 1), (replace(SPANS[0], **change), SPANS[1]))
    assert Grid.of(replace(BAXTER, families=(family,)), 20, Budget()) is None


def test_jumps_land_on_lower_levels():
    child = Span((), 0, (), (), Affine(1, ()), Affine(1, ()))
    rules = LatticeRules(Label(0), (LatticeFamily((), (child, replace(child, jump=2))),))
    assert coefficients(rules, 15)[1:] == [1, 1, 2, 3, 5, 8, 13, 21, 34, 55, 89, 144, 233, 377]


def test_a_grid_that_is_too_large_is_refused_before_it_is_built():
    with pytest.raises(BudgetExceededError, match="max_states"):
        coefficients(BAXTER, 50_000, Budget(max_states=10**6))


@pytest.mark.parametrize("factor", [2**17, 2**31, 999999999**2, 10**400], ids=range(4))
def test_multiplicities_may_exceed_a_machine_word(factor):
    span = Span(
        FROM_1, 0, (Affine(0, (1, 0)), Affine(1, (0, 1))), (0, 0), ONE, Affine(0, (0, factor))
    )
    rules = replace(BAXTER, families=(LatticeFamily((1, 1), (span,)),))
    expected = [factor**n * factorial(n) for n in range(14)]
    assert coefficients(rules, 15)[1:] == expected
    prime = 2**46 - 21
    (series,) = Grid.of(rules, 13, Budget()).series([rules.root], prime)
    assert series == [count % prime for count in expected]


@pytest.mark.parametrize("factors", [2, 40])
def test_a_written_exponent_may_exceed_a_machine_word(factors):
    tree = GeneratingTree(f"(1,1); (h,k) → (h,k+1)^{{{'999999999*' * factors}k}}")
    assert tree.graph().path_counts(14) == [
        999999999 ** (factors * n) * factorial(n) for n in range(14)
    ]
