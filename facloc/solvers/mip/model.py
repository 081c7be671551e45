"""Building a mixed-integer model from arrays."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import coo_array

from facloc.model.arrays import Floats, Ints

Term = tuple[ArrayLike, ArrayLike, ArrayLike]
"""Rows (counted from the first of those being added), columns and coefficients, broadcast together."""


class Model:
    """Minimises a linear cost."""

    def __init__(self) -> None:
        self.cost, self.low, self.high, self.whole, self.floor, self.ceiling = (np.zeros(0) for _ in range(6))
        self._terms: list[list[Floats]] = []

    def variables(self, cost: ArrayLike, low: ArrayLike, high: ArrayLike, whole: bool = False) -> Ints:
        """Add variables, and return their columns in the shape of the arguments."""
        first, shape = len(self.cost), np.broadcast(cost, low, high).shape
        self.cost, self.low, self.high, self.whole = (
            np.append(old, np.broadcast_to(new, shape))
            for old, new in ((self.cost, cost), (self.low, low), (self.high, high), (self.whole, whole))
        )
        return np.arange(first, len(self.cost)).reshape(shape)

    def rows(self, count: int, *terms: Term, at_least: ArrayLike = -np.inf, at_most: ArrayLike = np.inf) -> None:
        """Add this many constraints."""
        for rows, columns, values in terms:
            self._terms.append(
                [part.ravel() for part in np.broadcast_arrays(np.add(rows, len(self.floor)), columns, values)]
            )
        self.floor = np.append(self.floor, np.broadcast_to(at_least, count))
        self.ceiling = np.append(self.ceiling, np.broadcast_to(at_most, count))

    def matrix(self) -> Any:
        """The coefficients, by row."""
        rows, columns, values = map(np.concatenate, zip(*self._terms, strict=True))
        matrix = coo_array((values.astype(float), (rows, columns)), shape=(len(self.floor), len(self.cost))).tocsr()
        matrix.eliminate_zeros()
        return matrix
