"""Chooses the vector instructions that kernels use: the best that pass a check on this processor.

The check runs in a child process, because wrong instructions can also crash the compiler or the
program. Its verdict is kept with the compiled code.
"""

import json
import logging
import os
import signal
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, Generic, ParamSpec, TypeVar

import numba
from numba.extending import typeof_impl

from acga.kernels.cache import CPU_FEATURES, CPU_NAME, kernel_dir, locked

P = ParamSpec("P")
R = TypeVar("R")

AVX512, SSSE3, PORTABLE = "AVX-512", "SSSE3", "portable"
_NEEDED_FEATURES = {
    AVX512: {"+avx512bw", "+avx512vbmi", "+avx512vbmi2", "+gfni"},
    SSSE3: {"+ssse3", "+popcnt"},
}
# What the processor has, best first.
AVAILABLE = [
    name for name, needs in _NEEDED_FEATURES.items() if needs <= {*CPU_FEATURES.split(",")}
]

_CHECK = "acga.algorithms.simd_check"  # named, not imported: it is in a higher layer
_CHECK_TIMEOUT = 300
_CRASHES = {-signal.SIGILL, -signal.SIGSEGV, -signal.SIGABRT, -signal.SIGFPE}
_WINDOWS_CRASHES = 0xC0000000  # and above

under_check: str | None = None  # in the child process, the instruction set being checked
_warnings: list[str] = []


class Versions(Generic[P, R]):
    """Kernels with equal results. A caller compiles only the one for `instruction_set()`."""

    def __init__(self, portable: Callable[P, R], vectorised: dict[str, Callable[P, R]]) -> None:
        self._portable, self._vectorised = portable, vectorised

    @property
    def chosen(self) -> Callable[P, R]:
        return self._vectorised.get(instruction_set(), self._portable)

    def __call__(self, *arguments: P.args, **keywords: P.kwargs) -> R:
        return self.chosen(*arguments, **keywords)


@typeof_impl.register(Versions)
def _type_of_versions(versions: Versions[Any, Any], _: Any) -> Any:
    return numba.typeof(versions.chosen)


@cache
def instruction_set() -> str:
    """`AVX512`, `SSSE3` or `PORTABLE`. The first call on a machine takes a few seconds."""
    if under_check:
        return under_check
    for name in AVAILABLE:
        if not (fault := _fault_of(name)):
            return name
        _warnings.append(
            f"acga does not use its {name} code on this processor ({CPU_NAME}): {fault}. "
            "Results are the same without it, but searches may be slower."
        )
        logging.getLogger("acga").warning(_warnings[-1])
    return PORTABLE


def fallback_warnings() -> list[str]:
    """What `instruction_set` has logged in this process. Nobody sees a Ray worker's log."""
    return list(_warnings)


def _fault_of(name: str) -> str:
    """Why these instructions cannot be trusted, or "" if they passed the check."""
    verdict = kernel_dir() / f"{name}.json"
    with locked(name):
        with suppress(OSError, ValueError, LookupError, TypeError):  # missing or damaged
            return str(json.loads(verdict.read_bytes())["fault"])
        try:
            fault = _check(name)
        except (OSError, subprocess.SubprocessError) as error:  # no verdict, so none is kept
            return f"its check did not finish ({type(error).__name__})"
        with suppress(OSError):
            verdict.write_text(json.dumps({"fault": fault}))
        return fault


def _check(name: str) -> str:
    search_path = os.pathsep.join([*map(str, sys.path), str(Path(__file__).parents[2])])
    child = subprocess.run(
        [sys.executable, "-P", "-m", _CHECK, name],
        env=os.environ | {"PYTHONPATH": search_path},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        timeout=_CHECK_TIMEOUT,
        start_new_session=True,  # so that Ctrl-C is not taken for a failure
    )
    if child.returncode in _CRASHES or child.returncode >= _WINDOWS_CRASHES:
        return "it crashed when it was checked"
    child.check_returncode()
    # The last line, as numba's debugging settings print too.
    return child.stdout.decode(errors="replace").rpartition("\n")[2]
