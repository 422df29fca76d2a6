"""Which configuration is best, by how much, and whether that is significant, in plain words."""

from collections.abc import Iterator

from acga.analysis.document import Answer
from acga.analysis.groups import ComparisonGroup
from acga.analysis.statistics import Untestable
from acga.analysis.statistics.effects import Interval
from acga.analysis.statistics.pairwise import Pair, Pairwise
from acga.analysis.wording import amount, listed, p_equals
from acga.text import counted

_NOTABLE_TIME_RATIO = 1.5
_LONGEST_LIST = 90  # characters


def answer_to(group: ComparisonGroup) -> Answer:
    means = group.gaps.mean().round(10)
    best, gap = means.index[0], group.gap_text(means.iloc[0])
    extent = f"{gap} to the {group.baseline} on {counted(len(group.gaps), 'instance')}"
    leaders = list(means.index[means == means.iloc[0]])

    if len(means) == 1:
        headline = f"{best} has a mean gap of {extent}."
        details = ["There is no other configuration to compare it with."]
    elif len(leaders) > 1:
        headline = f"{listed(leaders)} tie, with a mean gap of {extent}."
        details = list(_significance(group, best))
    else:
        headline = _headline(group, best, means.index[1])
        details = [
            f"Its mean gap is {extent}, against {group.gap_text(means.iloc[1])} for "
            f"{means.index[1]}{_lead(group)}.",
            *_significance(group, best),
        ]
    return Answer(group.title, headline, [*details, *_time(group, best)], group.notes)


def _headline(group: ComparisonGroup, best: str, second: str) -> str:
    lowest = f"{best} has the lowest mean gap"
    if isinstance(group.tests, Untestable):
        return f"{lowest}, but the lead cannot be tested."
    pairs = {other: group.tests.between(best, other) for other in group.ranking[1:]}
    unbeaten = [other for other, pair in pairs.items() if not _beats(best, pair)]
    if not unbeaten:
        rivals = second if len(pairs) == 1 else "every other configuration"
        if group.configurations["budget"].nunique() > 1:
            return f"{best} is significantly better than {rivals}, on unequal budgets."
        return f"{best} is best, and significantly better than {rivals}."
    if all(pair.untestable for pair in pairs.values()):
        return f"{lowest}, but there are too few differing results to test the lead."
    rivals = "any other" if len(unbeaten) == len(pairs) > 2 else _some(unbeaten, len(pairs), "or")
    return f"{lowest}, but it is not significantly better than {rivals}."


def _some(labels: list[str], rivals: int, joint: str = "and") -> str:
    """The labels by name, or only their number if the list would be too long."""
    names = listed(labels, joint)
    is_short = len(labels) == 1 or len(names) <= _LONGEST_LIST
    return names if is_short else f"{len(labels):,} of the other {rivals:,}"


def _lead(group: ComparisonGroup) -> str:
    best, second = group.ranking[:2]
    lead = (group.gaps[second] - group.gaps[best]).mean()
    text = f": a lead of {amount(lead)} {'percentage points' if group.in_percent else 'in cost'}"
    if isinstance(group.tests, Pairwise):
        pair = group.tests.between(best, second)
        if isinstance(pair.interval, Interval):
            sign = 1 if pair.first == second else -1
            low, high = sorted([sign * pair.interval.low, sign * pair.interval.high])
            text += f" (95% interval {amount(low)} to {amount(high)})"
    return text


def _significance(group: ComparisonGroup, best: str) -> Iterator[str]:
    tests = group.tests
    if isinstance(tests, Untestable):
        yield str(tests)
        return
    pairs = {other: tests.between(best, other) for other in group.ranking[1:]}
    second, closest = next(iter(pairs.items()))
    if closest.untestable:
        yield f"No test can tell {best} from {second}, because {closest.untestable.reason}."
    else:
        is_tied = group.gaps[second].mean() - group.gaps[best].mean() < 1e-10
        subject = f"Against {second}, {best}" if is_tied else "Head to head, it"
        wins, losses = (closest.wins, closest.losses)[:: 1 if closest.first == best else -1]
        yield (
            f"{subject} wins on {wins:,} of {counted(tests.units, tests.unit)} and "
            f"loses on {losses:,} (Wilcoxon with Holm's correction, {p_equals(closest.p_holm)})."
        )
    beaten = [other for other, pair in pairs.items() if _beats(best, pair)]
    if beaten and len(beaten) < len(pairs):
        yield f"At the 5% level, {best} is significantly better than {_some(beaten, len(pairs))}."
    if ahead := [other for other, pair in pairs.items() if _beats(other, pair)]:
        yield f"By ranks, which discount large gaps, it loses significantly to {listed(ahead)}."
    if any(not pair.significant and not pair.untestable for pair in pairs.values()):
        yield "A difference that is not significant may still exist."
    if tests.unit == "run":
        yield "With few instances the tests pair runs by seed, and hold for these instances only."


def _beats(label: str, pair: Pair) -> bool:
    """Uses the sign of the rank test, which may favour the side with the worse mean."""
    return pair.significant and (pair.rank_biserial > 0) == (pair.first == label)


def _time(group: ComparisonGroup, best: str) -> Iterator[str]:
    seconds = group.runs.groupby("configuration")["seconds"].mean()
    if 0 < _NOTABLE_TIME_RATIO * seconds.min() <= seconds[best]:
        ratio = seconds[best] / seconds.min()
        yield f"A run of {best} takes {ratio:,.1f} times as long as one of {seconds.idxmin()}."
