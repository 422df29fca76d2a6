"""Turns workers' results into rows, and stores them every few seconds."""

import time
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from acga.datasets import Suite
from acga.experiment.cost_check import CostCheck
from acga.experiment.specs import functions_without_file
from acga.experiment.tasks import MEASURES, Finished, Output, Task
from acga.interrupts import uninterrupted
from acga.problems import Instance
from acga.store import Store, gap_percent
from acga.store.schema import (
    COMPACT_CONVERGENCE,
    PARAMETERS,
    REPLICATIONS,
    USED_TARGET,
    parameters_json,
)
from acga.store.store import References

_SAVE_SECONDS = 5.0  # a kill loses at most this much finished work, plus one batch a worker
# Keeps memory flat, however fast results arrive.
# Saving at about one part's size means that the part is not rewritten.
_SAVE_BYTES = 20 * 2**20


class Recorder:
    """The one writer of a sweep's rows. However often it saves, they fill one part at a time."""

    def __init__(self, store: Store, costs: CostCheck) -> None:
        self._store, self._appender, self._costs = store, store.appender(), costs
        self._shared = REPLICATIONS.empty_table()  # a row for each task
        self._row_of: dict[Task, int] = {}
        self._references: dict[tuple[str, str], tuple[float, bool]] = {}
        self._saved_instances: set[tuple[str, str]] = set()
        self._unsaved: list[Finished] = []
        self._bytes = 0
        self._saved_at = time.monotonic()

    def expect(self, tasks: Sequence[Task], suites: Sequence[Suite]) -> None:
        """Prepares for the tasks' results, and gives stored rows the suites' references."""
        distinct = {id(suite): suite for suite in suites}.values()
        suite_of = {_key(case.instance): suite for suite in distinct for case in suite.cases}
        shared = [_shared(task, suite_of[_key(task.instance)]) for task in tasks]
        self._row_of |= {task: row for row, task in enumerate(tasks, len(self._shared))}
        self._shared = pa.concat_tables([self._shared, pa.Table.from_pylist(shared, REPLICATIONS)])
        self._set_references(
            {
                _key(case.instance): (case.reference, case.proven)
                for suite in distinct
                for case in suite.cases
                if case.reference is not None
            }
        )

    def adopt_proven_optima(self) -> None:
        """An optimum that a run has proven becomes the reference of an instance that has none."""
        proven = self._store.proven_optima()
        self._set_references({key: proven[key] for key in proven.keys() - self._references})

    def _set_references(self, references: References) -> None:
        changed = dict(references.items() - self._references.items())
        self._references |= changed
        self._store.update_references(changed)
        if self._saved_instances & changed.keys():  # the appender's copy of its part is outdated
            self._appender = self._store.appender()

    def add(self, finished: Iterable[Finished]) -> None:
        for tasks, output in finished:
            self._unsaved.append(Finished(tasks, output))
            arrays = output.sequences, *output.traces.values(), *output.starts, *output.machines
            self._bytes += sum(array.nbytes for array in arrays if array is not None)

    @property
    def is_due(self) -> bool:
        return self._bytes > _SAVE_BYTES or time.monotonic() - self._saved_at > _SAVE_SECONDS

    def save(self) -> pa.Table | None:
        """Returns the rows that it stored, if any. It stores none whose cost is impossible."""
        with uninterrupted():
            finished, self._unsaved, self._bytes = self._unsaved, [], 0
            if not finished:
                return None
            outputs = [output for _, output in finished]
            tasks = [task for of_batch, _ in finished for task in of_batch]
            instances = [_key(task.instance) for task in tasks]
            references = [self._references.get(key, (None, None)) for key in instances]
            shared = self._shared.take([self._row_of[task] for task in tasks])
            rows = _replications(shared, references, outputs)
            traces = _convergence(rows, outputs)
            if not (is_accepted := self._costs.accept(rows)).all():
                lengths = np.concatenate([output.trace_lengths for output in outputs])
                rows, traces = rows.filter(is_accepted), traces.filter(is_accepted.repeat(lengths))
            self._appender.append(rows, traces)
            self._saved_instances.update(instances)
            self._saved_at = time.monotonic()
            return rows


def _key(instance: Instance) -> tuple[str, str]:
    return instance.name, instance.digest


def _shared(task: Task, suite: Suite) -> dict[str, Any]:
    """The columns that are the same in all rows of a task."""
    configuration, instance = task.configuration, task.instance
    parameters = configuration.values | _parameters_of(suite)
    if task.reference is not None:
        parameters[USED_TARGET] = task.reference
    return {
        **{name: configuration.built_in_values.get(name) for name in PARAMETERS.names},
        "config_id": configuration.id,
        "max_evaluations": task.budget.evaluations,
        "time_limit": task.budget.time_limit,
        "search_version": configuration.algorithm.version,
        "parameters": parameters_json(parameters),
        "instance": instance.name,
        "instance_id": instance.digest,
        "n_jobs": instance.n_jobs,
        "weights": suite.weights,
        "sweep_seed": task.sweep_seed,
    }


def _parameters_of(suite: Suite) -> dict[str, Any]:
    own = {f"instances.{name}": value for name, value in suite.parameters.items()}
    return own | functions_without_file(suite.plugins)


def _replications(shared: pa.Table, references: list[Any], outputs: list[Output]) -> pa.Table:
    reference, is_proven = zip(*references, strict=True)
    measures = np.concatenate([output.measures for output in outputs])
    jobs = np.concatenate([output.sequences for output in outputs], dtype=np.int32)
    offsets = np.concatenate([[0], shared["n_jobs"].to_numpy().cumsum()])
    gaps = gap_percent(measures["objective"], np.array(reference, float))
    workers = pa.Table.from_pylist([{"node": one.node, "worker": one.worker} for one in outputs])
    workers = _repeated(workers, [len(output.measures) for output in outputs])
    own = {name: measures[name] for name in MEASURES.names or ()} | {
        "sequence": pa.ListArray.from_arrays(offsets, jobs),
        "starts": [row for output in outputs for row in output.starts],
        "machines": [row for output in outputs for row in output.machines],
        "reference": reference,
        "reference_proven": is_proven,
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
