"""What a sweep is asked to do, once that has been checked."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from acga.algorithms import configure
from acga.algorithms.configuration import Configuration
from acga.cluster import ClusterSettings
from acga.tracking.settings import TrackingSettings

if TYPE_CHECKING:
    from acga.datasets import Suite


@dataclass(frozen=True)
class InstanceSettings:
    """The arguments of `acga.datasets.load_suite`."""

    name: str = "builtin"
    only: tuple[str, ...] | None = None
    weights: str | None = None
    path: str | None = None
    references: str | None = None
    columns: str | None = None
    start: str | None = None
    objective: str | None = None


@dataclass(frozen=True)
class RunSpec:
    """One configuration on one suite. Each Hydra job becomes one of these."""

    configuration: Configuration = field(default_factory=configure)
    instances: InstanceSettings = InstanceSettings()
    replications: int = 30
    seed: int = 0
    # The parameters under their Hydra keys as the user gave them, ignored ones included.
    requested: Mapping[str, Any] = field(default_factory=dict, compare=False)
    resolved_config: str = field(default="", compare=False)  # YAML
    matrix_at: tuple[int, ...] = ()  # the generations whose probability matrix is recorded
    suite: "Suite | None" = field(default=None, compare=False)  # where it was loaded beforehand


@dataclass(frozen=True)
class SweepSettings:
    """What all the runs of one sweep share."""

    output: Path = Path("results")
    cluster: ClusterSettings = field(default_factory=ClusterSettings)
    tracking: TrackingSettings = field(default_factory=TrackingSettings)
