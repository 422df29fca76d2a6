"""The `custom` suite: the instances that a user's Python file declares."""

from collections.abc import Iterable
from itertools import islice
from pathlib import Path

from acga.datasets.references import Reference
from acga.datasets.source import Reading
from acga.datasets.user_files import FileOptions
from acga.errors import AcgaError
from acga.plugins.plugin import plugin_of
from acga.plugins.script import read_script
from acga.problems.custom import CustomInstance, CustomProblem

_MAX_INSTANCES = 10_000


class CustomFile:
    def __init__(self, options: FileOptions) -> None:
        if not options.path:
            raise AcgaError("instances=custom needs instances.path: a Python file.")
        options._replace(path=None).refuse_for("custom")
        self._script = script = read_script(options.path)
        instances = plugin_of(script, "instances")
        with script.blamed():
            result = script.functions["instances"]()
            items = result if isinstance(result, Iterable) else [result]
            listed = list(islice(items, _MAX_INSTANCES + 1))
        if not (listed and all(isinstance(item, CustomInstance) for item in listed)):
            raise instances.fault("must yield one or more CustomInstance(name, size, data).")
        if len(listed) > _MAX_INSTANCES:
            raise instances.fault(f"may yield at most {_MAX_INSTANCES:,} instances.")
        self._declared: dict[str, CustomInstance] = {}
        for item in listed:
            if self._declared.setdefault(item.name, item) is not item:
                raise instances.fault(f"yields two instances named {item.name!r}.")

    def names(self) -> list[str]:
        return list(self._declared)

    def files(self, names: list[str]) -> dict[str, Path]:
        return dict.fromkeys(names, Path(self._script.path))

    def read(self, file: Path, names: list[str]) -> Reading:
        return Reading([CustomProblem(self._script, self._declared[name]) for name in names])

    def references(self) -> list[Reference]:
        return [
            Reference(name, "file", float(item.reference), bool(item.proven))
            for name, item in self._declared.items()
            if item.reference is not None
        ]
