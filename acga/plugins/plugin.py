"""One function of the user's in one role, with the values of its keyword arguments."""

import inspect
import math
import re
from collections.abc import Callable, Collection, Mapping
from functools import cached_property, partial
from numbers import Real
from pathlib import Path
from typing import Any, Self

import numpy as np

from acga.errors import AcgaError
from acga.plugins.code import (
    UserCode,
    file_hash,
    is_file,
    is_uncompiled,
    plain_function,
    short_hash,
)
from acga.plugins.compiling import Compiler, Form
from acga.plugins.script import read_script
from acga.plugins.snapshot import Snapshot

# What a user may define, with the arguments that each gets.
ROLES = {
    "instances": (),
    "cost": ("data", "sequence"),
    "seeding": ("data", "sequence"),
    "selection": ("rows", "costs", "rng"),
    "crossover": ("first", "second", "child", "rng"),
    "mutation": ("sequence", "rng"),
    "algorithm": ("run", "sequence", "rng"),
}

# A keyword argument with one of these names is no parameter, as the sweep has that key itself.
SWEEP_KEYS = frozenset(
    {"algo", "evaluations", "time_limit", "timeLimit", "stop_at", "stopAt", "replications", "seed"}
    | {"instances", "weights", "cost", "seeding", "matrix_at", "matrixAt", "output", "cluster"}
    | {"tracking", "experiment", "variant", "hydra"}
)

_FILE_AND_FUNCTION = re.compile(r"(.*\.py)(?::(\w+))?", re.DOTALL | re.IGNORECASE)
_KINDS = {bool: "true or false", int: "a whole number", float: "a number", str: "text"}


class Plugin(str):
    """Reads as "my.py@1a2b3c4d", so that it is stored and shown like any built-in name."""

    code: UserCode
    role: str
    name: str
    changed: Mapping[str, Any]  # the parameters that differ from their defaults
    reserved: Collection[str]  # the names that cannot be parameters

    def __new__(
        cls,
        code: UserCode,
        role: str,
        name: str,
        changed: Mapping[str, Any],
        reserved: Collection[str],
    ) -> Self:
        self = super().__new__(cls, f"{code.label(name, role)}@{code.digest[:8]}")
        self.code, self.role, self.name, self.changed, self.reserved = (
            code,
            role,
            name,
            changed,
            reserved,
        )
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return (
            Plugin,
            (self.code, self.role, self.name, self.changed, self.reserved),
            {"identity": self.identity},
        )

    def __eq__(self, other: object) -> bool:
        return super().__eq__(other) is True and (
            not isinstance(other, Plugin) or self.identity == other.identity
        )

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = str.__hash__

    @cached_property
    def identity(self) -> str:
        """Leaves out the file's name, so that moving it loses nothing.

        A parameter that names a file, such as a program, counts with that file's content.
        """
        changed = "".join(f" {name}={value!r}" for name, value in sorted(self.changed.items()))
        files = (file_hash(value) for value in self.changed.values() if isinstance(value, str))
        return f"{self.name}@{self.code.digest}{changed}{''.join(files)}"

    @property
    def data_files(self) -> list[Path]:
        """The files whose content counts in `identity`, besides the sources in `code.texts`."""
        texts = (value for value in self.changed.values() if isinstance(value, str))
        named = (Path(text).resolve() for text in texts if is_file(text))
        return list(dict.fromkeys([*self.code.data_files, *named]))

    @property
    def original(self) -> Any:
        return self.code.functions[self.name]

    @cached_property
    def is_compiled(self) -> bool:
        return not is_uncompiled(self.original)

    @cached_property
    def keywords(self) -> dict[str, inspect.Parameter]:
        """The arguments that the function takes besides those of its role."""
        others = list(inspect.signature(plain_function(self.original)).parameters.values())[
            len(ROLES[self.role]) :
        ]
        return {
            one.name: one
            for one in others
            if one.default is not one.empty and one.kind != one.POSITIONAL_ONLY
        }

    @cached_property
    def parameters(self) -> dict[str, Any]:
        """The keyword arguments that a sweep can set, with their values."""
        defaults = {name: _scalar(one.default) for name, one in self.keywords.items()}
        return {
            name: self.changed.get(name, default)
            for name, default in defaults.items()
            if name not in self.reserved and (default is None or type(default) in _KINDS)
        }

    @property
    def shadowed(self) -> list[str]:
        """The keyword arguments that keep their default, because acga has a key of that name."""
        return [name for name in self.keywords if name in self.reserved]

    def bound(self, values: Mapping[str, Any], reserved: Collection[str] = ()) -> "Plugin":
        """With those of the values that are its parameters."""
        make = partial(Plugin, self.code, self.role, self.name, reserved=SWEEP_KEYS | {*reserved})
        defaults = make({}).parameters
        given = {name: self._checked(name, values[name]) for name in defaults if name in values}
        return make({name: value for name, value in given.items() if value != defaults[name]})

    def python(self) -> Callable[..., Any]:
        """The function with its parameters set, for calls from Python."""
        return partial(self.original, **self.changed) if self.changed else self.original

    def function(self, form: Form = "fast") -> Callable[..., Any]:
        """The compiled function. It takes the arguments of its role, and then `arguments`."""
        if (form, self.role + self.identity) not in _compiled:
            values = {name: one.default for name, one in self.keywords.items()} | dict(self.changed)
            fixed = {name: value for name, value in values.items() if name not in self._variable}
            baked = sorted((name, self.changed[name]) for name in fixed.keys() & self.changed)
            # Installed packages may hold numba functions, which are compiled in too.
            tag = short_hash(
                repr(
                    [
                        self.role,
                        self.name,
                        self.code.digest,
                        self.code.packages,
                        baked,
                        [*self._variable],
                    ]
                )
            )
            if (form, tag) not in _compiled:
                compiler = Compiler(form, tag)
                function = compiler(self.original)
                if values:
                    function = compiler.with_keywords(
                        function, ROLES[self.role], [*self._variable], fixed
                    )
                _compiled[form, tag] = function
            _compiled[form, self.role + self.identity] = _compiled[form, tag]
        return _compiled[form, self.role + self.identity]

    @property
    def arguments(self) -> tuple[Any, ...]:
        return tuple(self._variable.values())

    @cached_property
    def _variable(self) -> dict[str, Any]:
        """Numbers are passed at run time, so that a sweep over them compiles only once."""
        values = self.parameters if self.changed else {}
        return {name: value for name, value in values.items() if isinstance(value, Real)}

    def fault(self, message: str, place: str | None = None) -> AcgaError:
        if code := getattr(inspect.unwrap(plain_function(self.original)), "__code__", None):
            place = place or self.code.place(code.co_filename, code.co_firstlineno)
        return self.code.fault(place, f"{self.name} {message}")

    def _checked(self, name: str, value: Any) -> Any:
        """The type is that of the annotation, or else that of the default."""
        keyword, value = self.keywords[name], _scalar(value)
        allowed = re.findall(r"\w+", inspect.formatannotation(keyword.annotation))
        allowed = [word for word in allowed if word not in ("typing", "Union")]
        types = [word for word in allowed if word not in ("None", "NoneType", "Optional")]
        if value is None:
            if keyword.default is None or types != allowed:
                return None
            example = f"{name}: {type(_scalar(keyword.default)).__name__} | None"
            raise self.fault(
                f"takes no null for {name}. Leave it out for the default, {keyword.default!r}, "
                f"or annotate it as `{example}` to pass None."
            )
        annotated = (kind for kind in _KINDS if types == [kind.__name__])
        kind = next(annotated, type(value if keyword.default is None else _scalar(keyword.default)))
        if type(value) in (int, float) and kind in (int, float):
            fits = math.isfinite(value) and (
                kind is float or (value == int(value) and abs(value) < 2**63)
            )
            if fits:
                return kind(value)
        elif type(value) is kind and kind in _KINDS:
            return value
        hint = ""
        if kind is int and type(value) is float and keyword.default is not None:
            hint = f" For fractions, write its default as {keyword.default}.0."
        raise self.fault(
            f"needs {_KINDS.get(kind, 'a number or text')} for {name}, not {value!r}.{hint}"
        )


_compiled: dict[tuple[Form, str], Callable[..., Any]] = {}


def _scalar(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else value


def names_a_file(value: object) -> bool:
    return isinstance(value, str) and bool(_FILE_AND_FUNCTION.fullmatch(value))


def read_plugin(role: str, value: str | Callable[..., Any]) -> Plugin:
    """From "my.py", "my.py:function" or a function."""
    if not isinstance(value, str):
        snapshot = Snapshot(value)
        return plugin_of(snapshot, role, snapshot.path)
    [(path, name)] = _FILE_AND_FUNCTION.findall(value)
    return plugin_of(read_script(path), role, name)


def plugin_of(code: UserCode, role: str, name: str | None = None) -> Plugin:
    name, functions = name or role, code.functions
    wanted = f"{name}({', '.join(ROLES[role])})"
    if name not in functions:
        others = f" It defines {', '.join(functions)}." if functions else ""
        raise code.fault(None, f"there is no function {wanted}.{others}")
    plugin = Plugin(code.version_of(name), role, name, {}, SWEEP_KEYS)
    signature = inspect.signature(plain_function(functions[name]))
    try:
        signature.bind(*ROLES[role])
    except TypeError:
        given = ", ".join(signature.parameters)
        raise plugin.fault(
            f"takes ({given}), but must be {wanted}. Any other argument needs a default."
        ) from None
    return plugin
