"""What a sweep prints at its end: a table of the configurations, and the next commands."""

import math
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path

import pyarrow as pa
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from acga.experiment.settings import RunSpec, SweepSettings
from acga.store import RunRecord, Store
from acga.store.credentials import without_credentials
from acga.store.identical import OUTCOME_COLUMNS, identical_runs
from acga.store.labels import built_in_defaults, record_labels
from acga.store.summary import (
    RECORD_COLUMNS,
    SUMMARY_COLUMNS,
    Summary,
    impossible_costs,
    new_records,
    summarise,
)
from acga.terminal import printable
from acga.text import acga_command, counted

_WIDTH_IN_A_FILE = 80
_COLUMNS = tuple(dict.fromkeys((*SUMMARY_COLUMNS, *RECORD_COLUMNS, *OUTCOME_COLUMNS)))
_MAX_ROWS = 50  # for each set of instances; more would scroll the best out of sight


@dataclass(frozen=True)
class Entry:
    label: str
    summary: Summary
    suite: int  # numbers the set of instances; entries are ranked within each set
    rows: pa.Table | None = field(default=None, compare=False, repr=False)  # behind the summary


def compare(store: Store, finished: Iterable[tuple[RunSpec, RunRecord]]) -> list[Entry]:
    """One entry for each distinct configuration, suite and seed, with the best first."""
    suites: dict[frozenset[tuple[str, str]], int] = {}
    distinct: dict[tuple[int, str, int], RunRecord] = {}
    for _, record in finished:
        suite = suites.setdefault(frozenset(record.instances.items()), len(suites))
        key = (suite, record.config_id, record.sweep_seed)
        if key not in distinct or distinct[key].replications < record.replications:
            distinct[key] = record
    labels = record_labels(store, list(distinct.values()), built_in_defaults())
    tables = store.rows_of_each(list(distinct.values()), _COLUMNS)
    entries = [
        Entry(labels[record.id], summarise(rows), suite, rows)
        for ((suite, _, _), record), rows in zip(distinct.items(), tables, strict=True)
    ]
    return sorted((entry for entry in entries if entry.summary.runs), key=_rank)


def _rank(entry: Entry) -> tuple[float, ...]:
    summary = entry.summary
    gap = math.inf if summary.mean_gap is None else summary.mean_gap
    return entry.suite, summary.infeasible / summary.runs, gap, summary.mean_objective


def show(entries: Sequence[Entry]) -> None:
    if not entries:
        return
    by_suite = (list(group) for _, group in groupby(entries, lambda entry: entry.suite))
    shown = [entry for group in by_suite for entry in group[:_MAX_ROWS]]
    console = Console(width=None if sys.stdout.isatty() else _WIDTH_IN_A_FILE)
    # Printed by hand, because rich would answer a closed pipe by ending the process.
    with console.capture() as captured:
        console.print(_table(shown))
    print(*map(str.rstrip, captured.get().splitlines()), sep="\n")
    if others := len(entries) - len(shown):
        print(f"The table leaves out {others:,} worse ones. The report has them all.")
    if without_gap := sum(entry.summary.rows_without_gap for entry in entries):
        runs = counted(sum(entry.summary.runs for entry in entries), "run")
        print(f"No gap for {without_gap:,} of {runs}: the reference is missing or 0.")
    explanations = dict.fromkeys(entry.summary.gap_rule.explanation for entry in entries)
    for explanation in filter(None, explanations):
        print(explanation)
    if any(entry.summary.infeasible for entry in entries):
        print("An infeasible run found no sequence of finite cost, so it makes a mean infinite.")
    for finding in filter(None, _findings(entries)):
        print(printable(finding))
    sys.stdout.flush()


def _findings(entries: Sequence[Entry]) -> Iterator[str | None]:
    """What the means do not show."""
    for _, rivals in groupby(entries, lambda entry: entry.suite):
        if runs := [(entry.label, entry.rows) for entry in rivals if entry.rows is not None]:
            rows = pa.concat_tables(own for _, own in runs)
            yield from (identical_runs(runs), new_records(rows), impossible_costs(rows))


def _table(entries: Sequence[Entry]) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    table.add_column("Configuration", overflow="fold")
    headings = ["Mean gap", "Reached", "Mean cost", "CPU/run", "Runs"]
    if any(entry.summary.infeasible for entry in entries):
        headings.append("Infeasible")
    for heading in headings:
        table.add_column(heading, justify="right", no_wrap=True)
    for entry, following in zip(entries, [*entries[1:], entries[-1]], strict=True):
        summary = entry.summary
        cells = [
            "-" if summary.mean_gap is None else f"{summary.mean_gap:,.3f}%".replace("inf%", "inf"),
            "-" if summary.share_optimal is None else f"{summary.share_optimal:.1%}",
            f"{summary.mean_objective:,.1f}",
            _time(summary.mean_cpu_seconds),
            f"{summary.runs:,}",
        ]
        if "Infeasible" in headings:
            cells.append(f"{summary.infeasible:,}")
        label = Text(printable(entry.label))
        table.add_row(label, *cells, end_section=entry.suite != following.suite)
    return table


def _time(seconds: float) -> str:
    return f"{seconds * 1000:.1f} ms" if seconds < 1 else f"{seconds:,.2f} s"


def closing_lines(
    settings: SweepSettings, computed: int, reused: int, is_tracked: bool = True
) -> str:
    lines = (
        f"\nComputed {counted(computed, 'run')} and reused {reused:,}. "
        f"Results are in {settings.output}\n"
        f"Next: {acga_command('report', *_folder(settings))}"
    )
    return f"{lines}\n  or: {_browsing(settings)}" if is_tracked else lines


def _browsing(settings: SweepSettings) -> str:
    tracking = settings.tracking
    if tracking.enabled and tracking.uri:
        address = without_credentials(tracking.uri)
        return f"open the experiment {tracking.experiment} in MLflow at {address}"
    folder = _folder(settings)
    browse = acga_command("ui", *folder)
    return browse if tracking.enabled else f"{acga_command('sync', *folder)}\n      {browse}"


def _folder(settings: SweepSettings) -> list[Path]:
    return [] if settings.output == SweepSettings().output else [settings.output]
