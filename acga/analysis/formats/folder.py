"""The report's folder, which is replaced whole or not at all."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import filelock

from acga.analysis.document import Document, Plot, Table
from acga.analysis.formats.latex import as_latex
from acga.analysis.formats.page import SIGNATURE, as_html
from acga.analysis.formats.spreadsheet import as_csv
from acga.errors import AcgaError
from acga.plotting import house_style
from acga.store.atomic import explained_write_errors


def write_document(document: Document, folder: Path) -> None:
    with explained_write_errors(folder.parent), _replacing(folder.resolve()) as draft:
        tables, figures = draft / "tables", draft / "figures"
        tables.mkdir()
        figures.mkdir()
        images = {}
        for block in (block for section in document.sections for block in section.blocks):
            if isinstance(block, Table):
                (tables / f"{block.name}.csv").write_text(as_csv(block), "utf-8")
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
    draft, old = folder.with_name(".acga-report-draft"), folder.with_name(".acga-report-old")
    with filelock.FileLock(folder.with_name(".acga-report-lock")):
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
