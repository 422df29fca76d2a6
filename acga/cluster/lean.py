"""Starts and stops a private Ray without the services that nobody would use.

Each of those is a Python process that Ray waits for, and none has an option to turn it off.
"""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

# They report usage, scale the cluster and forward logs.
_UNUSED = ("start_api_server", "start_monitor", "start_log_monitor")

# A node must have a dashboard agent, and gives it a pipe that lasts as long as the node does.
_IDLE = [sys.executable, "-I", "-S", "-c", "input()"]
_WITHOUT_DASHBOARD_AGENT = [
    f"--dashboard_agent_command={subprocess.list2cmdline(_IDLE)}",
    "--dashboard_agent_listen_port=-1",
    "--metrics-agent-port=-1",
    "--metrics_export_port=-1",
]


@contextmanager
def only_essential_services() -> Iterator[None]:
    from ray._private import services, utils
    from ray._private.node import Node

    start_process = services.start_ray_process

    def start_lean_process(command: list[str], kind: str, **options: Any) -> Any:
        changes = _WITHOUT_DASHBOARD_AGENT if kind == "raylet" else []
        return start_process([*command, *changes], kind, **options)

    with ExitStack() as undo:

        def replace(owner: object, name: str, function: object) -> None:
            undo.callback(setattr, owner, name, getattr(owner, name))
            setattr(owner, name, function)

        for service in _UNUSED:
            replace(Node, service, lambda *_, **__: None)
        replace(services, "start_ray_process", start_lean_process)
        replace(utils, "get_dashboard_dependency_error", lambda: None)  # it imports them all
        yield


def stop_at_once() -> None:
    import ray

    # Ray gives its processes a second to save a state that nobody will read.
    if node := ray._private.worker._global_node:
        kill = node.kill_all_processes
        node.kill_all_processes = lambda **_: kill(check_alive=False, allow_graceful=False)
    ray.shutdown()
