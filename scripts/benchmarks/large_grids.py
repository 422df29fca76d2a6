"""What a grid of many configurations costs beyond its replications."""

import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from acga.cli.sweep.composition import jobs_from
from acga.experiment.sweep import Sweep
from acga.store import Store
from acga.store.parts import list_parts, new_part_name, read_part, traces_path, write_part
from scripts.benchmarks import replay
from scripts.benchmarks.measuring import Finding, interleaved
from scripts.benchmarks.pipeline import sweep
from scripts.benchmarks.tracking import logging_ratio

_FOUR = ["-m", "startingGen=1,2,3,4"]
_GRID = [*_FOUR, "populationSize=range(20,120,10)", "mutationRate=0.1,0.2,0.3,0.4,0.5"]
_CROSSOVER_RATES = "0.8,0.1,0.2,0.3,0.4,0.5,0.6,0.7,0.9,1"  # the default is first
_UNTRACKED = "tracking.enabled=false"
_REPLAY = "from scripts.benchmarks import replay; replay.install()"

_ACTORS = 32
_SLEEPER = """
import time
from acga.toolkit import evaluate, uncompiled

@uncompiled
def algorithm(run, sequence, rng, number=0):
    time.sleep(0.25)
    evaluate(run, sequence)
"""


def grid_costs(scratch: Path) -> Iterator[Finding]:
    """Computes 200 configurations in full, which takes some minutes."""
    few, many, most = (scratch / name for name in ("4", "200", "2000"))
    commands = {
        4: [*_FOUR, f"output={few}"],
        200: [*_GRID, f"output={many}"],
        2000: [*_GRID, f"crossoverRate={_CROSSOVER_RATES}", f"output={most}"],
    }
    for size in 4, 200:
        sweep(*commands[size], _UNTRACKED)

    ours, bare = logging_ratio(many)
    yield Finding("Logging a configuration / bare MLflow", ours, bare, at_most=1.5)
    yield from _cores_fed(few, many, ours)

    _copy_for_each_crossover_rate(many, most)
    reruns = {str(size): lambda _, words=words: _rerun(words) for size, words in commands.items()}
    base, *larger = (runs.median_seconds for runs in interleaved(reruns, rounds=3).values())
    yield Finding("A rerun of 200 configurations / of 4", larger[0], base, at_most=1.5)
    yield Finding("A rerun of 2,000 configurations / of 4", larger[1], base, at_most=6)

    small, large = _report_cpu_seconds(few), _report_cpu_seconds(many)
    yield Finding("CPU time of a report on 200 configurations / on 4", large, small, at_most=3)
    megabytes = (many / "report" / "index.html").stat().st_size / 1e6
    yield Finding("Its page", megabytes, unit="MB", at_most=5)


def _cores_fed(few: Path, many: Path, logging_seconds: float) -> Iterator[Finding]:
    """The CPU time of the replications, divided by the driver's."""
    outcomes = many.with_name("outcomes.pickle")
    replay.save_outcomes(many, outcomes)
    variables = {"OUTCOMES": str(outcomes), "PYTHONPATH": str(Path(__file__).parents[2])}

    def replayed(words: Sequence[str], _: int) -> float:
        with tempfile.TemporaryDirectory() as output:
            words = [*words, _UNTRACKED, f"output={output}"]
            return sweep(*words, status=0, first=_REPLAY, **variables).cpu_seconds

    rounds = interleaved({"4": partial(replayed, _FOUR), "200": partial(replayed, _GRID)}, rounds=3)
    fixed, driver = (statistics.median(one.results) for one in rounds.values())
    work = _total(many, "cpu_seconds")
    each, spent = (work - _total(few, "cpu_seconds")) / 196, (driver - fixed) / 196
    yield Finding("Cores fed: a configuration's work / the driver's", each, spent, at_least=100)
    yield Finding("The same, with MLflow's process", each, spent + logging_seconds, at_least=100)
    yield Finding("The same for 200, from start to exit, without MLflow", work, driver)


def _total(folder: Path, column: str) -> float:
    return pc.sum(Store(folder).replications([column])[column]).as_py()


def _copy_for_each_crossover_rate(source: Path, target: Path) -> None:
    """A rerun reads as much from these copies as from real rows, which would take an hour."""
    old, *others = (
        pa.array(spec.configuration.id for spec in jobs_from([*_GRID, f"crossoverRate={rate}"])[1])
        for rate in _CROSSOVER_RATES.split(",")
    )
    target.mkdir()
    for rows in list_parts(source / "replications"):
        tables = {part.parent.name: read_part(part) for part in (traces_path(rows), rows)}
        for new in (old, *others):
            name = new_part_name()
            for dataset, table in tables.items():
                config_ids = new.take(pc.index_in(table["config_id"], old))
                write_part(target / dataset / name, table.set_column(0, "config_id", config_ids))


def _rerun(words: Sequence[str]) -> None:
    if "Computed 0 runs" not in (messages := sweep(*words).messages) or "Warning" in messages:
        raise SystemExit(f"A rerun should have nothing to do: {messages}")


def _report_cpu_seconds(folder: Path) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(
        [sys.executable, "-m", "acga", "report", folder], capture_output=True, check=True
    )
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def busy_actors(scratch: Path) -> Iterator[Finding]:
    """A first sweep starts the actors, which takes long where they outnumber the cores."""
    (scratch / "sleeper.py").write_text(_SLEEPER)
    words = [f"algo={scratch / 'sleeper.py'}", "+number=range(20)", "replications=15"]
    words += [f"cluster.workers={_ACTORS}", f"output={scratch / 'results'}", _UNTRACKED]
    settings, specs = jobs_from(["-m", *words])
    with Sweep(settings) as opened:
        opened.run(specs)
        before, started = _total(settings.output, "seconds"), time.perf_counter()
        opened.run([replace(spec, seed=1) for spec in specs])
        seconds = time.perf_counter() - started
    busy = _total(settings.output, "seconds") - before
    yield Finding(f"Busy share of {_ACTORS} actors", busy, _ACTORS * seconds, at_least=0.9)
