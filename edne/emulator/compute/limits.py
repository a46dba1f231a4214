"""Checks that a case is within the program's limits, which run before anything is printed."""

from decimal import ROUND_FLOOR, Context, Decimal

from edne.emulator.compute.curves import curves_overflow, point_count
from edne.emulator.reader.card_formatting import suggest_correction
from edne.emulator.reader.cards import DELM, L1, L2, LARGEST_IN_TABLES, N1, N2, DeckNotes
from edne.emulator.reader.deck import Case
from edne.emulator.reader.fields import explain_field
from edne.errors import Message
from edne.ibm7094.input_conversion import nearest_word

MAX_POINTS = 1024  # the limit for a curve in the program's manual
_DOUBLE_OPTION = Message.either(shell="`--arithmetic double`", python='`arithmetic="double"`')
_ARRAY_POINTS = 1000  # DIMENSION X(1000)


def check_point_count(case: Case, notes: DeckNotes) -> None:
    """Raise InputError if a case's curves have over 1024 points, or add a note if they have over 1000.

    More than 1000 points overran the 7094's arrays.
    """
    if not case.curves:
        return
    past = case.pasts[-1]
    card = case.options_card
    points = point_count(past, nearest_word(case.step))
    if points > MAX_POINTS:
        cause = f"{explain_field(card, DELM)}, which gives {points:.6g} points at L = {past}"
        rule = f"A curve can have at most {MAX_POINTS} points. The smallest DELM that fits is {smallest_step(past)}."
        correction = ""
        if "." not in card[DELM]:  # a missing decimal point is the likely mistake
            correction = suggest_correction(card)
        raise card.refusal(DELM, cause, rule, correction)
    if points > _ARRAY_POINTS:
        text = (
            f"a curve of {points} points would have overrun the 7094's {_ARRAY_POINTS}-element arrays. "
            "edne prints the values without that corruption"
        )
        notes.add("overrun", card, DELM, text)


def check_fits_7094(case: Case, notes: DeckNotes, offer_double: bool = True) -> None:
    """Raise InputError if a case's tables are too large for the 7094, and add a note if its curves overflow.

    If `offer_double` is true, the error suggests double precision instead.
    """
    card = case.bounds_card
    for letter, loop, first, last in (("L", case.pasts, L1, L2), ("N", case.futures, N1, N2)):
        largest = LARGEST_IN_TABLES[letter]
        if case.tables and loop[-1] > largest:
            field = first if loop[0] > largest else last
            advice: Message | str = ""
            if offer_double:
                advice = Message(". Use ", _DOUBLE_OPTION, " for values up to 999")
            rule = Message(f"Tables stop at {letter} = {largest} on the 7094", advice, ".")
            raise card.refusal(field, explain_field(card, field), rule, suggest_correction(card))
    if case.curves and curves_overflow(case):
        text = (
            "these curves overflow in the 7094's arithmetic, so some values are wrong. "
            "Use `--arithmetic double` for correct values"
        )
        notes.add("overflow", card, N1, text)


def smallest_step(past: int) -> Decimal:
    """Return the smallest DELM, to four significant digits, for which a curve at this L has at most 1024 points."""
    four_digits = Context(prec=4, rounding=ROUND_FLOOR)
    step = four_digits.divide(past - 1, MAX_POINTS)
    while point_count(past, nearest_word(step)) > MAX_POINTS:
        step = four_digits.next_plus(step)
    return step
