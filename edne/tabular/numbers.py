"""A column's cells as numbers. The whole column must agree on its decimal mark."""

import re
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from edne.errors import InputError
from edne.tabular.cells import FORMULA, TRACES, WITH_COMMA, WITH_POINT, is_gap, rough_value, value_of
from edne.tabular.column import Column, Shape
from edne.tabular.grid import CELL_BORDERS
from edne.tabular.table import Table
from edne.text import printable

Reals = NDArray[np.float64]
Limits = NDArray[np.int8]

BELOW, MEASURED, ABOVE = -1, 0, 1

_MARKS = {"point": WITH_POINT, "comma": WITH_COMMA}
_MOST_DIGITS = 18  # that fit in 64 bits
_QUOTED = 40


def read_numbers(table: Table, index: int) -> tuple[Reals, Limits]:
    """The values, with NaN for a gap, and which are limits. A trace is a limit with no value yet."""
    column, numbers = table.column(index), list[Shape]()
    values, limits = np.full(len(column), np.nan), np.zeros(len(column), np.int8)
    codes = [code for code in table.options.missing if rough_value(code) is None]
    words = dict.fromkeys(table.dialect.zeros, 0.0) | dict.fromkeys(codes, np.nan)
    for shape in column.shapes():
        if any(fits.fullmatch(shape.text) for fits in _MARKS.values()):
            numbers.append(shape)
        elif shape.text in TRACES and shape.text not in words:
            limits[shape.rows] = BELOW
        elif not is_gap(shape.text):
            values[shape.rows] = _words(table, column, shape, words)

    currencies = {sign: int(shape.rows[0]) for shape in numbers for sign in "$€£" if sign in shape.text}
    if len(currencies) > 1:
        raise InputError(f"{table.place(max(currencies.values()))}: the column mixes {' and '.join(currencies)}")
    mark = _decimal_mark(table, column, numbers)
    for shape in numbers:
        values[shape.rows] = converted(shape, mark)
        if shape.text[0] in "<>":
            limits[shape.rows] = BELOW if shape.text[0] == "<" else ABOVE
    if (huge := np.isinf(values)).any():
        raise InputError(f"{table.place(huge.argmax())}: {quoted(column[int(huge.argmax())])} is too large a number")
    return values, limits


def quoted(cell: str) -> str:
    return f'"{printable(cell[:_QUOTED])}{"..." * (len(cell) > _QUOTED)}"'


def _words(table: Table, column: Column, shape: Shape, words: Mapping[str, float]) -> Reals:
    texts, which = column.take(shape.rows).distinct()
    for number, text in enumerate(texts):
        if text in words:
            continue
        row = shape.rows[(which == number).argmax()]
        if FORMULA.fullmatch(text):
            advice = "Open the file in a spreadsheet program, and save it again."
            raise InputError(f"{table.place(row)}: {quoted(text)} is a formula that was never calculated. {advice}")
        advice = "Correct it, write a non-detect with its limit (<5), or name a code for a gap with --missing."
        advice += "" if row else " If it is the column's name, give it with --column."
        raise InputError(f"{table.place(row)}: {quoted(text)} is not a number. {advice}")
    return np.array([words[text] for text in texts])[which]


def converted(shape: Shape, mark: str) -> Reals:
    number = _MARKS[mark].fullmatch(shape.text)
    assert number
    text = number[1].encode().replace(b"," if mark == "point" else b".", b" ").replace(b",", b".")
    digits = [place for place, symbol in enumerate(text) if symbol in b"01"]
    values = np.full(len(shape.rows), np.nan)
    if len(digits) <= _MOST_DIGITS and b"e" not in text.lower():
        decimals = sum(symbol in b"01" for symbol in text.partition(b".")[2])
        values = _quotient(shape.number_at(digits), decimals) * (-1 if b"-" in text else 1)
    if len(rest := np.flatnonzero(np.isnan(values))):
        places = [place for place, symbol in enumerate(text) if symbol in b"01.+-eE"]
        spelled = shape.characters[places][:, rest].T.tobytes().replace(b",", b".")
        values[rest] = list(map(float, np.frombuffer(spelled, f"S{len(places)}").tolist()))
    return values


def _quotient(whole: NDArray[np.int64], decimals: int) -> Reals:
    """whole / 10**decimals, correctly rounded, or NaN in the rare cases that this cannot tell.

    Above 2**53 the division can be a bit or two out. What it leaves over is small, so it is exact in 64 bits even
    though its two terms wrap round.
    """
    rough: Reals = whole / float(10**decimals)
    if whole.max() <= 2**53:
        return rough
    fraction, exponent = np.frexp(rough)
    bits, shift, fives = (fraction * 2**53).astype(np.int64), 53 - decimals - exponent, 5**decimals
    bits += np.rint(((whole << np.clip(shift, 0, 63)) - bits * fives) / fives).astype(np.int64)
    sure = (shift >= 0) & (shift < 64) & (bits > 2**52) & (bits < 2**53)
    return np.where(sure, np.ldexp(bits, exponent - 53), np.nan)


def _decimal_mark(table: Table, column: Column, shapes: list[Shape]) -> str:
    misfits = {mark: [shape for shape in shapes if not fits.fullmatch(shape.text)] for mark, fits in _MARKS.items()}
    possible = [mark for mark in _MARKS if not misfits[mark] and table.options.decimal in (None, mark)]
    if not possible:
        mark = table.options.decimal or min(misfits, key=lambda mark: sum(len(shape.rows) for shape in misfits[mark]))
        row = min(int(shape.rows[0]) for shape in misfits[mark])
        raise InputError(f"{table.place(row)}: {quoted(column[row])} does not go with the column's decimal {mark}")
    marked = [shape for shape in shapes if re.search("[.,]", shape.text)]
    if len(possible) == 1 or not marked:
        return possible[0]

    # Every cell reads both ways, so any with a mark is like 1,234 or 1.234.
    symbol = "," if "," in marked[0].text else "."
    likely = _likely_marks(table).get(symbol)
    as_fraction = likely == ("comma" if symbol == "," else "point")
    # 963 beside 1.120 looks like thousands, whatever else the file suggests.
    beside_hundreds = any(re.fullmatch("[01]{3}", shape.text) for shape in shapes)
    if likely and not (
        as_fraction and beside_hundreds and not any(re.search("1{3}[.,]", shape.text) for shape in marked)
    ):
        return likely
    row = int(marked[0].rows[0])
    readings = " or ".join(f"{value_of(re.sub('[^-0-9.,]', '', column[row]), mark):g}" for mark in _MARKS)
    raise InputError(
        f"{table.place(row)}: {quoted(column[row])} could be {readings}. Say --decimal point or --decimal comma."
    )


def _likely_marks(table: Table) -> dict[str, str]:
    """The decimal mark to assume for 1,234 and for 1.234, where the rest of the file points to one."""
    separator = table.grid.separator
    if separator == "," or (table.grid.quoted and len(table.names) == 1 and separator != CELL_BORDERS):
        return {",": "point", ".": "point"}
    fitting = (
        [mark for mark, fits in _MARKS.items() if fits.fullmatch(cell)] for cells in table.sample for cell in cells
    )
    shown = {marks[0] for marks in fitting if len(marks) == 1}
    if len(shown) == 1:
        return dict.fromkeys(",.", shown.pop())
    return {",": "comma"} if separator == ";" else {".": "point"}
