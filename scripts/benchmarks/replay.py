"""A sweep whose workers answer at once with the results that a real sweep has stored.

Its driver does all that it would do for a large cluster, so its CPU time tells how many cores it
could keep busy.
"""

import os
import pickle
from dataclasses import fields
from pathlib import Path

import numpy as np
import pyarrow as pa

from acga.algorithms import Outcome
from acga.experiment import sweep
from acga.experiment.task_queue import TaskQueue
from acga.experiment.tasks import Batch, BatchRunner, Task, replication_seed
from acga.kernels.jit import GENE
from acga.kernels.monitor import TRACE_POINT
from acga.store import Store
from acga.store.schema import row_numbers

CORES = 100  # batches are sized for a cluster of this many


def save_outcomes(folder: Path, path: Path) -> None:
    store, key = Store(folder), ("config_id", "seed")
    traces: dict[tuple[str, int], list[np.ndarray]] = {}
    for points in store.convergence_batches():
        columns = [points[name].to_numpy() for name in TRACE_POINT.names or ()]
        records = np.rec.fromarrays(columns, dtype=TRACE_POINT).view(TRACE_POINT, np.ndarray)
        for run, numbers in row_numbers(pa.table(points), key).items():
            traces.setdefault(run, []).append(records[numbers])
    names = [field.name for field in fields(Outcome) if field.name not in ("genes", "trace")]
    outcomes = {}
    for row in store.replications([*key, *names]).to_pylist():
        run = row.pop("config_id"), row.pop("seed")
        for name, kind in ("sequence", GENE), ("starts", float), ("machines", np.int32):
            row[name] = row[name] and np.array(row[name], kind)
        # The chromosome is not stored, and a sweep does not use it.
        outcomes[run] = Outcome(**row, genes=row["sequence"], trace=np.concatenate(traces[run]))
    path.write_bytes(pickle.dumps(outcomes))


class _Replayer(BatchRunner):
    def __init__(self) -> None:
        super().__init__()
        self._outcomes = pickle.loads(Path(os.environ["OUTCOMES"]).read_bytes())

    def _run(self, task: Task, number: int) -> tuple[int, int, Outcome]:
        seed = replication_seed(task.sweep_seed, task.instance.name, number)
        return number, seed, self._outcomes[task.configuration.id, seed]


class _LargeClustersQueue(TaskQueue):
    def take(self, workers: int) -> Batch:
        return super().take(CORES)


def install() -> None:
    """Makes this process's sweeps replay the file that the variable OUTCOMES names."""
    vars(sweep).update(BatchRunner=_Replayer, TaskQueue=_LargeClustersQueue)
