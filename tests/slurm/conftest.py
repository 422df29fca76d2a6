import os

import pytest

from tests.slurm import testbed


@pytest.fixture(scope="session")
def environment(tmp_path_factory):
    """The folder in which the user has installed the wheel."""
    if reason := testbed.what_is_missing():
        (pytest.fail if os.environ.get("ACGA_REQUIRE_SLURM") else pytest.skip)(reason)
    return testbed.install(tmp_path_factory.mktemp("wheel"))
