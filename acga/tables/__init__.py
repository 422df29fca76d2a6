"""CSV, JSON and workbooks as cells, numbers, dates and units, whatever the table is about."""

from pathlib import Path

from acga.tables.cells import RowLimit, Table
from acga.tables.delimited import HeaderTest, parse_delimited
from acga.tables.encoding import decode, read_bytes
from acga.tables.json_tables import is_json, parse_json
from acga.tables.workbook import OLE, ZIP, parse_workbook


def read_tables(
    path: Path, limit: RowLimit, is_header: HeaderTest, notes: list[str], encoding: str | None
) -> list[Table]:
    """The file's non-empty tables. Its content decides the format, as extensions often mislead.

    `is_header` helps to guess a text file's separator. A guessed encoding is added to `notes`,
    and so is whatever a JSON file has outside its tables.
    """
    data = read_bytes(path)
    if data.startswith((ZIP, OLE)):
        tables = parse_workbook(data, limit)
    elif is_json(text := decode(data, notes, encoding)):
        tables = parse_json(text, limit, is_header, notes)
    else:
        tables = [parse_delimited(text, limit, is_header)]
    return [table for table in tables if table.rows]
