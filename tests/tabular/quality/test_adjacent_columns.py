"""Cautions from other columns: mixed units, non-detects, frequency tables, duplicated events and unnamed flags."""

import numpy as np
import pytest

from edne import assess, losses, read_record
from tests.tabular.quality.test_quality_flags import FLOWS, STAGES, csv, flag_cells
from tests.tabular.test_expected import INPUTS

FIRES = INPUTS / "fourth" / "fires_repeated_by_district.csv"


def caution_text(result, name):
    """Return the named caution's text, or an empty string, after checking that it is also given as a note."""
    texts = [caution.text for caution in result.cautions if caution.name == name]
    assert all(any(note.endswith(text[:-1]) for note in result.notes) for text in texts)
    return " ".join(texts)


UNITS = flag_cells("mg/L", **{"ug/L": [137, 116]})


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"flow": FLOWS, "in": UNITS}, True),
        ({"in": UNITS, "site": flag_cells("Mill"), "flow": FLOWS}, True),
        ({"flow": FLOWS, "stage": STAGES, "in": UNITS}, False),
        ({"flow": FLOWS, "in": flag_cells("mg/L", **{"mg/l": [137], "N/A": [96], "": [45]})}, False),
        ({"flow": FLOWS, "in": flag_cells("ft", m=[137])}, True),
        ({"flow": FLOWS, "in": flag_cells("F", C=[137])}, False),
        ({"flow": FLOWS, "in": flag_cells("ppm", ppb=[137])}, False),
        ({"flow": FLOWS, "result_units": flag_cells("ppm", ppb=[137])}, True),
        ({"flow": FLOWS, "unit": flag_cells("P1", P2=[137])}, False),
        ({"flow": FLOWS, "unit": [f"{'abcdef'[index % 6]}g" for index in range(14)]}, False),
        ({"flow": FLOWS, "checked": flag_cells("1/2/1990", **{"3/4/1991": [137]})}, False),
    ],
    ids=[
        "on the right",
        "on the left, past text",
        "past a numeric column",
        "one unit in two cases",
        "feet and metres",
        "single letters",
        "unknown units",
        "unknown units, named column",
        "codes with digits",
        "six units",
        "dates",
    ],
)
def test_mixed_units_in_an_adjacent_column_raise_a_caution(read, columns, expected):
    assert bool(caution_text(assess(read(csv(**columns), "flow"), 1), "units")) == expected


def test_the_unit_of_the_extreme_is_seen_in_a_long_file(read):
    rows = [f"{index % 97},mg/L\n" for index in range(9000)]
    rows[4001] = "500,ug/L\n"
    assert '"mg/L" and "ug/L"' in caution_text(assess(read("zinc,in\n" + "".join(rows)), 1), "units")


@pytest.mark.parametrize(
    ("beside_missing", "elsewhere", "expected"),
    [
        (["Not Detected"] * 3, "", True),
        (["Not Detected"] * 2, "", False),
        (["<", "<", "", "x"], "", True),
        (["BLD", "BLD", "", "x", "y"], "", False),
        (["Not Detected"] * 3, "Not Detected", False),
        *(([text] * 3, "", False) for text in ("U", "Missing", "No data", "0.5", "Jan 1990")),
    ],
)
def test_text_found_only_beside_missing_values_raises_a_caution(read, beside_missing, elsewhere, expected):
    count = len(beside_missing)
    content = csv(
        state=[*beside_missing, elsewhere, *[""] * (13 - count)], stage=STAGES, flow=[""] * count + FLOWS[count:]
    )
    assert (f'"state" is "{beside_missing[0]}"' in caution_text(assess(read(content, "flow"), 1), "blanks")) == expected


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
    ids=[
        "ascending",
        "descending",
        "unsorted",
        "mostly tied",
        "four rows",
        "dated",
        "five columns",
        "constant counts",
        "rising counts",
        "countdown",
        "small counts",
        "fractional counts",
    ],
)
def test_frequency_table_raises_a_caution(columns, expected):
    text = caution_text(assess({"size": SIZES, "n": COUNTS} | columns, 1, column="size"), "counts")
    assert text.startswith('"n" may give the frequency of each value (37 observations') if expected else not text


def test_extreme_event_repeated_in_several_rows_raises_a_caution():
    for result in assess(FIRES, 1), losses(FIRES):
        assert caution_text(result, "copied").startswith("line 16 and 1 other line have the same date, value and ")
        assert "as line 15, so one event" in caution_text(result, "copied")
        assert '"F314"' in caution_text(result, "copied")
        assert not caution_text(result, "code")
    assert not caution_text(assess(FIRES, 1, lower=True), "copied")


@pytest.mark.parametrize(("old", "new"), [("F301", "F314"), ("F314", "")])
def test_tied_extremes_without_a_unique_shared_cell_are_not_duplicates(read, old, new):
    assert not caution_text(assess(read(FIRES.read_text("utf-8").replace(old, new)), 1), "copied")


def test_tied_extremes_on_different_dates_are_not_duplicates():
    record = read_record(FIRES)
    dates = [f"{date[:8]}{index % 28 + 1:02}" for index, date in enumerate(record.dates)]
    names = np.where(record.values == record.values.max(), "F314", "")
    assert not caution_text(assess({"event": names, "date": dates, "area": record.values}, 1), "copied")


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"SYM": flag_cells("", E=[137])}, True),
        ({"SYM": flag_cells("", E=FLOWS[:7])}, False),
        ({"SYM": flag_cells("", **{"4.5": [137]})}, False),
        ({"site": flag_cells("Mill"), "SYM": flag_cells("", E=[137])}, False),
    ],
    ids=["one flag", "half filled", "numeric", "not adjacent"],
)
def test_mostly_empty_text_column_after_the_values_is_read_as_flags(read, columns, expected):
    assert bool(caution_text(assess(read(csv(flow=FLOWS, **columns), "flow"), 1), "marked")) == expected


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
def test_status_column_in_an_undated_table_is_reported_even_for_its_commoner_text(name, long, short, expected):
    columns = {"hours": FLOWS, name: [long if hours > 50 else short for hours in FLOWS]}
    text = caution_text(assess(columns, 1, column="hours"), "marked")
    assert (f'the largest value (line 3) is flagged "{long}" (10 of 14 rows)' in text) == expected
    assert not caution_text(assess(columns | {"year": range(1950, 1964)}, 1, column="hours"), "marked")


@pytest.mark.parametrize(
    ("name", "beside_values", "beside_missing", "expected"),
    [
        ("Station name", "", "Alder Weir", False),
        ("Ort", "Alder Weir", "North Weir", False),
        ("Ort", "Alder Weir", "Below Alder Weir", False),
        ("state", "Detected", "Not Detected", True),
        ("remark", "ok", "too faint", True),
    ],
)
def test_a_site_name_beside_missing_values_raises_no_caution(name, beside_values, beside_missing, expected):
    columns = {name: [beside_values] * 10 + [beside_missing] * 4, "flow": FLOWS[:10] + [None] * 4}
    assert bool(caution_text(assess(columns, 1), "blanks")) == expected


def test_following_the_advice_on_blanks_counts_the_non_detects():
    columns = {"state": [""] * 10 + ["absent"] * 4, "flow": FLOWS[:10] + [None] * 4}
    assert "--left-censored state=absent" in caution_text(assess(columns, 1), "blanks")
    assert assess(columns, 1, left_censored="state=absent").censored == 4
