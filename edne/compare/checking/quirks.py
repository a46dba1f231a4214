"""The quirks of the IBM 7094 that a deck depends on, and the differences that each causes in a port that lacks it."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, islice

import numpy as np

from edne.compare.findings import TOLERABLE, Cause, Comparison
from edne.emulator.compute.curves import curves_overflow, point_count
from edne.emulator.reader.cards import DELM, ICASE, OPT1, OPT2, OPTIONS, Card
from edne.emulator.reader.deck import Case, Deck
from edne.emulator.reader.fields import explain_field
from edne.ibm7094.input_conversion import nearest_word, read_integer, read_real

# A port that reads a card differently prints a different set of tables, curves or points.
_MISREADING_CAUSES = frozenset({Cause.MISSING, Cause.EXTRA, Cause.POINT_COUNT})
_CARDS_PER_CASE = 3  # the bounds card, the options card and the continue card


@dataclass(frozen=True)
class Quirk:
    """A description of a 7094 quirk, and the kinds of difference that a port without the quirk would show."""

    sentence: str
    causes: frozenset[Cause]


def find_quirks(deck: Deck, cards: list[Card], comparison: Comparison) -> list[Quirk]:
    """Return the 7094 quirks on which a deck's printout depends.

    `cards` are all the cards that the port was given, including any that the program never reads. `comparison`
    compares the port's output with the expected printout.
    """
    reading_quirks = _describe_reading_quirks(deck, comparison.wrong_point_counts)
    quirks = [Quirk(sentence, _MISREADING_CAUSES) for sentence in reading_quirks]
    if _runs_out_of_cards(deck, cards):
        causes: frozenset[Cause]
        if not comparison.cells_compared:
            causes = frozenset()
        elif comparison.differences:
            causes = _MISREADING_CAUSES
        else:
            # A crash suggests this quirk only if the port first printed the whole printout correctly.
            causes = frozenset({Cause.NO_RESULT})
        quirks.append(Quirk("the deck has no stop card, and running out of cards is a normal end", causes))
    if any(case.curves and curves_overflow(case) for case in deck.cases):
        sentence = (
            "the variable FAC1 overflows on these curves, and the 7094 continues with its largest number, "
            "so some of the expected values are mathematically wrong"
        )
        quirks.append(Quirk(sentence, frozenset({Cause.VALUE})))
    if Cause.KNOWN_UNDERFLOW in comparison.causes and comparison.causes <= TOLERABLE:
        quirks.append(Quirk("the 7094 prints zero for values that underflow", frozenset({Cause.KNOWN_UNDERFLOW})))
    return quirks


def _describe_reading_quirks(deck: Deck, port_point_counts: set[int]) -> list[str]:
    """Return sentences on how the 7094 interprets this deck's cards in ways that a port might not.

    They are the deck's own notes, the first unusual real field, and the first count of points that depends on the
    arithmetic. `port_point_counts` are the wrong numbers of points that the port's curves had.
    """
    unusual_reals = chain.from_iterable(_describe_unusual_reals(case) for case in deck.cases)
    point_counts = chain.from_iterable(_describe_point_counts(case, port_point_counts) for case in deck.cases)
    sentences = list(deck.notes)
    sentences += islice(unusual_reals, 1)
    sentences += islice(point_counts, 1)
    return sentences


def _describe_unusual_reals(case: Case) -> Iterator[str]:
    """Yield a sentence for each field of the options card that has no decimal point, or is 1 only after rounding.

    Only fields that take effect are described. They work as the user meant, so `edne run` gives no note on them.
    """
    card = case.options_card
    for field in OPTIONS:
        number = read_real(card[field].upper())
        if field in (OPT1, OPT2):
            takes_effect = nearest_word(number) == 1
        else:
            takes_effect = bool(number)
        if not takes_effect:
            continue
        if "." not in card[field]:
            yield f"{card.place(field)}: {explain_field(card, field)}"
        elif field != DELM and number != 1:
            yield f"{card.place(field)}: {number} is rounded to 27 bits, which makes it exactly 1"


def _describe_point_counts(case: Case, port_point_counts: set[int]) -> Iterator[str]:
    """Yield a sentence for each L at which the port's arithmetic could explain a wrong number of points on a curve.

    That is so if exact, double or single precision gives a count that is in `port_point_counts` and is not the 7094's.
    """
    if not case.curves or not case.step:
        return
    for past in case.pasts:
        count_on_7094 = point_count(past, nearest_word(case.step))
        exact = int((past - 1) / Fraction(case.step) + 1)
        double = int((past - 1) / float(case.step) + 1)
        single = int(np.float32(past - 1) / np.float32(case.step) + np.float32(1))
        other_counts = ({exact, double, single} - {count_on_7094}) & port_point_counts
        if other_counts:
            yield (
                f"{case.options_card.place(DELM)}: the 7094 rounds DELM to 27 bits and truncates (L - 1) / DELM, "
                f"so the number of points on a curve at L = {past} is {count_on_7094}, whereas other arithmetic "
                f"gives {min(other_counts)}"
            )


def _runs_out_of_cards(deck: Deck, cards: list[Card]) -> bool:
    """Return True if the last case has no continue card, or has one that asks for another case."""
    last_continue_card = _CARDS_PER_CASE * len(deck.cases) - 1
    return len(cards) <= last_continue_card or read_integer(cards[last_continue_card][ICASE]) > 0
