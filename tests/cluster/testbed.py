"""A Ray cluster on hosts of its own, started as docs/cluster.md says, and a user's machine."""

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
            "RAY_AUTH_MODE": "token",
            "RAY_AUTH_TOKEN": self.token,
            "ACGA_CACHE_DIR": str(cache_dir().absolute()),
        }
        # Each host has its own copy of the compiled kernels, at the same path: numba keys on that.
        cache = shlex.quote(variables["ACGA_CACHE_DIR"])
        setup = f"""
            {_NO_CLOUD_PROBE}
            mkdir {HOME}/cache
            cp -a {cache}/kernels {HOME}/cache 2>&- || true
            mount --bind {HOME}/cache {cache}
        """
        hidden = [] if sees_files else self._hidden
        host = Host(self._switch, name, len(self.hosts) + 1, variables, hidden, setup)
        self.hosts.append(host)
        return host

    def add_head(self, name, cpus=1, jobs_api=True, sees_files=False, hasty=False):
        host = self.add_machine(name, sees_files)
        host.variables |= _HASTE if hasty else {}
        jobs = f"--dashboard-host={host.address}" if jobs_api else "--include-dashboard=false"
        _start_ray(host, cpus, "--head", "--port=6379", jobs)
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


def _start_ray(host, cpus, *options):
    sizes = [f"--num-cpus={cpus}", "--num-gpus=0", f"--object-store-memory={100 * 2**20}"]
    command = ["ray", "start", f"--node-ip-address={host.address}", *sizes, *options]
    started = host.run(command, env={"RAY_raylet_start_wait_time_s": "60"}, check=False)
    if started.returncode:
        log = host.run(["sh", "-c", f"tail -n 30 {TEMP}/ray/*_latest/logs/raylet.*"], check=False)
        raise RuntimeError(f"Ray did not start on {host.name}:\n{started.stderr}\n{log.stdout}")
