"""Formatting of correctly aligned cards, from given values or from a guess at what a mistyped card meant."""

import re
import unicodedata
from collections.abc import Sequence
from decimal import Decimal
from itertools import takewhile

from edne.emulator.reader.cards import BOUNDS, CONTINUE, OPT1, OPTIONS, Card, Layout
from edne.errors import InputError

PLAIN_NUMBER = re.compile(r"\+?([0-9]+\.?[0-9]*|\.[0-9]+)([Ee][-+]?[0-9]{1,2})?")
_WHOLE_NUMBER = re.compile("[0-9]+")
_LAST_DATA_COLUMN = 72  # the columns after this are for sequence numbers

Values = Sequence[int | Decimal | None]


def punch_card(values: Values, layout: Layout) -> str:
    """Return the text of a card with each value right-aligned in its field. None leaves a field blank.

    Raise InputError if a value is too wide for its field.
    """
    card = ""
    for value, field in zip(values, layout, strict=False):
        if value is None:
            text = ""
        elif layout is OPTIONS:
            text = _format_real(Decimal(value), field.width)
        else:
            text = str(value)
        if len(text) > field.width:
            raise InputError(f"{field.name} = {value} does not fit in its {field.width} columns on the card")
        card += text.rjust(field.width)
    return card


def punch_case(pasts: range, futures: range, tables: bool, step: Decimal | None, continue_card: int = 0) -> str:
    """Return the three cards of a case as text: the bounds, the options and the continue card.

    Curves are requested if `step` is given. A positive `continue_card` says that another case follows, and 0 leaves
    that card blank.
    """
    bounds = punch_card((pasts[0], pasts[-1], futures[0], futures[-1]), BOUNDS)
    tables_option = 1 if tables else None
    curves_option = None if step is None else 1
    options = punch_card((tables_option, curves_option, step), OPTIONS)
    continuation = punch_card((continue_card,), CONTINUE) if continue_card else ""
    return f"{bounds}\n{options}\n{continuation}\n"


def sample_deck() -> str:
    """Return the cards of the sample deck in section 4.3 of the NASA report."""
    first = punch_case(range(16, 17), range(4, 6), tables=True, step=Decimal(".1"), continue_card=2)
    return first + punch_case(range(100, 101), range(1, 2), tables=True, step=None)


def guess_intended_values(card: Card) -> list[Decimal]:
    """Return the numbers that a person would read at the start of a card, even if they are in the wrong columns.

    Return an empty list if there are too few or too many numbers for this kind of card.
    """
    if card.layout is OPTIONS and (aligned := _read_aligned_options(card)):
        return aligned
    text = unicodedata.normalize("NFKC", card.text[:_LAST_DATA_COLUMN])
    tokens = re.split(r"\s*[,;]\s*|\s+", text.strip())
    pattern = PLAIN_NUMBER if card.layout is OPTIONS else _WHOLE_NUMBER
    values = [Decimal(token) for token in takewhile(pattern.fullmatch, tokens)]
    min_count = len(BOUNDS) if card.layout is BOUNDS else 1
    if min_count <= len(values) <= len(card.layout):
        return values
    return []


def suggest_correction(card: Card) -> str:
    """Return a sentence that shows the card as it was probably meant, or "" if there is nothing to suggest."""
    values = guess_intended_values(card)
    try:
        corrected = punch_card(values, card.layout)
    except InputError:
        return ""
    if not values or corrected.rstrip() == card.punched.rstrip():
        return ""
    return f'If you meant {", ".join(map(str, values))}, punch the card as "{corrected}".'


def _read_aligned_options(card: Card) -> list[Decimal]:
    """Return an options card's values if each is a plain number in its own field, or else an empty list.

    A decimal comma is accepted, and a blank field is 0.
    """
    numbers = [card[field].strip().replace(",", ".") or "0" for field in OPTIONS]
    if card[OPT1][0].isspace() and all(map(PLAIN_NUMBER.fullmatch, numbers)):
        return [Decimal(number) for number in numbers]
    return []


def _format_real(value: Decimal, width: int) -> str:
    """Format a real for a card, such as "1." or ".5", using an exponent if the plain form is wider than `width`.

    The decimal point is always written, because a real without one is read with eight implied decimals.
    """
    integer_part, _, decimals = f"{value:f}".partition(".")
    plain = f"{integer_part.lstrip('0')}.{decimals.rstrip('0')}" if value else "0."
    if len(plain) <= width:
        return plain
    mantissa, _, exponent = f"{value:E}".partition("E")
    if "." not in mantissa:
        mantissa += "."
    return f"{mantissa.rstrip('0')}E{int(exponent)}"
