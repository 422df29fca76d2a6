"""The process that starts a private Ray, and ends with the cause if its raylet or GCS dies.

Its arguments are the number of CPUs, and the files for Ray's address and for that cause.
"""

import os
import subprocess
import sys
import threading
from pathlib import Path
from typing import Any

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
        Path(sys.argv[3]).write_text(f"its {name} {ending}")
        os._exit(1)  # ends the rest of Ray, for which a connecting sweep would otherwise wait


if __name__ == "__main__":
    subprocess.Popen = _WatchedPopen  # type: ignore[misc, assignment]
    import ray

    started = ray.init(
        "local",
        num_cpus=int(sys.argv[1]),
        num_gpus=0,
        object_store_memory=256 * 2**20,  # results are small, and the default is 30% of the memory
        include_dashboard=False,
        log_to_driver=False,
    )
    Path(sys.argv[2]).write_text(started.address_info["gcs_address"] + "\n")
    sys.stdin.read()  # returns if the parent dies
    os._exit(0)  # Ray's own shutdown would be written down as a death
