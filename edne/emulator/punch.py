"""A new deck, from the values that it is to hold."""

from decimal import Decimal

from edne.emulator.arguments import as_typed, whole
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
        L, the past observations, and N, the future trials, from 1 to 999. A range includes both ends.
    step : float, optional
        Ask for curves too, at this step in rank.
    tables : bool
        False asks for the curves alone.
    sample : bool
        Give the report's sample case, which takes no other argument.

    Returns
    -------
    Deck
        Give it to `Run`. Its `str` is its cards.

    Examples
    --------
    >>> import edne
    >>> str(edne.punch(past=16, future=(4, 5), step=0.1)).splitlines()
    [' 16 16  4  5', '          1.          1.          .1', '']
    """
    if sample:
        if (past, future, step, tables) != (None, None, None, True):
            raise InputError(Option("--sample", True), " is a whole deck, and takes no other option")
        cards = sample_deck()
    elif past is None or future is None:
        raise InputError("give both ", Option("--past"), " and ", Option("--future"), ", or ", Option("--sample", True))
    elif step is None and not tables:
        raise InputError("a deck with no tables needs ", Option("--step"), ", or it would ask for nothing")
    elif step is not None and as_typed(step) <= 0:
        raise InputError(Option("--step"), f" must be above zero, not {step}")
    else:
        delm = None if step is None else as_typed(step)
        cards = punch_case(_loop(past, "--past"), _loop(future, "--future"), tables, delm)
    deck = parse_deck(cards, "the new deck")
    Run(deck, "double")  # refuses what no arithmetic can run
    return deck


def _loop(bounds: int | tuple[int, int], flag: str) -> range:
    first, last = bounds if isinstance(bounds, tuple | list) and len(bounds) == 2 else (bounds, bounds)
    if isinstance(first, range):  # it leaves out its end, and a card's bounds do not
        raise InputError(Option(flag), f" takes a range as (first, last), not as {first}")
    if not 1 <= whole(first, flag) <= whole(last, flag) <= LARGEST_ON_CARD:
        given = first if first == last else f"{first} to {last}"
        raise InputError(Option(flag), f" must be a number or a rising range, in 1 to {LARGEST_ON_CARD}, not {given}")
    return range(first, last + 1)
