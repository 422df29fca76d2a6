"""What a sweep is asked to do. Each annotated field declares one of its keys."""

import os
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from acga.algorithms import configure
from acga.algorithms.configuration import Configuration
from acga.cluster import ClusterSettings
from acga.declarations import Choice, File, Folder, Names, Number, Numbers, Section, Text
from acga.shop_options import ShopOptions
from acga.store.records import TrackingSettings
from acga.surroundings import command_line

if TYPE_CHECKING:
    from acga.datasets import Suite


@dataclass(frozen=True)
class InstanceSettings(ShopOptions):
    """The arguments of `acga.datasets.load_suite`."""

    name: Annotated[str, Text("The suite")] = "builtin"
    only: Annotated[tuple[str, ...] | None, Names("The instances to run, as names or globs")] = None
    weights: Annotated[
        str | None, Choice("The weights, or null for the suite's", ("unit", "file"), key="weights")
    ] = None
    path: Annotated[
        str | None,
        File("For instances=files, a file, folder or glob. For instances=custom, a Python file"),
    ] = None
    references: Annotated[str | None, File("For instances=files, the best-known values")] = None
    parameters: tuple[tuple[str, Any], ...] = ()  # those of a custom suite that were changed

    def load(self) -> "Suite":
        from acga.datasets import load_suite  # slow to import, and a typo is reported before

        arguments: dict[str, Any] = asdict(self) | {"parameters": dict(self.parameters)}
        return load_suite(**arguments)


@dataclass(frozen=True)
class RunSpec:
    """One configuration on one suite. Each Hydra job becomes one of these."""

    configuration: Configuration = field(default_factory=configure)
    instances: Annotated[InstanceSettings, Section("What to run on")] = InstanceSettings()
    replications: Annotated[int, Number("Runs on each instance", 1, 100_000, in_id=False)] = 30
    seed: Annotated[int, Number("What the runs' seeds are derived from", 0, 2**63 - 1)] = 0
    # The parameters under their Hydra keys as the user gave them, ignored ones included.
    requested: Mapping[str, Any] = field(default_factory=dict, compare=False)
    resolved_config: str = field(default="", compare=False)  # YAML
    matrix_at: Annotated[
        tuple[int, ...],
        Numbers(
            "The generations whose probability matrix to record, as in [0,500,999]",
            low=0,
            high=10**9,
            max_length=12,
            in_id=False,
        ),
    ] = ()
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

    output: Annotated[Path, Folder("The folder of the results")] = Path("results")
    cluster: Annotated[ClusterSettings, Section("Where to compute")] = field(
        default_factory=ClusterSettings
    )
    tracking: Annotated[TrackingSettings, Section("Where to log")] = field(
        default_factory=TrackingSettings
    )
    mirror: Annotated[
        str | None, Text("A URL that keeps a copy of the output folder, as in s3://bucket/study")
    ] = field(default=None, repr=False)  # it may hold a password
    command: tuple[str, ...] = field(default_factory=command_line.get, compare=False, repr=False)

    @property
    def ignores_mlflow_variable(self) -> bool:
        """Whether MLFLOW_TRACKING_URI is set, while the runs go to the folder's own database."""
        is_local = self.tracking.enabled and not self.tracking.uri
        return is_local and bool(os.environ.get("MLFLOW_TRACKING_URI"))
