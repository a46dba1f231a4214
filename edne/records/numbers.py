"""A column's cells as numbers. The whole column must agree on its decimal mark."""

import re
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from edne.errors import InputError
from edne.records.cells import WITH_COMMA, WITH_POINT, Kind, kind_of, value_of
from edne.text import printable
from edne.theory.arguments import Reals

DECIMAL_MARKS = {"point": WITH_POINT, "comma": WITH_COMMA}

Place = Callable[[int], str]  # names the line of the cell at an index

_QUOTED = 40


def read_numbers(cells: Sequence[str], place: Place, decimal: str | None, likely: dict[str, str]) -> Reals:
    """`likely` gives the decimal mark to assume for 1,234 and for 1.234, where the rest of the file points to one."""
    misfits = {mark: _first(not fits.fullmatch(cell) for cell in cells) for mark, fits in DECIMAL_MARKS.items()}
    possible = [mark for mark, misfit in misfits.items() if misfit is None and decimal in (None, mark)]
    if not possible:
        raise _not_numbers(cells, place, decimal, misfits)
    mark = possible[0] if len(possible) == 1 else _settle(cells, place, likely)
    values = np.fromiter((_value(cell, mark) for cell in cells), np.float64, len(cells))
    if (huge := _first(np.isinf(values).tolist())) is not None:
        raise InputError(f"{place(huge)}: {_quoted(cells[huge])} is too large a number")
    return values


def likely_marks(separator: str, quoted: bool, other_cells: Iterable[str]) -> dict[str, str]:
    if separator == "," or quoted:
        return {",": "point", ".": "point"}
    fitting = ([mark for mark, fits in DECIMAL_MARKS.items() if fits.fullmatch(cell)] for cell in other_cells)
    shown = {marks[0] for marks in fitting if len(marks) == 1}
    if len(shown) == 1:
        return dict.fromkeys(",.", shown.pop())
    return {",": "comma"} if separator == ";" else {".": "point"}


def _value(cell: str, mark: str) -> float:
    try:
        return float(cell) if mark == "point" else value_of(cell, mark)
    except ValueError:
        return value_of(cell, mark)


def _settle(cells: Sequence[str], place: Place, likely: dict[str, str]) -> str:
    """Every cell reads both ways, so any with a mark is like 1,234 or 1.234."""
    marked = {symbol: at for symbol in ",." if (at := _first(symbol in cell for cell in cells)) is not None}
    if not marked:
        return "point"
    symbol, at = next(iter(marked.items()))
    mark = likely.get(symbol)
    as_fraction = mark == ("comma" if symbol == "," else "point")
    # 963 beside 1.120 looks like thousands, whatever else the file suggests.
    beside_hundreds = any(re.fullmatch("[0-9]{3}", cell) for cell in cells) and all(
        abs(value_of(cell, mark or "point")) < 100 for cell in cells if symbol in cell
    )
    if mark and not (as_fraction and beside_hundreds):
        return mark
    readings = " or ".join(f"{value_of(cells[at], each):g}" for each in DECIMAL_MARKS)
    raise InputError(f"{place(at)}: {_quoted(cells[at])} could be {readings}. Say --decimal point or --decimal comma.")


def _not_numbers(cells: Sequence[str], place: Place, decimal: str | None, misfits: dict[str, int | None]) -> InputError:
    if (text := _first(kind_of(cell) is not Kind.NUMBER for cell in cells)) is not None:
        advice = "Correct it, write a non-detect with its limit (<5), or name a code for a gap with --missing."
        advice += "" if text else " If it is the column's name, give it with --column."
        return InputError(f"{place(text)}: {_quoted(cells[text])} is not a number. {advice}")
    fitting = {mark: sum(bool(fits.fullmatch(cell)) for cell in cells) for mark, fits in DECIMAL_MARKS.items()}
    mark = decimal or max(fitting, key=fitting.__getitem__)
    at = misfits[mark] or 0
    return InputError(f"{place(at)}: {_quoted(cells[at])} does not go with the column's decimal {mark}")


def _first(truths: Iterable[bool]) -> int | None:
    return next((index for index, truth in enumerate(truths) if truth), None)


def _quoted(cell: str) -> str:
    return f'"{printable(cell[:_QUOTED])}{"..." * (len(cell) > _QUOTED)}"'
