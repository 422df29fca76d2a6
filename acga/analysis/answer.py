"""Which configuration is best, by how much, and whether that is significant, in plain words."""

from collections.abc import Iterator

from acga.algorithms import key_of
from acga.analysis.document import Answer
from acga.analysis.groups import ComparisonGroup
from acga.analysis.labels import settings_text
from acga.analysis.sections.parameters import main_parameter
from acga.analysis.sections.targets import time_to_target
from acga.analysis.statistics import Untestable
from acga.analysis.statistics.effects import Interval
from acga.analysis.statistics.pairwise import Pairwise
from acga.analysis.traces import clock_name
from acga.analysis.wording import amount, p_equals, whole
from acga.text import counted, listed

_NOTABLE_TIME_RATIO = 1.5
_UNFAIR_TIME_RATIO = 5
_SHORTEST_TIMED = 0.01  # seconds; the ratio of shorter runs is mostly noise
_LONGEST_LIST = 90  # characters


def answer_to(group: ComparisonGroup) -> Answer:
    if timed := group.all_to_target:
        return _target_answer(group, timed)
    means = group.gaps.mean().round(10)
    best, gap = means.index[0], group.gap_text(means.iloc[0])
    extent = f"{gap} to the {group.baseline} on {counted(len(group.gaps), 'instance')}"
    leaders = group.leaders

    if group.standings.at[best, "infinite"]:
        headline, details = _infeasible_everywhere(group)
    elif len(means) == 1:
        headline = f"{best} has a mean gap of {extent}."
        details = ["There is no other configuration to compare it with."]
    elif len(leaders) > 1:
        headline = f"{_tied(group)} tie, with a mean gap of {extent}."
        details = list(_significance(group, best))
    else:
        headline = _headline(group, best, means.index[1])
        details = [
            f"Its mean gap is {extent}, against {group.gap_text(means.iloc[1])} for "
            f"{means.index[1]}{_lead(group)}.",
            *_significance(group, best),
        ]
    details += main_parameter(group)
    details += _time(group, best)
    warning = " ".join(filter(None, [group.warning, _unequal_times(group, best)])) or None
    return Answer(group.title, headline, details, group.notes, warning)


def _infeasible_everywhere(group: ComparisonGroup) -> tuple[str, list[str]]:
    """The headline and the details where even the best configuration has infeasible runs."""
    best, (share, mean) = group.ranking[0], group.standings.iloc[0]
    if share == 1:
        return "No run found a feasible sequence.", ["There is nothing to compare."]
    feasible = f"a feasible sequence in {_percent(1 - share)} of its runs"
    details = [f"The feasible runs of {best} have a mean gap of {group.gap_text(mean)}."]
    if len(group.ranking) == 1:
        return f"{best} finds {feasible}.", details
    leaders = _tied(group) + (" rank first, each" if group.leaders[1:] else " ranks first,")
    headline = f"Every configuration has infeasible runs. {leaders} with {feasible}."
    return headline, [*details, *_significance(group, best)]


def _target_answer(group: ComparisonGroup, timed: ComparisonGroup) -> Answer:
    """Runs that stop at a target tie in cost, so what counts is how often and how soon they do."""
    rows = time_to_target(timed).set_index("configuration")
    best, *others = timed.ranking
    shares, clock = rows["percent_reached"] / 100, clock_name(timed.runs)
    details = [
        f"{label} reaches it in {_percent(shares[label])} of its runs, which need a mean of "
        f"{whole(row['mean_evaluations'])} examined solutions and {row['mean_seconds']:,.3g} s "
        f"of {clock}."
        if shares[label]
        else f"{label} never reaches it."
        for label, row in rows[:2].iterrows()
    ]
    if not shares[best]:
        gap = group.gap_text(group.gaps.mean().iloc[0])
        headline = "No run reaches the target."
        details = [f"The lowest mean gap is {gap}, for {_tied(group)}."]
    elif not others:
        headline = f"{best} reaches the target in {_percent(shares[best])} of its runs."
    else:
        if len(timed.leaders) > 1:
            headline = f"{_tied(timed)} reach the target equally often and equally soon."
        elif shares[best] > shares[others[0]]:
            headline = f"{best} reaches the target most often."
        else:
            headline = f"{best} reaches the target with the fewest examined solutions."
        details.append("The tests compare examined solutions, and a miss ranks last.")
        details += _significance(timed, best)
        as_often = rows[shares == shares[best]]
        if (fastest := as_often["mean_seconds"].idxmin()) != best and (
            as_often.at[fastest, "mean_seconds"] < as_often.at[best, "mean_seconds"]
        ):
            details.append(f"In {clock}, {fastest} is the fastest of those that reach it as often.")
    details += main_parameter(group)
    if group.imported:
        details.append("Imported results have no time to target, and are compared by gap below.")
    return Answer(group.title, headline, details, group.notes, group.warning)


def _tied(group: ComparisonGroup) -> str:
    best, *others = group.leaders
    if group.is_large and len(others) > 1:
        return f"{best} and {len(others):,} others"
    return listed(group.leaders)


def _percent(share: float) -> str:
    """Never rounded to 0% or 100%, which would say none or all."""
    shown = share if share in (0, 1) else min(max(share, 0.001), 0.999)
    return f"{shown:.1%}".replace(".0%", "%")


def _headline(group: ComparisonGroup, best: str, second: str) -> str:
    lowest = f"{best} has the lowest mean gap"
    if isinstance(group.tests, Untestable):
        return f"{lowest}, but the lead cannot be tested."
    pairs = {other: group.tests.between(best, other) for other in group.ranking[1:]}
    unbeaten = [other for other, pair in pairs.items() if not pair.is_won_by(best)]
    if not unbeaten:
        rivals = second if len(pairs) == 1 else "every other configuration"
        if group.imported:
            return f"{best} is significantly better than {rivals}, on budgets that may differ."
        if group.configurations["budget"].nunique() > 1:
            return f"{best} is significantly better than {rivals}, on unequal budgets."
        if any(pair.unit == "run" for pair in pairs.values()):
            few = counted(group.instances["data_id"].nunique(), "instance")
            return (
                f"{best} is significantly better than {rivals} on the {few} tested, too few for a "
                "conclusion about others."
            )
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
    if group.standings.at[second, "infinite"]:
        return ", which has infeasible runs"
    lead = (group.gaps[second] - group.gaps[best]).mean()
    unit = "percentage points" if group.gap_rule.in_percent else "in cost"
    text = f": a lead of {amount(lead)} {unit}"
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
    if group.is_large and second in group.leaders:
        yield from _tied_settings(group)
        if len(group.leaders) < len(group.ranking):
            second = group.ranking[len(group.leaders)]
            closest = pairs[second]
    name = "the best" if group.is_large else best  # the labels of a grid are long
    if closest.untestable:
        yield f"No test can tell {name} from {second}, because {closest.untestable.reason}."
    else:
        is_tied = len(group.leaders) > 1
        is_named = is_tied or group.has_infinite or group.to_target
        subject = f"Against {second}, {name}" if is_named else "Head to head, it"
        wins, losses = (closest.wins, closest.losses)[:: 1 if closest.first == best else -1]
        units = counted(wins + closest.ties + losses, closest.unit)
        yield (
            f"{subject} wins on {wins:,} of {units} and "
            f"loses on {losses:,} (Wilcoxon with Holm's correction, {p_equals(closest.p_holm)})."
        )
    beaten = [other for other, pair in pairs.items() if pair.is_won_by(best)]
    if beaten and len(beaten) < len(pairs):
        yield f"At the 5% level, {name} is significantly better than {_some(beaten, len(pairs))}."
    if ahead := [other for other, pair in pairs.items() if pair.is_won_by(other)]:
        yield f"By ranks, which discount large gaps, it loses significantly to {listed(ahead)}."
    if any(not pair.significant and not pair.untestable for pair in pairs.values()):
        yield "A difference that is not significant may still exist."
    if any(pair.unit == "run" for pair in pairs.values()):
        runs = "computed runs" if group.imported else "runs"
        few = "few instances for so many configurations," if group.is_large else "few instances"
        yield f"With {few} the tests pair {runs} by seed, and hold for these instances only."


def _tied_settings(group: ComparisonGroup) -> Iterator[str]:
    tied = group.configurations[group.configurations["label"].isin(group.leaders)]
    settings = settings_text(tied)
    if len(varying := settings.columns[settings.nunique(dropna=False) > 1]):
        yield f"Those that tie differ in {listed(map(key_of, varying))}."


def _time(group: ComparisonGroup, best: str) -> Iterator[str]:
    seconds = group.cpu_times["seconds"].drop(group.imported)
    seconds = seconds[group.standings["infinite"] < 1]  # to fail sooner is no merit
    if best in seconds and 0 < _NOTABLE_TIME_RATIO * seconds.min() <= seconds[best]:
        ratio, fastest = seconds[best] / seconds.min(), seconds.idxmin()
        clock = (
            "by the wall clock for the runs that have no CPU time"
            if group.cpu_times.loc[[best, fastest], "by_clock"].any()
            else "in CPU time"
        )
        yield f"A run of {best} takes {ratio:,.1f} times as long as one of {fastest}, {clock}."


def _unequal_times(group: ComparisonGroup, best: str) -> str | None:
    """A warning if one configuration takes far longer than another that examines as much."""
    runs = group.runs[group.runs["max_evaluations"].notna() & group.runs["evaluations"].notna()]
    effort = runs.groupby("configuration")[["max_evaluations", "evaluations"]].mean()
    times = group.cpu_times.loc[effort.index]
    seconds = times["seconds"]
    slowest_first = seconds[seconds >= _SHORTEST_TIMED].sort_values(ascending=False).index
    # Extra time misleads most where it wins, so the best configuration is looked at first.
    for slow in sorted(slowest_first, key=lambda label: label != best):
        # One that is quick because it stops early hides nothing.
        peers = seconds[(effort >= 0.9 * effort.loc[slow]).all(axis=1)]
        if 0 < _UNFAIR_TIME_RATIO * peers.min() <= seconds[slow]:
            fast = peers.idxmin()
            clock = "wall-clock" if times.loc[[slow, fast], "by_clock"].any() else "CPU"
            return (
                f"Equal numbers of examined solutions hide unequal work: {slow} takes "
                f"{seconds[slow] / peers.min():,.0f} times the {clock} time of {fast}. To compare "
                "them at equal times, sweep with timeLimit and clock=cpu."
            )
    return None
