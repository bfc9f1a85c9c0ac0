"""Draws by bounds in floating point, from trees and from grammars."""

from collections import Counter
from fractions import Fraction
from itertools import accumulate
from random import Random

import oracle
import pytest
from oracle import perms

from permgf import PatternClass
from permgf.core.budget import Budget
from permgf.core.chance import OutOfRange
from permgf.methods.registry import METHODS
from permgf.methods.turns import Proofs

CASES = [
    ("finite", perms(123, 2143)),
    ("pumps", perms(123)),
    ("pumps", perms(1243, 2143)),
    ("pumps", perms(1342, 2134)),
    ("pumps", perms(1342, 2341, 2413, 3124, 3412)),  # A fixed child is repeated about k times.
    ("runs", perms(321)),
    ("runs", perms(123, 3142)),
    ("recursive", perms(1342, 1423, 2143)),
    ("substitution", perms(2413, 3142)),
    ("substitution", perms(1342, 2143, 2413)),
]


def proved(folder, basis):
    (entry,) = (entry for entry in METHODS if entry.folder == folder)
    basis = PatternClass(basis)._basis
    return next(Proofs([(0, lambda budget: entry.search(basis, budget))]).each(Budget()))


@pytest.mark.parametrize(("folder", "basis"), CASES)
def test_draws_are_uniform_even_if_the_bounds_are_coarse(folder, basis, monkeypatch):
    # Many attempts then fail, and many choices are made with fractions.
    monkeypatch.setattr("permgf.core.chance._ROUNDING", 2.0**-13)
    members = oracle.members(basis, 5)
    sampler, random = proved(folder, basis).long_sampler(5, Budget()), Random(0)
    drawn = Counter(tuple(sampler.draw(random, Budget())) for _ in range(10 * len(members)))
    assert sorted(drawn) == sorted(members)
    # The mean of this sum is the number of members less one, and its variance twice that.
    assert sum((times - 10) ** 2 for times in drawn.values()) / 10 < 1.7 * len(members)


@pytest.mark.parametrize(("folder", "basis"), CASES)
def test_the_first_bound_is_just_above_the_count(folder, basis):
    proof = proved(folder, basis)
    sampler, count = proof.long_sampler(250, Budget()), proof.counts(251, Budget())[250]
    assert 1 < Fraction(sampler.total, count) < 1.0001
    assert sampler.draw(Random(1), Budget()) in PatternClass(basis)


@pytest.mark.parametrize(
    ("folder", "basis", "n"),
    [
        ("runs", perms(1234), 50),
        ("pumps", perms(123), 10**6),
        ("finite", perms(123, 2143), 30_000),
        ("substitution", perms(2413, 3142), 10**6),
        ("substitution", perms(123, 321), 50),
    ],
)
def test_bounds_that_do_not_fit_are_not_used(folder, basis, n):
    with pytest.raises(OutOfRange):
        proved(folder, basis).long_sampler(n, Budget())


def test_a_class_draws_long_members_without_exact_counts(monkeypatch):
    monkeypatch.setattr("permgf.api.questions.limits.DRAWING", 0)
    drawn = PatternClass(321).random_element(1500, seed=0)
    assert sorted(drawn) == list(range(1, 1501))
    # It avoids 321 if the entries that are no left-to-right maxima increase.
    rest = [v for v, top in zip(drawn, accumulate(drawn, max), strict=True) if v < top]
    assert rest == sorted(rest)
    assert drawn == PatternClass(321).random_element(1500, seed=0)


def test_a_length_that_no_sampler_reaches_is_refused():
    with pytest.raises(ValueError, match="too large for the rules"):
        PatternClass(1324, 2143).random_element(10_000)
    counted_only = PatternClass.from_certificate(PatternClass(1234).certificate())
    with pytest.raises(ValueError, match="no proved rules"):
        counted_only.random_element(10_000)
