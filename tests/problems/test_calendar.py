from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from acga.problems.calendar import Calendar, Shift

HOUR, STEP = timedelta(hours=1), timedelta(minutes=30)
# Clocks change on the Sunday after each of these Fridays.
STARTS = [
    datetime(2027, 3, 26, 6),
    datetime(2027, 3, 26, 13, 30, tzinfo=ZoneInfo("Europe/Berlin")),
    datetime(2027, 10, 29, 23, tzinfo=ZoneInfo("Europe/Berlin")),
    datetime(2027, 11, 5, 6, tzinfo=ZoneInfo("America/New_York")),
]


@st.composite
def calendars(draw):
    """No shift begins or ends from 01:00 to 03:00, where a time may be skipped or repeated."""
    start, edges = draw(st.sampled_from(STARTS)), st.sampled_from([0, 4, 6, 14, 14.5, 22])
    shifts = []
    for weekday in draw(st.lists(st.integers(0, 6), min_size=1, max_size=8)):
        begin, end = draw(edges), draw(edges)
        shifts.append(Shift(weekday, begin * HOUR, (end + 24 * (end <= begin)) * HOUR))
    days_off = draw(st.sets(st.integers(-3, 8), max_size=3))
    calendar = Calendar(
        start, tuple(shifts), frozenset(start.date() + d * 24 * HOUR for d in days_off)
    )
    assume(calendar.overlapping_day() is None)
    return calendar


def utc(moment):
    return moment.astimezone(UTC) if moment.tzinfo else moment


def is_worked(calendar, instant):
    clock = instant.astimezone(calendar.start.tzinfo) if instant.tzinfo else instant
    since_monday = timedelta(days=clock.weekday(), hours=clock.hour, minutes=clock.minute)
    return clock.date() not in calendar.holidays and any(
        (since_monday - timedelta(days=weekday) - begin) % timedelta(days=7) < end - begin
        for weekday, begin, end in calendar.shifts
    )


@given(calendars())
def test_working_time_equals_a_count_of_half_hours(calendar):
    instants = [utc(calendar.start) + step * STEP for step in range(-200, 500)]
    working = [is_worked(calendar, instant) for instant in instants]
    breaks = [tuple(map(utc, one)) for one in calendar.time_off(instants[0], instants[-1] + STEP)]
    worked = -sum(working[:200]) * STEP
    for instant, is_working in zip(instants, working, strict=True):
        assert calendar.worked_until(instant) == worked
        assert any(begin <= instant < end for begin, end in breaks) != is_working
        if is_working:
            assert utc(calendar.after(worked, is_start=True)) == instant
            worked += STEP
            assert not worked or utc(calendar.after(worked)) == instant + STEP


def test_a_shift_in_the_hour_that_clocks_skip_is_empty():
    start = datetime(2027, 3, 27, tzinfo=ZoneInfo("Europe/Berlin"))
    calendar = Calendar(start, tuple(Shift(day, 2.5 * HOUR, 3 * HOUR) for day in range(7)))
    assert calendar.after(HOUR).date() == date(2027, 3, 29)


def test_a_calendar_reaches_a_hundred_years():
    calendar = Calendar(datetime(2027, 4, 5), (Shift(0, 6 * HOUR, 7 * HOUR),))
    last = datetime(2027, 4, 5, 7) + timedelta(weeks=5_000)
    assert calendar.after(5_001 * HOUR) == last
    assert calendar.worked_until(last) == 5_001 * HOUR
    with pytest.raises(OverflowError):
        calendar.after(5_300 * HOUR)
