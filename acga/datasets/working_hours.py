"""Parsing --start, --hours and --holidays into a calendar."""

import re
from collections.abc import Iterable, Iterator
from datetime import date, datetime, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from acga.datasets.holidays import Holidays, read_holidays
from acga.errors import AcgaError
from acga.problems.calendar import DAY, EVERY_HOUR, MAX_YEARS, Calendar, Shift
from acga.tables.cells import plain, quoted
from acga.text import counted

_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_GERMAN_WEEKDAYS = ("mo", "di", "mi", "do", "fr", "sa", "so")
_CLOCK = r"(\d{1,2})(?:[:.]?(\d\d))? ?([ap]m)?"
_TO = r" ?(?:-|to\b) ?"
_ITEM = re.compile(
    rf"[\s,;:&+]*(?:{_CLOCK}{_TO}{_CLOCK}|([a-z]+)\.?(?:{_TO}([a-z]+)\.?)?)(?![\w.])[\s,;:]*"
)
_EXAMPLE = '"Mon-Fri 06:00-14:00,14:30-22:00; Sat 06:00-12:00"'
_ZONE = re.compile(r"(.*?)(?: ?\[(.+)\]| ([A-Za-z][\w/+-]*))")


class WorkingHours(NamedTuple):
    """The three options, as the user gave them."""

    start: str | datetime | None = None
    hours: str | None = None
    holidays: Holidays | None = None

    def calendar(self, date_order: str | None, notes: list[str]) -> Calendar | None:
        if self.start is None:
            if self.hours is not None or self.holidays is not None:
                option = "--holidays" if self.hours is None else "--hours"
                raise AcgaError(
                    f"{option} needs the day on which the plan starts, "
                    "as in --start 2027-04-05T06:00"
                )
            return None
        shifts = EVERY_HOUR if self.hours is None else tuple(_shifts(str(self.hours)))
        days = [] if self.holidays is None else read_holidays(self.holidays, date_order, notes)
        calendar = Calendar(_start(self.start), shifts, frozenset(days))
        if (weekday := calendar.overlapping_day()) is not None:
            raise AcgaError(f"--hours gives hours that overlap on {_WEEKDAYS[weekday]}.")
        if calendar.has_time_off:
            if not MAX_YEARS + 1 < calendar.start.year < date.max.year - MAX_YEARS - 1:
                raise AcgaError(f"--start lies in the year {calendar.start.year}.")
            notes += self._notes(calendar)
        return calendar

    def _notes(self, calendar: Calendar) -> Iterator[str]:
        hours = f"in the hours {quoted(str(self.hours))}" if self.hours else "around the clock"
        days = len(calendar.holidays)
        holidays = f", except on {counted(days, 'holiday')}" if days else ""
        yield (
            f"Work is done {hours}{holidays}. A job pauses over time off. "
            "Earliness, tardiness and all other lengths of time count working time only."
        )
        if not isinstance(calendar.start.tzinfo, ZoneInfo) and _minds_clock_changes(calendar):
            yield (
                "The clocks are taken never to change. For daylight saving, name the time zone, "
                "as in --start 2027-04-05T06:00[Europe/Berlin]"
            )


def _minds_clock_changes(calendar: Calendar) -> bool:
    """Clocks change at night. A fixed offset from UTC is wrong by day as well."""
    night = timedelta(hours=4)
    has_night_work = any(shift.begin < night or shift.end > DAY for shift in calendar.shifts)
    return has_night_work or calendar.start.tzinfo is not None


def _start(start: str | datetime) -> datetime:
    if isinstance(start, datetime):
        return start
    text, name = str(start).strip(), None
    if (match := _ZONE.fullmatch(text)) and match[3] != "Z":
        text, name = match[1], match[2] or match[3]
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        raise AcgaError(
            f"--start is {quoted(str(start))}; write it like 2027-04-05T06:00."
        ) from None
    if name is None:
        return moment
    try:
        zone = ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise AcgaError(
            f"--start has the unknown time zone {quoted(name)}; "
            "write it like 2027-04-05T06:00[Europe/Berlin]."
        ) from None
    return moment.astimezone(zone) if moment.tzinfo else moment.replace(tzinfo=zone)


def _shifts(spec: str) -> Iterator[Shift]:
    """Hours hold for the days before them, or for every day. Days without hours are whole."""
    for group in filter(str.strip, re.split("[;\n]", spec)) if spec.strip(" ;\n") else [spec]:
        days: list[int] = []
        last_end = None
        for item in _items(group):
            if item[7]:
                days = [*(days if last_end is None else []), *_weekdays(item[7], item[8])]
                last_end = None
                continue
            begin, end = _hours(item)
            if last_end and last_end >= DAY and last_end - DAY <= begin < DAY / 2:
                raise AcgaError(
                    f"--hours has {quoted(item[0].strip(' ,'))} after a shift that reaches "
                    "midnight, so its day is unclear. Put it first, or give it days of its own."
                )
            yield from (Shift(day, begin, end) for day in days or range(7))
            last_end = end
        if last_end is None:
            if re.search(r"\d", group):
                raise AcgaError(f"--hours needs the days before their hours, as in {_EXAMPLE}.")
            yield from (EVERY_HOUR[day] for day in days)


def _items(group: str) -> Iterator[re.Match[str]]:
    text, at = re.sub("[\u2010-\u2015\u2212]", "-", " ".join(plain(group).split())), 0
    while at == 0 or at < len(text):
        if not (item := _ITEM.match(text, at)):
            raise AcgaError(f"--hours cannot read {quoted(text[at:])}; write it like {_EXAMPLE}.")
        yield item
        at = item.end()


def _weekdays(first: str, last: str | None) -> Iterable[int]:
    if first == "daily" and not last:
        return range(7)
    begin, end = _weekday(first), _weekday(last or first)
    return [(begin + step) % 7 for step in range((end - begin) % 7 + 1)]


def _weekday(word: str) -> int:
    for number, name in enumerate(_WEEKDAYS):
        if (len(word) > 1 and name.lower().startswith(word)) or word == _GERMAN_WEEKDAYS[number]:
            return number
    raise AcgaError(f"--hours has {quoted(word)}, which is no weekday; write it like {_EXAMPLE}.")


def _hours(item: re.Match[str]) -> tuple[timedelta, timedelta]:
    subject = f"--hours has {quoted(item[0].strip(' ,'))}"
    times = []
    for hour, minute, half in (item.group(1, 2, 3), item.group(4, 5, 6)):
        hours, minutes = int(hour), int(minute or 0)
        if minutes > 59 or (hours, minutes) > ((12, 59) if half else (24, 0)):
            raise AcgaError(f"{subject}, which is not between 00:00 and 24:00.")
        hours = hours % 12 + 12 * (half == "pm") if half else hours
        times.append(timedelta(hours=hours, minutes=minutes))
    begin, end = times[0] % DAY, times[1]
    if begin == end:
        raise AcgaError(f"{subject}, which is empty or a whole day. For a day, write 00:00-24:00.")
    # 9-5 and 1-5pm are the afternoon to most people, and a night shift and 16 hours by the rules.
    is_loose = end < begin <= DAY / 2 and len(item[4]) == 1 and not item[6]
    if is_loose or bool(item[3]) != bool(item[6]):
        raise AcgaError(f"{subject}, which is unclear. Use the 24-hour clock, as in 09:00-17:00.")
    return begin, end if end > begin else end + DAY
