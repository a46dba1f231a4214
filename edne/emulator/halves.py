"""A long deck as two of about equal work. Records have known lengths, so each half has a known place in the file."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

from edne.emulator.curves import point_count
from edne.emulator.forms import curve_length, table_form
from edne.emulator.reader import Case, Deck
from edne.ibm7094.reading import nearest_word

_MOST_CASES = 1000  # measuring more would take longer than it saves


class Halves(NamedTuple):
    first: Deck
    second: Deck
    offset: int  # bytes that the first prints
    joint: bytes  # a form feed that the second would leave out, on its own


def halves(deck: Deck, raw: bool, least: int) -> Halves | None:
    """None for a printout of under `least` bytes, or one that cannot be divided."""
    if len(deck.cases) > _MOST_CASES:
        return None
    parts = [
        replace(case, tables=tables, curves=not tables)
        for case in deck.cases
        for tables in (True, False)
        if (case.tables if tables else case.curves)
    ]
    starts = [(at, past) for at, part in enumerate(parts) for past in part.pasts]
    ends = list(accumulate(length for part in parts for length in _lengths(part, raw)))
    if len(ends) < 2 or ends[-1] < least:
        return None
    cut = min(range(1, len(ends)), key=lambda cut: abs(2 * ends[cut - 1] - ends[-1]))
    at, past = starts[cut]
    before, after = range(parts[at].pasts.start, past), range(past, parts[at].pasts.stop)
    first = (*parts[:at], *([replace(parts[at], pasts=before)] if before else []))
    second = (replace(parts[at], pasts=after), *parts[at + 1 :])
    offset = ends[cut - 1] - (parts[0].tables and not raw)  # on paper, the first page has no form feed
    return Halves(Deck(first, ()), Deck(second, ()), offset, b"\f" * (parts[at].tables and not raw))


def _lengths(part: Case, raw: bool) -> Iterator[int]:
    """For each L."""
    if part.tables:
        forms = [table_form(future, raw) for future in part.futures]
        return (sum(form.length(past) for form in forms) for past in part.pasts)
    curves, step = sum(part.futures) + len(part.futures), nearest_word(part.step)
    return (curves * curve_length(2 * point_count(past, step), raw) for past in part.pasts)
