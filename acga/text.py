"""Text as the sweep, the solver and the report all write it."""

import re
import shlex
import shutil
import sys
import unicodedata
from pathlib import Path

# Where a spreadsheet would see a formula. Some split cells at a semicolon, whatever the quotes.
_FORMULA = re.compile(r"""(^|;)(?=[\s"]*[=+\-@])""")

_UNSAFE = ("Cc", "Cf", "Cs", "Zl", "Zp")
_NOT_XML = "\ufffe\uffff"
_JOINERS = "\u200c\u200d"  # part of Persian and Indic spelling, and of emoji


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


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


def camel_case(name: str) -> str:
    """A parameter's name as the paper and the command line spell it."""
    return re.sub("_(.)", lambda match: match[1].upper(), name)


def acga_command(*words: str | Path) -> str:
    """A command to suggest, which starts this installation even where it is not on PATH."""
    python = Path(sys.executable)
    script, on_path = python.with_name("acga"), shutil.which("acga")
    if not script.exists():
        program = [_shortened(python), "-m", "acga"]
    else:
        program = ["acga" if on_path and script.samefile(on_path) else _shortened(script)]
    return shlex.join([*program, *map(_as_argument, words)])


def _shortened(program: Path) -> str:
    here = Path.cwd()
    return str(program.relative_to(here) if here in program.parent.parents else program)


def _as_argument(word: str | Path) -> str:
    looks_like_a_flag = isinstance(word, Path) and str(word).startswith("-")
    return f"./{word}" if looks_like_a_flag else str(word)
