"""The numbers of jobs and machines that stand above a block of times."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from acga.datasets.flow_shops.number_lines import NumberLine, Text, is_time

TAILLARD_CAPTION = re.compile(r"(number|nb)\W+of\W+jobs\W+(number|nb)\W+of\W+machines", re.I)
_MAX_NUMBERS = 6  # Taillard adds one or two seeds and two bounds
_COUNT = re.compile("[0-9]{1,12}")
_IN_WORDS = [
    re.compile(
        rf"(?:{word}\s*[:=,;\t]|\b{letter}\s*=)\s*(\d{{1,6}})\b|\b(\d{{1,6}}) {word}\b", re.I
    )
    for word, letter in (("jobs", "n"), ("(?:machines|stages)", "m"))
]


class Sizes(NamedTuple):
    line: int
    jobs: int
    machines: int
    lines: int  # how many lines of numbers they take, which is 0 for "5 jobs, 3 machines"
    is_named: bool  # whether words say which number is which
    rest: Sequence[str] = ()  # further numbers on the line


def find_sizes(first: NumberLine, second: NumberLine) -> Sizes | None:
    """The sizes in the first of these lines, in both, or in the text above them."""
    in_numbers = _in_numbers(first, second)
    in_words = _in_words(first.above)
    if not in_words:
        return in_numbers
    counts = in_words.jobs, in_words.machines
    if in_numbers and sorted(counts) == sorted((in_numbers.jobs, in_numbers.machines)):
        return in_numbers._replace(jobs=counts[0], machines=counts[1], is_named=True)
    is_row = len(first.values) in (*counts, 2 * in_words.machines)
    return in_words if is_row else in_numbers


def _in_numbers(first: NumberLine, second: NumberLine) -> Sizes | None:
    on_two_lines = len(first.values) == len(second.values) == 1
    values = first.values + second.values if on_two_lines else first.values
    if first.label or not 2 <= len(values) <= _MAX_NUMBERS or not all(map(is_time, values)):
        return None
    if not all(map(_COUNT.fullmatch, values[:2])):
        return None
    caption = f"{first.caption} {second.caption if on_two_lines else ''}".lower()
    words = re.findall("job|machine", caption)
    is_named = len(set(words)) == len(words) == 2 and not re.search(r"\d|row|line|column", caption)
    jobs, machines = map(int, values[1::-1] if is_named and words[0] == "machine" else values[:2])
    return Sizes(first.number, jobs, machines, 1 + on_two_lines, is_named, values[2:])


def _in_words(texts: list[Text]) -> Sizes | None:
    found = [
        [
            (text.number, int(one[1] or one[2]))
            for text in texts[-6:]
            for one in pattern.finditer(text.text[:300])
        ]
        for pattern in _IN_WORDS
    ]
    if not all(found):
        return None
    (line, jobs), (other, machines) = (each[-1] for each in found)
    return Sizes(max(line, other), jobs, machines, lines=0, is_named=True)


def states_a_size(text: Text) -> bool:
    return any(pattern.search(text.text[:300]) for pattern in _IN_WORDS)
