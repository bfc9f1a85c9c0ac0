"""The points of N^r in order of their coordinate sums. The place of a point is its *rank*.

EXAMPLES::

    >>> Simplex(2, 1).points.T.tolist(), rank([1, 0])
    ([[0, 0], [0, 1], [1, 0]], 2)
"""

from collections.abc import Sequence
from math import comb
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def rank(point: Sequence[Any] | Array) -> Any:
    """Return the rank of a point, or the ranks of the columns of an array."""
    total, partial = 0, 0
    for k, coordinate in enumerate(point, 1):
        binomial = partial = partial + coordinate
        for i in range(1, k):
            binomial = binomial * (partial + i) // (i + 1)
        total = total + binomial
    return total


def volume(dimension: int, most: int) -> int:
    """Return the number of points with coordinate sum up to ``most``."""
    return comb(most + dimension, most) if most >= 0 else 0


class Simplex:
    """The points with coordinate sum up to ``most``, as the columns of ``points``."""

    def __init__(self, dimension: int, most: int) -> None:
        sums = np.zeros((0, int(most >= 0)), dtype=np.int64)
        for k in range(dimension):
            sizes = [volume(k, total) for total in range(most + 1)]
            pairs = enumerate(sizes)
            sums, lower = np.empty((k + 1, sum(sizes)), dtype=np.int64), sums
            for start, (total, size) in zip(np.cumsum([0, *sizes]), pairs, strict=False):
                sums[:k, start : start + size], sums[k, start : start + size] = (
                    lower[:, :size],
                    total,
                )
        for k in reversed(range(1, dimension)):
            sums[k] -= sums[k - 1]
        self.points = sums
        self._shadows: dict[tuple[int, ...], Array] = {}

    def shadows(self, axes: tuple[int, ...]) -> Array:
        """Return for each point the rank of the one that has only some of its coordinates."""
        if axes not in self._shadows:
            ranks = rank([self.points[axis] for axis in axes])
            self._shadows[axes] = ranks + np.zeros(self.points.shape[1], dtype=np.intp)
        return self._shadows[axes]

    def lines(self, ends: Array, step: Sequence[int]) -> Array:
        """Return the ranks of the points between those of ``ends`` that lie on one line.

        Those of each line are consecutive, and follow each other by ``step``.
        """
        axis, points = next(i for i, s in enumerate(step) if s), self.points[:, ends]
        position = points[axis] // step[axis]
        feet = points - np.outer(step, position)
        order = np.lexsort([position, *feet])
        position, feet = position[order], feet[:, order]
        cuts = np.flatnonzero((feet[:, 1:] != feet[:, :-1]).any(axis=0))
        first, last = np.append(0, cuts + 1), np.append(cuts, len(ends) - 1)
        lengths = position[last] - position[first] + 1
        along = np.arange(lengths.sum()) + np.repeat(position[last] + 1 - lengths.cumsum(), lengths)
        ranks: Array = rank(np.repeat(feet[:, first], lengths, axis=1) + np.outer(step, along))
        return ranks
