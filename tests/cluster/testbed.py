"""A Ray cluster on hosts of its own, started as docs/cluster.md says, and a user's machine."""

import json
import os
import secrets
import shlex
import sys
from pathlib import Path

from acga.paths import cache_dir
from tests.cluster.hosts import HOME, TEMP, Host
from tests.support import ROOT

ACGA = [sys.executable, "-m", "acga"]

_PRIVACY = {
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_USAGE_STATS_REPORT_URL": "http://127.0.0.1:1",
    "MLFLOW_DISABLE_TELEMETRY": "true",
}
# Declares a silent node dead after 15 seconds. Ray's defaults suit an overloaded machine better.
_HASTE = {
    "RAY_health_check_period_ms": "500",
    "RAY_health_check_timeout_ms": "2000",
    "RAY_health_check_failure_threshold": "6",
}
_FAKE_PROVIDER = "ray.autoscaler._private.fake_multi_node.node_provider.FakeMultiNodeProvider"
_NO_CLOUD_PROBE = f"echo '{{}}' > {HOME}/ray_bootstrap_config.yaml"


class Cluster:
    """`client` sees the tests' files and runs no Ray. The nodes see neither those nor acga."""

    def __init__(self, switch, private_folder):
        self._switch = switch
        self._hidden = [private_folder, *(ROOT / name for name in ("acga", "conf", "runners"))]
        self._hidden += filter(os.path.isdir, [os.environ.get("ACGA_DATA_DIR", "")])
        self.token = secrets.token_hex(32)
        self.hosts = []

    def start(self):
        self.client = self.add_machine("client", sees_files=True)
        self.head = self.add_head("head")
        self.address = f"{self.head.address}:6379"
        self.jobs_url = f"http://{self.head.address}:8265"
        self.worker = self.add_host("worker")

    def add_machine(self, name, sees_files=False):
        """A host that runs nothing yet."""
        variables = {
            **_PRIVACY,
            "PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}",
            "LANG": "C.UTF-8",
            "RAY_worker_niceness": "0",
            "RAY_AUTH_MODE": "token",
            "RAY_AUTH_TOKEN": self.token,
            "ACGA_CACHE_DIR": str(cache_dir().absolute()),
        }
        setup, hidden = _NO_CLOUD_PROBE, []
        if sees_files:  # the checkout need not be the installed one
            variables["PYTHONPATH"] = os.environ.get("PYTHONPATH")
        else:  # it has its own copy of the compiled kernels, at the same path: numba keys on that
            cache, hidden = shlex.quote(variables["ACGA_CACHE_DIR"]), self._hidden
            setup += f"""
                mkdir {HOME}/cache
                cp -a {cache}/kernels {HOME}/cache 2>&- || true
                mount --bind {HOME}/cache {cache}
            """
        host = Host(self._switch, name, len(self.hosts) + 1, variables, hidden, setup)
        self.hosts.append(host)
        return host

    def add_head(self, name, cpus=1, jobs_api=True, sees_files=False, hasty=False):
        host = self.add_machine(name, sees_files)
        host.variables |= _HASTE if hasty else {}
        host.variables["RAY_JOB_ALLOW_DRIVER_ON_WORKER_NODES"] = "1"  # the harder case for submit
        jobs = f"--dashboard-host={host.address}" if jobs_api else "--include-dashboard=false"
        _start_ray(host, cpus, "--head", "--port=6379", jobs)
        return host

    def add_autoscaling_head(self, name, max_nodes):
        """A head without CPUs. Ray's fake provider starts nodes with one CPU on the same host."""
        host, head_id = self.add_machine(name, sees_files=True), "f" * 51 + "00000"
        node = {"resources": {"CPU": 1, "object_store_memory": 100 * 2**20}, "node_config": {}}
        config = {
            "cluster_name": name,
            "max_workers": max_nodes,
            "idle_timeout_minutes": 0.05,
            "provider": {
                # The type fake_multinode needs a file that Ray's wheel lacks.
                "type": "external",
                "module": _FAKE_PROVIDER,
                "launch_multiple": True,
                "use_node_id_as_ip": True,
                "disable_node_updaters": True,
                "disable_launch_config_check": True,
            },
            **{f"{kind}setup_commands": [] for kind in ("", "head_", "worker_")},
            "cluster_synced_files": [],
            "file_mounts": {},
            "head_node_type": "ray.head.default",
            "available_node_types": {
                "ray.head.default": {"resources": {}, "node_config": {}, "max_workers": 0},
                "worker": {**node, "min_workers": 0, "max_workers": max_nodes},
            },
        }
        host.run(["sh", "-c", 'echo "$0" > scaling.json', json.dumps(config)])
        scaling = {
            "RAY_FAKE_CLUSTER": "1",
            "RAY_enable_autoscaler_v2": "1",
            "RAY_CLOUD_INSTANCE_ID": head_id,
            "RAY_OVERRIDE_NODE_ID_FOR_TESTING": head_id,
            "AUTOSCALER_UPDATE_INTERVAL_S": "1",
        }
        options = "--head", "--include-dashboard=false", f"--autoscaling-config={HOME}/scaling.json"
        _start_ray(host, 0, *options, **scaling)
        return host

    def add_host(self, name=None, cpus=1, sees_files=False, head=None):
        """Another node. Kill it when the test ends, as the cluster is shared."""
        host = self.add_machine(name or f"host{len(self.hosts) + 1}", sees_files)
        _start_ray(host, cpus, f"--address={(head or self.head).address}:6379")
        return host

    def assert_private(self):
        strays = {host.name: count for host in self.hosts if (count := host.stray_packets())}
        assert not strays, f"packets were addressed outside the cluster: {strays}"

    def stop(self):
        for host in self.hosts:
            host.kill()
        self._switch.kill()


def _start_ray(host, cpus, *options, **variables):
    sizes = [f"--num-cpus={cpus}", "--num-gpus=0", f"--object-store-memory={100 * 2**20}"]
    command = ["ray", "start", f"--node-ip-address={host.address}", *sizes, *options]
    if not cpus:  # it has no workers whose logs it could pass on
        command.append("--include-log-monitor=false")
    started = host.run(
        command, env={"RAY_raylet_start_wait_time_s": "60", **variables}, check=False
    )
    if started.returncode:
        log = host.run(["sh", "-c", f"tail -n 30 {TEMP}/ray/*_latest/logs/raylet.*"], check=False)
        raise RuntimeError(f"Ray did not start on {host.name}:\n{started.stderr}\n{log.stdout}")
