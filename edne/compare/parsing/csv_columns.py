"""A block of our CSV's lines as columns. Each column is cut out and converted whole, for speed."""

import re
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from edne.compare.findings import Cause
from edne.compare.parsing.printed_numbers import as_printed, pair_values, same_text, values
from edne.compare.parsing.sections import Fault, quoted, stray_line
from edne.emulator.reader.cards import LARGEST_ON_CARD
from edne.ibm7094.output_conversion import FIELD, Fields

KINDS = (b"probability", b"mean", b"sdev", b"curve")
PROBABILITY, MEAN, SDEV, CURVE = range(len(KINDS))
MOST_FAULTS = 20

_Integers = NDArray[np.integer]
_COLUMNS = 6
_KIND, _PAST, _FUTURE, _RANK, _COUNT, _VALUE = range(_COLUMNS)
_WIDEST = 64  # characters of a column
_QUOTED = re.compile(rb'(?<![^,;\t\n])"([^"\n]*)"(?![^,;\s])')


class CsvRows(NamedTuple):
    """Some rows, as an array for each column. A whole number is -1 where there is none."""

    lines: _Integers
    kinds: _Integers
    pasts: _Integers
    futures: _Integers
    ranks: _Integers
    counts: _Integers
    curve_ranks: Fields
    values: Fields

    @property
    def size(self) -> int:
        return len(self.lines)

    def only(self, chosen: slice | NDArray[np.bool_]) -> "CsvRows":
        return CsvRows._make([column[chosen] for column in self])


def read_rows(block: bytes, first_line: int, separator: bytes) -> tuple[CsvRows, list[Fault]]:
    """The rows in whole lines of text, and faults for the first few lines that are not rows."""
    columns = _Columns(_plain(block, separator))
    kinds = _kinds(columns)
    is_curve = kinds == CURVE
    curve_ranks = np.empty(len(kinds), FIELD)
    if is_curve.any():
        curve_ranks[is_curve] = as_printed(columns.numbers(_RANK, is_curve))
    rows = CsvRows(
        first_line + columns.lines,
        kinds,
        columns.whole_numbers(_PAST),
        columns.whole_numbers(_FUTURE),
        columns.whole_numbers(_RANK, wanted=~is_curve),
        columns.whole_numbers(_COUNT),
        curve_ranks,
        as_printed(columns.numbers(_VALUE)),
    )

    is_summary = (kinds == MEAN) | (kinds == SDEV)
    has_its_count = np.where(is_summary, columns.widths[_COUNT] == 0, rows.counts >= 0)
    is_row = (kinds >= 0) & (rows.pasts > 0) & (rows.futures > 0) & has_its_count
    is_row &= np.maximum(columns.widths[_RANK], columns.widths[_VALUE]) <= _WIDEST
    if np.count_nonzero(is_row) == columns.line_count:
        return rows, []
    return rows.only(is_row), _faults(block, first_line, columns.lines[is_row])


def _plain(block: bytes, separator: bytes) -> bytes:
    """A block of rows with commas between the columns, and no quotes or blanks."""
    if b'"' in block:
        for kind in KINDS:  # most often only these are quoted, and the pattern is slow
            block = block.replace(b'"%s"' % kind, kind)
    if b'"' in block:
        block = _QUOTED.sub(lambda cell: cell[1], block)
    if separator != b",":  # as a spreadsheet saves it where the comma is the decimal mark
        block = block.replace(b",", b".").replace(separator, b",")
    return block.replace(b" ", b"")


def _kinds(columns: "_Columns") -> _Integers:
    # Most rows are of the same kind as the row before, so only the others are looked up.
    texts = columns.texts(_KIND, FIELD.itemsize)
    is_new = np.ones(len(texts), bool)
    is_new[1:] = ~same_text(texts[1:], texts[:-1])
    starts = np.flatnonzero(is_new)
    kinds = np.full(len(starts), -1, np.int32)
    for number, kind in enumerate(KINDS):
        kinds[texts[starts] == kind.rjust(FIELD.itemsize)] = number
    return np.repeat(kinds, np.diff(starts, append=len(texts)))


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
        bounds = marks.take(line_ends.take(self.lines) + np.arange(_COLUMNS + 1)[:, None])
        self._ends, self.widths = bounds[1:], np.diff(bounds, axis=0) - 1  # [column, row]

    def texts(self, column: int, width: int, chosen: NDArray[np.bool_] | slice = slice(None)) -> Fields:
        """A column's texts, flush right in this width."""
        windows: Fields = np.ndarray(len(self._text) - width + 1, f"S{width}", self._text, strides=(1,))
        texts: Fields = windows[self._ends[column][chosen] - width]
        widths, characters = self.widths[column][chosen], texts.view(np.uint8)
        characters &= _padding(width, b"\0", b"\xff").take(widths, mode="clip").view(np.uint8)
        characters |= _padding(width, b" ", b"\0").take(widths, mode="clip").view(np.uint8)
        return texts

    def numbers(self, column: int, chosen: NDArray[np.bool_] | slice = slice(None)) -> Fields:
        """A column's numbers, as texts that are just wide enough."""
        widest = int(self.widths[column][chosen].max(initial=FIELD.itemsize))
        return self.texts(column, min(widest, _WIDEST), chosen)

    def whole_numbers(self, column: int, wanted: NDArray[np.bool_] | bool = True) -> _Integers:
        """A column's whole numbers from 0 to 999, with -1 for anything else."""
        hundreds, units = pair_values().take(self.texts(column, 4).view("<u2").reshape(-1, 2).T)
        widths = self.widths[column]
        numbers: _Integers = np.where(widths > 0, 100 * hundreds + units, -1)
        respelled = ((hundreds < 0) | (units < 0) | (widths > 3)) & wanted  # such as 2.0, from a column of reals
        if respelled.any():
            reals = values(self.numbers(column, respelled))
            is_whole = (reals >= 0) & (reals <= LARGEST_ON_CARD) & (reals == np.floor(reals))
            numbers[respelled] = np.where(is_whole, reals, -1)
        return numbers


@cache
def _padding(width: int, outside: bytes, inside: bytes) -> Fields:
    """For a text of each length, flush right in this width: one byte where it is, and another to its left."""
    return np.array([(inside * length).rjust(width, outside) for length in range(width + 1)], f"S{width}")
