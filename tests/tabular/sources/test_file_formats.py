"""Compressed files, unsupported formats, and text encodings."""

import gzip
import io
import json
from types import SimpleNamespace

import pytest

from edne import InputError, read_record
from tests.tabular.workbook.writers import xlsx

ROWS = "1950,5.5\n1951,9.5\n1952,7.5\n"
FLOWS = [5.5, 9.5, 7.5]
GZIPPED = gzip.compress(f"year,flow\n{ROWS}".encode())
JAPANESE = f"年,流量\n{ROWS}".encode("shift_jis")


@pytest.mark.parametrize(
    "data",
    [GZIPPED, gzip.compress(b"flow\n5.5\n") + gzip.compress(b"9.5\n7.5\n"), gzip.compress(xlsx([[5.5], [9.5], [7.5]]))],
    ids=["plain", "joined", "workbook"],
)
def test_gzip_is_decompressed(read, data):
    assert read(data).values.tolist() == FLOWS


def test_gzip_on_standard_input_with_an_encoding(monkeypatch):
    monkeypatch.setattr("sys.stdin", SimpleNamespace(buffer=io.BytesIO(gzip.compress(JAPANESE))))
    assert read_record("-", "流量", encoding="shift_jis").values.tolist() == FLOWS


def test_size_limit_applies_to_the_decompressed_data(read, monkeypatch):
    monkeypatch.setattr("edne.tabular.sources.files.MAX_FILE_BYTES", 10**6)
    with pytest.raises(InputError, match="larger than 1 MB, the limit for a decompressed data file"):
        read(gzip.compress(b"5\n" * 500_001))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        pytest.param(GZIPPED[:5], "gzip file is truncated", id="gzip truncated in its header"),
        pytest.param(GZIPPED[:-12], "gzip file is truncated", id="gzip truncated in its data"),
        pytest.param(GZIPPED[:-1], "gzip file is truncated", id="gzip truncated in its trailer"),
        pytest.param(GZIPPED[:10] + b"\xff" + GZIPPED[11:], "gzip file is damaged", id="gzip with corrupt data"),
        pytest.param(GZIPPED[:-8] + bytes(4) + GZIPPED[-4:], "gzip file is damaged", id="gzip with a wrong checksum"),
        pytest.param(GZIPPED + b"1953,99\n", "gzip file is damaged", id="gzip with trailing text"),
        pytest.param(b"CDF\x01\0\0\0\0", "is netCDF.*to_csv", id="netCDF"),
        pytest.param(gzip.compress(b"CDF\x02\0\0\0\0"), "is netCDF", id="gzipped netCDF"),
        pytest.param(b"\x89HDF\r\n\x1a\n\0\0", "is HDF5 or netCDF-4.*to_csv", id="HDF5"),
        pytest.param(b"PAR1\x15\x04\x15\x10PAR1", "is Parquet.*to_csv", id="Parquet"),
        pytest.param("[5.5, 9.5, 7.5]", "is JSON.*to_csv", id="JSON list"),
        pytest.param(json.dumps({"flow": FLOWS}, indent=1).encode("utf-16"), "is JSON", id="JSON in UTF-16"),
        pytest.param(
            json.dumps([{"year": 1950, "flow": 5.5}] * 500, indent=0), r"is JSON,.*read_json\(FILE\)", id="long JSON"
        ),
        pytest.param(
            '{"flow": 5.5}\r\n{"flow": 9.5}\r\n', r"is JSON Lines.*read_json\(FILE, lines=True\)", id="JSON Lines"
        ),
    ],
)
def test_damaged_gzip_and_unsupported_formats_are_rejected(read, data, message):
    with pytest.raises(InputError, match=message):
        read(data)


@pytest.mark.parametrize(
    "top",
    ["[year],flow", "[1],flow", "{year},flow", '{"site": 7}\nyear,flow', "[]\nyear,flow", "PAR1,flow", "CDF,flow"],
)
def test_table_that_starts_like_another_format_is_read(read, top):
    assert read(f"{top}\n{ROWS}", "flow").values.tolist() == FLOWS


@pytest.mark.parametrize("remark", ["", "long " * 1000])
def test_table_below_two_lines_of_json_is_read(read, remark):
    assert read(f'{{"site": 7}}\n{{"remark": "{remark}"}}\nyear,flow\n{ROWS}').values.tolist() == FLOWS


def test_json_list_with_one_number_per_line_is_read(read):
    assert read(json.dumps(FLOWS, indent=1)).values.tolist() == FLOWS


@pytest.mark.parametrize(
    ("name", "encoding"), [("流量", "Shift-JIS"), ("流量", "iso2022_jp"), ("расход", "cp1251"), ("流量", "utf-16")]
)
def test_encoding_option_decodes_the_header(read, name, encoding):
    record = read(f"year,{name}\n{ROWS}".encode(encoding), encoding=encoding)
    assert record.column == name
    assert record.notes == ()


@pytest.mark.parametrize("encoding", ["klingon", "", "base64", "rot13", "undefined", "punycode", "a\0b", 1252])
def test_invalid_encoding_name_is_rejected(read, encoding):
    with pytest.raises(InputError, match="`encoding` must name a text encoding"):
        read(ROWS, encoding=encoding)


@pytest.mark.parametrize(
    ("data", "encoding", "message"),
    [
        pytest.param(b"flow\r5\r\xe9\r", "utf8", "line 3: the byte 0xe9 is not valid in utf-8", id="invalid UTF-8"),
        pytest.param(
            b"\xef\xbb\xbf5\n\xe9\n", "utf-8-sig", "line 2: the byte 0xe9", id="invalid UTF-8 after a byte order mark"
        ),
        pytest.param(
            ROWS.encode("utf-8-sig"), "cp1252", "Unicode byte-order mark", id="code page with a byte order mark"
        ),
        pytest.param(xlsx([[5], [7]]), "cp1252", "a workbook", id="workbook"),
    ],
)
def test_encoding_that_does_not_match_the_file_is_rejected(read, data, encoding, message):
    with pytest.raises(InputError, match=message):
        read(data, encoding=encoding)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("流量", "shift_jis"),
        ("値", "shift_jis"),
        ("流量m3", "gbk"),
        ("流量", "big5"),
        ("유량", "euc_kr"),
        ("сток", "cp1251"),
    ],
)
def test_a_garbled_header_gets_a_note(read, name, encoding):
    assert "--encoding" in read(f"year,{name}\n{ROWS}".encode(encoding)).notes[0]


@pytest.mark.parametrize(
    "name", ["Höhe", "m³/s", "Größe", "°C", "µg/m³", "Précipitação", "Hauteur d\u2019eau", "„Höhe“", "Þýðing", "Ø ± ‰"]
)
def test_windows_1252_header_is_not_reported_as_garbled(read, name):
    assert read(f"year,{name}\n{ROWS}".encode("cp1252")).notes == ()


def test_unicode_header_is_not_reported_as_garbled(read):
    assert read(f"year,öö\n{ROWS}").notes == ()


@pytest.mark.parametrize(
    ("data", "options"),
    [
        pytest.param(JAPANESE, {"column": "流量"}, id="unknown column"),
        pytest.param(JAPANESE, {"date_column": "年"}, id="unknown date column"),
        pytest.param(JAPANESE, {"where": "年=1950"}, id="unknown where column"),
        pytest.param(JAPANESE + "1953,欠測\n1954,3\n".encode("shift_jis"), {}, id="garbled cell"),
        pytest.param("水位,流量\n5,7\n9,3\n".encode("shift_jis"), {}, id="two candidate columns"),
        pytest.param("流量\n5トン\n".encode("shift_jis"), {}, id="garbled unit"),
    ],
)
def test_error_for_a_garbled_file_mentions_the_encoding_option_once(read, data, options):
    with pytest.raises(InputError) as error:
        read(data, **options)
    assert str(error.value).count("`encoding`") == 1
    assert error.value.message.shell.count("--encoding") == 1
