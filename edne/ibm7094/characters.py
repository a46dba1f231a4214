"""The 7094's character codes: six bits in memory and on tape, and a column of holes on a card."""

RECORD_MARK = "‡"
UNKNOWN = "\ufffd"

# The character for each six-bit code in memory. Each row is one zone of sixteen codes.
MEMORY_CODE = (
    "0123456789?='???"
    "+ABCDEFGHI?.)???"
    "-JKLMNOPQR?$*???"
    " /STUVWXYZ‡,(???"
).replace("?", UNKNOWN)  # fmt: skip

# On tape, two zones are swapped. Zero also has another code, because an all-zero code in even parity would leave no
# mark on the tape.
TAPE_CODE = (
    "?1234567890='???"
    " /STUVWXYZ‡,(???"
    "-JKLMNOPQR?$*???"
    "+ABCDEFGHI?.)???"
).replace("?", UNKNOWN)  # fmt: skip

_ROWS = (9, 8, 7, 6, 5, 4, 3, 2, 1, 0, 11, 12)  # from the bottom of the card, which is the lowest bit of a column
# The character for each combination of punched rows.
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
    (12, 6, 8): "+",  # the plus sign of the later 029 keypunch
    # End-of-file cards, which are written as "~" in a text deck.
    (7, 8): "~",
    (7, 8, 9): "~",
    (6, 7, 9): "~",
    (6, 7, 8, 9): "~",
}
_CHARACTER_BY_COLUMN = {sum(1 << _ROWS.index(row) for row in holes): character for holes, character in _PUNCHES.items()}


def decode_column(column: int) -> str:
    """Return the character for a card column, given as twelve bits with one for each hole, or UNKNOWN."""
    return _CHARACTER_BY_COLUMN.get(column, UNKNOWN)
