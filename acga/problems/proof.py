"""What a problem offers so that a schedule can be proven optimal, or its gap bounded."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

from acga.kernels.jit import Genes
from acga.problems.fixed_point import Exact

ExactMethod = Callable[[], Genes]  # already compiled; it returns an optimum of the compiled cost


class Incumbent(Protocol):
    """The best schedule so far. A search may improve it between two steps of a proof."""

    @property
    def genes(self) -> Genes: ...

    @property
    def cost(self) -> int:
        """As the compiled cost gives it."""

    def offer(self, genes: Genes) -> None:
        """Keep this schedule if it is better."""


class Step(NamedTuple):
    """A fraction of a second of a proof."""

    work: int  # in elementary operations, which keeps a budget reproducible
    lower: int = 0  # no schedule costs less than this, in compiled cost


class Proof(NamedTuple):
    steps: Callable[[Incumbent], Iterator[Step]]  # they end when nothing more can be shown
    compile: Callable[[], None]
    least_work: int  # before it has a useful bound
    is_only_a_bound: bool  # whether it will seldom reach the optimum


@dataclass(frozen=True)
class Bounds:
    """An instance's lower bound, which needs no search, and its ways to prove an optimum."""

    lower: Exact  # no schedule's `exact_cost` is less
    compiled_lower: int  # no schedule's compiled cost is less
    exact_cost: Callable[[Genes], Exact]  # the objective, before it is rounded to a float
    exact_method: Callable[[], ExactMethod | None] = lambda: None  # None for a large instance
    make_proof: Callable[[], Proof | None] = lambda: None

    @cached_property
    def proof(self) -> Proof | None:
        """A way to raise the bound step by step. All searches of the instance share it."""
        return self.make_proof()
