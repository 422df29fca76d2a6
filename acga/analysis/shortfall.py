"""How many of the runs that a folder's sweeps asked for are not stored."""

from collections.abc import Collection, Sequence

import pandas as pd

from acga.store import RunRecord
from acga.store.records import VERSIONED
from acga.store.schema import GROUP
from acga.text import counted


def shortfall(
    rows: pd.DataFrame,
    records: Sequence[RunRecord],
    config_ids: Collection[str],
    instance_ids: Collection[str],
) -> str | None:
    """A warning if runs of these configurations on these instances are missing.

    Hydra jobs that share their rows count once.
    """
    wanted = pd.DataFrame(
        [
            (*group, record.replications)
            for record in _current(records)
            if record.config_id in config_ids and not record.is_imported
            for group in record.groups
            if group[2] in instance_ids
        ],
        columns=[*GROUP, "asked"],
    )
    if wanted.empty:
        return None
    asked = wanted.groupby(list(GROUP))["asked"].max()
    found = rows[[*GROUP, "replication"]].drop_duplicates().merge(asked.reset_index())
    found = found[found["replication"] < found["asked"]]
    done = found.groupby(list(GROUP)).size().reindex(asked.index, fill_value=0)
    if not (missing := asked.sum() - done.sum()):
        return None
    percent = min(max(round(100 * missing / asked.sum()), 1), 99 if done.any() else 100)
    sentences = [
        f"The sweep is unfinished: it lacks {missing:,} of {counted(asked.sum(), 'run')} "
        f"({percent}%), so these results may change."
    ]
    for level, noun in ("config_id", "configuration"), ("instance_id", "instance"):
        if (is_empty := done.groupby(level).sum() == 0).any():
            share = f"{is_empty.sum():,} of {counted(len(is_empty), noun)}"
            sentences.append(f"No run is stored for {share}.")
    return " ".join([*sentences, "If the sweep has stopped, its command resumes it."])


def _current(records: Sequence[RunRecord]) -> list[RunRecord]:
    """Leaves out earlier versions of the user's code, which no command would finish."""

    def request(record: RunRecord) -> tuple[int, frozenset[tuple[str, str]]]:
        values = {key: VERSIONED.sub(r"\g<name>", str(v)) for key, v in record.requested.items()}
        return record.sweep_seed, frozenset(values.items())

    latest = {request(one): one.swept_at for one in sorted(records, key=lambda one: one.swept_at)}
    return [record for record in records if record.swept_at == latest[request(record)]]
