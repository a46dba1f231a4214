"""What other columns show: units, a text at the blanks, counts of rows, copied events, and more kinds of mark."""

import numpy as np
import pytest

from edne import assess, losses, read_record
from tests.tabular.quality.test_quality_flags import FLOWS, STAGES, csv, marks
from tests.tabular.test_expected import INPUTS

FIRES = INPUTS / "fourth" / "fires_repeated_by_district.csv"


def said(found, name):
    """The caution's text, which must be a note too. Empty if there is none."""
    texts = [caution.text for caution in found.cautions if caution.name == name]
    assert all(any(note.endswith(text[:-1]) for note in found.notes) for text in texts)
    return " ".join(texts)


UNITS = marks("mg/L", **{"ug/L": [137, 116]})


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"flow": FLOWS, "in": UNITS}, True),
        ({"in": UNITS, "site": marks("Mill"), "flow": FLOWS}, True),
        ({"flow": FLOWS, "stage": STAGES, "in": UNITS}, False),
        ({"flow": FLOWS, "in": marks("mg/L", **{"mg/l": [137], "N/A": [96], "": [45]})}, False),
        ({"flow": FLOWS, "in": marks("ft", m=[137])}, True),
        ({"flow": FLOWS, "in": marks("F", C=[137])}, False),
        ({"flow": FLOWS, "in": marks("ppm", ppb=[137])}, False),
        ({"flow": FLOWS, "result_units": marks("ppm", ppb=[137])}, True),
        ({"flow": FLOWS, "unit": marks("P1", P2=[137])}, False),
        ({"flow": FLOWS, "unit": [f"{'abcdef'[at % 6]}g" for at in range(14)]}, False),
        ({"flow": FLOWS, "checked": marks("1/2/1990", **{"3/4/1991": [137]})}, False),
    ],
)
def test_a_unit_that_changes(read, columns, expected):
    assert bool(said(assess(read(csv(**columns), "flow"), 1), "units")) == expected


def test_the_unit_of_the_extreme_is_seen_in_a_long_file(read):
    rows = [f"{at % 97},mg/L\n" for at in range(9000)]
    rows[4001] = "500,ug/L\n"
    assert '"mg/L" and "ug/L"' in said(assess(read("zinc,in\n" + "".join(rows)), 1), "units")


@pytest.mark.parametrize(
    ("at_gaps", "elsewhere", "expected"),
    [
        (["Not Detected"] * 3, "", True),
        (["Not Detected"] * 2, "", False),
        (["<", "<", "", "x"], "", True),
        (["BLD", "BLD", "", "x", "y"], "", False),
        (["Not Detected"] * 3, "Not Detected", False),
        *(([text] * 3, "", False) for text in ("U", "Missing", "No data", "0.5", "Jan 1990")),
    ],
)
def test_a_text_just_at_the_blanks(read, at_gaps, elsewhere, expected):
    count = len(at_gaps)
    content = csv(state=[*at_gaps, elsewhere, *[""] * (13 - count)], stage=STAGES, flow=[""] * count + FLOWS[count:])
    assert (f'"state" is "{at_gaps[0]}"' in said(assess(read(content, "flow"), 1), "blanks")) == expected


SIZES, COUNTS = [310, 315, 320, 330, 345, 350], [2, 7, 19, 8, 0, 1]


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({}, True),
        ({"size": SIZES[::-1]}, True),
        ({"size": [310, 320, 315, 330, 345, 350]}, False),
        ({"size": [310, 310, 310, 310, 345, 350]}, False),
        ({"size": SIZES[:4], "n": COUNTS[:4]}, False),
        ({"year": range(1950, 1956)}, False),
        (dict.fromkeys("abc", "uvwxyz"), False),
        *(({"n": n}, False) for n in ([3] * 6, range(2, 8), range(6, 0, -1), [1, 2, 1, 1, 0, 1], [2, 7.5, 9, 8, 0, 1])),
    ],
)
def test_counts_of_rows(columns, expected):
    text = said(assess({"size": SIZES, "n": COUNTS} | columns, 1, column="size"), "counts")
    assert text.startswith('"n" may say how often each value came, 37 times') if expected else not text


def test_an_event_in_several_rows():
    for found in assess(FIRES, 1), losses(FIRES):
        assert said(found, "copied").startswith("line 16 and 1 more are each a repeat of line 15")
        assert '"F314"' in said(found, "copied")
        assert not said(found, "code")
    assert not said(assess(FIRES, 1, lower=True), "copied")


@pytest.mark.parametrize(("old", "new"), [("F301", "F314"), ("F314", "")])
def test_ties_that_share_nothing_of_their_own_are_no_copies(read, old, new):
    assert not said(assess(read(FIRES.read_text("utf-8").replace(old, new)), 1), "copied")


def test_ties_on_other_dates_are_no_copies():
    record = read_record(FIRES)
    dates = [f"{date[:8]}{at % 28 + 1:02}" for at, date in enumerate(record.dates)]
    names = np.where(record.values == record.values.max(), "F314", "")
    assert not said(assess({"event": names, "date": dates, "area": record.values}, 1), "copied")


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"SYM": marks("", E=[137])}, True),
        ({"SYM": marks("", E=FLOWS[:7])}, False),
        ({"SYM": marks("", **{"4.5": [137]})}, False),
        ({"site": marks("Mill"), "SYM": marks("", E=[137])}, False),
    ],
)
def test_a_seldom_filled_column_after_the_values_holds_marks(read, columns, expected):
    assert bool(said(assess(read(csv(flow=FLOWS, **columns), "flow"), 1), "marked")) == expected


@pytest.mark.parametrize(
    ("name", "long", "short", "expected"),
    [
        ("status", 0, 1, True),
        ("cens", 1, 0, True),
        ("fate", "Running", "broke", True),
        ("fate", "S", "F", True),
        ("sex", "M", "F", False),
        ("delta", 0, 1, False),
        ("broke", "FALSE", "TRUE", False),
        ("cens", "x", "", False),
    ],
)
def test_two_texts_in_an_undated_table_have_no_usual_one(name, long, short, expected):
    columns = {"hours": FLOWS, name: [long if hours > 50 else short for hours in FLOWS]}
    text = said(assess(columns, 1, column="hours"), "marked")
    assert (f'"{long}" in line 3 (the largest value; 10 of 14 have it)' in text) == expected
    assert not said(assess(columns | {"year": range(1950, 1964)}, 1, column="hours"), "marked")
