"""A report's table as LaTeX, in which any text of the user's compiles and stays text."""

import re
import textwrap
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import replace

from acga.analysis.document import ReportTable

_ROWS_ON_A_PAGE = 45
# Widths in digits. The line is that of the class `article`, which is narrower than most journals'.
_LINE_WIDTH = 66
_PADDING = 2.4
_HEADING_WIDTH = 18
_SHORT_HEADING = 11
_LEGEND_WIDTH = 36  # in letters, which may all be wide

_ESCAPES = (
    {char: f"\\{char}" for char in "&%$#_{}"}
    | {char: f"{{{char}}}" for char in "[]*"}  # or a preceding \\ would take them as arguments
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "`": r"\textasciigrave{}",
        '"': r"\texttt{\char34}",
        "\N{MULTIPLICATION SIGN}": r"$\times$",
        "\N{LESS-THAN OR EQUAL TO}": r"$\leq$",
        "\N{GREATER-THAN OR EQUAL TO}": r"$\geq$",
    }
    | {
        unicodedata.lookup(f"GREEK SMALL LETTER {name.replace('lambda', 'lamda')}"): f"$\\{name}$"
        for name in re.findall(
            r"\w+",
            "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma "
            "tau upsilon phi chi psi omega",
        )
    }
)
# What pdfLaTeX prints without further packages: ASCII, most accented letters, dashes and quotes.
_PRINTABLE = re.compile(
    "[ -~°±µ·À-ÏÑ-Ýß-ïñ-ýÿĂăĆ-ďĒ-ėĚ-ģĞğİ\u0131ŁłŃ-ňŌ-ťŨ-űŹ-žȘ-ț\u2013\u2014\u2018\u2019“”…€]"
)


def as_latex(table: ReportTable) -> str:
    is_long = len(table.shown) > _ROWS_ON_A_PAGE
    packages = "booktabs,longtable" if is_long else "booktabs"
    comments = [f"% Needs \\usepackage{{{packages}}}"]
    if table.omission:
        comments.append(f"% {table.omission}")
    legend: list[str] = []
    if table.for_print and len(_column_sets(table)) > 1:
        table, legend = _with_numbered_headings(table)
    parts = _column_sets(table) if table.for_print else [list(range(len(table.headings)))]
    environment = "longtable" if is_long else "tabular"
    bodies = ("\n".join(_lines(table, columns, environment)) for columns in parts)
    return "\n".join([*comments, "\n\\par\\medskip\n".join([*bodies, *legend])]) + "\n"


def _with_numbered_headings(table: ReportTable) -> tuple[ReportTable, list[str]]:
    """The table with numbers in place of its long headings, and their legend if there are any."""
    columns, lines = dict(table.columns), []
    long = [name for name in table.shown.columns[table.keys :] if name in columns]
    long = [name for name in long if _width(columns[name].heading) > _SHORT_HEADING]
    for number, name in enumerate(long, 1):
        first, *others = map(_text, textwrap.wrap(columns[name].heading, _LEGEND_WIDTH))
        lines += [f"({number}) & {first} \\\\", *(f"& {line} \\\\" for line in others)]
        columns[name] = replace(columns[name], heading=f"({number})")
    legend = "\n".join([r"\begin{tabular}{rl}", *lines, r"\end{tabular}"])
    return replace(table, columns=columns), [legend] if lines else []


def _column_sets(table: ReportTable) -> list[list[int]]:
    """The columns in sets that each fit a line. Every set starts with the table's keys."""
    widths = [
        _PADDING + max(_width(line) for text in column for line in _wrapped(text))
        for column in zip(table.headings, *table.cells, strict=True)
    ]
    keys = list(range(table.keys))
    sets = [[*keys, table.keys]]
    for column in range(table.keys + 1, len(widths)):
        if sum(widths[at] for at in (*sets[-1], column)) > _LINE_WIDTH:
            sets.append(keys.copy())
        sets[-1].append(column)
    return sets


def _width(line: str) -> float:
    """An estimate that errs on the wide side."""
    return sum(map(_character_width, line))


def _character_width(char: str) -> float:
    if char not in _ESCAPES and not _PRINTABLE.match(char):
        return 10  # printed as its code
    if char in " .,()fijlt":
        return 0.7
    return 1.7 if char.isupper() or char in "mw%&@=+<>" else 1.1


def _wrapped(text: str) -> list[str]:
    return textwrap.wrap(text, _HEADING_WIDTH) or [""]


def _lines(table: ReportTable, columns: Sequence[int], environment: str) -> Iterator[str]:
    numeric, headings = table.numeric, table.headings
    sides = ["r" if is_number else "l" for is_number in numeric]

    def words(text: str, column: int) -> str:
        lines = [_text(line) for line in (_wrapped(text) if table.for_print else [text])]
        if len(lines) == 1:
            return lines[0]
        stacked = r"\\".join(lines)
        return f"\\begin{{tabular}}[b]{{@{{}}{sides[column]}@{{}}}}{stacked}\\end{{tabular}}"

    def cell(row: int, column: int) -> str:
        text = table.cells[row][column]
        text = re.sub("^-", "$-$", _escaped(text)) if numeric[column] else words(text, column)
        return f"\\textbf{{{text}}}" if (row, column) in table.bold else text

    yield f"\\begin{{{environment}}}{{{''.join(sides[at] for at in columns)}}}"
    yield r"\toprule"
    yield " & ".join(words(headings[at], at) for at in columns) + r" \\"
    yield r"\midrule\endhead" if environment == "longtable" else r"\midrule"
    for row in range(len(table.cells)):
        if table.has_total and row == len(table.cells) - 1:
            yield r"\midrule"
        yield " & ".join(cell(row, at) for at in columns) + r" \\"
    yield r"\bottomrule"
    yield f"\\end{{{environment}}}"


def _text(text: str) -> str:
    # A pair would become a dash or a quote, and booktabs' rules take a leading ( as an argument.
    return re.sub(r"^\(", "{(}", re.sub(r"([-',])(?=\1)", r"\1{}", _escaped(text)))


def _escaped(text: str) -> str:
    return "".join(map(_character, unicodedata.normalize("NFC", text)))


def _character(char: str) -> str:
    if char in _ESCAPES or _PRINTABLE.match(char):
        return _ESCAPES.get(char, char)
    code = f"{{[}}U+{ord(char):04X}{{]}}"
    # XeLaTeX and LuaLaTeX, which define \Umathcode, take any character. pdfLaTeX would stop.
    return f"\\ifdefined\\Umathcode {char}\\else{code}\\fi{{}}" if char.isprintable() else code
