"""Checks a folder's rows: it costs every schedule again, and repeats a sample of the runs."""

import json
import math
import random
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pyarrow as pa

from acga.algorithms import Configuration
from acga.archive.restoring import PublicInstances, RestoredJob, UncheckableError
from acga.errors import AcgaError
from acga.experiment.tasks import Batch, BatchRunner, Replication, Task
from acga.plugins.code import short_hash
from acga.plugins.state import state_restored
from acga.problems import Instance
from acga.problems.custom import CustomProblem
from acga.store import RunRecord, Store, gap_percent
from acga.store.provenance import Provenance
from acga.store.schema import (
    GROUP,
    USED_TARGET,
    configuration_values,
    is_imported,
    row_numbers,
)
from acga.surroundings import contained

Row = Mapping[str, Any]


@dataclass
class Findings:
    runs: int
    costed: int = 0
    repeated: int = 0
    repeated_from_bytecode: int = 0
    differences: list[str] = field(default_factory=list)
    # The number of runs for each reason. A run that is not costed is not repeated either.
    not_costed: Counter[str] = field(default_factory=Counter)
    not_repeated: Counter[str] = field(default_factory=Counter)


def verify(folder: Path, sample_size: int) -> Findings:
    """Runs the folder's code. `sample_size` runs of each Hydra job are repeated."""
    with TemporaryDirectory(prefix="acga-verify-") as scratch:
        return _Verifier(Store(folder.absolute()), Path(scratch).resolve(), sample_size).run()


class _Verifier:
    def __init__(self, store: Store, scratch: Path, sample_size: int) -> None:
        self._store, self._scratch, self._sample_size = store, scratch, sample_size
        self._provenance, self._public = Provenance(store.folder), PublicInstances()
        self._rows = store.replications().combine_chunks()
        self._findings = Findings(len(self._rows))

    def run(self) -> Findings:
        for name in self._provenance.copies():
            with self._attempt(Counter(), 0):
                self._provenance.read_copy(name)
        entries, waiting = self._provenance.entries("job"), row_numbers(self._rows, GROUP)
        # Hydra jobs may share rows, and an older one may lack the entry that a newer one has.
        for record in sorted(self._store.records(), key=lambda one: one.id not in entries):
            if groups := [waiting.pop(key) for key in record.groups if key in waiting]:
                rows = self._rows.take(np.concatenate(groups))
                self._check_job(record, entries.get(record.id, {}), rows)
        for numbers in waiting.values():
            values = json.loads(self._rows["parameters"][numbers[0]].as_py())
            reason = "they were imported" if is_imported(values) else "jobs/ has no record of them"
            self._findings.not_costed[reason] += len(numbers)
        self._findings.differences = list(dict.fromkeys(self._findings.differences))
        return self._findings

    @contextmanager
    def _attempt(self, unchecked: Counter[str], runs: int) -> Iterator[None]:
        """What the folder keeps but cannot run counts as a difference."""
        try:
            yield
        except UncheckableError as reason:
            unchecked[str(reason)] += runs
        except Exception as error:  # a pickle may raise anything
            kind = "" if isinstance(error, AcgaError) else f"{type(error).__name__}: "
            self._findings.differences.append(f"{kind}{error}")

    def _check_job(self, record: RunRecord, entry: Mapping[str, Any], rows: pa.Table) -> None:
        findings = self._findings
        root = self._scratch / short_hash(record.id)
        with self._attempt(findings.not_costed, len(rows)), contained():
            job = RestoredJob(record, entry, self._provenance, root)
            job.enter()
            loaded = job.kept_instances() or self._public.of(record)
            instances = {(one.name, one.digest): one for one in loaded}
            costed: list[int] = []
            for key, numbers in row_numbers(rows, ("instance", "instance_id")).items():
                if key in instances:
                    self._check_costs(instances[key], rows.take(numbers))
                    costed += numbers.tolist()
                else:
                    findings.not_costed["their instance has other numbers here"] += len(numbers)
            if costed:
                with self._attempt(findings.not_repeated, len(costed)):
                    size = min(self._sample_size, len(costed))
                    sample = rows.take(random.Random(record.id).sample(costed, size))
                    self._repeat(job, instances, sample.to_pylist())

    def _check_costs(self, instance: Instance, rows: pa.Table) -> None:
        if isinstance(instance, CustomProblem):
            instance = instance.with_fresh_data()
        with state_restored(instance.plugins):
            for row in rows.to_pylist():
                self._note(row, _schedule_fault(instance, row) or _gap_fault(row))
                self._findings.costed += 1

    def _repeat(
        self, job: RestoredJob, instances: Mapping[tuple, Instance], sample: list[Row]
    ) -> None:
        values = configuration_values(json.loads(sample[0]["parameters"]))
        if values.get("time_limit"):
            raise UncheckableError("a time limit makes their result depend on the machine")
        configuration = job.configuration(values, sample[0]["search_version"])
        for row in sample:
            instance = instances[row["instance"], row["instance_id"]]
            self._note(row, _repetition_fault(configuration, instance, row))
            self._findings.repeated += 1
            self._findings.repeated_from_bytecode += job.has_live_functions

    def _note(self, row: Row, fault: str | None) -> None:
        if fault:
            run = f"Replication {row['replication']} of {row['algo']} on {row['instance']}"
            self._findings.differences.append(f"{run} {fault}")


def _schedule_fault(instance: Instance, row: Row) -> str | None:
    try:
        genes = instance.genes(row["sequence"], row["machines"])
    except AcgaError as error:
        return f"has no valid schedule: {error}"
    if not _is_same(cost := instance.objective(genes), row["objective"]):
        return f"has a stored cost of {row['objective']}, but its schedule costs {cost}."
    starts = row["starts"] and instance.solution(genes).starts
    if starts is not None and not np.allclose(starts, row["starts"], rtol=1e-12, atol=1e-9):
        return "has other starting times than its sequence gives."
    return None


def _gap_fault(row: Row) -> str | None:
    objective, reference = (np.array([row[name]], float) for name in ("objective", "reference"))
    gap = float(gap_percent(objective, reference)[0])
    if row["gap_percent"] is None or math.isclose(gap, row["gap_percent"], abs_tol=1e-6):
        return None
    return f"has a stored gap of {row['gap_percent']}%, but its cost gives {gap}%."


def _repetition_fault(configuration: Configuration, instance: Instance, row: Row) -> str | None:
    number, target = row["replication"], json.loads(row["parameters"]).get(USED_TARGET)
    task = Task(configuration, instance, row["sweep_seed"], [number], target)
    reply = BatchRunner().run(Batch([Replication(task, number)], math.inf))
    if reply.output is None:
        return f"fails when it is repeated: {reply.errors[0]}"
    [found] = reply.output.measures
    if not _is_same(found["objective"], row["objective"]):
        return f"has a stored cost of {row['objective']}, but {found['objective']} when repeated."
    if reply.output.sequences.tolist() != row["sequence"]:
        return "finds another sequence when it is repeated."
    for name in ("seed", "evaluations"):
        if found[name] != row[name]:
            return f"has {name}={row[name]}, but {found[name]} when it is repeated."
    return None


def _is_same(cost: float, stored: float | None) -> bool:
    """Another processor may round a sum of fractions differently, but not one of whole numbers."""
    if stored is None or (float(cost).is_integer() and stored.is_integer()):
        return cost == stored
    return math.isclose(cost, stored, rel_tol=1e-12, abs_tol=1e-12)
