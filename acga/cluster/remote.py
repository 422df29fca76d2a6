"""Joins a Ray cluster that is already running, and ships this copy of acga to its nodes."""

import atexit
import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import acga
from acga.cluster import environment
from acga.cluster.quiet import QUIET_INIT, QUIET_RAY, muted_stderr
from acga.errors import AcgaError
from acga.interrupts import stop_signals_interrupt

_HOST_AND_PORT = re.compile(r"([\w.-]+|\[[\da-fA-F:.]+\])(?::([0-9]{1,5}))?")
_DEFAULT_PORT = 6379
_NO_STACK_TRACE = {"RAY_DISABLE_FAILURE_SIGNAL_HANDLER": "1"}  # on SIGTERM


@contextmanager
def remote_ray(address: str | None) -> Iterator[Callable[[], int]]:
    """Yields a count of the cluster's CPUs, which raises once the cluster is lost."""
    with environment(QUIET_RAY | _NO_STACK_TRACE):
        address = head_address(address)

        import ray

        from acga.cluster.census import Census
        from acga.cluster.head import check_head, is_answering

        with muted_stderr():
            head = check_head(address)
        try:
            _join(address)
            with Census(head, address) as census:
                yield census.cpus
        except BaseException as error:
            if is_answering(head):
                ray.shutdown()
            else:
                _abandon(status=130 if isinstance(error, KeyboardInterrupt) else 1)
            raise
        ray.shutdown()


def head_address(address: str | None) -> str:
    """Only a cluster that was asked for: left to itself, Ray joins the last one started."""
    source = "cluster.address" if address else "RAY_ADDRESS"
    address = address or os.environ.get("RAY_ADDRESS")
    if not address:
        raise AcgaError("cluster=remote needs the head's address: cluster.address=HOST:6379.")
    if address == "auto":
        return _running_here()
    if "://" in address:
        raise AcgaError(
            f"{source}={address} is a URL. On a node of the cluster, give the head's HOST:6379. "
            "From elsewhere, use `acga submit --address http://HOST:8265`."
        )
    match = _HOST_AND_PORT.fullmatch(address)
    if not match or not 0 < (port := int(match[2] or _DEFAULT_PORT)) < 2**16:
        raise AcgaError(f"{source}={address} must be HOST:PORT, as in 10.0.0.1:6379.")
    return f"{match[1]}:{port}"


def _running_here() -> str:
    from ray._private.services import find_gcs_addresses

    addresses = sorted(find_gcs_addresses())  # from running processes, so never stale
    if len(addresses) != 1:
        raise AcgaError(
            "The address auto needs this machine to be a node of exactly one cluster, but it is "
            f"one of {' and '.join(addresses) or 'none'}. Give cluster.address=HOST:6379."
        )
    return str(addresses[0])


def _join(address: str) -> None:
    import ray

    try:
        with stop_signals_interrupt():
            ray.init(address, runtime_env=_shipment(), **QUIET_INIT)
    except SystemExit:  # from the SIGTERM handler that Ray installs as it starts
        raise KeyboardInterrupt from None
    except Exception as error:
        raise AcgaError(f"Could not join the cluster at {address}: {error}") from None


def _shipment() -> dict[str, Any]:
    if "runtime_resources" in Path(acga.__file__).parts:
        return {}  # this copy came with a submitted job, whose actors get it too
    return {"py_modules": [str(Path(acga.__file__).parent)], "excludes": ["__pycache__"]}


def _abandon(status: int) -> None:
    """Without a head, Ray's shutdown takes a minute, and its threads crash Python's own."""
    atexit.register(os._exit, status)  # the last to be registered runs first
