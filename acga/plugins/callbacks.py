"""Stands in for an uncompiled cost or operator inside a compiled search.

Each stand-in copies its arguments to `SharedArrays`, calls Python, and copies the result back. The
kernels are the same for every function, so editing one compiles nothing.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from copy import deepcopy
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from acga.kernels.callback import Handle, call_python, register
from acga.kernels.jit import CompiledCost, Costs, Genes, Indices, inlined
from acga.kernels.rng import Rng, make_rng
from acga.plugins.plugin import Plugin
from acga.plugins.trial import check_in_place, checked_cost

_is_warming_up = ContextVar("is_warming_up", default=False)


class SharedArrays(NamedTuple):
    handle: Handle
    rows: NDArray[np.int64]  # sequences, or the population's rows
    costs: NDArray[np.float64]
    rng: Rng


@contextmanager
def without_python_costs() -> Iterator[None]:
    """Uncompiled costs become 0, so that a search that only compiles calls nothing slow."""
    token = _is_warming_up.set(True)
    try:
        yield
    finally:
        _is_warming_up.reset(token)


def with_fresh_defaults(plugin: Plugin) -> Callable[..., Any]:
    """The Python function with its own copies of defaults such as `tabu=[]`, which calls share."""
    copies = {}
    for name, keyword in plugin.keywords.items():
        if name not in plugin.parameters and _has_state(keyword.default):
            with suppress(Exception):  # an open file, say, which cannot be copied
                copies[name] = deepcopy(keyword.default)
    return partial(plugin.python(), **copies) if copies else plugin.python()


def _has_state(value: object) -> bool:
    """An object without any may be a sentinel, which only works as itself."""
    is_container = hasattr(value, "__len__") or isinstance(value, np.random.Generator)
    return is_container or bool(getattr(value, "__dict__", getattr(value, "__slots__", None)))


def python_cost(plugin: Plugin, data: Any, n_genes: int) -> CompiledCost:
    function = with_fresh_defaults(plugin)
    rows, costs = np.empty((1, n_genes), np.int64), np.zeros(1)
    copy, lowest = rows[0].copy, -math.inf

    def call() -> None:
        try:
            cost = function(data, copy())
        except (Exception, SystemExit) as error:
            raise plugin.code.explained(error) from error
        is_plain = isinstance(cost, (float, int, np.integer)) and cost > lowest
        costs[0] = cost if is_plain else checked_cost(plugin, cost)

    handle = register((lambda: None) if _is_warming_up.get() else call)
    return CompiledCost(SharedArrays(handle, rows, costs, make_rng(0)), _cost)


def python_operator(
    plugin: Plugin, size: int, n_genes: int
) -> tuple[Callable[..., Any], SharedArrays]:
    """A kernel with the operator's signature, and the one further argument that it takes."""
    function, role = with_fresh_defaults(plugin), plugin.role
    rows = np.empty((3, size if role == "selection" else n_genes), np.int64)
    costs, rng = np.empty(2 * size), make_rng(0)

    def call() -> None:
        with plugin.code.blamed():
            if role == "selection":
                result = function(rows[0].copy(), costs.copy(), rng)
            else:
                result = function(*rows[0 if role == "crossover" else 2 :], rng)
        if role != "selection":
            check_in_place(plugin, result, "child" if role == "crossover" else "sequence", rows[2])
        elif isinstance(result, int | np.integer) and result in rows[0]:
            rows[2, 0] = result
        else:
            raise plugin.fault("must return one of the numbers in `rows`.")

    return _OPERATORS[role], SharedArrays(register(call), rows, costs, rng)


@inlined
def _cost(shared: SharedArrays, sequence: Genes) -> float:
    _copy(sequence, shared.rows[0])
    call_python(shared.handle)
    return shared.costs[0]


@inlined
def _selection(rows: Indices, costs: Costs, rng: Rng, shared: SharedArrays) -> np.uint32:
    _copy(rows, shared.rows[0])
    _copy(costs, shared.costs)
    _call_with_rng(shared, rng)
    return np.uint32(shared.rows[2, 0])


@inlined
def _crossover(first: Genes, second: Genes, child: Genes, rng: Rng, shared: SharedArrays) -> None:
    _copy(first, shared.rows[0])
    _copy(second, shared.rows[1])
    shared.rows[2, :] = -1  # so that a position that is left unwritten is noticed
    _call_with_rng(shared, rng)
    _copy(shared.rows[2], child)


@inlined
def _mutation(sequence: Genes, rng: Rng, shared: SharedArrays) -> None:
    _copy(sequence, shared.rows[2])
    _call_with_rng(shared, rng)
    _copy(shared.rows[2], sequence)


_OPERATORS: dict[str, Callable[..., Any]] = {
    "selection": _selection,
    "crossover": _crossover,
    "mutation": _mutation,
}


@inlined
def _call_with_rng(shared: SharedArrays, rng: Rng) -> None:
    shared.rng[0] = rng[0]
    call_python(shared.handle)
    rng[0] = shared.rng[0]


@inlined
def _copy(source: NDArray[Any], target: NDArray[Any]) -> None:
    for index in range(len(source)):
        target[index] = source[index]
