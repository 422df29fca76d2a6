"""What the solver asks about a problem, with answers that hold for any."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from acga.errors import AcgaError
from acga.kernels.jit import GENE, Genes
from acga.problems import Instance

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Schedule = dict[str, list[Any]]  # by column, each of one type: str, int, float or datetime


class Planner:
    algorithm = "acga"  # asks nothing of a problem but its cost
    objective_name = "Total cost"

    def __init__(self, instance: Instance) -> None:
        self.instance = instance

    def baselines(self) -> dict[str, Genes]:
        """The orders that one would use without a solver."""
        return {"given_order": np.arange(self.instance.n_jobs, dtype=GENE)}

    def exact_method(self) -> Callable[[], Genes] | None:
        """What replaces the search, where the instance is small enough."""
        return None

    def warm_up_exact_method(self) -> None:
        """Compile it, so that no clock counts that."""

    def is_optimal(self, sequence: Genes, *, by_exact_method: bool = False) -> bool:
        """Whether it is proven that no order costs less."""
        return False

    def schedule(self, sequence: Genes) -> Schedule:
        names = [self.instance.job_names[job] for job in sequence]
        return {"position": list(range(1, len(names) + 1)), "job": names}

    def chart(self) -> "Callable[[Axes, Schedule], None]":
        """What draws a schedule."""
        raise AcgaError(f"There is no chart for a {type(self.instance).__name__}.")

    def chart_rows(self) -> int:
        return self.instance.n_jobs
