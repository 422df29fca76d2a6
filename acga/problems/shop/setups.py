"""Set-up times in the forms that users give them, as one table."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

from acga.errors import AcgaError
from acga.problems.fixed_point import Exact, exact_numbers

MAX_FAMILIES = 1_000  # or jobs, where each pair of jobs has a set-up time of its own


class Setups(NamedTuple):
    """The set-up between two jobs is `times[rows[first]][columns[second]]`.

    Row 0 is for a machine's first job, and column 0 holds zeros.
    """

    times: list[list[Exact]]
    rows: list[int]  # by job
    columns: list[int]
    families: Sequence[str] = ()  # by job, where they were given


def setups_of(
    n_jobs: int, setup_times: Any, families: Iterable[Hashable] | None, first: Any
) -> Setups:
    """The arguments are those of `ParallelMachines`."""
    if isinstance(setup_times, Mapping):
        if first is not None:
            raise AcgaError("With a dict of setup_times, give a first set-up the key (None, to).")
        labels = list(range(n_jobs) if families is None else families)
        names = () if families is None else list(map(str, labels))
        return _by_family(n_jobs, setup_times, labels)._replace(families=names)
    if families is not None:
        raise AcgaError("families needs setup_times as a dict: {(from, to): time}.")
    if hasattr(setup_times, "to_numpy"):  # a data frame would yield its headers
        setup_times = setup_times.to_numpy()
    given = list(setup_times) if isinstance(setup_times, Iterable) else setup_times
    own_column = list(range(1, n_jobs + 1))
    if isinstance(given, list) and given and isinstance(given[0], Iterable):
        _check_size(len(given), "jobs")
        if len(given) != n_jobs:
            raise AcgaError(f"There are {n_jobs} jobs but {len(given)} rows of setup_times.")
        times = [_row([0] * n_jobs if first is None else first, "first_setup_times", n_jobs)]
        times += (_row(row, f"setup_times[{job}]", n_jobs) for job, row in enumerate(given))
        return Setups(times, own_column, own_column)
    if first is not None:
        raise AcgaError("first_setup_times needs setup_times with a row for each job.")
    if given is None:
        return Setups([[0, 0]] * 2, [1] * n_jobs, [1] * n_jobs)
    return Setups([_row(given, "setup_times", n_jobs)] * 2, [1] * n_jobs, own_column)


def _row(values: Any, what: str, n_jobs: int) -> list[Exact]:
    numbers = exact_numbers(values, what)
    if len(numbers) != n_jobs:
        raise AcgaError(f"There are {n_jobs} jobs but {len(numbers)} {what}.")
    return [0, *numbers]


def _by_family(n_jobs: int, given: Mapping[Any, Any], labels: Sequence[Hashable]) -> Setups:
    if len(labels) != n_jobs:
        raise AcgaError(f"There are {n_jobs} jobs but {len(labels)} families.")
    if None in labels:
        raise AcgaError(f"families[{labels.index(None)}] is None; each job needs a family.")
    if odd := [key for key in given if not (isinstance(key, tuple) and len(key) == 2)]:
        raise AcgaError(f"The keys of setup_times must be pairs (from, to), not {odd[0]!r}.")
    numbers = {label: number for number, label in enumerate(dict.fromkeys([None, *labels]))}
    _check_size(len(numbers) - 1, "families")
    times: list[list[Exact]] = [[0] * len(numbers) for _ in numbers]
    for pair in product(numbers, list(numbers)[1:]):
        if pair in given:
            [time] = exact_numbers([given[pair]], f"setup_times[{pair!r}]", indexed=False)
            times[numbers[pair[0]]][numbers[pair[1]]] = time
        elif pair[0] not in (None, pair[1]):
            raise AcgaError(f"There is no set-up time from {pair[0]!r} to {pair[1]!r}.")
    own = [numbers[label] for label in labels]
    return Setups(times, own, own)


def _check_size(count: int, what: str) -> None:
    if count > MAX_FAMILIES:
        raise AcgaError(
            f"Set-up times by pair may be given for at most {MAX_FAMILIES:,} {what}, not {count:,}."
        )
