import csv
import subprocess
import sys
from datetime import datetime, timedelta
from itertools import permutations
from pathlib import Path

import pytest

from acga import read
from acga.errors import AcgaError

FILES = Path(__file__).parent / "files"
EXPECTED = list(csv.DictReader((FILES / "expected.csv").read_text().splitlines()))
NAMES = ("A-101", "A-102", "Böhm 7", "A-104", "007", "A-106", "A-107", "A-108")
REFUSALS = {
    "calendar_dates.csv": "start[ =].?2027",
    "no_header.csv": "columns[ =].?processing_time,due_date",
    "no_duration.csv": "no processing_time column.*'job', 'quantity', 'due_date'",
    "bad_cell.csv": "line 5.*processing_time.*'tbd'",
}
OTHER_NAMES = {
    "no_header.csv": tuple("12345678"),
    "formula_name.csv": ("=1+1", "<b>x</b>", "$5 [red]$", *NAMES[3:]),
}
OPTIMA = {}  # by digest, since most files hold the same instance


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"] + case["arguments"])
def test_expected_result(case):
    words = case["arguments"].split()
    options = {key[2:]: value for key, value in zip(words[::2], words[1::2], strict=True)}
    path = FILES / case["file"]
    if case["objective"] == "refuse":
        with pytest.raises(AcgaError, match=REFUSALS[path.name]):
            read(path, **options)
        return
    instance = read(path, **options)
    if instance.digest not in OPTIMA:
        OPTIMA[instance.digest] = min(map(instance.objective, permutations(range(8))))
    assert OPTIMA[instance.digest] == float(case["objective"])
    assert instance.job_names == OTHER_NAMES.get(path.name, NAMES)
    assert instance.name == path.stem


def test_real_xls_matches_csv():
    old, clean = (read(FILES / name) for name in ("excel_97.xls", "clean.csv"))
    assert (old.digest, old.job_names) == (clean.digest, NAMES)


def test_notes_account_for_every_column():
    assert read(FILES / "no_weights_reordered.csv").origin.notes == (
        "Used column 4 ('JOB') as job, column 3 ('PT') as processing_time, "
        "column 1 ('DEADLINE') as due_date.",
        "Ignored column 2 ('colour').",
        "The earliness weights default to 1.",
        "The tardiness weights default to 1.",
    )


def test_calendar_is_kept_for_printing():
    origin = read(FILES / "calendar_dates.csv", start="2027-04-05T06:00").origin
    assert origin.calendar.start == datetime(2027, 4, 5, 6)
    assert origin.time_unit == timedelta(hours=1)
    plain = read(FILES / "clean.csv").origin
    assert (plain.calendar, plain.time_unit) == (None, None)


def test_text_files_load_no_heavy_library():
    code = (
        "import sys, acga; acga.read(sys.argv[1]);"
        "print({'pandas', 'pyarrow', 'python_calamine', 'openpyxl'} & set(sys.modules))"
    )
    output = subprocess.check_output([sys.executable, "-c", code, FILES / "clean.csv"], text=True)
    assert output.strip() == "set()"
