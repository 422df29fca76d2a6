"""Lower bounds and proofs by Lagrangian relaxation. All sums are exact.

Prices of time give any shop a bound. On one machine they then start the method of Tanaka, Fujikuma
and Araki (2009): the rule that each job runs once is dropped, and a job earns its multiplier each
time that it runs. The best path over time, plus the multipliers, is a lower bound. It prunes a
graph of all better schedules, until a beam can search what is left.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial

from acga.kernels.jit import Genes
from acga.problems.proof import Incumbent, Proof, Step
from acga.problems.shop.proof.prices import Loosened, Prices, compile_prices, loosened
from acga.problems.shop.proof.prover import Prover, compile_prover
from acga.problems.shop.proof.time_grid import OnGrid, on_grid
from acga.problems.shop.timing import Run, Shop

_MIN_PRICINGS, _MAX_PRICINGS = 10, 600  # the fewest for a bound that is worth its time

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
        least_work=_MIN_PRICINGS * _pricing_work(loose),
        is_only_a_bound=problem is None,
    )


def _steps(
    shop: Loosened, problem: OnGrid | None, timing: Timing, best: Incumbent
) -> Iterator[Step]:
    prices = Prices(shop, timing(best.genes))

    def priced(passes: int) -> Iterator[Step]:
        for _ in range(passes):
            prices.improve(best.cost)
            yield Step(_pricing_work(shop), prices.lower)
            if prices.steps.has_stalled:
                return

    if problem:
        # The less likely a proof, the more it pays to have a good bound first.
        yield from priced(1 + (problem.grid.n_jobs // 40) ** 2)
        prover = Prover(problem, prices.values, best)
        for _ in range(2):  # a better bound gives a smaller graph
            yield from prover.bound_by_paths()
            if graph := (yield from prover.built_graph()):
                yield from prover.tighten_and_close(graph)
                return
    yield from priced(_MAX_PRICINGS)


def _pricing_work(shop: Loosened) -> int:
    return 2 * len(shop.jobs) * shop.n_blocks


def _compile(shop: Loosened, with_graph: bool) -> None:
    compile_prices(shop)
    if with_graph:
        compile_prover()
