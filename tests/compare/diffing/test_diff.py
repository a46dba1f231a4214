"""Tests of edne.diff on printouts, CSV files, simulator output, frames and folders."""

import os
import re
import shutil
import tracemalloc
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import edne
from edne import InputError, Run, parse_deck, read_deck
from edne.compare.diffing.printouts import compare_printouts
from edne.compare.diffing.tolerance import ComparisonRules
from edne.compare.findings import Comparison
from edne.compare.parsing.curve_identification import identify_curves
from edne.compare.parsing.printed_numbers import to_printed_cells
from edne.compare.parsing.printout import parse_printout
from edne.compare.parsing.text_stream import TextStream
from tests.support import DECKS, GOLDEN, cards, curve_cards

SAMPLE = Run(read_deck(DECKS / "sample.deck"))
PAGES, CSV = SAMPLE.printout(), SAMPLE.printout("csv")
FRAME = (GOLDEN / "sample-plots" / "001_L16_N4_K0.4020").read_text(encoding="ascii")
NOTICE = "\nUNDRFLOW AT 34536 IN MQ\n"


@pytest.fixture
def diff(tmp_path, monkeypatch):
    """Return a function that writes two texts to files inferred A and B, and compares them."""
    monkeypatch.chdir(tmp_path)

    def compare(a, b, **options):
        for name, text in ("A", a), ("B", b):
            Path(name).write_bytes(text.encode())
        return edne.diff("A", "B", **options)

    return compare


def as_simulator_job(pages):
    """Wrap a printout in a simulator's job output, whose source listing contains the text of a table heading."""
    source = "  720 FORMAT(1H ,43HTHE PROBABILITY THAT THE MTH LARGEST AMONG ,I3)\n" * 2000
    loader = "UNUSED CORE      77657 THRU  77777\n\f      IBLDR     01/02/68     PAGE  26\n\n\n"
    eject = "\f" * pages.startswith("\n")
    return f"\f\n    $JOB   EDNE\n{source}{loader}{NOTICE}{eject}{pages}\f    1176 LINES OUTPUT.\n    $STOP\n\n\f\n"


def in_stock_format(pages):
    """Reformat a printout as IBM's stock library prints it, with bare zeros and different spacing."""
    return re.sub(r"(?m) +$", "", re.sub(r"(?m)^( +K .*\n)", r"\1\n", pages).replace("0.00000000E-38", "0.".ljust(14)))


def test_the_result_is_frozen_and_true_only_for_a_match(diff):
    same, other = diff(PAGES, PAGES), diff(PAGES, PAGES.replace("0.74303403E-01", "0.74303493E-01", 1))
    assert bool(same)
    assert same.cells == 3962
    assert not bool(other)
    assert other.differing == 1
    assert other.total == 1
    with pytest.raises(AttributeError):
        other.match = True


@pytest.mark.parametrize("deck", ["sample", "curves_underflow", "largest_table", "step_zero"])
def test_simulator_output_matches_the_printout_that_it_contains(diff, deck):
    pages = Run(read_deck(DECKS / f"{deck}.deck")).printout()
    with_notices = pages.replace("\n  0.10000000E 01", f"\n{NOTICE.replace('UNDR', 'OVER')}  0.10000000E 01", 2)
    result = diff(pages, as_simulator_job(with_notices))
    assert result.differences == ()
    assert "simulator" in result.notes[0]
    assert diff(pages, as_simulator_job(in_stock_format(pages)), rtol=0).differences == ()
    assert diff(pages + "\f" * pages.startswith("\n") + pages, as_simulator_job(pages) * 2, rtol=0).match


def test_bare_zero_is_read_in_the_correct_column(diff):
    pages = Run(read_deck(DECKS / "largest_table.deck")).printout()
    result = diff(pages, in_stock_format(pages).replace("0.80000000E 00", "0.".ljust(14), 1), rtol=0)
    assert result.total == 1
    assert "rank 1, row 0: 0.80000000E 00 in A, 0. in B" in result.differences[0]


def test_line_numbers_include_skipped_lines(diff):
    damaged = as_simulator_job("banner\n" + PAGES.replace("MEAN", "MEEN", 1))
    line = damaged.count("\n", 0, damaged.index("MEEN")) + 1
    assert f"B, line {line}:" in diff(PAGES, damaged, rtol=0, ignore="banner").differences[0]


def test_ignore_skips_only_the_matching_lines(diff):
    with_log_lines = "Portée 2.0\n" + PAGES.replace("\f", "took 3 ms\n\f") + "took 9 ms"
    assert [diff(PAGES, with_log_lines, ignore=patterns).match for patterns in (["^Portée", r"ms$"], "^Port")] == [
        True,
        False,
    ]


@pytest.mark.parametrize(("deck", "form"), [("table5", "pages"), ("table5", "csv"), ("blank_inside_step", "pages")])
def test_tolerance_accepts_a_missing_final_newline_but_not_a_truncated_line(diff, deck, form):
    text = Run(read_deck(DECKS / f"{deck}.deck")).printout(form)
    assert (diff(text, text[:-1], rtol=0).match, diff(text, text[:-1]).match) == (True, False)
    assert not any(diff(text, text[:-cut], rtol=0.5, atol=0.5).match for cut in range(2, 40))


@pytest.mark.parametrize(
    "saved",
    [
        CSV,
        "\ufeff" + CSV.replace("\n", "\r\n"),
        CSV.replace(",", ";").replace(".", ","),
        re.sub(r"0\.\d+E...", lambda n: f'"{float(n[0])}"', CSV),
        re.sub(r"0\.\d+E...", lambda n: f"{float(n[0]):.17g}", CSV).replace(",", ", "),
        re.sub(r",(\d+)(?=,)", r",\1.0", CSV),
        re.sub(r"[a-z]+", r'"\g<0>"', CSV) + ",,,,,\n\n",
    ],
    ids=[
        "unchanged",
        "bom-and-crlf",
        "decimal-comma",
        "quoted-numbers",
        "full-precision-with-blanks",
        "integers-as-reals",
        "quoted-text-and-empty-rows",
    ],
)
def test_csv_matches_csv_and_pages(diff, saved):
    assert [(result.match, result.cells) for result in (diff(CSV, saved), diff(saved, PAGES))] == [(True, 3962)] * 2


@pytest.mark.parametrize(
    ("old", "new", "expected_text"),
    [
        ("2,2,0.74303403E-01", "2,2,0.74303404E-01", "table L=16 N=4, rank 2, row 2"),
        ("probability,16,4,2,2,0.74303403E-01\n", "", "(missing)"),
        ("probability,16,4,2,2,", "probability,16,4,2,1,", "listed twice"),
        ("probability,16,4,2,2,", "probability,16,4,2,", "B, line 9"),
        ("probability,16,4,2,2,", "probability,16,4,2,9,", "is not in the table"),
        ("probability,16,4,2,2,", "probability,16,4,17,2,", "is not in the table"),
        ("probability,16,4,2,2,", "probability,16,4,2.5,2,", "is not in the table"),
        ("probability,16,4,2,2,", "improbability,16,4,2,2,", "belongs to no table"),
        ("mean,16,4,2,,", "mean,16,4,2,0,", "is not a valid row of kind, past"),
        ("0.74303403E-01", "0.74303403000000000E-01x", "not a number"),
        ("0.74303403E-01", "-0.074303403", "relative difference 2"),
        ("curve,16,5,", "curve,17,5,", "labels this curve as (L=17 N=5 k=0)"),
    ],
)
def test_damaged_csv_row_is_reported(diff, old, new, expected_text):
    for right in CSV, PAGES:
        assert expected_text in "\n".join(diff(right, CSV.replace(old, new)).differences)


def test_csv_with_reversed_rows_and_a_repeated_table_matches(diff):
    run = Run(parse_deck(cards(7, 3) + "  1\n" + cards(7, 3)))
    header, *rows = run.printout("csv").splitlines(keepends=True)
    assert diff(run.printout(), header + "".join(reversed(rows))).differences == ()


@pytest.mark.parametrize("block", [50, 1000])
def test_csv_result_does_not_depend_on_the_block_size(diff, monkeypatch, block):
    monkeypatch.setattr("edne.compare.parsing.csv_rows._BLOCK_BYTES", block)
    run = Run(read_deck(DECKS / "past_bounds_reversed.deck"))
    lines = run.printout("csv").splitlines(keepends=True)
    result = diff(run.printout(), "".join([*lines[:50], "took 3 ms\n", *lines[50:]]))
    assert result.total == 1
    assert 'line 51: "took 3 ms"' in result.differences[0]


def test_memory_does_not_grow_with_a_csv(tmp_path):
    peaks = []
    for tables in 4, 12:
        run = Run(parse_deck("  1\n".join([cards(200, 50)] * tables)))
        for form in "pages", "csv":
            (tmp_path / form).write_bytes(run.printout(form).encode())
        tracemalloc.start()
        assert edne.diff(tmp_path / "pages", tmp_path / "csv", rtol=0).match
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.3 * peaks[0]


@given(st.floats(1e-300, 1e300) | st.sampled_from([0.999999996, 9.9999999e-99, 1e-5]))
def test_a_number_of_a_csv_is_rounded_to_eight_digits(number):
    (cell,) = to_printed_cells(np.array([repr(number).rjust(24)], "S24"))
    assert re.fullmatch(rb" +0\.[1-9]\d{7}E[- ]\d{2,3}", cell)
    printed = Decimal(cell.decode().replace("E ", "E+"))
    assert abs(printed - Decimal(number)) <= Decimal("0.500001").scaleb(printed.adjusted() - 7)


SMALL_CSV = Run(read_deck(DECKS / "option_implied_point.deck")).printout("csv")


@settings(max_examples=150)
@given(st.integers(34, len(SMALL_CSV)), st.integers(0, 60), st.text(',;"\n 0199.eE-+mean\xe9', max_size=70))
def test_damaged_csv_is_reported_or_fully_compared(position, deleted, inserted):
    damaged = SMALL_CSV[:position] + inserted + SMALL_CSV[position + deleted :]
    comparison = Comparison(20)
    compare_printouts(
        TextStream([SMALL_CSV.encode()], "A"), TextStream([damaged.encode()], "B"), ComparisonRules(), comparison
    )
    assert comparison.differences or comparison.cells_compared == SMALL_CSV.count("\n") - 1 + SMALL_CSV.count("curve")


def test_differing_curve_is_reported_with_its_parameters(diff):
    assert (
        diff(PAGES, PAGES.replace("0.79999998E 00", "0.69999998E 00"))
        .differences[0]
        .startswith("curve 1, point 1, P (L=16 N=4 k=0)")
    )


@settings(max_examples=60)
@given(st.integers(1, 998), st.integers(1, 30), st.sampled_from(["1.", ".99", "7.", "0."]))
def test_inferred_curve_parameters_are_never_wrong(past, future, step):
    run = Run(parse_deck(curve_cards((past, past + 1), (future, future + 1), step)))
    inferred = [curve.subject for curve in identify_curves(parse_printout(run.stream()))]
    true = [(curve.past, curve.future, curve.count) for curve in run.curves()]
    assert all(name in (right, None) for name, right in zip(inferred, true, strict=True))
    assert inferred == true or step not in ("1.", ".99")


def test_inserted_and_changed_frame_orders_are_described(diff):
    orders = FRAME.splitlines(keepends=True)
    assert diff(FRAME, FRAME.replace("\n", "\r\n")).cells == len(orders)
    (message,) = diff(FRAME, "".join([*orders[:40], "776144720310\n", *orders[40:]])).differences
    assert (
        message
        == "B, line 41: order 776144720310 draws a vector from (100, 200) to (163, 160)\n  and A has no such order"
    )
    (message,) = diff(FRAME, "".join([orders[0], "000764520764\n", *orders[2:]])).differences
    assert re.search(r"(?s)A, line 2.*advances the film.*B, line 2.*plots the dot at \(500, 500\)", message)


def test_folder_diff_reports_changed_missing_and_extra_files(tmp_path):
    mine = Path(shutil.copytree(GOLDEN, tmp_path / "mine"))
    (mine / "sample.prt").write_bytes(PAGES.encode())
    (mine / ".DS_Store").write_text("")
    assert edne.diff(GOLDEN, mine).match
    (mine / "table5.prt").rename(mine / "table6.prt")
    (mine / "README.md").write_text("other")
    (mine / "sample-plots" / "001_L16_N4_K0.4020").write_text(FRAME[:-13])
    messages = edne.diff(GOLDEN, mine).differences
    expected_text = (
        "README.md: the two files are not identical",
        "no such order",
        "table5.prt: missing from",
        "table6.prt: present only in",
    )
    assert [fragment in line for fragment, line in zip(expected_text, messages, strict=True)] == [True] * 4
    assert edne.diff(GOLDEN, mine).parts == ("layout", "frames")


def test_a_folders_totals_cover_all_its_files(tmp_path):
    changes = {"1.prt": ("0.74303403E-01", "0.74303493E-01"), "2.prt": ("0.23529412E 00", "0.23529413E 00")}
    for folder in "a", "b":
        (tmp_path / folder).mkdir()
    for name, (old, new) in changes.items():
        (tmp_path / "a" / name).write_bytes(PAGES.encode())
        (tmp_path / "b" / name).write_bytes(PAGES.replace(old, new, 1).encode())
    result = edne.diff(tmp_path / "a", tmp_path / "b")
    assert (result.worst, result.differing, result.parts) == (pytest.approx(90 / 74303493), 2, ("computed", "mean"))


@pytest.mark.parametrize(
    ("b", "options", "expected_text"),
    [
        (FRAME, {}, "B is a .4020 frame and A is not"),
        ("year,flow\n1950,5\n", {}, "not a printout"),
        ("$JOB  EDNE\n$DATA\n", {}, "never loaded"),
        (PAGES, {"ignore": "("}, "not a regular expression"),
        (PAGES, {"rtol": float("nan")}, "rtol"),
    ],
    ids=["frame-with-printout", "unrelated-csv", "job-never-loaded", "invalid-pattern", "nan-tolerance"],
)
def test_invalid_files_and_options_are_rejected(diff, b, options, expected_text):
    with pytest.raises(InputError, match=expected_text):
        diff(PAGES, b, **options)


def test_ignoring_every_line_or_truncating_a_job_does_not_give_a_match(diff):
    assert "nothing is left" in diff(PAGES, "", ignore="took|").differences[0]
    cut = as_simulator_job(PAGES).partition(NOTICE)[0]
    assert (diff(cut, cut).match, diff(as_simulator_job(""), "").match) == (False, True)


def test_stray_quote_in_a_csv_number_is_a_difference(diff):
    assert not diff(CSV, CSV.replace("0.800", '0.8"00', 1)).match


@pytest.mark.skipif(os.name != "posix", reason="making a link takes a privilege on Windows")
def test_linked_folders_are_followed(tmp_path):
    for name, text in ("a", PAGES), ("b", ""):
        for folder in name, f"{name}-real":
            (tmp_path / folder).mkdir()
        (tmp_path / f"{name}-real" / "x.prt").write_text(text)
        (tmp_path / name / "sub").symlink_to(tmp_path / f"{name}-real")
        (tmp_path / name / "loop").symlink_to(tmp_path / name)
    assert "missing from" in edne.diff(tmp_path / "a", tmp_path / "b").differences[0]
