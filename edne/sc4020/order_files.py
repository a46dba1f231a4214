"""A frame's orders as a .4020 file: one 12-digit octal word to a line."""

import re
from collections.abc import Callable, Iterable

from edne.common.text_files import MEGABYTE, PathLike, check_size, decode_lines, display_name, printable, read_bytes
from edne.errors import InputError
from edne.sc4020.orders import ADVANCE_FILM, fault_in

_WORD = re.compile(rb"\s*([0-7]{12})(?!\S)")
_MOST_LINES = 20_000  # several times what the busiest curve takes


def format_orders(orders: Iterable[int]) -> bytes:
    return b"".join(b"%012o\n" % order for order in orders)


def is_frame(head: bytes, name: str) -> bool:
    return name.endswith(".4020") or bool(_WORD.match(head))


def parse_frame(lines: Iterable[bytes], name: str, line_in_file: Callable[[int], int] = int) -> list[tuple[int, int]]:
    """A frame's orders, each with its line."""
    orders = []
    for count, line in enumerate(lines, 1):
        if count > _MOST_LINES:
            raise InputError(f"{name}: more than {_MOST_LINES:,} lines, the limit for a frame")
        if word := _WORD.fullmatch(line.rstrip()):
            orders.append((line_in_file(count), int(word[1], 8)))
        elif text := line.strip(b" \t\n\x1a"):
            found = printable(text[:40].decode("utf-8", "replace"))
            raise InputError(f'{name}, line {line_in_file(count)}: "{found}" is not an order of 12 octal digits')
    if not orders:
        raise InputError(f"{name}, line 1: the file is empty, and a frame has at least one order")
    return orders


def read_frame(path: PathLike) -> list[int]:
    """The orders of a file that can be drawn as one frame."""
    name, data = display_name(path), read_bytes(path, MEGABYTE)
    check_size(data, MEGABYTE, name, "a frame")
    orders = parse_frame((line.encode() for line in decode_lines(data, name)), name)
    has_advanced = False
    for line, order in orders:
        fault = fault_in(order)
        if order == ADVANCE_FILM:
            fault = "advances the film to a second frame" if has_advanced else ""
            has_advanced = True
        if fault:
            raise InputError(f"{name}, line {line}: the order {order:012o} {fault}")
    return [order for _, order in orders]
