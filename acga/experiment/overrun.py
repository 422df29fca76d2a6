"""Decides when a run of the user's code has ignored its time limit for too long."""

import math
import time
from collections.abc import Callable

from numba.core.event import Event, Listener

_GRACE_SECONDS = 10.0
# Under clock=cpu, a run may take this many times longer by the wall clock. That suits a very busy
# machine, and still ends a run that waits for ever.
MAX_SLOWDOWN = 10


def allowed_seconds(time_limit: float) -> float:
    """Generous, because a busy machine or an outside program's start must not fail a run."""
    return time_limit + max(time_limit, _GRACE_SECONDS)


class Deadline(Listener):
    """Listens to numba's "numba:compiler_lock" events, and stands still while numba compiles."""

    def __init__(self, clock: Callable[[], float] | None = None) -> None:
        self._clock = clock or time.monotonic
        self._at = math.inf
        self._compiling_since: list[float] = []  # compilations nest

    def set(self, seconds: float) -> None:
        self._at = self._clock() + seconds

    @property
    def has_passed(self) -> bool:
        return not self._compiling_since and self._clock() > self._at

    def on_start(self, event: Event) -> None:
        self._compiling_since.append(self._clock())

    def on_end(self, event: Event) -> None:
        if len(self._compiling_since) == 1:
            self._at += self._clock() - self._compiling_since[0]
        del self._compiling_since[-1:]
