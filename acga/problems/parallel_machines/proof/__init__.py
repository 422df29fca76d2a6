"""Lower bounds and proofs by Lagrangian relaxation. All sums are exact.

Prices of time give any shop a bound. On one machine they then start the method of Tanaka, Fujikuma
and Araki (2009): the rule that each job runs once is dropped, and a job earns its multiplier each
time that it runs. The best path over time, plus the multipliers, is a lower bound. It prunes a
graph of all better schedules, until a beam can search what is left.
"""

from collections.abc import Callable, Generator, Iterable, Iterator
from functools import cache, partial

import numpy as np

from acga.kernels.jit import GENE, Genes, call_cached
from acga.problems.parallel_machines.proof.closing import close, widest_beam
from acga.problems.parallel_machines.proof.graph import (
    Graph,
    empty_graph,
    extend,
    fill_heads,
    prune,
    with_sink,
)
from acga.problems.parallel_machines.proof.multipliers import Multipliers
from acga.problems.parallel_machines.proof.paths import PATHS, count_jobs, fill_paths
from acga.problems.parallel_machines.proof.prices import Loosened, Prices, compile_prices, loosened
from acga.problems.parallel_machines.proof.time_grid import (
    INFINITY,
    JOB,
    OnGrid,
    TimeGrid,
    on_grid,
)
from acga.problems.parallel_machines.timing import Run, Shop
from acga.problems.proof import Incumbent, Proof, Step

_PAIRS_A_STEP = 2**23
_FEWEST_PASSES = 10  # for a bound worth its time
_PASSES_A_JOB = 0.4  # of the bound by paths, before the graph is built
_MOST_PRICINGS = 600
_LEAST_STEP_SIZE = 0.002
_PASSES_A_ROUND, _PASSES_A_PRUNING = 30, 10
_FIRST_WIDTH = 1_000
_MOST_BYTES = 750_000_000  # for the graph and the beam

Timing = Callable[[Genes], Iterable[list[Run]]]


def proof_for(shop: Shop, timing: Timing) -> Proof | None:
    """None for the makespan, and where the numbers are too large for exact sums."""
    loose = loosened(shop)
    if shop.is_makespan or not loose.scale:
        return None
    problem = on_grid(shop, loose)
    return Proof(
        steps=partial(_steps, loose, problem, timing),
        compile=partial(_compile, loose, with_graph=problem is not None),
        least_work=_FEWEST_PASSES * _pricing_work(loose),
    )


def _steps(
    shop: Loosened, problem: OnGrid | None, timing: Timing, best: Incumbent
) -> Iterator[Step]:
    prices = Prices(shop, timing(best.genes))

    def priced(passes: int) -> Iterator[Step]:
        for _ in range(passes):
            prices.improve(best.cost)
            yield Step(_pricing_work(shop), prices.lower)
            if prices.steps.size < _LEAST_STEP_SIZE:
                return

    if problem:
        n_jobs = problem.grid.n_jobs
        # The less likely a proof, the more it pays to have a good bound first.
        yield from priced(1 + (n_jobs // 40) ** 2)
        prover = _Prover(problem, Multipliers(problem, prices.values), best)
        for _ in range(2):  # a better bound gives a smaller graph
            yield from prover.bound_by_paths(int(_PASSES_A_JOB * n_jobs) + _FEWEST_PASSES)
            if graph := (yield from prover.built_graph()):
                yield from prover.tighten_and_close(graph)
                return
    yield from priced(_MOST_PRICINGS)


def _pricing_work(shop: Loosened) -> int:
    return 2 * len(shop.jobs) * shop.n_blocks


class _Prover:
    """Each stage is a generator of steps, so that its caller keeps the time and may stop it."""

    def __init__(self, problem: OnGrid, multipliers: Multipliers, best: Incumbent) -> None:
        self._problem, self._grid, self._best = problem, problem.grid, best
        self._paths = np.empty(problem.grid.horizon + 1, PATHS)
        self._multipliers = multipliers

    @property
    def _upper(self) -> int:
        return self._problem.on_grid(self._best.cost)

    @property
    def _limit(self) -> int:
        """The most that a path may be worth if its schedule is to beat the best."""
        return self._upper - self._problem.scale - self._multipliers.total

    def _step(self, work: int, lower: int) -> Step:
        """Pruning takes away the schedules that do not beat the best, so the bound ends there."""
        return Step(work, min(self._problem.in_shop(lower), self._best.cost))

    def bound_by_paths(self, passes: int) -> Iterator[Step]:
        multipliers = self._multipliers
        for _ in range(passes):
            call_cached(fill_paths, self._grid, self._paths, False)
            value, counts = int(self._paths["best"][-1]), count_jobs(self._grid, self._paths)
            multipliers.improve(value, counts, self._upper)
            yield self._step(self._problem.cells, multipliers.steps.lower)
            if multipliers.steps.size < _LEAST_STEP_SIZE:
                return

    def built_graph(self) -> Generator[Step, None, Graph | None]:
        """None if it is too large."""
        grid, graph = self._grid, empty_graph(self._grid)
        self._multipliers.use_best()
        call_cached(fill_paths, grid, self._paths, True)
        firsts, stride = np.ones(grid.horizon + 2, np.int64), _PAIRS_A_STEP // grid.n_jobs**2
        firsts[0] = graph.tails["best"][0] = 0
        for first in range(1, grid.horizon + 1, stride):
            times = first, min(first + stride, grid.horizon + 1)
            if not call_cached(extend, grid, graph, self._paths, firsts, times, self._limit):
                return None
            yield Step(int(firsts[times[1]] - firsts[first]) * grid.n_jobs)
        return with_sink(grid, graph, firsts)

    def tighten_and_close(self, graph: Graph) -> Iterator[Step]:
        grid, multipliers = self._grid, self._multipliers
        multipliers.steps.restart()
        width, most_width = _FIRST_WIDTH, widest_beam(grid, graph, _MOST_BYTES)
        while True:
            for number in range(_PASSES_A_ROUND + 1):
                if is_last := number == _PASSES_A_ROUND:
                    multipliers.use_best()
                counts = np.zeros(grid.n_jobs, np.int64)
                value = call_cached(fill_heads, grid, graph, counts)
                work, lower = len(graph.sources), value + multipliers.total
                if number % _PASSES_A_PRUNING == 0:
                    graph = graph.cut_to(call_cached(prune, grid, graph, self._limit))
                    work *= 4
                if not is_last and value < INFINITY:
                    multipliers.improve(value, counts, self._upper)
                yield self._step(work, lower)

            call_cached(fill_heads, grid, graph, np.zeros(grid.n_jobs, np.int64))
            order, dropped = yield from close(grid, graph, self._limit, width)
            if order:
                self._best.offer(self._problem.numbers[order].astype(GENE))
            yield self._step(0, dropped + multipliers.total)
            if width >= most_width:
                return
            width = min(4 * width, most_width)


def _compile(shop: Loosened, with_graph: bool) -> None:
    compile_prices(shop)
    if with_graph:
        _compile_graph()


@cache
def _compile_graph() -> None:
    """Run each kernel on one job."""
    jobs = np.zeros(3, JOB)
    jobs["duration"][:2] = 1
    grid, paths = TimeGrid(jobs, 1, 1, False, False), np.empty(2, PATHS)
    call_cached(fill_paths, grid, paths, True)
    graph, firsts = empty_graph(grid), np.array([0, 1, 1], np.int64)
    graph.tails["best"][0] = 0
    call_cached(extend, grid, graph, paths, firsts, (1, 2), 0)
    graph = with_sink(grid, graph, firsts)
    call_cached(fill_heads, grid, graph, np.zeros(1, np.int64))
    list(close(grid, graph, 0, 1))
    call_cached(prune, grid, graph, 0)
