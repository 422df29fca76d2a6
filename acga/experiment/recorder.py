"""Stores workers' results every few seconds, and the probability matrices that were asked for."""

import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from acga.algorithms.genetic import GeneticAlgorithm, SgaParameters
from acga.datasets import Suite
from acga.experiment.plan import STOPPED_AT, job_record
from acga.experiment.settings import RunSpec
from acga.experiment.specs import functions_without_file
from acga.experiment.tasks import Finished, Task, TaskOutput
from acga.interrupts import awaited, in_background, uninterrupted
from acga.store import Store, gap_percent
from acga.store.schema import (
    CONVERGENCE,
    MATRICES,
    MATRIX_KEY,
    REPLICATIONS,
    RUN_COLUMNS,
    parameters_json,
)

_SAVE_SECONDS = 5.0  # a kill loses at most this much finished work, plus one time slice
_SAVE_BYTES = 16 * 2**20  # keeps memory flat, however fast results arrive


class Recorder:
    def __init__(self, store: Store, suites: Sequence[Suite]) -> None:
        self._appender = store.appender()
        self._facts = {
            (case.instance.name, case.instance.digest): {
                "weights": suite.weights,
                "reference": case.reference,
                "reference_proven": None if case.reference is None else case.proven,
            }
            for suite in suites
            for case in suite.cases
        }
        self._parameters = {
            (case.instance.name, case.instance.digest): _parameters_of(suite)
            for suite in suites
            for case in suite.cases
        }
        self._unsaved: list[Finished] = []
        self._bytes = 0
        self._saved_at = time.monotonic()

    def add(self, finished: Iterable[Finished]) -> None:
        for task, results in finished:
            self._unsaved.append((task, results))
            self._bytes += results.traces.nbytes + results.sequences.nbytes

    @property
    def is_due(self) -> bool:
        return self._bytes > _SAVE_BYTES or time.monotonic() - self._saved_at > _SAVE_SECONDS

    def save(self) -> None:
        with uninterrupted():
            finished, self._unsaved, self._bytes = self._unsaved, [], 0
            if finished:
                results = [part for _, part in finished]
                replications = _replications([self._shared(*pair) for pair in finished], results)
                self._appender.append(replications, _convergence(replications, results))
                self._saved_at = time.monotonic()

    def _shared(self, task: Task, results: TaskOutput) -> dict[str, Any]:
        """The columns that are the same in all rows of a task."""
        instance = task.instance
        parameters = task.configuration.values | self._parameters[instance.name, instance.digest]
        if task.reference is not None:
            parameters[STOPPED_AT] = task.reference
        return {
            **task.configuration.built_in_values,
            **self._facts[instance.name, instance.digest],
            "config_id": task.configuration.id,
            "max_evaluations": task.configuration.budget.evaluations,
            "search_version": task.configuration.algorithm.version,
            "parameters": parameters_json(parameters),
            "instance": instance.name,
            "instance_id": instance.digest,
            "n_jobs": instance.n_jobs,
            "sweep_seed": task.sweep_seed,
            "node": results.node,
            "worker": results.worker,
        }


def _parameters_of(suite: Suite) -> dict[str, Any]:
    own = {f"instances.{name}": value for name, value in suite.parameters.items()}
    return own | functions_without_file(suite.plugins)


def _replications(shared: list[dict[str, Any]], results: list[TaskOutput]) -> pa.Table:
    rows = _repeated(pa.Table.from_pylist(shared, REPLICATIONS), [len(r.measures) for r in results])
    measures = np.concatenate([part.measures for part in results])
    jobs = np.concatenate([part.sequences.ravel() for part in results], dtype=np.int32)
    offsets = np.concatenate([[0], rows["n_jobs"].to_numpy().cumsum()])
    gaps = gap_percent(measures["objective"], rows["reference"].to_numpy())
    own = _fields(measures) | {
        "sequence": pa.ListArray.from_arrays(offsets, jobs),
        "gap_percent": pa.array(gaps, mask=np.isnan(gaps)),
    }
    return _table(REPLICATIONS, own, rows)


def _convergence(replications: pa.Table, results: list[TaskOutput]) -> pa.Table:
    own = _fields(np.concatenate([part.traces for part in results]))
    keys = replications.select([name for name in CONVERGENCE.names if name not in own])
    lengths = np.concatenate([part.trace_lengths for part in results])
    return _table(CONVERGENCE, own, _repeated(keys, lengths))


def _repeated(table: pa.Table, counts: Any) -> pa.Table:
    return table.take(np.repeat(np.arange(len(table)), counts))


def _fields(records: np.ndarray) -> dict[str, Any]:
    return {name: records[name] for name in records.dtype.names or ()}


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
    rows = store.rows_of(job_record(spec, suite), [*RUN_COLUMNS, "evaluations"])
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
