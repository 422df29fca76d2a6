"""The stages of a proof on one machine: a bound by paths, a graph, and ever wider beams."""

from collections.abc import Generator, Iterator
from functools import cache

import numpy as np
from numpy.typing import NDArray

from acga.kernels.jit import GENE, call_cached
from acga.problems.proof import Incumbent, Step
from acga.problems.shop.lagrangian import Subgradient
from acga.problems.shop.proof.closing import close, widest_beam
from acga.problems.shop.proof.graph import (
    Graph,
    empty_graph,
    extend,
    fill_heads,
    mirrored,
    prune,
    with_sink,
)
from acga.problems.shop.proof.paths import PATHS, count_jobs, fill_paths
from acga.problems.shop.proof.time_grid import INFINITY, JOB, GridProblem, TimeGrid

_PAIRS_PER_STEP = 2**23
_MIN_PASSES, _PASSES_PER_JOB = 10, 0.4  # of the bound by paths, before the graph is built
_PASSES_PER_ROUND, _PASSES_PER_PRUNING = 30, 10  # on the graph, before the first beam
_FIRST_WIDTH = 1_000
_MAX_TRIAL_WIDTH = 16_000  # up to this width, a beam runs from each end
_MAX_BYTES = 750_000_000  # for the graph and the beam


class Multipliers:
    """Of the rule that each job runs once. Kernels read them from the grid's jobs."""

    def __init__(self, problem: GridProblem, values: NDArray[np.float64]) -> None:
        """`values` are the initial multipliers, in the shop's order of jobs and unit of cost."""
        self._max, self._jobs = problem.max_multiplier, problem.grid.jobs[: problem.grid.n_jobs]
        durations = self._jobs["duration"].astype(float)
        self.steps = Subgradient(len(durations), lambda vector: durations * vector)
        self._set(values[problem.numbers] * problem.scale / problem.cost_unit)
        self._best = self._jobs["multiplier"].copy()

    @property
    def total(self) -> int:
        return int(self._jobs["multiplier"].sum())

    def use_best(self) -> None:
        self._jobs["multiplier"] = self._best

    def improve(self, path_value: int, counts: NDArray[np.int64], upper: int) -> None:
        """Take a step, given the best path and how often it holds each job."""
        lower = path_value + self.total
        if lower > self.steps.lower:
            self._best = self._jobs["multiplier"].copy()
        subgradient = (1 - counts).astype(np.float64)
        self._set(self._jobs["multiplier"] + self.steps.step(subgradient, lower, upper))

    def _set(self, values: NDArray[np.float64]) -> None:
        """Any whole numbers give a valid bound, so rounding here loses no exactness."""
        self._jobs["multiplier"] = values.clip(-self._max, self._max).round()


class Prover:
    """Each stage is a generator of steps, so that its caller keeps the time and may stop it."""

    def __init__(self, problem: GridProblem, values: NDArray[np.float64], best: Incumbent) -> None:
        # The multipliers are written into the grid's jobs, and other searches share the problem.
        problem = problem._replace(grid=problem.grid._replace(jobs=problem.grid.jobs.copy()))
        self._problem, self._grid, self._best = problem, problem.grid, best
        self._paths = np.empty(problem.grid.horizon + 1, PATHS)
        self._multipliers = Multipliers(problem, values)

    @property
    def _upper(self) -> int:
        return self._problem.on_grid(self._best.cost)

    @property
    def _limit(self) -> int:
        """The highest value of a path whose schedule could still beat the best."""
        return self._upper - self._problem.scale - self._multipliers.total

    def _step(self, work: int, lower: int) -> Step:
        """Pruning drops the schedules that do not beat the best, so its cost caps the bound."""
        return Step(work, min(self._problem.in_shop(lower), self._best.cost))

    def bound_by_paths(self) -> Iterator[Step]:
        multipliers = self._multipliers
        for _ in range(_MIN_PASSES + int(_PASSES_PER_JOB * self._grid.n_jobs)):
            call_cached(fill_paths, self._grid, self._paths, False)
            value, counts = int(self._paths["best"][-1]), count_jobs(self._grid, self._paths)
            multipliers.improve(value, counts, self._upper)
            yield self._step(self._problem.cells, multipliers.steps.lower)
            if multipliers.steps.has_stalled:
                return

    def build_graph(self) -> Generator[Step, None, Graph | None]:
        """None if it is too large."""
        grid, graph = self._grid, empty_graph(self._grid)
        self._multipliers.use_best()
        call_cached(fill_paths, grid, self._paths, True)
        firsts, stride = np.ones(grid.horizon + 2, np.int64), _PAIRS_PER_STEP // grid.n_jobs**2
        firsts[0] = graph.tails["best"][0] = 0
        for first in range(1, grid.horizon + 1, stride):
            times = first, min(first + stride, grid.horizon + 1)
            if not call_cached(extend, grid, graph, self._paths, firsts, times, self._limit):
                return None
            yield Step(int(firsts[times[1]] - firsts[first]) * grid.n_jobs)
        return with_sink(grid, graph, firsts)

    def tighten_and_close(self, graph: Graph) -> Iterator[Step]:
        """A beam from one end may need many times the width of a beam from the other."""
        self._multipliers.steps.restart()
        width, mirrorings = _FIRST_WIDTH, [False, True]  # the more promising one first
        while True:
            graph = yield from self._tighten(graph, width)
            # A forced wait has no mirror image, and a mirrored graph is a second copy.
            may_mirror = not self._grid.waits_only_for_releases and 3 * graph.n_bytes < _MAX_BYTES
            max_width = widest_beam(self._grid, graph, _MAX_BYTES - may_mirror * graph.n_bytes)
            width, bounds = min(width, max_width), {}
            for is_mirrored in mirrorings if may_mirror else [False]:
                bounds[is_mirrored] = yield from self._close(graph, width, is_mirrored)
                yield self._step(0, bounds[is_mirrored])
                if width > _MAX_TRIAL_WIDTH:
                    break
            if width == max_width:
                return
            mirrorings.sort(key=lambda is_mirrored: -bounds.get(is_mirrored, -INFINITY))
            width *= 4

    def _tighten(self, graph: Graph, width: int) -> Generator[Step, None, Graph]:
        """A wider beam takes longer, so more subgradient passes before it pay off."""
        grid, multipliers = self._grid, self._multipliers
        passes = int(_PASSES_PER_ROUND * (width / _FIRST_WIDTH) ** 0.3)
        for number in range(passes + 1):
            if is_last := number == passes:
                multipliers.use_best()
            counts = np.zeros(grid.n_jobs, np.int64)
            value = call_cached(fill_heads, grid, graph, counts)
            work, lower = len(graph.sources), value + multipliers.total
            if is_last or number % _PASSES_PER_PRUNING == 0:
                graph = graph.cut_to(call_cached(prune, grid, graph, self._limit))
                work *= 4
            if not is_last and value < INFINITY:
                multipliers.improve(value, counts, self._upper)
            yield self._step(work, lower)
        return graph

    def _close(self, graph: Graph, width: int, is_mirrored: bool) -> Generator[Step, None, int]:
        """Offer the beam's best schedule, and return its bound on the grid."""
        grid = self._grid
        if is_mirrored:
            grid, graph = grid.mirrored(), mirrored(grid, graph)
        call_cached(fill_heads, grid, graph, np.zeros(grid.n_jobs, np.int64))
        order, dropped = yield from close(grid, graph, self._limit, width)
        if order:
            jobs = self._problem.numbers[order[::-1] if is_mirrored else order]
            self._best.offer(jobs.astype(GENE))
        return dropped + self._multipliers.total


@cache
def compile_prover() -> None:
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
    mirrored(grid, graph)
    list(close(grid, graph, 0, 1))
    call_cached(prune, grid, graph, 0)
