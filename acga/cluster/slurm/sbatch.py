"""Queues a command with the user's options for sbatch."""

import argparse
import os
import re
import shlex
import tempfile
from collections.abc import Sequence
from typing import NamedTuple

from acga.cluster.slurm.commands import SlurmError, SlurmJob, slurm
from acga.errors import AcgaError

# In the script, these give way to the user's options and SBATCH_* variables.
# With --no-kill, the job outlives a node. With append, a requeued job keeps its log.
_DEFAULTS = ("--job-name=acga", "--requeue", "--no-kill", "--open-mode=append")
_CPU_OPTIONS = (
    *("-c", "--cpus-per-task", "--cpus-per-gpu", "--mincpus", "--exclusive"),
    *("-n", "--ntasks", "--ntasks-per-node", "--tasks-per-node", "--ntasks-per-socket"),
    *("-B", "--extra-node-info", "--cores-per-socket", "-s", "--oversubscribe"),
)
_REFUSED = {
    ("-D", "--chdir"): "the sweep runs in the folder from which you submit it",
    ("-W", "--wait"): "without --detach, acga waits for the job itself",
    ("-Q", "--quiet"): "acga needs the job's id from sbatch",
    ("--wrap",): "acga writes the job's script",
}
_MAX_ARRAY_TASKS = 1001  # Slurm's default limit


class Queued(NamedTuple):
    job: SlurmJob | None  # None after --test-only
    script: str  # the path that Slurm shows as the job's command; no other job has it
    remarks: str  # what sbatch printed besides


class SbatchOptions:
    """The text after --slurm. Only the options that matter to acga are read; sbatch checks all."""

    def __init__(self, text: str) -> None:
        try:
            self._words = shlex.split(text)
        except ValueError as error:
            raise AcgaError(f"Cannot read the options after --slurm: {error}.") from None
        for names, reason in _REFUSED.items():
            if self._value(*names) is not None:
                raise AcgaError(f"Leave {names[-1]} out of --slurm: {reason}.")

    @property
    def takes_whole_nodes(self) -> bool:
        """Slurm's own default, one CPU on each node, would be of little use to a sweep."""
        return self._value(*_CPU_OPTIONS) is None

    def array_indices(self) -> list[int]:
        """Those of --array=0-6:2,9%4, or none."""
        text = self._value("-a", "--array") or os.environ.get("SBATCH_ARRAY_INX")
        indices: set[int] = set()
        for item in text.partition("%")[0].split(",") if text else ():
            parts = re.fullmatch(r"(\d+)(?:-(\d+)(?::([1-9]\d*))?)?", item)
            span = parts and range(int(parts[1]), int(parts[2] or parts[1]) + 1, int(parts[3] or 1))
            if not span:
                raise AcgaError(f"--array={text} must list indices, as in 0-9 or 1,3,5.")
            indices.update(span[: _MAX_ARRAY_TASKS + 1])
        if len(indices) > _MAX_ARRAY_TASKS:
            raise AcgaError(f"--array may have at most {_MAX_ARRAY_TASKS:,} tasks.")
        return sorted(indices)

    def queue(self, command: Sequence[str]) -> Queued:
        defaults = [*_DEFAULTS, "--exclusive"] if self.takes_whole_nodes else _DEFAULTS
        lines = ["#!/bin/sh", *(f"#SBATCH {one}" for one in defaults)]
        # Slurm keeps a copy of the script. Ours is private and brief, as it may hold a password.
        with tempfile.NamedTemporaryFile(prefix="acga-", suffix=".sbatch") as script:
            script.write(os.fsencode("\n".join([*lines, f"exec {shlex.join(command)}\n"])))
            script.flush()
            try:  # without --ignore-pbs, sbatch would seek #PBS lines in the command's text too
                done = slurm("sbatch", "--parsable", "--ignore-pbs", *self._words, script.name)
            except SlurmError as error:
                raise AcgaError(f"Slurm did not take the job.\n{error}") from None
        found = re.search(r"^(\d+)(?:;(\S+))?$", done.stdout, re.MULTILINE)
        return Queued(SlurmJob(*found.groups()) if found else None, script.name, done.stderr)

    def _value(self, *names: str) -> str | None:
        """The last value of an option, which is empty if it has none, or None if it is absent."""
        parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
        parser.add_argument(*names, dest="value", nargs="?", const="")
        # Quoted text, as in --comment "-c is 4", is the value of some other option.
        words = [word for word in self._words if " " not in word.partition("=")[0]]
        value: str | None = parser.parse_known_args(words)[0].value
        return value
