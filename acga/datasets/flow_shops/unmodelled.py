"""Recognising the shops that acga does not model, so that each is refused by its name."""

import re
from collections.abc import Iterable, Sequence

from acga.datasets.flow_shops.number_lines import NumberLine
from acga.errors import AcgaError
from acga.tables.cells import listed, plain

_SETUPS = re.compile(r"\b(ssd|sist|sdst|set.?ups?|change.?overs?)(?![a-z])")
_BY_WORDS = {
    "an open shop": r"open.?shop",
    "a flexible job shop": r"flexible job.?shop",
    "a hybrid flow shop": r"(hybrid|flexible) flow.?(shop|line)|machines (per|.. each) stage",
    "a distributed flow shop": r"distributed (\w+ )?flow.?shop|factories\W+([2-9]|1\d)",
    "a no-wait flow shop": r"no.?wait (\w+ )?flow.?shop",
    "a no-idle flow shop": r"no.?idle (\w+ )?flow.?shop",
    "a blocking flow shop": r"blocking (\w+ )?flow.?shop",
}


def one_route(routes: Iterable[tuple[str, list[str]]]) -> list[str]:
    """The machines that every job visits, given each job's name and route."""
    (first, route), *others = routes
    for other, own in others:
        if own != route:
            raise AcgaError(
                f"this is a job shop, which is not modelled: the route of {first} is "
                f"{_shown(route)}, and that of {other} is {_shown(own)}. "
                "In a flow shop, all jobs visit the same machines in the same order."
            )
    if len(set(route)) < len(route):
        raise AcgaError(
            f"the route {_shown(route)} visits a machine twice. "
            "This is a re-entrant flow shop, which is not modelled."
        )
    return route


def _shown(route: list[str]) -> str:
    return listed((name if name.isalnum() else repr(name[:30]) for name in route), 8)


def shop_named_in(text: str) -> str | None:
    text = plain(text[:300])
    return next((name for name, words in _BY_WORDS.items() if re.search(words, text)), None)


def names_setups(caption: str) -> bool:
    return len(caption.split()) <= 5 and bool(_SETUPS.search(plain(caption)))


def shop_shaped_like(rows: Sequence[NumberLine], jobs: int, machines: int) -> str | None:
    """What the rows below the sizes are, given that they are no flow shop's."""
    if len(rows) < 2 or not all(value.lstrip("-").isdecimal() for value in rows[0].values):
        return None
    first, second = rows[0].values, rows[1].values
    if all(_is_flexible(row.values, machines) for row in rows[: min(jobs, 5)]):
        return "a flexible job shop"
    if len(first) == 1 and len(second) in (jobs, machines, 2 * machines) and len(second) > 1:
        return f"a distributed flow shop with the number of factories in line {rows[0].number}"
    is_extra = len(second) in (jobs, 2 * machines) or len(rows) == jobs + 1
    if len(first) == machines and is_extra and all(re.fullmatch("[1-9]|10", one) for one in first):
        return f"a hybrid flow shop with the machines at each stage in line {rows[0].number}"
    routes = [[one for one in row.values[::2] if one != "-1"] for row in rows[:jobs]]
    if len({len(route) for route in routes}) > 1 and len(first) % 2 == 0 and len(first) > 2:
        is_paired = all(len(row.values) % 2 == 0 for row in rows[:jobs])
        if is_paired and all(are_machines(route, machines) for route in routes):
            return "a job shop"
    return None


def are_machines(values: Sequence[str], machines: int) -> bool:
    return all(value.isdecimal() and len(value) < 5 and int(value) <= machines for value in values)


def is_route(values: Sequence[str], machines: int) -> bool:
    """Whether the values name each machine once."""
    return len(values) == len(set(values)) == machines and are_machines(values, machines)


def _is_flexible(values: list[str], machines: int) -> bool:
    """The number of operations, and for each the number of its machine-time pairs and those."""
    if len(values) < 4 or not all(value.isdecimal() and len(value) < 10 for value in values):
        return False
    at = 1
    for _ in range(int(values[0])):
        if at >= len(values) or not 1 <= int(values[at]) <= machines:
            return False
        at += 1 + 2 * int(values[at])
    return at == len(values)
