"""The quirks of the 7094 that a deck leans on, and what goes wrong in a port that lacks each."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import chain, islice

import numpy as np

from edne.compare.findings import TOLERABLE, Cause, Comparison
from edne.emulator.compute.curves import overflows, point_count
from edne.emulator.reader.cards import DELM, ICASE, OPT1, OPT2, OPTIONS, Card
from edne.emulator.reader.deck import Case, Deck
from edne.emulator.reader.fields import explain_field
from edne.ibm7094.input_conversion import nearest_word, read_integer, read_real

# A port that reads a card otherwise prints other tables and curves.
_MISREADING = frozenset({Cause.MISSING, Cause.EXTRA, Cause.POINT_COUNT})


@dataclass(frozen=True)
class Quirk:
    sentence: str
    causes: frozenset[Cause]


def quirks_of(deck: Deck, cards: list[Card], found: Comparison) -> list[Quirk]:
    """The quirks that a deck leans on. `cards` are all that a port is given, and `found` is of what it printed."""
    quirks = [Quirk(sentence, _MISREADING) for sentence in _ways_of_reading(deck, cards, found.wrong_point_counts)]
    if _runs_out_of_cards(deck, cards):
        # A crash points to this quirk only if it comes after the whole printout.
        causes = _MISREADING if found.differences else frozenset({Cause.NO_RESULT})
        sentence = "no card stops the deck, and running out of cards is a normal end"
        quirks.append(Quirk(sentence, causes if found.cells_compared else frozenset()))
    if any(case.curves and overflows(case) for case in deck.cases):
        sentence = "FAC1 overflows on these curves, and goes on as the largest word, so some values are wrong"
        quirks.append(Quirk(sentence, frozenset({Cause.VALUE})))
    if Cause.KNOWN_UNDERFLOW in found.causes and found.causes <= TOLERABLE:
        quirks.append(Quirk("some values underflow, and print as zero", frozenset({Cause.KNOWN_UNDERFLOW})))
    return quirks


def _ways_of_reading(deck: Deck, cards: list[Card], ports_counts: set[int]) -> list[str]:
    sentences = list(deck.notes)
    for find in _odd_reals, partial(_odd_point_counts, ports_counts):
        sentences += islice(chain.from_iterable(map(find, deck.cases)), 1)  # the first of each kind will do
    return [sentence.removeprefix(f"{cards[0].deck_name}, ") for sentence in sentences]


def _odd_reals(case: Case) -> Iterator[str]:
    """The oddly punched reals that act as the user meant, and so get no note from `edne run`."""
    card = case.options_card
    for field in OPTIONS:
        number = read_real(card[field].upper())
        acts = nearest_word(number) == 1 if field in (OPT1, OPT2) else bool(number)
        if acts and "." not in card[field]:
            yield f"{card.place(field)}: {explain_field(card, field)}"
        elif acts and field != DELM and number != 1:
            yield f"{card.place(field)}: {number} is rounded to 27 bits, which makes it 1"


def _odd_point_counts(ports_counts: set[int], case: Case) -> Iterator[str]:
    """Where the port's count is not the 7094's, but that of exact arithmetic or of a modern float."""
    if not case.curves or not case.step:
        return
    for past in case.pasts:
        ours = point_count(past, nearest_word(case.step))
        exact = int((past - 1) / Fraction(case.step) + 1)
        double = int((past - 1) / float(case.step) + 1)
        single = int(np.float32(past - 1) / np.float32(case.step) + np.float32(1))
        if others := ({exact, double, single} - {ours}) & ports_counts:
            yield (
                f"{case.options_card.place(DELM)}: DELM is rounded to 27 bits and the quotient is cut, so the count "
                f"of points at L = {past} is {ours}, where other arithmetic gives {min(others)}"
            )


def _runs_out_of_cards(deck: Deck, cards: list[Card]) -> bool:
    last_continue_card = 3 * len(deck.cases) - 1
    return len(cards) <= last_continue_card or read_integer(cards[last_continue_card][ICASE]) > 0
