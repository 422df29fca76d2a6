"""From a composed config, as plain data, to frozen settings."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NoReturn

from omegaconf import OmegaConf

from acga.algorithms import Configuration, configure
from acga.algorithms.configuration import ALWAYS_IN_ID
from acga.algorithms.genetic import GeneticAlgorithm
from acga.cli.sweep import keys
from acga.cluster import ClusterSettings
from acga.errors import AcgaError
from acga.experiment.settings import InstanceSettings, RunSpec, SweepSettings
from acga.plugins.plugin import Plugin
from acga.text import camel_case
from acga.tracking.settings import TrackingSettings
from acga.validation import checked_choice, checked_number

MAX_REPLICATIONS = 100_000
MAX_SEED = 2**63 - 1
MAX_WORKERS = 10_000
MAX_MATRICES = 12

Values = Mapping[str, Any]  # by dotted key


def validated(config: Mapping[str, Any]) -> tuple[SweepSettings, RunSpec]:
    # A config that was copied from an earlier release lacks the parameters added since.
    later = [key for key, name in keys.PARAMETERS.items() if name not in ALWAYS_IN_ID]
    values: Values = dict.fromkeys(later) | dict(_flattened(config))
    _check_keys(values)
    settings = SweepSettings(
        Path(_path(values, "output") or _missing("output")), _cluster(values), _tracking(values)
    )
    instances = _instances(values)
    configuration = configure(**{name: values[key] for key, name in keys.PARAMETERS.items()})
    spec = RunSpec(
        configuration,
        instances,
        checked_number("replications", values["replications"], int, 1, MAX_REPLICATIONS),
        checked_number("seed", values["seed"], int, 0, MAX_SEED),
        _requested(values, configuration, instances),
        _public_yaml(config),
        _generations(values["matrixAt"]),
    )
    if spec.matrix_at and not isinstance(configuration.algorithm, GeneticAlgorithm):
        raise AcgaError(f"matrixAt serves the paper's algorithms, not {configuration.algo}.")
    return settings, spec


def _flattened(config: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in config.items():
        key = f"{prefix}{name}"
        if isinstance(value, Mapping) and key not in keys.VALUES:
            yield from _flattened(value, f"{key}.")
        else:
            yield key, value


def _check_keys(values: Values) -> None:
    for key in values:
        if inner := [known for known in keys.VALUES if known.startswith(f"{key}.")]:
            raise AcgaError(f"{key} takes no value itself. Its keys are {', '.join(inner)}.")
        if key not in keys.VALUES:
            raise keys.unknown_key(key)
    for key in keys.VALUES:
        if key not in values:
            _missing(key)


def _missing(key: str) -> NoReturn:
    raise AcgaError(f"{key} needs a value.")


def _instances(values: Values) -> InstanceSettings:
    name = _text(values, "instances.name") or _missing("instances")
    weights = values["weights"]
    if weights is not None:
        checked_choice("weights", weights, ("unit", "file"))
    path, references = _path(values, "instances.path"), _path(values, "instances.references")
    only = _names(values["instances.only"])
    reading = [_text(values, key) for key in keys.JOB_LIST_OPTIONS]
    return InstanceSettings(name, only, weights, path, references, *reading)


def _names(only: Any) -> tuple[str, ...] | None:
    if only is None:
        return None
    names = only if isinstance(only, list) else [only]
    if not names or not all(isinstance(name, str | int) and name != "" for name in names):
        raise AcgaError(f"instances.only={only} must be a name, a glob or a list such as [a*,b].")
    return tuple(map(str, names))


def _cluster(values: Values) -> ClusterSettings:
    kind = checked_choice("cluster", values["cluster.kind"], ("local", "remote", "inline"))
    address, workers = _text(values, "cluster.address"), values["cluster.workers"]
    if address is not None and kind != "remote":
        raise AcgaError(f"cluster.address needs cluster=remote, but cluster is {kind}.")
    if workers is not None:
        workers = checked_number("cluster.workers", workers, int, 1, MAX_WORKERS)
    return ClusterSettings(kind, address, workers)


def _tracking(values: Values) -> TrackingSettings:
    enabled = values["tracking.enabled"]
    if not isinstance(enabled, bool):
        raise AcgaError(f"tracking.enabled={enabled} must be true or false.")
    experiment = _text(values, "tracking.experiment") or _missing("tracking.experiment")
    if (nested := values["tracking.nested"]) is not None:
        checked_choice("tracking.nested", nested, ("instance", "replication"))
    return TrackingSettings(enabled, _text(values, "tracking.uri"), experiment, nested)


def _generations(given: Any) -> tuple[int, ...]:
    listed = [] if given is None else given if isinstance(given, list) else [given]
    if len(listed) > MAX_MATRICES:
        raise AcgaError(f"matrixAt may list at most {MAX_MATRICES} generations.")
    return tuple(sorted({checked_number("matrixAt", one, int, 0, 10**9) for one in listed}))


def _text(values: Values, key: str) -> str | None:
    value = values[key]
    if isinstance(value, list | dict | bool) or value == "":
        raise AcgaError(f"{key} must be one piece of text.")
    return None if value is None else str(value)


def _path(values: Values, key: str) -> str | None:
    text = _text(values, key)
    # Path.expanduser would raise on a file whose name merely starts with ~.
    return text and os.path.expanduser(text)  # noqa: PTH111


def _requested(
    values: Values, configuration: Configuration, instances: InstanceSettings
) -> dict[str, Any]:
    """What identifies a Hydra job. For the keys of the first release, that includes unused ones."""
    requested = {key: _plain(values[key]) for key in map(camel_case, ALWAYS_IN_ID)}
    for name, value in configuration.values.items():
        # A file is named with its hash, so that an edit makes another job and a move does not.
        if isinstance(value, Plugin):
            requested[camel_case(name)] = str(value)
        elif name not in ALWAYS_IN_ID and name not in configuration.outside_id:
            requested[camel_case(name)] = _plain(value)
    requested |= {key: _plain(values[key]) for key in ("weights", "seed")}
    chosen = {
        "instances": instances.name,
        "instances.only": instances.only and list(instances.only),
        "instances.path": instances.path,
        "instances.references": instances.references,
        **{key: _text(values, key) for key in keys.JOB_LIST_OPTIONS},
    }
    return requested | {key: value for key, value in chosen.items() if value is not None}


def _plain(value: Any) -> Any:
    """1e5 and 100000 ask for the same spec."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _public_yaml(config: Mapping[str, Any]) -> str:
    tracking = dict(config["tracking"])
    if tracking["uri"]:
        from acga.store.credentials import without_credentials  # loads pyarrow

        tracking["uri"] = without_credentials(str(tracking["uri"]))
    return OmegaConf.to_yaml({**config, "tracking": tracking})
