"""Writers of small workbooks in each format, which return the file's bytes.

`merged` lists each vertically merged cell as (first line, last line, column from 0).
"""

import io
import struct
import zipfile
from datetime import datetime, timedelta
from xml.sax.saxutils import escape

import openpyxl
import xlwt

_RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_OPEN_DOCUMENT = "urn:oasis:names:tc:opendocument:xmlns"


def zipped(members):
    """Return a zip archive made from a mapping of names to contents."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def members_of(data):
    """Return the contents of a zip archive by name."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    return {name: archive.read(name) for name in archive.namelist()}


def edited(data, *changes):
    """Return a zip archive with each (old, new) pair of bytes replaced in all its members."""
    members = members_of(data)
    for old, new in changes:
        assert any(old in content for content in members.values())
        members = {name: content.replace(old, new) for name, content in members.items()}
    return zipped(members)


def saved(book):
    """Return the bytes of an openpyxl or xlwt workbook."""
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def xlsx(rows, merged=(), epoch=None):
    book = openpyxl.Workbook()
    book.epoch = epoch or book.epoch
    for row in rows:
        book.active.append(row)
    for first, last, column in merged:
        book.active.merge_cells(start_row=first, end_row=last, start_column=column + 1, end_column=column + 1)
    return saved(book)


def xls(rows, merged=()):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet")
    styles = {
        datetime: xlwt.easyxf(num_format_str="yyyy-mm-dd hh:mm"),
        timedelta: xlwt.easyxf(num_format_str="[h]:mm"),
    }
    for row_index, row in enumerate(rows):
        for column_index, value in enumerate(row):
            if type(value) in styles:
                sheet.write(row_index, column_index, _serial_number(value), styles[type(value)])
            elif value is not None:
                sheet.write(row_index, column_index, value)
    for first, last, column in merged:
        sheet.merge(first - 1, last - 1, column, column)
    return saved(book)


def xlsb(rows, merged=(), first_line=1):
    """Return an .xlsb workbook. The record types are numbered as in the [MS-XLSB] specification."""
    body = b""
    for row_index, row in enumerate(rows, first_line - 1):
        body += _xlsb_record(0, struct.pack("<IIH3xI", row_index, 0, 300, 0))
        body += b"".join(_xlsb_cell(column_index, value) for column_index, value in enumerate(row) if value is not None)
    merges = b"".join(
        _xlsb_record(176, struct.pack("<4I", top - 1, end - 1, column, column)) for top, end, column in merged
    )
    sheet = _xlsb_record(129) + _xlsb_record(148, bytes(16)) + _xlsb_record(145) + body + _xlsb_record(146)
    if merged:
        sheet += _xlsb_record(177, struct.pack("<I", len(merged))) + merges + _xlsb_record(178)
    tab = _xlsb_record(156, struct.pack("<II", 0, 1) + _xlsb_string("rId1") + _xlsb_string("Sheet"))
    styles = b"".join(_xlsb_record(47, struct.pack("<HH12x", 0, format_id)) for format_id in (0, 22, 46))
    return zipped(
        {
            "_rels/.rels": _relationships_xml(officeDocument="xl/workbook.bin"),
            "xl/_rels/workbook.bin.rels": _relationships_xml(worksheet="worksheets/sheet1.bin", styles="styles.bin"),
            "xl/workbook.bin": _xlsb_record(131) + _xlsb_record(143) + tab + _xlsb_record(144) + _xlsb_record(132),
            "xl/styles.bin": _xlsb_record(278)
            + _xlsb_record(617, struct.pack("<I", 3))
            + styles
            + _xlsb_record(618)
            + _xlsb_record(279),
            "xl/worksheets/sheet1.bin": sheet + _xlsb_record(130),
        }
    )


def ods(rows, merged=()):
    spans = {(first, column): last - first + 1 for first, last, column in merged}
    body = ""
    for line, row in enumerate(rows, 1):
        cells = (_ods_cell(value, spans.get((line, column), 1)) for column, value in enumerate(row))
        body += f"<table:table-row>{''.join(cells)}</table:table-row>"
    spaces = " ".join(f'xmlns:{name}="{_OPEN_DOCUMENT}:{name}:1.0"' for name in ("office", "table", "text"))
    table = f'<office:spreadsheet><table:table table:name="Sheet">{body}</table:table></office:spreadsheet>'
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": f'<manifest:manifest xmlns:manifest="{_OPEN_DOCUMENT}:manifest:1.0"/>',
            "content.xml": f"<office:document-content {spaces}><office:body>{table}</office:body>"
            "</office:document-content>",
        }
    )


def _serial_number(value):
    return (value - datetime(1899, 12, 30) if isinstance(value, datetime) else value) / timedelta(days=1)


def _xlsb_record(kind, content=b""):
    def varint(number):
        return bytes([number]) if number < 128 else bytes([number % 128 + 128, number // 128])

    return varint(kind) + varint(len(content)) + content


def _xlsb_string(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def _xlsb_cell(column, value):
    if isinstance(value, str):
        return _xlsb_record(6, struct.pack("<II", column, 0) + _xlsb_string(value))
    style = {datetime: 1, timedelta: 2}.get(type(value), 0)
    return _xlsb_record(5, struct.pack("<IId", column, style, _serial_number(value) if style else value))


def _relationships_xml(**targets):
    links = "".join(
        f'<Relationship Id="rId{number}" Type="{_RELATIONS}/{kind}" Target="{target}"/>'
        for number, (kind, target) in enumerate(targets.items(), 1)
    )
    return (
        f'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">{links}</Relationships>'
    )


def _ods_cell(value, span):
    if value is None:
        return "<table:table-cell/>"
    if isinstance(value, str):
        kind = '"string"'
    elif isinstance(value, datetime):
        kind = f'"date" office:date-value="{value.isoformat()}"'
    elif isinstance(value, timedelta):
        hours, minutes = divmod(value // timedelta(minutes=1), 60)
        kind = f'"time" office:time-value="PT{hours:02}H{minutes:02}M00S"'
    else:
        kind = f'"float" office:value="{value}"'
    opening = f'<table:table-cell table:number-rows-spanned="{span}" office:value-type={kind}>'
    return f"{opening}<text:p>{escape(str(value))}</text:p></table:table-cell>"
