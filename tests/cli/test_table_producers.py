# SPDX-License-Identifier: MIT
"""What each producer's columns mean, on small made-up files in its layout."""

import csv
import json
import random
import re
import shutil
import subprocess
from collections import Counter
from pathlib import Path

import pytest

from tests.support.product import RELEASE, racktree, refusal
from tests.support.saved_files import ENCODINGS, WAYS, saved, write

TABLES = Path(__file__).parents[1] / "fixtures/tables"
RACKS = ("--racks", TABLES / "racks.csv")
TWO_WAYS = "r1>r2=1500 r2>r1=52000"


def read(*arguments, weight="bytes", warnings=(), **more):
    """The sums by pair. There must be one warning for each of `warnings`, and no other."""
    result = racktree("convert", *arguments, "-q", **more)
    lines = result.stderr.splitlines()
    assert len(lines) == len(warnings) and all(words in result.stderr for words in warnings), lines
    sums = Counter()
    for row in csv.DictReader(result.stdout.splitlines()):
        sums[f"{row['src']}>{row['dst']}"] += float(row[weight])
    return " ".join(f"{pair}={value:.12g}" for pair, value in sorted(sums.items()) if value)


REJECTED, TWICE, HOSTS = "rejected or dropped", "are duplicates", "neither an address nor a rack"
PRODUCED = [
    ("mapped.csv", "Akvorado", "bytes", "(other)>r2=640 r1>r2=1500 r1>r3=4200 r2>r1=300 r3>(other)=880", []),
    ("goflow2.csv", "goflow2", "bytes", "r1>r2=2900 r2>r1=66 r3>r1=200", ["sampling rate is 1000"]),
    ("goflow2.csv --sampling keep", "goflow2", "bytes", "r1>r2=2900 r2>r1=66 r3>r1=200", []),
    ("goflow2.csv --sampling scale", "goflow2", "bytes", "r1>r2=2900000 r2>r1=6600 r3>r1=819200", []),
    ("goflow2.jsonl", "goflow2", "bytes", "r1>r2=1750 r2>r1=52000 r3>(other)=880", []),
    ("sfacctd.csv --sampling scale", "plain", "packets", "r1>(other)=512 r1>r2=3072 r2>r1=4096 r3>r2=1536", []),
    ("sflowtool.txt", "sflowtool", "packets", "r1>r2=2048 r1>r3=1024 r2>r1=4096", []),
    ("sflowtool.txt --sampling keep", "sflowtool", "bytes", "r1>r2=3000 r1>r3=220 r2>r1=52", []),
    ("nfdump-two-way.csv", "nfdump", "bytes", "r1>r2=1720 r1>r3=190 r2>r1=52000 r2>r3=4100 r3>r1=70 r3>r2=9900", []),
    ("nfdump-two-way.csv", "nfdump", "flows", "r1>r2=2 r1>r3=1 r2>r1=1 r2>r3=1 r3>r1=1 r3>r2=1", []),
    ("nfdump-numbered.csv", "nfdump", "flows", "r1>r2=3 r2>r1=1 r3>r1=1", []),
    ("nfdump.json", "nfdump", "flows", "r1>r2=1 r2>r3=2 r3>r2=1", []),
    ("nprobe.flows", "nProbe", "bytes", "r1>r2=900 r2>r1=31000 r2>r3=2100 r3>r1=76 r3>r2=480", []),
    ("ipfix.csv", "IPFIX", "bytes", "r1>r2=700 r1>r3=1100 r2>r1=26000 r2>r3=128 r3>r1=17000 r3>r2=64", []),
    ("argus.csv", "Argus", "bytes", "r1>r2=1500 r1>r3=205 r2>r1=52000 r2>r3=230 r3>r1=85", ["TotPkts sums both"]),
    ("argus.csv", "Argus", "packets", "r1>r2=2 r1>r3=1 r2>r1=50 r2>r3=1 r3>r1=1", ["TotPkts sums both"]),
    ("firewall.csv", "Palo Alto", "bytes", "(other)>r3=1400 r1>r2=2200 r2>r1=46000 r2>r3=3100 r3>(other)=70000 r3>r2=6000", []),
    ("wireshark.csv", "Wireshark", "bytes", "r1>r2=2000 r1>r3=9000 r2>r1=40000 r3>r1=500 r3>r2=600", []),
    ("wireshark.csv", "Wireshark", "flows", "r1>r2=1 r1>r3=1 r2>r1=1 r3>r1=1 r3>r2=1", []),
    ("wireshark-packets.csv", "plain", "bytes", "(other)>(other)=102 r1>r2=140 r2>r1=74", [HOSTS]),
    ("resolved.tsv", "tshark", "bytes", "(other)>r1=1414 r1>(other)=583 r1>r2=1514 r2>r1=66 r3>(other)=90", [HOSTS]),
    ("nfacctd.csv", "pmacct", "bytes", "r1>r2=3000 r2>r1=104000 r2>r3=4100", ["48.2% of the bytes"]),
    ("nfacctd.csv --dedup", "pmacct", "bytes", TWO_WAYS + " r2>r3=4100", []),
    ("pmacct.json", "pmacct", "bytes", "r1>r3=22200 r2>(other)=350 r3>r1=610", []),
    ("aws-both-ends.log", "AWS", "flows", "(other)>r3=1 r1>r2=2 r2>r1=2", [TWICE]),
    ("aws-both-ends.log --dedup", "AWS", "bytes", "(other)>r3=700 " + TWO_WAYS, []),
    ("aws-rejected.log", "AWS", "bytes", TWO_WAYS, [":4: left out 3 rows"]),
    ("aws-rejected.log --columns action=none", "AWS", "flows", "(other)>r2=1 r1>r2=1 r2>r1=2 r2>r3=1", []),
    ("gcp.csv --dedup", "Google", "bytes", "r1>r3=2400 r2>(other)=900 r3>r1=64000", []),
    ("gcp.json", "Google", "bytes", "r1>r2=1500", []),
    ("azure-tuples.txt", "Azure", "flows", "r1>r2=1 r2>r1=1", [REJECTED]),
    ("antrea.csv", "Antrea", "flows", "r1>r2=1 r2>r3=1 r3>r1=1", ["last longer than a window"]),
    ("antrea.csv --spread", "Antrea", "flows", "r1>r2=10 r2>r3=1 r3>r1=5", []),
    ("antrea.csv --window 1h", "Antrea", "flows", "r1>r2=1 r2>r3=1 r3>r1=1", []),
    ("zeek.json", "Zeek", "bytes", "r1>r2=1492 r2>r1=51988 r2>r3=140 r3>r1=60 r3>r2=266", []),
    ("suricata.json", "Suricata", "bytes", TWO_WAYS, []),
    ("hubble.json", "Hubble", "flows", "r1>r2=1", [REJECTED, "logs events"]),
    ("fortigate.log", "FortiGate", "bytes", TWO_WAYS, [REJECTED, "running totals"]),
    ("sndlib.txt", "SNDlib", "flows", "r1>r2=12.5 r1>r3=40 r2>r1=3.25 r3>r2=7", []),
    ("flat-3.txt", "flattened", "bytes", "1>2=103.5 1>3=125.5 2>1=111.5 2>3=109.5 3>1=118.5 3>2=94.5", ["--layout flat"]),
    ("flat-4.txt", "flattened", "bytes", "1>2=5100 1>3=4800 1>4=4500 2>1=4300 2>3=5600 2>4=5300 "
                                         "3>1=5100 3>2=4800 3>4=6100 4>1=4000 4>2=5600 4>3=5300", []),
    ("square-capitals.csv", "matrix", "bytes", "r1>r2=50 r1>r3=10 r2>r1=30 r3>r2=25", ["letter case"]),
    ("square-one-capital.csv", "matrix", "bytes", "r1>r2=8 r1>r3=14 r2>r1=21 r2>r3=5 r3>r1=2 r3>r2=9", ["R2 for the rack r2"]),
]  # fmt: skip


@pytest.mark.parametrize("command, producer, weight, right, warnings", PRODUCED, ids=[case[0] for case in PRODUCED])
def test_each_producer(command, producer, weight, right, warnings):
    name, *options = command.split()
    assert read(TABLES / name, *RACKS, *options, weight=weight, warnings=warnings) == right
    told = racktree("convert", TABLES / name, *RACKS, "-v", executable=RELEASE).stderr
    assert re.search(f"read as .*{producer}", told)


@pytest.mark.parametrize("reply, warnings", [("B → A", []), ("A → B", ["look like traffic"])])
def test_wiresharks_count_before_the_filter_is_no_total(tmp_path, reply, warnings):
    """Some versions head the packets of both directions "A → B"."""
    header = f"Address A,Address B,Packets,Bytes,Total Packets,Packets A → B,Bytes A → B,Packets {reply},Bytes B → A"
    table = write(tmp_path, f"{header}\n10.1.1.5,10.1.2.7,10,1500,20,7,1000,3,500\n")
    assert read(table, *RACKS, weight="packets", warnings=warnings) == "r1>r2=7 r2>r1=3"


def test_akvorados_mean_packet_size_is_no_traffic(tmp_path):
    table = "TimeReceived,SrcAddr,DstAddr,Bytes,Packets,PacketSize\n1700000000,10.1.1.5,10.1.2.7,1000,4,250\n"
    assert read(write(tmp_path, table), *RACKS) == "r1>r2=1000"


def test_verbose_accounts_for_every_column():
    told = racktree("convert", TABLES / "firewall.csv", "-v").stderr
    assert "column Bytes Received: bytes from destination to source" in told
    assert all(heading in told for heading in (TABLES / "firewall.csv").read_text().split("\n")[0].split(","))


@pytest.mark.parametrize("name", ["zeek.json", "gcp.json", "fortigate.log", "sflowtool.txt", "sndlib.txt", "flat-4.txt"])
def test_new_kinds_read_the_same_however_they_were_saved(tmp_path, name):
    text = (TABLES / name).read_text()
    forms = [encode(text) for encode in ENCODINGS.values()]
    forms += [f"# exported\n\n{text}\n\n", f"Flows of the east hall\n{text}", text.replace("\n", " \n\n")]
    clean = racktree("convert", TABLES / name).stdout
    for form in forms:
        assert racktree("convert", write(tmp_path, form), executable=RELEASE).stdout == clean, form


def test_a_producers_table_reads_the_same_however_it_was_saved(tmp_path):
    rows = list(csv.reader((TABLES / "ipfix.csv").read_text().splitlines()))
    assert len({read(write(tmp_path, saved(rows, way)), executable=RELEASE) for way in WAYS}) == 1


@pytest.mark.parametrize(
    "table, warnings",
    [
        ("src,dst,bytes_sent,bytes_received\nr1,r2,1500,52000\n", []),
        ("src,dst,bytes,src2dst_bytes\nr1,r2,53500,1500\n", []),
        ("src,dst,total_bytes,dst_bytes\nr1,r2,53500,52000\n", []),
        ("src,dst,spkts,dpkts,sbytes,dbytes\nr1,r2,1,2,1500,52000\n", []),
        ("src,dst,bytes,reverse_bytes\nr1,r2,1500,52000\n", []),
        ("src,dst,bytes_in,bytes_out\nr1,r2,52000,1500\n", ["taking column bytes_out for what the source"]),
        ("src,dst,bytes,answer_bytes\nr1,r2,1500,7\nr2,r1,52000,9\n", ["answer_bytes look like traffic"]),
        ('{"source":{"ip":"10.1.1.5","bytes":1500},"destination":{"ip":"10.1.2.7","bytes":52000}}', []),
        ("{'src': 'r\\u0031', 'dst': 'r2', 'bytes': 1500, 'x': None,}\n// and back\n{src: 'r2', dst: 'r1', bytes: 5.2e4}", []),
        ('[{"_source":{"layers":{"ip.src":["10.1.1.5"],"ip.dst":["10.1.2.7"],"ip.len":["1500"]}}},'
         '{"_source":{"layers":{"ip.src":["10.1.2.7"],"ip.dst":["10.1.1.5"],"ip.len":["52000"]}}}]', []),
        ("IPV4_SRC_ADDR|IPV4_DST_ADDR|IPV6_SRC_ADDR|IPV6_DST_ADDR|IN_BYTES|OUT_BYTES\n"
         "10.1.1.5|10.1.2.7|::|::|1500|0\n0.0.0.0|0.0.0.0|::ffff:10.1.2.7|::ffff:10.1.1.5|52000|0\n", []),
        ("2 1 eni-1 10.1.1.5 10.1.2.7 1 2 6 1 1500 1709632802 1709632803 ACCEPT OK\n"
         "2 1 eni-1 10.1.2.7 10.1.1.5 2 1 6 1 52000 1709632802 1709632803 ACCEPT OK\n"
         "2 1 eni-1 10.1.2.7 10.1.1.5 3 1 6 1 40 1709632802 1709632803 REJECT OK\n", [REJECTED]),
        ("1,2024/03/05 10:00:05,1,TRAFFIC,end,1,2024/03/05 10:00:05,10.1.1.5,10.1.2.7" + "," * 22
         + "allow,53500,1500,52000,52,2024/03/05 10:00:02,3" + "," * 8 + "12,40,tcp-fin\n", []),
        ("StartTime,SrcAddr,DstAddr,SrcBytes,DstBytes\n10:00:02.1,10.1.1.5,10.1.2.7,1500,52000\n", ["have no date"]),
        ('{"index":{"_index":"packets"}}\n{"layers":{"ip":{"ip_ip_src":"10.1.1.5","ip_ip_dst":"10.1.2.7","ip_ip_len":"1500"}}}\n'
         '{"layers":{"ip":{"ip_ip_src":"10.1.2.7","ip_ip_dst":"10.1.1.5","ip_ip_len":"52000"}}}', []),
        ("src=r1 dst=r2 bytes=1500\nsrc=r2 dst=r1\nsrc=r2 dst=r1 bytes=52000\n", [":2: this record has no bytes"]),
        ("count,src,dst,bytes\n1,r1,r2,1000\n2,r1,r2,500\n3,r2,r1,52000\n", ["taken for the row's number"]),
    ],
    ids=lambda value: repr(value)[:40],
)  # fmt: skip
def test_other_layouts_of_the_same_kinds(tmp_path, table, warnings):
    assert read(write(tmp_path, table), *RACKS, warnings=warnings) == TWO_WAYS


def test_columns_settle_the_directions(tmp_path):
    table = write(tmp_path, "src,dst,bytes_in,bytes_out\nr1,r2,1500,52000\n")
    assert read(table, "--columns", "bytes=bytes_in,reply-bytes=bytes_out") == TWO_WAYS
    assert read(table, "--columns", "bytes=bytes_out", warnings=["bytes_in look like"]) == "r1>r2=52000"
    assert read(write(tmp_path, "SrcAddr,DstAddr,TotBytes\na,b,9\n"), warnings=["sums both"]) == "a>b=9"
    joined = "firstSeen,srcAddr,srcPort,dstAddr,bytes,flows\n1709632802,a,80,b,9,2\n"
    assert read(write(tmp_path, joined), warnings=["nfdump -b"]) == "a>b=9"


def test_a_first_column_that_counts_up_is_never_a_silent_guess(tmp_path):
    requests = write(tmp_path, "".join(f"{i},{i % 3},{(i + 1) % 3}\n" for i in range(30)))
    assert read(requests, weight="flows", warnings=["the row's number"]) == "0>1=10 1>2=10 2>0=10"
    ring = write(tmp_path, "1,2,50\n2,3,60\n3,4,70\n4,1,80\n")
    assert read(ring, warnings=["taken for the source"]) == "1>2=50 2>3=60 3>4=70 4>1=80"
    assert read(ring, "--columns", "src=1,dst=2,weight=3") == "1>2=50 2>3=60 3>4=70 4>1=80"


def test_members_may_first_come_long_after_the_sample(tmp_path):
    stats, _, _, flow = (TABLES / "suricata.json").read_text().splitlines(keepends=True)
    late = write(tmp_path, stats * 5000 + flow)
    assert read(late, *RACKS) == TWO_WAYS
    assert racktree("optimize", late, *RACKS, "--weight", "bytes").stderr == ""
    assert read(write(tmp_path, stats), warnings=["of other kinds than flows"]) == ""


def test_json_agrees_with_python_across_blocks(tmp_path):
    draw = random.Random(1)
    names = ["r1", "Zürich 2", 'a"b\\c', "🙂", "x/y"]
    noise = [None, True, -1.5e-3, "}{", [], {}, [[1], {"bytes": 9}], {"src": "no", "deep": {"dst": 1}}]
    flows, sums = [], Counter()
    for _ in range(5000):
        members = [("src", draw.choice(names)), ("dst", draw.choice(names)), ("bytes", draw.randrange(1, 9999))]
        sums[f"{members[0][1]}>{members[1][1]}"] += members[2][1]
        members += [(f"m{draw.randrange(9)}", draw.choice(noise)) for _ in range(4)]
        flows.append(dict(draw.sample(members, len(members))))
    right = " ".join(f"{pair}={value}" for pair, value in sorted(sums.items()))
    for text in "\n".join(map(json.dumps, flows)), json.dumps(flows, indent=1, ensure_ascii=False):
        assert read(write(tmp_path, text)) == right


@pytest.mark.parametrize(
    "text, words",
    [
        ('{"src":"a","dst":"b"}\n{"src":"a","ds', ":2: not valid JSON: the file ends inside"),
        ('{"src":"a","dst":"b"}\n\n{"src":"a" "dst":"b"}\n', ":3: not valid JSON: a comma or } is missing"),
        ('{"src":"a","dst":"b"}\nkilled\n', ":2: not valid JSON: an object should begin"),
        ('{"src":"a","dst":"b","bytes":"many"}', ':1: bytes is "many"'),
        ('{"data":[{"src":"a","dst":"b"}]}', "jq -c"),
        ("Address A,Address B,Bytes\n10.1.1.5,10.1.2.7,5\nTotal,,5\n", ":3: dst is empty"),
        ("Date first seen  Proto  Src IP Addr:Port  Dst IP Addr:Port  Bytes\n", "run nfdump with -o csv"),
        ('{"a":' * 70, "nested deeper than the limit of 64"),
        ("?SNDlib native format\nDEMANDS (\n D ( a b ) 1 2 UNLIMITED\n", "cut short"),
        ("src,dst,bytes,bytes_sent\n" + "a,b,5,1\n" * 200 + "a,b,1,5\n", ":202: one direction has more bytes"),
    ],
    ids=lambda value: repr(value[:24]),
)
def test_bad_records_get_one_line(tmp_path, text, words):
    assert words in refusal("convert", write(tmp_path, text))


EXPORTED = "exporter,time,src,dst,srcport,bytes\n"


def test_dedup_matches_flows_however_exporters_cut_them(tmp_path):
    first = write(tmp_path, EXPORTED + "A,1700000000,a,b,1,600\nA,1700000070,a,b,1,400\nA,1700000000,c,d,1,7\n", "1")
    second = write(tmp_path, EXPORTED + "B,1700000045,a,b,1,990\nB,1700000000,c,d,2,7\nB,1700003600,c,d,1,7\n", "2")
    for files in (first, second), (second, first):
        assert read(*files, "--dedup") == "a>b=1000 c>d=21"
        assert read(*files, warnings=["49.2% of the bytes"]) == "a>b=1990 c>d=21"


def test_files_without_exporters_are_duplicates_only_if_rows_agree(tmp_path):
    head = "time,src,dst,srcport,bytes\n"
    one = write(tmp_path, head + "1700000000,a,b,1,5\n", "1")
    assert read(one, write(tmp_path, head + "1700000001,a,b,1,5\n", "2"), "--dedup") == "a>b=5"
    assert read(one, write(tmp_path, head + "1700000030,a,b,1,5\n", "2"), "--dedup") == "a>b=10"
    assert read(one, "--dedup", warnings=["changes nothing"]) == "a>b=5"


def test_the_share_of_many_duplicates_is_estimated(tmp_path):
    rows = [f"{who},1700000000,a,b,{port},10\n" for who, ports in (("A", 90000), ("B", 30000)) for port in range(ports)]
    table = write(tmp_path, EXPORTED + "".join(rows))
    share = re.search(r"about ([\d.]+)%", racktree("convert", table).stderr)
    assert abs(float(share[1]) - 25) < 1
    assert read(table, "--dedup") == "a>b=900000"


def test_spreading_keeps_totals_exact_and_follows_time(tmp_path):
    draw = random.Random(2)
    flows = [(1700000000 + draw.randrange(600), draw.randrange(1, 900), draw.randrange(10**15)) for _ in range(40)]
    table = "start,duration,src,dst,bytes\n" + "".join(f"{t},{d},a{i},b,{n}\n" for i, (t, d, n) in enumerate(flows))
    rows = list(csv.DictReader(racktree("convert", write(tmp_path, table), "--spread").stdout.splitlines()))
    for i, (start, duration, size) in enumerate(flows):
        parts = [row for row in rows if row["src"] == f"a{i}"]
        assert sum(int(row["bytes"]) for row in parts) == size
        for row in parts:
            seconds = min(start + duration, int(row["end"])) - max(start, int(row["start"]))
            assert row["flows"] == "1" and abs(int(row["bytes"]) * duration - size * seconds) <= duration


def test_flattened_matrices_show_in_any_spelling_of_zero(tmp_path):
    rows = [line.split() for line in (TABLES / "flat-3.txt").read_text().splitlines()]
    table = write(tmp_path, "".join(" ".join(f"{float(cell):E}" for cell in row).replace("E+00", "E-01") + "\n" for row in rows))
    assert read(table, warnings=["flattened"]).count(">") == 6


def test_flattened_matrices_are_windows_on_request(tmp_path):
    table = write(tmp_path, "1 2 3 4\n0 0 5 0\n")
    rows = racktree("convert", table, "--layout", "flat", "--window", "5m").stdout.split()
    assert rows[2] == "0,300,1,2,2,2,2" and rows[-1] == "300,600,2,1,5,5,5"


def test_names_that_differ_in_case_stay_apart_with_a_warning(tmp_path):
    table = write(tmp_path, "time,src,dst\n60,Zürich,b\n600,ZÜRICH,b\n")
    assert read(table, weight="flows", warnings=["Zürich and ZÜRICH"]) == "ZÜRICH>b=1 Zürich>b=1"
    assert "r1 and R1" in racktree("optimize", write(tmp_path, "R1,r2\n"), *RACKS).stderr
    assert "r2 and R2" in refusal("cost", write(tmp_path, "r1,r2\nR2,r3\n"), TABLES / "demand.csv")


def test_names_of_racks_and_of_hosts(tmp_path):
    assert read(write(tmp_path, "src,dst,bytes\nspine,r1,4\n"), *RACKS) == "spine>r1=4"
    mixed = write(tmp_path, "src,dst,bytes\nr2,10.1.1.5,4\ndb,10.1.1.5.443,3\n")
    assert read(mixed, *RACKS, warnings=[HOSTS]) == "(other)>r1=3 r2>r1=4"
    assert read(write(tmp_path, "::ffff:10.1.1.5,10.1.2.7,1\n10.1.1.5,10.1.2.7,2\n")) == "10.1.1.5>10.1.2.7=3"


ALL_PLACED, ONE_LEFT = "r1>r2=1500 r1>r3=4200 r2>r1=300 r3>r2=70", "(other)>r2=70 r1>(other)=4200 r1>r2=1500 r2>r1=300"


@pytest.mark.parametrize(
    "racks, right, warnings",
    [
        (TABLES / "nodes-none.txt", ONE_LEFT, ["left out 1 device"]),
        (TABLES / "nautobot.csv", ONE_LEFT, ["left out 1 device"]),
        (TABLES / "nodes-zone.txt", ALL_PLACED, ["taking column ZONE for the rack"]),
        ("node1 10.1.1.5\nnode2 10.1.2.7\n", "(other)>(other)=4200 (other)>node2=70 node1>node2=1500 node2>(other)=300", ["as in node1"]),
        ("::ffff:10.1.1.0/120,r1\n::ffff:10.1.2.7,r2\n0.0.0.0/0,r3\n", ALL_PLACED, []),
        ("10.1.1.0/24,north,r1\n10.1.2.0/24,north,r2\n10.1.3.0/24,south,r3\n", ALL_PLACED, ["taking column 3"]),
        ("10.1.1.0/24,r1,web\n10.1.2.0/24,r2,\n10.1.3.0/24,r3,db 2\n", ALL_PLACED, ["taking column 2"]),
        ("NAME   IP          PODCIDRS                  RACK\nn1     192.0.2.1   [10.1.1.0/24 fd00::/64]   r1\n"
         "n2     192.0.2.2   [10.1.2.0/24]             r2\nn3     10.1.3.9    <none>                    r3\n", ALL_PLACED, []),
        ("NAME   STATUS   INTERNAL-IP   OS-IMAGE     RACK\nn1     Ready    10.1.1.5      Debian 12    r1\n"
         "n2     Ready    10.1.1.6      Debian 12    r1\nn3     Ready    10.1.2.7      Debian 12    r2\n"
         "n4     Ready    10.1.3.9      Debian 12\n", ONE_LEFT, ["left out 1 device"]),
    ],
    ids=lambda value: repr(value)[-30:],
)  # fmt: skip
def test_racks_from_inventories(tmp_path, racks, right, warnings):
    path = racks if isinstance(racks, Path) else write(tmp_path, racks)
    assert read(TABLES / "plain.csv", "--racks", path, warnings=warnings) == right


@pytest.mark.parametrize("racks", ["NAME IP\nworker-1 10.1.1.5\nworker-2 10.1.1.6\n", "hostname,ip\nalpha,10.1.1.5\n"])
def test_host_names_are_never_racks(tmp_path, racks):
    assert "host names are no racks" in refusal("convert", TABLES / "plain.csv", "--racks", write(tmp_path, racks))


def cabling(path, warning=None):
    """The links of a wiring with their ports, as its export lists them."""
    result = racktree("export", path, "--format", "ptm", "--port-name", "%d")
    assert warning in result.stderr if warning else result.stderr == ""
    links = re.findall(r'"(\w+)":"(\d+)" -- "(\w+)":"(\d+)"', result.stdout)
    return " ".join(sorted("-".join(sorted([f"{a}:{i}", f"{b}:{j}"])) for a, i, b, j in links))


CABLED = "r1:49-r2:49 r2:50-r3:49 r3:50-r4:49"


def test_netbox_cables(tmp_path):
    export = (TABLES / "cables.csv").read_text()
    assert cabling(TABLES / "cables.csv") == CABLED
    for more, warning in [
        ("15,,tor-1,r1,Ethernet50,tor-4,r4,Ethernet50,Planned,", "1 cable with the status planned"),
        ("15,,tor-1,r1,Ethernet50,,,Circuit 7,Connected,", "in no rack"),
        ("15,,tor-1,r1,Console,oob,r4,Port 2,Connected,", "for power or a console"),
    ]:
        assert cabling(write(tmp_path, export + more), warning) == CABLED
    assert cabling(write(tmp_path, export.replace("tor-2,r2,Ethernet50", "tor-5,r2,Ethernet49")), "number 49")


@pytest.mark.parametrize("name", ["swp%d", "Ethernet1/%d", "Ethernet%d/1"])
def test_exported_cables_read_back(tmp_path, name):
    export = racktree("export", TABLES / "cables.csv", "--format", "netbox", "--port-name", name).stdout
    assert cabling(write(tmp_path, export)) == CABLED


def test_link_lists_with_more_columns(tmp_path):
    assert cabling(write(tmp_path, "a,a_port,b,b_port\nr1,swp3,r2,2\n")) == "r1:3-r2:2"
    assert cabling(write(tmp_path, "r1,swp3,r2,swp2\n"), "columns 1 and 3") == "r1:3-r2:2"
    assert cabling(write(tmp_path, "r1,r2,100G\n"), "columns 1 and 2") == "r1:1-r2:1"


@pytest.mark.parametrize(
    "name, what",
    [("totem.xml", "XML"), ("coflow.txt", "a coflow trace"), ("topology.conf", "Slurm's"), ("tree.dot", "a Graphviz"),
     ("conntrack-list.txt", "the output of conntrack"), ("conntrack-events.txt", "the output of conntrack")],
)  # fmt: skip
def test_foreign_text_is_refused_by_name(tmp_path, name, what):
    resaved = write(tmp_path, (TABLES / name).read_text().replace("\n", "\r\n").encode("utf-16"))
    assert f" is {what}" in refusal("convert", TABLES / name)
    assert f" is {what}" in refusal("cost", resaved, TABLES / "demand.csv")


@pytest.mark.parametrize(
    "name, weight, right",
    [
        ("conntrack-list.txt", "bytes", TWO_WAYS + " r2>r3=4100 r3>r1=440 r3>r2=9900"),
        ("coflow.txt", "bytes", "0>3=3 0>4=18 1>0=6 1>5=10 2>0=6 2>5=14 3>4=18 4>3=3 5>3=3"),
        ("tree.dot", "flows", "r2>r1=1 r3>r2=1 r4>r3=1"),
    ],
)
def test_the_way_to_convert_works(tmp_path, name, weight, right):
    command = re.search("`(.*?)`", refusal("convert", TABLES / name))[1].replace(" FILE", "")
    if not shutil.which(command.split()[0]):
        pytest.skip(f"{command.split()[0]} is not installed")
    rows = subprocess.run(command, shell=True, input=(TABLES / name).read_bytes(), capture_output=True, check=True)
    assert read(write(tmp_path, rows.stdout), *RACKS, weight=weight) == right
