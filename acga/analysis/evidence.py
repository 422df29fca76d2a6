"""Finds the instances that are no new evidence: versions of one another, or the same data."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import pandas as pd

from acga.store import RunRecord
from acga.store.records import VERSIONED
from acga.store.versions import recency
from acga.text import counted, listed


def with_origins(
    instances: pd.DataFrame, stored: Iterable[str], records: Sequence[RunRecord]
) -> pd.DataFrame:
    """Adds these columns to a table of instances. `stored` has their ids, oldest first.

    - `origin` is equal for the versions of one instance of the user's own problem.
    - `recency` is highest for the current one of those versions, and the others are `superseded`.
    - `data_id` is equal for instances that a test must count as one.
    """
    sources: dict[str, str] = {}
    data_ids: dict[str, str] = {}
    for record in records:
        source = _source(record)
        for name, instance_id in record.instances.items():
            if source is None:  # the id is a hash of the data alone
                data_ids[instance_id] = instance_id
                continue
            sources[instance_id] = source
            if name in record.data_ids:
                data_ids[instance_id] = record.data_ids[name]

    ids = instances.index.to_series()
    names = instances[["instance", "n_jobs", "weights"]].map(repr).agg(" ".join, axis=1)
    names += instances["settings"].map(lambda own: repr(sorted(map(_unversioned, own.items()))))
    data = ids.map(data_ids)
    # Without a hash of the data, namesakes may well hold the same.
    data = data.where(data.notna().groupby(names).transform("all"), names)
    # A file is known by its path. A function may be given other data under the same name.
    source = ids.map(sources).astype("string")
    origins = source + " " + names + " " + data.where(source.eq("").fillna(False), "")
    table = instances.assign(
        origin=origins.fillna(ids),
        recency=ids.map(recency(stored, records)),
        data_id=data,
    )
    return table.assign(superseded=_is_superseded(table))


def _source(record: RunRecord) -> str | None:
    """The file of the user's own problem, which is empty for functions. None for other suites."""
    if "instances.cost_function" in record.requested:
        return ""
    return record.requested.get("instances.path") if record.suite.name == "custom" else None


def _unversioned(setting: tuple[str, object]) -> tuple[str, str]:
    name, value = setting
    match = VERSIONED.fullmatch(str(value))
    return name, match["name"] if match else str(value)


def _is_superseded(instances: pd.DataFrame) -> pd.Series:
    """Whether the table holds a later version of each instance."""
    return instances["recency"] < instances.groupby("origin")["recency"].transform("max")


def distinct_instances(
    instances: pd.DataFrame, runs: pd.DataFrame
) -> tuple[pd.DataFrame, list[str]]:
    """The latest version of each instance, without copies, and notes that name the others."""
    is_earlier = _is_superseded(instances)
    latest = instances[~is_earlier]
    is_copy = _is_copy(latest, runs)
    kept = latest[~is_copy]
    return kept, list(_notes(kept, instances[is_earlier], latest[is_copy]))


def _is_copy(instances: pd.DataFrame, runs: pd.DataFrame) -> np.ndarray:
    """Whether each only repeats the runs on another with its data, as a copied file's does."""
    alike = instances[instances["data_id"].duplicated(keep=False)]
    content = alike["data_id"] + alike["settings"].map(repr).astype(str)
    runs = runs.loc[runs["instance_id"].isin(alike.index)]
    outcomes = runs[["config_id", "seed", "objective"]].assign(of=runs["instance_id"].map(content))
    repeats = outcomes.duplicated().groupby(runs["instance_id"]).all()
    return instances.index.isin(repeats.index[repeats])


def _notes(compared: pd.DataFrame, earlier: pd.DataFrame, copies: pd.DataFrame) -> Iterator[str]:
    if len(earlier):
        yield (
            f"Left out, as the problem's code has changed since: the earlier versions of "
            f"{counted(earlier['origin'].nunique(), 'instance')}: {listed(earlier['label'])}. "
            'To report on those, use --instance "*superseded*".'
        )
    if len(copies):
        yield f"Left out as copies, with the same data and runs: {listed(copies['label'])}."
    if stale := compared["superseded"].sum():
        yield (
            f"This comparison uses a superseded version of {counted(stale, 'instance')}, from "
            "before the problem's code was last changed."
        )
    sharing = compared.groupby("data_id", sort=False)["label"].agg(list)
    if same := [" = ".join(labels) for labels in sharing if len(labels) > 1]:
        yield (
            "Instances with the same data, or with one name and no record of their data, count as "
            f"one in the paired tests, Friedman's test and the intervals: {listed(same)}."
        )
