"""What a case may not ask for, checked before anything is printed."""

from decimal import ROUND_FLOOR, Context, Decimal

from edne.emulator.compute.curves import overflows, point_count
from edne.emulator.reader.card_formatting import suggestion
from edne.emulator.reader.cards import DELM, L1, L2, LARGEST_IN_TABLES, N1, N2, DeckLog
from edne.emulator.reader.deck import Case
from edne.emulator.reader.fields import explain_field
from edne.errors import Message
from edne.ibm7094.input_conversion import nearest_word

MOST_POINTS = 1024  # by the program's manual
_DOUBLE = Message.either(shell="`--arithmetic double`", python='`arithmetic="double"`')
_ARRAY_POINTS = 1000  # DIMENSION X(1000)


def check_points(case: Case, notes: DeckLog) -> None:
    if not case.curves:
        return
    past, card = case.pasts[-1], case.options_card
    points = point_count(past, nearest_word(case.step))
    if points > MOST_POINTS:
        cause = f"{explain_field(card, DELM)}, which gives {points:.6g} points at L = {past}"
        rule = f"A curve holds {MOST_POINTS}. The smallest DELM that fits is {smallest_step(past)}."
        raise card.refusal(DELM, cause, rule, "" if "." in card[DELM] else suggestion(card))
    if points > _ARRAY_POINTS:
        text = f"{points} points overran the 7094's arrays of {_ARRAY_POINTS}; the right values are printed instead"
        notes.add("overrun", card, DELM, text)


def check_fits_7094(case: Case, notes: DeckLog, offer_double: bool = True) -> None:
    card = case.bounds_card
    for letter, loop, first, last in (("L", case.pasts, L1, L2), ("N", case.futures, N1, N2)):
        largest = LARGEST_IN_TABLES[letter]
        if case.tables and loop[-1] > largest:
            field = first if loop[0] > largest else last
            way_out = Message("; ", _DOUBLE, " goes up to 999") if offer_double else ""
            rule = Message(f"Tables stop at {letter} = {largest} on the 7094", way_out, ".")
            raise card.refusal(field, explain_field(card, field), rule, suggestion(card))
    if case.curves and overflows(case):
        text = "these curves overflowed on the 7094, so some values are wrong; `--arithmetic double` gives right ones"
        notes.add("overflow", card, N1, text)


def smallest_step(past: int) -> Decimal:
    """The smallest DELM, to four digits, whose curve fits at this L."""
    four_digits = Context(prec=4, rounding=ROUND_FLOOR)
    step = four_digits.divide(past - 1, MOST_POINTS)
    while point_count(past, nearest_word(step)) > MOST_POINTS:
        step = four_digits.next_plus(step)
    return step
