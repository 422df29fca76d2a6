"""Which configurations and instances a report covers."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import Any

import pandas as pd

from acga.analysis.labels import configuration_labels, settings_table
from acga.analysis.wording import as_typed, listed
from acga.errors import AcgaError
from acga.text import camel_case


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
    words, table = selector.replace(",", " ").split(), settings_table(configurations)
    found = pd.Series(bool(words), table.index)
    for word in words:
        found &= _holds(word, table)
    if not found.any():
        labels = configuration_labels(configurations)
        raise AcgaError(f"No configuration matches {selector!r}. The folder has {listed(labels)}.")
    return found


def _holds(word: str, settings: pd.DataFrame) -> pd.Series:
    key, is_setting, wanted = word.partition("=")
    if not is_setting:
        ids = settings.index
        by_id = ids.str.startswith(word[1:]) if word.startswith("#") else ids == word
        return settings["algo"].map(lambda algo: fnmatchcase(algo, word)) | by_id
    if key == "max_evaluations" and key not in settings:  # as configurations.csv calls the budget
        key = "evaluations"
    if not (names := [name for name in settings if key in (name, camel_case(name))]):
        keys = ", ".join(map(camel_case, settings))
        raise AcgaError(f"{key!r} is not a parameter. Select by one of {keys}.")
    return settings[names].map(lambda value: _matches(value, wanted)).any(axis=1)


def _matches(value: Any, wanted: str) -> bool:
    if pd.isna(value):
        return wanted == "null"
    if not isinstance(value, str | bool):
        with suppress(ValueError):
            return float(wanted) == value
    text = as_typed(value).lower()
    return text == wanted.lower() or fnmatchcase(text, wanted.lower())
