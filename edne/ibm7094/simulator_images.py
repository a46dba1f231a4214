"""Decoding of a simulator's tape or card image into lines of text."""

from collections.abc import Iterable, Iterator

from edne.errors import InputError
from edne.ibm7094.characters import MEMORY_CODE, RECORD_MARK, TAPE_CODE, decode_column
from edne.ibm7094.containers import EVEN_PARITY_BYTES, ODD_PARITY_BYTES, Container, TapeRecord, read_records

COLUMNS = 80
END_OF_FILE = "~"  # how a tape mark is written in a text deck

_COLUMNS_ON_TAPE = 84  # fourteen words of six characters
_MEMORY_BLANK = 0o060  # a blank in MEMORY_CODE, with its parity bit
_TAPE_BLANK = 0o120  # a blank in TAPE_CODE, with its parity bit


def decode_cards(image: bytes, container: Container, name: str) -> list[str]:
    """Decode a tape or card image into one line of text for each card, and "~" for each tape mark."""
    records = list(read_records([image], container, name))
    if container is Container.COLUMN_BINARY:
        _reject_truncated_last_card(records)
        return [_decode_binary_card(record) if record.data else END_OF_FILE for record in records]
    if container is Container.P7B:
        _reject_truncated_last_record(records[-1])
    code = _detect_character_code(image)
    cards: list[str] = []
    for record in records:
        if record.data:
            cards += _decode_tape_record(record, code, first_card=len(cards) + 1)
        else:
            cards.append(END_OF_FILE)
    return cards


def decode_printout_lines(head: bytes, chunks: Iterable[bytes], container: Container, name: str) -> Iterator[str]:
    """Yield the lines of a printout that is stored as a tape image, each with its carriage control.

    `head` is the start of the file, which is used to detect the character code. `chunks` is the whole file, including
    that start. A damaged or truncated tape raises InputError.
    """
    if container is Container.COLUMN_BINARY:
        raise InputError(f"{name}: this is a column-binary card image, not a printout")
    code = _detect_character_code(head)
    record = None
    for record in read_records(chunks, container, name):
        if bad_position := _first_parity_error(record, EVEN_PARITY_BYTES):
            raise InputError(f"{record.place}: character {bad_position} has bad parity")
        if record.data:
            text = record.data.decode("ascii").translate(code)
            for line in text.removesuffix(RECORD_MARK).split(RECORD_MARK):
                yield line.rstrip(" ") or " "
    # A P7B record has no length, so only the start of the next record shows that it is complete.
    if container is Container.P7B and record and record.data:
        raise InputError(f"{record.place}: the tape is truncated: it ends without a tape mark")


def _detect_character_code(head: bytes) -> str:
    """Detect whether an image uses the memory code or the tape code, and return the character for each byte value.

    The two codes swap the blank and the plus sign, and blanks are far more common.
    """
    code = TAPE_CODE
    if head.count(_MEMORY_BLANK) > head.count(_TAPE_BLANK):
        code = MEMORY_CODE
    return code + code  # for bytes with the parity bit clear, and then set


def _first_parity_error(record: TapeRecord, valid_bytes: bytes) -> int | None:
    """Return the position, from 1, of the record's first byte that is not among `valid_bytes`, or None."""
    bad_bytes = record.data.translate(None, valid_bytes)
    if not bad_bytes:
        return None
    return record.data.index(bad_bytes[0]) + 1


def _decode_tape_record(record: TapeRecord, code: str, first_card: int) -> list[str]:
    """Decode a tape record into 80-column cards. Raise InputError for a partial card or bad parity.

    `code` gives the character for each byte value. `first_card` is the number of the record's first card, for messages.
    """
    length = len(record.data)
    width = _COLUMNS_ON_TAPE if length % _COLUMNS_ON_TAPE == 0 else COLUMNS
    if length % width:
        cause = (
            f"the record's {length} characters do not divide into cards of {_COLUMNS_ON_TAPE} or {COLUMNS} characters"
        )
        raise InputError(
            f"{record.place}: the tape is truncated or is not a deck: {cause}. If it is a printout, use `edne diff`."
        )
    if bad_position := _first_parity_error(record, EVEN_PARITY_BYTES):
        earlier_cards, column = divmod(bad_position - 1, width)
        on_card = f"card {first_card + earlier_cards}, column {column + 1}"
        raise InputError(f"{record.place}: character {bad_position} ({on_card}) has bad parity")
    text = record.data.decode("ascii").translate(code)
    return [text[start : start + COLUMNS] for start in range(0, length, width)]


def _reject_truncated_last_record(last: TapeRecord) -> None:
    """Raise InputError if the last record of a P7B tape is longer than a card, but not a multiple of 84 characters.

    Nothing marks the last record as complete, and a truncated block of 84-character cards could be mistaken for a
    block of 80-character cards.
    """
    if len(last.data) > COLUMNS and len(last.data) % _COLUMNS_ON_TAPE:
        raise InputError(f"{last.place}: the tape is truncated within this record")


def _reject_truncated_last_card(cards: list[TapeRecord]) -> None:
    """Raise InputError if the last column-binary card is short, although all the others have 80 columns.

    Some tools omit trailing blank columns, so a short card alone does not show that the file is truncated.
    """
    *others, last = cards
    others_are_whole = {len(card.data) for card in others if card.data} == {2 * COLUMNS}
    if others_are_whole and 0 < len(last.data) < 2 * COLUMNS:
        raise InputError(f"{last.place}: the card is truncated after column {len(last.data) // 2}")


def _decode_binary_card(card: TapeRecord) -> str:
    """Decode a column-binary card into text. Raise InputError for a wrong length or bad parity."""
    if len(card.data) % 2 or len(card.data) > 2 * COLUMNS:
        cause = f"it has {len(card.data)} bytes, but a card has 2 bytes per column and at most {COLUMNS} columns"
        raise InputError(f"{card.place}: the card is truncated or damaged: {cause}")
    if bad_position := _first_parity_error(card, ODD_PARITY_BYTES):
        raise InputError(f"{card.place}: column {(bad_position + 1) // 2} has bad parity")
    halves = zip(card.data[::2], card.data[1::2], strict=True)
    return "".join(decode_column((upper & 0o77) << 6 | lower & 0o77) for upper, lower in halves)
