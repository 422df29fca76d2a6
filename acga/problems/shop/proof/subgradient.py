"""Steps that raise a Lagrangian bound."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.float64]

_NO_BOUND = -(2**100)
_LEAST_SIZE = 0.002


class Subgradient:
    """Each step goes halfway between the subgradient and the last direction, which damps zigzags.

    `weighted` is a symmetric linear map, which says how far a step moves each of the variables.
    """

    def __init__(self, weighted: Callable[[Vector], Vector]) -> None:
        self._weighted = weighted
        self.lower = _NO_BOUND  # the best bound so far
        self.restart()

    def restart(self) -> None:
        self.size = 1.0  # of a step, as a share of the one that would seem to close the gap
        self._last: Vector | float = 0.0  # the direction, of length one

    @property
    def has_stalled(self) -> bool:
        return self.size < _LEAST_SIZE

    def take(self, subgradient: Vector, lower: int, upper: int) -> Vector:
        """The change to variables that gave this bound and this subgradient."""
        self.size = min(1.1 * self.size, 1.0) if lower > self.lower else 0.95 * self.size
        self.lower = max(self.lower, lower)
        length = np.sqrt(subgradient @ self._weighted(subgradient))
        if not length:
            self.size = 0.0  # the bound can rise no further
            return subgradient
        direction = subgradient + length * self._last
        step = self._weighted(direction)
        if (square := direction @ step) < 1e-9 * length**2:  # it turned straight back
            direction, step, square = subgradient, self._weighted(subgradient), length**2
        self._last = direction / np.sqrt(square)
        return self.size * (upper - lower) / square * step
