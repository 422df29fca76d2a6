"""Benchmark files: the numbers of jobs and machines, then a block of times, once or more.

The block's shape tells whether a row is a machine (Taillard), a job, or a job's pairs of machine
and time (OR-Library, VRF).
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from io import StringIO
from itertools import islice, takewhile
from reprlib import repr as brief

from acga.datasets.flow_shops.layout import counts_up
from acga.datasets.flow_shops.number_lines import NumberLine, Text, is_time, number_lines
from acga.datasets.flow_shops.sizes import TAILLARD_CAPTION, Sizes, find_sizes
from acga.datasets.flow_shops.unmodelled import (
    are_machines,
    is_route,
    names_setups,
    one_route,
    shop_named_in,
    shop_shaped_like,
)
from acga.datasets.job_lists.headers import TERMS, is_job_header, role_of
from acga.errors import AcgaError
from acga.problems import MAX_JOBS
from acga.problems.flow_shop.model import check_size
from acga.tables.cells import quoted
from acga.tables.delimited import MAX_LINES, fields_of

_HEAD_LINES = 400  # how far to look for the first block, below a file's prose
_USE_A_HEADER = "replace the sizes with a header such as job,M1,M2,due_date"


@dataclass
class Block:
    sizes: Sizes
    rows: list[NumberLine] = field(default_factory=list)  # of times alone
    route: list[str] = field(default_factory=list)  # the machines' numbers, if there are pairs
    terms: dict[str, NumberLine] = field(default_factory=dict)  # a value for each job, by role
    texts: list[Text] = field(default_factory=list)
    could_be_a_table: bool = False  # the sizes are as wide as the rows


@lru_cache(maxsize=1)  # a sweep reads a file once for each of its instances
def find_blocks(text: str) -> list[Block]:
    """Empty for any other layout."""
    head = list(number_lines(islice(StringIO(text), _HEAD_LINES)))
    is_sure = _is_sized(head)
    if is_sure is None:
        return []
    try:
        if text.count("\n") > MAX_LINES:
            raise AcgaError(f"the file is longer than the limit of {MAX_LINES:,} lines.")
        blocks = list(_Parser(text).blocks())
    except AcgaError:
        if is_sure:
            raise
        return []
    blocks[0].could_be_a_table = not is_sure and blocks[0].sizes.lines == 1
    return (
        blocks
        if is_sure or len(blocks) == 1 or not blocks[0].could_be_a_table or blocks[1].texts
        else []
    )


def _is_sized(head: list[NumberLine]) -> bool | None:
    """True if the file begins with sizes, False if only a perfect fit would show it, else None."""
    first = head[0]
    if any(TAILLARD_CAPTION.match(text.text) for text in first.above):
        return True
    if len(head) < 3 or not (sizes := find_sizes(first, head[1])) or not sizes.jobs:
        return None
    rows = head[sizes.lines : -1]
    if not rows or _has_header(rows, sizes):
        return None
    width, jobs, machines = len(rows[0].values), sizes.jobs, sizes.machines
    titles = [text for text in first.above if not text.is_comment]
    if sizes.lines == 0:
        return False
    above = fields_of(titles[-1].text[:2_000]) if titles else []
    is_usual = len(first.values) in (1, 2, 5) or sizes.is_named
    if (above and not is_usual) or (len(above) <= 6 and is_job_header(above)):
        return None
    if width == len(first.values):  # so a job list's first row could pass for sizes
        if sizes.lines == 2 or width not in (2, 5) or rows[0].label:
            return None
        has_header = len(above) == width and not re.match("(?i)instance|problem", above[0])
        return None if has_header else False
    if width in (jobs, machines, 2 * machines, jobs + 1, machines + 1):
        return len(above) != width or width == 2 * machines  # else a header and a short row
    return True if shop_shaped_like(rows, jobs, machines) else None


def _has_header(rows: list[NumberLine], sizes: Sizes) -> bool:
    """Whether names for the columns or rows make this a table, whose title gives its sizes."""
    if is_job_header([row.label for row in rows[:10] if len(row.label) > 3 or row.label.islower()]):
        return True
    for text in rows[0].above:
        fields = fields_of(text.text[:2_000])
        if len(fields) <= len(rows[0].values) + 1 and is_job_header(fields):
            return True
        is_caption = text.text.endswith(":") or re.fullmatch(r"(?i)(\w+ )?times?\W*", text.text)
        is_below = text.number > sizes.line + (sizes.lines == 2) and len(fields) > 1
        is_remark = text.is_comment or text.has_value or is_caption or "machines" in text.text
        if is_below and not is_remark:
            return True
    return False


class _Parser:
    """Takes lines from the file only as far as needed, so that a limit is met quickly."""

    def __init__(self, text: str) -> None:
        self._source = number_lines(StringIO(text))
        self._ahead: list[NumberLine] = []

    def _peek(self, count: int) -> list[NumberLine]:
        """The next lines. The end of the file counts as one, which has no values."""
        self._ahead += islice(self._source, max(count - len(self._ahead), 0))
        return self._ahead[:count]

    def _rows(self, count: int) -> list[NumberLine]:
        return [line for line in self._peek(count) if line.values]

    def _take(self, count: int, block: Block) -> None:
        block.texts += [text for line in self._peek(count) for text in line.above]
        del self._ahead[:count]

    def blocks(self) -> Iterator[Block]:
        if not self._rows(1):
            raise AcgaError("the numbers of jobs and machines are missing.")
        block = None
        while self._rows(1):
            first, second = self._peek(2)
            sizes = find_sizes(first, second)
            if not sizes or (block and not second.values):
                raise self._not_sizes(first, block)
            block = self._block(sizes)
            yield block

    def _not_sizes(self, line: NumberLine, previous: Block | None) -> AcgaError:
        problem = f"line {line.number}: expected the numbers of jobs and machines"
        if previous is None:
            return AcgaError(f"{problem}.")
        return AcgaError(
            f"{problem}, as the times below line {previous.sizes.line} are complete. If these are "
            "due dates, release dates or weights, write a line such as 'Due dates:' above them."
        )

    def _block(self, sizes: Sizes) -> Block:
        if not 1 <= sizes.jobs <= MAX_JOBS:
            raise AcgaError(
                f"line {sizes.line}: expected 1 to {MAX_JOBS:,} jobs, not {sizes.jobs}."
            )
        check_size(sizes.jobs, sizes.machines)
        block = Block(sizes)
        self._take(sizes.lines, block)
        self._take_terms(block)
        ahead = self._rows(max(sizes.jobs, sizes.machines) + 2)
        try:
            block.route, block.rows = _times(ahead, sizes)
            self._take(len(block.rows), block)
            self._take_terms(block)
            self._check_rest(block)
        except _MisfitError as error:
            labels = (shop_named_in(row.caption) for row in ahead[:1])
            name = shop_shaped_like(ahead, sizes.jobs, sizes.machines) or next(labels, None)
            hint = f"this seems to be {name}, which is not modelled. As a flow shop, "
            raise AcgaError(f"{hint if name else ''}{error}") from None
        return block

    def _take_terms(self, block: Block) -> None:
        """Captioned lists with a value for each job, on one line or on many."""
        jobs = block.sizes.jobs
        while (first := self._peek(1)[0]).values and (role := _term_in(first.caption)):
            lines = [first, *takewhile(lambda line: not line.caption, self._rows(jobs)[1:])]
            if first.caption.lower() == "reldue":  # Vallada, Ruiz and Minella write -1 for none
                if any(line.values[:1] + line.values[2:] != ["-1"] * 3 for line in lines):
                    raise AcgaError(f"line {first.number}: only due dates are read from 'Reldue'.")
                lines = [line._replace(values=line.values[1:2]) for line in lines]
            values: list[str] = []
            count = 0
            while len(values) < jobs and count < len(lines):
                values, count = values + lines[count].values, count + 1
            if len(values) != jobs or role in block.terms:
                raise AcgaError(
                    f"line {first.number}: expected one list of {quoted(first.caption)}, "
                    f"with a value for each of the {jobs} jobs."
                )
            block.terms[role] = first._replace(values=values)
            self._take(count, block)

    def _check_rest(self, block: Block) -> None:
        """What follows the times must be the end of the file or another instance."""
        jobs, machines = block.sizes.jobs, block.sizes.machines
        first, *others = self._peek(2)
        captions = [first.label, *(text.text for text in first.above)]
        if first.values and (caption := next(filter(names_setups, captions), None)):
            raise AcgaError(
                f"line {first.number}: the section {quoted(caption)} holds set-up times, "
                "which are not modelled in a flow shop."
            )
        routes = self._rows(jobs)
        are_routes = len(routes) == jobs and all(is_route(row.values, machines) for row in routes)
        if are_routes and any(row.values != first.values for row in routes):
            raise AcgaError(
                f"from line {first.number}, each job has its own order of machines. "
                "This is a job shop or an open shop, which are not modelled."
            )
        width = len(block.rows[0].values)
        if len(first.values) == 1 < width and not others[0].values:  # perhaps the best makespan
            self._take(1, block)
            block.texts.append(Text(first.number, first.values[0], False, has_value=True))
        elif len(first.values) == width and not first.above and not others[0].values:
            raise _MisfitError(
                f"line {first.number} is one more row than line {block.sizes.line} announces."
            )
        if not self._rows(1):
            block.texts += self._peek(1)[0].above


class _MisfitError(AcgaError):
    """The rows are not what the sizes announce."""


def _term_in(caption: str) -> str | None:
    if caption.lower() == "reldue":
        return "due_date"
    is_short = len(caption.split()) <= 3 and (len(caption) > 1 or caption.islower())
    role = role_of(caption) if is_short and not re.search(r"\d", caption) else None
    return role if role in TERMS else None


def _times(ahead: list[NumberLine], sizes: Sizes) -> tuple[list[str], list[NumberLine]]:
    """The route, if the rows give one, and the rows of times."""
    jobs, machines = sizes.jobs, sizes.machines
    if (offset := _machines_in_pairs(ahead, sizes)) is not None:
        rows = _checked(
            ahead, jobs, 2 * machines, sizes, f"a job's {machines} pairs of machine and time"
        )
        routes = ((f"line {row.number}", row.values[offset::2]) for row in rows)
        return one_route(routes), [row._replace(values=row.values[1 - offset :: 2]) for row in rows]
    for count, width in ((jobs, machines), (machines, jobs)):
        rows = ahead[:count]
        is_wider = len(rows) == count > 1 and all(len(row.values) == width + 1 for row in rows)
        if is_wider and counts_up([row.values[0] for row in rows]):
            ahead = [row._replace(label=row.values[0], values=row.values[1:]) for row in rows]
            break
    width = len(ahead[0].values) if ahead else jobs
    if width == machines + 1 != jobs and len(ahead) >= jobs:
        raise _MisfitError(
            f"line {ahead[0].number} has one number more than the {machines} machines. "
            f"To say what it is, {_USE_A_HEADER}."
        )
    if width == machines != jobs:
        return [], _checked(ahead, jobs, machines, sizes, f"a job's times on {machines} machines")
    return [], _checked(ahead, machines, jobs, sizes, f"a machine's times for {jobs} jobs")


def _machines_in_pairs(ahead: list[NumberLine], sizes: Sizes) -> int | None:
    """Whether the machine comes first (0) or second (1) in each pair. None without pairs."""
    jobs, machines = sizes.jobs, sizes.machines
    rows = list(takewhile(lambda row: len(row.values) == 2 * machines, ahead[:jobs]))
    # With twice as many jobs as machines, a machine's row is as wide as a job's pairs.
    if not rows or (jobs == 2 * machines and (machines == 1 or len(rows) <= machines < 4)):
        return None
    for offset in (0, 1):
        routes = [row.values[offset::2] for row in rows[:machines]]
        if jobs == 2 * machines and len(rows) <= machines:
            if all(is_route(route, machines) for route in routes):
                return offset
        elif is_route(routes[0], machines):
            return offset
    is_looping = len(rows) == jobs and all(are_machines(r.values[::2], machines) for r in rows)
    return 0 if is_looping else None


def _checked(
    ahead: list[NumberLine], count: int, width: int, sizes: Sizes, expected: str
) -> list[NumberLine]:
    rows = list(takewhile(lambda row: not _term_in(row.caption), ahead[:count]))
    for row in rows:
        is_typo = len(row.values) + 1 == width and row.label and not all(r.label for r in rows)
        values = [row.label, *row.values] if is_typo else row.values
        if len(values) != width:
            raise _MisfitError(f"line {row.number}: expected {expected}, not {len(values)}.")
        for value in () if "".join(values).isdecimal() else values:
            if not is_time(value) or value.startswith("-"):
                raise AcgaError(
                    f"line {row.number}: the time {brief(value)} is not a number "
                    "like 0, 1200 or 2.5."
                )
    if len(rows) < count:
        kind = "machines" if expected.startswith("a machine") else "jobs"
        raise _MisfitError(f"line {sizes.line} announces {count} {kind}, but {len(rows)} follow.")
    return rows
