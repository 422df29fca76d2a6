"""A job's working folder: this very code, the user's files, and an order that says what to do."""

import io
import pickle
import zipfile
from collections.abc import Mapping
from pathlib import Path

import acga
from acga.cluster.submission.head import ORDER_FILE, Order
from acga.errors import AcgaError

MAX_BYTES = 100 * 2**20  # what Ray's dashboard accepts
PACKAGE = Path(acga.__file__).resolve().parent


def parcel(order: Order, files: Mapping[str, Path]) -> bytes:
    """A zip file. `files` maps a place in it to a file of this machine."""
    contents = {**_code(), **files}
    pickled = pickle.dumps(order, protocol=5)
    if len(pickled) + sum(file.stat().st_size for file in contents.values()) > MAX_BYTES:
        raise AcgaError(
            f"The sweep's files exceed the {MAX_BYTES // 2**20} MB that Ray takes with a job. "
            "Split the sweep, or run it from here with cluster=remote."
        )
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(ORDER_FILE, pickled)
        for place, file in contents.items():
            archive.writestr(place, file.read_bytes())
    return buffer.getvalue()


def _code() -> dict[str, Path]:
    return {
        file.relative_to(PACKAGE.parent).as_posix(): file
        for file in PACKAGE.rglob("*")
        if file.is_file() and file.parent.name != "__pycache__"
    }
