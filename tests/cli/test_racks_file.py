# SPDX-License-Identifier: MIT
"""Racks files: rows of a prefix and a name, and NetBox's device export."""

import json

import pytest

from tests.support.product import RELEASE, racktree, refusal
from tests.support.saved_files import WAYS, saved, write

ADDRESSES = ["10.0.1.0", "10.0.1.1", "10.0.1.7", "10.0.2.1", "2001:db8::1"]
RACKS = [["10.0.1.0/24", "Zürich 1"], ["10.0.1.7", "r2"], ["2001:db8::/32", "r3"], ["10.9.0.0/16", "r4"]]
PLACES = ["Zürich 1", "Zürich 1", "r2", "(other)", "r3"]
NETBOX = "Name,Status,Tenant,Site,Location,Rack,Role,Manufacturer,Type,IP Address,IPv6 Address,Comments\n"


@pytest.fixture
def place(tmp_path):
    """The rack of each of ADDRESSES."""
    probes = write(tmp_path, "src,dst\n" + "".join(f"{i},{a}\n" for i, a in enumerate(ADDRESSES)), "p")

    def place(content, warning=None, **more):
        result = racktree("convert", probes, "--racks", write(tmp_path, content), **more)
        assert warning in result.stderr if warning else result.stderr == ""
        return [line.split(",")[3] for line in result.stdout.splitlines()[1:]]

    return place


@pytest.mark.parametrize("way", WAYS)
def test_racks_read_the_same_however_they_were_saved(place, way):
    assert place(saved(RACKS, way), executable=RELEASE) == PLACES
    assert place(saved([row[::-1] for row in [["Prefix", "RACK"], *RACKS]], way), executable=RELEASE) == PLACES


@pytest.mark.parametrize(
    "content",
    [
        "a,10.0.1.0/24\n10.0.2.0/24,b\n",
        "10.0.1.0/24 a #web\n#10.0.2.0/24 c\n10.0.2.0/24\t\tb\n",
        "prefix\track\n10.0.1.0/24\t\ta\n10.0.2.0/24\tb\n",
        "name,subnet,note\na,10.0.1.0/24,web\nb,10.0.2.0/24\na,10.0.1.0/24\n",
        "cidr,cage\n10.0.1.0/24,a\n10.0.2.0/24,b\n",
        "IP Address,Rack\n10.0.1.0/24,a\n10.0.2.1/8,b\n",
    ],
)
def test_plain_forms(place, content):
    assert place(content) == ["a", "a", "a", "b", "(other)"]


def test_guesses_are_reported(place):
    assert place(saved(RACKS, "crlf").decode().encode("cp1252"), "save the file as UTF-8") == PLACES
    assert place("Netz;Schrank\n10.0.1.0/24;a\n", 'taking "Netz, Schrank" for a header')[0] == "a"


def test_netbox(place, tmp_path):
    export = NETBOX + (
        'web1,Active,,North,Hall A,R1,Server,Dell,R640,10.0.1.1/24,,"new, see\n# ticket 7"\n'
        "web2,Active,,North,Hall B,R1,Server,Dell,R640,10.0.1.7/24,,\n"
        "tor,Active,,South,,R1,Switch,Arista,7050,10.0.1.0/31,,\n"
        "db,Active,,South,,R2,Server,Dell,R640,2001:db8::1/64,2001:db8::1/64,\n"
        "pdu,Active,,South,,R3,PDU,APC,AP8,,,\n"
        "spare,Inventory,,South,,,Server,Dell,R640,,,\n"
        "ap,Active,,South,,,Wireless,Aruba,515,10.0.2.1/24,,\n"
    )
    places = place(export, ":9: left out 1 device with an address but no rack")
    assert places == ["South/R1", "North/Hall A/R1", "North/Hall B/R1", "(other)", "R2"]
    tree = racktree("optimize", tmp_path / "p", "--racks", tmp_path / "t.csv", "--format", "json")
    assert "R3" in [node["name"] for node in json.loads(tree.stdout)["nodes"]]


@pytest.mark.parametrize(
    "content, words",
    [
        ("10.1.2.0/33,r1\n10.1.3.0/24,r2\n", ":1: 10.1.2.0/33 is not a prefix: an IPv4 length"),
        ("r1,10.1.2.0/33\n", ":1: 10.1.2.0/33 is not a prefix"),
        ("rack,10.1.2.0/33\nr1,10.1.3.0/24\n", ":1: 10.1.2.0/33 is not a prefix"),
        ("prefix,rack\n\n10.1.2.0/24,r1\n10.1.300.0/24,r2\n", ":4: 10.1.300.0/24 is not a prefix"),
        ("banana,r1\n10.1.3.0/24,r2\n", ":1: banana is not a prefix"),
        ("10.1.2.1/24,r1\n", ":1: 10.1.2.1/24 has bits set beyond its length: write 10.1.2.0/24"),
        ("10.1.2.0/24,r1\n10.1.2.0/24,r2\n", ":2: 10.1.2.0/24 is in the rack r2 here and in r1 on line 1"),
        ("10.1.2.0/24,r1\n10.1.3.0/24,\n", ":2: 10.1.3.0/24 has no rack"),
        ("10.1.2.0/24\n10.1.3.0/24,r2\n", ":1: 10.1.2.0/24 has no rack"),
        ("10.1.2.0/24,(lost)\n", ':1: no rack can be named "(lost)"'),
        ("10.1.2.0/24 Rack 1\n", ":1: cannot tell the prefix and the rack"),
        ("Name,Status,IP Address\nweb1,Active,10.0.0.1/24\n", ":1: the columns"),
        ("rack,subnet,ip\nr1,10.0.0.0/24,10.0.0.1\n", ":1: the columns"),
        ("10.1.2.0/24,机架一\n".encode("gbk"), ":1: the name"),
        ("prefix,rack\n", " lists no racks"),
        ("", " lists no racks"),
    ],
)
def test_a_bad_racks_file_gets_one_line_with_its_place(tmp_path, content, words):
    racks = write(tmp_path, content)
    assert "t.csv" + words in refusal("convert", "-", "--racks", racks, input="a,b\n")
