"""Saving a schedule as CSV or xlsx. No name becomes a formula, and no file is left half-written."""

import csv
import io
import os
import re
import secrets
import shutil
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

from acga.errors import AcgaError
from acga.paths import local_path
from acga.problems import Instance
from acga.problems.flow_shop.model import FlowShop
from acga.problems.plan import ScheduleTable
from acga.solver.text import dates_as_text
from acga.text import visible, without_formulas

_CHARACTER_CODE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")  # xlsx reads _x0041_ as A


def as_csv(schedule: ScheduleTable) -> bytes:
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


def as_xlsx(schedule: ScheduleTable) -> bytes:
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


TABLES = (".csv", ".xlsx")
PAGE = ".html"
CHARTS = (PAGE, ".png", ".svg", ".pdf", ".jpg", ".jpeg")
MAX_PAGE_OPERATIONS = 250_000


def checked_destination(
    path: str | os.PathLike[str], endings: Sequence[str], instance: Instance
) -> Path:
    file = local_path(path)
    if problem := _problem_with(file, endings, instance.origin.file) or _too_large(file, instance):
        raise AcgaError(f"Cannot write {str(file)!r}: {problem}.")
    return file


def _problem_with(file: Path, endings: Sequence[str], source: Path | None) -> str | None:
    folder = Path(os.path.realpath(file)).parent
    if source and source.exists() and file.exists() and file.samefile(source):
        return "it is the input file, so choose another name"
    if file.suffix.lower() not in endings:
        return f"its name must end in {', '.join(endings[:-1])} or {endings[-1]}"
    if not folder.is_dir():
        return f"there is no folder {folder}"
    if file.exists() and not file.is_file():
        return "it is a folder" if file.is_dir() else "it is not a regular file"
    if not os.access(folder, os.W_OK) or (file.exists() and not os.access(file, os.W_OK)):
        return "it or its folder is read-only"
    return None


def _too_large(file: Path, instance: Instance) -> str | None:
    operations = instance.n_jobs * (instance.n_machines if isinstance(instance, FlowShop) else 1)
    if file.suffix.lower() != PAGE or operations <= MAX_PAGE_OPERATIONS:
        return None
    return (
        f"a page holds at most {MAX_PAGE_OPERATIONS:,} operations, and this flow shop has "
        f"{operations:,}. Save the chart as .png"
    )


def write(file: Path, content: bytes) -> None:
    target = file.resolve()
    draft = target.with_name(f".acga-{secrets.token_hex(4)}")
    try:
        draft.write_bytes(content)
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise AcgaError(f"Cannot write {str(file)!r}: {error.strerror}.") from None
    finally:
        draft.unlink(missing_ok=True)
