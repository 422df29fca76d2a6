"""Keeps .venv in step with the pins. It runs before anything is installed: no imports beyond
the standard library."""

import argparse
import ast
import fcntl
import hashlib
import importlib.util
import json
import os
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / "bin" / "python"
RECORD = VENV / "installed.json"  # what the last install left; empty while one is under way
RUNTIME_PINS = Path("scripts/requirements/runtime.txt")
DEV_PINS = Path("scripts/requirements/dev.txt")

# uv does not read pip's configuration. It takes the same settings from these variables.
UV_VARIABLES = {
    "index-url": ["UV_DEFAULT_INDEX"],
    "extra-index-url": ["UV_EXTRA_INDEX_URL"],
    "find-links": ["UV_FIND_LINKS"],
    "trusted-host": ["UV_INSECURE_HOST"],
    "cert": ["SSL_CERT_FILE"],
    "client-cert": ["SSL_CLIENT_CERT"],
    "proxy": ["HTTP_PROXY", "HTTPS_PROXY"],
}


def ensure(dev: bool) -> None:
    if is_current(dev):
        return
    with (ROOT / ".venv.lock").open("w") as lock:
        with suppress(OSError):  # some cluster file systems have no locks
            fcntl.flock(lock, fcntl.LOCK_EX)  # sweeps started together share one install
        if not is_current(dev):
            install(dev)


def is_current(dev: bool) -> bool:
    return runs_in_venv() and read_record() in (record_for(dev), record_for(dev=True))


def runs_in_venv() -> bool:
    """Whether .venv has a working Python of a supported version."""
    check = "import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 14))"
    return PYTHON.exists() and succeeds(PYTHON, "-IS", "-c", check)


def record_for(dev: bool) -> dict[str, Any]:
    inputs = b"".join((ROOT / f).read_bytes() for f in ("pyproject.toml", RUNTIME_PINS, DEV_PINS))
    return {"checkout": str(ROOT), "inputs": hashlib.sha256(inputs).hexdigest(), "dev": dev}


def read_record() -> dict[str, Any]:
    try:
        return json.loads(RECORD.read_text())
    except (OSError, ValueError):
        return {}


def install(dev: bool) -> None:
    pins = DEV_PINS if dev else RUNTIME_PINS
    print(f"Installing {pins} into {VENV} ...", file=sys.stderr)
    # An interrupted install leaves half-written packages, and a move leaves stale paths.
    is_spoilt = RECORD.exists() and read_record().get("checkout") != str(ROOT)
    if is_spoilt or not runs_in_venv():
        create_venv()
    if not succeeds(PYTHON, "-Im", "pip", "--version"):
        # Without a `pip` of its own, the activated environment would run another Python's.
        run(PYTHON, "-Im", "ensurepip", "--default-pip", stdout=subprocess.DEVNULL)
    uv = next(pin for pin in (ROOT / DEV_PINS).read_text().splitlines() if pin.startswith("uv=="))
    run(PYTHON, "-Im", "pip", "install", "--quiet", "--no-user", "--disable-pip-version-check", uv)

    options, variables = uv_settings(pip_settings())
    command: list[str | Path] = [PYTHON, "-Im", "uv", "pip", "install", "--python", PYTHON]
    command += ["--requirements", pins, "--editable", ".", "--build-constraints", DEV_PINS]
    command += ["--quiet", "--no-python-downloads", *options]
    if read_record():  # find out that the index is unreachable while .venv is still whole
        run(*command, "--dry-run", env=variables)
    RECORD.write_text("")
    run(*command, "--compile-bytecode", env=variables)
    RECORD.write_text(json.dumps(record_for(dev)))


def create_venv() -> None:
    if not all(map(importlib.util.find_spec, ["venv", "ensurepip"])):
        version = "{}.{}".format(*sys.version_info)
        sys.exit(
            f"{sys.executable} cannot create a virtual environment: it lacks venv or ensurepip.\n"
            f"On Debian and Ubuntu: sudo apt install python{version}-venv"
        )
    import venv

    if VENV.is_symlink():  # what it points to is not ours to delete
        VENV.unlink()
    elif VENV.exists():
        shutil.rmtree(VENV)
    VENV.mkdir()
    RECORD.write_text("")
    venv.create(VENV, symlinks=True)


def pip_settings() -> dict[str, str]:
    """The options that `pip install` would take from its files and variables."""
    listing = run(PYTHON, "-Im", "pip", "config", "list", stdout=subprocess.PIPE, text=True).stdout
    entries = [line.partition("=") for line in listing.splitlines()]
    return {
        key.removeprefix(section): ast.literal_eval(value)
        for section in ("global.", "install.", ":env:.")  # later ones win
        for key, _, value in entries
        if key.startswith(section)
    }


def uv_settings(pip: dict[str, str]) -> tuple[list[str], dict[str, str]]:
    """Options and environment that make uv look where pip would.

    Addresses go in the environment because they may hold passwords.
    """
    options = ["--index-strategy", "unsafe-best-match"]  # as pip does, consider every index
    if pip.get("no-index", "").lower() in ("1", "true", "yes", "on"):
        options.append("--no-index")
    variables = dict(os.environ)
    for option, names in UV_VARIABLES.items():
        if values := pip.get(option, "").split():
            separator = "," if option == "find-links" else " "
            for name in names:
                variables.setdefault(name, separator.join(values))
    return options, variables


def run(*command: str | Path, stdout: Any = sys.stderr, **how: Any) -> Any:
    """Standard input and output are left to the job that follows."""
    return subprocess.run(
        command, cwd=ROOT, check=True, stdin=subprocess.DEVNULL, stdout=stdout, **how
    )


def succeeds(*command: str | Path) -> bool:
    try:
        return subprocess.run(command, capture_output=True).returncode == 0
    except OSError:
        return False


def main() -> None:
    parser = argparse.ArgumentParser("scripts/install", description="Create or update .venv.")
    parser.add_argument("--dev", action="store_true", help="add the development tools")
    try:
        ensure(parser.parse_args().dev)
    except subprocess.CalledProcessError:
        sys.exit("The install failed for the reason above. Run the command again to retry.")
    except OSError as error:
        sys.exit(f"Could not set up {VENV}: {error}")
    except KeyboardInterrupt:
        print("\nThe install was interrupted. Run the command again to retry.", file=sys.stderr)
        sys.exit(130)


if __name__ == "__main__":
    main()
