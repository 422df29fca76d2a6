"""Records the probability matrices that `matrixAt` asks for, from each first replication."""

from collections.abc import Callable
from functools import partial

import pyarrow as pa
import pyarrow.compute as pc

from acga.algorithms.genetic import GeneticAlgorithm, SgaParameters
from acga.datasets import Suite
from acga.experiment.plan import job_record
from acga.experiment.settings import RunSpec
from acga.interrupts import awaited, in_background
from acga.store import Store
from acga.store.schema import MATRICES, MATRIX_KEY, RUN_COLUMNS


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
