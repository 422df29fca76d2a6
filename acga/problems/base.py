"""What every permutation problem offers to the search."""

import hashlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from acga.errors import AcgaError
from acga.kernels.jit import GENE, Genes

MAX_JOBS = 50_000  # a job's number must fit a 16-bit gene


@dataclass(frozen=True)
class Origin:
    file: Path | None = None
    notes: tuple[str, ...] = ()  # how the file was understood
    start: datetime | None = None
    time_unit: timedelta | None = None


class Model(NamedTuple):
    """An instance as compiled code sees it: `model.cost(model.data, sequence)`."""

    data: Any
    cost: Callable[[Any, Genes], Any]


class Instance(ABC):
    """Jobs to put in order, and what each order costs."""

    origin = Origin()
    has_weights = True
    _cost_type: type[np.generic] = np.int64
    _cost_scale: int = 1  # compiled costs are this many times the user's

    def __init__(self, name: str, n_jobs: int, job_names: Iterable[object] | None) -> None:
        if not 1 <= n_jobs <= MAX_JOBS:
            raise AcgaError(f"An instance needs 1 to {MAX_JOBS:,} jobs, not {n_jobs:,}.")
        self.name = name
        self.n_jobs = n_jobs
        self.job_names = tuple(map(str, range(1, n_jobs + 1) if job_names is None else job_names))
        if len(self.job_names) != n_jobs:
            raise AcgaError(f"There are {n_jobs} jobs but {len(self.job_names)} job names.")

    @property
    def _gene_type(self) -> type[np.generic]:
        """The narrowest genes that its cost and its seeding take."""
        return GENE

    @property
    @abstractmethod
    def _model(self) -> Model: ...

    @property
    @abstractmethod
    def digest(self) -> str:
        """A short hash of all that decides costs. Names play no part in it."""

    @abstractmethod
    def objective(self, sequence: ArrayLike) -> float:
        """The cost of running the jobs in this order, given as 0-based rows."""

    def with_unit_weights(self) -> "Instance":
        return self

    def _genes(self, sequence: ArrayLike) -> Genes:
        rows = np.asarray(sequence)
        if rows.dtype.kind not in "iu" or not np.array_equal(np.sort(rows), np.arange(self.n_jobs)):
            raise AcgaError(f"A sequence must hold each of 0 to {self.n_jobs - 1} exactly once.")
        return rows.astype(GENE)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.name!r}, {self.n_jobs} jobs)"


def digest_of(description: str, *arrays: np.ndarray) -> str:
    digest = hashlib.sha256(description.encode())
    for array in arrays:
        digest.update(f"{array.shape}{array.dtype.str}".encode() + array.tobytes())
    return digest.hexdigest()[:16]
