"""`acga.solve` on 2,000 jobs in 20 families on 10 machines, with release dates and idle time."""

import json
import random
import resource
import subprocess
import sys
import time
from itertools import permutations

import acga
from scripts.benchmarks.measuring import print_table
from scripts.benchmarks.plain_shop import PlainShop

_JOBS, _FAMILIES, _MACHINES = 2_000, 20, 10


def generate(seed: int = 0) -> acga.ParallelMachines:
    """Jobs arrive at the rate at which the machines could do them with half the mean set-up."""
    draw = random.Random(seed).randint
    durations = [draw(10, 99) for _ in range(_JOBS)]
    setups = {pair: draw(10, 50) for pair in permutations(range(_FAMILIES), 2)}
    releases = [draw(0, (sum(durations) + 15 * _JOBS) // _MACHINES) for _ in durations]
    dues = [sum(times) + draw(0, 1_000) for times in zip(releases, durations, strict=True)]
    return acga.ParallelMachines(
        durations,
        dues,
        [draw(1, 5) for _ in durations],
        [draw(1, 10) for _ in durations],
        machines=_MACHINES,
        release_dates=releases,
        setup_times=setups,
        families=[draw(0, _FAMILIES - 1) for _ in durations],
        idle=True,
    )


def _solve(seconds: float) -> list[str]:
    instance, started = generate(), time.perf_counter()
    result = acga.solve(instance, time_limit=seconds)
    taken = time.perf_counter() - started
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    rows = {name: row for row, name in enumerate(instance.job_names)}
    schedule = [
        (rows[str(one["job"])], one["machine"] - 1, one["start"], one["finish"])
        for one in result.to_dict()["schedule"]
    ]
    PlainShop.of(instance).check(schedule, result.objective)
    by_due_date = result.baselines["earliest_due_date"]
    return [
        *(f"{seconds:g} s", f"{result.seconds:.2f} s", f"{taken:.2f} s", f"{peak:,.0f} MB"),
        *(
            f"{result.objective:,.0f}",
            f"{by_due_date:,.0f}",
            f"{result.objective / by_due_date:.3f}",
        ),
    ]


def measure(seconds: float) -> None:
    """Each run has a process of its own, for its peak memory."""
    rows = []
    for name, limit in ("First, which may compile", seconds / 100), ("Second", seconds):
        command = [sys.executable, "-m", "scripts.benchmarks.large_shop", str(limit)]
        rows.append([name, *json.loads(subprocess.check_output(command))])
    header = ["Run", "Limit", "Solving", "Whole call", "Peak memory"]
    print_table([*header, "Cost", "Earliest due date", "Ratio"], rows)


if __name__ == "__main__":
    print(json.dumps(_solve(float(sys.argv[1]))))
