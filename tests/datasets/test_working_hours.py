import json
from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

import acga
from acga import AcgaError
from acga.cli import main
from acga.datasets import load_suite
from acga.datasets.working_hours import WorkingHours

FRIDAY = "2027-04-09T06:00"
SHIFTS = "Mon-Fri 06:00-14:00,14:30-22:00"
ORDERS = """Order,Duration (h),Due,Late cost
A,8,2027-04-09 14:00,5
B,10,2027-04-10 12:00,3
C,2,2027-04-12 12:30,1
"""


def shifts_of(hours):
    shifts = WorkingHours(FRIDAY, hours).calendar(None, []).shifts
    return sorted((day, *(time / timedelta(hours=1) for time in times)) for day, *times in shifts)


def days_of(holidays, order=None):
    return sorted(map(str, WorkingHours(FRIDAY, None, holidays).calendar(order, []).holidays))


def times(result, *columns):
    rows = result.to_dict()["schedule"]
    return [tuple(str(row[name]).removeprefix("2027-")[:11] for name in columns) for row in rows]


@pytest.mark.parametrize(
    "hours",
    [
        "mon - fri 6:00 - 14:00, 14:30 - 22:00",
        "Monday to Friday: 6am-2pm 2:30pm-10pm",
        "Mo\u2013Fr 6.00\u201314.00 & 14.30\u201322.00",
        "Mon,Tue,Wed-Fri 0600-1400,1430-2200",
        "Mon-Thu 6-14,14:30-22, Fri 6-14; Fri 14:30-22;",
    ],
)
def test_spellings_of_the_same_hours(hours):
    expected = [(day, *times) for day in range(5) for times in [(6, 14), (14.5, 22)]]
    assert shifts_of(hours) == shifts_of(SHIFTS) == expected


def test_days_wrap_round_and_a_night_shift_belongs_to_its_first_day():
    assert shifts_of("Sun-Mon 22:00-06:00; Wed") == [(0, 22, 30), (2, 0, 24), (6, 22, 30)]
    assert shifts_of("16:00-24:00") == shifts_of("daily 16:00-00:00")


@pytest.mark.parametrize(
    ("hours", "message"),
    [
        ("", "cannot read ''"),
        ("Mon-Fri 06:00", "cannot read '06:00'"),
        ("Mon-Fry 06:00-14:00", "'fry', which is no weekday"),
        ("Mon 06:00-25:00", "not between 00:00 and 24:00"),
        ("Mon 06:00-06:00", "empty or a whole day"),
        ("Mon-Fri 9-5", "Use the 24-hour clock"),
        ("Mon-Fri 1-5pm", "Use the 24-hour clock"),
        ("06:00-14:00 Mon-Fri", "days before their hours"),
        ("Mon-Fri 06:00-22:00; Fri 06:00-12:00", "overlap on Friday"),
        ("Sun 22:00-07:00; Mon 06:00-12:00", "overlap on Monday"),
        ("Mon-Fri 22:00-02:00,02:30-06:00", "its day is unclear"),
    ],
)
def test_unclear_hours_are_refused(hours, message):
    with pytest.raises(AcgaError, match=message):
        shifts_of(hours)


@pytest.mark.parametrize(
    "holidays",
    [
        "2027-05-17,2027-05-28,2027-05-29",
        "17.05.2027; 28.05.2027..29.05.2027",
        "May 17, 2027, 28 May 2027 to 29 May 2027,",
        [date(2027, 5, 17), datetime(2027, 5, 28), "2027-05-29"],
        b"2027-05-17\r\n2027-05-28\r\n\r\n2027-05-29\r\n",
        b"17 May 2027\n28 May 2027\n29 May 2027\n",
        b"Name, To, From\nDay off, 2027-05-17, 2027-05-17\nStock, 2027-05-29, 2027-05-28\n",
        b"Works holidays\nName;From;To\nWhitsun;17.05.2027;\nStocktaking;28.05.2027;29.05.2027\n",
    ],
)
def test_spellings_of_the_same_holidays(holidays, saved):
    if isinstance(holidays, bytes):
        holidays = str(saved(holidays.decode(), name="off.csv"))
    assert days_of(holidays) == ["2027-05-17", "2027-05-28", "2027-05-29"]


@pytest.mark.parametrize(
    ("holidays", "message"),
    [
        ("Easter", "'Easter' is not a date"),
        ("2027-02-30", "'2027-02-30' is not a date"),
        ("05/04/2027", "the day or the month first"),
        ("2027-05-02..2027-05-01", "end first"),
        ("2027-05-01 12:00", "whole days"),
        ("2027-05-01..9999-01-01", "limit of 10,000"),
        ("missing.csv", "cannot read the file"),
    ],
)
def test_unclear_holidays_are_refused(holidays, message):
    with pytest.raises(AcgaError, match=message):
        days_of(holidays)


def test_a_job_pauses_over_time_off_which_costs_nothing(saved, capsys):
    options = ["--start", FRIDAY, "--hours", SHIFTS, "--holidays", "2027-04-12", "--json"]
    assert main(["solve", str(saved(ORDERS)), *options]) == 0
    plan = json.loads(capsys.readouterr().out)
    assert [
        [row[name] for name in ("start", "finish", "due", "late")] for row in plan["schedule"]
    ] == [
        ["2027-04-09T06:00:00", "2027-04-09T14:00:00", "2027-04-09T14:00:00", 0],
        ["2027-04-09T14:30:00", "2027-04-13T08:30:00", "2027-04-10T12:00:00", 2.5],
        ["2027-04-13T08:30:00", "2027-04-13T10:30:00", "2027-04-12T12:30:00", 4.5],
    ]
    assert plan["objective"] == 12
    assert "count working time only" in plan["notes"][0]


def test_release_dates_and_several_machines(saved):
    text = "Job,Duration (h),Release\nA,16,\nB,1,2027-04-11 09:00\nC,0,2027-04-10 09:00\n"
    options = {"objective": "completion-time", "machines": 3, "hours": SHIFTS, "start": FRIDAY}
    result = acga.solve(acga.read(saved(text), **options), time_limit=0.01)
    assert sorted(times(result, "job", "release", "start", "finish")) == [
        ("A", "04-09T06:00", "04-09T06:00", "04-12T06:30"),
        ("B", "04-11T09:00", "04-12T06:00", "04-12T07:00"),
        ("C", "04-10T09:00", "04-12T06:00", "04-12T06:00"),
    ]


@pytest.mark.parametrize(
    "text", ["Job,M1,M2,M3\nA,8,7.5,0\n", "number of jobs, number of machines\n1 3\n8\n7.5\n0\n"]
)
def test_a_flow_shop(saved, text):
    result = acga.solve(acga.read(saved(text), columns="unit=h", start=FRIDAY, hours=SHIFTS))
    assert result.objective == 15.5
    assert times(result, "finish M1", "start M2", "finish M2", "start M3", "finish M3") == [
        ("04-09T14:00", "04-09T14:30", *["04-09T22:00"] * 3)
    ]


@pytest.mark.parametrize(
    ("start", "finish"),
    [
        ("2027-03-27T22:00[Europe/Berlin]", "2027-03-28T23:00:00+02:00"),
        ("2027-10-30 22:00 Europe/Berlin", "2027-10-31T05:00:00+01:00"),
        (datetime(2027, 10, 30, 22, tzinfo=ZoneInfo("Europe/Berlin")), "2027-10-31T05:00:00+01:00"),
        ("2027-10-30T22:00", "2027-10-31T06:00:00"),
    ],
)
def test_a_night_shift_is_shorter_or_longer_when_the_clocks_change(saved, start, finish):
    jobs = saved("Job,Duration (h)\nA,8\n")
    result = acga.solve(acga.read(jobs, start=start, hours="22:00-06:00", objective="makespan"))
    assert result.to_dict()["schedule"][0]["finish"] == finish
    assert any("name the time zone" in note for note in result.notes) == ("+" not in finish)


def test_a_day_is_a_working_day(saved):
    jobs = saved("Job,Duration,Due (days),Late cost (EUR/day)\nA,1 d 4 h,2,16\nB,2 h,1,8\n")
    instance = acga.read(jobs, start=FRIDAY, hours="Mon-Fri 08:00-16:00")
    assert instance.processing_times.tolist() == [12, 2]
    assert (instance.due_dates.tolist(), instance.tardiness_weights.tolist()) == ([16, 8], [2, 1])
    assert "A day is 8 working hours." in instance.origin.notes
    assert "not calendar time" in acga.solve(instance).warnings[0]
    with pytest.raises(AcgaError, match="'1 d 4 h'"):
        acga.read(jobs, start=FRIDAY, hours="Mon-Thu 08:00-16:00; Fri 08:00-12:00")


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (ORDERS, {"start": None}, "needs the day on which the plan starts"),
        (ORDERS, {"start": "2027-04-09T06:00[Europe/Berln]"}, "unknown time zone"),
        ("Job,Duration,Due\nA,1,2\n", {}, "need a unit of fixed length"),
        (ORDERS + "D,1,9999-12-31 00:00,1\n", {}, "line 5.*over 100 years"),
    ],
)
def test_what_working_hours_need(saved, text, options, message):
    with pytest.raises(AcgaError, match=message):
        acga.read(saved(text), **{"start": FRIDAY, "hours": SHIFTS} | options)


def test_sweeps_take_working_hours(saved, tmp_path):
    orders, holidays = saved(ORDERS, name="orders.csv"), saved("2027-04-12\n", name="off.csv")
    options = {"start": FRIDAY, "hours": SHIFTS, "holidays": str(holidays)}
    (case,) = load_suite("files", path=tmp_path, **options).cases
    assert case.instance.due_dates.tolist() == [8, 15.5, 15.5]
    rows = acga.sweep(
        instances="files",
        instances_path=str(orders),
        **{f"instances_{name}": value for name, value in options.items()},
        replications=1,
        evaluations=200,
        cluster="inline",
        tracking=False,
        output=tmp_path / "results",
    )
    assert rows["objective"].tolist() == [12]
