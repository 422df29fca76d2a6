"""The sweep that `acga submit` sends, and its files. Hydra composes it here, not on the head."""

import glob
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cache
from itertools import count
from pathlib import Path
from typing import Any

from acga.algorithms.plugin_checks import probe
from acga.cli import terminal
from acga.cli.submit.head import results_folder
from acga.cluster import ClusterSettings
from acga.cluster.working_dir import DATA_FOLDER, PACKAGE
from acga.datasets.suites import load_suite, suite_files
from acga.errors import AcgaError
from acga.experiment.settings import InstanceSettings, RunSpec, SweepSettings
from acga.text import counted
from acga.tracking.settings import TrackingSettings


@dataclass(frozen=True)
class SweepRequest:
    folder_name: str
    specs: Sequence[RunSpec]
    workers: int | None
    tracking: TrackingSettings

    def run(self) -> int:
        """Runs on the head, and returns the Ray job's exit status."""
        from acga.cli.comparison import compare, show
        from acga.experiment.sweep import Sweep

        output = results_folder(self.folder_name)
        cluster = ClusterSettings("remote", os.environ["RAY_ADDRESS"], self.workers)
        # Without an MLflow server, the machine that fetches the results tracks them.
        tracking = self.tracking if self.tracking.uri else replace(self.tracking, enabled=False)
        terminal.notice(f"The head keeps the results in {output}")
        with Sweep(SweepSettings(output, cluster, tracking), terminal.TerminalListener()) as sweep:
            records = sweep.run(self.specs)
        show(compare(sweep.store, list(zip(self.specs, records, strict=True))))
        computed = counted(sweep.computed, "run")
        terminal.notice(f"\nComputed {computed} and reused {sweep.reused:,}.")
        for failure in sweep.failures:
            terminal.notice(f"Error: {failure}")
        return 1 if sweep.failures else 0


def check(settings: SweepSettings, specs: Sequence[RunSpec]) -> None:
    """Finds, before anything is uploaded, the errors that the cluster would report later."""
    if settings.cluster.kind == "inline" or settings.cluster.address:
        raise AcgaError(
            "A submitted sweep runs on the cluster at --address. "
            "Leave out cluster= and cluster.address."
        )
    if (settings.tracking.uri or "").startswith("sqlite"):
        raise AcgaError(
            "The cluster cannot write to an SQLite file on this machine. Leave out tracking.uri, "
            "and give it to `acga sync --uri` once the results are here."
        )
    choices = dict.fromkeys(spec.instances for spec in specs)
    suites = {choice: load_suite(**asdict(choice)) for choice in choices}
    for spec in specs:
        for case in suites[spec.instances].cases:
            probe(case.instance, spec.configuration)


def _instance_files(path: str, instances: InstanceSettings) -> list[Path]:
    """Ignores `instances.only`, because an instance's name can depend on the other files."""
    references = instances.references
    files = suite_files("files", path=path)
    return [file for file in files if not (references and file.samefile(references))]


# The fields of `InstanceSettings` that name local files, and how to list those files.
LOCAL_FILES: Mapping[str, Callable[[str, InstanceSettings], list[Path]]] = {
    "path": _instance_files,
    "references": lambda path, _: [Path(path)],
}


def relocated(specs: Sequence[RunSpec]) -> tuple[list[RunSpec], dict[str, Path]]:
    """The specs with paths in the working directory, and the local files to put at those paths.

    `RunSpec.requested` keeps the user's paths, so ids are the same on a laptop and on a cluster.
    """
    files: dict[str, Path] = {}
    folders = (f"files/{number}" for number in count())

    @cache
    def changes(instances: InstanceSettings) -> dict[str, Any]:
        if instances.name == "custom":  # loaded here, because its code may read any local file
            return {"suite": load_suite(**asdict(instances))}
        copies: dict[str, Any] = {
            field: _place(path, list_files(path, instances), next(folders), files)
            for field, list_files in LOCAL_FILES.items()
            if (path := getattr(instances, field))
        }
        return {"instances": replace(instances, **copies)}

    moved = [replace(spec, **changes(spec.instances)) for spec in specs]
    return moved, files | _benchmark_files(specs)


def _place(path: str, listed: Sequence[Path], folder: str, files: dict[str, Path]) -> str:
    """Adds the listed files to `files`, and returns the path or pattern of their copies."""
    root, pattern = _root_and_pattern(Path(path))
    for file in listed:
        inner = file.absolute().relative_to(root.absolute()).as_posix()
        if "\\" in inner or ".." in inner.split("/") or not _is_unicode(inner):
            raise AcgaError(f"Ray cannot carry a file by the name {file}. Rename or move it.")
        files[f"{folder}/{inner}"] = file
    return (folder / pattern).as_posix()


def _root_and_pattern(path: Path) -> tuple[Path, Path]:
    root = path if path.is_dir() else path.parent
    while not path.exists() and glob.has_magic(str(root)):
        root = root.parent
    return root, path.relative_to(root)


def _is_unicode(name: str) -> bool:
    return name.encode(errors="replace").decode() == name


def _benchmark_files(specs: Sequence[RunSpec]) -> dict[str, Path]:
    """The suites' files, laid out as in ACGA_DATA_DIR, so that the cluster downloads nothing."""
    suites = {
        (spec.instances.name, spec.instances.only) for spec in specs if not spec.instances.path
    }
    return {
        f"{DATA_FOLDER}/{file.parent.name}/{file.name}": file
        for name, only in suites
        for file in suite_files(name, only=only)
        if PACKAGE not in file.resolve().parents
    }
