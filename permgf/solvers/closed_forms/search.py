"""Search for a closed form of the series of every label.

Nothing here is trusted. Counts modulo a prime suggest the recurrences along each index. With those
the rules are a finite linear system for the coefficients of the forms, and :class:`ClosedForms`
checks its solution.
"""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from functools import cache, partial
from itertools import islice, product
from random import Random

from flint import fmpq_poly, nmod, nmod_poly

from permgf.core.budget import Budget
from permgf.errors import BudgetExceededError, NotSolvedError
from permgf.rules.lattice.counts import coefficients
from permgf.rules.lattice.grid import MAX_MODULUS, Grid, additions
from permgf.rules.lattice.spans import LatticeRules
from permgf.series.algebraic import AlgebraicSeries
from permgf.series.counted import CHECKED_TERMS, compare, counted_root
from permgf.series.function_field import FunctionField, by_powers
from permgf.series.generating_function import GeneratingFunction
from permgf.series.polynomials import from_columns
from permgf.series.relations import primes
from permgf.series.rings import PRIME
from permgf.series.tower import Ratio
from permgf.solvers.closed_forms.check import ClosedForms, NoSolution
from permgf.solvers.closed_forms.elimination import eliminated
from permgf.solvers.closed_forms.fields import (
    common_field,
    coprime_factors,
    polynomials_of,
    recognise,
    reduced,
)
from permgf.solvers.closed_forms.recurrences import (
    NARROW,
    WIDE,
    Characteristic,
    Guess,
    Window,
    guesses,
)
from permgf.solvers.closed_forms.sequences import ONES, Annihilator, Atom, Form, Number, Sequences
from permgf.solvers.closed_forms.sparse import solve_linear
from permgf.solvers.closed_forms.summing import SpanSums, UnsupportedSpan, plain_spans

#: The numbers of terms from which a guess is made, in turn. Most recurrences have a low order, and
#: show in few labels.
_TERMS = {NARROW: (40, 80, 120, 240, 480), WIDE: (60, 120, 240, 480)}
#: The most additions that counting so many terms may take.
_MOST_ADDITIONS = 6 * 10**8
#: The most primes that are used to lift a guess to the integers.
_MOST_PRIMES = 4

Unknown = tuple[int, tuple[Atom, ...]]


class _Unrecognised(NoSolution):
    """There seem to be recurrences, but their coefficients are not recognised."""


def closed_forms(rules: LatticeRules, budget: Budget) -> ClosedForms:
    """Return proved closed forms, or raise ``NotSolvedError`` with the reason.

    If the labels have none, they may be those of rules from which an index is eliminated.
    """
    try:
        return _of_labels(rules, budget)
    except BudgetExceededError:
        raise
    except NotSolvedError:
        if (elimination := eliminated(rules)) is None:
            raise
    counts = (coefficients(r, CHECKED_TERMS, budget) for r in (elimination.rules, rules))
    compare(next(counts), next(counts), "counting before an index is eliminated")
    return _of_labels(elimination.rules, budget)


def _of_labels(rules: LatticeRules, budget: Budget) -> ClosedForms:
    for number in range(len(rules.families)):
        list(plain_spans(rules, number))
    reason = "the labels are too many to count far enough for a guess"
    for window, terms in _TERMS.items():
        most = _MOST_ADDITIONS // 4
        for n in terms:
            if (work := additions(rules, n, window.largest_size(rules))) is None:
                raise UnsupportedSpan("the indices grow too fast to count below all labels")
            if work > most:
                break
            try:
                return _attempt(rules, window, n, budget)
            except (NoSolution, ZeroDivisionError) as failure:
                reason = f"no closed form was found for the labels: {n} terms show {failure}"
                if isinstance(failure, _Unrecognised):
                    most = _MOST_ADDITIONS
                else:
                    # Only a recurrence of high order takes more terms to show, and few more.
                    most = _MOST_ADDITIONS // 10 if window == WIDE and n == terms[0] else 0
        if most == _MOST_ADDITIONS:
            break
    raise NotSolvedError(reason)


def generating_function(
    forms: ClosedForms, budget: Budget, proved_by: str | None = None
) -> GeneratingFunction:
    """Return the generating function that closed forms give."""
    budget.stage = "finding the minimal polynomial"
    guessed = polynomials_of(forms.field, forms.result(), budget)
    polynomial = from_columns(next(p for p in guessed if forms.satisfies(p, budget)))
    return counted_root(polynomial, partial(coefficients, forms.rules, budget=budget), proved_by)


def _attempt(rules: LatticeRules, window: Window, n: int, budget: Budget) -> ClosedForms:
    budget.stage = f"guessing closed forms from {n} terms"
    grid = Grid.of(rules, n - 1, budget, window.largest_size(rules))
    assert grid is not None
    moduli = list(islice(primes(MAX_MODULUS - 1), _MOST_PRIMES))

    @cache
    def images(prime: int) -> dict[tuple[int, int], Guess]:
        if (found := guesses(rules, window, grid, prime, budget)) is None:
            raise NoSolution("no recurrence along one of the indices")
        return found

    polynomials = _recognised(images, moduli, budget)
    field, elements = common_field([c for p in polynomials for c in p], budget)
    exact = [tuple(elements[c] for c in polynomial) for polynomial in polynomials]
    factors = coprime_factors(exact, field, budget)
    divisors = [
        [reduced(field.expansion(c, n) or fmpq_poly(), moduli[0]) for c in factor]
        for factor in [(field(-1),), *factors]
    ]
    unknowns: list[Unknown] = []
    recurrences = [tuple(-c for c in factor) for factor in factors]
    shapes = Sequences(field(1), recurrences)
    for f, family in enumerate(rules.families):
        spaces = []
        for i, low in enumerate(family.lows):
            start, polynomial = images(moduli[0])[f, i]
            spaces.append(Annihilator(low, start, _without(polynomial, divisors)[1]))
        unknowns += [(f, atoms) for atoms in product(*map(shapes.atoms, spaces))]
    budget.stage = "solving for the closed forms"
    sums = SpanSums(shapes)
    forms = _fitted(rules, field, sums, unknowns, budget)
    budget.stage = "checking the closed forms"
    return ClosedForms(rules, field, sums, forms, budget)


def _without(
    polynomial: Characteristic, divisors: Sequence[Sequence[nmod_poly]]
) -> tuple[Characteristic, tuple[int, ...]]:
    """Divide by each divisor as often as it goes; return the rest and the divisors used."""
    used = []
    for number, divisor in enumerate(divisors):
        while quotient := polynomial.over(divisor):
            polynomial = quotient
            used.append(number)
    return polynomial, tuple(used)


def _recognised(
    images: Callable[[int], Mapping[tuple[int, int], Guess]], moduli: Sequence[int], budget: Budget
) -> list[tuple[AlgebraicSeries, ...]]:
    """Return exact polynomials of which the guessed ones are products, the simplest first."""
    known: list[tuple[AlgebraicSeries, ...]] = [(AlgebraicSeries.constant(-1),)]
    most = max((guess.polynomial.precision for guess in images(moduli[0]).values()), default=0)

    def rests(prime: int) -> dict[tuple[int, int], Characteristic]:
        divisors = [[reduced(c.truncated(most), prime) for c in p] for p in known]
        return {key: _without(g.polynomial, divisors)[0] for key, g in images(prime).items()}

    def coefficient(key: tuple[int, int], j: int) -> Iterator[tuple[nmod_poly, int]]:
        for prime in moduli:
            lower, precision = left[key] if prime == moduli[0] else rests(prime)[key]
            yield from [(c, precision) for c in lower[j : j + 1]]

    while left := {key: rest for key, rest in rests(moduli[0]).items() if rest.lower}:
        failed: list[Characteristic] = []
        for key in sorted(left, key=lambda key: (len(left[key].lower), -left[key].precision)):
            if any(left[key].over(other.lower) for other in failed):
                continue
            found = []
            for j in reversed(range(len(left[key].lower))):
                if (series := recognise(coefficient(key, j), budget)) is None:
                    failed.append(left[key])
                    break
                found.append(series)
            else:
                known.append(tuple(found[::-1]))
                break
        else:
            raise _Unrecognised("recurrences whose coefficients seem not to be algebraic")
    return known[1:]


def _equations(
    rules: LatticeRules,
    sums: SpanSums,
    x: Number,
    unknowns: Sequence[Unknown],
    budget: Budget,
) -> dict[Unknown, dict[Hashable, Number]]:
    """Compare the coefficients of each product of atoms. The key ``None`` is the constant."""
    sequences = sums.sequences
    rows: dict[Unknown, dict[Hashable, Number]] = {u: {u: -sequences.one} for u in unknowns}
    supports = [[atoms for g, atoms in unknowns if g == f] for f in range(len(rules.families))]
    for f, family in enumerate(rules.families):
        if family.counted:
            rows.setdefault((f, (ONES,) * len(family.lows)), {})[None] = sequences.one
        for span in plain_spans(rules, f):
            for atoms in supports[span.family]:
                budget.check()
                for key, value in sums.summed(span, family.lows, atoms).items():
                    row, unknown = rows.setdefault((f, key), {}), (span.family, atoms)
                    row[unknown] = row.get(unknown, sequences.zero) + x * value
    return rows


def _at_a_point(field: FunctionField) -> Callable[[Ratio], nmod]:
    """Return a homomorphism into the integers modulo a prime."""
    random, roots = Random(0), list[tuple[nmod, int]]()

    def at_x(polynomial: Number) -> nmod_poly:
        return nmod_poly([nmod_poly(c, PRIME)(x) for c in by_powers(polynomial)], PRIME)

    while not roots:
        x = random.randrange(PRIME)
        roots = at_x(field.modulus).roots()
    return lambda element: at_x(element.top)(roots[0][0]) / at_x(element.bottom)[0]


def _fitted(
    rules: LatticeRules,
    field: FunctionField,
    sums: SpanSums,
    unknowns: Sequence[Unknown],
    budget: Budget,
) -> list[Form]:
    """Solve at one point first, to learn which unknowns and which equations are needed."""
    image = _at_a_point(field)
    recurrences = [list(map(image, r)) for r in sums.sequences.recurrences[1:]]
    modular = SpanSums(Sequences(image(field(1)), recurrences))
    rows = _equations(rules, modular, image(field.x), unknowns, budget)
    if (solution := solve_linear(rows, budget)) is None:
        raise NoSolution("recurrences that contradict the rules")
    support = [unknown for unknown in unknowns if solution.values.get(unknown)]
    kept = {*support, None}
    rows = {key: {u: c for u, c in row.items() if u in kept} for key, row in rows.items()}
    needed = solve_linear(rows, budget)
    assert needed is not None
    rows = _equations(rules, sums, field.x, support, budget)
    exact = solve_linear({key: rows[key] for key in needed.rows}, budget, Ratio.size)
    if exact is None:
        raise NoSolution("recurrences that contradict the rules")
    return [
        {
            atoms: exact.values[g, atoms]
            for g, atoms in support
            if g == f and (g, atoms) in exact.values
        }
        for f in range(len(rules.families))
    ]
