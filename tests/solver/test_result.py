import copy
import csv
import io
import pickle
from datetime import datetime
from pathlib import Path
from xml.etree import ElementTree
from zoneinfo import ZoneInfo

import openpyxl
import pytest
from matplotlib.figure import Figure
from python_calamine import CalamineWorkbook

import acga
from tests.support import ROOT, random_instance

NAMES = [
    "=1+1",
    "<b>x</b>",
    r"$\nope$",
    "007",
    "\x1b[2J\n",
    "a;@b",
    "#N/A",
    "_x0041_",
    "注\u200c文",
]
SHOWN = [*NAMES[:4], r"\x1b[2J\n", *NAMES[5:]]


@pytest.fixture(autouse=True)
def _in_a_fresh_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def named():
    return acga.solve(acga.SingleMachine([1] * 9, range(1, 10), name="$^$", job_names=NAMES))


def solved(text, **options):
    Path("jobs.csv").write_text(text)
    return acga.solve(acga.read("jobs.csv", **options))


def test_printed_schedule():
    instance = acga.SingleMachine(
        [0.2, 0.1, 4], [0.3, 1, 4], [1, 2, 1], [1, 1, 10], job_names="bac"
    )
    assert str(acga.solve(instance)).splitlines() == [
        "position  job  start  finish  due  early  late  cost",
        "       1  b      0.0     0.2  0.3    0.1         0.1",
        "       2  a      0.2     0.3  1.0    0.7         1.4",
        "       3  c      0.3     4.3  4.0          0.3   3.0",
        "",
        "Total cost: 4.5 (optimal)",
        "Saves 0 (0.0%) against the given order, which costs 4.5.",
        "Saves 0 (0.0%) against earliest due date, which costs 4.5.",
    ]


def test_savings():
    result = solved("p,d\n3,4\n2,1\n")
    assert "Saves 3 (60.0%) against the file's order, which costs 5." in str(result)


def test_rounding_makes_no_job_late():
    frame = acga.solve(acga.SingleMachine([0.1, 0.2], [0.1, 0.3])).to_frame()
    assert (frame["finish"].tolist(), frame["late"].tolist()) == ([0.1, 0.3], [0, 0])


def test_the_table_adds_up_and_only_previews_are_cut():
    result = acga.solve(random_instance(50), time_limit=0.01)
    frame = result.to_frame()
    assert (frame["cost"].sum(), tuple(frame["job"])) == (result.objective, result.job_names)
    for text, rows in (str(result), 50), (repr(result), 30):
        assert sum(line.split()[0].isdigit() for line in text.splitlines() if line) == rows


def test_calendar_times_survive_a_change_of_the_clocks():
    start = datetime(2027, 3, 28, 0, 0, tzinfo=ZoneInfo("Europe/Berlin"))
    result = solved("duration (h),due\n4,2027-03-28 05:00\n", start=start)
    (row,) = result.to_dict()["schedule"]
    assert row["finish"] == row["due"] == "2027-03-28T05:00:00+02:00"
    result.save("plan.xlsx")
    assert openpyxl.load_workbook("plan.xlsx").active["D2"].value == datetime(2027, 3, 28, 5)


def test_times_that_fit_no_calendar_stay_numbers():
    result = solved("p,d\n4,5\n", start="2027-04-05")
    assert "`start` has no effect" in str(result)
    assert result.to_frame()["finish"][0] == 4
    assert solved("p (h),d\n4,999999999\n", start="2027-04-05").to_frame()["finish"][0] == 4


def test_names_stay_text_on_screen(named):
    assert [line.split()[1] for line in str(named).splitlines()[1:10]] == SHOWN
    page = ElementTree.fromstring(named._repr_html_())
    assert [row[1].text for row in page.find("table/tbody")] == SHOWN
    assert named.to_dict()["sequence"] == NAMES


def test_names_stay_text_in_csv(named):
    named.save("plan.csv")
    rows = csv.DictReader(io.StringIO(Path("plan.csv").read_text("utf-8-sig")))
    assert [row["job"] for row in rows] == ["'=1+1", *SHOWN[1:5], "a;'@b", *SHOWN[6:]]


def test_names_stay_text_in_xlsx(named):
    named.save("plan.XLSX")
    assert {cell.data_type for cell in openpyxl.load_workbook("plan.XLSX").active["B"]} == {"s"}
    rows = CalamineWorkbook.from_path("plan.XLSX").get_sheet_by_index(0).to_python()
    assert [row[1] for row in rows[1:]] == SHOWN


@pytest.mark.filterwarnings("error")
def test_names_stay_text_in_charts(named):
    figure = named.plot()
    assert figure._repr_png_().startswith(b"\x89PNG")  # as a formula, a name here would fail
    assert [label.get_text() for label in figure.axes[0].get_yticklabels()] == SHOWN


@pytest.mark.filterwarnings("ignore:Glyph")
def test_a_chart_on_the_users_axes(named):
    figure = Figure()
    assert named.plot(figure.add_subplot()) is figure
    figure.savefig(io.BytesIO())


def test_bars_show_the_schedule_despite_a_distant_due_date():
    (axes,) = solved("p,d\n3,9999\n2,1\n").plot().axes
    spans = {
        bars.get_label(): [tuple(path.get_extents().intervalx) for path in bars.get_paths()]
        for bars in axes.collections
        if not bars.get_label().startswith("_")
    }
    assert spans == {"1 early": [(2, 5)], "0 on time": [], "1 late": [(0, 2)]}
    assert axes.get_xlim()[1] < 11


def test_a_long_chart_numbers_its_rows():
    figure = acga.solve(acga.SingleMachine([1] * 500, range(1, 501))).plot()
    assert len(figure.axes[0].get_yticks()) < 15
    assert figure.get_figheight() < 10


def test_saving_spares_the_input():
    with pytest.raises(acga.AcgaError, match="input file"):
        solved("p,d\n3,4\n").save("jobs.csv")


def test_a_copy_keeps_its_calendar_and_notes():
    orders = acga.read(ROOT / "docs/examples/orders.csv", start="2027-04-05T06:00")
    original = acga.solve(orders).to_dict() | {"seconds": 0}
    for copied in copy.deepcopy(orders), pickle.loads(pickle.dumps(orders)):
        assert acga.solve(copied).to_dict() | {"seconds": 0} == original
    assert original["schedule"][0]["start"] == "2027-04-05T06:00:00"
