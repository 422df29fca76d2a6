"""Starts one Ray node on this machine, which leaves nothing behind and reports to nobody.

It starts in a child process. That gives it an environment of its own, and lets Ctrl-C kill it at
any stage, whereas `ray.init` ignores signals for seconds.
"""

import os
import shutil
import site
import tempfile
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from acga.child import Child
from acga.cluster import QUIET_NODE
from acga.cluster.cleanup import CAUSE_FILE, cleaned_up_afterwards, end_processes
from acga.cluster.connection import KEPT
from acga.errors import AcgaError
from acga.paths import cache_dir
from acga.surroundings import fixed_hash_seed

TRIES = 4  # on a busy machine or a slow disk, a start can miss deadlines that are fixed in Ray
_MAX_FOLDER_BYTES = 35  # a socket's path has at most 107 bytes, and Ray adds up to 72


class StartError(AcgaError):
    """Every try to start the node has failed."""


class RayNode:
    """The process that runs `node_process.py`, which keeps all of Ray's files in `folder`."""

    def __init__(self, folder: Path, cpus: int, ip: str | None, head: str | None) -> None:
        self._folder, self._cpus, self._ip, self._head = folder, cpus, ip, head
        self._cause, self._log = folder / CAUSE_FILE, folder / "start.log"
        self._launch()

    def wait_for_address(self, warn: Callable[[str], None] = lambda _: None) -> str:
        """The head's HOST:PORT, once this node is up. `warn` hears of each repeated start."""
        for _ in range(TRIES - 1):
            if address := self._address():
                return address
            warn(f"Ray did not start, and is tried again: {self._start_failure()}")
            self.close()
            end_processes(str(self._folder))
            shutil.rmtree(self._folder / "ray", ignore_errors=True)
            self._launch()
        if address := self._address():
            return address
        raise StartError(f"Ray did not start: {self._start_failure()}")

    def check(self) -> None:
        """Raises, with the cause, if the node has died since it was up."""
        if (status := self._child.process.poll()) is not None:
            cause = self._cause.read_text("utf-8")
            cause = cause or f"the process that started it ended with status {status}"
            raise AcgaError(f"Ray has stopped on this machine: {cause}. {KEPT}")

    def cpus(self) -> int:
        self.check()
        return self._cpus

    def take_free_cpus(self) -> int:
        return self._cpus  # nobody else uses this Ray

    def close(self) -> None:
        self._child.kill()  # Ray's processes have no state worth saving
        self._cause.unlink(missing_ok=True)

    def _launch(self) -> None:
        self._cause.touch()
        # By default Ray adds 15 to its workers' niceness, and a busy machine starves them.
        variables = {"RAY_worker_niceness": "0", **os.environ, **QUIET_NODE}
        variables |= _private_home(self._folder) | fixed_hash_seed()
        # With 0, Ray listens on loopback whatever address it is given.
        variables["RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER"] = "1" if self._ip or self._head else "0"
        with self._log.open("wb") as output:
            self._child = Child("acga.cluster.node_process", variables, output)
        self._child.send((self._cpus, self._ip, self._head))

    def _address(self) -> str | None:
        """Waits for the current try, and returns None if it fails."""
        with suppress(EOFError):
            return str(self._child.receive())
        return None

    def _start_failure(self) -> str:
        last_line = self._log.read_text(errors="replace").strip().rpartition("\n")[2]
        ending = f"the process that starts it ended with status {self._child.process.wait()}"
        return self._cause.read_text("utf-8") or last_line or ending


@contextmanager
def ray_node(cpus: int, *, ip: str | None = None, head: str | None = None) -> Iterator[RayNode]:
    """Begins to start a node, which ends with the block or with this process.

    With `head`, a HOST:PORT, it is a worker of that head. Otherwise it is a head, which listens
    on `ip`, or else on loopback. The node takes its token from this process's environment.
    """
    with (
        _short_temporary_folder() as folder,
        cleaned_up_afterwards(Path(folder)),
        closing(RayNode(Path(folder), cpus, ip, head)) as node,
    ):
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
