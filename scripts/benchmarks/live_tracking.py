"""Measure the CPU time that tracking takes while a sweep computes, and how often runs change."""

import argparse
import sqlite3
import tempfile
import time
from contextlib import closing, suppress
from pathlib import Path

import psutil

from acga.algorithms import configure
from acga.cluster import ClusterSettings
from acga.experiment.settings import InstanceSettings, RunSpec, SweepSettings
from acga.experiment.subscribers import Subscriber
from acga.experiment.sweep import Sweep
from acga.store.summary import STARVATION_COLUMNS, starvation_warning
from scripts.benchmarks.measuring import hardware_line


def _updates(folder: Path, *, at_least: int) -> list[int]:
    """For each run, how often it was given a number of rows that is at least this."""
    query = "SELECT count(*) FROM metrics WHERE key = 'rows' AND value >= ? GROUP BY run_uuid"
    if not (path := folder / "mlflow.db").exists():
        return []
    with closing(sqlite3.connect(path, timeout=60)) as database:
        return [count for (count,) in database.execute(query, [at_least])]


class _Meter(Subscriber):
    """Samples the tracking process for `seconds`, once all runs exist. Then it stops the sweep."""

    def __init__(self, folder: Path, runs: int, seconds: float) -> None:
        self._folder, self._runs, self._seconds = folder, runs, seconds
        self._start = time.monotonic()
        self.samples: list[tuple[float, float]] = []  # seconds on the clock, and of CPU time
        self.updates = 0

    def saved(self, rows: object) -> None:
        if len(_updates(self._folder, at_least=0)) < self._runs:
            return
        children = psutil.Process().children()
        (worker,) = (one for one in children if "acga.tracking.worker" in one.cmdline())
        self.samples.append((time.monotonic() - self._start, sum(worker.cpu_times()[:2])))
        if self.samples[-1][0] - self.samples[0][0] >= self._seconds:
            self.updates = sum(_updates(self._folder, at_least=1))
            raise KeyboardInterrupt


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--configurations", type=int, default=300)
    parser.add_argument("--seconds", type=float, default=300)
    parser.add_argument("--time-limit", type=float, help="of each run, in seconds")
    arguments = parser.parse_args()
    budget = {"time_limit": arguments.time_limit} if arguments.time_limit else {}
    specs = [
        RunSpec(
            configure(starting_gen=start + 1, **budget), InstanceSettings(only=("et20_*",)), 1000
        )
        for start in range(arguments.configurations)
    ]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        sweep = Sweep(SweepSettings(Path(name), ClusterSettings("inline")))
        sweep.subscribe(meter := _Meter(Path(name), len(specs), arguments.seconds))
        with suppress(KeyboardInterrupt), sweep:
            sweep.run(specs)
        starved = starvation_warning(sweep.store.replications(STARVATION_COLUMNS))
    (start, cpu_at_start), *_, (end, cpu) = meter.samples
    print(f"All runs existed after {start:.0f} s and {cpu_at_start:.1f} CPU seconds.")
    share = (cpu - cpu_at_start) / (end - start)
    print(f"The next {end - start:.0f} s took {share:.1%} of a core, for {meter.updates} updates.")
    print(starved or "No run was starved.")
    print(hardware_line("mlflow"))


if __name__ == "__main__":
    main()
