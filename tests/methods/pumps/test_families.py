"""Proved rules, far from where they were checked."""

from collections import Counter

import oracle
import pytest
from hypothesis import assume, given, settings
from oracle import perms
from strategies import BACKWARD, B, bases, directions, encodings, engine_basis

from permgf import NotSolvedError, PatternClass
from permgf.core.budget import Budget
from permgf.core.tasks import finish
from permgf.methods.finite.search import first_scheme
from permgf.methods.pumps.check import Incomplete, PumpedScheme
from permgf.methods.pumps.families import Family, TwoRuns, Unsettled, check_rule
from permgf.methods.pumps.search import PumpingExploration
from permgf.objects.permutations.states.growth import Sites
from permgf.rules.names import label_word


def scheme_of(basis, encoding="sites", direction="top"):
    growth = engine_basis(basis).growth(encoding, direction, budget := Budget(None, 600))
    return finish(first_scheme([PumpingExploration(growth)], budget))


@settings(max_examples=120)
@given(bases(3, 4, 2, 6), encodings, directions)
def test_a_proved_rule_gives_the_computed_children_far_past_its_witness(basis, encoding, direction):
    try:
        scheme = scheme_of(basis, encoding, direction)
    except NotSolvedError:
        assume(False)
    assume(scheme.proofs)
    system = scheme.system()
    for family, proof in enumerate(scheme.proofs):
        node = family, proof.witness + 9
        edges = scheme.edges(node)
        claimed = {edge.move: (scheme.state(edge.node), edge.kept) for edge in edges}
        assert claimed == scheme.growth.children(scheme.state(node))
        assert system.children(node) == Counter(edge.node for edge in edges)


@pytest.mark.parametrize(
    "basis",
    [perms(123), perms(231), perms(123, 312), perms(1243, 2143), BACKWARD[1], B[1], B[7], B[10]],
)
def test_general_rules_against_real_children(basis):
    tree = PatternClass(basis).generating_tree()
    general = [rule.at(20) for rule in tree.rules if rule.start is not None]
    assert general
    for rule in general:
        real = oracle.children(label_word(rule.parent), basis)
        assert Counter(map(tree.label, real)) == rule.children
        # The label of each child, which comes from the rules, must fit its real children too.
        assert [len(oracle.children(child, basis)) for child in real] == [
            sum(tree.rule(tree.label(child)).children.values()) for child in real
        ]


@settings(max_examples=60)
@given(bases(3, 5, 2, 5), encodings, directions)
def test_every_tree_counts_its_class(basis, encoding, direction):
    try:
        tree = PatternClass(basis).generating_tree(encoding, direction, max_states=400)
    except NotSolvedError:
        assume(False)
    assert tree.generating_function()[1:8] == oracle.counts(basis, 7)[1:]


def test_a_class_that_is_catalan_up_to_length_seven():
    basis = perms(123, 76543218)
    result = PatternClass(basis).generating_function()
    assert result.is_rational()
    assert result[1:9] == oracle.counts(basis, 8)[1:] == [1, 2, 5, 14, 42, 132, 429, 1429]


def test_the_bound_grows_with_the_patterns():
    witnesses = [
        scheme_of((*perms(123, 312), (2, 1, *range(k, 2, -1)))).proofs[0].witness for k in (5, 8)
    ]
    assert witnesses[1] >= witnesses[0] + 3


def test_a_witness_below_the_bound_is_refused():
    scheme = scheme_of(perms(123, 2143))
    family = scheme.proofs[0].family
    for centre in range(family.least_witness()):
        with pytest.raises(Unsettled):
            check_rule(scheme.growth, family, family.least_witness() - 1, centre)


def test_a_run_that_splits_is_refused():
    growth = Sites(perms(1324), "top", Budget())
    free = Family(growth.space, growth.space.initial, 0, 1)
    witness = free.least_witness()
    with pytest.raises(TwoRuns):
        check_rule(growth, free, witness, free.centres(witness)[0])


def test_a_scheme_needs_all_its_families():
    scheme = scheme_of(B[1])
    for missing in scheme.proofs:
        with pytest.raises(Incomplete):
            PumpedScheme(scheme.growth, [p for p in scheme.proofs if p is not missing], 60)


def test_a_hasty_search_stops_at_a_second_run_and_takes_the_slots_tree_with_it():
    basis, budget = engine_basis(perms(1243, 2413)), Budget()
    patient, hasty, slots = (
        PumpingExploration(basis.growth(encoding, "top", budget), is_hasty)
        for encoding, is_hasty in (("sites", False), ("sites", True), ("slots", True))
    )
    with pytest.raises(NotSolvedError, match="keep appearing"):
        finish(patient.run())
    with pytest.raises(NotSolvedError, match="two runs") as failure:
        finish(hasty.run())
    assert hasty.growth.work < patient.growth.work
    assert slots.growth.falls_with(hasty.growth, failure.value)
    with pytest.raises(NotSolvedError, match="two runs"):
        finish(slots.run())
