"""The `custom` suite: the instances of the user's own problem, from a file or from functions."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import islice
from pathlib import Path
from typing import Any, Self

from acga.algorithms.configuration import BUILT_IN_KEYS
from acga.algorithms.plugin_checks import check_against_python
from acga.datasets.references import Reference
from acga.errors import AcgaError
from acga.plugins.dependencies import Dependencies
from acga.plugins.plugin import Plugin, plugin_of
from acga.plugins.script import read_script
from acga.problems import Instance
from acga.problems.custom import CustomInstance, CustomProblem

_MAX_INSTANCES = 10_000


class CustomSource:
    def __init__(
        self,
        instances: Plugin | Iterable[CustomInstance],
        cost: Plugin,
        seeding: Plugin | None,
        values: Mapping[str, Any],
    ) -> None:
        """The three functions take their parameters from `values`."""
        self._cost = cost.bound(values, BUILT_IN_KEYS)
        self._seeding = seeding.bound(values, BUILT_IN_KEYS) if seeding else None
        self.plugins = [plugin for plugin in (self._cost, self._seeding) if plugin]
        refusal: Callable[[str], AcgaError] = lambda text: AcgaError(f"instances {text}")  # noqa: E731
        if isinstance(instances, Plugin):
            plugin = instances.bound(values, BUILT_IN_KEYS)
            refusal, before = plugin.fault, _compiled_values(self.plugins)
            with plugin.code.blamed():
                listed = _listed(plugin.python()())
            if changed := _compiled_values(self.plugins) - before:
                raise refusal(
                    f"changes {min(changed)[0]}, which compiled code takes as a constant. Pass it "
                    "in an instance's data."
                )
            self.plugins.append(plugin)
        else:
            listed = _listed(instances)
        if not (listed and all(isinstance(item, CustomInstance) for item in listed)):
            raise refusal("must yield one or more CustomInstance(name, size, data).")
        if len(listed) > _MAX_INSTANCES:
            raise refusal(f"may yield at most {_MAX_INSTANCES:,} instances.")
        self._declared: dict[str, CustomInstance] = {}
        for item in listed:
            if self._declared.setdefault(item.name, item) is not item:
                raise refusal(f"yields two instances named {item.name!r}.")

    @classmethod
    def of_file(cls, path: str | Path, values: Mapping[str, Any]) -> Self:
        script = read_script(path)
        instances, cost = plugin_of(script, "instances"), plugin_of(script, "cost")
        seeding = plugin_of(script, "seeding") if "seeding" in script.functions else None
        return cls(instances, cost, seeding, values)

    def names(self) -> list[str]:
        return list(self._declared)

    def files(self, names: list[str]) -> dict[str, Path]:
        return dict.fromkeys(names, Path(self._cost.code.path))

    def read(self, file: Path, names: list[str]) -> Sequence[Instance]:
        problems = [
            CustomProblem(self._declared[name], self._cost, self._seeding) for name in names
        ]
        if self._cost.is_compiled:
            for problem in problems:
                check_against_python(self._cost, problem)
        return problems

    def references(self) -> list[Reference]:
        return [
            Reference(name, "file", float(item.reference), bool(item.proven))
            for name, item in self._declared.items()
            if item.reference is not None
        ]


def _compiled_values(plugins: Iterable[Plugin]) -> set[tuple[str, str]]:
    """Their versions were settled before `instances()` ran, and workers never run it."""
    found = (Dependencies(plugin.original) for plugin in plugins if plugin.is_compiled)
    return {(binding.name, binding.description) for one in found for binding in one.bindings}


def _listed(result: Any) -> list[Any]:
    return list(islice(result if isinstance(result, Iterable) else [result], _MAX_INSTANCES + 1))
