# SPDX-License-Identifier: MIT
"""--dedup on what tcpdump really writes, with checksums left to the device."""

import signal
import subprocess

import pytest

from tests.support.capturing import wait_until
from tests.support.demand_rows import convert
from tests.support.devices import offloads_off
from tests.support.marks import needs_root

pytestmark = needs_root


@pytest.mark.parametrize("near, far", [("10.0.1.1", "10.0.2.1"), ("fd00:1::1", "fd00:2::1")])
def test_any_device_and_the_far_end(network, tmp_path, near, far):
    a, b = network.host(), network.host()
    network.cable(a, "eth0", b, "eth0")
    a.bridge("br0", "eth0")
    for host, interface, address in (a, "br0", near), (b, "eth0", far):
        host.address(interface, f"{address}/16")
        offloads_off(host, interface)
    b.sink("udp")
    b.sink("tcp")

    dumps = {}
    for name, host, interface, snap in ("any", a, "any", 0), ("far", b, "eth0", 96):
        path = tmp_path / f"{name}.pcap"
        with path.open("wb") as file:
            command = "tcpdump", "-Z", "root", "-U", "-B", 32768, "-s", snap, "-i", interface, "-w", "-", "port 9000"
            dumps[path] = host.start(*command, stdout=file, stderr=subprocess.PIPE)
        while "listening" not in (line := dumps[path].stderr.readline()):
            assert line
    a.send_tcp(far, packets=30, size=10_000)
    sent = a.send_udp(far, flows=3, packets=100)

    def arrived(path):
        return path.stat().st_size and sum(row.packets for row in convert(path, "--filter", "udp"))

    anywhere, far_end = dumps
    wait_until(lambda: (arrived(anywhere), arrived(far_end)) == (2 * sent["packets"], sent["packets"]), "tcpdump")
    for dump in dumps.values():
        dump.send_signal(signal.SIGINT)
        assert "\n0 packets dropped by kernel" in dump.communicate()[1]

    def matrix(*arguments):
        return [row[2:] for row in convert(*arguments, "--window=0")]

    assert matrix(anywhere, "--dedup") == matrix(anywhere, far_end, "--dedup") == matrix(far_end)
