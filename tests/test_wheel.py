import os
import site
import subprocess
import sys
import venv
from pathlib import Path

import pyarrow.parquet as pq

ROOT = Path(__file__).parents[1]


def run(*command, cwd):
    variables = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(command, cwd=cwd, env=variables, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def install_wheel(folder):
    """Put the wheel in a new environment, and return its `acga` command and package folder."""
    run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder, cwd=ROOT)
    (wheel,) = folder.glob("*.whl")
    home = folder / "venv"
    venv.create(home, symlinks=True)
    options = ["--no-deps", "--offline", "--no-cache", "--python", home]
    run(sys.executable, "-m", "uv", "pip", "install", *options, wheel, cwd=folder)
    (packages,) = home.glob("lib/*/site-packages")
    # This lends the dependencies but not the checkout: .pth files are not read recursively.
    (packages / "dependencies.pth").write_text("\n".join(site.getsitepackages()))
    return home / "bin" / "acga", packages / "acga"


def test_the_installed_wheel_runs_a_sweep_from_its_own_code_and_conf(tmp_path):
    acga, package = install_wheel(tmp_path)
    with (package / "__init__.py").open("a") as code:
        code.write("\nopen('wheel_code_ran', 'w').close()\n")
    config = package / "conf" / "config.yaml"
    config.write_text(config.read_text() + "output: from_wheel_conf\n")
    elsewhere = tmp_path / "elsewhere"
    elsewhere.mkdir()

    arguments = ["cluster=inline", "tracking.enabled=false", "replications=1", "evaluations=1000"]
    run(acga, "sweep", *arguments, cwd=elsewhere)

    assert {path.name for path in elsewhere.iterdir()} == {"wheel_code_ran", "from_wheel_conf"}
    rows = pq.read_table(elsewhere / "from_wheel_conf" / "replications").to_pylist()
    assert len({row["instance"] for row in rows}) == len(rows) == 18
    assert all(row["evaluations"] == 1000 for row in rows)
    assert all(row["objective"] >= row["reference"] > 0 for row in rows)
