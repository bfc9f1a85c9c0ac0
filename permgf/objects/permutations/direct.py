"""List and count the short members of a class by the definition, for the guard."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from permgf.core.budget import Budget
from permgf.objects.permutations.permutation import Perm, standardise
from permgf.objects.permutations.vincular import adjacencies, is_classical

#: The most permutations of one length that are listed in order to reach the longest pattern.
_EARLY = 20_000
_LONGEST = 12


def avoiders(basis: Sequence[Perm], budget: Budget, most: int) -> Iterator[list[Perm]]:
    """List the avoiders of lengths 0, 1, 2, … until there are over ``most``.

    Each is a shorter one with a new last entry. That holds for vincular patterns too.
    """
    # By length and adjacencies, then by the order of the other entries, the last entries.
    endings: dict[tuple[int, frozenset[int]], dict[Perm, list[int]]] = {}
    for p in filter(None, basis):
        kind = endings.setdefault((len(p), adjacencies(p)), {})
        kind.setdefault(standardise(p[:-1]), []).append(p[-1])
    level: list[Perm] = [()] if all(basis) else []
    yield level
    for n in range(_LONGEST):
        if len(level) > most:
            return
        places = [
            (chosen, lasts)
            for (length, adjacent), lasts in endings.items()
            for chosen in combinations(range(n), length - 1)
            if all(chosen[i] + 1 == (*chosen, n)[i + 1] for i in adjacent)
        ]
        longer = []
        for p in budget.watch(level):
            free = set(range(1, n + 2))
            for chosen, lasts in places:
                values = [p[i] for i in chosen]
                for last in lasts.get(standardise(values), ()):
                    low, high = sorted([0, *values, n + 1])[last - 1 : last + 1]
                    free.difference_update(range(low + 1, high + 1))
            longer += [(*[v + (v >= new) for v in p], new) for new in free]
        yield (level := longer)


def direct_counts(basis: Sequence[Perm], budget: Budget, most: int = 700) -> list[int]:
    """Count the avoiders of lengths 0, 1, 2, … by listing them, until there are over ``most``.

    A permutation avoids a classical basis if it is not in it and its deletions avoid it. An
    occurrence of a pattern of length at most t that uses the maximum misses one of the next t
    values, so it is enough to delete those.
    """
    if not is_classical(basis):
        return list(map(len, avoiders(basis, budget, most)))
    patterns = {bytes(pattern) for pattern in basis}
    if b"" in patterns:
        return [0] * (_LONGEST + 1)
    t = max(map(len, basis), default=1)
    values = bytes(range(256))
    closing = [values[: gone + 1] + values[gone:-1] for gone in range(_LONGEST + 1)]
    # For each avoider, the bit mask of the places that can take a new maximum.
    places = {b"": int(b"\1" not in patterns)}
    counts = [1, places[b""]]
    for n in range(1, _LONGEST):
        if counts[n] > (max(_EARLY, most) if n <= t else most):
            break
        top, above = bytes([n]), bytes([n + 1])
        deletions = [(v, closing[v], bytes([v])) for v in range(max(n - t, 0) + 1, n)]
        longer = {}
        for shorter, mask in places.items():
            budget.check()
            for place in range(n):
                if not mask >> place & 1:
                    continue
                word = shorter[:place] + top + shorter[place:]
                free = mask & ((2 << place) - 1) | mask >> place << (place + 1)
                for gone, table, letter in deletions:
                    i = word.index(gone)
                    known = places[word.translate(table, letter)]
                    free &= known & ((2 << i) - 1) | known >> i << (i + 1)
                for i in range(n + 1) if n < t else ():
                    if word[:i] + above + word[i:] in patterns:
                        free &= ~(1 << i)
                longer[word] = free
        places = longer
        counts.append(sum(mask.bit_count() for mask in places.values()))
    return counts
