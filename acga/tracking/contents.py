"""What an MLflow run holds: parameters, metrics and artifacts."""

import csv
import hashlib
import math
import re
import time
from collections.abc import Iterator
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
from mlflow.entities import Metric

from acga.store import RunRecord
from acga.store.curves import CURVE_COLUMNS, Curve
from acga.store.gaps import gap_rule
from acga.store.labels import record_settings
from acga.store.summary import SUMMARY_COLUMNS, summarise

COLUMNS = tuple(dict.fromkeys((*SUMMARY_COLUMNS, *CURVE_COLUMNS, "replication")))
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
    settings = record_settings(record) | {
        "replications": str(record.replications),
        "instanceCount": str(len(record.instances)),
        "configId": record.config_id,
        **{f"packages.{name}": version for name, version in record.packages.items()},
    }
    return {key: value[:6000] for key, value in settings.items()}  # MLflow's limit


def metrics(rows: pa.Table, curve: Curve | None, *, by_instance: bool) -> list[Metric]:
    summary = summarise(rows)
    figures = {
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
        figures |= {_instance_key(name): gap for name, gap in summary.gap_by_instance.items()}
    # MLflow would store infinity as 1.8e308. It sorts the runs that lack a metric last.
    points = [(key, y, 0) for key, y in figures.items() if y is not None and math.isfinite(y)]
    if curve:
        points += [(f"convergence_{_quantity(curve)}", y, step) for step, y in _points(curve)]
    now = int(time.time() * 1000)
    return [Metric(key, value, now, step) for key, value, step in points]


def _instance_key(name: str) -> str:
    """A name that MLflow would refuse is simplified, with a hash to keep it distinct."""
    if not _PLAIN_NAME.fullmatch(name):
        digest = hashlib.sha256(name.encode()).hexdigest()[:8]
        name = re.sub(r"[^\w-]", "_", name[:200]) + f"-{digest}"
    return f"gap_by_instance/{name}"


def write_artifacts(folder: Path, record: RunRecord, curve: Curve | None) -> None:
    (folder / "config.yaml").write_text(record.resolved_config, "utf-8", errors="backslashreplace")
    if curve is None:
        return
    with (folder / "convergence.csv").open("w", newline="") as file:
        csv.writer(file).writerows([("evaluations", f"mean_{_quantity(curve)}"), *_points(curve)])
    from acga.tracking.plot import plot_curve  # slow to import, and only a new run needs it

    plot_curve(folder / "convergence.png", curve, record_settings(record).get("algo", ""))


def _quantity(curve: Curve) -> str:
    return "gap_percent" if curve.is_gap else "best_cost"


def _points(curve: Curve) -> Iterator[tuple[int, float]]:
    return zip(curve.evaluations.tolist(), curve.values.tolist(), strict=True)
