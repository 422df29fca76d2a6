"""Counts a cluster's CPUs in the background, and so notices when its head is gone."""

import threading
import time
from typing import Self

import ray
from ray._raylet import GcsClient  # type: ignore[attr-defined]
from ray.core.generated.gcs_pb2 import GcsNodeInfo

from acga.errors import AcgaError

_POLL_SECONDS = 2
_SILENCE_SECONDS = 30  # after 60, Ray ends this process without a word
_KEPT = "The finished runs are stored, and the same command goes on from them."


class Census:
    def __init__(self, head: GcsClient, address: str) -> None:
        self._head, self._address = head, address
        self._cpus = 0
        self._misses = 0
        self._is_a_node = True
        self._node = ray.get_runtime_context().get_node_id()
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._keep_counting, daemon=True)

    def __enter__(self) -> Self:
        self._count()
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._closed.set()
        self._thread.join()

    def cpus(self) -> int:
        # Misses are counted, not seconds, so that a process that was suspended asks again.
        if self._misses * _POLL_SECONDS >= _SILENCE_SECONDS:
            raise AcgaError(f"The cluster's head at {self._address} has stopped answering. {_KEPT}")
        if not self._is_a_node:
            raise AcgaError(f"This machine has dropped out of the cluster. {_KEPT}")
        return self._cpus

    def _keep_counting(self) -> None:
        due = time.monotonic()
        while not self._closed.wait(due + _POLL_SECONDS - time.monotonic()):
            due = time.monotonic()
            self._count()

    def _count(self) -> None:
        try:
            nodes = self._head.get_all_node_info(
                timeout=_POLL_SECONDS, state_filter=GcsNodeInfo.ALIVE
            )
        except ray.exceptions.RayError:
            self._misses += 1
            return
        self._misses = 0
        self._is_a_node = any(key.hex() == self._node for key in nodes)
        self._cpus = sum(int(node.resources_total.get("CPU", 0)) for node in nodes.values())
