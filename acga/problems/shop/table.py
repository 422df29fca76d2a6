"""A schedule of identical machines as users read it, with a row for each job."""

from collections.abc import Sequence

from acga.kernels.jit import Genes
from acga.problems.base import Origin, Table
from acga.problems.fixed_point import Exact
from acga.problems.objectives import AMOUNTS, CostColumns
from acga.problems.shop.timing import Shop, runs_by_machine


def table(
    shop: Shop,
    genes: Genes,
    columns: CostColumns,
    *,
    names: Sequence[str],
    families: Sequence[str],
    idle: bool,
    origin: Origin,
) -> Table:
    """In order of start. A machine waits, then is set up, and then runs the job."""
    rows = []
    for machine, runs in enumerate(runs_by_machine(shop, genes), 1):
        free_at: Exact = 0
        row = 0
        for position, (number, finish) in enumerate(runs, 1):
            job = shop.jobs[number]
            start, setup = finish - job.duration, shop.setups[row][job.column]
            rows.append((start, finish, start - setup - free_at, setup, machine, position, number))
            free_at, row = finish, job.row
    rows.sort(key=lambda row: row[0])
    starts, finishes, waits, setups, machines, positions, jobs = map(list, zip(*rows, strict=True))

    releases = columns.charged.releases
    labels: Table = {"machine": machines} if len(genes) > shop.n_jobs else {}
    labels |= {"position": positions, "job": [names[job] for job in jobs]}
    if families and tuple(families) != tuple(names):
        labels["family"] = [families[job] for job in jobs]
    times: Table = {"release": [releases[job] for job in jobs]} if any(releases) else {}
    if any(releases) or idle:
        times["wait"] = waits
    if any(map(any, shop.setups)):
        times["setup"] = setups
    times |= {"start": starts, "finish": finishes} | columns.table(jobs, finishes)
    return labels | origin.dated(times, jobs, spans=("wait", "setup", *AMOUNTS))
