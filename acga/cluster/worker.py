"""The Ray actor. It imports late, so that a node without numba can say what it lacks."""

from typing import Any


class Worker:
    def start(self) -> None:
        from acga.experiment.tasks import run_batch

        self._run_batch = run_batch

    def run(self, batch: Any) -> Any:
        return self._run_batch(batch)
