"""The grid counts as visiting each label does, and declines the rules that it cannot hold."""

from dataclasses import replace
from itertools import product
from math import comb, factorial
from random import Random

import numpy as np
import pytest

from permgf import BudgetExceededError, GeneratingTree
from permgf.core.budget import Budget
from permgf.rules.lattice.counts import coefficients, visited
from permgf.rules.lattice.grid import Grid
from permgf.rules.lattice.simplex import Simplex, rank, volume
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


def one_index(*spans):
    return LatticeRules(Label(0, (0,)), (LatticeFamily((0,), spans),), 0)


#: The rule (k) → (k), for k ≥ 0.
STAY = Span(((0, None),), 0, (Affine(0, (1,)),), (0,), Affine(1, (0,)), Affine(1, (0,)))
#: The rule (k) → (0)…(k-1), in which (0) has no child.
BELOW = replace(STAY, first=(Affine(0, (0,)),), step=(1,), length=Affine(0, (1,)))
RISE, RESET = (replace(STAY, first=(Affine(n, (n,)),)) for n in (1, 0))


@pytest.mark.parametrize(
    "spans",
    [
        pytest.param((RISE, replace(RESET, when=((0, 2),))), id="only a bound reads the index"),
        pytest.param((RISE, RESET), id="a span reads no index"),
        pytest.param((RISE, BELOW), id="a span is empty at the least label"),
        pytest.param((RISE, replace(BELOW, when=((50, None),))), id="a span has no parent"),
        pytest.param((replace(STAY, times=Affine(2, (10**30,))),), id="the root is alone"),
    ],
)
def test_rules_that_fit_a_grid(spans):
    rules = one_index(*spans)
    counts = [level.at(rules.root) for level in Grid.of(rules, 9, Budget()).levels()]
    assert counts == visited(rules, 10, Budget())


def test_no_child_may_lie_just_outside_its_family():
    assert Grid.of(one_index(replace(STAY, first=(Affine(-1, (1,)),))), 9, Budget()) is None


def test_spans_without_parents_make_no_room_in_a_machine_word():
    never, modulus = replace(STAY, when=((50, None),)), 2**63 - 25
    rules = one_index(replace(STAY, times=Affine(3, (0,))), never)
    (series,) = Grid.of(rules, 99, Budget()).series([rules.root], modulus)
    assert series == [pow(3, n, modulus) for n in range(100)]


def test_the_series_of_labels_of_several_families_in_any_order():
    random, held = Random(4), 0
    while held < 30:
        rules = replace(random_rules(random), root_length=0)
        labels = [
            Label(f, indices)
            for f, family in enumerate(rules.families)
            for indices in product(range(2), repeat=len(family.lows))
        ]
        random.shuffle(labels)
        if grid := Grid.of(rules, 5, Budget(), max(map(rules.size, labels))):
            held += 1
            counts = (visited(replace(rules, root=label), 6, Budget()) for label in labels)
            assert grid.series(labels, 101) == [[n % 101 for n in row] for row in counts], rules


@pytest.mark.parametrize("dimension", range(5))
@pytest.mark.parametrize("most", [-1, 0, 3])
def test_a_simplex_lists_its_points_in_order_of_size(dimension, most):
    points = list(map(tuple, Simplex(dimension, most).points.T.tolist()))
    expected = [p for p in product(range(most + 1), repeat=dimension) if sum(p) <= most]
    assert sorted(points) == expected
    assert list(map(sum, points)) == sorted(map(sum, expected))
    assert list(map(rank, points)) == list(range(volume(dimension, most)))


@pytest.mark.parametrize("step", [(1, 0, 0), (0, -1, 1), (-2, 1, 0), (0, 2, 1)])
def test_lines_hold_just_the_points_between_their_ends(step):
    simplex = Simplex(3, 6)
    points = list(map(tuple, simplex.points.T.tolist()))
    ends = Random(5).sample(points, 40)

    def ray(point):
        return [tuple(n + j * s for n, s in zip(point, step, strict=True)) for j in range(7)]

    found = [points[n] for n in simplex.lines(np.array(list(map(points.index, ends))), step)]
    between = [ray(a)[: ray(a).index(b) + 1] for a in ends for b in ends if b in ray(a)]
    assert sorted(found) == sorted(set().union(*between))
    for stretch in between:
        assert found[found.index(stretch[0]) :][: len(stretch)] == stretch


def test_a_constant_multiplicity_may_exceed_a_machine_word():
    rules = one_index(replace(STAY, times=Affine(10**30, (0,))))
    assert coefficients(rules, 15) == [10 ** (30 * n) for n in range(15)]


def test_each_child_in_a_span_takes_room_in_a_machine_word():
    rules, modulus = one_index(replace(BELOW, length=Affine(3, (0,)))), 2**63 - 25
    (series,) = Grid.of(rules, 99, Budget()).series([rules.root], modulus)
    assert series == [pow(3, n, modulus) for n in range(100)]


def test_large_labels_count_as_soon_as_the_last_child_of_a_span_can_finish():
    # The rules (k) → (k)(k-1)(k-2) for k ≥ 2, and (0) → the only counted label.
    fall = replace(STAY, when=((2, None),), step=(-1,), length=Affine(3, (0,)))
    end = replace(STAY, when=((0, 0),), family=1, first=(), step=())
    families = LatticeFamily((0,), (fall, end), counted=False), LatticeFamily((), ())
    labels = [Label(0, (k,)) for k in (12, 0, 9, 2, 11, 4)]
    rules = LatticeRules(labels[0], families, 0)
    counts = [visited(replace(rules, root=label), 10, Budget()) for label in labels]
    assert Grid.of(rules, 9, Budget()).series(labels, 2**46 - 21) == counts
