"""Respells typed text for Hydra: quotes what it would misread, and replaces ASCII look-alikes."""

# ruff: noqa: RUF001

import re
import unicodedata

from hydra.core.override_parser.types import Quote, QuotedString

_QUOTED = r"""'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*\""""
# A quote opens a string only at the start of an item: O'Neill.csv is a plain name.
_TOKEN = re.compile(rf"(?:^|(?<=[,\[(]))\s*(?:{_QUOTED})|\\[, ]|.", re.DOTALL)
_HYDRA_SYNTAX = re.compile(rf"{_QUOTED}|null|(?:choice|sort|shuffle)\(.*\)", re.DOTALL)


def items(value: str) -> list[str]:
    """Splits at the commas that are outside quotes and brackets."""
    found, depth = [""], 0
    for token in _TOKEN.findall(value):
        if token == "," and depth <= 0:
            found.append("")
        else:
            depth += (token in ("(", "[", "{")) - (token in (")", "]", "}"))
            found[-1] += token
    return [item.strip() for item in found]


def quoted(text: str) -> str:
    return QuotedString(text, Quote.single).with_quotes()


def as_text(item: str) -> str:
    """Quotes even what Hydra would accept, or a folder named 1e3 would become 1000.0."""
    if _HYDRA_SYNTAX.fullmatch(item):
        return item
    return quoted(re.sub(r"\\([, ()])", r"\1", item))


def as_names(item: str) -> str:
    """One name, or a list of them in square brackets."""
    if item.startswith("[") and item.endswith("]"):
        return f"[{','.join(as_text(name) for name in items(item[1:-1]) if name)}]"
    return as_text(item)


_LOOKALIKES = {
    "АВСЕНІЈКМОРԚЅТԜХУ": "ABCEHIJKMOPQSTWXY",  # Cyrillic
    "асԁеһіјкӏморԛѕтԝху": "acdehijklmopqstwxy",
    "ΑΒΕΗΙΚΜΝΟΡΤΧΥΖ": "ABEHIKMNOPTXYZ",  # Greek
    "αεικνορςτυχγϳ": "aeikvopctuxyj",
    "ɑɡı": "agi",  # Latin
    "‐‒–—―−": "------",
    "‘’“”": "''\"\"",
}
_TO_ASCII = str.maketrans("".join(_LOOKALIKES), "".join(_LOOKALIKES.values()))


def as_ascii(text: str) -> str:
    """The ASCII text that `text` looks like, or `text` itself where there is none."""
    if text.isascii():
        return text
    # NFKC covers full-width forms, ligatures and unusual spaces.
    plain = unicodedata.normalize("NFKC", text).translate(_TO_ASCII)
    visible = "".join(c for c in plain if unicodedata.category(c) != "Cf").strip()
    return visible if visible.isascii() else text


def foreign_characters(text: str) -> str:
    """Names what is not ASCII in `text`, since printing it would show no difference."""
    first, *others = dict.fromkeys(c for c in text if not c.isascii())
    name = f"U+{ord(first):04X} {unicodedata.name(first, '')}".strip()
    return f"{name} and {len(others)} more" if others else name
