"""Sets of griddings, as bit sets.

A *gridding* puts m points, from left to right, into k sites: it is a weakly increasing sequence
of m site numbers. A set of griddings is an integer whose bit i stands for the i-th sequence in
lexicographic order. Its low bits (the *head*) are the sequences that start in site 0, a set for
m - 1 points in k sites; its high bits (the *tail*) leave site 0 empty, a set for m points in
k - 1 sites. Each operation recurses on these two halves. The halves of the sets that occur are
few, so with caching the cost follows the structure of a set and not its size.
"""

from collections.abc import Iterator
from functools import cache
from math import comb

from permgf.errors import OutOfReach

MAX_SITES = 150
MAX_BITS = 1 << 22

#: The bits that the caches may fill, and those that an entry is reckoned at beside its set.
_CACHED_BITS, _ENTRY_BITS = 1 << 30, 1 << 11
_bits_cached = 0


class TooLarge(OutOfReach):
    """A state is beyond what this representation holds, whatever the budget."""


@cache
def size(k: int, m: int) -> int:
    """Return the number of griddings of m points in k sites."""
    return comb(k + m - 1, m) if m > 0 else int(m == 0)


def _halves(bits: int, k: int, m: int, points: int = 0) -> tuple[int, int]:
    """Split a set, for an operation that is about to cache a set of so many ``points``."""
    global _bits_cached
    # Emptying the caches when they are full is quicker than keeping them in order of use.
    _bits_cached += size(k, points or m) + _ENTRY_BITS
    if _bits_cached > _CACHED_BITS:
        clear_caches()
    cut = size(k, m - 1)
    tail = bits >> cut
    return bits ^ (tail << cut), tail


def refuse_large(k: int, m: int) -> None:
    """Refuse to work on sets of m points in k sites if they are too large."""
    if k > MAX_SITES or size(k, m) > MAX_BITS:
        raise TooLarge(
            f"a state with {k} sites and forbidden patterns of {m} points is too large to hold"
        )


def clear_caches() -> None:
    """Forget every cached set."""
    global _bits_cached
    _bits_cached = 0
    for operation in (split, cut, straddling, restrict, twins, spread, _lift, lift, crowding):
        operation.cache_clear()


@cache
def split(bits: int, k: int, m: int, site: int) -> int:
    """Make two sites of ``site`` and share its points between them in every way."""
    if not bits or not m:
        return bits
    if m == 1:
        return bits & (2 << site) - 1 | bits >> site << site + 1
    head, tail = _halves(bits, k, m)
    rest = split(tail, k - 1, m, site - 1) if site else bits
    return split(head, k, m - 1, site) | rest << size(k + 1, m - 1)


@cache
def cut(bits: int, k: int, m: int, point: int, site: int) -> int:
    """Keep the griddings with ``point`` in ``site``, and cut that site in two at that point.

    The point itself goes: the result is a set for m - 1 points in k + 1 sites.
    """
    if not bits:
        return 0
    if m == 1:
        return bits >> site & 1
    head, tail = _halves(bits, k, m)
    first = cut(head, k, m - 1, point - 1, site) if point else 0
    rest = cut(tail, k - 1, m, point, site - 1) if site else 0 if point else head
    return first | rest << size(k + 1, m - 2)


@cache
def straddling(k: int, m: int, left: int, gap: int) -> int:
    """Return the griddings that put exactly ``left`` points into the first ``gap`` sites."""
    if not gap or not m:
        return 0 if left else (1 << size(k, m)) - 1
    first = straddling(k, m - 1, left - 1, gap) if left else 0
    return first | straddling(k - 1, m, left, gap - 1) << size(k, m - 1)


@cache
def restrict(bits: int, k: int, m: int, keep: int) -> int:
    """Delete the sites outside the bit mask ``keep``, and the griddings that use them."""
    if not bits or not m or keep + 1 == 1 << k:
        return bits
    if not keep:
        return 0
    if gone := (keep & -keep).bit_length() - 1:
        # The griddings that leave the first sites empty are the last ones.
        return restrict(bits >> size(k, m) - size(k - gone, m), k - gone, m, keep >> gone)
    head, tail = _halves(bits, k, m)
    rest = restrict(tail, k - 1, m, keep >> 1)
    return restrict(head, k, m - 1, keep) | rest << size(keep.bit_count(), m - 1)


@cache
def twins(bits: int, k: int, m: int) -> int:
    """Return, as a bit mask, the sites whose deletion leaves the same as that of the next site."""
    if not bits or m == 1 or k == 1:
        return ~(bits ^ bits >> 1) & (1 << k - 1) - 1
    head, tail = _halves(bits, k, m)
    # Without site 0 the set is its tail. Without site 1 only the head of that is another.
    first = _halves(tail, k - 1, m)[0] == restrict(head, k, m - 1, (1 << k) - 3)
    return twins(head, k, m - 1) & twins(tail, k - 1, m) << 1 | first


def inject(bits: int, k: int, m: int, gap: int) -> int:
    """Add an empty site after the first ``gap`` sites."""
    return spread(bits, k, m, gap, gap)


@cache
def spread(bits: int, k: int, m: int, first: int, last: int) -> int:
    """Return the union of :func:`inject` over the gaps from ``first`` to ``last``."""
    if not bits or not m:
        return bits
    shift = size(k + 1, m - 1)
    # In gap 0 the new site is the first, and the whole set becomes the tail.
    union = 0 if first else bits << shift
    if last:
        head, tail = _halves(bits, k, m)
        first = first or 1
        union |= spread(head, k, m - 1, first, last)
        union |= spread(tail, k - 1, m, first - 1, last - 1) << shift
    return union


@cache
def _lift(bits: int, k: int, m: int, chosen: int) -> int:
    if not bits:
        return 0
    if not chosen:
        return (1 << size(k, m)) - 1
    if chosen + 1 == 1 << m:
        return bits
    head, tail = _halves(bits, k, chosen.bit_count(), m)
    first = _lift(head if chosen & 1 else bits, k, m - 1, chosen >> 1)
    return first | _lift(tail, k - 1, m, chosen) << size(k, m - 1)


@cache
def lift(bits: int, k: int, m: int, choices: tuple[int, ...]) -> int:
    """Return the griddings of m points of which one of the ``choices`` lies in ``bits``.

    A choice is a bit mask of points.
    """
    union = 0
    for chosen in choices:
        union |= _lift(bits, k, m, chosen)
    return union


@cache
def crowding(k: int, m: int, spare: int, entered: bool = False) -> int:
    """Return the griddings in which at most ``spare`` points join a site that is already used."""
    if spare < 0 or not k or not m:
        return int(spare >= 0 and not m)
    first = crowding(k, m - 1, spare - entered, True)
    return first | crowding(k - 1, m, spare) << size(k, m - 1)


def elements(bits: int, k: int, m: int, site: int = 0) -> Iterator[tuple[int, ...]]:
    """List the griddings of a set in lexicographic order."""
    if bits and not m:
        yield ()
    elif bits:
        head, tail = _halves(bits, k, m)
        yield from ((site, *rest) for rest in elements(head, k, m - 1, site))
        yield from elements(tail, k - 1, m, site + 1)


def singleton(gridding: tuple[int, ...], k: int) -> int:
    """Return the set that holds one gridding."""
    rank, site = 0, 0
    for placed, target in enumerate(gridding):
        rank += sum(size(k - s, len(gridding) - placed - 1) for s in range(site, target))
        site = target
    return 1 << rank
