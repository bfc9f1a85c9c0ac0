"""The order in which trees are pumped, and the look for a second run that comes first."""

import pytest
from oracle import perms
from strategies import B, engine_basis

from permgf import NotSolvedError, PatternClass
from permgf.core.budget import Budget
from permgf.core.tasks import finish
from permgf.methods.finite.search import first_scheme
from permgf.methods.pumps.scout import long_twins, two_runs
from permgf.methods.pumps.search import PumpingExploration, hasty_rivals


def tree(basis, encoding="sites", direction="top"):
    return engine_basis(basis).growth(encoding, direction, Budget())


def rivals(basis):
    return hasty_rivals([tree(basis, *choice) for choice in engine_basis(basis).trees()])


@pytest.mark.parametrize("basis", [perms(123), perms(132), B[1], perms(1342, 2134, 2341)])
def test_no_second_run_is_seen_in_a_tree_that_pumps_prove(basis):
    walks = rivals(basis)
    growth = finish(first_scheme(walks, Budget())).growth
    assert finish(PumpingExploration(tree(basis, growth.encoding, growth.direction)).run()).states
    assert two_runs(growth) is None


@pytest.mark.parametrize("direction", ["top", "bottom", "left", "right"])
def test_two_runs_end_a_walk_before_its_first_step(direction):
    growth = tree(perms(1243, 2413), "sites", direction)
    with pytest.raises(NotSolvedError, match="two runs") as failure:
        next(PumpingExploration(growth, is_hasty=True).run())
    assert growth.work == 0
    assert len(long_twins(growth, failure.value.witness)) == 2
    with pytest.raises(NotSolvedError):
        finish(PumpingExploration(growth).run())


def test_the_two_runs_are_a_state_of_the_slots_tree():
    slots = tree(perms(1243, 2413), "slots")
    seen = level = {slots.root()}
    for _ in range(8):
        children = {child for state in level for child, _ in slots.children(state).values()}
        level = {child for child in children if slots.sites(child) <= 7} - seen
        seen = seen | level
    assert two_runs(slots) in seen


def test_two_runs_that_cannot_be_filled_do_not_count_against_a_slots_tree():
    basis = perms(1423, 2431)
    assert two_runs(tree(basis, "sites", "right")) is not None
    assert two_runs(tree(basis, "slots", "right")) is None


def test_long_patterns_are_not_scouted():
    assert two_runs(tree([tuple(range(1, 31))])) is None


def test_a_small_tree_with_the_fewest_types_of_fact_is_proved_alone():
    basis = perms(1342, 2314, 2341, 2413, 2431, 3142)
    walks = rivals(basis)
    winner = finish(first_scheme(walks, Budget())).growth
    assert [walk.growth for walk in walks if walk.growth.work] == [winner]
    assert winner.types == min(walk.growth.types for walk in walks)
    assert PatternClass(basis).generating_function().proved_by == winner.name


def test_two_runs_that_only_a_dead_end_divides_do_not_count_against_a_slots_tree():
    basis = perms(1243, 1432, 2413)
    assert two_runs(tree(basis, "sites", "bottom")) is not None
    assert two_runs(tree(basis, "slots", "bottom")) is None
    assert PatternClass(basis).by("pumps").generating_function().proved_by == "slots/bottom"
