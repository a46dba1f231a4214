"""The card reader's hopper, which supplies a deck's cards one at a time, from text or from a simulator's image."""

from collections.abc import Callable

from edne.common.text_files import decode_lines
from edne.emulator.reader.cards import Card, Layout
from edne.errors import InputError
from edne.ibm7094.containers import Container, detect_container
from edne.ibm7094.simulator_images import COLUMNS, END_OF_FILE, decode_cards

_END_OF_FILE_MARKERS = (END_OF_FILE, "\f")  # in column 1, as simulators write the card
_RAW_CARD_PREFIX = "~raw"
# No-break spaces come from decks copied from web pages. Later keypunches read the 7094's plus sign as "&".
_LOOKALIKES = str.maketrans("\xa0\u2007\u202f&", "   +")


class Hopper:
    """A queue of the data cards in `stored`, which is text or the bytes of a file. `name` is used in messages.

    The data cards are all the cards of a plain deck, or those after $DATA in a complete job. They end at an end-of-file
    card or, in a job, at the next control card.
    """

    def __init__(self, stored: str | bytes, name: str) -> None:
        self._name = name
        self._lines, container = _decode_deck(stored, name)
        self._next, self._stop = _find_data_cards(self._lines, name)
        nonblank = (index for index in range(self._next, self._stop) if self._lines[index].strip())
        self._last_nonblank = max(nonblank, default=-1)
        self._lacks_tape_mark = container in (Container.P7B, Container.SIMH) and self._stop == len(self._lines)

    def is_empty(self) -> bool:
        return self._next == self._stop

    def has_nonblank_cards(self) -> bool:
        """Return True if any of the remaining data cards is not blank."""
        return self._next <= self._last_nonblank

    def has_unread_cards(self) -> bool:
        """Return True if any non-blank card other than a control card remains, even after an end-of-file card."""
        return any(line.strip() and not _is_control_card(line) for line in self._lines[self._next :])

    def text(self) -> str:
        """Return the remaining data cards as text, one on each line, without consuming them."""
        return "".join(f"{line}\n" for line in self._lines[self._next : self._stop])

    def remaining_cards(self, layout: Layout) -> list[Card]:
        """Return all the remaining data cards with the given layout, whether or not the program would read them."""
        return [Card(self._name, index + 1, self._lines[index], layout) for index in range(self._next, self._stop)]

    def take(self, layout: Layout) -> Card:
        """Remove and return the next card, to be read with the given layout. Return a blank card if there are no more.

        Raise InputError for a truncated tape, or for a "~raw" card, which is not supported.
        """
        number = self._next + 1
        if self.is_empty():
            self.reject_if_truncated()
            return Card(self._name, number, "", layout)
        line = self._lines[self._next]
        if line.lower().startswith(_RAW_CARD_PREFIX):
            cause = "edne cannot read a ~raw card, which lists its holes in octal. Type the card's characters instead"
            raise InputError(f"{self._name}, card {number}: {cause}.")
        self._next += 1
        return Card(self._name, number, line, layout)

    def reject_if_truncated(self) -> None:
        """Raise InputError if the deck came from a tape with no tape mark or control card after its data.

        This is called when the program needs another card and there is none. A text file may simply end there, but a
        complete tape ends with a tape mark.
        """
        if self._lacks_tape_mark:
            cause = "the tape is truncated: it ends after this card, with no stop card and no tape mark"
            raise InputError(f"{self._name}, card {len(self._lines)}: {cause}")


def _decode_deck(stored: str | bytes, name: str) -> tuple[list[str], Container | None]:
    """Return one line of text for each card, and the format of the image that held them, or None for text."""
    if isinstance(stored, bytes):
        _reject_unsupported_formats(stored, name)
        if container := detect_container(stored):
            return decode_cards(stored, container, name), container
    lines = [line.translate(_LOOKALIKES) for line in decode_lines(stored, name)]
    if len(lines) == 1 and len(lines[0]) > COLUMNS:
        lines = _split_into_cards(lines[0], name)
    return lines, None


def _split_into_cards(text: str, name: str) -> list[str]:
    """Split text that has no line breaks into 80-column cards.

    The last card may be short if it does not end in a blank, because an editor may have removed trailing blanks.
    """
    if len(text) % COLUMNS and text.endswith(" "):
        cause = (
            f"the deck has no line breaks, and its {len(text):,} characters do not divide into {COLUMNS}-column cards"
        )
        raise InputError(f"{name}: {cause}. Put each card on a line of its own.")
    return [text[start : start + COLUMNS] for start in range(0, len(text), COLUMNS)]


def _reject_unsupported_formats(stored: bytes, name: str) -> None:
    """Raise InputError, with advice on converting the file, if it holds H80, SIMH binary or EBCDIC cards."""
    if stored.startswith((b"H80", b"H82")):
        kind = "an H80 card image"
        advice = "Convert it to text with Douglas Jones's cardlist program."
    elif _is_simh_binary(stored):
        kind = "a deck in SIMH's binary card format"
        advice = "Punch it again with SIMH's card punch set to FORMAT=TEXT, or write it with `edne punch`."
    elif _is_ebcdic(stored):
        kind = "a deck in EBCDIC, the character code of System/360"
        advice = "Convert it to ASCII text, for example with `dd conv=ascii cbs=80`."
    else:
        return
    raise InputError(f"{name}: this is {kind}, which edne cannot read. {advice}")


def _is_simh_binary(stored: bytes) -> bool:
    """Return True if the bytes look like cards in SIMH's binary format.

    Each column is the top twelve bits of a little-endian 16-bit integer. A deck has both blank and punched columns.
    """
    if len(stored) % (2 * COLUMNS) or not stored.strip(b"\0") or b"\0\0\0\0" not in stored:
        return False
    return all(low_byte % 16 == 0 for low_byte in set(stored[::2]))


def _is_ebcdic(stored: bytes) -> bool:
    """Return True if the bytes, decoded as EBCDIC, are printable ASCII text that contains a blank."""
    text = stored.decode("cp037")
    is_plain = all(" " <= character <= "~" or character in "\r\n\x85" for character in set(text))
    return is_plain and " " in text


def _find_data_cards(lines: list[str], name: str) -> tuple[int, int]:
    """Return the start and stop indices of the data cards. Raise InputError for a job with no $DATA card."""
    for index, line in enumerate(lines):
        if line.upper().startswith("$DATA"):
            return index + 1, _find_line(lines, index + 1, _is_control_card)
    if lines and lines[0].startswith("$"):
        raise InputError(f"{name}, card 1: this job has no $DATA card. Put one before the input cards.")
    return 0, _find_line(lines, 0, _is_end_of_file_card)


def _find_line(lines: list[str], start: int, predicate: Callable[[str], bool]) -> int:
    """Return the index of the first line from `start` on that satisfies the predicate, or len(lines) if none does."""
    for index in range(start, len(lines)):
        if predicate(lines[index]):
            return index
    return len(lines)


def _is_control_card(line: str) -> bool:
    """Return True for a job control card, which starts with "$", or for an end-of-file card."""
    return line.startswith("$") or _is_end_of_file_card(line)


def _is_end_of_file_card(line: str) -> bool:
    """Return True if a card starts with "~" or a form feed, and is not a "~raw" card."""
    return line.startswith(_END_OF_FILE_MARKERS) and not line.lower().startswith(_RAW_CARD_PREFIX)
