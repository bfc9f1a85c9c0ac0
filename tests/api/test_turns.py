"""The order of proofs, which proof serves which question, and lengths that are out of reach."""

from math import comb
from types import SimpleNamespace

import oracle
import pytest
from oracle import perms
from strategies import one_index_proof

from permgf import BudgetExceededError, NotSolvedError, PatternClass
from permgf.core.budget import Budget
from permgf.methods.proof import Pause, Proof
from permgf.methods.registry import METHODS
from permgf.methods.turns import Proofs


def only(folder):
    return [method for method in METHODS if method.folder == folder]


def test_the_order_survives_an_interruption():
    def scripted(*steps):
        def search(budget):
            for step in steps:
                if step == "cut" and not cuts:
                    cuts.append(step)
                    raise BudgetExceededError("cut")
                if step != "cut":
                    yield step if step is Pause.STEP_ASIDE else SimpleNamespace(name=step)

        return search

    searches = [scripted("a", Pause.STEP_ASIDE, "cut", "c"), scripted("b"), scripted("a")]
    searches = list(zip((0, 2, 4), searches, strict=True))
    cuts, proofs = [], Proofs(searches)
    with pytest.raises(BudgetExceededError):
        list(proofs.each(Budget()))
    for listed in (proofs, proofs, Proofs(searches)):
        assert [proof.name for proof in listed.each(Budget())] == ["a", "b", "c", "a"]


class Offer(Proof):
    """The proof of Av(123), at a given cost and perhaps without its solution."""

    sampler = explain = certificate = None

    def __init__(self, name, cost, solvable, log):
        self.true = one_index_proof(123)
        super().__init__(self.true.basis, name)
        self.cost, self.solvable, self.log = cost, solvable, log

    def effort(self, n):
        return self.cost

    def counts(self, n, budget):
        self.log.append(f"count {self.name}")
        return self.true.counts(n, budget)

    def solve(self, budget):
        self.log.append(f"solve {self.name}")
        if not self.solvable:
            raise NotSolvedError("no luck")
        return self.true.solve(budget)


def offering(monkeypatch, *offers):
    def search(basis, budget):
        yield from (Offer(*offer, log) for offer in offers)

    log = []
    monkeypatch.setattr("permgf.api.portfolio.METHODS", [SimpleNamespace(search=search, rank=0)])
    return PatternClass(123), log


def test_the_cheapest_proof_counts_and_a_later_one_is_solved(monkeypatch):
    subject, log = offering(monkeypatch, ("a", 10**10, 0), ("b", 10**9, 0), ("c", 10**11, 1))
    assert subject.count(400) == comb(800, 400) // 401
    assert subject.generating_function()[5] == subject.generating_function()[5] == 42
    assert log == ["count b", "solve a", "solve b", "solve c"]


def test_rules_without_a_generating_function_say_what_can_be_had(monkeypatch):
    subject, log = offering(monkeypatch, ("a", 1, False))
    for _ in range(2):
        with pytest.raises(NotSolvedError, match=r"(?s)rules are proved.*no luck.*count\(n\)"):
            subject.generating_function()
    assert log == ["solve a"]


def test_a_timeout_of_the_solver_says_that_the_rules_are_proved(monkeypatch):
    subject, _ = offering(monkeypatch, ("a", 1, True))
    monkeypatch.setattr(Offer, "solve", lambda self, budget: budget.check(10**7))
    with pytest.raises(BudgetExceededError, match=r"Allow more.*rules are proved: count\(n\)"):
        subject.generating_function()


@pytest.mark.parametrize("basis", [123, 1234, "2413 3142", []])
@pytest.mark.parametrize(
    ("method", "n"),
    [("count", 10**9), ("enumeration", 10**7), ("random_element", 10**9), ("of_length", 10**30)],
)
def test_hopeless_lengths_start_no_search(basis, method, n, monkeypatch):
    monkeypatch.delattr("permgf.methods.turns.Proofs.steps")
    with pytest.raises(ValueError, match=r"too large.*the limit"):
        getattr(PatternClass(basis), method)(n)


def test_lengths_that_are_too_far_for_the_rules_or_without_them(monkeypatch):
    with pytest.raises(ValueError, match="too large for the rules"):
        PatternClass(123).random_element(10**6)
    assert PatternClass(123, 132, 231).count(10**12) == 10**12
    subject, _ = offering(monkeypatch, ("a", 10**12, False))
    with pytest.raises(ValueError, match="too large for the rules"):
        subject.count(10**5)
    for method in ("count", "random_element"):
        with pytest.raises(ValueError, match="no proved rules, and the limit"):
            getattr(offering(monkeypatch)[0], method)(10**5)


@pytest.mark.parametrize(
    "limit", ["methods.finite.proof.MODEST_DEGREE", "solvers.kernel.solve.MODEST_WORK"]
)
def test_a_large_kernel_is_solved_only_if_no_other_proof_is(monkeypatch, limit):
    basis = perms(1342, 2134)
    monkeypatch.setattr(f"permgf.{limit}", 1)
    for methods, name in ((METHODS, "RunsProof"), (only("pumps"), "PumpedProof")):
        monkeypatch.setattr("permgf.api.portfolio.METHODS", methods)
        subject = PatternClass(basis)
        assert subject.generating_function()[1:8] == oracle.counts(basis, 7)[1:]
        assert type(subject._known_proof()).__name__ == name


def test_a_kernel_of_modest_degree_gives_way_before_a_norm_that_takes_minutes():
    basis = perms(1243, 15234, 21435)
    subject = PatternClass(basis)
    assert subject.generating_function(timeout=None)[1:8] == oracle.counts(basis, 7)[1:]
    assert [type(proof).__name__ for proof in subject._prover._unsolved] == ["PumpedProof"]


def test_a_class_is_explained_by_its_most_readable_tree():
    subject = PatternClass(123, 2143)
    assert len(subject.proving_tree().rules) > 1
    assert subject.explain() == subject.generating_tree().explain()
    assert subject.certificate().split('"')[-2] in str(subject.explain(full=True))


@pytest.mark.parametrize("basis", [perms(123, 2143), perms(1342, 2134), perms(1243, 1324)])
def test_a_certificate_of_a_tree_answers_without_a_search(basis, monkeypatch):
    original = PatternClass(basis)
    text = original.certificate()
    monkeypatch.setattr("permgf.api.portfolio.METHODS", ())
    checked = PatternClass.from_certificate(text)
    assert checked.generating_function()[1:8] == oracle.counts(basis, 7)[1:]
    assert (checked, checked.certificate()) == (original, text)
    assert checked.proving_tree() == original.proving_tree()


@pytest.mark.parametrize("basis", [1234, "1-23", "1324 2143"])
def test_rules_with_several_indices_judge_a_distant_length_at_once(basis):
    with pytest.raises(ValueError, match="the limit"):
        PatternClass(basis).count(10**8)


def test_a_grammar_that_is_too_large_to_solve_is_not_left_to_a_guess(monkeypatch):
    monkeypatch.setattr("permgf.solvers.grammar.nested._BITS", 0)
    monkeypatch.setattr("permgf.api.portfolio.METHODS", only("substitution"))
    with pytest.raises(NotSolvedError, match="its grammar is proved") as refusal:
        PatternClass(2413, 3142).generating_function()
    assert "conjecture" not in str(refusal.value)
