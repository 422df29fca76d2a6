import json

import pytest

from scripts.environment import uv_settings


def job_of(done):
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_sweeps_started_together_share_one_install_of_the_run_time_pins(fresh):
    sweeps = [fresh.start("scripts/sweep") for _ in range(2)]
    outputs = [sweep.communicate() for sweep in sweeps]
    assert [sweep.returncode for sweep in sweeps] == [0, 0], outputs
    assert sum("Installing" in stderr for _, stderr in outputs) == 1
    assert (fresh.root / ".venv/bin/acga").exists()
    assert not (fresh.root / ".venv/bin/pytest").exists()
    assert list(fresh.root.glob(".venv/lib/*/site-packages/__pycache__/library.*.pyc"))


def test_a_sweep_keeps_the_callers_arguments_folder_and_exit_status(installed):
    done = installed.run("scripts/sweep", "output=my results", "--help")
    assert job_of(done)["args"] == ["output=my results", "--help"]
    assert job_of(done)["cwd"] == str(installed.folder)
    assert done.stderr == ""
    assert installed.run("scripts/sweep", "fail").returncode == 3


def test_the_environment_has_its_own_pip_command(installed):
    assert str(installed.root / ".venv") in installed.run(".venv/bin/pip", "--version").stdout


def test_tests_add_the_development_pins_once_and_anchor_the_data_folder(installed):
    job = job_of(installed.run("scripts/test", "-k", "a or b", ACGA_DATA_DIR="my data"))
    assert job["args"][-2:] == ["-k", "a or b"]
    assert job["data"] == str(installed.folder / "my data")
    assert installed.run("scripts/sweep").stderr == installed.run("scripts/test").stderr == ""


def test_changed_pins_are_installed_and_a_failed_update_loses_nothing(installed):
    installed.pin(library=2)
    assert job_of(installed.run("scripts/sweep"))["library"] == 2

    installed.pin(library=404)
    failed = installed.run("scripts/sweep")
    installed.pin(library=2)
    assert (failed.returncode, failed.stdout) == (1, "")
    assert "The install failed" in failed.stderr
    assert "Traceback" not in failed.stderr
    assert installed.run("scripts/sweep").stderr == ""


def test_an_interrupted_install_is_redone(installed):
    (installed.root / ".venv/installed.json").write_text("")
    next(installed.root.glob(".venv/lib/*/site-packages/library.py")).unlink()
    assert job_of(installed.run("scripts/sweep"))["library"]


def test_a_moved_checkout_gets_working_commands(installed):
    installed.root = installed.root.rename(installed.folder / "moved checkout")
    assert job_of(installed.run("scripts/sweep")) == job_of(installed.run(".venv/bin/acga"))


def test_an_environment_made_by_hand_is_kept(installed):
    (installed.root / ".venv/installed.json").unlink()
    (installed.root / ".venv/mine").touch()
    job_of(installed.run("scripts/sweep"))
    assert (installed.root / ".venv/mine").exists()


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("sys.version_info = (3, 10, 0)", "is Python 3.10"),
        ("sys.version_info = (3, 14, 0)", "needs Python 3.11, 3.12 or 3.13"),
        ("sys.modules['ensurepip'] = None", "lacks venv or ensurepip"),
        ("sys.modules['venv'] = None", "lacks venv or ensurepip"),
    ],
)
def test_an_unusable_python_gets_a_clear_message(fresh, fault, message):
    done = fresh.run("scripts/sweep", PYTHON=fresh.python_that_first_runs(fault))
    assert done.returncode == 1
    assert message in done.stderr
    assert "Traceback" not in done.stderr
    assert not (fresh.root / ".venv").exists()


def test_pips_settings_reach_uv_unless_uv_has_its_own(monkeypatch):
    monkeypatch.delenv("UV_FIND_LINKS", raising=False)
    monkeypatch.setenv("UV_DEFAULT_INDEX", "file:///own")
    pip = {"index-url": "file:///pip", "find-links": "\n/a\n/b", "no-index": "True"}
    options, variables = uv_settings(pip)
    assert "--no-index" in options
    assert (variables["UV_DEFAULT_INDEX"], variables["UV_FIND_LINKS"]) == ("file:///own", "/a,/b")
