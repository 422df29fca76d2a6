"""Questions, whose options must work as pasted, and warnings about what is ignored."""

import json
import re

import pytest

from acga import AcgaError

ORDERS = [["Order", "Duration", "Wanted"], ["A", 4, 9], ["B", 2, 6], ["C", 1, 3]]
LOAD = [["Machine", "Spring", "Summer"], ["M1", 0.5, 0.8], ["M2", 0.4, 0.6]]


@pytest.fixture
def readings(read):
    """The processing times under each option that the refusal offers."""

    def readings(content, **options):
        with pytest.raises(AcgaError) as refusal:
            read(content, **options)
        offers = re.findall(r'^If .*: columns=(".*")$', str(refusal.value), re.MULTILINE)
        shops = (read(content, **options | {"columns": json.loads(offer)}) for offer in offers)
        return [shop.processing_times.tolist() for shop in shops]

    return readings


@pytest.mark.parametrize(
    ("content", "columns", "times"),
    [
        ('job,"Effort, all",Price,d\nA,4,70,9', None, [[4]]),
        ('job,"6"" effort",d\nA,4,9', None, [[4]]),
        ("job,,d\nA,4,9", None, [[4]]),
        ("job;Effort;d\nA;1,234;9", "decimal=comma", [[1.234]]),
        ("job,Qty,Effort,d\nA,5,4,9", None, [[4], [20]]),
        ("job,Cut,Weld,d\nA,4,2,9", None, [[4], [2], [[4, 2]]]),
        ("job,Cut time (h),Weld time (h),d\nA,4,2,9", None, [[4], [2], [[4, 2]]]),
        ("job,p,duration,d\nA,4,2,9", None, [[4], [2], [[4, 2]]]),
        ("job,Qty,Cycle time,d\nA,5,4,9", None, [[20], [4]]),
        ("job,Trays,Time per piece,d\nA,5,4,9", None, [[20], [4]]),
        ("A,5,4,9", "job,quantity,p,d", [[20], [4]]),
        ("4 7 2 5 3\n9 12 4 20 8", "p,d", [[4, 7, 2, 5, 3], [4, 9]]),
        ("Doba,4,7,2,5\nLhuta,9,12,4,20", "p,d,unit=h", None),
        ({"Load": LOAD, "Orders": ORDERS}, None, [[[0.5, 0.4], [0.8, 0.6]], [4, 2, 1]]),
        ({"Summary": [["Hours", "Due"], [7, 9]], "Orders": ORDERS}, None, [[7], [4, 2, 1]]),
    ],
)
def test_each_offered_option_gives_its_reading(read, readings, content, columns, times):
    if times is None:
        with pytest.raises(AcgaError, match="jobs could be lost"):
            read(content, columns=columns)
    else:
        assert readings(content, columns=columns) == times


def test_a_summary_does_not_win_where_no_due_dates_are_needed(readings):
    assert readings({"Orders": ORDERS, "Load": LOAD}, objective="makespan")[0] == [4, 2, 1]


def test_a_named_header_chooses_the_sheet(jobs):
    assert jobs({"Load": LOAD, "Orders": ORDERS}, columns="d=Wanted")[0] == ("A", 4, 9)


def test_a_shorter_list_on_another_sheet_is_warned_of(read):
    shop = read({"Old": ORDERS[:3], "New": [["job", "p", "d"], *ORDERS[1:]]})
    assert ["'Old'" in one and "no due_date" in one for one in shop.origin.warnings] == [True]


@pytest.mark.parametrize("title", ["", "Orders\n", "Due dates\n"])
def test_the_header_is_quoted_and_not_a_job_or_a_title(read, title):
    with pytest.raises(AcgaError, match=r"Found in line \d: 'Zakazka', 'Doba', 'Lhuta'"):
        read(f"{title}Zakazka,Doba,Lhuta\n" + "".join(f"{job},4,9\n" for job in "ABCDP"))


@pytest.mark.parametrize(
    ("header", "cells", "warning"),
    [
        ("Order date", "2027-01-04|2027-01-05|2027-01-05", "dates"),
        ("Production line", "North|South|North", "resources"),
        ("Hvor", "M1|M2|M1", "resources"),
        ("Öncelik", "1|2|1", "priorities"),
        ("Note", "|rush|", "priorities"),
        ("After", "|A|A B", "predecessors"),
        ("Shift", "Early|Night|Early", "shifts"),
        ("Drying time", "1|2|1", "times"),
        ("Cure", "1:30|2:00|0:45", "times"),
        ("Setup required", "yes|no|yes", "set-ups"),
        ("Status", "Open|Cancelled|Done", "'Cancelled', 'Done' for 2 jobs"),
        ("Done?", "x||no", "'x' for 1 job"),
        ("Ankomst", "0|5|3", "numbers"),
        ("Customer", "Acme|Bolt & Co|Acme", None),
        ("Description", "Line shaft|Setup kit|M8 bolt", None),
        ("Status", "Open|Open|Waiting", None),
        ("Production line", "North|North|North", None),
        *((header, "12|30|7", None) for header in ("Qty", "Setup cost", "Width", "Customer no")),
    ],
)
def test_ignored_columns(read, header, cells, warning):
    rows = (f"{name},4,9,{cell}" for name, cell in zip("ABC", cells.split("|"), strict=True))
    warnings = read("\n".join([f"job,p,d,{header}", *rows])).origin.warnings
    assert [header in one and warning in one for one in warnings] == [True] * bool(warning)


@pytest.mark.parametrize(
    ("text", "columns", "warning"),
    [
        ("job,p,d,Machine\nA,4,9,Saw\nB,2,6,Mill", "machine=-", "'Machine'.* machines"),
        ("job,p,d,Machine\nA,4,9,Saw\nB,2,6,Mill", "job,p,d", "'Machine'.* machines"),
        ("job,p,d,Release\nA,4,9,0\nB,2,6,3", "job,p,d", '"job,processing_time,due_date,release'),
        ("4,9,2\n2,6,5\n1,3,1", "p,d", "numbers in column 3"),
        ("job,p,d\nA,tbd,tbd\nB,2,6", "job,p,d", "line 1, line 2 for headers"),
        ("Job,Cut,Weld,Status\nA,4,9,Done\nB,2,6,", "machines=Cut+Weld", "'Done' for 1 job"),
        ("Job,Cut,Weld,Qty\nA,4,9,5\nB,2,6,7", "machines=Cut+Weld", "quantities"),
    ],
)
def test_an_option_loses_nothing_in_silence(read, text, columns, warning):
    [given] = read(text, columns=columns).origin.warnings
    assert re.search(warning, given)
