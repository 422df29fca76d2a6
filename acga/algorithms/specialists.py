"""What the algorithms know about each kind of problem."""

from collections.abc import Callable
from typing import Any, NamedTuple

from acga.algorithms import flow_shop_search as flow_shop
from acga.algorithms import single_machine_search as single_machine
from acga.algorithms.custom import custom_seeding
from acga.algorithms.ils import LocalSearch
from acga.kernels.jit import Genes
from acga.kernels.monitor import Monitor
from acga.problems import FlowShop, Instance, SingleMachine
from acga.problems import local_search as generic
from acga.problems.custom import CustomProblem


class Specialist(NamedTuple):
    seeding: Callable[[Any, Genes, Monitor], None] | None  # improves random sequences in place
    local_search: Callable[[Any], LocalSearch]


_SPECIALISTS: dict[type, Specialist] = {
    SingleMachine: Specialist(single_machine.dominance_seeding, single_machine.local_search),
    FlowShop: Specialist(flow_shop.neh_seeding, flow_shop.local_search),
}


def specialist(instance: Instance) -> Specialist:
    for kind, known in _SPECIALISTS.items():
        if isinstance(instance, kind):
            return known
    has_seeding = isinstance(instance, CustomProblem) and instance.seeding
    return Specialist(custom_seeding if has_seeding else None, generic.local_search)
