import pickle
from collections import Counter
from math import comb, factorial
from random import Random

import oracle
import pytest
from hypothesis import assume, given, settings
from oracle import perms
from strategies import bases, engine_basis, one_index_proof
from symengine import sqrt

from permgf import BudgetExceededError, InternalError, NotSolvedError, PatternClass, x
from permgf.core.budget import Budget
from permgf.core.tasks import finish

# OEIS A061552.
AV_1324 = [1, 1, 2, 6, 23, 103, 513, 2762, 15793, 94776, 591950, 3824112, 25431452, 173453058]


@settings(max_examples=80)
@given(bases(2, 5, 2, 6))
def test_generating_functions_of_random_classes(basis):
    try:
        result = PatternClass(basis).generating_function(include_empty=True, max_states=1000)
    except NotSolvedError:
        assume(False)
    assert result[:8] == oracle.counts(basis, 7)


@settings(max_examples=60)
@given(bases(1, 6, 1, 4))
def test_counting_and_listing_random_classes(basis):
    assert PatternClass(basis).enumeration(7) == oracle.counts(basis, 7)
    assert sorted(PatternClass(basis).of_length(6)) == sorted(oracle.members(basis, 6))


@pytest.mark.parametrize(
    ("basis", "formula"),
    [
        # OEIS A006318, A032351 and A058094.
        ("1243 2143", 1 + (1 - x - sqrt(1 - 6 * x + x**2)) / 2),
        (
            "1342 2431",
            (1 - 5 * x + 3 * x**2 + x**2 * sqrt(1 - 4 * x)) / (1 - 6 * x + 8 * x**2 - 4 * x**3),
        ),
        (
            "321 56781234 46781235 56718234 46718235",
            1
            + (x * (1 - 4 * x + 4 * x**2 - 3 * x**3 - x**4 + x**5))
            / (1 - 6 * x + 11 * x**2 - 9 * x**3 + 4 * x**4 + 4 * x**5 - x**6),
        ),
    ],
)
def test_published_results(basis, formula):
    assert PatternClass(basis).generating_function(include_empty=True) == formula


@pytest.mark.parametrize(
    "basis",
    [perms(1342, 2134), perms(1234, 1243, 1324), perms(1432, 2143, 2413), perms(1234, 1243, 14352)],
)
def test_higher_kernels(basis):
    result = PatternClass(basis).generating_function()
    assert result.degree() > 2
    assert result[1:9] == oracle.counts(basis, 8)[1:]


def test_the_choice_of_tree_is_recorded_repeatable_and_finite_where_possible():
    for basis in (perms(123, 2143), perms(1234, 4312), perms(1342, 2134)):
        tree = PatternClass(basis).proving_tree()
        assert (
            PatternClass(basis).generating_function().proved_by
            == f"{tree.encoding}/{tree.direction}"
        )
        assert (tree.graph().kind == "finite") == (basis != perms(1342, 2134))


def test_an_unreachable_tree_names_one_that_works():
    with pytest.raises(NotSolvedError, match=r'generating_tree\("slots", "left"\) works'):
        PatternClass(1342, 2134).generating_tree(direction="right")
    with pytest.raises(NotSolvedError, match="No other tree was proved"):
        PatternClass(1324).generating_tree("sites")


def test_with_no_arguments_any_proved_tree_will_do():
    subject = PatternClass(3412, 4231)
    with pytest.raises(NotSolvedError, match="works"):
        subject.generating_tree("sites", "top")
    assert subject.generating_tree() == subject.proving_tree()


def test_an_unsolved_class_says_what_was_tried_and_keeps_counting():
    unsolved = PatternClass(1324)
    with pytest.raises(NotSolvedError, match=r"(?s)no method.*enumeration") as caught:
        unsolved.generating_function()
    assert len(str(caught.value).splitlines()) == 3
    assert {"sites/top", "slots/top"} <= {line.split(":")[0] for line in caught.value.attempts}
    assert not isinstance(caught.value, BudgetExceededError)
    terms = pickle.loads(pickle.dumps(caught.value)).terms
    assert terms and terms[: len(AV_1324)] == AV_1324[: len(terms)]
    assert unsolved.enumeration(13) == AV_1324


def test_a_short_length_starts_no_search(monkeypatch):
    monkeypatch.delattr("permgf.methods.finite.search.Exploration.run")
    assert PatternClass(1324).count(10) == AV_1324[10]


def test_a_long_length_comes_from_the_generating_function():
    assert PatternClass(231).count(2000) == comb(4000, 2000) // 2001
    assert PatternClass(231).enumeration(300) == [comb(2 * n, n) // (n + 1) for n in range(301)]


def test_proved_rules_count_without_being_solved(monkeypatch):
    monkeypatch.delattr("permgf.methods.finite.proof.solve")
    assert PatternClass(231).count(200) == comb(400, 200) // 201


def test_the_guard_stops_a_wrong_result(monkeypatch):
    wrong = PatternClass(123, 132).generating_function()
    monkeypatch.setattr("permgf.methods.finite.proof.solve", lambda *arguments: wrong)
    with pytest.raises(InternalError, match="direct count"):
        PatternClass(123).generating_function()


@pytest.mark.parametrize(
    ("basis", "counts"),
    [([[]], [0] * 13), ([1], [1] + [0] * 12), ([12, 21], [1, 1] + [0] * 11), ([12], [1] * 13)],
)
def test_degenerate_classes(basis, counts):
    assert PatternClass(basis).enumeration(12) == counts
    assert PatternClass(basis).generating_function(include_empty=True)[:13] == counts
    assert PatternClass(basis).proving_tree().verify()
    assert [len(list(PatternClass(basis).of_length(n))) for n in range(13)] == counts
    assert PatternClass(basis).is_finite() == (counts[-1] == 0)
    for n in (0, 1, 12):
        if counts[n]:
            assert len(PatternClass(basis).random_element(n)) == n
        else:
            with pytest.raises(ValueError, match=f"no permutation of length {n}"):
                PatternClass(basis).random_element(n)


def test_the_empty_basis():
    everything = PatternClass([])
    assert everything.count(30) == factorial(30)
    assert len(set(everything.of_length(5))) == 120
    assert sorted(everything.random_element(50)) == list(range(1, 51))
    assert everything.generating_tree().graph().path_counts(6) == [1, 2, 6, 24, 120, 720]
    with pytest.raises(NotSolvedError, match="n!"):
        everything.generating_function()


def test_only_the_empty_basis_of_permutations_has_the_recurrence_of_the_factorials():
    recurrence = PatternClass([]).recurrence()
    assert recurrence == "a(n) = n*a(n - 1) for n >= 1"
    assert recurrence._terms(0, 30, Budget()) == list(map(factorial, range(30)))
    # Catalan words are counted by the Catalan numbers, OEIS A000108.
    terms = PatternClass([], of="Catalan words").recurrence()._terms(0, 12, Budget())
    assert terms == [comb(2 * n, n) // (n + 1) for n in range(12)]


@pytest.mark.parametrize("method", ["count", "enumeration", "of_length", "random_element"])
def test_bad_lengths(method):
    with pytest.raises(ValueError, match="length cannot be negative"):
        getattr(PatternClass(123), method)(-1)
    for wrong in (2.0, "3", True):
        with pytest.raises(TypeError, match="length must be an integer"):
            getattr(PatternClass(123), method)(wrong)


def test_bad_options():
    with pytest.raises(ValueError, match="'sites', 'slots'"):
        PatternClass(123).generating_tree("top")
    with pytest.raises(ValueError, match="positive number of seconds"):
        PatternClass(123).generating_function(timeout=0)
    with pytest.raises(TypeError, match="include_empty"):
        PatternClass(123).generating_function(10)
    with pytest.raises(ValueError, match="sites tree is empty"):
        PatternClass([1]).generating_tree("sites")


@pytest.mark.parametrize(
    ("basis", "proved"),
    [(perms(231), True), (perms(1342, 2134), True), (perms(123, 3241), True), (perms(1342), False)],
)
def test_every_rank_gives_another_member(basis, proved):
    """A uniform rank gives a uniform member exactly when this map is a bijection."""

    class Rank(Random):
        def randrange(self, stop):
            assert stop == len(expected)
            return next(ranks)

    expected = sorted(oracle.members(basis, 6))
    ranks, budget = iter(range(len(expected))), Budget()
    if proved:
        sampler = one_index_proof(basis).sampler(6, budget)
    else:
        sampler = finish(engine_basis(basis).sampler(6, budget))
    assert sorted(sampler.draw(Rank(), budget) for _ in expected) == expected


@pytest.mark.parametrize("n", [8, 12])
def test_a_seed_gives_the_same_permutation_whatever_was_asked_before(n):
    used = PatternClass(1342, 2134)
    used.generating_function()
    assert used.random_element(n, seed=3) == PatternClass(1342, 2134).random_element(n, seed=3)
    assert PatternClass(1324).random_element(n, seed=3) in PatternClass(1324)


def test_frequencies():
    members = oracle.members(perms(1342, 2134), 4)
    sampled, random, each = PatternClass(1342, 2134), Random(0), 200
    seen = Counter(sampled.random_element(4, random) for _ in range(each * len(members)))
    assert set(seen) == set(members)
    # Pearson's statistic with 21 degrees of freedom exceeds 47 with probability below 1/1000.
    assert sum((number - each) ** 2 for number in seen.values()) < 47 * each


def test_frequencies_of_draws_from_the_rules():
    sampled, random, each = PatternClass(123, 312), Random(0), 60
    members = oracle.members(perms(123, 312), 11)
    seen = Counter(sampled.random_element(11, random) for _ in range(each * len(members)))
    assert set(seen) == set(members)
    # Pearson's statistic with 55 degrees of freedom exceeds 94 with probability below 1/1000.
    assert sum((number - each) ** 2 for number in seen.values()) < 94 * each


def test_long_permutations(monkeypatch):
    sampled = PatternClass(231, 1234)
    permutation = sampled.random_element(1000, seed=5)
    assert sorted(permutation) == list(range(1, 1001))
    assert permutation in sampled
    assert sampled.generating_tree().label(permutation)
    monkeypatch.setattr("permgf.methods.trees.sampling._SHALLOW", 10**6)
    assert PatternClass(231, 1234).random_element(1000, seed=5) == permutation
    assert next(PatternClass(1324).of_length(1500)) in PatternClass(1324)


def test_a_long_draw_from_a_family_does_not_depend_on_the_checkpoints(monkeypatch):
    permutation = PatternClass(231).random_element(260, seed=5)
    assert permutation in PatternClass(231)
    monkeypatch.setattr("permgf.methods.trees.sampling._SHALLOW", 10**6)
    assert PatternClass(231).random_element(260, seed=5) == permutation


@settings(max_examples=60)
@given(bases(2, 4, 1, 3), bases(2, 4, 1, 3))
def test_inclusion(one, other):
    expected = all(set(oracle.members(one, n)) <= set(oracle.members(other, n)) for n in range(5))
    assert (PatternClass(one) <= PatternClass(other)) == expected
    assert (PatternClass(other) >= PatternClass(one)) == expected
    assert (PatternClass(one) < PatternClass(other)) == (
        expected and PatternClass(one) != PatternClass(other)
    )


def test_wilf_equivalence():
    assert PatternClass(1243, 2134).is_wilf_equivalent(PatternClass(1342, 3124))  # OEIS A164651.
    assert PatternClass(1342).is_wilf_equivalent(PatternClass(1423))
    assert PatternClass(123).first_difference(PatternClass(132, [*range(13, 0, -1)])) == 13
    assert PatternClass([1]).first_difference([[]]) == 0
    # These two agree further than anyone can count, and yet they differ.
    with pytest.raises(NotSolvedError, match="proves nothing"):
        PatternClass(1324).is_wilf_equivalent(PatternClass(1324, [*range(60, 0, -1)]), timeout=1)


def test_values_pickle_hash_and_typeset():
    def objects(basis):
        tree = PatternClass(basis).generating_tree()
        rules = tree.rules[-1], tree.rules[-1].at(5), tree.equations()[-1]
        return PatternClass(basis), tree, tree.graph(), tree.explain(), *rules

    for one, same, other in zip(*map(objects, ([123, 312], "312 123", [123, 2143])), strict=True):
        assert one == same == pickle.loads(pickle.dumps(one))
        assert one != other
        assert hash(one) == hash(same)
        assert one._latex_() in one._repr_latex_()
        assert one._latex_().isascii()
        assert "object at" not in repr(one)


@pytest.mark.parametrize("method", ["runs", "substitution decomposition", "recursive tree"])
def test_a_pickle_keeps_the_method(method):
    chosen = PatternClass(132).by(method)
    copy = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(chosen))))
    assert copy == chosen
    assert copy._known_proof() is None
    with pytest.raises(BudgetExceededError):
        copy.certificate(max_states=1)
    assert copy.certificate() == chosen.certificate() != PatternClass(132).certificate()
    assert copy.count(40) == comb(80, 40) // 41
    assert copy.random_element(30, seed=1) == chosen.random_element(30, seed=1)


def test_pickles_of_versions_2_and_3_go_on_opening():
    head = b"cpermgf\n_restore\n(VPatternClass\n"
    basis = b"(l((lI1\naI3\naI2\na(lta"
    words = b"(dVof\nVascent sequences\nsVbasis\n(l(lI0\naI0\naI1\naI2\naas"
    assert pickle.loads(head + b"I2\n" + basis + b"tR.") == PatternClass(132)
    assert pickle.loads(head + b"I2\n" + words + b"tR.") == PatternClass(
        "0012", of="ascent sequences"
    )
    chosen = pickle.loads(head + b"I3\n(" + basis + b"Vrecursive tree\nttR.")
    assert chosen == PatternClass(132)
    assert chosen.generating_function().proved_by.startswith("recursive")


def test_a_pickle_with_a_method_searches_for_no_tree_by_another():
    copy = pickle.loads(pickle.dumps(PatternClass(132).by("substitution decomposition")))
    with pytest.raises(NotSolvedError, match="no generating tree"):
        copy.proving_tree()


def test_a_long_basis_does_not_bury_the_cause_of_a_refusal():
    with pytest.raises(NotSolvedError, match=r"^.{,70} \(90 patterns\): more than max_states"):
        PatternClass("{1>2, 3>4, 5>6}").generating_function(max_states=1)
