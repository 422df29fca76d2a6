"""Proofs and the schedule of the flow shop."""

from collections.abc import Callable
from functools import partial
from itertools import permutations
from math import factorial
from typing import TYPE_CHECKING

import numpy as np

from acga.kernels.jit import GENE, Genes
from acga.problems.fixed_point import Exact
from acga.problems.flow_shop.model import FlowShop, finishes
from acga.solver.planners.calendar import moments
from acga.solver.planners.planner import Planner, Schedule

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MAX_EXACT_JOBS = 8
_MAX_EXACT_OPERATIONS = 7_000_000  # over all orders: 8 jobs on 20 machines


class FlowShopPlanner(Planner):
    instance: FlowShop
    algorithm = "memetic"
    objective_name = "Makespan"

    def exact_method(self) -> Callable[[], Genes] | None:
        n_jobs, operations = self.instance.n_jobs, self.instance._grid.size
        if n_jobs > _MAX_EXACT_JOBS or factorial(n_jobs) * operations > _MAX_EXACT_OPERATIONS:
            return None
        return self._best_of_all_orders

    def is_optimal(self, sequence: Genes, *, by_exact_method: bool = False) -> bool:
        instance = self.instance
        meets_bound = finishes(instance._grid[sequence])[-1, -1] == instance._lower_bound
        return not instance._is_rounded and (by_exact_method or bool(meets_bound))

    def schedule(self, sequence: Genes) -> Schedule:
        """In exact numbers, so that no operation starts a rounding error before another ends."""
        times = np.array(self.instance._exact, object)[sequence]
        ends = finishes(times)
        columns: dict[str, list[float]] = {}
        for machine, name in enumerate(self.instance.machine_names):
            finish: list[Exact] = ends[:, machine].tolist()
            start: list[Exact] = (ends[:, machine] - times[:, machine]).tolist()
            columns[f"start {name}"] = list(map(float, start))
            columns[f"finish {name}"] = list(map(float, finish))
        return super().schedule(sequence) | moments(columns, self.instance.origin)

    def chart(self) -> "Callable[[Axes, Schedule], None]":
        from acga.problems.flow_shop.chart import draw

        time_unit = self.instance.origin.time_unit
        return partial(draw, machines=self.instance.machine_names, time_unit=time_unit)

    def chart_rows(self) -> int:
        return self.instance.n_machines

    def _best_of_all_orders(self) -> Genes:
        orders = np.array(list(permutations(range(self.instance.n_jobs))), GENE)
        best: Genes = orders[finishes(self.instance._grid[orders])[:, -1, -1].argmin()]
        return best
