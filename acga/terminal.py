"""Messages and progress. They go to stderr, which leaves stdout to the results."""

import contextlib
import sys
import time
from typing import Self

from rich.console import Console
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.spinner import Spinner
from rich.table import Table
from rich.text import Text

from acga import experiment
from acga.text import counted, visible

_FIRST_PAUSE, _LONGEST_PAUSE = 3.0, 300.0  # seconds between plain lines
_ESTIMATE_AFTER = 1.0  # seconds; a rate from less than this is mostly noise

_console = Console(stderr=True)


def notice(text: str) -> None:
    _say(text)


def warn(text: str) -> None:
    _say(f"Warning: {text}", "yellow")


def _say(text: str, style: str = "") -> None:
    # A closed stderr must not stop the computation.
    with contextlib.suppress(OSError):
        if _console.is_terminal:
            _console.print(Text(printable(text), style), soft_wrap=True)
        else:
            print(printable(text), file=sys.stderr, flush=True)


def printable(text: str) -> str:
    """Escapes control and invisible characters, except line breaks."""
    return "\n".join(map(visible, text.split("\n")))


def duration(seconds: float) -> str:
    minutes, seconds = divmod(round(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    if hours:
        return f"{hours} h {minutes} min"
    return f"{minutes} min {seconds} s" if minutes else f"{seconds} s"


class Progress(experiment.Progress):
    """Shows a bar on a terminal. Elsewhere it prints plain lines, at growing intervals.

    Runs differ in cost, so the bar and the estimate follow `work`, in any unit.
    """

    def __init__(self, total_runs: int, total_work: float) -> None:
        self._total_runs, self._total_work = total_runs, total_work
        self._runs, self._work = 0, 0.0
        self._status: str | None = None
        self._slowest: str | None = None
        self._first_advance: tuple[float, float] | None = None  # its time and work
        self._opened = self._last_line = time.monotonic()
        self._pause = _FIRST_PAUSE
        self._spinner = Spinner("dots" if _console.encoding.startswith("utf") else "line")
        self._live: Live | None = None

    def __enter__(self) -> Self:
        if _console.is_terminal and _console.is_interactive:
            self._live = Live(
                console=_console, get_renderable=self._bar, transient=True, redirect_stdout=False
            )
            self._live.start()
        return self

    def __exit__(self, *exception: object) -> None:
        if self._live:
            with contextlib.suppress(OSError):
                self._live.stop()
        seconds = time.monotonic() - self._opened
        if self._total_runs and (seconds >= 1 or self._runs < self._total_runs):
            notice(self._count())

    def advance(self, runs: int, work: float, slowest: str | None = None) -> None:
        self._add(runs, work, slowest)
        now = time.monotonic()
        line_is_due = now - self._last_line >= self._pause and self._runs < self._total_runs
        if line_is_due and not self._live:
            notice(self._summary())
            self._last_line, self._pause = now, min(self._pause * 1.3, _LONGEST_PAUSE)

    def extend(self, runs: int, work: float) -> None:
        self._total_runs += runs
        self._total_work += work

    def status(self, text: str | None) -> None:
        if text and text != self._status and not self._live:
            notice(text)
        self._status = text

    def _add(self, runs: int, work: float, slowest: str | None) -> None:
        self._slowest = slowest
        self._runs += runs
        self._work += work
        if runs and not self._first_advance:
            self._first_advance = time.monotonic(), self._work

    def _seconds_left(self) -> float | None:
        if self._first_advance is None or self._runs >= self._total_runs:
            return None
        started, work_before = self._first_advance
        seconds, work = time.monotonic() - started, self._work - work_before
        if seconds < _ESTIMATE_AFTER or work <= 0:
            return None
        return max(self._total_work - self._work, 0) * seconds / work

    def _count(self) -> str:
        elapsed = duration(time.monotonic() - self._opened)
        return f"{self._runs:,}/{counted(self._total_runs, 'run')} in {elapsed}"

    def _summary(self) -> str:
        left = self._seconds_left()
        summary = self._count() + ("" if left is None else f", ETA {duration(max(left, 1))}")
        return f"{summary}. {self._slowest}" if self._slowest else summary

    def _bar(self) -> Table:
        bar = ProgressBar(self._total_work or 1, self._work, width=24)
        parts = (self._summary(), self._status)
        line = Table.grid(padding=(0, 1))
        line.add_row(self._spinner, bar, Text(printable("  ".join(filter(None, parts)))))
        return line


class TerminalListener(experiment.Listener):
    def notice(self, text: str) -> None:
        notice(text)

    def warn(self, text: str) -> None:
        warn(text)

    def progress(self, runs: int, work: float) -> Progress:
        return Progress(runs, work)
