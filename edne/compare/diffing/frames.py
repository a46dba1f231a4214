"""Comparison of two SC-4020 frames, one plotter order at a time."""

from collections.abc import Sequence
from difflib import SequenceMatcher
from itertools import zip_longest

from edne.compare.findings import Cause, Comparison, Part
from edne.compare.parsing.text_stream import TextStream, split_lines
from edne.sc4020.order_files import parse_frame
from edne.sc4020.orders import describe_order

Order = tuple[int, int]  # the order's line number in the file, and its 36-bit word
Orders = Sequence[Order]


def read_orders(source: TextStream) -> Orders:
    """Read the plotter orders of a .4020 file, each with its line number."""
    return parse_frame(split_lines(source.pieces), source.name, source.original_line_number)


def compare_frames(a: Orders, b: Orders, names: tuple[str, str], comparison: Comparison) -> None:
    """Add the differences between two frames to `comparison`.

    The orders are aligned first, so that one inserted or deleted order counts as one difference.
    """
    comparison.parts_compared.add(Part.FRAMES)
    comparison.frames_compared += 1
    comparison.orders_compared += max(len(a), len(b))
    words_a = [word for _, word in a]
    words_b = [word for _, word in b]
    if words_a == words_b:
        return
    for change, a_start, a_stop, b_start, b_stop in SequenceMatcher(None, words_a, words_b).get_opcodes():
        if change == "equal":
            continue
        for first, second in zip_longest(a[a_start:a_stop], b[b_start:b_stop]):
            comparison.orders_differing += 1
            comparison.add(Part.FRAMES, Cause.ORDER, _format_order_difference(first, second, *names))


def _format_order_difference(first: Order | None, second: Order | None, name_a: str, name_b: str) -> str:
    """Return the message for two orders that differ, or for an order that the other frame lacks (None)."""
    if first and second:
        return f"{_format_order(first, name_a)}\n  but {_format_order(second, name_b)}"
    if first:
        return f"{_format_order(first, name_a)}\n  and {name_b} has no such order"
    assert second
    return f"{_format_order(second, name_b)}\n  and {name_a} has no such order"


def _format_order(order: Order, file_name: str) -> str:
    """Return an order's file and line, its word in octal, and a description of what it does."""
    line, word = order
    return f"{file_name}, line {line}: order {word:012o} {describe_order(word)}"
