"""Time acga's logging of a results folder beside bare MLflow calls with the same contents."""

import argparse
import os
import tempfile
from functools import partial
from pathlib import Path

from acga.store import RunRecord, Store
from acga.store.records import TrackingSettings
from acga.tracking import Tracker
from acga.tracking.tracker import mlflow_environment
from scripts.benchmarks.measuring import Finding, hardware_line, interleaved, print_table


def logging_ratio(folder: Path, rounds: int = 2) -> tuple[float, float]:
    """The seconds for each configuration that acga takes, and that bare MLflow takes.

    acga's tracking process does all that it does after a sweep: it reads the rows and traces,
    computes the metrics, and writes the artifacts. Its start, measured with nothing to log, is
    subtracted. The bare calls only create each run, log its ready-made metrics and parameters in
    one batch, and end it. Each gets an empty SQLite database beside the folder, which stays as
    it is.
    """
    os.environ.update(mlflow_environment())
    from mlflow.entities import Metric, Param

    from acga.tracking.connection import connect

    records = Store(folder).records()
    contents: list[tuple[str, list[Metric], list[Param]]] = []

    def track(wanted: list[RunRecord]) -> Path:
        output = Path(tempfile.mkdtemp(dir=scratch))
        for name in "jobs", "replications", "convergence":
            (output / name).symlink_to((folder / name).resolve())
        with Tracker(output, TrackingSettings()) as tracker:
            tracker.log(wanted)
            if warnings := tracker.finish():
                raise SystemExit("\n".join(warnings))
        return output

    def with_acga(_: int) -> None:
        output = track(records)
        if contents:
            return
        client, experiment = connect(output, TrackingSettings(), print)  # in the untimed round
        for run in client.search_runs([experiment], max_results=len(records)):
            history = partial(client.get_metric_history, run.info.run_id)
            metrics = [point for name in run.data.metrics for point in history(name)]
            params = [Param(*item) for item in run.data.params.items()]
            contents.append((run.info.run_name, metrics, params))

    def bare(_: int) -> None:
        client, experiment = connect(Path(tempfile.mkdtemp(dir=scratch)), TrackingSettings(), print)
        for name, metrics, params in contents:
            run_id = client.create_run(experiment, run_name=name).info.run_id
            client.log_batch(run_id, metrics, params)
            client.set_terminated(run_id)

    def start(_: int) -> None:
        track([])

    with tempfile.TemporaryDirectory(dir=folder.resolve().parent) as scratch:
        measured = interleaved({"acga": with_acga, "start": start, "MLflow": bare}, rounds)
    ours, fixed, theirs = (times.median_seconds for times in measured.values())
    return (ours - fixed) / len(contents), theirs / len(contents)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="the output folder of a finished sweep")
    ours, bare = logging_ratio(parser.parse_args().folder)
    finding = Finding("Logging a configuration / bare MLflow", ours, bare, at_most=1.5)
    print_table(["What", "Measured", "Target", "Met"], [finding.row()])
    print(hardware_line("mlflow"))


if __name__ == "__main__":
    main()
