"""MLflow's real client and server, with a proxy between them that fails now and then."""

import threading
from collections import Counter
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
import requests
from mlflow import MlflowClient

from acga.tracking import connection
from acga.tracking.tracker import mlflow_environment
from tests.tracking.test_tracker import Server, wait_for


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    server = Server(tmp_path_factory.mktemp("server"))
    try:
        wait_for(lambda: requests.get(f"{server.uri}/health"))
        yield server
    finally:
        server.stop()


@pytest.mark.parametrize("is_carried_out", [False, True])
@pytest.mark.parametrize("status", [408, 500, 503, 520])
def test_a_failed_request_takes_effect_once(server, monkeypatch, status, is_carried_out):
    attempts = Counter()

    class Proxy(BaseHTTPRequestHandler):
        def answer(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            attempts[self.path] += 1
            is_failing = attempts[self.path] <= 2
            if is_carried_out or not is_failing:
                kind = {"Content-Type": self.headers["Content-Type"]}
                url = server.uri + self.path
                reply = requests.request(self.command, url, data=body, headers=kind)
            self.send_response(status if is_failing else reply.status_code)
            self.end_headers()
            self.wfile.write(b"Try later" if is_failing else reply.content)

        do_GET = do_POST = do_PUT = answer  # noqa: N815

    monkeypatch.setattr(connection, "_RETRY_SECONDS", [0] * 5)
    retries = "MLFLOW_HTTP_REQUEST_MAX_RETRIES"
    monkeypatch.setenv(retries, mlflow_environment()[retries])
    direct = MlflowClient(server.uri)
    experiment = direct.create_experiment(f"{status} {is_carried_out}")
    direct.create_run(experiment, 1000, {"acga.job": "other"})
    with HTTPServer(("127.0.0.1", 0), Proxy) as proxy:
        threading.Thread(target=proxy.serve_forever, args=(0.01,), daemon=True).start()
        client = MlflowClient(f"http://127.0.0.1:{proxy.server_port}")
        try:
            with connection.retrying_refused_requests():
                run = client.create_run(experiment, 1000, {"acga.job": "mine"}).info.run_id
                client.log_text(run, "text", "note.txt")
        finally:
            proxy.shutdown()
    found = direct.search_runs([experiment], "tags.`acga.job` = 'mine'")
    assert [one.info.run_id for one in found] == [run]
    assert [file.file_size for file in direct.list_artifacts(run)] == [4]
