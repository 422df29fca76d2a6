"""Which column of a job list a table of changeovers is about."""

from dataclasses import dataclass

from acga.datasets.job_lists.headers import NUMERIC
from acga.datasets.job_lists.layout import Layout
from acga.datasets.options import Options
from acga.errors import AcgaError
from acga.tables.cells import Column, Row, listed, quoted
from acga.tables.from_to import key_of


@dataclass(frozen=True)
class _JobNumbers(Column):
    """Stands in for the names of jobs that have none."""

    def __str__(self) -> str:
        return "the job's number"


def is_named_by(layout: Layout, names: set[str]) -> bool:
    return any(_share(column, names) >= 0.5 for column in _candidates(layout))


def family_column(layout: Layout, names: set[str], place: str, options: Options) -> Column:
    """The column whose values are among the names. A value that is not is refused."""
    is_given = "family" in layout.positions and "family" in options.positions | options.headers
    column = layout.column("family") if is_given else _likeliest(layout, names, place)
    for index, cell in enumerate(column.cells):
        if key_of(cell) not in names:
            raise column.refusal(index, f"is missing from {place}.")
    return column


def _likeliest(layout: Layout, names: set[str], place: str) -> Column:
    shares = [(column, _share(column, names)) for column in _candidates(layout)]
    best, most = max(shares, key=lambda pair: pair[1])
    if not most:
        raise AcgaError(
            f"no column of the jobs holds the names of {place}: "
            f"{listed(map(quoted, sorted(names)), 6)}."
        )
    # A column with a typo still counts, or one that fits by chance would be taken in its place.
    likely = [column for column, share in shares if share >= 0.5] or [best]
    family, jobs = layout.positions.get("family"), _jobs(layout)
    if _share(jobs, names) < 1:
        likely = [column for column in likely if column.position == family] or likely
    first, *rivals = likely
    if any([*map(key_of, rival.cells)] != [*map(key_of, first.cells)] for rival in rivals):
        raise AcgaError(
            f"{listed(likely)} could each hold the names of {place}. "
            "Choose with --columns family=HEADER."
        )
    return first


def _candidates(layout: Layout) -> list[Column]:
    taken = [at for role, at in layout.positions.items() if role in (*NUMERIC, "job")]
    return [_jobs(layout), *layout.columns_besides(taken)]


def _jobs(layout: Layout) -> Column:
    if "job" in layout.positions:
        return layout.column("job")
    rows = [Row(row.number, [str(number)]) for number, row in enumerate(layout.rows, 1)]
    return _JobNumbers(layout.table, -1, "", rows)


def _share(column: Column, names: set[str]) -> float:
    return sum(key_of(cell) in names for cell in column.cells) / len(column.rows)
