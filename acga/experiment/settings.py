"""What a sweep is asked to do, once that has been checked."""

import os
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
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
    parameters: tuple[tuple[str, Any], ...] = ()  # those of a custom suite that were changed
    machines: int | None = None
    idle: bool | None = None
    setups: str | None = None
    hours: str | None = None
    holidays: str | None = None

    def load(self) -> "Suite":
        from acga.datasets import load_suite  # slow to import, and a typo is reported before

        arguments: dict[str, Any] = asdict(self) | {"parameters": dict(self.parameters)}
        return load_suite(**arguments)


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
    # The parameters that stay out of `requested`, because they have their default.
    defaults: Mapping[str, Any] = field(default_factory=dict, compare=False)
    # The given keys that some run of the sweep must take, and the keys that this run takes.
    keys_to_take: tuple[str, ...] = field(default=(), compare=False)
    keys_taken: tuple[str, ...] = field(default=(), compare=False)
    # The same with 0.30000000000000004 for 0.3, which the first release stored for a range().
    unrounded: "RunSpec | None" = field(default=None, compare=False)


@dataclass(frozen=True)
class SweepSettings:
    """What all the runs of one sweep share."""

    output: Path = Path("results")
    cluster: ClusterSettings = field(default_factory=ClusterSettings)
    tracking: TrackingSettings = field(default_factory=TrackingSettings)

    @property
    def ignores_mlflow_variable(self) -> bool:
        """Whether MLFLOW_TRACKING_URI is set, while the runs go to the folder's own database."""
        is_local = self.tracking.enabled and not self.tracking.uri
        return is_local and bool(os.environ.get("MLFLOW_TRACKING_URI"))
