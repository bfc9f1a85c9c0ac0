"""Theorem 12: schemes of runs agree with the oracle, and each check refuses a false claim."""

from functools import partial
from itertools import groupby
from random import Random

import oracle
import pytest
from oracle import perms

from permgf import NotSolvedError, PatternClass
from permgf.core.budget import Budget
from permgf.core.tasks import finish
from permgf.errors import OutOfReach
from permgf.methods.runs.check import Claim, RunScheme
from permgf.methods.runs.families import RunFamily
from permgf.methods.runs.proof import RunsProof
from permgf.methods.runs.search import RunExploration
from permgf.objects.permutations.states.growth import ENCODINGS
from permgf.rules.lattice.counts import coefficients
from permgf.rules.lattice.spans import Label

TREES = [
    (perms(1234), "sites", "top"),
    (perms(1234), "slots", "top"),
    (perms(1243, 1432), "slots", "bottom"),
    (perms(1243, 1342), "slots", "right"),
    (perms(1324, 2341), "sites", "top"),
    (perms(1342, 1423, 2413), "sites", "right"),
    (perms(1243, 3412), "slots", "top"),
    (perms(123), "slots", "left"),
    (perms(12), "slots", "top"),
    (perms(1234, 1324, 13542), "sites", "left"),
]


def proved(basis, encoding="sites", direction="top"):
    return finish(RunExploration(ENCODINGS[encoding](basis, direction, Budget())).run())


def with_arrows(scheme, family, change):
    claims = list(scheme.claims)
    claims[family] = claims[family]._replace(arrows=tuple(change(claims[family].arrows)))
    return RunScheme(scheme.growth, claims, scheme.root)


@pytest.mark.parametrize("tree", TREES)
def test_the_rules_count_the_class(tree):
    assert coefficients(proved(*tree).rules(), 15)[1:8] == oracle.counts(tree[0], 7)[1:]


@pytest.mark.parametrize("tree", TREES)
def test_the_edges_of_long_members_are_those_of_their_states(tree):
    scheme, random = proved(*tree), Random(1)
    rules = scheme.rules()
    for number, claim in enumerate(scheme.claims):
        for _ in range(6):
            label = Label(number, tuple(random.randint(low, 6) for low in claim.lows))
            edges = scheme.edges(label)
            found = {move: (scheme.state(child), kept) for move, child, kept in edges}
            true = scheme.growth.children(scheme.state(label))
            assert len(found) == len(edges)
            assert true.items() <= found.items()
            assert not any(scheme.growth.can_finish(found[m][0]) for m in found.keys() - true)
            assert sorted(rules.children(label).elements()) == sorted(e.node for e in edges)


def test_random_bases_agree_with_the_oracle():
    random, closed = Random(7), 0
    for _ in range(24):
        basis = {tuple(random.sample(range(1, 5), 4)) for _ in range(random.randint(2, 4))}
        basis = tuple(sorted(basis))
        tree = random.choice(["sites", "slots"]), random.choice(["top", "bottom", "left", "right"])
        try:
            rules = proved(basis, *tree).rules()
        except OutOfReach:
            continue
        closed += 1
        assert coefficients(rules, 8)[1:] == oracle.counts(basis, 7)[1:], (basis, tree)
    assert closed >= 12


class Ranks(Random):
    def randrange(self, total):
        self.rank = getattr(self, "rank", -1) + 1
        return self.rank


@pytest.mark.parametrize("tree", TREES[:7])
@pytest.mark.parametrize("few", [0, 10**9])
def test_each_rank_draws_another_member(tree, few, monkeypatch):
    monkeypatch.setattr("permgf.methods.trees.sampling._FEW_ADDITIONS", few)
    sampler, ranks = RunsProof(tree[0], proved(*tree)).sampler(5, Budget()), Ranks()
    drawn = [tuple(sampler.draw(ranks, Budget())) for _ in range(sampler.total)]
    assert sorted(drawn) == sorted(oracle.members(tree[0], 5))


@pytest.fixture(scope="module")
def sites():
    """One family: a fixed site and two runs."""
    return proved(perms(1234))


@pytest.fixture(scope="module")
def slots():
    return proved(perms(132), "slots")


def test_runs_must_be_twins_and_apart(sites):
    family = sites.claims[0].family
    with pytest.raises(ValueError, match="not twins"):
        RunFamily(sites.growth, family.state, (2,))
    with pytest.raises(ValueError, match="overlap"):
        RunFamily(sites.growth, family.member((4, 3)), (1, 2))
    for start in (-1, 5):
        with pytest.raises(ValueError, match="within its sites"):
            RunFamily(sites.growth, family.state, (start,))


@pytest.mark.parametrize("root", [Label(0, (2, 0)), Label(0, (0, 1)), Label(1), Label(-1, (1, 0))])
def test_the_root_must_be_the_root(sites, root):
    with pytest.raises(ValueError, match="root is wrong"):
        RunScheme(sites.growth, sites.claims, root)


@pytest.mark.parametrize("lows", [(1, -1), (1, 0, 0)])
def test_bounds_are_0_or_1(sites, lows):
    claims = [*sites.claims, sites.claims[0]._replace(lows=lows)]
    with pytest.raises(ValueError, match="not 0 or 1"):
        RunScheme(sites.growth, claims, sites.root)


def test_no_arrow_may_be_missing_or_repeated(sites, slots):
    for scheme in (sites, slots):
        for family, claim in enumerate(scheme.claims):
            for arrow in claim.arrows:
                with pytest.raises(ValueError, match="left out"):
                    with_arrows(scheme, family, lambda all, a=arrow: (b for b in all if b != a))
                with pytest.raises(ValueError, match="same child"):
                    with_arrows(scheme, family, lambda all, a=arrow: (*all, a))


def test_the_longest_pieces_must_be_covered_too(sites):
    first, *rest = sites.claims[0].arrows
    bounded = [
        first._replace(
            box=(first.box[0], (n, n)),
            constants=first.indices((0, n)),
            landings=(first.landings[0], None),
        )
        for n in range(4)
    ]
    with pytest.raises(ValueError, match="left out"):
        with_arrows(sites, 0, lambda _: [*bounded[:3], *rest])
    with pytest.raises(ValueError, match="malformed"):
        with_arrows(sites, 0, lambda _: [*bounded, *rest])


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"move": (2, 0)}, "does not exist"),
        ({"box": ((0, None), (0, None))}, "malformed"),
        ({"box": ((1, None), (4, None))}, "malformed"),
        ({"box": ((1, None), (0, 1))}, "malformed"),
        ({"target": 1}, "out of the listed"),
        ({"constants": (-1, 0)}, "out of the listed"),
        ({"constants": (2, 1)}, "wrong child"),
    ],
)
def test_a_false_arrow_is_refused(sites, change, reason):
    first, *rest = sites.claims[0].arrows
    with pytest.raises(ValueError, match=reason):
        with_arrows(sites, 0, lambda _: [first._replace(**change), *rest])


def test_pieces_must_land_where_they_lie(sites, slots):
    """Each of these arrows is right when its free pieces have c sites, and else wrong."""
    tried = 0
    for scheme in (sites, slots):
        for family, claim in enumerate(scheme.claims):
            c = claim.family.c
            for arrow in claim.arrows:
                lengths = [c if high is None else high for _, high in arrow.box]
                for piece, run in enumerate(arrow.landings):
                    for other in {None, *range(len(arrow.constants))} - {run}:
                        landings = (*arrow.landings[:piece], other, *arrow.landings[piece + 1 :])
                        gained = arrow._replace(landings=landings).indices(lengths)
                        pairs = zip(arrow.constants, arrow.indices(lengths), gained, strict=True)
                        false = arrow._replace(
                            landings=landings, constants=tuple(a + b - d for a, b, d in pairs)
                        )
                        # From length c on, no index is negative.
                        box = tuple(
                            (c, None) if high is None else (low, high) for low, high in arrow.box
                        )
                        with pytest.raises(ValueError, match="does not land"):
                            with_arrows(
                                scheme, family, lambda a, f=false, b=box: (f._replace(box=b), *a)
                            )
                        tried += 1
    assert tried > 20


def test_a_finished_node_is_no_member_of_a_family_with_runs():
    scheme = proved(perms(123), "slots")
    finished = next(n for n, claim in enumerate(scheme.claims) if not claim.family.state[0])
    number = next(n for n, c in enumerate(scheme.claims) if c.lows and not c.family.fixed)
    runs = len(scheme.claims[number].lows)
    claims = [
        Claim(
            family,
            lows,
            tuple(
                a._replace(target=len(scheme.claims), constants=(0,) * runs)
                if a.target == finished
                else a
                for a in arrows
            ),
        )
        for family, lows, arrows in scheme.claims
    ]
    claims.append(scheme.claims[number]._replace(lows=(0,) * runs))
    with pytest.raises(ValueError, match="mixes finished"):
        RunScheme(scheme.growth, claims, scheme.root)


@pytest.mark.parametrize("encoding", ["sites", "slots"])
def test_a_blocked_site_takes_no_insertion(encoding):
    """Av(1-23) is counted by the Bell numbers (Claesson, Generalized pattern avoidance)."""
    rules = proved(PatternClass("1-23").basis, encoding, "right").rules()
    assert coefficients(rules, 9)[1:] == [1, 2, 5, 15, 52, 203, 877, 4140]


@pytest.mark.parametrize("pattern", [(), (1,)])
def test_a_pattern_shorter_than_2_allows_no_insertion(pattern):
    assert coefficients(proved((pattern,), "slots").rules(), 5) == [0] * 5


def test_a_tree_without_runs_is_given_up():
    with pytest.raises(OutOfReach, match="runs"):
        proved(perms(1324))


def test_only_a_tree_with_many_families_ahead_is_called_not_closing(monkeypatch):
    monkeypatch.setattr("permgf.methods.runs.search._MOST_WAITING", 0)
    with pytest.raises(OutOfReach, match="not closing"):
        proved(perms(1324))
    # This tree has three runs, but has visited most of its families when it meets them.
    walk = RunExploration(ENCODINGS["sites"](perms(1243, 1342), "right", Budget()))
    monkeypatch.setattr(walk, "_judge", lambda: None)
    finish(walk.run())
    walk._waiting.append(None)
    assert walk.runs() == 3
    RunExploration._judge(walk)


def test_a_tree_that_is_asked_for_by_name_is_never_called_not_closing(monkeypatch):
    monkeypatch.setattr("permgf.methods.runs.search._MOST_WORK", 0)
    with pytest.raises(NotSolvedError) as refusal:
        PatternClass(1243, 1342).by("runs")
    assert any('generating_tree("sites", "right")' in line for line in refusal.value.attempts)
    tree = PatternClass(1243, 1342).generating_tree("sites", "right")
    # The large Schröder numbers (Kremer, Permutations with forbidden subsequences).
    assert tree.graph().path_counts(8) == [1, 2, 6, 22, 90, 394, 1806, 8558]


@pytest.mark.parametrize("basis", [perms(1243, 2413), perms(1234, 2143), perms(123, 3214)])
def test_a_slots_tree_shares_just_the_states_of_a_sites_tree_that_it_has(basis):
    def states(growth, depth):
        found = level = {growth.root()}
        for _ in range(depth):
            level = {child for state in level for child, _ in growth.children(state).values()}
            found = found | level
        return found

    sites, slots = (ENCODINGS[e](basis, "top", Budget()) for e in ("sites", "slots"))
    own, other = states(slots, 5), ENCODINGS["slots"](basis, "left", Budget())
    for state in states(sites, 4):
        assert slots.shares(sites, state) == (state in own)
        assert not other.shares(sites, state)


def some_states(tree):
    """Return a growth, and the states along a few of its paths."""
    growth, random, states = ENCODINGS[tree[1]](tree[0], tree[2], Budget()), Random(2), set()
    for _ in range(6):
        state = growth.root()
        for _ in range(8):
            children = [child for child, _ in growth.children(state).values()]
            states.add(state := max(random.choices(children or [state], k=2), key=growth.sites))
    return growth, sorted(states)


def without(growth, state, site):
    """Return the patterns of a state from which a site is deleted, by their definition."""
    patterns = ((shape, sites) for shape, sites in growth.encode(state) if site not in sites)
    return {(shape, tuple(s - (s > site) for s in sites)) for shape, sites in patterns}


#: In these trees one shape contains another, or has a flag.
NESTED = [
    (perms(1234, 1324, 13542), "sites", "left"),
    (perms(1342, 1423, 2413), "sites", "right"),
    (perms(1243, 1432), "slots", "bottom"),
    (PatternClass("1-23-4", "2-1-43").basis, "sites", "right"),
]


@pytest.mark.parametrize("tree", NESTED)
def test_intervals_of_twins_are_the_longest(tree):
    growth, states = some_states(tree)
    for state in states:
        k = growth.sites(state)
        for sites in [range(k), range(1, k - 1)] if k > 2 else []:
            groups = groupby(sites, partial(without, growth, state))
            found = growth.twin_intervals(state, sites)
            assert list(map(list, found)) == [list(group) for _, group in groups]


@pytest.mark.parametrize("tree", NESTED)
def test_a_lengthened_run_gives_a_minimal_state_that_shortens_to_the_old_one(tree):
    growth, states = some_states(tree)
    c = growth.most_points
    runs = [(s, run) for s in states for run in growth.twin_intervals(s) if len(run) >= c]
    assert runs
    for state, run in runs:
        longer = growth.lengthen(state, run.start)
        assert growth.decode(growth.sites(state) + 1, growth.encode(longer)) == longer
        for site in range(run.start, run.stop + 1):
            assert without(growth, longer, site) == set(growth.encode(state))
