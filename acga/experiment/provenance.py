"""Keeps what is needed to repeat a sweep. `archive/restoring.py` reads it back."""

import io
import os
import pickle
import shlex
import sys
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import cloudpickle

from acga.datasets import Suite
from acga.datasets.reading import option_files
from acga.datasets.suites import SUITES
from acga.datasets.user_files import UserFiles
from acga.errors import AcgaError
from acga.experiment.machine import this_machine
from acga.experiment.settings import InstanceSettings
from acga.experiment.subscribers import HydraJob, Subscriber, Warn
from acga.paths import expanded
from acga.plugins.code import is_file, short_hash
from acga.plugins.plugin import Plugin
from acga.plugins.script import Script
from acga.plugins.snapshot import Snapshot
from acga.store import Store
from acga.store.credentials import public_words, without_credentials
from acga.store.provenance import Provenance
from acga.surroundings import working_folder

PUBLIC_SUITES = tuple(name for name in SUITES if name not in ("files", "custom"))

_MAX_FILE_BYTES = 100 * 10**6


class ProvenanceRecorder(Subscriber):
    """Stores the command, the machines, the user's code and the instances that are not public."""

    def __init__(self, store: Store, command: Sequence[str], warn: Warn) -> None:
        self._provenance, self._command, self._warn = Provenance(store.folder), command, warn
        self._has_started = False
        self._nodes: set[str] = set()
        self._plugins: dict[str, dict[str, Any]] = {}  # by key
        self._suites: dict[object, dict[str, Any]] = {}  # by their instances' names and ids

    def added(self, jobs: Sequence[HydraJob]) -> None:
        if not self._has_started:
            self._has_started = True
            self._save_command()
        for job in jobs:
            is_own = job.spec.configuration.plugins or not _is_public(job)
            if is_own and not self._provenance.has_entry("job", job.record.id):
                self._provenance.save_entry("job", self._job_entry(job), job.record.id)

    def computed_on(self, machines: Iterable[dict[str, Any]]) -> None:
        for machine in machines:
            if machine["node"] not in self._nodes:
                self._nodes.add(machine["node"])
                self._provenance.save_entry("machine", machine)

    def _save_command(self) -> None:
        entry = {
            "started": datetime.now(UTC).isoformat(timespec="milliseconds"),
            "command": shlex.join(public_words(self._command))
            or None,  # None for a call from Python
            "driver": this_machine(),
        }
        self._provenance.save_entry("sweep", entry)

    def _job_entry(self, job: HydraJob) -> dict[str, Any]:
        configuration, suite = job.spec.configuration, job.suite
        of_cases = (plugin for case in suite.cases for plugin in case.instance.plugins)
        plugins = {_key(one): one for one in (*configuration.plugins, *suite.plugins, *of_cases)}
        for key in plugins.keys() - self._plugins.keys():
            self._plugins[key] = self._plugin_entry(plugins[key])
        instances = tuple(job.record.instances.items())
        if not _is_public(job) and instances not in self._suites:
            self._suites[instances] = {
                "pickle": self._provenance.save_copy("instances.pickle", _pickled(suite)),
                "files": self._copies(_instance_files(job.spec.instances, suite)),
            }
        values = configuration.built_in_values
        return {
            "working_folder": str(working_folder() or ""),
            "parameters": {name: _key(one) for name, one in values.items() if type(one) is Plugin},
            "plugins": {key: self._plugins[key] for key in plugins},
            "instances": None if _is_public(job) else self._suites[instances],
        }

    def _plugin_entry(self, plugin: Plugin) -> dict[str, Any]:
        code = plugin.code
        entry: dict[str, Any] = {
            "role": plugin.role,
            "name": plugin.name,
            "identity": plugin.identity,
            "changed": dict(plugin.changed),
            "reserved": sorted(plugin.reserved),
            "files": self._copies(plugin.data_files),
        }
        save = self._copy_text
        if isinstance(code, Script):
            entry["named_files"] = self._copies(sorted(code.named_files() - {*plugin.data_files}))
            entry["sources"] = [
                {
                    "module": source.name,
                    "path": source.path,
                    # Data files are known by their real paths, and must stay beside the source.
                    "real_path": str(Path(source.path).parent.resolve() / Path(source.path).name),
                    "is_package": source.folders is not None,
                    "copy": save(source.path, source.text) if source.text else None,
                }
                for source in code.sources
            ]
        elif isinstance(code, Snapshot):
            # The file around a live function may also hold the call, with a password in a URL.
            entry["texts"] = [save(at, without_credentials(one)) for at, one in code.texts.items()]
            entry["pickle"] = self._provenance.save_copy(
                f"{plugin.name}.pickle", pickle.dumps(code.without_texts())
            )
            entry["python"] = list(sys.version_info[:2])
        return entry

    def _copy_text(self, path: str, text: str) -> str:
        return self._provenance.save_copy(Path(path).name, text.encode(errors="replace"))

    def _copies(self, files: Iterable[Path]) -> list[dict[str, Any]]:
        """A cluster's head may lack a file, which is then left out."""
        return [
            {"path": str(file), "copy": self._copy(file), "is_program": os.access(file, os.X_OK)}
            for file in dict.fromkeys(one.resolve() for one in files if is_file(one))
        ]

    def _copy(self, file: Path) -> str | None:
        if file.name.startswith(".") or {".ssh", ".aws"} & {*file.parts}:
            reason = "hidden files often hold passwords"
        elif file.stat().st_size > _MAX_FILE_BYTES:
            reason = f"it is over {_MAX_FILE_BYTES // 10**6} MB"
        elif not os.access(file, os.R_OK):
            reason = "it cannot be read"
        else:
            return self._provenance.save_copy(file.name, file.read_bytes())
        self._warn(f"The output folder keeps no copy of {file}, because {reason}.")
        return None


def _key(plugin: Plugin) -> str:
    return f"{plugin.role}-{short_hash(plugin.identity)}"


def _is_public(job: HydraJob) -> bool:
    """Whether its record suffices to load the instances. A caller may have changed a `Suite`."""
    suite = job.suite
    is_as_published = job.spec.suite is None or all(
        one.reference is not None for one in suite.cases
    )
    return suite.name in PUBLIC_SUITES and suite.name == job.record.suite.name and is_as_published


def _instance_files(settings: InstanceSettings, suite: Suite) -> list[Path]:
    """The files that the instances were read from, for people to read."""
    if settings.name == "files":
        with suppress(AcgaError, KeyError):  # they were read on another machine
            source = UserFiles(settings.path, settings.references, settings)
            files = source.files([case.instance.name for case in suite.cases]).values()
            others = settings.references, *option_files(settings)
            return [*files, *(expanded(one) for one in others if one)]
    return []


class _InstancePickler(cloudpickle.Pickler):
    def persistent_id(self, value: object) -> str | None:
        """Leaves the user's code out, so that only its readable copy can run."""
        return _key(value) if type(value) is Plugin else None


def _pickled(suite: Suite) -> bytes:
    stream = io.BytesIO()
    _InstancePickler(stream).dump([case.instance for case in suite.cases])
    return stream.getvalue()
