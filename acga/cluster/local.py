"""A private Ray on this machine, which listens on loopback and contacts nothing."""

import os
import secrets
import site
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from acga.cluster import environment
from acga.cluster.janitor import cleared_up_afterwards
from acga.cluster.launcher import launcher
from acga.cluster.lean import only_essential_services, stop_at_once
from acga.cluster.quiet import QUIET_INIT, QUIET_RAY
from acga.errors import AcgaError
from acga.interrupts import uninterrupted
from acga.paths import cache_dir

_MAX_FOLDER_BYTES = 39  # what Ray's socket names leave of the 107 bytes that a socket path has
_OBJECT_STORE_BYTES = 256 * 2**20  # results are small; the default takes 30% of the memory
_TOKEN = secrets.token_hex(32)  # Ray reads it once in a process


def usable_cores() -> int:
    """Ray's own count ignores affinity, and so Slurm's allocation."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def private_ray(workers: int | None) -> Iterator[Callable[[], int]]:
    cpus = workers or usable_cores()
    private = {
        "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",  # else it listens on the LAN address
        "RAY_AUTH_MODE": "token",
        "RAY_AUTH_TOKEN": _TOKEN,
        "RAY_DISABLE_FAILURE_SIGNAL_HANDLER": "1",  # it answers SIGTERM with a stack trace
        "RAY_task_events_report_interval_ms": "0",  # else stopping waits to send unread events
    }
    with (
        _short_temporary_folder() as folder,
        launcher() as launch,
        cleared_up_afterwards(Path(folder)),
        environment(QUIET_RAY | private),
    ):
        try:
            with environment(_private_home(Path(folder))):
                launch(lambda: _start(cpus, folder))  # it is deaf to signals for seconds
            yield lambda: cpus
        finally:
            with uninterrupted():
                stop_at_once()


def _start(cpus: int, folder: str) -> None:
    import ray

    try:
        with only_essential_services():
            ray.init(
                address="local",
                num_cpus=cpus,
                num_gpus=0,
                include_dashboard=False,
                object_store_memory=_OBJECT_STORE_BYTES,
                _temp_dir=folder,
                **QUIET_INIT,
            )
    except Exception as error:
        raise AcgaError(f"Ray did not start: {error}\ncluster=inline runs without it.") from None


def _private_home(folder: Path) -> dict[str, str]:
    # Without this file in its home, Ray asks metadata addresses which cloud it runs on.
    (folder / "ray_bootstrap_config.yaml").write_text("{}")
    return {
        "HOME": str(folder),
        "SPT_NOENV": "1",  # or Ray's process titles overwrite what the janitor looks for
        # Workers inherit that home, but must still find these.
        "ACGA_CACHE_DIR": str(cache_dir().absolute()),
        "PYTHONUSERBASE": site.getuserbase(),
    }


def _short_temporary_folder() -> tempfile.TemporaryDirectory[str]:
    fits = len(os.fsencode(tempfile.gettempdir())) + len("/acga-12345678") <= _MAX_FOLDER_BYTES
    parent = None if fits or os.name == "nt" else "/tmp"
    return tempfile.TemporaryDirectory(prefix="acga-", dir=parent, ignore_cleanup_errors=True)
