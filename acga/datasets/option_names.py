"""Rewriting the readers' messages, which name options as `acga solve` does, for other callers."""

import re
from collections.abc import Callable

# Spells an option, given its name and the example value that follows it in a message.
OptionStyle = Callable[[str, str | None], str]

_OPTION = re.compile(
    r"""(?<!\w)'[^']*'  # quoted text is from the file, and stays as it is
    |(?<!\S)--(columns|start|objective|machines|idle|setups|hours|holidays)\b
    (?:[ ]((?:\w+[=,]|\d)[\w=,:+-]*(?:\[\w+/\w+\])?|completion-time|makespan))?""",
    re.VERBOSE,
)


def for_command(name: str, example: str | None) -> str:
    return f"--{name} {example}" if example else f"--{name}"


def for_python(name: str, example: str | None) -> str:
    return f'{name}="{example}"' if example else f"`{name}`"


def for_sweep(name: str, example: str | None) -> str:
    if example and re.search(r"[,\[]", example):  # unquoted, Hydra would take it apart
        example = f"\"'{example}'\""
    return f"instances.{name}={example}" if example else f"instances.{name}"


def respelled(message: str, style: OptionStyle) -> str:
    return _OPTION.sub(lambda match: style(*match.groups()) if match[1] else match[0], message)
