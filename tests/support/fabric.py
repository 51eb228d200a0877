# SPDX-License-Identifier: MIT
"""Racks in network namespaces, each a host and an FRR router, joined by veth links of one rate.

A router's daemons have mount and process namespaces of their own too. So they see none of this
machine's FRR, leave no file on it, and end with the process that started them.
"""

import csv
import json
import socket
import subprocess
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from tests.support.netns import Host, Network, introduce
from tests.support.product import ROOT, racktree
from tests.support.prometheus import wait_for

HOOK = ROOT / "packaging/hooks/rewire-frr"
SITE = Path(__file__).with_name("fabric-site")
START_FRR = """
config=$(cat "$1")
for folder in /etc/frr /run /var/tmp; do mount -t tmpfs tmpfs $folder; done
echo "$config" >/etc/frr/frr.conf
: >/etc/frr/vtysh.conf
install -d -o frr -g frr /run/frr
for daemon in zebra bgpd; do
    /usr/lib/frr/$daemon --profile datacenter --vty_port 0 --log stdout &
    until [ -S /run/frr/$daemon.vty ]; do kill -0 $!; sleep 0.05; done
done
VTYSH_HISTFILE=/dev/null vtysh --boot
echo configured
wait
"""


class Cable(NamedTuple):
    a: str
    a_port: int
    b: str
    b_port: int


@dataclass
class Rack:
    name: str
    prefix: str
    address: str
    host: Host
    router: Host
    frr: "subprocess.Popen[str] | None" = None


def cables_of(topology: Path) -> list[Cable]:
    stored = json.loads(topology.read_text())
    pairs = zip(stored["links"], stored["link_ports"])
    return [Cable(a, a_port, b, b_port) for (a, b), (a_port, b_port) in pairs]


class Fabric:
    """Keeps its racks file, the exported files and the logs in `folder`."""

    def __init__(self, folder: Path, network: Network, racks: int, megabits: int) -> None:
        self.folder = folder
        self.site, self.racks_file = folder / "site", folder / "racks.csv"
        self.site.mkdir(parents=True)
        (folder / "logs").mkdir()
        (self.site / "shaping").write_text(f"tbf rate {megabits}mbit burst 16kb limit 4mb")
        self.racks = {f"r{n}": self._add_rack(network, n) for n in range(1, racks + 1)}
        self.racks_file.write_text("".join(f"{it.prefix},{it.name}\n" for it in self.racks.values()))

    def _add_rack(self, network: Network, number: int) -> Rack:
        rack = Rack(f"r{number}", f"10.1.{number}.0/24", f"10.1.{number}.2", network.host(), network.host())
        network.cable(rack.host, "eth0", rack.router, "hosts")
        rack.host.address("eth0", f"{rack.address}/24")
        rack.router.address("hosts", f"10.1.{number}.1/24")
        rack.host.ip(f"route add 10.1.0.0/16 via 10.1.{number}.1")
        introduce((rack.host, "eth0"), (rack.router, "hosts"))
        # So that no wiring's transfer learns from the one before.
        rack.host.sysctl("net/ipv4/tcp_no_metrics_save=1")
        for setting in ("ipv4/ip_forward=1", "ipv6/conf/all/forwarding=1", "ipv4/fib_multipath_hash_policy=1",
                        "ipv6/conf/default/disable_ipv6=0", "ipv6/conf/default/addr_gen_mode=0"):
            rack.router.sysctl(f"net/{setting}")
        # Where the kernel allows, each router hashes a flow in its own way, as switches do.
        with suppress(OSError):
            for setting in ("fields=0x37", "policy=3", f"seed={number}"):
                rack.router.sysctl(f"net/ipv4/fib_multipath_hash_{setting}")
        (self.site / rack.name).mkdir()
        (self.site / rack.name / "net").symlink_to(rack.router.path)
        return rack

    def log(self, name: str) -> Path:
        return self.folder / "logs" / name

    def _start_frr(self, rack: Rack, config: Path) -> None:
        with self.log(rack.name).open("w") as log:
            rack.frr = rack.router.start(
                "unshare", "--mount", "--pid", "--kill-child", "sh", "-ec", START_FRR, "sh", config,
                stdout=log, stderr=log,
            )
        mounts = self.site / rack.name / "mnt"
        mounts.unlink(missing_ok=True)
        mounts.symlink_to(f"/proc/{rack.frr.pid}/ns/mnt")

    def _configured(self, rack: Rack) -> bool:
        said = self.log(rack.name).read_text()
        if rack.frr is None or rack.frr.poll() is not None:
            raise RuntimeError(f"FRR has ended on {rack.name}:\n{said[-2000:]}")
        return "configured\n" in said

    def _strip(self, rack: Rack) -> None:
        if rack.frr:
            rack.frr.kill()
            rack.frr.wait()
        with rack.router.entered():
            ports = [name for _, name in socket.if_nameindex() if name.startswith("swp")]
        rack.router.ip(*(f"link delete {port}" for port in ports))

    def build(self, topology: Path) -> None:
        """Takes out every link, and starts afresh from what `export` makes of the topology."""
        for rack in self.racks.values():
            self._strip(rack)
        configs = self.folder / f"frr-{topology.stem}"
        racktree("export", topology, "--format", "frr", "--racks", self.racks_file, "-o", configs)
        for rack in self.racks.values():
            self._start_frr(rack, configs / f"{rack.name}.conf")
        for rack in self.racks.values():
            wait_for(f"FRR on {rack.name}", lambda: self._configured(rack))
        cables = cables_of(topology)
        for cable in cables:
            ends = cable.a, f"swp{cable.a_port}", cable.b, f"swp{cable.b_port}"
            subprocess.run([SITE, self.site, "connect", *ends], check=True)
        self.settle(cables)

    def set_link(self, cable: Cable, state: str) -> None:
        self.racks[cable.a].router.ip(f"link set swp{cable.a_port} {state}")

    def predicted(self, cables: list[Cable]) -> list[dict[str, str]]:
        """The rows of `export --format routes`."""
        listed = "from,to,from_port,to_port\n" + "".join(f"{c.a},{c.b},{c.a_port},{c.b_port}\n" for c in cables)
        routes = racktree("export", "-", "--format", "routes", "--racks", self.racks_file, input=listed)
        return list(csv.DictReader(routes.stdout.splitlines()))

    def _routes_are(self, rack: Rack, wanted: dict[str, set[str]]) -> bool:
        routes = json.loads(rack.router.run("ip", "-json", "route", "show", "proto", "bgp"))
        return wanted == {it["dst"]: {hop["dev"] for hop in it.get("nexthops", [it])} for it in routes}

    def settle(self, cables: list[Cable]) -> dict[tuple[str, str], int]:
        """Waits until every router has the next hops that racktree predicts, and returns its hops."""
        rows = self.predicted(cables)
        wanted: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
        for row in rows:
            wanted[row["rack"]][row["prefix"]].add(row["port"])
        # The second round finds any router that changed again while the first was waiting.
        for rack in 2 * list(self.racks.values()):
            wait_for(f"the routes of {rack.name}", lambda: self._routes_are(rack, wanted[rack.name]))
        return {(row["rack"], row["destination"]): int(row["hops"]) for row in rows}
