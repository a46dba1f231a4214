"""Small random decks for --random, which test a port on every card rule and on many sizes of table and curve."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from edne.compare.checking.random_fields import INTEGER_WIDTH, REAL_WIDTH, Draws, FieldSpeller
from edne.emulator.arguments import require_integer
from edne.emulator.compute.curves import point_count
from edne.emulator.compute.limits import check_fits_7094, check_point_count
from edne.emulator.reader.cards import DeckNotes
from edne.emulator.reader.deck import Case, parse_deck
from edne.errors import InputError, Option
from edne.ibm7094.input_conversion import nearest_word

DEFAULT_SEED = 1968
MAX_DECKS = 10_000
# --save puts this file beside the failing decks, so that the port's wrong output never becomes their golden printout.
SAVED_OUTPUT_MARKER = "port-output.txt"
GENERATED_NAME = re.compile(r"random_[0-9]+_[0-9]+")

_MAX_SEED = 2**64 - 1
_MAX_CELLS_PER_CASE = 900
# Above this L, rounding a curve's rank would take a correct port too close to a relative difference of 1e-5.
_MAX_PAST_FOR_INEXACT_STEP = 20
_SEQUENCE_COLUMN = 72
_CONTINUE_VALUES = (1, 1, 2, 9, 10, 12, 50, 100, 101, 999)
_STOP_VALUES = (0, 0, 0, -1, -1, -10, -99)
_UNREAD_CASE = ("  2  2  1  1", "          1.", "")  # A port that misses the stop card prints an extra table.


@dataclass(frozen=True)
class RandomDecks:
    """The number of decks to generate, and their seed."""

    count: int
    seed: int

    def write(self, folder: Path) -> None:
        """Write the decks into a folder. Their names include the seed, so that several seeds can share a folder."""
        for number in range(1, self.count + 1):
            path = folder / f"random_{self.seed}_{number:04}.deck"
            path.write_bytes(generate_deck(self.seed, number).encode("ascii"))


def make_random_decks(count: int | None, seed: int | None) -> RandomDecks | None:
    """Validate the --random and --seed options and return their RandomDecks, or None if there is no count."""
    if count is None:
        if seed is not None:
            raise InputError(Option("--seed"), " applies only with ", Option("--random"))
        return None
    count = require_integer(count, "--random")
    if not 1 <= count <= MAX_DECKS:
        raise InputError(Option("--random"), f" must be a number of decks from 1 to {MAX_DECKS:,}")
    seed = DEFAULT_SEED if seed is None else require_integer(seed, "--seed")
    if not 0 <= seed <= _MAX_SEED:
        raise InputError(Option("--seed"), " must be a whole number from 0 to 2^64 - 1")
    return RandomDecks(count, seed)


def is_saved_port_output(printout: Path) -> bool:
    """Return True for a port's output that --save kept beside a generated deck, which is not a golden printout."""
    return bool(GENERATED_NAME.fullmatch(printout.stem)) and (printout.parent / SAVED_OUTPUT_MARKER).exists()


def generate_deck(seed: int, number: int) -> str:
    """Return the text of one deck, which depends only on the seed and on the deck's number."""
    draws = Draws(f"{seed} {number}")
    while True:
        deck = _draw_deck(draws, number)
        # Text in the unread columns can make a valid card look misaligned, and `edne run` rejects such a card.
        with suppress(InputError):
            parse_deck(deck)
            return deck


def _draw_deck(draws: Draws, number: int) -> str:
    """Return the text of a deck of one or more small cases."""
    # Some decks have few unusual fields, so that the smallest failing deck points to the rule that the port breaks.
    speller = FieldSpeller(draws, unusual_percent=draws.choice((25, 60, 90, 90)))
    # Three rules are seldom reached by chance, so each gets the start of every tenth deck.
    openings = {3: _draw_blank_inside_bound, 6: _draw_blank_at_end_of_bounds, 9: _draw_step_then_blank_step}
    cards = _draw_until_valid(openings.get(number % 10, _draw_case), draws, speller)
    for _ in range(draws.choice((0, 0, 1, 1, 2, 3))):
        cards.append(speller.integer(draws.choice(_CONTINUE_VALUES)))
        cards += _draw_until_valid(_draw_case, draws, speller)
    cards += _draw_ending(draws, speller)

    if speller.is_unusual() and draws.chance(40):
        cards = _fill_unread_columns(cards, draws)
    elif draws.chance(75):
        cards = [card.rstrip() for card in cards]
    return "".join(f"{card}\n" for card in cards)


def _draw_until_valid(
    draw: Callable[[Draws, FieldSpeller], list[str]], draws: Draws, speller: FieldSpeller
) -> list[str]:
    """Call `draw` until its cards start with a small case that `edne run` accepts, and return those cards."""
    while True:
        cards = draw(draws, speller)
        if _is_small_valid_case(cards[:2]):
            return cards


def _draw_case(draws: Draws, speller: FieldSpeller) -> list[str]:
    """Return a bounds card and an options card, which may be too large or invalid."""
    first_past, first_future = _draw_lower_bounds(draws)
    last_past = _draw_upper_bound(first_past, draws, speller)
    last_future = _draw_upper_bound(first_future, draws, speller)
    bounds = "".join(map(speller.integer, (first_past, last_past, first_future, last_future)))
    options = speller.option(enabled=draws.chance(55)) + speller.option(enabled=draws.chance(60))
    return [bounds, options + _draw_step(max(first_past, last_past), draws, speller)]


def _draw_blank_inside_bound(draws: Draws, speller: FieldSpeller) -> list[str]:
    """Return a case of curves at an L such as 305, whose zero is left blank."""
    past = draws.integer(1, 9) * 100 + draws.integer(1, 9)
    bounds = str(past).replace("0", " ") + "".join(map(speller.integer, (past, 1, draws.integer(1, 3))))
    return [bounds, _curve_options(speller, Decimal(draws.integer(past // 4, past)))]


def _draw_blank_at_end_of_bounds(draws: Draws, speller: FieldSpeller) -> list[str]:
    """Return a case of curves whose N2 ends in a blank, which is missing from the line if the card is short."""
    past = draws.integer(1, 4)
    tens = draws.integer(1, 2)
    bounds = "".join(map(speller.integer, (past, past, 10 * tens - 1))) + f" {tens} "
    return [bounds, _curve_options(speller, Decimal(2))]


def _draw_step_then_blank_step(draws: Draws, speller: FieldSpeller) -> list[str]:
    """Return two cases of curves, with a continue card between them. The second case leaves DELM blank."""
    past = draws.integer(3, 9)
    bounds = "".join(map(speller.integer, (past, past, 1, draws.integer(1, 2))))
    options = _curve_options(speller, Decimal(draws.integer(1, 2)))
    return [bounds, options, speller.integer(1), bounds, options[:-REAL_WIDTH] + " " * REAL_WIDTH]


def _curve_options(speller: FieldSpeller, step: Decimal) -> str:
    """Return an options card that asks for curves only."""
    return " " * REAL_WIDTH + "1.".rjust(REAL_WIDTH) + speller.real(step)


def _draw_lower_bounds(draws: Draws) -> tuple[int, int]:
    """Return the first L and the first N of a case."""
    kind = draws.integer(1, 100)
    if kind <= 45:
        return draws.integer(1, 9), draws.integer(1, 4)
    if kind <= 70:  # These tables often run over a page break.
        return draws.integer(5, 36), draws.integer(1, 24)
    if kind <= 88:  # These bounds, or the upper bounds just above them, have zeros that can be left blank.
        return draws.choice((2, 3, 9, 10, 20)), draws.choice((1, 2, 9, 10, 20, 50))
    if kind <= 94:
        return draws.choice((99, 100, 101, 105, 110, 200, 300, 909)), draws.integer(1, 2)
    return draws.integer(1, 3), draws.choice((99, 100, 101, 110))  # The 7094 overflows only from N = 138.


def _draw_upper_bound(lower: int, draws: Draws, speller: FieldSpeller) -> int:
    """Return an upper bound, which is sometimes below the lower one."""
    if speller.is_unusual() and draws.chance(25):
        return draws.choice((0, lower - 1, draws.integer(0, lower - 1)))
    return lower + draws.choice((0, 0, 1, 1, 2))


def _draw_step(past: int, draws: Draws, speller: FieldSpeller) -> str:
    """Return a DELM field for curves whose largest L is `past`."""
    kind = draws.integer(1, 100)
    if kind <= 12:
        return draws.choice((" " * REAL_WIDTH, speller.real(Decimal(0))))
    if kind <= 16 and speller.is_unusual():
        return speller.blank_after_exponent()
    if kind <= 40 or past > _MAX_PAST_FOR_INEXACT_STEP:  # Multiples of a quarter are exact in binary.
        return speller.real(Decimal(f"{25 * draws.integer(1 + past // 2, 4 * past + 4)}E-2"))
    if kind <= 70:  # These steps divide L - 1, so their rounding decides whether a curve has its last point.
        return speller.real(Decimal(f"{(past - 1) * draws.choice((1, 2, 2))}E-1"))
    decimals = draws.choice((1, 2, 3, 8))
    tenth = 10 ** (decimals - 1)
    return speller.real(Decimal(f"{draws.integer(past * tenth, 10 * past * tenth)}E-{decimals}"))


def _is_small_valid_case(cards: list[str]) -> bool:
    """Return True if `edne run` accepts a bounds card and an options card, and they ask for a short printout."""
    try:
        (case,) = parse_deck(cards).cases
        check_point_count(case, DeckNotes())
        if _count_cells(case) > _MAX_CELLS_PER_CASE:
            return False
        check_fits_7094(case, DeckNotes())
    except InputError:
        return False
    return True


def _count_cells(case: Case) -> int:
    """Return the number of values that a case prints."""
    cells = 0
    if case.tables:
        cells += sum(case.pasts) * sum(future + 3 for future in case.futures)
    if case.curves:
        points = sum(point_count(past, nearest_word(case.step)) for past in case.pasts)
        cells += 2 * points * sum(future + 1 for future in case.futures)
    return cells


def _draw_ending(draws: Draws, speller: FieldSpeller) -> list[str]:
    """Return the cards that follow the last case's options card."""
    blank = " " * INTEGER_WIDTH
    if not speller.is_unusual():
        return [blank]
    kind = draws.integer(1, 100)
    if kind <= 12:
        return []
    if kind <= 24:
        return [speller.integer(draws.choice(_CONTINUE_VALUES))]
    if kind <= 36:
        return [blank, *_UNREAD_CASE]
    if kind <= 48:
        return [f"{blank}1", *_UNREAD_CASE]  # Column 4 is not read.
    return [speller.integer(draws.choice(_STOP_VALUES)), *_UNREAD_CASE]


def _fill_unread_columns(cards: list[str], draws: Draws) -> list[str]:
    """Add sequence numbers in columns 73-80, or else digits or a comment directly after the last field of each card."""
    if draws.chance(50):
        prefix = draws.choice(("EDNE", "0000"))
        return [f"{card:{_SEQUENCE_COLUMN}}{prefix}{10 * number:04}" for number, card in enumerate(cards, 1)]
    widths = (4 * INTEGER_WIDTH, 3 * REAL_WIDTH, INTEGER_WIDTH)
    return [
        card.ljust(widths[index % len(widths)]) + draws.choice(("1", "75", "E1", " 1", "  1  1  1", " NEXT CASE"))
        for index, card in enumerate(cards)
    ]
