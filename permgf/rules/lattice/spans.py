"""Succession rules whose labels have any number of integer indices.

The labels of a family are the lattice points of an orthant; a fixed label is a family with no
index. The children of a label are a union of *spans*: evenly spaced points on a line. This is the
one model of rules: cases are lowered to it, and a system with one index is a special form of it.

EXAMPLES:

The rule (k) → (2)(3)…(k+1) is one span of length k that starts at 2::

    >>> span = Span(orthant([2]), 0, (Affine(2, (0,)),), (1,), Affine(0, (1,)), Affine(1, (0,)))
    >>> catalan = LatticeRules(Label(0, (2,)), (LatticeFamily((2,), (span,)),))
    >>> [child.indices for child in catalan.children(Label(0, (3,)))]
    [(2,), (3,), (4,)]
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from operator import mul
from typing import NamedTuple

#: The least and the greatest value of an index; ``None`` if it has no greatest.
Range = tuple[int, int | None]


def orthant(lows: Iterable[int]) -> tuple[Range, ...]:
    """Return the ranges that start at some values and have no end."""
    return tuple((low, None) for low in lows)


def within(point: Sequence[int], box: Sequence[Range]) -> bool:
    """Tell whether each coordinate of a point lies in its range."""
    for n, (low, high) in zip(point, box, strict=True):
        if n < low or (high is not None and n > high):
            return False
    return True


class Label(NamedTuple):
    """A family, by its number, with a value for each of its indices."""

    family: int
    indices: tuple[int, ...] = ()


class Affine(NamedTuple):
    """A constant plus multiples of the indices of the parent."""

    constant: int
    slopes: tuple[int, ...]

    def at(self, indices: Sequence[int]) -> int:
        total: int = sum(map(mul, self.slopes, indices), self.constant)
        return total


@dataclass(frozen=True)
class Span:
    """The members ``first + j*step`` of a family for 0 ≤ j < ``length``.

    They are children of the labels whose indices lie in the ranges ``when``, and member j is so
    ``times + j*growth`` times. A single child has length 1 and step 0. A length below 1 gives no
    child.
    """

    when: tuple[Range, ...]
    family: int
    first: tuple[Affine, ...]
    step: tuple[int, ...]
    length: Affine
    times: Affine
    growth: int = 0
    #: How many levels below their parent the children lie.
    jump: int = 1
    #: What each child adds to a statistic: it counts with the factor q**weight.
    weight: int = 0

    def members(self, indices: Sequence[int]) -> Iterator[tuple[Label, int]]:
        """List the children of the parent with these indices, with their multiplicities."""
        if within(indices, self.when):
            first, times = [index.at(indices) for index in self.first], self.times.at(indices)
            for j in range(self.length.at(indices)):
                point = tuple(n + j * step for n, step in zip(first, self.step, strict=True))
                if count := times + j * self.growth:
                    yield Label(self.family, point), count


@dataclass(frozen=True)
class LatticeFamily:
    """The labels whose indices are at least ``lows``, and their children."""

    lows: tuple[int, ...]
    spans: tuple[Span, ...]
    counted: bool = True
    #: The size of a label, its number of sites, is this plus the sum of its indices.
    base: int = 0


@dataclass(frozen=True)
class LatticeRules:
    """A root and families of labels.

    The series of a label is G = [counted] + the sum of x**jump * G over its children, and the
    generating function is ``x**root_length`` times the series of the root.
    """

    root: Label
    families: tuple[LatticeFamily, ...]
    root_length: int = 1

    def is_counted(self, label: Label) -> bool:
        return self.families[label.family].counted

    def size(self, label: Label) -> int:
        return self.families[label.family].base + sum(label.indices)

    def offspring(self, label: Label) -> Iterator[tuple[Span, Label, int]]:
        """List the children of a label, each with its span and its multiplicity."""
        for span in self.families[label.family].spans:
            yield from ((span, child, count) for child, count in span.members(label.indices))

    def children(self, label: Label) -> Counter[Label]:
        """Return the children of a label with their multiplicities, on whichever level."""
        children: Counter[Label] = Counter()
        for _, child, count in self.offspring(label):
            children[child] += count
        return children

    def runs(self) -> int:
        """Return the most indices that a label has."""
        return max(len(family.lows) for family in self.families)
