"""Machines made of Linux namespaces, on a network that leads nowhere.

Each lives only as long as a pipe from this process is open, so none outlasts a killed pytest.
"""

import os
import shlex
import subprocess
from contextlib import suppress
from pathlib import Path

SUBNET = "10.77.0"
OUTSIDE = "10.78.0.1"  # the switch's own address, which no host can reach
HOME, TEMP = "/run/home", "/run/tmp"

_NAMESPACES = ["--net", "--mount", "--uts", "--ipc", "--pid", "--fork", "--mount-proc"]


class _Process(subprocess.Popen):
    def send_signal(self, number):
        """To the whole group, as a terminal does: nsenter passes no signal on."""
        with suppress(ProcessLookupError):
            os.killpg(self.pid, number)


class _Namespaces:
    def __init__(self, launcher, setup):
        # The shell stays as process 1. When it ends, the kernel ends all the others.
        script = f"set -e\nPATH=$PATH:/usr/sbin:/sbin\n{setup}\necho ready\nread -r _"
        self._keeper = subprocess.Popen(
            [*launcher, *_NAMESPACES, "bash", "-c", script],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
        )
        if (line := self._keeper.stdout.readline()) != "ready\n":
            raise OSError((line + self._keeper.communicate()[0]).strip())
        self.pid = _only_child(self._keeper.pid)

    @property
    def enter(self):
        return ["nsenter", f"--target={self.pid}", "--preserve-credentials", "--user"]

    @property
    def is_alive(self):
        return self._keeper.returncode is None

    def ip(self, *commands):
        subprocess.run(
            [*self.enter, "--net", "ip", "-batch", "-"],
            input="\n".join(commands).encode(),
            env={"PATH": f"{os.environ['PATH']}:/usr/sbin:/sbin"},
            check=True,
        )

    def kill(self):
        if self.is_alive:
            self._keeper.communicate(timeout=30)


class Switch(_Namespaces):
    def __init__(self):
        setup = f"""
            ip link add name switch up type bridge
            ip link add name probe type veth peer name probed  # fails early where there is no veth
            ip address add {OUTSIDE}/32 dev lo
        """
        super().__init__(["unshare", "--user", "--map-root-user"], setup)


class Host(_Namespaces):
    """It has its own name, address, processes, home and temporary folder."""

    def __init__(self, switch, name, number, variables, hidden=(), setup=""):
        self.name, self.address = name, f"{SUBNET}.{number}"
        self.variables = {"HOME": HOME, "TMPDIR": TEMP, **variables}
        self._strays_at_death = 0
        hide = "\n".join(f"mount -t tmpfs none {shlex.quote(str(path))}" for path in hidden)
        script = f"""
            hostname {name}
            mount -t tmpfs none /dev/shm
            cd /dev/shm
            echo "nameserver {OUTSIDE}" > resolv.conf
            echo "hosts: files dns" > nsswitch.conf
            printf '127.0.0.1 localhost\\n{self.address} {name}\\n' > hosts
            for file in *; do [ ! -e /etc/$file ] || mount --bind $file /etc/$file; done
            mount -t tmpfs none /run
            mkdir {HOME} {TEMP}
            {setup}
            {hide}
        """
        super().__init__([*switch.enter, "unshare"], script)
        switch.ip(
            f"link add name port{number} type veth peer name eth0 netns {self.pid}",
            f"link set port{number} master switch up",
        )
        self.ip(
            "link set lo up",
            f"address add {self.address}/24 dev eth0",
            "link set eth0 addrgenmode none",
            "link set eth0 up",
            # Whatever is meant for elsewhere, DNS included, goes into a cable's loose end.
            "link add name sink type veth peer name loose",
            "link set sink arp off addrgenmode none",
            "link set loose addrgenmode none",
            "link set loose up",
            "link set sink up",
            f"route add default dev sink src {self.address}",
        )
        self._unplug = lambda: switch.ip(f"link set port{number} down")

    def popen(self, command, cwd=HOME, env=None, **options):
        """`env` changes the host's variables, and None removes one. Output is piped as text."""
        variables = self.variables | (env or {})
        enter = [*self.enter, "--net", "--mount", "--uts", "--ipc", "--pid"]
        start = ["env", "--default-signal", f"--chdir={cwd}", *map(str, command)]
        pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        return _Process(
            ["env", "--ignore-signal=INT,TERM,HUP", *enter, *start],
            env={name: value for name, value in variables.items() if value is not None},
            start_new_session=True,
            **{"text": True, **pipes, **options},
        )

    def run(self, command, check=True, timeout=180, **options):
        with self.popen(command, **options) as process:
            try:
                stdout, stderr = process.communicate(timeout=timeout)
            finally:
                if process.poll() is None:
                    process.kill()
        assert not check or process.returncode == 0, f"{stdout}\n{stderr}"
        return subprocess.CompletedProcess(command, process.returncode, stdout, stderr)

    def stray_packets(self):
        """How many it has addressed to anything but the other hosts. None has IPv6."""
        if not self.is_alive:
            return self._strays_at_death
        devices = Path(f"/proc/{self.pid}/net/dev").read_text()
        return int(devices.partition("sink:")[2].split()[9])

    def forgive(self):
        """Forget a dead host's stray packets."""
        self._strays_at_death = 0

    def kill(self):
        """Like a power cut: its peers are not told."""
        if self.is_alive:
            self._strays_at_death = self.stray_packets()
            self._unplug()
            super().kill()


def _only_child(parent):
    for status in Path("/proc").glob("[0-9]*/status"):
        with suppress(OSError):
            if f"\nPPid:\t{parent}\n" in status.read_text():
                return int(status.parent.name)
    raise ProcessLookupError(parent)
