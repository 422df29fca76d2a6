"""The Parquet files of an output folder, from which MLflow runs and reports derive."""

from acga.store.schema import RunRecord
from acga.store.store import Store
from acga.store.summary import gap_percent

__all__ = ["RunRecord", "Store", "gap_percent"]
