"""How two frames differ, order by order."""

from collections.abc import Sequence
from difflib import SequenceMatcher
from itertools import zip_longest

from edne.compare.differences import Comparison
from edne.sc4020.orders import describe

Orders = Sequence[tuple[int, int]]  # each with its line in the file


def compare_frames(frames: tuple[Orders, Orders], names: tuple[str, str], comparison: Comparison) -> None:
    """An order that is added or lost does not put the rest out of step."""
    a, b = ([order for _, order in frame] for frame in frames)
    comparison.frames_compared += 1
    comparison.orders_compared += max(len(a), len(b))
    for change, a_start, a_stop, b_start, b_stop in () if a == b else SequenceMatcher(None, a, b).get_opcodes():
        if change != "equal":
            pairs = list(zip_longest(frames[0][a_start:a_stop], frames[1][b_start:b_stop]))
            comparison.orders_differing += len(pairs)
            comparison.add_many(len(pairs), (_in_words(pair, names) for pair in pairs))


def _in_words(pair: tuple[tuple[int, int] | None, ...], names: tuple[str, str]) -> str:
    told = [
        f"{name}, line {found[0]}: order {found[1]:012o} {describe(found[1])}"
        for found, name in zip(pair, names, strict=True)
        if found
    ]
    return "\n  but ".join(told) if all(pair) else f"{told[0]}\n  and {names[bool(pair[0])]} has no such order"
