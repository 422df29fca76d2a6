"""A real Slurm on hosts of its own, and an ordinary user who has installed acga's wheel.

To try it by hand, as root: python -m tests.slurm.testbed
"""

import compileall
import os
import secrets
import shlex
import shutil
import stat
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from acga.kernels.cache import kernel_dir
from tests.cluster.hosts import HOME, SUBNET, Host, Switch
from tests.support import ROOT
from tests.test_wheel import install_wheel

USER, UID = "student", 4321
NODES = ["node1", "node2"]

_NUMBERS = {"login": 1, "node1": 2, "node2": 3}
_PATIENCE_SECONDS = 480  # Ray takes minutes to start on a busy machine
_SYSTEM_PATH = "/usr/sbin:/usr/bin:/sbin:/bin"
_LIBRARIES = [path for path in sys.path if path.endswith(("site-packages", "dist-packages"))]


def what_is_missing():
    """Why Slurm cannot be started here, or None."""
    for program in ("slurmctld", "slurmd", "sbatch", "munged", "ip", "ps"):
        if not shutil.which(program, path=_SYSTEM_PATH):
            return f"needs {program}: install slurm-wlm, munge, iproute2 and procps"
    if os.geteuid():
        return "needs root, because Slurm starts each job as its user"
    try:
        _Switch().kill()
    except OSError as error:
        return f"needs to create Linux namespaces: {error}"
    return None


def install(folder):
    """An environment with acga's wheel, which every user can run. Returns its folder."""
    acga, package = install_wheel(folder)
    (package.parent / "dependencies.pth").write_text("\n".join(_LIBRARIES))
    ray = acga.with_name("ray")  # pip would have installed this command too
    ray.write_text(f"#!{acga.with_name('python')}\nfrom ray.scripts.scripts import main\nmain()\n")
    ray.chmod(0o755)
    compileall.compile_dir(package, quiet=1)
    return acga.parents[1]


class _WithRealUsers:
    """Not in a user namespace, where root would be the only user."""

    @property
    def enter(self):
        return ["nsenter", f"--target={self.pid}"]


class _Switch(_WithRealUsers, Switch):
    def __init__(self):
        super(Switch, self).__init__(["unshare"], "ip link add name switch up type bridge")


class _Host(_WithRealUsers, Host):
    pass


class Slurm:
    """The hosts `login`, `node1` and `node2`. They share the user's home, and nothing in /tmp.

    `home` is that folder as the tests see it. It holds `checkout`, for `sweep.sbatch`.
    With `warm`, the user starts with a copy of this machine's compiled kernels.
    """

    def __init__(self, folder, environment, warm=False):
        self._kernels = kernel_dir().absolute() if warm else None
        self.home, self._shared = folder / "home", folder / "slurm"
        self._environment = environment
        self._running = ExitStack()
        self.hosts = {}

    def start(self):
        self._write_files()
        self._switch = _Switch()
        self._running.callback(self._switch.kill)
        login = self._boot("login")
        munge = ["--key-file=/run/slurm/key", "--socket=/run/slurm/munge"]
        munge += [f"--{name}-file=/run/munge.{name}" for name in ("log", "pid", "seed")]
        login.run(["munged", "--force", *munge])
        login.run(["slurmctld", "-c"])
        for name in NODES:
            self._boot(name).run(["slurmd", "-N", name])
        self.wait_until(lambda: self.run("sinfo -h -p batch -o '%D %t'").stdout == "2 idle\n")
        self._temporary_at_start = self._temporary_files()

    def stop(self):
        self._running.close()

    def as_user(self, script):
        switch_user = ["setpriv", f"--reuid={UID}", f"--regid={UID}", "--clear-groups"]
        path = f"PATH={self._environment}/bin:{_SYSTEM_PATH}"
        return [*switch_user, "env", path, f"USER={USER}", f"LOGNAME={USER}", "bash", "-c", script]

    def run(self, script, timeout=_PATIENCE_SECONDS, **options):
        """Run a shell command as the user, in their home on the login node."""
        return self.hosts["login"].run(self.as_user(script), timeout=timeout, **options)

    def job(self, number):
        """What `scontrol` says about a job, such as its JobState and its Restarts."""
        words = self.run(f"scontrol show job {number}").stdout.split()
        return dict(word.split("=", 1) for word in words if "=" in word)

    def wait_until(self, condition):
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while not condition():
            assert time.monotonic() < deadline, f"waited in vain\n{self.logs()}"
            time.sleep(1)

    def logs(self):
        files = [*self._shared.glob("*.log"), *self.home.rglob("*.out")]
        return "\n".join(f"--- {file.name}\n{file.read_text()[-4000:]}" for file in files)

    def left_behind(self):
        """The user's processes and temporary files on the living hosts."""
        processes = {
            f"{host.name}: {line}"
            for host in self._living()
            for line in host.run(["ps", "-o", "args=", "-u", USER], check=False).stdout.splitlines()
            if "<defunct>" not in line
        }
        return processes | (self._temporary_files() - self._temporary_at_start)

    def assert_clean(self):
        self.wait_until(lambda: not self.run("squeue --noheader").stdout)
        assert not (left := self.left_behind()), f"left behind: {left}"

    def assert_private(self):
        strays = {name: n for name, host in self.hosts.items() if (n := host.stray_packets())}
        assert not strays, f"packets were addressed outside the cluster: {strays}"

    def _living(self):
        return [host for host in self.hosts.values() if host.is_alive]

    def _temporary_files(self):
        return {
            f"{host.name}: /{folder}/{path.name}"
            for host in self._living()
            for folder in ("tmp", "dev/shm")
            for path in Path(f"/proc/{host.pid}/root", folder).iterdir()
        }

    def _write_files(self):
        (self._shared / "state").mkdir(parents=True)
        (self._shared / "key").touch(0o600)
        (self._shared / "key").write_bytes(secrets.token_bytes(128))
        shutil.copy(Path(__file__).with_name("slurm.conf"), self._shared)
        for name in ("scripts/cluster", "runners", "conf"):
            shutil.copytree(ROOT / name, self.home / "checkout" / name)
        (self.home / "checkout" / ".venv").symlink_to(self._environment)
        if self._kernels:
            with suppress(shutil.Error):  # other tests write there: what is missing is compiled
                shutil.copytree(self._kernels, self.home / "cache/kernels" / self._kernels.name)
        for path in (self.home, *self.home.rglob("*")):
            os.chown(path, UID, UID, follow_symlinks=False)

    def _boot(self, name):
        addresses = "".join(f"{SUBNET}.{number} {host}\n" for host, number in _NUMBERS.items())
        setup = f"""
            echo '{addresses}' >> hosts
            cp /etc/passwd /etc/group .
            echo {USER}:x:{UID}:{UID}::{HOME}:/bin/bash >> passwd
            echo {USER}:x:{UID}: >> group
            for file in passwd group; do mount --bind $file /etc/$file; done
            mkdir /run/slurm /run/spool
            mount --bind {shlex.quote(str(self.home))} {HOME}
            mount --bind {shlex.quote(str(self._shared))} /run/slurm
            mount --bind /run/slurm /etc/slurm
        """
        # No variable tells Ray or MLflow to keep quiet: that is the product's job.
        variables = {"PATH": _SYSTEM_PATH, "LANG": "C.UTF-8", "TMPDIR": None}
        lent = [sys.base_prefix, *_LIBRARIES, self._environment]
        if self._kernels:  # the copy must lie at the same path, because numba keys on that
            variables["ACGA_CACHE_DIR"] = cache = str(self._kernels.parents[1])
            setup += f"{_lend([*lent, cache])}\nmount --bind {HOME}/cache {shlex.quote(cache)}"
        else:
            setup += _lend(lent)
        host = self.hosts[name] = _Host(self._switch, name, _NUMBERS[name], variables, setup=setup)
        self._running.callback(host.kill)
        return host


def _lend(folders):
    """Commands that empty /tmp, and let every user read these folders at their usual paths.

    A parent that is closed to others, such as /root, is covered with an empty folder.
    """
    folders = sorted({Path(folder) for folder in folders if Path(folder).is_dir()})
    closed = {p for f in folders for p in f.parents if not p.stat().st_mode & stat.S_IXOTH}
    covered = {Path("/tmp"), *closed}
    outermost = [path for path in covered if covered.isdisjoint(path.parents)]
    lent = [shlex.quote(str(path)) for path in folders if not covered.isdisjoint(path.parents)]
    return "\n".join(
        [
            *(f"mount --mkdir --bind -o ro {path} /run/lent/{n}" for n, path in enumerate(lent)),
            *(f"mount -t tmpfs none {shlex.quote(str(path))}" for path in outermost),
            *(f"mount --mkdir --bind /run/lent/{n} {path}" for n, path in enumerate(lent)),
        ]
    )


@contextmanager
def running_slurm(folder, environment, warm=False):
    slurm = Slurm(folder, environment, warm)
    try:
        slurm.start()
        yield slurm
    finally:
        slurm.stop()
    slurm.assert_private()


def _open_shell():
    if reason := what_is_missing():
        sys.exit(f"This {reason}.")
    with (
        tempfile.TemporaryDirectory() as folder,
        running_slurm(Path(folder), install(Path(folder)), warm=True) as slurm,
    ):
        terminal = {"stdin": None, "stdout": None, "stderr": None}
        slurm.run("bash", check=False, timeout=None, **terminal)
        print("Left behind:", slurm.left_behind() or "nothing")


if __name__ == "__main__":
    _open_shell()
