"""Makes a Hydra job's instances and configuration again, from an output folder alone.

This runs the folder's code and loads its pickles, so only `acga verify` may use it.
"""

import io
import os
import pickle
import sys
from collections.abc import Mapping
from functools import cache
from pathlib import Path, PurePath
from typing import Any

from acga.algorithms import Configuration, configure
from acga.algorithms.configuration import ALGORITHMS, DECLARATIONS
from acga.datasets import load_suite
from acga.errors import AcgaError
from acga.experiment.provenance import PUBLIC_SUITES
from acga.plugins.code import UserCode
from acga.plugins.importer import Source
from acga.plugins.plugin import Plugin
from acga.plugins.script import script_of
from acga.problems import Instance
from acga.store import RunRecord
from acga.store.provenance import Provenance
from acga.store.records import VERSIONED

_OLDER_FOLDER = "the folder does not keep their {}, as older releases did not"


class UncheckableError(Exception):
    """Says why some runs cannot be checked here. That is no sign that they are wrong."""


class RestoredJob:
    """Lays out the stored files below `root`, as they once lay below the file system's root.

    `entry` is what `ProvenanceRecorder` wrote, and is empty if it wrote nothing.
    """

    def __init__(
        self, record: RunRecord, entry: Mapping[str, Any], provenance: Provenance, root: Path
    ) -> None:
        self._record, self._entry, self._provenance, self._root = record, entry, provenance, root
        self._plugins: Mapping[str, Any] = entry.get("plugins", {})
        self._plugin = cache(self._restore_plugin)

    @property
    def has_live_functions(self) -> bool:
        return any("pickle" in plugin for plugin in self._plugins.values())

    def enter(self) -> None:
        """Writes the data files, and changes to the working folder in which the code finds them."""
        for plugin in self._plugins.values():
            files = *plugin["files"], *plugin.get("named_files", ())
            for file in (one for one in files if one["copy"]):
                path = self._write(file["path"], self._provenance.read_copy(file["copy"]))
                path.chmod(0o700 if file["is_program"] else 0o600)
            for name in plugin.get("texts", ()):
                self._provenance.read_copy(name)
        folder = self._moved(self._entry.get("working_folder", ""))
        folder.mkdir(parents=True, exist_ok=True)
        os.chdir(folder)

    def kept_instances(self) -> list[Instance] | None:
        if not (kept := self._entry.get("instances")):
            return None
        restore = self._plugin

        class Unpickler(pickle.Unpickler):
            def persistent_load(self, key: str) -> Plugin:
                return restore(key)

        return list(Unpickler(io.BytesIO(self._provenance.read_copy(kept["pickle"]))).load())

    def configuration(self, values: Mapping[str, Any], search_version: int) -> Configuration:
        """From the `parameters` of one of its rows."""
        keys = self._entry.get("parameters", {})
        given = {name: values[name] for name in values.keys() & DECLARATIONS.keys()}
        if not keys and any(VERSIONED.fullmatch(str(value)) for value in given.values()):
            raise UncheckableError(_OLDER_FOLDER.format("code"))
        if "algo" not in keys and given["algo"] not in ALGORITHMS:
            raise UncheckableError(f"this acga has no algorithm {given['algo']}")
        plugins = {name: self._plugin(key) for name, key in keys.items()}
        extra = {name: value for one in plugins.values() for name, value in one.changed.items()}
        arguments: dict[str, Any] = {"evaluations": None} | given | plugins
        configuration = configure(extra=extra, **arguments)
        if configuration.algorithm.version != search_version:
            raise UncheckableError("another release of acga made them, whose search differs")
        is_moved = any(self._plugins[key]["files"] for key in keys.values())
        if configuration.id != self._record.config_id and not is_moved:
            raise AcgaError("The stored code and parameters do not give the rows' config_id.")
        return configuration

    def _restore_plugin(self, key: str) -> Plugin:
        entry = self._plugins[key]
        if lacking := [file["path"] for file in entry["files"] if not file["copy"]]:
            raise UncheckableError(f"the folder keeps no copy of {lacking[0]}")
        changed = {name: self._moved_value(value) for name, value in entry["changed"].items()}
        code = self._code(entry).version_of(entry["name"])
        plugin = Plugin(code, entry["role"], entry["name"], changed, frozenset(entry["reserved"]))
        # The paths of data files may be part of an identity, and they have moved.
        if plugin.identity != entry["identity"] and not entry["files"]:
            raise AcgaError(f"The stored code is {plugin}, which is not the version that ran.")
        return plugin

    def _code(self, entry: Mapping[str, Any]) -> UserCode:
        if "sources" in entry:
            return script_of([self._source(source) for source in entry["sources"]])
        if entry["python"] != list(sys.version_info[:2]):
            version = ".".join(map(str, entry["python"]))
            raise UncheckableError(f"their functions were stored as bytecode of Python {version}")
        code: UserCode = pickle.loads(self._provenance.read_copy(entry["pickle"]))
        return code

    def _source(self, entry: Mapping[str, Any]) -> Source:
        path, content = self._moved(entry["real_path"]), b""
        if entry["copy"]:
            self._write(entry["real_path"], content := self._provenance.read_copy(entry["copy"]))
        folders = (str(path.parent),) if entry["is_package"] else None
        return Source(entry["module"], str(path), content.decode(), folders, entry["path"])

    def _moved_value(self, value: Any) -> Any:
        """A parameter that names a stored file by its absolute path now names the copy."""
        if isinstance(value, str) and PurePath(value).is_absolute():
            return str(self._moved(value)) if self._moved(value).is_file() else value
        return value

    def _moved(self, original: str) -> Path:
        """The place of a path below the root. No path leads out of the root."""
        path = PurePath(os.path.normpath(original))
        parts = path.parts[1:] if path.anchor else path.parts
        return self._root.joinpath(*(part.replace(":", "_") for part in parts if part != ".."))

    def _write(self, original: str, content: bytes) -> Path:
        path = self._moved(original)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
        return path


class PublicInstances:
    """Loads the public suites that records name, each only once."""

    def __init__(self) -> None:
        self._loaded: dict[tuple[str, str], Instance] = {}  # by name and id

    def of(self, record: RunRecord) -> list[Instance]:
        suite, wanted = record.suite, record.instances.items()
        if suite.name not in PUBLIC_SUITES:
            raise UncheckableError(_OLDER_FOLDER.format("instances"))
        options = {
            name: suite.options[name] for name in suite.options.keys() & {"machines", "idle"}
        }
        # A record lacks the weights of a `Suite` that the caller loaded.
        for weights in (suite.weights, "file", "unit"):
            if lacking := [name for name, digest in wanted if (name, digest) not in self._loaded]:
                try:
                    cases = load_suite(suite.name, only=lacking, weights=weights, **options).cases
                except AcgaError as error:
                    reason = f"{suite.name} cannot be loaded: {str(error).rstrip('.')}"
                    raise UncheckableError(reason) from None
                instances = (case.instance for case in cases)
                self._loaded |= {(one.name, one.digest): one for one in instances}
        return [self._loaded[key] for key in wanted if key in self._loaded]
