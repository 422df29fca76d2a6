"""The curves of a comparison: a row for each budget, and a column for each configuration."""

import json
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
import pyarrow as pa

from acga.analysis.groups import ComparisonGroup
from acga.store import Store, gap_percent
from acga.store.curves import (
    LIMITS,
    SHARE,
    BestCosts,
    common_budgets,
    read_best_costs,
    trace_batches,
)
from acga.store.gaps import instance_means
from acga.store.schema import KEY

AXES = ("evaluations", "seconds")
_SHARES = np.arange(1, 101) / 100


def best_costs(stores: Sequence[Store], runs: pd.DataFrame) -> dict[str, BestCosts]:
    """For each axis, and `SHARE`. A run's trace comes from the folder that its row came from."""
    runs, key = on_own_clock(runs), [*KEY, "folder"]
    columns = [*key, "objective", *AXES, *LIMITS.values(), *(f"{axis}_to_best" for axis in AXES)]
    rows = pa.Table.from_pandas(runs[columns])
    traces = (
        batch.append_column("folder", pa.repeat(folder, len(batch)))
        for folder, store in enumerate(stores)
        for batch in trace_batches(store, rows, AXES)
    )
    computed = runs[runs["evaluations"].notna()]  # imported runs have no traces
    ends = computed.groupby("config_id")[list(AXES)].max()
    budgets = {axis: common_budgets(axis, ends[axis]) for axis in AXES} | {SHARE: _SHARES}
    return read_best_costs(rows, traces, budgets, key)


def on_own_clock(runs: pd.DataFrame) -> pd.DataFrame:
    """With `seconds` on the clock of each run's trace, which is CPU time under `clock=cpu`."""
    return runs.assign(seconds=runs["seconds"].mask(_counts_cpu_time(runs), runs["cpu_seconds"]))


def clock_name(runs: pd.DataFrame) -> str:
    """What the traces of these runs count."""
    is_cpu = _counts_cpu_time(runs[runs["evaluations"].notna()])
    if not is_cpu.any():
        return "wall-clock time"
    return "CPU time" if is_cpu.all() else "CPU or wall-clock time"


def _counts_cpu_time(runs: pd.DataFrame) -> pd.Series:
    texts = [text for text in runs["parameters"].unique() if json.loads(text).get("clock") == "cpu"]
    return runs["parameters"].isin(texts)


def mean_gaps(group: ComparisonGroup, runs: pd.DataFrame, costs: BestCosts) -> pd.DataFrame:
    """The mean gap of these runs of the group."""
    curves = {
        label: own.mean_gaps(group.gap_rule, references, instances)
        for label, own, references, instances in _by_configuration(group, runs, costs)
    }
    return pd.DataFrame(curves, costs.budgets)


def shares_within(group: ComparisonGroup, target: float, costs: BestCosts) -> pd.DataFrame:
    """The percentage of runs within `target` percent of their own reference."""
    curves = {}
    for label, own, references, instances in _by_configuration(group, group.runs, costs):
        bound = (references + target * np.abs(references) / 100)[:, None]
        is_within = (own.best <= bound) | (gap_percent(own.best, bound) == 0)  # rounding is no gap
        shares = 100 * instance_means(is_within, instances).mean(axis=0)
        is_known = own.is_reached & (np.arange(len(shares)) >= own.first.min())
        curves[label] = np.where(is_known, shares, np.nan)
    return pd.DataFrame(curves, costs.budgets)


def targets_reached(group: ComparisonGroup, targets: np.ndarray, costs: BestCosts) -> pd.DataFrame:
    """The percentage of pairs of a run and a target gap, in rising order, that are reached."""
    limited = group.runs[np.isfinite(costs.spent[group.runs.index])]
    curves = {}
    for label, own, references, instances in _by_configuration(group, limited, costs):
        gaps = group.gap_rule.gaps(own.best, references[:, None]).round(10)
        reached = 1 - np.searchsorted(targets.round(10), gaps) / len(targets)
        curves[label] = 100 * instance_means(reached, instances).mean(axis=0)
    return pd.DataFrame(curves, costs.budgets)


def _by_configuration(
    group: ComparisonGroup, runs: pd.DataFrame, costs: BestCosts
) -> Iterator[tuple[str, BestCosts, np.ndarray, np.ndarray]]:
    """Each label, with the costs, references and instance numbers of its traced runs."""
    runs = runs.loc[costs.is_traced[runs.index], ["configuration", "instance_id", "reference"]]
    rows, references = runs.index.to_numpy(), runs["reference"].to_numpy()
    instances, _ = pd.factorize(runs["instance_id"])
    places = runs.groupby("configuration").indices
    for label in filter(places.__contains__, group.ranking):
        own = places[label]
        yield label, costs.take(rows[own]), references[own], instances[own]
