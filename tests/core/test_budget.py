"""Budgets, interrupts and progress. The clock is simulated, so nothing here is timed."""

import io
import itertools
import sys
from unittest.mock import Mock

import oracle
import pytest
from oracle import perms

from permgf import BudgetExceededError, GeneratingTree, NotSolvedError, PatternClass
from permgf.core.budget import Budget, quiet
from permgf.objects import griddings

BASIS = perms(1342, 2134)


@pytest.fixture
def slow_clock(monkeypatch):
    """Let each look at the clock take a hundredth of a second."""
    ticks = itertools.count()
    monkeypatch.setattr("permgf.core.budget.monotonic", lambda: next(ticks) / 100)


def test_a_timeout_carries_terms_and_a_later_call_succeeds(slow_clock):
    stopped = PatternClass(BASIS)
    stopped.count(6)
    with pytest.raises(BudgetExceededError, match=r"timeout of 1 s.*exploring") as caught:
        stopped.generating_function(timeout=1)
    assert caught.value.terms[:7] == oracle.counts(BASIS, 6)
    assert stopped.generating_function(timeout=None)[1:8] == oracle.counts(BASIS, 7)[1:]


@pytest.mark.parametrize("basis", [perms(123), BASIS])
def test_a_distant_term_keeps_to_its_timeout(basis, request):
    solved = PatternClass(basis)
    solved.generating_function()
    request.getfixturevalue("slow_clock")
    with pytest.raises(BudgetExceededError, match="expanding"):
        solved.count(10**5, timeout=0.1)


def test_the_limit_on_states():
    with pytest.raises(BudgetExceededError, match="max_states=5 "):
        PatternClass(BASIS).generating_function(max_states=5)
    with pytest.raises(BudgetExceededError, match="max_states=300 ") as caught:
        PatternClass(1324).count(40, max_states=300)
    assert caught.value.terms[:6] == oracle.counts(perms(1324), 5)


def test_states_too_large_to_hold_are_refused(monkeypatch):
    # No search for a tree to advise.
    monkeypatch.setattr("permgf.api.portfolio.Portfolio.proof", lambda *arguments: Mock())
    with pytest.raises(NotSolvedError, match="too large to hold"):
        PatternClass([[*range(1, 61)]]).generating_tree("sites")


def test_a_timeout_names_the_length_that_was_asked_for(slow_clock):
    with pytest.raises(BudgetExceededError, match=r"counting up to length 1000\."):
        PatternClass(1324).count(1000, timeout=2)


@pytest.mark.parametrize("moment", [1, 30, 300, 900, 1500])
def test_an_interrupt_leaves_the_class_sound(moment, monkeypatch):
    interrupted, calls, check = PatternClass(BASIS), itertools.count(1), Budget.check

    def interrupting(budget, *held):
        if next(calls) == moment:
            raise KeyboardInterrupt
        check(budget, *held)

    monkeypatch.setattr(Budget, "check", interrupting)
    with pytest.raises(KeyboardInterrupt):
        interrupted.count(11)
        interrupted.explain()
    assert interrupted.enumeration(7) == oracle.counts(BASIS, 7)
    assert interrupted.generating_function() == PatternClass(BASIS).generating_function()


@pytest.mark.parametrize(("terminal", "silenced"), [(True, False), (True, True), (False, False)])
def test_progress_is_shown_to_people_only(terminal, silenced, slow_clock, monkeypatch):
    stream = io.StringIO()
    stream.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", stream)
    if silenced:
        with quiet():
            PatternClass(1324).count(10)
    else:
        PatternClass(1324).count(10)
    assert ("Av(1324)" in stream.getvalue()) == (terminal and not silenced)
    stream.truncate(0)
    PatternClass(1324).count(2)
    assert not stream.getvalue()


def test_many_small_sets_empty_the_caches(monkeypatch):
    monkeypatch.setattr(griddings, "_CACHED_BITS", 100 * griddings._ENTRY_BITS)
    for bits in range(1, 1024):
        griddings.split(bits, 4, 2, 1)
    assert griddings.split.cache_info().currsize < 300


def test_large_sets_empty_the_caches(monkeypatch):
    PatternClass(BASIS).count(8)
    assert griddings.split.cache_info().currsize > 0
    monkeypatch.setattr(griddings, "_CACHED_BITS", 10**5)
    assert griddings.inject(1, 20, 6, 0) == griddings.singleton((1,) * 6, 21)
    assert griddings.inject(1, 20, 6, 1) == 1
    assert griddings.split.cache_info().currsize == 0


def test_the_way_to_the_first_member_is_watched(slow_clock):
    with pytest.raises(BudgetExceededError):
        next(PatternClass(231)._basis.members(2000, Budget(10)))


def test_listing_the_patterns_of_a_finished_search_is_watched(monkeypatch):
    solved, elements, listed = PatternClass(1243, 3412), griddings.elements, []
    solved.generating_function()

    def slowly(*arguments):
        monkeypatch.setattr("permgf.core.budget.monotonic", lambda: 1e12)
        for gridding in elements(*arguments):
            listed.append(gridding)
            yield gridding

    monkeypatch.setattr(griddings, "elements", slowly)
    with pytest.raises(BudgetExceededError):
        solved.proving_tree(timeout=10)
    assert len([gridding for gridding in listed if not gridding]) == 1


def test_a_wide_level_of_a_written_tree_is_watched(slow_clock):
    graph = GeneratingTree("(1); (k) → (1)(2)…(3k)").graph()
    # Six levels are few, but they have over a hundred labels.
    with pytest.raises(BudgetExceededError):
        graph.path_counts(6, timeout=1)
