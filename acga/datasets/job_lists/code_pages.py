"""The likeliest code page of text that is not Unicode."""

import re

# An everyday word in each: capitals before small letters, or signs and common characters.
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


def code_page_of(sample: bytes) -> str:
    # Detectors stumble on a few accents, so ask one only about words in another script.
    if not re.search(rb"[\x80-\xff]{4}|(?:[\x81-\x9f].){3}", sample):
        return "cp1252"
    from charset_normalizer import from_bytes

    words = re.findall(rb"[\x80-\xff][\x40-\xff]*", sample)
    # A few words are too few for its statistics, but enough to rule out most code pages.
    fitting = [page for page in _WORDS if all(_is_everyday(word, page) for word in words)]
    match = from_bytes(b" ".join(words), cp_isolation=fitting or list(_WORDS)).best()
    return match.encoding if match else next(iter(fitting), "cp1252")


def _is_everyday(word: bytes, page: str) -> bool:
    return bool(re.fullmatch(_WORDS[page] + rb"[\x40-\x7f]*", word))
