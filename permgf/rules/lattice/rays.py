"""A normal form for the children of all labels in a box (Lemma 18 of the manual).

A *box* has a range for each index, and a *point* has an affine form for each. A *ray* is a span
without an end. A span is the difference of two rays, and a ray can be moved along its line at the
cost of finitely many single children. So each list of spans has a *normal form*, and lists with the
same one give the same children. Proofs rest on this module.

EXAMPLES:

The members 1 to k and the member k + 1 are the members 1 to k + 1::

    >>> one, k, next_k = Affine(1, (0,)), Affine(0, (1,)), Affine(1, (1,))
    >>> def span(first, step, length):
    ...     return Span(((1, None),), 0, (first,), (step,), length, one)
    >>> normal_form([span(one, 1, k), span(next_k, 0, one)]) == normal_form([span(one, 1, next_k)])
    True
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from math import inf

from permgf.rules.lattice.spans import Affine, Range, Span

Box = tuple[Range, ...]
Point = tuple[Affine, ...]


def combination(constant: int, terms: Iterable[tuple[int, Affine]], arity: int) -> Affine:
    """Return a constant plus multiples of forms in so many indices."""
    slopes = [0] * arity
    for factor, form in terms:
        constant += factor * form.constant
        slopes = [a + factor * b for a, b in zip(slopes, form.slopes, strict=True)]
    return Affine(constant, tuple(slopes))


def plus(form: Affine, constant: int, factor: int = 0, other: Affine | None = None) -> Affine:
    """Return ``form + constant + factor * other``."""
    return combination(constant, [(1, form), (factor, other or form)], len(form.slopes))


def composed(form: Affine, point: Point, arity: int) -> Affine:
    """Evaluate a form at a point whose coordinates are forms in so many indices."""
    return combination(form.constant, zip(form.slopes, point, strict=True), arity)


def generic_point(box: Box) -> Point:
    """Return the indices as forms, with its value for each index that is constant on a box."""
    return tuple(
        Affine(
            low if low == high else 0, tuple(int(i == j and low != high) for j in range(len(box)))
        )
        for i, (low, high) in enumerate(box)
    )


def extent(form: Affine, box: Box) -> tuple[float, float]:
    """Return the least and the greatest value of a form on a box: an integer, or infinite."""
    least = most = form.constant
    falls = rises = False
    for slope, (low, high) in zip(form.slopes, box, strict=True):
        if slope:
            ends = slope * low, slope * (low if high is None else high)
            least, most = least + min(ends), most + max(ends)
            falls, rises = (
                falls or (high is None and slope < 0),
                rises or (high is None and slope > 0),
            )
    return -inf if falls else least, inf if rises else most


def inequalities(point: Point, box: Box) -> Iterator[Affine]:
    """List forms that are all at least 0 just where a point lies in a box."""
    for index, (low, high) in zip(point, box, strict=True):
        yield plus(index, -low)
        if high is not None:
            yield combination(high, [(-1, index)], len(index.slopes))


def lies_in(point: Point, where: Box, box: Box) -> bool:
    """Tell whether a point, whose coordinates are forms on ``where``, always lies in a box."""
    return all(extent(form, where)[0] >= 0 for form in inequalities(point, box))


def span_at(span: Span, point: Point, when: Box) -> Span:
    """Return the span for the parent ``point``, whose coordinates are forms on the box ``when``."""
    first = tuple(composed(index, point, len(when)) for index in span.first)
    length, times = (composed(form, point, len(when)) for form in (span.length, span.times))
    return replace(span, when=when, first=first, length=length, times=times)


def advanced(span: Span, constant: int, lengths: int = 0) -> Span:
    """Move a span along its line by ``constant + lengths * length`` steps."""

    def moved(form: Affine, step: int) -> Affine:
        return plus(form, constant * step, lengths * step, span.length) if step else form

    first = tuple(map(moved, span.first, span.step))
    return replace(span, first=first, times=moved(span.times, span.growth))


def reversed_span(span: Span) -> Span:
    step = tuple(-s for s in span.step)
    return replace(advanced(span, -1, 1), step=step, growth=-span.growth)


def rising(span: Span) -> Span:
    """Return the same span, in the direction in which the first index that moves goes up."""
    return reversed_span(span) if span.step < (0,) * len(span.step) else span


def collapsed(span: Span) -> Span:
    """Write a span that stays at one label as one child, if its multiplicity is then linear."""
    small, large = sorted((span.length, span.times), key=lambda form: any(form.slopes))
    if any(span.step) or span.growth or any(small.slopes):
        return span
    times = combination(0, [(small.constant, large)], len(large.slopes))
    return replace(span, length=Affine(1, small.slopes), times=times)


def _terms(span: Span, step: Sequence[int], sign: int) -> Iterator[tuple[Hashable, int]]:
    """List the coefficients of the ray that starts as a span does, or of its first point."""
    growth = span.growth if any(step) else 0
    for monomial, coefficient in enumerate((growth, span.times.constant, *span.times.slopes)):
        yield (span.family, span.jump, span.weight, span.first, step, monomial), sign * coefficient


def _ray(span: Span, sign: int) -> Iterator[tuple[Hashable, int]]:
    """Move a ray to the start whose first moving index has the least constant from 0 on."""
    index, step = next(pair for pair in zip(span.first, span.step, strict=True) if pair[1])
    distance, still = -(index.constant // step), (0,) * len(span.step)
    yield from _terms(advanced(span, distance), span.step, sign)
    for j in range(min(distance, 0), max(distance, 0)):
        yield from _terms(advanced(span, j), still, sign if distance > 0 else -sign)


def normal_form(spans: Iterable[Span]) -> dict[Hashable, int]:
    """Return a key to the children that some spans give, wherever no length is negative.

    Spans with equal keys give the same children there. The guards are not looked at.
    """
    total: Counter[Hashable] = Counter()
    for span in map(collapsed, map(rising, spans)):
        terms: Iterable[tuple[Hashable, int]]
        if any(span.step):
            terms = [*_ray(span, 1), *_ray(advanced(span, 0, 1), -1)]
        elif span.length.constant == 1 and not any(span.length.slopes):
            terms = _terms(span, span.step, 1)
        else:
            terms = [(replace(span, when=()), 1)]
        for key, coefficient in terms:
            total[key] += coefficient
    return {key: coefficient for key, coefficient in total.items() if coefficient}
