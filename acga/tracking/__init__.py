"""MLflow runs derived from the store. Importing this package does not import MLflow."""

from acga.tracking.tracker import Tracker, attach_report, refresh_runs

__all__ = ["Tracker", "attach_report", "refresh_runs"]
