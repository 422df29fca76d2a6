"""The Hydra configs that come from Python: algorithms' parameters, and options for their files."""

import os
import re
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from hydra.core.config_store import ConfigStore

from acga.algorithms.configuration import ALGORITHMS, DECLARATIONS, default_parameters
from acga.text import camel_case


def option_for(file: str) -> str:
    """The option that stands for `algo=FILE`. Hydra would misread a path's dots and slashes."""
    return f"file_{os.fsencode(file).hex()}"


@contextmanager
def generated_configs(overrides: Sequence[str]) -> Iterator[None]:
    """Let Hydra find `parameters`, `NAME_parameters` and an option for each `algo=FILE`."""
    store = ConfigStore.instance()
    shared = {name: declared.default for name, declared in DECLARATIONS.items()}
    keys = {camel_case(name): default for name, default in shared.items()}
    store.store("parameters", keys | {"hydra": {"help": {"footer": _help()}}}, package="_global_")
    for algo in ALGORITHMS:
        own = default_parameters(algo).items() - shared.items()
        differences = {camel_case(name): default for name, default in own}
        store.store(f"{algo}_parameters", {"algo": algo} | differences, package="_global_")

    choices = " ".join(word for word in overrides if word.startswith("algo="))
    for encoded in re.findall(r"\bfile_((?:[0-9a-f]{2})+)\b", choices):
        file = os.fsdecode(bytes.fromhex(encoded))
        store.store(option_for(file), {"algo": file}, group="algo", package="_global_")
    try:
        yield
    finally:
        store.repo.pop("algo", None)


def _help() -> str:
    lines = []
    for name, declared in DECLARATIONS.items():
        users = [algo for algo in ALGORITHMS if name in default_parameters(algo)]
        text = f"{declared.domain}." + (f" For {', '.join(users)}." if users else "")
        key = f"{camel_case(name):16} "
        lines.append(textwrap.fill(text, 100, initial_indent=key, subsequent_indent=" " * len(key)))
    return "\n".join(lines)
