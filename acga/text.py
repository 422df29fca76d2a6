"""Text as the sweep, the solver and the report all write it."""

import re
import shlex
import shutil
import sys
import unicodedata
from collections.abc import Iterable
from functools import cache
from pathlib import Path

# Where a spreadsheet would see a formula. Some split cells at a semicolon, whatever the quotes.
_FORMULA = re.compile(r"""(^|;)(?=[\s"]*[=+\-@])""")

_NAMES_LISTED = 4

_UNSAFE = ("Cc", "Cf", "Cs", "Zl", "Zp")
_NOT_XML = "\ufffe\uffff"
_JOINERS = "\u200c\u200d"  # part of Persian and Indic spelling, and of emoji


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(names: Iterable[str], joint: str = "and") -> str:
    words = list(names)
    if len(words) > _NAMES_LISTED + 1:
        words[_NAMES_LISTED:] = [f"{len(words) - _NAMES_LISTED:,} others"]
    return f" {joint} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def without_formulas(cell: str) -> str:
    """A CSV cell that a spreadsheet shows as text."""
    return _FORMULA.sub(r"\1'", cell)


def visible(text: str) -> str:
    """On one line, with the characters that a terminal would obey or hide spelled out."""
    if text.isprintable():
        return text
    return "".join(ascii(sign)[1:-1] if _is_unsafe(sign) else sign for sign in text)


def _is_unsafe(sign: str) -> bool:
    return sign in _NOT_XML or (unicodedata.category(sign) in _UNSAFE and sign not in _JOINERS)


@cache
def camel_case(name: str) -> str:
    """A parameter's name as the paper and the command line spell it."""
    return re.sub("_(.)", lambda match: match[1].upper(), name)


def acga_command(*words: str | Path) -> str:
    """A command to suggest, which starts this installation even where it is not on PATH."""
    python = Path(sys.executable)
    script = python.with_name("acga.exe" if _is_windows() else "acga")
    on_path = shutil.which("acga")
    if not script.exists():
        program = [_shortened(python), "-m", "acga"]
    else:
        program = ["acga" if on_path and script.samefile(on_path) else _shortened(script)]
    return shell_command(*program, *map(_as_argument, words))


def shell_command(*words: str) -> str:
    line = shell_words(*words)
    # PowerShell would take a quoted program for a string to print.
    return f"& {line}" if _is_windows() and line.startswith(("'", '"')) else line


def shell_words(*words: str) -> str:
    """Quoted for a POSIX shell, or on Windows for PowerShell and, where possible, for cmd too."""
    return " ".join(map(_windows_word, words)) if _is_windows() else shlex.join(words)


def _is_windows() -> bool:
    return sys.platform == "win32"


def _windows_word(word: str) -> str:
    if re.fullmatch(r"[\w+=:./\\-]+", word):
        return word
    if not re.search('[$`"\u201c-\u201e]', word):
        return f'"{word}"'
    # Only single quotes keep PowerShell from acting on those. It also obeys typographic quotes.
    return "'" + re.sub("['\u2018-\u201b]", r"\g<0>\g<0>", word) + "'"


def _shortened(program: Path) -> str:
    here = Path.cwd()
    return str(program.relative_to(here) if here in program.parent.parents else program)


def _as_argument(word: str | Path) -> str:
    looks_like_a_flag = isinstance(word, Path) and str(word).startswith("-")
    return f"./{word}" if looks_like_a_flag else str(word)
