"""Time whole commands: what a sweep costs beyond its replications."""

import os
import random
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import pyarrow.compute as pc

from acga.cores import usable_cores
from acga.store import Store
from scripts.benchmarks.measuring import Finding, interleaved

_TINY = ["instances.only=et20_55", "replications=2"]

_OBSERVED_SWEEP = """
import resource, sys
from acga.cli import main
try:
    sys.exit(main(["sweep", *sys.argv[1:]]))
finally:
    used = resource.getrusage(resource.RUSAGE_SELF)
    print("\\n", "ray" in sys.modules, used.ru_maxrss, used.ru_utime + used.ru_stime)
"""

# Ray with its defaults, except for the settings that keep it from contacting anything.
_BARE_RAY = """
import os, pathlib, secrets, sys
pathlib.Path(sys.argv[1], "ray_bootstrap_config.yaml").write_text("{}")
os.environ.update(
    HOME=sys.argv[1], RAY_USAGE_STATS_ENABLED="0", RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER="0",
    RAY_AUTH_MODE="token", RAY_AUTH_TOKEN=secrets.token_hex(32),
)
import ray
ray.init(address="local", include_dashboard=False)
ray.shutdown()
"""


class Observed(NamedTuple):
    seconds: float
    loaded_ray: bool
    megabytes: float  # the driver's peak
    cpu_seconds: float  # the driver's, in all its threads
    messages: str


def sweep(*words: str, status: int = 0, first: str = "", **variables: str) -> Observed:
    """Runs the Python code `first`, and then the command."""
    command, started = [sys.executable, "-c", first + _OBSERVED_SWEEP, *words], time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | variables)
    if done.returncode != status:
        raise SystemExit(done.stderr)
    loaded_ray, kilobytes, cpu = done.stdout.split()[-3:]
    seconds = time.perf_counter() - started
    return Observed(seconds, loaded_ray == "True", int(kilobytes) / 1024, float(cpu), done.stderr)


def first_run(scratch: Path) -> Iterator[Finding]:
    words = ["-m", "algo=acga,sga", *_TINY, "tracking.enabled=false"]
    cache = str(scratch / "cache")
    cold, warm = (sweep(*words, f"output={scratch / name}", ACGA_CACHE_DIR=cache) for name in "ab")
    if "Compiling" not in cold.messages or "Compiling" in warm.messages:
        raise SystemExit("Only the first run should say that it compiles.")
    yield Finding("Compiling on the first run", cold.seconds - warm.seconds, at_most=20)


def first_solve(scratch: Path) -> Iterator[Finding]:
    """The whole command with an empty cache, on 40 random jobs."""
    draw = random.Random(0).randint
    jobs = [f"J{job},{draw(1, 20)},{draw(50, 400)},{'AB'[job % 2]}" for job in range(40)]
    flow = [f"J{job},{draw(1, 9)},{draw(1, 9)},{draw(1, 9)},{draw(9, 99)}" for job in range(40)]
    files = {
        "jobs.csv": ["job,duration,due date,colour", *jobs],
        "setups.csv": ["from,A,B", "A,0,3", "B,5,0"],
        "flow.csv": ["job,M1,M2,M3,due date", *flow],
    }
    for name, lines in files.items():
        (scratch / name).write_text("\n".join(lines))
    shops = {
        "one machine": "jobs.csv",
        "idle time": "jobs.csv --idle",
        "changeovers on three machines": "jobs.csv --setups setups.csv --machines 3",
        "a flow shop": "flow.csv",
        "a flow shop with due dates": "flow.csv --objective tardiness",
    }
    for shop, words in shops.items():
        command = [sys.executable, "-m", "acga", "solve", *words.split()]
        environment = os.environ | {"ACGA_CACHE_DIR": str(scratch / shop)}
        started = time.perf_counter()
        done = subprocess.run(command, capture_output=True, cwd=scratch, env=environment)
        if done.returncode or b"Compiling" not in done.stderr:
            raise SystemExit(f"The first solve of {shop} should compile: {done.stderr.decode()}")
        yield Finding(f"The first acga solve: {shop}", time.perf_counter() - started, at_most=30)


def fixed_cost(scratch: Path) -> Iterator[Finding]:
    bare_ray = [sys.executable, "-c", _BARE_RAY, str(scratch)]
    contenders = {
        "sweep": lambda seed: sweep(*_TINY, f"output={scratch / str(seed)}"),
        "Ray": lambda seed: subprocess.run(bare_ray, capture_output=True, check=True),
    }
    ours, bare = (runs.median_seconds for runs in interleaved(contenders, rounds=5).values())
    yield Finding("A warm sweep's fixed cost / a bare Ray's", ours, bare, at_most=1.3)

    idle = sweep("--help"), sweep("algo=none", status=1), sweep(*_TINY, f"output={scratch / '0'}")
    starts = sum(one.loaded_ray for one in idle)
    yield Finding("Ray starts for help, an error and nothing to do", starts, unit="", at_most=0)


def busy_cores(scratch: Path) -> Iterator[Finding]:
    words = ["experiment=paper", f"output={scratch}"]
    sweep(words[0], "replications=1", "instances.only=sks222a", f"output={scratch / 'warm-up'}")
    seconds = sweep(*words).seconds
    work = pc.sum(Store(scratch).replications(["seconds"])["seconds"]).as_py()
    yield Finding(
        "experiment=paper / its work per core", seconds, work / usable_cores(), at_most=1.2
    )


def many_rows(scratch: Path) -> Iterator[Finding]:
    words = ["experiment=paper", "algo=sga,gadp,acga,acgadp", "evaluations=1000"]
    few = sweep(*words, f"output={scratch / 'few'}")
    words += ["replications=300", f"output={scratch / 'many'}"]
    many, again = sweep(*words), sweep(*words, "tracking.enabled=false")
    memory = many.megabytes, few.megabytes
    yield Finding("Driver memory, 256,800 rows / 25,680", *memory, unit="MB", at_most=1.5)
    yield Finding("Resuming on 256,800 rows, start to exit", again.seconds, at_most=5)
