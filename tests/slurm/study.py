"""The user's sweep, whose pace a test controls, and what the tests ask about it."""

import re
import shutil
from pathlib import Path

import pyarrow.parquet as pq

from tests.slurm.testbed import NODES, UID
from tests.support import reproducible_rows

# Unhurried, its 1,080 runs of a second each outlast every test.
SWEEP = "algo=sleepy.py replications=60 evaluations=1000"
UNTRACKED = "tracking.enabled=false"

_ENDS = {"COMPLETED", "FAILED", "CANCELLED", "TIMEOUT", "NODE_FAIL", "PREEMPTED"}


class Study:
    """A sweep of `sleepy.py` into the folder `name` in the user's home."""

    def __init__(self, slurm, name="results", sweep=SWEEP):
        self.slurm, self.name, self._sweep = slurm, name, sweep
        self.arguments = f"{sweep} output={name}"
        self._signs = slurm.home / "signs"
        shutil.copy(Path(__file__).with_name("sleepy.py"), slurm.home)
        self._forget_signs()

    def inline_rows(self):
        """What the sweep gives without Slurm and Ray. This also fills the compile cache."""
        self.hurry()
        self.slurm.run(f"acga sweep {self._sweep} {UNTRACKED} cluster=inline output=inline")
        self._forget_signs()
        return reproducible_rows(self.slurm.home / "inline")

    def submit(self, options, more=UNTRACKED):
        done = self.slurm.run(f"acga submit --slurm '{options}' --detach {self.arguments} {more}")
        self.job = re.search(r"Submitted job (\d+)", done.stderr)[1]
        return done

    def ask(self, action, **options):
        return self.slurm.run(f"acga submit --{action} {self.name}", **options)

    def hurry(self):
        (self._signs / "hurry").touch()

    def rows(self):
        return reproducible_rows(self.slurm.home / self.name)

    def nodes(self):
        """The node of each stored row."""
        parts = (self.slurm.home / self.name / "replications").glob("[!._]*.parquet")
        try:
            return [node for part in parts for node in pq.read_table(part)["node"].to_pylist()]
        except FileNotFoundError:  # the sweep has just merged its files
            return self.nodes()

    def wait_for_both_nodes(self):
        self._while_it_runs(lambda: set(self.nodes()) == set(NODES))

    def wait_for_requeue(self):
        self._while_it_runs(lambda: self.slurm.job(self.job)["Restarts"] != "0")

    def wait_for_end(self):
        """The job's last state and how often it was requeued. It must have cleaned up."""
        self.slurm.wait_until(self._has_ended)
        self.slurm.assert_clean()
        job = self.slurm.job(self.job)
        return job["JobState"], int(job["Restarts"])

    def _has_ended(self):
        return self.slurm.job(self.job)["JobState"] in _ENDS

    def _while_it_runs(self, condition):
        self.slurm.wait_until(lambda: condition() or self._has_ended())
        assert condition(), f"the job has ended\n{self.slurm.logs()}"

    def _forget_signs(self):
        shutil.rmtree(self._signs, ignore_errors=True)
        self._signs.mkdir()
        shutil.chown(self._signs, UID)
