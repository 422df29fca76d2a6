"""Text as the sweep, the solver and the report all write it."""

import re
import unicodedata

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
