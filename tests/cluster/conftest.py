import pytest

from tests.cluster.hosts import Switch
from tests.cluster.testbed import Cluster
from tests.support import run_sweep


@pytest.fixture(scope="package")
def cluster(tmp_path_factory):
    """Two nodes with a CPU each, `head` and `worker`, and the user's machine, `client`."""
    try:
        switch = Switch()
    except OSError as error:
        pytest.skip(f"needs to create Linux user and network namespaces: {error}")
    # The nodes copy the compile cache, so that each need not compile again.
    warm_up = ["-m", "algo=acga,sga", "replications=1", "cluster=inline", "tracking.enabled=false"]
    run_sweep(*warm_up, cwd=tmp_path_factory.mktemp("warm-up"))
    cluster = Cluster(switch, private_folder=tmp_path_factory.getbasetemp())
    try:
        cluster.start()
        yield cluster
    finally:
        cluster.stop()
    cluster.assert_private()


@pytest.fixture(scope="package")
def desk(cluster):
    """A node that sees the tests' files, and lends no CPU."""
    return cluster.add_host("desk", cpus=0, sees_files=True)
