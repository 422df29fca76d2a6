"""Warnings about ignored columns that may hold something which the plan should respect."""

import re
from collections import Counter

from acga.datasets.job_lists.clues import (
    NOT_TIMES,
    are_dates,
    are_lengths_of_time,
    are_numbered_alike,
    are_numbers,
    is_machine_name,
    speaks_of_time,
)
from acga.datasets.job_lists.headers import WEIGHTS, fit_of
from acga.datasets.job_lists.layout import Layout
from acga.datasets.job_lists.questions import choosing
from acga.datasets.job_lists.unmodelled import is_no
from acga.datasets.options import Options
from acga.errors import WarningNote
from acga.tables.cells import Column, listed, quoted
from acga.tables.vocabulary import meanings_of, says
from acga.text import counted

_HARMLESS = {*NOT_TIMES, "other", "material", "early", "late", "total", "job", "item", "batch"}
_BY_ROLE = {
    "release_date": "may hold release dates, so a job could be planned too early",
    "setup_time": "may hold set-ups, for which the plan leaves no time",
    "due_date": "may hold other due dates",
    "predecessors": "may name predecessors, so a job could be planned before them",
    "preemption": "may let jobs be interrupted, which the plan never does",
}
_BY_MEANING = {
    "release": "release_date",
    "available": "release_date",
    "setup": "setup_time",
    "due": "due_date",
    "predecessor": "predecessors",
}


def ignored_warnings(layout: Layout, columns: list[Column], options: Options) -> list[str]:
    """A warning for each suspect column, which says how to use it."""
    names = layout.column("job").cells if "job" in layout.positions else []
    is_flow_shop = "processing_time" not in layout.positions
    warnings, unknown = [], []
    for column in columns[:100]:
        given = column.with_values()
        if column.position in layout.positions.values() or not given.rows:
            continue  # such a role was checked, or the objective has no use for it
        suspicion = _by_values(given, column, names) or _by_header(given, column, is_flow_shop)
        if suspicion:
            problem, role = suspicion
            warning = f"Ignored {column}, which {problem}."
            if role and role not in layout.positions | options.headers:
                warning += f" If it is the {role}: {choosing(layout, options, {role: column})}"
            warnings.append(warning)
        elif _holds_unknown_numbers(given):
            unknown.append(column)
    if unknown:
        warnings.append(
            f"Ignored the numbers in {listed(unknown)}. If they are times, dates or weights, "
            "give them a role with --columns."
        )
    return list(map(WarningNote, warnings))


def _by_values(given: Column, column: Column, names: list[str]) -> tuple[str, str | None] | None:
    cells, meanings = given.cells, meanings_of(column.header)
    counts = Counter(cells)
    if len(counts) <= 50:
        is_flag = meanings - {"job"} == {"done"}
        if done := [cell for cell in counts if says(cell, "done") or (is_flag and not is_no(cell))]:
            jobs = counted(sum(counts[cell] for cell in done), "job")
            return f"says {listed(map(quoted, done), 3)} for {jobs} that the plan includes", None
    if _names_other_jobs(given, column, names):
        return _BY_ROLE["predecessors"], None
    if are_dates(cells[:200]) and not _hinted_role(column.header) and "id" not in meanings:
        return "holds dates that the plan does not respect", "release_date"
    return None


def _names_other_jobs(given: Column, column: Column, names: list[str]) -> bool:
    cells, known = given.cells[:200], set(names)
    if column.cells == names or (are_numbers(cells) and len(given.rows) == len(column.rows)):
        return False  # any column of small numbers would fit jobs that are numbered
    return all(cell in known or known >= set(re.split(r"[,;+/ ]+", cell)) for cell in cells)


def _hinted_role(header: str) -> str | None:
    if (role := fit_of(header)[0]) in _BY_ROLE:
        return role
    meanings = meanings_of(header)
    hinted = (role for meaning, role in _BY_MEANING.items() if meaning in meanings)
    return None if meanings & {*NOT_TIMES, "other"} else next(hinted, None)


def _by_header(given: Column, column: Column, is_flow_shop: bool) -> tuple[str, str | None] | None:
    cells, header = given.cells[:200], column.header
    meanings, role = meanings_of(header), fit_of(header)[0]
    is_numeric = are_numbers(cells)
    if (hinted := _hinted_role(header)) and not all(map(is_no, cells)):
        is_usable = hinted in ("release_date", "setup_time") and (is_numeric or are_dates(cells))
        return _BY_ROLE[hinted], hinted if is_usable else None
    is_result = meanings & {"early", "late"} or (is_flow_shop and "total" in meanings)
    if not is_result and (are_lengths_of_time(cells) or (is_numeric and speaks_of_time(header))):
        return "holds times that the plan does not count", None
    if role == "quantity" and is_flow_shop:
        return "holds quantities, so the times count as those of whole jobs", None
    values = set(given.cells)
    if len(values) == 1 and len(given.rows) == len(column.rows):
        return None  # the rest matter only where jobs differ
    if role in WEIGHTS and not is_flow_shop:  # a flow shop's objective may need no weights
        return "may hold weights", role if is_numeric else None
    if "priority" in meanings or any(says(cell, "priority") for cell in cells):
        return "may hold priorities. Only weights count, and the highest matters most", None
    if "shift" in meanings:
        return "may tie jobs to shifts, and the plan does not", None
    is_harmless = bool(meanings & _HARMLESS - {"id", "job"})
    is_line_number = is_numeric and len(values) == len(given.rows)
    is_resource = "machine" in meanings or ("resource" in meanings and not is_line_number)
    is_resource = is_resource or all(map(is_machine_name, cells)) or are_numbered_alike(cells)
    if role == "machine" or (is_resource and not is_harmless):
        return "may tie jobs to machines or other resources, and the plan does not", None
    return None


def _holds_unknown_numbers(given: Column) -> bool:
    """Not those that only count the rows, nor codes of five digits or more."""
    cells = given.cells[:200]
    if meanings_of(given.header) & _HARMLESS or fit_of(given.header)[0] or not are_numbers(cells):
        return False
    is_count = len(cells) > 2 and cells == [str(number + 1) for number in range(len(cells))]
    return not is_count and not all(re.fullmatch(r"\d{5,}", cell) for cell in cells)
