"""Quoted cells as in RFC 4180, which may contain separators, line breaks and doubled quotation marks."""

import re
from dataclasses import dataclass

import numpy as np

from edne.common.arrays import Indices
from edne.common.formatting import format_count
from edne.errors import InputError
from edne.tabular.notes import Note
from edne.tabular.parsing.cells import is_comment
from edne.tabular.parsing.column import QUOTED_SEPARATOR

# Lines are joined before the file's separator is known, so these patterns accept any of the usual separators.
_CELL_START = rb"(?:^|(?<=[,;\t|])) *"
_CELL_END = rb" *(?=[,;\t|]|$)"
_QUOTED_CONTENT = rb'[^"]*(?:""[^"]*)*'
_UNCLOSED_CELL = re.compile(_CELL_START + b'"' + _QUOTED_CONTENT + b"$")
_QUOTED_CELL = re.compile(_CELL_START + b'"' + _QUOTED_CONTENT + b'"' + _CELL_END)
_DITTO_MARK = re.compile(_CELL_START + b'"' + _CELL_END)  # a lone quotation mark, meaning "same as above"


@dataclass(frozen=True, eq=False)
class RowText:
    """Text in which each line is exactly one row, with notes about any lines that were joined."""

    text: bytes
    source_lines: Indices | None = None  # each row's line number in the file, or None if no lines were joined
    notes: tuple[Note, ...] = ()


def join_quoted_lines(text: bytes, file_name: str, first_line: int = 1) -> RowText:
    """Join the lines that a quoted cell spans, with spaces, so that each row is one line.

    Lines above `first_line`, which counts from 1, are not joined. Raise InputError if a quoted cell is never closed.
    """
    if b'"' not in text or _has_balanced_quotes(text, delimiters=b"\n"):
        return RowText(text)
    lines = text.split(b"\n")
    rows: list[bytes] = []
    source_lines: list[int] = []
    joined_ranges: list[tuple[int, int]] = []
    first = 0
    while first < len(lines):
        last = first
        if first + 1 >= first_line and _ends_inside_quoted_cell(lines[first]):
            last = _find_closing_line(lines, first, file_name)
            joined_ranges.append((first + 1, last + 1))
        rows.append(b" ".join(lines[first : last + 1]))
        source_lines.append(first + 1)
        first = last + 1
    if not joined_ranges:
        return RowText(text)
    message = "read as one row, because a quoted cell spans them"
    if len(joined_ranges) > 1:
        message += f" (as in {format_count(len(joined_ranges) - 1, 'other row')})"
    note = Note(message, joined_ranges[0], is_block=True)
    return RowText(b"\n".join(rows), np.array(source_lines), (note,))


def remove_quotes(text: bytes, separator: str) -> bytes:
    """Remove the quotation marks around cells, and replace each separator inside them with `QUOTED_SEPARATOR`.

    A doubled quotation mark inside a quoted cell becomes a single one.
    """
    separator_bytes = separator.encode()
    if _can_delete_all_quotes(text, separator_bytes):
        return text.replace(b'"', b"")
    placeholder = QUOTED_SEPARATOR.encode()
    if separator == " ":
        boundary = rb"\s"
        padding = b""
        empty_cell = placeholder  # Otherwise the cell would vanish into the whitespace around it.
    else:
        boundary = re.escape(separator_bytes) + b"\n"
        padding = b" *"
        empty_cell = b""
    quoted_cell = re.compile(rb'(?<![^%s])%s"((?:[^"\n]|"")*)"%s(?![^%s])' % (boundary, padding, padding, boundary))

    def unquote_cell(match: re.Match[bytes]) -> bytes:
        content = match[1].replace(b'""', b'"').replace(separator_bytes, placeholder)
        return content or empty_cell

    return quoted_cell.sub(unquote_cell, text)


def _ends_inside_quoted_cell(line: bytes) -> bool:
    """Return True if a line that is not a comment opens a quoted cell and does not close it."""
    return line.count(b'"') % 2 == 1 and bool(_UNCLOSED_CELL.search(line)) and not is_comment(line.decode())


def _find_closing_line(lines: list[bytes], first: int, file_name: str) -> int:
    """Return the index of the line that closes the quoted cell left open by `lines[first]`.

    That is the next line with an odd number of quotation marks. Raise InputError if there is none, if the joined lines
    are not a well-formed row, or if both quotation marks are ditto marks.
    """
    odd_lines = (index for index in range(first + 1, len(lines)) if lines[index].count(b'"') % 2)
    last = next(odd_lines, None)
    if last is not None:
        outside_quoted_cells = _QUOTED_CELL.sub(b"", b" ".join(lines[first : last + 1]))
        # The second search starts at offset 1, because a quotation mark that starts the line can close the cell.
        are_ditto_marks = _DITTO_MARK.search(lines[first]) and _DITTO_MARK.search(lines[last], 1)
        if b'"' not in outside_quoted_cells and not are_ditto_marks:
            return last
    raise InputError(
        f"{file_name}, line {first + 1}: a quoted cell has no closing quotation mark. Add one, "
        "or remove the opening one."
    )


def _can_delete_all_quotes(text: bytes, separator: bytes) -> bool:
    """Return True if the quotation marks only enclose non-empty cells with no separator, newline or quote inside.

    Many programs quote every cell, and deleting the marks is far faster than matching each cell with a pattern.
    """
    opening_quotes = sum(text.count(boundary + b'"') for boundary in {separator, b"\n"}) + text.startswith(b'"')
    if 2 * opening_quotes != text.count(b'"') or b'""' in text:
        return False
    return _has_balanced_quotes(text, delimiters=b"\n" + separator)


def _has_balanced_quotes(text: bytes, delimiters: bytes) -> bool:
    """Return True if every stretch of text between the delimiter bytes has an even number of quotation marks."""
    other_bytes = bytes(set(range(256)) - set(b'"' + delimiters))
    quotes_and_delimiters = text.translate(None, other_bytes)
    return b'"' not in quotes_and_delimiters.replace(b'""', b"")
