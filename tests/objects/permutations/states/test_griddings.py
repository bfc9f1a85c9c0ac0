"""Each operation on bit sets, against its definition on sets of tuples."""

from itertools import combinations_with_replacement

from hypothesis import given
from hypothesis import strategies as st

from permgf.objects import griddings


def universe(k, m):
    return list(combinations_with_replacement(range(k), m))


def decode(bits, k, m):
    assert bits >> len(universe(k, m)) == 0
    return {g for i, g in enumerate(universe(k, m)) if bits >> i & 1}


@st.composite
def sets(draw):
    k, m = draw(st.integers(1, 5)), draw(st.integers(2, 4))
    return draw(st.integers(0, 2 ** len(universe(k, m)) - 1)), k, m


@given(sets(), st.data())
def test_split_and_cut(given_set, data):
    bits, k, m = given_set
    site, point = data.draw(st.integers(0, k - 1)), data.draw(st.integers(0, m - 1))
    old = decode(bits, k, m)
    assert decode(griddings.split(bits, k, m, site), k + 1, m) == {
        g for g in universe(k + 1, m) if tuple(s - (s > site) for s in g) in old
    }
    assert decode(griddings.cut(bits, k, m, point, site), k + 1, m - 1) == {
        (*g[:point], *(s + 1 for s in g[point + 1 :])) for g in old if g[point] == site
    }


@given(sets(), st.data())
def test_restrict_and_inject(given_set, data):
    bits, k, m = given_set
    keep, gap = data.draw(st.integers(0, 2**k - 1)), data.draw(st.integers(0, k))
    kept, old = [s for s in range(k) if keep >> s & 1], decode(bits, k, m)
    assert decode(griddings.restrict(bits, k, m, keep), len(kept), m) == {
        tuple(map(kept.index, g)) for g in old if set(g) <= set(kept)
    }
    assert decode(griddings.inject(bits, k, m, gap), k + 1, m) == {
        tuple(s + (s >= gap) for s in g) for g in old
    }


@given(sets(), st.data())
def test_twins(given_set, data):
    # Splitting a site again and again gives sets that have twins, and some that nearly do.
    bits, k, m = given_set
    for site in data.draw(st.lists(st.integers(0, k - 1), max_size=3)):
        bits, k = griddings.split(bits, k, m, site), k + 1
    if data.draw(st.booleans()):
        bits ^= 1 << data.draw(st.integers(0, len(universe(k, m)) - 1))

    def without(site):
        return {tuple(s - (s > site) for s in g) for g in decode(bits, k, m) if site not in g}

    expected = sum(1 << site for site in range(k - 1) if without(site) == without(site + 1))
    assert griddings.twins(bits, k, m) == expected


@given(sets(), st.data())
def test_lift(given_set, data):
    bits, k, m = given_set
    points = sorted(data.draw(st.sets(st.integers(0, m + 1), min_size=m, max_size=m)))
    lifted = griddings.lift(bits, k, m + 2, (sum(1 << p for p in points),))
    old = decode(bits, k, m)
    assert decode(lifted, k, m + 2) == {
        g for g in universe(k, m + 2) if tuple(g[p] for p in points) in old
    }


@given(sets(), st.data())
def test_constant_sets_and_listing(given_set, data):
    bits, k, m = given_set
    left, gap = data.draw(st.integers(0, m)), data.draw(st.integers(0, k))
    assert decode(griddings.straddling(k, m, left, gap), k, m) == {
        g for g in universe(k, m) if sum(s < gap for s in g) == left
    }
    assert decode(griddings.crowding(k, m, left), k, m) == {
        g for g in universe(k, m) if m - len(set(g)) <= left
    }
    listed = list(griddings.elements(bits, k, m))
    assert listed == sorted(decode(bits, k, m))
    assert sum(griddings.singleton(g, k) for g in listed) == bits
