"""A sweep asks an autoscaler for the CPUs that its work can use, and for no longer than that."""

import signal
import sys

import pytest

from acga.cluster.demand import Demand
from tests.cluster.test_remote import remote, running

# Prints how many actors a pool holds or waits for, as its work changes. A batch is a short sleep.
POOL = """
import sys, time
from acga.cluster import ClusterSettings, open_pool

class Queue:
    def __init__(self, items, seconds, batch=0.01):
        self.items, self.seconds, self.batch = items, seconds, batch
    def __len__(self):
        return self.items
    def take(self, workers):
        return self.batch
    def settle(self, batch, replies):
        self.seconds -= batch
        return [batch]
    def patience(self, batch):
        return float("inf")

class Sleeper:
    run = staticmethod(time.sleep)

def living():
    from ray._private import state
    return sum(actor["State"] != "DEAD" for actor in state.actors().values())

def show(pool, queue):
    pool.step(queue)
    while living() != pool._size or (queue.batch and pool._running < 2):
        pool.step(queue)
    print(living())

with open_pool(ClusterSettings("remote", sys.argv[1], workers=9), Sleeper, print) as pool:
    show(pool, Queue(500, seconds=1))
    show(pool, Queue(500, seconds=10**6))
    show(pool, Queue(7, seconds=10**6))
    show(pool, Queue(500, seconds=100))
    sys.modules["acga.cluster.actors"]._IDLE_SECONDS = 0
    while pool._busy:
        pool.step(Queue(2, seconds=1, batch=None))
    show(pool, Queue(1, seconds=1, batch=None))
"""

# Waits for each number of nodes that it reads. Prints the number, and whether more are asked for.
WAIT_FOR_NODES = """
import sys, time
from ray.autoscaler.v2.sdk import get_cluster_status

for count in map(int, sys.stdin):
    deadline = time.monotonic() + 120
    while time.monotonic() < deadline:
        status = get_cluster_status(sys.argv[1])
        nodes = len(status.active_nodes + status.idle_nodes) - 1
        is_asked = bool(status.resource_demands.ray_task_actor_demand)
        if nodes == count and is_asked == bool(count):
            break
        time.sleep(0.2)
    print(nodes, is_asked, flush=True)
"""


def test_a_sweep_grows_the_cluster_and_lets_it_shrink_after_ctrl_c(cluster, tmp_path):
    head = cluster.add_autoscaling_head("elastic", max_nodes=2)
    address = f"{head.address}:6379"
    words = "tracking.enabled=false", "replications=50000", f"cluster.address={address}"
    try:
        with (
            running(head, [sys.executable, "-c", WAIT_FOR_NODES, address], stdin=-1) as watcher,
            running(head, remote(*words), cwd=tmp_path) as sweep,
        ):
            print(2, file=watcher.stdin, flush=True)
            assert watcher.stdout.readline() == "2 True\n"
            sweep.send_signal(signal.SIGINT)
            assert sweep.wait(timeout=60) == 130
            assert watcher.communicate("0")[0] == "0 False\n"
    finally:
        head.kill()
    cluster.assert_private()


def test_the_request_follows_the_remaining_work(cluster, desk):
    result = desk.run([sys.executable, "-c", POOL, cluster.address])
    # The two free CPUs, cluster.workers, the items, one for each 30 s, and the last item's worker.
    assert result.stdout.split() == ["2", "9", "7", "4", "1"]


@pytest.mark.parametrize(
    ("spent", "finished", "workers", "cpus"),
    [(0, 0, 0, 100), (100 * 15, 0, 100, 125), (6000, 0, 1, 10_100), (540, 5940, 1, 10)],
    ids=["at the start", "while compiling", "slower than estimated", "faster than estimated"],
)
def test_the_real_pace_corrects_the_estimate(spent, finished, workers, cpus):
    demand = Demand()
    demand.observe(spent, finished)
    assert demand.cpus(3000, workers) == cpus


def test_the_request_follows_every_fall_but_only_a_large_rise():
    demand = Demand()
    assert [demand.cpus(seconds, 1) for seconds in (300, 330, 270, 600)] == [10, 10, 9, 20]
