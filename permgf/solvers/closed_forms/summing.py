"""Sum a product of atoms over the children in a span, for all indices of the parent at once.

A *span* is a list of children whose indices go in equal steps. Along each index of the parent, such
a sum satisfies a recurrence that is known beforehand (Lemma 13), so a few of its values give it.

Over the children 0, 1, …, k, the atom 2**j adds up to 2·2**k − 1:

>>> from flint import fmpq
>>> children = Span(((0, None),), 0, (Affine(0, (0,)),), (1,), Affine(1, (1,)), Affine(1, (0,)))
>>> form = SpanSums(Sequences(fmpq(1), [[fmpq(2)]])).summed(children, (0,), (Atom(1),))
>>> form[Atom(1),], form[ONES,]
(2, -1)
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, lru_cache
from itertools import product
from math import inf
from typing import NamedTuple

from permgf.errors import NotSolvedError
from permgf.rules.lattice.rays import advanced, extent
from permgf.rules.lattice.spans import Affine, LatticeRules, Span
from permgf.solvers.closed_forms.sequences import (
    ONES,
    PULSE,
    Annihilator,
    Atom,
    Form,
    Number,
    Sequences,
)


class UnsupportedSpan(NotSolvedError):
    """A sum over these children need not be a form, even if their series are."""


def plain_spans(rules: LatticeRules, number: int) -> Iterator[Span]:
    """List spans with the children of a family, in each of which Lemma 13 applies.

    Their ranges lie within the family, and their lengths are 1, or an index plus a constant and
    never below 1. No index of a child falls below its least value.
    """
    family = rules.families[number]
    if min(family.lows, default=0) < 0:
        raise UnsupportedSpan("an index can be negative")
    for span in family.spans:
        if span.jump != 1 or span.growth or span.weight:
            raise UnsupportedSpan(
                "a child jumps, has a weight, or its multiplicity changes along the dots"
            )
        constant, slopes = span.length
        if sorted(filter(None, slopes)) not in ([], [1]):
            raise UnsupportedSpan("the number of children is not an index plus a constant")
        when = tuple(
            (max(low, least, 1 - constant if slope else low), high)
            for (low, high), least, slope in zip(span.when, family.lows, slopes, strict=True)
        )
        if any(high is not None and high < low for low, high in when):
            continue
        for j in [0] if any(slopes) else range(constant):
            first = tuple(
                Affine(a.constant + j * step, a.slopes)
                for a, step in zip(span.first, span.step, strict=True)
            )
            plain = replace(span, when=when, first=first)
            if not any(slopes):
                plain = replace(plain, step=(0,) * len(first), length=Affine(1, slopes))
            _check_range(plain, rules.families[span.family].lows)
            yield plain


@lru_cache(maxsize=4)
def plain_families(rules: LatticeRules) -> tuple[tuple[Span, ...], ...]:
    """Return the :func:`plain_spans` of each family."""
    return tuple(tuple(plain_spans(rules, number)) for number in range(len(rules.families)))


def _check_range(span: Span, lows: Sequence[int]) -> None:
    for first, last, low in zip(span.first, advanced(span, -1, 1).first, lows, strict=True):
        for index in (first, last):
            least, _ = extent(index, span.when)
            if least == -inf:
                raise UnsupportedSpan("an index of a child falls as one of its parent grows")
            if least < low:
                raise UnsupportedSpan("a child lies outside its family")


class _Part(NamedTuple):
    """A factor of the sum over a span, which shares no index of the parent with the others."""

    #: Its indices among those of the parent, and among those of the child.
    variables: tuple[int, ...]
    places: tuple[int, ...]
    span: Span


@lru_cache(maxsize=1 << 12)
def _parts(span: Span, places: tuple[int, ...]) -> list[_Part]:
    """Factor the sum over a span of a product that depends on some indices of the child."""
    arity = len(span.when)

    def used(index: Affine, step: int = 0) -> set[int]:
        pairs = enumerate(zip(index.slopes, span.length.slopes, strict=True))
        return {i for i, (slope, along) in pairs if slope or (step and along)}

    uses = {j: used(span.first[j], span.step[j]) for j in places}
    groups: list[set[int]] = [set(), *({i} for i in range(arity))]
    for linked in filter(None, [used(span.times), *uses.values()]):
        joined = linked.union(*(group for group in groups if group & linked))
        groups = [*(group for group in groups if not group & linked), joined]

    def part(group: set[int]) -> _Part:
        variables = tuple(sorted(group))

        def holds(indices: set[int]) -> bool:
            return bool(indices & group) or not (indices or group)

        def cut(form: Affine) -> Affine:
            return Affine(form.constant, tuple(form.slopes[i] for i in variables))

        unit, own = cut(Affine(1, (0,) * arity)), tuple(j for j in places if holds(uses[j]))
        factor = Span(
            tuple(span.when[i] for i in variables),
            0,
            tuple(cut(span.first[j]) for j in own),
            tuple(span.step[j] for j in own),
            cut(span.length) if holds(used(span.length)) else unit,
            cut(span.times) if holds(used(span.times)) else unit,
        )
        return _Part(variables, own, factor)

    return list(map(part, groups))


class SpanSums:
    """The sums over spans, as forms in the indices of the parent."""

    def __init__(self, sequences: Sequences) -> None:
        self.sequences = sequences
        self._part = cache(self._interpolated)

    def summed(self, span: Span, lows: tuple[int, ...], atoms: tuple[Atom, ...]) -> Form:
        """Return the sum of a product of atoms over the children in a plain span.

        It is a product of parts that share no index, and each is found by itself.
        """
        total: Form = {(ONES,) * len(lows): self.sequences.one}
        for variables, own, part in _parts(
            span, tuple(j for j, a in enumerate(atoms) if a != ONES)
        ):
            form = self._part(
                part, tuple([lows[i] for i in variables]), tuple([atoms[j] for j in own])
            )
            total = {
                _placed(old, variables, new): a * b
                for (old, a), (new, b) in product(total.items(), form.items())
            }
        return total

    def _interpolated(self, span: Span, lows: tuple[int, ...], atoms: tuple[Atom, ...]) -> Form:
        sequences = self.sequences
        term = {atoms: sequences.one}

        def value(indices: tuple[int, ...]) -> Number:
            terms = (sequences.at(term, child.indices) * n for child, n in span.members(indices))
            return sum(terms, sequences.zero)

        spaces = [_annihilator(span, i, low, atoms) for i, low in enumerate(lows)]
        return sequences.interpolate(value, spaces)


def _placed(atoms: Sequence[Atom], places: Sequence[int], new: Sequence[Atom]) -> tuple[Atom, ...]:
    placed = list(atoms)
    for i, atom in zip(places, new, strict=True):
        placed[i] = atom
    return tuple(placed)


def _annihilator(span: Span, i: int, low: int, atoms: tuple[Atom, ...]) -> Annihilator:
    """Return a space in which the sum over a span lies as index i varies (Lemma 13)."""
    start, high = span.when[i]
    if high is not None:
        return Annihilator(low, high + 1, ())
    # How each index of the child grows with index i at the first child, and at the last.
    ends = [[index.slopes[i] for index in span.first]]
    if span.length.slopes[i]:
        ends.append([slope + step for slope, step in zip(ends[0], span.step, strict=True)])
    factors: list[int] = []
    for slopes in ends:
        if sorted(filter(None, slopes)) not in ([], [1]):
            raise UnsupportedSpan("an index is doubled, or passed on to two indices of a child")
        atom = atoms[slopes.index(1)] if any(slopes) else ONES
        if atom.recurrence == PULSE:
            start += atom.place + 1
        else:
            factors += [atom.recurrence] * (atom.power + 1)
    if span.times.slopes[i]:
        factors += set(factors)
    return Annihilator(low, start, tuple(sorted(factors)))
