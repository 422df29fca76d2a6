"""Makes acga's processes take turns at an SQLite database, whatever locks its file system has.

SQLite relies on `fcntl` locks. Where they fail, it refuses to work. Where they are local to each
host, `acga ui` on one host would take a sweep's commit on another for a crash, and undo half of it.
So a connection is only used under acga's own lock, and SQLite's are turned off where they fail.
"""

import errno
import sqlite3
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from sqlalchemy import Dialect, Engine, Pool, event
from sqlalchemy.pool import ConnectionPoolEntry

from acga.locks import hold

_PATIENCE_SECONDS = 60
_READ_ONLY = (errno.EACCES, errno.EPERM, errno.EROFS)


class SharedDatabase:
    """One for each database and process. Its turns can be nested."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._threads = threading.RLock()
        self._depth = 0

    @contextmanager
    def turn(self) -> Iterator[None]:
        with self._threads, ExitStack() as held:
            if not self._depth:
                self._lock(held)
            self._depth += 1
            try:
                yield
            finally:
                self._depth -= 1

    def _lock(self, held: ExitStack) -> None:
        try:
            file = self._path.with_name(f".{self._path.name}.lock")
            held.enter_context(hold(file, _PATIENCE_SECONDS))
        except OSError as error:
            if error.errno not in _READ_ONLY:  # a read-only folder can still be browsed
                raise
        with suppress(OSError):  # on opening a file, NFS drops the pages that another host changed
            self._path.open("rb").close()


_databases: dict[Path, SharedDatabase] = {}
_turns: dict[ConnectionPoolEntry, ExitStack] = {}


def shared_database(path: Path) -> SharedDatabase:
    """From now on, MLflow's connections to this database wait for their turn."""
    path = path.resolve()
    return _databases.setdefault(path, SharedDatabase(path))


def connect(path: Path) -> sqlite3.Connection:
    """A connection to use during a turn."""
    return sqlite3.connect(_file_uri(path), timeout=20, uri=True)


def _file_uri(path: Path) -> str:
    # An empty authority, because SQLite refuses the server's name of a Windows share there.
    uri = "file://" + path.resolve().as_uri().removeprefix("file:").replace("///", "/", 1)
    return uri if _has_fcntl_locks(path) else f"{uri}?vfs=unix-none"


def _has_fcntl_locks(database: Path) -> bool:
    """SQLite cannot tell, as it reports ENOLCK as a database that is busy."""
    if sys.platform == "win32":
        return True
    import fcntl

    file: IO[bytes]
    with ExitStack() as stack:
        try:
            # Closing the database itself would release the locks of this process's connections.
            file = stack.enter_context(tempfile.TemporaryFile(dir=database.parent))
        except OSError:  # the folder is read-only
            file = stack.enter_context(database.open("rb"))
        try:
            fcntl.lockf(file, fcntl.LOCK_SH | fcntl.LOCK_NB, 1)
        except OSError:
            return False
    return True


@event.listens_for(Engine, "do_connect")
def _open(
    dialect: Dialect, entry: ConnectionPoolEntry, arguments: list[str], options: dict[str, Any]
) -> sqlite3.Connection | None:
    if dialect.name != "sqlite" or "uri" in options or not Path(arguments[0]).is_absolute():
        return None
    path = Path(arguments[0]).resolve()
    entry.info["acga.path"] = path
    return sqlite3.connect(_file_uri(path), uri=True, **options)


@event.listens_for(Pool, "checkout")
def _begin_turn(_connection: object, entry: ConnectionPoolEntry, _proxy: object) -> None:
    if (path := entry.info.get("acga.path")) in _databases:
        turn = _turns[entry] = ExitStack()
        turn.enter_context(_databases[path].turn())


@event.listens_for(Pool, "checkin")
def _end_turn(_connection: object, entry: ConnectionPoolEntry) -> None:
    if turn := _turns.pop(entry, None):
        turn.close()
