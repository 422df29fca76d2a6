"""Packs a Ray job's working directory: this copy of acga, the user's files and a request."""

import io
import pickle
import zipfile
from collections.abc import Mapping
from pathlib import Path

import acga
from acga.errors import AcgaError

REQUEST_FILE, DATA_FOLDER = "request.pickle", "data"
MAX_BYTES = 100 * 2**20  # what Ray's dashboard accepts
PACKAGE = Path(acga.__file__).resolve().parent


def zip_working_dir(request: object, files: Mapping[str, Path]) -> bytes:
    """Returns a zip file. `files` maps paths in the archive to local files."""
    contents = {**_code(), **files}
    pickled = pickle.dumps(request, protocol=5)
    if len(pickled) + sum(file.stat().st_size for file in contents.values()) > MAX_BYTES:
        raise AcgaError(
            f"The sweep's files exceed the {MAX_BYTES // 2**20} MB that Ray takes with a job. "
            "Split the sweep, or run it from here with cluster=remote."
        )
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(REQUEST_FILE, pickled)
        for place, file in contents.items():
            archive.writestr(place, file.read_bytes())
    return buffer.getvalue()


def _code() -> dict[str, Path]:
    return {
        file.relative_to(PACKAGE.parent).as_posix(): file
        for file in PACKAGE.rglob("*")
        if file.is_file() and file.parent.name != "__pycache__"
    }
