"""One function of a user's file, and its compiled forms."""

import inspect
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any, Literal, Self

from acga.errors import AcgaError
from acga.kernels.jit import allocating
from acga.plugins.script import Script, read_script

# What a file may define, with the arguments that each gets.
ROLES = {
    "instances": (),
    "cost": ("data", "sequence"),
    "seeding": ("data", "sequence"),
    "selection": ("rows", "costs", "rng"),
    "crossover": ("first", "second", "child", "rng"),
    "mutation": ("sequence", "rng"),
    "algorithm": ("run", "sequence", "rng"),
}

Form = Literal["fast", "checked", "python"]  # checked code raises where fast code would crash

_FILE_AND_FUNCTION = re.compile(r"(.*\.py)(?::(\w+))?", re.DOTALL | re.IGNORECASE)
_OPTIONS: dict[str, dict[str, Any]] = {
    "fast": {"forceinline": True},
    "checked": {"boundscheck": True, "error_model": "python"},
}


class Plugin(str):
    """Reads as "my.py@1a2b3c4d", so that it is stored and shown like any built-in name."""

    script: Script
    role: str
    name: str

    def __new__(cls, script: Script, role: str, name: str) -> Self:
        function = "" if name == role else f":{name}"
        file = Path(script.path).name.encode(errors="replace").decode()
        self = super().__new__(cls, f"{file}{function}@{script.digest[:8]}")
        self.script, self.role, self.name = script, role, name
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return Plugin, (self.script, self.role, self.name)

    @property
    def identity(self) -> str:
        """Leaves out the file's name, so that moving it loses nothing."""
        return f"{self.name}@{self.script.digest}"

    def function(self, form: Form = "fast") -> Callable[..., Any]:
        return _namespace(self.script, form)[self.name]

    def fault(self, message: str, line: int | None = None) -> AcgaError:
        line = line or self.script.functions[self.name].__code__.co_firstlineno
        return self.script.fault(line, f"{self.name} {message}")


def names_a_file(value: object) -> bool:
    return isinstance(value, str) and bool(_FILE_AND_FUNCTION.fullmatch(value))


def read_plugin(role: str, value: str) -> Plugin:
    """From "my.py" or "my.py:function"."""
    [(path, name)] = _FILE_AND_FUNCTION.findall(value)
    return plugin_of(read_script(path), role, name)


def plugin_of(script: Script, role: str, name: str | None = None) -> Plugin:
    name, functions = name or role, script.functions
    wanted = f"{name}({', '.join(ROLES[role])})"
    if name not in functions:
        others = f" It defines {', '.join(functions)}." if functions else ""
        raise script.fault(None, f"there is no function {wanted}.{others}")
    plugin, signature = Plugin(script, role, name), inspect.signature(functions[name])
    try:
        signature.bind(*ROLES[role])
    except TypeError:
        given = ", ".join(signature.parameters)
        raise plugin.fault(f"takes ({given}), but must be {wanted}.") from None
    return plugin


@cache
def _namespace(script: Script, form: Form) -> dict[str, Any]:
    """The file's globals, with each function in this form, so that it calls its helpers so too."""
    if script.hash_constants() != script.constants:
        raise script.fault(
            None, "its functions use a global whose value varies. Pass it in an instance's data."
        )
    namespace = dict(vars(script.module))
    imported = {
        name: value.py_func
        for name, value in namespace.items()
        if form != "fast" and getattr(value, "__module__", None) == "acga.kernels.sequences"
        if hasattr(value, "py_func")
    }  # swap and move index with the user's numbers
    for name, original in (imported | script.functions).items():
        function = FunctionType(
            original.__code__, namespace, name, original.__defaults__, original.__closure__
        )
        function.__qualname__ = f"{name}_{form}_{script.digest}"
        if form == "python":
            namespace[name] = function
        else:
            fastmath = getattr(namespace[name], "targetoptions", {}).get("fastmath", False)
            namespace[name] = allocating(function, fastmath=fastmath, **_OPTIONS[form])
    return namespace
