"""Times `acga` on a cost function in a user's file, and on the same function built in."""

import argparse
import tempfile
from functools import partial
from pathlib import Path

from acga.algorithms import configure, run
from acga.datasets import load_suite
from acga.kernels.jit import CompiledCost
from acga.problems import Instance, SingleMachine
from acga.problems.single_machine.cost import earliness_tardiness, make_jobs
from acga.problems.single_machine.model import BackToBackKernels
from scripts.benchmarks.measuring import hardware_line, interleaved, print_table

NAMES = ("et20_55", "et50_55", "et90_55")

USERS_FILE = """
import numpy as np

from acga.datasets import load_suite
from acga.toolkit import CustomInstance

def instances():
    for case in load_suite("builtin").cases:
        jobs = case.instance
        columns = jobs.processing_times, jobs.due_dates
        columns += jobs.earliness_weights, jobs.tardiness_weights
        data = *(column.astype(int) for column in columns), np.zeros(jobs.n_jobs, int)
        yield CustomInstance(jobs.name, jobs.n_jobs, data)

def cost(data, sequence):
    duration, due, early, late, completion = data
    time = total = 0
    for job in sequence:
        time += duration[job]
        completion[job] = time
    for job in range(len(sequence)):
        total += job_cost(completion[job] - due[job], early[job], late[job])
    return total

def job_cost(lateness, early, late):
    return abs(lateness) * (late if lateness > 0 else early)
"""


class Portable(SingleMachine):
    """Never takes the cost functions for unit weights or AVX-512, which are other functions."""

    def compiled_cost(self) -> CompiledCost:
        assert isinstance(self._kernels, BackToBackKernels)
        return CompiledCost(make_jobs(self._kernels.grid_columns), earliness_tardiness)


def objective(instance: Instance, seed: int) -> float:
    return run(instance, configure("acga"), seed).objective


def compare(built_in: SingleMachine, own: Instance, rounds: int) -> list[str]:
    instances = {"built in": Portable(built_in.processing_times, built_in.due_dates), "own": own}
    contenders = {name: partial(objective, instance) for name, instance in instances.items()}
    ours, theirs = interleaved(contenders, rounds, turn_seconds=0.1).values()
    assert ours.results[0] == theirs.results[0], "the two must run the same search"
    times = ours.median_seconds, theirs.median_seconds
    return [own.name, *(f"{1000 * one:.1f} ms" for one in times), f"{times[1] / times[0]:.2f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=9)
    rounds = parser.parse_args().rounds
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "earliness_tardiness.py")
        file.write_text(USERS_FILE)
        own = load_suite("custom", path=file, only=NAMES).cases
    rows = []
    for ours, theirs in zip(load_suite("builtin", only=NAMES).cases, own, strict=True):
        assert isinstance(ours.instance, SingleMachine)
        rows.append(compare(ours.instance, theirs.instance, rounds))
    print_table(["Instance", "Built in", "User's file", "Ratio"], rows)
    print(hardware_line("numba"))


if __name__ == "__main__":
    main()
