"""When the operations of a flow shop run, and what that costs under any objective.

Kernels call these functions on the integer grid. Python calls the same ones for the objective,
the table and the chart.
"""

from typing import Any, NamedTuple

from acga.kernels.jit import Genes, also_in_python, inlined


class DatedShop(NamedTuple):
    """Its containers are arrays in kernels, and lists in Python."""

    times: Any  # by job, then machine
    releases: Any
    dues: Any
    early: Any  # the cost of a unit of time before the due date
    late: Any
    is_makespan: bool
    free_at: Any  # working space, by machine


@also_in_python
def run_job(shop: DatedShop, job: int, before: Any, after: Any) -> Any:
    """From when each machine is free `before` the job, fill in `after`. Returns its finish."""
    end, times = shop.releases[job], shop.times[job]
    for machine in range(len(after)):
        end = max(end, before[machine]) + times[machine]
        after[machine] = end
    return end


@also_in_python
def job_cost(shop: DatedShop, job: int, finish: Any) -> Any:
    lateness = finish - shop.dues[job]
    return max(shop.late[job] * lateness, -shop.early[job] * lateness)


@also_in_python
def total_cost(shop: DatedShop, sequence: Genes) -> Any:
    for machine in range(len(shop.free_at)):
        shop.free_at[machine] = 0
    cost = finish = 0
    for job in sequence:
        finish = run_job(shop, job, shop.free_at, shop.free_at)
        cost += job_cost(shop, job, finish)
    return finish if shop.is_makespan else cost


@inlined
def compiled_total_cost(shop: DatedShop, sequence: Genes) -> int:
    return total_cost(shop, sequence)
