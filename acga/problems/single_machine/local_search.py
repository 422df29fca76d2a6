"""Local search on one machine: move or swap a job wherever that lowers the cost."""

from acga.kernels.jit import Genes, inlined, kernel
from acga.kernels.monitor import Monitor, spend
from acga.kernels.rng import Rng, below, uniform
from acga.kernels.sequences import move, swap
from acga.problems.single_machine.model import job_cost
from acga.problems.single_machine.moves import MoveCache, best_insertion, better_swap, refresh

_STEPS_PER_POSITION = 4  # two job costs to price an insertion, and two to price a swap
_SHORT_REACH = 24  # a job that ends near its due date seldom gains by going further


@kernel
def descend(table: MoveCache, sequence: Genes, settled: Genes, monitor: Monitor, rng: Rng) -> int:
    """Try the jobs whose surroundings differ from those in `settled`, until none is left."""
    _remember(table, settled)
    refresh(table, sequence, 0, len(sequence))
    # Free from the start, the jobs that a kick moved would just go back.
    _try_stale_jobs(table, sequence, monitor, rng)
    table.is_held[:] = False
    _try_stale_jobs(table, sequence, monitor, rng)
    total = 0
    for cost in table.cost:
        total += cost
    return total


@inlined
def _remember(table: MoveCache, settled: Genes) -> None:
    table.is_stale[:] = len(settled) == 0
    time = 0
    for position in range(len(settled)):
        job = settled[position]
        time += table.jobs.duration[job]
        table.jobs.completion[job] = time
        table.successor[job] = settled[min(position + 1, len(settled) - 1)]


@kernel
def _try_stale_jobs(table: MoveCache, sequence: Genes, monitor: Monitor, rng: Rng) -> None:
    n_jobs = len(sequence)
    position, unchanged = below(rng, n_jobs), 0
    while unchanged < n_jobs:
        job = sequence[position]
        if table.is_stale[job] and not table.is_held[job]:
            lateness = table.start[position + 1] - table.due[position]
            reach = _SHORT_REACH if abs(lateness) < 2 * table.longest else n_jobs
            first, stop = max(position - reach, 0), min(position + reach + 1, n_jobs)
            if not spend(monitor, _STEPS_PER_POSITION * (stop - first)):
                return
            table.is_stale[job] = False
            if _make_best_move(table, sequence, position, first, stop):
                unchanged = 0
        position = position + 1 if position + 1 < n_jobs else 0
        unchanged += 1


@inlined
def _make_best_move(
    table: MoveCache, sequence: Genes, position: int, first: int, stop: int
) -> bool:
    change, target = best_insertion(table, position, first, stop)
    partner = better_swap(table, sequence, position, first, stop, change)
    if partner != position:
        swap(sequence, position, partner)
        target = partner
    elif target != position:
        move(sequence, position, target)
    else:
        return False
    refresh(table, sequence, min(position, target), max(position, target) + 1)
    return True


@kernel
def kick(table: MoveCache, sequence: Genes, monitor: Monitor, rng: Rng) -> None:
    """Move or swap a job, and perhaps another near it.

    Half the kicks go where the cost is: a few late jobs among a thousand may carry all of it.
    """
    n_jobs = len(sequence)
    centre = _position_by_cost(table, sequence, rng) if below(rng, 2) else below(rng, n_jobs)
    for step in range(1 + below(rng, 2)):
        reach = int(4 * (n_jobs / 4) ** uniform(rng))  # as likely 4 to 8 as 40 to 80
        first, stop = max(centre - reach, 0), min(centre + reach + 1, n_jobs)
        source = first + below(rng, stop - first) if step else centre
        target = first + below(rng, stop - first)
        table.is_held[sequence[source]] = True
        if below(rng, 2):
            swap(sequence, source, target)
        else:
            move(sequence, source, target)


@inlined
def _position_by_cost(table: MoveCache, sequence: Genes, rng: Rng) -> int:
    jobs, running_costs = table.jobs, table.bounds
    time = total = 0
    for position in range(len(sequence)):
        time += jobs.duration[sequence[position]]
        total += job_cost(jobs, sequence[position], time)
        running_costs[position] = total
    spin, position = uniform(rng) * total, 0
    while running_costs[position] <= spin and position + 1 < len(sequence):
        position += 1
    return position
