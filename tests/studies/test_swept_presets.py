"""A preset's grid is run or refused."""

from pathlib import Path


def test_swept_presets_do_not_lose_their_grids(study):
    done = study("--config-dir presets -m experiment=rates,sizes algo=sga")
    assert done.returncode == 1
    assert "experiment=rates" in done.stderr
    assert "mutationRate=0.1,0.9" in done.stderr
    assert not Path("results").exists()
