"""memetic beside OR-Tools CP-SAT, on a sample of each set and with the same time limits.

CP-SAT starts from the due-date order, and building its model is not timed. It gets the better of
two runs: with one worker, and with its portfolio of eight on all cores.
"""

import argparse
from statistics import mean

import numpy as np
from ortools.sat.python import cp_model

from acga.algorithms import configure, run
from acga.problems import SingleMachine
from scripts.benchmarks.measuring import hardware_line, print_table
from scripts.benchmarks.optima import Trial, add_sets_option, gap, load_trials


def with_cp_sat(instance: SingleMachine, seconds: float, workers: int) -> float:
    durations, dues, early, late = np.array(
        [
            instance.processing_times,
            instance.due_dates,
            instance.earliness_weights,
            instance.tardiness_weights,
        ],
        int,
    ).tolist()
    horizon, model = sum(durations), cp_model.CpModel()  # this horizon leaves no idle time
    by_due_date = np.argsort(dues, kind="stable")
    ends, intervals, costs, time = {}, [], [], 0
    for job in by_due_date.tolist():
        end = ends[job] = model.new_int_var(durations[job], horizon, "")
        intervals.append(
            model.new_fixed_size_interval_var(end - durations[job], durations[job], "")
        )
        time += durations[job]
        model.add_hint(end, time)
        for weight, sign in (early[job], -1), (late[job], 1):
            deviation = model.new_int_var(0, horizon + abs(dues[job]), "")
            model.add(deviation >= sign * (end - dues[job]))
            model.add_hint(deviation, max(sign * (time - dues[job]), 0))
            costs.append(weight * deviation)
    model.add_no_overlap(intervals)
    model.minimize(sum(costs))

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, workers
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return instance.objective(by_due_date)
    return instance.objective(sorted(ends, key=lambda job: solver.value(ends[job])))


def compare(trial: Trial, sample: int) -> list[str]:
    name, cases, seconds = trial
    cases = [case for case in cases if case.reference]
    count = 1 if seconds > 1 else sample
    cases = [cases[(2 * index + 1) * len(cases) // (2 * count)] for index in range(count)]
    ours, theirs = [], []
    for case in cases:
        instance = case.instance
        assert isinstance(instance, SingleMachine)
        configuration = configure("memetic", evaluations=None, time_limit=seconds)
        ours.append(gap(run(instance, configuration, seed=0).objective, case))
        theirs.append(gap(min(with_cp_sat(instance, seconds, workers) for workers in (1, 8)), case))
    scores = [f"{mean(gaps):.3f}% ({sum(one <= 0 for one in gaps)})" for gaps in (ours, theirs)]
    return [name, str(len(cases)), f"{seconds:g} s", *scores]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sample", type=int, default=5, help="instances of each quick set")
    add_sets_option(parser)
    arguments = parser.parse_args()
    trials = load_trials(arguments.sets)
    print("Mean gap, and in brackets the instances on which the reference was reached.\n")
    rows = [compare(trial, arguments.sample) for trial in trials]
    print_table(["Set", "Instances", "Limit", "memetic", "CP-SAT"], rows)
    print(hardware_line("numba", "ortools"))


if __name__ == "__main__":
    main()
