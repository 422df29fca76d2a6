"""The `run` that a user's uncompiled algorithm gets. It calls the kernels of the compiled one."""

import math
import threading
from functools import cached_property
from numbers import Real
from typing import Any, Self

import numpy as np
from numba.core import event
from numpy.typing import ArrayLike, NDArray

from acga.algorithms.custom_run import (
    BAD_CHARGE,
    Run,
    make_descent,
    make_run,
    run_charge,
    run_descend,
    run_evaluate,
    run_kick,
    run_progress,
    run_running,
)
from acga.errors import AcgaError
from acga.kernels.jit import KernelCallError, entry_point, kernel, kind_of
from acga.kernels.monitor import UNLIMITED, Monitor
from acga.kernels.rng import Rng, make_rng
from acga.problems import Instance
from acga.problems.custom import private_copy

_INT64 = np.dtype(np.int64)
_RNG_KIND = kind_of(make_rng(0))


class PythonRun:
    """What an uncompiled algorithm gets as `run`. Its costs are in the instance's own units."""

    cost_scale = 1.0

    def __init__(self, instance: Instance, monitor: Monitor) -> None:
        self.instance = private_copy(instance)
        self.data = self.instance.data
        self._problem, self._monitor = instance, monitor
        self._lock = threading.Lock()  # the algorithm's threads share the kernels' working space
        # numba takes 3 µs to receive a record from Python, and almost none for the array around it.
        self._run = make_run(instance, monitor._replace(state=monitor.state.base), None)
        self._evaluate = entry_point(_call, run_evaluate, self._run, (np.arange(2),))
        self._running = entry_point(_call, run_running, self._run, ())
        self._prepared: dict[Any, tuple[Any, Run]] = {}  # by kernel, from its first call on

    @property
    def evaluations_left(self) -> int | None:
        state = self._monitor.state
        left = int(state["work_limit"] - state["work"]) // int(state["n_jobs"])
        return None if state["work_limit"] == UNLIMITED else left

    @property
    def seconds_left(self) -> float | None:
        left = float(self._monitor.state["time_limit"]) - self._monitor.elapsed
        return None if left == math.inf else max(left, 0.0)

    @property
    def is_interrupted(self) -> bool:
        return bool(self._monitor.interrupted[0])

    def evaluate(self, sequence: ArrayLike) -> float:
        jobs = _jobs(sequence, "evaluate")
        try:
            with self._lock:
                return self._evaluate(run_evaluate, self._run, (jobs,)) / self._run.cost_scale
        except KernelCallError:
            cause = KernelCallError.cause()
        raise cause

    def running(self) -> bool:
        with self._lock:
            return self._running(run_running, self._run, ())

    def charge(self, solutions: float) -> None:
        if not isinstance(solutions, Real):
            raise AcgaError(BAD_CHARGE)
        self._use(run_charge, float(solutions))

    def progress(self) -> float:
        return self._use(run_progress)

    def descend(self, sequence: Any, rng: Rng) -> float:
        return self._change(run_descend, "descend", sequence, rng) / self._run.cost_scale

    def kick(self, sequence: Any, rng: Rng) -> None:
        self._change(run_kick, "kick", sequence, rng)

    def _change(self, function: Any, name: str, sequence: Any, rng: Rng) -> Any:
        """Call a kernel that changes a sequence in place."""
        is_array = isinstance(sequence, np.ndarray) and sequence.flags.writeable
        if not (is_array or isinstance(sequence, list)):
            raise AcgaError(f"gave {name} a sequence that it cannot change. Pass a list or array.")
        if kind_of(rng) != _RNG_KIND or len(rng) != 1:
            raise AcgaError(f"must give {name} the `rng` that the algorithm got.")
        jobs = _jobs(sequence, name).copy()
        result = self._use(function, jobs, rng)
        sequence[:] = jobs if is_array else jobs.tolist()
        return result

    def _use(self, function: Any, *arguments: Any) -> Any:
        """Call a kernel that is compiled on first use, as most algorithms never need it."""
        try:
            with self._lock:
                if function not in self._prepared:
                    self._prepare(function, arguments)
                compiled, run = self._prepared[function]
                return compiled(function, run, arguments)
        except KernelCallError:
            cause = KernelCallError.cause()
        raise cause

    def _prepare(self, function: Any, arguments: tuple[Any, ...]) -> None:
        with event.trigger_event("numba:compiler_lock"):  # during which the clocks stand still
            run = self._descending_run if function in (run_descend, run_kick) else self._run
            self._prepared[function] = entry_point(_call, function, run, arguments), run

    @cached_property
    def _descending_run(self) -> Run:
        """Kept apart, because its many arrays would slow down every call of `evaluate`."""
        return self._run._replace(descent=make_descent(self._problem))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        """Refuse the evaluations of any thread that outlives the algorithm."""
        with self._lock:
            self._monitor.state["work_limit"] = self._monitor.state["work"]


def _jobs(sequence: ArrayLike, function: str) -> NDArray[np.int64]:
    jobs = np.ascontiguousarray(sequence)
    if jobs.dtype != _INT64 or jobs.ndim != 1:
        if jobs.dtype.kind not in "iu" or jobs.ndim != 1:
            raise AcgaError(f"gave {function} something other than a list of whole numbers.")
        jobs = jobs.astype(_INT64)
    return jobs


@kernel
def _call(function: Any, run: Run, arguments: tuple[Any, ...]) -> Any:
    """Call a kernel for a `PythonRun`, whose monitor holds its state in an array."""
    monitor = Monitor(run.monitor.state[0], *run.monitor[1:])
    return function(Run(run.data, run.cost_scale, run.cost, monitor, *run[4:]), *arguments)
