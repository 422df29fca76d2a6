"""What each Hydra job asked for, so that tracking can be rebuilt from the folder alone."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class RunRecord:
    """A job owns the rows of its configuration and seed, on its instances."""

    config_id: str
    requested: Mapping[str, Any]  # by Hydra key; it tells `sga` at two `startingGen` apart
    instances: Mapping[str, str]  # name -> instance_id
    sweep_seed: int
    replications: int
    resolved_config: str  # YAML

    @property
    def id(self) -> str:
        """Leaves out `replications`: asking for more of them continues the same job."""
        identity = [self.config_id, self.requested, self.instances, self.sweep_seed]
        return hashlib.sha256(json.dumps(identity, sort_keys=True).encode()).hexdigest()[:12]
