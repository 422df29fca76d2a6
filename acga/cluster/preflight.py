"""Checks that a cluster can be joined, because `ray.init` would retry for minutes without a word.

Ray has no public way to ask a head anything before joining it, so this file, and no other, reads
Ray's internals. It changes none. If they are missing, the checks that need them are skipped.
"""

import json
import os
import platform
import re
import socket
from collections.abc import Iterator
from concurrent.futures import wait
from contextlib import contextmanager, suppress
from pathlib import Path

from acga.errors import AcgaError
from acga.interrupts import in_background

_HOST_AND_PORT = re.compile(r"([\w.-]+|\[[\da-fA-F:.]+\])(?::([0-9]{1,5}))?")
_DEFAULT_PORT = 6379
_CONNECT_SECONDS, _ANSWER_SECONDS = 5, 10
_HTTP2_PREFACE, _HTTP2_SETTINGS = b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n", b"\x04"
_INTERNALS_CHANGED = (ImportError, AttributeError, KeyError, TypeError)


def head_address(address: str | None) -> str:
    """The head's HOST:PORT. There is no default: Ray's own is whichever cluster started last."""
    source = "cluster.address" if address else "RAY_ADDRESS"
    address = address or os.environ.get("RAY_ADDRESS")
    if not address:
        raise AcgaError("cluster=remote needs the head's address: cluster.address=HOST:6379.")
    if address == "auto":
        return _cluster_on_this_machine()
    if "://" in address:
        raise AcgaError(
            f"{source}={address} is a URL. On a node of the cluster, give the head's HOST:6379. "
            "From elsewhere, use `acga submit --address http://HOST:8265`."
        )
    match = _HOST_AND_PORT.fullmatch(address)
    if not match or not 0 < (port := int(match[2] or _DEFAULT_PORT)) < 2**16:
        raise AcgaError(f"{source}={address} must be HOST:PORT, as in 10.0.0.1:6379.")
    return f"{match[1]}:{port}"


def _cluster_on_this_machine() -> str:
    try:
        from ray._private.services import find_gcs_addresses

        addresses = sorted(find_gcs_addresses())  # from running processes, so never stale
    except _INTERNALS_CHANGED:
        return "auto"  # leaves the choice to ray.init
    if len(addresses) != 1:
        raise AcgaError(
            "The address auto needs this machine to be a node of exactly one cluster, but it is "
            f"one of {' and '.join(addresses) or 'none'}. Give cluster.address=HOST:6379."
        )
    return str(addresses[0])


def check_head(address: str) -> None:
    """Raises an error that names the cause if this process cannot join the cluster."""
    from ray.exceptions import AuthenticationError, RayError

    if address == "auto":
        return
    try:
        with _muted_stderr(), suppress(*_INTERNALS_CHANGED):
            answer = in_background(lambda: _question_head(address))
            if not wait([answer], timeout=_ANSWER_SECONDS).done:
                raise _not_a_head(address)
            answer.result()
    except AuthenticationError:
        raise AcgaError(
            f"The cluster at {address} wants a token, and this machine's is missing or wrong. "
            "Copy the head's ~/.ray/auth_token to this machine, or set RAY_AUTH_TOKEN. "
            "Older releases of Ray also need RAY_AUTH_MODE=token."
        ) from None
    except RayError:
        raise _not_a_head(address) from None


def _check_port(address: str) -> None:
    host, _, port = address.rpartition(":")
    try:
        connection = socket.create_connection((host.strip("[]"), int(port)), _CONNECT_SECONDS)
    except (OSError, UnicodeError) as error:
        reason = getattr(error, "strerror", None) or error
        raise AcgaError(
            f"Nothing answers at {address} ({reason}). Is `ray start --head` running there?"
        ) from None
    # A head speaks HTTP/2. Against any other server, Ray's client retries and cannot be stopped.
    with connection, suppress(OSError):
        if os.environ.get("RAY_USE_TLS", "0") != "0":
            return
        connection.sendall(_HTTP2_PREFACE)
        if connection.recv(4)[3:] == _HTTP2_SETTINGS:
            return
    raise _not_a_head(address)


def _question_head(address: str) -> None:
    """Checks the port, the token, the versions, and that this machine is one of the nodes."""
    _check_port(address)

    import ray
    from ray._private import ray_constants, services, utils
    from ray._private.authentication.authentication_token_setup import ensure_token_if_auth_enabled
    from ray._raylet import GcsClient  # type: ignore[attr-defined]

    ensure_token_if_auth_enabled(create_token_if_missing=False)
    head = GcsClient(address=address)
    key, namespace = b"CLUSTER_METADATA", ray_constants.KV_NAMESPACE_CLUSTER
    metadata = json.loads(head.internal_kv_get(key, namespace, timeout=_ANSWER_SECONDS))
    try:
        utils.check_version_info(metadata, address)
    except RuntimeError:
        raise AcgaError(
            f"The cluster at {address} runs Ray {metadata['ray_version']} on Python "
            f"{metadata['python_version']}, but this is Ray {ray.__version__} on Python "
            f"{platform.python_version()}. Install the same versions on every machine."
        ) from None
    nodes = head.get_all_node_info(timeout=_ANSWER_SECONDS)
    alive = {key.hex() for key, node in nodes.items() if node.state == node.ALIVE}
    if alive.isdisjoint(services.find_node_ids()):
        raise AcgaError(
            f"This machine is not a node of the cluster at {address}. Send the sweep with "
            f"`acga submit`, or join first with `ray start --address={address} --num-cpus=0`."
        )


def _not_a_head(address: str) -> AcgaError:
    return AcgaError(
        f"What listens at {address} does not answer as a Ray head. "
        "Give the port of `ray start --head`, usually 6379."
    )


@contextmanager
def _muted_stderr() -> Iterator[None]:
    """Before `ray.init`, Ray's C++ code writes its warnings straight to the terminal."""
    with Path(os.devnull).open("wb") as nowhere:
        stderr = os.dup(2)
        try:
            os.dup2(nowhere.fileno(), 2)
            yield
        finally:
            os.dup2(stderr, 2)
            os.close(stderr)
