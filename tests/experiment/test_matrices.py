import numpy as np
import pytest

from acga.algorithms import configure
from acga.cluster import ClusterSettings
from acga.experiment.settings import InstanceSettings, RunSpec, SweepSettings
from acga.experiment.sweep import Sweep
from acga.store import Store
from acga.store.records import TrackingSettings
from acga.terminal import TerminalListener


def recorded(folder, *generations):
    job = RunSpec(configure(), InstanceSettings(only=("et20_55",)), 2, matrix_at=generations)
    settings = SweepSettings(folder, ClusterSettings("inline"), TrackingSettings(False))
    with Sweep(settings, TerminalListener()) as sweep:
        sweep.run([job])
    return Store(folder).matrices().to_pandas()


def test_the_matrix_starts_flat_and_ends_on_the_best_sequence(tmp_path):
    entries = recorded(tmp_path, 0, 999)
    for line in "job", "position":
        sums = entries.groupby(["generation", line]).probability.sum()
        assert sums.to_numpy() == pytest.approx(np.ones(40))
    assert entries[entries.generation == 0].probability.max() < 0.3
    last = entries[entries.generation == 999].set_index(["job", "position"]).probability
    best = Store(tmp_path).replications().sort_by("replication")["sequence"][0].as_py()
    assert np.mean([last[job, position] for position, job in enumerate(best)]) > 0.7


def test_a_later_request_adds_only_what_is_missing_and_reached(tmp_path, capsys):
    assert recorded(tmp_path).empty
    first = recorded(tmp_path, 5)
    assert recorded(tmp_path, 5, 1000).equals(first)
    assert "ended before generation 1000" in capsys.readouterr().err
    assert len(list((tmp_path / "matrices").iterdir())) == 1


def test_a_damaged_file_is_set_aside_and_recorded_again(tmp_path):
    first = recorded(tmp_path, 5)
    [part] = (tmp_path / "matrices").iterdir()
    part.write_bytes(part.read_bytes()[:-20])
    assert recorded(tmp_path, 5).equals(first)
    assert (tmp_path / "damaged" / f"matrices-{part.name}").exists()
