"""The .xlsx parser, including comparisons with python-calamine."""

import io
import sys
from datetime import date, datetime, time, timedelta
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.utils.datetime import MAC_EPOCH
from python_calamine import CalamineWorkbook

from edne import InputError
from edne.tabular.parsing.grid import WORKBOOK_SEPARATOR
from edne.tabular.workbook import sheet_as_text
from tests.tabular.workbook.writers import edited, members_of, saved, xlsx, zipped

INPUTS = Path(__file__).parent.with_name("inputs")
FLOWS = xlsx([["date", "flow"], [datetime(1990, 1, 31), 1.234], [datetime(1991, 2, 1, 6), 963]])


def read_cells(data, sheet=None):
    text, _ = sheet_as_text(data, "book", sheet)
    return [line.split(WORKBOOK_SEPARATOR) for line in text.decode().split("\n")[:-1]]


def xlsx_with_row_xml(xml):
    one = b'<c r="A1" t="n"><v>1</v></c>'
    return edited(xlsx([[1]]), (one, xml.encode()))


def xlsx_with_formatted_cell(value, code):
    book = openpyxl.Workbook()
    book.active.cell(1, 1, value).number_format = code
    return saved(book)


def assert_as_calamine_reads(data, title):
    calamine_rows = (
        CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_name(title).to_python(skip_empty_area=False)
    )
    expected = {(y, x): value for y, row in enumerate(calamine_rows) for x, value in enumerate(row) if value != ""}
    actual = {(y, x): text for y, row in enumerate(read_cells(data, title)) for x, text in enumerate(row) if text}
    assert actual.keys() == expected.keys()
    for place, value in expected.items():
        if isinstance(value, str | bool):
            assert actual[place] == str(value).replace("\n", " ")
        elif isinstance(value, timedelta):
            assert float(actual[place]) == value / timedelta(hours=1)
        elif isinstance(value, date | time):
            assert type(value).fromisoformat(actual[place]) == value
        else:
            assert float(actual[place]) == value


@pytest.mark.parametrize("path", sorted(INPUTS.rglob("*.xlsx")), ids=lambda path: path.stem)
def test_saved_workbooks_agree_with_calamine(path):
    data = path.read_bytes()
    if path.stem == "flows_never_calculated":  # Otherwise edne gives the formulas, and calamine their stored zeros.
        data = edited(data, (b'fullCalcOnLoad="1"', b""))
    for title in CalamineWorkbook.from_filelike(io.BytesIO(data)).sheet_names:
        assert_as_calamine_reads(data, title)


VALUES = st.one_of(
    st.none(),
    st.booleans(),
    st.integers(-(10**12), 10**12),
    st.floats(-1e30, 1e30),
    st.text('ab 1,<&"é流\n', min_size=1, max_size=6).filter(str.strip),
    st.dates(date(1904, 1, 2), date(2200, 1, 1)),
    st.datetimes(datetime(1904, 1, 2), datetime(2200, 1, 1)).map(lambda when: when.replace(microsecond=0)),
    st.times().map(lambda when: when.replace(microsecond=0)),
    st.integers(0, 10**7).map(lambda minutes: timedelta(minutes=minutes)),
)


@settings(max_examples=40)
@given(st.lists(st.lists(VALUES, max_size=30), min_size=1, max_size=5), st.sampled_from([None, MAC_EPOCH]))
def test_generated_sheets_agree_with_calamine(rows, epoch):
    assert_as_calamine_reads(xlsx(rows, epoch=epoch), "Sheet")


@pytest.mark.parametrize(
    ("xml", "row"),
    [
        pytest.param(
            '<c r="A1"><v>1</v></c><c r="B1" s="0"/><c><v>3</v></c>', ["1", "", "3"], id="last cell has no reference"
        ),
        pytest.param("<c/><c/><c><v>3</v></c><c><v>4</v></c>", ["", "", "3", "4"], id="no references"),
        pytest.param(
            '<c t="inlineStr"><is><t>Peak</t><r><t> fl</t></r><r><t>ow</t></r></is></c>', ["Peak flow"], id="rich text"
        ),
        pytest.param('<c t="inlineStr"><is><t>雨</t><rPh><t>あめ</t></rPh></is></c>', ["雨"], id="phonetic guide"),
        pytest.param(
            '<c t="inlineStr"><is><t>Peak_x0020_flow_x000D_(_x005F_x0041_)</t></is></c>',
            ["Peak flow (_x0041_)"],
            id="escapes",
        ),
        pytest.param('<c t="str"><f>A2</f><v>a_x00e9__xD83C__xDF0A_</v></c>', ["aé🌊"], id="surrogate pair"),
        pytest.param('<c t="str"><f>""</f><v></v></c><c><v>2</v></c>', ["", "2"], id="empty formula result"),
        pytest.param('<c t="b"><v>1</v></c><c t="b"><v>0</v></c>', ["True", "False"], id="booleans"),
        pytest.param("<c><f>1+1</f></c>", ["=1+1"], id="uncalculated formula"),
    ],
)
def test_each_kind_of_cell_xml_is_converted_to_text(xml, row):
    assert read_cells(xlsx_with_row_xml(xml)) == [row]


@pytest.mark.parametrize(
    ("value", "code", "text"),
    [
        (52.1875, "[h]:mm", "1252.5"),
        (0.5, "[h]:mm:ss", "12"),  # a built-in format
        (-0.25, "[HH]:MM;@", "-6"),
        (0.125, "[mm]:ss", "3"),
        (0.5, "h:mm", "12:00:00"),
        (32904, "mm-dd-yy", "1990-01-31"),
        (32904, "[$-409]d\\-mmm\\-yy;@", "1990-01-31"),
        (32904.5, "yyyy-mm-dd hh:mm:ss.000", "1990-01-31 12:00:00"),
        (32904.5, "yyyy-mm-dd hh:00", "1990-01-31 12:00:00"),
        (59, "yyyy-mm-dd", "1900-02-28"),
        (61, "yyyy-mm-dd", "1900-03-01"),
        (-363, "yyyy-mm-dd", "1899-01-01"),  # as LibreOffice counts
        (1e12, "yyyy-mm-dd", "#VALUE!"),
        (12.5, '0.0 "mm"', "12.5"),
        (12.5, "0.0 mm", "12.5"),
        (12.5, 'General" days"', "12.5"),
        (12.5, "[Red]@", "12.5"),
        (12.5, '"dry"', "12.5"),
        (0.294, "0.0%", "0.2940"),
    ],
)
def test_the_number_format_decides_between_number_date_and_duration(value, code, text):
    assert read_cells(xlsx_with_formatted_cell(value, code)) == [[text]]


@pytest.mark.parametrize("spelling", [str.upper, lambda name: name.replace("/", "\\"), "/{}".format])
def test_part_names_may_vary_in_case_and_slashes(spelling):
    assert read_cells(zipped({spelling(name): part for name, part in members_of(FLOWS).items()})) == read_cells(FLOWS)


def test_a_relationship_target_may_use_backslashes():
    assert read_cells(edited(FLOWS, (b"/xl/worksheets/sheet1.xml", b"Worksheets\\Sheet1.xml"))) == read_cells(FLOWS)


def test_a_strict_workbook_is_read():
    strict = edited(
        FLOWS,
        (b"schemas.openxmlformats.org/spreadsheetml/2006/main", b"purl.oclc.org/ooxml/spreadsheetml/main"),
        (
            b"schemas.openxmlformats.org/officeDocument/2006/relationships",
            b"purl.oclc.org/ooxml/officeDocument/relationships",
        ),
        (b't="n"><v>32904<', b't="d"><v>1990-01-31<'),
    )
    assert read_cells(strict) == [["date", "flow"], ["1990-01-31", "1.2340"], ["1991-02-01 06:00:00", "963"]]


def test_a_number_stored_with_an_exponent_is_read(read):
    assert read(edited(FLOWS, (b">1.234<", b">1.234E-2<"))).values.tolist() == [0.01234, 963]


def test_xlsx_is_read_without_optional_libraries(read, monkeypatch):
    for name in "openpyxl", "python_calamine":
        monkeypatch.setitem(sys.modules, name, None)
    assert read(FLOWS).values.tolist() == [1.234, 963]


def test_an_uncalculated_formula_affects_only_its_own_column(read):
    data = (INPUTS / "flows_never_calculated.xlsx").read_bytes()
    assert len(read(data, "cfs").values) == 14
    with pytest.raises(InputError, match='"cfs", 3 "cumecs"'):
        read(data)
    one_calculated = edited(data, (b"B2*0.0283168</f><v>0", b"B2*0.0283168</f><v>191"))
    assert read(one_calculated, "cumecs").values[:2].tolist() == [191, 0]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        pytest.param(
            xlsx([["year", "flow"], [1950, 5], [1951, "#DIV/0!"], [1952, 7]]), 'line 3: "#DIV/0!"', id="error cell"
        ),
        pytest.param(edited(FLOWS, (b'<row r="3"', b'<row r="1048577"')), "1,048,576 rows", id="too many rows"),
        pytest.param(edited(FLOWS, (b'<row r="3"', b'<row r="0"')), "not a readable", id="row zero"),
        pytest.param(edited(FLOWS, (b'r="B3"', b'r="XFE3"')), "16,384 columns", id="too many columns"),
        pytest.param(edited(FLOWS, (b'r="B3"', b'r="ZZZZZZZZZZ3"')), "16,384 columns", id="long column reference"),
        pytest.param(edited(FLOWS, (b"</sheetData>", b"")), "not a readable", id="unclosed XML"),
        pytest.param(
            edited(FLOWS, (b'state="visible"', b'state="hidden"')), "every sheet is hidden", id="all sheets hidden"
        ),
        pytest.param(
            edited(FLOWS, (b"<workbook ", b"<document "), (b"</workbook>", b"</document>")),
            "not a workbook",
            id="other Office document",
        ),
        pytest.param(zipped({"flows.csv": "5\n7\n"}), "Unpack it", id="plain zip archive"),
    ],
)
def test_error_cells_and_invalid_workbooks_are_rejected(read, data, message):
    with pytest.raises(InputError, match=message):
        read(data)


@pytest.mark.parametrize("units", [[None, "hours"], [None, "(h)", "-"]])
def test_a_partial_row_of_units_is_not_read_as_data(read, units):
    record = read(xlsx([["Serial", "Age", "Status"], units, ["A1", 50, "removed"], ["A2", 70, "running"]]))
    assert (record.column, record.values.tolist(), record.skipped) == ("Age", [50, 70], 0)
