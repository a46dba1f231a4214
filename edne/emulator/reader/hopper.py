"""The cards of a deck, however it was stored, handed to the program one at a time."""

from collections.abc import Callable

from edne.common.text_files import decode_lines
from edne.emulator.reader.cards import Card, Layout
from edne.errors import InputError
from edne.ibm7094.containers import Container, detect_container
from edne.ibm7094.simulator_images import COLUMNS, END_OF_FILE, cards_in

_ENDS = (END_OF_FILE, "\f")  # in column 1, as simulators write the card
_RAW = "~raw"
# No-break spaces come from web pages. The 7094's plus is the hole that later keypunches read as "&".
_LOOKALIKES = str.maketrans("\xa0\u2007\u202f&", "   +")


class Hopper:
    """Holds the data cards: all of a plain deck, or those after $DATA in a whole job, up to an end of file."""

    def __init__(self, stored: str | bytes, name: str) -> None:
        self._name = name
        self._lines, container = _lines_in(stored, name)
        self._next, self._stop = _data_span(self._lines, name)
        self._last_punched = max((at for at in range(self._next, self._stop) if self._lines[at].strip()), default=-1)
        self._is_unmarked_tape = container in (Container.P7B, Container.SIMH) and self._stop == len(self._lines)

    def is_empty(self) -> bool:
        return self._next == self._stop

    def has_punched_cards(self) -> bool:
        return self._next <= self._last_punched

    def has_unread_cards(self) -> bool:
        """Whether any card is left, even beyond an end of file, other than a job's control cards."""
        return any(line.strip() and not _is_control(line) for line in self._lines[self._next :])

    def text(self) -> str:
        """The cards that are left, each with its line end."""
        return "".join(f"{line}\n" for line in self._lines[self._next : self._stop])

    def remaining(self, layout: Layout) -> list[Card]:
        """All the cards that are left, whether or not the program would read them."""
        return [Card(self._name, at + 1, self._lines[at], layout) for at in range(self._next, self._stop)]

    def take(self, layout: Layout) -> Card:
        """The next card, or a blank one if there are no more."""
        number = self._next + 1
        if self.is_empty():
            self.refuse_if_cut_off()
            return Card(self._name, number, "", layout)
        line = self._lines[self._next]
        if line.lower().startswith(_RAW):
            cause = "a ~raw card gives its holes in octal, which edne does not read. Type its characters instead"
            raise InputError(f"{self._name}, card {number}: {cause}.")
        self._next += 1
        return Card(self._name, number, line, layout)

    def refuse_if_cut_off(self) -> None:
        """Refuse a tape that ends where the program wants a card. A text may simply end, but a tape has a mark."""
        if self._is_unmarked_tape:
            cause = "the tape is cut off: it ends after this card, with no stop card and no tape mark"
            raise InputError(f"{self._name}, card {len(self._lines)}: {cause}")


def _lines_in(stored: str | bytes, name: str) -> tuple[list[str], Container | None]:
    """A line of text for each card, and the kind of image that held them, if one did."""
    if isinstance(stored, bytes):
        _refuse_other_images(stored, name)
        if container := detect_container(stored):
            return cards_in(stored, container, name), container
    lines = [line.translate(_LOOKALIKES) for line in decode_lines(stored, name)]
    if len(lines) == 1 and len(lines[0]) > COLUMNS:
        lines = _cut_into_cards(lines[0], name)
    return lines, None


def _cut_into_cards(text: str, name: str) -> list[str]:
    """Cut a text with no line ends into cards. An editor may have trimmed the last one's blanks."""
    if len(text) % COLUMNS and text.endswith(" "):
        cause = f"it has no line ends, and its {len(text):,} characters are no whole number of {COLUMNS}-column cards"
        raise InputError(f"{name}: {cause}. Put each card on a line of its own.")
    return [text[start : start + COLUMNS] for start in range(0, len(text), COLUMNS)]


def _refuse_other_images(stored: bytes, name: str) -> None:
    if stored.startswith((b"H80", b"H82")):
        kind = "an H80 card image"
        way_out = "List it as text with Douglas Jones's cardlist, and give edne that."
    elif _is_simh_binary(stored):
        kind = "SIMH's binary cards"
        way_out = "Punch them again as text, with SIMH's punch set to FORMAT=TEXT, or type them with `edne punch`."
    elif _is_ebcdic(stored):
        kind = "EBCDIC cards, which belong to System/360"
        way_out = "Convert them to text, as with `dd conv=ascii cbs=80`."
    else:
        return
    raise InputError(f"{name}: this is {kind}, and edne does not read that form. {way_out}")


def _is_simh_binary(stored: bytes) -> bool:
    # Each column is the top twelve bits of two bytes, lowest first. Some are blank, and some not.
    if len(stored) % (2 * COLUMNS) or not stored.strip(b"\0") or b"\0\0\0\0" not in stored:
        return False
    return all(low_byte % 16 == 0 for low_byte in set(stored[::2]))


def _is_ebcdic(stored: bytes) -> bool:
    text = stored.decode("cp037")
    is_plain = all(" " <= character <= "~" or character in "\r\n\x85" for character in set(text))
    return is_plain and " " in text


def _data_span(lines: list[str], name: str) -> tuple[int, int]:
    for index, line in enumerate(lines):
        if line.upper().startswith("$DATA"):
            return index + 1, _first(lines, index + 1, _is_control)
    if lines and lines[0].startswith("$"):
        raise InputError(f"{name}, card 1: this is a job with no $DATA card, so it has no cases")
    return 0, _first(lines, 0, _is_end)


def _first(lines: list[str], start: int, test: Callable[[str], bool]) -> int:
    return next((index for index in range(start, len(lines)) if test(lines[index])), len(lines))


def _is_control(line: str) -> bool:
    return line.startswith("$") or _is_end(line)


def _is_end(line: str) -> bool:
    return line.startswith(_ENDS) and not line.lower().startswith(_RAW)
