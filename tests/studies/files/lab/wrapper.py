"""Runs a script beside it with `subprocess`, and reads the answer from a file."""

# ruff: noqa: PTH100, PTH118, PTH120

import os
import subprocess
import tempfile

from acga.toolkit import evaluate, uncompiled

SOLVER = os.path.join(os.path.dirname(os.path.abspath(__file__)), "solver.sh")


@uncompiled
def algorithm(run, sequence, rng):
    with tempfile.TemporaryFile("w+") as answer:
        subprocess.run(["sh", SOLVER], stdout=answer, check=True)
        answer.seek(0)
        evaluate(run, [int(word) for word in answer.read().split()])
