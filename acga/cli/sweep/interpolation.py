"""Reads numbers from interpolations, because `${oc.env:NAME}` always gives text."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.errors import HydraException

from acga.cli.sweep.arguments import plugins_named
from acga.experiment import keys

_NUMERIC = (int, float, bool)
_ANNOTATIONS = [
    spelling
    for kind in _NUMERIC
    for spelling in (kind, kind | None, kind.__name__, f"{kind.__name__} | None")
]


def with_numbers(values: Mapping[str, Any], unresolved: Mapping[str, Any]) -> dict[str, Any]:
    """`values`, as if each interpolated one had been typed. Keys that take text keep it."""
    interpolated = {key for key, value in unresolved.items() if "${" in str(value)}
    numeric = {key for key in keys.VALUES if key not in keys.FREE_TEXT}
    if interpolated.difference(keys.VALUES):
        numeric.update(_numeric_parameters(values))
    return {
        key: _as_typed(value) if key in interpolated and key in numeric else value
        for key, value in values.items()
    }


def _numeric_parameters(values: Mapping[str, Any]) -> Iterator[str]:
    """Those of the user's own code."""
    for plugin in plugins_named([f"{key}={value}" for key, value in values.items()]):
        for name, keyword in plugin.keywords.items():
            if isinstance(keyword.default, _NUMERIC) or keyword.annotation in _ANNOTATIONS:
                yield name


def _as_typed(value: Any) -> Any:
    if isinstance(value, list):
        return [_as_typed(item) for item in value]
    if isinstance(value, str):
        with suppress(HydraException):
            typed = OverridesParser.create().parse_override(f"key={value}").value()
            if typed is None or isinstance(typed, (*_NUMERIC, list)):
                return typed
    return value
