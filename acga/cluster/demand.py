"""How many CPUs a sweep's remaining work is worth asking an autoscaler for."""

import math

SECONDS_PER_CPU = 30.0  # a new node takes about this long to start, so less work is not worth one


class Demand:
    """Corrects the queue's estimate, which can be far off for a user's code, by the real pace."""

    def __init__(self) -> None:
        self._spent = self._estimated = self._seconds = 0.0

    def observe(self, spent: float, estimated: float) -> None:
        """The workers were busy for `spent` seconds, and finished work of `estimated` seconds."""
        self._spent += spent
        self._estimated += estimated

    def cpus(self, estimated: float, workers: int) -> int:
        # Every worker first compiles the search. This allowance keeps that from looking slow.
        allowance = 2 * SECONDS_PER_CPU * max(workers, 1)
        pace = (self._spent + allowance) / (self._estimated + allowance)
        seconds = estimated * pace
        # The pace wavers with each batch. Following every rise would start and kill actors in turn.
        if not self._seconds < seconds < 1.25 * self._seconds:
            self._seconds = seconds
        return math.ceil(self._seconds / SECONDS_PER_CPU)
