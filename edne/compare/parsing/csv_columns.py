"""Conversion of a block of lines in edne's CSV format to arrays. For speed, each column is converted all at once."""

import re
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from edne.compare.findings import Cause
from edne.compare.parsing.printed_numbers import cells_equal, digit_pair_table, parse_cells, to_printed_cells
from edne.compare.parsing.sections import Fault, quote_line, stray_line_fault
from edne.emulator.reader.cards import LARGEST_ON_CARD
from edne.ibm7094.output_conversion import FIELD, Fields

KINDS = (b"probability", b"mean", b"sdev", b"curve")  # the allowed values of the first column
PROBABILITY, MEAN, SDEV, CURVE = range(len(KINDS))
MAX_FAULTS = 20  # for one block or section

_Integers = NDArray[np.integer]
_COLUMN_COUNT = 6
_KIND, _PAST, _FUTURE, _RANK, _COUNT, _VALUE = range(_COLUMN_COUNT)
_MAX_COLUMN_WIDTH = 64  # characters
_QUOTED_CELL = re.compile(rb'(?<![^,;\t\n])"([^"\n]*)"(?![^,;\s])')


class CsvRows(NamedTuple):
    """Rows of the CSV, stored as one array per column. An integer that is absent or invalid is -1."""

    line_numbers: _Integers
    kinds: _Integers  # indices into KINDS
    pasts: _Integers
    futures: _Integers
    ranks: _Integers  # used by the rows of tables
    counts: _Integers
    curve_ranks: Fields  # used by the rows of curves, whose ranks may be fractional
    values: Fields

    @property
    def size(self) -> int:
        """The number of rows."""
        return len(self.line_numbers)

    def select(self, selection: slice | NDArray[np.bool_]) -> "CsvRows":
        """Return the rows that a slice or a Boolean mask selects."""
        return CsvRows._make([column[selection] for column in self])


def read_rows(block: bytes, first_line: int, separator: bytes) -> tuple[CsvRows, list[Fault]]:
    """Parse a block of complete CSV lines, and return its valid rows and faults for the first few invalid lines.

    `first_line` is the line number at which the block starts.
    """
    columns = _CsvColumns(_normalise_block(block, separator))
    kinds = _read_kinds(columns)
    is_curve = kinds == CURVE
    curve_ranks = np.empty(len(kinds), FIELD)
    if is_curve.any():
        curve_ranks[is_curve] = to_printed_cells(columns.number_texts(_RANK, is_curve))
    rows = CsvRows(
        line_numbers=first_line + columns.line_indices,
        kinds=kinds,
        pasts=columns.integers(_PAST),
        futures=columns.integers(_FUTURE),
        ranks=columns.integers(_RANK, needed=~is_curve),
        counts=columns.integers(_COUNT),
        curve_ranks=curve_ranks,
        values=to_printed_cells(columns.number_texts(_VALUE)),
    )

    is_summary = (kinds == MEAN) | (kinds == SDEV)
    has_valid_count = np.where(is_summary, columns.widths[_COUNT] == 0, rows.counts >= 0)
    is_valid = (kinds >= 0) & (rows.pasts > 0) & (rows.futures > 0) & has_valid_count
    is_valid &= np.maximum(columns.widths[_RANK], columns.widths[_VALUE]) <= _MAX_COLUMN_WIDTH
    if np.count_nonzero(is_valid) == columns.line_count:
        return rows, []
    return rows.select(is_valid), _invalid_line_faults(block, first_line, columns.line_indices[is_valid])


def _normalise_block(block: bytes, separator: bytes) -> bytes:
    """Return CSV text with commas as separators and points as decimal marks, and without enclosing quotes or blanks."""
    if b'"' in block:
        for kind in KINDS:  # usually only these are quoted, and the regular expression is slow
            block = block.replace(b'"%s"' % kind, kind)
    if b'"' in block:
        block = _QUOTED_CELL.sub(lambda cell: cell[1], block)
    if separator != b",":  # spreadsheets use another separator where the comma is the decimal mark
        block = block.replace(b",", b".").replace(separator, b",")
    return block.replace(b" ", b"")


def _read_kinds(columns: "_CsvColumns") -> _Integers:
    """Return the kind of each row as an index into KINDS, or -1 if the kind is unknown."""
    # Most rows have the same kind as the previous row, so only the first row of each run is looked up.
    texts = columns.texts(_KIND, FIELD.itemsize)
    starts_run = np.ones(len(texts), bool)
    starts_run[1:] = ~cells_equal(texts[1:], texts[:-1])
    run_starts = np.flatnonzero(starts_run)
    run_kinds = np.full(len(run_starts), -1, np.int32)
    for index, kind in enumerate(KINDS):
        run_kinds[texts[run_starts] == kind.rjust(FIELD.itemsize)] = index
    return np.repeat(run_kinds, np.diff(run_starts, append=len(texts)))


def _invalid_line_faults(block: bytes, first_line: int, valid_indices: _Integers) -> list[Fault]:
    """Return up to MAX_FAULTS faults for the lines of a block that are neither valid rows nor empty."""
    lines = block.split(b"\n")
    faults = []
    for index in np.setdiff1d(np.arange(len(lines)), valid_indices).tolist():
        text = lines[index].strip()
        if text.lstrip(b'"').startswith(KINDS):
            problem = f"{quote_line(text)} is not a valid row of kind, past, future, rank, count and value"
            faults.append(Fault(first_line + index, Cause.CHANGED_LINE, problem))
        elif text.strip(b",;\t "):
            faults.append(stray_line_fault(first_line + index, text))
        if len(faults) == MAX_FAULTS:
            break
    return faults


class _CsvColumns:
    """Column-wise access to the lines of comma-separated text that have exactly six columns.

    `line_indices` gives the positions of those lines, from 0, among all `line_count` lines. `widths[column, row]` is
    the length of an entry.
    """

    def __init__(self, text: bytes) -> None:
        self._text = b"\n".rjust(_MAX_COLUMN_WIDTH) + text  # so that a window can extend to the left of any entry
        characters = np.frombuffer(self._text, np.uint8)
        delimiters = np.flatnonzero((characters == ord(",")) | (characters == ord("\n")))
        line_ends = np.flatnonzero(characters.take(delimiters) == ord("\n"))  # indices into `delimiters`
        self.line_count = len(line_ends) - 1
        self.line_indices = np.flatnonzero(np.diff(line_ends) == _COLUMN_COUNT)
        bounds = delimiters.take(line_ends.take(self.line_indices) + np.arange(_COLUMN_COUNT + 1)[:, None])
        self._ends = bounds[1:]
        self.widths = np.diff(bounds, axis=0) - 1

    def texts(self, column: int, width: int, rows: NDArray[np.bool_] | slice = slice(None)) -> Fields:
        """Return a column's entries in the selected rows, right-aligned in `width` characters."""
        windows: Fields = np.ndarray(len(self._text) - width + 1, f"S{width}", self._text, strides=(1,))
        texts: Fields = windows[self._ends[column][rows] - width]
        # Each window also holds whatever came before its entry. Clear those bytes, and then set them to blanks.
        widths = self.widths[column][rows]
        characters = texts.view(np.uint8)
        characters &= _byte_masks(width, b"\0", b"\xff").take(widths, mode="clip").view(np.uint8)
        characters |= _byte_masks(width, b" ", b"\0").take(widths, mode="clip").view(np.uint8)
        return texts

    def number_texts(self, column: int, rows: NDArray[np.bool_] | slice = slice(None)) -> Fields:
        """Return a column's entries in the selected rows, right-aligned to the widest one (16 to 64 characters)."""
        widest = int(self.widths[column][rows].max(initial=FIELD.itemsize))
        return self.texts(column, min(widest, _MAX_COLUMN_WIDTH), rows)

    def integers(self, column: int, needed: NDArray[np.bool_] | bool = True) -> _Integers:
        """Return a column's entries as integers from 0 to 999, with -1 for anything else.

        The result is reliable only in the `needed` rows. The other rows skip the slow parsing of entries such as "2.0".
        """
        character_pairs = self.texts(column, 4).view("<u2").reshape(-1, 2)
        hundreds, units = digit_pair_table().take(character_pairs.T)
        widths = self.widths[column]
        numbers: _Integers = np.where(widths > 0, 100 * hundreds + units, -1)
        needs_parsing = ((hundreds < 0) | (units < 0) | (widths > 3)) & needed
        if needs_parsing.any():
            reals = parse_cells(self.number_texts(column, needs_parsing))
            is_integer = (reals >= 0) & (reals <= LARGEST_ON_CARD) & (reals == np.floor(reals))
            numbers[needs_parsing] = np.where(is_integer, reals, -1)
        return numbers


@cache
def _byte_masks(width: int, outside: bytes, inside: bytes) -> Fields:
    """Return masks of `width` bytes, where mask n ends with n `inside` bytes and is padded with `outside` bytes."""
    return np.array([(inside * length).rjust(width, outside) for length in range(width + 1)], f"S{width}")
