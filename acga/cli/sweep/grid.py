"""The Hydra jobs of a grid, in Hydra's order and with Hydra's values, at a fraction of its cost.

Composing takes a tenth of a second, and setting a value takes microseconds. So the config is
composed once for each combination of config groups, and the plain values are then set in it.
"""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import hydra
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override
from omegaconf import DictConfig, OmegaConf, open_dict

Words = tuple[str, ...]


class Grid:
    def __init__(self, name: str, settings: Sequence[str], overrides: Sequence[Override]) -> None:
        """Call this while Hydra is running. `settings` are the overrides of Hydra's own keys."""
        self._name, self._settings = name, settings
        self._choices = [_words(override) for override in overrides]
        first = tuple(words[0] for words in self._choices)
        self._composed = {first: self._compose(first)}

        groups = self._composed[first][1].runtime.choices
        keys = [one.key_or_group for one in overrides if one.key_or_group not in groups]
        self._plain: dict[str, tuple[str, Any]] = {}  # a word's key and value
        for override, words in zip(overrides, self._choices, strict=True):
            if override.key_or_group in keys and len(words) > 1:
                self._plain |= _plain_values(words, keys)
        for base in map(self._with_first_values, itertools.product(*self._choices)):
            if base not in self._composed:
                self._composed[base] = self._compose(base)

    @property
    def needs_hydras_sweeper(self) -> bool:
        """Whether anything depends on what Hydra does around each job, such as numbering it."""
        return any(
            len(hydra_config.callbacks) > 1
            or hydra_config.job.env_set
            or _mentions_hydra(OmegaConf.to_container(config))
            for config, hydra_config in self._composed.values()
        ) or _mentions_hydra(self._plain)

    @property
    def hydra_configs(self) -> list[DictConfig]:
        """Hydra's own config for each combination of config groups."""
        return [hydra_config for _, hydra_config in self._composed.values()]

    def __iter__(self) -> Iterator[tuple[DictConfig, DictConfig]]:
        """Each job's config and Hydra's own. A config is valid until the next is asked for."""
        for words in itertools.product(*self._choices):
            config, hydra_config = self._composed[self._with_first_values(words)]
            for key, value in filter(None, map(self._plain.get, words)):
                OmegaConf.update(config, key, value, merge=False)
            yield config, hydra_config

    def _with_first_values(self, words: Words) -> Words:
        """The words from which a job's config is composed."""
        pairs = zip(words, self._choices, strict=True)
        return tuple(choices[0] if word in self._plain else word for word, choices in pairs)

    def _compose(self, words: Words) -> tuple[DictConfig, DictConfig]:
        config = hydra.compose(self._name, [*self._settings, *words], return_hydra_config=True)
        hydra_config = config.hydra
        with open_dict(config):
            del config["hydra"]
        return config, hydra_config


def _words(override: Override) -> list[str]:
    key = override.get_key_element()
    if override.is_sweep_override():
        return [f"{key}={value}" for value in override.sweep_string_iterator()]
    return [f"{key}={override.get_value_element_as_str()}"]


def _plain_values(words: list[str], keys: Sequence[str]) -> dict[str, tuple[str, Any]]:
    """Nothing, if the effect of these overrides depends on an earlier value or a later one."""
    overrides = OverridesParser.create().parse_overrides(words)
    key, values = overrides[0].key_or_group, [override.value() for override in overrides]
    overlapping = [k for k in keys if f"{k}.".startswith(f"{key}.") or key.startswith(f"{k}.")]
    is_merged = (dict, list) if overrides[0].is_add() else dict
    if overrides[0].is_delete() or len(overlapping) > 1:
        return {}
    if any(isinstance(value, is_merged) for value in values):
        return {}
    return {word: (key, value) for word, value in zip(words, values, strict=True)}


def _mentions_hydra(values: object) -> bool:
    return "${hydra" in str(values).replace(" ", "")
