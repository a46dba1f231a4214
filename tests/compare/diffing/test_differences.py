"""Tests of how differences between two printouts are found, located and classified."""

import re
import tracemalloc

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from edne import InputError, Run, parse_deck, read_deck
from edne.compare.diffing.printouts import compare_printouts
from edne.compare.diffing.tolerance import make_rules
from edne.compare.findings import Cause, Comparison
from edne.compare.parsing.text_stream import TextStream
from tests.support import DECKS, GOLDEN, cards, number

SAMPLE = (GOLDEN / "sample.prt").read_text(encoding="ascii")
SMALL = (GOLDEN / "past_bounds_reversed.prt").read_text(encoding="ascii")
PAGED = Run(read_deck(DECKS / "sample.deck")).printout()


def diff(a, b, rtol=None):
    """Compare two printouts named A and B. Each may be text, bytes or a list of chunks of bytes."""

    def source(text, name):
        return TextStream(
            text if isinstance(text, list) else [text if isinstance(text, bytes) else text.encode()], name
        )

    comparison = Comparison(20)
    compare_printouts(source(a, "A"), source(b, "B"), make_rules(rtol, None, ()), comparison)
    return comparison


def print_tables(pasts, futures):
    return Run(parse_deck(cards(pasts, futures))).printout("asa")


def in_modern_format(printout):
    """Reformat a printout as a modern Fortran compiler would write the same FORMATs."""
    printout = re.sub(r"(?<=\d)E ", "E+", printout).replace("\n \n", "\n\n")
    return re.sub(r"(?m)^(0 +K.*\n)", r"\1\n", printout)


@pytest.mark.parametrize("rtol", [None, 0])
def test_paged_and_raw_match(rtol):
    comparison = diff(SAMPLE, PAGED, rtol)
    assert (comparison.differences, comparison.cells_compared) == (0, 16 * 7 + 16 * 8 + 100 * 4 + 11 * 151 * 2)


def test_differing_cell_is_reported_with_its_location_and_both_values():
    comparison = diff(SAMPLE, PAGED.replace("0.74303403E-01", "0.74303493E-01", 1))
    assert comparison.listed == [
        "table L=16 N=4, rank 2, row 2: 0.74303403E-01 in A, 0.74303493E-01 in B (relative difference 1.2e-06)"
    ]
    assert (comparison.cells_differing, comparison.worst) == (1, pytest.approx(90 / 74303493))


def test_cells_in_a_partial_block_and_on_curves_are_located():
    table1 = (GOLDEN / "table1.prt").read_text(encoding="ascii")
    assert (
        diff(table1, table1.replace("0.37777778E 01", "0.37777779E 01"))
        .listed[0]
        .startswith("table L=17 N=4, rank 17, row MEAN")
    )
    head, _, tail = table1.rpartition("0.17000000E 02")
    assert diff(table1, head + "0.18000000E 02" + tail).listed[0].startswith("curve 5, point 161, M")


def test_relative_tolerance_accepts_only_smaller_differences():
    changed = SAMPLE.replace("0.74303403E-01", "0.74303493E-01")
    assert [diff(SAMPLE, changed, rtol).cells_differing for rtol in (1e-6, 2e-6)] == [2, 0]


@pytest.mark.parametrize(
    "port",
    [
        in_modern_format(SAMPLE),
        in_modern_format(SAMPLE).replace("1\n   " + " " * 9 + "THE", "\f\n" + " " * 12 + "THE"),
        in_modern_format(PAGED),
    ],
    ids=["raw", "raw-with-form-feeds", "paged"],
)
def test_modern_formatting_matches_numerically_but_not_as_text(port):
    assert diff(SAMPLE, port, 0).listed == []
    assert diff(SAMPLE, port).differences


def g17(value):
    """Format a number as Fortran's G17.8 does."""
    return f"{value:#.8g}    " if 0.1 <= value < 1e8 else f"{value:.7E}"


SPELLINGS = [
    *(f"{{:{form}}}".format for form in (".8E", ".7e", ".10E", "+.8E", ".8g")),
    g17,
    lambda value: f"{value:.7e}".replace("e-0", "e-").replace("e+0", "e"),  # Rust
    lambda value: f"{value:.7E}".replace("E+", "D+0").replace("E-", "D-0"),
]


@pytest.mark.parametrize("spell", SPELLINGS, ids=[".8E", ".7e", ".10E", "+.8E", ".8g", "G17.8", "rust", "D-exponent"])
@pytest.mark.parametrize("form", ["asa", "pages"])
@pytest.mark.parametrize("deck", ["past_bounds_reversed", "step_zero", "step_loses_end_point"])
def test_common_number_formats_match_numerically(spell, form, deck):
    ours = Run(read_deck(DECKS / f"{deck}.deck")).printout(form)
    port = re.sub(r"  (0\.\d{8}E...)", lambda cell: spell(number(cell[1])).rjust(16), ours)
    assert diff(ours, port, 0).listed == diff(ours, port[:-1], 0).listed == []
    assert Cause.SPELLING in diff(ours, port).causes <= {Cause.SPELLING, Cause.SPACING}
    start, _, rest = port.rpartition("1" if "1" in port[-17:] else "2")
    assert diff(ours, f"{start}3{rest}", 0).cells_differing == 1


def test_two_spellings_of_a_tiny_number_are_the_same_number():
    ours = Run(parse_deck(cards(100, 50))).printout()
    assert (
        diff(ours, re.sub(r"0\.(\d)(\d{7})E-(\d\d)", lambda n: f" {n[1]}.{n[2]}e-{int(n[3]) + 1:02}", ours), 0).worst
        == 0
    )


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("1\n  ", "My port\n1\n  ", Cause.STRAY_LINE),
        ("0        MEAN", "debug: m=4\n0        MEAN", Cause.STRAY_LINE),
        ("0        MEAN", "            9   0.10000000E 00\n0        MEAN", Cause.CHANGED_LINE),
        ("THE PROBABILITY", "THE PROBABILTY", Cause.CHANGED_LINE),
        (" \n0           K", " \n" + SMALL[: SMALL.index("0           K")] + "0           K", Cause.PAGE_BREAK),
        (" \n0           K", " \n \n0           K", Cause.SPACING),
        ("0        MEAN", "         MEAN", Cause.SPACING),
        ("TRIALS\n", "TRIALS \n", Cause.SPACING),
    ],
    ids=[
        "banner",
        "debug-line",
        "extra-row",
        "misspelt-heading",
        "extra-page-heading",
        "extra-blank-line",
        "lost-carriage-control",
        "trailing-blank",
    ],
)
def test_layout_changes_are_classified_by_cause(old, new, cause):
    changed = SMALL.replace(old, new, 1)
    assert diff(SMALL, changed).causes == {cause}
    assert diff(SMALL, changed, 0).causes == {cause} - {Cause.SPACING}


def test_parts_include_differences_beyond_the_listed_ones():
    ours = print_tables(41, 3)
    port = re.sub(r"(?m)^( {12}[0-3].{17}).{17}", r"\1   0.99999999E 00", ours).replace("SDEV   0.", "SDEV   1.")
    assert [part.value for part in diff(ours, port).parts] == ["computed", "mirrored", "sdev"]


@pytest.mark.parametrize(("column", "part"), [(2, "computed"), (3, "mirrored")])
def test_middle_rank_belongs_to_the_computed_part(column, part):
    ours = print_tables(3, 1)
    port = re.sub(rf"(?m)^( {{12}}0.{{{17 * column - 17}}}).{{17}}", r"\1   0.99999999E 00", ours)
    assert [differing.value for differing in diff(ours, port).parts] == [part]


def test_wrong_curves_are_not_reported_as_missing():
    ours = Run(parse_deck(cards(2, 4, "", "1.", "0."))).printout("asa").splitlines(keepends=True)
    assert diff("".join(ours), "".join([ours[0], ours[2], ours[3], ours[3], ours[4]])).causes == {Cause.VALUE}


def test_curves_of_zeros_do_not_hide_a_missing_one():
    probabilities = ["0.50000000E 00", "0.25000000E 00", "0.12500000E 00", *["0.00000000E-38"] * 3]
    curves = [f"   0.10000000E 01   {probability}\n" for probability in probabilities]
    assert diff("".join(curves), "".join(curves[1:])).causes == {Cause.MISSING}


def test_two_short_curves_are_not_merged_to_the_previous_curves_length():
    run = Run(parse_deck(cards(6, 1, "", "1.", "1.") + "  1\n" + cards(3, 1, "", "1.", "1.")))
    assert diff(run.printout(), run.printout("csv")).listed == []


def test_three_digit_exponents_are_read_with_or_without_the_e():
    printout = Run(parse_deck(cards(175, 175)), "double").printout()
    assert re.search(r"E-\d{3}", printout)
    assert diff(printout, printout).differences == 0
    assert diff(printout, re.sub(r"(0\.\d{8})E(-\d{3})", r" \1\2", printout), 0).differences == 0


def test_missing_and_extra_tables_are_each_reported_once():
    comparison = diff(print_tables((3, 5), (1, 2)), print_tables((4, 6), (1, 2)))
    assert [line.partition(" (")[0] for line in comparison.listed] == [
        "table L=3 N=1: missing from B",
        "table L=3 N=2: missing from B",
        "table L=6 N=1: present only in B",
        "table L=6 N=2: present only in B",
    ]
    assert diff(print_tables((1, 30), (1, 20)), print_tables(30, 20)).differences == 599
    assert diff(print_tables(9, 1) + print_tables(2, 1), print_tables(2, 1)).listed == [
        "table L=9 N=1: missing from B (line 1 of A)"
    ]


def test_field_of_asterisks_counts_as_one_differing_cell():
    assert diff(SAMPLE, SAMPLE.replace("   0.11000000E 01", "*" * 17, 1), 0).cells_differing == 1


def test_trailing_form_feed_is_accepted_only_with_a_tolerance():
    assert [diff(SAMPLE, SAMPLE + "\f", rtol).differences for rtol in (0, None)] == [0, 1]


@pytest.mark.parametrize(("arithmetic", "rtol"), [("7094", None), ("double", 1e-5)])
def test_a_missing_curve_does_not_shift_the_rest(arithmetic, rtol):
    lines = Run(read_deck(DECKS / "past_bounds_reversed.deck"), arithmetic).printout("asa").splitlines(keepends=True)
    assert [line.partition(" (line")[0] for line in diff(SMALL, "".join(lines[:-9] + lines[-6:]), rtol).listed] == [
        "curve 5 (L=7 N=3 k=1): missing from B"
    ]


@pytest.mark.parametrize("rtol", [None, 0.1])
@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("PAST OBSERVATIONS", "PAST OBSERVATION"),
        ("AMONG  16", "AMONG  xx"),
        ("   0.74303403E-01", "  0.74303403E-01 "),
        ("   0.74303403E-01", "    0.74303403E-01"),
        ("0.74303403E-01", "0.743O3403E-01"),
        ("0.74303403E-01", "           NaN"),
        ("0.74303403E-01", "**************"),
        ("        MEAN", "        MEEN"),
        ("   0.11000000E 01", "  0.11000000E 01 "),
        ("         SDEV", "Segmentation fault\n         SDEV"),
    ],
)
def test_damaged_printout_matches_neither_the_original_nor_itself(old, new, rtol):
    damaged = SAMPLE.replace(old, new, 1)
    assert diff(SAMPLE, damaged, rtol).differences
    assert diff(damaged, damaged, rtol).differences


def test_a_cut_off_printout_never_matches_even_with_a_tolerance():
    for length in range(0, len(SMALL), 13):
        try:
            assert diff(SMALL, SMALL[:length], 0.1).differences
        except InputError:
            assert length < 40


@pytest.mark.parametrize("rtol", [None, 0.1])
def test_a_cut_off_printout_does_not_match_itself(rtol):
    for lines in 10, 15, 60, 200:
        cut = "".join(SAMPLE.splitlines(keepends=True)[:lines])
        assert "truncated" in diff(cut, cut, rtol).listed[0]


def test_every_changed_digit_is_found():
    for digit in list(re.finditer(r"\d", SMALL))[::5]:
        changed = SMALL[: digit.start()] + str((int(digit[0]) + 1) % 10) + SMALL[digit.end() :]
        assert diff(SMALL, changed).differences, digit


def test_only_the_first_twenty_differences_are_listed():
    comparison = diff(SAMPLE, Run(read_deck(DECKS / "sample.deck"), "double").printout())
    assert len(comparison.lines()) == 21
    assert comparison.lines()[-1] == f"... and {comparison.cells_differing - 20:,} more"


def test_memory_does_not_grow_with_the_printouts():
    table = (GOLDEN / "largest_table.prt").read_bytes()
    tracemalloc.start()
    comparison = diff([table] * 150, [table] * 150)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert comparison.cells_compared == 150 * 200 * 53
    assert peak < 20 * len(table)


insertions = st.binary(max_size=8) | st.text(" \n\f0123456789.E-K#", max_size=20).map(str.encode)
damaged_printouts = st.builds(
    lambda position, deleted, inserted: SMALL.encode()[:position] + inserted + SMALL.encode()[position + deleted :],
    st.integers(0, len(SMALL)),
    st.integers(0, 200),
    insertions,
)


@settings(max_examples=400)
@given(st.binary() | damaged_printouts, st.sampled_from([None, 0]))
def test_arbitrary_bytes_give_a_result_or_a_clear_error(data, rtol):
    try:
        comparison = diff(SMALL, data, rtol)
    except InputError as error:
        assert re.match("B(: this is (not a printout|a binary file|a column-binary)|, record)", str(error))  # noqa: PT017
    else:
        assert comparison.differences or rtol == 0 or data.split() == SMALL.encode().split()
