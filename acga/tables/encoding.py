"""A file's text, whatever encoding it was saved in."""

import codecs
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from acga.errors import AcgaError
from acga.paths import expanded
from acga.tables.vocabulary import terms_of

MAX_BYTES = 32_000_000

_MARKS = {  # UTF-32 comes first because its mark begins with that of UTF-16
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}
_STRAY_BYTES = {  # invalid bytes in UTF-8 mostly come from a line added on Windows
    0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)
}


def read_text(path: str | Path) -> str:
    """The text of a file of at most MAX_BYTES, with newlines as \\n."""
    with naming(path):
        return decode(read_bytes(path), [])


@contextmanager
def naming(path: str | Path) -> Iterator[None]:
    """Prefix the file's path to every AcgaError raised in the block."""
    try:
        yield
    except AcgaError as error:
        raise AcgaError(f"{path}: {error}") from None


def read_bytes(path: str | Path) -> bytes:
    try:
        with expanded(path).open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise AcgaError(f"cannot read the file ({error.strerror}).") from None
    if len(data) > MAX_BYTES:
        raise AcgaError(f"the file is larger than the limit of {MAX_BYTES // 10**6} MB.")
    return data


def decode(data: bytes, notes: list[str], encoding: str | None = None) -> str:
    try:
        text = data.decode(encoding or _unicode_encoding(data))
    except UnicodeError:
        if encoding:
            raise AcgaError(f"the file is not in {encoding}.") from None
        encoding = _likeliest_encoding(data)
        if encoding == "utf-8":
            text = data.decode(errors="surrogateescape").translate(_STRAY_BYTES)
        else:
            text = data.decode(encoding, errors="replace")
        notes.append(
            f"Read as {encoding}. If names look wrong, save the file as UTF-8 "
            "or add --columns encoding=NAME."
        )
    text = text.rstrip("\0\x1a")  # padding, and the end-of-file mark of DOS
    text = text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise AcgaError(f"line {line} has a NUL byte, so this is not a text file. Save it as CSV.")
    return text


def _unicode_encoding(data: bytes) -> str:
    for encoding, marks in _MARKS.items():
        if data.startswith(marks):
            return encoding
    even, odd = data[:400:2], data[1:400:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > odd.count(0):
        return "utf-16-be"
    return "utf-8"


def _likeliest_encoding(data: bytes) -> str:
    """The encoding of a file that is not valid Unicode."""
    if (encoding := _unicode_encoding(data)) != "utf-8":
        return encoding
    sample = data[: data.rfind(b"\n", 0, 100_000) + 1] or data[:100_000]
    foreign = re.findall(r"[^\0-\x7f]", sample.decode(errors="replace"))
    if data.startswith(codecs.BOM_UTF8) or foreign.count("\ufffd") < len(foreign) / 3:
        return "utf-8"  # with a few stray bytes
    return _code_page_of(sample)


# The bytes of a typical word in each code page: capitals before small letters in an alphabet,
# otherwise punctuation and the most common characters.
_WORDS = {
    "cp1251": rb"[\xa8\xaa\xaf\xb2\xc0-\xdf]*+[\xb3\xb8\xba\xbf\xe0-\xff]*+",
    "cp1253": rb"[\xa2\xb8-\xbf\xc1-\xdb]*+[\xdc-\xfe]*+",
    "cp1255": rb"[\xe0-\xfa]++",
    "cp1256": rb"[\xc1-\xdf\xe1\xe3-\xe6\xec\xed]++",
    # Half-width kana from \xc0 to \xdd alone would be a word of Cyrillic or Greek capitals.
    "cp932": rb"(?![\xc0-\xdd]+$)(?:[\x81-\x98].|[\xa6-\xdf])++",
    "cp949": rb"(?:[\xa1-\xac\xb0-\xc8][\xa1-\xfe])++",
    "cp950": rb"(?:[\xa4-\xc6].)++",
    "gb18030": rb"(?:[\xa1-\xa9\xb0-\xd7][\xa1-\xfe])++",
}
_LATIN = ("cp1252", "cp1254", "cp1250")  # Western, Turkish, Central European; the first wins a tie


def _known_words(text: str) -> int:
    return sum(term.meaning is not None and len(term.text) > 2 for term in terms_of(text))


def _code_page_of(sample: bytes) -> str:
    # charset_normalizer misjudges Latin text with few accents, so use it only for other scripts.
    if not re.search(rb"[\x80-\xff]{4}|(?:[\x81-\x9f].){3}", sample):
        return max(_LATIN, key=lambda page: _known_words(sample[:2_000].decode(page, "replace")))
    from charset_normalizer import from_bytes

    words = re.findall(rb"[\x80-\xff][\x40-\xff]*", sample)
    # A short sample misleads its statistics, so first rule out the code pages that do not fit.
    fitting = [page for page in _WORDS if all(_is_typical(word, page) for word in words)]
    match = from_bytes(b" ".join(words), cp_isolation=fitting or list(_WORDS)).best()
    return match.encoding if match else next(iter(fitting), "cp1252")


def _is_typical(word: bytes, page: str) -> bool:
    return bool(re.fullmatch(_WORDS[page] + rb"[\x40-\x7f]*", word))
