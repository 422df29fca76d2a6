"""The process that starts a Ray node, and ends with the cause if its raylet or GCS dies.

It receives the arguments of `_start`, and sends the head's address. The cause goes to a file in
its home.
"""

import os
import re
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from importlib.metadata import entry_points
from pathlib import Path

import psutil

from acga.child import Parent
from acga.cluster.cleanup import CAUSE_FILE

_OBJECT_STORE_BYTES = 256 * 2**20  # results are small, and the default is 30% of the memory
_VITAL = {"raylet", "gcs_server"}
# The autoscaler, the forwarding of logs, and the usage statistics. ray.init has no switch for them.
_UNUSED = ("monitor.py", "log_monitor.py", "dashboard.py")
# The last file that the raylet awaits from each of its agents.
_AGENTS_FILES = ("dashboard_agent_listen_port_*", "runtime_env_agent_port_*")
_USUAL_SECONDS, _MAX_PAUSE_SECONDS = 5, 120
_POLL_SECONDS = 0.1
# Ray's C++ code logs "[DATE TIME LEVEL PID THREAD] (PROGRAM) FILE:LINE: TEXT". C means fatal.
_LOGGED_ERROR = re.compile(r"^\[\S+ \S+ ([CE]) \d+ \d+\] \(\w+\) \S+ +(.+)", re.MULTILINE)
_PYTHON_ERROR = re.compile(r"^[\w.]+(?:Error|Exception): .+", re.MULTILINE)

_raylet_was_paused, _raylet_has_resumed = threading.Event(), threading.Event()


def main(parent: Parent) -> None:
    cpus, ip, head = parent.receive()
    import ray  # noqa: F401  # before the polling begins, as no process starts meanwhile

    threading.Thread(target=_supervise, daemon=True).start()
    try:
        address = _start(cpus, ip, head)
    except Exception as error:
        if not (_raylet_was_paused.is_set() and "timed out during startup" in str(error)):
            raise
        _raylet_has_resumed.wait()  # Ray gives up after 30 s, but leaves its processes running
        address = head or f"{ip or '127.0.0.1'}:{_read(_session(), 'gcs_server_port_*').strip()}"
    parent.send(address)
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
    watched: dict[str, psutil.Process] = {}
    while "raylet" not in watched:  # it is the last to start
        time.sleep(_POLL_SECONDS)
        for child in psutil.Process().children():
            with suppress(psutil.Error):
                if (name := Path(child.name()).stem) in _VITAL and name not in watched:
                    watched[name] = child
                    threading.Thread(target=_watch, args=[child, name], daemon=True).start()
    with suppress(psutil.Error):
        _make_way_for_the_agents(watched["raylet"])


def _make_way_for_the_agents(raylet: psutil.Process) -> None:
    """The raylet dies unless its agents load within 15 s, which is too short for a busy machine.

    That limit is fixed in Ray. So a raylet with slow agents is paused until they are ready.
    """
    for helper in _children_running(psutil.Process(), _UNUSED):  # they would slow the agents
        helper.kill()
    if _wait_until(_are_agents_ready, _USUAL_SECONDS):
        return
    if not _wait_until(lambda: _has_all_agents(raylet), _USUAL_SECONDS):
        return  # one has failed, which the raylet will report
    _raylet_was_paused.set()
    raylet.suspend()
    try:
        _wait_until(lambda: _are_agents_ready() or not _has_all_agents(raylet), _MAX_PAUSE_SECONDS)
    finally:
        raylet.resume()
        time.sleep(_USUAL_SECONDS)  # for the raylet to register
        _raylet_has_resumed.set()


def _are_agents_ready() -> bool:
    return all(any(_session().glob(file)) for file in _AGENTS_FILES)


def _has_all_agents(raylet: psutil.Process) -> bool:
    alive = [one for one in raylet.children() if one.status() != psutil.STATUS_ZOMBIE]
    return len(alive) >= len(_AGENTS_FILES)


def _wait_until(holds: Callable[[], bool], seconds: float) -> bool:
    deadline = time.monotonic() + seconds
    while not (has_held := holds()) and time.monotonic() < deadline:
        time.sleep(_POLL_SECONDS)
    return has_held


def _children_running(parent: psutil.Process, scripts: tuple[str, ...]) -> list[psutil.Process]:
    found = []
    for child in parent.children():
        with suppress(psutil.Error):
            if any(Path(word).match(script) for word in child.cmdline()[:3] for script in scripts):
                found.append(child)
    return found


def _session() -> Path:
    return Path.home() / "ray" / "session_latest"


def _watch(process: psutil.Process, name: str) -> None:
    status = process.wait()
    if status is None:  # Ray has collected the status itself
        cause = f"its {name} ended"
    elif status < 0:
        cause = f"its {name} was killed by signal {-status}"
    else:
        cause = f"its {name} ended with status {status}"
    if reason := _logged_reason(_session() / "logs", name):
        cause += f'. Ray\'s log says "{reason}"'
    (Path.home() / CAUSE_FILE).write_text(cause, "utf-8")
    os._exit(1)  # ends the rest of Ray, for which a connecting sweep would otherwise wait


def _logged_reason(logs: Path, program: str) -> str:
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
