"""The known words in a header or a cell, in every language of vocabulary.toml."""

import re
import tomllib
from collections.abc import Iterator
from functools import lru_cache
from importlib.resources import files
from typing import NamedTuple

from acga.tables.cells import plain

LANGUAGES: dict[str, dict[str, str]] = tomllib.loads(
    files("acga.tables").joinpath("vocabulary.toml").read_text(encoding="utf-8")
)
UNIT_MEANINGS = ("second", "minute", "hour", "day", "week", "working_day", "shift", "month", "year")

_UNSPACED = "\u3040-\u30ff\u3400-\u9fff"  # Chinese and Japanese
_WORD = re.compile(rf"\d+|[/$€£¥]|[{_UNSPACED}]+|[^\W\d_{_UNSPACED}]+")
_HIDDEN_SPACE = re.compile(r"(?<=[a-z])(?=[A-Z])|\b(?i:d|l|dell)['\u2019](?=\w)")
_LONGEST_PHRASE = 4  # words
_LONGEST_WORD = 40  # letters


class Term(NamedTuple):
    text: str
    meaning: str | None  # a key of the vocabulary, or None for a number or an unknown word


def spellings(meaning: str) -> list[str]:
    """The words and phrases for a meaning in all languages, without case and accents."""
    entries = plain(",".join(language[meaning] for language in LANGUAGES.values())).split(",")
    return list(dict.fromkeys(map(str.strip, entries)))


_MEANINGS = dict.fromkeys("$€£¥", "cost") | {
    form: meaning
    for meaning in reversed(LANGUAGES["english"])  # so that the first of two meanings wins
    for words in map(_WORD.findall, spellings(meaning))
    for form in (" ".join(words), "".join(words))
}
_MEANINGS["/"] = "per"


@lru_cache(maxsize=4_096)
def terms_of(text: str) -> tuple[Term, ...]:
    """The text's phrases, words and parts of compounds, in order."""
    words = _WORD.findall(plain(_HIDDEN_SPACE.sub(" ", text)))
    terms: list[Term] = []
    at = 0
    while at < len(words):
        for end in range(min(at + _LONGEST_PHRASE, len(words)), at, -1):
            phrase = words[at:end]
            # 'Set up' is 'setup', but the s of 'piece (s)' is a word of its own.
            key = ("" if min(map(len, phrase)) > 1 else " ").join(phrase)
            if key in _MEANINGS:
                terms.append(Term(key, _MEANINGS[key]))
                break
        else:
            terms += _parts(words[at])
        at = end
    return tuple(terms)


def meanings_of(text: str) -> set[str | None]:
    return {term.meaning for term in terms_of(text)}


def says(cell: str, meaning: str) -> bool:
    """Whether a cell holds one of the words for a meaning, and nothing else."""
    return len(cell) <= _LONGEST_WORD and meanings_of(cell) == {meaning}


def _parts(word: str) -> list[Term]:
    if re.match(f"[{_UNSPACED}]", word):
        return list(_unspaced_parts(word))
    if len(word) <= _LONGEST_WORD:
        if parts := _compound(word, 3):
            return parts
        # A compound's last part says what it is, as in 'Druckzeit'. 'Montage' has no 'Tage'.
        for start in range(3, len(word) - 3):
            parts = _compound(word[start:], 4)
            if parts and (parts[0].meaning not in UNIT_MEANINGS or len(parts[0].text) > 5):
                return [Term(word[:start], None), *parts]
    return [Term(word, None)]


def _compound(word: str, shortest_start: int) -> list[Term]:
    """The known words that make up the whole word. An s may follow each."""
    for end in range(len(word), shortest_start - 1, -1):
        if meaning := _MEANINGS.get(word[:end]):
            rest = word[end:]
            if rest in ("", "s"):
                return [Term(word, meaning)]
            if parts := _compound(rest, 2) or (rest[0] == "s" and _compound(rest[1:], 2)):
                return [Term(word[:end], meaning), *parts]
    return []


def _unspaced_parts(text: str) -> Iterator[Term]:
    while text:
        ends = range(min(len(text), 10), 0, -1)
        word = text[: next((end for end in ends if text[:end] in _MEANINGS), 1)]
        meaning, text = _MEANINGS.get(word), text[len(word) :]
        # A unit of one character also starts many words that have nothing to do with time.
        yield Term(word, None if meaning in UNIT_MEANINGS and len(word) == 1 and text else meaning)
