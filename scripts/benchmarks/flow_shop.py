"""Gaps to the best-known makespans of Taillard's and the large VRF flow shops, on one core."""

import argparse
import os
from collections.abc import Sequence
from math import sqrt
from pathlib import Path
from statistics import mean, stdev

from acga.algorithms import Configuration, configure, run
from acga.datasets import Case, load_suite
from acga.errors import AcgaError
from acga.problems import FlowShop
from scripts.benchmarks.measuring import hardware_line, print_table

_FIRST_SIXTY = ["ta00?", "ta0[1-5]?", "ta060"]
_LARGE = ["VFR???_*"]  # 100 jobs and more
_NEVER = 10**15

# Each algorithm with injection, beside the same algorithm without it.
_SGA, _LONG = configure("sga"), 1_000_000
INJECTIONS = {
    "acga": (configure("acga"), _SGA),
    "acga startingGen=10 interval=10": (configure("acga", starting_gen=10, interval=10), _SGA),
    "memetic": (
        configure("memetic", evaluations=_LONG),
        configure("memetic", evaluations=_LONG, starting_gen=_NEVER),
    ),
}


def plain_makespan(times: list[list[float]], sequence: list[int]) -> float:
    free_at = [0.0] * len(times[0])
    for job in sequence:
        end = 0.0
        for machine, time in enumerate(times[job]):
            end = free_at[machine] = max(end, free_at[machine]) + time
    return free_at[-1]


def checked_gap(case: Case, configuration: Configuration, seed: int) -> float:
    instance, reference = case.instance, case.reference
    assert isinstance(instance, FlowShop)
    assert reference
    outcome = run(instance, configuration, seed)
    sequence = outcome.sequence.tolist()
    assert sorted(sequence) == list(range(instance.n_jobs))
    makespan = plain_makespan(instance.processing_times.tolist(), sequence)
    assert makespan == outcome.objective == outcome.trace["best"][-1]
    return 100 * (makespan - reference) / reference


def gaps(cases: Sequence[Case], configuration: Configuration, seeds: int) -> list[float]:
    """The mean on each instance."""
    return [mean(checked_gap(case, configuration, seed) for seed in range(seeds)) for case in cases]


def quality(cases: Sequence[Case], algos: list[str], seconds: float, seeds: int) -> None:
    columns = [
        gaps(cases, configure(algo, evaluations=None, time_limit=seconds), seeds) for algo in algos
    ]
    groups: dict[str, list[int]] = {}
    for index, case in enumerate(cases):
        assert isinstance(case.instance, FlowShop)
        groups.setdefault(f"{case.instance.n_jobs} x {case.instance.n_machines}", []).append(index)
    groups["All"] = list(range(len(cases)))
    rows = [
        [size, *(f"{mean(column[index] for index in members):.3f}%" for column in columns)]
        for size, members in groups.items()
    ]
    print_table(["Jobs x machines", *algos], rows)


def injection(cases: Sequence[Case], seeds: int) -> None:
    configurations = {one for pair in INJECTIONS.values() for one in pair}
    measured = {one: gaps(cases, one, seeds) for one in configurations}
    rows = []
    for name, pair in INJECTIONS.items():
        injected, plain = (measured[one] for one in pair)
        changes = [one - other for one, other in zip(injected, plain, strict=True)]
        error = stdev(changes) / sqrt(len(changes))
        counts = f"{sum(one < 0 for one in changes)} / {sum(one > 0 for one in changes)}"
        figures = f"{mean(plain):.2f}%", f"{mean(injected):.2f}%"
        rows.append([name, *figures, f"{mean(changes):+.2f} ± {error:.2f}", counts])
    print_table(["Algorithm", "Without injection", "With", "Change", "Better / worse"], rows)


def vrf_cases(only: list[str]) -> Sequence[Case]:
    if not os.environ.get("ACGA_DATA_DIR"):
        raise AcgaError("Set ACGA_DATA_DIR to the folder of the benchmark files.")
    data = Path(os.environ["ACGA_DATA_DIR"]).expanduser().absolute()
    references = data.parent / "reference" / "vrf.csv"
    return load_suite("files", path=data / "vrf", references=references, only=only).cases


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measure", choices=["quality", "large", "injection"])
    parser.add_argument("--only", nargs="+", help="names or globs")
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--algos", nargs="+", default=["memetic"], help="not for injection")
    parser.add_argument("--seconds", type=float, help="2 for quality, and 10 for large")
    arguments = parser.parse_args()
    if arguments.measure == "large":
        cases, seconds = vrf_cases(arguments.only or _LARGE), 10
    else:
        cases, seconds = load_suite("taillard", only=arguments.only or _FIRST_SIXTY).cases, 2
    if arguments.measure != "injection":
        quality(cases, arguments.algos, arguments.seconds or seconds, arguments.seeds)
    elif len(cases) > 1:
        injection(cases, arguments.seeds)
    else:
        parser.error("a standard error needs two instances or more")
    print(hardware_line("numba"))


if __name__ == "__main__":
    main()
