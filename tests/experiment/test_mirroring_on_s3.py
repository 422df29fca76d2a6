"""The mirror on a real S3 server, SeaweedFS, in a network namespace that has no route out.

The test runs this file as a program inside the namespace. All its processes end with it.
"""

import json
import os
import shutil
import socket
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

import pytest
from pyarrow import fs

import acga
from acga.store.remote import readable
from acga.store.schema import row_tuples

SERVER_PORT, RELAY_PORT = 8333, 8400
SECRET = "hunter2hunter2"
URL = "s3://bucket/study"
ISOLATED = ["unshare", "--net", "--mount", "--pid", "--fork", "--mount-proc", "--kill-child"]
SLEEPER = """
import time

from acga.toolkit import evaluate, uncompiled

@uncompiled
def algorithm(run, sequence, rng):
    time.sleep(0.1)
    evaluate(run, sequence)
"""


@pytest.mark.slow
def test_the_sweep_and_the_server_are_killed_in_mid_upload(tmp_path):
    if not (shutil.which("weed") and shutil.which("ip")):
        pytest.skip("needs SeaweedFS's weed, and ip, on the PATH")
    if subprocess.run([*ISOLATED, "true"], capture_output=True).returncode:
        pytest.skip("needs the right to make namespaces")
    others = {name: value for name, value in os.environ.items() if not name.startswith("AWS_")}
    environment = others | {
        "AWS_ACCESS_KEY_ID": "tester",
        "AWS_SECRET_ACCESS_KEY": SECRET,
        "AWS_DEFAULT_REGION": "us-east-1",
        "AWS_ENDPOINT_URL": f"http://127.0.0.1:{SERVER_PORT}",
        "AWS_EC2_METADATA_DISABLED": "true",
    }
    command = [*ISOLATED, sys.executable, "-P", __file__]
    subprocess.run(command, cwd=tmp_path, env=environment, check=True, timeout=600)


class Relay:
    """Passes requests on to the server, and can act in the middle of a part of rows."""

    def __init__(self):
        self.in_mid_upload = None
        self._listener = socket.create_server(("127.0.0.1", RELAY_PORT))
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        while True:
            client, _ = self._listener.accept()
            try:
                server = socket.create_connection(("127.0.0.1", SERVER_PORT))
            except OSError:
                client.close()
                continue
            for ends in ((client, server), (server, client)):
                threading.Thread(target=self._pass_on, args=ends, daemon=True).start()

    def _pass_on(self, source, target):
        is_rows = False
        with suppress(OSError):
            while data := source.recv(2**20):
                if data.startswith(b"PUT "):
                    is_rows = b"/replications/" in data.partition(b"\r\n")[0]
                if is_rows and b"PAR1" in data and (act := self.in_mid_upload):
                    target.sendall(data[: data.index(b"PAR1") + 500])
                    act()
                    self.in_mid_upload = None
                    break
                target.sendall(data)
        for end in (source, target):
            with suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)


def until(is_true):
    deadline = time.monotonic() + 180
    while time.monotonic() < deadline:
        with suppress(OSError, acga.AcgaError):
            if is_true():
                return
        time.sleep(0.5)
    raise TimeoutError


def start_server():
    identity = {
        "name": "tester",
        "credentials": [{"accessKey": "tester", "secretKey": SECRET}],
        "actions": ["Admin", "Read", "List", "Write"],
    }
    Path("s3.json").write_text(json.dumps({"identities": [identity]}))
    options = "-ip=127.0.0.1 -ip.bind=127.0.0.1 -master.telemetry=false -s3 -s3.config=s3.json"
    # It puts sockets in /tmp, so it gets one of its own. It may lie under /tmp itself.
    script = 'exec 3<"$(command -v weed)"; mount --bind . /tmp && exec /proc/self/fd/3 "$@"'
    command = ["unshare", "--mount", "sh", "-c", script, "weed", "server", "-dir=/tmp"]
    command += ["-master.volumeSizeLimitMB=16", "-volume.max=50"]
    with Path("weed.log").open("a") as log:
        server = subprocess.Popen([*command, *options.split()], stdout=log, stderr=log)
    s3 = fs.S3FileSystem(
        endpoint_override=os.environ["AWS_ENDPOINT_URL"],
        region="us-east-1",
        allow_bucket_creation=True,
    )

    def takes_a_file():
        assert server.poll() is None, Path("weed.log").read_text()
        s3.create_dir("bucket")
        with s3.open_output_stream("bucket/ready") as file:
            return file.write(b"x" * 5000)

    until(takes_a_file)
    return server


def start_sweep(output, replications, url=URL, **variables):
    words = ["algo=sleeper.py", "cluster=inline", "tracking.enabled=false"]
    words += ["instances.only=et20_55", "evaluations=1"]
    words += [f"output={output}", f"replications={replications}", f"mirror={url}"]
    return subprocess.Popen(
        [sys.executable, "-m", "acga", "sweep", *words],
        env=os.environ | {"AWS_ENDPOINT_URL": f"http://127.0.0.1:{RELAY_PORT}"} | variables,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )


def printed_by(sweep, status=0):
    text = " ".join(sweep.communicate()[0].split())
    print(text, flush=True)
    assert sweep.returncode == status
    assert SECRET not in text
    return text


def mirrored_rows():
    with readable(URL) as store:
        keys = list(row_tuples(store.replications()))
        traced = {key for batch in store.convergence_batches() for key in row_tuples(batch)}
    assert len(keys) == len(set(keys))
    assert set(keys) <= traced
    return len(keys)


def main():
    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
    Path("sleeper.py").write_text(SLEEPER)
    server, relay = start_server(), Relay()

    sweep = start_sweep("first", 1000)
    until(mirrored_rows)
    relay.in_mid_upload = sweep.kill
    printed_by(sweep, status=-9)
    survived = mirrored_rows()
    assert 0 < survived < len(acga.load("first"))

    total = survived + 150
    sweep = start_sweep("second", total)
    until(lambda: mirrored_rows() > survived)
    relay.in_mid_upload = server.kill
    printed = printed_by(sweep)
    assert f"Computed 150 runs and reused {survived}" in printed
    assert "is not up to date" in printed
    assert len(acga.load("second")) == total

    server.wait()
    start_server()
    until(mirrored_rows)
    assert survived < mirrored_rows() < total
    with_keys = URL.replace("//", f"//tester:{SECRET}@")
    printed = printed_by(start_sweep("second", total, with_keys, AWS_SECRET_ACCESS_KEY="wrong"))
    assert f"Computed 0 runs and reused {total}" in printed
    assert mirrored_rows() == total
    assert acga.load(URL).equals(acga.load("second"))

    # The first machine returns, with rows that it never sent and that have been computed again.
    printed_by(start_sweep("first", total))
    assert mirrored_rows() == total
    for file in filter(Path.is_file, Path("second").rglob("*")):
        assert SECRET.encode() not in file.read_bytes()
    refused = start_sweep("third", 1, AWS_SECRET_ACCESS_KEY="wrong")
    assert "Error: Cannot use the mirror" in printed_by(refused, status=1)


if __name__ == "__main__":
    main()
