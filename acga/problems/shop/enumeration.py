"""The optimum of any small shop: each subset's best order, and then the best split."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from acga.kernels.jit import GENE, Genes, entry_point, kernel
from acga.problems.chromosome import encoded
from acga.problems.shop.timing import Shop, least_cost

MAX_ENUMERATED_JOBS = 10  # a subset's orders are all tried, unless a prefix already costs too much


def compiled_enumeration(shop: Shop, upper: int) -> Callable[[], Genes]:
    """`upper` is the cost of any schedule."""
    n_jobs, n_machines = shop.n_jobs, len(shop.jobs) - shop.n_jobs
    costs = np.full((min(n_machines, n_jobs), 2**n_jobs), upper + 1, np.int64)
    orders, choices = np.zeros((2**n_jobs, n_jobs), GENE), np.zeros_like(costs)
    arguments = shop, costs, orders, choices, np.zeros(n_jobs + 1, GENE), upper
    compiled = entry_point(_enumerate, *arguments)

    def solve() -> Genes:
        compiled(*arguments)
        jobs, machines, left = [], [], 2**n_jobs - 1
        for machine, row in enumerate(choices[::-1]):
            subset = int(row[left])
            jobs += orders[subset, : subset.bit_count()].tolist()
            machines += [machine] * subset.bit_count()
            left -= subset
        return encoded(np.array(jobs), machines, n_machines)

    return solve


@kernel
def _enumerate(
    shop: Shop,
    costs: NDArray[np.int64],
    orders: NDArray[np.uint16],
    choices: NDArray[np.int64],
    order: Genes,
    upper: int,
) -> None:
    """`costs[k, subset]` is the least on k + 1 machines, and `choices` has the last one's jobs.

    Subsets are timed on machine 0 alone, since the machines are identical.
    """
    n_jobs, alone = shop.n_jobs, costs[0]
    alone[0] = depth = used = job = 0
    while depth or job < n_jobs:
        if job == n_jobs:
            depth -= 1
            job = int(order[depth]) + 1
            used ^= 1 << (job - 1)
            continue
        subset, order[depth] = used | 1 << job, job
        # More jobs never make the earlier ones cheaper.
        cost = upper + 1 if subset == used else least_cost(shop, order[: depth + 1], 0, 0, 0)
        if cost < alone[subset]:
            alone[subset] = cost
            for position in range(depth + 1):
                orders[subset, position] = order[position]
        if cost <= upper and cost < alone[-1]:
            depth, used, job = depth + 1, subset, 0
        else:
            job += 1

    for jobs in range(len(alone)):
        choices[0, jobs] = jobs
        for machine in range(1, len(costs)):
            costs[machine, jobs], subset = costs[machine - 1, jobs], jobs
            while subset:
                own, others = alone[subset], costs[machine - 1, jobs ^ subset]
                cost = max(own, others) if shop.is_makespan else own + others
                if cost < costs[machine, jobs]:
                    costs[machine, jobs], choices[machine, jobs] = cost, subset
                subset = (subset - 1) & jobs
