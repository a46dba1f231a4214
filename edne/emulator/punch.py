"""Creation of a new deck of input cards from the values that it should hold."""

from decimal import Decimal

from edne.emulator.arguments import require_integer, step_as_decimal
from edne.emulator.program import Run
from edne.emulator.reader.card_formatting import punch_case, sample_deck
from edne.emulator.reader.cards import LARGEST_ON_CARD
from edne.emulator.reader.deck import Deck, parse_deck
from edne.errors import InputError, Option


def punch(
    *,
    past: int | tuple[int, int] | None = None,
    future: int | tuple[int, int] | None = None,
    step: float | Decimal | None = None,
    tables: bool = True,
    sample: bool = False,
) -> Deck:
    """Make a deck of input cards, with every value in its columns, as `edne punch` does.

    Parameters
    ----------
    past, future : int or (first, last)
        L, the number of past observations, and N, the number of future trials, from 1 to 999. A range includes both
        ends.
    step : float, optional
        Request curves as well, with this step in rank between their points.
    tables : bool
        Whether to request tables. False requests only curves.
    sample : bool
        Make the sample deck of the NASA report. No other argument may be given with it.

    Returns
    -------
    Deck
        The new deck, which can be passed to `Run`. Its `str` is the text of its cards.

    Examples
    --------
    >>> import edne
    >>> str(edne.punch(past=16, future=(4, 5), step=0.1)).splitlines()
    [' 16 16  4  5', '          1.          1.          .1', '']
    """
    if sample:
        if (past, future, step, tables) != (None, None, None, True):
            raise InputError(Option("--sample", True), " writes a fixed deck, so it cannot be used with other options")
        cards = sample_deck()
    elif past is None or future is None:
        raise InputError("give both ", Option("--past"), " and ", Option("--future"), ", or ", Option("--sample", True))
    elif step is None and not tables:
        raise InputError("a deck with no tables would print nothing. Add ", Option("--step"), " to request curves.")
    elif step is not None and step_as_decimal(step) <= 0:
        raise InputError(Option("--step"), f" must be greater than zero, not {step}")
    else:
        delm = None if step is None else step_as_decimal(step)
        cards = punch_case(_inclusive_range(past, "--past"), _inclusive_range(future, "--future"), tables, delm)
    deck = parse_deck(cards, "the new deck")
    Run(deck, "double")  # raises InputError if the deck cannot be run even in double precision
    return deck


def _inclusive_range(bounds: int | tuple[int, int], flag: str) -> range:
    """Convert a number or an inclusive (first, last) pair to a range within 1 to 999. Errors name the option `flag`."""
    if isinstance(bounds, tuple | list) and len(bounds) == 2:
        first, last = bounds
    else:
        first = last = bounds  # a sequence of another length is rejected below
    if isinstance(first, range):  # a Python range excludes its end, whereas the bounds on a card include it
        raise InputError(Option(flag), f" must be a number or a (first, last) pair, not {first}")
    if not 1 <= require_integer(first, flag) <= require_integer(last, flag) <= LARGEST_ON_CARD:
        given = first if first == last else f"{first} to {last}"
        raise InputError(
            Option(flag), f" must be a number or an increasing range within 1 to {LARGEST_ON_CARD}, not {given}"
        )
    return range(first, last + 1)
