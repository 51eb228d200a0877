# SPDX-License-Identifier: MIT
"""Writes a table in each of the ways that people and their programs save one."""

import csv
import io
import unicodedata
from collections.abc import Callable
from pathlib import Path

Rows = list[list[str]]


def joined(rows: Rows, delimiter: str = ",", end: str = "\n", quote_all: bool = False) -> str:
    out = io.StringIO()
    quoting = csv.QUOTE_ALL if quote_all else csv.QUOTE_MINIMAL
    csv.writer(out, delimiter=delimiter, lineterminator=end, quoting=quoting).writerows(rows)
    return out.getvalue()


def aligned(rows: Rows, pad: Callable[[str, int], str]) -> str:
    widths = [max(len(row[i]) for row in rows) + 2 for i in range(len(rows[0]))]
    return "".join("".join(map(pad, row, widths)) + "\n" for row in rows)


def with_line(rows: Rows, line: str) -> str:
    return joined(rows[:2]) + line + "\n" + joined(rows[2:])


ENCODINGS: dict[str, Callable[[str], bytes]] = {
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 big-endian": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "no last line end": lambda text: text.rstrip("\n").encode(),
    "decomposed accents": lambda text: unicodedata.normalize("NFD", text).encode(),
    "code fence": lambda text: f"```\n{text}```\n".encode(),
}

LAYOUTS: dict[str, Callable[[Rows], str]] = {
    "semicolons": lambda rows: joined(rows, ";"),
    "tabs": lambda rows: joined(rows, "\t"),
    "pipes": lambda rows: joined(rows, "|"),
    "spaces": lambda rows: joined(rows, " "),
    "aligned left": lambda rows: aligned(rows, str.ljust),
    "aligned right": lambda rows: aligned(rows, str.rjust),
    "all quoted": lambda rows: joined(rows, quote_all=True),
    "padded": lambda rows: "".join(" " + " , ".join(row) + " \n" for row in rows),
    "markdown": lambda rows: "".join(
        "| " + " | ".join(row) + " |\n" for row in [rows[0], ["---"] * len(rows[0]), *rows[1:]]
    ),
    "trailing delimiter": lambda rows: joined([[*row, ""] for row in rows]),
    "from column B": lambda rows: joined([["", *row] for row in rows]),
    "sep line": lambda rows: "sep=;\n" + joined(rows, ";"),
    "comments": lambda rows: '# made by hand, "roughly\n' + with_line(rows, "// and checked"),
    "remark": lambda rows: joined(rows).rstrip("\n") + "  # the last, at last\n",
    "blank rows": lambda rows: "\n" + with_line(rows, "  \n" + "," * (len(rows[0]) - 1)) + "\n\n",
    "title": lambda rows: "Quarterly figures for the east hall\n\n" + joined(rows),
    "padded title": lambda rows: joined([["Export"] + [""] * (len(rows[0]) - 1), *rows]),
    "no-break spaces": lambda rows: joined(rows).replace(" ", "\u00a0"),
}

# Tests that go through all of these run the plain build, which starts far sooner. The fuzzers'
# seeds put the same files under the sanitizers.
WAYS = [*ENCODINGS, *LAYOUTS]


def saved(rows: Rows, way: str) -> bytes:
    return ENCODINGS[way](joined(rows)) if way in ENCODINGS else LAYOUTS[way](rows).encode()


def write(folder: Path, content: str | bytes, name: str = "t.csv") -> Path:
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path
