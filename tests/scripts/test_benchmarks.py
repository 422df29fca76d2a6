from functools import partial
from itertools import permutations

import pytest

from acga import ParallelMachines
from scripts.benchmarks import optima, peers
from scripts.benchmarks.measuring import interleaved
from scripts.benchmarks.plain_shop import PlainShop
from scripts.benchmarks.py_job_shop import with_py_job_shop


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


JOBS = [4, 2, 5, 3, 6], [5, 3, 6, 4, 7], [3, 1, 4, 1, 2], [2, 7, 1, 8, 9]
SETUPS = [[(3 * before + 5 * job) % 7 for job in range(5)] for before in range(5)]


@pytest.mark.parametrize(
    "features",
    [
        {"machines": 1, "idle": True, "release_dates": [0, 3, 28, 1, 2]},
        {"machines": 2, "objective": "tardiness"},
        {"machines": 1, "objective": "tardiness", "setup_times": SETUPS}
        | {"first_setup_times": [1, 30, 2, 9, 4]},
    ],
)
def test_py_job_shop_finds_the_optimum_of_the_same_problem(features):
    instance = ParallelMachines(*JOBS, **features)
    optimum = min(map(instance.objective, permutations(range(instance.n_genes))))
    assert optimum < instance.objective(instance.plan().baselines()["earliest_due_date"])
    assert with_py_job_shop(instance, seconds=60, workers=1) == optimum


@pytest.mark.parametrize(
    ("second", "cost", "fault"),
    [
        ((1, 0, 7, 9), 2, "its cost"),
        ((1, 0, 6, 8), 0, "the start"),  # during the set-up
        ((1, 1, 4, 6), 2, "the start"),  # before the release date
        ((1, 1, 6, 8), 0, "the start"),  # after idle time
        ((1, 2, 5, 7), 1, "the machine"),
        ((1, 0, 7, 8), 0, "the finish"),
        ((0, 1, 0, 4), 0, "its jobs"),
    ],
)
def test_the_plain_check_refuses_a_wrong_schedule(second, cost, fault):
    features = {"machines": 2, "release_dates": [0, 5], "setup_times": [[0, 3], [1, 0]]}
    shop = PlainShop.of(ParallelMachines([4, 2], [4, 8], **features))
    shop.check([(0, 0, 0, 4), (1, 0, 7, 9)], 1)
    with pytest.raises(ValueError, match=fault):
        shop.check([(0, 0, 0, 4), second], cost)
