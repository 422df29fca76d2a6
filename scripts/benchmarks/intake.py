"""How many replications the driver can take in, from Ray actors that return at once."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from statistics import mean
from unittest import mock

import numpy as np

from acga.algorithms import configure
from acga.datasets import load_suite
from acga.experiment.settings import InstanceSettings, RunSpec, SweepSettings
from acga.experiment.sweep import Sweep
from acga.experiment.tasks import Reply, Task, TaskOutput, run_batch
from acga.tracking.settings import TrackingSettings
from scripts.benchmarks.measuring import Finding

_REPLICATIONS = 30
_SEEDS = 30


def cores_fed(scratch: Path) -> Iterator[Finding]:
    """The replies are real ones at the paper's settings, so they compress as real ones do."""
    tasks = [
        Task(configure(), one.instance, 0, range(_REPLICATIONS)) for one in load_suite("sks").cases
    ]
    replies = {task.instance.name: run_batch([task])[0] for task in tasks}
    real = {name: reply.results for name, reply in replies.items() if reply.results}
    seconds_each = mean(results.measures["seconds"].mean() for results in real.values())

    def instant_batch(batch: Sequence[Task]) -> list[Reply]:
        return [Reply(_first(real[task.instance.name], len(task))) for task in batch]

    def specs(seeds: range) -> list[RunSpec]:
        return [
            RunSpec(configure(), InstanceSettings("sks"), _REPLICATIONS, seed) for seed in seeds
        ]

    settings = SweepSettings(scratch, tracking=TrackingSettings(enabled=False))
    with mock.patch("acga.experiment.sweep.run_batch", instant_batch), Sweep(settings) as sweep:
        sweep.run(specs(range(1)))  # starts Ray and the actors
        before, started = sweep.computed, time.perf_counter()
        sweep.run(specs(range(1, 1 + _SEEDS)))
        rate = (sweep.computed - before) / (time.perf_counter() - started)
    yield Finding("Replications that the driver takes in", rate, unit="a second")
    yield Finding(
        "Cores that it could feed (an estimate)", rate * seconds_each, unit="", at_least=1000
    )


def _first(results: TaskOutput, count: int) -> TaskOutput:
    lengths = results.trace_lengths[:count]
    return replace(
        results,
        measures=results.measures[:count],
        sequences=results.sequences[:count],
        traces=results.traces[: np.sum(lengths)],
        trace_lengths=lengths,
    )
