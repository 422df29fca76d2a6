from collections import Counter

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from acga.algorithms import configure
from acga.experiment.tasks import MAX_TRIES, MEASURES, Reply, Task, TaskOutput, TaskQueue
from tests.support import random_instance

INSTANCE = random_instance(90)


def queue_of(count, algos=("sga",)):
    return TaskQueue(Task(configure(algo), INSTANCE, 0, range(count)) for algo in algos)


def reply(replications, error=None):
    measures = np.zeros(len(replications), MEASURES)
    measures["replication"] = replications
    return Reply(TaskOutput(measures, None, None, None) if replications else None, error)


def numbers(finished):
    return [number for _, results in finished for number in results.measures["replication"]]


@given(st.integers(1, 400), st.randoms())
def test_each_replication_finishes_or_fails_exactly_once(count, random):
    queue, done = queue_of(count), []
    while queue:
        batch = queue.take(workers=random.randint(1, 4))
        if random.random() < 0.1:
            queue.lose(batch, "died")
            continue
        reached = batch[: random.randint(1, len(batch))]
        replies = [reply(task.replications[: random.randint(1, len(task))]) for task in reached]
        done += numbers(queue.settle(batch, replies))
    failed = [n for tasks in queue.failed.values() for task in tasks for n in task.replications]
    assert sorted(done + failed) == list(range(count))
    assert queue.take(workers=1) == []


def test_a_replication_that_kills_its_worker_takes_no_other_with_it():
    queue, done, tries = queue_of(200), [], 0
    while queue:
        batch = queue.take(workers=1)
        if any(7 in task.replications for task in batch):
            tries += sum(map(len, batch)) == 1
            queue.lose(batch, "died")
        else:
            done += numbers(queue.settle(batch, [reply(task.replications) for task in batch]))
    assert sorted(done) == [number for number in range(200) if number != 7]
    assert tries == MAX_TRIES
    assert list(queue.failed) == ["failed 3 times: died"]


def test_a_configuration_that_kills_every_worker_is_given_up():
    queue, outcomes = queue_of(1000, ["sga", "acga"]), Counter()
    while queue:
        batch = queue.take(workers=1)
        if any(task.configuration.algo == "sga" for task in batch):
            outcomes["deaths"] += 1
            queue.lose(batch, "died")
        else:
            replies = [reply(task.replications) for task in batch]
            outcomes["done"] += len(numbers(queue.settle(batch, replies)))
    assert outcomes == {"deaths": 13, "done": 1000}


def test_batches_shrink_towards_the_end():
    queue, sizes = queue_of(5000), []
    while queue:
        batch = queue.take(workers=2)
        sizes.append(sum(map(len, batch)))
        queue.settle(batch, [reply(task.replications) for task in batch])
    assert sizes == sorted(sizes, reverse=True)
    assert sizes[0] > 10 * sizes[-2]
