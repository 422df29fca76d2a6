"""The Hydra configs that come from Python: the keys' defaults and help, and users' algorithms."""

import os
import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager

from hydra.core.config_store import ConfigStore

from acga.algorithms.configuration import ALGORITHMS, DECLARATIONS
from acga.cluster import ClusterSettings, environment
from acga.declarations import Declaration
from acga.experiment import keys
from acga.plugins.plugin import read_plugin

_FILE_OPTION = re.compile(r"\bfile_((?:[0-9a-f]{2})+)\b")


def option_for(file: str) -> str:
    """The option that stands for `algo=FILE`. Hydra would misread a path's dots and slashes."""
    return f"file_{os.fsencode(file).hex()}"


def algo_of(option: str) -> str:
    """The reverse of `option_for`. A built-in algorithm's option is its name."""
    return _FILE_OPTION.sub(lambda match: os.fsdecode(bytes.fromhex(match[1])), option)


def loading_users_code(words: Sequence[str]) -> AbstractContextManager[None]:
    """For files that are read before the config is composed, and that may import Ray."""
    kind = "remote" if "cluster=remote" in words else "local"
    return environment(ClusterSettings(kind).ray_variables)


@contextmanager
def generated_configs(overrides: Sequence[str]) -> Iterator[None]:
    """Let Hydra find `parameters`, `NAME_parameters` and an option for each `algo=FILE`."""
    store = ConfigStore.instance()
    defaults = {key: value for key, value in keys.DEFAULTS.items() if key not in keys.GROUP_OF}
    settings = {key: one for key, one in keys.SETTINGS.items() if key in defaults}
    parameters = {key: DECLARATIONS[name] for key, name in keys.PARAMETERS.items()}
    # Hydra's help has two free texts, which the template in conf/config.yaml places.
    texts = {"hydra": {"help": {"header": _help(settings), "footer": _help(parameters)}}}
    store.store("parameters", keys.nested(defaults) | texts, package="_global_")
    for algo in ALGORITHMS:
        config = {"algo": algo} | keys.own_defaults(algo)
        store.store(f"{algo}_parameters", config, package="_global_")

    choices = " ".join(word for word in overrides if word.startswith("algo="))
    try:
        for match in _FILE_OPTION.finditer(choices):
            file = algo_of(match[0])
            with loading_users_code(overrides):
                config = {"algo": file} | keys.own_defaults(read_plugin("algorithm", file))
            store.store(match[0], config, group="algo", package="_global_")
        yield
    finally:
        store.repo.pop("algo", None)


def _help(declared: Mapping[str, Declaration]) -> str:
    """A line for each key, which for a parameter also names the algorithms that have it."""
    width, lines = max(map(len, declared)) + 2, []
    for key, declaration in declared.items():
        users = ", ".join(keys.users_of(declaration.name)) if key in keys.PARAMETERS else ""
        text = f"{key:{width}}{declaration.domain}." + (f" For {users}." if users else "")
        lines += textwrap.wrap(text, 100, subsequent_indent=" " * width)
    return "\n".join(lines)
