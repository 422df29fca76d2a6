"""Counts the solutions examined within a time limit, alone and beside four busy processes."""

import os
import signal
import statistics
import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from acga.algorithms import configure, run
from acga.datasets import load_suite
from acga.toolkit import evaluate, running, shuffle, uncompiled
from scripts.benchmarks.measuring import hardware_line, print_table

SECONDS, ROUNDS, BUSY_PROCESSES = 0.2, 4, 4


@uncompiled
def random_search(run: Any, sequence: Any, rng: Any) -> None:
    while running(run):
        shuffle(rng, sequence)
        evaluate(run, sequence)


ALGOS: dict[str, Any] = {"acga": "acga", "memetic": "memetic", "plain Python": random_search}


@contextmanager
def busy_processes(count: int) -> Iterator[None]:
    """They are no children of this process, whose time would count as a user's algorithm's."""
    spin = ["sh", "-c", '"$0" -S -c "while True: pass" >/dev/null & echo $!', sys.executable]
    with ExitStack() as stack:
        for _ in range(count):
            stack.callback(os.kill, int(subprocess.check_output(spin)), signal.SIGKILL)
        yield


def main() -> None:
    instance = load_suite("builtin", only="et90_55").cases[0].instance
    configurations = {
        (name, clock): configure(algo, evaluations=None, time_limit=SECONDS, clock=clock)
        for name, algo in ALGOS.items()
        for clock in ("cpu", "wall")
    }
    for configuration in configurations.values():
        configuration.algorithm.warm_up(instance, configuration.parameters)
    counts = defaultdict(list)
    for seed in range(ROUNDS):
        for load in 0, BUSY_PROCESSES:
            with busy_processes(load):
                for key, configuration in configurations.items():
                    counts[key, load].append(run(instance, configuration, seed).evaluations)
    rows = []
    for key in configurations:
        quiet, busy = (statistics.mean(counts[key, load]) for load in (0, BUSY_PROCESSES))
        rows.append([*key, f"{quiet:,.0f}", f"{busy:,.0f}", f"{busy / quiet:.0%}"])
    print_table(["Algorithm", "clock", "Quiet", "Busy", "Busy / quiet"], rows)
    print(hardware_line("numba"))


if __name__ == "__main__":
    main()
