"""The process that starts a Ray node, and ends with the cause if its raylet or GCS dies.

It receives the arguments of `_start`, and sends the head's address. The cause goes to a file in
its home.
"""

import os
import re
import sys
import threading
import time
from contextlib import suppress
from importlib.metadata import entry_points
from pathlib import Path

import psutil

from acga.child import Parent
from acga.cluster.cleanup import CAUSE_FILE

_OBJECT_STORE_BYTES = 256 * 2**20  # results are small, and the default is 30% of the memory
_VITAL = {"raylet", "gcs_server"}
# The autoscaler, the forwarding of logs, and the usage statistics. ray.init has no switch for them.
_UNUSED = {"monitor.py", "log_monitor.py", "dashboard.py"}
_POLL_SECONDS = 0.1
# Ray's C++ code logs "[DATE TIME LEVEL PID THREAD] (PROGRAM) FILE:LINE: TEXT". C means fatal.
_LOGGED_ERROR = re.compile(r"^\[\S+ \S+ ([CE]) \d+ \d+\] \(\w+\) \S+ +(.+)", re.MULTILINE)
_PYTHON_ERROR = re.compile(r"^[\w.]+(?:Error|Exception): .+", re.MULTILINE)


def main(parent: Parent) -> None:
    arguments = parent.receive()
    import ray  # noqa: F401  # before the polling begins, as no process starts meanwhile

    threading.Thread(target=_supervise, daemon=True).start()
    parent.send(_start(*arguments))
    parent.wait_until_gone()
    os._exit(0)  # Ray's own shutdown would be recorded as a failure


def _start(cpus: int, ip: str | None, head: str | None) -> str:
    if head:
        _start_worker(cpus, ip, head)
        return head
    import ray

    # Unlike `ray start --head`, this starts no server for Ray Client.
    started = ray.init(
        "local",
        num_cpus=cpus,
        num_gpus=0,
        object_store_memory=_OBJECT_STORE_BYTES,
        include_dashboard=False,
        log_to_driver=False,
        **({"_node_ip_address": ip} if ip else {}),
    )
    return str(started.address_info["gcs_address"])


def _start_worker(cpus: int, ip: str | None, head: str) -> None:
    """Runs the command `ray start` in this process, so that the raylet is a child of it."""
    sys.argv = ["ray", "start", f"--address={head}", f"--temp-dir={Path.home() / 'ray'}"]
    sys.argv += [f"--num-cpus={cpus}", "--num-gpus=0", "--include-log-monitor=false"]
    sys.argv += [f"--object-store-memory={_OBJECT_STORE_BYTES}"]
    # Port 0 is any free port. Another Ray on this machine may hold the default ones.
    sys.argv += ["--min-worker-port=0", "--max-worker-port=0", "--dashboard-agent-listen-port=0"]
    sys.argv += [f"--node-ip-address={ip}"] if ip else []
    try:
        entry_points(group="console_scripts")["ray"].load()()
    except SystemExit as ending:
        if ending.code:
            raise


def _supervise() -> None:
    """Ray has no public handle on its processes, and takes up to a minute to miss one."""
    watched: set[str] = set()
    while "raylet" not in watched:  # it is the last to start
        time.sleep(_POLL_SECONDS)
        for child in psutil.Process().children():
            with suppress(psutil.Error):
                if (name := Path(child.name()).stem) in _VITAL - watched:
                    watched.add(name)
                    threading.Thread(target=_watch, args=[child, name], daemon=True).start()
    _end_unused_helpers()


def _end_unused_helpers() -> None:
    """The raylet dies unless its agents load within 15 s, a limit that is fixed in Ray.

    These helpers load at the same time, and would take most of Ray's share of a busy machine.
    """
    for child in psutil.Process().children():
        with suppress(psutil.Error):
            if _UNUSED & {Path(word).name for word in child.cmdline()[:3]}:
                child.kill()


def _watch(process: psutil.Process, name: str) -> None:
    status = process.wait()
    if status is None:  # Ray has collected the status itself
        cause = f"its {name} ended"
    elif status < 0:
        cause = f"its {name} was killed by signal {-status}"
    else:
        cause = f"its {name} ended with status {status}"
    if reason := logged_reason(Path.home() / "ray" / "session_latest" / "logs", name):
        cause += f'. Ray\'s log says "{reason}"'
    (Path.home() / CAUSE_FILE).write_text(cause, "utf-8")
    os._exit(1)  # ends the rest of Ray, for which a connecting sweep would otherwise wait


def logged_reason(logs: Path, program: str) -> str:
    """Why one of Ray's programs ended, or nothing if the logs do not say."""
    errors = _LOGGED_ERROR.findall(_read(logs, f"{program}.*"))
    if not errors:
        return _read(logs, f"{program}.err").strip().rpartition("\n")[2]
    reason: str = next((text for level, text in errors if level == "C"), errors[-1][1])
    # A failed check begins with a request to report a bug, and the C++ condition.
    reason = re.sub(r"^.*Check failed: (\S+\(\) )?", "", reason).strip()
    if "agent" in reason:  # the raylet knows only that an agent failed, and not why
        return " ".join([reason, *_PYTHON_ERROR.findall(_read(logs, "*agent.*"))[-1:]])
    return reason


def _read(logs: Path, pattern: str) -> str:
    return "\n".join(file.read_text("utf-8", "replace") for file in sorted(logs.glob(pattern)))
