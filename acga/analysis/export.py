"""Writing a report as HTML, CSV, LaTeX and images. A user's text is escaped in each format."""

import shutil
from base64 import b64encode
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from importlib.resources import files
from pathlib import Path

import jinja2

from acga import __version__
from acga.analysis.document import Document, Plot, ReportTable
from acga.analysis.latex import as_latex
from acga.errors import AcgaError
from acga.plotting import house_style
from acga.store.atomic import explained_write_errors
from acga.store.lock import locked
from acga.text import without_formulas

SIGNATURE = '<meta name="generator" content="acga'
# Widths in digits, since the page has no script to measure them. They follow from the style in
# page.html, for a wide font and a window of 1,280 pixels.
_PAGE_WIDTH = 137
_PADDING = 1.6
_LONGEST_WORD = 19  # a longer one may be broken anywhere


def write_document(document: Document, folder: Path) -> None:
    with explained_write_errors(folder.parent), _replacing(folder.resolve()) as draft:
        tables, figures = draft / "tables", draft / "figures"
        tables.mkdir()
        figures.mkdir()
        images = {}
        for block in (block for section in document.sections for block in section.blocks):
            if isinstance(block, ReportTable):
                (tables / f"{block.name}.csv").write_text(as_csv(block), "utf-8")
                if block.has_latex:
                    (tables / f"{block.name}.tex").write_text(as_latex(block), "utf-8")
            elif isinstance(block, Plot):
                images[block.name] = _save(block, figures)
        (draft / "index.html").write_text(as_html(document, images), "utf-8")


def _save(plot: Plot, folder: Path) -> bytes:
    png = folder / f"{plot.name}.png"
    with house_style():
        figure = plot.draw()
        figure.get_layout_engine().execute(figure)  # type: ignore[union-attr]
        figure.set_layout_engine(None)  # or each format would draw it twice
        figure.savefig(png)
        figure.savefig(png.with_suffix(".pdf"), metadata={"CreationDate": None})
    return png.read_bytes()


@contextmanager
def _replacing(folder: Path) -> Iterator[Path]:
    """Yield a draft folder, which replaces `folder` only if the block succeeds."""
    draft, old = folder.with_name(".acga-report-draft"), folder.with_name(".acga-report-old")
    folder.parent.mkdir(parents=True, exist_ok=True)
    with locked(folder.with_name(".acga-report-lock"), patience=120):
        _check_is_a_report(folder)
        shutil.rmtree(draft, ignore_errors=True)  # left by a process that was killed
        draft.mkdir()
        try:
            yield draft
            if folder.exists():
                shutil.rmtree(old, ignore_errors=True)
                folder.rename(old)
            draft.rename(folder)
        finally:
            if old.exists() and not folder.exists():
                old.rename(folder)
            for leftover in (draft, old):
                shutil.rmtree(leftover, ignore_errors=True)


def _check_is_a_report(folder: Path) -> None:
    if not folder.exists() or (folder.is_dir() and not any(folder.iterdir())):
        return
    page = folder / "index.html"
    if not (page.is_file() and SIGNATURE.encode() in page.read_bytes()):
        raise AcgaError(f"{folder} is not a report that acga wrote. Move it out of the way.")


def as_html(document: Document, images: Mapping[str, bytes]) -> str:
    """`images` holds each plot's PNG by name."""
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.tests["table"] = lambda block: isinstance(block, ReportTable)
    environment.tests["plot"] = lambda block: isinstance(block, Plot)
    environment.tests["long"] = lambda text: _longest_word(text) > _LONGEST_WORD
    environment.filters["column_sets"] = column_sets
    template = files(__package__).joinpath("page.html").read_text("utf-8")
    return environment.from_string(template).render(
        document=document,
        images={name: b64encode(png).decode() for name, png in images.items()},
        longest_word=_LONGEST_WORD,
        version=__version__,
    )


def column_sets(table: ReportTable) -> Iterator[list[int]]:
    """The columns in sets that each fit the page. Every set starts with the table's keys."""
    columns = zip(table.headings, table.numeric, *table.cells, strict=True)
    widths = [_narrowest(heading, cells, numeric) for heading, numeric, *cells in columns]
    keys = list(range(table.keys))
    own: list[int] = []
    for column in range(table.keys, len(widths)):
        if own and sum(widths[at] for at in (*keys, *own, column)) > _PAGE_WIDTH:
            yield keys + own
            own = []
        own.append(column)
    yield keys + own


def _narrowest(heading: str, cells: list[str], numeric: bool) -> float:
    """The width of a column whose text is wrapped as far as it can be. Numbers are not."""
    words = min(max(map(_longest_word, [heading, *cells])), _LONGEST_WORD)
    return _PADDING + max([words, *(map(len, cells) if numeric else [])])


def _longest_word(text: str) -> int:
    return max(map(len, text.replace("-", "- ").split()), default=0)


def as_csv(table: ReportTable) -> str:
    rows = table.rows.rename(columns=_as_text)
    for name in rows.select_dtypes(exclude="number"):
        rows[name] = rows[name].map(_as_text)
    return rows.to_csv(index=False, float_format="%.15g", lineterminator="\n")


def _as_text(value: object) -> object:
    return without_formulas(value) if isinstance(value, str) else value
