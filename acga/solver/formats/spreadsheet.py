"""A schedule as CSV or xlsx, in which no name can become a formula."""

import csv
import io
import re
from datetime import datetime
from typing import Any

from acga.solver.formats.text import dates_as_text
from acga.solver.planners.planner import Schedule
from acga.text import visible, without_formulas

_CHARACTER_CODE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")  # xlsx reads _x0041_ as A


def as_csv(schedule: Schedule) -> bytes:
    text = io.StringIO()
    columns = map(_csv_cells, schedule.values())
    csv.writer(text).writerows([list(schedule), *zip(*columns, strict=True)])
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel garbles accents


def _csv_cells(values: list[Any]) -> list[str]:
    if isinstance(values[0], str):
        return [without_formulas(visible(value)) for value in values]
    if isinstance(values[0], datetime):
        return dates_as_text(values)
    return [f"{value:.15g}" for value in values]


def as_xlsx(schedule: Schedule) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    sheet = book.create_sheet("Schedule")
    sheet.freeze_panes = "A2"
    for position, values in enumerate(schedule.values(), 1):
        longest = max(len(str(value)) for value in values)
        sheet.column_dimensions[get_column_letter(position)].width = min(max(longest, 8) + 2, 50)

    def cell(value: Any) -> Any:
        if isinstance(value, datetime):
            return value.replace(tzinfo=None)  # xlsx has no time zones
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, _CHARACTER_CODE.sub("_x005F_", visible(value)))
        text.data_type, text.number_format = "s", "@"  # the format keeps it text when edited
        return text

    for row in [list(schedule), *zip(*schedule.values(), strict=True)]:
        sheet.append(list(map(cell, row)))
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()
