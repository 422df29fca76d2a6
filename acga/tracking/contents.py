"""What a job's run holds: parameters, metrics and artifacts."""

import csv
import hashlib
import re
from collections.abc import Iterator
from pathlib import Path

import pyarrow as pa

from acga.store import RunRecord
from acga.store.curves import CURVE_COLUMNS, Curve
from acga.store.labels import job_settings
from acga.store.summary import SUMMARY_COLUMNS, summarise

COLUMNS = tuple(dict.fromkeys(SUMMARY_COLUMNS + CURVE_COLUMNS))
_PLAIN_NAME = re.compile(r"\w[\w.\- ]{0,199}(?<! )")


def rows_hash(record: RunRecord, rows: pa.Table) -> str:
    """Changes whenever the run would, but not with the order of the rows."""
    ordered = rows.sort_by([("instance", "ascending"), ("seed", "ascending")])
    digest = hashlib.sha256(f"{record.id} {record.replications}".encode())
    for name in ("seed", "objective", "reference", "seconds"):
        digest.update(ordered[name].fill_null(-1).to_numpy().tobytes())
    return digest.hexdigest()[:16]


def parameters(record: RunRecord) -> dict[str, str]:
    settings = job_settings(record) | {
        "replications": str(record.replications),
        "instanceCount": str(len(record.instances)),
        "configId": record.config_id,
    }
    return {key: value[:6000] for key, value in settings.items()}  # MLflow's limit


def metrics(rows: pa.Table, curve: Curve | None) -> Iterator[tuple[str, float, int]]:
    """Key, value and step."""
    summary = summarise(rows)
    figures = {
        "mean_gap_percent": summary.mean_gap,
        "share_optimal": summary.share_optimal,
        "mean_objective": summary.mean_objective,
        "mean_seconds": summary.mean_seconds,
        "total_seconds": summary.mean_seconds * summary.runs,
        "rows": summary.runs,
        "rows_without_gap": summary.rows_without_gap,
    }
    figures |= {instance_key(name): gap for name, gap in summary.gap_by_instance.items()}
    yield from ((key, value, 0) for key, value in figures.items() if value is not None)
    if curve:
        for evaluations, value in _points(curve):
            yield f"convergence_{_quantity(curve)}", value, evaluations


def instance_key(name: str) -> str:
    """A name that MLflow would refuse is simplified, with a hash to keep it distinct."""
    if not _PLAIN_NAME.fullmatch(name):
        digest = hashlib.sha256(name.encode()).hexdigest()[:8]
        name = re.sub(r"[^\w-]", "_", name[:200]) + f"-{digest}"
    return f"gap_by_instance/{name}"


def write_artifacts(folder: Path, record: RunRecord, curve: Curve | None) -> None:
    (folder / "config.yaml").write_text(record.resolved_config, "utf-8", errors="backslashreplace")
    if curve is None:
        return
    from acga.tracking.plot import plot_convergence  # only new runs pay for it

    with (folder / "convergence.csv").open("w", newline="") as file:
        csv.writer(file).writerows([("evaluations", f"mean_{_quantity(curve)}"), *_points(curve)])
    plot_convergence(folder / "convergence.png", curve, job_settings(record).get("algo", ""))


def _quantity(curve: Curve) -> str:
    return "gap_percent" if curve.is_gap else "best_cost"


def _points(curve: Curve) -> Iterator[tuple[int, float]]:
    return zip(curve.evaluations.tolist(), curve.values.tolist(), strict=True)
