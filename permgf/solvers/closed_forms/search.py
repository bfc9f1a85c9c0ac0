"""Search for a closed form of the series of every label.

Nothing here is trusted. Counts modulo a prime suggest the recurrences along each index. With those
the rules are a finite linear system for the coefficients of the forms, and :class:`ClosedForms`
checks its solution.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from itertools import islice, product
from operator import attrgetter

from flint import fmpq_poly, nmod_poly

from permgf.core.budget import Budget
from permgf.errors import BudgetExceededError, NotSolvedError
from permgf.rules.lattice.counts import coefficients
from permgf.rules.lattice.grid import MAX_MODULUS, Grid, additions
from permgf.rules.lattice.spans import LatticeRules
from permgf.series.algebraic import AlgebraicSeries
from permgf.series.counted import CHECKED_TERMS, compare
from permgf.series.generating_function import GeneratingFunction
from permgf.series.polynomials import from_columns
from permgf.series.relations import primes
from permgf.solvers.closed_forms.check import ClosedForms, NoSolution
from permgf.solvers.closed_forms.elimination import eliminated
from permgf.solvers.closed_forms.fields import (
    common_field,
    coprime_factors,
    polynomials_of,
    recognise,
    reduced,
)
from permgf.solvers.closed_forms.fitting import Unknown, fitted
from permgf.solvers.closed_forms.recurrences import (
    NARROW,
    WIDE,
    Characteristic,
    Evidence,
    Guess,
    Window,
    evidence,
)
from permgf.solvers.closed_forms.sequences import Annihilator, Form, Sequences
from permgf.solvers.closed_forms.summing import SpanSums, UnsupportedSpan, plain_families

#: The numbers of terms from which a guess is made, in turn. Most recurrences have a low order, and
#: show in few labels.
_TERMS = {NARROW: (40, 80, 120, 240, 480), WIDE: (60, 120, 240, 480)}
#: The most additions that counting so many terms may take.
_MOST_ADDITIONS = 6 * 10**8
#: The most primes that are used to lift a guess to the integers.
_MOST_PRIMES = 4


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
    plain_families(rules)  # Refuse what cannot be summed before anything is counted.
    reason = "the labels are too many to count far enough for a guess"
    for window, terms in _TERMS.items():
        most, is_unrecognised = _MOST_ADDITIONS // 4, False
        for n in terms:
            if (work := additions(rules, n, window.largest_size(rules))) is None:
                raise UnsupportedSpan("the indices grow too fast to count below all labels")
            if work > most:
                break
            try:
                return _attempt(rules, window, n, budget)
            except (NoSolution, ZeroDivisionError) as failure:
                reason = f"no closed form was found for the labels: {n} terms show {failure}"
                if is_unrecognised := isinstance(failure, _Unrecognised):
                    most = _MOST_ADDITIONS
                else:
                    # Only a recurrence of high order takes more terms to show, and few more.
                    most = _MOST_ADDITIONS // 10 if window == WIDE and n == terms[0] else 0
        # The recurrences have shown, so a wider window would only show them again.
        if is_unrecognised:
            break
    raise NotSolvedError(reason)


def generating_function(
    forms: ClosedForms, budget: Budget, proved_by: str | None = None
) -> GeneratingFunction:
    """Return the generating function that closed forms give."""
    budget.stage = "finding the minimal polynomial"
    proposed = polynomials_of(forms.field, forms.result, budget)
    polynomial = from_columns(next(p for p in proposed if forms.satisfies(p, budget)))
    return GeneratingFunction._of(AlgebraicSeries.from_root(polynomial, forms.expansion), proved_by)


def _attempt(rules: LatticeRules, window: Window, n: int, budget: Budget) -> ClosedForms:
    budget.stage = f"guessing closed forms from {n} terms"
    grid = Grid.of(rules, n - 1, budget, window.largest_size(rules))
    assert grid is not None
    prime, *_ = moduli = list(islice(primes(MAX_MODULUS - 1), _MOST_PRIMES))

    @cache
    def images(modulus: int) -> Evidence:
        if (found := evidence(rules, window, grid, modulus, budget)) is None:
            raise NoSolution("no recurrence along one of the indices")
        return found

    polynomials = _recognised(lambda modulus: images(modulus).guesses, moduli, budget)
    field, elements = common_field([c for p in polynomials for c in p], budget)
    exact = [tuple(elements[c] for c in polynomial) for polynomial in polynomials]
    factors = coprime_factors(exact, field, budget)
    divisors = [
        [reduced(field.expansion(c, n) or fmpq_poly(), prime) for c in factor]
        for factor in [(field(-1),), *factors]
    ]
    guesses = images(prime).guesses
    used = {key: _without(guess.polynomial, divisors)[1] for key, guess in guesses.items()}
    sums = SpanSums(Sequences(field(1), [tuple(-c for c in factor) for factor in factors]))

    def forms_from(start: Callable[[Guess], int]) -> list[Form]:
        unknowns: list[Unknown] = []
        for f, family in enumerate(rules.families):
            spaces = (
                Annihilator(low, start(guesses[f, i]), used[f, i])
                for i, low in enumerate(family.lows)
            )
            unknowns += [(f, atoms) for atoms in product(*map(sums.sequences.atoms, spaces))]
        return fitted(rules, field, sums, unknowns, budget)

    budget.stage = "solving for the closed forms"
    try:
        forms = forms_from(attrgetter("earliest"))
    except NoSolution:
        forms = forms_from(attrgetter("start"))
    budget.stage = "checking the closed forms"
    proved = ClosedForms(rules, field, sums, forms, budget)
    _guard(proved, images(prime).root, prime, budget)
    return proved


def _guard(forms: ClosedForms, root: nmod_poly | None, prime: int, budget: Budget) -> None:
    """Compare proved forms with the counts modulo a prime, which ``root`` has if it is given."""
    if root is None:
        counted = nmod_poly(coefficients(forms.rules, CHECKED_TERMS, budget), prime)
    else:
        counted = root.left_shift(forms.rules.root_length)
    found = reduced(forms.expansion(CHECKED_TERMS), prime)
    ours, theirs = ([int(series[n]) for n in range(CHECKED_TERMS)] for series in (found, counted))
    compare(ours, theirs, f"counting with the rules modulo {prime}")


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
