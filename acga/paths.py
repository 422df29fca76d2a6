"""Paths as users type them, and the cache folder."""

import os
import re
from pathlib import Path

from acga.errors import AcgaError

# One slash is enough, because `Path` folds two into one. A single letter is a Windows drive.
_URL = re.compile(r"([A-Za-z][\w+.:-]+):[/\\]", re.ASCII)


def expanded(path: str | os.PathLike[str]) -> Path:
    """With ~ as the home folder. `Path.expanduser` raises on a name such as ~jobs.csv."""
    return Path(os.path.expanduser(path))  # noqa: PTH111


def is_url(text: str) -> bool:
    return bool(_URL.match(text))


def local_path(path: str | os.PathLike[str]) -> Path:
    """Where results are kept or written. `Path` would take s3://bucket for a folder named s3:."""
    if url := _URL.match(os.fspath(path)):  # the rest may hold a password, so it is not shown
        raise AcgaError(
            f"{url[1]}://... is a URL, but acga keeps results only in local or mounted folders. "
            "Give such a path. A sweep copies its folder to a URL with mirror=URL. "
            f"For a local folder that is really named '{url[1]}:', give its absolute path."
        )
    local = expanded(path)
    return local.absolute() if _URL.match(str(local)) else local  # `Path` drops a leading ./


def cache_dir() -> Path:
    import platformdirs  # a cluster's head loads this module before it checks its libraries

    return Path(os.environ.get("ACGA_CACHE_DIR") or platformdirs.user_cache_dir("acga"))
