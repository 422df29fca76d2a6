"""The checks on what `solve` is asked for."""

from collections.abc import Iterable
from numbers import Integral, Real
from typing import Any

from acga.errors import AcgaError
from acga.kernels.jit import Genes
from acga.problems import Instance

_JOBS_A_SECOND = 100
_SHORTEST, _LONGEST = 0.001, 10**7


def checked_time_limit(seconds: Any, n_jobs: int) -> float:
    if seconds is None:
        return min(max(n_jobs / _JOBS_A_SECOND, 1), 10)
    if not _is_a(Real, seconds) or not _SHORTEST <= seconds <= _LONGEST:
        raise AcgaError(
            f"The time limit is {seconds!r}; give seconds, from {_SHORTEST} to {_LONGEST:,}."
        )
    return float(seconds)


def checked_seed(seed: Any) -> int:
    if not _is_a(Integral, seed) or not 0 <= seed < 2**63:
        raise AcgaError(f"The seed is {seed!r}; give a whole number from 0 to 2**63 - 1.")
    return int(seed)


def sequence_of(jobs: Any, instance: Instance) -> Genes:
    """From 0-based rows or from job names."""
    is_ordered = isinstance(jobs, Iterable) and not isinstance(jobs, str | set | frozenset)
    items = list(jobs) if is_ordered else []
    if items and all(_is_a(Integral, item) for item in items):
        return instance._genes(items)
    if not items or not all(isinstance(item, str) for item in items):
        raise AcgaError("The initial sequence must be a list of 0-based rows, or of job names.")

    rows = {name: row for row, name in enumerate(instance.job_names)}
    if len(rows) < instance.n_jobs:
        raise AcgaError("Some jobs share a name, so give the initial sequence as 0-based rows.")
    sequence = []
    for name in items:
        if name not in rows:
            fault = "repeats" if name in instance.job_names else "holds the unknown job"
            raise AcgaError(f"The initial sequence {fault} {name!r}.")
        sequence.append(rows.pop(name))
    if rows:
        raise AcgaError(f"The initial sequence lacks the job {next(iter(rows))!r}.")
    return instance._genes(sequence)


def _is_a(kind: type, value: object) -> bool:
    return isinstance(value, kind) and not isinstance(value, bool)
