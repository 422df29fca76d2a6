"""The shops of the public suites in PyJobShop, which solves them with OR-Tools CP-SAT.

It starts from the due-date order, and building the model is not timed. The order that it finds
is timed by acga, which can only lower its cost.
"""

from itertools import permutations
from typing import Any

from ortools.sat.python.cp_model import OPTIMAL, CpSolver, LinearExpr
from pyjobshop import Model, SolveStatus
from pyjobshop.solvers.ortools import CPModel

from acga.problems import Instance
from scripts.benchmarks.plain_shop import PlainShop

# With set-ups, the default presolve can use up the whole time limit.
_SHORT_PRESOLVE: dict[str, Any] = {
    "cp_model_probing_level": 0,
    "symmetry_level": 0,
    "max_presolve_iterations": 1,
}


def with_py_job_shop(instance: Instance, seconds: float, workers: int) -> float:
    shop, by_due_date = PlainShop.of(instance), instance.plan().baselines()["earliest_due_date"]
    model = _model(shop)
    _start_from(model, {one.job: int(one.start) for one in instance.schedule(by_due_date)})
    result = model.solve(seconds, num_workers=workers, **_SHORT_PRESOLVE)
    if not result.best.tasks:
        return instance.objective(by_due_date)
    order = sorted(range(instance.n_jobs), key=lambda job: result.best.tasks[job].start)
    cost, own_cost = instance.objective(order), round(result.objective)
    if cost > own_cost or (cost < own_cost and result.status == SolveStatus.OPTIMAL):
        raise ValueError(f"The models of {instance.name} differ: {cost} against {own_cost}.")
    return min(cost, instance.objective(by_due_date))


def _model(shop: PlainShop) -> CPModel:
    jobs, has_setups = range(len(shop.dues)), any(map(any, shop.setups))
    assert shop.idle or not any(shop.early), "the model may always wait"
    assert shop.machines == 1 or not (has_setups or any(shop.early)), "it assigns no machines"
    longest_setups = (max(shop.setup(before, job) for before in (None, *jobs)) for job in jobs)
    work = sum(shop.durations) + sum(longest_setups)
    horizon = work + max(shop.releases + shop.dues * any(shop.early))

    model = Model()
    # One resource with a capacity spares the solver from telling identical machines apart.
    resource = model.add_machine() if shop.machines == 1 else model.add_renewable(shop.machines)
    for job in jobs:
        own = model.add_job(release_date=shop.releases[job], due_date=shop.dues[job])
        task = model.add_task(own, latest_end=horizon)
        model.add_mode(task, resource, shop.durations[job], int(shop.machines > 1))
    if has_setups:
        machine, tasks = model.resources[0], model.tasks
        opening = model.add_task(latest_end=0)  # a first job's set-up follows this empty task
        model.add_mode(opening, machine, 0)
        for job in jobs:
            model.add_setup_time(machine, opening, tasks[job], shop.setup(None, job))
        for before, job in permutations(jobs, 2):
            model.add_setup_time(machine, tasks[before], tasks[job], shop.setup(before, job))

    # PyJobShop gives a job one weight, so the objective is set on the CP-SAT model that it builds.
    built = CPModel(model.data())
    cost = LinearExpr.weighted_sum(built.variables.tardiness_vars, shop.late)
    if any(shop.early):
        cost += LinearExpr.weighted_sum(built.variables.earliness_vars, shop.early)
    built.model.minimize(cost)
    return built


def _start_from(built: CPModel, starts: dict[int, int]) -> None:
    """Hint every variable. With set-ups, PyJobShop's own hints are infeasible."""
    model, solver = built.model, CpSolver()
    for job, start in starts.items():
        model.add_hint(built.variables.task_vars[job].start, start)
    solver.parameters.fix_variables_to_their_hinted_value, solver.parameters.num_workers = True, 1
    if solver.solve(model) != OPTIMAL:
        raise ValueError("The due-date schedule is infeasible in PyJobShop's model.")
    model.clear_hints()
    for index, value in enumerate(solver.response_proto.solution):
        model.add_hint(model.get_int_var_from_proto_index(index), value)
