"""Lower bounds and proofs by Lagrangian relaxation. All sums are exact.

Relaxing the machines' capacity gives any shop a bound. On one machine, the method of Tanaka,
Fujikuma and Araki (2009) follows, which relaxes the rule that each job runs once. The shortest path
over time, plus the jobs' multipliers, is a lower bound. It prunes a graph of all better schedules,
until a beam can search what is left.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial

from acga.kernels.jit import Genes
from acga.problems.proof import Incumbent, Proof, Step
from acga.problems.shop.proof.capacity import (
    CapacityBound,
    RelaxedShop,
    compile_capacity_bound,
    relax,
)
from acga.problems.shop.proof.prover import Prover, compile_prover
from acga.problems.shop.proof.time_grid import GridProblem, on_grid
from acga.problems.shop.timing import Run, Shop

_MIN_CAPACITY_PASSES, _MAX_CAPACITY_PASSES = 10, 600  # fewer than the minimum give no useful bound

Timing = Callable[[Genes], Iterable[list[Run]]]


def proof_for(shop: Shop, timing: Timing) -> Proof | None:
    """None for the makespan, and where the numbers are too large for exact sums."""
    relaxed = relax(shop)
    if shop.is_makespan or not relaxed.scale:
        return None
    problem = on_grid(shop, relaxed)
    return Proof(
        steps=partial(_steps, relaxed, problem, timing),
        compile=partial(_compile, relaxed, with_graph=problem is not None),
        least_work=_MIN_CAPACITY_PASSES * _work_per_pass(relaxed),
        is_only_a_bound=problem is None,
    )


def _steps(
    shop: RelaxedShop, problem: GridProblem | None, timing: Timing, best: Incumbent
) -> Iterator[Step]:
    bound = CapacityBound(shop, timing(best.genes))

    def bound_by_capacity(passes: int) -> Iterator[Step]:
        for _ in range(passes):
            bound.improve(best.cost)
            yield Step(_work_per_pass(shop), bound.lower)
            if bound.steps.has_stalled:
                return

    if problem:
        # The less likely a proof, the more it pays to have a good bound first.
        yield from bound_by_capacity(1 + (problem.grid.n_jobs // 40) ** 2)
        prover = Prover(problem, bound.values, best)
        for _ in range(2):  # a better bound gives a smaller graph
            yield from prover.bound_by_paths()
            if graph := (yield from prover.build_graph()):
                yield from prover.tighten_and_close(graph)
                return
    yield from bound_by_capacity(_MAX_CAPACITY_PASSES)


def _work_per_pass(shop: RelaxedShop) -> int:
    return 2 * len(shop.jobs) * shop.n_blocks


def _compile(shop: RelaxedShop, with_graph: bool) -> None:
    compile_capacity_bound(shop)
    if with_graph:
        compile_prover()
