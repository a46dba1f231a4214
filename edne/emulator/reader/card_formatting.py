"""Correctly aligned cards, from values or from a guess at what a mistyped card meant."""

import re
import unicodedata
from collections.abc import Sequence
from decimal import Decimal
from itertools import takewhile

from edne.emulator.reader.cards import BOUNDS, CONTINUE, OPT1, OPTIONS, Card, Layout
from edne.errors import InputError

PLAIN_NUMBER = re.compile(r"\+?([0-9]+\.?[0-9]*|\.[0-9]+)([Ee][-+]?[0-9]{1,2})?")
_WHOLE_NUMBER = re.compile("[0-9]+")

Values = Sequence[int | Decimal | None]


def punch_card(values: Values, layout: Layout) -> str:
    """A card with each value at the right of its field. None leaves the field blank."""
    card = ""
    for value, field in zip(values, layout, strict=False):
        if value is None:
            text = ""
        elif layout is OPTIONS:
            text = _with_point(Decimal(value), field.width)
        else:
            text = str(value)
        if len(text) > field.width:
            raise InputError(f"{field.name} = {value} does not fit in its {field.width} columns")
        card += text.rjust(field.width)
    return card


def punch_case(pasts: range, futures: range, tables: bool, step: Decimal | None, continue_card: int = 0) -> str:
    """The three cards of a case. A step asks for curves."""
    cards = (
        punch_card((pasts[0], pasts[-1], futures[0], futures[-1]), BOUNDS),
        punch_card((1 if tables else None, None if step is None else 1, step), OPTIONS),
        punch_card((continue_card,), CONTINUE) if continue_card else "",
    )
    return "".join(f"{card}\n" for card in cards)


def sample_deck() -> str:
    """The sample case of the report's section 4.3."""
    first = punch_case(range(16, 17), range(4, 6), tables=True, step=Decimal(".1"), continue_card=2)
    return first + punch_case(range(100, 101), range(1, 2), tables=True, step=None)


def typed_values(card: Card) -> list[Decimal]:
    """The numbers that a person would see at the start of a card, or none if that is not plain."""
    if card.layout is OPTIONS and (aligned := _aligned_options(card)):
        return aligned
    text = unicodedata.normalize("NFKC", card.text[:72])  # the rest is for sequence numbers
    words = re.split(r"\s*[,;]\s*|\s+", text.strip())
    pattern = PLAIN_NUMBER if card.layout is OPTIONS else _WHOLE_NUMBER
    values = [Decimal(word) for word in takewhile(pattern.fullmatch, words)]
    fewest = len(BOUNDS) if card.layout is BOUNDS else 1
    return values if fewest <= len(values) <= len(card.layout) else []


def suggestion(card: Card) -> str:
    """A sentence that gives the card as it was probably meant, or nothing."""
    values = typed_values(card)
    try:
        meant = punch_card(values, card.layout)
    except InputError:
        return ""
    if not values or meant.rstrip() == card.punched.rstrip():
        return ""
    return f'If you meant {", ".join(map(str, values))}, punch the card as "{meant}".'


def _aligned_options(card: Card) -> list[Decimal]:
    """The options, if each stands in its own columns, perhaps with a decimal comma."""
    numbers = [card[field].strip().replace(",", ".") or "0" for field in OPTIONS]
    if card[OPT1][0].isspace() and all(map(PLAIN_NUMBER.fullmatch, numbers)):
        return [Decimal(number) for number in numbers]
    return []


def _with_point(value: Decimal, width: int) -> str:
    # A real must show its point, or it would be read with eight implied decimals.
    whole, _, decimals = f"{value:f}".partition(".")
    plain = f"{whole.lstrip('0')}.{decimals.rstrip('0')}" if value else "0."
    mantissa, _, exponent = f"{value:E}".partition("E")
    mantissa = mantissa.rstrip("0") if "." in mantissa else f"{mantissa}."
    return plain if len(plain) <= width else f"{mantissa}E{int(exponent)}"
