"""Against real MLflow on SQLite, in this process, which saves importing it for each test."""

import json
import shutil

import pyarrow as pa
import pytest
from matplotlib.image import imread

from acga.store import Store
from acga.tracking import contents
from acga.tracking.recovery import recovered_records
from acga.tracking.view import VIEW_TAG
from tests.store.sample import job, results
from tests.tracking.syncing import artifacts, sync


@pytest.fixture
def store(tmp_path):
    store = Store(tmp_path / "résultats ?a=1 #2 100% %41")
    store.save_record(job(startingGen=200))
    store.appender().append(*results(cpu_seconds=0.25))
    return store


def test_what_a_run_holds(store, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    client, (run,) = sync(store)
    assert run.info.run_name == "acga"
    assert run.data.params.items() >= {"startingGen": "200", "replications": "2"}.items()
    expected = {"mean_gap_percent": 10, "share_optimal": 0, "gap_by_instance/a": 10}
    expected |= {"mean_seconds": 0.5, "mean_cpu_seconds": 0.25, "rows": 2}
    assert run.data.metrics.items() >= expected.items()
    history = client.get_metric_history(run.info.run_id, "convergence_gap_percent")
    assert [point.step for point in history] == [100, 120, 150, 200, 240, 300, 400]
    assert [point.value for point in history] == [100, 100, 100, 50, 50, 50, 10]
    assert artifacts(run).is_relative_to(store.folder)
    assert (artifacts(run) / "config.yaml").read_text() == "algo: acga\n"
    assert (artifacts(run) / "convergence.csv").read_text().split()[-1] == "400,10.0"
    pixels = imread(artifacts(run) / "convergence.png")
    assert (pixels.shape, pixels.min(), pixels.max()) == ((462, 770), 0, 1)
    assert list(tmp_path.iterdir()) == [store.folder]


def test_a_miss_of_a_reference_of_zero_counts_in_the_metrics():
    rows = pa.concat_tables([results()[0], results(instance="z", objective=30, reference=0)[0]])
    logged = contents.figures(rows, by_instance=True)
    expected = {"mean_gap_percent": 20, "gap_divisor": 100, "gap_by_instance/z": 30}
    assert logged.items() >= expected.items()


def test_unchanged_rows_keep_their_run_and_a_new_job_renames_it(tmp_path):
    store = Store(tmp_path)

    def add(config, starting_gen):
        parameters = json.dumps({"algo": "acga", "starting_gen": starting_gen})
        store.save_record(job(config, startingGen=starting_gen))
        store.appender().append(*results(config, parameters=parameters))
        return sync(store)[1]

    (first,) = add("c1", 200)
    assert first.info.run_name == "acga"
    runs = add("c2", 500)
    assert [run.info.run_name for run in runs] == ["acga startingGen=200", "acga startingGen=500"]
    assert runs[0].info.run_id == first.info.run_id


def test_more_rows_replace_the_run_and_keep_what_the_user_added(store):
    client, (first,) = sync(store)
    client.set_tag(first.info.run_id, "paper", "table 3")
    client.update_run(first.info.run_id, name="mine")
    store.save_record(job(startingGen=200, replications=3))
    store.appender().append(*results(replications=[2]))
    client, (run,) = sync(store)
    assert (run.data.metrics["rows"], run.data.tags["paper"]) == (3, "table 3")
    assert run.info.run_name == "mine"

    client.delete_experiment(run.info.experiment_id)
    _, (restored,) = sync(store)
    assert restored.info.run_id == run.info.run_id


def test_a_run_cut_short_is_replaced_and_lost_artifacts_are_restored(store):
    client, (first,) = sync(store)
    client.update_run(first.info.run_id, status="RUNNING")
    _, (second,) = sync(store)
    shutil.rmtree(store.folder / "mlflow-artifacts")
    _, (third,) = sync(store)
    assert first.info.run_id != second.info.run_id == third.info.run_id
    assert (artifacts(third) / "convergence.png").exists()


def test_artifacts_follow_a_moved_folder(store, tmp_path):
    _, (before,) = sync(store)
    moved = Store(store.folder.rename(tmp_path / "moved"))
    _, (after,) = sync(moved)
    assert after.info.run_id == before.info.run_id
    assert artifacts(after).is_relative_to(moved.folder)
    assert not store.folder.exists()


def test_lost_job_records_never_double_a_run(store, tmp_path):
    _, (original,) = sync(store)
    shutil.rmtree(store.folder / "jobs")
    assert [run.info.run_id for run in sync(store)[1]] == [original.info.run_id]
    _, (stand_in,) = sync(store, experiment="new")
    assert stand_in.data.metrics == original.data.metrics
    store.save_record(job(startingGen=200))
    _, (run,) = sync(store, experiment="new")
    assert run.data.params == original.data.params


def test_a_damaged_or_half_made_database_is_built_again(store):
    for name in ("mlflow.db", ".mlflow.db.new"):
        (store.folder / name).write_text("not a database" * 99)
    notices = []
    assert len(sync(store, notices)[1]) == 1
    assert "mlflow.db is damaged" in notices[0]


def test_odd_instance_names_give_distinct_metrics(store):
    names = ["a(1)", "a[1]", "a_1_", "..", "x//y", "a ", "訂單", "n" * 300, "n" * 301]
    store.save_record(job("c2", names, algo="sga"))
    for name in names:
        store.appender().append(*results("c2", name))
    _, (_, run) = sync(store)
    assert sum(key.startswith("gap_by_instance/") for key in run.data.metrics) == len(names)


def test_a_database_elsewhere_and_rows_without_references(tmp_path):
    store = Store(tmp_path / "out")
    store.appender().append(*results(reference=None))
    _, (run,) = sync(store, uri=f"sqlite:///{tmp_path}/shared.db")
    assert run.data.metrics["convergence_best_cost"] == 110
    assert "mean_gap_percent" not in run.data.metrics
    assert artifacts(run).is_relative_to(store.folder)


def test_a_default_is_a_parameter_of_the_run(store):
    store.save_record(job(startingGen=200, defaults={"evaporation": 0}))
    _, (run,) = sync(store)
    assert (run.info.run_name, run.data.params["evaporation"]) == ("acga", "0")


def test_recovered_records_show_a_later_parameter_and_keep_it_out_of_their_ids(tmp_path):
    old, new = Store(tmp_path / "old"), Store(tmp_path / "new")
    old.appender().append(*results())
    new.appender().append(*results(parameters='{"algo": "acga", "decay_rate": 0}'))
    new.appender().append(*results("c2", parameters='{"algo": "acga", "decay_rate": 0.05}'))
    assert recovered_records(old, [])[0].id == recovered_records(new, [])[0].id
    _, runs = sync(new)
    assert [run.info.run_name for run in runs] == ["acga decay_rate=0", "acga decay_rate=0.05"]


def test_the_view_has_the_metrics_and_the_parameters_that_differ(store):
    def view(**settings):
        client, runs = sync(store, **settings)
        saved = client.get_experiment(runs[0].info.experiment_id).tags[VIEW_TAG]
        return json.loads(json.loads(saved)["state"])

    assert view()["orderByKey"] == view()["selectedColumns"][0] == "metrics.`mean_gap_percent`"
    store.save_record(job(startingGen=500))
    assert [name for name in view()["selectedColumns"] if "params" in name] == [
        "params.`startingGen`"
    ]
    assert "orderByKey" not in view(nested="instance")


def test_the_files_are_read_as_often_for_many_runs_as_for_few(store, monkeypatch):
    reads = []
    for name in "replications", "convergence_batches":
        read = getattr(store, name)
        monkeypatch.setattr(store, name, lambda *a, read=read: reads.append(read) or read(*a))
    sync(store)
    few = len(reads)
    for number in range(3):
        store.save_record(job(f"other{number}", startingGen=number))
        store.appender().append(*results(f"other{number}"))
    assert len(sync(store)[1]) == 4
    assert len(reads) == 2 * few
