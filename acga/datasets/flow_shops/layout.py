"""What every flow shop file is turned into: a row for each job, a column for each machine."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from acga.datasets.job_lists.headers import TERMS
from acga.datasets.job_lists.layout import Layout
from acga.tables.cells import Column, plain
from acga.tables.units import Unit, unit_of

# The values of --columns machines= that take every machine. The last two also give the direction.
ALL, ROWS, COLUMNS = ("all",), ("rows",), ("columns",)
EVERY_MACHINE = (ALL, ROWS, COLUMNS)
BESIDE_MACHINES = (*TERMS, "predecessors", "preemption")

NUMBERED_MACHINE = re.compile(
    r"(?:(?:processing[ _])?time[ _](?:on[ _])?)?"
    r"(?:(?:machine|maschine|maquina|macchina|makine|mesin|stage|station|step|operation|机器|機器)"
    r"(?:[ _#.-]*\d{1,4}|[ _#.-]+[a-z])|(?:m|mc|m/c|mach|op)[ _#.-]*\d{1,4})(?![^\W_])"
)


@dataclass(frozen=True, kw_only=True)
class ShopLayout(Layout):
    machines: list[int]  # their positions, in the order that jobs visit them
    remarks: Sequence[str] = ()  # notes on how the layout was found
    has_route: bool = False  # whether the file itself says which the machines are

    @property
    def machine_columns(self) -> list[Column]:
        return list(map(self.column_at, self.machines))


def is_numbered_machine(name: str) -> bool:
    return bool(NUMBERED_MACHINE.match(plain(name)))


def unit_in(header: str) -> Unit | None:
    """The last letter of 'D', 'Machine D' or 'Lathe H' is not a unit."""
    text = plain(header)
    name = NUMBERED_MACHINE.match(text)
    rest = text[name.end() :] if name else re.sub(r"(^|[ _])\w$", "", text)
    return unit_of(f"in {rest}")


def counts_up(cells: Sequence[str]) -> bool:
    """Whether the cells are 0, 1, 2 and so on, or 1, 2, 3."""
    numbers = [cell.rstrip(".:") for cell in cells]
    return any(all(one == str(at) for at, one in enumerate(numbers, first)) for first in (0, 1))
