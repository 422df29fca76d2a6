"""From a sweep's plain values to checked settings.

The command and `acga.sweep` both take this step, so they give the same ids.
"""

import pickle
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any

from omegaconf import OmegaConf

from acga.algorithms import Configuration, configure, key_of
from acga.algorithms.configuration import ALWAYS_IN_ID, BUILT_IN_KEYS
from acga.algorithms.genetic import GeneticAlgorithm
from acga.algorithms.limits import CLOCKS
from acga.cluster import environment
from acga.declarations import from_keys
from acga.errors import AcgaError
from acga.experiment import keys
from acga.experiment.settings import InstanceSettings, RunSpec, SweepSettings
from acga.plugins.plugin import Plugin, plugin_of
from acga.plugins.script import read_script
from acga.plugins.snapshot import Snapshot
from acga.shop_options import OPTIONS

if TYPE_CHECKING:
    from acga.datasets import Suite

Values = Mapping[str, Any]  # by dotted key

_SECTIONS = {key.partition(".")[0] for key in keys.VALUES if "." in key}
_LATER_PARAMETERS = [key for key, name in keys.PARAMETERS.items() if name not in ALWAYS_IN_ID]

# The next three lists record what the first release did. Never extend them.
# Every config has these keys. One that was copied from an earlier release lacks those added since.
_REQUIRED = (
    *map(key_of, ALWAYS_IN_ID),
    *("replications", "seed", "output", "tracking.enabled", "tracking.experiment", *keys.GROUP_OF),
)
# Any other setting enters the id of a Hydra job only where it differs from its default.
_SETTINGS_ALWAYS_IN_ID = ("weights", "seed", "instances.name")
# Only these shop options may vary in a sweep that has one table of references.
_MAY_SHARE_REFERENCES = ("columns", "start", "objective")


def validated(given: Values, suite: "Suite | None" = None) -> tuple[SweepSettings, RunSpec]:
    """Check one combination of values. Any key that acga lacks is for the user's functions.

    `suite` stands in for the instances that the values would name. Follow with `check_keys_taken`.
    """
    _check_keys(given)
    # A missing parameter is None, which stands for the algorithm's own default.
    values: Values = {**keys.DEFAULTS, **dict.fromkeys(keys.PARAMETERS), **given}
    extra = {key: value for key, value in given.items() if key not in keys.VALUES}
    if keys.is_users_mirror("mirror", values["mirror"]):
        extra["mirror"], values = values["mirror"], {**values, "mirror": None}
    # Users' functions could take a `clock` before acga did. Where one does, the key is theirs.
    own_clock = {} if values["clock"] is None else {"clock": values["clock"]}
    checked = {key: _checked_setting(key, values[key]) for key in keys.SETTINGS}
    settings = from_keys(SweepSettings, checked)
    if settings.cluster.address is not None and settings.cluster.kind != "remote":
        raise AcgaError(
            f"cluster.address needs cluster=remote, but cluster is {settings.cluster.kind}."
        )
    with environment(settings.cluster.ray_variables):
        suite_plugins = suite.plugins if suite else _suite_plugins(checked, extra | own_clock)
        configured = partial(
            configure,
            # A user's algorithm may also spell a built-in parameter as its key, `populationSize`.
            extra={key: values[key] for key in keys.PARAMETERS if values[key] is not None} | extra,
            **{name: values[key] for key, name in keys.PARAMETERS.items()},
        )
        configuration = configured(clock=None)
        own = [name for one in (*configuration.plugins, *suite_plugins) for name in one.parameters]
        if values["clock"] in CLOCKS and "clock" not in own:
            configuration = configured()
    changed = [key for key in _LATER_PARAMETERS if values[key] not in (None, keys.DEFAULTS[key])]
    if values["clock"] in CLOCKS:
        changed.remove("clock")  # every algorithm takes it
    if configuration.algorithm.runs_once:
        checked["replications"] = 1
    spec = from_keys(
        RunSpec,
        checked,
        configuration=configuration,
        requested=_requested({**values, **checked}, configuration, suite_plugins),
        resolved_config=_public_yaml(
            {key: value for key, value in given.items() if key not in extra or key in own}
        ),
        suite=suite,
        defaults=_defaults(configuration, suite_plugins),
        keys_to_take=(*extra, *changed),
        keys_taken=(*own, *(key for key in map(key_of, configuration.values) if key in keys.KNOWN)),
    )
    if spec.matrix_at and not isinstance(configuration.algorithm, GeneticAlgorithm):
        raise AcgaError(f"matrixAt serves the paper's algorithms, not {configuration.algo}.")
    instances = replace(spec.instances, parameters=tuple(_changed(suite_plugins).items()))
    return settings, replace(spec, instances=instances)


def check_keys_taken(
    specs: Sequence[RunSpec], spelled: Callable[[str], str] = keys.as_typed
) -> None:
    """Refuse a key that no run takes. Only the first release's keys may be ignored by all."""
    taken = dict.fromkeys(key for spec in specs for key in spec.keys_taken)
    for key in (key for spec in specs for key in spec.keys_to_take if key not in taken):
        if key == "mirror":
            raise AcgaError("mirror must be a URL such as s3://bucket/study, or an absolute path.")
        if key == "clock":
            raise AcgaError(f"clock must be {' or '.join(CLOCKS)}.")
        if key not in keys.PARAMETERS:
            own = [name for name in taken if key_of(name) not in keys.KNOWN]
            raise keys.unknown_key(key, own, spelled)
        users = ", ".join(keys.users_of(keys.PARAMETERS[key]))
        raise AcgaError(f"No algorithm of this sweep takes {spelled(key)}. It is for {users}.")
    _check_references(specs, spelled)


def unused_values(
    settings: SweepSettings, specs: Sequence[RunSpec], spelled: Callable[[str], str] = keys.as_typed
) -> Iterator[str]:
    """A notice for each value that has no effect, but that released commands may hold."""
    taken = {*keys.LIMITS, *(key for spec in specs for key in spec.keys_taken)}
    for key in map(key_of, ALWAYS_IN_ID):
        asked = (spec.requested.get(key) for spec in specs)
        if key not in taken and any(value not in (None, keys.DEFAULTS[key]) for value in asked):
            yield no_effect(spelled(key))
    if settings.cluster.kind == "inline" and settings.cluster.workers not in (None, 1):
        yield f"{spelled('cluster.workers')} has no effect: an inline sweep runs in one process."


def no_effect(key: str) -> str:
    return f"{key} has no effect: no algorithm of this sweep takes it."


def _check_references(specs: Sequence[RunSpec], spelled: Callable[[str], str]) -> None:
    first_shops: dict[str, InstanceSettings] = {}
    for instances in (spec.instances for spec in specs if spec.instances.references):
        shop = replace(instances, machines=instances.machines or 1, idle=bool(instances.idle))
        first = first_shops.setdefault(str(shop.references), shop)
        for name, option in OPTIONS.items():
            if name in _MAY_SHARE_REFERENCES or getattr(shop, name) == getattr(first, name):
                continue
            key = option.key("instances.")
            raise AcgaError(
                f"The references in {shop.references} cannot hold for several values of "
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
    path = values["instances.path"]
    if path and values["instances.name"] == "custom":
        return [plugin.bound(extra, BUILT_IN_KEYS) for plugin in plugins_of_suite(path)]
    return []


def _check_keys(values: Values) -> None:
    for key in values:
        if key in _SECTIONS:
            inner = [known for known in keys.VALUES if known.startswith(f"{key}.")]
            raise AcgaError(f"{key} takes no value itself. Its keys are {', '.join(inner)}.")
    for key in _REQUIRED:
        if key not in values:
            raise AcgaError(f"{key} needs a value.")


def _checked_setting(key: str, value: Any) -> Any:
    setting, name = keys.SETTINGS[key], keys.GROUP_OF.get(key, key)
    if value is not None:
        return setting.checked(value, name)
    if keys.DEFAULTS[key] is not None:
        raise AcgaError(f"{name} needs a value.")
    return setting.default


def _changed(plugins: Sequence[Plugin]) -> dict[str, Any]:
    return {name: value for plugin in plugins for name, value in plugin.changed.items()}


def _requested(
    values: Values, configuration: Configuration, suite_plugins: Sequence[Plugin]
) -> dict[str, Any]:
    """What identifies a Hydra job. For the keys of the first release, that includes unused ones."""
    requested = {key: values[key] for key in map(key_of, ALWAYS_IN_ID)}
    for name, value in configuration.values.items():
        if key_of(name) in requested or name not in configuration.outside_id:
            requested[key_of(name)] = value
    requested = {key: _plain(value) for key, value in (requested | _changed(suite_plugins)).items()}
    changed = [
        key
        for key, setting in keys.RUN_SETTINGS.items()
        if setting.domain.in_id and values[key] != setting.default
    ]
    for key in (*_SETTINGS_ALWAYS_IN_ID, *changed):
        value = values[key]
        requested[keys.GROUP_OF.get(key, key)] = list(value) if isinstance(value, tuple) else value
    return requested | functions_without_file(suite_plugins)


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


def _public_yaml(values: Values) -> str:
    public = {key: str(one) if isinstance(one, Plugin) else one for key, one in values.items()}
    for key in (key for key in ("tracking.uri", "mirror") if isinstance(public.get(key), str)):
        from acga.store.credentials import without_credentials  # loads pyarrow

        public[key] = without_credentials(public[key])
    entries = keys.nested(public).items()
    return "".join(_yaml_entry(key, pickle.dumps(value)) for key, value in entries)


@lru_cache(maxsize=1024)
def _yaml_entry(key: str, pickled_value: bytes) -> str:
    """Writing YAML is slow, and a grid repeats its values. Pickling makes any of them a key."""
    return OmegaConf.to_yaml({key: pickle.loads(pickled_value)})
