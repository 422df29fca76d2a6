"""Stores the probability matrices that `matrixAt` asks for, by repeating the first replication."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from acga.algorithms.genetic import GeneticAlgorithm, SgaParameters
from acga.datasets import Suite
from acga.experiment.settings import RunSpec
from acga.experiment.subscribers import HydraJob, Subscriber, Warn
from acga.interrupts import awaited, in_background
from acga.store import RunRecord, Store
from acga.store.schema import MATRICES, MATRIX_KEY, RUN_COLUMNS
from acga.surroundings import contained


class MatrixRecorder(Subscriber):
    def __init__(self, store: Store, warn: Warn) -> None:
        self._store, self._warn = store, warn
        self._jobs: list[HydraJob] = []

    def added(self, jobs: Sequence[HydraJob]) -> None:
        self._jobs += [job for job in jobs if job.spec.matrix_at]

    def ended(self, error: BaseException | None) -> None:
        if not error:
            for job in self._jobs:
                self._record(*job)

    def _record(self, spec: RunSpec, suite: Suite, record: RunRecord) -> None:
        algorithm, parameters = spec.configuration.algorithm, spec.configuration.parameters
        assert isinstance(algorithm, GeneticAlgorithm)
        assert isinstance(parameters, SgaParameters)
        size = parameters.population_size
        instances = {case.instance.name: case.instance for case in suite.cases}
        held = {tuple(row.values()) for row in self._store.matrices(MATRIX_KEY).to_pylist()}
        rows = self._store.rows_of(record, [*RUN_COLUMNS, "evaluations"])
        tables, unreached = [], set()
        for row in rows.filter(pc.field("replication") == 0).to_pylist():
            for generation in spec.matrix_at:
                labels = {name: row[name] for name in RUN_COLUMNS} | {"generation": generation}
                if generation >= row["evaluations"] // size:
                    unreached.add(generation)
                elif tuple(labels[name] for name in MATRIX_KEY) not in held:
                    run = instances[row["instance"]], parameters, row["seed"], generation
                    matrix = awaited(in_background(partial(_matrix, algorithm, *run)))
                    columns = {
                        name: pa.repeat(label, len(matrix["job"])) for name, label in labels.items()
                    }
                    tables.append(pa.table(columns | matrix).cast(MATRICES))
        if tables:
            self._store.add_matrices(pa.concat_tables(tables))
        if unreached:
            self._warn(
                f"matrixAt: {spec.configuration.algo} ended before generation {min(unreached)}. "
                "The first generation is 0."
            )


def _matrix(algorithm: GeneticAlgorithm, *run: Any) -> Any:
    with contained():  # the search may call users' code
        return algorithm.probability_matrix(*run)
