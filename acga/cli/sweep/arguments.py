"""Turns the words that people type into the words that Hydra accepts."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass

from acga.cli import terminal
from acga.cli.sweep import generated_configs, keys, spelling
from acga.cli.sweep.spelling import as_ascii, foreign_characters
from acga.errors import AcgaError
from acga.paths import expanded
from acga.plugins.plugin import names_a_file

_MULTIRUN = ("-m", "--multirun")
_SHOWING = ("-c", "--cfg", "-i", "--info", "-h", "--help", "--hydra-help", "--version")
_COMPLETION = ("-sc", "--shell-completion")
_WITH_VALUE = (
    *("-c", "--cfg", "-p", "--package"),
    *("-cd", "--config-dir", "-cn", "--config-name", "-cp", "--config-path"),
)
_FLAGS = (*_MULTIRUN, *_SHOWING, *_COMPLETION, *_WITH_VALUE, "-r", "--run", "--resolve")
_ASSIGNMENT = re.compile("([^=\N{FULLWIDTH EQUALS SIGN}]*)(.?)(.*)", re.DOTALL)


@dataclass(frozen=True)
class Arguments:
    overrides: tuple[str, ...]
    flags: tuple[str, ...]  # those with a value as --flag=value

    @property
    def only_show(self) -> bool:
        """Whether Hydra is asked to print something in place of running."""
        return any(flag.partition("=")[0] in _SHOWING + _COMPLETION for flag in self.flags)

    @property
    def words(self) -> list[str]:
        # Hydra refuses a flag between two overrides, and -m beside --cfg.
        unwanted = _MULTIRUN if self.only_show else ()
        return [*self.overrides, *(flag for flag in self.flags if flag not in unwanted)]


def read_arguments(words: Sequence[str]) -> Arguments:
    overrides: list[str] = []
    flags: list[str] = []
    for word in words:
        if flags and _is_value_of(flags[-1], word):
            flags[-1] += f"={word}"
        elif word != "--":
            meant = _as_meant(word)
            if meant.startswith("-"):
                flags.append(_flag(meant))
            else:
                overrides.append(_override(meant))
    if flags and flags[-1] in _WITH_VALUE:
        raise AcgaError(f"{flags[-1]} needs a value.")
    return Arguments(tuple(overrides), tuple(flags))


def _is_value_of(flag: str, word: str) -> bool:
    return flag in _WITH_VALUE or (flag in ("-i", "--info") and word[:1] != "-" and "=" not in word)


def _as_meant(word: str) -> str:
    """Replaces look-alike characters, except in paths and free text."""
    [(name, equals, value)] = _ASSIGNMENT.findall(word)[:1]
    plain_name = as_ascii(name)
    if plain_name != name and f"-{plain_name}" in _FLAGS:
        plain_name = f"-{plain_name}"  # word processors turn two hyphens into one dash
    keeps_value = plain_name.lstrip("+~").startswith(("-", "hydra.", *keys.FREE_TEXT))
    keeps_value |= plain_name in keys.PLUGGABLE and ".py" in value
    meant = plain_name + as_ascii(equals) + (value if keeps_value else as_ascii(value))
    if meant != word:
        # A free value stays out of the notice: it may hold a password.
        shown = plain_name if keeps_value else meant
        typed = name + equals if keeps_value else word
        terminal.notice(f"Reading {shown} in plain letters (it had {foreign_characters(typed)}).")
    return meant


def _flag(word: str) -> str:
    name = word.partition("=")[0]
    if name in _FLAGS:
        return word
    key = name.lstrip("-")
    if key in keys.KNOWN:
        raise AcgaError(f"There is no option {name}. Did you mean {key}=VALUE?")
    raise AcgaError(f"There is no option {name}. Settings are written KEY=VALUE; see --help.")


def _override(word: str) -> str:
    name, equals, value = word.partition("=")
    key = name.lstrip("+~")
    if not key or not (equals or name.startswith("~")):
        raise AcgaError(
            f"Expected KEY=VALUE but got '{word}'. Leave no space around = or after a comma, "
            "and put a path with spaces in quotes."
        )
    if not key.isascii():
        raise keys.unknown_key(key)
    if name.startswith("~") or key.startswith(("hydra.", "hydra/")):
        return word
    if not value.strip():
        raise AcgaError(f"{key}= needs a value.")
    if key in keys.KNOWN:
        name = key  # Hydra refuses + on what exists, though +experiment=NAME is a common habit
    return f"{name}={_value(key, value)}"


def _value(key: str, value: str) -> str:
    if key in keys.PATHS and value != "null" and os.path.lexists(expanded(value)):
        return spelling.quoted(value)
    items = spelling.items(value)
    if len(items) > 1 and key.partition(".")[0] in keys.SHARED and key in keys.KNOWN:
        literal = f""" For a comma in the text, write "{key}='a,b'".""" * (key in keys.FREE_TEXT)
        raise AcgaError(f"{keys.cannot_be_swept(key)}{literal}")
    if "" in items:
        raise AcgaError(f"{key}={value} has a comma with no value beside it.")
    if key == "instances.only":
        return ",".join(map(spelling.as_names, items))
    if key in keys.FREE_TEXT:
        return ",".join(map(spelling.as_text, items))
    if key in keys.GROUPS:
        return ",".join(_option(key, item) for item in items)
    return ",".join(
        item if item.isascii() and not names_a_file(item) else spelling.as_text(item)
        for item in items
    )


def _option(group: str, item: str) -> str:
    if item.startswith("["):  # Hydra would merge the options, and the last would win
        raise AcgaError(f"{group} takes no list. To run each: -m {group}={item.strip('[]')}")
    if group == "algo" and names_a_file(file := item.strip("'\"")):
        return generated_configs.option_for(file)
    if item == "null":
        return spelling.quoted(item)  # so that it is refused like any other unknown option
    return item if item.startswith("glob(") else spelling.as_text(item)
