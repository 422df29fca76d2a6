"""An algorithm that makes a sweep last as long as a test needs, on almost no CPU."""

import os
import pwd
import socket
import time
from pathlib import Path

from acga.toolkit import evaluate, uncompiled


@uncompiled
def algorithm(run, sequence, rng, seconds=1):
    """Leave the node's name in ~/signs, and sleep until the test puts `hurry` there."""
    signs = Path(pwd.getpwuid(os.getuid()).pw_dir, "signs")  # Ray's workers have another $HOME
    (signs / socket.gethostname()).touch()
    for _ in range(10 * seconds):
        if (signs / "hurry").exists():
            break
        time.sleep(0.1)
    evaluate(run, sequence)
