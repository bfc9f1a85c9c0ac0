"""Find the families of one tree.

Nothing here is trusted. It proposes families; :func:`check_rule` and :class:`PumpedScheme` prove.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import groupby

from permgf.core.tasks import Task
from permgf.errors import OutOfReach
from permgf.methods.finite.check import FiniteScheme
from permgf.methods.finite.search import Exploration
from permgf.methods.pumps.check import PumpedScheme
from permgf.methods.pumps.families import Family, RuleProof, TwoRuns, Unsettled, check_rule
from permgf.methods.pumps.scout import long_twins, two_runs
from permgf.objects.interface import Move
from permgf.objects.permutations.states.growth import PermutationGrowth
from permgf.objects.spaces import State

#: The most sites that a cycle of moves may gain in one turn.
_LONGEST_STRIDE = 2
#: By how many sites a seed may exceed the longest pattern. Trees that do get proved have been seen
#: to need 2; a second run makes ever larger seeds, and each further site costs dearly.
_WIDEST_SEED = 4
#: The factor by which a slots tree is put off. Most proofs by pumps are of a sites tree.
_SLOTS_FACTOR = 4
#: The insertions by which each tree is ahead of the next. Where pumps prove one tree they mostly
#: prove the others too, and in about so many insertions.
_LEAD = 200
_TWO_RUNS = "a state has two runs"


class PumpingExploration(Exploration):
    """A walk through the states of a tree that replaces each endless climb by a family.

    A *hasty* one gives up at the first sign of a second run, though that may be of bounded length.
    The ``handicap`` is added to its price.
    """

    growth: PermutationGrowth

    def __init__(
        self, growth: PermutationGrowth, is_hasty: bool = False, handicap: int = 0
    ) -> None:
        super().__init__(growth)
        self._is_hasty, self._handicap = is_hasty, handicap
        self._space = growth.space
        self._longest = max(map(len, growth.basis), default=1)
        #: Each family, with the index from which its members occur.
        self._lowest: dict[Family, int] = {}
        self._unproved: list[Family] = []
        self._proofs: list[RuleProof] = []

    def price(self) -> int:
        insertions = super().price() + 60 * len(self._unproved)
        if self.growth.encoding == "slots":
            insertions = _SLOTS_FACTOR * (insertions + 50)
        return insertions + self._handicap

    def run(self) -> Task[FiniteScheme]:
        if self._is_hasty and (state := two_runs(self.growth)):
            raise OutOfReach(_TWO_RUNS, state)
        return (yield from super().run())

    def _step(self) -> bool:
        if not self._unproved:
            return super()._step()
        # Largest seed first: if families never stop appearing, this shows it soonest.
        self._unproved.sort(key=lambda family: family.seed[0])
        self._settle(self._unproved.pop())
        return True

    def _scheme(self) -> PumpedScheme:
        return PumpedScheme(self.growth, self._proofs, len(self._parents))

    def _visit(self, state: State) -> None:
        proofs = [proof for proof in self._proofs if state in proof.family]
        if any(state[0] >= proof.witness for proof in proofs):
            return
        if not proofs and (family := self._climb(state)):
            self._adopt(family, state[0])
        elif not proofs and state[0] > 4 * self._longest + _WIDEST_SEED:
            raise OutOfReach(f"no family appears up to {state[0]} sites")
        super()._visit(state)

    def _climb(self, state: State) -> Family | None:
        """Find an ancestor of which the state is a pumped copy, by moves that can be repeated."""
        path: list[Move] = []
        ancestor = state
        while parent := self._parents[ancestor]:
            ancestor, move = parent
            path.insert(0, move)
            stride = state[0] - ancestor[0]
            if 0 < stride <= _LONGEST_STRIDE:
                for family in self._joining(ancestor, state):
                    if self._repeats(family, path, stride):
                        return family
        return None

    def _joining(self, low: State, high: State) -> Iterator[Family]:
        """List the families with a longest run that have the seed ``low`` and member ``high``."""
        if any(bool(a) != bool(b) for a, b in zip(low[1:], high[1:], strict=True)):
            return
        for fitting, group in groupby(range(low[0] + 1), partial(self._fits, low, high)):
            gaps = list(group)
            if fitting and high in (family := Family(self._space, low, gaps[0], gaps[-1])):
                yield family

    def _repeats(self, family: Family, path: list[Move], stride: int) -> bool:
        """Tell whether the path keeps leading from member to member for a while."""
        bottom = family.seed[0]
        for k in range(bottom + stride, bottom + stride * (self._longest + 1), stride):
            states = {family[k]}
            for site, closed in path:
                states = {
                    outcome[0]
                    for state in states
                    for move in ((site, closed), (site + k - bottom, closed))
                    if (outcome := self.growth.children(state).get(move))
                }
            if family[k + stride] not in states:
                return False
        return True

    def _adopt(self, family: Family, k: int) -> None:
        """Note that the members of a family occur from member k on."""
        pair = family[k], family[k + 1]
        known = next((f for f in self._lowest if pair[0] in f and pair[1] in f), None)
        if known is None:
            known = self._rewound(self._widened(family, k))
            if known.seed[0] > self._longest + _WIDEST_SEED:
                raise OutOfReach("new families with one run keep appearing")
            if self._is_hasty:
                self._refuse_two_runs(known)
            self._unproved.append(known)
        self._lowest[known] = min(k, self._lowest.get(known, k))
        for proof in self._proofs:
            if proof.family is known:
                self._meet_members(proof)

    def _refuse_two_runs(self, family: Family) -> None:
        """Give up at a member with two intervals of as many twins as a pattern can use."""
        state = family[family.seed[0] + max(self.growth.most_points, 3)]
        if len(long_twins(self.growth, state)) > 1:
            raise OutOfReach(_TWO_RUNS, state)

    def _meet_members(self, proof: RuleProof) -> None:
        for k in range(self._lowest[proof.family], proof.witness):
            self._meet(proof.family[k], None)

    def _widened(self, family: Family, k: int) -> Family:
        """Return the same family from member k on, with its run made as long as possible."""
        low, high = family[k], family[k + 1]
        first, last = family.first, family.end(k)
        while first > 0 and self._fits(low, high, first - 1):
            first -= 1
        while last < k and self._fits(low, high, last + 1):
            last += 1
        return Family(self._space, low, first, last)

    def _fits(self, low: State, high: State, gap: int) -> bool:
        """Tell whether ``high`` forbids all that pumping ``low`` at one gap does."""
        return self._space.implies(high, Family(self._space, low, gap, gap)[high[0]])

    def _rewound(self, family: Family) -> Family:
        """Start a family as early as possible, which makes the members to be checked small."""
        while True:
            seed, first, last = family.seed, family.first, family.last
            masks = (((1 << seed[0]) - 1) ^ (1 << site) for site in range(first, last))
            for lower, _ in groupby(self._space.restricted(seed, mask) for mask in masks):
                if seed in (earlier := Family(self._space, lower, first, last - 1)):
                    family = earlier
                    break
            else:
                return family

    def _settle(self, family: Family) -> None:
        proof = self._prove(family)
        self._proofs.append(proof)
        self._meet_members(proof)
        for move in proof.moves:
            if pumped := move.pumped():
                _, gaps = pumped
                self._adopt(Family(self._space, move.child, *gaps), move.child[0])
            else:
                self._meet(move.child, None)

    def _prove(self, family: Family) -> RuleProof:
        least = family.least_witness()
        for witness in range(least, least + 4 * self._longest):
            forks = 0
            for centre in family.centres(witness):
                try:
                    return check_rule(self.growth, family, witness, centre)
                except TwoRuns:
                    forks += 1
                except Unsettled:
                    pass
            if forks > 1:
                state = self._divided(family, witness + 2) if self._is_hasty else None
                raise OutOfReach("an insertion inside a run leaves two different runs", state)
        raise OutOfReach("the children of a family do not settle")

    def _divided(self, family: Family, k: int) -> State | None:
        """Return the child of a member by an insertion in the middle of its run."""
        middle = (family.first + family.end(k)) // 2
        child = self.growth.children(family[k]).get((middle, 0))
        return child and child[0]


def hasty_rivals(growths: Sequence[PermutationGrowth]) -> list[PumpingExploration]:
    """Return a walk for each tree. Those with few types of fact lead, and the sites trees."""
    ranked = sorted(growths, key=lambda growth: (growth.encoding == "slots", growth.types))
    return [PumpingExploration(growth, True, _LEAD * ranked.index(growth)) for growth in growths]
