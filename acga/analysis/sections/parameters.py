"""For many configurations: how the result depends on the algorithm and on each swept parameter."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from acga.algorithms import key_of
from acga.analysis.document import Block, Column, Plot, ReportTable, Section
from acga.analysis.figures import PANELS_IN_A_ROW, label_values, new_panels, use_log_scale, wrapped
from acga.analysis.groups import ComparisonGroup
from acga.analysis.labels import settings_table
from acga.analysis.results import sort_key
from acga.analysis.sections.ranking import INTERVAL_COLUMNS, bounds
from acga.analysis.statistics.effects import mean_interval, merge_ties
from acga.analysis.statistics.levels import adjusted_means, is_complete
from acga.analysis.statistics.pairwise import holm
from acga.analysis.statistics.ranks import Friedman, friedman
from acga.analysis.wording import amount, p_value, two_decimals, whole
from acga.plotting import COLOURS
from acga.store.labels import VERSION, as_typed
from acga.text import listed, visible

_TITLE = "Effect of each parameter"
_MIN_FOR_A_VALUE = 5  # configurations; off a grid, rarer numbers are grouped in ranges
_RANGES = 4
_VALUES_LISTED = 60

_COMPLETE = "A value's mean is over all the configurations that have it."
_FITTED = (
    "Not every combination was run, so a value's mean is fitted, as if the parameters' effects "
    "added up. It is not tested, so a small effect may be chance."
)
_CONFOUNDED = (
    "The combinations that were run cannot tell the parameters' effects apart, so a value's mean "
    "also reflects the values that it was run with. It is not tested."
)


@dataclass(frozen=True)
class _Measure:
    heading: str
    show: Callable[[float], str]
    values: pd.DataFrame  # a row for each configuration, best first, and a column for each instance


def parameters_section(group: ComparisonGroup) -> Section:
    if not group.is_large:
        return Section(_TITLE, [])
    measure, blocks = _measure(group), list[Block]()
    if group.decisive.has_infinite:
        failure = "are infeasible" if group.decisive is group else "miss their target"
        blocks.append(
            f"Some runs {failure}, so this section uses each configuration's rank within an "
            "instance. Rank 1 is best, and such runs rank last."
        )
    algorithms = group.configurations.set_index("label")["algo"].map(visible)
    if algorithms.nunique() > 1:
        blocks.append(_by_algorithm(measure, algorithms, group.suffix))
    swept = _swept(group)
    for number, (algo, levels) in enumerate(swept, 1):
        suffix = f"{group.suffix}_algo{number}" if len(swept) > 1 else group.suffix
        blocks += _effects(measure, levels, visible(algo), suffix)
    return Section(_TITLE, blocks)


def main_parameter(group: ComparisonGroup) -> Iterator[str]:
    """For the answer: the swept parameter whose values differ most in their mean result."""
    if not (swept := _swept(group)):
        return
    measure, effects = _measure(group), []
    for algo, levels in swept:
        by_value, method = _value_means(measure, levels)
        if method == _CONFOUNDED:
            yield f"The runs of {visible(algo)} cannot tell its parameters' effects apart."
            continue
        for name in levels.columns.drop(key_of(VERSION), errors="ignore"):
            means = by_value[name].mean(axis=1).round(10)
            effects.append((round(means.max() - means.min(), 10), visible(algo), name, means))
    if not effects:
        return
    effect, algo, name, means = max(effects, key=lambda one: one[0])
    noun = measure.heading[0].lower() + measure.heading[1:]
    names = list(dict.fromkeys(one[2] for one in effects))
    if not effect:
        yield f"No value of {listed(names, 'or')} changes the {noun}."
        return
    subject = f"{name} of {algo}" if group.computed["algo"].nunique() > 1 else name
    if len(names) == 1:
        lead = f"The one parameter compared is {subject}"
    else:
        lead = f"The parameter that matters most is {subject}"
    yield (
        f"{lead}: the {noun} goes from {measure.show(means.min())} at {means.idxmin()} to "
        f"{measure.show(means.max())} at {means.idxmax()}."
    )


def _swept(group: ComparisonGroup) -> list[tuple[str, pd.DataFrame]]:
    """Each algorithm whose parameters vary, with their levels."""
    swept = [(algo, _levels(own)) for algo, own in group.computed.groupby("algo")]
    return [(algo, levels) for algo, levels in swept if not levels.empty]


def _value_means(measure: _Measure, levels: pd.DataFrame) -> tuple[dict[str, pd.DataFrame], str]:
    """By parameter, each value's mean on each instance, and the method in words."""
    results = measure.values.loc[levels.index]
    is_grid = is_complete(levels)
    fitted = None if is_grid else adjusted_means(results, levels)
    means = fitted or {name: results.groupby(levels[name]).mean() for name in levels}
    return means, _COMPLETE if is_grid else _FITTED if fitted else _CONFOUNDED


def _measure(group: ComparisonGroup) -> _Measure:
    """What the answer ranks by, or its ranks where a mean is infinite."""
    ranked = group.decisive
    if ranked.has_infinite:
        scores = ranked.scores[ranked.ranking]
        ranks = pd.DataFrame(merge_ties(scores.to_numpy()), columns=scores.columns).rank(axis=1)
        return _Measure("Mean rank", two_decimals, ranks.T)
    gaps = ranked.gaps.groupby(group.instances["data_id"]).mean().T  # equal data counts once
    if ranked is group:
        return _Measure(f"Mean gap ({group.unit})", amount, gaps)
    return _Measure("Mean examined solutions", whole, gaps)


def _by_algorithm(measure: _Measure, algorithms: pd.Series, suffix: str) -> ReportTable:
    means = measure.values.mean(axis=1)
    ranked = pd.DataFrame({"label": means.index, "mean": means, "place": range(1, len(means) + 1)})
    rows = ranked.groupby(algorithms.rename("algorithm")[means.index], sort=False).agg(
        best_configuration=("label", "first"),
        place=("place", "first"),
        best=("mean", "first"),
        configurations=("mean", "size"),
        mean=("mean", "mean"),
    )
    columns = {
        "place": Column("Its place in the ranking", whole),
        "best": Column(f"{measure.heading} of the best", measure.show),
        "mean": Column(f"{measure.heading} of all", measure.show),
    }
    caption = "The best of many configurations has had more chances than the best of a few."
    title = "Each algorithm at its best"
    return ReportTable(f"algorithms{suffix}", title, caption, rows.reset_index(), columns)


def _levels(configurations: pd.DataFrame) -> pd.DataFrame:
    """By label, a categorical column for each parameter that varies, with its values in order."""
    settings = settings_table(configurations).set_axis(configurations["label"])
    levels = pd.DataFrame({name: _categories(settings[name]) for name in settings})
    levels = levels.loc[:, levels.nunique() > 1]
    if not is_complete(levels):
        for name, count in levels.nunique().items():
            is_number = all(type(value) in (int, float) for value in settings[name])
            is_sparse = count > _RANGES and len(levels) < _MIN_FOR_A_VALUE * count
            if is_number and is_sparse and settings[name].notna().all():
                levels[name] = _ranges(settings[name].astype(float))
    return levels.rename(columns=key_of)


def _categories(values: pd.Series) -> pd.Series:
    texts = values.map(lambda value: "null" if pd.isna(value) else as_typed(value))
    in_order = sorted(zip(map(sort_key, values), texts, strict=True))
    return texts.astype(pd.CategoricalDtype(list(dict.fromkeys(text for _, text in in_order))))


def _ranges(values: pd.Series) -> pd.Series:
    """Ranges that each hold about as many of the values."""
    parts = np.ceil(values.rank(pct=True) * _RANGES)
    ends = values.groupby(parts).agg(["min", "max"]).map(as_typed)
    names = ends.apply(lambda pair: " to ".join(pair.unique()), axis=1)
    return parts.map(names).astype(pd.CategoricalDtype(names))


def _effects(measure: _Measure, levels: pd.DataFrame, algo: str, suffix: str) -> Iterator[Block]:
    results = measure.values[measure.values.index.isin(levels.index)]
    levels, totals = levels.loc[results.index], results.mean(axis=1)
    is_grid = is_complete(levels)
    means, method = _value_means(measure, levels)
    by_value = {name: _value_rows(means[name], totals, levels[name], is_grid) for name in levels}
    names = sorted(levels, key=lambda name: -by_value[name]["above_best_value"].max())

    show = measure.show
    columns = {name: Column(column.heading, show) for name, column in INTERVAL_COLUMNS.items()} | {
        "best_mean": Column(f"{measure.heading} at the best value", show),
        "worst_mean": Column(f"{measure.heading} at the worst value", show),
        "effect": Column("Difference", show),
        "p_holm": Column("Holm's p", p_value),
        "in_best_configuration": Column("In the best configuration"),
        "mean": Column(measure.heading, show),
        "above_best_value": Column("Above the best value by", show),
        "lowest": Column("Lowest of its configurations", show),
    }
    rows = pd.DataFrame(_parameter_row(name, by_value[name], levels) for name in names)
    caption = f"The largest effect comes first. {method}"
    tests = [friedman(means[name].T) for name in names] if is_grid else []
    if any(isinstance(test, Friedman) for test in tests):
        p_values = [test.p_value if isinstance(test, Friedman) else 1 for test in tests]
        rows["p_holm"] = holm(p_values, len(p_values))
        caption += (
            " p is from Friedman's test of the values over the instances, corrected for the number "
            "of parameters."
        )
    caption += " Where parameters interact, the best configuration need not have the best values."
    yield ReportTable(
        f"parameter_effects{suffix}", f"The parameters of {algo}", caption, rows, columns
    )

    name, title = f"parameter_values{suffix}", f"Each value of the parameters of {algo}"
    caption = (
        "Lower is better. Grey dots are configurations, the star is the best of them, and the blue "
        f"line joins the means. {method}"
    )
    lines = [by_value[name]["mean"] for name in names]
    draw = partial(values_figure, levels[names], totals, lines, measure.heading)
    yield Plot(name, title, caption, draw)
    rows = pd.concat({name: by_value[name] for name in names}, names=["parameter", "value"])
    if "ci_low" in rows:
        method += " The interval is of the difference, over instances, and is not corrected."
    table = ReportTable(name, f"{title}, in numbers", method, rows.reset_index(), columns, keys=2)
    yield table.first_rows(_VALUES_LISTED)


def _value_rows(
    means: pd.DataFrame, totals: pd.Series, level: pd.Series, is_grid: bool
) -> pd.DataFrame:
    """`means` has a row for each value of one parameter, and a column for each instance."""
    means = means.loc[level.cat.categories].round(10)
    overall = means.mean(axis=1).round(10)
    rows = pd.DataFrame({"mean": overall, "above_best_value": overall - overall.min()})
    if is_grid and means.shape[1] > 1:
        above = (means - means.loc[overall.idxmin()]).drop(overall.idxmin())
        rows = rows.join(above.apply(lambda row: pd.Series(bounds(mean_interval(row))), axis=1))
    return rows.join(totals.groupby(level).agg(lowest="min", configurations="size"))


def _parameter_row(name: str, by_value: pd.DataFrame, levels: pd.DataFrame) -> dict[str, object]:
    means = by_value["mean"]
    varies = means.max() > means.min()
    return {
        "parameter": name,
        "best_value": means.idxmin() if varies else "any",
        "worst_value": means.idxmax() if varies else "any",
        "in_best_configuration": levels[name].iloc[0],
        "best_mean": means.min(),
        "worst_mean": means.max(),
        "effect": means.max() - means.min(),
    }


def values_figure(
    levels: pd.DataFrame, totals: pd.Series, lines: Sequence[pd.Series], y_label: str
) -> Figure:
    """A panel for each column of `levels`, whose rows are configurations, best first."""
    figure, panels = new_panels(len(lines), 3.2)
    # Dots are spread sideways, so that equal results do not hide each other.
    offsets = np.random.default_rng(0).uniform(-0.22, 0.22, len(totals))
    for axes, name, means in zip(panels, levels, lines, strict=True):
        places = levels[name].cat.codes.to_numpy()
        axes.plot(places + offsets, totals.to_numpy(), ".", color="0.7", markersize=4)
        axes.plot(means.to_numpy(), "o-", color=COLOURS[0])
        axes.plot(places[0], totals.iloc[0], "*", color=COLOURS[1], markersize=12)
        label_values(axes, list(means.index))
        axes.set(xlabel=wrapped(name, 30))
    y_label += use_log_scale(axes, "y", pd.concat([totals, *lines]))
    for axes in panels[::PANELS_IN_A_ROW]:
        axes.set_ylabel(wrapped(y_label, 32))
    return figure
