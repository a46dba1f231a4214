"""The values on one card: read as the 7094 read them, refused where that would be a misreading."""

import re
from decimal import Decimal

from edne.common.text_files import printable
from edne.emulator.reader.card_formatting import PLAIN_NUMBER, suggestion, typed_values
from edne.emulator.reader.cards import BOUNDS, LARGEST_IN_TABLES, OPT1, OPT2, OPTIONS, Card, DeckLog, Field
from edne.errors import InputError
from edne.ibm7094.input_conversion import IllegalCharacterError, RangeError, nearest_word, read_integer, read_real

# Four numbers with single blanks between them, or two or three and nothing more.
_SINGLE_BLANKS = re.compile(r" *([0-9]{1,3}( [0-9]{1,3}){3}(?!\S)|[0-9]{1,3}( [0-9]{1,3}){1,2}(?= *$))")
_ONE_NUMBER = re.compile("[0-9]{2}|[0-9][.]|[.][0-9]")  # across two columns
_CHARACTER_NAMES = {"\t": "a tab", ",": "a comma"}


def read_fields(card: Card, notes: DeckLog) -> list[Decimal]:
    """The exact value of each of a card's fields."""
    values = [_checked(card, field) for field in card.layout]
    if card.layout is BOUNDS:
        _refuse_single_blanks(card, values)
    elif card.layout is OPTIONS:
        _refuse_crowded_options(card, values)
    for field in card.layout:
        if _blanks_matter(card, field):
            notes.add("blanks", card, field, explain_field(card, field))
    last = card.layout[-1]
    if _ONE_NUMBER.match(card.text, last.stop - 1):
        notes.add("overhang", card, last, f"the number runs past column {last.stop}, and the rest of it is not read")
    return values


def explain_field(card: Card, field: Field) -> str:
    """What a field reads as, and why if that is not what it looks like."""
    text = card[field]
    if not text.strip():
        return "a blank field reads as 0"
    value = _value(card, text).normalize()
    spelled = f"{value:f}" if abs(value.adjusted()) < 12 else f"{value:g}"
    reads_as = f'"{text.lstrip()}" reads as {spelled}'
    if _blanks_matter(card, field):
        return f"{reads_as}, because blanks count as zeros"
    if card.layout is OPTIONS and "." not in text and value:
        return f"{reads_as}, because a real with no point has eight implied decimals"
    return reads_as


def _value(card: Card, text: str) -> Decimal:
    return read_real(text.replace("e", "E")) if card.layout is OPTIONS else Decimal(read_integer(text))


def _blanks_matter(card: Card, field: Field) -> bool:
    return _value(card, card[field]) != _value(card, card[field].replace(" ", ""))


def _checked(card: Card, field: Field) -> Decimal:
    try:
        value = _value(card, card[field])
        nearest_word(value)
    except IllegalCharacterError as error:
        raise _illegal(card, field, error.character) from None
    except RangeError:
        cause = f"{explain_field(card, field)}, which is out of range"
        raise card.refusal(field, cause, "A 7094 real lies between 1.5E-39 and 1.7E38.", suggestion(card)) from None
    return value


def _illegal(card: Card, field: Field, character: str) -> InputError:
    name = _CHARACTER_NAMES.get(character, f'"{printable(character)}"')
    if character not in _CHARACTER_NAMES and not "!" <= character <= "~":
        name += f" (U+{ord(character):04X})"
    kind = "a real" if card.layout is OPTIONS else "a whole number"
    cause = f'"{printable(card[field].strip(" "))}" is not {kind}: {name} is an illegal character here'
    rule = f"Each value stands at the right of its own {field.width} columns, padded with blanks."
    if character == "." and card.layout is not OPTIONS:
        rule = "A case is three cards: the bounds (whole numbers), the options, and one that says if another follows."
    return card.refusal(field, cause, rule, suggestion(card))


def _refuse_single_blanks(card: Card, values: list[Decimal]) -> None:
    typed = _SINGLE_BLANKS.match(card.text)
    if not typed:
        return
    meant = map(int, typed[0].split())
    misread = [field for field, value, number in zip(BOUNDS, values, meant, strict=False) if value != number]
    if misread:
        # Point at the field that shows the fault best: one that holds two numbers, or a blank that became a zero.
        field = max(misread, key=lambda each: (len(card[each].split()), _blanks_matter(card, each)))
        letter = field.name[0]
        rule = "Each value needs its own 3 columns."
        if values[BOUNDS.index(field)] > LARGEST_IN_TABLES[letter]:
            rule = f"Tables stop at {letter} = {LARGEST_IN_TABLES[letter]}."
        raise card.refusal(field, explain_field(card, field), rule, suggestion(card))


def _refuse_crowded_options(card: Card, values: list[Decimal]) -> None:
    for field in (OPT1, OPT2):  # a blank inside DELM, the last field, hides no further value
        words = card[field].split()
        holds_two_numbers = len(words) > 1 and all(map(PLAIN_NUMBER.fullmatch, words[:2]))
        if holds_two_numbers and not _reads_as_typed(card, values):
            raise card.refusal(
                field, explain_field(card, field), "Each value needs its own 12 columns.", suggestion(card)
            )


def _reads_as_typed(card: Card, values: list[Decimal]) -> bool:
    meant = typed_values(card)
    return bool(meant) and meant + [0] * (len(values) - len(meant)) == values
