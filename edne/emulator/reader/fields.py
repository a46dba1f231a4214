"""Reading of the values on one card as the 7094 read them, rejecting cards that it would have misread."""

import re
from decimal import Decimal

from edne.common.text_files import printable
from edne.emulator.reader.card_formatting import PLAIN_NUMBER, guess_intended_values, suggest_correction
from edne.emulator.reader.cards import BOUNDS, LARGEST_IN_TABLES, OPT1, OPT2, OPTIONS, Card, DeckNotes, Field
from edne.errors import InputError
from edne.ibm7094.input_conversion import IllegalCharacterError, RangeError, nearest_word, read_integer, read_real

# Matches four numbers separated by single blanks, or two or three such numbers with nothing after them.
_BLANK_SEPARATED_BOUNDS = re.compile(r" *([0-9]{1,3}( [0-9]{1,3}){3}(?!\S)|[0-9]{1,3}( [0-9]{1,3}){1,2}(?= *$))")
_NUMBER_CONTINUES = re.compile("[0-9]{2}|[0-9][.]|[.][0-9]")  # two adjacent columns that belong to one number
_CHARACTER_NAMES = {"\t": "a tab", ",": "a comma"}


def read_fields(card: Card, notes: DeckNotes) -> list[Decimal]:
    """Return the exact value of each field of a card.

    Raise InputError for an illegal character, a value out of range, or misaligned values. Add a note if blanks change a
    value, or if a number continues beyond the last field.
    """
    values = [_read_field(card, field) for field in card.layout]
    if card.layout is BOUNDS:
        _reject_misaligned_bounds(card, values)
    elif card.layout is OPTIONS:
        _reject_misaligned_options(card, values)
    for field in card.layout:
        if _blanks_change_value(card, field):
            notes.add("blanks", card, field, explain_field(card, field))
    last = card.layout[-1]
    if _NUMBER_CONTINUES.match(card.text, last.stop - 1):
        notes.add(
            "overhang", card, last, f"the number continues past column {last.stop}, and the rest of it is ignored"
        )
    return values


def explain_field(card: Card, field: Field) -> str:
    """Return a phrase that gives the value of a field, and the reason if it differs from what the text suggests.

    An example is '"4 5" reads as 405, because blanks count as zeros'.
    """
    text = card[field]
    if not text.strip():
        return "a blank field reads as 0"
    value = _convert_text(card, text).normalize()
    formatted = f"{value:f}" if abs(value.adjusted()) < 12 else f"{value:g}"
    reads_as = f'"{text.lstrip()}" reads as {formatted}'
    if _blanks_change_value(card, field):
        return f"{reads_as}, because blanks count as zeros"
    if card.layout is OPTIONS and "." not in text and value:
        return f"{reads_as}, because a number without a decimal point has 8 implied decimal places"
    return reads_as


def _convert_text(card: Card, text: str) -> Decimal:
    """Convert the text of a field to a number: a real on an options card, and an integer on any other card."""
    if card.layout is OPTIONS:
        return read_real(text.replace("e", "E"))
    return Decimal(read_integer(text))


def _blanks_change_value(card: Card, field: Field) -> bool:
    """Return True if removing the field's blanks, which the 7094 reads as zeros, would change its value."""
    return _convert_text(card, card[field]) != _convert_text(card, card[field].replace(" ", ""))


def _read_field(card: Card, field: Field) -> Decimal:
    """Return the value of a field. Raise InputError if it has an illegal character or is out of the 7094's range."""
    try:
        value = _convert_text(card, card[field])
        nearest_word(value)  # called only to check the range
    except IllegalCharacterError as error:
        raise _illegal_character_error(card, field, error.character) from None
    except RangeError:
        cause = f"{explain_field(card, field)}, which is out of range"
        raise card.refusal(
            field,
            cause,
            "On the 7094, a non-zero number must have a magnitude between 1.5E-39 and 1.7E38.",
            suggest_correction(card),
        ) from None
    return value


def _illegal_character_error(card: Card, field: Field, character: str) -> InputError:
    """Build the InputError for a field that contains an illegal character, with advice on how to correct the card."""
    name = _CHARACTER_NAMES.get(character, f'"{printable(character)}"')
    if character not in _CHARACTER_NAMES and not "!" <= character <= "~":
        name += f" (U+{ord(character):04X})"
    kind = "a number" if card.layout is OPTIONS else "a whole number"
    cause = f'"{printable(card[field].strip(" "))}" is not {kind}: {name} is an illegal character here'
    rule = f"Right-align each value in its own {field.width} columns, and pad it with blanks."
    if character == "." and card.layout is not OPTIONS:
        rule = (
            "Each case has three cards: the ranges of L and N (whole numbers), the options, "
            "and a card that says whether another case follows."
        )
    return card.refusal(field, cause, rule, suggest_correction(card))


def _reject_misaligned_bounds(card: Card, values: list[Decimal]) -> None:
    """Raise InputError if a bounds card was typed with single blanks, as in "16 16 4 5", and is misread as a result.

    `values` are the numbers that the 7094 reads from the card's fixed columns.
    """
    typed = _BLANK_SEPARATED_BOUNDS.match(card.text)
    if not typed:
        return
    intended = map(int, typed[0].split())
    misread = [field for field, value, number in zip(BOUNDS, values, intended, strict=False) if value != number]
    if misread:
        # Point to the field that shows the mistake best: one with two numbers in it, or with a blank read as a zero.
        field = max(
            misread, key=lambda candidate: (len(card[candidate].split()), _blanks_change_value(card, candidate))
        )
        letter = field.name[0]
        rule = "Each value needs its own 3 columns."
        if values[BOUNDS.index(field)] > LARGEST_IN_TABLES[letter]:
            rule = f"Tables stop at {letter} = {LARGEST_IN_TABLES[letter]}."
        raise card.refusal(field, explain_field(card, field), rule, suggest_correction(card))


def _reject_misaligned_options(card: Card, values: list[Decimal]) -> None:
    """Raise InputError if OPT1 or OPT2 holds two numbers, as in "1. 1. .1", and the card is misread as a result."""
    for field in (OPT1, OPT2):  # DELM is the last field, so a blank inside it cannot separate two values
        tokens = card[field].split()
        holds_two_numbers = len(tokens) > 1 and all(map(PLAIN_NUMBER.fullmatch, tokens[:2]))
        if holds_two_numbers and not _reads_as_intended(card, values):
            raise card.refusal(
                field, explain_field(card, field), "Each value needs its own 12 columns.", suggest_correction(card)
            )


def _reads_as_intended(card: Card, values: list[Decimal]) -> bool:
    """Return True if the `values` that the 7094 reads are the numbers that a person would read on the card."""
    intended = guess_intended_values(card)
    if not intended:
        return False
    omitted = [0] * (len(values) - len(intended))
    return intended + omitted == values
