"""A block of our CSV's lines as an array of rows. Each column is cut out and converted whole, for speed."""

import re
from functools import cache

import numpy as np
from numpy.typing import NDArray

from edne.compare.cells import as_printed, values
from edne.compare.findings import Cause
from edne.compare.sections import Fault, quoted, stray_line
from edne.emulator.cards import LARGEST_ON_CARD
from edne.ibm7094.writing import FIELD, Fields

KINDS = (b"probability", b"mean", b"sdev", b"curve")
PROBABILITY, MEAN, SDEV, CURVE = range(len(KINDS))
MOST_FAULTS = 20

Rows = NDArray[np.void]
ROW = np.dtype(
    [
        ("line", np.int64),
        *((name, np.int32) for name in ("kind", "past", "future", "rank", "count")),  # -1 if there is none
        ("point", FIELD, 2),  # a curve's M, and any row's value
    ]
)

_Integers = NDArray[np.intp]
_COLUMNS = 6
_KIND, _PAST, _FUTURE, _RANK, _COUNT, _VALUE = range(_COLUMNS)
_WIDEST = 64  # characters of a column
_QUOTED = re.compile(rb'(?<![^,;\t\n])"([^"\n]*)"(?![^,;\s])')


def read_rows(block: bytes, first_line: int, separator: bytes) -> tuple[Rows, list[Fault]]:
    """The rows in whole lines of text, and faults for the first few lines that are not rows."""
    columns = _Columns(_plain(block, separator))
    rows = np.empty(len(columns.lines), ROW)
    rows["line"] = first_line + columns.lines
    rows["kind"] = kinds = _kinds(columns.texts(_KIND, FIELD.itemsize))
    is_curve = kinds == CURVE
    rows["past"], rows["future"] = columns.whole_numbers(_PAST), columns.whole_numbers(_FUTURE)
    rows["rank"] = columns.whole_numbers(_RANK, wanted=~is_curve)
    rows["count"] = columns.whole_numbers(_COUNT)
    rows["point"][:, 1] = as_printed(columns.numbers(_VALUE))
    if is_curve.any():
        rows["point"][is_curve, 0] = as_printed(columns.numbers(_RANK, is_curve))

    is_summary = (kinds == MEAN) | (kinds == SDEV)
    has_its_count = np.where(is_summary, columns.widths(_COUNT) == 0, rows["count"] >= 0)
    is_row = (kinds >= 0) & (rows["past"] > 0) & (rows["future"] > 0) & has_its_count
    is_row &= np.maximum(columns.widths(_RANK), columns.widths(_VALUE)) <= _WIDEST
    if np.count_nonzero(is_row) == columns.line_count:
        return rows, []
    return rows[is_row], _faults(block, first_line, columns.lines[is_row])


def _plain(block: bytes, separator: bytes) -> bytes:
    """With commas between the columns, and no quotes or blanks."""
    if b'"' in block:
        for kind in KINDS:  # most often only these are quoted, and the pattern is slow
            block = block.replace(b'"%s"' % kind, kind)
    if b'"' in block:
        block = _QUOTED.sub(lambda cell: cell[1], block)
    if separator != b",":  # as a spreadsheet saves it where the comma is the decimal mark
        block = block.replace(b",", b".").replace(separator, b",")
    return block.replace(b" ", b"")


def _kinds(texts: Fields) -> _Integers:
    kinds = np.full(len(texts), -1, np.intp)
    for number, kind in enumerate(KINDS):
        kinds[texts == kind.rjust(texts.itemsize)] = number
    return kinds


def _faults(block: bytes, first_line: int, good_lines: _Integers) -> list[Fault]:
    texts, faults = block.split(b"\n"), []
    for index in np.setdiff1d(np.arange(len(texts)), good_lines).tolist():
        text = texts[index].strip()
        if text.lstrip(b'"').startswith(KINDS):
            problem = f"{quoted(text)} is not kind, past, future, rank, count and value"
            faults.append(Fault(first_line + index, Cause.CHANGED_LINE, problem))
        elif text.strip(b",;\t "):
            faults.append(stray_line(first_line + index, text))
        if len(faults) == MOST_FAULTS:
            break
    return faults


class _Columns:
    """Where the columns lie in the lines that have six. `lines` says which those are, counting from 0."""

    def __init__(self, text: bytes) -> None:
        self._text = b"\n".rjust(_WIDEST) + text  # so that there is room to the left of every column
        characters = np.frombuffer(self._text, np.uint8)
        marks = np.flatnonzero((characters == ord(",")) | (characters == ord("\n")))
        line_ends = np.flatnonzero(characters.take(marks) == ord("\n"))  # as places in `marks`
        self.line_count = len(line_ends) - 1
        self.lines = np.flatnonzero(np.diff(line_ends) == _COLUMNS)
        line_starts = line_ends.take(self.lines)
        self._marks = [marks.take(line_starts + column) for column in range(_COLUMNS + 1)]  # before each, and last

    def widths(self, column: int) -> _Integers:
        return self._marks[column + 1] - self._marks[column] - 1

    def texts(self, column: int, width: int, chosen: NDArray[np.bool_] | slice = slice(None)) -> Fields:
        """Flush right in this width."""
        windows: Fields = np.ndarray(len(self._text) - width + 1, f"S{width}", self._text, strides=(1,))
        texts = windows[self._marks[column + 1][chosen] - width]
        characters = texts.view(np.uint8)
        characters &= _masks(width).take(self.widths(column)[chosen], mode="clip").view(np.uint8)
        characters |= (characters == 0).view(np.uint8) * np.uint8(ord(" "))
        return texts

    def numbers(self, column: int, chosen: NDArray[np.bool_] | slice = slice(None)) -> Fields:
        """As texts that are just wide enough."""
        widest = int(self.widths(column)[chosen].max(initial=FIELD.itemsize))
        return self.texts(column, min(widest, _WIDEST), chosen)

    def whole_numbers(self, column: int, wanted: NDArray[np.bool_] | bool = True) -> _Integers:
        """From 0 to 999, or else -1."""
        hundreds, units = _pair_values().take(self.texts(column, 4).view("<u2")).reshape(-1, 2).T
        numbers, widths = 100 * hundreds + units, self.widths(column)
        numbers[widths == 0] = -1
        respelled = ((hundreds < 0) | (units < 0) | (widths > 3)) & wanted  # such as 2.0, from a column of reals
        if respelled.any():
            reals = values(self.numbers(column, respelled))
            is_whole = (reals >= 0) & (reals <= LARGEST_ON_CARD) & (reals == np.floor(reals))
            numbers[respelled] = np.where(is_whole, reals, -1)
        return numbers


@cache
def _masks(width: int) -> Fields:
    """For each length, bytes that keep that many characters at the right."""
    return np.array([(b"\xff" * length).rjust(width, b"\0") for length in range(width + 1)], f"S{width}")


@cache
def _pair_values() -> _Integers:
    """The value of any two characters, by their 16 bits. It is -1 unless they are digits, or blanks before digits."""
    table = np.full(2**16, -1, np.intp)
    table[int.from_bytes(b"  ", "little")] = 0
    for number in range(100):
        for text in b"%2d" % number, b"%02d" % number:
            table[int.from_bytes(text, "little")] = number
    return table
