"""Settings that are read at import, and a kernel that numba itself caches."""

import json
from pathlib import Path

from numba import njit

PENALTY = json.loads((Path(__file__).parent / "model.json").read_text())["penalty"]


@njit(cache=True)
def charge(load):
    return PENALTY * load
