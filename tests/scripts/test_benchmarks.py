from functools import partial

import pytest

from scripts.benchmarks import optima, peers
from scripts.benchmarks.measuring import interleaved


def test_contenders_take_turns_and_the_warm_up_is_left_out():
    calls = []

    def contender(name, seed):
        calls.append(f"{name}{seed}")
        return seed

    measured = interleaved({name: partial(contender, name) for name in "ab"}, rounds=2)
    assert calls == ["a0", "b0", "b1", "a1", "a2", "b2"]
    assert measured["a"].results == [1, 2]
    assert len(measured["a"].seconds) == 2


def test_no_peer_exceeds_the_budget(capsys):
    peers.compare(budget=500, rounds=1, names=list(peers.CONTENDERS))
    rows = [line.split("|") for line in capsys.readouterr().out.splitlines() if "|" in line]
    used = {row[1].strip(): int(row[5]) for row in rows[2:]}
    assert used["acga"] == used["pymoo GA"] == 500
    assert 300 < used["DEAP eaSimple"] < 500  # it skips the individuals that did not change


@pytest.mark.parametrize(("folder", "cause"), [("", "Set ACGA_DATA_DIR"), (".", "wet100")])
def test_a_missing_set_is_named_with_the_way_around_it(folder, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("ACGA_DATA_DIR", folder)
    with pytest.raises(SystemExit, match=f"{cause}.*\nTo do without wet100, .* --sets"):
        optima.load_trials(["wet100"])
