from dataclasses import replace

import pytest

from acga.store import Store
from acga.store.records import TrackingSettings
from acga.tracking.children import planned_nesting
from tests.store.sample import job, results
from tests.tracking.syncing import sync

PARENT = "mlflow.parentRunId"


@pytest.fixture
def store(tmp_path):
    store = Store(tmp_path)
    store.save_record(job(instances="ab"))
    store.appender().append(*results(instance="a"))
    store.appender().append(*results(instance="b", trace=((100, 300.0), (400, 130.0))))
    return store


def family(store, nested):
    client, runs = sync(store, nested=nested)
    (parent,) = [run for run in runs if PARENT not in run.data.tags]
    children = {run.info.run_name: run for run in runs if PARENT in run.data.tags}
    assert len(children) == len(runs) - 1
    for child in children.values():
        assert child.data.tags[PARENT] == parent.info.run_id
        assert child.info.start_time < parent.info.start_time
    return client, parent, children


def ids(children):
    return {run.info.run_id for run in children.values()}


def test_a_child_holds_its_own_instance(store):
    client, parent, children = family(store, "instance")
    gaps = {name: run.data.metrics["mean_gap_percent"] for name, run in children.items()}
    assert gaps == {"a: acga": 10, "b: acga": 30}
    assert parent.data.metrics["mean_gap_percent"] == 20
    child = children["b: acga"]
    assert child.data.params.items() >= {"instance": "b", "algo": "acga"}.items()
    history = client.get_metric_history(child.info.run_id, "convergence_gap_percent")
    assert [point.step for point in history] == [100, 120, 150, 200, 240, 300, 400]
    assert [point.value for point in history] == [200] * 6 + [30]
    for nested in "instance", None:
        assert ids(family(store, nested)[2]) == ids(children)


@pytest.mark.parametrize(
    ("nested", "count", "kept"), [("replication", 5, 4), ("instance", 2, 1), (None, 0, 0)]
)
def test_more_replications_double_nothing(store, nested, count, kept):
    *_, before = family(store, nested or "instance")
    store.save_record(job(instances="ab", replications=3))
    store.appender().append(*results(instance="a", replications=[2]))
    *_, after = family(store, nested)
    assert (len(after), len(ids(before) & ids(after))) == (count, kept)


def test_a_deleted_parent_a_child_cut_short_and_another_kind_are_put_right(store):
    client, parent, before = family(store, "instance")
    client.delete_run(parent.info.run_id)
    client.update_run(before["a: acga"].info.run_id, status="RUNNING")
    assert len(ids(before) & ids(family(store, "instance")[2])) == 1
    assert list(family(store, "replication")[2]) == [f"{i} #{r}: acga" for i in "ab" for r in "01"]


def test_children_follow_a_new_label_unless_the_user_named_them(store):
    client, _, children = family(store, "instance")
    client.update_run(children["a: acga"].info.run_id, name="mine")
    store.save_record(job(instances="ab", seed=1))
    assert list(family(store, "instance")[2]) == ["b: acga seed=0", "mine"]


def test_the_limit_counts_the_folders_jobs_together():
    asked, plain = job(instances="ab", replications=200), job("c2", replications=9999)
    recorded = replace(job("c3", replications=100), tracking=TrackingSettings(nested="replication"))
    plan, refusal = planned_nesting([asked, plain, recorded], {asked.id: "replication"})
    assert (plan.keys(), refusal) == ({asked.id, recorded.id}, None)
    more = replace(recorded, replications=101)
    plan, refusal = planned_nesting([asked, more], {asked.id: "replication"})
    assert not plan
    assert "by instance would make 3" in refusal
