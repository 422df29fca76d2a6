"""Calendar time and working time. Searches see only working time, which counts from the start."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta
from itertools import pairwise
from typing import NamedTuple

MAX_YEARS = 100  # from the start, in either direction, if there is time off
DAY = timedelta(days=1)
_MAX_DAYS = int(MAX_YEARS * 365.25)


class Shift(NamedTuple):
    """Working hours by the clock. A night shift ends more than a day after midnight."""

    weekday: int  # on which it begins, from 0 for Monday
    begin: timedelta
    end: timedelta


EVERY_HOUR = tuple(Shift(weekday, timedelta(), DAY) for weekday in range(7))


class _Periods(NamedTuple):
    """The unbroken stretches of work around the start, in order and without time zones."""

    begins: list[datetime]
    ends: list[datetime]
    worked: list[timedelta]  # from the start to each begin, and lastly to the last end


@dataclass(frozen=True)
class Calendar:
    """When the plan starts, and when work is done. Clocks follow the time zone of the start.

    Where there is time off, the methods raise `OverflowError` beyond `MAX_YEARS`.
    """

    start: datetime
    shifts: tuple[Shift, ...] = EVERY_HOUR  # they do not overlap
    holidays: frozenset[date] = frozenset()  # off from midnight to midnight
    _cache: dict[int, _Periods] = field(default_factory=dict, repr=False, compare=False)

    @property
    def has_time_off(self) -> bool:
        return bool(self.holidays) or self.working_week < 7 * DAY

    @property
    def working_week(self) -> timedelta:
        return sum((shift.end - shift.begin for shift in self.shifts), timedelta())

    @property
    def working_day(self) -> timedelta | None:
        """The hours that every working day has. None if they differ."""
        days: dict[int, timedelta] = {}
        for weekday, begin, end in self.shifts:
            days[weekday] = days.get(weekday, timedelta()) + end - begin
        return max(days.values()) if len(set(days.values())) == 1 else None

    def local(self, moment: datetime) -> datetime:
        """In the time zone of the start, which a moment without one is taken to be in."""
        zone = self.start.tzinfo
        return moment.astimezone(zone) if moment.tzinfo else moment.replace(tzinfo=zone)

    def worked_until(self, moment: datetime) -> timedelta:
        """The working time from the start to this moment. It is negative before the start."""
        moment = moment if moment.tzinfo else self.local(moment)
        elapsed = moment.replace(tzinfo=None) - self.start.replace(tzinfo=None)
        elapsed -= (moment.utcoffset() or timedelta()) - (self.start.utcoffset() or timedelta())
        if not self.has_time_off:
            return elapsed
        begins, ends, worked = self._periods(abs(elapsed.days))
        instant = _instant(self.start) + elapsed
        at = bisect_right(begins, instant) - 1
        return worked[0] if at < 0 else worked[at] + min(instant, ends[at]) - begins[at]

    def after(self, work: timedelta, is_start: bool = False) -> datetime:
        """When so much work is done. At a break, a start comes after it, and a finish before."""
        if not self.has_time_off:
            return self._shown(_instant(self.start) + work)
        days = abs(work.days)
        while not (periods := self._periods(days)).worked[0] < work < periods.worked[-1]:
            days = max(min(2 * days, _MAX_DAYS), days + 1)
        at = (bisect_right if is_start or not work else bisect_left)(periods.worked, work) - 1
        return self._shown(periods.begins[at] + (work - periods.worked[at]))

    def time_off(self, first: datetime, last: datetime) -> list[tuple[datetime, datetime]]:
        """The beginning and the end of each break between two moments, cut to fit."""
        if not self.has_time_off:
            return []
        low, high = _instant(self.local(first)), _instant(self.local(last))
        days = max(abs((edge - _instant(self.start)).days) for edge in (low, high))
        begins, ends, _ = self._periods(days)
        inside = slice(bisect_right(ends, low), bisect_left(begins, high))
        breaks = zip([low, *ends[inside]], [*begins[inside], high], strict=True)
        return [(self._shown(begin), self._shown(end)) for begin, end in breaks if begin < end]

    def _shown(self, instant: datetime) -> datetime:
        zone = self.start.tzinfo
        return instant.replace(tzinfo=UTC).astimezone(zone) if zone else instant

    def _periods(self, days: int) -> _Periods:
        """Those within at least so many days of the start."""
        if days > _MAX_DAYS:
            raise OverflowError
        reach = min(2 ** max(days + 3, 32).bit_length(), _MAX_DAYS + 3)
        if reach not in self._cache:
            self._cache[reach] = self._list_periods(reach)
        return self._cache[reach]

    def _list_periods(self, reach: int) -> _Periods:
        begins: list[datetime] = []
        ends: list[datetime] = []
        hours = [self._hours_on(weekday) for weekday in range(7)]
        for day in (self.start.date() + offset * DAY for offset in range(-reach, reach + 1)):
            midnight = datetime.combine(day, time(), self.start.tzinfo)
            for first, last in [] if day in self.holidays else hours[day.weekday()]:
                begin, end = _instant(midnight + first), _instant(midnight + last)
                if ends and begin <= ends[-1]:
                    ends[-1] = max(ends[-1], end)
                elif begin < end:  # the hour that clocks skip in spring can empty a shift
                    begins.append(begin)
                    ends.append(end)

        start, worked = _instant(self.start), [timedelta()]
        for begin, end in zip(begins, ends, strict=True):
            worked[0] -= max(min(end, start) - begin, timedelta())
        for begin, end in zip(begins, ends, strict=True):
            worked.append(worked[-1] + (end - begin))
        return _Periods(begins, ends, worked)

    def _hours_on(self, weekday: int) -> list[tuple[timedelta, timedelta]]:
        """With the night shifts cut at midnight."""
        own = [(begin, min(end, DAY)) for day, begin, end in self.shifts if day == weekday]
        last_night = (end - DAY for day, _, end in self.shifts if (day + 1) % 7 == weekday)
        return sorted([*own, *((timedelta(), end) for end in last_night if end > timedelta())])

    def overlapping_day(self) -> int | None:
        """The first weekday on which two shifts overlap, if there is one."""
        for weekday in range(7):
            if any(end > begin for (_, end), (begin, _) in pairwise(self._hours_on(weekday))):
                return weekday
        return None


def _instant(moment: datetime) -> datetime:
    """In UTC, where every hour is as long as it reads. A moment without a zone stays as it is."""
    return moment.replace(tzinfo=None) - (moment.utcoffset() or timedelta())
