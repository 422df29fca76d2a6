"""Makes suites of the objects that `acga.sweep` takes as `instances`."""

import copy
import itertools
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from acga.datasets import Suite
from acga.datasets.custom import CustomSource
from acga.datasets.references import WEIGHTINGS, Reference
from acga.datasets.source import select, some_of
from acga.datasets.suites import suite_of
from acga.errors import AcgaError
from acga.experiment import keys
from acga.plugins.plugin import Plugin, read_plugin
from acga.problems import Instance
from acga.problems.custom import CustomInstance
from acga.shop_options import OPTIONS
from acga.validation import checked_choice

_FOR_FILES = (
    *("instances.path", "instances.references"),
    *(option.key("instances.") for option in OPTIONS.values()),
)


class GivenInstances:
    """A Suite, a list of Instances, or with `cost` the instances of the user's own problem."""

    def __init__(
        self, given: Any, cost: Plugin | None, seeding: Plugin | None, notice: Callable[[str], None]
    ) -> None:
        self._given, self._cost, self._seeding, self._notice = given, cost, seeding, notice
        plugins = [one for one in (given, cost, seeding) if isinstance(one, Plugin)]
        self._keys = ["weights", *(name for one in plugins for name in one.parameters)]
        self._made: dict[str, Suite] = {}

    def suite(self, values: Mapping[str, Any]) -> Suite:
        """The suite for one combination of the sweep's values. Equal ones are made only once."""
        if wrong := [key for key in _FOR_FILES if values[key] != keys.DEFAULTS[key]]:
            raise AcgaError(f"{keys.keyword_of(wrong[0])} is for instances that are in files.")
        if (settings := repr([values.get(key) for key in self._keys])) not in self._made:
            self._made[settings] = self._make(values)
        return self._made[settings]

    def _make(self, values: Mapping[str, Any]) -> Suite:
        given, only = self._given, values["instances.only"]
        if isinstance(given, Suite):
            return self._part_of(given, only, values)
        weights = checked_choice("weights", values["weights"] or "file", WEIGHTINGS)
        if self._cost:
            source = CustomSource(given, self._cost, self._seeding, values)
            return suite_of("custom", source, only, weights)
        return suite_of("python", _ListSource(self._named_apart(given)), only, weights)

    def _part_of(self, suite: Suite, only: Any, values: Mapping[str, Any]) -> Suite:
        for name, loaded in {"weights": suite.weights, **suite.parameters}.items():
            is_unset = name in keys.VALUES and values[name] is None
            if not is_unset and values.get(name, loaded) != loaded:
                raise AcgaError(
                    f"The Suite was loaded with {name}={loaded}. Give it to load_suite."
                )
        instances = self._named_apart([case.instance for case in suite.cases])
        cases = {
            instance.name: replace(case, instance=instance)
            for case, instance in zip(suite.cases, instances, strict=True)
        }
        return replace(suite, cases=tuple(cases[name] for name in select(list(cases), only)))

    def _named_apart(self, instances: Sequence[Instance]) -> list[Instance]:
        """Copies of the instances. Results know them by name, so equal names get a number."""
        copies = list(map(copy.copy, instances))
        uses = Counter(instance.name for instance in instances)
        for name in (name for name, count in uses.items() if count > 1):
            free = (new for number in itertools.count(1) if (new := f"{name}_{number}") not in uses)
            namesakes = [instance for instance in copies if instance.name == name]
            for instance, new_name in zip(namesakes, free, strict=False):
                instance.name = new_name
            names = some_of(instance.name for instance in namesakes)
            self._notice(f"Several instances are named {name!r}. The results call them {names}.")
        return copies


class _ListSource:
    def __init__(self, instances: Sequence[Instance]) -> None:
        self._by_name = {instance.name: instance for instance in instances}

    def names(self) -> list[str]:
        return list(self._by_name)

    def files(self, names: list[str]) -> dict[str, Path]:
        return dict.fromkeys(names, Path())

    def read(self, file: Path, names: list[str]) -> Sequence[Instance]:
        return [self._by_name[name] for name in names]

    def references(self) -> list[Reference]:
        return []


def instance_choices(
    instances: Any,
    costs: Sequence[Plugin | None],
    seedings: Sequence[Plugin | None],
    notice: Callable[[str], None],
) -> list[str | GivenInstances]:
    """What the sweep runs on. A list of instances is one choice, and a list of suites several."""
    choices: list[str | GivenInstances] = []
    for given, cost, seeding in itertools.product(_grouped(instances), costs, seedings):
        first = given[0] if isinstance(given, list) else given
        if not isinstance(first, Plugin | CustomInstance):
            if cost or seeding:
                raise AcgaError(
                    "cost and seeding belong to a problem of your own. Give its CustomInstances, "
                    "or a function that yields them, as instances."
                )
        elif cost is None:
            raise AcgaError("A problem of your own needs cost=, a function of (data, sequence).")
        is_name = isinstance(given, str) and not isinstance(given, Plugin)
        choices.append(given if is_name else GivenInstances(given, cost, seeding, notice))
    return choices


def _grouped(instances: Any) -> list[Any]:
    is_several = isinstance(instances, Iterable) and not isinstance(instances, str | Mapping)
    items = list(instances) if is_several else [instances]
    if not items or any(isinstance(item, Suite) and not item.cases for item in items):
        raise AcgaError("instances is empty.")
    if any(all(isinstance(item, kind) for item in items) for kind in (Instance, CustomInstance)):
        return [items]
    if all(isinstance(item, str | Suite) or callable(item) for item in items):
        return [read_plugin("instances", item) if callable(item) else item for item in items]
    kinds = " and ".join(dict.fromkeys(type(item).__name__ for item in items))
    raise AcgaError(
        "instances takes suites or their names, or else Instances, or else CustomInstances, "
        f"but got {kinds}. acga.read makes an Instance from a file."
    )
