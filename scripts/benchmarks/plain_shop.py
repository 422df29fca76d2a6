"""A shop as plain lists of whole numbers, and a check of schedules that shares no timing code."""

from collections.abc import Iterable
from typing import NamedTuple

from acga.problems import Instance, ParallelMachines


class PlainShop(NamedTuple):
    durations: list[int]
    releases: list[int]
    dues: list[int]
    early: list[int]
    late: list[int]
    machines: int
    idle: bool
    setups: list[list[int]]  # by the row of the job before, or 0, and the column of the next
    rows: list[int]
    columns: list[int]

    @classmethod
    def of(cls, instance: Instance) -> "PlainShop":
        assert isinstance(instance, ParallelMachines)
        times = instance.processing_times, instance.release_dates, instance.due_dates
        weights = instance.earliness_weights, instance.tardiness_weights
        numbers = [column.astype(int).tolist() for column in (*times, *weights)]
        setups = instance._setups.times, instance._setups.rows, instance._setups.columns
        return cls._make([*numbers, instance.n_machines, instance.idle, *setups])

    def setup(self, before: int | None, job: int) -> int:
        return self.setups[0 if before is None else self.rows[before]][self.columns[job]]

    def check(self, schedule: Iterable[tuple], cost: float) -> None:
        """Each operation is a job, a machine, a start and a finish, all counted from 0."""
        operations = sorted(schedule, key=lambda operation: operation[2])
        _require(sorted(job for job, *_ in operations) == list(range(len(self.dues))), "its jobs")
        last: dict[int, tuple[int, int]] = {}
        total = 0
        for job, machine, start, finish in operations:
            before, free = last.get(machine, (None, 0))
            earliest = max(self.releases[job], free + self.setup(before, job))
            _require(0 <= machine < self.machines, f"the machine of job {job}")
            _require(start >= earliest if self.idle else start == earliest, f"the start of {job}")
            _require(finish == start + self.durations[job], f"the finish of job {job}")
            lateness = finish - self.dues[job]
            total += max(self.late[job] * lateness, -self.early[job] * lateness)
            last[machine] = job, finish
        _require(total == cost, f"its cost, which is {total} and not {cost}")


def _require(is_right: bool, what: str) -> None:
    if not is_right:
        raise ValueError(f"A schedule is wrong in {what}.")
