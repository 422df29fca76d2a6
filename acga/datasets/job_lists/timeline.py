"""The times of a job list in one unit, counted from the start of the schedule."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, time, timedelta
from fractions import Fraction

from acga.datasets.options import Options
from acga.errors import AcgaError, WarningNote
from acga.problems.calendar import MAX_YEARS, Calendar
from acga.problems.plan import Origin
from acga.tables.cells import Column, Row
from acga.tables.dates import holds_dates, read_dates
from acga.tables.numbers import Exact, refuse_negative
from acga.tables.units import CLOCK, DAY, WEEK, TimeReader, Unit, unit_of

_SPREADSHEET_EPOCH = datetime(1899, 12, 30)
_ASK_FOR_START = "Say when the first job starts, as in --start 2027-04-05T06:00"
_ASK_FOR_UNIT = (
    "the processing times need a unit of fixed length. Put it in their header, "
    "as in 'Duration (hours)', or add --columns unit=h."
)


@dataclass
class Timeline:
    options: Options
    numbers: TimeReader
    notes: list[str]
    unit: Unit | None = None
    _given: dict[str, dict[int, datetime]] = field(default_factory=dict)  # by kind, and row number

    def origin(self, jobs: Sequence[Row] = ()) -> Origin:
        """How to show the times of these jobs, once they are all read."""
        calendar, seconds = self.options.calendar, self.unit and self.numbers.seconds(self.unit)
        if calendar and not seconds:
            if calendar.has_time_off:
                raise AcgaError(f"with time off, {_ASK_FOR_UNIT}")
            self.notes.append(
                "--start has no effect, since the times have no unit of fixed length. "
                "Give them one, as in --columns unit=h."
            )
        origin = Origin(unit_name=self.unit.name if self.unit else None)
        if not seconds:
            return origin
        given = {kind: [one.get(job.number) for job in jobs] for kind, one in self._given.items()}
        return replace(
            origin, calendar=calendar, time_unit=timedelta(seconds=seconds), given_dates=given
        )

    def durations(self, column: Column, declared: Unit | None) -> list[Exact]:
        """Read the processing times, whose unit becomes that of the timeline."""
        if declared and self.options.unit not in (None, declared):
            raise AcgaError(f"{column} is in {declared.name}s, but --columns gives another unit.")
        values, self.unit = self.numbers.durations(column, declared or self.options.unit)
        return values

    def releases(self, column: Column) -> list[Exact]:
        """Read release dates. A calendar date before the start means that the job is there."""
        if not column.rows:
            return []
        values = self.offsets(column, is_due=False)
        if not holds_dates(column.cells):
            refuse_negative(column, values)
        return [max(value, 0) for value in values]

    def offsets(self, column: Column, is_due: bool = True) -> list[Exact]:
        """Read due or release dates, given as dates, times of day or time from the start."""
        cells, calendar = column.cells, self.options.calendar
        if holds_dates(cells):
            if calendar is None:
                raise column.refusal(0, f"is in a column of calendar dates. {_ASK_FOR_START}.")
            return self._since_start(column, self._dates(column, is_due), calendar, is_due)
        for index, cell in enumerate(cells):
            if "/" in cell:
                raise column.refusal(index, "is not a number, nor a full date like the others.")
        declared = unit_of(column.header)
        if not self.unit and re.search(r"\(d\)", column.header):  # the textbook's d, not days
            declared = None
        values, unit = self.numbers.durations(column, declared)
        if not declared and all(map(CLOCK.fullmatch, cells)) and max(values) < 24:
            return self._times_of_day(column, values, is_due)
        if calendar and not unit:
            _refuse_serial_dates(column, values, calendar.start)
        if calendar and calendar.has_time_off:
            note = f"Took {column} to count working time from the start, not calendar time."
            self.notes.append(WarningNote(note) if (unit or self.unit) in (DAY, WEEK) else note)
        return self.converted(column, values, unit)

    def converted(self, column: Column, values: list[Exact], unit: Unit | None) -> list[Exact]:
        """Values in `unit`, in the unit of the timeline."""
        if unit is None:
            if self.unit:
                self.notes.append(f"Took {column} to be in {self.unit.name}s too.")
            return values
        if self.unit is None:
            self.unit = unit
            self.notes.append(f"Took the processing times to be in {unit.name}s, like {column}.")
        if unit == self.unit:
            return values
        factor = self.numbers.ratio(unit, self.unit)
        change = f"{column} from {unit.name}s to {self.unit.name}s"
        if factor is None:
            raise AcgaError(f"cannot convert {change}. Give both in the same unit.")
        self.notes.append(f"Converted {change}: 1 {unit.name} is {factor}.")
        return [value * factor for value in values]

    def _dates(self, column: Column, is_due: bool) -> list[datetime]:
        dates = read_dates(column, self.options.dates, self.notes)
        if is_due and self.options.due_time is not None:
            shifts = (self.options.due_time * (":" not in cell) for cell in column.cells)
            return [date + shift for date, shift in zip(dates, shifts, strict=True)]
        if any(":" not in cell for cell in column.cells):
            self.notes.append(
                "A date without a time means 00:00, the start of that day. "
                "For its end, add --columns due_time=24:00."
                if is_due
                else "A release date without a time means 00:00, the start of that day."
            )
        return dates

    def _times_of_day(self, column: Column, hours: list[Exact], is_due: bool) -> list[Exact]:
        advice = "add (h) to the header if it counts from the start"
        if (calendar := self.options.calendar) is None:
            raise column.refusal(0, f"could be a time of day. {_ASK_FOR_START}, or {advice}.")
        midnight = datetime.combine(calendar.start, time())
        dates = [midnight + timedelta(hours=float(hour)) for hour in hours]
        if calendar.local(min(dates)) < calendar.start:
            problem = f"could be before the start or on the next day. Give its date, or {advice}."
            raise column.refusal(dates.index(min(dates)), problem)
        values = self._since_start(column, dates, calendar, is_due)
        self.notes.append(f"Took {column} as times of day on {calendar.start:%Y-%m-%d}.")
        return values

    def _since_start(
        self, column: Column, dates: list[datetime], calendar: Calendar, is_due: bool
    ) -> list[Exact]:
        if not (seconds := self.unit and self.numbers.seconds(self.unit)):
            raise AcgaError(f"{column} holds calendar times, so {_ASK_FOR_UNIT}")
        values: list[Exact] = []
        for index, date in enumerate(dates):
            if date.tzinfo and not calendar.start.tzinfo:
                raise column.refusal(
                    index, "has a time zone. Give --start one too, as in 2027-04-05T06:00+02:00."
                )
            try:
                worked = calendar.worked_until(date)
            except OverflowError:
                problem = f"is over {MAX_YEARS} years from the start, the limit with time off."
                raise column.refusal(index, problem) from None
            values.append(Fraction(round(worked.total_seconds()), seconds))
        if calendar.has_time_off:
            pairs = zip(column.rows, map(calendar.local, dates), strict=True)
            self._given["due" if is_due else "release"] = {row.number: one for row, one in pairs}
        counted = "in working time" if calendar.has_time_off else "with no nights or weekends off"
        self.notes.append(f"Counted {column} from {calendar.start}, {counted}.")
        return values


def _refuse_serial_dates(column: Column, values: list[Exact], start: datetime) -> None:
    today = (start.replace(tzinfo=None) - _SPREADSHEET_EPOCH).days
    if all(today - 1_000 < value < today + 1_000 for value in values):
        raise column.refusal(
            0,
            "could be a date that lost its format. Format the column as dates, "
            "or put its unit in the header.",
        )
