"""What shops and flow shops share: exact numbers, which their kernels see on an integer grid."""

from abc import abstractmethod
from copy import copy
from fractions import Fraction
from functools import cached_property
from typing import Any, Generic, Protocol, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from acga.kernels.jit import GENE, CompiledCost, Genes
from acga.problems.base import Instance, Operation, Seeding
from acga.problems.fixed_point import Exact
from acga.problems.local_search import LocalSearch
from acga.problems.objectives import MAKESPAN, CostColumns, Grid
from acga.problems.proof import Bounds, ExactMethod, Proof


class Kernels(Protocol):
    """What is computed from an instance's numbers. A subclass may serve a special case faster."""

    grid: Grid
    gene_type: type[np.generic] = GENE

    def data(self) -> Any: ...
    def digest(self) -> str: ...
    def exact_cost(self, genes: Genes) -> Exact: ...
    def objective(self, genes: Genes) -> float: ...
    def schedule(self, genes: Genes) -> list[Operation]: ...
    def compiled_cost(self) -> CompiledCost: ...
    def seeding(self) -> Seeding: ...
    def local_search(self) -> LocalSearch: ...
    def lower_bound(self) -> int: ...
    def exact_method(self) -> ExactMethod | None: ...
    def make_proof(self) -> Proof | None: ...


K = TypeVar("K", bound=Kernels)


class GridInstance(Instance, Generic[K]):
    """An instance that chooses its kernels once, from its data."""

    @abstractmethod
    def _choose_kernels(self, columns: CostColumns) -> K:
        """The fastest that are exact for this instance."""

    def _set_columns(self, columns: CostColumns) -> None:
        kernels = self._kernels = self._choose_kernels(columns)
        self._columns, self.has_weights = columns, columns.objective != MAKESPAN
        self.cost_scale, self.is_rounded = kernels.grid.cost_scale, kernels.grid.is_rounded
        self.gene_type = kernels.gene_type

    @property
    def data(self) -> Any:
        return self._kernels.data()

    @cached_property
    def digest(self) -> str:
        return self._kernels.digest()

    def objective(self, sequence: ArrayLike) -> float:
        return self._kernels.objective(self.genes(sequence))

    def schedule(self, sequence: ArrayLike) -> list[Operation]:
        return self._kernels.schedule(self.genes(sequence))

    def compiled_cost(self) -> CompiledCost:
        return self._kernels.compiled_cost()

    def seeding(self) -> Seeding:
        return self._kernels.seeding()

    def local_search(self) -> LocalSearch:
        return self._kernels.local_search()

    @cached_property
    def bounds(self) -> Bounds:
        kernels, bound = self._kernels, self._kernels.lower_bound()
        lower = 0 if self.is_rounded else Fraction(bound, self.cost_scale)
        return Bounds(lower, bound, kernels.exact_cost, kernels.exact_method, kernels.make_proof)

    def with_unit_weights(self) -> Self:
        other: Self = copy(self)
        vars(other).pop("digest", None)
        other._set_columns(self._columns.with_unit_weights())
        return other
