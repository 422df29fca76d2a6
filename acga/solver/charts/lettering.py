"""Names in pictures: their fonts, their length, and whether they can be told apart."""

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

from matplotlib.font_manager import FontProperties, findfont, fontManager
from matplotlib.ft2font import FT2Font

from acga.text import visible


class Fonts(NamedTuple):
    families: list[str]
    missing: set[str]  # the characters that none of them has


def fonts_for(texts: Iterable[str]) -> Fonts:
    """The usual font, and installed ones for the characters that it lacks, such as Chinese."""
    usual = FontProperties()
    families = list(usual.get_family())
    missing = _lacking(findfont(usual), set(visible("".join(texts))))
    for font in fontManager.ttflist:
        is_plain = font.style == "normal" and font.weight in (400, "normal", "regular")
        if missing and is_plain and not font.name.startswith("Last Resort"):  # that draws boxes
            with suppress(OSError, RuntimeError):  # matplotlib's list may be out of date
                if (rest := _lacking(font.fname, missing)) != missing:
                    families.append(font.name)
                    missing = rest
    return Fonts(families, missing)


def _lacking(font_file: str, characters: set[str]) -> set[str]:
    font = FT2Font(font_file)
    return {one for one in characters if not font.get_char_index(ord(one))}


def label(name: str, width: int = 36) -> str:
    """A name, shortened in the middle, since long names tend to differ at an end."""
    text, half = visible(name), width // 2
    return text if len(text) <= width else f"{text[:half]}…{text[1 - half :]}"


def are_clear(names: Sequence[str], fonts: Fonts) -> list[bool]:
    """Whether each name's label can be read, and differs from all others."""
    labels = list(map(label, names))
    counts = Counter(labels)
    return [
        counts[one] == 1 and bool(one.strip()) and not fonts.missing & set(one) for one in labels
    ]
