"""The columns that could play each role, judged by a header row and the values below it."""

from collections.abc import Sequence

from acga.datasets.job_lists.clues import speaks_of_time
from acga.datasets.job_lists.headers import NUMERIC, ROLES, Fit, fit_of, is_length
from acga.datasets.job_lists.unmodelled import is_no
from acga.datasets.options import SKIP, Options
from acga.tables.cells import Row, plain
from acga.tables.numbers import looks_numeric
from acga.tables.units import unit_of
from acga.tables.vocabulary import meanings_of, terms_of

_NAMED = Fit.EXACT + 1


def candidates(header: Row, options: Options, rows: Sequence[Row] = ()) -> dict[str, list[int]]:
    """Each role's best columns. Those that --columns names come first. A guess needs `rows`."""
    cells = header.cells[:1_000]
    chosen = {role: _named(name, cells) for role, name in options.headers.items()}
    ranked: dict[str, dict[int, list[int]]] = {}
    for position, cell in enumerate(cells):
        ranks = {role: _NAMED for role in chosen if position in chosen[role]}
        usual, fit = fit_of(cell)
        # A column keeps its usual role if it is also the family, as the job's name may be.
        if usual and usual not in chosen and set(ranks) <= {"family"}:
            values = [value for row in rows[:50] if (value := row.cell(position))]
            suits = _suit(values, usual, fit)
            # Bad values under an exact header are errors to report, unless D is a job's name.
            is_kept = fit == Fit.EXACT and (len(cell) > 2 or not any(map(looks_numeric, cells)))
            if (suits or is_kept) and not _is_doubtful(position, cells):
                ranks[usual] = fit
        for role, rank in ranks.items():
            ranked.setdefault(role, {}).setdefault(rank, []).append(position)
    return {role: ranked[role][max(ranked[role])] for role in ROLES if role in ranked}


def size_beside(cells: list[str]) -> str | None:
    """The first header such as Width, beside which Length and Weight describe the goods."""
    sizes = (cell for cell in cells if len(cell) < 40 and not is_length(cell))
    return next((cell for cell in sizes if _names_a_size(cell)), None)


def same(first: str, second: str) -> bool:
    return plain(first).split() == plain(second).split()


def _named(name: str, cells: list[str]) -> list[int]:
    """The columns with this header, or the third for #3."""
    found = [at for at, cell in enumerate(cells) if name not in SKIP and same(name, cell)]
    return found or [at for at in range(len(cells)) if name == f"#{at + 1}"]


def _suit(values: list[str], role: str, fit: Fit) -> bool:
    if not values:
        return fit > Fit.GUESS
    if role in NUMERIC:
        return any(looks_numeric(value) or value[0] in "=#" for value in values)
    is_name = [not looks_numeric(value) and not is_no(value) for value in values]
    return fit > Fit.GUESS or all(is_name)


def _is_doubtful(position: int, cells: list[str]) -> bool:
    """Whether the other headers speak against the role that this one names."""
    cell = cells[position]
    role, fit = fit_of(cell)
    is_bare_weight = role == "weight" and meanings_of(cell) == {"weight"} and len(cell) > 3
    if is_bare_weight or (is_length(cell) and not unit_of(cell)):
        return size_beside(cells) is not None
    if role == "processing_time" and fit == Fit.GUESS:  # it may be one step of several
        others = (other for other in cells if other != cell and speaks_of_time(other))
        return any(fit_of(other)[0] in (None, role) for other in others)
    return False


def _names_a_size(cell: str) -> bool:
    """'Size' alone may be that of a batch, and 'Area' a department."""
    words = [term.text for term in terms_of(cell) if term.meaning == "size"]
    return bool(set(words) - {"size", "area"})
