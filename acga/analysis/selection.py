"""Which configurations and instances a report covers."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import Any

import pandas as pd

from acga.analysis.labels import SETTINGS, configuration_labels, key_of
from acga.analysis.wording import as_typed, listed
from acga.errors import AcgaError

_COLUMNS = {spelling: name for name in SETTINGS for spelling in (name, key_of(name))}


@dataclass(frozen=True)
class Selection:
    """`only` and `exclude` hold selectors: words that must all hold, as in "acga interval=50"."""

    only: Sequence[str] = ()
    exclude: Sequence[str] = ()
    instances: Sequence[str] = ()  # names or globs

    def of_configurations(self, configurations: pd.DataFrame) -> pd.DataFrame:
        kept = pd.Series(not self.only, configurations.index)
        for selector in self.only:
            kept |= _matching(selector, configurations)
        for selector in self.exclude:
            kept &= ~_matching(selector, configurations)
        if not kept.any():
            raise AcgaError("--exclude leaves no configuration to report on.")
        return configurations[kept]

    def of_instances(self, instances: pd.DataFrame) -> pd.DataFrame:
        kept = pd.Series(not self.instances, instances.index)
        for pattern in self.instances:
            found = (instances[["instance", "label"]] == pattern).any(axis=1)
            if not found.any():
                found = instances["label"].map(lambda name, glob=pattern: fnmatchcase(name, glob))
            if not found.any():
                raise AcgaError(
                    f"No instance matches {pattern!r}. The folder has {listed(instances['label'])}."
                )
            kept |= found
        return instances[kept]


def _matching(selector: str, configurations: pd.DataFrame) -> pd.Series:
    words = selector.replace(",", " ").split()
    found = pd.Series(
        {
            config_id: bool(words) and all(_holds(word, config_id, own) for word in words)
            for config_id, own in configurations.to_dict("index").items()
        }
    )
    if not found.any():
        labels = configuration_labels(configurations, SETTINGS)
        raise AcgaError(f"No configuration matches {selector!r}. The folder has {listed(labels)}.")
    return found


def _holds(word: str, config_id: str, parameters: Mapping[str, Any]) -> bool:
    key, is_setting, wanted = word.partition("=")
    if not is_setting:
        by_id = word == config_id or (word.startswith("#") and config_id.startswith(word[1:]))
        return by_id or fnmatchcase(parameters["algo"], word)
    if key not in _COLUMNS:
        keys = ", ".join(map(key_of, SETTINGS))
        raise AcgaError(f"{key!r} is not a parameter. Select by one of {keys}.")
    value = parameters[_COLUMNS[key]]
    if pd.isna(value):
        return wanted == "null"
    with suppress(ValueError):
        return float(wanted) == float(value)
    return fnmatchcase(as_typed(value).lower(), wanted.lower())
