"""Undoes what users' Python code keeps between calls, such as a memo or a tabu list.

Objects are put back in place, so that two names for one object stay so. Those of other libraries
are left alone, except for containers, arrays, random generators and `functools` caches.
"""

import random
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from operator import is_
from types import BuiltinMethodType, CellType, FunctionType, MethodType, ModuleType, SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from acga.plugins.code import SCRIPT_PREFIX, is_own, names_in
from acga.plugins.plugin import Plugin

_CONSTANTS = {type(None), bool, int, float, str, bytes}


class _Saved(NamedTuple):
    has_changed: Callable[[], bool]
    restore: Callable[[], object]


@contextmanager
def state_restored(plugins: Iterable[Plugin]) -> Iterator[list[str]]:
    """After the block, all that the uncompiled functions can reach is as it was before.

    A function that runs in the caller's own process may be filling the caller's objects on
    purpose. Its changes stay, and the list that is yielded gets a warning.
    """
    saved = [(one, list(_saved_state(one))) for one in plugins if not one.is_compiled]
    warnings: list[str] = []
    try:
        yield warnings
    finally:
        for plugin, parts in saved:
            changed = [part for part in parts if part.has_changed()]
            if not plugin.code.is_callers:
                for part in changed:
                    part.restore()
            elif changed:
                warnings.append(
                    f"{plugin} changes objects outside itself, which carry over to the next "
                    "replication with cluster=inline. If results depend on them, use cluster=local."
                )


def _saved_state(plugin: Plugin) -> Iterator[_Saved]:
    waiting, seen = [plugin.original], {}
    if (package := plugin.original.__module__ or "").startswith(SCRIPT_PREFIX):
        modules = partial(_modules_of, package.partition(".")[0])
        before = modules()
        waiting += before.values()
        # A module that is imported inside a function starts afresh by being imported again.
        yield _Saved(
            lambda: modules() != before,
            lambda: [sys.modules.pop(name) for name in modules().keys() - before.keys()],
        )
    while waiting:
        if id(value := waiting.pop()) not in seen:
            seen[id(value)] = value  # kept alive, so that its id stays its own
            yield from _saved(value)
            waiting += (one for one in _contents(value) if type(one) not in _CONSTANTS)


def _modules_of(package: str) -> dict[str, ModuleType]:
    return {name: one for name, one in sys.modules.copy().items() if name.startswith(package)}


def _contents(value: Any) -> Iterator[object]:
    if isinstance(value, dict):
        yield from value.values()
    elif isinstance(value, list | tuple | set | deque):
        yield from value
    elif isinstance(value, FunctionType):
        yield from (value.__defaults__, value.__kwdefaults__, value.__closure__)
        if is_own(value):
            yield from map(value.__globals__.get, names_in(value.__code__) - {"__builtins__"})
    elif isinstance(value, CellType):
        with suppress(ValueError):  # a cell that is still empty
            yield value.cell_contents
    elif isinstance(value, partial):
        yield from (value.func, value.args, value.keywords)
    elif isinstance(value, MethodType | BuiltinMethodType | staticmethod | classmethod):
        yield from (getattr(value, "__func__", None), getattr(value, "__self__", None))
    elif isinstance(value, np.random.Generator):
        yield value.bit_generator
    elif hasattr(type(value), "cache_clear"):
        yield getattr(value, "__wrapped__", None)
    if _has_own_attributes(value):
        yield from _attributes(value).values()
        yield from value.__bases__ if isinstance(value, type) else [type(value)]


def _saved(value: Any) -> Iterator[_Saved]:
    """What the object itself holds, without the state of the objects in it."""
    if isinstance(value, dict):
        yield _saved_items(value.items, value.__setitem__, value.__delitem__)
    elif isinstance(value, list | set | deque | bytearray):
        items = list(value)
        refill = value.update if isinstance(value, set) else value.extend
        yield _Saved(lambda: not _are_same(value, items), lambda: (value.clear(), refill(items)))
    elif isinstance(value, np.ndarray) and value.flags.writeable:
        array = value.copy()
        yield _Saved(lambda: value.tobytes() != array.tobytes(), partial(np.copyto, value, array))
    elif isinstance(value, np.random.BitGenerator):
        yield _saved_generator(lambda: value.state, partial(setattr, value, "state"))
    elif isinstance(value, np.random.RandomState):
        yield _saved_generator(value.get_state, value.set_state)
    elif isinstance(value, random.Random) and not isinstance(value, random.SystemRandom):
        yield _saved_generator(value.getstate, value.setstate)
    elif isinstance(value, CellType):
        with suppress(ValueError):
            held = value.cell_contents
            put_back = partial(setattr, value, "cell_contents", held)
            yield _Saved(lambda: value.cell_contents is not held, put_back)
    elif hasattr(type(value), "cache_clear") and is_own(value):
        size = value.cache_info().currsize
        yield _Saved(lambda: value.cache_info().currsize != size, value.cache_clear)
    elif isinstance(value, FunctionType) and is_own(value):
        # A function that was sent to a worker has globals that belong to no module.
        known, names = value.__globals__, names_in(value.__code__)
        yield _saved_items(
            lambda: [(name, known[name]) for name in names if name in known],
            known.__setitem__,
            known.__delitem__,
        )
    if _has_own_attributes(value):
        base: Any = type if isinstance(value, type) else object  # which bypasses `frozen=True`
        put, delete = partial(base.__setattr__, value), partial(base.__delattr__, value)
        yield _saved_items(lambda: _attributes(value).items(), put, delete)


def _saved_items(
    items: Callable[[], Iterable[tuple[Any, Any]]],
    put: Callable[[Any, Any], None],
    delete: Callable[[Any], None],
) -> _Saved:
    before = dict(items())

    def has_changed() -> bool:
        now = dict(items())
        return not (_are_same(now, before) and _are_same(now.values(), before.values()))

    def restore() -> None:
        now = dict(items())
        for key in now.keys() - before.keys():
            delete(key)
        for key, value in before.items():
            if key not in now or now[key] is not value:
                put(key, value)

    return _Saved(has_changed, restore)


def _saved_generator(state: Callable[[], Any], put: Callable[[Any], None]) -> _Saved:
    before = state()
    return _Saved(lambda: repr(state()) != repr(before), partial(put, before))


def _are_same(first: Any, second: Any) -> bool:
    return len(first) == len(second) and all(map(is_, first, second))


def _has_own_attributes(value: object) -> bool:
    is_definition = isinstance(value, FunctionType | type | ModuleType)
    return isinstance(value, SimpleNamespace) or is_own(value if is_definition else type(value))


def _attributes(value: object) -> dict[str, Any]:
    """Without those that Python keeps for itself."""
    slots = () if isinstance(value, type) else getattr(type(value), "__slots__", ())
    held = {name: getattr(value, name) for name in slots if hasattr(value, name)}
    held |= getattr(value, "__dict__", {})
    return {name: one for name, one in held.items() if not name.startswith("__")}
