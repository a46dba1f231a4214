"""The decks and golden files that come with edne."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[2]
# The parent of decks/ and golden/. It is inside an installed package, and is the top of the repository in a clone.
FOLDER = _PACKAGE / "shipped" if (_PACKAGE / "shipped").is_dir() else _PACKAGE.parent
# The 7094 overflows on this deck and prints very wrong values, so only a port that copies its arithmetic can match it.
EXACT_ONLY_DECK = "L999_N138"
# The rule of "Cards" in docs/reference/porting.md that each of these decks tests.
CARD_RULES = {
    "negative_exponent": 'an exponent may be negative, so "5.E-1" is 0.5',
    "exponent_without_e": 'an exponent may start with a sign and no E, so "25.-2" is 0.25',
    "blank_after_exponent": 'a blank after an exponent is a zero, so ".1E1 " is 0.1E10',
    "explicit_signs": "any number may have a sign, and an option of -1 prints nothing",
    "curve_option_near_one": "OPT2 must round to exactly 1 in 27 bits, so an OPT2 of 1.0000005 prints no curves",
    "continue_card_zero": "a continue card of 0 stops the deck, even if more cards follow",
    "continue_card_above_nine": "any number above zero in columns 1-3 of a continue card starts another case",
    "step_not_carried_over": "a blank DELM is zero, not the previous case's step, so each curve has one point",
    "sequence_numbers": "columns beyond a card's fields, such as 73-80, are not read",
}


def display_path(path: Path) -> str:
    """Return a path as text for a message. A file that comes with edne gets a short path, such as golden/table5.prt."""
    is_shipped = any(path.is_relative_to(FOLDER / name) for name in ("decks", "golden"))
    return str(path.relative_to(FOLDER) if is_shipped else path)


def is_shipped_golden_folder(folder: Path) -> bool:
    """Return True if a folder is edne's own golden folder or a copy of it, judging by the report's scan inside it."""
    return (folder / "report" / "tables.tsv").exists()
