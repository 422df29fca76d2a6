import pickle
from collections import Counter

from hypothesis import given
from hypothesis import strategies as st

from acga.algorithms import configure
from acga.experiment.task_queue import MAX_TRIES, TaskQueue, interleaved
from acga.experiment.tasks import Reply, Task
from tests.support import random_instance, random_shop

INSTANCE = random_instance(90)


def queue_of(count, algos=("sga",)):
    queue = TaskQueue()
    queue.add([Task(configure(algo), INSTANCE, 0, range(count)) for algo in algos])
    return queue


def numbers(batch):
    return [replication.number for replication in batch.replications]


def finish(queue, batch, count=None):
    """Settles the first replications of a batch, and returns their numbers."""
    done = numbers(batch)[:count]
    finished = queue.settle(batch, Reply([None] * len(done), done))
    assert [len(tasks) for tasks, _ in finished] == [len(done)] * bool(done)
    return done


@given(st.integers(1, 400), st.randoms())
def test_each_replication_finishes_or_fails_exactly_once(count, random):
    queue, done = queue_of(count), []
    while queue:
        batch = queue.take(workers=random.randint(1, 4))
        if batch and random.random() < 0.1:
            queue.lose(batch, "died")
        elif batch:
            done += finish(queue, batch, random.randint(1, len(batch)))
    failed = [one.number for replications in queue.failed.values() for one in replications]
    assert sorted(done + failed) == list(range(count))
    assert not queue.take(workers=1)


def test_a_replication_that_kills_its_worker_takes_no_other_with_it():
    queue, done, tries = queue_of(200), [], 0
    while queue:
        batch = queue.take(workers=1)
        if 7 in numbers(batch):
            tries += len(batch) == 1
            queue.lose(batch, "died")
        else:
            done += finish(queue, batch)
    assert sorted(done) == [number for number in range(200) if number != 7]
    assert tries == MAX_TRIES
    assert list(queue.failed) == ["failed 3 times: died"]


def test_a_configuration_that_kills_every_worker_is_given_up():
    queue, outcomes = queue_of(1000, ["sga", "acga"]), Counter()
    while queue:
        batch = queue.take(workers=1)
        if any(one.task.configuration.algo == "sga" for one in batch.replications):
            outcomes["deaths"] += 1
            queue.lose(batch, "died")
        else:
            outcomes["done"] += len(finish(queue, batch))
    assert outcomes == {"deaths": 13, "done": 1000}


def test_batches_shrink_towards_the_end():
    queue, sizes = queue_of(5000), []
    while queue:
        sizes.append(len(finish(queue, queue.take(workers=2))))
    assert sizes == sorted(sizes, reverse=True)
    assert sizes[0] > 10 * sizes[-2]


def test_a_large_cluster_gets_longer_batches():
    queue = queue_of(10**8)
    assert len(queue.take(workers=1000)) > 10 * len(queue.take(workers=10))


def test_every_worker_gets_a_share_of_a_small_sweep():
    queue = queue_of(100)
    assert all(queue.take(workers=100) for _ in range(100))


def test_configurations_take_turns_in_a_changing_order():
    configurations = [configure(starting_gen=start) for start in range(1, 5)]
    instances = [INSTANCE, random_instance(20)]
    tasks = [Task(one, instance, 0, range(20)) for one in configurations for instance in instances]
    order = list(interleaved(tasks))
    turns = [order[start : start + 4] for start in range(0, 160, 4)]
    assert len(set(order)) == 160
    assert all(len({(one.task.instance.digest, one.number) for one in turn}) == 1 for turn in turns)
    assert {turn[0].task.configuration for turn in turns} == set(configurations)


def test_a_batch_reaches_a_worker_with_one_copy_of_each_instance():
    batch = queue_of(50, ["sga", "acga"]).take(workers=1)
    sent = pickle.loads(pickle.dumps(batch))

    def contents(batch):
        return [(task.configuration, task.instance.digest, n) for task, n, *_ in batch.replications]

    assert contents(sent) == contents(batch)
    assert len({id(one.task.instance) for one in sent.replications}) == 1 < len(sent)


def batches_of(tasks):
    queue = TaskQueue()
    queue.add(tasks)
    while queue:
        yield (batch := queue.take(workers=2))
        finish(queue, batch)


@given(st.lists(st.sets(st.integers(0, 9), min_size=1), min_size=1, max_size=6))
def test_lower_replications_go_first_on_all_instances_whatever_is_stored(missing):
    instances = [random_instance(20, name=name) for name in "abc"]
    tasks = [
        Task(configure(), instances[at % 3], at, sorted(own)) for at, own in enumerate(missing)
    ]
    order = [one[:2] for batch in batches_of(tasks) for one in batch.replications]
    assert [number for _, number in order] == sorted(n for own in missing for n in own)
    assert set(order) == {(task, number) for task in tasks for number in task.replications}


def test_large_instances_get_a_first_replication_each_but_are_not_sent_for_each_run():
    instances = [random_shop(500 + extra) for extra in range(8)]
    tasks = [Task(configure(evaluations=500), one, 0, range(50)) for one in instances]
    batches = list(batches_of(tasks))
    assert [number for batch in batches for number in numbers(batch)][:8] == [0] * 8
    sent = [len({id(one.task.instance) for one in batch.replications}) for batch in batches]
    assert sum(sent) < 40  # for 400 runs
    assert max(sent) < 8
