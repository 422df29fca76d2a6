"""Ray's Jobs API over plain HTTP. Ray's own client has no timeouts and takes seconds to load."""

import hashlib
import json
import os
import re
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlsplit

import requests

from acga.errors import AcgaError
from acga.paths import expanded
from acga.store.credentials import without_credentials

_EXAMPLE = "The Jobs API is on the dashboard's port, as in http://HEAD:8265."
_OLDEST_RAY = (2, 59)  # as in pyproject.toml
_FIRST_CONTACT_SECONDS, _TIMEOUT_SECONDS = 6, 60
_STOP_SECONDS = 30  # for a stopped Ray job to save its rows; Ray's default is 3
_POLL_SECONDS = 0.2
# Only the head has this resource. Without asking for it, a sweep and the fetch of its results can
# run on different nodes, as under RAY_JOB_ALLOW_DRIVER_ON_WORKER_NODES=1.
_ON_THE_HEAD = {"node:__internal_head__": 0.001}
_HEADER_NAME, _HEADER_VALUE = re.compile(r"[\w!#$%&'*+.^`|~-]+", re.ASCII), re.compile(r"[ -~]*")


class UnreachableError(AcgaError):
    """The cluster did not answer. A later try may succeed."""


@dataclass(frozen=True)
class RayJob:
    id: str
    status: str  # pending, running, succeeded, failed or stopped
    message: str
    exit_code: int | None
    node_id: str | None

    @property
    def has_ended(self) -> bool:
        return self.status not in ("pending", "running")


class JobsApi:
    def __init__(self, address: str) -> None:
        """Contacts nothing before `connect`."""
        self.address = _url(address)
        self._session = requests.Session()
        self._headers, self._has_sent_token = _job_headers(), False
        if self._headers:
            self._session.auth = _Headers(self._headers)

    def connect(self) -> None:
        answer = self._send("GET", "/api/version", timeout=_FIRST_CONTACT_SECONDS)
        # The token is sent only on demand, because a cluster without authentication refuses it.
        if answer.status_code == requests.codes.unauthorized and (token := _token()):
            # Ray reads the second header if a proxy has taken the first for itself.
            name = "x-ray-authorization" if "authorization" in self._headers else "authorization"
            self._session.auth = _Headers({name: f"Bearer {token}"} | self._headers)
            self._has_sent_token = True
            answer = self._send("GET", "/api/version", timeout=_FIRST_CONTACT_SECONDS)
        self._check_access(answer)
        try:
            version = answer.json()["ray_version"]
            major, minor = map(int, re.findall(r"\d+", version)[:2])
        except (ValueError, LookupError, TypeError):
            raise AcgaError(f"What answers at {self.address} is not Ray. {_EXAMPLE}") from None
        if not _OLDEST_RAY <= (major, minor) < (3, 0):
            raise AcgaError(
                f"The cluster at {self.address} runs Ray {version}. acga needs "
                f"{_OLDEST_RAY[0]}.{_OLDEST_RAY[1]} or a later 2.x on it."
            )

    def submit(self, job_id: str, entrypoint: str, working_dir: bytes) -> None:
        """Runs a Ray job on the head. `working_dir` is a zip file."""
        package = f"_ray_pkg_{hashlib.sha256(working_dir).hexdigest()[:32]}.zip"
        self._request("PUT", f"/api/packages/gcs/{package}", data=working_dir)
        environment = {
            "working_dir": f"gcs://{package}",
            "env_vars": {"RAY_JOB_STOP_WAIT_TIME_S": str(_STOP_SECONDS), "PYTHONUTF8": "1"},
        }
        job = {"submission_id": job_id, "entrypoint": entrypoint, "runtime_env": environment}
        self._request("POST", "/api/jobs/", json=job | {"entrypoint_resources": _ON_THE_HEAD})

    def job(self, job_id: str) -> RayJob:
        return _job(self._request("GET", f"/api/jobs/{job_id}").json())

    def ended_job(self, job_id: str) -> RayJob:
        """Waits until the Ray job has ended."""
        while not (job := self.job(job_id)).has_ended:
            time.sleep(_POLL_SECONDS)
        return job

    def latest_job(self, id_prefix: str) -> RayJob | None:
        jobs = self._request("GET", "/api/jobs/").json()
        matching = [job for job in jobs if (job["submission_id"] or "").startswith(id_prefix)]
        return _job(max(matching, key=lambda job: job["start_time"])) if matching else None

    def log(self, job_id: str) -> str:
        return self._request("GET", f"/api/jobs/{job_id}/logs").json()["logs"]

    def log_lines(self, job: RayJob) -> Iterator[bytes]:
        """Streams a log of any size, without holding it in memory at either end."""
        query = {"submission_id": job.id, "node_id": job.node_id, "lines": -1, "timeout": 24 * 3600}
        answer = self._request("GET", "/api/v0/logs/file", params=query, stream=True)
        with answer, self._explained_failures():
            yield from answer.iter_lines(2**18)

    def stop(self, job_id: str) -> None:
        self._request("POST", f"/api/jobs/{job_id}/stop")

    def delete(self, job_id: str) -> None:
        self._request("DELETE", f"/api/jobs/{job_id}")

    def _request(self, method: str, path: str, **options: Any) -> requests.Response:
        answer = self._send(method, path, timeout=_TIMEOUT_SECONDS, **options)
        self._check_access(answer)
        if answer.status_code != requests.codes.ok:
            cause = answer.text.strip().rpartition("\n")[2][:300]  # of a traceback, the last line
            kind = UnreachableError if answer.status_code >= 500 else AcgaError
            raise kind(f"The cluster at {self.address} answered {answer.status_code}: {cause}")
        return answer

    def _send(self, method: str, path: str, **options: Any) -> requests.Response:
        with self._explained_failures():
            url = self.address + path
            return self._session.request(method, url, allow_redirects=False, **options)

    def _check_access(self, answer: requests.Response) -> None:
        if answer.status_code in (requests.codes.unauthorized, requests.codes.forbidden):
            problem = "refused the token" if self._has_sent_token else "needs a token"
            proxy = " A proxy may have refused RAY_JOB_HEADERS." if self._headers else ""
            raise AcgaError(
                f"The cluster at {self.address} {problem}. Put the head's token in "
                "RAY_AUTH_TOKEN, in the file named by RAY_AUTH_TOKEN_PATH, or in ~/.ray/auth_token."
                + proxy
            )

    @contextmanager
    def _explained_failures(self) -> Iterator[None]:
        try:
            yield
        except requests.exceptions.SSLError:
            raise AcgaError(
                f"No trusted TLS connection to {self.address}. Ray itself speaks http://; "
                "for a proxy's own certificate, set REQUESTS_CA_BUNDLE."
            ) from None
        except requests.RequestException:
            raise UnreachableError(f"No answer from Ray at {self.address}. {_EXAMPLE}") from None


@dataclass(frozen=True, repr=False)
class _Headers(requests.auth.AuthBase):
    """Unlike plain headers, these are not overridden by an entry in ~/.netrc."""

    headers: Mapping[str, str]

    def __call__(self, request: requests.PreparedRequest) -> requests.PreparedRequest:
        request.headers.update(self.headers)
        return request


def _job(details: dict[str, Any]) -> RayJob:
    return RayJob(
        details["submission_id"],
        details["status"].lower(),
        details["message"] or "",
        details["driver_exit_code"],
        details["driver_node_id"],
    )


def _url(address: str) -> str:
    url = (address if "://" in address else f"http://{address}").rstrip("/")
    try:
        parts = urlsplit(url)
        is_valid = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        is_valid = False
    if not is_valid or re.search(r"[\s@?#]", url):
        raise AcgaError(f"Cannot submit to {without_credentials(url)}. {_EXAMPLE}")
    return url


def _job_headers() -> dict[str, str]:
    """The headers that Ray's own client would send, with their names in lower case."""
    try:
        headers = json.loads(os.environ.get("RAY_JOB_HEADERS", "").strip() or "{}")
        if all(map(_HEADER_NAME.fullmatch, headers)) and all(
            map(_HEADER_VALUE.fullmatch, headers.values())
        ):
            return {name.lower(): value.strip() for name, value in headers.items()}
    except (ValueError, TypeError, AttributeError):
        pass
    raise AcgaError(  # without the value, which may be a secret
        "RAY_JOB_HEADERS must be a JSON object that gives each header one line of ASCII text, "
        'as in {"Authorization": "Bearer TOKEN"}.'
    )


def _token() -> str:
    """Looks for the token in the same places as Ray, and in the same order."""
    token, named = os.environ.get("RAY_AUTH_TOKEN"), os.environ.get("RAY_AUTH_TOKEN_PATH")
    file = expanded(named or "~/.ray/auth_token")
    if not token and (named or file.exists()):
        try:
            token = file.read_text("utf-8-sig", errors="replace")
        except OSError as error:
            raise AcgaError(f"Cannot read the token in {file}: {error.strerror}.") from None
    token = (token or "").strip()
    if not (token.isascii() and token.isprintable()):
        raise AcgaError("The Ray token must be one line of ASCII text.")
    return token
