"""The .4020 file format, which stores a frame's orders as one 12-digit octal word on each line."""

import re
from collections.abc import Callable, Iterable

from edne.common.text_files import MEGABYTE, PathLike, check_size, decode_lines, display_name, printable, read_bytes
from edne.errors import InputError
from edne.sc4020.orders import ADVANCE_FILM, explain_invalid_order

_WORD = re.compile(rb"\s*([0-7]{12})(?!\S)")
_MAX_LINES = 20_000  # several times as many as the most complex curve needs


def format_orders(orders: Iterable[int]) -> bytes:
    """Return the content of a .4020 file, with one order in octal on each line."""
    return b"".join(b"%012o\n" % order for order in orders)


def is_order_file(head: bytes, name: str) -> bool:
    """Return True if a file's name ends in .4020, or its first bytes (`head`) start with a 12-digit octal word."""
    return name.endswith(".4020") or bool(_WORD.match(head))


def parse_frame(lines: Iterable[bytes], name: str, line_in_file: Callable[[int], int] = int) -> list[tuple[int, int]]:
    """Parse the lines of a .4020 file into (line number, order) pairs, skipping blank lines.

    `line_in_file` converts a position in `lines`, counted from 1, to the line number to report. Raise InputError if a
    line is not an order, if there are too many lines, or if there are no orders.
    """
    orders = []
    for count, line in enumerate(lines, 1):
        if count > _MAX_LINES:
            raise InputError(f"{name}: the file has more than {_MAX_LINES:,} lines, the limit for a frame")
        if word := _WORD.fullmatch(line.rstrip()):
            orders.append((line_in_file(count), int(word[1], 8)))
        elif text := line.strip(b" \t\n\x1a"):
            excerpt = printable(text[:40].decode("utf-8", "replace"))
            raise InputError(
                f'{name}, line {line_in_file(count)}: "{excerpt}" is not a plotter order (12 octal digits)'
            )
    if not orders:
        raise InputError(f"{name}, line 1: the file is empty, but a frame needs at least one plotter order")
    return orders


def read_frame(path: PathLike) -> list[int]:
    """Read the orders of a .4020 file. Raise InputError unless they can be drawn as a single frame."""
    name = display_name(path)
    data = read_bytes(path, MEGABYTE)
    check_size(data, MEGABYTE, name, "a frame")
    orders = parse_frame((line.encode() for line in decode_lines(data, name)), name)
    has_advanced = False
    for line, order in orders:
        problem = explain_invalid_order(order)
        if order == ADVANCE_FILM:
            if has_advanced:
                problem = "advances the film to a second frame, but a file may contain only one"
            has_advanced = True
        if problem:
            raise InputError(f"{name}, line {line}: the order {order:012o} {problem}")
    return [order for _, order in orders]
