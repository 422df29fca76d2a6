"""The frame that the charts of all problems share."""

import io
from collections.abc import Callable

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from acga.analysis.figures.style import house_style
from acga.text import visible

MAX_NAMED_ROWS = 120


class Chart(Figure):
    def _repr_png_(self) -> bytes:
        """Notebooks show a plain figure only once pyplot has been used."""
        return as_picture(self, "png", dpi=100)


def framed(draw: Callable[[Axes], None], rows: int, title: str) -> Figure:
    height = max(1.4 + 0.16 * rows, min(1.6 + 0.3 * rows, 5)) if rows <= MAX_NAMED_ROWS else 6.5
    with house_style():
        figure = Chart(figsize=(9, height), layout="constrained")
        figure.suptitle(title, x=0.01, ha="left", fontweight="bold")
        draw(figure.add_subplot())
    return figure


def as_picture(figure: Figure, kind: str, dpi: int = 150) -> bytes:
    buffer = io.BytesIO()
    with house_style():
        figure.savefig(buffer, format=kind, dpi=dpi)
    return buffer.getvalue()


def label(name: str, width: int = 36) -> str:
    """Shortened in the middle, as long names tend to differ at an end."""
    text, half = visible(name), width // 2
    return text if len(text) <= width else f"{text[:half]}…{text[1 - half :]}"
