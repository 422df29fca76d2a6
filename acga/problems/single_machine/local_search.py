"""The local search: a descent by insertions and swaps, and a kick."""

from acga.kernels.jit import Genes, inlined, kernel
from acga.kernels.monitor import Monitor, spend
from acga.kernels.rng import Rng, below, uniform
from acga.kernels.sequences import move, swap
from acga.problems.single_machine.cost import job_cost
from acga.problems.single_machine.moves import MoveCache, best_insertion, better_swap, refresh

_STEPS_PER_POSITION = 4  # two job costs to evaluate an insertion, and two for a swap
_SHORT_REACH = 24  # a job that ends near its due date seldom gains by going further


@kernel
def descend(cache: MoveCache, sequence: Genes, settled: Genes, monitor: Monitor, rng: Rng) -> int:
    """Try the jobs whose surroundings differ from those in `settled`, until none is left."""
    _remember(cache, settled)
    refresh(cache, sequence, 0, len(sequence))
    # The kicked jobs are held at first, since their best move would undo the kick.
    _try_stale_jobs(cache, sequence, monitor, rng)
    cache.is_held[:] = False
    _try_stale_jobs(cache, sequence, monitor, rng)
    total = 0
    for cost in cache.cost:
        total += cost
    return total


@inlined
def _remember(cache: MoveCache, settled: Genes) -> None:
    cache.is_stale[:] = len(settled) == 0
    time = 0
    for position in range(len(settled)):
        job = settled[position]
        time += cache.jobs.duration[job]
        cache.jobs.completion[job] = time
        cache.successor[job] = settled[min(position + 1, len(settled) - 1)]


@kernel
def _try_stale_jobs(cache: MoveCache, sequence: Genes, monitor: Monitor, rng: Rng) -> None:
    n_jobs = len(sequence)
    position, unchanged = below(rng, n_jobs), 0
    while unchanged < n_jobs:
        job = sequence[position]
        if cache.is_stale[job] and not cache.is_held[job]:
            lateness = cache.start[position + 1] - cache.due[position]
            reach = _SHORT_REACH if abs(lateness) < 2 * cache.longest else n_jobs
            first, stop = max(position - reach, 0), min(position + reach + 1, n_jobs)
            if not spend(monitor, _STEPS_PER_POSITION * (stop - first)):
                return
            cache.is_stale[job] = False
            if _make_best_move(cache, sequence, position, first, stop):
                unchanged = 0
        position = position + 1 if position + 1 < n_jobs else 0
        unchanged += 1


@inlined
def _make_best_move(
    cache: MoveCache, sequence: Genes, position: int, first: int, stop: int
) -> bool:
    change, target = best_insertion(cache, position, first, stop)
    partner = better_swap(cache, sequence, position, first, stop, change)
    if partner != position:
        swap(sequence, position, partner)
        target = partner
    elif target != position:
        move(sequence, position, target)
    else:
        return False
    refresh(cache, sequence, min(position, target), max(position, target) + 1)
    return True


@kernel
def kick(cache: MoveCache, sequence: Genes, monitor: Monitor, rng: Rng) -> None:
    """Move or swap a job, and perhaps another near it.

    Half the kicks go where the cost is: a few late jobs among a thousand may carry all of it.
    """
    n_jobs = len(sequence)
    centre = _position_by_cost(cache, sequence, rng) if below(rng, 2) else below(rng, n_jobs)
    for step in range(1 + below(rng, 2)):
        reach = int(4 * (n_jobs / 4) ** uniform(rng))  # log-uniform radius from 4 to n
        first, stop = max(centre - reach, 0), min(centre + reach + 1, n_jobs)
        source = first + below(rng, stop - first) if step else centre
        target = first + below(rng, stop - first)
        cache.is_held[sequence[source]] = True
        if below(rng, 2):
            swap(sequence, source, target)
        else:
            move(sequence, source, target)


@inlined
def _position_by_cost(cache: MoveCache, sequence: Genes, rng: Rng) -> int:
    jobs, running_costs = cache.jobs, cache.bounds
    time = total = 0
    for position in range(len(sequence)):
        time += jobs.duration[sequence[position]]
        total += job_cost(jobs, sequence[position], time)
        running_costs[position] = total
    spin, position = uniform(rng) * total, 0
    while running_costs[position] <= spin and position + 1 < len(sequence):
        position += 1
    return position
