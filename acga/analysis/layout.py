"""Fitting a table to the page's width. The page has no script, so widths are counted in digits."""

from collections.abc import Iterator

from acga.analysis.document import ReportTable

# These follow from the style in page.html, for a wide font. No window of 1,280 pixels or more
# leaves less room.
_PAGE_WIDTH = 137
_PADDING = 1.6
LONGEST_WORD = 19  # a longer one may be broken anywhere


def has_long_word(text: str) -> bool:
    return _longest_word(text) > LONGEST_WORD


def column_sets(table: ReportTable) -> Iterator[list[int]]:
    """The columns in sets that each fit the page. Every set starts with the table's keys."""
    columns = zip(table.headings, table.numeric, *table.cells, strict=True)
    widths = [_narrowest(heading, cells, numeric) for heading, numeric, *cells in columns]
    keys = list(range(table.keys))
    own: list[int] = []
    for column in range(table.keys, len(widths)):
        if own and sum(widths[at] for at in (*keys, *own, column)) > _PAGE_WIDTH:
            yield keys + own
            own = []
        own.append(column)
    yield keys + own


def _narrowest(heading: str, cells: list[str], numeric: bool) -> float:
    """The width of a column whose text is wrapped as far as it can be. Numbers are not."""
    words = min(max(map(_longest_word, [heading, *cells])), LONGEST_WORD)
    return _PADDING + max([words, *(map(len, cells) if numeric else [])])


def _longest_word(text: str) -> int:
    return max(map(len, text.replace("-", "- ").split()), default=0)
