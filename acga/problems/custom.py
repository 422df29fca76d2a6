"""A user's own problem: a cost function, and the data of each instance."""

import math
import pickle
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, partial
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from acga.errors import AcgaError
from acga.kernels.jit import GENE, CompiledCost, Genes, call_cached, kernel, wrapping
from acga.kernels.monitor import Monitor, is_out_of_time
from acga.plugins.plugin import plugin_of
from acga.plugins.script import Script, content
from acga.plugins.trial import apply, brief, tried
from acga.problems.base import MAX_JOBS, Instance, Seeding, digest_of

_TRIALS = 20


@dataclass(frozen=True)
class CustomInstance:
    """One instance of your own problem, as the `instances()` of your file yields it.

    Args:
        name: What results call the instance.
        size: The length of a sequence, which orders the numbers 0 to `size - 1`.
        data: What `cost(data, sequence)` gets: a number, an array, or a tuple of those.
        reference: The best known cost, from which gaps are computed. Default None.
        proven: Whether `reference` is known to be optimal. Default False.

    Raises:
        AcgaError: If an argument is not of the kind described.

    Example:
        >>> def instances():
        ...     distances = np.array([[0, 1, 2], [1, 0, 1], [2, 1, 0]])
        ...     yield CustomInstance("line", 3, distances, reference=4, proven=True)
    """

    name: str
    size: int
    data: Any
    reference: float | None = None
    proven: bool = False

    def __post_init__(self) -> None:
        if not (isinstance(self.name, str) and self.name.strip()):
            raise AcgaError(f"an instance's name must be text, not {self.name!r}.")
        if not (isinstance(self.size, Integral) and 1 <= self.size <= MAX_JOBS):
            raise AcgaError(f"size must be a whole number from 1 to {MAX_JOBS:,}.")
        reference = self.reference
        if reference is not None and not (isinstance(reference, Real) and math.isfinite(reference)):
            raise AcgaError(f"reference must be a finite number or None, not {reference!r}.")
        object.__setattr__(self, "data", _compilable(self.data))


class CustomProblem(Instance):
    """A `CustomInstance` together with the functions of its file."""

    def __init__(self, script: Script, declared: CustomInstance) -> None:
        super().__init__(declared.name, int(declared.size), None)
        self._cost = plugin_of(script, "cost")
        self._seeding = plugin_of(script, "seeding") if "seeding" in script.functions else None
        self.plugins = [plugin for plugin in (self._cost, self._seeding) if plugin]
        self._digest = digest_of(f"{script.digest} {self.n_jobs} {content(declared.data)}")
        # A worker can rebuild the file's named tuples only once it has run the file.
        with script.blamed():
            self._pickled = pickle.dumps(declared.data)
        self.cost_type = self._tried_cost_type()

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "data"}

    @cached_property
    def data(self) -> Any:
        _ = self._cost.script.module
        return pickle.loads(self._pickled)

    @property
    def digest(self) -> str:
        return self._digest

    def compiled_cost(self) -> CompiledCost:
        return CompiledCost(self.data, _guarded(self._cost.function(), np.dtype(self.cost_type)))

    def objective(self, sequence: ArrayLike) -> float:
        data, cost = self.compiled_cost()
        return float(call_cached(apply, cost, (data, self.genes(sequence))))

    def seeding(self) -> Seeding | None:
        if self._seeding is None:
            return None
        return partial(call_cached, _seed_each, self._seeding.function(), self.data)

    def _trial_arguments(self, seed: int) -> tuple[Any, Genes]:
        return self.data, np.random.default_rng(seed).permutation(self.n_jobs).astype(GENE)

    def _tried_cost_type(self) -> type[np.generic]:
        costs = [self._tried_cost(seed) for seed in range(_TRIALS)]
        if self._tried_cost(0) != costs[0]:
            raise self._cost.fault(f"gave two values for one sequence of {self.name}.")
        return np.int64 if isinstance(costs[0], int) else np.float64

    def _tried_cost(self, seed: int) -> float:
        plugin = self._cost
        value, _, sequence = tried(plugin, partial(self._trial_arguments, seed))
        if not np.array_equal(sequence, self._trial_arguments(seed)[1]):
            raise plugin.fault("changed its sequence. Let it work on a copy.")
        if not (isinstance(value, int | float) and math.isfinite(value)):
            shown = value if isinstance(value, float | None) else f"a {type(value).__name__}"
            raise plugin.fault(
                f"must return a finite number, but gave {shown} for {brief(sequence)} "
                f"of {self.name}."
            )
        return value


@kernel
def _seed_each(seeding: Callable[..., Any], data: Any, members: Genes, monitor: Monitor) -> None:
    for row in range(len(members)):
        seeding(data, members[row])
        if is_out_of_time(monitor):
            break


@cache
def _guarded(cost: Callable[..., Any], dtype: np.dtype[Any]) -> Callable[..., Any]:
    """Check each cost: a NaN that the trials missed would silently corrupt comparisons."""
    cost_type = dtype.type

    def finite_cost(data: Any, sequence: Genes) -> Any:
        value = cost_type(cost(data, sequence))
        if not math.isfinite(value):
            raise AcgaError("cost must return a finite number, but gave NaN or infinity.")
        return value

    return wrapping(finite_cost, cost, dtype.name)


def _compilable(data: Any) -> Any:
    if isinstance(data, tuple):
        parts = map(_compilable, data)
        return data._make(parts) if hasattr(data, "_make") else tuple(parts)
    if data is None or isinstance(data, int | float | np.number | np.bool_):
        return data
    array = np.array(data, order="C") if isinstance(data, list | np.ndarray) else None
    if array is not None and array.dtype.kind in "biufc":
        return array
    raise AcgaError(
        f"data must be a number, an array of numbers or a tuple of those, but it holds this "
        f"{type(data).__name__}: {data!r:.40}"
    )
