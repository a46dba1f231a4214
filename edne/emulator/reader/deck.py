"""A deck of cards, read into cases."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from edne.common.text_files import MEGABYTE, check_size, display_name, read_bytes
from edne.emulator.arguments import require_path
from edne.emulator.reader.card_formatting import suggestion
from edne.emulator.reader.cards import BOUNDS, CONTINUE, DELM, ICASE, L1, L2, N1, N2, OPT1, OPT2, OPTIONS, Card, DeckLog
from edne.emulator.reader.fields import explain_field, read_fields
from edne.emulator.reader.hopper import Hopper
from edne.errors import InputError
from edne.ibm7094.input_conversion import nearest_word

MAX_DECK_BYTES = 4 * MEGABYTE  # all its cases are held in memory


@dataclass(frozen=True, slots=True)
class Case:
    """What a pair of cards asks for: tables, curves or both, for every L in `pasts` and N in `futures`."""

    pasts: range
    futures: range
    tables: bool
    curves: bool
    step: Decimal
    bounds_card: Card = field(repr=False, compare=False)
    options_card: Card = field(repr=False, compare=False)


@dataclass(frozen=True)
class Deck:
    """A deck of input cards, as it was read. Its `str` is its cards.

    Attributes
    ----------
    cases : tuple of Case
        What the cards ask for. Each has `pasts`, `futures`, `tables`, `curves` and `step`.
    notes : tuple of str
        Whatever in the deck is legal but surprising.
    """

    cases: tuple[Case, ...]
    notes: tuple[str, ...]
    _text: str = field(default="", repr=False, compare=False)

    def __str__(self) -> str:
        """The cards. Those of a pickle from release 1.3 are put together from its cases."""
        pairs = (f"{case.bounds_card.text}\n{case.options_card.text}\n" for case in self.cases)
        return self._text or "  1\n".join(pairs) + "\n"

    def __setstate__(self, state: Any) -> None:
        # Release 1.3 pickled a list.
        vars(self).update(zip(("cases", "notes"), state, strict=True) if isinstance(state, list) else state)


def read_deck(path: str | os.PathLike[str]) -> Deck:
    """Read the deck in a file. One that cannot be read raises InputError, which names the card and columns.

    Parameters
    ----------
    path : path
        A file of text, or a simulator's tape or card image. "-" is standard input.

    Returns
    -------
    Deck
        Give it to `Run`. It has `cases` and `notes`, and its `str` is its cards.

    Examples
    --------
    >>> import edne, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "sample.deck")
    ...     _ = path.write_text(str(edne.punch(sample=True)))
    ...     deck = edne.read_deck(path)
    >>> [case.pasts for case in deck.cases]
    [range(16, 17), range(100, 101)]
    """
    require_path(path, "path", "parse_deck takes cards.")
    return parse_deck(read_bytes(path, MAX_DECK_BYTES), display_name(path))


def parse_deck(cards: str | bytes | Sequence[str], name: str = "deck") -> Deck:
    """Read a deck from its cards. One that cannot be read raises InputError, which names the card and columns.

    Parameters
    ----------
    cards : str, list of str or bytes
        Text with a card to a line, a list of cards, or the bytes of a tape or card image.
    name : str
        What messages call the deck.

    Returns
    -------
    Deck
        Give it to `Run`. It has `cases` and `notes`, and its `str` is its cards.

    Examples
    --------
    >>> import edne
    >>> (case,) = edne.parse_deck([" 17 17  4  5", "          1."]).cases
    >>> case.futures, case.tables, case.curves
    (range(4, 6), True, False)
    """
    if not isinstance(cards, str | bytes):
        if not (isinstance(cards, Sequence) and all(isinstance(card, str) for card in cards)):
            raise InputError(
                f"cards must be text, bytes or a list of cards, not {cards!r:.40}. read_deck takes a path."
            )
        cards = "".join(str(card).rstrip("\r\n") + "\n" for card in cards)
    check_size(cards, MAX_DECK_BYTES, name, "a deck")
    hopper = Hopper(cards, name)
    if not hopper.has_punched_cards():
        raise InputError(f"{name}: no cards. `edne punch` writes a deck.")

    text, cases, notes = hopper.text(), [], DeckLog()
    while True:
        bounds = hopper.take(BOUNDS)  # 10
        pasts, futures = _read_bounds(bounds, notes)
        options_missing = hopper.is_empty()
        options = hopper.take(OPTIONS)
        if options_missing:
            raise options.refusal(OPT1, "the options card is missing", "It must follow the bounds of each case.")
        cases.append(Case(pasts, futures, *_read_options(options, notes), bounds, options))
        follower = hopper.take(CONTINUE)  # 9999
        (icase,) = read_fields(follower, notes)
        if icase <= 0:
            break
        if not hopper.has_punched_cards():
            hopper.refuse_if_cut_off()
            break

    if hopper.has_unread_cards():
        notes.add("stop", follower, ICASE, "the deck stops here, and the cards after this one are not read")
    return Deck(tuple(cases), notes.sentences(), text)


def _read_bounds(card: Card, notes: DeckLog) -> tuple[range, range]:
    value = dict(zip(BOUNDS, map(int, read_fields(card, notes)), strict=True))
    loops = []
    for first, last in ((L1, L2), (N1, N2)):
        if value[first] < 1:
            raise card.refusal(first, explain_field(card, first), f"{first.name} must be at least 1.", suggestion(card))
        if value[last] < 0:
            raise card.refusal(last, explain_field(card, last), "A bound cannot be negative.")
        if value[last] < value[first]:
            only = f"{first.name[0]} = {value[first]}"
            notes.add("reversed", card, last, f"{value[last]} is below {first.name}, so the loop runs once, for {only}")
        loops.append(range(value[first], max(value[first], value[last]) + 1))
    return loops[0], loops[1]


def _read_options(card: Card, notes: DeckLog) -> tuple[bool, bool, Decimal]:
    opt1, opt2, step = read_fields(card, notes)
    tables, curves = nearest_word(opt1) == 1, nearest_word(opt2) == 1
    for option, place, what in ((opt1, OPT1, "tables"), (opt2, OPT2, "curves")):
        if nearest_word(option) not in (0, 1):
            notes.add(
                "option", card, place, f"{explain_field(card, place)}; only 1. asks for {what}, so there are none"
            )
    if step < 0:
        raise card.refusal(DELM, explain_field(card, DELM), "DELM cannot be negative.")
    if curves and not step:
        notes.add("step", card, DELM, "DELM is zero, so each curve is the one point M = 1")
    if not tables and not curves:
        notes.add("idle", card, OPT1, "neither OPT1 nor OPT2 is 1, so this case prints nothing")
    return tables, curves, step
