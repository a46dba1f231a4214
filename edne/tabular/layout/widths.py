"""Rows with more or fewer cells than the header has names. Each is understood, or refused."""

import re

import numpy as np

from edne.errors import InputError
from edne.tabular.cells import MARKER, Kind, kind_of
from edne.tabular.column import Indices
from edne.tabular.grid import BLANKS, CELL_BORDERS, WHOLE_LINE, Grid, Row

Places = dict[int, list[int]]  # for a row whose cells are not simply in order, which is in each column, or -1

_THOUSANDS = 'If it holds thousands separators, quote the number, as in "1,250", or remove them.'


def places_of_cells(grid: Grid, rows: Indices, names: list[str], name: str) -> Places:
    counts, width = np.diff(grid.firsts)[rows], len(names)
    if grid.separator == BLANKS:
        whole = rows[counts == width]
        nearest = whole[np.maximum(np.searchsorted(whole, rows[counts != width]) - 1, 0)] if len(whole) else None
        return {
            int(index): _aligned(grid.row(index), None if nearest is None else grid.row(nearest[at]), width, name)
            for at, index in enumerate(rows[counts != width])
        }
    for row in map(grid.row, rows[counts == 1] if width > 1 else ()):
        kinds = [kind_of(part) for part in re.split(r"[\s,;]+", row.cells[0])]
        if len(kinds) == width and Kind.NUMBER in kinds and Kind.WORDS not in kinds:
            raise InputError(f"{name}, line {row.line}: its cells are not separated like those of the other rows")
    # A sheet's cells cannot run over, and may have sums beside them.
    if grid.separator not in (CELL_BORDERS, WHOLE_LINE):
        _refuse_overrun(grid, rows, counts, names, name)
    return {}


def _refuse_overrun(grid: Grid, rows: Indices, counts: Indices, names: list[str], name: str) -> None:
    named = max((at + 1 for at, title in enumerate(names) if title), default=len(names))
    longer = rows[counts > named]
    beyond = grid.ends[grid.firsts[longer + 1]] - grid.ends[grid.firsts[longer] + named]
    # A row may also be longer than its fellows by an empty cell, if a number has run over into a column of remarks.
    suspect = (beyond > counts[counts > named] - named) | (counts[counts > named] > max(len(names), counts.min()))
    for row in map(grid.row, longer[suspect]):
        split_number = grid.separator == "," and re.search(r"(?:^|,) *-?[0-9]{1,3},[0-9]{3}\b", row.text)
        if len(row.cells) > len(names):
            extra = [cell for cell in row.cells[len(names) :] if cell and not MARKER.fullmatch(cell)]
            if extra or (
                split_number and not any(row.cells[len(names) :]) and kind_of(row.cells[named - 1]) is Kind.NUMBER
            ):
                advice = _THOUSANDS if split_number else "Quote any cell that holds the separator."
                raise _misfit(row, len(names), name, advice)
        if kind_of(row.cells[named]) is Kind.NUMBER:
            problem = f'"{row.cells[named]}" stands past the last name of the header'
            raise InputError(f"{name}, line {row.line}: {problem}. {_THOUSANDS} Otherwise give its column a name.")


def _aligned(row: Row, whole: Row | None, width: int, name: str) -> list[int]:
    """Blanks do not show an empty cell, so only alignment can tell which one a short row lacks."""
    if len(row.cells) > width and row.cells[width].startswith("#"):
        return list(range(width))
    plain = [at for at, cell in enumerate(row.cells) if not (MARKER.fullmatch(cell) and cell != "***")]
    if len(plain) == width:
        return plain
    if whole and "  " in row.text + whole.text:
        ours, usual = ([word.end() for word in re.finditer(r"\S*[^\s*#]|\S+", each.text)] for each in (row, whole))
        if set(ours) < set(usual) and len(usual) == width:
            return [ours.index(end) if end in ours else -1 for end in usual]
    raise _misfit(
        row, width, name, "Mark each gap with NA." if len(row.cells) < width else "Quote any cell that holds a blank."
    )


def _misfit(row: Row, width: int, name: str, advice: str) -> InputError:
    return InputError(
        f"{name}, line {row.line}: {len(row.cells)} cells for {width} columns, so they cannot be told apart. {advice}"
    )
