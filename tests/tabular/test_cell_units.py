"""A unit after every number of a column, and the digits of the rows that are shown from a workbook."""

import pytest

from edne import InputError, assess
from tests.tabular.workbook.writers import edited, xlsx

LAYOUTS = {
    "dated": "date,x\n2023-05-01,{}\n2023-05-02,{}\n2023-05-03,NA\n2023-05-04,{}\n",
    "years": "year;x\n1990;{}\n1991;{}\n1992;{}\n",
    "named rows": "site,x\nSite 1,{}\nSite 2,{}\nSite 3,{}\n",
    "title and footer": "Results\n\nsite\tx\nA\t{}\nB\t{}\nC\t{}\n\nFigures may be revised\n",
    "one column": "x\n{}\n{}\n{}\n",
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("unit", [" ms", "ms", "s", " m3/s", " °C", " µg/L", " cubic feet", " dB(A)", " J", " U/L"])
def test_common_unit_is_read_and_reported(read, layout, unit):
    record = read(LAYOUTS[layout].format(f"279{unit}", f"<2.5{unit}", f"-14{unit}"))
    assert (record.values.tolist(), record.censoring.tolist()) == ([279, 2.5, -14], [0, -1, 0])
    assert record.unit == unit.strip()
    assert f'followed by "{unit.strip()}"' in record.notes[-1]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    "cells", [("5 ms", "7 ms", "2 s"), ("5 mW", "7 MW", "2 mW"), ("5 m2", "7 m3", "2 m2"), ("5ms", "7s", "2ms")]
)
def test_mixed_units_are_refused(read, layout, cells):
    with pytest.raises(InputError, match=f'does not have the same unit as "{cells[0]}"'):
        read(LAYOUTS[layout].format(*cells))


def test_number_without_the_unit_is_refused_unless_it_is_a_declared_code(read):
    content = LAYOUTS["years"].format("5 ms", "-999", "2 ms")
    with pytest.raises(InputError, match='line 3: "-999" does not have the same unit as "5 ms" in line 2'):
        read(content)
    assert read(content, missing=-999).values.tolist() == [5, 2]


def test_spacing_and_the_symbols_for_micro_and_litre_may_vary(read):
    assert read(LAYOUTS["years"].format("5 µg/l", "7µg/L", "2 \N{GREEK SMALL LETTER MU}g/L")).values.sum() == 14


def test_decimal_comma_before_a_unit_does_not_split_a_lone_column(read):
    assert read("x\n1,5 ms\n7,25 ms\n3,1 ms\n").values.tolist() == [1.5, 7.25, 3.1]


def test_lone_column_without_a_header_keeps_its_first_value(read):
    assert read("279 ms\n31 ms\n140 ms\n").values.tolist() == [279, 31, 140]


def test_mixed_units_that_spaces_put_in_their_own_column_raise_a_caution(read):
    assert "units" in [caution.name for caution in assess(read("5 ms\n700 ms\n2 s\n"), 1).cautions]


def test_where_reports_a_removed_extreme_that_has_a_unit():
    result = assess({"x": ["5 ms", "90 ms", "2 ms"], "flag": ["", "E", ""]}, 1, where="flag!=E")
    assert "passed_over" in [caution.name for caution in result.cautions]


def test_rows_from_a_workbook_show_the_digits_that_a_spreadsheet_does(read):
    book = xlsx([["flow", "depth", "id"], [9, 22.5, "12345678901234567890"], [4, 1.5, "b"]])
    record = read(edited(book, (b"<v>22.5</v>", b"<v>22.400000000000002</v>")), "flow")
    assert assess(record, 1).rows[0].cells == {"flow": "9", "depth": "22.4", "id": "12345678901234567890"}
    assert assess(read("flow,depth\n9,22.400000000000002\n4,1\n", "flow"), 1).rows[0].cells["depth"].endswith("002")


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    ("text", "reason"), [(" U", "non-detect"), ("U", "non-detect"), (" UJ", "non-detect"), (" est", "estimate")]
)
def test_qualifier_after_every_number_is_not_a_unit(read, layout, text, reason):
    with pytest.raises(InputError, match=f'"0.5{text}" is not a number: .* an? {reason}'):
        read(LAYOUTS[layout].format(f"0.5{text}", f"1{text}", f"0.5{text}"))


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    ("cells", "values"), [(("0", "12.5 mm", "3 mm"), [0, 12.5, 3]), (("0.0", "12.5 mm", "0"), [0, 12.5, 0])]
)
def test_zero_needs_no_unit(read, layout, cells, values):
    assert read(LAYOUTS[layout].format(*cells)).values.tolist() == values


def test_zero_without_a_unit_can_be_declared_missing(read):
    assert read(LAYOUTS["years"].format("5 ms", "0", "2 ms"), missing=0).values.tolist() == [5, 2]
