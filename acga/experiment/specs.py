"""From a sweep's plain values to checked settings.

The command and `acga.sweep` both take this step, so they give the same ids.
"""

import os
import pickle
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NoReturn

from omegaconf import OmegaConf

from acga.algorithms import Configuration, configure, key_of
from acga.algorithms.configuration import ALWAYS_IN_ID, BUILT_IN_KEYS
from acga.algorithms.genetic import GeneticAlgorithm
from acga.cluster import ClusterSettings, environment
from acga.errors import AcgaError
from acga.experiment import keys
from acga.experiment.settings import InstanceSettings, RunSpec, SweepSettings
from acga.paths import local_path
from acga.plugins.plugin import Plugin, plugin_of
from acga.plugins.script import read_script
from acga.plugins.snapshot import Snapshot
from acga.problems.shop.model import MAX_MACHINES
from acga.tracking.settings import TrackingSettings
from acga.validation import checked_choice, checked_number

if TYPE_CHECKING:
    from acga.datasets import Suite

MAX_REPLICATIONS = 100_000
MAX_SEED = 2**63 - 1
MAX_WORKERS = 10_000
MAX_MATRICES = 12

Values = Mapping[str, Any]  # by dotted key

_SECTIONS = {key.partition(".")[0] for key in keys.VALUES if "." in key}
_LATER_KEYS = [key for key, name in keys.PARAMETERS.items() if name not in ALWAYS_IN_ID]


def validated(
    config: Mapping[str, Any], suite: "Suite | None" = None
) -> tuple[SweepSettings, RunSpec]:
    """Check one combination of values. Any key that acga lacks is for the user's functions.

    `suite` stands in for the instances that the config would name. Follow with `check_keys_taken`.
    """
    # A config that was copied from an earlier release lacks the keys added since.
    values: Values = dict.fromkeys([*_LATER_KEYS, *keys.SHOP_OPTIONS]) | dict(_flattened(config))
    _check_keys(values)
    extra = {key: value for key, value in values.items() if key not in keys.VALUES}
    settings = SweepSettings(
        local_path(_text(values, "output") or _missing("output")),
        _cluster(values),
        _tracking(values),
    )
    with environment(settings.cluster.ray_variables):
        suite_plugins = suite.plugins if suite else _suite_plugins(values, extra)
        instances = _instances(values, suite_plugins)
        configuration = configure(
            # A user's algorithm may also spell a built-in parameter as its key, `populationSize`.
            extra={key: values[key] for key in keys.PARAMETERS} | extra,
            **{name: values[key] for key, name in keys.PARAMETERS.items()},
        )
    own = [name for one in (*configuration.plugins, *suite_plugins) for name in one.parameters]
    changed = [key for key in _LATER_KEYS if values[key] not in (None, keys.DEFAULTS[key])]
    replications = checked_number("replications", values["replications"], int, 1, MAX_REPLICATIONS)
    spec = RunSpec(
        configuration,
        instances,
        1 if configuration.algorithm.runs_once else replications,
        checked_number("seed", values["seed"], int, 0, MAX_SEED),
        _requested(values, configuration, instances, suite_plugins),
        _public_yaml({key: one for key, one in config.items() if key not in extra.keys() - own}),
        _generations(values["matrixAt"]),
        suite,
        defaults=_defaults(configuration, suite_plugins),
        keys_to_take=(*extra, *changed),
        keys_taken=(*own, *(key for key in map(key_of, configuration.values) if key in keys.KNOWN)),
    )
    if spec.matrix_at and not isinstance(configuration.algorithm, GeneticAlgorithm):
        raise AcgaError(f"matrixAt serves the paper's algorithms, not {configuration.algo}.")
    return settings, spec


def check_keys_taken(
    specs: Sequence[RunSpec], spelled: Callable[[str], str] = keys.as_typed
) -> None:
    """Refuse a key that no run takes. Only the first release's keys may be ignored by all."""
    taken = dict.fromkeys(key for spec in specs for key in spec.keys_taken)
    for key in (key for spec in specs for key in spec.keys_to_take if key not in taken):
        if key not in keys.PARAMETERS:
            own = [name for name in taken if key_of(name) not in keys.KNOWN]
            raise keys.unknown_key(key, own, spelled)
        users = ", ".join(keys.users_of(keys.PARAMETERS[key]))
        raise AcgaError(f"No algorithm of this sweep takes {spelled(key)}. It is for {users}.")
    _check_references(specs, spelled)


def _check_references(specs: Sequence[RunSpec], spelled: Callable[[str], str]) -> None:
    shops: dict[str, tuple[object, ...]] = {}
    for one in (spec.instances for spec in specs):
        shop = one.machines or 1, bool(one.idle), one.setups, one.hours, one.holidays
        if one.references and (first := shops.setdefault(one.references, shop)) != shop:
            key = next(
                key for key, a, b in zip(keys.SHOP_OPTIONS, first, shop, strict=True) if a != b
            )
            raise AcgaError(
                f"The references in {one.references} cannot hold for several values of "
                f"{spelled(key)}. Run one sweep for each value, with its own references."
            )


def without_rounding_errors(steps: Iterable[float]) -> dict[float, float]:
    """What each of some evenly spaced numbers was meant to be: 0.3 for 0.30000000000000004."""
    steps = list(steps)
    exponent = int(f"{max(map(abs, steps), default=0):e}".partition("e")[2])
    return {step: round(step, 13 - exponent) + 0.0 for step in steps}  # adding 0.0 ends -0.0


def plugins_of_suite(path: str) -> list[Plugin]:
    """The functions in the file of a custom suite. This does not make the instances yet."""
    script = read_script(path)
    roles = [role for role in ("cost", "seeding", "instances") if role in script.functions]
    return [plugin_of(script, role) for role in roles]


def _suite_plugins(values: Values, extra: Values) -> list[Plugin]:
    path = _path(values, "instances.path")
    if path and values["instances.name"] == "custom":
        return [plugin.bound(extra, BUILT_IN_KEYS) for plugin in plugins_of_suite(path)]
    return []


def _flattened(config: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in config.items():
        key = f"{prefix}{name}"
        if isinstance(value, Mapping) and key not in keys.VALUES:
            yield from _flattened(value, f"{key}.")
        else:
            yield key, value


def _check_keys(values: Values) -> None:
    for key in values:
        if key in _SECTIONS:
            inner = [known for known in keys.VALUES if known.startswith(f"{key}.")]
            raise AcgaError(f"{key} takes no value itself. Its keys are {', '.join(inner)}.")
    for key in keys.VALUES:
        if key not in values:
            _missing(key)


def _missing(key: str) -> NoReturn:
    raise AcgaError(f"{key} needs a value.")


def _instances(values: Values, plugins: Sequence[Plugin]) -> InstanceSettings:
    name = _text(values, "instances.name") or _missing("instances")
    weights = values["weights"]
    if weights is not None:
        checked_choice("weights", weights, ("unit", "file"))
    path, references = _path(values, "instances.path"), _path(values, "instances.references")
    only = _names(values["instances.only"])
    columns, start, objective = (_text(values, key) for key in keys.JOB_LIST_OPTIONS)
    changed = tuple({name: value for one in plugins for name, value in one.changed.items()}.items())
    machines, idle = values["instances.machines"], values["instances.idle"]
    if machines is not None:
        machines = checked_number("instances.machines", machines, int, 1, MAX_MACHINES)
    if not isinstance(idle, bool | None):
        raise AcgaError(f"instances.idle={idle} must be true or false.")
    hours, holidays = (_text(values, key) for key in keys.TIME_OFF)
    shop = machines, idle, _path(values, "instances.setups"), hours, holidays
    return InstanceSettings(
        name, only, weights, path, references, columns, start, objective, changed, *shop
    )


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
    values: Values,
    configuration: Configuration,
    instances: InstanceSettings,
    suite_plugins: Sequence[Plugin],
) -> dict[str, Any]:
    """What identifies a Hydra job. For the keys of the first release, that includes unused ones."""
    requested = {key: _plain(values[key]) for key in map(key_of, ALWAYS_IN_ID)}
    for name, value in configuration.values.items():
        if key_of(name) in requested or name not in configuration.outside_id:
            requested[key_of(name)] = _plain(value)
    requested |= {name: _plain(value) for name, value in instances.parameters}
    requested |= {key: _plain(values[key]) for key in ("weights", "seed")}
    chosen = {
        "instances": instances.name,
        "instances.only": instances.only and list(instances.only),
        "instances.path": instances.path,
        "instances.references": instances.references,
        "instances.machines": instances.machines,
        "instances.idle": instances.idle,
        "instances.setups": instances.setups,
        **{key: _text(values, key) for key in (*keys.JOB_LIST_OPTIONS, *keys.TIME_OFF)},
        **functions_without_file(suite_plugins),
    }
    return requested | {key: value for key, value in chosen.items() if value is not None}


def functions_without_file(suite_plugins: Sequence[Plugin]) -> dict[str, str]:
    """Names a cost and a seeding that were passed as functions, since no `instances.path` does."""
    return {
        f"instances.{plugin.role}_function": str(plugin)
        for plugin in suite_plugins
        if isinstance(plugin.code, Snapshot) and plugin.role != "instances"
    }


def _defaults(configuration: Configuration, suite_plugins: Sequence[Plugin]) -> dict[str, Any]:
    defaults = {key_of(name): value for name, value in configuration.outside_id.items()}
    for plugin in suite_plugins:
        for name, value in plugin.parameters.items():
            if name not in plugin.changed:
                is_ambiguous = configuration.values.get(name, value) != value
                defaults[f"instances.{name}" if is_ambiguous else name] = value
    return defaults


def _plain(value: Any) -> Any:
    """1e5 and 100000 ask for the same spec.

    The user's code is named with its hash, so that an edit makes another job and a move does not.
    """
    if isinstance(value, Plugin):
        return str(value)
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _public_yaml(config: Mapping[str, Any]) -> str:
    tracking = dict(config["tracking"])
    if tracking["uri"]:
        from acga.store.credentials import without_credentials  # loads pyarrow

        tracking["uri"] = without_credentials(str(tracking["uri"]))
    named = {key: str(value) for key, value in config.items() if isinstance(value, Plugin)}
    entries = {**config, **named, "tracking": tracking}
    return "".join(_yaml_entry(key, pickle.dumps(value)) for key, value in entries.items())


@lru_cache(maxsize=1024)
def _yaml_entry(key: str, pickled_value: bytes) -> str:
    """Writing YAML is slow, and a grid repeats its values. Pickling makes any of them a key."""
    return OmegaConf.to_yaml({key: pickle.loads(pickled_value)})
