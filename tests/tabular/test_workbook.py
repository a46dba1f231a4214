import io
import zipfile
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest
from openpyxl.utils.datetime import MAC_EPOCH

from edne import InputError

INPUTS = Path(__file__).with_name("inputs")


def saved(rows, epoch=None):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.epoch = epoch or book.epoch
    for row in rows:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def edited(data, *changes):
    archive = zipfile.ZipFile(io.BytesIO(data))
    members = {name: archive.read(name) for name in archive.namelist()}
    for old, new in changes:
        assert any(old in content for content in members.values())
        members = {name: content.replace(old, new) for name, content in members.items()}
    return zipped(members)


FLOWS = saved([["date", "flow"], [datetime(1990, 1, 31), 1.234], [datetime(1991, 2, 1, 6), 963]])


def test_a_strict_workbook(read):
    strict = edited(
        FLOWS,
        (b"schemas.openxmlformats.org/spreadsheetml/2006/main", b"purl.oclc.org/ooxml/spreadsheetml/main"),
        (
            b"schemas.openxmlformats.org/officeDocument/2006/relationships",
            b"purl.oclc.org/ooxml/officeDocument/relationships",
        ),
        (b't="n"><v>32904<', b't="d"><v>1990-01-31<'),
    )
    assert (read(strict).values.tolist(), read(strict).dates) == ([1.234, 963], ["1990-01-31", "1991-02-01 06:00:00"])


def test_dates_counted_from_1904(read):
    assert read(saved([["date", "flow"], [datetime(1990, 1, 31), 5]], MAC_EPOCH)).dates == ["1990-01-31"]


def test_an_uncalculated_formula_troubles_only_its_own_column(read):
    data = (INPUTS / "flows_never_calculated.xlsx").read_bytes()
    assert len(read(data, "cfs").values) == 14
    with pytest.raises(InputError, match='"cfs", 3 "cumecs"'):
        read(data)
    assert read(edited(data, (b"B2*0.0283168</f><v>0", b"B2*0.0283168</f><v>191")), "cumecs").values[:2].tolist() == [
        191,
        0,
    ]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"\xd0\xcf\x11\xe0 and so on", r"\.xls .*Save it as"),
        (zipped({"content.xml": ""}), r"\.ods .*Save it as"),
        (saved([["year", "flow"], [1950, 5], [1951, "#DIV/0!"], [1952, 7]]), 'line 3: "#DIV/0!"'),
        (edited(FLOWS, (b'<row r="3"', b'<row r="999999999"')), "1,048,576 rows"),
        (edited(FLOWS, (b"</sheetData>", b"")), "not a readable"),
    ],
    ids=range(5),
)
def test_refusals(read, data, words):
    with pytest.raises(InputError, match=words):
        read(data)


def test_the_limit_on_unpacked_size(read, monkeypatch):
    monkeypatch.setattr("edne.tabular.workbook._LARGEST_UNPACKED", 1000)
    with pytest.raises(InputError, match="unpacked"):
        read(FLOWS)


@pytest.mark.parametrize("units", [[None, "hours"], [None, "(h)", "-"]])
def test_a_short_row_of_units(read, units):
    record = read(saved([["Serial", "Age", "Status"], units, ["A1", 50, "removed"], ["A2", 70, "running"]]))
    assert (record.column, record.values.tolist(), record.skipped) == ("Age", [50, 70], 0)
