"""One configuration on one instance with one seed."""

import time
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from acga.algorithms.configuration import Configuration
from acga.algorithms.custom import prepare_for_plugins
from acga.algorithms.search import check_fit, search
from acga.kernels.jit import Genes, kind_of
from acga.kernels.monitor import Interrupt, make_monitor
from acga.kernels.rng import make_rng
from acga.problems import Instance


@dataclass(frozen=True)
class Outcome:
    sequence: Genes
    objective: float
    evaluations: int
    seconds: float
    evaluations_to_best: int
    seconds_to_best: float
    trace: NDArray[np.void]  # of TRACE_POINT


def run(
    instance: Instance,
    configuration: Configuration,
    seed: int,
    *,
    interrupt: Interrupt | None = None,
    start: ArrayLike | None = None,
) -> Outcome:
    """Search for the best sequence. Without a time limit, the arguments decide the result.

    It is never worse than `start`.
    """
    first = None if start is None else instance._genes(start)
    check_fit(instance, configuration)
    warm_up(instance, configuration)
    monitor = make_monitor(
        instance.n_jobs,
        instance._cost_type,
        configuration.evaluations,
        configuration.time_limit,
        interrupt or Interrupt(),
    )
    prepare_for_plugins(instance, configuration, monitor, seed)
    search(instance, configuration, monitor, make_rng(seed), first)
    state = monitor.state
    seconds = time.perf_counter() - state["started"]

    trace = monitor.trace[: state["points"]].copy()
    trace["best"] /= instance._cost_scale
    trace["mean"] /= instance._cost_scale
    return Outcome(
        sequence=monitor.best,
        objective=instance.objective(monitor.best),
        evaluations=int(trace["evaluations"][-1]),
        seconds=float(seconds),
        evaluations_to_best=-(-int(state["work_to_best"]) // instance.n_jobs),
        seconds_to_best=float(state["seconds_to_best"]),
        trace=trace,
    )


_warmed: set[tuple[object, ...]] = set()


def warm_up(instance: Instance, configuration: Configuration) -> None:
    """Compile or load the kernels of this search, so that no clock counts that."""
    key = kind_of(instance._model), instance._gene_type, configuration.id
    if key not in _warmed:
        at_once = Interrupt()
        at_once.set()
        monitor = make_monitor(instance.n_jobs, instance._cost_type, None, None, at_once)
        prepare_for_plugins(instance, configuration, monitor, 0)
        search(instance, configuration, monitor, make_rng(0), None)
        _warmed.add(key)
