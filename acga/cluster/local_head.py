"""The process that starts a private Ray, and ends with the cause if its raylet or GCS dies.

It receives the number of CPUs, and sends Ray's address. The cause goes to a file in its home.
"""

import os
import subprocess
import threading
from pathlib import Path
from typing import Any

from acga.child import Parent
from acga.cluster.cleanup import CAUSE_FILE

_VITAL = ("raylet", "gcs_server")


class _WatchedPopen(subprocess.Popen[bytes]):
    """Ray has no public handle on its processes, and takes up to a minute to miss one."""

    def __init__(self, args: Any, *others: Any, **options: Any) -> None:
        super().__init__(args, *others, **options)
        if isinstance(args, list) and (name := Path(args[0]).stem) in _VITAL:
            threading.Thread(target=self._watch, args=[name], daemon=True).start()

    def _watch(self, name: str) -> None:
        status = self.wait()
        ending = f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"
        Path(os.environ["HOME"], CAUSE_FILE).write_text(f"its {name} {ending}")
        os._exit(1)  # ends the rest of Ray, for which a connecting sweep would otherwise wait


def main(parent: Parent) -> None:
    subprocess.Popen = _WatchedPopen  # type: ignore[misc, assignment]
    import ray

    started = ray.init(
        "local",
        num_cpus=parent.receive(),
        num_gpus=0,
        object_store_memory=256 * 2**20,  # results are small, and the default is 30% of the memory
        include_dashboard=False,
        log_to_driver=False,
    )
    parent.send(started.address_info["gcs_address"])
    parent.wait_until_gone()
    os._exit(0)  # Ray's own shutdown would be recorded as a failure
