"""Numbers, units and dates."""

from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from acga.errors import AcgaError

START = "2027-04-05T06:00"


@pytest.mark.parametrize(
    ("text", "columns", "values"),
    [
        ("p,d\n1.234,5", None, (1.234, 5)),
        ("p;d\n1,5;1.234", None, (1.5, 1234)),
        ("p;d\n1,5;1,234", None, (1.5, 1.234)),
        ('p,d\n1.5,"1,234"', None, (1.5, 1234)),
        ('p,d\n1,"1,200"\n1,950', None, (1, 1200)),
        ("p;d\n1;1,234", "decimal=point", (1, 1234)),
        ("p;d\n0,125;1.234.567,5", None, (0.125, 1234567.5)),
        ("p;d\n1'200;1\u202f234,5", None, (1200, 1234.5)),
        ("p;d\n1.5E+2;\u22123", None, (150, -3)),
        ("p (min),d (h)\n90,2", None, (90, 120)),
        ("p (h),Due (days)\n2,1.5", None, (2, 36)),
        ("p,d\n1:30,26:15", None, (1.5, 26.25)),
        ("p (min),d\n1:30:00,100", None, (90, 100)),
        ("p,d\n90 min,1 day\n2h,3 h", None, (1.5, 24)),
        ("p,d\n1h 30m,2h15", None, (1.5, 2.25)),
        ("p (shifts),d (shifts)\n1,2", None, (1, 2)),
        ("p,d\n1:30,14:00", None, (1.5, 8)),
        ("p,d (h)\n1:30,14:00", None, (1.5, 14)),
        ("p,d\n30,2027-04-05 07:00", "unit=min", (30, 60)),
        ("p (h),d,release date\n1,2,2027-04-01", None, (1, 2)),
        ("p (h),Due date,Due time\n1,2027-04-06,08:00", None, (1, 26)),
    ],
)
def test_first_job(jobs, text, columns, values):
    assert jobs(text, columns=columns, start=START)[0][1:] == values


@pytest.mark.parametrize(
    ("dates", "columns", "hours"),
    [
        ("2027/4/6 15:30", None, 33.5),
        ("06.04.2027 15:30", None, 33.5),
        ("6/4/2027 15:30\n1;13/4/2027 8:00", None, 33.5),
        ("4/6/27 3:30 PM\n1;4/13/27 12:00 AM", None, 33.5),
        ("06/04/2027 15:30", "dates=dmy", 33.5),
        ("Tue, 6 Apr 2027 15:30", None, 33.5),
        ("April 6th, 2027 3pm", None, 33),
        ("6-Apr-27", None, 18),
        ("6. April 2027", None, 18),
        ("20270406", None, 18),
        ("2027-04-06", "due_time=24:00", 42),
        ("2027-04-05 24:00", None, 18),
        ("2027-04-04 06:00", None, -24),
    ],
)
def test_dates(jobs, dates, columns, hours):
    assert jobs(f"p (h);d\n1;{dates}", columns=columns, start=START)[0][2] == hours


def test_date_order_from_the_header(jobs):
    assert jobs("p (h),Due (mm/dd/yyyy)\n1,04/06/2027", start=START)[0][2] == 18


def test_time_zones(jobs):
    assert jobs("p (h),d\n1,2027-04-05T06:00Z", start=START + "+02:00")[0][2] == 2
    before_summer_time = datetime(2027, 3, 27, 12, tzinfo=ZoneInfo("Europe/Berlin"))
    assert jobs("p (h),d\n1,2027-03-28 12:00", start=before_summer_time)[0][2] == 23


def test_thirds_of_an_hour_stay_exact(read):
    instance = read("p,d (h)\n0:20,0:20\n0:20,0:40\n0:20,1:00")
    assert instance.objective([0, 1, 2]) == 0


@pytest.mark.parametrize(
    ("text", "start", "message"),
    [
        ("p;d\n1;1,234", None, "line 2, column 2 .* 1234 or 1.234.*decimal="),
        ("p;d\n1.234;5", None, "line 2, column 1 .*decimal="),
        ("p,d\nnan,1", None, "not a number"),
        ("p,d\n1e99,1", None, "too large"),
        ("p,d\n1,4/5", START, "line 2, column 2"),
        ("p,d\n1:30,1\n2,1", None, "line 3, column 1 .* no unit"),
        ("p (min),d\n1:30,1", None, "h:mm or m:ss"),
        ("p (h),d (working days)\n1,1", None, "cannot convert"),
        ("p,d\n1,14:00", None, "time of day"),
        ("p (h),d\n1,02:00", START, "next day"),
        ("p,d\n1,2027-04-06", START, "unit=h"),
        ("p (h),d\n1,05/05/2027\n1,06/04/2027", START, "line 3, column 2 .* day or the month"),
        ("p (h),d\n1,13/04/2027\n1,04/13/2027", START, "line 3, column 2"),
        ("p (h),d\n1,2027-04-06\n1,2027-02-30", START, "line 3, column 2"),
        ("p (h),d\n1,2027-04-06\n1,ASAP", START, "line 3, column 2"),
        ("p (h),d\n1,2027-04-06T06:00Z", START, "time zone"),
        ("p (h),d\n1,46483.5", START, "lost its format"),
        ("p,d\n1,2", "soon", "`start` is 'soon'"),
    ],
)
def test_refusals(read, text, start, message):
    with pytest.raises(AcgaError, match=message):
        read(text, start=start)
