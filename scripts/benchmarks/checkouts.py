"""Time replications of this code beside those of another checkout, such as the last release.

Usage: python -m scripts.benchmarks.checkouts OTHER_CHECKOUT
"""

import os
import statistics
import subprocess
import sys
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from scripts.benchmarks.measuring import Finding, hardware_line, interleaved, print_table

_CASES = {
    "acga, 90 jobs": "acga 1 100000",
    "memetic, 90 jobs": "memetic 1 100000",
    "memetic, 90 jobs on 3 machines": "memetic 3 20000",
}
# Runs one replication for each line that it reads, and prints its cost and its CPU time.
_SERVER = """
import sys, time
from acga.algorithms import configure, run
from acga.datasets import load_suite
from functools import cache

@cache
def instance(machines):
    options = {"machines": machines} if machines > 1 else {}
    return load_suite("builtin", only=("et90_55",), **options).cases[0].instance

for line in sys.stdin:
    algo, machines, evaluations, seed = line.split()
    arguments = instance(int(machines)), configure(algo, evaluations=int(evaluations)), int(seed)
    start = time.process_time()
    print(run(*arguments).objective, time.process_time() - start, flush=True)
"""


def _start(checkout: Path) -> "subprocess.Popen[str]":
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _SERVER],
        env=os.environ | {"PYTHONPATH": str(checkout)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def _replication(server: "subprocess.Popen[str]", case: str, seed: int) -> list[float]:
    assert server.stdin and server.stdout  # noqa: PT018
    print(case, seed, file=server.stdin, flush=True)
    return list(map(float, server.stdout.readline().split()))


def main(other: Path) -> None:
    rows = []
    with ExitStack() as stack:
        checkouts = {"ours": Path(__file__).parents[2], "theirs": other}
        servers = {name: stack.enter_context(_start(path)) for name, path in checkouts.items()}
        for what, case in _CASES.items():
            contenders = {name: partial(_replication, one, case) for name, one in servers.items()}
            ours, theirs = (runs.results for runs in interleaved(contenders, 200).values())
            times = [statistics.median(seconds for _, seconds in runs) for runs in (ours, theirs)]
            is_same = [cost for cost, _ in ours] == [cost for cost, _ in theirs]
            ratio = Finding(what, times[0], times[1]).row()[1]
            rows.append([what, ratio, "equal" if is_same else "different"])
    print_table(["Replication", "CPU time, this code / the other", "Costs"], rows)
    print(hardware_line("numba"))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
