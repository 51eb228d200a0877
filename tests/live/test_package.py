# SPDX-License-Identifier: MIT
"""The Debian package, unpacked outside the checkout and never installed."""

import json
import os
import re
import shutil
import signal
import socket
import subprocess
import tempfile
from pathlib import Path

import pytest

from tests.support.marks import needs_root
from tests.support.netns import Network
from tests.support.product import ROOT
from tests.support.prometheus import Prometheus, fetch, read_decisions, wait_for

pytestmark = pytest.mark.skipif(not shutil.which("dpkg-deb"), reason="this is not Debian")

COMMANDS = ["capture", "convert", "optimize", "watch", "cost", "route", "plan", "export", "simulate", "generate"]
NOBODY = 65534


def run(*command, **options):
    result = subprocess.run(command, capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result


@pytest.fixture(scope="module")
def root():
    """Where the package is unpacked, with its control files in DEBIAN. Any user may read it."""
    with tempfile.TemporaryDirectory(prefix="racktree-package-") as name:
        folder = Path(name)
        folder.chmod(0o755)
        builder = {"PATH": os.environ["PATH"], "DEBFULLNAME": "Build host", "DEBEMAIL": "builds@example.org"}
        run("make", "deb", f"DEB_FOLDER={folder}/deb", cwd=ROOT, env=builder)
        (package,) = folder.glob("racktree_*.deb")
        run("dpkg-deb", "--raw-extract", package, folder / "root")
        yield folder / "root"


def test_the_main_job(root, tmp_path):
    program = root / "usr/bin/racktree"
    for name in ("sample.pcap", "racks.csv"):
        shutil.copy(ROOT / "traces" / name, tmp_path)
    for arguments in (
        "convert sample.pcap --racks racks.csv -o demand.csv",
        "optimize demand.csv -o tree.json",
        "optimize demand.csv -o report.html",
        "watch demand.csv --state state",
    ):
        run(program, *arguments.split(), cwd=tmp_path)
    priced = run(program, "cost", "tree.json", "demand.csv", "--format", "json", cwd=tmp_path)
    assert json.loads(priced.stdout)["cost"] == json.loads((tmp_path / "tree.json").read_text())["cost"] > 0
    assert read_decisions(tmp_path / "state")[0]["action"] == "change"


def test_the_contents(root):
    for pattern in (
        "usr/include/racktree.h",
        "usr/lib/*/libracktree.so.*",
        "usr/lib/*/pkgconfig/*racktree.pc",
        "usr/share/racktree/racktree-alerts.yml",
        "usr/share/racktree/racktree.json",
        "usr/share/racktree/rewire-frr",
        "usr/share/doc/racktree/fleet.md",
    ):
        assert list(root.glob(pattern)), pattern
    assert re.search(r"^Depends:.* libbpf1", (root / "DEBIAN/control").read_text(), re.M)
    run("md5sum", "--check", "DEBIAN/md5sums", cwd=root)


def test_installing_starts_nothing(root):
    assert not list(root.glob("**/*.wants"))
    script = (root / "DEBIAN/postinst").read_text().replace("/run/systemd/system", "/")
    recorder = 'systemctl() { echo "$1"; }\n'
    assert run("sh", "-c", recorder + script, "-", "configure").stdout == "daemon-reload\n"
    upgrade = run("sh", "-c", recorder + script, "-", "configure", "0.0.1")
    assert upgrade.stdout == "daemon-reload\ntry-restart\n"


def test_the_man_pages_have_every_option(root):
    for command in COMMANDS:
        page = root / f"usr/share/man/man1/racktree-{command}.1.gz"
        shown = run("man", "--warnings", "--local-file", page, env=os.environ | {"MANWIDTH": "2000"})
        options = re.findall(r"--[a-z-]+", run(root / "usr/bin/racktree", command, "--help").stdout)
        assert options and all(option in shown.stdout for option in options)
        assert f"racktree-{command} - " in shown.stdout and shown.stderr == ""
        examples = shown.stdout.split("EXAMPLES")[1].split("SEE ALSO")[0].splitlines()
        assert max(line.count(f"racktree {command}") for line in examples) == 1


@pytest.mark.parametrize(
    "line, offered",
    [
        ("co", ["convert", "cost"]),
        ("optimize --rou", ["--routing-based"]),
        ("optimize --weight ", ["flows", "packets", "bytes"]),
        ("optimize --algo c", ["centroid"]),
        ("watch --policy = t", ["threshold"]),
        ("capture -i lo", ["lo"]),
        ("optimize --racks ", []),
        ("optimize -v ", []),
    ],
)
def test_completion(root, line, offered):
    words = [root / "usr/bin/racktree", *line.split(" ")]
    script = (
        'source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); '
        '_racktree "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[*]}"'
    )
    completion = root / "usr/share/bash-completion/completions/racktree"
    assert run("bash", "-c", script, completion, *words).stdout.split() == offered


def unit_text(root, name):
    text = (root / f"lib/systemd/system/racktree-{name}.service").read_text()
    return text.replace("/usr/bin/", f"{root}/usr/bin/")


@pytest.mark.parametrize("name", ["capture", "watch"])
def test_systemd_accepts_the_unit(root, name, tmp_path):
    unit = tmp_path / f"racktree-{name}.service"
    unit.write_text(unit_text(root, name))
    result = run("systemd-analyze", "verify", unit, env=os.environ | {"MANPATH": f"{root}/usr/share/man"})
    assert "racktree" not in result.stdout + result.stderr


def system_calls(*names):
    allowed = set()
    for name in names:
        if name.startswith("@"):
            lines = run("systemd-analyze", "syscall-filter", name).stdout.splitlines()[1:]
            allowed |= system_calls(*(l.strip() for l in lines if l.strip() and "#" not in l))
        else:
            allowed.add(name)
    return allowed


class Service:
    """A unit's command with the shipped options, as its user and with its capabilities, traced."""

    def __init__(self, root, name, host, folder, *options, without=None):
        self.unit = dict(re.findall(r"^(\w+)=(.*)", unit_text(root, name), re.M))
        assert self.unit["DynamicUser"] == "yes"
        defaults = (root / self.unit["EnvironmentFile"].lstrip("/")).read_text()
        command = self.unit["ExecStart"].replace("/var/lib", str(folder))
        for variable, value in re.findall(r'^(\w+)="(.*)"', defaults, re.M):
            command = command.replace(f"${variable}", value)

        def capabilities(setting):
            names = [word for word in self.unit.get(setting, "").split() if word != without]
            return ",".join(["-all", *(f"+{word[4:].lower()}" for word in names)])

        # As systemd lays it out for a dynamic user.
        state = self.unit["StateDirectory"]
        if not (folder / state).is_symlink():
            (folder / "private" / state).mkdir(parents=True, exist_ok=True)
            os.chown(folder / "private" / state, NOBODY, NOBODY)
            (folder / state).symlink_to(f"private/{state}")

        self.trace, self.log = folder / f"{name}.trace", folder / f"{name}.log"
        with self.log.open("w") as log:
            self.process = host.start(
                "strace", "--daemonize", "--follow-forks", "--output", self.trace,
                "setpriv", f"--reuid={NOBODY}", f"--regid={NOBODY}", "--clear-groups", "--no-new-privs",
                "--bounding-set", capabilities("CapabilityBoundingSet"),
                "--inh-caps", capabilities("AmbientCapabilities"),
                "--ambient-caps", capabilities("AmbientCapabilities"),
                *command.split(), *options, stdout=log, stderr=log,
            )

    def said(self):
        assert self.process.poll() is None, self.log.read_text()
        return self.log.read_text()

    def stop_and_check_the_filters(self):
        self.process.send_signal(signal.SIGTERM)
        assert self.process.wait(60) == 0, self.log.read_text()
        _, trace = re.split(r'execve\("\S*/racktree"', self.trace.read_text())
        used = set(re.findall(r"^\d+ +(\w+)\(", trace, re.M))
        assert "bind" in used and used <= system_calls(*self.unit["SystemCallFilter"].split())
        assert set(re.findall(r"socket\((\w+)", trace)) <= set(self.unit["RestrictAddressFamilies"].split())


@pytest.fixture
def host_and_folder(root):
    with Network() as network, tempfile.TemporaryDirectory(dir=root.parent) as folder:
        os.chown(folder, NOBODY, NOBODY)
        host, peer = network.host(), network.host()
        network.cable(host, "eth0", peer, "eth0")
        host.address("eth0", "10.0.1.1/16")
        peer.address("eth0", "10.0.2.1/16")
        yield host, Path(folder)


@needs_root
def test_both_services_work_with_what_their_units_allow(root, host_and_folder):
    host, folder = host_and_folder
    windows = folder / "racktree-capture"
    expired = folder / f"private/racktree-capture/60.{socket.gethostname()}.csv"
    expired.parent.mkdir(parents=True)
    expired.touch()
    capture = Service(root, "capture", host, folder, "--window", "1", "--max-flows", "4096", "-o", windows)
    wait_for("the collector", lambda: "capturing on eth0" in capture.said())
    wait_for("a window file", lambda: list(windows.glob("[1-5]*.csv")))
    assert not expired.exists()
    with Prometheus(folder / "prometheus", host=host) as server:
        server.scrape(["127.0.0.1:9478"], "250ms")
        server.start()
        watch = Service(root, "watch", host, folder, "--prometheus", server.url)

        def decided():
            host.send_udp("10.0.2.1")
            return "listening" in watch.said() and "racktree_watch_racks 2" in fetch(
                "http://127.0.0.1:9479/metrics", host
            )

        wait_for("a tree", decided)
        watch.stop_and_check_the_filters()
    capture.stop_and_check_the_filters()
    topology = json.loads((folder / "racktree/topology.json").read_text())
    assert sorted(topology["links"][0]) == ["10.0.1.0/24", "10.0.2.0/24"]


@needs_root
def test_the_collector_needs_each_of_its_capabilities(root, host_and_folder):
    granted = re.search(r"AmbientCapabilities=(.*)", unit_text(root, "capture"))[1].split()
    assert granted
    for capability in granted:
        service = Service(root, "capture", *host_and_folder, without=capability)
        assert service.process.wait(60) == 1 and capability in service.log.read_text()


def test_whoever_builds_it_is_the_maintainer(root):
    assert "\nMaintainer: Build host <builds@example.org>\n" in (root / "DEBIAN/control").read_text()


def test_the_news_are_of_this_version(root):
    news = (root / "usr/share/doc/racktree/NEWS.md").read_text()
    assert news.startswith("# " + run(root / "usr/bin/racktree", "--version").stdout)
