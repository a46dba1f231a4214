"""The rows of an .xlsx sheet. This alone needs the optional openpyxl."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime
from itertools import chain
from typing import Any

from edne.errors import InputError
from edne.records.cells import folded, tidy
from edne.records.rows import Row, is_comment
from edne.text import MEGABYTE, printable

_LARGEST_UNPACKED = 500 * MEGABYTE


def is_workbook(data: bytes, name: str) -> bool:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{name}: an .xls or encrypted workbook. Save it as .xlsx or CSV.")
    return data.startswith(b"PK\x03\x04")


def workbook_rows(data: bytes, name: str, sheet: str | None, notes: list[str]) -> Iterator[Row]:
    """The named sheet, or else the first that holds a number."""
    try:
        import openpyxl
    except ImportError:
        raise InputError(
            f"{name}: reading .xlsx needs openpyxl, from the extra edne[xlsx]: `pip install '.[xlsx]'` in a clone"
        ) from None
    try:
        if sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist()) > _LARGEST_UNPACKED:
            raise InputError(
                f"{name}: larger than {_LARGEST_UNPACKED // MEGABYTE} MB unpacked, the limit for a workbook"
            )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions, which we do not use
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=only) for only in (True, False)
            )
            title = _choose_sheet(values.worksheets, sheet, name, notes)
            yield from _rows(values[title], formulas[title])
    except InputError:
        raise
    except Exception as error:  # a damaged workbook can fail in the zip, the XML or anywhere in between
        raise InputError(f"{name}: not a readable .xlsx workbook ({type(error).__name__})") from None


def _choose_sheet(sheets: list[Any], wanted: str | None, name: str, notes: list[str]) -> str:
    if wanted is None:
        fitting = [sheet for sheet in sheets if any(isinstance(cell, int | float) for cell in _cells(sheet))]
        fitting = fitting or sheets[:1]
    else:
        fitting = [sheet for sheet in sheets if folded(sheet.title) == folded(str(wanted))]
    titles = ", ".join(f'"{printable(sheet.title)}"' for sheet in sheets)
    if not fitting:
        raise InputError(f'{name}: there is no sheet "{printable(str(wanted))}". There are: {titles}.')
    if wanted is None and len(sheets) > 1:
        notes.append(f'read the sheet "{printable(fitting[0].title)}", of {titles}; --sheet chooses another')
    return str(fitting[0].title)


def _cells(sheet: Any) -> Iterator[object]:
    return chain.from_iterable(_values(sheet))


def _values(sheet: Any) -> Iterator[tuple[object, ...]]:
    sheet.reset_dimensions()  # some programs record them wrongly, which would hide rows
    rows: Iterator[tuple[object, ...]] = sheet.iter_rows(values_only=True)
    return rows


def _rows(values: Any, formulas: Any) -> Iterator[Row]:
    """A formula that was never calculated has no value. It is shown as itself, so that it cannot pass for a blank."""
    for line, (row, written) in enumerate(zip(_values(values), _values(formulas), strict=True), 1):
        cells = [_text(formula if value is None else value) for value, formula in zip(row, written, strict=True)]
        is_remark = any(cells) and is_comment(cells[0]) and not any(cells[1:])
        yield Row(line, cells if any(cells) and not is_remark else [], cells[0] if is_remark else "")


def _text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.17e}" if value % 1 else f"{value:.0f}"  # 1.234 must not look like thousands
    if isinstance(value, datetime):
        return str(value).removesuffix(" 00:00:00")
    return "" if value is None else tidy(str(value))
