"""Turns the words that people type into the words that Hydra accepts."""

import os
import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from acga import terminal
from acga.cli.sweep import generated_configs, spelling
from acga.cli.sweep.multirun import launcher_refusal
from acga.cli.sweep.spelling import as_ascii, foreign_characters
from acga.declarations import Names
from acga.errors import AcgaError
from acga.experiment import keys
from acga.experiment.specs import plugins_of_suite
from acga.paths import expanded
from acga.plugins.plugin import Plugin, names_a_file, read_plugin

_MULTIRUN = ("-m", "--multirun")
_SHOWING = ("-c", "--cfg", "-i", "--info", "-h", "--help", "--hydra-help", "--version")
_COMPLETION = ("-sc", "--shell-completion")
_WITH_VALUE = (
    *("-c", "--cfg", "-p", "--package"),
    *("-cd", "--config-dir", "-cn", "--config-name", "-cp", "--config-path"),
)
_FLAGS = (*_MULTIRUN, *_SHOWING, *_COMPLETION, *_WITH_VALUE, "-r", "--run", "--resolve")
_ASSIGNMENT = re.compile("([^=\N{FULLWIDTH EQUALS SIGN}]*)(.?)(.*)", re.DOTALL)
_NUMBER_OR_CALL = re.compile(r"[\w.+-]+|\w+\(.*\)", re.ASCII | re.DOTALL)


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
        overrides = self.overrides
        if self.only_show and any("://" in word for word in overrides):
            from acga.store.credentials import without_credentials  # loads pyarrow

            overrides = tuple(map(without_credentials, overrides))
        return [*overrides, *(flag for flag in self.flags if flag not in unwanted)]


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
                overrides.append(meant)
    if flags and flags[-1] in _WITH_VALUE:
        raise AcgaError(f"{flags[-1]} needs a value.")
    has_own_keys = any(
        _is_own(key) or keys.is_users_mirror(key, value)
        for key, _, value in (word.lstrip("+").partition("=") for word in overrides)
    )
    text_keys = set(_text_parameters(overrides)) if has_own_keys else set()
    return Arguments(tuple(_override(word, text_keys) for word in overrides), tuple(flags))


def _is_own(key: str) -> bool:
    """Whether a key could be a parameter of the user's code."""
    return key.isidentifier() and key not in (*keys.KNOWN, *keys.SHARED)


def plugins_named(words: Sequence[str]) -> list[Plugin]:
    """The user's functions, in the files that these overrides name."""
    plugins: list[Plugin] = []
    for name, _, value in (word.lstrip("+").partition("=") for word in words):
        for file in filter(names_a_file, (item.strip("'\"") for item in spelling.items(value))):
            with suppress(AcgaError):  # it is reported when the Hydra job is checked
                if name == "instances.path":
                    plugins += plugins_of_suite(file)
                elif name in keys.PLUGGABLE:
                    plugins.append(read_plugin(keys.PLUGGABLE[name], file))
    return plugins


def _text_parameters(words: Sequence[str]) -> Iterator[str]:
    """The parameters that take text, in the files that the command names."""
    for plugin in plugins_named(words):
        for name, keyword in plugin.keywords.items():
            annotations = (str, str | None, "str", "str | None")
            if isinstance(keyword.default, str) or keyword.annotation in annotations:
                yield name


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
    keeps_value |= _is_own(plain_name.lstrip("+"))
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


def _override(word: str, text_keys: Collection[str]) -> str:
    name, equals, value = word.partition("=")
    key = name.lstrip("+~")
    if not key or not (equals or name.startswith("~")):
        raise AcgaError(
            f"Expected KEY=VALUE but got '{word}'. Leave no space around = or after a comma, "
            "and put a path with spaces in quotes."
        )
    if not key.isascii():
        raise keys.unknown_key(key)
    if key == "hydra/launcher" and value not in ("", "basic"):
        raise launcher_refusal()
    if name.startswith("~") or key.startswith(("hydra.", "hydra/")):
        return word
    if not value.strip():
        raise AcgaError(f"{key}= needs a value.")
    if key in keys.KNOWN:
        name = key  # Hydra refuses + on what exists, though +experiment=NAME is a common habit
    return f"{name}={_value(key, value, key in text_keys)}"


def _value(key: str, value: str, is_text: bool) -> str:
    if key in keys.PATHS and value != "null" and os.path.lexists(expanded(value)):
        return spelling.quoted(value)
    items = spelling.items(value)
    is_own = _is_own(key) or all(keys.is_users_mirror(key, item.strip("'\"")) for item in items)
    if len(items) > 1 and key.partition(".")[0] in keys.SHARED and key in keys.KNOWN and not is_own:
        message = str(keys.cannot_be_swept(key))
        if key in keys.FREE_TEXT:
            message += f""" For a comma in the text, write "{key}='a,b'"."""
        raise AcgaError(message)
    if "" in items:
        raise AcgaError(f"{key}={value} has a comma with no value beside it.")
    if key in keys.SETTINGS and isinstance(keys.SETTINGS[key].domain, Names):
        return ",".join(map(spelling.as_names, items))
    if key in keys.FREE_TEXT and not is_own:
        return ",".join(map(spelling.as_text, items))
    if is_own:
        return ",".join(
            item if _NUMBER_OR_CALL.fullmatch(item) and not is_text else spelling.as_text(item)
            for item in items
        )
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
