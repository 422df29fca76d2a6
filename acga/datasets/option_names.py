"""Rewriting the readers' messages, which name options as `acga solve` does, for other callers."""

import json
import re
from collections.abc import Callable

from acga.shop_options import OPTIONS
from acga.text import shell_words

# Spells an option, given its name and the example value that follows it in a message.
OptionStyle = Callable[[str, str | None], str]

_BY_FLAG = {option.flag: option for option in OPTIONS.values()}
_FLAGS = "|".join(sorted(_BY_FLAG, reverse=True))  # --a-b is tried before --a
_JSON_STRING = r'"(?:[^"\\\x00-\x1f]|\\["\\bfnrt]|\\u[0-9a-f]{4})*"'
_OPTION = re.compile(
    rf"""(?<!\w)(?:'(?:[^'\\\n]|\\.)*'|{_JSON_STRING})  # quoted text is from the file, and stays
    |(?<!\S)({_FLAGS})\b
    (?:[ ]((?:\w+[=,]|\d)[\w=,:+-]*(?:\[\w+/\w+\])?|completion-time|makespan|{_JSON_STRING}))?""",
    re.VERBOSE,
)


def for_command(name: str, example: str | None) -> str:
    if example and not re.fullmatch(r"[\w=,:+./-]+(\[\w+/\w+\])?", example):
        example = _for_shell(example)
    return f"{OPTIONS[name].flag} {example}" if example else OPTIONS[name].flag


def for_python(name: str, example: str | None) -> str:
    if OPTIONS[name].kind in (int, float) and example and example.isdecimal():
        return f"{name}={example}"
    return f"{name}={json.dumps(example, ensure_ascii=False)}" if example else f"`{name}`"


def for_sweep(name: str, example: str | None) -> str:
    if example and not re.fullmatch(r"[\w=:+./-]+", example, re.ASCII):
        # Unquoted, Hydra would take it apart.
        example = _for_shell("'" + example.replace("'", r"\'") + "'")
    key = OPTIONS[name].key("instances.")
    return f"{key}={example}" if example else key


def _for_shell(word: str) -> str:
    """In double quotes where they do, since every shell takes those."""
    return shell_words(word) if re.search(r'["$`\\!\u201c-\u201e]', word) else f'"{word}"'


def respelled(message: str, style: OptionStyle) -> str:
    """An example that needs quotes stands in the message as a JSON string."""

    def spelled(match: re.Match[str]) -> str:
        flag, example = match.groups()
        if not flag:
            return match[0]
        is_quoted = example and example.startswith('"')
        return style(_BY_FLAG[flag].name, json.loads(example) if is_quoted else example)

    return _OPTION.sub(spelled, message)
