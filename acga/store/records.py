"""The record that each Hydra job leaves in the output folder."""

import hashlib
import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Annotated, Any, Self

from acga.declarations import Choice, Switch, Text
from acga.store.credentials import without_credentials
from acga.store.schema import instance_values, is_imported

# The `instances.*` keys that do not say how to read an instance's data.
_NOT_READING_OPTIONS = ("only", "references", "cost_function", "seeding_function")

# How a setting names one version of the user's function, as in "my.py@1a2b3c4d".
VERSIONED = re.compile(r"(?P<name>.+)@[0-9a-f]{8}", re.DOTALL)


@dataclass(frozen=True)
class TrackingSettings:
    enabled: Annotated[bool, Switch("Whether to log MLflow runs")] = True
    uri: Annotated[str | None, Text("Where to log them, or null for the output folder")] = None
    experiment: Annotated[str, Text("The name of the MLflow experiment")] = "acga"
    nested: Annotated[
        str | None, Choice("Child runs, for small studies", ("instance", "replication"))
    ] = None


@dataclass(frozen=True)
class RecordedSuite:
    """The arguments with which `load_suite` makes a record's instances again."""

    name: str | None
    weights: str | None
    options: dict[str, Any]


@dataclass(frozen=True)
class RunRecord:
    """What one Hydra job asked for, so that its MLflow run can be rebuilt from the folder.

    Its rows are those with its configuration and seed, on its instances.
    """

    config_id: str
    requested: Mapping[str, Any]  # by Hydra key, including keys that the algorithm ignores
    instances: Mapping[str, str]  # name -> instance_id
    sweep_seed: int
    replications: int
    resolved_config: str  # YAML, for people to read
    # Parameters that stay out of `requested`, so that adding one to acga changes no id.
    defaults: Mapping[str, Any] = field(default_factory=dict)
    # The installed packages that the user's code imports: name -> version. Not part of the id.
    packages: Mapping[str, str] = field(default_factory=dict)
    tracking: TrackingSettings | None = None  # None if unknown
    is_recovered: bool = False  # made from the rows, because the record's file was lost
    # For the user's own problem, whose instance ids also cover its code: name -> hash of the data.
    data_ids: Mapping[str, str] = field(default_factory=dict, compare=False)
    # When the last sweep that asked for it began, in nanoseconds since 1970, or 0 if unknown.
    swept_at: int = field(default=0, compare=False)
    # By instance's name: its machines, or the features that the user gave it. Not part of the id.
    features: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)

    @classmethod
    def from_dict(cls, fields: Mapping[str, Any]) -> Self:
        """The inverse of `asdict`, for records of any release.

        Raises:
            TypeError: If the fields are not a record's.
        """
        record = cls(**fields)
        if tracking := fields.get("tracking"):
            return replace(record, tracking=TrackingSettings(**tracking))
        # Older records have these settings only in their YAML.
        return replace(record, tracking=_tracking_in_yaml(record.resolved_config))

    def without_credentials(self) -> Self:
        tracking = self.tracking
        if tracking and tracking.uri:
            tracking = replace(tracking, uri=without_credentials(tracking.uri))
        config = without_credentials(self.resolved_config)
        return replace(self, resolved_config=config, tracking=tracking)

    @property
    def suite(self) -> RecordedSuite:
        options = {
            name: value
            for name, value in instance_values(self.requested).items()
            if name not in _NOT_READING_OPTIONS
        }
        name, weights = map(self.requested.get, ("instances", "weights"))
        return RecordedSuite(name, weights, options)

    @property
    def is_imported(self) -> bool:
        """Such a record stands for all the imported rows of one algorithm, and has no file."""
        return is_imported(self.requested)

    @property
    def has_own_code(self) -> bool:
        """Whether it ran any of the user's code, which has versions."""
        values = map(str, self.requested.values())
        return self.requested.get("instances") == "custom" or any(map(VERSIONED.fullmatch, values))

    @property
    def groups(self) -> list[tuple[str, str, str, int]]:
        """The values that its rows have in the columns of `GROUP`."""
        return [(self.config_id, *named, self.sweep_seed) for named in self.instances.items()]

    @cached_property
    def id(self) -> str:
        """Leaves out `replications`, because asking for more continues the same Hydra job."""
        instances = {} if self.is_imported else self.instances
        identity = [self.config_id, self.requested, instances, self.sweep_seed]
        return hashlib.sha256(json.dumps(identity, sort_keys=True).encode()).hexdigest()[:12]


def _tracking_in_yaml(resolved_config: str) -> TrackingSettings | None:
    import yaml  # only older records need it

    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)  # the C one is far faster
    try:
        return TrackingSettings(**yaml.load(resolved_config, loader)["tracking"])
    except (yaml.YAMLError, LookupError, TypeError, ValueError):
        return None


def all_versions(records: Iterable[RunRecord]) -> dict[str, str]:
    """Each package that the records name, with its versions, as in "1.15.0, 1.16.2"."""
    versions: dict[str, dict[str, None]] = {}
    for record in records:
        for name, known in record.packages.items():
            versions.setdefault(name, {}).update(dict.fromkeys(known.split(", ")))
    return {name: ", ".join(versions[name]) for name in sorted(versions)}
