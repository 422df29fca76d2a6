"""What an MLflow run holds: parameters, metrics and artifacts."""

import csv
import hashlib
import math
import re
import time
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
from mlflow.entities import FileInfo, Metric

from acga.store import RunRecord
from acga.store.curves import CURVE_COLUMNS, Curve
from acga.store.gaps import gap_rule
from acga.store.labels import as_typed, record_settings
from acga.store.summary import SUMMARY_COLUMNS, summarise

COLUMNS = tuple(dict.fromkeys((*SUMMARY_COLUMNS, *CURVE_COLUMNS, "replication")))
_MAX_PARAMETER = 6000  # MLflow's limit, in characters
_BY_INSTANCE = "gap_by_instance/"
_PICTURE = "convergence.png"
_PLAIN_NAME = re.compile(r"\w[\w.\- ]{0,199}(?<! )")


def rows_hash(record: RunRecord, rows: pa.Table) -> str:
    """A hash of what the run's metrics depend on. The order of the rows does not count."""
    ordered = rows.sort_by([("instance", "ascending"), ("seed", "ascending")])
    digest = hashlib.sha256(f"{record.id} {record.replications}".encode())
    for name in ("seed", "objective", "reference", "seconds"):
        digest.update(ordered[name].fill_null(-1).to_numpy().tobytes())
    # Earlier releases computed other metrics in these two cases, so their runs must not match.
    if (divisor := gap_rule(rows).divisor) is not None:
        digest.update(b"median divisor" if divisor else b"common divisor")
    if len(pc.value_counts(rows["instance_id"]).field("counts").unique()) > 1:
        digest.update(b"unequal replications")
    return digest.hexdigest()[:16]


def parameters(record: RunRecord) -> dict[str, str]:
    """Those that are known from the start."""
    settings = record_settings(record) | {"configId": record.config_id}
    settings["instanceCount"] = str(len(record.instances))
    return {key: value[:_MAX_PARAMETER] for key, value in settings.items()}


def shared_defaults(records: Iterable[RunRecord]) -> dict[str, str]:
    """The built-in keys that only some algorithms take, at their defaults.

    Every run gets them, or MLflow's Compare page would show them in place of the swept keys.
    """
    swept = (r for r in records if not (r.has_own_code or r.is_imported or r.is_recovered))
    return {key: as_typed(value) for record in swept for key, value in record.defaults.items()}


def final_parameters(record: RunRecord) -> dict[str, str]:
    """Those that a later round, or a sweep that resumes this one, may change."""
    packages = {f"packages.{name}": one[:_MAX_PARAMETER] for name, one in record.packages.items()}
    return {"replications": str(record.replications), **packages}


def figures(rows: pa.Table, *, by_instance: bool) -> dict[str, float | None]:
    """The values of the metrics. None stands for one that these rows do not have."""
    summary = summarise(rows)
    values = {
        "mean_gap_percent": summary.mean_gap,
        "gap_divisor": summary.gap_rule.divisor,
        "share_optimal": summary.share_optimal,
        "mean_objective": summary.mean_objective,
        "mean_seconds": summary.mean_seconds,
        "mean_cpu_seconds": summary.mean_cpu_seconds,
        "total_seconds": pc.sum(rows["seconds"]).as_py(),
        "rows": summary.runs,
        "rows_without_gap": summary.rows_without_gap,
        "rows_infeasible": summary.infeasible,
    }
    if by_instance:
        values |= {_instance_key(name): gap for name, gap in summary.gap_by_instance.items()}
    # MLflow would store infinity as 1.8e308. It sorts the runs that lack a metric last.
    return {key: y if y is not None and math.isfinite(y) else None for key, y in values.items()}


def metrics(
    values: Mapping[str, float | None], logged: Mapping[str, float] | None = None, step: int = 0
) -> list[Metric]:
    """The points that turn the `logged` metrics into `values`.

    MLflow cannot delete a metric, so one that no longer has a value becomes NaN.
    """
    shown = {key: y for key, y in (logged or {}).items() if not math.isnan(y)}
    wanted = dict.fromkeys(key for key in shown if key.startswith(_BY_INSTANCE)) | dict(values)
    now = int(time.time() * 1000)
    return [
        Metric(key, math.nan if y is None else y, now, step)
        for key, y in wanted.items()
        if y != shown.get(key)
    ]


def curve_metrics(curve: Curve | None) -> list[Metric]:
    if curve is None:
        return []
    now = int(time.time() * 1000)
    return [Metric(f"convergence_{_quantity(curve)}", y, now, x) for x, y in _points(curve)]


def _instance_key(name: str) -> str:
    """A name that MLflow would refuse is simplified, with a hash to keep it distinct."""
    if not _PLAIN_NAME.fullmatch(name):
        digest = hashlib.sha256(name.encode()).hexdigest()[:8]
        name = re.sub(r"[^\w-]", "_", name[:200]) + f"-{digest}"
    return _BY_INSTANCE + name


def has_picture(artifacts: Iterable[FileInfo]) -> bool:
    return any(Path(artifact.path).name == _PICTURE for artifact in artifacts)


def write_artifacts(folder: Path, record: RunRecord, curve: Curve | None, *, blank: bool) -> None:
    """With `blank`, the lack of a curve gives files too, which overwrite an earlier curve's."""
    (folder / "config.yaml").write_text(record.resolved_config, "utf-8", errors="backslashreplace")
    if not (curve or blank):
        return
    from acga.tracking import plot  # slow to import, and an unchanged run does not need it

    lines = [("evaluations", f"mean_{_quantity(curve)}"), *_points(curve)] if curve else []
    with (folder / "convergence.csv").open("w", newline="") as file:
        csv.writer(file).writerows(lines)
    if curve:
        plot.plot_curve(folder / _PICTURE, curve, record_settings(record).get("algo", ""))
    else:
        plot.plot_note(folder / _PICTURE, "These replications have no mean curve.")


def _quantity(curve: Curve) -> str:
    return "gap_percent" if curve.is_gap else "best_cost"


def _points(curve: Curve) -> Iterator[tuple[int, float]]:
    return zip(curve.evaluations.tolist(), curve.values.tolist(), strict=True)
