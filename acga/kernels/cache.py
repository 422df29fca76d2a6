"""The folder that keeps machine code between runs. Many processes and hosts may share it."""

import hashlib
import math
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path

import llvmlite.binding
import numba
import numpy as np
from numba.core.codegen import get_host_cpu_features

from acga.locks import hold
from acga.paths import cache_dir

# What numba compiles for. NUMBA_CPU_NAME=generic empties the features.
CPU_NAME: str = numba.config.CPU_NAME or llvmlite.binding.get_host_cpu_name()
_CHOSEN = numba.config.CPU_FEATURES
CPU_FEATURES: str = get_host_cpu_features() if _CHOSEN is None else _CHOSEN

ANCHOR = "kernels.py"  # an empty file that stands for the source of every kernel

# These change machine code in ways that no kernel's fingerprint shows.
COMPILER_SOURCES = (
    "kernels/cache.py",
    "kernels/fingerprint.py",
    "kernels/jit.py",
    "kernels/linking.py",
    "kernels/processor.py",
    "kernels/simd/codegen.py",
)
# The folder also keeps the verdict of the processor's check, which tries these.
CHECKED_SOURCES = (
    "algorithms/simd_check.py",
    "algorithms/genetic/two_point.py",
    "kernels/sequences.py",
    "kernels/simd/*.py",
    "problems/single_machine/cost_simd.py",
)


@cache
def hash_of_sources(*patterns: str) -> str:
    """Of the files of acga that match these patterns."""
    package, digest = Path(__file__).parents[1], hashlib.sha256()
    for path in sorted(path for pattern in patterns for path in package.glob(pattern)):
        digest.update(path.read_bytes())
    return digest.hexdigest()


@cache
def kernel_dir() -> Path:
    """The folder for this processor and this compiler. Each kernel has its own folder inside."""
    versions = sys.implementation.cache_tag, numba.__version__, llvmlite.__version__, np.__version__
    settings = CPU_NAME, CPU_FEATURES, numba.config.BOUNDSCHECK, numba.config.OPT
    sources = hash_of_sources(*COMPILER_SOURCES, *CHECKED_SOURCES)
    digest = hashlib.sha256(repr((versions, settings, sources)).encode())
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
    with ExitStack() as stack:
        with suppress(OSError):  # the cache may be full
            stack.enter_context(hold(kernel_dir() / f"{name}.lock", patience=math.inf))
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
