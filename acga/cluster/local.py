"""A private Ray on this machine, which listens on loopback and contacts nothing."""

import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from acga.cluster import PRIVATE_RAY, environment
from acga.cluster.connection import connected, import_ray
from acga.cluster.node import RayNode, StartError, ray_node
from acga.cores import usable_cores
from acga.errors import AcgaError

_TOKEN = {"RAY_AUTH_TOKEN": secrets.token_hex(32)}  # one for this process: Ray reads it once


@contextmanager
def private_ray(
    workers: int | None, warn: Callable[[str], None] = lambda _: None
) -> Iterator[RayNode]:
    """Starts Ray and connects to it."""
    with environment(PRIVATE_RAY | _TOKEN), ray_node(workers or usable_cores()) as node:
        import_ray()  # takes a second, which overlaps Ray's start here
        try:
            address = node.wait_for_address(warn)
        except StartError as error:
            raise AcgaError(f"{error}\ncluster=inline runs without it.") from None
        with connected(address, {}, node.check):
            yield node
