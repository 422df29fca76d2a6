"""The suites with set-ups, release dates, idle time and parallel machines. Name the parts to run.

Every run has one core, ends once it reaches the reference, and has its schedule checked in plain
Python. "Above" is the summed cost above the references, in percent of their sum.
"""

import argparse
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import Any, NamedTuple

from acga.algorithms import configure, run
from acga.datasets import Case, load_suite
from acga.errors import AcgaError
from scripts.benchmarks import large_shop
from scripts.benchmarks.measuring import hardware_line, print_table
from scripts.benchmarks.plain_shop import PlainShop

_SECONDS = {"wtsds": 2, "sks_idle": 1, "bky": 1, "wt_parallel": 2}
_LONG_SECONDS = {"wtsds": 10}  # for one seed
_LARGE_SECONDS = 10
_TUNED_EVERY = 4  # memetic was tuned on every fourth instance, from the first
_PEER_SAMPLE, _MINING_SAMPLE = 8, 16

_MININGS: dict[str, dict[str, Any]] = {
    "none": {"starting_gen": 10**15},
    **{name: {"mining": name} for name in ("position", "successor", "both")},
}
# Examined solutions, seconds and parameters. By default acga would first inject after 50,000.
_STUDIED: dict[str, tuple[int, float, dict[str, Any]]] = {
    "acga": (100_000, 0.15, {"starting_gen": 10, "interval": 10}),
    "memetic": (500_000, 0.5, {}),
}


class Task(NamedTuple):
    case: Case
    seed: int
    parameters: dict[str, Any]


class Run(NamedTuple):
    name: str
    seed: int
    cost: float
    reference: float
    seconds: float = 0
    cpu_seconds: float = 0

    @property
    def reached(self) -> bool:
        return self.cost <= self.reference


def attempt(task: Task) -> Run:
    case, seed, parameters = task
    instance, reference = case.instance, case.reference
    assert reference is not None
    parameters = {"evaluations": None, "stop_at": "reference"} | parameters
    outcome = run(instance, configure(**parameters), seed, reference=reference)
    PlainShop.of(instance).check(instance.schedule(outcome.genes), outcome.objective)
    if outcome.objective < reference:
        message = f"{instance.name} costs {outcome.objective:,.0f}, below its reference."
        if case.proven:
            raise ValueError(message)
        print(message)
    times = outcome.seconds, outcome.cpu_seconds
    return Run(instance.name, seed, outcome.objective, reference, *times)


def evenly_spaced(cases: Sequence[Case], count: int) -> list[Case]:
    count = min(count, len(cases))
    return [cases[(2 * index + 1) * len(cases) // (2 * count)] for index in range(count)]


def above(runs: Sequence[Run]) -> str:
    excess, total = sum(r.cost - r.reference for r in runs), sum(r.reference for r in runs)
    return f"{excess / total:.4%}" if total else f"{excess:,.0f} in cost"


def reached(runs: Sequence[Run]) -> str:
    count = sum(one.reached for one in runs)
    return f"{count:,} of {len(runs):,} ({count / len(runs):.1%})"


class Benchmark:
    def __init__(self, options: argparse.Namespace, mapper: Callable[..., Iterable[Run]]) -> None:
        self._options, self._map = options, mapper
        # All before any runs, so that a missing suite does not cost the figures of the others.
        self._suites = {name: load_suite(name).cases for name in options.sets}
        self.runs: list[Run] = []

    def _run(self, tasks: Iterable[Task]) -> list[Run]:
        runs = list(self._map(attempt, tasks))
        self.runs += runs
        return runs

    def _memetic(self, cases: Iterable[Case], seeds: int, seconds: float) -> list[Run]:
        parameters = {"algo": "memetic", "time_limit": seconds * self._options.scale}
        return self._run(Task(case, seed, parameters) for case in cases for seed in range(seeds))

    def _samples(self, default: int) -> Iterator[tuple[str, list[Case]]]:
        for name, cases in self._suites.items():
            print(f"Running {name}", file=sys.stderr)
            yield name, evenly_spaced(cases, self._options.sample or default)

    def _limit(self, seconds: float) -> str:
        return f"{seconds * self._options.scale:g} s"

    def optima(self) -> None:
        rows = []
        for name, cases in self._samples(sys.maxsize):
            runs = self._memetic(cases, self._options.seeds or 3, _SECONDS[name])
            rows += self._by_quarter(name, _SECONDS[name], runs)
            if seconds := _LONG_SECONDS.get(name):
                # A limit never steers a search, so a longer run would reach the reference too.
                done = {one.name: one for one in runs if one.seed == 0 and one.reached}
                others = [case for case in cases if case.instance.name not in done]
                runs = [*done.values(), *self._memetic(others, 1, seconds)]
                rows += self._by_quarter(name, seconds, runs)
        print_table(["Set", "Limit", "Instances", "Runs at the reference", "Above"], rows)

    def _by_quarter(self, name: str, seconds: float, runs: list[Run]) -> list[list[str]]:
        tuned = {case.instance.name for case in self._suites[name][::_TUNED_EVERY]}
        parts = {
            "all": runs,
            "tuning quarter": [one for one in runs if one.name in tuned],
            "the rest": [one for one in runs if one.name not in tuned],
        }
        limit = self._limit(seconds)
        return [[name, limit, part, reached(own), above(own)] for part, own in parts.items() if own]

    def peer(self) -> None:
        from scripts.benchmarks.py_job_shop import with_py_job_shop

        rows = []
        for name, cases in self._samples(_PEER_SAMPLE):
            ours, theirs = self._memetic(cases, 1, _SECONDS[name]), []
            seconds = _SECONDS[name] * self._options.scale
            for case, own in zip(cases, ours, strict=True):
                cost = with_py_job_shop(case.instance, seconds, workers=1)
                if cost > own.reference:
                    cost = min(cost, with_py_job_shop(case.instance, seconds, workers=8))
                theirs.append(Run(own.name, 0, cost, own.reference))
            scores = [score(runs) for runs in (ours, theirs) for score in (reached, above)]
            rows.append([name, self._limit(_SECONDS[name]), *scores])
        print("PyJobShop gets the better of one worker and of eight on all cores.")
        print_table(["Set", "Limit", "memetic", "Above", "PyJobShop", "Above"], rows)

    def mining(self) -> None:
        rows, seeds = [], range(self._options.seeds or 1)
        for name, cases in self._samples(_MINING_SAMPLE):
            for algo, (evaluations, seconds, injection) in _STUDIED.items():
                evaluations = round(evaluations * self._options.scale)
                for label, budget in (
                    (f"{evaluations:,}", {"evaluations": evaluations}),
                    (self._limit(seconds), {"time_limit": seconds * self._options.scale}),
                ):
                    # They take turns, so a drift in the machine's speed falls on all alike.
                    runs = self._run(
                        Task(case, seed, {"algo": algo} | budget | injection | mining)
                        for case in cases
                        for seed in seeds
                        for mining in _MININGS.values()
                    )
                    none, *others = (runs[at :: len(_MININGS)] for at in range(len(_MININGS)))
                    scores = [f"{above(own)} ({_wins_and_losses(own, none)})" for own in others]
                    rows.append([name, algo, label, above(none), *scores])
        print("Above the references, and in brackets the runs won and lost against no mining.")
        print_table(["Set", "Algorithm", "Budget", *_MININGS], rows)


def _wins_and_losses(runs: Sequence[Run], rivals: Sequence[Run]) -> str:
    differences = [one.cost - rival.cost for one, rival in zip(runs, rivals, strict=True)]
    return f"{sum(one < 0 for one in differences)}:{sum(one > 0 for one in differences)}"


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=__doc__)
    for flag, text in {
        "--optima": "how often memetic reaches the references",
        "--peer": "memetic beside PyJobShop",
        "--mining": "what each kind of mining gains, in acga and in memetic",
        "--large": "acga.solve on 2,000 jobs and 10 machines",
    }.items():
        parser.add_argument(flag, action="store_true", help=text)
    parser.add_argument("--sets", nargs="+", choices=_SECONDS, default=list(_SECONDS))
    sample = f"all, {_PEER_SAMPLE} for --peer and {_MINING_SAMPLE} for --mining"
    parser.add_argument("--sample", type=int, help=f"instances of each set (default: {sample})")
    parser.add_argument("--seeds", type=int, help="default: 3 for --optima and 1 for --mining")
    parser.add_argument("--scale", type=float, default=1, help="multiplies every budget")
    parser.add_argument("--processes", type=int, default=1, help="runs at once, a core for each")
    return parser


def main(arguments: Sequence[str] | None = None) -> None:
    parser = _parser()
    options = parser.parse_args(arguments)
    parts = [name for name in ("optima", "peer", "mining") if getattr(options, name)]
    if not (parts or options.large):
        parser.error("name at least one of --optima, --peer, --mining and --large")
    for name in ("sample", "seeds", "scale", "processes"):
        if (value := getattr(options, name)) is not None and value <= 0:
            parser.error(f"--{name} must be above 0")
    if options.large:  # first, since a child's peak memory starts at that of its parent
        large_shop.measure(_LARGE_SECONDS * options.scale)
    if parts:
        with ProcessPoolExecutor(options.processes) as pool:
            benchmark = Benchmark(options, pool.map)
            for part in parts:
                getattr(benchmark, part)()
                print(flush=True)
        cpu = sum(one.cpu_seconds for one in benchmark.runs)
        share = cpu / sum(one.seconds for one in benchmark.runs)
        print(f"acga's runs took {cpu:,.0f} s of CPU time, and got {share:.0%} of a core.")
    print(hardware_line("numba", *["pyjobshop", "ortools"] * options.peer))


if __name__ == "__main__":
    try:
        main()
    except AcgaError as error:
        raise SystemExit(str(error)) from None
