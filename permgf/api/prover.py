"""What is known about one class, and the ways to count it within a budget."""

import itertools
from collections.abc import Iterable
from contextlib import suppress
from random import Random
from traceback import clear_frames

from flint import fmpz

from permgf.api.asked import ENOUGH, GRACE, Asked
from permgf.api.portfolio import Portfolio
from permgf.api.questions import limits
from permgf.core.budget import Budget
from permgf.core.chance import OutOfRange
from permgf.core.derivation import Derivation
from permgf.core.tasks import Task, finish, race
from permgf.errors import BudgetExceededError, NotSolvedError
from permgf.methods.proof import Proof
from permgf.objects.basis import Basis, Sampler
from permgf.objects.guard import guard
from permgf.objects.interface import Member
from permgf.series.generating_function import GeneratingFunction
from permgf.series.recurrence import Recurrence

#: Up to this length, counting never waits for a search.
_SHORT = 10
#: Up to this length, a proof counts without being solved, even if it is sure to be solvable.
_BY_RULES = 300
#: Past this length a member is drawn only by a proof, and in floating point if that can be.
_LONG = 1000
#: The most terms that are printed with an interrupt.
_SHOWN = 60
_LONGEST_NAME = 300


class Prover(Portfolio, Asked):
    """The results about one basis. Each is stored only when whole, so an interrupt harms none."""

    def __init__(
        self, basis: Basis, name: str, given: Proof | None = None, method: str | None = None
    ) -> None:
        super().__init__(basis, given, method)
        # A long basis would bury the cause of a refusal.
        self._name = name if len(name) < _LONGEST_NAME else f"{name[:60]}… ({len(basis)} patterns)"
        self.has_empty = basis.has_empty
        self._counts: list[int] = []
        self._sampler: tuple[int, Sampler] | None = None

    def _known_terms(self) -> list[int]:
        if len(self._counts) <= ENOUGH:
            with suppress(NotSolvedError):
                finish(self._count(ENOUGH, Budget(GRACE)))
        return self._counts

    def _keep(self, counts: list[int]) -> None:
        self._counts = max(self._counts, counts, key=len)

    def _count(self, n: int, budget: Budget) -> Task[None]:
        """Count up to length n, in such a way that a failure leaves many terms."""
        self._keep((yield from self._basis.counts(n, budget, self._keep)))

    def _search(self, budget: Budget) -> Task[Proof]:
        for proof in self.proofs.steps(budget):
            if proof:
                return proof
            yield
        raise NotSolvedError("no method of proof reaches this class")

    def _outruns_search(self, n: int, budget: Budget) -> bool:
        """Count in turns with the search, and tell whether it ends before a proof is found."""
        count = self._count(n, budget)
        try:
            return race(count, self._search(budget), budget.elapsed, budget.patience) is None
        except (BudgetExceededError, KeyboardInterrupt) as stop:
            budget.stage = f"counting up to length {n}"
            if len(self._counts) > ENOUGH:
                # Unlike a refusal, an interrupt has no attribute for them.
                shown = isinstance(stop, KeyboardInterrupt) and len(self._counts) <= _SHOWN
                terms = f": {self._counts}" if shown else ""
                stop.add_note(f"The terms up to length {len(self._counts) - 1} are kept{terms}")
            # An interpreter keeps its last exception, and with it the states.
            clear_frames(stop.__traceback__)
            raise
        finally:
            count.close()

    def counts(self, first: int, last: int, budget: Budget) -> list[int]:
        """Return the numbers of permutations of the lengths ``first`` to ``last``."""
        self._basis.check_counts(first, last)
        if self._basis.admits_all_permutations:
            return [int(fmpz.fac_ui(fmpz(n))) for n in budget.watch(range(first, last + 1))]
        if last < len(self._counts) or (result := self._count_or_solve(last, budget)) is None:
            return self._counts[first : last + 1]
        terms = list(map(int, result._terms(first, last + 1, budget)))
        return terms if first else [int(self._basis.has_empty), *terms[1:]]

    def _count_or_solve(self, n: int, budget: Budget) -> GeneratingFunction | Recurrence | None:
        """Extend the known counts to length n, unless a series or a recurrence serves better."""
        if self.solved is not None and not self.solved[0].final:
            return self.solved[1]
        if n <= _SHORT:
            finish(self._count(n, budget))
            return None
        if n <= limits.BY_STATES and self._outruns_search(n, budget):
            return None
        proof = self._cheapest_at(n, limits.BY_STATES, budget)
        is_far = proof.effort(n) * n > limits.COUNTING
        if is_far or (proof.always_solvable and n > _BY_RULES):
            result = self.solution(budget)[1]
            # Nested roots have recurrences that take longer to find than the grammar to count.
            if result is not None and (is_far or not proof.final or result.degree() <= 2):
                return result
        limits.check_effort(proof.effort(n), n, limits.COUNTING)
        if n > _BY_RULES and (recurrence := self.recurrence_by(proof, budget)):
            return recurrence
        budget.stage = "counting with the rules"
        counts = guard(proof.counts(max(n, ENOUGH) + 1, budget), self._basis, budget)
        self._counts = [int(self._basis.has_empty), *counts[1:]]
        return None

    def _cheapest_at(self, n: int, limit: int, budget: Budget, drawing: bool = False) -> Proof:
        try:
            return self.cheapest(n, budget, drawing)
        except BudgetExceededError:
            raise
        except NotSolvedError:
            if n <= limit:
                raise
        raise ValueError(
            f"the length is too large: {self._name} has no proved rules, and the limit without "
            f"them is {limit:,}"
        )

    def recurrence(self, budget: Budget) -> Recurrence:
        if self._basis.admits_all_permutations:
            # a(n) - n·a(n - 1) = 0: the maximum has n places.
            return Recurrence(((1,), (0, -1)), start=1, initial_terms=(1,))
        return super().recurrence(budget)

    def derivation(self, budget: Budget, full: bool) -> Derivation:
        proof, result = self.solution(budget)
        derivation = proof.plainest(budget).explain(result, budget, full)
        return derivation._citing(proof.certificate(budget)) if full else derivation

    def members(self, n: int, budget: Budget) -> Iterable[Member]:
        return self._basis.members(n, budget)

    def draw(self, n: int, random: Random, budget: Budget) -> Member | None:
        if self._basis.admits_all_permutations:
            return tuple(random.sample(range(1, n + 1), n))
        sampler = self.sampler(n, budget)
        return sampler.draw(random, budget) if sampler.total else None

    def sampler(self, n: int, budget: Budget) -> Sampler:
        """Return a sampler for the length n ≥ 1. The last one is kept.

        Which kind it is must not depend on the clock or on earlier questions, or a seed would not
        always give the same permutation.
        """
        if self._sampler is None or self._sampler[0] != n:
            self._sampler = n, self._new_sampler(n, budget)
        return self._sampler[1]

    def _new_sampler(self, n: int, budget: Budget) -> Sampler:
        proof = None
        if n > max(_SHORT, max(map(len, self._basis), default=0) + 4):
            with suppress(NotSolvedError):
                proof = self._cheapest_at(n, _LONG, budget, drawing=True)
        if proof is None:
            return finish(self._basis.sampler(n, budget))
        if n > _LONG:
            with suppress(OutOfRange):
                return proof.long_sampler(n, budget)
        limits.check_effort(proof.effort(n), n, limits.DRAWING)
        return proof.sampler(n, budget)

    def first_difference(self, other: "Prover", budget: Budget) -> int | None:
        """Return the least length with unequal counts, or None if it is proved that none has."""
        agreed: list[int] = []
        try:
            for n in itertools.count(6, 2):
                mine, theirs = self.counts(0, n, budget), other.counts(0, n, budget)
                if mine != theirs:
                    return next(i for i in range(n + 1) if mine[i] != theirs[i])
                agreed = mine
                if n > _SHORT:
                    with suppress(NotSolvedError):
                        if self.generating_function(budget) == other.generating_function(budget):
                            return None
                budget.check()
        except NotSolvedError as error:
            reason = str(error)
        raise BudgetExceededError(
            f"{self._name} and {other._name} agree on their first {len(agreed)} terms, which "
            f"proves nothing, and then {reason}. A larger budget compares more terms",
            agreed,
        )
