# SPDX-License-Identifier: MIT
"""Other people's captures, against totals from Wireshark's dissection."""

import csv

from tests.support.demand_rows import BY_HOST, convert, totals
from tests.support.marks import needs_data
from tests.support.product import DATA


@needs_data
def test_public_captures_give_the_expected_totals():
    with open(DATA / "expected-captures.tsv") as table:
        _, *rows = csv.reader(table, delimiter="\t")
    assert rows
    found = {}
    for name, *_ in rows:
        found[name] = []
        for flags in [], ["--decap"]:
            demand = convert(DATA / "captures" / name, *BY_HOST, *flags)
            found[name] += [len(demand), *totals(demand)]
    assert found == {name: list(map(int, figures)) for name, *figures in rows}
