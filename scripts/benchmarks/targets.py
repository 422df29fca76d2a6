"""Measure each speed and memory target. It takes about half an hour, on a quiet machine."""

import argparse
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path

from scripts.benchmarks import kernels, large_grids, pipeline
from scripts.benchmarks.measuring import Finding, hardware_line, print_table

BENCHMARKS: dict[str, Callable[[Path], Iterable[Finding]]] = {
    "deap": lambda _: kernels.beside_deap(),
    "scaling": lambda _: kernels.scaling(),
    "busy_cores": pipeline.busy_cores,
    "fixed_cost": pipeline.fixed_cost,
    "first_run": pipeline.first_run,
    "first_solve": pipeline.first_solve,
    "many_rows": pipeline.many_rows,
    "large_grids": large_grids.grid_costs,
    "busy_actors": large_grids.busy_actors,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=BENCHMARKS, default=list(BENCHMARKS))
    findings: list[Finding] = []
    for name in parser.parse_args().only:
        with tempfile.TemporaryDirectory() as scratch:
            findings += BENCHMARKS[name](Path(scratch))
    print_table(["What", "Measured", "Target", "Met"], [finding.row() for finding in findings])
    print(hardware_line("numba", "ray", "deap"))


if __name__ == "__main__":
    main()
