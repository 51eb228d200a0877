# SPDX-License-Identifier: MIT
"""`export`. Each format is read back by a parser of its language, and FRR's by vtysh."""

import csv
import io
import json
import re
import shutil
import subprocess

import pytest
import yaml

from tests.support.demands import write_table
from tests.support.product import racktree, refusal

RING = "from,to,from_port,to_port\nr1,r2,1,2\nr2,r3,1,2\nr3,r10,1,2\nr10,r1,1,2\nr1,r2,7,7\n"
CABLES = {frozenset({(a, int(a_port)), (b, int(b_port))}) for a, b, a_port, b_port in csv.reader(RING.split()[1:])}
RACKS = "10.0.1.0/24,r1\nfd00:1::/64,r1\n10.0.2.0/24,r2\n10.0.3.0/24,r3\n10.0.10.9,r10\n"
ODD_NAMES = [
    "plain", "PLAIN", "a b", "a-b", "a_b", "a/b", "../up", ".", "-rf", "=1+1", "@x", 'say "hi"', "back\\",
    "a:b", "a, b", "x\nrouter bgp 1", "#1", "!", "{a: b}", "no", "010", "host", "mgmt-net", "$(id)",
    "機架", "ラック", "é1", "10.1.2.0/24", "tor.example.org", "x" * 200, "x" * 199 + "y",
]


def export(*arguments, **options):
    return racktree("export", *arguments, **options)


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text, newline="")))


def netbox_cables(text):
    rows = rows_of(text)
    assert {(row["side_a_type"], row["side_b_type"], row["status"]) for row in rows} == {
        ("dcim.interface", "dcim.interface", "planned")
    }
    return [[(row[f"side_{side}_device"], row[f"side_{side}_name"]) for side in "ab"] for row in rows]


def ptm_cables(text):
    """PTM reads its file with Graphviz."""
    graph = json.loads(subprocess.check_output(["dot", "-Tdot_json"], input=text, text=True))
    assert graph["name"] == "G" and not graph["directed"] and not graph["strict"]
    return [[(graph["objects"][edge[end]]["name"], edge[f"{end}port"]) for end in ("tail", "head")]
            for edge in graph["edges"]]


def containerlab_cables(text):
    lab = yaml.safe_load(text)
    found = [[tuple(end.split(":")) for end in link["endpoints"]] for link in lab["topology"]["links"]]
    assert set(lab) == {"name", "topology"}
    assert set(lab["topology"]["nodes"]) == {rack for cable in found for rack, _ in cable}
    assert not {"host", "mgmt-net", "macvlan"} & set(lab["topology"]["nodes"])
    return found


READERS = {"netbox": netbox_cables, "ptm": ptm_cables, "containerlab": containerlab_cables}


@pytest.fixture
def racks(tmp_path):
    (tmp_path / "racks.csv").write_text(RACKS)
    return tmp_path / "racks.csv"


@pytest.fixture(scope="module")
def odd(tmp_path_factory):
    folder = tmp_path_factory.mktemp("odd")
    demand = write_table(folder / "demand.csv", [(a, b, 1) for a, b in zip(ODD_NAMES, ODD_NAMES[1:])])
    racktree("optimize", demand, "-o", folder / "odd.json")
    return folder / "odd.json"


def names_in(topology):
    return {node["name"] for node in json.loads(topology.read_text())["nodes"]}


def check_with_vtysh(*files):
    if not shutil.which("vtysh"):
        pytest.skip("vtysh is not on PATH")
    # One run for all, since vtysh is slow to start.
    joined = files[0].with_name("all")
    joined.write_text("".join(file.read_text() for file in files))
    command = ["vtysh", "--config_dir", joined.parent, "--dryrun", "--inputfile", joined]
    (joined.parent / "vtysh.conf").touch()
    assert subprocess.run(command, capture_output=True).returncode == 0
    joined.write_text("router bgp 1\n no such command\n")
    assert subprocess.run(command, capture_output=True).returncode != 0


@pytest.mark.parametrize("format, port", [("netbox", "swp%d"), ("ptm", "swp%d"), ("containerlab", "eth%d")])
def test_every_link_is_listed_once_with_its_ports(format, port):
    for pattern, options in (port, []), ("Ethernet1/%d", ["--port-name", "Ethernet1/%d"]):
        result = export("-", "--format", format, *options, input=RING)
        found = READERS[format](result.stdout)
        assert result.stderr == "" and len(found) == len(CABLES)
        assert set(map(frozenset, found)) == {frozenset((r, pattern % n) for r, n in cable) for cable in CABLES}


@pytest.mark.parametrize("format", READERS)
def test_odd_names_stay_apart_and_each_change_is_told(odd, format):
    result = export(odd, "--format", format, "--verbose")
    found = {rack for cable in READERS[format](result.stdout) for rack, _ in cable}
    renamed = set(re.findall(r"so that rack is called (.*)", result.stderr))
    assert len(found) == len(ODD_NAMES) and found - names_in(odd) == renamed
    assert {"no", "010", "a-b", "tor.example.org"} <= found - renamed
    if format == "netbox":
        assert {"a b", 'say "hi"', "a, b", "機架", "10.1.2.0/24"} <= found
        assert all(len(name) <= 64 and name[0] not in "=+-@'" for name in found)
    else:
        assert all(re.fullmatch(r"[A-Za-z0-9][\w.-]{0,62}", name, re.ASCII) for name in found)


def test_frr_peers_on_every_link_and_announces_the_racks_prefixes(tmp_path, racks):
    assert export("-", "--format", "frr", "--racks", racks, "-o", tmp_path / "frr", input=RING).stderr == ""
    files = {file.stem: file.read_text() for file in (tmp_path / "frr").iterdir()}
    peers = {(rack, int(n)) for rack, text in files.items() for n in re.findall(r"swp(\d+) interface", text)}
    assert peers == {end for cable in CABLES for end in cable}
    assert re.findall(r"^  network (.*)", files["r1"], re.M) == ["10.0.1.0/24", "fd00:1::/64"]
    assert "  network 10.0.10.9/32\n" in files["r10"]
    for setting in "router bgp", "router-id":
        assert len({re.search(f"{setting} (.*)", text)[1] for text in files.values()}) == 4
    check_with_vtysh(*(tmp_path / "frr").iterdir())


def test_a_racks_as_number_outlasts_a_rewiring():
    def number(links):
        files = export("-", "--format", "frr", input=links).stdout
        return re.search(r"hostname r2\n.*?router bgp (\d+)", files, re.S)[1]

    assert number(RING) == number("r2,x\nx,r1\n") == "4202174818"


def test_odd_names_make_plain_frr_files_in_the_folder(tmp_path, odd):
    export(odd, "--format", "frr", "-o", tmp_path / "frr")
    files = [file for file in tmp_path.rglob("*") if file.is_file()]
    assert len({file.name.lower() for file in files}) == len(ODD_NAMES)
    assert all(file.parent == tmp_path / "frr" and file.read_text().count("router bgp") == 1 for file in files)
    assert "  network 10.1.2.0/24\n" in (tmp_path / "frr/10-1-2-0-24.conf").read_text()
    check_with_vtysh(*files)


def test_routes_list_every_link_that_leads_nearer(racks):
    rows = rows_of(export("-", "--format", "routes", "--racks", racks, input=RING).stdout)
    ways = [(row["next_hop"], row["port"], row["hops"]) for row in rows
            if (row["rack"], row["prefix"]) == ("r1", "10.0.3.0/24")]
    assert ways == [("r2", "swp1", "2"), ("r10", "swp2", "2"), ("r2", "swp7", "2")]
    assert len({(row["rack"], row["prefix"]) for row in rows}) == 3 * len(RACKS.split())


def test_a_trees_routes_are_the_hops_of_its_own_forwarding(tmp_path):
    demand = write_table(tmp_path / "demand.csv", [(f"r{n}", f"r{n * 3 % 7}", n) for n in range(1, 7)])
    racktree("optimize", demand, "-k", 2, "-o", tmp_path / "tree.json")
    result = export(tmp_path / "tree.json", "--format", "routes")
    rows = rows_of(result.stdout)
    assert "6 racks have no prefix" in result.stderr and len(rows) == 6 * 5
    for row in rows[::3]:
        ends = row["rack"], row["destination"]
        walk = json.loads(racktree("route", tmp_path / "tree.json", *ends, "--format", "json").stdout)
        assert (walk["path"][1], walk["hops"]) == (row["next_hop"], int(row["hops"]))


def test_odd_names_stay_text_in_routes(odd):
    found = {row["rack"] for row in rows_of(export(odd, "--format", "routes").stdout)}
    guarded = {"'" + name if name[0] in "-=@" else name for name in names_in(odd)}
    assert found == guarded - {"10.1.2.0/24"}


@pytest.mark.parametrize("pattern", ["swp", "%s", "%d%d", "%n%d", 'a"%d', "a b%d", "-%d", "x" * 99 + "%d"])
def test_a_port_name_needs_one_number_and_plain_letters(pattern):
    assert "one %d" in refusal("export", "-", "--format", "ptm", "--port-name", pattern, input=RING, status=2)


def test_a_folder_gets_the_usual_file_but_no_input_is_replaced(tmp_path):
    export("-", "--format", "netbox", "-o", f"{tmp_path}/new/", input=RING)
    cables = tmp_path / "new/cables.csv"
    assert export(cables, "--format", "netbox").stdout == cables.read_text()
    assert "would overwrite it" in refusal("export", cables, "--format", "netbox", "-o", cables.parent)


def test_a_format_must_be_named():
    assert "netbox, ptm, containerlab, frr or routes" in refusal("export", "-", input=RING, status=2)
