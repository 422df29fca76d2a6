"""Sweeps a shop of each kind. Usage: python shops.py GROUP EVALUATIONS ALGORITHM..."""

import sys

import acga

TIMES = [4, 9, 2, 7, 5, 3, 8, 6, 1, 7, 4, 5]
DUE = [12, 30, 8, 41, 22, 55, 19, 70, 33, 48, 27, 62]
EARLY = [1, 2, 1, 3, 2, 1, 1, 4, 2, 1, 3, 2]
LATE = [3, 1, 4, 2, 5, 2, 6, 1, 3, 4, 2, 5]
RELEASE = [0, 5, 0, 20, 9, 31, 0, 44, 15, 2, 11, 38]
OWN_SETUPS = [1, 0, 2, 3, 1, 2, 0, 1, 4, 2, 1, 3]
PAIR_SETUPS = [[(3 * a + 5 * b) % 7 * (a != b) for b in range(12)] for a in range(12)]
FAMILIES = {
    "families": list("wbwwbwbbwbww"),
    "setup_times": {("w", "b"): 1, ("b", "w"): 4, (None, "b"): 2},
}
ROUTES = [[time, 1 + time * 3 % 8, 1 + due % 9] for time, due in zip(TIMES, DUE, strict=True)]
OBJECTIVES = ["earliness-tardiness", "tardiness", "completion-time", "makespan"]


def shop(name, times=TIMES, early=EARLY, **options):
    kind = acga.ParallelMachines if "machines" in options else acga.SingleMachine
    return kind(times, DUE, early, LATE, name=name, **options)


def flow_shop(name, times=ROUTES, **options):
    weights = {"earliness_weights": EARLY, "tardiness_weights": LATE}
    return acga.FlowShop(times, due_dates=DUE, name=name, **weights, **options)


DECIMAL_TIMES = [time + 0.25 for time in TIMES]
DECIMAL_WEIGHTS = [weight / 10 for weight in EARLY]
SHOPS = [
    shop("released", release_dates=RELEASE),
    shop("idle", idle=True),
    shop("own_setups", setup_times=OWN_SETUPS),
    shop("pair_setups", setup_times=PAIR_SETUPS, first_setup_times=OWN_SETUPS),
    shop("families", **FAMILIES),
    shop("two_machines", machines=2),
    shop("everything", machines=3, idle=True, release_dates=RELEASE, **FAMILIES),
    shop("decimal_times", times=DECIMAL_TIMES, idle=True),
    shop("decimal_weights", early=DECIMAL_WEIGHTS, release_dates=RELEASE, machines=2),
    *(shop(name, objective=name, machines=2, release_dates=RELEASE) for name in OBJECTIVES[1:]),
]
BACK_TO_BACK = [
    *(shop(f"single_{name}", objective=name) for name in OBJECTIVES),
    shop("single_decimal_times", times=DECIMAL_TIMES),
    shop("single_decimal_weights", early=DECIMAL_WEIGHTS),
    shop("one_of_one", machines=1),
]
FLOW_SHOPS = [
    flow_shop("flow"),
    flow_shop("flow_late", objective="tardiness"),
    flow_shop("flow_decimal", [[time / 2 for time in row] for row in ROUTES]),
    *(flow_shop(f"flow_{name}", objective=name, release_dates=RELEASE) for name in OBJECTIVES),
]
GROUPS = {
    "shops": SHOPS,
    "back_to_back": BACK_TO_BACK,
    "flow_shops": FLOW_SHOPS,
    "all": SHOPS + BACK_TO_BACK + FLOW_SHOPS,
}

if __name__ == "__main__":
    group, evaluations, *algorithms = sys.argv[1:]
    acga.sweep(
        algo=algorithms,
        instances=GROUPS[group],
        evaluations=int(evaluations),
        replications=1,
        cluster="inline",
        tracking=False,
    )
