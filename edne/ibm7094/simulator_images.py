"""A simulator's image of a tape or of cards, turned into lines of text."""

from collections.abc import Iterable, Iterator

from edne.errors import InputError
from edne.ibm7094.characters import MEMORY_CODE, RECORD_MARK, TAPE_CODE, punched
from edne.ibm7094.containers import EVEN, ODD, Container, TapeRecord, records

COLUMNS = 80
END_OF_FILE = "~"  # a tape mark, as a text deck writes it

_COLUMNS_ON_TAPE = 84  # fourteen words of six characters
_MEMORY_BLANK, _TAPE_BLANK = 0o060, 0o120


def cards_in(image: bytes, container: Container, name: str) -> list[str]:
    """A line for each card, and "~" for each tape mark."""
    found = list(records([image], container, name))
    if container is Container.COLUMN_BINARY:
        _refuse_cut_card(found)
        return [_punched_card(record) if record.data else END_OF_FILE for record in found]
    if container is Container.P7B:
        _refuse_cut_block(found[-1])
    code = _code_of(image)
    cards: list[str] = []
    for record in found:
        cards += _cards_on_tape(record, code, len(cards) + 1) if record.data else [END_OF_FILE]
    return cards


def printed_lines(head: bytes, chunks: Iterable[bytes], container: Container, name: str) -> Iterator[str]:
    """The lines on a tape for the printer, each with its carriage control. `chunks` are all of it, `head` too."""
    if container is Container.COLUMN_BINARY:
        raise InputError(f"{name}: column-binary cards, not a printout")
    code, record = _code_of(head), None
    for record in records(chunks, container, name):
        if bad := _first_bad(record, EVEN):
            raise InputError(f"{record.place}: character {bad} has bad parity")
        if record.data:
            text = record.data.decode("ascii").translate(code)
            for line in text.removesuffix(RECORD_MARK).split(RECORD_MARK):
                yield line.rstrip(" ") or " "
    if container is Container.P7B and record and record.data:  # only what follows a record shows that it is whole
        raise InputError(f"{record.place}: the tape is cut off: it ends with no tape mark")


def _code_of(head: bytes) -> str:
    """The character for each byte. The two codes swap blank and plus, and blanks are far the commoner."""
    code = MEMORY_CODE if head.count(_MEMORY_BLANK) > head.count(_TAPE_BLANK) else TAPE_CODE
    return code + code  # without the parity bit, and with it


def _first_bad(record: TapeRecord, parity: bytes) -> int | None:
    """The place of a byte that lacks this parity, from 1."""
    others = record.data.translate(None, parity)
    return record.data.index(others[0]) + 1 if others else None


def _cards_on_tape(record: TapeRecord, code: str, first_card: int) -> list[str]:
    length = len(record.data)
    width = _COLUMNS_ON_TAPE if length % _COLUMNS_ON_TAPE == 0 else COLUMNS
    if length % width:
        cause = f"{length} characters are no whole number of cards, of {_COLUMNS_ON_TAPE} or {COLUMNS} each"
        raise InputError(
            f"{record.place}: the tape is cut off, or holds no deck: {cause}. `edne diff` reads a printout."
        )
    if bad := _first_bad(record, EVEN):
        earlier_cards, column = divmod(bad - 1, width)
        on_card = f"card {first_card + earlier_cards}, column {column + 1}"
        raise InputError(f"{record.place}: character {bad} ({on_card}) has bad parity")
    text = record.data.decode("ascii").translate(code)
    return [text[start : start + COLUMNS] for start in range(0, length, width)]


def _refuse_cut_block(last: TapeRecord) -> None:
    # Nothing shows that a last record is whole, and part of a block of long cards could pass for short ones.
    if len(last.data) > COLUMNS and len(last.data) % _COLUMNS_ON_TAPE:
        raise InputError(f"{last.place}: the tape is cut off within this record")


def _refuse_cut_card(cards: list[TapeRecord]) -> None:
    # Some tools leave out a card's last blank columns, so a short card is cut off only if all the others are whole.
    *others, last = cards
    others_are_whole = {len(card.data) for card in others if card.data} == {2 * COLUMNS}
    if others_are_whole and 0 < len(last.data) < 2 * COLUMNS:
        raise InputError(f"{last.place}: the card is cut off, after column {len(last.data) // 2}")


def _punched_card(card: TapeRecord) -> str:
    if len(card.data) % 2 or len(card.data) > 2 * COLUMNS:
        cause = f"it has {len(card.data)} bytes, and a card has two for each of up to {COLUMNS} columns"
        raise InputError(f"{card.place}: the card is cut off or damaged: {cause}")
    if bad := _first_bad(card, ODD):
        raise InputError(f"{card.place}: column {(bad + 1) // 2} has bad parity")
    halves = zip(card.data[::2], card.data[1::2], strict=True)
    return "".join(punched((upper & 0o77) << 6 | lower & 0o77) for upper, lower in halves)
