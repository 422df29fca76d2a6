"""Holds the tracking process to a small share of one core while a sweep computes."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager


class Pacer:
    """A token bucket of CPU seconds, which counts all the threads of this process."""

    def __init__(self, share: float, burst: float, credit: float = 0) -> None:
        """The bucket starts with `credit`, and `share` of each second refills it up to `burst`."""
        self._share, self._burst, self._credit = share, burst, credit
        self._clock, self._cpu = time.monotonic(), time.process_time()

    def pause(self) -> float:
        """The seconds to wait before the next piece of work."""
        clock, cpu = time.monotonic(), time.process_time()
        earned, spent = self._share * (clock - self._clock), cpu - self._cpu
        self._credit = min(self._credit + earned - spent, max(self._credit, self._burst))
        self._clock, self._cpu = clock, cpu
        return max(0, -self._credit / self._share)


@contextmanager
def before_each_import(call: Callable[[], object]) -> Iterator[None]:
    """Cuts a long import into pieces, by calling `call` before each module is looked for."""

    class Finder:
        def find_spec(self, *_: object, **__: object) -> None:
            call()

    sys.meta_path.insert(0, finder := Finder())
    try:
        yield
    finally:
        sys.meta_path.remove(finder)
