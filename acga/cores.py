"""How many processor cores this process may use."""

import os


def usable_cores() -> int:
    """It heeds CPU affinity, and with it a Slurm allocation, which Ray's own count ignores."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
