# SPDX-License-Identifier: MIT
"""Other servers with Prometheus's query API, on loopback. Each is a context manager with a `url`."""

import re
import socket
import subprocess
import threading
import urllib.parse
from collections.abc import Iterable
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from tests.support.prometheus import fetch, wait_for


def as_version_3_reads(found: re.Match[str]) -> str:
    """Versions 3.0 to 3.4 take a range through floating-point seconds, and round down. Every
    version 3 leaves out a sample at the range's very start."""
    seconds, milliseconds = divmod(int(found[1]) * (1000 if found[2] == "s" else 1), 1000)
    return f"[{int((seconds + milliseconds / 1000) * 1000) - 1}ms]"


class Version3(ThreadingHTTPServer):
    """A proxy that makes Debian's Prometheus 2 answer as Prometheus 3.0 does."""

    def __init__(self, behind: str) -> None:
        class Handler(BaseHTTPRequestHandler):
            def do_POST(self) -> None:
                form = dict(urllib.parse.parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
                form["query"] = re.sub(r"\[(\d+)(m?s)\]", as_version_3_reads, form["query"])
                body = fetch(f"{behind}{self.path}?{urllib.parse.urlencode(form)}").encode()
                self.send_response(200)
                self.end_headers()
                self.wfile.write(body)

            def log_message(self, format: str, *_: object) -> None:
                pass

        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def server_close(self) -> None:
        self.shutdown()
        super().server_close()


class VictoriaMetrics:
    """Debian's, with its data in `folder`."""

    def __init__(self, folder: Path) -> None:
        # It does not say which port it got for 0.
        with socket.create_server(("127.0.0.1", 0)) as free:
            address = f"127.0.0.1:{free.getsockname()[1]}"
        self.url = f"http://{address}"
        folder.mkdir()
        self._log = folder / "log"
        flags = f"-storageDataPath={folder}/data", f"-httpListenAddr={address}", "-memory.allowedBytes=200MB"
        with self._log.open("w") as log:
            self._process = subprocess.Popen(["setpriv", "--pdeathsig", "KILL", "victoria-metrics", *flags], stderr=log)

    def _listens(self) -> bool:
        if self._process.poll() is not None:
            raise RuntimeError(f"VictoriaMetrics ended:\n{self._log.read_text()[-2000:]}")
        try:
            return "starting http server" in self._log.read_text() and fetch(f"{self.url}/health") == "OK"
        except OSError:
            return False

    def load(self, lines: Iterable[str]) -> None:
        """Takes samples in the OpenMetrics format, and waits until queries see them."""
        wait_for("VictoriaMetrics to start", self._listens)
        samples = [f"{line[:-4]}{line[-3:]}\n" for line in lines]  # times in milliseconds
        fetch(f"{self.url}/api/v1/import/prometheus", body="".join(samples).encode())

        def all_added() -> bool:
            added = re.findall(r"(?m)^vm_rows_added_to_storage_total (\d+)", fetch(f"{self.url}/metrics"))
            return added == [str(len(samples))]

        wait_for("the samples to be stored", all_added)
        fetch(f"{self.url}/internal/force_flush")

    def __enter__(self) -> "VictoriaMetrics":
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        self._process.wait()
