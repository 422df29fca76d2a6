"""A flow shop's numbers on their integer grid, with the fastest kernels that serve them."""

from functools import partial
from itertools import chain, permutations
from math import factorial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acga.kernels.jit import GENE, CompiledCost, Genes
from acga.problems.base import Operation, Seeding, digest_of
from acga.problems.fixed_point import Exact, common_denominator, fitting_scales, on_grid
from acga.problems.flow_shop.cost import finishes, lower_bound, make_shop, makespan
from acga.problems.flow_shop.dated_search import by_cost, insertion_search, rule_seeding
from acga.problems.flow_shop.insertion import neh_seeding
from acga.problems.flow_shop.local_search import iterated_greedy
from acga.problems.flow_shop.timing import DatedShop, compiled_total_cost, run_job, total_cost
from acga.problems.grid_instance import Kernels
from acga.problems.local_search import LocalSearch
from acga.problems.objectives import MAKESPAN, CostColumns, Grid
from acga.problems.proof import ExactMethod

_MAX_EXACT_JOBS = 8
_MAX_EXACT_OPERATIONS = 7_000_000  # over all orders: 8 jobs on 20 machines


class FlowShopData(NamedTuple):
    processing_times: NDArray[np.float64]  # by job, then machine


class DatedFlowShopData(NamedTuple):
    processing_times: NDArray[np.float64]
    release_dates: NDArray[np.float64]
    due_dates: NDArray[np.float64]
    earliness_weights: NDArray[np.float64]
    tardiness_weights: NDArray[np.float64]


class FlowShopKernels(Kernels):
    """For any objective, with or without release dates."""

    def __init__(self, times: list[list[Exact]], columns: CostColumns) -> None:
        self._times, self._charged, self._n_machines = times, columns.charged, len(times[0])
        self._is_makespan = columns.objective == MAKESPAN
        self.grid = self._choose_grid(list(chain.from_iterable(times)))
        self._grid_times = np.array([on_grid(row, self.grid.time_scale) for row in times], np.int64)
        scales = *[self.grid.time_scale] * 2, *[self.grid.weight_scale] * 2
        self._grid_columns = np.array(list(map(on_grid, self._charged, scales)), np.int64)

    def _choose_grid(self, times: list[Exact]) -> Grid:
        return self._charged.grid(times, work=sum(map(float, times)))

    def data(self) -> FlowShopData | DatedFlowShopData:
        return DatedFlowShopData(np.array(self._times, float), *np.array(self._charged, float))

    def digest(self) -> str:
        kind = f"flow shop {self.grid.cost_scale} {self._is_makespan}"
        return digest_of(kind, self._grid_times, self._grid_columns)

    def exact_cost(self, genes: Genes) -> Exact:
        cost: Exact = total_cost(self._shop(self._times, self._charged), genes.tolist())
        return cost

    def objective(self, genes: Genes) -> float:
        """On the grid, or in floats if that is rounded. Fractions would take too long."""
        if self.grid.is_rounded:
            times, columns = np.array(self._times, float), np.array(self._charged, float)
            return float(self._cost(times, columns, genes))
        return self._cost(self._grid_times, self._grid_columns, genes) / self.grid.cost_scale

    def _cost(self, times: NDArray[Any], columns: NDArray[Any], genes: Genes) -> float:
        cost: float = total_cost(self._shop(times.tolist(), columns.tolist()), genes.tolist())
        return cost

    def schedule(self, genes: Genes) -> list[Operation]:
        # In exact numbers, so that no operation starts a rounding error before another ends.
        shop = self._shop(self._times, self._charged)
        operations: list[Operation] = []
        for job in genes.tolist():
            run_job(shop, job, shop.free_at, shop.free_at)
            operations += (
                Operation(job, machine, finish - self._times[job][machine], finish)
                for machine, finish in enumerate(shop.free_at)
            )
        return operations

    def compiled_cost(self) -> CompiledCost:
        return CompiledCost(self._compiled_shop(), compiled_total_cost)

    def seeding(self) -> Seeding:
        return partial(rule_seeding, self._compiled_shop())

    def local_search(self) -> LocalSearch:
        return insertion_search(self._compiled_shop(), self.lower_bound())

    def lower_bound(self) -> int:
        """On the grid. No job ends before its release plus its processing times."""
        releases, dues, _, late = self._grid_columns
        if self._is_makespan:
            return lower_bound(self._grid_times, releases)
        return int(late @ np.maximum(releases + self._grid_times.sum(1) - dues, 0))

    def exact_method(self) -> ExactMethod | None:
        n_jobs, n_operations = len(self._times), self._grid_times.size
        if n_jobs > _MAX_EXACT_JOBS or factorial(n_jobs) * n_operations > _MAX_EXACT_OPERATIONS:
            return None
        self._cheapest(np.array([range(n_jobs)], GENE))  # which compiles any kernel
        return lambda: self._cheapest(np.array(list(permutations(range(n_jobs))), GENE))

    def make_proof(self) -> None:
        return None

    def _cheapest(self, orders: Genes) -> Genes:
        best: Genes = by_cost(self._compiled_shop(), orders)[0]
        return best

    def _shop(self, times: Any, columns: Any) -> DatedShop:
        releases, dues, early, late = columns
        free_at = [0] * self._n_machines
        return DatedShop(times, releases, dues, early, late, self._is_makespan, free_at)

    def _compiled_shop(self) -> DatedShop:
        """With working space of its own."""
        shop = self._shop(self._grid_times, self._grid_columns)
        return shop._replace(free_at=np.zeros(self._n_machines, np.int64))


class MakespanKernels(FlowShopKernels):
    """For the makespan without release dates."""

    def _choose_grid(self, times: list[Exact]) -> Grid:
        wanted = common_denominator(times)
        # Insertion breaks ties by a sum of one path length for each machine.
        scale, _ = fitting_scales(wanted, 1, sum(map(float, times)) * self._n_machines)
        return Grid(scale, 1, is_rounded=scale != wanted)

    def data(self) -> FlowShopData:
        return FlowShopData(np.array(self._times, float))

    def digest(self) -> str:
        return digest_of(f"flow shop {self.grid.cost_scale}", self._grid_times)

    def _cost(self, times: NDArray[Any], columns: NDArray[Any], genes: Genes) -> float:
        cost: float = finishes(times[genes])[-1, -1].item()
        return cost

    def compiled_cost(self) -> CompiledCost:
        return CompiledCost(make_shop(self._grid_times), makespan)

    def seeding(self) -> Seeding:
        return partial(neh_seeding, make_shop(self._grid_times))

    def local_search(self) -> LocalSearch:
        return iterated_greedy(make_shop(self._grid_times), self.lower_bound())

    def _cheapest(self, orders: Genes) -> Genes:
        best: Genes = orders[finishes(self._grid_times[orders])[:, -1, -1].argmin()]
        return best
