"""The emulator's main program, which validates a deck and then computes and prints the results that it requests."""

import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import chain, count
from typing import NamedTuple

from edne.common.formatting import format_count
from edne.emulator.arguments import require_path
from edne.emulator.compute.curves import Curve, curve_count, curves
from edne.emulator.compute.limits import check_fits_7094, check_point_count
from edne.emulator.compute.tables import TableValues, table_count, tables
from edne.emulator.printer.printout import TEXT_FORMATS, Printer
from edne.emulator.reader.cards import DeckNotes
from edne.emulator.reader.deck import Case, Deck, read_deck
from edne.emulator.table import Table
from edne.errors import InputError, Option
from edne.ibm7094.arithmetic import Words
from edne.ibm7094.output_conversion import Fields, write_reals

ARITHMETICS = ("7094", "double")
FORMATS = (*TEXT_FORMATS, "pdf")


class _Arithmetic(NamedTuple):
    """The functions that compute and format a run's results, in one kind of arithmetic."""

    tables: Callable[[Case], Iterator[TableValues]]
    curves: Callable[[Case], Iterator[Curve]]
    write_reals: Callable[[Words], Fields]
    underflow_note: str  # added to the run's notes if a value is printed as zero
    is_slow: bool = False  # if true, each result is printed as soon as it is computed, instead of in batches


class Run:
    """A run of the 1968 program on a deck. The deck is validated at once, and results are computed on demand.

    Parameters
    ----------
    deck : deck or path
        A deck from `punch`, `parse_deck` or `read_deck`, or the name of a file of cards.
    arithmetic : {"7094", "double"}
        "7094" reproduces the digits printed in 1968. "double" gives correct digits, and allows tables for L and N up
        to 999.
    literal : bool
        Compute one value at a time, line for line as the FORTRAN listing does. The results are the same.

    Returns
    -------
    Run
        It has `tables()`, `curves()`, `printout()` and `stream()`. Its `notes` report anything in the deck that is
        legal but surprising. Printing adds a note if any values underflowed.

    Examples
    --------
    >>> import edne
    >>> run = edne.Run(edne.punch(past=17, future=4, step=0.1))
    >>> run
    <Run of 1 table and 5 curves, in the 7094's arithmetic>
    >>> print(next(run.tables()).probability.shape, run.printout().splitlines()[9][:29])
    (17, 5)            0   0.80952381E 00
    """

    def __init__(self, deck: Deck | str | os.PathLike[str], arithmetic: str = "7094", *, literal: bool = False) -> None:
        if not isinstance(deck, Deck):
            require_path(deck, "deck", "To run cards that are not in a file, use parse_deck() or punch().")
            deck = read_deck(deck)
        self._cases = deck.cases
        self._arithmetic = _select_arithmetic(arithmetic, literal)
        notes = DeckNotes()
        for case in deck.cases:
            check_point_count(case, notes)
            if arithmetic == "7094":
                check_fits_7094(case, notes)
        self.notes = deck.notes + notes.messages()

    def __repr__(self) -> str:
        tables = format_count(sum(map(table_count, self._cases)), "table")
        curves = format_count(sum(map(curve_count, self._cases)), "curve")
        if self._arithmetic.write_reals is write_reals:
            arithmetic = "the 7094's arithmetic"
        else:
            arithmetic = "double precision"
        return f"<Run of {tables} and {curves}, in {arithmetic}>"

    def tables(self) -> Iterator[Table]:
        """Return an iterator over the run's tables, in the order in which they are printed."""
        return (table for case in self._cases for table in self._case_tables(case))

    def curves(self) -> Iterator[Curve]:
        """Return an iterator over the run's curves, in the order in which they are printed."""
        numbers = count(1)
        return (curve for case in self._cases for curve in self._case_curves(case, numbers))

    def printout(self, format: str = "pages") -> str:
        """Return the whole printout as text.

        `format` is "pages" (as it appeared on paper), "asa" (with the carriage control in column 1) or "csv".
        """
        _require_format(format, TEXT_FORMATS)
        return b"".join(self.stream(format)).decode()

    def stream(
        self, format: str = "pages", watch: Callable[[Table | Curve], object] = lambda _: None
    ) -> Iterator[bytes | bytearray]:
        """Yield the printout as pieces of bytes, in any format of `printout` or as "pdf".

        `watch` is called with each table and curve before it is printed.
        """
        _require_format(format, FORMATS)
        if format == "pdf":
            from edne.emulator.printer.pdf import render_pdf

            yield from render_pdf(self.stream("pages", watch))
            return
        printer = Printer(self._arithmetic.write_reals, format, one_at_a_time=self._arithmetic.is_slow)
        yield from printer.print(self._compute_results(watch))
        if printer.printed_zero and self._arithmetic.underflow_note not in self.notes:
            self.notes += (self._arithmetic.underflow_note,)

    def _compute_results(self, watch: Callable[[Table | Curve], object]) -> Iterator[Table | Curve]:
        """Yield each case's tables and then its curves, calling `watch` with each one first."""
        numbers = count(1)
        for case in self._cases:
            for result in chain[Table | Curve](self._case_tables(case), self._case_curves(case, numbers)):
                watch(result)
                yield result

    def _case_tables(self, case: Case) -> Iterable[Table]:
        """Return the tables of one case, computed lazily, or nothing if the case does not request tables."""
        if not case.tables:
            return ()
        return (Table(**vars(values)) for values in self._arithmetic.tables(case))

    def _case_curves(self, case: Case, numbers: Iterator[int]) -> Iterable[Curve]:
        """Return the curves that one case requests, computed lazily, with frame numbers taken from `numbers`."""
        if not case.curves:
            return ()
        return (replace(curve, number=next(numbers)) for curve in self._arithmetic.curves(case))


def _require_format(format: str, choices: tuple[str, ...]) -> None:
    """Raise InputError unless `format` is one of `choices`."""
    if format not in choices:
        raise InputError(f"format must be one of {', '.join(choices)}, not {format!r}")


def _select_arithmetic(name: str, is_literal: bool) -> _Arithmetic:
    """Return the functions for the named arithmetic. Raise InputError for an unknown name or for literal "double"."""
    # The double-precision and literal modules are imported only when needed, so that an ordinary run starts faster.
    if name not in ARITHMETICS:
        raise InputError(f"arithmetic must be one of {', '.join(map(repr, ARITHMETICS))}, not {name!r}")
    if name == "double":
        if is_literal:
            raise InputError(
                Option("--literal", True),
                " always uses the 7094's arithmetic, so it cannot be used with ",
                Option("--arithmetic", "double"),
            )
        from edne.emulator.compute import double_precision

        note = "values below 2.2E-308 underflow even in double precision, and are printed as zero"
        return _Arithmetic(double_precision.tables, double_precision.curves, double_precision.write_reals, note)

    note = (
        "some values underflowed and are printed as zero, as they were on the 7094. "
        "Use `--arithmetic double` to compute them."
    )
    if is_literal:
        from edne.emulator.compute import literal

        return _Arithmetic(literal.tables, literal.curves, write_reals, note, is_slow=True)
    return _Arithmetic(tables, curves, write_reals, note)
