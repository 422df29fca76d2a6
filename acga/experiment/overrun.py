"""Decides when a run of the user's code has ignored its time limit for too long."""

import math
import time

from numba.core.event import Event, Listener

_GRACE_SECONDS = 10.0


def allowed_seconds(time_limit: float) -> float:
    """Generous, because a busy machine or an outside program's start must not fail a run."""
    return time_limit + max(time_limit, _GRACE_SECONDS)


class Deadline(Listener):
    """Listens to numba's "numba:compiler_lock" events, and stands still while numba compiles."""

    def __init__(self) -> None:
        self._at = math.inf
        self._compiling_since: list[float] = []  # compilations nest

    def set(self, seconds: float) -> None:
        self._at = time.monotonic() + seconds

    @property
    def has_passed(self) -> bool:
        return not self._compiling_since and time.monotonic() > self._at

    def on_start(self, event: Event) -> None:
        self._compiling_since.append(time.monotonic())

    def on_end(self, event: Event) -> None:
        if len(self._compiling_since) == 1:
            self._at += time.monotonic() - self._compiling_since[0]
        del self._compiling_since[-1:]
