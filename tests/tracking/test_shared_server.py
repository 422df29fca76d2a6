"""Two users of one real MLflow server, with passwords and PostgreSQL, on a network of its own.

It needs Debian's `postgresql`, and `pip install 'psycopg[binary]' Flask-WTF`.
"""

import json
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

from acga.paths import cache_dir
from acga.store import Store
from acga.tracking.tracker import mlflow_environment
from tests.cluster.hosts import HOME, Host, Switch
from tests.store.sample import job, results
from tests.tracking.syncing import write_report

pytestmark = pytest.mark.slow

URI, API = "http://127.0.0.1:5000", "api/2.0/mlflow"
PASSWORD = "a-password-for-tests"
DATABASE = "postgresql://mlflow@127.0.0.1/postgres"
CACHE = str(cache_dir())  # the usual one, which has the compiled kernels


class SharedServer:
    def __init__(self, host):
        self.host = host

    def get(self, path, *options):
        command = ["curl", "-sS", "--fail-with-body", f"-uadmin:{PASSWORD}", f"{URI}/{path}"]
        return self.host.run([*command, *options]).stdout

    def post(self, path, **body):
        return json.loads(self.get(path, "--json", json.dumps(body)))

    def experiment(self, name):
        """Both users may edit it, and neither may delete anything."""
        found = self.post(f"{API}/experiments/create", name=name)["experiment_id"]
        right = {"resource_type": "experiment", "resource_id": found, "permission": "EDIT"}
        for user in ("first", "second"):
            self.post("api/3.0/mlflow/users/permissions/grant", username=user, **right)
        return found

    def runs(self, experiment):
        query = {"filter": "tags.`acga.job` != ''", "max_results": 99}
        return self.post(f"{API}/runs/search", experiment_ids=[experiment], **query)["runs"]

    def acga(self, user, *words):
        login = {"MLFLOW_TRACKING_USERNAME": user, "MLFLOW_TRACKING_PASSWORD": PASSWORD}
        done = self.host.run([sys.executable, "-m", "acga", *words], env=login, timeout=400)
        assert "not up to date" not in done.stdout + done.stderr


@pytest.fixture(scope="module")
def server():
    programs = max(Path("/usr/lib/postgresql").glob("*/bin"), default=None)
    if not (programs and find_spec("psycopg") and find_spec("flask_wtf")):
        pytest.skip("needs PostgreSQL, psycopg and Flask-WTF")
    variables = {k: v for k, v in mlflow_environment().items() if not k.lower().endswith("proxy")}
    switch = Switch()
    host = Host(switch, "server", 1, variables | {"HOME": HOME, "ACGA_CACHE_DIR": CACHE})
    try:
        start(host, programs)
        server = SharedServer(host)
        for user in ("first", "second"):
            server.post(f"{API}/users/create", username=user, password=PASSWORD)
        yield server
        assert host.stray_packets() == 0
    finally:
        host.kill()
        switch.kill()


def start(host, programs):
    not_root = ["unshare", "--user", "--map-user=1000", "--map-group=1000"]  # PostgreSQL insists
    host.run([*not_root, programs / "initdb", "--no-sync", "-Umlflow", "-EUTF8", "data"])
    options = f"-h 127.0.0.1 -k {HOME} -F"
    host.run([*not_root, programs / "pg_ctl", "-Ddata", "-lpostgres.log", "-o", options, "start"])
    secrets = {"MLFLOW_FLASK_SERVER_SECRET_KEY": PASSWORD, "MLFLOW_AUTH_ADMIN_PASSWORD": PASSWORD}
    command = [sys.executable, "-m", "mlflow", "server", "--app-name=basic-auth", "--workers=1"]
    logged = ["sh", "-c", '"$@" > mlflow.log 2>&1 &', "sh"]
    host.run([*logged, *command, f"--backend-store-uri={DATABASE}"], env=secrets)
    wait = f"curl -sf --retry 300 --retry-delay 1 --retry-connrefused {URI}/health".split()
    is_up = host.run(wait, check=False, timeout=400).returncode == 0
    assert is_up, host.run(["cat", "mlflow.log"]).stdout


def test_the_edit_right_is_enough_to_replace_runs_and_reports(server, tmp_path):
    experiment = server.experiment("synced")
    store = Store(tmp_path)
    record = job(algo="x" * 300)
    store.save_record(record)
    rows = {"parameters": json.dumps(record.requested)}
    store.appender().append(*results(**rows))
    stale = write_report(store, "old") / "stale.csv"
    stale.write_text("1,2")
    sync = ["sync", tmp_path, "--uri", URI, "--experiment", "synced", "--nested", "instance"]
    server.acga("first", *sync)

    stale.unlink()
    write_report(store, "new")
    server.acga("second", *sync)
    (run,) = server.runs(experiment)
    assert 200 < len(run["info"]["run_name"]) <= 250
    assert (run["info"]["status"], run["info"]["user_id"]) == ("FINISHED", "first")
    artifact = f"get-artifact?run_id={run['info']['run_id']}&path=report/"
    assert (server.get(f"{artifact}index.html"), server.get(f"{artifact}stale.csv")) == ("new", "")


def test_two_users_sweep_into_one_experiment(server, tmp_path):
    experiment = server.experiment("swept")
    sweep = ["sweep", "instances=builtin", "evaluations=200", "cluster=inline"]
    sweep += [f"tracking.uri={URI}", "tracking.experiment=swept", "tracking.nested=instance"]
    for user, replications in [("first", 2), ("second", 2), ("second", 3)]:
        server.acga(user, *sweep, f"output={tmp_path / user}", f"replications={replications}")
    found = [
        (run["info"]["user_id"], run["info"]["status"], metric["value"])
        for run in server.runs(experiment)
        for metric in run["data"]["metrics"]
        if metric["key"] == "rows"
    ]
    assert sorted(found) == [("first", "FINISHED", 36), ("second", "FINISHED", 54)]
