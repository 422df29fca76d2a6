"""Packs a Ray job's working directory: this copy of acga, and a request for the head."""

import io
import pickle
import zipfile
from pathlib import Path

import acga
from acga.errors import AcgaError

REQUEST_FILE = "request.pickle"
MAX_BYTES = 100 * 2**20  # what Ray's dashboard accepts


def zip_working_dir(request: object) -> bytes:
    package, buffer = Path(acga.__file__).resolve().parent, io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(REQUEST_FILE, pickle.dumps(request, protocol=5))
        for file in package.rglob("*"):
            if file.is_file() and file.parent.name != "__pycache__":
                archive.writestr(file.relative_to(package.parent).as_posix(), file.read_bytes())
    if buffer.tell() > MAX_BYTES:
        raise AcgaError(
            f"The sweep's instances exceed the {MAX_BYTES // 2**20} MB that Ray takes with a job. "
            "Split the sweep, or run it from here with cluster=remote."
        )
    return buffer.getvalue()
