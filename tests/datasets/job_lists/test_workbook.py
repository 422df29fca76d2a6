import io
import zipfile
from datetime import date, datetime, time, timedelta

import pytest

from acga.errors import AcgaError
from acga.tables.workbook import MAX_UNPACKED_BYTES, OLE, ZIP

HEADER = ["job", "p", "d"]
SHEET = [HEADER, ["A", 4, 9]]


def test_stored_values(jobs):
    rows = [
        HEADER,
        [101, time(1, 30), datetime(2027, 4, 5, 15)],
        ["007", timedelta(hours=26), date(2027, 4, 6)],
    ]
    assert jobs({"Jobs": rows}, start="2027-04-05T06:00") == [("101", 1.5, 9), ("007", 26, 18)]


def test_stored_decimals_are_never_thousands(jobs):
    assert jobs({"Jobs": [HEADER, ["A", 1.234, "2,5"]]}) == [("A", 1.234, 2.5)]


def test_finds_the_sheet_with_jobs(read):
    jobs = read({"About": [["Week 14"]], "Empty": [], "hidden": SHEET, "Jobs": SHEET})
    assert "Read the jobs from sheet 'Jobs', and from no other." in jobs.origin.notes


def test_chosen_sheet(jobs):
    sheets = {"Old": SHEET, "New": [HEADER, ["B", 1, 2]]}
    assert jobs(sheets, columns="sheet=new") == [("B", 1, 2)]


def test_positions_count_from_the_first_filled_column(jobs):
    assert jobs({"Jobs": [[], [None, 4, 9]]}, columns="p,d") == [("1", 4, 9)]


def test_unsaved_formulas_outside_the_jobs_do_no_harm(jobs):
    rows = [[*HEADER, "slack"], ["A", 4, 9, "=C2-B2"], ["Total", "=SUM(B2:B2)"]]
    assert jobs({"Jobs": rows}) == [("A", 4, 9)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ({"Old": SHEET, "New": SHEET}, "'Old', 'New'.*sheet=NAME"),
        ({"Jobs": [[], [None, *HEADER], [None, "A", "tbd", 9]]}, "row 3, column C"),
        ({"Jobs": [[*HEADER, "w"], ["A", 4, 9, "=B2*2"]]}, "row 2, column D .* no saved value"),
        ({"Jobs": [*SHEET, ["=A2", "=B2", "=C2"]]}, "row 3, column B .* no saved value"),
        ({"Jobs": [[*HEADER, "w"], ["A", 4, 9, "#N/A"]]}, "row 2, column D .*#N/A"),
        ({"Jobs": [HEADER, ["A", True, 9]]}, "not a number"),
        ({"Jobs": [*SHEET, *[[]] * 999, {"XFD": "x"}]}, "reaches row 1,002 and column XFD"),
        (ZIP + b"cut short", "damaged"),
        (OLE + b"cut short", "damaged"),
    ],
)
def test_refusals(read, content, message):
    with pytest.raises(AcgaError, match=message):
        read(content)


def test_refuses_a_workbook_that_unpacks_huge(read):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(MAX_UNPACKED_BYTES + 1))
    with pytest.raises(AcgaError, match="unpacks to more than the limit of 100 MB"):
        read(packed.getvalue())
