"""A user's own problem: a cost function, and the data of each instance."""

import math
import pickle
import timeit
from collections.abc import Callable, Mapping
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, field
from functools import cache, cached_property
from numbers import Integral, Real
from typing import Any, Self

import cloudpickle
import numpy as np
from numpy.typing import ArrayLike

from acga.errors import AcgaError
from acga.kernels.jit import GENE, CompiledCost, Genes, call_cached, kernel, wrapping
from acga.kernels.monitor import Monitor, is_out_of_time
from acga.plugins.callbacks import python_cost, with_fresh_defaults
from acga.plugins.code import numeric_content
from acga.plugins.plugin import Plugin
from acga.plugins.script import Script
from acga.plugins.snapshot import described, pickled_by_value
from acga.plugins.state import state_restored
from acga.plugins.trial import UNCOMPILED_ADVICE, apply, call_checked, check_in_place, checked_cost
from acga.problems.base import MAX_JOBS, Instance, Seeding, digest_of

_TRIALS = 20


@dataclass(frozen=True)
class CustomInstance:
    """One instance of your own problem, as the `instances()` of your file yields it.

    Args:
        name: What results call the instance.
        size: The length of a sequence, which orders the numbers 0 to `size - 1`.
        data: What `cost(data, sequence)` gets. For a compiled cost it must be a number, an array
            or a tuple of those. A list of numbers becomes an array.
        reference: The best known cost, from which gaps are computed. Default None.
        proven: Whether `reference` is known to be optimal. Default False.
        features: Numbers, text or booleans by name, such as `{"density": 0.2}`, by which
            `acga report --by` groups instances. They are no part of an id. Default: none.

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
    features: Mapping[str, float | str] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        if not (isinstance(self.name, str) and self.name.strip()):
            raise AcgaError(f"an instance's name must be text, not {self.name!r}.")
        if not (isinstance(self.size, Integral) and 1 <= self.size <= MAX_JOBS):
            raise AcgaError(f"size must be a whole number from 1 to {MAX_JOBS:,}.")
        reference = self.reference
        if reference is not None and not (isinstance(reference, Real) and math.isfinite(reference)):
            raise AcgaError(f"reference must be a finite number or None, not {reference!r}.")
        object.__setattr__(self, "data", _with_arrays(self.data))
        object.__setattr__(self, "features", _checked_features(self.features))


def _checked_features(features: object) -> dict[str, float | str]:
    """A copy with Python's own types in place of NumPy's, so that JSON can hold it."""
    if not isinstance(features, Mapping | None):
        raise AcgaError(f"features must be a dict of values by name, not {features!r}.")
    checked: dict[str, float | str] = {}
    for name, given in (features or {}).items():
        if not (isinstance(name, str) and name.strip()):
            raise AcgaError(f"a feature's name must be text, not {name!r}.")
        value = float(str(given)) if isinstance(given, np.floating) else given  # 0.2 stays 0.2
        value = value.item() if isinstance(value, np.generic) else value
        if not (
            isinstance(value, str | int) or (isinstance(value, float) and math.isfinite(value))
        ):
            raise AcgaError(
                f"the feature {name!r} must be a finite number, text or a boolean, not {given!r}."
            )
        checked[name] = value
    return checked


class CustomProblem(Instance):
    """A `CustomInstance` together with the user's cost and any seeding.

    Users' code may write to its data. So the data is kept as a pickle, from which the cost, the
    seeding and an algorithm each get a copy of their own in every replication.
    """

    def __init__(self, declared: CustomInstance, cost: Plugin, seeding: Plugin | None) -> None:
        super().__init__(declared.name, int(declared.size))
        self._cost, self._seeding, self.data = cost, seeding, declared.data
        self.features = dict(declared.features)
        self.plugins = [plugin for plugin in (cost, seeding) if plugin]
        unreadable = _unreadable_part(self.data)
        if unreadable and (compiled := [one for one in self.plugins if one.is_compiled]):
            raise compiled[0].fault(
                "is compiled, so its data must be a number, an array of numbers or a tuple of "
                f"those. That of {self.name} holds {unreadable}. {UNCOMPILED_ADVICE}"
            )
        with cost.code.blamed():
            self._pickled = pickled_by_value(self.data, f"The data of {self.name}")
        # One file's digest covers both functions, unless a parameter of theirs was changed.
        extras = "".join(
            one.identity for one in self.plugins if one.changed or one.code != cost.code
        )
        # A file's digest also covers the names in its named tuples. A live function's does not.
        is_plain = isinstance(cost.code, Script) and not unreadable
        content = numeric_content(self.data) if is_plain else described(self.data)
        self._digest = digest_of(f"{cost.code.digest}{extras} {self.n_jobs} {content}")
        # The report counts equal data once, whichever code it came with.
        self.data_digest = digest_of(f"{self.n_jobs} {content}")
        with state_restored([cost]):
            self.cost_type = self._find_cost_type()

    def __getstate__(self) -> dict[str, Any]:
        state = super().__getstate__()
        return {name: value for name, value in state.items() if name not in ("data", "_cost_data")}

    @cached_property
    def data(self) -> Any:
        return self._unpickled_data()

    @cached_property
    def _cost_data(self) -> Any:
        return self._unpickled_data()

    def _unpickled_data(self) -> Any:
        _ = self._cost.original  # the file's classes exist only once the file has run
        return pickle.loads(self._pickled)

    def with_fresh_data(self) -> Self:
        """A copy whose cost has the data as it was declared, ready before any clock starts."""
        other = copy(self)
        other._cost_data = self._unpickled_data()  # noqa: SLF001
        return other

    def confirmed_cost(self, sequence: Genes, found: float) -> float:
        """The cost on fresh data. It is an error if the search `found` another."""
        cost = self.with_fresh_data().objective(sequence)
        if not math.isclose(cost, found, rel_tol=1e-6, abs_tol=1e-9):  # sums may be reordered
            raise self._cost.fault(
                f"gave two values for one sequence of {self.name}: {found:.12g} in the search, "
                f"and {cost:.12g} afterwards. It must not be random, change its sequence, or "
                "depend on earlier calls."
            )
        return cost

    @cached_property
    def cost_seconds(self) -> float:
        """Roughly how long one call of the cost takes, once it is compiled."""
        objective, sequence = self.with_fresh_data().objective, np.arange(self.n_jobs)
        return min(timeit.repeat(lambda: objective(sequence), number=1, repeat=2))

    @property
    def digest(self) -> str:
        return self._digest

    def compiled_cost(self) -> CompiledCost:
        if not self._cost.is_compiled:
            return python_cost(self._cost, self._cost_data, self.n_jobs)
        function = _guarded(self._cost.function(), np.dtype(self.cost_type))
        return CompiledCost((self._cost_data, self._cost.arguments), function)

    def objective(self, sequence: ArrayLike) -> float:
        data, cost = self.compiled_cost()
        return float(call_cached(apply, cost, (data, self.genes(sequence).copy())))

    def seeding(self) -> Seeding | None:
        if (plugin := self._seeding) is None:
            return None

        def seed_each(members: Genes, monitor: Monitor) -> int:
            data = self._unpickled_data()
            if not plugin.is_compiled:
                return _seed_each_in_python(plugin, data, members, monitor)
            arguments = plugin.function(), data, plugin.arguments, members, monitor
            return int(call_cached(_seed_each, *arguments))

        return seed_each

    def _find_cost_type(self) -> type[np.generic]:
        # Python checks every call anyway, and may be slow.
        costs = [self._trial_cost(seed) for seed in range(_TRIALS if self._cost.is_compiled else 1)]
        if self._trial_cost(0) != costs[0]:
            raise self._cost.fault(f"gave two values for one sequence of {self.name}.")
        return np.int64 if isinstance(costs[0], int) else np.float64

    def _trial_cost(self, seed: int) -> float:
        plugin, order = self._cost, np.random.default_rng(seed).permutation(self.n_jobs)
        if not plugin.is_compiled:
            with plugin.code.blamed():
                return checked_cost(plugin, plugin.python()(self.data, order))
        value, _, sequence = call_checked(plugin, lambda: (self.data, order.astype(GENE)))
        if not np.array_equal(sequence, order):
            raise plugin.fault("changed its sequence. Let it work on a copy.")
        checked_cost(plugin, value)
        return value


@kernel
def _seed_each(
    seeding: Callable[..., Any], data: Any, arguments: Any, members: Genes, monitor: Monitor
) -> int:
    for row in range(len(members)):
        seeding(data, members[row], *arguments)
        if is_out_of_time(monitor):
            return row + 1
    return len(members)


def _seed_each_in_python(plugin: Plugin, data: Any, members: Genes, monitor: Monitor) -> int:
    seeding = with_fresh_defaults(plugin)
    for row, member in enumerate(members):
        if call_cached(is_out_of_time, monitor):
            return row
        sequence = member.astype(np.int64)
        with plugin.code.blamed():
            result = seeding(data, sequence)
        check_in_place(plugin, result, "sequence", sequence)
        member[:] = sequence
    return len(members)


@cache
def _guarded(cost: Callable[..., Any], dtype: np.dtype[Any]) -> Callable[..., Any]:
    """Check each cost: a NaN that the trials missed would silently corrupt comparisons."""
    cost_type = dtype.type

    def guarded_cost(data: Any, sequence: Genes) -> Any:
        value = cost_type(cost(data[0], sequence, *data[1]))
        if not value > -math.inf:
            raise AcgaError("cost must return a number or infinity, but gave NaN or -infinity.")
        return value

    return wrapping(guarded_cost, cost, dtype.name)


def _with_arrays(data: Any) -> Any:
    """The data with its lists of numbers as arrays, which numba can read."""
    if isinstance(data, tuple):
        parts = map(_with_arrays, data)
        return data._make(parts) if hasattr(data, "_make") else tuple(parts)
    if isinstance(data, list | np.ndarray):
        with suppress(ValueError, TypeError):  # rows of different lengths
            array = np.array(data, order="C")
            return array if array.dtype.kind in "biufc" else data
    return data


def private_copy(instance: Instance) -> Instance:
    """A copy that a user's algorithm may change, without any effect on the original."""
    if isinstance(instance, CustomProblem):
        return copy(instance)
    other: Instance = pickle.loads(cloudpickle.dumps(instance))  # far faster than deepcopy
    return other


def compiled_data(instance: Instance) -> Any:
    """A copy of the instance's `data`, or None if numba cannot read it."""
    data = copy(instance).data  # built-in instances make it anew at each access
    return None if _unreadable_part(data) else data


def _unreadable_part(data: Any) -> str:
    """Names the first part of the data that numba cannot read, if there is one."""
    if isinstance(data, tuple):
        return next(filter(None, map(_unreadable_part, data)), "")
    if data is None or isinstance(data, int | float | np.number | np.bool_):
        return ""
    is_numeric = isinstance(data, np.ndarray) and data.dtype.kind in "biufc"
    return "" if is_numeric else f"a {type(data).__name__}"
