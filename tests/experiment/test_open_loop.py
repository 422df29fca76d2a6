"""Work that is added while a sweep runs gives the same folder as work added at once."""

import sqlite3
from contextlib import closing, nullcontext
from dataclasses import replace

from acga.algorithms import configure
from acga.cluster import ClusterSettings
from acga.experiment import Listener, Progress
from acga.experiment.settings import InstanceSettings, RunSpec, SweepSettings
from acga.experiment.subscribers import Subscriber
from acga.experiment.sweep import Sweep
from acga.store.records import TrackingSettings
from tests.support import reproducible_rows, stored

SMALL = InstanceSettings(only=("et20_*",))


def specs(replications, starts=(2, 5)):
    configurations = [configure(evaluations=1000, starting_gen=start) for start in starts]
    return [RunSpec(configuration, SMALL, replications) for configuration in configurations]


def opened(folder, listener=None, *, tracked=False):
    settings = SweepSettings(folder, ClusterSettings("inline"), TrackingSettings(enabled=tracked))
    return Sweep(settings, listener)


def test_six_rounds_leave_one_part_and_one_mlflow_run_for_each_hydra_job(tmp_path):
    with opened(tmp_path / "rounds", tracked=True) as sweep:
        for replications in range(1, 7):
            sweep.run(specs(replications))
    assert (sweep.computed, sweep.reused, sweep.is_tracked) == (36, 0, True)
    with opened(tmp_path / "at once") as sweep:
        sweep.run(specs(6))
    for dataset in "replications", "convergence":
        assert len(list((tmp_path / "rounds" / dataset).iterdir())) == 1
        expected = reproducible_rows(tmp_path / "at once", dataset)
        assert reproducible_rows(tmp_path / "rounds", dataset) == expected
    with closing(sqlite3.connect(tmp_path / "rounds/mlflow.db")) as database:
        assert database.execute("select status from runs").fetchall() == [("FINISHED",)] * 2


def test_a_subscriber_hears_of_stored_rows_and_may_add_work(tmp_path):
    heard, queued = [], []

    class OneMoreRound(Subscriber, Listener, Progress):
        def saved(self, rows):
            heard.extend(rows["replication"].to_pylist())
            assert len(stored(tmp_path)) == len(heard)
            sweep.add(specs(min(max(heard) + 2, 3)))

        def ended(self, error):
            heard.append(error)

        def progress(self, runs, work):
            queued.append(runs)
            return nullcontext(self)

        def extend(self, runs, work):
            queued.append(runs)

    with opened(tmp_path, driver := OneMoreRound()) as sweep:
        sweep.subscribe(driver)
        sweep.run(specs(1))
    assert heard == [0] * 6 + [1] * 6 + [2] * 6 + [None]
    assert sum(queued) == 18


def test_a_driver_can_wait_for_a_part_of_the_queue(tmp_path):
    with opened(tmp_path) as sweep:
        first = sweep.add(specs(2))
        sweep.add(specs(5000))
        sweep.wait(first)
        assert [sweep.store.rows_of(record).num_rows for record in first] == [6, 6]
        assert sweep.computed < 30_000


def test_a_reference_from_a_later_round_reaches_all_rows(tmp_path):
    (tmp_path / "orders.csv").write_text("job,processing_time,due_date\na,3,5\nb,4,4\n")
    (tmp_path / "best.csv").write_text("instance,reference\norders,2\n")
    bare = InstanceSettings("files", path=str(tmp_path / "orders.csv"))
    known = replace(bare, references=str(tmp_path / "best.csv"))
    with opened(tmp_path / "out") as sweep:
        for replications, instances in enumerate([bare, known, bare], 1):
            sweep.run([replace(specs(replications)[0], instances=instances)])
    assert stored(tmp_path / "out")["reference"].to_pylist() == [2, 2, 2]
