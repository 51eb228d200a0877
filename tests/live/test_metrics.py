# SPDX-License-Identifier: MIT
"""A real collector's /metrics, scraped by the real Prometheus."""

import csv
import socket
import subprocess

from tests.support.marks import needs_root
from tests.support.netns import Network
from tests.support.product import RACKTREE
from tests.support.prometheus import Prometheus, fetch, wait_for

NAMES = ["<script>", "=cmd()", 'a"b,c', "back\\slash", "机架-1"]


@needs_root
def test_rack_names_stay_text_and_stuck_clients_stop_no_window(tmp_path):
    with open(tmp_path / "racks.csv", "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows((f"10.0.{n}.0/24", name) for n, name in enumerate(NAMES))
    with Network() as network:
        host, peer = network.host(), network.host()
        network.cable(host, "eth0", peer, "eth0")
        host.address("eth0", "10.0.0.1/16")
        peer.address("eth0", *(f"10.0.{n}.2/16" for n in range(len(NAMES))))
        collector = host.start(
            RACKTREE, "capture", "-i", "eth0", "--racks", tmp_path / "racks.csv", "--window", "250ms",
            "--listen", 9478, "--max-flows", 4096, "--max-pairs", 4096, stderr=subprocess.PIPE,
        )
        assert collector.stderr.readline() == "listening on http://127.0.0.1:9478\n"
        assert collector.stderr.readline().startswith("capturing on")
        with host.entered():
            stuck = socket.create_connection(("127.0.0.1", 9478))
        with stuck, Prometheus(tmp_path / "prometheus", host=host) as server:
            stuck.sendall(b"GET /metr")
            for n in range(len(NAMES)):
                host.send_udp(f"10.0.{n}.2", packets=n + 1)
            server.scrape(["127.0.0.1:9478"], "1s", rules=False)
            server.start()

            def packets():
                series = server.query('racktree_traffic_packets_total{src="<script>"}')
                return {one["metric"]["dst"]: int(one["value"][1]) for one in series}

            wait_for("the counts", lambda: packets() == {name: n + 1 for n, name in enumerate(NAMES)})
            page = fetch("http://127.0.0.1:9478/metrics", host)
    subprocess.run(["promtool", "check", "metrics"], input=page.encode(), check=True)
