"""The main program: a checked deck, and the results that it asks for."""

import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import chain, count
from typing import NamedTuple

from edne.common.formatting import format_count
from edne.emulator.arguments import require_path
from edne.emulator.compute.curves import Curve, curve_count, curves
from edne.emulator.compute.limits import check_fits_7094, check_points
from edne.emulator.compute.tables import TableValues, table_count, tables
from edne.emulator.printer.printout import TEXT_FORMATS, Printer
from edne.emulator.reader.cards import DeckLog
from edne.emulator.reader.deck import Case, Deck, read_deck
from edne.emulator.table import Table
from edne.errors import InputError, Option
from edne.ibm7094.arithmetic import Words
from edne.ibm7094.output_conversion import Fields, write_reals

ARITHMETICS = ("7094", "double")
FORMATS = (*TEXT_FORMATS, "pdf")


class _Arithmetic(NamedTuple):
    tables: Callable[[Case], Iterator[TableValues]]
    curves: Callable[[Case], Iterator[Curve]]
    write_reals: Callable[[Words], Fields]
    underflow_note: str
    is_slow: bool = False


class Run:
    """Run a deck as the 1968 program did. The deck is checked at once, and results are computed as they are asked for.

    Parameters
    ----------
    deck : deck or path
        From `punch`, `parse_deck` or `read_deck`, or the name of a file of cards.
    arithmetic : {"7094", "double"}
        The digits of 1968, or correct ones, with tables for L and N up to 999.
    literal : bool
        Compute one value at a time, line for line as the FORTRAN listing does. The results are the same.

    Returns
    -------
    Run
        It has `tables()`, `curves()`, `printout()` and `stream()`. Its `notes` tell of anything legal but
        surprising, and printing adds one if values underflowed.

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
            require_path(deck, "deck", "Or give a deck from punch, or from parse_deck, which takes cards.")
            deck = read_deck(deck)
        self._cases, self._arithmetic = deck.cases, _arithmetic(arithmetic, literal)
        notes = DeckLog()
        for case in deck.cases:
            check_points(case, notes)
            if arithmetic == "7094":
                check_fits_7094(case, notes)
        self.notes = deck.notes + notes.sentences()

    def __repr__(self) -> str:
        tables, curves = sum(map(table_count, self._cases)), sum(map(curve_count, self._cases))
        arithmetic = "the 7094's arithmetic" if self._arithmetic.write_reals is write_reals else "double precision"
        return f"<Run of {format_count(tables, 'table')} and {format_count(curves, 'curve')}, in {arithmetic}>"

    def tables(self) -> Iterator[Table]:
        """Every table, in the order printed."""
        return (table for case in self._cases for table in self._tables_of(case))

    def curves(self) -> Iterator[Curve]:
        """Every curve, in the order printed."""
        numbers = count(1)
        return (curve for case in self._cases for curve in self._curves_of(case, numbers))

    def printout(self, format: str = "pages") -> str:
        """The whole printout, as "pages", "asa" or "csv"."""
        _require_format(format, TEXT_FORMATS)
        return b"".join(self.stream(format)).decode()

    def stream(
        self, format: str = "pages", watch: Callable[[Table | Curve], object] = lambda _: None
    ) -> Iterator[bytes | bytearray]:
        """The printout piece by piece, or as "pdf". `watch` sees each table and curve before it is printed."""
        _require_format(format, FORMATS)
        if format == "pdf":
            from edne.emulator.printer.pdf import pdf

            yield from pdf(self.stream("pages", watch))
            return
        printer = Printer(self._arithmetic.write_reals, format, one_at_a_time=self._arithmetic.is_slow)
        yield from printer.print(self._results(watch))
        if printer.printed_zero and self._arithmetic.underflow_note not in self.notes:
            self.notes += (self._arithmetic.underflow_note,)

    def _results(self, watch: Callable[[Table | Curve], object]) -> Iterator[Table | Curve]:
        numbers = count(1)
        for case in self._cases:
            for result in chain[Table | Curve](self._tables_of(case), self._curves_of(case, numbers)):
                watch(result)
                yield result

    def _tables_of(self, case: Case) -> Iterable[Table]:
        if not case.tables:
            return ()
        return (Table(**vars(values)) for values in self._arithmetic.tables(case))

    def _curves_of(self, case: Case, numbers: Iterator[int]) -> Iterable[Curve]:
        return (replace(curve, number=next(numbers)) for curve in self._arithmetic.curves(case)) if case.curves else ()


def _require_format(format: str, choices: tuple[str, ...]) -> None:
    if format not in choices:
        raise InputError(f"format must be one of {', '.join(choices)}, not {format!r}")


def _arithmetic(name: str, is_literal: bool) -> _Arithmetic:
    # The other ways to compute are imported only here, so that an ordinary run does not wait for them.
    if name not in ARITHMETICS:
        raise InputError(f"arithmetic must be one of {', '.join(map(repr, ARITHMETICS))}, not {name!r}")
    if name == "double":
        if is_literal:
            raise InputError(
                Option("--literal", True),
                " follows the 7094's arithmetic, so it cannot go with ",
                Option("--arithmetic", "double"),
            )
        from edne.emulator.compute import double_precision

        note = "values below 2.2E-308 underflow even in double precision, and print as zero"
        return _Arithmetic(double_precision.tables, double_precision.curves, double_precision.write_reals, note)

    note = "some values underflowed and print as zero, as they did on the 7094; `--arithmetic double` keeps them"
    if is_literal:
        from edne.emulator.compute import literal

        return _Arithmetic(literal.tables, literal.curves, write_reals, note, is_slow=True)
    return _Arithmetic(tables, curves, write_reals, note)
