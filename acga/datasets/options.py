"""Parsing --columns, with which the user settles what a file leaves open."""

import json
import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import timedelta

from acga.datasets.job_lists.headers import REQUIRED, ROLES, role_of
from acga.datasets.job_lists.rates import rate_of
from acga.errors import AcgaError
from acga.problems.calendar import Calendar
from acga.tables.cells import Column, quoted
from acga.tables.units import DAY, UNITS, WEEK, WORKING_DAY, TimeReader, Unit

SKIP = ("", "-", "_", "skip", "ignore")


@dataclass
class Options:
    positions: dict[str, int] = field(default_factory=dict)  # by role
    headers: dict[str, str] = field(default_factory=dict)  # by role; one of SKIP drops the role
    width: int = 0  # how many columns the roles in order cover, skipped ones included
    jobs_in: str | None = None  # "rows" or "columns", for roles in order
    is_per_piece: bool = False  # whether the processing time was named as time_per_piece
    sheet: str | None = None
    encoding: str | None = None
    unit: Unit | None = None
    decimal: str | None = None
    dates: str | None = None
    due_time: timedelta | None = None
    machines: tuple[str, ...] = ()  # the headers of a flow shop's machines, or "all"
    instance: int | None = None  # its number in a file of several instances, from 1
    setup_sheet: str | None = None  # one of SKIP reads no changeovers
    setup_unit: Unit | None = None
    first_setup: str | None = None  # the name in the changeovers that stands before the first job
    required: tuple[str, ...] = field(default=REQUIRED, compare=False)  # set by the objective
    calendar: Calendar | None = field(default=None, compare=False)  # set by --start
    items: dict[str, str] = field(default_factory=dict, compare=False)  # the pairs, as written

    def adding(self, *items: str) -> str:
        """The --columns option with these items too, since a second one would replace the first."""
        new = _parsed(",".join(items))
        order = [item for item in items if "=" not in item]
        if self.positions and not order:
            roles = {at: role for role, at in self.positions.items() if role not in new.headers}
            if self.is_per_piece:
                roles[self.positions["processing_time"]] = "time_per_piece"
            order = [roles.get(at, "-") for at in range(self.width)]
        text = ",".join([*order, *(self.items | new.items).values()])
        return f"--columns {json.dumps(text, ensure_ascii=False)}"  # `respelled` quotes it anew

    def reader(self, columns: Iterable[Column], notes: list[str]) -> TimeReader:
        """For the numbers in these columns, which share a decimal mark."""
        lengths: dict[Unit, timedelta | None] = {}
        if self.calendar and self.calendar.has_time_off:
            day = self.calendar.working_day
            lengths = {DAY: day, WORKING_DAY: day, WEEK: self.calendar.working_week}
        seconds = {unit: int(one.total_seconds()) if one else None for unit, one in lengths.items()}
        return TimeReader(columns, self.decimal, notes, seconds)

    @property
    def for_changeovers(self) -> str | None:
        """The first of the given items that only a table of changeovers can use."""
        given = {
            "family": "family" in self.positions or self.headers.get("family", "") not in SKIP,
            "setup_unit": self.setup_unit,
            "first_setup": self.first_setup,
        }
        return next((name for name, value in given.items() if value), None)


def pair(key: str, value: str) -> str:
    return f'{key}="{value}"' if "," in value else f"{key}={value}"


def parse_options(columns: str | Sequence[str] | None) -> Options:
    options = _parsed(columns)
    if options.jobs_in and not options.positions:
        raise AcgaError("--columns jobs_in needs roles in order, as in --columns p,d,jobs_in=rows")
    return options


def _parsed(columns: str | Sequence[str] | None) -> Options:
    if isinstance(columns, str):
        columns = re.findall(r'((?:"[^"]*"|[^,])*),', columns + ",")
    options = Options()
    for item in columns or ():
        key, is_pair, value = (part.strip().strip('"') for part in str(item).partition("="))
        key = key.casefold()
        if is_pair:
            options.items[_set(options, key, value)] = pair(key, value)
            continue
        if key not in SKIP:
            options.positions[_new_role(options, key)] = options.width
        options.width += 1
    if not options.positions:
        options.width = 0
    elif set(options.headers.values()).difference(SKIP):
        raise AcgaError("--columns takes roles in order or role=Header pairs, but not both.")
    return options


def _set(options: Options, key: str, value: str) -> str:
    """Returns the setting or role that the key stands for."""
    match key:
        case "sheet" | "setup_sheet" | "first_setup":
            setattr(options, key, value)
        case "encoding":
            try:
                "".encode(value)
            except (LookupError, ValueError):
                raise AcgaError(f"--columns encoding {quoted(value)} is not known.") from None
            options.encoding = value
        case "unit" | "setup_unit":
            setattr(options, key, UNITS[_one_of(UNITS, key, value, "s, min, h, days or weeks")])
        case "jobs_in":
            options.jobs_in = _one_of(("rows", "columns"), key, value, "rows or columns")
        case "decimal":
            options.decimal = _one_of(("point", "comma"), key, value, "point or comma")
        case "dates":
            options.dates = _one_of(("dmy", "mdy", "ymd"), key, value, "dmy, mdy or ymd")
        case "due_time":
            if not re.fullmatch(r"([01]?\d|2[0-3]):[0-5]\d|24:00", value):
                raise AcgaError(f"--columns due_time is {quoted(value)}; write it like 17:00.")
            options.due_time = timedelta(hours=int(value[:-3]), minutes=int(value[-2:]))
        case "machines":
            options.machines = tuple(name.strip() for name in value.split("+"))
        case "instance":
            if not re.fullmatch("0*[1-9][0-9]{0,8}", value):
                raise AcgaError(f"--columns instance is {quoted(value)}; give a number from 1.")
            options.instance = int(value)
        case _:
            key = _new_role(options, key)
            options.headers[key] = value
    return key


def _one_of(choices: Collection[str], key: str, value: str, advice: str) -> str:
    if value.casefold() not in choices:
        raise AcgaError(f"--columns {key} is {quoted(value)}; choose {advice}.")
    return value.casefold()


def _new_role(options: Options, name: str) -> str:
    role = role_of(name)
    if role is None:
        raise AcgaError(
            f"--columns has no role {quoted(name)}. The roles are {', '.join(ROLES)} "
            "and time_per_piece; - skips a column."
        )
    if role in options.positions or role in options.headers:
        raise AcgaError(f"--columns names {role} twice.")
    options.is_per_piece |= role == "processing_time" and rate_of(name) is not None
    return role
