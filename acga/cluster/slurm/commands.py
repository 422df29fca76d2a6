"""Slurm's commands. None of them is run through a shell."""

import math
import os
import re
import subprocess
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

from acga.errors import AcgaError

_ENDED = (
    *("COMPLETED", "CANCELLED", "FAILED", "TIMEOUT", "PREEMPTED"),
    *("NODE_FAIL", "BOOT_FAIL", "DEADLINE", "OUT_OF_MEMORY"),
)
_WHOLE_LINES = ("Command", "StdOut")  # paths, which may hold spaces


class SlurmError(AcgaError):
    """A command of Slurm's failed. If the controller was only busy, a later try succeeds."""


def slurm(*command: str) -> subprocess.CompletedProcess[str]:
    try:
        done = subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="surrogateescape",
            env=os.environ | {"SLURM_TIME_FORMAT": "%s"},
            check=False,
        )
    except FileNotFoundError:
        raise AcgaError(
            f"Slurm's command {command[0]} was not found. Run this on the cluster's login node."
        ) from None
    if done.returncode:
        said = (done.stderr or done.stdout).strip()
        raise SlurmError(said or f"{command[0]} ended with {done.returncode}.")
    return done


def host_names(node_list: str) -> list[str]:
    """Expands a list such as node[1-4]."""
    return slurm("scontrol", "show", "hostnames", node_list).stdout.split()


@dataclass(frozen=True)
class JobState:
    """What `scontrol show job` says at one moment."""

    fields: Mapping[str, str]

    @classmethod
    def parse(cls, text: str) -> Self:
        # Reversed, so that a comment further down cannot stand in for one of Slurm's fields.
        fields = dict(reversed(re.findall(r"(?<!\S)(\w+)=(\S*)", text.partition("\n")[2])))
        for name in _WHOLE_LINES:
            if line := re.search(rf"^ +{name}=(.*)", text, re.MULTILINE):
                fields[name] = line[1]
        return cls(fields)

    @property
    def name(self) -> str:
        return self.fields["JobState"]

    @property
    def has_ended(self) -> bool:
        return self.name in _ENDED

    @property
    def is_preempted(self) -> bool:
        """Whether this start of the job is in its grace time."""
        preempted, started = self.fields.get("PreemptTime", ""), self.fields["StartTime"]
        return preempted.isdigit() and started.isdigit() and int(preempted) >= int(started)

    @property
    def time_limit(self) -> float:
        return _seconds(self.fields["TimeLimit"])

    @property
    def run_time(self) -> float:
        return _seconds(self.fields["RunTime"])


@dataclass(frozen=True)
class SlurmJob:
    id: str
    cluster: str | None = None  # where sbatch was given --clusters

    @classmethod
    def current(cls) -> Self:
        """The job that this process is part of."""
        if "SLURM_ARRAY_TASK_ID" in os.environ:  # one task's SLURM_JOB_ID names the whole array
            return cls("{SLURM_ARRAY_JOB_ID}_{SLURM_ARRAY_TASK_ID}".format_map(os.environ))
        return cls(os.environ["SLURM_JOB_ID"])

    def state(self) -> JobState | None:
        """None once Slurm has forgotten the job, by default five minutes after its end."""
        try:
            return JobState.parse(self._run("scontrol", "show", "job"))
        except SlurmError as error:
            if re.search("Invalid job id|not found", str(error)):
                return None
            raise

    def cancel(self) -> None:
        self._run("scancel", "--quiet")

    def requeue(self) -> None:
        self._run("scontrol", "requeue")

    def _run(self, program: str, *words: str) -> str:
        where = [f"--clusters={self.cluster}"] if self.cluster else []
        return slurm(program, *where, *words, self.id).stdout


def _seconds(duration: str) -> float:
    """Reads [DAYS-]HH:MM:SS. Slurm's words, such as UNLIMITED, are infinite."""
    if not (parts := re.fullmatch(r"(?:(\d+)-)?(\d+):(\d+):(\d+)", duration)):
        return math.inf
    days, hours, minutes, seconds = map(int, parts.groups("0"))
    return ((days * 24 + hours) * 60 + minutes) * 60 + seconds
