"""Time a replication beside DEAP, with and without injection, and on ten times the jobs."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from acga.algorithms import configure, run
from acga.problems import SingleMachine
from scripts.benchmarks import peers
from scripts.benchmarks.measuring import Finding, interleaved


def beside_deap() -> Iterator[Finding]:
    solvers = {"acga": peers.with_acga, "DEAP": peers.with_deap}
    contenders = {
        name: partial(one, peers.the_instance(), 100_000) for name, one in solvers.items()
    }
    ours, theirs = (runs.median_seconds for runs in interleaved(contenders, 9, 2.0).values())
    yield Finding("DEAP's time / acga's, 90 jobs", theirs, ours, at_least=500)


def scaling() -> Iterator[Finding]:
    instance, often = peers.the_instance(), configure("acga", starting_gen=2, interval=2)
    contenders = {
        "sga": partial(run, instance, configure("sga")),
        "acga": partial(run, instance, configure("acga")),
        "often": partial(run, instance, often),
        "large": partial(run, _like_the_instance(900), configure("acga")),
    }
    sga, acga, often_, large = (r.median_seconds for r in interleaved(contenders, 25, 0.1).values())
    yield Finding("Injection at the paper's settings / sga", acga, sga, at_most=1.1)
    yield Finding("Injection every second generation / sga", often_, sga, at_most=3)
    yield Finding("900 jobs / 90 jobs", large, acga, at_most=12)


def _like_the_instance(n_jobs: int) -> SingleMachine:
    random = np.random.default_rng(0)
    durations = random.integers(10, 100, n_jobs)
    total = durations.sum()
    return SingleMachine(durations, random.integers(total // 4, 3 * total // 4, n_jobs))
