"""The role that a column's header names, such as the due date, from the meanings of its words."""

import re
from collections import Counter
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from acga.datasets.job_lists.rates import BRACKETS, rate_of
from acga.tables.cells import words_of
from acga.tables.units import UNITS, unit_named, unit_of
from acga.tables.vocabulary import meanings_of, terms_of

REQUIRED = ("processing_time", "due_date")
WEIGHTS = ("earliness_weight", "tardiness_weight", "weight")
TERMS = ("due_date", *WEIGHTS, "release_date")  # what a flow shop may have beside its machines
NUMERIC = ("processing_time", *TERMS, "setup_time", "quantity")
NOT_MODELLED = ("predecessors", "machine", "preemption")
ROLES = ("job", *NUMERIC, "family", *NOT_MODELLED)


class Fit(IntEnum):
    """How well a header names a role. Of several columns, the best one takes the role."""

    NONE = 0
    GUESS = 1  # some words are unknown, so the values must fit too, and the user is warned
    FAINT = 2  # a rate or a cycle time, which any time of the whole job beats
    LOOSE = 3  # Hours, Delivery
    QUALIFIED = 4  # Promised delivery date
    EXACT = 5  # Delivery date


class _Rule(NamedTuple):
    """Meanings are keys of acga/tables/vocabulary.toml, and those that `_meanings` adds."""

    role: str
    fit: Fit
    needs: str  # all of these meanings, where a|b is either
    allows: str  # any other meaning rules the role out, as the cost does in 'Setup cost'


_WHEN = "job date time unit span"
_WORK = "job process machine required total time duration unit span"
_PRICE = "job cost penalty weight rate piece time unit span unknown"
_SETUP = "job machine required total time duration unit span"
_RULES = [
    _Rule("job", Fit.EXACT, "job", "id"),
    _Rule("machine", Fit.EXACT, "machine", "id required unknown"),
    _Rule("processing_time", Fit.EXACT, "duration", f"{_WORK} unknown"),
    _Rule("processing_time", Fit.EXACT, "process|machine time", f"{_WORK} unknown"),
    _Rule("due_date", Fit.EXACT, "due", f"{_WHEN} delivery ship required unknown"),
    _Rule("due_date", Fit.EXACT, "delivery|required date", f"{_WHEN} ship unknown"),
    _Rule("release_date", Fit.EXACT, "release", f"{_WHEN} material"),
    _Rule("release_date", Fit.EXACT, "release date|time|span", f"{_WHEN} material item unknown"),
    _Rule("release_date", Fit.EXACT, "available date|time", f"{_WHEN} material item unknown"),
    _Rule("setup_time", Fit.EXACT, "setup", "job unit span"),
    _Rule("setup_time", Fit.EXACT, "setup time|duration|span", f"{_SETUP} resource unknown"),
    _Rule("setup_time", Fit.EXACT, "prepare time|duration", f"{_SETUP} resource unknown"),
    _Rule("earliness_weight", Fit.EXACT, "early cost|penalty|weight|rate", _PRICE),
    _Rule("tardiness_weight", Fit.EXACT, "late cost|penalty|weight|rate", f"{_PRICE} delivery"),
    _Rule("weight", Fit.EXACT, "weight", "job priority penalty unit span"),
    _Rule("quantity", Fit.EXACT, "quantity", "job id batch piece process required total"),
    _Rule("family", Fit.EXACT, "family", "job item setup id"),
    _Rule("predecessors", Fit.EXACT, "predecessor", "job id required unknown"),
    _Rule("preemption", Fit.EXACT, "preemption", "job"),
    _Rule("job", Fit.LOOSE, "id|item|batch", ""),
    _Rule("processing_time", Fit.LOOSE, "time|span", "process machine required unit"),
    _Rule("processing_time", Fit.FAINT, "cycle", f"{_WORK} unknown"),
    _Rule("processing_time", Fit.FAINT, "batch time|duration|span", _WORK),
    _Rule("due_date", Fit.LOOSE, "delivery", "job required unit span"),
    _Rule("due_date", Fit.LOOSE, "ship date", f"{_WHEN} unknown"),
    _Rule("weight", Fit.LOOSE, "penalty", "job cost piece unit span"),
    _Rule("quantity", Fit.LOOSE, "piece", "id"),
    _Rule("quantity", Fit.GUESS, "quantity", "job mass thousand unknown"),
    _Rule("processing_time", Fit.GUESS, "time|span", _WORK),
    _Rule("processing_time", Fit.GUESS, "time span", f"{_WORK} unknown"),
    _Rule("due_date", Fit.GUESS, "delivery time", _WHEN),
]
_LIGHT = {"job", "id", "date", "time", "total", "piece", "unit", "span"}  # these do not qualify
_IN_A_RATE = {*_WORK.split(), "cycle", "rate", "piece", "quantity", "item", "mass", "size"}
_IN_A_RATE |= {"thousand", "planned", "resource", "unknown"}

_W_OF = "(unit)?(wt?(of|for|if)?({0})|({0})wt?)"  # w_early, delay wt
_EARLY = _W_OF.format("earliness|early|holding|storage|inventory")
_LATE = _W_OF.format("tardiness|tardy|lateness|late|delay")
# Whole headers, without spaces, unit or a subscript j.
_SYMBOLS = [
    ("job", Fit.EXACT, "is"),  # Turkish iş
    ("processing_time", Fit.EXACT, "p|pt|proc|(job|task|total|est|estimated|planned)?processing"),
    ("due_date", Fit.EXACT, "d|dd|datedecheance"),
    ("earliness_weight", Fit.EXACT, f"alpha|\u03b1|we|{_EARLY}|(cout|poids|penalite)davance"),
    ("tardiness_weight", Fit.EXACT, f"beta|β|{_LATE}"),
    ("weight", Fit.EXACT, "w"),
    ("release_date", Fit.EXACT, "r"),
    ("job", Fit.LOOSE, "j|i|wo"),
    ("processing_time", Fit.LOOSE, "t|length"),
    ("weight", Fit.LOOSE, "importance|wt"),
]
_SUBSCRIPT = re.compile(r"(?i)(?<=\w)[ _,]+([pdrw]_?)?[jiⱼᵢ]\s*$")


def is_job_header(cells: list[str]) -> bool:
    return set(REQUIRED) <= set(map(role_of, cells[:1_000]))


def role_of(header: str) -> str | None:
    return recognise(header)[0]


def recognise(header: str) -> tuple[str | None, bool]:
    """The role that a header names without a guess, and whether it does so clearly."""
    role, fit = fit_of(header)
    return (role, fit > Fit.LOOSE) if fit > Fit.GUESS else (None, False)


@lru_cache(maxsize=4_096)
def fit_of(header: str) -> tuple[str | None, Fit]:
    if len(header) > 100 or not any(map(str.isalpha, header)):
        return None, Fit.NONE
    name = BRACKETS.sub(" ", header)
    name = name if words_of(name) else header
    meanings = _meanings(_SUBSCRIPT.sub("", name))
    role, fit = _as_symbol(name) or _by_rules(meanings)
    if role is None and name != header and unit_of(header):  # as in 'Print time (min)'
        role, fit = _by_rules(meanings + Counter(["span"]))
        fit = min(fit, Fit.GUESS)
    if role in (None, "processing_time", "quantity") and rate_of(header):
        if role == "processing_time" and fit > Fit.LOOSE:
            return role, Fit.QUALIFIED
        if role or set(meanings) <= _IN_A_RATE:
            return "processing_time", Fit.GUESS if "unknown" in meanings else Fit.FAINT
    if role == "weight" and "mass" in meanings_of(header):
        return None, Fit.NONE
    if is_length(header) and re.search(r"(?i)[^a-z](m|mm|cm|km|in|inch|ft|yd)\W*$", header):
        return None, Fit.NONE
    return role, fit


def is_length(header: str) -> bool:
    """Whether the header is a 'Length', which is a time in some lists and a size in others."""
    return words_of(header)[:1] == ["length"]


def _meanings(name: str) -> Counter[str]:
    """Adds `unknown`, `unit`, and `span` for a unit that measures: 'Days', but not 'Day'."""
    terms = terms_of(name)
    meanings: Counter[str] = Counter()
    for at, term in enumerate(terms):
        if unit := unit_named(term):
            is_short = (unit.seconds or 10**9) <= 3_600
            is_plural = term.text.endswith(("s", "en"))
            is_span = (is_short or is_plural) if len(terms) > 1 else (is_short and is_plural)
            meanings["span" if is_span and len(term.text) > 1 else "unit"] += 1
        elif term.meaning not in ("filler", "per"):
            meanings[term.meaning or "unknown"] += 1
        elif at == 0:  # 'De pedido' is where a changeover comes from, not the job
            meanings["unknown"] += 1
    return meanings


def _as_symbol(name: str) -> tuple[str, Fit] | None:
    words = words_of(name)
    while len(words) > 1 and (words[-1] in UNITS or words[-1] in ("in", "en", "per")):
        words.pop()
    for role, fit, pattern in _SYMBOLS:
        if re.fullmatch(f"({pattern}){'' if role == 'job' else '[ji]?'}", "".join(words)):
            return role, fit
    return None


def _by_rules(meanings: Counter[str]) -> tuple[str | None, Fit]:
    best: tuple[str | None, Fit] = None, Fit.NONE
    for role, fit, needs, allows in _RULES:
        needed = [meanings.keys() & choices.split("|") for choices in needs.split()]
        if not all(needed) or meanings.keys() - {"planned", *allows.split()}.union(*needed):
            continue
        if "unknown" in meanings:
            fit = Fit.GUESS
        elif (meanings - Counter(map(min, needed))).keys() - _LIGHT:
            fit = min(fit, Fit.QUALIFIED)
        if fit > best[1]:
            best = role, fit
    return best
