# SPDX-License-Identifier: MIT
"""Drives headless Chromium over its DevTools pipe, which needs no driver and opens no port."""

import base64
import fcntl
import itertools
import json
import os
import select
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
FLAGS = (
    "--headless --remote-debugging-pipe --disable-gpu --disable-quic --no-first-run "
    "--disable-background-networking --disable-component-update --disable-sync "
    "--disable-dev-shm-usage --no-proxy-server"
).split() + ["--host-resolver-rules=MAP * ~NOTFOUND"]
PATIENCE_SECONDS = 120


class Browser:
    """One tab. `errors` and `requests` are those of the page that was opened last."""

    def __init__(self) -> None:
        self._profile = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        commands, self._commands = os.pipe()
        self._replies, replies = os.pipe()
        # Chromium wants them as 3 and 4, so they must not be those already.
        high = [fcntl.fcntl(end, fcntl.F_DUPFD_CLOEXEC, 10) for end in (commands, replies)]
        self._process = subprocess.Popen(
            ["bash", "-c", f'exec "$@" 3<&{high[0]} 4>&{high[1]}', "-", str(CHROMIUM), *FLAGS,
             f"--user-data-dir={self._profile.name}", *(["--no-sandbox"] if os.geteuid() == 0 else [])],
            pass_fds=high, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL,
        )
        for end in (commands, replies, *high):
            os.close(end)
        self._unread = b""
        self._numbers = itertools.count(1)
        self._events: list[dict[str, Any]] = []
        self._session: dict[str, str] = {}
        tab = self.call("Target.createTarget", url="about:blank")["targetId"]
        self._session = self.call("Target.attachToTarget", targetId=tab, flatten=True)
        for domain in ("Page", "Runtime", "Network", "Log"):
            self.call(f"{domain}.enable")

    def _receive(self) -> dict[str, Any]:
        while b"\0" not in self._unread:
            ready = select.select([self._replies], [], [], PATIENCE_SECONDS)[0]
            more = os.read(self._replies, 1 << 20) if ready else b""
            if not more:
                raise RuntimeError("Chromium ended or does not answer")
            self._unread += more
        text, self._unread = self._unread.split(b"\0", 1)
        message: dict[str, Any] = json.loads(text)
        if "method" in message:
            self._events.append(message)
        return message

    def _seen(self, method: str) -> list[Any]:
        return [event["params"] for event in self._events if event["method"] == method]

    def call(self, method: str, **params: object) -> Any:
        number = next(self._numbers)
        request = {"id": number, "method": method, "params": params, **self._session}
        os.write(self._commands, json.dumps(request).encode() + b"\0")
        while (reply := self._receive()).get("id") != number:
            pass
        if "error" in reply:
            raise RuntimeError(f"{method}: {reply['error']}")
        return reply["result"]

    def open(self, page: Path, dark: bool = False, width: int = 1280, height: int = 900) -> None:
        scheme = {"name": "prefers-color-scheme", "value": "dark" if dark else "light"}
        self.call("Emulation.setEmulatedMedia", features=[scheme])
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=height,
                  deviceScaleFactor=1, mobile=False)
        self._events.clear()
        self.call("Page.navigate", url=page.resolve().as_uri())
        while not self._seen("Page.loadEventFired"):
            self._receive()

    def evaluate(self, script: str) -> Any:
        reply = self.call("Runtime.evaluate", expression=script, returnByValue=True)
        if "exceptionDetails" in reply:
            raise RuntimeError(reply["result"].get("description"))
        return reply["result"].get("value")

    def texts(self, selector: str) -> list[str]:
        found = f"document.querySelectorAll({json.dumps(selector)})"
        return list(self.evaluate(f"[...{found}].map((node) => node.textContent)"))

    def click(self, selector: str) -> None:
        """With the mouse, so that it fails if something covers the element."""
        x, y = self.evaluate(
            f"""{{ const node = document.querySelector({json.dumps(selector)});
                   node.scrollIntoView({{block: "center", inline: "center"}});
                   const box = node.getBoundingClientRect();
                   [box.x + box.width / 2, box.y + box.height / 2] }}"""
        )
        for step in ("mousePressed", "mouseReleased"):
            self.call("Input.dispatchMouseEvent", type=step, x=x, y=y, button="left", clickCount=1)

    def save(self, path: Path) -> None:
        """What is in view as a .png, or the page as printed to a .pdf."""
        method = "Page.printToPDF" if path.suffix == ".pdf" else "Page.captureScreenshot"
        path.write_bytes(base64.b64decode(self.call(method)["data"]))

    @property
    def errors(self) -> list[Any]:
        logged = [seen for seen in self._seen("Log.entryAdded") if seen["entry"]["level"] == "error"]
        return self._seen("Runtime.exceptionThrown") + logged

    @property
    def requests(self) -> list[str]:
        urls = [seen["request"]["url"] for seen in self._seen("Network.requestWillBeSent")]
        return [url for url in urls if not url.startswith("data:")]

    def __enter__(self) -> "Browser":
        return self

    def __exit__(self, *_: object) -> None:
        # Chromium ends when its pipe closes.
        os.close(self._commands)
        os.close(self._replies)
        try:
            self._process.wait(10)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()
        self._profile.cleanup()
