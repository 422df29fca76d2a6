"""Checking an OpenDocument spreadsheet before calamine writes out its repeated rows and cells."""

import zipfile
from collections.abc import Iterator
from io import BytesIO
from itertools import product
from xml.etree.ElementTree import Element, iterparse

from acga.errors import AcgaError
from acga.tables.cells import MAX_CELLS, TOO_MANY_CELLS, letters_of, quoted

CONTENT = "content.xml"
# Errors and formulas without a saved value, by row and column. calamine reads them as empty.
Faults = dict[tuple[int, int], str]

_OFFICE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_FORMULA = f"{_TABLE}formula"


def inspect_ods(archive: zipfile.ZipFile, max_text: int) -> dict[str, Faults]:
    """Each sheet's faulty cells. Hidden sheets count towards the limits, as calamine loads all."""
    xml = archive.read(CONTENT)
    if xml.count(b"<table:table-cell") > MAX_CELLS:
        raise AcgaError(TOO_MANY_CELLS)
    faults: dict[str, Faults] = {}
    extents: dict[str, int] = {}
    last_column = area = text = 0
    for sheet, rows, columns, cell in _filled_cells(xml):
        if sheet not in extents:
            area, last_column = sum(extents.values()), 0
        last_column = max(last_column, columns[-1])
        extents[sheet] = last_column * rows[-1]
        if area + extents[sheet] > MAX_CELLS:
            reach = f"row {rows[-1]:,} and column {letters_of(last_column)}"
            raise AcgaError(f"{TOO_MANY_CELLS} Sheet {quoted(sheet)} reaches {reach}.")
        text += len(rows) * len(columns) * _length(cell)
        if text > max_text:
            raise AcgaError(
                f"the workbook unpacks to more than the limit of {max_text // 10**6} MB."
            )
        if fault := _fault(cell):
            faults.setdefault(sheet, {}).update(dict.fromkeys(product(rows, columns), fault))
    return faults


def _filled_cells(xml: bytes) -> Iterator[tuple[str, range, range, Element]]:
    """Each cell that has content, with its sheet and the rows and columns that it fills."""
    sheet, rows = "", range(1, 1)
    for event, element in iterparse(BytesIO(xml), ("start", "end")):
        if event == "start" and element.tag == f"{_TABLE}table":
            sheet, rows = element.get(f"{_TABLE}name", ""), range(1, 1)
        elif event == "end" and element.tag == f"{_TABLE}table-row":
            rows, columns = _next(rows, element, "rows"), range(1, 1)
            for cell in element:
                columns = _next(columns, cell, "columns")
                if any(key.startswith(_OFFICE) or key == _FORMULA for key in cell.attrib):
                    yield sheet, rows, columns, cell
            element.clear()


def _next(previous: range, element: Element, kind: str) -> range:
    count = _count(element, f"{_TABLE}number-{kind}-repeated")
    return range(previous.stop, previous.stop + count)


def _count(element: Element, attribute: str) -> int:
    text = element.get(attribute, "1")
    if not text.isdecimal() or len(text) > 18 or not int(text):
        raise AcgaError(f"the workbook is damaged: it repeats something {quoted(text)} times.")
    return int(text)


def _length(cell: Element) -> int:
    spaces = sum(_count(run, f"{_TEXT}c") for run in cell.iter(f"{_TEXT}s"))
    stored = len(cell.get(f"{_OFFICE}string-value", "")) + len(cell.get(_FORMULA, ""))
    return spaces + stored + sum(map(len, cell.itertext()))


def _fault(cell: Element) -> str:
    if cell.get(_CALC_TYPE) == "error":
        return "".join(cell.itertext()).strip() or "#N/A"
    # A formula whose saved result is an empty text has no type either, but has a paragraph.
    is_unsaved = f"{_OFFICE}value-type" not in cell.attrib and not len(cell)
    return "=" + cell.get(_FORMULA, "").partition("=")[2] if is_unsaved else ""
