"""Calendar dates, in the one order of day, month and year that fits a whole column."""

import re
from datetime import UTC, datetime, timedelta

from acga.tables.cells import Column, plain

_MONTHS = (  # how their names start
    "jan|ene|gen|oca|sty", "feb|fev|sub|lut", "mar|mrz|maa|mrt", "apr|avr|abr|nis|kwi",
    "may|mai|mei|mag|maj", "jun|juin|giu|haz|cze", "jul|juil|lug|tem|lip",
    "aug|aou|ago|agu|agt|sie", "sep|set|eyl|wrz", "oct|okt|ott|out|eki|paz", "nov|kas|lis",
    "dec|dez|dic|des|ara|gru",
)  # fmt: skip
_DATE = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun|mo|di|mi|do|fr|sa|so)[a-z]*\.?,? )?"
    r"(\d{1,4}|[a-z]{3,10})(?:st|nd|rd|th)?([-./ 年]) ?(\d{1,2}|[a-z]{3,10})(?:st|nd|rd|th)?"
    r"(?:\2|[.,]? |月) ?(\d{4}|\d{1,2})日?"
    r"(?:(?:,? |t)(\d{1,2})(?:[:.](\d\d)(?::(\d\d)(?:\.0+)?)?)? ?(?:([ap])\.?m\.?|uhr)?"
    r" ?(z|utc|gmt|[-+]\d\d:?\d\d)?)?"
)
_COMPACT = re.compile(r"20\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])")
_ORDERS = {"dmy": "day", "mdy": "month", "ymd": "year"}


def holds_dates(cells: list[str]) -> bool:
    """Whether most cells are dates, so that an error can name the cell that is not."""
    sample = cells[:200]
    dates = sum(bool(_DATE.match(plain(cell[:60]))) for cell in sample)
    return 2 * dates >= len(sample) or all(map(_COMPACT.fullmatch, cells))


def is_date(cell: str) -> bool:
    return any(_parse(cell, order) for order in _ORDERS)


def read_dates(column: Column, order: str | None, notes: list[str]) -> list[datetime]:
    cells = column.cells
    order = order or date_order_of(column.header)
    orders = [order] if order else _plausible_orders(cells)
    readings = {order: [_parse(cell, order) for cell in cells] for order in orders}
    complete = {order: [*filter(None, dates)] for order, dates in readings.items() if all(dates)}
    if not complete:
        likeliest = min(readings.values(), key=lambda dates: dates.count(None))
        problem = "is not a date like the others. Write it like 2027-04-05 15:00."
        raise column.refusal(likeliest.index(None), problem)
    (order, dates), *rivals = complete.items()
    for rival, others in rivals:
        for index, (date, other) in enumerate(zip(dates, others, strict=True)):
            if date != other:
                raise column.refusal(
                    index,
                    f"could have the {_ORDERS[order]} or the {_ORDERS[rival]} first. "
                    f"Add --columns dates={order} or dates={rival}.",
                )
    if not rivals and re.match(r"\d\d?[-./]\d", cells[0]):
        notes.append(f"Dates in {column} have the {_ORDERS[order]} first.")
    return dates


def _plausible_orders(cells: list[str]) -> list[str]:
    if all(re.match(r"\d{4}", cell) for cell in cells):
        return ["ymd"]
    if all(re.match(r"\d\d?\.(0?\d|1[0-2])\.", cell) for cell in cells):
        return ["dmy"]  # no usual format has dots and the month first
    if any(re.match(r"\d\d-\d\d-\d\d\b", cell) for cell in cells):
        return ["dmy", "mdy", "ymd"]
    return ["dmy", "mdy"]


def _parse(cell: str, order: str) -> datetime | None:
    try:
        return datetime.fromisoformat(cell)
    except ValueError:
        match = _DATE.fullmatch(" ".join(plain(cell[:80]).split()))
    if not match:
        return None
    first, _, second, third, hour, minute, seconds, half, zone = match.groups()
    if first.isalpha():
        order = "mdy"
    elif len(first) == 4:
        order = "ymd"
    elif second.isalpha():
        order = "dmy"
    fields = dict(zip(order, (first, second, third), strict=True))
    hours = int(hour or 0)
    if hours > (12 if half else 24):
        return None
    if half:
        hours = hours % 12 + 12 * (half == "p")
    try:
        year = int(fields["y"]) + 2000 * (len(fields["y"]) <= 2)
        tzinfo = zone and (UTC if zone.isalpha() else datetime.strptime(zone, "%z").tzinfo)
        day = datetime(year, _month(fields["m"]), int(fields["d"]), tzinfo=tzinfo or None)
        moment = day.replace(minute=int(minute or 0), second=int(seconds or 0))
        return moment + timedelta(hours=hours)  # added, because 24:00 is allowed
    except (ValueError, OverflowError):
        return None


def _month(text: str) -> int:
    if text.isdecimal():
        return int(text)
    return next((number for number, names in enumerate(_MONTHS, 1) if re.match(names, text)), 0)


def date_order_of(header: str) -> str | None:
    """The order that a header states, such as 'dmy' for 'Date (dd/mm/yyyy)'."""
    match = re.search(r"\b([dmy])\1*[-./]([dm])\2*[-./]([dy])\3*\b", header.casefold())
    order = "".join(match.groups()) if match else None
    return order if order in ("dmy", "mdy", "ymd") else None
