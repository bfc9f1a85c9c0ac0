"""The proof by families of pumped states, whose rules the kernel method solves."""

from permgf.core.budget import Budget
from permgf.core.derivation import Derivation
from permgf.methods.finite.proof import FiniteProof, patience
from permgf.methods.finite.search import first_scheme
from permgf.methods.proof import Pause, Search
from permgf.methods.pumps.certificate import PumpedClaim
from permgf.methods.pumps.search import PumpingExploration, hasty_rivals
from permgf.objects.basis import Basis, Choice
from permgf.objects.permutations.basis import PermutationBasis
from permgf.objects.permutations.vincular import is_classical
from permgf.series.generating_function import GeneratingFunction
from permgf.solvers.kernel.method import KernelTooLarge, UnsupportedRule
from permgf.solvers.kernel.solve import solve

#: The fewest steps before the search steps aside again, which lets in the trees with several runs.
_SECOND_TURN = 4000


class PumpedProof(FiniteProof):
    """A scheme with families that have one run each."""

    CLAIM = PumpedClaim

    def effort(self, n: int) -> int:
        return super().effort(n) + n * n * len(self.scheme.system().families)

    def insist(self, budget: Budget) -> GeneratingFunction:
        return solve(self.scheme.system(), budget, self.name)

    def solve_named(self, budget: Budget) -> GeneratingFunction:
        try:
            return super().solve_named(budget)
        except KernelTooLarge:
            from permgf.rules.cases.labelling import LatticeLabelling
            from permgf.solvers.lattice import LatticeSolution

            rules = LatticeLabelling.named(self.scheme.system().lattice())
            return LatticeSolution(rules, budget, self.name).result
        except UnsupportedRule as refusal:
            from permgf.rules.cases.model import outside

            rule = self.named(budget)[0].labelling.general_rules()[refusal.family].rule.text
            reason = f"{refusal}. graph().path_counts(n) still counts its levels"
            raise outside(rule, reason) from None

    def explain_named(
        self, result: GeneratingFunction | None, budget: Budget, full: bool
    ) -> Derivation:
        from permgf.methods.pumps.explain import explain_pumps

        claim, matching = self.named(budget)
        # Rules with one run always have a solution, so failing to find it is an error.
        result = self.solve_named(budget) if result is None else result
        return explain_pumps(self.basis, matching, claim.labelling, result, budget, full)


PROOF = PumpedProof


def search(basis: Basis, budget: Budget, choice: Choice | None = None) -> Search:
    """Look for a scheme of the chosen tree, or else of any, unless a finite tree will do."""
    # Pumping rests on closure under deleting points, which only classical patterns have.
    if not (isinstance(basis, PermutationBasis) and is_classical(basis)):
        return None
    if basis.finite_trees() if choice is None else basis.is_finite(*choice):
        return None
    budget.stage = "exploring the trees"
    if choice is None:
        walks = hasty_rivals([basis.growth(*tree, budget) for tree in basis.trees()])
    else:
        walks = [PumpingExploration(basis.growth(*choice, budget))]
    task = first_scheme(walks, budget)
    step, aside = 0, patience(basis)
    while True:
        try:
            next(task)
        except StopIteration as stop:
            return PumpedProof(basis, stop.value)
        if step == aside and choice is None:
            aside = max(2 * aside, _SECOND_TURN)
            yield Pause.STEP_ASIDE
        yield None
        step += 1
