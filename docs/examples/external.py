"""A program as an algorithm: acga sweep algo=external.py timeLimit=1 evaluations=null"""

import json
import sys

import dispatch_program

from acga.toolkit import below, evaluate, run_program, uncompiled


@uncompiled
def algorithm(run, sequence, rng, program=None):
    """The program reads the jobs as JSON, and prints an order of them on each line."""
    # The default is a Python module beside this file, so it is versioned and sent to the workers.
    command = [program] if program else [sys.executable, dispatch_program.__file__]
    request = {
        "processing_times": run.instance.processing_times.tolist(),
        "due_dates": run.instance.due_dates.tolist(),
        "seconds": run.seconds_left,
        "seed": below(rng, 2**31),
    }
    for line in run_program(run, command, input=json.dumps(request)).splitlines():
        evaluate(run, [int(word) for word in line.split()])
