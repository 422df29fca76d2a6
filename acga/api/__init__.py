"""`acga.sweep`: what the command `acga sweep` does, as a function that returns the rows."""

import os
import threading
import warnings
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import pandas as pd
import pyarrow as pa

from acga.analysis import as_frame
from acga.api.driver import run_here, run_in_child
from acga.api.keywords import specs_from
from acga.api.notebook import listener_for_this_process
from acga.errors import AcgaError
from acga.experiment.keys import DEFAULTS
from acga.plugins.script import reading_files_once
from acga.store import RunRecord, Store
from acga.store.schema import KEY
from acga.store.summary import new_records
from acga.text import counted

Code = str | os.PathLike[str] | Callable[..., Any]

# Threads take turns at running the user's code, because its modules and Python's random
# generators belong to the whole process.
_running_users_code = threading.RLock()


def sweep(
    *,
    algo: Code | Iterable[Code] = DEFAULTS["algo"],
    instances: Any = DEFAULTS["instances.name"],
    cost: Code | Iterable[Code] | None = None,
    seeding: Code | Iterable[Code] | None = None,
    cluster: str = DEFAULTS["cluster.kind"],
    tracking: bool | str = DEFAULTS["tracking.enabled"],
    output: str | os.PathLike[str] = DEFAULTS["output"],
    mirror: str | os.PathLike[str] | None = None,
    **keys: Any,
) -> pd.DataFrame:
    """Run every combination of the given values, store the results and return them.

    Replications that the output folder already holds are reused, whether the command or this
    function computed them. Ctrl-C stores the finished ones before it raises KeyboardInterrupt.

    Args:
        algo: An algorithm's name, a Python file or a function, or a list of those.
        instances: A suite's name, a Suite from `acga.datasets.load_suite`, or one or more of
            `acga.Instance`. For a problem of your own, one or more of `CustomInstance`, or a
            function that yields them.
        cost, seeding: The functions of your own problem. Default None.
        cluster: "local" starts a private Ray, "inline" runs in this process, and "remote" uses the
            Ray at `cluster_address`.
        tracking: Whether to log MLflow runs in the output folder, or else the URI to log them at.
        output: The output folder.
        mirror: A URL such as "s3://bucket/study". The output folder is copied there as it is
            saved, and what it lacks is first restored from there. Default None.
        **keys: Any other key of the command, in snake case and with underscores for dots, such as
            `replications`, `starting_gen` or `instances_only`. The defaults are the command's.
            The remaining keywords are parameters of your own functions. A list sweeps a value.

    Returns:
        A row for each replication of this sweep, with the columns that `acga.load` describes.

    Raises:
        AcgaError: If a value is invalid, no run takes a keyword, or no replication finished.

    Warns:
        RuntimeWarning: If some replications failed. The others are returned.

    Example:
        >>> rows = acga.sweep(
        ...     starting_gen=[2, 5], instances_only="et20_55", evaluations=1000, replications=2,
        ...     cluster="inline", tracking=False,
        ... )
        >>> rows["starting_gen"].tolist()
        [2, 2, 5, 5]
    """
    listener = listener_for_this_process()
    keywords = {"algo": algo, "output": output, "cluster_kind": cluster, **_tracking(tracking)}
    keywords["mirror"] = mirror
    with _running_users_code, reading_files_once():
        settings, specs = specs_from(keywords | keys, instances, cost, seeding, listener.notice)
        folder = settings.output
        if settings.ignores_mlflow_variable:
            listener.notice(
                f"MLFLOW_TRACKING_URI is not used: the MLflow runs go to {folder}. "
                'To log them at that address, pass tracking=os.environ["MLFLOW_TRACKING_URI"].'
            )
        settings = replace(settings, output=folder.absolute())  # the caller may change folder
        if is_inline := settings.cluster.kind == "inline":
            result = run_here(settings, specs, listener)
    if not is_inline:
        result = run_in_child(settings, specs, listener)

    rows = _rows_of(result.records, Store(settings.output))
    if not rows.num_rows:
        raise AcgaError("\n".join(["No replication finished.", *result.failures]))
    listener.notice(
        f"Computed {counted(result.computed, 'run')} and reused {result.reused:,}. "
        f"Results are in {folder}"
    )
    if records := new_records(rows):
        listener.notice(records)
    if result.failures:
        text = "\n".join(["Some replications failed, and have no row.", *result.failures])
        warnings.warn(text, RuntimeWarning, stacklevel=2)
    return as_frame(rows).drop_duplicates(list(KEY), ignore_index=True)


def _rows_of(records: Iterable[RunRecord], store: Store) -> pa.Table:
    order = [(name, "ascending") for name in ("n_jobs", "instance", "replication")]
    distinct = {(record.id, record.replications): record for record in records}
    tables = store.rows_of_each(list(distinct.values()))
    return pa.concat_tables(rows.sort_by(order) for rows in tables)


def _tracking(tracking: object) -> dict[str, object]:
    if isinstance(tracking, bool):
        return {"tracking_enabled": tracking}
    if isinstance(tracking, str):
        return {"tracking_uri": tracking}
    raise AcgaError(f"tracking must be True, False or a URI, not {tracking!r}.")
