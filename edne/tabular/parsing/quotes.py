"""Quoted cells, as RFC 4180 has them: they may hold separators, line breaks and doubled quotation marks."""

import re
from dataclasses import dataclass

import numpy as np

from edne.common.arrays import Indices
from edne.errors import InputError
from edne.tabular.notes import Note
from edne.tabular.parsing.cells import is_comment
from edne.tabular.parsing.column import QUOTED_SEPARATOR

_CELL_START = rb"(?:^|(?<=[,;\t|])) *"
_CELL_END = rb" *(?=[,;\t|]|$)"
_INSIDE = rb'[^"]*(?:""[^"]*)*'
_LEFT_OPEN = re.compile(_CELL_START + b'"' + _INSIDE + b"$")
_QUOTED_CELL = re.compile(_CELL_START + b'"' + _INSIDE + b'"' + _CELL_END)
_DITTO_MARK = re.compile(_CELL_START + b'"' + _CELL_END)


@dataclass(frozen=True, eq=False)
class RowText:
    """Text with one row to a line."""

    text: bytes
    source_lines: Indices | None = None  # the file's line for each row, where they differ
    notes: tuple[Note, ...] = ()


def join_quoted_lines(text: bytes, name: str, first_line: int = 1) -> RowText:
    """Make one line of each row that a quoted cell spreads over several. Those above `first_line` are left alone."""
    if b'"' not in text or _quotes_pair_off(text, within=b"\n"):
        return RowText(text)
    lines = text.split(b"\n")
    rows: list[bytes] = []
    source_lines: list[int] = []
    spans: list[tuple[int, int]] = []
    first = 0
    while first < len(lines):
        last = first
        if first + 1 >= first_line and _leaves_a_cell_open(lines[first]):
            last = _closing_line(lines, first, name)
            spans.append((first + 1, last + 1))
        rows.append(b" ".join(lines[first : last + 1]))
        source_lines.append(first + 1)
        first = last + 1
    if not spans:
        return RowText(text)
    says = "read as one row, because a quoted cell spans them"
    if len(spans) > 1:
        says += f" (and likewise {len(spans) - 1:,} more)"
    return RowText(b"\n".join(rows), np.array(source_lines), (Note(says, spans[0], is_block=True),))


def unquoted(text: bytes, separator: str) -> bytes:
    """Without the quotation marks around cells, and with a stand-in for each separator that they protected."""
    mark = separator.encode()
    if _quotes_protect_nothing(text, mark):
        return text.replace(b'"', b"")
    stand_in = QUOTED_SEPARATOR.encode()
    if separator == " ":
        edges, padding, when_empty = rb"\s", b"", stand_in
    else:
        edges, padding, when_empty = re.escape(mark) + b"\n", b" *", b""
    quoted = re.compile(rb'(?<![^%s])%s"((?:[^"\n]|"")*)"%s(?![^%s])' % (edges, padding, padding, edges))
    return quoted.sub(lambda cell: cell[1].replace(b'""', b'"').replace(mark, stand_in) or when_empty, text)


def _leaves_a_cell_open(line: bytes) -> bool:
    return line.count(b'"') % 2 == 1 and bool(_LEFT_OPEN.search(line)) and not is_comment(line.decode())


def _closing_line(lines: list[bytes], first: int, name: str) -> int:
    """The next line with an odd quotation mark, if that makes a well-formed row of the lines up to it."""
    last = next((at for at in range(first + 1, len(lines)) if lines[at].count(b'"') % 2), None)
    if last is not None:
        left_over = _QUOTED_CELL.sub(b"", b" ".join(lines[first : last + 1]))
        are_ditto_marks = _DITTO_MARK.search(lines[first]) and _DITTO_MARK.search(lines[last], 1)
        if b'"' not in left_over and not are_ditto_marks:
            return last
    raise InputError(f"{name}, line {first + 1}: a quotation mark opens a cell, and none closes it")


def _quotes_protect_nothing(text: bytes, separator: bytes) -> bool:
    """Many programs quote every cell, and then the marks can simply go, which is far quicker than a pattern."""
    opening = sum(text.count(edge + b'"') for edge in {separator, b"\n"}) + text.startswith(b'"')
    if 2 * opening != text.count(b'"') or b'""' in text:
        return False
    return _quotes_pair_off(text, within=b"\n" + separator)


def _quotes_pair_off(text: bytes, within: bytes) -> bool:
    """Whether an even number of quotation marks stands between each of these characters and the next."""
    others = bytes(set(range(256)) - set(b'"' + within))
    return b'"' not in text.translate(None, others).replace(b'""', b"")
