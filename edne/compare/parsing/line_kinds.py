"""What a line of a printout is. A *raw* line has carriage control in column 1; on paper, that column is gone."""

import re

from edne.compare.parsing.printed_numbers import NUMBER, value
from edne.ibm7094.output_conversion import FIELD_WIDTH

RANKS = re.compile(rb"[01\f]? *K((?: +[0-9]{1,9})+) *$")  # 730
ROW = re.compile(rb"[01\f]? +([0-9]{1,3}|MEAN|SDEV)(?= +\S)")  # 740 to 760, up to the first field
LABEL_WIDTH = 13

_SIZES = re.compile(rb"AMONG +([0-9]{1,3}) [^.]{0,200}?TIMES IN *([0-9]{1,3}) ")
_HEADING = re.compile(rb" *(THE PROBABILITY |WILL BE EXCEEDED |M$)")  # 720
_FIRST_NUMBER = re.compile(rb"\f? *(?P<number>%s|\*{9,})" % NUMBER.pattern)  # Fortran stars what does not fit
_EXPONENT_WIDTH = 4


def sizes_in_heading(text: bytes) -> tuple[int, int] | None:
    """The L and N that a table's heading states."""
    heading = _SIZES.search(text)
    if not heading:
        return None
    past, future = int(heading[1]), int(heading[2])
    return (past, future) if past and future else None


def is_heading(line: bytes) -> bool:
    return bool(_HEADING.match(line))


def is_spacing(line: bytes) -> bool:
    return line.strip() in (b"", b"1", b"0")


def is_first_block(line: bytes) -> bool:
    ranks = RANKS.match(line)
    return bool(ranks and ranks[1].split()[0] == b"1")


def is_curve_line(line: bytes) -> bool:
    """Whether a line starts with M in a field of 17. A table's row starts with a whole number that ends sooner."""
    first = _FIRST_NUMBER.match(line)
    if not first:
        return False
    if first["number"].isdigit():
        return first.end() in (FIELD_WIDTH - 1, FIELD_WIDTH)
    is_long = len(first["number"]) > _EXPONENT_WIDTH  # as under Fortran's G, which leaves the exponent's columns blank
    return first.end() > LABEL_WIDTH or (is_long and first.end() >= FIELD_WIDTH - 1 - _EXPONENT_WIDTH)


def is_raw_curve_line(line: bytes) -> bool:
    first = _FIRST_NUMBER.match(line)
    return bool(first and first.end() in (FIELD_WIDTH, FIELD_WIDTH - _EXPONENT_WIDTH))


def continues_curve(line: bytes) -> bool:
    # Every curve starts at M = 1.
    first = _FIRST_NUMBER.match(line)
    return bool(first and value(first["number"]) != 1 and is_curve_line(line))


def without_spacing(line: bytes, raw: bool) -> bytes:
    """A line with no form feed, carriage control or trailing blanks."""
    line = line.replace(b"\f", b"").rstrip()
    return b" " + line[1:] if raw and line.startswith((b"0", b"1")) else line
