"""The proof by families of states with runs of twins, whose rules have any number of indices."""

from permgf.core.budget import Budget
from permgf.core.derivation import Derivation
from permgf.errors import NotSolvedError, final_reason
from permgf.methods.proof import Pause, Search
from permgf.methods.runs.certificate import MergedScheme, RunsClaim
from permgf.methods.runs.check import RunScheme
from permgf.methods.runs.search import run_schemes
from permgf.methods.trees.naming import fixed_words
from permgf.methods.trees.proof import TreeProof
from permgf.methods.trees.sampling import RuleSampler, lattice_levels
from permgf.objects.basis import Basis, Choice, Sampler
from permgf.rules.cases.labelling import LatticeLabelling
from permgf.rules.lattice.counts import coefficients
from permgf.rules.lattice.grid import additions
from permgf.rules.lattice.spans import Label
from permgf.rules.merging.search import tidied
from permgf.series.generating_function import GeneratingFunction
from permgf.solvers.lattice import LatticeSolution

#: The work after which the search first lets other methods have a turn.
_HEAD_START = 20_000
#: In percent, how much more the counts gain from length 22 to 24 than from 10 to 12, if they are
#: taken to be factorial. The Baxter numbers have 136, the involutions 192 and n! has 418.
_SPEEDING_UP = 175


class RunsProof(TreeProof[RunScheme]):
    """A closed scheme with any number of runs in a family."""

    CLAIM = RunsClaim

    def __init__(self, basis: Basis, scheme: RunScheme) -> None:
        super().__init__(basis, scheme)
        self.rules = scheme.rules()

    def effort(self, n: int) -> int:
        return additions(self.rules, n) or 0

    def counts(self, n: int, budget: Budget) -> list[int]:
        return coefficients(self.rules, n, budget)

    def sampler(self, n: int, budget: Budget) -> Sampler:
        return RuleSampler(self.scheme, *lattice_levels(self.rules, n, budget), n, budget)

    def long_sampler(self, n: int, budget: Budget) -> Sampler:
        from permgf.methods.trees.long_sampling import BoundedRuleSampler

        return BoundedRuleSampler(self.scheme, self.rules, lambda label: label, n, budget)

    def solve(self, budget: Budget) -> GeneratingFunction:
        if not self.basis.is_exponential:
            # This only spares a search.
            a = self.counts(25, budget)
            if 100 * a[24] * a[10] > _SPEEDING_UP * a[22] * a[12] > 0:
                raise NotSolvedError("the counts seem to grow faster than any exponential")
        return LatticeSolution(LatticeLabelling.named(self.rules), budget, self.name).result

    def _name_labels(self, budget: Budget) -> tuple[RunsClaim, MergedScheme]:
        tidy = tidied(self.rules, budget)
        fixed = {Label(f) for f, family in enumerate(tidy.rules.families) if not family.lows}
        found = fixed_words(self.scheme, tidy.label, fixed, budget)
        words = {label.family: word for label, word in found.items()}
        claim = RunsClaim.of(self.basis, self.scheme, tidy, words)
        return claim, claim.merged(self.scheme, budget)

    def solve_named(self, budget: Budget) -> GeneratingFunction:
        labelling = self.named(budget)[0].labelling
        try:
            return LatticeSolution(labelling, budget, self.name).result
        except NotSolvedError as refusal:
            raise NotSolvedError(
                f"the rules of this tree are proved, but not solved: {final_reason(refusal)}. "
                "PatternClass.enumeration(n) still counts the class"
            ) from None

    def explain_named(
        self, result: GeneratingFunction | None, budget: Budget, full: bool
    ) -> Derivation:
        from permgf.methods.runs.explain import explain_runs

        claim, merged = self.named(budget)
        solved, labelling = result is not None, claim.labelling
        return explain_runs(self.basis, merged, labelling, solved, budget, full)


PROOF = RunsProof


def search(basis: Basis, budget: Budget, choice: Choice | None = None) -> Search:
    """Look for a scheme of the chosen tree, or else of each in turn."""
    growths = [basis.growth(*c, budget) for c in ([choice] if choice else basis.trees())]
    patience = _HEAD_START
    for scheme in run_schemes(growths, budget, choice is not None) if growths else ():
        yield None if scheme is None else RunsProof(basis, scheme)
        if sum(growth.work for growth in growths) > patience:
            patience *= 2
            yield Pause.STEP_ASIDE
    return None
