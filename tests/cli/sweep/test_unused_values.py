"""A value that is asked for takes effect. Otherwise it is refused, or the command says so."""

import shlex
from pathlib import Path

import pytest

import acga
from acga.cli import main
from acga.cli.sweep.composition import jobs_from
from acga.toolkit import CustomInstance

PRESETS = {
    "rates": "hydra: {mode: MULTIRUN, sweeper: {params: {mutationRate: '0.1,0.9'}}}",
    "no_mode": "hydra: {sweeper: {params: {mutationRate: '0.1,0.9'}}}",
    "nested": "hydra: {mode: MULTIRUN, sweeper: {params: {variant: 'baseline,grid'}}}",
    "small": "populationSize: 10",
    "large": "populationSize: 20",
}
SMALL = "instances.only=et20_22 evaluations=300 replications=1 tracking.enabled=false"
TUNE = f"sweep experiment=tune hydra.sweeper.n_trials=2 cluster=inline {SMALL}"


def jobs(command):
    for group in ("experiment", "variant"):
        Path("mine", group).mkdir(parents=True)
    for name, text in PRESETS.items():
        Path(f"mine/experiment/{name}.yaml").write_text(f"# @package _global_\n{text}")
    Path("mine/variant/grid.yaml").write_text(f"# @package _global_\n{PRESETS['rates']}")
    return jobs_from(["--config-dir", "mine", *shlex.split(command)])[1]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("-m experiment=small,rates", "experiment=rates .* mutationRate=0.1,0.9"),
        ("-m experiment=small,tune", "experiment=tune .* another sweeper"),
        ("experiment=nested", "variant=grid .* mutationRate=0.1,0.9"),
        ("experiment=no_mode", "mutationRate=0.1,0.9.* Add -m"),
    ],
)
def test_a_grid_that_would_be_lost_is_refused(command, message):
    with pytest.raises(acga.AcgaError, match=message):
        jobs(command)


@pytest.mark.parametrize(
    ("command", "values"),
    [
        ("-m experiment=small,large", [(10, 0.5), (20, 0.5)]),
        ("-m experiment=small,rates mutationRate=0.3", [(10, 0.3), (100, 0.3)]),
        ("-m experiment=no_mode", [(100, 0.1), (100, 0.9)]),
        ("experiment=no_mode mutationRate=0.3", [(100, 0.3)]),
    ],
)
def test_presets_that_lose_nothing_run(command, values):
    parameters = [job.configuration.parameters for job in jobs(command)]
    assert [(one.population_size, one.mutation_rate) for one in parameters] == values


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("algo=ils", "nothing to tune"),
        ("algo=own.py", "nothing to tune"),
        ("algo=nhbsa populationSize=10", "nothing to tune"),
        ("algo=nhbsa populationSize=choice(10)", "nothing to tune"),
        ("algo=nhbsa populationSize=interval(10,10)", "nothing to tune"),
        ("hydra.sweeper.direction=maximize", "must stay minimize"),
    ],
)
def test_a_tuning_that_cannot_find_anything_is_refused(words, message, capsys):
    Path("own.py").write_text("def algorithm(run, sequence, rng, heat=1.0):\n    pass\n")
    assert main(shlex.split(f"{TUNE} {words}")) == 1
    assert message in capsys.readouterr().err
    assert not Path("results").exists()


def test_a_tuning_names_the_commands_ranges_that_it_cannot_use(capsys):
    assert main(shlex.split(f"{TUNE} algo=sga interval=range(2,20)")) == 0
    assert capsys.readouterr().err.count("interval has no effect: no algorithm") == 1


@pytest.mark.parametrize(
    ("command", "notice"),
    [
        ("algo=ils mutationRate=0.1", "mutationRate has no effect"),
        ("-m algo=sga interval=5,50", "interval has no effect"),
        ("mutation=null", "mutation=null stands for the algorithm's default"),
        ("cluster=inline cluster.workers=4", "cluster.workers has no effect"),
        ("-m algo=sga,acga interval=5", ""),
        ("-m algo=glob(*)", ""),
        ("variant=one_elite evaluations=null timeLimit=1", ""),
    ],
)
def test_a_value_that_earlier_releases_ignored_gets_a_notice(command, notice, capsys):
    jobs(command)
    messages = capsys.readouterr().err
    assert notice in messages
    assert bool(messages) == bool(notice)


def first_job(data, sequence):
    return sequence[0]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"population_size": 10, "populationSize": 20}, "population_size is given twice"),
        ({"instances_name": "sks"}, "as instances="),
        (
            {"instances": CustomInstance("line", 4, 0), "cost": first_job, "weights": "unit"},
            "has no weights",
        ),
    ],
)
def test_python_refuses_a_keyword_that_would_be_lost(keywords, message):
    with pytest.raises(acga.AcgaError, match=message):
        acga.sweep(cluster="inline", tracking=False, evaluations=100, replications=1, **keywords)
