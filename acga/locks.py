"""A lock between processes and hosts that works on any shared file system.

The system's own lock, `flock`, is not enough on a cluster. It may fail, be local to each host, or
stay with a node that has lost power. So a holder also keeps a claim: an empty file beside the lock
file, whose time it renews every second. Claims that are no longer renewed are removed by whoever
wants the lock next.
"""

import hashlib
import logging
import os
import random
import re
import secrets
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import filelock
import psutil

_RENEWAL_SECONDS = 1.0
_EXPIRY_SECONDS = 40.0  # well below the two minutes after which Slurm restarts a requeued job
_MIN_WATCH_SECONDS = 5.0  # a claim may only look old, because the hosts' clocks differ
_MAX_PAUSE_SECONDS = 0.25

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Claim:
    """Everything is in the file's name, so a claim is never seen half written."""

    path: Path
    host: str
    pid_space: str
    pid: int

    @property
    def is_local(self) -> bool:
        """Whether `pid` means the same process here as it does to the claim's holder."""
        return self.pid_space == _pid_space()

    def renewed_at(self) -> float | None:
        """None if the claim is gone. Opening a file makes NFS ask the server for its time."""
        with suppress(OSError):
            self.path.open("rb").close()
        try:
            return self.path.stat().st_mtime
        except OSError:
            return None


class LockTakenError(TimeoutError):
    """Another process holds the lock. `holder` names it in brackets, or is empty."""

    def __init__(self, file: Path, holder: Claim | None) -> None:
        self.holder = f" (process {holder.pid} on {holder.host})" if holder else ""
        super().__init__(f"another command{self.holder} holds {file}")


@contextmanager
def hold(file: Path, patience: float = 0) -> Iterator[Claim]:
    """Holds the lock `file`, or raises LockTakenError once a live holder outlasts `patience`.

    Finding out that a holder on another host is dead may take longer than `patience`. A holder that
    is suspended for that long loses the lock too, and can tell by its claim's file being gone.
    """
    file = file.absolute()
    deadline, pause = time.monotonic() + patience, 0.005
    watch = _Watch(file)
    with ExitStack() as held:
        while True:
            is_free = _try_flock(file, held)
            rivals = watch.remaining_claims(flock_is_free=is_free)
            if is_free and not rivals and (claim := _try_claim(file, held)):
                break
            held.close()
            # A local holder's flock proves that it lives. Another host's may have outlived it.
            is_taken = not is_free and all(rival.is_local for rival in rivals)
            if (is_taken or watch.has_seen_renewal(rivals)) and time.monotonic() >= deadline:
                raise LockTakenError(file, rivals[0] if rivals else None)
            time.sleep(random.SystemRandom().uniform(0, pause))  # so that rivals fall out of step
            pause = min(2 * pause, _MAX_PAUSE_SECONDS)
        released = threading.Event()
        held.callback(released.set)
        threading.Thread(target=_renew, args=(claim, released), daemon=True).start()
        yield claim


def _try_flock(file: Path, held: ExitStack) -> bool:
    """False if another process has the system's lock. Where there is none, the claims decide."""
    try:
        held.enter_context(filelock.FileLock(file, timeout=0, fallback_to_soft=False))
    except filelock.Timeout:
        return False
    except (OSError, NotImplementedError):
        pass
    return True


def _try_claim(file: Path, held: ExitStack) -> Claim | None:
    """Claims first and looks second, so that of two rivals at least one sees the other."""
    host = re.sub(r"[^\w.-]", "_", socket.gethostname())[:64]
    space, pid = _pid_space(), os.getpid()
    name = f"{file.name}@{host}@{space}@{pid}@{secrets.token_hex(4)}"
    claim = Claim(file.with_name(name), host, space, pid)
    held.callback(_remove, claim.path)
    claim.path.touch()
    return claim if _claims(file) == [claim] else None


def _claims(file: Path) -> list[Claim]:
    pattern = re.compile(re.escape(file.name) + r"@([\w.-]*)@(\w+)@(\d{1,10})@\w+")
    names = os.listdir(file.parent)  # noqa: PTH208 (a Path for each entry is many times slower)
    return [
        Claim(file.with_name(found[0]), found[1], found[2], int(found[3]))
        for found in map(pattern.fullmatch, names)
        if found
    ]


def _renew(claim: Claim, released: threading.Event) -> None:
    while not released.wait(_RENEWAL_SECONDS):
        with suppress(OSError):  # the file server may be back for the next renewal
            os.utime(claim.path)


class _Watch:
    """Follows the claims of others, to tell the living from the dead."""

    def __init__(self, file: Path) -> None:
        self._file = file
        self._last: dict[Claim, tuple[float, float]] = {}  # its time, and when that was first seen
        self._renewed: set[Claim] = set()
        self._has_explained = False

    def has_seen_renewal(self, claims: list[Claim]) -> bool:
        return not self._renewed.isdisjoint(claims)

    def remaining_claims(self, *, flock_is_free: bool) -> list[Claim]:
        """Removes the claims of dead holders, and returns the others."""
        remaining = []
        for claim in _claims(self._file):
            if (claim.is_local and not flock_is_free) or self._may_be_alive(claim):
                remaining.append(claim)
                continue
            if not flock_is_free:  # NFS can keep a lost node's flock until that node reboots
                _remove(self._file)
                remaining.append(claim)  # until the next attempt, which locks a new file
            claim.path.unlink(missing_ok=True)
        return remaining

    def _may_be_alive(self, claim: Claim) -> bool:
        if claim.is_local and not _is_running(claim.pid):
            return False
        if (renewed_at := claim.renewed_at()) is None:
            return True  # it was just released, or cannot be read now: look again
        now = time.monotonic()
        earlier, since = self._last.setdefault(claim, (renewed_at, now))
        if renewed_at != earlier:
            self._last[claim] = renewed_at, now
            self._renewed.add(claim)
            return True
        if (silence := now - since) < _MIN_WATCH_SECONDS:
            return True
        if (age := max(silence, time.time() - renewed_at)) >= _EXPIRY_SECONDS:
            self._renewed.discard(claim)
            return False
        if not self._has_explained:
            self._has_explained = True
            _log.warning(
                f"Process {claim.pid} on {claim.host} holds {self._file}, but seems to have ended. "
                f"Waiting {_EXPIRY_SECONDS - age:.0f} more seconds to be sure."
            )
        return True


def _is_running(pid: int) -> bool:
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
    except psutil.AccessDenied:
        return True


def _pid_space() -> str:
    """Equal for processes that can see each other. Containers may share a host's name."""
    marks = [socket.gethostname()]
    if hasattr(os, "getuid"):  # a login node may hide the processes of other users
        marks.append(str(os.getuid()))
    with suppress(OSError):  # only Linux has these
        marks.append(Path("/proc/sys/kernel/random/boot_id").read_text())
        marks.append(str(Path("/proc/self/ns/pid").readlink()))
    return hashlib.sha256(repr(marks).encode()).hexdigest()[:12]


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()
