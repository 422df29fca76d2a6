import shlex
import sqlite3
from contextlib import closing

import pandas as pd
import pytest

import acga
from acga.analysis.grouping import labelled
from acga.analysis.results import Selection, load_results
from acga.cli import main
from acga.store import Store
from acga.store.labels import built_in_defaults, record_labels
from tests.released.sweeps import HERE, RELEASES, copy_of_results
from tests.store.sample import job, results

NAME = r"<b>50% of $x_1$ & \more"


@pytest.fixture
def command(capsys):
    def run(*words, status=0):
        assert main(["results", *map(str, words)]) == status
        printed = capsys.readouterr()
        return printed.err if status else printed.out

    return run


@pytest.fixture
def store(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    store = Store("results")
    for config, algo in ("ab12", "acga"), ("ab34", "sga"):
        store.save_record(job(config, algo=algo))
        parameters = f'{{"algo": "{algo}", "evaluations": 400}}'
        store.appender().append(*results(config, algo=algo, parameters=parameters))
    return store


def test_the_list_has_ids_runs_and_labels(store, command):
    store.save_record(job("cd56", algo="broken.py"))
    assert [line.split() for line in command().splitlines()[1:]] == [
        ["ab12", "2", "1", "acga"],
        ["cd56", "0", "0", "broken.py"],
        ["ab34", "2", "1", "sga"],
    ]


def test_a_name_replaces_the_label_until_it_is_removed(store, command):
    def labels():
        in_report = labelled(load_results(store, Selection()).configurations)["label"]
        in_sweeps = record_labels(store, store.records(), built_in_defaults())
        assert set(in_report) == set(in_sweeps.values())
        return set(in_report)

    command("--rename", "ab1", NAME)
    assert labels() == {NAME, "sga"}
    assert list(load_results(store, Selection(only=[NAME])).configurations.index) == ["ab12"]
    assert "already stands for" in command("--rename", "sga", NAME, status=1)
    command("--rename", NAME, "")
    assert labels() == {"acga", "sga"}


def test_a_file_is_selected_without_its_version_while_it_has_only_one(store, command):
    store.save_record(job("cd56", algo="my.py@0123abcd"))
    command("--rename", "my.py", "Mine")
    assert "Mine" in command()
    store.save_record(job("ef78", algo="my.py@4567abcd"))
    assert "Give one whole id" in command("--drop", "my.py", status=1)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--drop", "ab"], "fits acga (ab12) and sga (ab34)"),
        (["--drop", ""], "No configuration has"),
        (["--drop", "ils"], "No configuration has"),
        (["--drop", "sga", "--drop", "acga"], "one change at a time"),
        (["--restore", "sga"], "No dropped configuration"),
        (["--rename", "acga", " sga"], "already stands for"),
        (["--rename", "acga", "\x1b[2J"], "cannot be shown"),
        (["--rename", "acga", "x" * 101], "at most 100"),
        (["--rename", "acga", "evaluations"], "a column of the report"),
        (["elsewhere"], "holds no results"),
    ],
)
def test_bad_input_is_refused_and_changes_nothing(store, command, words, cause):
    before = command()
    assert cause in command(*words, status=1)
    assert command() == before


def test_a_locked_folder_is_listed_but_not_changed(store, command):
    with store.locked():
        assert "Another acga command" in command("--drop", "sga", status=1)
        assert "Dropped" not in command()


@pytest.mark.parametrize("release", RELEASES)
def test_the_printed_command_undoes_a_drop_in_a_released_folder(release, tmp_path, command):
    folder = copy_of_results(release, tmp_path / "old results")
    (folder / "mlflow.db").unlink()
    before = acga.load(HERE / release / "output")
    matrices = Store(folder).matrices().num_rows
    chosen = before.loc[before["algo"] == "acga", "config_id"].iloc[0]
    printed = command(folder, "--drop", chosen)
    assert command(folder, "--drop", chosen) == printed
    assert len(acga.load(folder)) == (before["config_id"] != chosen).sum()
    for dataset in filter(lambda name: (folder / name).exists(), ("convergence", "matrices")):
        assert chosen not in set(pd.read_parquet(folder / dataset)["config_id"])
    assert chosen not in set(pd.read_parquet(folder / "replications")["config_id"])
    assert load_results(Store(folder), Selection()).shortfall is None

    command(*shlex.split(printed.splitlines()[-1])[-3:])
    pd.testing.assert_frame_equal(acga.load(folder), before)
    assert Store(folder).matrices().num_rows == matrices


@pytest.mark.slow
@pytest.mark.parametrize("release", RELEASES)
def test_mlflow_follows_a_name_a_drop_and_its_undoing(release, tmp_path, command):
    def runs():
        with closing(sqlite3.connect(folder / "mlflow.db")) as database:
            active = "SELECT run_uuid, name FROM runs WHERE lifecycle_stage = 'active'"
            return dict(database.execute(active))

    folder = copy_of_results(release, tmp_path / "results")
    chosen = acga.load(folder).query("algo == 'acga'")["config_id"].iloc[0]
    command(folder, "--rename", chosen, NAME)
    named = runs()
    others = {run: name for run, name in named.items() if NAME not in name}
    assert set() < others.keys() < named.keys()
    command(folder, "--drop", NAME)
    assert runs().keys() == others.keys()
    command(folder, "--restore", NAME)
    assert runs() == named
