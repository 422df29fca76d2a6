"""Characters that pass for ASCII, as pasted from a paper or typed on another keyboard layout."""

# ruff: noqa: RUF001

import unicodedata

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
