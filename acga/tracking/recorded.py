"""How a folder's sweeps were tracked, read from their job records."""

from typing import Any

import yaml

from acga.store import RunRecord, Store
from acga.tracking.settings import TrackingSettings


def destinations(store: Store) -> list[TrackingSettings]:
    """The folder's own database if it has one, and each other place that a sweep logged to."""
    found = [TrackingSettings()] if (store.folder / "mlflow.db").is_file() else []
    for tracking in map(recorded_tracking, store.jobs()):
        uri, experiment = tracking.get("uri"), tracking.get("experiment")
        if tracking.get("enabled") and uri and experiment:
            found.append(TrackingSettings(uri=str(uri), experiment=str(experiment)))
    return list(dict.fromkeys(found))


def recorded_tracking(record: RunRecord) -> dict[str, Any]:
    """The `tracking` keys of the job's sweep. Empty where they cannot be read."""
    try:
        return dict(yaml.safe_load(record.resolved_config)["tracking"])
    except (yaml.YAMLError, AttributeError, LookupError, TypeError, ValueError):
        return {}
