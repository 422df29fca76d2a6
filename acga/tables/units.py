"""Units of time in headers and cells, and durations such as 2.5, 2:30, 150 min or 2h 30m."""

import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import NamedTuple

from acga.tables.cells import Column, plain, words_of
from acga.tables.dates import date_order_of
from acga.tables.numbers import Exact, NumberReader
from acga.tables.vocabulary import Term, spellings, terms_of


class Unit(NamedTuple):
    name: str
    seconds: int | None  # None where the length depends on a calendar


MINUTE, HOUR = Unit("minute", 60), Unit("hour", 3_600)
DAY, WORKING_DAY, WEEK = Unit("day", 86_400), Unit("working day", None), Unit("week", 604_800)

_BY_MEANING = {
    "second": Unit("second", 1),
    "minute": MINUTE,
    "hour": HOUR,
    "day": DAY,
    "week": WEEK,
    "working_day": WORKING_DAY,
    "shift": Unit("shift", None),
    "month": Unit("month", None),
    "year": Unit("year", None),
}
_MILLISECONDS = dict.fromkeys(("ms", "milliseconds"), Unit("millisecond", None))
UNITS = _MILLISECONDS | {
    word.replace(" ", ""): unit for key, unit in _BY_MEANING.items() for word in spellings(key)
}
_ENGLISH_TOO = ("gun", "jam")  # a Turkish day and an Indonesian hour
_NOT_ALWAYS_UNITS = ("second", "seconde", "std", "ore", "ora", *_ENGLISH_TOO)
CLOCK = re.compile(r"(-?)(\d{1,9}):([0-5]\d)(?::([0-5]\d))?(?: ?h)?")
_TERM = re.compile(r"([\d.,]+) ?([^\W\d]+)\.?,? ?")


def unit_of(header: str) -> Unit | None:
    """The unit in 'Duration (h)', 'age_in_days', 'Hours' or 'Cost (EUR/day)'."""
    lower = header.casefold()
    if re.search(r"h\]?:m", lower):
        return HOUR
    if "m:s" in lower:
        return MINUTE
    if date_order_of(header):
        return None
    terms = terms_of(re.sub(r"(?i)\b(day|hour|hr|minute|min|week)\(s\)", r"\1s", header))
    last_first = reversed(list(enumerate(terms)))
    # 'Second' is more often a number than a unit, so any other unit goes before it.
    for at, term in sorted(last_first, key=lambda entry: entry[1].text == "second"):
        is_symbol = at == 0 and len(term.text) == 1  # a leading d or h is a variable's name
        is_english = term.text in _ENGLISH_TOO and at > 0 and terms[at - 1].meaning is None
        if is_symbol or (is_english and f"({term.text})" not in plain(header)):
            continue
        if unit := unit_named(term):
            return unit
    return None


def unit_named(term: Term) -> Unit | None:
    return _BY_MEANING.get(term.meaning or "") or _MILLISECONDS.get(term.text)


def units_in_caption(caption: str) -> set[Unit]:
    """The units in 'Times (h)', 'All in days' or 'Set-up minutes', but not in 'Week 14'."""
    text = plain(caption[:200])
    marked = re.findall(r"[(\[](\w+)\.?[)\]]|\b(?:in|en|em) (\w+)\b(?! ?\d)", text)
    units = {UNITS[word] for words in marked for word in words if word in UNITS}
    bare = (
        UNITS.get(word)
        for word in words_of(text)
        if len(word) > 2 and word not in _NOT_ALWAYS_UNITS
    )
    return units or {unit for unit in bare if unit and (unit.seconds or 10**9) <= 3_600}


class TimeReader(NumberReader):
    """Reads lengths of time. `lengths` has the seconds of units that working hours shorten."""

    def __init__(
        self,
        columns: Iterable[Column],
        style: str | None,
        notes: list[str],
        lengths: Mapping[Unit, int | None],
    ) -> None:
        super().__init__(columns, style, notes)
        self._lengths = lengths

    def seconds(self, unit: Unit) -> int | None:
        if seconds := self._lengths.get(unit):
            self._notes.append(f"A {unit.name} is {seconds / 3_600:.4g} working hours.")
        return self._lengths.get(unit, unit.seconds)

    def ratio(self, unit: Unit, base: Unit) -> Exact | None:
        """The length of `unit` in `base` units, or None if one of them has no fixed length."""
        if unit == base:
            return 1
        own, other = self.seconds(unit), self.seconds(base)
        return Fraction(own, other) if own and other else None

    def durations(self, column: Column, unit: Unit | None) -> tuple[list[Exact], Unit | None]:
        """The column's values in the given unit, or else in the unit that its cells carry."""
        amounts = [self._amount(column, *entry, unit) for entry in enumerate(column.cells)]
        carried = {own for _, own in amounts if own}
        if not unit and carried:
            for index, (value, own) in enumerate(amounts):
                if value and not own:
                    raise column.refusal(index, "has no unit, though other cells in its column do.")
            unit = HOUR if HOUR in carried else min(carried, key=lambda own: own.seconds or 0)
        if not unit or carried <= {unit}:
            return [value for value, _ in amounts], unit
        factors = {own: self.ratio(own, unit) for own in carried | {unit}}
        values = []
        for index, (value, own) in enumerate(amounts):
            if (factor := factors[own or unit]) is None:
                raise column.refusal(index, f"cannot be converted to {unit.name}s.")
            values.append(value * factor)
        return values, unit

    def _amount(
        self, column: Column, index: int, cell: str, unit: Unit | None
    ) -> tuple[Exact, Unit | None]:
        if ":" in cell and (clock := CLOCK.fullmatch(cell)):
            sign, hours, minutes, seconds = clock.groups()
            if seconds is None and unit not in (None, HOUR):
                raise column.refusal(index, "could be h:mm or m:ss. Write it as h:mm:ss.")
            total = Fraction(int(hours) * 3_600 + int(minutes) * 60 + int(seconds or 0), 3_600)
            return -total if sign else total, HOUR
        if len(cell) < 60 and any(map(str.isalpha, cell)):
            text = re.sub(r"^(\d+ ?h ?[0-5]\d)$", r"\1m", plain(cell))
            terms = [(number, UNITS.get(word)) for number, word in _TERM.findall(text)]
            if terms and not _TERM.sub("", text) and (first := terms[0][1]):
                parts = [(number, own and self.ratio(own, first)) for number, own in terms]
                if all(factor for _, factor in parts):
                    return sum(self.read(column, index, n) * f for n, f in parts if f), first
        return self.read(column, index, cell), None
