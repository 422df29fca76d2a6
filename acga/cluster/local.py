"""A private Ray on this machine, which listens on loopback and contacts nothing.

It starts in a child process. That gives it an environment of its own, and lets Ctrl-C kill it at
any stage, whereas `ray.init` ignores signals for seconds.
"""

import os
import secrets
import site
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from acga.cluster import environment
from acga.cluster.cleanup import cleaned_up_afterwards
from acga.cluster.connection import QUIET_RAY, connected, import_ray
from acga.errors import AcgaError
from acga.paths import cache_dir

_MAX_FOLDER_BYTES = 35  # a socket's path has at most 107 bytes, and Ray adds up to 72

_PRIVATE_RAY = {
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",  # otherwise Ray listens on the LAN address
    "RAY_AUTH_MODE": "token",
    "RAY_AUTH_TOKEN": secrets.token_hex(32),  # one for this process, because Ray reads it once
    "RAY_USAGE_STATS_REPORT_URL": "file:///dev/null",
    "RAY_task_events_report_interval_ms": "0",  # otherwise stopping waits to send unread events
}

# Results are small, and the object store would by default take 30% of the memory.
_START_RAY = """
import pathlib, sys, ray
started = ray.init(
    "local", num_cpus=int(sys.argv[1]), num_gpus=0, object_store_memory=256 * 2**20,
    include_dashboard=False, log_to_driver=False,
)
pathlib.Path(sys.argv[2]).write_text(started.address_info["gcs_address"] + "\\n")
sys.stdin.read()  # returns if the parent dies
"""


def usable_cores() -> int:
    """Ray's own count ignores CPU affinity, and with it a Slurm allocation."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def private_ray(workers: int | None) -> Iterator[Callable[[], int]]:
    """Starts Ray and connects to it. Yields a function that returns its number of CPUs."""
    cpus = workers or usable_cores()
    with (
        _short_temporary_folder() as folder,
        cleaned_up_afterwards(Path(folder)),
        environment(QUIET_RAY | _PRIVATE_RAY),
        _running_ray(cpus, Path(folder)) as address,
        connected(address, runtime_env={}),
    ):
        yield lambda: cpus


@contextmanager
def _running_ray(cpus: int, folder: Path) -> Iterator[str]:
    """Yields the address of a new Ray, which keeps all its files in `folder`."""
    address, log = folder / "address", folder / "start.log"
    address.touch()
    with log.open("wb") as output:
        child = subprocess.Popen(
            [sys.executable, "-P", "-c", _START_RAY, str(cpus), address],
            env=os.environ | _private_home(folder),
            stdin=subprocess.PIPE,
            stdout=output,
            stderr=output,
            start_new_session=True,  # Ctrl-C must not end Ray before this process has disconnected
        )
    with child:
        try:
            import_ray()  # takes a second, which overlaps the child's start here

            while not address.read_text().endswith("\n"):
                if child.poll() is not None:
                    cause = log.read_text(errors="replace").strip().rpartition("\n")[2]
                    raise AcgaError(f"Ray did not start: {cause}\ncluster=inline runs without it.")
                time.sleep(0.02)
            yield address.read_text().strip()
        finally:
            child.kill()  # Ray's processes end with it, and have no state worth saving


def _private_home(folder: Path) -> dict[str, str]:
    # Without this file in its home, Ray asks metadata addresses which cloud it runs on.
    (folder / "ray_bootstrap_config.yaml").write_text("{}")
    return {
        "HOME": str(folder),
        "RAY_TMPDIR": str(folder),
        "SPT_NOENV": "1",  # otherwise process titles overwrite the HOME that cleanup.py looks for
        # Workers inherit the private home, but still need the user's cache and packages.
        "ACGA_CACHE_DIR": str(cache_dir().absolute()),
        "PYTHONUSERBASE": site.getuserbase(),
    }


def _short_temporary_folder() -> tempfile.TemporaryDirectory[str]:
    fits = len(os.fsencode(tempfile.gettempdir())) + len("/acga-12345678") <= _MAX_FOLDER_BYTES
    parent = None if fits or os.name == "nt" else "/tmp"
    return tempfile.TemporaryDirectory(prefix="acga-", dir=parent, ignore_cleanup_errors=True)
