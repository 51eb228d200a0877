# SPDX-License-Identifier: MIT
"""Flow tables, demand files and matrices, however they were saved."""

import os
from pathlib import Path

import pytest

from tests.support.product import RELEASE, racktree, refusal
from tests.support.saved_files import WAYS, joined, saved, write

FIXTURES = Path(__file__).parents[1] / "fixtures"
DEMAND = [
    ["start", "end", "src", "dst", "flows", "packets", "bytes"],
    ["1700000040", "1700000100", "r1", "Zürich 2", "12", "3400", "4100000"],
    ["1700000040", "1700000100", "r3", "r1", "1", "2", "0.5"],
    ["1700000100", "1700000160", "Zürich 2", "r3", "7", "8", "9"],
]
BARE = [["r1", "Zürich 2", "1500"], ["r3", "r1", "2.5"], ["r3", "r4", "7"], ["r4", "r1", "1"]]
MATRIX = [["", "a", "b", "c"], ["a", "0", "1500", "2.5"], ["b", "3", "0", "0"], ["c", "0", "1", "0"]]


@pytest.fixture
def read(tmp_path):
    """The demand rows of a table, which must give no warning but the one named."""

    def read(content, *options, warning=None, **more):
        result = racktree("convert", write(tmp_path, content), *options, **more)
        assert warning in result.stderr if warning else result.stderr == ""
        return result.stdout.splitlines()[1:]

    return read


def weighed(*cells):
    return [f"0,0,{src},{dst},{weight},{weight},{weight}" for src, dst, weight in cells]


@pytest.mark.parametrize("way", WAYS)
def test_a_table_reads_the_same_however_it_was_saved(read, way):
    assert read(saved(DEMAND, way), executable=RELEASE) == joined(DEMAND[1:]).splitlines()
    assert read(saved(BARE, way), executable=RELEASE) == weighed(*sorted(BARE))


@pytest.mark.parametrize("way", WAYS)
def test_a_matrix_reads_the_same_however_it_was_saved(read, way):
    expected = weighed(("a", "b", 1500), ("a", "c", 2.5), ("b", "a", 3), ("c", "b", 1))
    assert read(saved(MATRIX, way), executable=RELEASE) == expected


def test_the_first_version_of_demand_opens_whole(read):
    text = (FIXTURES / "demand-v1.csv").read_text()
    assert sorted(read(text)) == sorted(text.splitlines()[1:])


@pytest.mark.parametrize(
    "table",
    [
        "SRC,DST,WEIGHT\na,b,5\n",
        "Count,Destination,Source\n5,b,a\n",
        "Src Rack;Dst Rack;Weight;Remark\na;b;5;busy\n",
        "#src,dst,weight\na,b,5\n",
        "# src dst weight\na b 5\n",
        "# source and destination\na b 5\n",
        "Traffic from source to destination\na,b,2\na,b,3\n",
        "Exported,2024-01-02\nRows,1\n\nsrc,dst,weight\na,b,5\n",
        "Pair,,Load\nsrc,dst,weight\na,b,5\n",
        ",src,dst,weight\n0,a,b,2\n1,a,b,3\n",
        "Unnamed: 0,src,dst,weight\n0,a,b,5\n",
        '"","src","dst","weight"\n"1","a","b",5\n',
        "\ufeffsrc,dst,weight\na,b,2\n\ufeffsrc,dst,weight\na,b,3\n",
        'src,dst,weight,note\na,b,5,"two\r\nlines, ""quoted"""\n',
        "src,dst,weight,\na,b,2\na,b,3,,\n",
        "src\tdst\t\tweight\na\t\tb\t2\na\tb\t3\n",
        "# preamble\n" * 40000 + "src,dst,weight\na,b,5\n",
    ],
    ids=lambda table: repr(table[:30]),
)
def test_headers_and_titles(read, table):
    assert read(table) == weighed(("a", "b", 5))


@pytest.mark.parametrize(
    "delimiter, numbers, total",
    [
        (";", ["1,5"], "1.5"),
        (";", ["1,234", "0,5"], "1.734"),
        (";", ["1.234", "1.234.567"], "1235801"),
        (";", ["1.234,5"], "1234.5"),
        (";", ["1\u00a0234,5", "1\u202f000", "2 000"], "4234.5"),
        (";", ["1'234.5"], "1234.5"),
        (";", ["1,5E+03"], "1500"),
        (",", ["1,234"], "1234"),
        (",", ["1,234,567.5", "12,34,567"], "2469134.5"),
        (",", ["1.234"], "1.234"),
        (",", ["１２．５"], "12.5"),
        (",", ["1,5"], "1.5"),
        (",", ["1e3", "2.5E-1", "+1", ".5", "12.0", "-0"], "1013.75"),
        (",", ["18446744073709551615", "1"], "18446744073709551616"),
        (" ", ["1,234", "5,678.5"], "6912.5"),
        ("\t", ["0,125"], "0.125"),
    ],
)
def test_numbers(read, delimiter, numbers, total):
    rows = [["a", "b", number] for number in numbers]
    assert read(joined([["src", "dst", "weight"], *rows], delimiter)) == weighed(("a", "b", total))
    assert read(joined(rows, delimiter)) == weighed(("a", "b", total))


@pytest.mark.parametrize(
    "heading, time, options",
    [
        ("time", "1700000040.25", ()),
        ("time", "1700000040,25", ()),
        ("time", "1.70000004025e9", ()),
        ("time", "1700000040250", ()),
        ("time", "1700000040250000", ()),
        ("time", "1700000040250000000", ()),
        ("time", "1700000040499999999", ()),
        ("time", "1700000040.499999999", ()),
        ("Timestamp (ms)", "1700000040250", ()),
        ("time", "2023-11-14T22:14:00.25Z", ()),
        ("time", "2023-11-14 22:14:00.250000+00:00", ()),
        ("time", "2023-11-15T03:44:00,25+05:30", ()),
        ("time", "2023-11-14T17:14:00.25-0500", ()),
        ("time", "20231114T221400.25Z", ()),
        ("time", "2023/11/14 22:14:00.25", ()),
        ("time", "14.11.2023 22:14:00.25", ()),
        ("time", "11/14/2023 10:14:00.25 PM", ()),
        ("time", "14 Nov 2023 22:14:00.25", ()),
        ("frame.time", "Nov 14, 2023 22:14:00.250000000 UTC", ()),
        ("time", "2023-11-14 17:14:00.25", ("--local-time",)),
    ],
)
def test_times(read, heading, time, options):
    table = joined([[heading, "src", "dst"], [time, "a", "b"]])
    rows = read(table, "--window", "250ms", *options, env={**os.environ, "TZ": "EST5"})
    assert rows == ["1700000040.25,1700000040.5,a,b,1,1,0"]


def test_a_date_and_its_time_are_one_field_between_spaces(read):
    assert read("time src dst\n2023-11-14 22:14:05 a b\n") == ["1700000040,1700000100,a,b,1,1,0"]


def test_a_date_and_its_time_may_be_two_columns(read):
    assert read("Date,Time,src,dst\n14/11/2023,22:14:05,a,b\n") == ["1700000040,1700000100,a,b,1,1,0"]


def test_aligned_names_may_all_have_spaces(read):
    assert read("Rack 1   Rack 2   5\nRack 2   Rack 3   6\n")[0] == "0,0,Rack 1,Rack 2,5,5,5"


def test_a_heading_gives_the_unit_of_relative_times(read):
    assert read("time_us,src,dst\n61000000,a,b\n") == ["60,120,a,b,1,1,0"]


SQUARE = "1,2,5\n2,3,4\n1,3,1\n"


@pytest.mark.parametrize(
    "table, line, cure, expected",
    [
        ("src;dst;weight\na;b;1,234\n", 2, "--decimal comma", weighed(("a", "b", 1.234))),
        ("src;dst;weight\na;b;1.234\n", 2, "--decimal comma", weighed(("a", "b", 1234))),
        ("a\tb\t1,234\n", 1, "--decimal point", weighed(("a", "b", 1234))),
        ("time,src,dst\n1/2/2024,a,b\n", 2, "--date-order dmy", ["1706745600,1706745660,a,b,1,1,0"]),
        ("time,src,dst\n61000000000,a,b\n", 2, "--time-unit s", None),
        ("time,src,dst\n5,a,b\n1700000040000,a,b\n", 3, "--time-unit s", None),
        ("date,src,dst\n45240,a,b\n", 2, "--time-unit s", ["45240,45300,a,b,1,1,0"]),
        ("time,src,dst\nnoon,a,b\n", 2, "--columns time=none", ["0,0,a,b,1,1,0"]),
        (SQUARE, 1, "--layout rows", weighed((1, 2, 5), (1, 3, 1), (2, 3, 4))),
        ("0,1\n2,0\n", 1, "--layout matrix", weighed((1, 2, 1), (2, 1, 2))),
        ("core,edge\nr1,r2\n", 1, "--header no", ["0,0,core,edge,1,1,0", "0,0,r1,r2,1,1,0"]),
        ("node1,node2\n1,2\n", 1, "--header yes", ["0,0,1,2,1,1,0"]),
        ("8 300\n" + "0 7\n" * 300, 1, "--header yes", ["0,0,0,7,300,300,0"]),
        ("src_pod,dst_pod\neast,west\n", 1, "--columns src=1,dst=2", ["0,0,east,west,1,1,0"]),
        ("x,y,z\na,b,5\n", 1, "--columns src=1,dst=2,weight=3", weighed(("a", "b", 5))),
        ("src,dst,count,count\na,b,5,6\n", 1, "--columns weight=3", weighed(("a", "b", 5))),
        ("1700000040 1 2\n", 1, "--columns src=1,dst=2,weight=3", None),
        ("a,b\nстойка,b\n".encode("cp1251"), 2, "--encoding windows-1251",
         ["0,0,a,b,1,1,0", "0,0,стойка,b,1,1,0"]),
    ],
    ids=lambda value: repr(value)[:24],
)  # fmt: skip
def test_an_ambiguity_names_the_option_that_settles_it(read, tmp_path, table, line, cure, expected):
    message = refusal("convert", write(tmp_path, table))
    assert f"t.csv:{line}: " in message and cure in message
    if expected:
        assert read(table, *cure.split()) == expected


@pytest.mark.parametrize(
    "table, words",
    [
        ("src,dst,weight\na,b,1\n\nb,c,-2\n", ":4: weight is -2, but traffic cannot be negative"),
        ('src,dst,weight\n"a\nb",c,1\nb,c,NaN\n', ':4: weight is "NaN", which is not a number'),
        ("src,dst,bytes\r\na,b,\r\n", ":2: bytes is empty"),
        ("src,dst,weight\na,b,1e31\n", ":2: weight is 1e31, above the limit"),
        ("src;dst;weight\na;b;1.5\na;b;1,5\n", ":3: weight is 1,5, but the file's decimal mark"),
        ('src,dst,weight\na,b,"1,23,4"\n', ":2: weight is \"1,23,4\", which is not a number"),
        ("src,dst,weight\na,b,1,234\n", ":2: \"a, b, 1, 234\" has 4 fields, but the header has 3"),
        ("src,dst,weight,note\na,b,1,x\na,b,1", ":3: \"a, b, 1\" has 3 fields"),
        ("r1,r2\nr2,r3,4\nr3,r4,5\nr4,r5,6\nr5,r1,2\n", ":1: \"r1, r2\" has 2 fields"),
        ("r1,r2,oops\nr3,r4,5\n", ':1: weight is "oops"'),
        ("src,dst,weight\na,,1\n", ":2: dst is empty"),
        ("src,dst,weight\n#N/A,b,1\n", ":2: #N/A is a spreadsheet's error"),
        ('src,dst\na,b\n"a,b\nc,d\n', ":3: a quote is opened and never closed"),
        ("src,dst\na,b\0\n", ":2: the line holds a NUL byte"),
        ("r1,r2,1\nsrc,dst,weight\nr1,r2,2\n", ":1: this looks like a row"),
        ("time,src,dst\n2023-02-29,a,b\n", ":2: the calendar has no day 2023-02-29"),
        ("time,src,dst\n-5,a,b\n", ":2: the time -5 is not between"),
        (joined([DEMAND[0], ["60", "0", *DEMAND[1][2:]]]), ":2: the window ends at 0, before"),
        ("4\n" + "0 1 2 3\n" * 4, ':1: "4" has 1 field, but other rows have 4'),
        ("hello\nworld\n", ':1: "hello" is one column'),
        ('{"format": "racktree-topology"}', " is JSON, where a table is expected"),
        (b"PK\x03\x04\x14\x00", ": the archive is cut off"),
        (",a,b\na,0,1\na,2,0\nb,0,0\n", ":3: two rows of the matrix are labelled a"),
        (",a,b\na,0,-1\nb,2,0\n", ":2: a cell is -1"),
        (",1,2,3,4\n,,5,6,7\n,,,8,9\n,,,,1\n,,,,\n", ":1: this matrix has empty cells and no labels"),
        (("0," * 299 + "0\n") * 250, ":250: the matrix has 300 columns but fewer rows"),
    ],
    ids=lambda value: repr(value[:24]),
)
def test_bad_input_gets_one_line_with_its_place(tmp_path, table, words):
    assert "t.csv" + words in refusal("convert", write(tmp_path, table))


@pytest.mark.parametrize(
    "table, warning, expected",
    [
        ("src,dst\nZürich,b\n".encode("cp1252"), "Windows-1252", ["0,0,Zürich,b,1,1,0"]),
        (b"src,dst\nZ\xfcrich,Z\xc3\xbcrich\n", "Windows-1252", ["0,0,Zürich,Zürich,1,1,0"]),
        ("src,dst,gigs\na,b,7\n", "--columns weight=gigs", ["0,0,a,b,1,1,0"]),
        ("src,dst,0\na,b,7\n", "--columns weight=3", ["0,0,a,b,1,1,0"]),
        ("src,dst\nr1,r2\n#r3,r1\n", "if #r3 is a rack", ["0,0,r1,r2,1,1,0"]),
        ("src,dst\na,b\n-,-\n", ":3: left out 1 row with neither", ["0,0,a,b,1,1,0"]),
        ("src,dst\nNaN,b\n", "taking NaN for the name", ["0,0,NaN,b,1,1,0"]),
        ("a\tb\t1.234\n", "--decimal comma", weighed(("a", "b", 1.234))),
        (",a,b,c\na,0,1,0\nb,0,0,2\n", "2 rows and 3 columns", weighed(("a", "b", 1), ("b", "c", 2))),
        ("", "is empty", []),
    ],
)
def test_a_guess_is_never_silent(read, table, warning, expected):
    assert read(table, warning=warning) == expected


def test_another_code_page_in_an_unused_column_does_no_harm(read):
    assert read("src,dst,note\na,b,机架很忙\n".encode("gbk")) == ["0,0,a,b,1,1,0"]


def test_weights(read, tmp_path):
    assert read("src,dst,packet_size\na,b,10\na,b,20\n") == ["0,0,a,b,2,2,30"]
    assert read("src,dst,weight,bytes\na,b,3,20\n") == ["0,0,a,b,3,3,20"]
    assert read("src,dst,flows\na,b,3\n") == ["0,0,a,b,3,0,0"]
    assert read("src,dst,bytes,w\na,b,3,7\n", "--columns", "weight=W") == weighed(("a", "b", 7))
    assert read("x y 9 1\n", "--columns", "src=2,dst=1,bytes=3") == ["0,0,y,x,1,1,9"]
    table = write(tmp_path, "src,dst,packets\na,b,10\nb,c,20\n")
    assert "has no column of bytes" in refusal("optimize", table, "--weight", "bytes")
    assert "give --weight packets" in racktree("optimize", table).stderr
    assert racktree("optimize", table, "--weight", "packets").stderr == ""


@pytest.mark.parametrize("columns", ["src", "src=0", "from=1", "src=1,src=2", "dst=none"])
def test_a_malformed_columns_option_is_a_wrong_call(tmp_path, columns):
    assert "--columns" in refusal("convert", write(tmp_path, "a,b\n"), "--columns", columns, status=2)


@pytest.mark.parametrize("columns", ["weight=3", "weight=size"])
def test_a_column_that_is_not_there_is_refused(tmp_path, columns):
    message = refusal("convert", write(tmp_path, "src,dst\na,b\n"), "--columns", columns)
    assert f'{columns} is none of the 2 columns "src, dst"' in message


def test_names_keep_their_text(read):
    rows = read('src,dst\nRack #1,Rack # 2\n"#3","Big" one\n007,1.10\n')
    assert sorted(rows) == ['0,0,"#3","""Big"" one",1,1,0', '0,0,"Rack #1","Rack # 2",1,1,0',
                            "0,0,007,1.10,1,1,0"]  # fmt: skip


def test_numbered_racks_may_be_written_as_any_number(read):
    assert read('src,dst\n1.0,2.000e+00\n1,2\n"1,000",1e3\n') == ["0,0,1,2,2,2,0", "0,0,1000,1000,1,1,0"]


def test_addresses_are_grouped_only_on_request(read, tmp_path):
    table = "srcrack,dstrack,srcip,dstip\nx,y,10.0.1.1,[2001:db8::1]:80\nx,\\N,10.0.1.2:53,db\n"
    assert read(table) == ["0,0,x,y,1,1,0", "0,0,x,(other),1,1,0"]
    assert sorted(read(table, "--group", "24,64")) == [
        "0,0,10.0.1.0/24,2001:db8::/64,1,1,0",
        "0,0,10.0.1.0/24,db,1,1,0",
    ]
    assert read("10.0.1.1,10.0.1.2\n") == ["0,0,10.0.1.1,10.0.1.2,1,1,0"]
    assert read("192.168.100.101\t192.168.100.102\t1\n" * 3) == weighed(("192.168.100.101", "192.168.100.102", 3))
    bad = write(tmp_path, "10.0.1.1,10.0.1.256\n")
    assert ":1: 10.0.1.256 is not an address" in refusal("convert", bad, "--group", "24,64")


def test_more_addresses_than_are_remembered(read):
    hosts = [(i % 200, i // 200) for i in range(40000)] * 2
    table = "".join(f"10.0.{net}.{host},10.1.{net}.{host}\n" for net, host in hosts)
    expected = [f"0,0,10.0.{net}.0/24,10.1.{net}.0/24,400,400,0" for net in range(200)]
    assert read(table, "--group", "24,64") == expected


def savetxt(rows, delimiter=" "):
    return "".join(delimiter.join(f"{cell:.18e}" for cell in row) + "\n" for row in rows)


CELLS = [[0, 5, 0, 0], [0.25, 0, 7, 0], [0, 0, 9, 0], [0, 0, 0, 0]]


@pytest.mark.parametrize(
    "table, names",
    [
        (savetxt(CELLS), "1234"),
        ("# traffic\n" + savetxt(CELLS, ","), "1234"),
        ("0;5;0;0\n0,25;0;7;0\n0;0;9;0\n0;0;0;0\n", "1234"),
        ("0,5,,\n0.25,,7,\n,,9,\n0,,,\n", "1234"),
        (",0,1,2,3\n0,0,5,0,0\n1,0.25,0,7,0\n2,0,0,9,0\n3,0,0,0,0\n", "0123"),
        ("0,1,2,3\n0,5,0,0\n0.25,0,7,0\n0,0,9,0\n0,0,0,0\n", "0123"),
        ("a,b,c,d\n0,5,0,0\n0.25,0,7,0\n0,0,9,0\n0,0,0,0\n", "abcd"),
        ("a,0,5,0,0\nb,0.25,0,7,0\nc,0,0,9,0\nd,0,0,0,0\n", "abcd"),
        ("src\\dst,d,c,b,a\nb,,7,-,0.25\na,,,5,-\nc,,9,,\nd,-,,,\n", "abcd"),
        ("    a  b  c  d\na   0  5  0  0\nb .25  0  7  0\nc   0  0  9  0\nd   0  0  0  0\n", "abcd"),
        ("d,c,b,a,\n0,0,5,0,a\n0,7,0,0.25,b\n0,9,0,0,c\n0,0,0,0,d\n", "abcd"),
        (",a,b,c,d,Note\na,0,5,0,0,x\nb,.25,0,7,0,y\nc,0,0,9,0,\nd,0,0,0,0,z\n", "abcd"),
        ("Sum of bytes,Column Labels,,,,\nRow Labels,a,b,c,d,Grand Total\na,,5,,,5\n"
         "b,.25,,7,,7.25\nc,,,9,,9\nd,,,,,0\nGrand Total,.25,5,16,0,21.25\n", "abcd"),
    ],
)  # fmt: skip
def test_matrices(read, table, names):
    a, b, c, d = names
    assert read(table) == weighed((a, b, 5), (b, a, 0.25), (b, c, 7), (c, c, 9), (d, d, 0))


def test_small_squares_that_can_only_be_matrices(read):
    assert read(savetxt([[0, 1], [2, 0]])) == weighed((1, 2, 1), (2, 1, 2))
    assert read("0 1 0\n0 0 2\n3 0 0\n") == weighed((1, 2, 1), (2, 3, 2), (3, 1, 3))


def test_a_matrix_that_is_larger_than_the_sample(read):
    size = 300
    cells = [[row + 1 if column == (row + 1) % size else 0 for column in range(size)] for row in range(size)]
    assert read(savetxt(cells)) == weighed(*((r, r % size + 1, r) for r in range(1, size + 1)))
