"""Baselines, proofs and the schedule of the single machine."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import accumulate
from typing import TYPE_CHECKING

import numpy as np

from acga.kernels.jit import GENE, Genes
from acga.problems import SingleMachine
from acga.problems.fixed_point import Exact
from acga.problems.single_machine.exact import MAX_EXACT_JOBS, exact_sequence
from acga.solver.planners.calendar import moments
from acga.solver.planners.planner import Planner, Schedule

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOMENTS = ("start", "finish", "due")


class SingleMachinePlanner(Planner):
    instance: SingleMachine
    algorithm = "memetic"

    def baselines(self) -> dict[str, Genes]:
        by_due_date = np.argsort(self.instance.due_dates, kind="stable").astype(GENE)
        return super().baselines() | {"earliest_due_date": by_due_date}

    def exact_method(self) -> Callable[[], Genes] | None:
        is_small = self.instance.n_jobs <= MAX_EXACT_JOBS
        return partial(exact_sequence, self.instance) if is_small else None

    def warm_up_exact_method(self) -> None:
        exact_sequence(SingleMachine([1], [1]))

    def is_optimal(self, sequence: Genes, *, by_exact_method: bool = False) -> bool:
        if by_exact_method and not self.instance._is_rounded:
            return True
        # No job costs less than nothing. In floats, a small cost could pass for none.
        return self.instance.objective(sequence) == 0 and not any(self._columns(sequence)["cost"])

    def schedule(self, sequence: Genes) -> Schedule:
        columns = self._columns(sequence)
        numbers = {name: list(map(float, values)) for name, values in columns.items()}
        times = moments({name: numbers[name] for name in _MOMENTS}, self.instance.origin)
        return super().schedule(sequence) | numbers | times

    def chart(self) -> "Callable[[Axes, Schedule], None]":
        from acga.problems.single_machine.chart import draw

        return partial(draw, time_unit=self.instance.origin.time_unit)

    def _columns(self, sequence: Genes) -> dict[str, Sequence[Exact]]:
        """In exact numbers, so that a job that is on time is not late by a rounding error."""
        order = sequence.tolist()
        durations, dues, early_weights, late_weights = (
            [column[job] for job in order] for column in self.instance._exact
        )
        ends = list(accumulate(durations))
        lateness = [end - due for end, due in zip(ends, dues, strict=True)]
        weighted = zip(lateness, early_weights, late_weights, strict=True)
        return {
            "start": [0, *ends[:-1]],
            "finish": ends,
            "due": dues,
            "early": [max(-time, 0) for time in lateness],
            "late": [max(time, 0) for time in lateness],
            "cost": [abs(time) * (late if time > 0 else early) for time, early, late in weighted],
        }
