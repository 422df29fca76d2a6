"""Paths as users type them, and the cache folder."""

import os
from pathlib import Path

import platformdirs


def expanded(path: str | os.PathLike[str]) -> Path:
    """With ~ as the home folder. `Path.expanduser` raises on a name such as ~jobs.csv."""
    return Path(os.path.expanduser(path))  # noqa: PTH111


def cache_dir() -> Path:
    return Path(os.environ.get("ACGA_CACHE_DIR") or platformdirs.user_cache_dir("acga"))
