"""Instances, plain Python oracles and sweeps that several test modules use."""

import subprocess
import sys
from itertools import accumulate
from pathlib import Path

import numpy as np
import pyarrow.parquet as pq

from acga.problems import ParallelMachines, SingleMachine

ROOT = Path(__file__).parents[1]
SWEEP = [sys.executable, str(ROOT / "runners" / "sweep.py")]

_MEASURED = ["seconds", "cpu_seconds", "seconds_to_best", "node", "worker"]


def random_instance(n_jobs, seed=0, scale=1, name="random"):
    rng = np.random.default_rng(seed)
    durations = rng.integers(1, 100, n_jobs) * scale
    due_dates = rng.integers(0, durations.sum() + 1, n_jobs)
    return SingleMachine(durations, due_dates, *rng.integers(0, 6, (2, n_jobs)), name=name)


def random_shop(n_jobs, machines=1, idle=True):
    """With release dates, and set-up times for each pair of jobs."""
    rng = np.random.default_rng(0)
    releases, due_dates = rng.integers(0, [[30], [70]], (2, n_jobs)) * n_jobs // machines
    return ParallelMachines(
        rng.integers(1, 100, n_jobs),
        due_dates,
        *rng.integers(0, 6, (2, n_jobs)),
        machines=machines,
        release_dates=releases,
        setup_times=rng.integers(0, 20, (n_jobs, n_jobs)),
        idle=idle,
    )


def plain_cost(instance, sequence):
    durations, dues = instance.processing_times.tolist(), instance.due_dates.tolist()
    early, late = instance.earliness_weights.tolist(), instance.tardiness_weights.tolist()
    ends = accumulate(durations[job] for job in sequence)
    return sum(
        early[job] * max(0, dues[job] - end) + late[job] * max(0, end - dues[job])
        for job, end in zip(sequence, ends, strict=True)
    )


def run_sweep(*arguments, cwd, check=True, **options):
    result = subprocess.run(
        [*SWEEP, *arguments], cwd=cwd, capture_output=True, text=True, timeout=300, **options
    )
    assert not check or result.returncode == 0, result.stderr
    return result


def stored(folder, dataset="replications"):
    return pq.read_table(Path(folder) / dataset)


def reproducible_rows(folder, dataset="replications"):
    """The stored rows in a fixed order, without what depends on the machine."""
    table = stored(folder, dataset)
    table = table.drop_columns([name for name in _MEASURED if name in table.column_names])
    order = ["config_id", "instance", "seed", "evaluations"]
    return table.sort_by([(name, "ascending") for name in order]).to_pylist()


def table_labels(output):
    """The configurations in a sweep's closing table, without the sentences below it."""
    return sorted(line.split("  ")[0] for line in output.splitlines()[2:] if "  " in line)
