"""Rewriting the readers' messages, which name options as `acga solve` does, for other callers."""

import json
import re
from collections.abc import Callable

from acga.text import shell_words

# Spells an option, given its name and the example value that follows it in a message.
OptionStyle = Callable[[str, str | None], str]

_JSON_STRING = r'"(?:[^"\\\x00-\x1f]|\\["\\bfnrt]|\\u[0-9a-f]{4})*"'
_OPTION = re.compile(
    rf"""(?<!\w)(?:'(?:[^'\\\n]|\\.)*'|{_JSON_STRING})  # quoted text is from the file, and stays
    |(?<!\S)--(columns|start|objective|machines|idle|setups|hours|holidays)\b
    (?:[ ]((?:\w+[=,]|\d)[\w=,:+-]*(?:\[\w+/\w+\])?|completion-time|makespan|{_JSON_STRING}))?""",
    re.VERBOSE,
)


def for_command(name: str, example: str | None) -> str:
    if example and not re.fullmatch(r"[\w=,:+./-]+(\[\w+/\w+\])?", example):
        example = _for_shell(example)
    return f"--{name} {example}" if example else f"--{name}"


def for_python(name: str, example: str | None) -> str:
    if name == "machines" and example and example.isdecimal():
        return f"{name}={example}"
    return f"{name}={json.dumps(example, ensure_ascii=False)}" if example else f"`{name}`"


def for_sweep(name: str, example: str | None) -> str:
    if example and not re.fullmatch(r"[\w=:+./-]+", example, re.ASCII):
        # Unquoted, Hydra would take it apart.
        example = _for_shell("'" + example.replace("'", r"\'") + "'")
    return f"instances.{name}={example}" if example else f"instances.{name}"


def _for_shell(word: str) -> str:
    """In double quotes where they do, since every shell takes those."""
    return shell_words(word) if re.search(r'["$`\\!\u201c-\u201e]', word) else f'"{word}"'


def respelled(message: str, style: OptionStyle) -> str:
    """An example that needs quotes stands in the message as a JSON string."""

    def spelled(match: re.Match[str]) -> str:
        name, example = match.groups()
        is_quoted = example and example.startswith('"')
        return style(name, json.loads(example) if is_quoted else example) if name else match[0]

    return _OPTION.sub(spelled, message)
