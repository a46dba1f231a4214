"""Classification of the lines of a printout. A *raw* line has carriage control in column 1; a paged line does not."""

import re

from edne.compare.parsing.printed_numbers import NUMBER, parse_cell
from edne.ibm7094.output_conversion import FIELD_WIDTH

RANKS_LINE = re.compile(rb"[01\f]? *K((?: +[0-9]{1,9})+) *$")  # the column headings of a block (FORMAT 730)
ROW_LABEL = re.compile(rb"[01\f]? +([0-9]{1,3}|MEAN|SDEV)(?= +\S)")  # a row up to its first field (FORMATs 740 to 760)
LABEL_WIDTH = 13  # the columns before a row's first field

_SIZES = re.compile(rb"AMONG +([0-9]{1,3}) [^.]{0,200}?TIMES IN *([0-9]{1,3}) ")
_HEADING = re.compile(rb" *(THE PROBABILITY |WILL BE EXCEEDED |M$)")  # FORMAT 720
# Fortran prints asterisks in place of a number that does not fit its field.
_FIRST_NUMBER = re.compile(rb"\f? *(?P<number>%s|\*{9,})" % NUMBER.pattern)
_EXPONENT_WIDTH = 4


def parse_sizes(text: bytes) -> tuple[int, int] | None:
    """Return the L and N in the first table heading in `text`, or None if there is no heading or either is zero."""
    heading = _SIZES.search(text)
    if not heading:
        return None
    past = int(heading[1])
    future = int(heading[2])
    if not past or not future:
        return None
    return past, future


def is_heading(line: bytes) -> bool:
    """Return True for a line of the heading at the top of each page of a table."""
    return bool(_HEADING.match(line))


def is_spacing(line: bytes) -> bool:
    """Return True if a line holds only white space or a carriage control character."""
    return line.strip() in (b"", b"1", b"0")


def starts_first_block(line: bytes) -> bool:
    """Return True for a line of column headings that starts at rank 1, which marks a new table."""
    ranks = RANKS_LINE.match(line)
    return bool(ranks and ranks[1].split()[0] == b"1")


def is_curve_line(line: bytes) -> bool:
    """Return True if a line starts with a number in a 17-column field, as the lines of a curve do.

    A table's row also starts with a number, but that is an integer and ends in an earlier column.
    """
    first = _FIRST_NUMBER.match(line)
    if not first:
        return False
    if first["number"].isdigit():
        return first.end() in (FIELD_WIDTH - 1, FIELD_WIDTH)
    if first.end() > LABEL_WIDTH:
        return True
    # Fortran's G format leaves the exponent's columns blank, so the number ends early.
    is_long = len(first["number"]) > _EXPONENT_WIDTH
    return is_long and first.end() >= FIELD_WIDTH - 1 - _EXPONENT_WIDTH


def is_raw_curve_line(line: bytes) -> bool:
    """Return True if the position of its first number shows that a curve's line still has its carriage control."""
    first = _FIRST_NUMBER.match(line)
    return bool(first and first.end() in (FIELD_WIDTH, FIELD_WIDTH - _EXPONENT_WIDTH))


def continues_curve(line: bytes) -> bool:
    """Return True for a line of a curve other than its first. Every curve starts at M = 1."""
    first = _FIRST_NUMBER.match(line)
    return bool(first and parse_cell(first["number"]) != 1 and is_curve_line(line))


def strip_spacing(line: bytes, raw: bool) -> bytes:
    """Return a line without form feeds or trailing blanks, and with any carriage control replaced by a blank."""
    line = line.replace(b"\f", b"").rstrip()
    if raw and line.startswith((b"0", b"1")):
        return b" " + line[1:]
    return line
