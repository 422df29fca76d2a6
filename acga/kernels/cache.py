"""The folder that keeps machine code between runs. Many processes and hosts may share it."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path

import llvmlite.binding
import numba
from numba.core.codegen import get_host_cpu_features

from acga.paths import cache_dir

# What numba compiles for. NUMBA_CPU_NAME=generic empties the features.
CPU_NAME: str = numba.config.CPU_NAME or llvmlite.binding.get_host_cpu_name()
_CHOSEN = numba.config.CPU_FEATURES
CPU_FEATURES: str = get_host_cpu_features() if _CHOSEN is None else _CHOSEN

KERNEL_PACKAGES = ("kernels", "plugins", "problems", "algorithms")  # hashed by `kernel_dir`
ANCHOR = "kernels.py"  # an empty file that stands for the source of every kernel


@cache
def kernel_dir() -> Path:
    """The folder for this processor and these sources. numba alone would miss edits to callees."""
    package = Path(__file__).parents[1]
    sources = [path for name in KERNEL_PACKAGES for path in (package / name).rglob("*.py")]
    compiler = sys.implementation.cache_tag, numba.__version__, llvmlite.__version__
    digest = hashlib.sha256(" ".join([*compiler, CPU_NAME, CPU_FEATURES]).encode())
    for path in sorted(sources):
        digest.update(path.read_bytes())
    folder = cache_dir() / "kernels" / digest.hexdigest()[:16]
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    if not os.access(folder, os.W_OK):
        folder = Path(tempfile.mkdtemp(prefix="acga-"))
    (folder / ANCHOR).open("a").close()
    return folder


@contextmanager
def locked(name: str) -> Iterator[None]:
    """Let one process do some work while the others wait. The lock only saves duplicate work."""
    from filelock import FileLock

    with ExitStack() as stack:
        # Without flock, filelock's marker file would outlive a killed process for good.
        with suppress(OSError, NotImplementedError):
            stack.enter_context(FileLock(kernel_dir() / f"{name}.lock", fallback_to_soft=False))
        yield


@contextmanager
def intact_folder(name: str) -> Iterator[Path]:
    """A locked folder for numba's files. They are deleted unless they are as they were written.

    A crash can leave them cut off or garbled. numba would then raise on every load, or else run
    the damaged machine code.
    """
    folder, record = kernel_dir() / name, kernel_dir() / f"{name}.sha256"
    with locked(name):
        recorded = b""
        with suppress(OSError):
            recorded = record.read_bytes()
        if _checksum(folder) != recorded:
            for file in _numba_files(folder):
                file.unlink(missing_ok=True)
        yield folder
        if (checksum := _checksum(folder)) != recorded:
            with suppress(OSError):  # the next process then compiles again
                record.write_bytes(checksum)


def _numba_files(folder: Path) -> list[Path]:
    return sorted(folder.glob("*/*.nb[ic]"))  # the index and the code


def _checksum(folder: Path) -> bytes:
    digest = hashlib.sha256()
    for file in _numba_files(folder):
        with suppress(OSError):
            digest.update(file.read_bytes())
    return digest.hexdigest().encode()
