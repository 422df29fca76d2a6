"""What the Lagrangian relaxations share: set-ups as parts of jobs, and subgradient steps."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from acga.kernels.jit import also_in_python
from acga.problems.shop.timing import Shop

Vector = NDArray[np.float64]

_NO_BOUND = -(2**100)
_MIN_STEP_SIZE = 0.002


def jobs_with_setups(shop: Shop) -> NDArray[np.void]:
    """`shop.jobs`, each longer by its shortest set-up, which may run before its release date."""
    jobs: NDArray[np.void] = shop.jobs.copy()
    setups = shop.setups.min(0)[jobs["column"]]
    jobs["duration"] += setups
    jobs["release"] = np.maximum(jobs["release"] - setups, 0)
    return jobs


@also_in_python
def plan_step(
    state: Any, direction: Vector, subgradient: Vector, square: float, lower: Any, upper: Any
) -> float:
    """Update `state` and `direction`, and return the rise in the bound that the step aims for.

    The new direction bisects the subgradient and the last direction, which damps zigzags. `square`
    is the subgradient's squared length, and `state.square` is that of the last direction. The
    state also has the best `lower` bound, and the `step_size` as a share of the gap to `upper`.
    """
    size = state.step_size
    state.step_size = min(1.1 * size, 1.0) if lower > state.lower else 0.95 * size
    state.lower = max(state.lower, lower)
    direction *= math.sqrt(square / state.square) if state.square else 0.0
    direction += subgradient
    return state.step_size * max(upper - lower, 0)


class Subgradient:
    """The state of `plan_step` for callers in Python, whose bounds may exceed 64 bits.

    `precondition` is a symmetric linear map, which says how far a step moves each multiplier.
    """

    square = 1.0  # the direction is kept at unit length

    def __init__(self, n_multipliers: int, precondition: Callable[[Vector], Vector]) -> None:
        self._precondition, self._direction = precondition, np.zeros(n_multipliers)
        self.lower, self.step_size = _NO_BOUND, 1.0

    def restart(self) -> None:
        self._direction[:], self.step_size = 0.0, 1.0

    @property
    def has_stalled(self) -> bool:
        return self.step_size < _MIN_STEP_SIZE

    def step(self, subgradient: Vector, lower: int, upper: int) -> Vector:
        """The change to the multipliers that gave this bound and this subgradient."""
        direction = self._direction
        old_square = float(subgradient @ self._precondition(subgradient))
        rise = plan_step(self, direction, subgradient, old_square, lower, upper)
        if not (length := np.sqrt(old_square)):
            self.step_size = 0.0  # the bound can rise no further
            return subgradient
        step = self._precondition(direction)
        if (square := direction @ step) < 1e-9 * length**2:  # the two directions cancelled out
            direction, step, square = subgradient, self._precondition(subgradient), length**2
        self._direction = direction / np.sqrt(square)
        return rise / square * step
