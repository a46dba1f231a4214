"""Comparison of two text streams as printouts, each of which may be paged, raw or CSV."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from edne.common.text_files import printable
from edne.compare.diffing.section_differences import PrintoutComparer
from edne.compare.diffing.tolerance import ComparisonRules
from edne.compare.diffing.underflow import UnderflowBounds
from edne.compare.findings import Cause, Comparison, Part
from edne.compare.parsing.csv_rows import is_csv, parse_csv
from edne.compare.parsing.curve_identification import identify_curves
from edne.compare.parsing.printout import TableCache, is_printout, parse_printout
from edne.compare.parsing.sections import Fault, Item
from edne.compare.parsing.text_stream import TextStream
from edne.emulator.compute.curves import curve_parameters
from edne.emulator.printer.csv_rows import HEADER
from edne.emulator.reader.deck import Deck
from edne.errors import InputError

# An error message quotes this much of a file that is not a printout.
_PREVIEW_LINES = 3
_PREVIEW_COLUMNS = 100


def compare_printouts(
    a: TextStream, b: TextStream, rules: ComparisonRules, comparison: Comparison, deck: Deck | None = None
) -> None:
    """Add the differences between two printouts to `comparison`. Raise InputError if either is not a printout.

    The deck, if it is given, is used to identify the curves and to find where the 7094 underflowed.
    """
    cache = TableCache()
    cases = deck.cases if deck else ()
    items_a = identify_curves(_parse_source(a, cache), curve_parameters(cases))
    items_b = identify_curves(_parse_source(b, cache))
    underflow_bounds = None
    if deck:
        with suppress(InputError):  # a golden file may come from a deck that exceeds the 7094's limits
            underflow_bounds = UnderflowBounds(deck)
    comparer = PrintoutComparer((a.name, b.name), rules.tolerance, comparison, underflow_bounds)
    comparer.compare(items_a, items_b)
    comparison.notes += a.notes() + b.notes()
    reason = a.reason_for_no_cells() or b.reason_for_no_cells()
    if reason and not comparison.cells_compared:
        comparison.add(Part.LAYOUT, Cause.UNREADABLE, reason)


def _parse_source(source: TextStream, cache: TableCache) -> Iterator[Item]:
    """Return an iterator over the tables, curves and faults in a CSV or a printout. Raise InputError for other text."""
    if is_csv(source.head):
        items = parse_csv(source.pieces)
    elif is_printout(source.head):
        items = parse_printout(source.pieces, cache)
    else:
        raise _not_a_printout_error(source)
    if source.is_filtered:
        return (_restore_line_numbers(item, source) for item in items)
    return items


def _restore_line_numbers(item: Item, source: TextStream) -> Item:
    """Return a copy of an item whose line numbers refer to the original file rather than to the filtered text."""
    line = source.original_line_number(item.line)
    if isinstance(item, Fault):
        return replace(item, line=line)
    faults = tuple(replace(fault, line=source.original_line_number(fault.line)) for fault in item.faults)
    return replace(item, line=line, faults=faults)


def _not_a_printout_error(source: TextStream) -> InputError:
    """Return an error that quotes the first lines of an unrecognised file and names the accepted formats."""
    lines = [line for line in source.head.decode("utf-8", "replace").split("\n") if line.strip()]
    preview = "".join(f"\n  | {printable(line[:_PREVIEW_COLUMNS])}" for line in lines[:_PREVIEW_LINES])
    return InputError(
        f"{source.name}: this is not a printout. It begins:{preview}\n"
        f"A printout must be pages, as `edne run` prints them, or CSV with the header {HEADER}"
    )
