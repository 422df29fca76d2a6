"""Lets `algo=my.py` stand beside the options of Hydra's group, by making it one for a while."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from hydra.core.config_store import ConfigStore


def option_for(file: str) -> str:
    """Hydra would read the dots and slashes of a path as its own."""
    return f"file_{os.fsencode(file).hex()}"


@contextmanager
def options_in(overrides: Sequence[str]) -> Iterator[None]:
    store = ConfigStore.instance()
    choices = " ".join(word for word in overrides if word.startswith("algo="))
    for encoded in re.findall(r"\bfile_((?:[0-9a-f]{2})+)\b", choices):
        file = os.fsdecode(bytes.fromhex(encoded))
        store.store(option_for(file), {"algo": file}, group="algo", package="_global_")
    try:
        yield
    finally:
        store.repo.pop("algo", None)
