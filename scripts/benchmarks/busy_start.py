"""Run small local sweeps beside busy processes, and count how often Ray starts.

Sweeps that run at once shorten the wait, and can only add to each other's load.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

from scripts.benchmarks.measuring import hardware_line

_SWEEP = [sys.executable, "-m", "acga", "sweep", "instances.only=[et20_55]", "replications=1"]
_SWEEP += ["evaluations=2000", "tracking.enabled=false"]
_SPIN = "import os, sys\nwhile os.getppid() == int(sys.argv[1]): sum(range(10**5))"


@contextmanager
def busy_processes(count: int) -> Iterator[None]:
    """Each has its own session, as different users' would: Linux shares the CPU out by session."""
    command = [sys.executable, "-c", _SPIN, str(os.getpid())]
    with ExitStack() as stack:
        for _ in range(count):
            process = stack.enter_context(subprocess.Popen(command, start_new_session=True))
            stack.callback(process.kill)
        yield


def sweep(name: str, *words: str) -> tuple[bool, int]:
    """Prints and returns whether one sweep finished, and how often it started Ray again."""
    began = time.monotonic()
    with tempfile.TemporaryDirectory() as output:
        command = [*_SWEEP, f"output={output}", *words]
        done = subprocess.run(command, capture_output=True, text=True, start_new_session=True)
    retries = [line for line in done.stderr.splitlines() if "is tried again" in line]
    summary = f"{name}: exit status {done.returncode}, {len(retries)} retries"
    details = done.stderr.splitlines() if done.returncode else retries
    print("\n  ".join([f"{summary}, {time.monotonic() - began:.0f} s", *details]), flush=True)
    return done.returncode == 0, len(retries)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sweeps", type=int, default=20)
    parser.add_argument("--busy", type=int, default=20, help="the number of busy processes")
    parser.add_argument("--at-once", type=int, default=1, help="sweeps that run side by side")
    options = parser.parse_args()
    print(hardware_line("ray"))
    sweep("Compiling, without Ray or load", "cluster=inline")
    with busy_processes(options.busy), ThreadPoolExecutor(options.at_once) as pool:
        results = list(pool.map(sweep, [f"Sweep {n + 1}" for n in range(options.sweeps)]))
    finished, retries = map(sum, zip(*results, strict=True))
    print(f"{finished} of {options.sweeps} sweeps finished, with {retries} retries in all.")
    return 0 if finished == options.sweeps else 1


if __name__ == "__main__":
    sys.exit(main())
