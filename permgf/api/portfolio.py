"""Which proof of a class serves which question, and what to say when none does."""

from contextlib import suppress
from functools import partial
from typing import Any

from permgf.core.budget import Budget
from permgf.errors import BudgetExceededError, NotSolvedError, final_reason
from permgf.methods.proof import Proof, Search
from permgf.methods.registry import METHODS, first_proof, in_turns
from permgf.methods.trees.proof import TreeProof
from permgf.methods.turns import Proofs
from permgf.objects.basis import Basis, Choice
from permgf.objects.guard import guard
from permgf.series.counted import CHECKED_TERMS
from permgf.series.expressions import Expression
from permgf.series.generating_function import GeneratingFunction
from permgf.series.recurrence import Recurrence

#: A count that takes more operations than this is worth a search for a cheaper proof.
_DEAR = 10**8
_DIRECT = {number for number, entry in enumerate(METHODS) if not entry.is_indirect}
_NEXT = "enumeration(n) counts the class without a generating function"
_GUESS = "conjecture() guesses one from the counts, without proof"
_BY_PROOF = (
    "count(n), enumeration(n) and random_element(n) take polynomial time; explain() shows the "
    "proof, and certificate() saves it"
)
_BY_COUNTS = _BY_PROOF.replace(", enumeration(n) and random_element(n)", " and enumeration(n)")
_RECURRENCE = "recurrence() returns it, and asymptotics() the growth"
_DETAILS = "The error's attribute attempts, or --explain in the shell, lists what was tried"


def _only_first(method: str, basis: Basis, budget: Budget) -> Search:
    yield None
    return first_proof(method, basis, budget)


class Portfolio:
    """The proofs of one basis, and their solutions.

    There is only one proof if it is ``given``, or if it is to be the first by some ``method``.
    """

    def __init__(self, basis: Basis, given: Proof | None = None, method: str | None = None) -> None:
        self._basis, self.method = basis, method
        if given is not None:
            self.proofs = Proofs.given(given)
        elif method is not None:
            self.proofs = Proofs([(0, partial(_only_first, method, basis))])
        else:
            self.proofs = in_turns(METHODS if basis.is_searched else (), basis)
        self.solved: tuple[Proof, GeneratingFunction] | None = None
        self._chosen: dict[Choice, Proofs] = {}
        #: Why each proof that was tried gave no generating function.
        self._unsolved: dict[Proof, str] = {}

    def first(self, budget: Budget) -> Proof:
        for proof in self.proofs.each(budget):
            return proof
        raise self._refusal()

    def known(self) -> Proof | None:
        """Return the best proof so far, without any search."""
        return self.solved[0] if self.solved else next(iter(self.proofs.found), None)

    def cheapest(self, n: int, budget: Budget, drawing: bool = False) -> Proof:
        """Return the proof to count or draw with: the first that is cheap, or the cheapest."""
        fit = []
        for proof in self.proofs.steps(budget):
            if proof and (proof.draws or not drawing):
                if proof.always_solvable or proof.effort(n) <= _DEAR:
                    return proof
                fit.append(proof)
            # Equivalent classes are not worth a search when the class's own proofs would serve.
            if not proof and (fit or drawing) and self.proofs.ended.keys() >= _DIRECT:
                break
        if not fit:
            raise NotSolvedError("no method of proof describes the members of this class")
        return min(fit, key=lambda proof: proof.effort(n))

    def solution(self, budget: Budget) -> tuple[Proof, GeneratingFunction | None]:
        """Return the first proof that is solved, with its result; failing that, the first."""
        if self.solved is not None:
            return self.solved
        for proof in self.proofs.each(budget):
            if proof not in self._unsolved:
                try:
                    self.solved = proof, guard(proof.solve(budget), self._basis, budget)
                    return self.solved
                except NotSolvedError as failure:
                    self._unsolved[proof] = final_reason(failure)
            if proof.final:
                break
        first = self.first(budget)
        if (result := first.insist(budget)) is not None:
            self.solved = first, guard(result, self._basis, budget)
        return self.solved or (first, None)

    def generating_function(self, budget: Budget) -> GeneratingFunction:
        try:
            _, result = self.solution(budget)
        except BudgetExceededError as error:
            if known := self.known():
                error.add_note(f"Its {known.verdict}: {_BY_PROOF}")
            raise
        if result is None:
            raise self._refusal()
        return result

    def recurrence_by(self, proof: Proof, budget: Budget) -> Recurrence | None:
        """Return the recurrence that a proof gives without a series, if it does."""
        if (recurrence := proof.recurrence(budget)) is not None:
            guard([0, *map(int, recurrence._terms(1, CHECKED_TERMS, budget))], self._basis, budget)
        return recurrence

    def recurrence(self, budget: Budget) -> Recurrence:
        """Return a recurrence for the counts from length 0 on."""
        proof, result = self.solution(budget)
        if result is not None:
            budget.stage = "finding the differential equation"
            result = result._plus_one() if self._basis.has_empty else result
            return Recurrence._of(result._series, budget)
        if (recurrence := self.recurrence_by(proof, budget)) is None:
            raise self._refusal()
        return recurrence

    def growth(self, budget: Budget, leading_term: bool) -> Expression:
        """Return the growth rate of the counts, or else their leading term."""
        proof, result = self.solution(budget)
        if result is not None:
            return (result._growth.leading_term if leading_term else result._growth.rate)(budget)
        if (growth := proof.growth()) is None:
            raise self._refusal()
        return growth[leading_term]

    def proof(self, budget: Budget) -> Proof:
        """Return the proof that was solved, or one that is sure to be solvable, or else solve."""
        first = self.first(budget)
        return first if first.always_solvable and not self.solved else self.solution(budget)[0]

    def proving_tree(self, budget: Budget) -> TreeProof[Any]:
        """Return :meth:`proof` if it is a tree, or else a tree whose search it has overtaken."""
        proof = self.proof(budget)
        if not proof.draws:
            proof = next((p for p in self.proofs.each(budget) if isinstance(p, TreeProof)), proof)
        elif not isinstance(proof, TreeProof) and self.proofs.ended and not self.method:
            first = [m for m in METHODS if m.has_trees and (not m.rank or not proof.final)]
            with suppress(NotSolvedError):
                proof = next(in_turns(first, self._basis).each(budget), proof)
        if isinstance(proof, TreeProof):
            return proof
        raise NotSolvedError(
            f"the proof of this class ({proof.name}) is no generating tree of it; explain() shows "
            "that proof"
        )

    def tree(self, choice: Choice | None, budget: Budget) -> TreeProof[Any]:
        """Return a proof by the chosen tree; by default the usual one, or else any."""
        if choice is None and not self._basis.trees():
            raise self._refusal()
        chosen = choice or self._basis.trees()[0]
        fresh = in_turns((m for m in METHODS if m.has_trees), self._basis, choice=chosen)
        proofs = self._chosen.setdefault(chosen, fresh)
        for proof in proofs.each(budget):
            assert isinstance(proof, TreeProof)
            return proof
        if choice is None:
            return self.proving_tree(budget)
        try:
            other = self.proving_tree(budget).scheme.growth
            advice = f'generating_tree("{other.encoding}", "{other.direction}") works'
        except BudgetExceededError:
            advice = "proving_tree() with a larger budget may find another that works"
        except NotSolvedError as failure:
            advice = (
                f"But {failure}" if self.known() else f"No other tree was proved either; {_NEXT}"
            )
        reason = "; ".join(proofs.failures())
        raise NotSolvedError(f"this tree is out of reach ({reason}). {advice}")

    def _refusal(self) -> NotSolvedError:
        """Say in a few lines why there is no generating function, once the searches have ended."""
        if not self._basis.is_searched:
            return NotSolvedError(f"{self._basis.why_not_searched}; {_NEXT}")
        if known := self.known():
            cause = f"its {known.verdict}, but no generating function is: {self._unsolved[known]}"
            # A series that is too large to write is also too large to guess.
            advice = _BY_PROOF if known.draws else _BY_COUNTS
            if known.growth() is not None:
                advice = f"{_RECURRENCE}; {advice}"
            elif not known.always_solvable:
                advice = f"{_GUESS}. {advice}"
        else:
            cause = "no method of proof reaches this class, and a larger budget will not help"
            advice = f"{_NEXT}, and {_GUESS}"
        refusal = NotSolvedError(f"{cause}.\n{advice}.\n{_DETAILS}")
        unsolved = (f"{proof.name}: {why}" for proof, why in self._unsolved.items())
        refusal.attempts = (*unsolved, *self.proofs.failures())
        return refusal
