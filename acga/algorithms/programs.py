"""Runs an external program for a user's algorithm, so that no process of it is left behind."""

import os
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import IO, Any

from acga.algorithms.python_run import PythonRun
from acga.errors import AcgaError

_GRACE_SECONDS = 2.0  # after the time limit, so that a program that is a little late is no failure
_DEFAULT_TIMEOUT = 3600.0
_MAX_OUTPUT_BYTES = 64 * 2**20
# Its input closes when the worker ends, even by SIGKILL. It then kills the process group.
_WATCHDOG = 'read _; kill -s KILL -- "-$0"'


def run_program(
    run: PythonRun, command: Sequence[object], input: str = "", timeout: float | None = None
) -> str:
    """Run a program from an `@uncompiled` algorithm, and return what it printed.

    The program and the processes that it started are ended when it exits, when its time is up,
    and when the sweep stops.

    Args:
        run: Your algorithm's first argument.
        command: The program and its arguments. No shell reads them.
        input: The text for its standard input. Default "".
        timeout: Seconds until it is ended. The default is 2 more than the run has left, or an
            hour if the run has no time limit.

    Raises:
        AcgaError: If the program cannot start, takes too long, prints over 64 MB or exits with
            a status other than 0. Unless you catch it, that replication fails.

    Example:
        >>> @uncompiled
        ... def algorithm(run, sequence, rng):
        ...     printed = run_program(run, ["/opt/bin/solver", run.instance.name])
        ...     evaluate(run, [int(word) for word in printed.split()])
    """
    if isinstance(command, str):
        raise AcgaError('run_program takes a list of words, as in ["solver", "--fast"].')
    follows_run = timeout is None
    if timeout is None:
        left = run.seconds_left
        timeout = _DEFAULT_TIMEOUT if left is None else left + _GRACE_SECONDS
    words = list(map(str, command))
    # Files and not pipes: a program's children could keep a pipe open, or fill it.
    with (
        tempfile.TemporaryFile() as given,
        tempfile.TemporaryFile() as printed,
        tempfile.TemporaryFile() as errors,
    ):
        given.write(input.encode())
        given.seek(0)
        deadline = time.monotonic() + timeout
        with _process_group(words, stdin=given, stdout=printed, stderr=errors) as process:
            while True:
                with suppress(subprocess.TimeoutExpired):
                    process.wait(0.02)
                if max(map(_size, (printed, errors))) > _MAX_OUTPUT_BYTES:
                    raise AcgaError(f"{words[0]} printed over {_MAX_OUTPUT_BYTES // 2**20} MB.")
                if process.returncode is not None:
                    break
                if follows_run and (left := run.seconds_left):  # CPU time may pass more slowly
                    deadline = time.monotonic() + left + _GRACE_SECONDS
                if run.is_interrupted or time.monotonic() > deadline:
                    raise AcgaError(f"{words[0]} was ended, as it ran past its time.")
        if status := process.returncode:
            ending = (
                f"was killed by signal {-status}" if status < 0 else f"exited with status {status}"
            )
            last_line = _text(errors).strip().rpartition("\n")[2][:200]
            raise AcgaError(f"{words[0]} {ending}{f': {last_line}' if last_line else '.'}")
        return _text(printed)


@contextmanager
def _process_group(words: list[str], **streams: Any) -> Iterator[subprocess.Popen[bytes]]:
    try:
        process = subprocess.Popen(words, start_new_session=True, **streams)
    except OSError as error:
        raise AcgaError(f"Cannot run {words[0]}: {error.strerror}.") from None
    with process:
        try:
            if os.name == "nt":
                yield process
                return
            watchdog = ["/bin/sh", "-c", _WATCHDOG, str(process.pid)]
            with subprocess.Popen(
                watchdog, stdin=subprocess.PIPE, stderr=subprocess.DEVNULL, start_new_session=True
            ):
                yield process
        finally:
            process.kill()


def _size(file: IO[bytes]) -> int:
    return os.fstat(file.fileno()).st_size


def _text(file: IO[bytes]) -> str:
    file.seek(0)
    return file.read().decode(errors="replace")
