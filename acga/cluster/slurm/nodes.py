"""A Ray cluster on the nodes of the current Slurm job.

The head is part of the batch script. Each other node runs this module as a Slurm step of its own,
so that the rest survive when one dies.
"""

import os
import re
import secrets
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import wait
from contextlib import ExitStack, contextmanager, suppress

from acga.cluster import environment
from acga.cluster.node import RayNode, ray_node
from acga.cluster.slurm.commands import SlurmError, SlurmJob, host_names, slurm
from acga.errors import AcgaError
from acga.interrupts import in_background, stop_signals_interrupt

_STEP = (
    *("--nodes=1", "--ntasks=1", "--ntasks-per-node=1", "--whole", "--cpu-bind=none"),
    *("--job-name=ray", "--export=ALL", "--input=none", "--quiet"),
)
_WATCH_SECONDS, _STOP_SECONDS = 5, 10

Steps = list[subprocess.Popen[bytes]]


@contextmanager
def ray_on_nodes(job: SlurmJob, check: Callable[[], None]) -> Iterator[Steps]:
    """Sets RAY_ADDRESS and the token, and gives the `srun` of each other node.

    `check` is called while the head starts, and may raise to end the wait.
    """
    first = os.environ["SLURMD_NODENAME"]
    others = [name for name in host_names(os.environ["SLURM_JOB_NODELIST"]) if name != first]
    variables = {"RAY_AUTH_MODE": "token", "RAY_AUTH_TOKEN": secrets.token_hex(32)}
    variables["RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER"] = "1" if others else "0"  # 0 keeps to loopback
    with ExitStack() as stack:
        stack.enter_context(environment(variables))
        ip = _address_towards(others[0]) if others else None
        _, address = stack.enter_context(_started_node(ip=ip, check=check))
        stack.enter_context(environment({"RAY_ADDRESS": address}))
        steps: Steps = []
        stack.callback(_stop, job, steps)
        for name in others:
            program = [sys.executable, "-P", "-m", __name__, first]
            steps.append(subprocess.Popen(["srun", f"--nodelist={name}", *_STEP, *program]))
        yield steps


@contextmanager
def private_temporary_folder() -> Iterator[dict[str, str]]:
    """Variables for processes that may be killed, and so leave their temporary files behind."""
    with tempfile.TemporaryDirectory(prefix="acga-", ignore_cleanup_errors=True) as folder:
        yield {"TMPDIR": folder}


@contextmanager
def _started_node(
    ip: str | None = None, head: str | None = None, check: Callable[[], None] = lambda: None
) -> Iterator[tuple[RayNode, str]]:
    """This machine's node once it is up, and the head's address."""
    seconds = os.environ.get("ACGA_RAY_START_SECONDS") or "300"
    if not re.fullmatch("[1-9][0-9]{0,5}", seconds):
        raise AcgaError("ACGA_RAY_START_SECONDS must be a whole number from 1 to 999999.")
    cpus = int(os.environ["SLURM_CPUS_ON_NODE"])  # Ray's own count ignores the allocation
    with private_temporary_folder() as variables, ExitStack() as stack:
        with environment(variables):
            node = stack.enter_context(ray_node(cpus, ip=ip, head=head))
            address, deadline = (
                in_background(lambda: node.wait_for_address(_warn)),
                time.monotonic() + int(seconds),
            )
            while not wait([address], timeout=0.1).done:
                check()
                if time.monotonic() > deadline:
                    raise AcgaError(f"Ray did not start in {seconds} seconds.")
        yield node, address.result()


def _address_towards(node: str) -> str:
    """The address from which this node reaches another. Its own name may resolve to loopback."""
    listed = slurm("sinfo", "--all", "--noheader", f"--nodes={node}", "--format=%o").stdout.split()
    try:
        with socket.socket(type=socket.SOCK_DGRAM) as route:
            route.connect((listed[0] if listed else node, 9))  # sends nothing
            return str(route.getsockname()[0])
    except OSError as error:
        raise AcgaError(f"The job's first node has no route to {node}: {error}") from None


def _stop(job: SlurmJob, steps: Steps) -> None:
    """Lets each node remove its files, which srun would not: it kills its step when it ends."""
    for _ in range(_STOP_SECONDS):  # the signal is repeated for a step that was still starting
        if all(step.poll() is not None for step in steps):
            return
        with suppress(SlurmError):  # this reaches only steps; Slurm would log SIGTERM as an error
            slurm("scancel", "--quiet", "--signal=HUP", job.id)
        time.sleep(1)
    for step in steps:
        step.terminate()


def _serve(first: str) -> None:
    """Runs a worker node until it is signalled, or the job's first node is lost."""
    head, job = os.environ["RAY_ADDRESS"], SlurmJob.current()
    try:
        with _started_node(head=head) as (node, _):
            while _answers(head) or not _requeue_if_lost(job, first):
                node.check()
                time.sleep(_WATCH_SECONDS)
    except AcgaError as error:
        _warn(f"The node is left out. {error}")
        while _answers(head) or not _requeue_if_lost(job, first):
            time.sleep(_WATCH_SECONDS)


def _warn(text: str) -> None:
    with suppress(OSError):  # the log is written through the first node, which may be lost
        print(f"Warning: {os.environ['SLURMD_NODENAME']}: {text}", file=sys.stderr, flush=True)


def _answers(address: str) -> bool:
    """Asking the head first spares Slurm's controller a question from each node."""
    host, _, port = address.rpartition(":")
    with suppress(OSError), socket.create_connection((host, int(port)), _WATCH_SECONDS):
        return True
    return False


def _requeue_if_lost(job: SlurmJob, first: str) -> bool:
    """With --no-kill, Slurm leaves a job running whose batch script died with its first node.

    Returns whether this start of the job is over.
    """
    try:
        if (state := job.state()) and state.name == "RUNNING":
            if first in host_names(state.fields["NodeList"]):
                return False
            if state.fields["Requeue"] == "0":
                job.cancel()
            else:
                job.requeue()
    except SlurmError:
        return False
    return True


if __name__ == "__main__":
    with suppress(KeyboardInterrupt), stop_signals_interrupt():
        _serve(sys.argv[1])
