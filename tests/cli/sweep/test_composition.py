import json
import os
import shlex
import sys
from pathlib import Path

import pytest
import yaml

from acga.algorithms import configure
from acga.algorithms.configuration import ALGORITHMS, ALWAYS_IN_ID
from acga.cli.sweep.composition import config_folder, jobs_from
from acga.datasets.suites import SUITES
from acga.errors import AcgaError
from acga.experiment.settings import RunSpec, SweepSettings
from acga.text import camel_case

CYRILLIC_A = "\N{CYRILLIC SMALL LETTER A}"


def options(group):
    return {file.stem for file in (config_folder() / group).glob("*.yaml")}


def with_preset(text):
    Path("mine/experiment").mkdir(parents=True)
    Path("mine/experiment/trial.yaml").write_text(f"# @package _global_\n{text}")
    return ["--config-dir", "mine", "experiment=trial"]


def test_the_yaml_defaults_are_the_python_defaults():
    assert jobs_from([]) == (SweepSettings(), [RunSpec()])


def test_every_algorithm_is_an_option_with_its_own_defaults():
    assert options("algo") == set(ALGORITHMS)
    _, jobs = jobs_from(["-m", "algo=glob(*)"])
    assert {job.configuration for job in jobs} == {configure(algo) for algo in ALGORITHMS}


def test_every_suite_is_an_option():
    assert options("instances") == set(SUITES)
    for name in SUITES:
        assert yaml.safe_load((config_folder() / f"instances/{name}.yaml").read_text()) == {
            "name": name
        }


def test_the_headline_command(capsys, tmp_path):
    argv, environment = list(sys.argv), dict(os.environ)
    _, jobs = jobs_from(["-m", f"algo=acga,sg{CYRILLIC_A}", "startingGen=200,500"])

    asked = [(job.requested["algo"], job.requested["startingGen"]) for job in jobs]
    assert asked == [("acga", 200), ("acga", 500), ("sga", 200), ("sga", 500)]
    assert len({job.configuration for job in jobs}) == 3
    out, err = capsys.readouterr()
    [notice] = err.splitlines()
    assert "algo=acga,sga" in notice
    assert "U+0430" in notice
    assert (out, list(tmp_path.iterdir())) == ("", [])
    assert (sys.argv, dict(os.environ)) == (argv, environment)


def test_a_time_limit_keeps_the_evaluation_limit():
    _, jobs = jobs_from(["timeLimit=1", "-m", "evaluations=100000,null"])
    assert [job.configuration for job in jobs] == [
        configure(time_limit=1, evaluations=100_000),
        configure(time_limit=1, evaluations=None),
    ]


def test_requested_holds_what_defines_the_job_and_nothing_else():
    _, [plain] = jobs_from([])
    _, [job] = jobs_from(["evaluations=1e5", "replications=2", "output=x", "cluster=inline"])
    assert set(job.requested) == {*map(camel_case, ALWAYS_IN_ID), "instances", "weights", "seed"}
    assert json.dumps(job.requested) == json.dumps(plain.requested)


@pytest.mark.parametrize(
    "uri",
    [
        "http://ann:s3cret@127.0.0.1:5000/x",
        "postgresql://ann:a/b@c?s3cret@127.0.0.1/db",
        "postgresql://127.0.0.1/db?user=ann&password=s3cret",
    ],
)
def test_the_resolved_config_has_no_credentials(uri):
    settings, [job] = jobs_from([f"tracking.uri={uri}"])
    assert settings.tracking.uri == uri
    assert "127.0.0.1" in yaml.safe_load(job.resolved_config)["tracking"]["uri"]
    assert "s3cret" not in job.resolved_config


def test_paths_and_names_arrive_as_typed(capsys):
    path = f"~/Auftr\xe4ge (M{CYRILLIC_A}i)/O'Neill [ab]*.csv"
    settings, [job] = jobs_from(
        ["instances=files", f"instances.path={path}", "instances.only=[a*, 007,\xe9]", "output=1e3"]
    )
    assert job.instances.path == str(Path.home()) + path[1:]
    assert job.instances.only == ("a*", "007", "\xe9")
    assert settings.output == Path("1e3")
    assert capsys.readouterr().err == ""


def test_a_single_name_needs_no_brackets():
    assert jobs_from(["instances.only=et20*"])[1][0].instances.only == ("et20*",)


def test_a_preset_sweeps_without_the_flag_and_yields_to_the_command():
    preset = with_preset(
        "defaults:\n  - override /instances: sks54\nreplications: 5\n"
        "hydra:\n  mode: MULTIRUN\n  sweeper:\n    params:\n"
        "      algo: sga,acga\n      seed: 1,2\n"
    )
    _, jobs = jobs_from([*preset, "seed=7"])
    assert [(j.configuration.algo, j.instances.name, j.replications, j.seed) for j in jobs] == [
        ("sga", "sks54", 5, 7),
        ("acga", "sks54", 5, 7),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("populationsize: 5", "Did you mean populationSize"),
        ("algo: sga_openga", "override /algo: sga_openga"),
        ("seed: [1", "trial.yaml"),
        ("hydra: {mode: MULTIRUN, sweeper: {params: {output: 'a,b'}}}", "output cannot be swept"),
        ("hydra: {mode: MULTIRUN, sweeper: {params: {seed: 'range(9999)'}}}", "5,000 jobs"),
    ],
)
def test_a_bad_preset_is_refused(text, message):
    with pytest.raises(AcgaError, match=message):
        jobs_from(with_preset(text))


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("algo=sga,acga", "Add -m"),
        ("seed=range(3)", "Add -m"),
        ("algo=agca", "Did you mean acga?"),
        ("algo=sg\N{CYRILLIC SMALL LETTER ZHE}", "Did you mean sga?"),
        ("algo=null", "algo=null is not one of"),
        ("algo=[sga,acga]", "-m algo=sga,acga"),
        ("instances=sks45", "Did you mean sks54?"),
        ("experiment=nothing", "nothing"),
        ("starting_gen=2", "Did you mean startingGen?"),
        ("+startinGen=2", "Did you mean startingGen?"),
        ("workers=2", "Did you mean cluster.workers?"),
        ("tracking=false", "tracking.enabled"),
        ("tracking.enabled=maybe", "true or false"),
        ("weights=fle", "Did you mean file?"),
        ("-m mutationRate=0.5,2", "mutationRate=2 must be"),
        ("replications=0", "from 1 to 100,000"),
        ("seed=-1", "from 0 to"),
        (f"seed={2**63}", "from 0 to"),
        ("cluster.workers=0", "from 1 to"),
        ("cluster.address=127.0.0.1:1", "needs cluster=remote"),
        ("instances.only=[]", "must be a name"),
        ("output=null", "output needs a value"),
        ("~seed", "seed needs a value"),
        ("seed=${nope}", "'nope' not found"),
        ("seed=[1", "Cannot read seed=[1"),
        ("-m cluster=local,inline", "cluster cannot be swept"),
        ("-m algo=sga,acga output=${algo}", "output cannot be swept"),
        ("-m seed=range(0,1000000000)", "more than 5,000 jobs"),
        ("-m seed=range(3,0)", "no values"),
        ("-m algo=glob(z*)", "no values"),
        ("-m mutationRate=interval(0,1)", "tuning sweeper"),
        ("--config-dir nowhere", "not found"),
        ("--help", "no job"),
    ],
)
def test_bad_input_gets_one_message(command, message, capsys):
    with pytest.raises(AcgaError) as refusal:
        jobs_from(shlex.split(command))
    assert message in str(refusal.value)
    assert tuple(capsys.readouterr()) == ("", "")


def test_job_list_options_reach_the_reader():
    words = ["instances=files", "instances.path=jobs.csv", "instances.start=2027-04-05 06:00"]
    _, [job] = jobs_from([*words, "instances.columns='processing_time,due_date'"])
    assert job.instances.columns == "processing_time,due_date"
    assert job.requested["instances.start"] == job.instances.start == "2027-04-05 06:00"
