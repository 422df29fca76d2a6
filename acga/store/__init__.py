"""The Parquet files of an output folder, from which MLflow runs and reports derive."""

from acga.store.gaps import gap_percent
from acga.store.records import RunRecord
from acga.store.store import Store

__all__ = ["RunRecord", "Store", "gap_percent"]
