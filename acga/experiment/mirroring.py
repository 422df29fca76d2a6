"""Copies the output folder to its mirror while a sweep runs, without holding the sweep up."""

import subprocess
import threading
import time
from collections.abc import Sequence
from concurrent.futures import Future, wait
from typing import Any

import pyarrow as pa

from acga.child import Child
from acga.errors import AcgaError
from acga.experiment import Listener
from acga.experiment.subscribers import HydraJob, Subscriber
from acga.interrupts import awaited, in_background
from acga.store import Store, mirror
from acga.store.remote import Remote
from acga.text import counted

_SLOW_SECONDS, _STALLED_SECONDS = 20.0, 60.0  # for one file
_RETRY_SECONDS = 10.0
_PARTING_SECONDS = 10.0  # for the last copy after Ctrl-C or an error


class _NotCopiedError(Exception):
    """The store is down or slow, so a later attempt may succeed."""


class Mirroring(Subscriber):
    """A child process does the copying, and a thread tells it when."""

    def __init__(self, store: Store, url: str, listener: Listener) -> None:
        self._store, self._url, self._listener = store, url, listener
        self._shown = Remote(url).shown
        self._child: Child | None = None
        self._copying: Future[None] | None = None
        self._changed = threading.Event()
        self._obsolete: list[str] = []
        self._is_restored = self._is_ending = self._is_abandoned = self._has_warned = False
        self._has_stalled = False
        self._failure: str | None = None

    def restore_and_repair(self) -> list[str]:
        """Takes the place of `Store.repair`, and starts the copying."""
        try:
            notices = self._restore_and_repair()
        except BaseException:
            self._end_child()
            raise
        self._copying = in_background(self._copy_until_ended)
        return notices

    def added(self, jobs: Sequence[HydraJob]) -> None:
        self._changed.set()

    def saved(self, rows: pa.Table) -> None:
        self._changed.set()

    def ended(self, error: BaseException | None) -> None:
        assert self._copying
        self._is_ending = True
        self._changed.set()
        try:
            if not error:
                awaited(self._copying)
                if not self._has_stalled and (self._failure or not self._is_restored):
                    self._merge()
            elif not wait([self._copying], _PARTING_SECONDS).done:
                self._failure = "the sweep ended before the copy did"
        finally:
            self._is_abandoned = True
            self._end_child()
        if self._failure:
            self._listener.warn(
                f"The mirror {self._shown} is not up to date: {self._failure}. All results are in "
                f"{self._store.folder}, and a later sweep with this mirror copies the rest."
            )
        elif self._has_warned:
            self._listener.notice(f"The mirror {self._shown} has caught up.")

    def _restore_and_repair(self) -> list[str]:
        try:
            count = self._call("restore")
        except _NotCopiedError as error:
            self._fail(error)
            return self._store.repair()
        self._is_restored = True
        if count:
            self._listener.notice(f"Restored {counted(count, 'file')} from {self._shown}")
        before = mirror.local_stamps(self._store.folder)
        notices = self._store.repair()
        self._obsolete = [name for name in before if not (self._store.folder / name).exists()]
        return notices

    def _merge(self) -> None:
        """Rows that the mirror held unseen may have been computed again. This drops the repeats."""
        try:
            for notice in self._restore_and_repair():
                self._listener.warn(notice)
        except AcgaError as error:
            self._fail(error)
        else:
            if not self._has_stalled:
                self._upload()

    def _copy_until_ended(self) -> None:
        while True:
            self._changed.wait(_RETRY_SECONDS)
            self._changed.clear()
            is_last = self._is_ending
            self._upload()
            if is_last or self._is_abandoned or (self._is_ending and self._has_stalled):
                return

    def _upload(self) -> None:
        try:
            self._call("upload", self._obsolete)
        except (_NotCopiedError, AcgaError) as error:
            self._fail(error)
        else:
            self._obsolete, self._failure = [], None

    def _fail(self, error: Exception) -> None:
        if not (self._failure or self._is_ending):
            self._has_warned = True
            self._listener.warn(
                f"Cannot use the mirror {self._shown} now: {str(error).rstrip('.')}. "
                f"The sweep goes on in {self._store.folder}, and keeps trying."
            )
        self._failure = str(error).rstrip(".")

    def _call(self, *request: Any) -> Any:
        """Calls a method of the child's `Mirror`, and waits for as long as files get through."""
        if self._is_abandoned:
            raise _NotCopiedError("the sweep ended before the copy did")
        if not (child := self._child):
            child = self._child = Child(mirror.__name__, output=subprocess.DEVNULL)
            child.send((self._store.folder.absolute(), self._url))
        child.send(request)
        self._has_stalled, outcome = False, "progress"
        while outcome == "progress":
            outcome, value = self._next_message(child)
        if outcome == "done":
            return value
        if outcome == "failed":
            raise _NotCopiedError(value)
        named = value if self._shown in value else f"Cannot use the mirror {self._shown}: {value}"
        raise AcgaError(f"{named}.")

    def _next_message(self, child: Child) -> Any:
        deadline = time.monotonic() + _STALLED_SECONDS
        while time.monotonic() < deadline:
            try:
                return child.receive(_SLOW_SECONDS)
            except TimeoutError:
                if not self._has_warned:
                    self._has_warned = True
                    self._listener.warn(f"The mirror {self._shown} is slow to answer.")
            except EOFError:
                self._end_child()
                raise _NotCopiedError("the copying process ended early") from None
        self._has_stalled = True
        self._end_child()
        raise _NotCopiedError(f"no file got through in {_STALLED_SECONDS:g} seconds")

    def _end_child(self) -> None:
        child, self._child = self._child, None
        if child:
            child.kill()
