# SPDX-License-Identifier: MIT
"""How racktree talks to Prometheus, through a stand-in on loopback that misbehaves on demand."""

import base64
import json
import os
import signal
import socket
import ssl
import subprocess
import threading
import time
import urllib.parse
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from tests.support.product import RACKTREE, racktree, refusal
from tests.support.prometheus import read_decisions, wait_for

START = 1_700_000_040
HOST = {"job": "racktree", "instance": "h1", "collector_id": "0123456789abcdef"}


def vector(*series):
    return [{"metric": labels, "value": [0, str(value)]} for labels, value in series]


class StandIn(ThreadingHTTPServer):
    """One collector that sends 7 from a to b in each minute. The clock stands at `now`."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.now = START + 70
        self.requests = []
        # Given a query and its proper reply, may return another status and body.
        self.fault = lambda query, reply: None

    def handle_error(self, request, client_address):
        """Clients that hang up are what several tests are about."""

    def result(self, query, when):
        if "time()" in query:
            return vector(({}, self.now))
        if "count_values" in query:
            return vector(({"seconds": "60"}, 1)) if when > START + 60 else []
        if "up{" in query:
            return vector((HOST, 9))
        if "window_pair" in query:
            return vector(({"src": "a", "dst": "b"}, 7))
        constant = {"length": 60, "complete": 1, "flows_inflated": 0, "": 7}
        value = next(v for name, v in constant.items() if f"window_{name}" in query)
        values = [
            [scrape, str(scrape - 5 if "window_end" in query else value)]
            for scrape in range(START + 65, int(when) + 1, 60)
        ]
        return [{"metric": HOST, "values": values}]


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        form = urllib.parse.parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())
        query, when = form["query"][0], float(form.get("time", [self.server.now])[0])
        self.server.requests.append((self.path, self.headers, time.monotonic()))
        reply = {"status": "success", "data": {"result": self.server.result(query, when)}}
        status, body = self.server.fault(query, reply) or (200, reply)
        data = (body if isinstance(body, str) else json.dumps(body)).encode()
        self.send_response(status)
        self.send_header("Content-Length", len(data))
        if status == 302:
            self.send_header("Location", f"{self.server.url}/login")
        self.end_headers()
        self.wfile.write(data)

    def log_message(self, *_):
        pass


@pytest.fixture
def unstarted():
    with StandIn() as stand_in:
        yield stand_in
        stand_in.shutdown()


def serve(stand_in):
    threading.Thread(target=stand_in.serve_forever, args=(0.01,), daemon=True).start()
    return stand_in


@pytest.fixture
def server(unstarted):
    return serve(unstarted)


@pytest.fixture
def watch(server, tmp_path):
    """Starts `watch`, and returns it and a function that reads what it has said."""
    processes = []

    def start(*options):
        with open(tmp_path / "errors", "w") as errors:
            command = [RACKTREE, "watch", "--prometheus", server.url, "--state", tmp_path / "state"]
            processes.append(subprocess.Popen([*command, "--since", "1h", *options], stderr=errors))
        return processes[-1], (tmp_path / "errors").read_text

    yield start
    for process in processes:
        process.kill()
        process.wait()


def cost(url, *options):
    return json.loads(racktree("optimize", "--prometheus", url, "--format", "json", *options).stdout)["cost"]


def error(kind, text):
    return {"status": "error", "errorType": kind, "error": text}


def test_a_path_and_a_query_string_are_kept(server):
    assert cost(f"{server.url}/tenant/prom/?org=1") == 7
    assert {path for path, *_ in server.requests} == {"/tenant/prom/api/v1/query?org=1"}


def test_passing_faults_are_retried_with_growing_pauses(server):
    faults = [(503, "Service Unavailable"), (200, '{"status":"success","data":{"res'), (429, "")]
    server.fault = lambda *_: faults.pop(0) if faults else None
    assert cost(server.url) == 7
    times = [when for *_, when in server.requests]
    assert all(times[i + 1] - times[i] >= pause for i, pause in enumerate((0.25, 0.5, 1)))


@pytest.mark.parametrize(
    "status, body, said, requests",
    [
        (500, error("internal", "the disk is on fire"), "HTTP 500: the disk is on fire", 4),
        (400, error("bad_data", "1:9: parse error"), "HTTP 400: 1:9: parse error", 1),
        (401, "Unauthorized\n", "--prometheus-token-file", 1),
        (302, "", "a redirect to http://127.0.0.1", 1),
        (200, "<html>Grafana</html>", "not that of Prometheus's query API", 1),
        (200, {"status": "success", "data": {}}, "not that of Prometheus's query API", 1),
        (200, {"status": "success", "data": {"result": []}}, "what time it is", 1),
        (403, "\x1b[2Jwiped", "\\x1b[2Jwiped", 1),
    ],
)
def test_a_refusal_is_one_line_in_the_servers_words(server, status, body, said, requests):
    server.fault = lambda *_: (status, body)
    assert said.lower() in refusal("optimize", "--prometheus", server.url).lower()
    assert len(server.requests) == requests


def test_a_port_where_nothing_listens():
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{reserved.getsockname()[1]}"
        assert "connect" in refusal("optimize", "--prometheus", url)


@pytest.mark.parametrize(
    "spoiled, result",
    [
        ("window_pair", []),
        ("window_pair", vector(({"src": "a", "dst": "b"}, 6))),
        ("window_pair", vector(({"src": "a", "dst": "b"}, "NaN"))),
        ("window_pair", vector(({"src": "a"}, 7))),
        ("window_pair", vector(({"src": "a" * 300, "dst": "b"}, 7))),
        ("window_pair", [3, None, {"metric": [], "value": "x"}]),
        ("window_flows{", []),
        ("window_complete", []),
        ("window_end", []),
    ],
)
def test_a_partial_reply_makes_an_incomplete_window(server, spoiled, result, tmp_path):
    def run():
        racktree("watch", "--prometheus", server.url, "--once", "--state", tmp_path)
        return [(line["start"], line["incomplete"]) for line in read_decisions(tmp_path)]

    assert run() == [(START, False)]
    server.now += 130
    partial = {"status": "success", "data": {"result": result}}
    server.fault = lambda query, _: (200, partial) if spoiled in query else None
    assert run()[:2] == [(START, False), (START + 60, True)]


def test_a_warning_about_the_list_of_hosts_makes_an_incomplete_window(server):
    server.now += 70
    server.fault = lambda query, reply: (200, reply | {"warnings": ["store 2 is unreachable"]})
    errors = racktree("optimize", "--prometheus", server.url).stderr
    assert errors.count("store 2 is unreachable") == 1
    assert "1 of 1 windows are incomplete" in errors


def test_watch_outlasts_an_outage_and_catches_up(server, watch, tmp_path):
    server.fault = lambda *_: (503, error("unavailable", "replaying the log"))
    process, errors = watch()
    wait_for("a warning", lambda: "replaying the log; asking again" in errors())
    server.now += 300
    server.fault = lambda *_: None
    wait_for("six windows", lambda: len(read_decisions(tmp_path / "state")) == 6)
    process.send_signal(signal.SIGTERM)
    assert process.wait(60) == 0 and "answers again" in errors()

    server.now += 120
    racktree("watch", "--prometheus", server.url, "--once", "--state", tmp_path / "state")
    decisions = read_decisions(tmp_path / "state")
    assert [line["start"] for line in decisions] == list(range(START, START + 480, 60))
    assert not any(line["incomplete"] for line in decisions)


def test_a_server_that_hangs(server, watch):
    released = threading.Event()
    server.fault = lambda *_: released.wait(120) and None
    try:
        process, _ = watch()
        wait_for("a request", lambda: server.requests)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 0
        assert "timed out" in refusal(
            "optimize", "--prometheus", server.url, "--prometheus-timeout", "50ms"
        )
    finally:
        released.set()


@pytest.mark.parametrize("saved", [b"s3cret", b"s3cret\n", b"\xef\xbb\xbfs3cret\r\n"])
def test_a_token_from_a_file(server, saved, tmp_path):
    (tmp_path / "token").write_bytes(saved)
    assert cost(server.url, "--prometheus-token-file", tmp_path / "token") == 7
    assert {headers["Authorization"] for _, headers, _ in server.requests} == {"Bearer s3cret"}


def test_a_rotated_token_is_used_at_once(server, tmp_path):
    (tmp_path / "token").write_text("old")
    server.fault = lambda *_: (tmp_path / "token").write_text("new") and None
    assert cost(server.url, "--prometheus-token-file", tmp_path / "token") == 7
    sent = [headers["Authorization"] for _, headers, _ in server.requests]
    assert sent[:2] == ["Bearer old", "Bearer new"]


def test_a_password_from_a_file(server, tmp_path):
    (tmp_path / "password").write_text("pä:ss word \n", encoding="utf-8")
    result = racktree(
        "optimize", "--prometheus", server.url, "--verbose",
        "--prometheus-user", "ops", "--prometheus-password-file", tmp_path / "password",
    )
    expected = "Basic " + base64.b64encode("ops:pä:ss word ".encode()).decode()
    assert {headers["Authorization"] for _, headers, _ in server.requests} == {expected}
    assert "ss word" not in result.stderr


@pytest.mark.parametrize(
    "saved, said",
    [
        (None, "No such file"),
        (b"\n", "on one line"),
        (b"one\ntwo", "on one line"),
        ("token".encode("utf-16"), "UTF-8"),
        (b"x" * 20000, "longer than"),
    ],
    ids=range(5),
)
def test_a_bad_token_file_sends_nothing(server, saved, said, tmp_path):
    if saved:
        (tmp_path / "token").write_bytes(saved)
    line = refusal("optimize", "--prometheus", server.url, "--prometheus-token-file", tmp_path / "token")
    assert said in line and str(tmp_path / "token") in line and not server.requests


def test_headers_from_the_command_line_and_from_a_file(server, tmp_path):
    (tmp_path / "key").write_bytes(b"\xef\xbb\xbfX-Api-Key: s3cret-key\r\n")
    headers = "--prometheus-header", "X-Scope-OrgID: team-a", "--prometheus-header", f"@{tmp_path}/key"
    assert cost(server.url, *headers) == 7
    assert {(sent["X-Scope-OrgID"], sent["X-Api-Key"]) for _, sent, _ in server.requests} == {("team-a", "s3cret-key")}

    server.fault = lambda *_: (403, "s3cret-key is revoked")
    errors = racktree("optimize", "--prometheus", server.url, "--verbose", *headers, status=1).stderr
    assert "is revoked" in errors and "s3cret" not in errors
    (tmp_path / "key").write_text("s3cret-key")
    line = refusal("optimize", "--prometheus", server.url, *headers)
    assert "expected a header" in line and "s3cret" not in line


def test_a_secret_is_not_overwritten(server, tmp_path):
    token = tmp_path / "token"
    token.write_text("s3cret")
    assert "would overwrite it" in refusal("optimize", "--prometheus", server.url, "--prometheus-token-file", token, "-o", token)


def test_a_missing_tenant_is_named(server):
    server.fault = lambda *_: (401, "no org id\n")
    assert "--prometheus-header 'X-Scope-OrgID" in refusal("optimize", "--prometheus", server.url)


def test_certificates_are_verified(unstarted, tmp_path):
    def certificate(name):
        subprocess.run(
            "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test "
            f"-addext subjectAltName=IP:127.0.0.1 -keyout {name}.key -out {name}.pem".split(),
            cwd=tmp_path, check=True, capture_output=True,
        )
        return tmp_path / f"{name}.pem"

    own, other = certificate("own"), certificate("other")
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(own, tmp_path / "own.key")
    unstarted.socket = context.wrap_socket(unstarted.socket, server_side=True)
    url = serve(unstarted).url.replace("http", "https")

    assert "--prometheus-ca-file" in refusal("optimize", "--prometheus", url)
    assert "certificate" in refusal("optimize", "--prometheus", url, "--prometheus-ca-file", other)
    misnamed = url.replace("127.0.0.1", "localhost")
    assert "name" in refusal("optimize", "--prometheus", misnamed, "--prometheus-ca-file", own)
    assert not unstarted.requests
    assert cost(url, "--prometheus-ca-file", own) == 7


def test_wrong_calls(server):
    url = server.url
    for arguments, said in [
        (["--prometheus", url.replace("//", "//ops:hunter2@")], "--prometheus-password-file"),
        (["--prometheus", url.replace("http", "ftp")], "http or https"),
        (["--prometheus", url, "--prometheus-user", "ops"], "go together"),
        (["--prometheus", url, "--prometheus-user", "a", "--prometheus-token-file", "t"], "not both"),
        (["--prometheus", url, "--prometheus-header", "hunter2"], "Name: value"),
        (["--prometheus", url, "--prometheus-header", "A: hunter2\r\nB: c"], "Name: value"),
        (["--prometheus", url, "--prometheus-header", "A:"], "Name: value"),
        ([os.devnull, "--since", "1h"], "need --prometheus"),
        ([os.devnull, "--prometheus", url], "--prometheus"),
    ]:
        line = refusal("optimize", *arguments, status=2)
        assert said in line and "hunter2" not in line
    assert not server.requests
