"""The text in an archive that says how to check and repeat its study."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from acga import __version__
from acga.store import Store
from acga.store.provenance import FOLDER, Provenance
from acga.store.records import all_versions

_INTRODUCTION = """\
This study was packed by acga {version}.

report/index.html has its tables, tests and figures. replications/ has a row for each run and
convergence/ the traces, both as Parquet. jobs/ has the settings.

To check it, install acga and the packages below, and run `acga verify` on this archive. That costs
each stored schedule again and repeats a sample of the runs. It runs the code in the archive.

To repeat all of it, copy the files below to where the commands expect them, and run the commands
with a new output folder. Runs without a time limit then give the same costs.
"""


def instructions(store: Store) -> str:
    provenance = Provenance(store.folder)
    sweeps = sorted(provenance.entries("sweep").values(), key=lambda one: one["started"])
    machines = list(provenance.entries("machine").values()) or [one["driver"] for one in sweeps]
    versions = [pair for machine in machines for pair in machine["packages"].items()]
    versions += all_versions(store.records()).items()
    sections = {
        "Commands": (
            one["command"] or "(acga.sweep, with the settings in jobs/)" for one in sweeps
        ),
        "Code and instances": _files(provenance.entries("job").values()),
        "Machines": map(_machine, machines),
        "Packages": (f"{name} {version}" for name, version in versions),
    }
    text = _INTRODUCTION.format(version=__version__)
    for title, lines in sections.items():
        listed = "".join(f"  {line}\n" for line in dict.fromkeys(lines)) or "  None are stored.\n"
        text += f"\n{title}\n{listed}"
    return text


def _files(jobs: Iterable[Mapping[str, Any]]) -> Iterator[str]:
    for job in jobs:
        for part in filter(None, (*job["plugins"].values(), job["instances"])):
            for file in (*part.get("sources", ()), *part["files"], *part.get("named_files", ())):
                if file["copy"]:
                    path = file["path"].removeprefix(f"{job['working_folder']}/")
                    yield f"{FOLDER}/{file['copy']} was {path}"
            for name in part.get("texts", ()):
                yield f"{FOLDER}/{name} defined the function {part['name']}"


def _machine(machine: Mapping[str, Any]) -> str:
    job = f", Slurm job {machine['slurm_job']}" if machine["slurm_job"] else ""
    return "{node}: {processor}, {cpus} CPUs, {system}, Python {python}".format_map(machine) + job
