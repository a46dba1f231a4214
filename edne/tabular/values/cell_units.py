"""A unit that is written after the number in every cell of a column, as in "279 ms"."""

import re

import numpy as np

from edne.common.text_files import printable
from edne.errors import InputError
from edne.tabular.parsing.cells import split_unit
from edne.tabular.parsing.column import CellPattern, Column
from edne.tabular.table import DataTable

_LITRE = re.compile(r"(?:(?<=/)|^)([mdµ]?)l\b")
# Laboratories write U or UJ after a detection limit. Their J (estimated) is accepted, because it is also the joule
# and the number is a measurement either way.
_NON_DETECT_QUALIFIER = re.compile(r"UJ?")
_ESTIMATE_QUALIFIER = re.compile(r"(?i)est(\.|imated?)?")


class CellUnit:
    """The unit in a column's cells. Each group of cells that has one is added, and must agree with the first."""

    def __init__(self, table: DataTable, column: Column) -> None:
        self._table = table
        self._column = column
        self.name = ""  # empty until a group is added
        self.first_row = 0
        self.cell_count = 0

    def strip(self, pattern: CellPattern) -> CellPattern:
        """Add a group of cells, and return it without its unit. Raise InputError if that is not the column's unit."""
        number, _ = split_unit(pattern.text)
        # A pattern hides digits, so "m2" and "m3" can share one.
        unit_bytes = pattern.characters[len(number.encode()) :]
        differs_from_first = (unit_bytes != unit_bytes[:, :1]).any(axis=0)
        for row in pattern.rows[[0, int(differs_from_first.argmax())]].tolist():
            _, unit = split_unit(self._column[row])
            if not self.name:
                self.name = unit
                self.first_row = row
            if _standard_spelling(unit) != _standard_spelling(self.name):
                raise self.mismatch_error(row)
        self.cell_count += len(pattern.rows)
        return pattern._replace(text=number)

    def reject_qualifier(self) -> None:
        """Raise InputError if the text after the numbers is probably a qualifier rather than a unit."""
        if _NON_DETECT_QUALIFIER.fullmatch(self.name):
            meaning = "may mark a non-detect"
            advice = "Write a non-detect as a censored value, such as <5, or move a unit to the column's name"
        elif _ESTIMATE_QUALIFIER.fullmatch(self.name):
            meaning = "marks an estimate and is not a unit"
            advice = "Write the number alone"
        else:
            return
        problem = printable(f'"{self._column[self.first_row]}" is not a number: "{self.name}" {meaning}')
        raise InputError(self._table.location(self.first_row), f": {problem}. {advice}.")

    def mismatch_error(self, row: int) -> InputError:
        """Return the error for a number that has another unit, or none."""
        line = self._table.lines(np.array([self.first_row]))[0]
        example = f'"{self._column[self.first_row]}" in line {line}'
        problem = printable(f'"{self._column[row]}" does not have the same unit as {example}')
        return InputError(self._table.location(row), f": {problem}. Write every value in one unit.")


def _standard_spelling(unit: str) -> str:
    """Return a unit with one symbol for micro and one for the litre. Case matters otherwise, as in mW and MW."""
    return _LITRE.sub(r"\1L", unit.replace("\N{GREEK SMALL LETTER MU}", "\N{MICRO SIGN}"))
