"""Describes the computer that this process runs on."""

import os
import platform
import re
import socket
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from acga import __version__

_PACKAGES = ("numba", "llvmlite", "numpy", "scipy", "pyarrow", "cloudpickle", "ray")


@cache
def this_machine() -> dict[str, Any]:
    """Of the environment it reads only the Slurm job's id, since other variables hold secrets."""
    packages = {"acga": __version__}
    for name in _PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            packages[name] = metadata.version(name)
    return {
        "node": socket.gethostname(),
        "processor": _processor(),
        "cpus": os.cpu_count(),
        "system": f"{platform.system()} {platform.release()} {platform.machine()}",
        "python": platform.python_version(),
        "packages": packages,
        "slurm_job": os.environ.get("SLURM_JOB_ID"),
    }


def _processor() -> str:
    with suppress(OSError):
        if model := re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text()):
            return model[1]
    return platform.processor() or platform.machine()
