"""Finds out whether a cluster can be joined. ray.init would try for minutes, deaf to Ctrl-C."""

import json
import os
import platform
import socket
from concurrent.futures import wait

import ray
from ray._private import ray_constants, services
from ray._private.authentication.authentication_token_setup import ensure_token_if_auth_enabled
from ray._private.utils import check_version_info
from ray._raylet import GcsClient  # type: ignore[attr-defined]
from ray.core.generated.gcs_pb2 import GcsNodeInfo

from acga.errors import AcgaError
from acga.interrupts import in_background

_CONNECT_SECONDS = 5
_ANSWER_SECONDS = 10
_HTTP2_PREFACE, _HTTP2_SETTINGS = b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n", b"\x04"
_TOKEN_HELP = "Copy the head's ~/.ray/auth_token to this machine, or set RAY_AUTH_TOKEN."


def check_head(address: str) -> GcsClient:
    """Returns a connection if this process can join the cluster, and else says why not."""
    answer = in_background(lambda: _connect(address))
    if not wait([answer], timeout=_ANSWER_SECONDS).done:
        raise _not_a_head(address)
    try:
        return answer.result()
    except ray.exceptions.AuthenticationError:
        raise AcgaError(
            f"The cluster at {address} wants a token, and this machine's is missing or wrong. "
            + _TOKEN_HELP
        ) from None
    except ray.exceptions.RayError:
        raise _not_a_head(address) from None


def is_answering(head: GcsClient) -> bool:
    try:
        head.get_all_node_info(timeout=1)
    except ray.exceptions.RayError:
        return False
    return True


def _connect(address: str) -> GcsClient:
    host, _, port = address.rpartition(":")
    try:
        connection = socket.create_connection((host.strip("[]"), int(port)), _CONNECT_SECONDS)
    except (OSError, UnicodeError) as error:
        reason = getattr(error, "strerror", None) or error
        raise AcgaError(
            f"Nothing answers at {address} ({reason}). Is `ray start --head` running there?"
        ) from None
    with connection:
        # Ray's client would retry in a thread that cannot be stopped, and log as it goes.
        if os.environ.get("RAY_USE_TLS", "0") == "0" and not _speaks_http2(connection):
            raise _not_a_head(address)
    ensure_token_if_auth_enabled(create_token_if_missing=False)
    head = GcsClient(address=address)
    _check_versions(head, address)
    _check_membership(head, address)
    return head


def _speaks_http2(connection: socket.socket) -> bool:
    try:
        connection.sendall(_HTTP2_PREFACE)
        return connection.recv(4)[3:] == _HTTP2_SETTINGS
    except OSError:
        return False


def _not_a_head(address: str) -> AcgaError:
    return AcgaError(
        f"What listens at {address} does not answer as a Ray head. "
        "Give the port of `ray start --head`, usually 6379."
    )


def _check_versions(head: GcsClient, address: str) -> None:
    key, namespace = b"CLUSTER_METADATA", ray_constants.KV_NAMESPACE_CLUSTER
    metadata = json.loads(head.internal_kv_get(key, namespace, timeout=_ANSWER_SECONDS))
    try:
        check_version_info(metadata, address)
    except RuntimeError:
        raise AcgaError(
            f"The cluster at {address} runs Ray {metadata['ray_version']} on Python "
            f"{metadata['python_version']}, but this is Ray {ray.__version__} on Python "
            f"{platform.python_version()}. Install the same versions on every machine."
        ) from None


def _check_membership(head: GcsClient, address: str) -> None:
    """A driver reaches the cluster through a node on its own machine."""
    nodes = head.get_all_node_info(timeout=_ANSWER_SECONDS)
    alive = {key.hex() for key, node in nodes.items() if node.state == GcsNodeInfo.ALIVE}
    if alive.isdisjoint(services.find_node_ids()):
        raise AcgaError(
            f"This machine is not a node of the cluster at {address}. Send the sweep with "
            f"`acga submit`, or join first with `ray start --address={address} --num-cpus=0`."
        )
