"""Every format gives the same record, within the same limits."""

import random
import struct
import sys
import venv
from datetime import datetime, timedelta
from pathlib import Path

import pytest
import xlwt

from edne import InputError
from edne.tabular.workbook import sheet_as_text
from tests.tabular.workbook.writers import edited, members_of, ods, saved, xls, xlsb, xlsx, zipped

SITES = [
    ["site", "date", "flow", "down"],
    ["Mill", datetime(1990, 1, 31), 1.234, timedelta(hours=1250, minutes=30)],
    [None, datetime(1991, 2, 1, 6), 963, timedelta(hours=12)],
    [None, datetime(1992, 3, 1), "<5", timedelta(minutes=45)],
    ["Weir", datetime(1990, 1, 31), 77, timedelta(hours=24)],
]
SMALL = [["year", "flow"], [1950, 5], [1951, 7]]

every_format = pytest.mark.parametrize("write", [xlsx, xls, xlsb, ods])


@every_format
def test_a_merged_site_name_labels_each_of_its_rows(read, write):
    data = write(SITES, merged=[(2, 4, 0)])
    record = read(data, "flow", where={"site": "Mill"})
    assert (record.values.tolist(), record.censoring.tolist()) == ([1.234, 963, 5], [0, 0, -1])
    assert list(record.dates) == ["1990-01-31", "1991-02-01 06:00:00", "1992-03-01"]
    assert "line 3 and 1 other line have part of a merged cell" in record.notes[0]


@every_format
def test_durations_are_read_in_hours(read, write):
    record = read(write(SITES), "down")
    assert record.values.tolist() == [1250.5, 12, 0.75, 24]
    assert "in hours" in record.notes[0]


def test_a_merged_year_labels_its_rows_but_a_merged_total_counts_once(read):
    rows = [["year", "rain", "total"], [1990, 5, 12], [None, 7], [1991, 3, 11], [None, 8]]
    data = xlsx(rows, merged=[(2, 3, 0), (4, 5, 0), (2, 3, 2), (4, 5, 2)])
    assert read(data, "rain", where={"year": "1991"}).values.tolist() == [3, 8]
    assert read(data, "total").values.tolist() == [12, 11]


def test_a_merged_header_name_is_not_copied_into_the_unit_row(read):
    data = xlsx([["year", "flow"], [None, "(cfs)"], *SMALL[1:]], merged=[(1, 2, 0)])
    assert read(data).column == "flow"
    assert not any("merged" in note for note in read(data).notes)


def test_a_merged_cell_gives_no_label_to_an_empty_row(read):
    data = xlsx([["site", "flow"], ["Mill", 5], [None, 7], [], ["Weir", 9]], merged=[(2, 4, 0)])
    record = read(data, "flow", where={"site": "Mill"})
    assert (record.values.tolist(), record.skipped) == ([5, 7], 0)


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_workbooks_saved_by_libreoffice_are_read(read, suffix):
    """A hidden sheet and a sheet of text come first. The table starts at B3, and its line 5 is hidden."""
    data = Path(__file__).with_name(f"gauges.{suffix}").read_bytes()
    record = read(data, "doubled", where={"site": "Mill"})
    assert record.values.tolist() == [2.468, 1926, 10]
    assert 'the sheet "Peaks" was read (the sheets are "Old" (hidden), "Read me", "Peaks"' in record.notes[0]
    assert read(data, sheet="old").values.tolist() == [5, 7]
    if suffix != "xls":
        assert "line 5 is hidden" in record.notes[1]
        with pytest.raises(InputError, match='line 6: "#DIV/0!"'):
            read(data, "ratio")


def test_ods_times_are_durations_only_if_one_in_the_column_is_outside_a_day():
    data = ods([[timedelta(hours=6), timedelta(hours=6)], [timedelta(hours=7), timedelta(hours=8)]])
    text, _ = sheet_as_text(edited(data, (b"PT08H", b"-PT08H")), "book", None)
    assert text.decode().split() == ["06:00:00", "6", "07:00:00", "-8"]


def test_each_xlsb_sheet_has_its_own_merged_cells(read):
    members = members_of(xlsb(SITES, merged=[(2, 4, 0)]))
    other = b'<Relationship Id="rId9" Type="/worksheet" Target="worksheets/other.bin"/><Relationship '
    members["xl/_rels/workbook.bin.rels"] = members["xl/_rels/workbook.bin.rels"].replace(b"<Relationship ", other, 1)
    members["xl/worksheets/other.bin"] = members_of(xlsb(SMALL))["xl/worksheets/sheet1.bin"]
    assert len(read(zipped(members), "flow", where={"site": "Mill"}).values) == 3


def test_an_uncalculated_ods_formula_is_rejected(read):
    formula = (b"<table:table-cell/>", b'<table:table-cell table:formula="of:=1+1"/>')
    with pytest.raises(InputError, match=r'line 4: "=1\+1"'):
        read(edited(ods([*SMALL, [1952, None]]), formula))


def ods_with_middle_cell(cell):
    """Return a one-column .ods workbook with this cell's XML between the values 5 and 9."""
    return edited(ods([[5], [None], [9]]), (b"<table:table-cell/>", cell.encode()))


@pytest.mark.parametrize(
    ("attributes", "inside", "text"),
    [
        pytest.param("", "<text:p>7.5</text:p>", "7.5", id="untyped text"),
        pytest.param("", "<text:p>7<text:span>.5</text:span></text:p>", "7.5", id="text with a span"),
        pytest.param(
            "",
            "<text:p>7<text:line-break/>5</text:p><text:p>dry</text:p>",
            "7 5 dry",
            id="line break and two paragraphs",
        ),
        pytest.param(
            "", "<office:annotation><text:p>7</text:p></office:annotation><text:p/>", "", id="annotation only"
        ),
        pytest.param('table:formula="of:=3+4"', "<text:p>7</text:p>", "7", id="untyped formula result"),
        pytest.param(
            'office:value-type="time" office:time-value="P0Y0M0DT6H0M0S"',
            "",
            "06:00:00",
            id="time with years and months",
        ),
        pytest.param('office:value-type="time" office:time-value="PT390M"', "", "06:30:00", id="time in minutes"),
        pytest.param('office:value-type="time" office:time-value="P0Y0M1DT6H0M0S"', "", "30", id="time over a day"),
    ],
)
def test_ods_cells_that_calamine_misreads_are_corrected(attributes, inside, text):
    converted, _ = sheet_as_text(
        ods_with_middle_cell(f"<table:table-cell {attributes}>{inside}</table:table-cell>"), "book", None
    )
    assert converted.decode().splitlines() == ["5", text, "9"]


def test_an_ods_sheet_without_value_types_is_read(read):
    assert (
        read(edited(ods(SMALL), (b"office:value-type", b"office:other"), (b"office:value=", b"office:x="))).column
        == "flow"
    )


def test_in_xls_a_format_with_a_unit_is_a_number(read):
    values = [60.2, 61.123456789, -3.5, 0.3]  # no date could give these back
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet")
    for row, (value, code) in enumerate(zip(values, ["0.0 mm", "# d", "General m³/s", "0.0 mm 雨"], strict=True)):
        sheet.write(row, 0, datetime(1990 + row, 1, 31, 6), xlwt.easyxf(num_format_str="yyyy-mm-dd hh:00"))
        sheet.write(row, 1, value, xlwt.easyxf(num_format_str=code))
    record = read(saved(book))
    assert record.values.tolist() == values
    assert record.dates[0] == "1990-01-31 06:00:00"


def ods_with_repeated_cell(rows, columns):
    return edited(
        ods([[5]]),
        (b"<table:table-row>", b'<table:table-row table:number-rows-repeated="%d">' % rows),
        (b"<table:table-cell ", b'<table:table-cell table:number-columns-repeated="%d" ' % columns),
    )


@pytest.mark.parametrize(
    ("data", "message"),
    [
        pytest.param(ods_with_repeated_cell(1_048_577, 1), "1,048,576 rows", id="ods rows"),
        pytest.param(ods_with_repeated_cell(1, 16_385), "16,384 columns", id="ods columns"),
        pytest.param(ods_with_repeated_cell(10**6, 90), "50,000,000 cells", id="ods cells"),
        pytest.param(xlsb([[None] * 999 + [5]], first_line=10**6), "50,000,000 cells", id="xlsb cells"),
        pytest.param(xlsb([[None] * 16_384 + [5]]), "16,384 columns|larger than the limits", id="xlsb columns"),
        pytest.param(
            edited(xlsb(SMALL), (struct.pack("<IIH", 2, 0, 300), struct.pack("<IIH", 0, 0, 300)[:3])),
            "not a readable",
            id="truncated xlsb record",
        ),
        pytest.param(xls(SMALL)[:1500], r"not a readable \.xls", id="truncated xls"),
        pytest.param(ods(SMALL).replace(b"content.xml", b"content.xml\0\0", 1), "not a readable", id="damaged zip"),
        pytest.param(edited(ods(SMALL), (b"</table:table>", b"")), "not a readable", id="unclosed XML"),
        pytest.param(b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password", id="encrypted xlsx"),
        pytest.param(
            zipped({**members_of(ods(SMALL)), "META-INF/manifest.xml": "<manifest:encryption-data/>"}),
            "password",
            id="encrypted ods",
        ),
    ],
)
def test_oversized_damaged_and_encrypted_workbooks_are_rejected_without_stray_output(read, capfd, data, message):
    with pytest.raises(InputError, match=message):
        read(data)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("write", "end", "piece"), [(xlsx, b"</row>", b"<c/>"), (ods, b"</table:table-row>", b"<table:table-cell/>")]
)
def test_an_oversized_row_is_rejected_before_it_is_fully_parsed(read, write, end, piece):
    with pytest.raises(InputError, match="16,384 columns"):
        read(edited(write([[5]]), (end, piece * 300_000)))


def test_empty_ods_rows_count_towards_the_row_limit(read, monkeypatch):
    monkeypatch.setattr("edne.tabular.workbook.sheet.MAX_ROWS", 10)
    with pytest.raises(InputError, match="more than 10 rows"):
        read(edited(ods(SMALL), (b"</table:table>", b"<table:table-row/>" * 10)))


def test_elements_outside_rows_do_not_count_towards_the_element_limit(read, monkeypatch):
    monkeypatch.setattr("edne.tabular.workbook.archive._MAX_ELEMENTS_PER_ROW", 20)
    links = b"</sheetData><hyperlinks>%s</hyperlinks>" % (b"<hyperlink/>" * 30)
    assert read(edited(xlsx(SMALL), (b"</sheetData>", links))).values.tolist() == [5, 7]


def test_an_oversized_styles_part_is_rejected(read, monkeypatch):
    monkeypatch.setattr("edne.tabular.workbook.archive._MAX_TREE_BYTES", 5000)
    with pytest.raises(InputError, match=r"styles\.xml is larger than"):
        read(edited(xlsx(SMALL), (b"</styleSheet>", b" " * 5000 + b"</styleSheet>")))


def test_startup_and_exit_output_of_the_child_process_is_ignored(read, tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text("import atexit; print('Hello'); atexit.register(print, 'Goodbye')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    assert read(xls(SMALL)).values.tolist() == [5, 7]


def test_the_child_process_uses_the_import_paths_of_its_parent(read, tmp_path, monkeypatch):
    venv.create(tmp_path, symlinks=sys.platform != "win32")
    monkeypatch.setattr(
        sys, "executable", str(tmp_path / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python"))
    )
    assert read(xls(SMALL)).values.tolist() == [5, 7]


@pytest.mark.parametrize(
    ("target", "value"),
    [
        ("sys.executable", "no-python"),
        ("sys.executable", None),
        ("edne.tabular.workbook.calamine_child.__file__", "no-script"),
    ],
)
def test_a_child_that_cannot_start_is_not_reported_as_a_damaged_file(read, monkeypatch, target, value):
    monkeypatch.setattr(target, value)
    with pytest.raises(InputError, match="failed to start"):
        read(xls(SMALL))


def test_a_sheet_too_large_for_calamine_is_rejected(read, capfd):
    corners = xlsb([[5], [None] * 16_383 + [7]])
    far_apart = edited(corners, (struct.pack("<IIH", 1, 0, 300), struct.pack("<IIH", 1_048_575, 0, 300)))
    with pytest.raises(InputError, match="limit"):
        read(far_apart)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("write", [xlsx, xlsb, ods])
def test_a_workbook_over_the_unpacked_size_limit_is_rejected(read, monkeypatch, write):
    monkeypatch.setattr("edne.tabular.workbook.archive.MAX_UNPACKED_BYTES", 500)
    with pytest.raises(InputError, match="unpacked"):
        read(write(SMALL))


@every_format
def test_a_sheet_over_the_text_size_limit_is_rejected(read, monkeypatch, write):
    monkeypatch.setattr("edne.tabular.workbook.sheet.MAX_TEXT_SIZE", 20)
    with pytest.raises(InputError, match="as text"):
        read(write(SMALL))


@pytest.mark.parametrize("write", [xlsx, xlsb])
def test_a_damaged_part_gives_a_record_or_an_error_that_names_the_file(read, capfd, write):
    members, rng = members_of(write(SMALL)), random.Random(1)
    sheet = next(name for name in members if "sheet1" in name)
    for _ in range(6):
        damaged = bytearray(members[sheet])
        damaged[rng.randrange(len(damaged))] = rng.randrange(256)
        try:
            outcome = len(read(zipped({**members, sheet: bytes(damaged)})).values)
        except InputError as error:
            outcome = "flows.csv" in str(error)
        assert outcome
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("write", [xls, xlsb, ods])
def test_the_error_without_calamine_names_the_extra_to_install(read, monkeypatch, write):
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    with pytest.raises(InputError, match=rf"\.{write.__name__} needs python-calamine.*edne\[workbooks\]"):
        read(write(SMALL))
