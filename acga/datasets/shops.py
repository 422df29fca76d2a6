"""Putting the jobs of a list on the machines that the user asks for."""

from dataclasses import dataclass
from typing import Any

from acga.errors import AcgaError
from acga.problems import Instance, ParallelMachines, SingleMachine
from acga.shop_options import ShopOptions


@dataclass(frozen=True)
class Machines:
    """None keeps what the file or the suite has."""

    count: int | None = None
    idle: bool | None = None

    @classmethod
    def of(cls, shop: ShopOptions) -> "Machines":
        return cls(shop.machines, shop.idle)

    @property
    def keys(self) -> list[str]:
        """What is given, as a sweep spells it."""
        given = {"machines": self.count, "idle": self.idle}
        return [
            f"instances.{key}={str(one).lower()}" for key, one in given.items() if one is not None
        ]

    def with_jobs(self, **jobs: Any) -> ParallelMachines:
        if self.count in (None, 1):
            return SingleMachine(**jobs, idle=bool(self.idle))
        return ParallelMachines(**jobs, machines=self.count or 1, idle=bool(self.idle))

    def with_jobs_of(self, shop: Instance) -> Instance:
        """The jobs of a benchmark instance on these machines."""
        if not self.keys:
            return shop
        if not isinstance(shop, ParallelMachines):
            raise AcgaError(f"{self.keys[0]} is for job lists, and {shop.name!r} is not one.")
        machines = Machines(
            self.count or shop.n_machines, shop.idle if self.idle is None else self.idle
        )
        if machines == Machines(shop.n_machines, shop.idle):
            return shop
        return machines.with_jobs(**_jobs_of(shop))


def has_earliness_costs(shop: Instance) -> bool:
    """Without them, idle time cannot pay."""
    return isinstance(shop, ParallelMachines) and bool(shop.earliness_weights.any())


def _jobs_of(shop: ParallelMachines) -> dict[str, Any]:
    """The keywords that give the same jobs again."""
    setups, costs = shop._setups, shop._columns  # noqa: SLF001
    first, *rows = ([setups.times[row][at] for at in setups.columns] for row in [0, *setups.rows])
    has_setups = any(map(any, setups.times))
    return {
        "processing_times": shop.processing_times,
        "due_dates": costs.dues or None,
        "earliness_weights": shop.earliness_weights,
        "tardiness_weights": shop.tardiness_weights,
        "release_dates": shop.release_dates,
        "setup_times": rows if has_setups else None,
        "first_setup_times": first if has_setups else None,
        "objective": costs.objective,
        "name": shop.name,
        "job_names": shop.job_names,
    }
