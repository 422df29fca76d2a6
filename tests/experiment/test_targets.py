"""`stopAt` in a sweep."""

import json
from dataclasses import replace

import pytest

from acga.algorithms import configure
from acga.cluster import ClusterSettings
from acga.datasets import Case, Suite
from acga.errors import AcgaError
from acga.experiment.settings import RunSpec, SweepSettings
from acga.experiment.sweep import Sweep
from acga.store.records import TrackingSettings
from tests.support import random_instance, stored

INSTANCE = random_instance(20)
EASY = 0.8 * INSTANCE.objective(range(20))


def spec_with(reference, stop_at="reference"):
    suite = Suite("files", "file", (Case(INSTANCE, reference, False),))
    return RunSpec(configure(stop_at=stop_at), replications=2, suite=suite)


def run(folder, *specs):
    with Sweep(SweepSettings(folder, ClusterSettings("inline"), TrackingSettings(False))) as sweep:
        sweep.run(specs)
    return sweep


def test_runs_stop_at_the_reference_as_they_do_at_its_value(tmp_path):
    run(tmp_path, spec_with(EASY), spec_with(EASY, stop_at=EASY))
    rows = stored(tmp_path).to_pandas()
    assert (rows.objective <= EASY).all()
    assert rows.evaluations.max() < 10_000
    assert rows.groupby("seed").evaluations.nunique().tolist() == [1, 1]
    targets = {json.loads(text).get("instances.stop_at") for text in rows.parameters}
    assert targets == {EASY, None}


def test_an_instance_without_a_reference_is_refused_before_anything_runs(tmp_path):
    with pytest.raises(AcgaError, match="there is none for 'random'"):
        run(tmp_path, spec_with(EASY, stop_at=None), spec_with(None))
    assert not list(tmp_path.iterdir())


def test_runs_to_another_reference_are_never_reused(tmp_path):
    run(tmp_path, spec_with(EASY))
    assert run(tmp_path, spec_with(EASY)).reused == 2
    before = stored(tmp_path)
    for changed in spec_with(EASY - 1), replace(spec_with(EASY - 1), seed=1):
        with pytest.raises(AcgaError, match="Use another output folder"):
            run(tmp_path, changed)
    assert stored(tmp_path).equals(before)

    run(tmp_path, spec_with(EASY - 1, stop_at=None))  # this rewrites the column `reference`
    with pytest.raises(AcgaError, match="Use another output folder"):
        run(tmp_path, spec_with(EASY - 1))


def test_one_sweep_cannot_have_two_references_for_an_instance(tmp_path):
    with pytest.raises(AcgaError, match="two references"):
        run(tmp_path, spec_with(EASY), spec_with(EASY - 1))
