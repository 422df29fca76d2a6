"""A private Ray on this machine, which listens on loopback and contacts nothing.

It starts in a child process. That gives it an environment of its own, and lets Ctrl-C kill it at
any stage, whereas `ray.init` ignores signals for seconds.
"""

import os
import secrets
import site
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from acga.child import Child
from acga.cluster import PRIVATE_RAY, environment
from acga.cluster.cleanup import CAUSE_FILE, cleaned_up_afterwards
from acga.cluster.connection import KEPT, connected, import_ray
from acga.cores import usable_cores
from acga.errors import AcgaError
from acga.paths import cache_dir
from acga.surroundings import fixed_hash_seed

_MAX_FOLDER_BYTES = 35  # a socket's path has at most 107 bytes, and Ray adds up to 72

_TOKEN = {"RAY_AUTH_TOKEN": secrets.token_hex(32)}  # one for this process: Ray reads it once


class LocalNode:
    """The process that runs `local_head.py`, which keeps all of Ray's files in `folder`."""

    def __init__(self, cpus: int, folder: Path) -> None:
        self._cpus, self._has_started = cpus, False
        self._cause, self._log = folder / CAUSE_FILE, folder / "start.log"
        self._cause.touch()
        # By default Ray adds 15 to its workers' niceness, and a busy machine starves them.
        variables = {"RAY_worker_niceness": "0", **os.environ, **_private_home(folder)}
        variables |= fixed_hash_seed()
        with self._log.open("wb") as output:
            self._head = Child("acga.cluster.local_head", variables, output)
        self._head.send(cpus)

    def wait_for_address(self) -> str:
        while True:
            self.check()
            with suppress(TimeoutError, EOFError):  # `check` names the cause
                address: str = self._head.receive(timeout=1)
                self._has_started = True
                return address

    def check(self) -> None:
        """Raises, with the cause, if Ray has died."""
        if (status := self._head.process.poll()) is None:
            return
        cause = self._cause.read_text()
        if self._has_started:
            cause = cause or f"the process that started it ended with status {status}"
            raise AcgaError(f"Ray has stopped on this machine: {cause}. {KEPT}")
        cause = cause or self._log.read_text(errors="replace").strip().rpartition("\n")[2]
        raise AcgaError(f"Ray did not start: {cause}\ncluster=inline runs without it.")

    def cpus(self) -> int:
        self.check()
        return self._cpus

    def take_free_cpus(self) -> int:
        return self._cpus  # nobody else uses this Ray

    def close(self) -> None:
        self._head.kill()  # Ray's processes end with it, and have no state worth saving
        self._cause.unlink(missing_ok=True)


@contextmanager
def private_ray(workers: int | None) -> Iterator[LocalNode]:
    """Starts Ray and connects to it."""
    with (
        _short_temporary_folder() as folder,
        cleaned_up_afterwards(Path(folder)),
        environment(PRIVATE_RAY | _TOKEN),
        closing(LocalNode(workers or usable_cores(), Path(folder))) as node,
    ):
        import_ray()  # takes a second, which overlaps Ray's start here
        with connected(node.wait_for_address(), {}, node.check):
            yield node


def _private_home(folder: Path) -> dict[str, str]:
    # Without this file in its home, Ray asks metadata addresses which cloud it runs on.
    (folder / "ray_bootstrap_config.yaml").write_text("{}")
    return {
        "HOME": str(folder),
        "RAY_TMPDIR": str(folder),
        "SPT_NOENV": "1",  # otherwise process titles overwrite the variable that cleanup.py seeks
        # Workers start with the private home, but already need the user's cache and packages.
        "ACGA_CACHE_DIR": str(cache_dir().absolute()),
        "PYTHONUSERBASE": site.getuserbase(),
    }


def _short_temporary_folder() -> tempfile.TemporaryDirectory[str]:
    fits = len(os.fsencode(tempfile.gettempdir())) + len("/acga-12345678") <= _MAX_FOLDER_BYTES
    parent = None if fits or os.name == "nt" else "/tmp"
    return tempfile.TemporaryDirectory(prefix="acga-", dir=parent, ignore_cleanup_errors=True)
