"""What a problem offers so that a schedule can be proven optimal, or its gap bounded."""

from collections.abc import Callable, Iterator
from typing import NamedTuple, Protocol

from acga.kernels.jit import Genes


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
