"""Stores workers' results every few seconds, and the probability matrices that were asked for."""

import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from acga.algorithms.genetic import GeneticAlgorithm, SgaParameters
from acga.datasets import Case, Suite
from acga.experiment.record import run_record
from acga.experiment.settings import RunSpec
from acga.experiment.specs import functions_without_file
from acga.experiment.tasks import MEASURES, Finished, Output, Task
from acga.interrupts import awaited, in_background, uninterrupted
from acga.store import Store, gap_percent
from acga.store.schema import (
    COMPACT_CONVERGENCE,
    MATRICES,
    MATRIX_KEY,
    REPLICATIONS,
    RUN_COLUMNS,
    USED_TARGET,
    parameters_json,
)

_SAVE_SECONDS = 5.0  # a kill loses at most this much finished work, plus one batch a worker
# Keeps memory flat, however fast results arrive. So much fills a part, which is then written once.
_SAVE_BYTES = 20 * 2**20


class Recorder:
    def __init__(self, store: Store, suites: Sequence[Suite], tasks: Sequence[Task]) -> None:
        self._appender = store.appender()
        cases = {
            (case.instance.name, case.instance.digest): (suite, case)
            for suite in suites
            for case in suite.cases
        }
        shared = [_shared(task, *cases[task.instance.name, task.instance.digest]) for task in tasks]
        self._shared = pa.Table.from_pylist(shared, REPLICATIONS)
        self._row_of = {task: row for row, task in enumerate(tasks)}
        self._unsaved: list[Finished] = []
        self._bytes = 0
        self._saved_at = time.monotonic()

    def add(self, finished: Iterable[Finished]) -> None:
        for tasks, output in finished:
            self._unsaved.append(Finished(tasks, output))
            arrays = output.sequences, *output.traces.values(), *output.starts, *output.machines
            self._bytes += sum(array.nbytes for array in arrays if array is not None)

    @property
    def is_due(self) -> bool:
        return self._bytes > _SAVE_BYTES or time.monotonic() - self._saved_at > _SAVE_SECONDS

    def save(self) -> None:
        with uninterrupted():
            finished, self._unsaved, self._bytes = self._unsaved, [], 0
            if finished:
                outputs = [output for _, output in finished]
                rows = [self._row_of[task] for tasks, _ in finished for task in tasks]
                replications = _replications(self._shared.take(rows), outputs)
                self._appender.append(replications, _convergence(replications, outputs))
                self._saved_at = time.monotonic()


def _shared(task: Task, suite: Suite, case: Case) -> dict[str, Any]:
    """The columns that are the same in all rows of a task."""
    configuration, instance = task.configuration, task.instance
    parameters = configuration.values | _parameters_of(suite)
    if task.reference is not None:
        parameters[USED_TARGET] = task.reference
    return {
        **configuration.built_in_values,
        "config_id": configuration.id,
        "max_evaluations": configuration.budget.evaluations,
        "search_version": configuration.algorithm.version,
        "parameters": parameters_json(parameters),
        "instance": instance.name,
        "instance_id": instance.digest,
        "n_jobs": instance.n_jobs,
        "weights": suite.weights,
        "reference": case.reference,
        "reference_proven": None if case.reference is None else case.proven,
        "sweep_seed": task.sweep_seed,
    }


def _parameters_of(suite: Suite) -> dict[str, Any]:
    own = {f"instances.{name}": value for name, value in suite.parameters.items()}
    return own | functions_without_file(suite.plugins)


def _replications(shared: pa.Table, outputs: list[Output]) -> pa.Table:
    measures = np.concatenate([output.measures for output in outputs])
    jobs = np.concatenate([output.sequences for output in outputs], dtype=np.int32)
    offsets = np.concatenate([[0], shared["n_jobs"].to_numpy().cumsum()])
    gaps = gap_percent(measures["objective"], shared["reference"].to_numpy())
    workers = pa.Table.from_pylist([{"node": one.node, "worker": one.worker} for one in outputs])
    workers = _repeated(workers, [len(output.measures) for output in outputs])
    own = {name: measures[name] for name in MEASURES.names or ()} | {
        "sequence": pa.ListArray.from_arrays(offsets, jobs),
        "starts": [row for output in outputs for row in output.starts],
        "machines": [row for output in outputs for row in output.machines],
        "gap_percent": pa.array(gaps, mask=np.isnan(gaps)),
        "lower_bound": pa.array(measures["lower_bound"], from_pandas=True),
        "node": workers["node"],
        "worker": workers["worker"],
    }
    return _table(REPLICATIONS, own, shared)


def _convergence(replications: pa.Table, outputs: list[Output]) -> pa.Table:
    traces = [output.traces for output in outputs]
    own = {name: np.concatenate([part[name] for part in traces]) for name in traces[0]}
    schema = pa.schema(field for field in COMPACT_CONVERGENCE if field.name not in own)
    keys = replications.select(schema.names).cast(schema)
    lengths = np.concatenate([output.trace_lengths for output in outputs])
    return _table(COMPACT_CONVERGENCE, own, _repeated(keys, lengths))


def _repeated(table: pa.Table, counts: Any) -> pa.Table:
    return table.take(np.repeat(np.arange(len(table)), counts))


def _table(schema: pa.Schema, own: Mapping[str, Any], others: pa.Table) -> pa.Table:
    return pa.table(
        [own[name] if name in own else others[name] for name in schema.names], schema=schema
    )


def record_matrices(store: Store, spec: RunSpec, suite: Suite, warn: Callable[[str], None]) -> None:
    algorithm, parameters = spec.configuration.algorithm, spec.configuration.parameters
    assert isinstance(algorithm, GeneticAlgorithm)
    assert isinstance(parameters, SgaParameters)
    size = parameters.population_size
    instances = {case.instance.name: case.instance for case in suite.cases}
    held = {tuple(row.values()) for row in store.matrices(MATRIX_KEY).to_pylist()}
    rows = store.rows_of(run_record(spec, suite), [*RUN_COLUMNS, "evaluations"])
    tables, unreached = [], set()
    for row in rows.filter(pc.field("replication") == 0).to_pylist():
        for generation in spec.matrix_at:
            labels = {name: row[name] for name in RUN_COLUMNS} | {"generation": generation}
            if generation >= row["evaluations"] // size:
                unreached.add(generation)
            elif tuple(labels[name] for name in MATRIX_KEY) not in held:
                run = instances[row["instance"]], parameters, row["seed"], generation
                matrix = awaited(in_background(partial(algorithm.probability_matrix, *run)))
                columns = {
                    name: pa.repeat(label, len(matrix["job"])) for name, label in labels.items()
                }
                tables.append(pa.table(columns | matrix).cast(MATRICES))
    if tables:
        store.add_matrices(pa.concat_tables(tables))
    if unreached:
        warn(
            f"matrixAt: {spec.configuration.algo} ended before generation {min(unreached)}. "
            "The first generation is 0."
        )
