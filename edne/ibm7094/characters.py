"""The 7094's characters: six bits in memory and on tape, and a column of holes on a card."""

RECORD_MARK = "‡"
UNKNOWN = "\ufffd"

# In the order of their codes in memory, a zone of sixteen to a row.
MEMORY_CODE = (
    "0123456789?='???"
    "+ABCDEFGHI?.)???"
    "-JKLMNOPQR?$*???"
    " /STUVWXYZ‡,(???"
).replace("?", UNKNOWN)  # fmt: skip

# On tape two zones change places. Zero moves too, since in even parity it would leave no mark at all.
TAPE_CODE = (
    "?1234567890='???"
    " /STUVWXYZ‡,(???"
    "-JKLMNOPQR?$*???"
    "+ABCDEFGHI?.)???"
).replace("?", UNKNOWN)  # fmt: skip

_ROWS = (9, 8, 7, 6, 5, 4, 3, 2, 1, 0, 11, 12)  # from the foot of the card, which is a column's lowest bit
_PUNCHES: dict[tuple[int, ...], str] = {
    (): " ",
    **{(digit,): str(digit) for digit in range(10)},
    **{(12, digit): letter for digit, letter in enumerate("ABCDEFGHI", 1)},
    **{(11, digit): letter for digit, letter in enumerate("JKLMNOPQR", 1)},
    **{(0, digit): letter for digit, letter in enumerate("/STUVWXYZ", 1)},
    (12,): "+",
    (11,): "-",
    (12, 3, 8): ".",
    (0, 3, 8): ",",
    (11, 3, 8): "$",
    (11, 4, 8): "*",
    (3, 8): "=",
    (4, 8): "'",
    (0, 4, 8): "(",
    (12, 4, 8): ")",
    (0, 2, 8): RECORD_MARK,
    (12, 6, 8): "+",  # as the later 029 keypunch made it
    # The cards that end a file, which a text deck writes as "~".
    (7, 8): "~",
    (7, 8, 9): "~",
    (6, 7, 9): "~",
    (6, 7, 8, 9): "~",
}
_COLUMNS = {sum(1 << _ROWS.index(row) for row in holes): character for holes, character in _PUNCHES.items()}


def punched(column: int) -> str:
    """The character that a column of twelve bits stands for."""
    return _COLUMNS.get(column, UNKNOWN)
