"""The times of a job list in one unit, counted from the start of the schedule."""

import re
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from fractions import Fraction

from acga.datasets.options import Options
from acga.errors import AcgaError
from acga.tables.cells import Column
from acga.tables.dates import holds_dates, read_dates
from acga.tables.numbers import Exact, NumberReader, refuse_negative
from acga.tables.units import CLOCK, Unit, ratio, read_durations, unit_of

_SPREADSHEET_EPOCH = datetime(1899, 12, 30)
_ASK_FOR_START = "Say when the first job starts, as in --start 2027-04-05T06:00"


@dataclass
class Timeline:
    start: datetime | None
    options: Options
    numbers: NumberReader
    notes: list[str]
    unit: Unit | None = None

    def durations(self, column: Column) -> list[Exact]:
        """Read the processing times, whose unit becomes that of the timeline."""
        declared = unit_of(column.header)
        if declared and self.options.unit not in (None, declared):
            raise AcgaError(f"{column} is in {declared.name}s, but --columns gives another unit.")
        values, self.unit = read_durations(column, declared or self.options.unit, self.numbers)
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
        cells = column.cells
        if holds_dates(cells):
            return self._since_start(column, self._dates(column, is_due))
        for index, cell in enumerate(cells):
            if "/" in cell:
                raise column.refusal(index, "is not a number, nor a full date like the others.")
        declared = unit_of(column.header)
        if not self.unit and re.search(r"\(d\)", column.header):  # the textbook's d, not days
            declared = None
        values, unit = read_durations(column, declared, self.numbers)
        if not declared and all(map(CLOCK.fullmatch, cells)) and max(values) < 24:
            return self._times_of_day(column, values)
        if not unit:
            self._refuse_serial_dates(column, values)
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
        factor = ratio(unit, self.unit)
        change = f"{column} from {unit.name}s to {self.unit.name}s"
        if factor is None:
            raise AcgaError(f"cannot convert {change}. Give both in the same unit.")
        self.notes.append(f"Converted {change}: 1 {unit.name} is {factor}.")
        return [value * factor for value in values]

    def _dates(self, column: Column, is_due: bool) -> list[datetime]:
        if self.start is None:
            raise column.refusal(0, f"is in a column of calendar dates. {_ASK_FOR_START}.")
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

    def _times_of_day(self, column: Column, hours: list[Exact]) -> list[Exact]:
        advice = "add (h) to the header if it counts from the start"
        if self.start is None:
            raise column.refusal(0, f"could be a time of day. {_ASK_FOR_START}, or {advice}.")
        midnight = datetime.combine(self.start, time())
        dates = [midnight + timedelta(hours=float(hour)) for hour in hours]
        values = self._since_start(column, dates)
        if min(values) < 0:
            problem = f"could be before the start or on the next day. Give its date, or {advice}."
            raise column.refusal(values.index(min(values)), problem)
        self.notes.append(f"Took {column} as times of day on {self.start:%Y-%m-%d}.")
        return values

    def _since_start(self, column: Column, dates: list[datetime]) -> list[Exact]:
        assert self.start is not None
        if not self.unit or not self.unit.seconds:
            raise AcgaError(
                f"{column} holds calendar times, so the processing times need a unit of fixed "
                "length. Put it in their header, as in 'Duration (hours)', "
                "or add --columns unit=h."
            )
        start = self.start.replace(tzinfo=None)
        values: list[Exact] = []
        for index, date in enumerate(dates):
            if date.tzinfo and not self.start.tzinfo:
                raise column.refusal(
                    index, "has a time zone. Give --start one too, as in 2027-04-05T06:00+02:00."
                )
            offset = (date if date.tzinfo else date.replace(tzinfo=self.start.tzinfo)).utcoffset()
            shift = (offset or timedelta()) - (self.start.utcoffset() or timedelta())
            elapsed = date.replace(tzinfo=None) - start - shift
            values.append(Fraction(round(elapsed.total_seconds()), self.unit.seconds))
        self.notes.append(f"Counted {column} from {self.start}, with no nights or weekends off.")
        return values

    def _refuse_serial_dates(self, column: Column, values: list[Exact]) -> None:
        if self.start is not None:
            today = (self.start.replace(tzinfo=None) - _SPREADSHEET_EPOCH).days
            if all(today - 1_000 < value < today + 1_000 for value in values):
                raise column.refusal(
                    0,
                    "could be a date that lost its format. Format the column as dates, "
                    "or put its unit in the header.",
                )
