"""Finds the files of this machine that jobs read, and points the jobs at their copies."""

import glob
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, replace
from functools import cache
from itertools import count
from pathlib import Path
from typing import Any

from acga.cluster.submission.head import DATA_FOLDER
from acga.cluster.submission.parcel import PACKAGE
from acga.datasets.suites import load_suite, suite_files
from acga.errors import AcgaError
from acga.experiment.settings import InstanceSettings, RunSpec


def _instance_files(path: str, instances: InstanceSettings) -> list[Path]:
    """Regardless of `instances.only`: an instance's name can depend on its neighbours'."""
    references = instances.references
    files = suite_files("files", path=path)
    return [file for file in files if not (references and file.samefile(references))]


# The fields of `InstanceSettings` that name local files, and how to list those files.
LOCAL_FILES: Mapping[str, Callable[[str, InstanceSettings], list[Path]]] = {
    "path": _instance_files,
    "references": lambda path, _: [Path(path)],
}


def relocated(jobs: Sequence[RunSpec]) -> tuple[list[RunSpec], dict[str, Path]]:
    """The jobs as the cluster runs them, and the files to send, by their place in the parcel.

    `RunSpec.requested` keeps the user's paths, so a job is the same job on a laptop and a cluster.
    """
    files: dict[str, Path] = {}
    folders = (f"files/{number}" for number in count())

    @cache
    def changes(instances: InstanceSettings) -> dict[str, Any]:
        if instances.name == "custom":  # its code may read any file of this machine
            return {"suite": load_suite(**asdict(instances))}
        copies: dict[str, Any] = {
            field: _place(path, list_files(path, instances), next(folders), files)
            for field, list_files in LOCAL_FILES.items()
            if (path := getattr(instances, field))
        }
        return {"instances": replace(instances, **copies)}

    moved = [replace(job, **changes(job.instances)) for job in jobs]
    return moved, files | _benchmark_files(jobs)


def _place(path: str, listed: Sequence[Path], folder: str, files: dict[str, Path]) -> str:
    """Adds the listed files to `files`, and returns what names them all in `folder`."""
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


def _benchmark_files(jobs: Sequence[RunSpec]) -> dict[str, Path]:
    """Laid out as under ACGA_DATA_DIR, so that the cluster downloads nothing."""
    suites = {(job.instances.name, job.instances.only) for job in jobs if not job.instances.path}
    return {
        f"{DATA_FOLDER}/{file.parent.name}/{file.name}": file
        for name, only in suites
        for file in suite_files(name, only=only)
        if PACKAGE not in file.resolve().parents
    }
