"""The visible sheets of an Excel or OpenDocument workbook."""

import html
import io
import re
import zipfile
import zlib
from datetime import datetime, time, timedelta
from typing import Any
from xml.etree import ElementTree

from acga.errors import AcgaError
from acga.tables.cells import MAX_CELLS, TOO_MANY_CELLS, RowLimit, StoredNumber, Table, quoted
from acga.tables.ods import CONTENT, Faults, inspect_ods

MAX_UNPACKED_BYTES = 100_000_000
ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

_FILLED = re.compile(r'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d{1,7})"[^>]*(?<!/)>')
_UNSAVED = re.compile(  # a formula whose result is text may rightly be empty
    r'<c (?![^>]*t="str")[^>]*?\br="([A-Z]+)(\d+)"[^>]*>'
    r"<f\b[^>]*?(?:/>|>([^<]*)</f>)(?:<v ?/>|<v></v>)?</c>"
)
_FAILED = re.compile(
    r'<c r="([A-Z]+)(\d+)"[^>]*t="e"[^>]*>(?:<f\b[^>]*>(?:[^<]*</f>)?)?<v>([^<]*)</v>'
)
# calamine leaves a length of a day or more as ods stores it.
_ODS_DURATION = re.compile(r"(-?)PT(\d{1,6})H(\d\d?)M(\d\d?(?:\.\d{1,9})?)S")


def parse_workbook(data: bytes, limit: RowLimit) -> list[Table]:
    import python_calamine as calamine

    damage = (zipfile.BadZipFile, zlib.error, ElementTree.ParseError, KeyError, RuntimeError)
    try:
        faults = _inspect(data) if data.startswith(ZIP) else {}
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        return [
            _table(book.get_sheet_by_name(sheet.name), faults.get(sheet.name, {}), limit)
            for sheet in book.sheets_metadata
            if sheet.visible == calamine.SheetVisibleEnum.Visible
            and sheet.typ == calamine.SheetTypeEnum.WorkSheet
        ]
    except (calamine.CalamineError, *damage):
        raise AcgaError(
            "the workbook is damaged, has a password, or is not xlsx, xls or ods. "
            "Save it again as xlsx or CSV."
        ) from None


def _inspect(data: bytes) -> dict[str, Faults]:
    """Each sheet's faulty cells. Also checks sizes, as calamine allocates a dense grid."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
            limit = MAX_UNPACKED_BYTES // 10**6
            raise AcgaError(f"the workbook unpacks to more than the limit of {limit} MB.")
        if CONTENT in archive.namelist():
            return inspect_ods(archive, MAX_UNPACKED_BYTES)
        return _inspect_xlsx(archive)


def _inspect_xlsx(archive: zipfile.ZipFile) -> dict[str, Faults]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    parts = {link.get("Id"): link.attrib["Target"] for link in links}
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    faults, area = {}, 0
    for sheet in book.iterfind(".//{*}sheet"):
        name = sheet.attrib["name"]
        part = parts[{key.split("}")[-1]: value for key, value in sheet.items()}["id"]]
        if not part or sheet.get("state", "visible") != "visible":
            continue
        place = part[1:] if part[0] == "/" else f"xl/{part}"
        xml = archive.read(place).decode(errors="replace")
        if xml.count("</c>") > MAX_CELLS:
            raise AcgaError(TOO_MANY_CELLS)
        letters, rows = zip(*_FILLED.findall(xml) or [("A", "1")], strict=True)
        last_column, last_row = max(set(letters), key=_column_number), max(map(int, set(rows)))
        area += _column_number(last_column) * last_row
        if area > MAX_CELLS:
            reach = f"Sheet {quoted(name)} reaches row {last_row:,} and column {last_column}."
            raise AcgaError(f"{TOO_MANY_CELLS} {reach}")
        faults[name] = _faults(xml)
    return faults


def _faults(xml: str) -> Faults:
    return {
        (int(row), _column_number(letters)): prefix + html.unescape(text)
        for prefix, sign, pattern in (("=", "<f", _UNSAVED), ("", 't="e"', _FAILED))
        if sign in xml
        for letters, row, text in pattern.findall(xml)
    }


def _table(sheet: Any, faults: Faults, limit: RowLimit) -> Table:
    if (sheet.total_height + 1) * (sheet.total_width + 1) > MAX_CELLS:
        raise AcgaError(TOO_MANY_CELLS)
    grid = sheet.to_python(skip_empty_area=False)
    for (row, column), text in faults.items():
        grid += [[] for _ in range(row - len(grid))]
        grid[row - 1] += [""] * (column - len(grid[row - 1]))
        grid[row - 1][column - 1] = text
    lines = ((number, list(map(_text, cells))) for number, cells in enumerate(grid, 1))
    return Table(limit.filled_rows(lines), limit, sheet=sheet.name)


def _text(value: object) -> str:
    match value:
        case str() if span := _ODS_DURATION.fullmatch(value):
            hours, minutes, seconds = map(float, span.groups()[1:])
            length = timedelta(hours=hours, minutes=minutes, seconds=seconds)
            return _text(-length if span[1] else length)
        case str():
            return value.strip()
        case float():
            return StoredNumber(f"{value:.15g}")  # all the digits that a spreadsheet keeps
        case time():
            return _text(datetime.combine(datetime.min, value) - datetime.min)
        case timedelta():
            minutes, seconds = divmod(abs(round(value.total_seconds())), 60)
            sign = "-" if value.days < 0 else ""
            return f"{sign}{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(value)


def _column_number(letters: str) -> int:
    return sum((ord(letter) - ord("@")) * 26**power for power, letter in enumerate(letters[::-1]))
