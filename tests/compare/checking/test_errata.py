"""The evidence for each erratum in the scan of the 1968 report, checked without any of edne's code."""

import csv
import re
from collections import Counter

import pytest

from tests.support import GOLDEN, exact_chance, number


def read_report_rows(name):
    """Read a tab-separated file in golden/report, and return its rows keyed by (L, N, rank, row label)."""
    with (GOLDEN / "report" / name).open() as stream:
        reader = csv.DictReader(stream, delimiter="\t")
        return {(int(row["L"]), int(row["N"]), int(row["m"]), row["row"]): row for row in reader}


def oracle_cells():
    """Return the text of each cell of the report's tables as the simulated 7094 printed it."""
    cells = {}
    for name in ("sample", "table1", "table5"):
        for line in (GOLDEN / f"{name}.prt").read_text().splitlines():
            label = line[1:13].strip()
            if "AMONG" in line:
                past = int(line.split()[-3])
            elif "TRIALS" in line:
                future = int(line.split()[-3])
            elif label == "K":
                ranks = list(map(int, line[13:].split()))
            elif label.isalnum():
                cells |= {
                    (past, future, m, label): line[16 + 17 * column : 30 + 17 * column]
                    for column, m in enumerate(ranks)
                }
    return cells


def exact_value(past, future, rank, row):
    """Return the mathematically correct value of a cell."""
    mean = rank * future / (past + 1)
    if row == "SDEV":
        return (mean * (future + past + 1) * (past - rank + 1) / ((past + 1) * (past + 2))) ** 0.5
    return mean if row == "MEAN" else float(exact_chance(past, rank, future, int(row)))


SCAN, ERRATA, ORACLE = read_report_rows("tables.tsv"), read_report_rows("errata.tsv"), oracle_cells()


def test_the_errata_are_the_cells_where_scan_and_oracle_differ():
    assert SCAN.keys() == ORACLE.keys()
    assert ERRATA.keys() == {place for place, row in SCAN.items() if row["scanned"] != ORACLE[place]}
    assert Counter(row["evidence"] for row in ERRATA.values()) == {
        "malformed": 34,
        "mirror": 52,
        "exact": 58,
        "oracle": 4,
    }


def test_each_erratum_is_supported_by_its_stated_evidence():
    for place, erratum in ERRATA.items():
        (past, future, rank, row), scanned, reading = place, erratum["scanned"], erratum["reading"]
        assert (scanned, reading) == (SCAN[place]["scanned"], ORACLE[place])
        assert number(reading) == pytest.approx(exact_value(*place), rel=1e-6)
        assert (erratum["evidence"] == "malformed") == (not re.fullmatch(r"0\.\d{8}E[ -]\d\d", scanned)), place
        if erratum["evidence"] == "mirror":
            assert 2 * rank != past + 1
            assert (
                SCAN[past, future, past - rank + 1, row if row == "SDEV" else str(future - int(row))]["scanned"]
                == reading
            )
        elif erratum["evidence"] != "malformed":
            assert (abs(number(scanned) / exact_value(*place) - 1) > 1e-6) == (erratum["evidence"] == "exact"), place
