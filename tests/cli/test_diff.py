"""The `edne diff` command: its output, its advice on tolerances, and its errors."""

import json
from pathlib import Path

import pytest

from edne import Run, parse_deck
from tests.support import DECKS, GOLDEN, cards, curve_cards

TABLE5 = GOLDEN / "table5.prt"


@pytest.mark.parametrize("encoding", ["ascii", "utf-8-sig", "utf-16"])
def test_paged_printout_with_crlf_matches_the_asa_golden_file(edne, encoding):
    Path("mine").write_bytes(edne("run", DECKS / "table5.deck").out.replace("\n", "\r\n").encode(encoding))
    summary = "The printouts match: 136 cells compared, 0 differing, largest relative difference 0.\n"
    assert edne("diff", TABLE5, "mine") == (0, summary, "")


def test_json_names_the_parts_that_differ(edne):
    Path("port").write_bytes(TABLE5.read_bytes().replace(b"0.11111111E 01", b"0.21111111E 01"))
    status, out, err = edne("diff", TABLE5, "port", "--json")
    assert (status, json.loads(out)["parts"], err) == (1, ["mean"], "")


@pytest.mark.parametrize(
    ("close", "offered"),
    [(b"0.27777778E 00", False), (b"0.77272727E 00", True)],
    ids=["small error also in MEAN", "small error in another part"],
)
def test_no_tolerance_is_offered_for_a_part_that_holds_a_wrong_value(edne, close, offered):
    wrong_mean = TABLE5.read_bytes().replace(b"0.11111111E 01", b"0.21111111E 01")
    assert close in wrong_mean
    Path("port").write_bytes(wrong_mean.replace(close, close[:9] + b"0" + close[10:], 1))
    assert ("--rtol" in edne("diff", TABLE5, "port").err) == offered


def test_rtol_is_suggested_when_numbers_differ_only_in_spelling(edne):
    Path("port").write_text(TABLE5.read_text().replace("E 0", "E+0"))
    status, _, err = edne("diff", TABLE5, "port")
    assert status == 1
    assert "--rtol" in err
    assert edne("diff", TABLE5, "port", "--rtol", 0).status == 0


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((TABLE5, "missing"), "missing: cannot be read"),
        ((TABLE5, DECKS / "table5.deck"), "not a printout"),
        (("-", "-"), "only one"),
        ((TABLE5, TABLE5, "--rtol", "-1"), "--rtol"),
    ],
)
def test_bad_arguments_exit_with_status_2_and_name_the_cause(edne, arguments, cause):
    status, out, err = edne("diff", *arguments)
    assert status == 2
    assert out == ""
    assert cause in err


@pytest.mark.parametrize("name", ["largest_table", "curves_underflow"])
def test_suggested_atol_accepts_underflow_differences(edne, name):
    edne("run", DECKS / f"{name}.deck", "--arithmetic", "double", "--no-plots", "-o", "port")
    command = "diff", GOLDEN / f"{name}.prt", "port", "--rtol", 1e-5
    status, _, err = edne(*command)
    assert status == 1
    assert "--atol 1e-20" in err
    assert edne(*command, "--atol", 1e-20).status == 0


def test_reordered_tables_are_reported_as_out_of_order(edne):
    for name, pasts in ("right", (2, 3)), ("swapped", (3, 2)), ("other", (2, 4)):
        Path(name).write_text(Run(parse_deck("  1\n".join(cards(past, 1) for past in pasts))).printout())
    assert "out of order" in edne("diff", "right", "swapped").err
    assert "out of order" not in edne("diff", "right", "other").err


def test_curve_missing_from_a_csv_is_identified_among_identical_curves(edne):
    rows = Run(parse_deck(curve_cards(1, (2, 3), "1."))).printout("csv").splitlines(keepends=True)
    Path("whole.csv").write_text("".join(rows))
    Path("short.csv").write_text("".join(rows[:2] + rows[3:]))
    (difference,) = json.loads(edne("diff", "whole.csv", "short.csv", "--json").out)["differences"]
    assert "missing" in difference
    assert "(L=1 N=2 k=1)" in difference
