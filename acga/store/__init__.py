"""The Parquet record of a sweep, from which tracking and reports derive."""

from acga.store.gaps import gap_percent
from acga.store.jobs import RunRecord
from acga.store.store import Store

__all__ = ["RunRecord", "Store", "gap_percent"]
