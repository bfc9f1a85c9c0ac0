"""The check that closed forms are the series of all labels (Theorem 15).

The series G of a label counts the nodes below it by depth, so G = 1 + x·(the sum of G over its
children), without the 1 if the label is not counted. These equations have one solution in power
series. So it is enough to put the forms into them, and to compare the coefficients of each product
of atoms exactly.
"""

from collections.abc import Sequence
from functools import cached_property

from flint import fmpq_poly, fmpz_poly

from permgf.core.budget import Budget
from permgf.rules.lattice.spans import LatticeRules, orthant, within
from permgf.series.function_field import FunctionField, in_y
from permgf.series.tower import Ratio
from permgf.solvers.closed_forms.sequences import ONES, Form
from permgf.solvers.closed_forms.summing import SpanSums, plain_families


class NoSolution(Exception):
    """The forms do not solve the equations of the rules."""


class ClosedForms:
    """A form for each family, with coefficients in a field of algebraic series.

    Building it is the proof that the forms are the series G: they satisfy every rule at every
    index, and are so bounded that only one solution is. Their atoms are those of ``sums``,
    whose numbers lie in the field.
    """

    def __init__(
        self,
        rules: LatticeRules,
        field: FunctionField,
        sums: SpanSums,
        forms: Sequence[Form],
        budget: Budget,
    ) -> None:
        self.rules, self.field, self.forms = rules, field, forms
        self.sequences = sums.sequences
        if any(field.expansion(c, 1) is None for r in self.sequences.recurrences for c in r):
            raise NoSolution("a recurrence has a coefficient with a pole at 0")
        lows = rules.families[rules.root.family].lows
        if not within(rules.root.indices, orthant(lows)):
            raise NoSolution("the root lies outside its family")
        zero, spans = field(0), plain_families(rules)
        for number, (family, form) in enumerate(zip(rules.families, forms, strict=True)):
            children: Form = {}
            for span in spans[number]:
                for atoms, coefficient in forms[span.family].items():
                    budget.check()
                    for key, value in sums.summed(span, family.lows, atoms).items():
                        children[key] = children.get(key, zero) + value * coefficient
            own = {(ONES,) * len(family.lows): field(family.counted)}
            for key in {*form, *children, *own}:
                left, first, rest = (part.get(key, zero) for part in (form, own, children))
                if left - first - field.x * rest:
                    raise NoSolution(f"the rule of family {number} does not hold")

    @cached_property
    def result(self) -> Ratio:
        """The generating function."""
        family, indices = self.rules.root
        root: Ratio = self.sequences.at(self.forms[family], indices)
        return root * self.field.x**self.rules.root_length

    def expansion(self, length: int) -> fmpq_poly:
        """Return the generating function modulo x^length."""
        series = self.field.expansion(self.result, length)
        assert series is not None  # By Theorem 15 it has no pole.
        return series

    def satisfies(self, columns: Sequence[fmpz_poly], budget: Budget) -> bool:
        """Tell whether the generating function is a root of a polynomial in y."""
        result, value = self.result, self.field(0)
        for column in budget.watch(reversed(columns)):
            value = value * result + self.field(in_y([column]))
        return not value
