# SPDX-License-Identifier: MIT
"""What other programs write, read as it is."""

import csv
import gzip
import shutil
import subprocess
from collections import Counter
from decimal import Decimal

import pytest

from tests.support.capture_files import Record, pcap
from tests.support.demand_rows import BY_HOST, convert, parse_demand, totals
from tests.support.frames import ethernet, ip, udp
from tests.support.marks import needs_data
from tests.support.product import DATA, racktree, refusal
from tests.support.saved_files import write


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


def run(*command):
    return subprocess.run(command, check=True, capture_output=True, timeout=60).stdout


def by_pair(rows):
    return {(row.src, row.dst): (row.flows, row.packets, row.bytes) for row in rows}


@pytest.fixture(scope="module")
def capture(tmp_path_factory):
    """Two UDP flows each way between each of three pairs of hosts."""
    pairs = [("10.0.1.1", "10.0.2.1"), ("10.0.1.1", "10.0.3.7"), ("2001:db8::1", "2001:db8::2")]
    frames = []
    for size, (a, b) in enumerate(pairs, 1):
        for port in 40001, 40002:
            frames += [ethernet(ip(udp(bytes(100 * size), port, 9), a, b))] * size
            frames.append(ethernet(ip(udp(bytes(30), 9, port), b, a)))
    records = [Record(frame, 1700000040 + second) for second, frame in enumerate(frames)]
    return write(tmp_path_factory.mktemp("capture"), pcap(records), "in.pcap")


@pytest.fixture(scope="module")
def nfdump(capture):
    folder = capture.parent / "flows"
    folder.mkdir()
    run("nfpcapd", "-r", capture, "-w", folder)
    return lambda *more: write(capture.parent, run("env", "TZ=UTC", "nfdump", "-R", folder, "-o", "csv", *more))


def quietly(path, *options):
    result = racktree("convert", path, *options)
    assert result.stderr == ""
    return parse_demand(result.stdout)


@needs("nfdump")
@pytest.mark.parametrize("options", [(), ("-b",)], ids=["one-way", "two-way"])
def test_nfdump(capture, nfdump, options):
    table = nfdump(*options)
    flows, size, packets = map(int, table.read_text().splitlines()[-1].split(",")[:3])
    rows = quietly(table, "--group", "32,128")
    assert totals(rows) == (flows, packets, size) and {row.start for row in rows} == {1700000040}
    # nfpcapd has its own idea of a packet's length.
    assert [row[:6] for row in rows] == [row[:6] for row in convert(capture, "--group", "32,128")]


@needs("nfdump")
def test_nfdump_json(nfdump):
    assert quietly(nfdump("-o", "json")) == quietly(nfdump())


@needs("nfdump")
def test_nfdump_joined_aggregated_and_without_flows(nfdump, tmp_path):
    assert totals(quietly(write(tmp_path, nfdump().read_text() * 2)))[:2] == (24, 36)
    assert "nfdump counted 12 flows" in racktree("convert", nfdump("-A", "srcip,dstip")).stderr
    assert quietly(nfdump("port 1")) == []


@needs("pmacctd")
@pytest.mark.parametrize("style", ["csv", "formatted", "json"])
@pytest.mark.parametrize("more", ["", ",timestamp_start,timestamp_end"])
def test_pmacctd(capture, tmp_path, style, more):
    table = tmp_path / "flows.txt"
    settings = f"""daemonize: false
pcap_savefile: {capture}
plugins: print
print_output: {style}
print_output_file: {table}
print_markers: true
timestamps_utc: true
aggregate: src_host,dst_host,src_port,dst_port,proto{more}
"""
    run("pmacctd", "-f", write(tmp_path, settings, "pmacctd.conf"))
    rows = quietly(table, *BY_HOST)
    assert {pair: counts[1:] for pair, counts in by_pair(rows).items()} == {
        pair: counts[1:] for pair, counts in by_pair(convert(capture, *BY_HOST)).items()
    }
    assert rows[0].start == (1700000040 if more else 0)


def test_tshark_fields(tmp_path):
    header = "frame.time_epoch\tip.src\tip.dst\tipv6.src\tipv6.dst\tip.len\tipv6.plen\n"
    rows = "61.5\t10.0.0.1\t10.0.0.2\t\t\t60\t\n62.5\t\t\t::1\t::2\t\t20\n63.5\t\t\t\t\t\t\n"
    result = racktree("convert", write(tmp_path, header + rows))
    assert result.stdout.split()[1:] == ["60,120,10.0.0.1,10.0.0.2,1,1,60", "60,120,::1,::2,1,1,60"]
    assert ":4: left out 1 row" in result.stderr
    tunnel = "61.5\t10.0.0.1,10.9.0.1\t10.0.0.2,10.9.0.2\t\t\t110,60\t\n"
    assert "-E occurrence=f" in refusal("convert", write(tmp_path, header + tunnel))


@pytest.mark.parametrize(
    "table, expected",
    [
        ("version account-id interface-id srcaddr dstaddr srcport dstport protocol packets bytes "
         "start end action log-status\n"
         "2 1234 eni-1 10.0.0.1 10.0.0.2 443 49152 6 5 500 1700000041 1700000131 ACCEPT OK\n"
         "2 1234 eni-1 - - - - - - - 1700000041 1700000131 - NODATA\n",
         ["10.0.0.1,10.0.0.2,1,5,500"]),
        ("#separator \\x09\n#path\tconn\n"
         "#fields\tts\tid.orig_h\tid.resp_h\torig_pkts\torig_ip_bytes\tresp_pkts\tresp_ip_bytes\n"
         "#types\ttime\taddr\taddr\tcount\tcount\tcount\tcount\n"
         "1700000041.000001\t10.0.0.1\t10.0.0.2\t5\t500\t2\t80\n#close\t2023-11-14-23-00-00\n",
         ["10.0.0.1,10.0.0.2,1,5,500", "10.0.0.2,10.0.0.1,1,2,80"]),
        ("     sIP|     dIP|packets|bytes|                  sTime|\n"
         "10.0.0.1|10.0.0.2|      5|  500|2023/11/14T22:14:01.004|\n",
         ["10.0.0.1,10.0.0.2,1,5,500"]),
        ("timestamp,packetlength,srcip,dstip,srcrack,dstrack,srcpod,dstpod\n"
         "1700000041,1500,5f2a,9e01,0c1e,77b0,a1,a2\n",
         ["0c1e,77b0,1,1,1500"]),
    ],
    ids=["vpc", "zeek", "silk", "facebook"],
)  # fmt: skip
def test_flow_logs(tmp_path, table, expected):
    rows = racktree("convert", write(tmp_path, table)).stdout.split()[1:]
    assert rows == ["1700000040,1700000100," + row for row in expected]


def summed(rows):
    sums = Counter()
    for src, dst, weight in rows:
        sums[src, dst] += Decimal(weight)
    return sums


def converted(path, weight, *options):
    result = racktree("convert", path, "--window", "0", *options)
    assert result.stderr == ""
    return summed((r["src"], r["dst"], r[weight]) for r in csv.DictReader(result.stdout.splitlines()))


@needs_data
def test_public_demand_and_requests():
    paths = [*DATA.glob("traces/*.csv.gz"), *DATA.glob("traces/*-requests.csv")]
    assert paths
    for path in paths:
        with gzip.open(path, "rt") if path.suffix == ".gz" else open(path) as lines:
            assert converted(path, "bytes") == summed(list(csv.reader(lines))[1:]), path


@needs_data
def test_facebook_flows():
    path = DATA / "traces/facebook-flows.txt"
    expected = summed(line.split()[2:] for line in path.read_text().splitlines())
    assert converted(path, "bytes", "--columns", "time=2,src=3,dst=4,bytes=5") == expected
    assert "--columns" in refusal("convert", path)


@needs_data
def test_minidft_shares():
    path = DATA / "traces/minidft-shares.txt"
    expected = summed(line.split(",")[1:] for line in path.read_text().splitlines()[1:])
    assert converted(path, "flows", "--columns", "weight=pdf_num_bytes") == expected
    assert "--columns weight=pdf_num_bytes" in racktree("convert", path).stderr
