"""Processing times: given for the whole job, or as a quantity and a time for each piece."""

import re
from dataclasses import replace
from fractions import Fraction

from acga.datasets.job_lists.clues import likelihood, sample
from acga.datasets.job_lists.headers import fit_of
from acga.datasets.job_lists.layout import Layout
from acga.datasets.job_lists.questions import Reading, choosing, question
from acga.datasets.job_lists.rates import Rate, measure_in, multiple_in, rate_of
from acga.datasets.job_lists.timeline import Timeline
from acga.datasets.options import SKIP, Options
from acga.errors import WarningNote
from acga.tables.cells import Column, listed, quoted
from acga.tables.numbers import Exact, looks_numeric, refuse_negative
from acga.tables.units import unit_of
from acga.tables.vocabulary import meanings_of, says, terms_of


def with_quantity(layout: Layout, options: Options, notes: list[str]) -> Layout:
    """The layout with a quantity if the times are for each piece, and otherwise without."""
    time, rate = layout.column("processing_time"), _rate(layout, options)
    if options.headers.get("quantity", "none given") in SKIP:
        if rate:
            notes.append(WarningNote(f"Took each job to be one piece, though {time} is a rate."))
        return layout
    is_named = "quantity" in layout.positions
    found = [layout.column("quantity")] if is_named else _quantities(layout, rate)
    if rate is None:
        if found:
            _check_whole_job(layout, options, found[0], notes)
        return layout
    if not is_named:
        if len({tuple(column.cells) for column in found}) != 1:
            raise _which_quantity(layout, options, found)
        if rate.measure and not _mentions(found[0].header, rate.measure):
            notes.append(WarningNote(f"Took {found[0]} to count in {quoted(rate.measure)}."))
    return replace(layout, positions=layout.positions | {"quantity": found[0].position})


def read_durations(layout: Layout, timeline: Timeline) -> list[Exact]:
    column, rate = layout.column("processing_time"), _rate(layout, timeline.options)
    values = timeline.durations(column, rate.unit if rate else unit_of(column.header))
    refuse_negative(column, values)
    if rate is None:
        return values
    if rate.is_speed and 0 in values:
        raise column.refusal(values.index(0), "is a speed at which the job would never end.")
    each = [1 / (one * rate.pieces) if rate.is_speed else one / rate.pieces for one in values]
    if "quantity" not in layout.positions:
        return list(each)
    quantity = layout.column("quantity")
    cells = map(_without_pieces, quantity.cells)
    amounts = [timeline.numbers.read(quantity, *entry) for entry in enumerate(cells)]
    refuse_negative(quantity, amounts)
    multiple = multiple_in(quantity.header)
    factor = Fraction(multiple) / rate.pieces
    timeline.notes.append(
        f"Each processing time is {quantity} {'divided by' if rate.is_speed else 'times'} {column}"
        + ("." if factor == 1 else f", times {factor}.")
    )
    return [amount * multiple * time for amount, time in zip(amounts, each, strict=True)]


def _rate(layout: Layout, options: Options) -> Rate | None:
    header = layout.column("processing_time").header
    return rate_of(header) or (Rate(unit_of(header)) if options.is_per_piece else None)


def _quantities(layout: Layout, rate: Rate | None) -> list[Column]:
    """The best columns for the quantity. For min/kg, those are in kg."""
    measure = rate.measure if rate else ""
    ranked: dict[int, list[Column]] = {}
    for column in _numbers(layout):
        (role, fit), own = fit_of(column.header), measure_in(column.header)
        is_other = meanings_of(column.header) & {"per", "cost", "other", "done"}
        if measure and _mentions(column.header, measure) and not is_other:
            ranked.setdefault(10 + (role == "quantity"), []).append(column)
        elif role == "quantity" and not (rate and own):
            ranked.setdefault(fit, []).append(column)
    return ranked[max(ranked)] if ranked else []


def _numbers(layout: Layout) -> list[Column]:
    spare = layout.columns_besides(layout.positions.values())
    return [column for column in spare if any(map(looks_numeric, sample(column)))]


def _mentions(header: str, measure: str) -> bool:
    return measure.removesuffix("s") in {term.text.removesuffix("s") for term in terms_of(header)}


def _without_pieces(cell: str) -> str:
    match = re.fullmatch(r"(.{0,30}\d) ?([^\W\d]+)\.?", cell)
    return match[1] if match and (says(match[2], "quantity") or says(match[2], "piece")) else cell


def _check_whole_job(layout: Layout, options: Options, quantity: Column, notes: list[str]) -> None:
    """Ask if a time beside a quantity could well be for one piece, as a cycle time could."""
    time = layout.column("processing_time")
    is_unclear = bool(meanings_of(time.header) & {"cycle", "batch"})
    is_settled = bool(options.positions) or "processing_time" in options.headers
    each = choosing(layout, options, {"time_per_piece": time, "quantity": quantity})
    if "quantity" in layout.positions or (is_unclear and not is_settled):
        whole = choosing(layout, options, {"processing_time": time, "quantity": None})
        readings = [("it is for one piece", each), ("it is for the whole job", whole)]
        problem = f"{time} beside {quantity} could be the time of one piece or of the whole job."
        raise question(problem, layout, readings + _other_times(layout, options))
    note = f"Took {time} as the time of the whole job. If it is for one piece: {each}"
    notes.append(WarningNote(note) if is_unclear else note)


def _which_quantity(layout: Layout, options: Options, found: list[Column]) -> Exception:
    time = layout.column("processing_time")
    readings = [
        (f"{column} is the quantity", choosing(layout, options, {"quantity": column}))
        for column in (found or _numbers(layout))[:6]
    ]
    readings.append(("each job is one piece", choosing(layout, options, {"quantity": None})))
    problem = f"{listed(found)} could each be" if found else "no column is known to be"
    problem = f"{time} is a rate, not the time of a whole job, and {problem} its quantity."
    return question(problem, layout, readings + _other_times(layout, options))


def _other_times(layout: Layout, options: Options) -> list[Reading]:
    return [
        (f"{one} is the time of the job", choosing(layout, options, {"processing_time": one}))
        for one in _numbers(layout)[:30]
        if likelihood(one, "processing_time") > 1
    ]
