"""Headers that give a time for each piece, such as min/1000, or a speed, such as pcs/h."""

import re
from dataclasses import dataclass, replace
from fractions import Fraction
from math import prod

from acga.tables.units import Unit, unit_named
from acga.tables.vocabulary import Term, meanings_of, terms_of

BRACKETS = re.compile(r"[(\[\uff08](.*?)[)\]\uff09]")
_PIECES = {"piece", "quantity", "item"}
_MEASURES = {"mass", "size", None}
_TIMES = {"time", "duration", "cycle"}
_NOTHING = Term("", "filler")


@dataclass(frozen=True)
class Rate:
    unit: Unit | None
    is_speed: bool = False
    pieces: Fraction = Fraction(1)  # 1,000 both for 'min/1000' and for '1000 pcs/h'
    measure: str = ""  # what is counted, unless it is simply pieces: 'kg' or 'sheets'


def rate_of(header: str) -> Rate | None:
    header = re.sub(r"(?i)\b[pu]ph\b", "pcs/h", header)
    outside, *inside = map(_terms, [BRACKETS.sub(" ", header), *BRACKETS.findall(header)])
    units = [unit for term in _terms(header) if (unit := unit_named(term))]
    is_time = bool(units or _TIMES & meanings_of(header))
    for terms in (*inside, outside):
        for at, term in enumerate(terms):
            if term.meaning == "per" and (rate := _ratio(terms, at, is_time)):
                return rate if rate.unit or not units else replace(rate, unit=units[-1])
    says_each = any(len(terms) > 1 and terms[-1].meaning == "piece" for terms in inside)
    names_a_piece = any(term.meaning == "piece" for term in outside)
    if is_time and (says_each or names_a_piece):
        return Rate(units[-1] if units else None)
    return None


def multiple_in(header: str) -> int:
    """1,000 for 'Quantity (000s)' or 'Quantity in thousands', and 1 for 'Quantity 2027'."""
    terms = _terms(header)
    return _count([term for term in terms if re.fullmatch(r"1?0{2,6}|\D+", term.text)])


def measure_in(header: str) -> str:
    """The 'kg' of 'Quantity (kg)'."""
    inside = [term for text in BRACKETS.findall(header) for term in _terms(text)]
    terms = [*inside, *(term for term in _terms(header) if term.meaning)]
    return next(filter(None, map(_measure, terms)), "")


def _ratio(terms: list[Term], at: int, is_time: bool) -> Rate | None:
    """The rate around the 'per' at this position. 'Time/h' and 'h/job' are none."""
    before, after = terms[at - 1] if at else _NOTHING, terms[at + 1 :]
    numbers = []
    while after and _is_number(after[0]):
        numbers.append(after.pop(0))
    target = after[0] if after else _NOTHING
    meanings = {term.meaning for term in terms}
    if (unit := unit_named(target)) and not (target.text == "m" and unit_named(before)):
        is_amount = before.meaning in _MEASURES or before.text == "m"
        is_amount |= bool(meanings & {"rate", "thousand", *_PIECES})
        if "cost" in meanings or not is_amount or (meanings & _TIMES and not _is_piece(before)):
            return None
        scale = Fraction(_count([term for term in terms[:at] if _is_number(term)]), _count(numbers))
        return Rate(unit, True, scale, _measure(before))
    # After a bare slash, an unknown word may be the header again in another language.
    is_per = terms[at].text != "/" or unit_named(before) or target.meaning in ("mass", "size")
    if is_time and (numbers or _is_piece(target) or (is_per and _measure(target))):
        return Rate(unit_named(before), False, Fraction(_count(numbers)), _measure(target))
    return None


def _terms(text: str) -> list[Term]:
    text = re.sub(r"(?<=\d)[,. '](?=000)|(?<=000)'?s\b", "", text)
    return [term for term in terms_of(text) if term.meaning != "filler"]


def _is_piece(term: Term) -> bool:
    return term.meaning in _PIECES


def _is_number(term: Term) -> bool:
    return term.meaning == "thousand" or (term.text.isdecimal() and len(term.text) < 10)


def _count(terms: list[Term]) -> int:
    numbers = filter(_is_number, terms)
    return prod((int(term.text) if term.text.isdecimal() else 0) or 1_000 for term in numbers)


def _measure(term: Term) -> str:
    is_measure = term.meaning in _MEASURES or term.text == "m"
    return term.text if is_measure and not _is_number(term) else ""
