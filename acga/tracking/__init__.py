"""MLflow runs derived from the store. Importing this package does not import MLflow."""

from acga.tracking.tracker import Tracker, attach_report

__all__ = ["Tracker", "attach_report"]
