"""Reading of a deck of cards into cases, following the FORTRAN program's READ statements."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from edne.common.text_files import MEGABYTE, check_size, display_name, read_bytes
from edne.emulator.arguments import require_path
from edne.emulator.reader.card_formatting import suggest_correction
from edne.emulator.reader.cards import (
    BOUNDS,
    CONTINUE,
    DELM,
    ICASE,
    L1,
    L2,
    N1,
    N2,
    OPT1,
    OPT2,
    OPTIONS,
    Card,
    DeckNotes,
)
from edne.emulator.reader.fields import explain_field, read_fields
from edne.emulator.reader.hopper import Hopper
from edne.errors import InputError
from edne.ibm7094.input_conversion import nearest_word

MAX_DECK_BYTES = 4 * MEGABYTE  # limited because all of a deck's cases are held in memory


@dataclass(frozen=True, slots=True)
class Case:
    """The request on a bounds card and an options card.

    `tables` and `curves` say which results to print for every L in `pasts` and every N in `futures`. `step` is DELM,
    the step in rank between the points of a curve.
    """

    pasts: range
    futures: range
    tables: bool
    curves: bool
    step: Decimal
    bounds_card: Card = field(repr=False, compare=False)
    options_card: Card = field(repr=False, compare=False)


@dataclass(frozen=True)
class Deck:
    """A deck of input cards, as it was read. Its `str` is the text of its cards.

    Attributes
    ----------
    cases : tuple of Case
        The requests on the cards. Each has `pasts`, `futures`, `tables`, `curves` and `step`.
    notes : tuple of str
        Notes about anything in the deck that is legal but surprising.
    """

    cases: tuple[Case, ...]
    notes: tuple[str, ...]
    _text: str = field(default="", repr=False, compare=False)

    def __str__(self) -> str:
        """Return the deck's cards, one on each line."""
        if self._text:
            return self._text
        # A pickle from release 1.3 has no text, so rebuild the cards from the cases.
        pairs = (f"{case.bounds_card.text}\n{case.options_card.text}\n" for case in self.cases)
        return "  1\n".join(pairs) + "\n"

    def __setstate__(self, state: Any) -> None:
        if isinstance(state, list):  # release 1.3 pickled the fields as a list
            state = zip(("cases", "notes"), state, strict=True)
        vars(self).update(state)


def read_deck(path: str | os.PathLike[str]) -> Deck:
    """Read a deck from a file. Invalid input raises InputError, which names the card and columns.

    Parameters
    ----------
    path : path
        A file of text, or a simulator's tape or card image. "-" is standard input.

    Returns
    -------
    Deck
        The deck, which can be passed to `Run`. It has `cases` and `notes`, and its `str` is the text of its cards.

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
    require_path(path, "path", "To read cards that are not in a file, use parse_deck().")
    return parse_deck(read_bytes(path, MAX_DECK_BYTES), display_name(path))


def parse_deck(cards: str | bytes | Sequence[str], name: str = "deck") -> Deck:
    """Read a deck from its cards. Invalid input raises InputError, which names the card and columns.

    Parameters
    ----------
    cards : str, list of str or bytes
        Text with one card on each line, a list of cards, or the bytes of a tape or card image.
    name : str
        The deck's name in notes and errors.

    Returns
    -------
    Deck
        The deck, which can be passed to `Run`. It has `cases` and `notes`, and its `str` is the text of its cards.

    Examples
    --------
    >>> import edne
    >>> (case,) = edne.parse_deck([" 17 17  4  5", "          1."]).cases
    >>> case.futures, case.tables, case.curves
    (range(4, 6), True, False)
    """
    if not isinstance(cards, str | bytes):
        is_list_of_cards = isinstance(cards, Sequence) and all(isinstance(card, str) for card in cards)
        if not is_list_of_cards:
            raise InputError(
                f"cards must be text, bytes or a list of cards, not {cards!r:.40}. To read a file, use read_deck()."
            )
        cards = "".join(str(card).rstrip("\r\n") + "\n" for card in cards)
    check_size(cards, MAX_DECK_BYTES, name, "a deck")
    hopper = Hopper(cards, name)
    if not hopper.has_nonblank_cards():
        raise InputError(f"{name}: the deck has no data cards. Use `edne punch` to write a deck.")

    text = hopper.text()
    cases = []
    notes = DeckNotes()
    while True:
        bounds = hopper.take(BOUNDS)  # FORTRAN statement 10
        pasts, futures = _read_bounds(bounds, notes)
        options_missing = hopper.is_empty()
        options = hopper.take(OPTIONS)
        if options_missing:
            raise options.refusal(
                OPT1,
                "the options card is missing",
                "Each case needs an options card after the card that gives L and N.",
            )
        tables, curves, step = _read_options(options, notes)
        cases.append(Case(pasts, futures, tables, curves, step, bounds, options))
        continue_card = hopper.take(CONTINUE)  # FORTRAN statement 9999
        (icase,) = read_fields(continue_card, notes)
        if icase <= 0:
            break
        if not hopper.has_nonblank_cards():
            hopper.reject_if_truncated()
            break

    if hopper.has_unread_cards():
        notes.add("stop", continue_card, ICASE, "the run stops here, so the cards after this one are not read")
    return Deck(tuple(cases), notes.messages(), text)


def _read_bounds(card: Card, notes: DeckNotes) -> tuple[range, range]:
    """Read a bounds card, and return the ranges of L and N. Raise InputError for an invalid bound.

    A range whose end is below its start holds only its start, as a FORTRAN IV loop does, and gets a note.
    """
    values = dict(zip(BOUNDS, map(int, read_fields(card, notes)), strict=True))
    ranges = []
    for first, last in ((L1, L2), (N1, N2)):
        if values[first] < 1:
            rule = f"{first.name} must be at least 1."
            raise card.refusal(first, explain_field(card, first), rule, suggest_correction(card))
        if values[last] < 0:
            raise card.refusal(last, explain_field(card, last), f"{last.name} cannot be negative.")
        if values[last] < values[first]:
            only_value = f"{first.name[0]} = {values[first]}"
            text = f"{values[last]} is less than {first.name}, so the loop runs once and only {only_value} is computed"
            notes.add("reversed", card, last, text)
        ranges.append(range(values[first], max(values[first], values[last]) + 1))
    return ranges[0], ranges[1]


def _read_options(card: Card, notes: DeckNotes) -> tuple[bool, bool, Decimal]:
    """Read an options card, and return whether it requests tables, whether it requests curves, and the step.

    A negative step raises InputError. Surprising values get notes.
    """
    opt1, opt2, step = read_fields(card, notes)
    tables = nearest_word(opt1) == 1
    curves = nearest_word(opt2) == 1
    for option, option_field, output in ((opt1, OPT1, "tables"), (opt2, OPT2, "curves")):
        if nearest_word(option) not in (0, 1):
            text = f"{explain_field(card, option_field)}. No {output} are printed unless {option_field.name} is 1.0"
            notes.add("option", card, option_field, text)
    if step < 0:
        raise card.refusal(DELM, explain_field(card, DELM), "DELM cannot be negative.")
    if curves and not step:
        notes.add("step", card, DELM, "DELM is zero, so each curve has only one point, at rank M = 1")
    if not tables and not curves:
        notes.add("idle", card, OPT1, "neither OPT1 nor OPT2 is 1, so this case prints nothing")
    return tables, curves, step
