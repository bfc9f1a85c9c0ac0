"""The weights of every tree that carries a statistic, against the definition of the statistic."""

from collections import Counter
from itertools import permutations
from types import SimpleNamespace

import oracle
import pytest
from hypothesis import given, settings
from oracle import perms
from strategies import bases, patterns, vincular_bases

from permgf.core.budget import Budget
from permgf.core.tasks import finish
from permgf.methods.runs.check import RunScheme
from permgf.methods.runs.search import RunExploration
from permgf.objects.permutations.states.carriers import carriers
from permgf.objects.permutations.states.growth import Sites, Slots, Weighting
from permgf.objects.permutations.statistics import STATISTICS, read_statistic
from permgf.objects.permutations.vincular import VincularPattern
from permgf.rules.lattice.counts import coefficients

#: The number of the eight trees that carry each statistic, as in the manual.
TREES = {
    **dict.fromkeys(["descents", "ascents"], 8),
    **dict.fromkeys(["peaks", "valleys", "double_ascents", "double_descents"], 6),
    **{name: 6 for name in STATISTICS if name.endswith("ima")},
    **dict.fromkeys(["first_entry", "last_entry", "sum_components", "skew_components"], 4),
}
Q = 10**4


def values(growth, offset, n):
    """Count the members of length n by the sums of their weights."""
    level = Counter({(growth.root(), offset): 1})
    for remaining in reversed(range(n - growth.root_length)):
        above, level = level, Counter()
        for (state, total), ways in above.items():
            for move, (child, _) in growth.children(state).items():
                if growth.is_counted(max(child[0] - remaining, 0)):
                    level[child, total + growth.weight(state, move)] += ways
    return Counter(total for _, total in level.elements())


def check(basis, statistic, definition, n=6):
    expected = Counter(map(definition, oracle.vincular_members(basis, n)))
    for growth, offset in carriers(basis, statistic, Budget()):
        assert values(growth, offset, n) == expected, growth.name


@pytest.mark.parametrize("name", TREES)
@settings(max_examples=4)
@given(classical=bases(3, 4, most=3), vincular=vincular_bases())
def test_named_statistics(name, classical, vincular):
    assert len(carriers(classical, STATISTICS[name], Budget())) == TREES[name]
    assert any(isinstance(g, Slots) for g, _ in carriers(vincular, STATISTICS[name], Budget()))
    for basis in (classical, vincular):
        check(basis, STATISTICS[name], oracle.STATISTICS[name], 5)


@pytest.mark.parametrize("name", TREES)
def test_a_class_without_symmetry(name):
    check(perms(1342, 3214), STATISTICS[name], oracle.STATISTICS[name])


@settings(max_examples=20)
@given(bases(3, 4, 0, 2) | vincular_bases(), patterns(2, 5))
def test_consecutive_patterns(basis, window):
    statistic = read_statistic(VincularPattern(window, range(len(window) - 1)))
    assert carriers(basis, statistic, Budget())
    check(basis, statistic, oracle.consecutive(window))


@pytest.mark.parametrize("name", TREES)
def test_rules_carry_the_weights(name):
    basis, definition = perms(231), oracle.STATISTICS[name]
    expected = [sum(Q ** definition(p) for p in oracle.members(basis, n)) for n in range(1, 8)]
    for growth, offset in carriers(basis, STATISTICS[name], Budget())[:3]:
        rules = finish(RunExploration(growth).run()).rules()
        assert [Q**offset * term for term in coefficients(rules, 8, q=Q)[1:]] == expected


def test_an_arrow_has_one_weight():
    """Rules that were proved for a constant weight are refused for one that sees empty runs."""
    weighting = Weighting(lambda step: True)
    growth = Slots([], "top", Budget(), weighting)
    scheme = finish(RunExploration(growth).run())
    growth.weighting = Weighting(lambda step: step.outermost == 1)
    with pytest.raises(ValueError, match="weight"):
        RunScheme(growth, scheme.claims, scheme.root)


def test_a_weight_in_a_sites_tree_depends_only_on_the_mark_of_its_site():
    """Lemma 36 needs this, as a callee has other sites than its caller."""
    windows = [
        VincularPattern(p, range(n - 1)) for n in (2, 3) for p in permutations((1, 2, 3)[:n])
    ]
    statistics = [*STATISTICS.values(), *map(read_statistic, windows)]
    trees = [g for s in statistics for g, _ in carriers((), s, Budget()) if isinstance(g, Sites)]
    assert {growth.direction for growth in trees} == {"top", "bottom", "left", "right"}
    for growth in trees:
        # A step that has nothing but a mark raises an error if more is asked of it.
        marks = range(len(growth.space.marks) + 1)
        weights = [growth.weighting.counts(SimpleNamespace(mark=mark)) for mark in marks]
        level = {growth.space.initial}
        for _ in range(4):
            moves = [(state, move) for state in level for move in growth.children(state)]
            for state, move in moves:
                assert growth.weight(state, move) == weights[growth.space.mark(state, move[0])]
            level = {growth.children(state)[move][0] for state, move in moves}


def test_states_with_marks_are_not_classical():
    for name in ("descents", "left_to_right_maxima"):
        for growth, _ in carriers(perms(231), STATISTICS[name], Budget()):
            plain = Slots(perms(231), growth.direction, Budget())
            assert growth.space.is_classical == (growth.space.shapes == plain.space.shapes)
