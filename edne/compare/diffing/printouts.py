"""Two sources compared as printouts, whatever form each has."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from edne.common.text_files import printable
from edne.compare.diffing.section_differences import Comparer
from edne.compare.diffing.tolerance import ComparisonRules
from edne.compare.diffing.underflow import Underflows
from edne.compare.findings import Cause, Comparison, Part
from edne.compare.parsing.csv_rows import is_csv, parse_csv
from edne.compare.parsing.curve_identification import with_subjects
from edne.compare.parsing.printout import LastSeen, is_printout, parse_printout
from edne.compare.parsing.sections import Fault, Item
from edne.compare.parsing.text_stream import TextStream
from edne.emulator.compute.curves import curve_parameters
from edne.emulator.printer.csv_rows import HEADER
from edne.emulator.reader.deck import Deck
from edne.errors import InputError

_LINES_SHOWN, _COLUMNS_SHOWN = 3, 100


def compare_printouts(
    a: TextStream, b: TextStream, rules: ComparisonRules, found: Comparison, deck: Deck | None = None
) -> None:
    """Add two printouts' differences to `found`. Raises InputError for a source that is no printout.

    The deck, if it is known, names the curves and shows where the 7094 underflowed.
    """
    seen = LastSeen()
    items_a = with_subjects(_items(a, seen), curve_parameters(deck.cases if deck else ()))
    items_b, underflows = with_subjects(_items(b, seen)), None
    with suppress(InputError):  # a golden file may be that of a deck beyond the 7094
        underflows = Underflows(deck) if deck else None
    Comparer((a.name, b.name), rules.tolerance, found, underflows).compare(items_a, items_b)
    found.notes += a.notes() + b.notes()
    reason = a.why_empty() or b.why_empty()
    if reason and not found.cells_compared:
        found.add(Part.LAYOUT, Cause.UNREADABLE, reason)


def _items(source: TextStream, seen: LastSeen) -> Iterator[Item]:
    if is_csv(source.head):
        items = parse_csv(source.pieces)
    elif is_printout(source.head):
        items = parse_printout(source.pieces, seen)
    else:
        raise _not_a_printout(source)
    return (_placed_in_file(item, source) for item in items) if source.is_sifted else items


def _placed_in_file(item: Item, source: TextStream) -> Item:
    """An item with its lines counted as in the file, where some may have been passed over."""
    line = source.line_in_file(item.line)
    if isinstance(item, Fault):
        return replace(item, line=line)
    faults = tuple(replace(fault, line=source.line_in_file(fault.line)) for fault in item.faults)
    return replace(item, line=line, faults=faults)


def _not_a_printout(source: TextStream) -> InputError:
    lines = [line for line in source.head.decode("utf-8", "replace").split("\n") if line.strip()]
    beginning = "".join(f"\n  | {printable(line[:_COLUMNS_SHOWN])}" for line in lines[:_LINES_SHOWN])
    return InputError(
        f"{source.name}: not a printout. It begins:{beginning}\n"
        f"Two forms are taken: pages, as `edne run` prints them, or CSV under the header {HEADER}"
    )
