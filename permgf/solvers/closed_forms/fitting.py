"""Solve for the coefficients of closed forms, once their atoms are guessed.

Nothing here is trusted.
"""

from collections.abc import Callable, Hashable, Sequence
from random import Random

from flint import nmod, nmod_poly

from permgf.core.budget import Budget
from permgf.rules.lattice.spans import LatticeRules
from permgf.series.function_field import FunctionField, by_powers
from permgf.series.rings import PRIME
from permgf.series.tower import Ratio
from permgf.solvers.closed_forms.check import NoSolution
from permgf.solvers.closed_forms.sequences import ONES, Atom, Form, Number, Sequences
from permgf.solvers.closed_forms.sparse import solve_linear
from permgf.solvers.closed_forms.summing import SpanSums, plain_families

#: So few unknowns are solved for exactly at once.
_FEW = 12
_CONTRADICTION = "recurrences that contradict the rules"

#: A family, and a product of atoms whose coefficient in its form is sought.
Unknown = tuple[int, tuple[Atom, ...]]


def _equations(
    rules: LatticeRules,
    sums: SpanSums,
    x: Number,
    unknowns: Sequence[Unknown],
    budget: Budget,
) -> dict[Unknown, dict[Hashable, Number]]:
    """Compare the coefficients of each product of atoms, in the equations divided by x.

    The key ``None`` is the constant.
    """
    sequences, unit = sums.sequences, x**-1
    rows: dict[Unknown, dict[Hashable, Number]] = {u: {u: -unit} for u in unknowns}
    supports = [[atoms for g, atoms in unknowns if g == f] for f in range(len(rules.families))]
    for f, (family, spans) in enumerate(zip(rules.families, plain_families(rules), strict=True)):
        if family.counted:
            rows.setdefault((f, (ONES,) * len(family.lows)), {})[None] = unit
        for span in spans:
            for atoms in supports[span.family]:
                budget.check()
                for key, value in sums.summed(span, family.lows, atoms).items():
                    row, unknown = rows.setdefault((f, key), {}), (span.family, atoms)
                    row[unknown] = row.get(unknown, sequences.zero) + value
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


def _needed(
    rules: LatticeRules,
    field: FunctionField,
    sums: SpanSums,
    unknowns: Sequence[Unknown],
    budget: Budget,
) -> tuple[list[Unknown], list[Unknown]]:
    """Solve at one point; return the unknowns that are not 0, and equations that fix them."""
    image = _at_a_point(field)
    recurrences = [list(map(image, r)) for r in sums.sequences.recurrences[1:]]
    modular = SpanSums(Sequences(image(field(1)), recurrences))
    rows = _equations(rules, modular, image(field.x), unknowns, budget)
    if (solution := solve_linear(rows, budget)) is None:
        raise NoSolution(_CONTRADICTION)
    support = [unknown for unknown in unknowns if solution.values.get(unknown)]
    kept = {*support, None}
    rows = {key: {u: c for u, c in row.items() if u in kept} for key, row in rows.items()}
    needed = solve_linear(rows, budget)
    assert needed is not None
    return support, needed.rows


def fitted(
    rules: LatticeRules,
    field: FunctionField,
    sums: SpanSums,
    unknowns: Sequence[Unknown],
    budget: Budget,
) -> list[Form]:
    """Return a form for each family, or raise :class:`NoSolution`."""
    needed = None
    if len(unknowns) > _FEW:
        unknowns, needed = _needed(rules, field, sums, unknowns, budget)
    rows = _equations(rules, sums, field.x, unknowns, budget)
    if needed is not None:
        rows = {key: rows[key] for key in needed}
    if (exact := solve_linear(rows, budget, Ratio.size)) is None:
        raise NoSolution(_CONTRADICTION)
    forms: list[Form] = [{} for _ in rules.families]
    for f, atoms in unknowns:
        if (f, atoms) in exact.values:
            forms[f][atoms] = exact.values[f, atoms]
    return forms
