"""Messages and a progress bar for a Jupyter notebook. They need no widgets."""

import html
import sys
import time
from typing import Self

from acga import terminal
from acga.experiment import Listener

_REDRAW_SECONDS = 0.25


def listener_for_this_process() -> Listener:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return NotebookListener() if hasattr(shell, "kernel") else terminal.TerminalListener()


class NotebookProgress(terminal.Progress):
    """One output of the cell, which is updated in place."""

    def __enter__(self) -> Self:
        from IPython.display import DisplayHandle

        self._output = DisplayHandle()
        self._output.display(self._picture(self._summary()), raw=True)
        self._drawn_at = time.monotonic()
        return self

    def __exit__(self, *exception: object) -> None:
        self._draw(self._count())

    def advance(self, runs: int, work: float, slowest: str | None = None) -> None:
        self._add(runs, work, slowest)

    def status(self, text: str | None) -> None:
        """The sweep calls this at every step, so it also draws what `advance` has added."""
        if text != self._status or time.monotonic() - self._drawn_at >= _REDRAW_SECONDS:
            self._status = text
            self._draw(". ".join(filter(None, (self._summary(), text))))

    def _draw(self, text: str) -> None:
        self._output.update(self._picture(text), raw=True)
        self._drawn_at = time.monotonic()

    def _picture(self, text: str) -> dict[str, str]:
        bar = f'<progress value="{self._work / (self._total_work or 1):.3f}"></progress>'
        return {"text/plain": text, "text/html": f"{bar} {html.escape(text)}"}


class NotebookListener(terminal.TerminalListener):
    def notice(self, text: str) -> None:
        print(terminal.printable(text), flush=True)  # a notebook shows stderr as an error

    def progress(self, runs: int, work: float) -> NotebookProgress:
        return NotebookProgress(runs, work)
