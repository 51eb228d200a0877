# SPDX-License-Identifier: MIT
"""xz, bzip2 and lz4, and tar and zip archives as folders."""

import gzip
import lzma
import os
import random
import subprocess

import pytest

from tests.support.capture_files import T0, Record, pcap
from tests.support.demand_rows import convert, parse_demand, totals
from tests.support.frames import ethernet, ip, udp
from tests.support.packing import COMPRESSORS, tar, through, zipped
from tests.support.product import racktree, refusal
from tests.support.prometheus import read_decisions
from tests.support.saved import save
from tests.support.watching import daemon, pattern, write_folder

HEADER = "start,end,src,dst,flows,packets,bytes\n"
TABLE = b"src,dst,bytes\na,b,5\nb,c,7\n"
ARCHIVERS = {"tar": tar, "zip": zipped, "tar.xz": lambda files: lzma.compress(tar(files))}
each_compression = pytest.mark.parametrize("compress", COMPRESSORS.values(), ids=COMPRESSORS)
each_archive = pytest.mark.parametrize("kind", ARCHIVERS)


def capture(packets, seed=0):
    chance = random.Random(seed)
    return pcap(Record(ethernet(ip(udp(chance.randbytes(300)))), T0 + n) for n in range(packets))


def piped(path, *arguments, **options):
    with subprocess.Popen(["cat", path], stdout=subprocess.PIPE) as cat:
        return racktree(*arguments, stdin=cat.stdout, **options)


def write(folder, files):
    for name, data in files:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
    return folder


@each_compression
def test_compressed_captures_and_tables(save, compress):
    for data in capture(1000), TABLE:
        plain = convert(save(data))
        assert convert(save(compress(data))) == plain
        assert convert(save(compress(data[:10]) + compress(data[10:]))) == plain


@each_compression
def test_compressed_data_that_is_cut_off_or_damaged(save, compress):
    whole = compress(capture(1000)) + compress(capture(1000, 1))
    result = racktree("convert", save(whole[:-100_000]))
    assert "is cut off" in result.stderr and 800 <= totals(parse_demand(result.stdout))[1] < 2000
    assert "cut off" in refusal("convert", save(compress(TABLE)[:-9]))
    assert "damaged" in refusal("convert", save(whole[:5000] + b"flipped" + whole[5007:]))


def test_a_table_from_zstd_long(save):
    assert convert(save(through("zstd", "--long=31")(TABLE))) == convert(save(TABLE))


FILES = [
    ("day/10.csv", b"src,dst,bytes\nlast,b,1\n"),
    ("b.pcap.gz", gzip.compress(capture(5))),
    ("day/9.csv", b"src,dst,bytes\nfirst,b,1\n"),
    ("README", b"no table"),
    ("__MACOSX/day/9.csv", b"\0"),
    ("机架/é.pcap", capture(7, 1)),
    ("inner.zip", zipped([("c.pcap", capture(3, 2))])),
]


@each_archive
def test_an_archive_is_the_folder_that_it_unpacks_to(tmp_path, kind):
    files = [*FILES, ("empty.csv", b""), ("day/9.csv.xz", lzma.compress(FILES[2][1]))]
    expected = convert(write(tmp_path / "folder", files))
    assert [row.src for row in expected[:2]] == ["first", "last"] and totals(expected)[1] == 2 + 5 + 7 + 3
    archive = write(tmp_path / "outer", [(f"all.{kind}", ARCHIVERS[kind](files))]) / f"all.{kind}"
    (archive.parent / f"a-link.{kind}").symlink_to(archive)
    assert convert(archive) == convert(archive.parent) == expected
    errors = racktree("convert", archive).stderr
    assert f"{archive}/empty.csv: it is empty" in errors and "9.csv.xz: it would count" in errors


@each_archive
def test_an_archive_in_a_pipe(save, kind):
    archive = save(ARCHIVERS[kind](FILES))
    assert sorted(parse_demand(piped(archive, "convert", "-").stdout)) == sorted(convert(archive))


def test_archives_as_tar_and_zip_write_them(tmp_path):
    folder = write(tmp_path / "folder", FILES[:3])
    os.link(folder / "b.pcap.gz", folder / "again.pcap.gz")
    (folder / "day/latest.csv").symlink_to("10.csv")
    subprocess.run("tar cf ../a.tar . && zip -qry ../a.zip . -x again.pcap.gz", shell=True, cwd=folder, check=True)
    assert convert(tmp_path / "a.tar") == convert(tmp_path / "a.zip") == convert(folder)

    (folder / "day/9.csv").write_text("src,dst,bytes\nnewer,b,1\n")
    subprocess.run("tar rf ../a.tar ./day/9.csv && zip -qrP secret ../b.zip day", shell=True, cwd=folder, check=True)
    assert convert(tmp_path / "a.tar") == convert(folder)
    assert "b.zip is encrypted" in refusal("convert", tmp_path / "b.zip")


@pytest.mark.parametrize("unpacked", ["all/a.pcap", "a.pcap"])
def test_an_archive_beside_its_own_files_counts_once(tmp_path, unpacked):
    write(tmp_path, [("all.tar", tar([("a.pcap", capture(4))])), (unpacked, capture(4))])
    result = racktree("convert", tmp_path)
    assert totals(parse_demand(result.stdout))[1] == 4 and "twice" in result.stderr


@each_archive
def test_faults_name_the_archive_and_the_member(save, kind):
    pack = ARCHIVERS[kind]
    assert "input/x/bad.csv:3" in refusal("convert", save(pack([("x/bad.csv", b"src,dst,bytes\na,b,1\na,b,-1\n")])))
    whole = pack([("a.pcap", capture(400)), ("b.pcap", capture(400, 1))])
    for share in 0.3, 0.8:
        assert "cut off" in refusal("convert", save(whole[: int(len(whole) * share)]))
    assert "damaged" in refusal("convert", save(b"wrong checksum" + tar([("a", TABLE)])[14:]))
    assert "holds no captures" in refusal("convert", save(pack([("README", b"x")])))


def test_archives_within_archives_have_an_end(save):
    data = TABLE
    for _ in range(7):
        data = zipped([("deeper", data)])
    assert "too many archives" in refusal("convert", save(data))


@pytest.mark.parametrize("first", ["[Content_Types].xml", "docProps/app.xml", "_rels/.rels"])
def test_a_workbook_is_no_folder(save, first):
    assert "Excel workbook" in refusal("convert", save(zipped([(first, b"<a/>")])))


def test_an_archive_of_one_file_stands_for_it_where_one_is_expected(tmp_path):
    racks = b"10.0.1.0/24,one\n10.0.2.0/24,two\n"
    write(tmp_path, [("a.pcap", capture(1)), ("racks.zip", zipped([("__MACOSX/._r", b"\0"), ("r", racks)])),
                     ("two.zip", zipped([("r", racks), ("s", racks)]))])
    assert convert(tmp_path / "a.pcap", "--racks", tmp_path / "racks.zip")[0][2:4] == ("one", "two")
    assert "holds several files" in refusal("convert", tmp_path / "a.pcap", "--racks", tmp_path / "two.zip")


def test_watch_reads_an_archive_as_a_folder_and_only_once(tmp_path):
    files = [
        (f"{start}.{host}.csv", f"{HEADER}{start},{start + 60},a,{host},{start // 60},1,1\n".encode())
        for start in (180, 60, 120) for host in ("b", "c") if (start, host) != (180, "c")
    ] + [(f"{n}.pcap", capture(3, n)) for n in range(3)]
    folder = write(tmp_path / "folder", files)
    archive = write(tmp_path, [("all.tgz", gzip.compress(tar(files)))]) / "all.tgz"

    def decided(source, state):
        racktree("watch", source, "--once", "--state", tmp_path / state)
        return [(line["start"], line["hosts"], line["incomplete"], line["cost"]) for line in read_decisions(tmp_path / state)]

    expected = decided(folder, "one")
    assert [line[:3] for line in expected[:3]] == [(60, 2, False), (120, 2, False), (180, 1, True)]
    assert decided(archive, "two") == decided(archive, "two") == decided(archive, "one") == expected


def test_an_archive_that_is_copied_into_a_followed_folder(tmp_path):
    folder = write_folder(tmp_path / "w", [pattern(0)])
    later = write_folder(tmp_path / "later", [pattern(0)] * 2, first=1)
    data = gzip.compress(tar((path.name, path.read_bytes()) for path in later.iterdir()))
    with daemon(tmp_path / "s", folder, "--grace=1s") as running, open(folder / "more.tgz", "wb", 0) as copy:
        running.wait_for_decisions(1)
        copy.write(data[:-50])
        running.wait_for("cut off")
        copy.write(data[-50:])
        assert len({line["weight"] for line in running.wait_for_decisions(3)}) == 1
        running.stop()
