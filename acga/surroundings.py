"""Keeps users' code from changing the process that it runs in, and fixes Python's hash seed."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import NoReturn

# The words of the `acga` command that is running. A call from Python has none.
command_line: ContextVar[tuple[str, ...]] = ContextVar("command_line", default=())

_real_exit = os._exit
_guarded: list[tuple[int, int]] = []  # the process and thread of each open `contained` block


@contextmanager
def contained(*, may_set_variables: bool = False) -> Iterator[None]:
    """Afterwards, the working folder and the environment variables are as they were.

    In the block, `os._exit` raises SystemExit. A file that is being loaded may set variables,
    since its functions may need them.
    """
    folder, variables = working_folder(), dict(os.environ)
    guard = os.getpid(), threading.get_ident()
    _guarded.append(guard)
    os._exit = _exit
    try:
        yield
    finally:
        _guarded.remove(guard)
        if not _guarded:
            os._exit = _real_exit
        enter_folder(folder)
        if not may_set_variables and (changed := dict(os.environ)) != variables:
            for name in changed.keys() - variables.keys():
                del os.environ[name]
            os.environ.update(variables)


def working_folder() -> Path | None:
    """None if it has been deleted."""
    with suppress(OSError):
        return Path.cwd()
    return None


def enter_folder(folder: Path | None) -> None:
    """Does nothing if this machine has no such folder."""
    if folder:
        with suppress(OSError):
            os.chdir(folder)


def has_fixed_hash_seed() -> bool:
    """Whether sets of strings have the same order each time that this program runs."""
    return os.environ.get("PYTHONHASHSEED", "").isdecimal()


def fixed_hash_seed() -> dict[str, str]:
    """The variable that gives a new Python process the user's hash seed, or else 0."""
    return {"PYTHONHASHSEED": os.environ["PYTHONHASHSEED"] if has_fixed_hash_seed() else "0"}


def _exit(status: int) -> NoReturn:
    if (os.getpid(), threading.get_ident()) in _guarded:
        raise SystemExit(status)
    # Another thread does end the process, but not as a success. A fork's status is its own.
    is_guarded = any(process == os.getpid() for process, _ in _guarded)
    _real_exit(status or int(is_guarded))
