"""How soon `algo=exact` proves the optimum, on one core. No bound may exceed a known value."""

import argparse
import resource
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from statistics import mean
from typing import NamedTuple

import numpy as np

from acga import SingleMachine
from acga.algorithms import configure, run
from acga.datasets import Case, load_suite
from scripts.benchmarks.measuring import hardware_line, print_table
from scripts.benchmarks.optima import load_trials
from scripts.benchmarks.plain_shop import PlainShop


class Run(NamedTuple):
    name: str
    n_jobs: int
    gap_percent: float
    seconds: float
    megabytes: float  # the peak of its process so far


def like_wet100(n_jobs: int) -> list[Case]:
    """One for each tardiness factor and each range of the due dates."""
    cases, levels = [], (0.2, 0.4, 0.6, 0.8, 1.0)
    for seed, (tardiness, spread) in enumerate(product(levels, levels)):
        draw = np.random.default_rng([n_jobs, seed])
        durations = draw.integers(1, 101, n_jobs)
        shares = draw.uniform(1 - tardiness - spread / 2, 1 - tardiness + spread / 2, n_jobs)
        dues = (shares * durations.sum()).astype(int).clip(0)
        weights = draw.integers(1, 11, (2, n_jobs))
        name = f"wet{n_jobs}_{tardiness}_{spread}"
        cases.append(Case(SingleMachine(durations, dues, *weights, name=name), None, False))
    return cases


def _known(name: str) -> Sequence[Case]:
    return load_trials([name])[0].cases


# How to load each set, and its time limit in seconds.
_SETS: dict[str, tuple[Callable[[], Sequence[Case]], float]] = {
    **{name: (partial(_known, name), 3) for name in ("sks_unit", "sks_weighted", "orlib_wt")},
    "wet100": (partial(_known, "wet100"), 3),
    "wet200": (partial(like_wet100, 200), 10),
    "sks_idle": (lambda: load_suite("sks_idle").cases, 10),
    "bky": (lambda: load_suite("bky", only="bky[2468]0_*").cases, 10),
    "wt1000": (partial(_known, "wt1000"), 10),
}


def attempt(seconds: float, case: Case) -> Run:
    instance = case.instance
    outcome = run(instance, configure("exact", evaluations=None, time_limit=seconds), seed=0)
    PlainShop.of(instance).check(instance.schedule(outcome.genes), outcome.objective)
    bound = outcome.lower_bound or 0
    if case.reference is not None and bound > case.reference:
        raise ValueError(f"The bound {bound} of {instance.name} exceeds {case.reference}.")
    if case.reference is not None and outcome.objective < case.reference:
        print(f"{instance.name} costs {outcome.objective}, below its reference.")
    gap = 100 * (outcome.objective - bound) / (outcome.objective or 1)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return Run(instance.name, instance.n_jobs, gap, outcome.seconds, peak)


def row(name: str, seconds: float, runs: list[Run]) -> list[str]:
    n_jobs = max(one.n_jobs for one in runs)
    unproven = [one for one in runs if one.gap_percent]
    if unproven:
        print(", ".join(f"{one.name}: {one.gap_percent:.3g}% open" for one in unproven), flush=True)
    return [
        *(name, f"{seconds:g} s", f"{len(runs) - len(unproven)} of {len(runs)}", str(n_jobs)),
        f"{mean(one.seconds for one in runs if one.n_jobs == n_jobs):.2f} s",
        f"{max(one.seconds for one in runs):.2f} s",
        f"{max(one.megabytes for one in runs):,.0f} MB",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sets", nargs="+", choices=_SETS, default=list(_SETS))
    parser.add_argument("--processes", type=int, default=1, help="runs at once, a core for each")
    arguments, rows = parser.parse_args(), []
    for name in arguments.sets:
        load, seconds = _SETS[name]
        with ProcessPoolExecutor(arguments.processes) as pool:
            rows.append(row(name, seconds, list(pool.map(partial(attempt, seconds), load()))))
    header = ["Set", "Limit", "Proven", "Most jobs", "Their mean time", "Slowest", "Peak memory"]
    print_table(header, rows)
    print(hardware_line("numba"))


if __name__ == "__main__":
    main()
