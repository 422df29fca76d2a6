"""Where a sweep's results are tracked."""

from dataclasses import dataclass


@dataclass(frozen=True)
class TrackingSettings:
    enabled: bool = True
    uri: str | None = None
    experiment: str = "acga"
    nested: str | None = None  # a child run for each "instance" or "replication"
