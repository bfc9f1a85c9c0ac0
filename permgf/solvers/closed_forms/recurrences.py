"""Guess, modulo a prime, the recurrence that the series of a family satisfy along one index.

The recurrence G(k + d) + c_(d−1)·G(k + d − 1) + … + c_0·G(k) = 0 has power series in x for its
coefficients. It is held as its *characteristic* polynomial T^d + … + c_0, which is said to *kill*
the sequence G. Nothing here is trusted.
"""

from collections.abc import Iterator, Sequence
from itertools import product
from operator import mul
from random import Random
from typing import NamedTuple

from flint import nmod_poly

from permgf.core.budget import Budget
from permgf.rules.lattice.grid import Grid
from permgf.rules.lattice.spans import Label, LatticeRules
from permgf.series.modular import monic_null_vector

#: The members that are passed over, since the first few of a family are often exceptions.
_SKIPPED = 2


class Window(NamedTuple):
    """The labels that a guess looks at."""

    #: The highest order that is looked for.
    order: int
    #: How many steps are taken along the index, and along the others together.
    along: int
    across: int

    def largest_size(self, rules: LatticeRules) -> int:
        """Return the size of the largest of these labels."""
        most = _SKIPPED + self.along + self.across
        return max(f.base + sum(f.lows) + (most if f.lows else 0) for f in rules.families)


NARROW, WIDE = Window(3, 5, 2), Window(7, 12, 4)


class Characteristic(NamedTuple):
    """A monic polynomial whose coefficients are series, known to some precision."""

    #: The coefficients below the leading 1.
    lower: tuple[nmod_poly, ...]
    precision: int

    def kills(self, terms: Sequence[nmod_poly]) -> bool:
        """Tell whether the first terms of a sequence satisfy the recurrence."""
        products = (c.mul_low(terms[j], self.precision) for j, c in enumerate(self.lower))
        return not sum(products, terms[len(self.lower)].truncate(self.precision))

    def over(self, divisor: Sequence[nmod_poly]) -> "Characteristic | None":
        """Return the quotient by the monic polynomial with these lower coefficients, if exact."""
        if len(divisor) > len(self.lower):
            return None
        rest = [*self.lower, self.lower[0] ** 0]
        for top in range(len(rest) - 1, len(divisor) - 1, -1):
            for i, c in enumerate(divisor, top - len(divisor)):
                rest[i] = rest[i] - c.mul_low(rest[top], self.precision)
        if any(rest[: len(divisor)]):
            return None
        return Characteristic(tuple(rest[len(divisor) : -1]), self.precision)


class Guess(NamedTuple):
    """From index ``start`` on, a characteristic polynomial seems to kill the series.

    In the few labels that were looked at, it does so from ``earliest`` on.
    """

    start: int
    earliest: int
    polynomial: Characteristic


class Evidence(NamedTuple):
    """A guess for each family and index, and the series of the root, modulo one prime."""

    guesses: dict[tuple[int, int], Guess]
    #: ``None`` if the root is larger than the labels of the window.
    root: nmod_poly | None


def evidence(
    rules: LatticeRules, window: Window, grid: Grid, prime: int, budget: Budget
) -> Evidence | None:
    """Count on a grid and guess. Return ``None`` if some index shows no recurrence."""
    wanted = {
        (f, i): list(_rows(f, family.lows, i, window))
        for f, family in enumerate(rules.families)
        for i in range(len(family.lows))
    }
    labels = {label for rows in wanted.values() for row in rows for cell in row for label in cell}
    if rules.size(rules.root) <= window.largest_size(rules):
        labels.add(rules.root)
    terms = grid.series(list(labels), prime)
    series = {label: nmod_poly(row, prime) for label, row in zip(labels, terms, strict=True)}
    random, found = Random(prime), {}
    for (f, i), rows in wanted.items():
        sequences = []
        for row in rows:
            weights = [random.randrange(prime) for _ in row[0][1:]]
            cells = ([series[label] for label in cell] for cell in row)
            sequences.append([sum(map(mul, rest, weights), first) for first, *rest in cells])
        tails = [sequence[_SKIPPED:] for sequence in sequences]
        orders = (_recurrence(tails, d, grid.depth + 1) for d in range(window.order + 1))
        if (polynomial := next(filter(None, budget.watch(orders)), None)) is None:
            return None
        found[f, i] = _started(polynomial, sequences, rules.families[f].lows[i])
    return Evidence(found, series.get(rules.root))


def _started(
    polynomial: Characteristic, sequences: Sequence[Sequence[nmod_poly]], low: int
) -> Guess:
    """Divide a polynomial by T as often as it goes, and see from where it kills some sequences."""
    start = _SKIPPED
    while polynomial.lower and not polynomial.lower[0]:
        polynomial, start = polynomial._replace(lower=polynomial.lower[1:]), start + 1
    earliest = start
    while earliest and all(polynomial.kills(terms[earliest - 1 :]) for terms in sequences):
        earliest -= 1
    return Guess(low + start, low + earliest, polynomial)


def _rows(
    family: int, lows: tuple[int, ...], i: int, window: Window
) -> Iterator[list[list[Label]]]:
    """List sequences along index i. A term is a combination of labels of one size."""
    _, along, across = window
    others = list(product(range(across + 1), repeat=len(lows) - 1))
    # With one index there is one sequence, so it must be longer.
    rows, along = (across + 1, along) if len(lows) > 1 else (1, along + across)
    for total in range(rows):
        yield [
            [
                Label(family, tuple(map(int.__add__, lows, (*rest[:i], n, *rest[i:]))))
                for rest in others
                if sum(rest) == total
            ]
            for n in range(_SKIPPED + along + 1)
        ]


def _recurrence(
    sequences: Sequence[Sequence[nmod_poly]], order: int, precision: int
) -> Characteristic | None:
    """Solve for a recurrence of one order that all the sequences satisfy."""
    rows = [s[n : n + order + 1] for s in sequences for n in range(len(s) - order)]
    found = monic_null_vector(rows, precision)
    return None if found is None else Characteristic(tuple(found.series[:-1]), found.precision)
