"""Finds results that cost less than is possible. It runs in the driver, apart from any search."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from acga.experiment.subscribers import HydraJob, Subscriber
from acga.store import RunRecord, Store
from acga.store.bounds import (
    HAS_PROOF,
    PROOF_COLUMNS,
    Bound,
    cost_text,
    is_impossible,
    proven_bounds,
    strongest,
)
from acga.store.labels import (
    SETTINGS_COLUMNS,
    built_in_defaults,
    configuration_labels,
    configuration_settings,
)
from acga.store.names import read_names
from acga.store.schema import KEY, row_numbers, row_tuples
from acga.store.store import distinct_rows
from acga.text import counted, visible

_COLUMNS = list(dict.fromkeys([*SETTINGS_COLUMNS, *KEY, "instance", "replication", "objective"]))
_CODE_CAUSE = "the cost function is wrong or keeps state, or a search changed the instance's data"
_REFERENCE_CAUSE = "the reference is wrong, rounded up, or marked as proven by mistake"


class CostCheck(Subscriber):
    """Compares costs with the proven references, the instances' own bounds and the runs' proofs."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._records: dict[str, RunRecord] = {}
        self._references: dict[tuple[str, str], Bound] = {}  # by name and id; only proven ones
        self._proofs: dict[str, Bound] = {}  # by id
        self._refused: list[pa.Table] = []
        self._stored: list[pa.Table] = []  # rows that were stored before their bound was known

    def added(self, jobs: Sequence[HydraJob]) -> None:
        self._records |= {job.record.id: job.record for job in jobs}
        for suite in {id(job.suite): job.suite for job in jobs}.values():
            for case in suite.cases:
                instance = case.instance
                if case.proven and case.reference is not None:
                    self._references[instance.name, instance.digest] = Bound(case.reference, True)
                if instance.bounds:
                    self._raise(instance.digest, Bound(float(instance.bounds.lower)))
        self._add_proofs(self._store.replications(PROOF_COLUMNS, HAS_PROOF))

    def accept(self, rows: pa.Table) -> NDArray[np.bool_]:
        """A mask of the new rows that may be stored. The others become `failures`."""
        self._add_proofs(rows)
        is_refused = self._is_impossible(rows)
        if is_refused.any():
            self._refused.append(rows.select(_COLUMNS).filter(is_refused))
        return ~is_refused

    def check_stored(self) -> None:
        """Checks the sweep's stored rows, since a bound may be newer than a row that breaks it."""
        if found := list(self._store.rows_of_each(list(self._records.values()), _COLUMNS)):
            rows = pa.concat_tables(found)
            self._stored = [rows.filter(self._is_impossible(rows))]

    @property
    def refused(self) -> int:
        return sum(map(len, self._refused))

    @property
    def failures(self) -> list[str]:
        """A message for each configuration that has impossible costs."""
        if not any(map(len, self._refused + self._stored)):
            return []
        labels = self._labels()
        kept = "Such results were stored earlier. If they are wrong, use another output folder."
        return [
            *self._messages(self._refused, labels, "Such results are not stored."),
            *self._messages(self._stored, labels, kept),
        ]

    def _add_proofs(self, rows: pa.Table) -> None:
        for instance_id, bound in proven_bounds(rows).items():
            self._raise(instance_id, bound)

    def _raise(self, instance_id: str, bound: Bound) -> None:
        self._proofs[instance_id] = strongest([self._proofs.get(instance_id), bound])

    def _bound(self, name: str, instance_id: str) -> Bound:
        return strongest([self._references.get((name, instance_id)), self._proofs.get(instance_id)])

    def _is_impossible(self, rows: pa.Table) -> NDArray[np.bool_]:
        bounds = np.empty(len(rows))
        for instance, numbers in row_numbers(rows, ("instance", "instance_id")).items():
            bounds[numbers] = self._bound(*instance).value
        return is_impossible(rows["objective"].to_numpy(), bounds)

    def _labels(self) -> dict[str, str]:
        tables = [self._store.replications(SETTINGS_COLUMNS), *self._refused]
        rows = distinct_rows(pa.concat_tables(table.select(SETTINGS_COLUMNS) for table in tables))
        defaults = built_in_defaults()
        settings = configuration_settings(row_tuples(rows, SETTINGS_COLUMNS), defaults)
        return configuration_labels(settings, defaults, names=read_names(self._store.folder))

    def _messages(self, tables: list[pa.Table], labels: dict[str, str], fate: str) -> Iterator[str]:
        if not tables:
            return
        rows = distinct_rows(pa.concat_tables(tables))  # Hydra jobs may share rows
        rows = rows.sort_by([("instance", "ascending"), ("replication", "ascending")])
        for (config_id,), numbers in row_numbers(rows, ["config_id"]).items():
            first = rows.slice(numbers[0], 1).to_pylist()[0]
            fault = self._fault(first["objective"], first["instance"], first["instance_id"])
            more = ""
            if len(numbers) > 1:
                instances = counted(len(rows["instance_id"].take(numbers).unique()), "instance")
                more = (
                    f" In all, {len(numbers):,} of its runs on {instances} have impossible costs."
                )
            yield f"Replication {first['replication']} of {labels[config_id]} {fault}{more} {fate}"

    def _fault(self, cost: float, name: str, instance_id: str) -> str:
        if not math.isfinite(cost):
            return f"on {visible(name)} has a cost of {cost}. Probably {_CODE_CAUSE}."
        # A proof leaves no doubt, so it is named in preference to a reference, which may be wrong.
        bound, causes = self._proofs.get(instance_id, Bound()), f"Probably {_CODE_CAUSE}"
        if not is_impossible(cost, bound.value):
            bound = self._references[name, instance_id]
            causes = f"Either {_REFERENCE_CAUSE}, or {_CODE_CAUSE}"
        return f"has a cost of {cost_text(cost)}, below {bound.describe(visible(name))}. {causes}."
