from itertools import product

from acga.algorithms import configure
from acga.cli.sweep.composition import jobs_from


def configurations(preset, suite):
    _, jobs = jobs_from([f"experiment={preset}"])
    assert {(job.instances.name, job.replications) for job in jobs} == {(suite, 30)}
    return [job.configuration for job in jobs]


def test_paper_compares_five_algorithms_at_their_defaults():
    algorithms = ["sga", "gadp", "acga", "acgadp", "sga_openga"]
    assert configurations("paper", "sks") == list(map(configure, algorithms))


def test_doe_is_table_4():
    names = "algo", "starting_gen", "interval", "assign_seq"
    chosen = [tuple(c.values[name] for name in names) for c in configurations("doe", "sks54")]
    assert chosen == list(product(["acga"], [200, 500], [25, 50], ["sequential", "random"]))


def test_ablation_changes_one_thing_at_a_time():
    changes = [
        {},
        {"algo": "acga"},
        {"algo": "acga", "starting_gen": 10, "interval": 10},
        {"algo": "acga", "starting_gen": 2, "interval": 2},
        {"algo": "gadp"},
        {"elite_fraction": 0.01},
        {"selection": "random"},
        {"mutation": "shift"},
        {"algo": "nhbsa"},
        {"algo": "acga", "starting_gen": 10, "interval": 10, "evaporation": 0.05},
    ]
    assert set(configurations("ablation", "sks54")) == {
        configure(**{"algo": "sga"} | change, evaluations=budget)
        for change, budget in product(changes, [10_000, 20_000, 100_000])
    }
