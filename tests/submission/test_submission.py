"""What is refused before any job starts. tests/cluster/test_submit.py runs jobs."""

import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from acga.cli import main
from acga.cluster.jobs_api import JobsApi
from acga.cluster.submission_record import record_for
from acga.store.records import TrackingSettings


class Server(HTTPServer):
    """Replies with `answer` to the paths that are not in `answers`, and keeps the headers."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url, self.answer, self.requests = f"http://127.0.0.1:{self.server_port}", "", []
        self.answers, self.required_header = {}, "Host"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.headers)
        self.send_response(200 if self.server.required_header in self.headers else 401)
        self.end_headers()
        self.wfile.write(self.server.answers.get(self.path, self.server.answer).encode())

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server():
    with Server() as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.shutdown()


@pytest.fixture
def refusal(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(address, *words):
        assert main(["submit", "--address", address, *words]) == 1
        assert not list(tmp_path.iterdir())
        (line,) = capsys.readouterr().err.splitlines()
        return line

    return run


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["replication=3"], "Did you mean replications?"),
        (["instances=files", "instances.path=absent"], "No file or folder matches"),
        (["cluster=inline"], "Leave out cluster="),
        (["tracking.uri=sqlite:///runs.db"], "acga sync --uri"),
        (["mirror=s3://key:secret@bucket/study"], "would store the credentials"),
        (["--fetch", "output=elsewhere"], "No sweep was submitted with output=elsewhere."),
    ],
)
def test_a_mistake_is_told_before_any_request(words, message, server, refusal):
    assert message in refusal(server.url, *words)
    assert not server.requests


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        ("<html>", "is not Ray"),
        *[
            (
                json.dumps({"ray_version": version}),
                f"runs Ray {version}. acga needs 2.59 or a later",
            )
            for version in ("2.9.3", "2.58.1", "3.0.0")
        ],
    ],
)
def test_another_server_is_named_and_sees_no_token(answer, message, server, refusal, monkeypatch):
    monkeypatch.setenv("RAY_AUTH_TOKEN", "secret")
    server.answer = answer
    assert message in refusal(server.url)
    assert [headers["Authorization"] for headers in server.requests] == [None]


def test_a_sweep_that_version_0_1_0_submitted_is_still_known(server, tmp_path, capsys):
    (tmp_path / ".acga-submission.json").write_text('{"name": "out-1a2b", "experiment": "acga"}')
    job = {"submission_id": "acga-sweep-out-1a2b-3c4d5e", "status": "RUNNING", "start_time": 0}
    job |= dict.fromkeys(["message", "driver_exit_code", "driver_node_id"])
    log = "Running entrypoint: exec python3 -m acga.cluster.submission.head\n1/2 runs\n"
    server.answer = json.dumps({"ray_version": "2.59.0", "logs": log})
    server.answers["/api/jobs/"] = json.dumps([job])
    assert main(["submit", "--address", server.url, "--status", str(tmp_path)]) == 0
    assert capsys.readouterr().out == "1/2 runs\nJob acga-sweep-out-1a2b-3c4d5e is running.\n"


@pytest.mark.parametrize(
    ("proxys", "rays"), [("Cookie", "Authorization"), ("AUTHORIZATION", "X-Ray-Authorization")]
)
def test_job_headers_go_with_every_request_and_beside_the_token(
    proxys, rays, server, tmp_path, monkeypatch
):
    (tmp_path / "netrc").write_text("default login me password other\n")
    monkeypatch.setenv("NETRC", str(tmp_path / "netrc"))
    monkeypatch.setenv("RAY_JOB_HEADERS", json.dumps({proxys: "for the proxy"}))
    monkeypatch.setenv("RAY_AUTH_TOKEN", "for-ray")
    server.answer = json.dumps({"ray_version": "2.59.0", "logs": ""})
    server.required_header = rays
    api = JobsApi(server.url)
    api.connect()
    api.log("job")
    assert [sent[proxys] for sent in server.requests] == ["for the proxy"] * 3
    assert [sent[rays] for sent in server.requests] == [None, "Bearer for-ray", "Bearer for-ray"]


@pytest.mark.parametrize(
    "headers",
    ["A: secret", '["secret"]', '{"A": 1}', '{"A B": "secret"}', '{"A": "secret\\n"}', "null"],
)
def test_malformed_job_headers_are_refused_unquoted(headers, server, refusal, monkeypatch):
    monkeypatch.setenv("RAY_JOB_HEADERS", headers)
    message = refusal(server.url)
    assert "RAY_JOB_HEADERS must be a JSON object" in message
    assert "secret" not in message
    assert not server.requests


def test_a_closed_port_is_one_message(refusal):
    with Server() as closed:
        pass
    assert f"No answer from Ray at {closed.url}." in refusal(closed.url)


@pytest.mark.parametrize("form", ["ray://{}", "http://me:secret@{}", "{}x", ""])
def test_a_malformed_address_is_refused(form, server, refusal):
    message = refusal(form.format(server.url.removeprefix("http://")))
    assert "http://HEAD:8265" in message
    assert "secret" not in message
    assert not server.requests


def test_an_output_keeps_its_name_on_the_head_and_shares_it_with_no_other(tmp_path):
    mine, yours = tmp_path / "me" / "results", tmp_path / "you" / "results"
    record = record_for(mine, TrackingSettings())
    record.save(mine)
    assert record_for(yours, TrackingSettings()).name != record.name
    assert record_for(mine.rename(tmp_path / "moved"), TrackingSettings()) == record
