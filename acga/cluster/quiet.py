"""Settings that keep Ray quiet, wherever it runs."""

import logging
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

# Ray reads these when it is imported.
QUIET_RAY = {
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",  # else `uv run` restarts each worker through uv
    "RAY_ACCEL_ENV_VAR_OVERRIDE_ON_ZERO": "0",  # silences a notice about GPUs
    "RAY_SCHEDULER_EVENTS": "0",
}

QUIET_INIT: Mapping[str, Any] = {"logging_level": logging.CRITICAL, "log_to_driver": False}


@contextmanager
def muted_stderr() -> Iterator[None]:
    """Until ray.init names a log file, Ray's C++ writes its warnings straight to the terminal."""
    with Path(os.devnull).open("wb") as nowhere:
        stderr = os.dup(2)
        try:
            os.dup2(nowhere.fileno(), 2)
            yield
        finally:
            os.dup2(stderr, 2)
            os.close(stderr)
