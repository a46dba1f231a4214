"""How two frames differ, order by order."""

from collections.abc import Sequence
from difflib import SequenceMatcher
from itertools import zip_longest

from edne.compare.findings import Cause, Comparison, Part
from edne.compare.parsing.text_stream import TextStream, lines_in
from edne.sc4020.order_files import parse_frame
from edne.sc4020.orders import describe_order

Order = tuple[int, int]  # its line in the file, and the word
Orders = Sequence[Order]


def orders_of(source: TextStream) -> Orders:
    return parse_frame(lines_in(source.pieces), source.name, source.line_in_file)


def compare_frames(a: Orders, b: Orders, names: tuple[str, str], found: Comparison) -> None:
    """Add two frames' differences to `found`. An order that is added or lost does not put the rest out of step."""
    found.parts_compared.add(Part.FRAMES)
    found.frames_compared += 1
    found.orders_compared += max(len(a), len(b))
    words_a, words_b = [word for _, word in a], [word for _, word in b]
    if words_a == words_b:
        return
    for change, a_start, a_stop, b_start, b_stop in SequenceMatcher(None, words_a, words_b).get_opcodes():
        if change != "equal":
            for first, second in zip_longest(a[a_start:a_stop], b[b_start:b_stop]):
                found.orders_differing += 1
                found.add(Part.FRAMES, Cause.ORDER, _sentence(first, second, *names))


def _sentence(first: Order | None, second: Order | None, name_a: str, name_b: str) -> str:
    if first and second:
        return f"{_described(first, name_a)}\n  but {_described(second, name_b)}"
    if first:
        return f"{_described(first, name_a)}\n  and {name_b} has no such order"
    assert second
    return f"{_described(second, name_b)}\n  and {name_a} has no such order"


def _described(order: Order, name: str) -> str:
    line, word = order
    return f"{name}, line {line}: order {word:012o} {describe_order(word)}"
