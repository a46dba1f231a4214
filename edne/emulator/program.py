"""The main program: a checked deck, and the results that it asks for."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from edne.emulator.cards import Notes
from edne.emulator.curves import Curve, curves
from edne.emulator.limits import check_fits_7094, check_points
from edne.emulator.printer import FORMATS, Printer, Result
from edne.emulator.reader import Case, Deck
from edne.emulator.tables import Table, tables
from edne.errors import InputError
from edne.ibm7094.arithmetic import Words
from edne.ibm7094.writing import Fields, write_reals

ARITHMETICS = ("7094", "double")


class _Arithmetic(NamedTuple):
    tables: Callable[[Case], Iterator[Table]]
    curves: Callable[[Case], Iterator[Curve]]
    write_reals: Callable[[Words], Fields]
    underflow_note: str


class Run:
    """A deck that has passed every check. Results are computed as they are asked for, and not kept.

    `notes` tells of anything legal but surprising; printing adds a note if values underflowed.

    >>> import edne
    >>> run = Run(edne.parse_deck(" 17 17  4  4\\n          1.\\n"))
    >>> print(next(run.tables()).probability.shape, run.printout().splitlines()[9][:29])
    (17, 5)            0   0.80952381E 00
    """

    def __init__(self, deck: Deck, arithmetic: str = "7094") -> None:
        if not isinstance(deck, Deck):
            raise InputError(f"deck must come from read_deck or parse_deck, not be a {type(deck).__name__}")
        self._cases, self._arithmetic = deck.cases, _arithmetic(arithmetic)
        notes = Notes()
        for case in deck.cases:
            check_points(case, notes)
            if arithmetic == "7094":
                check_fits_7094(case, notes)
        self.notes = deck.notes + notes.told()

    def tables(self) -> Iterator[Table]:
        """Every table, in the order printed."""
        return (table for case in self._cases if case.tables for table in self._arithmetic.tables(case))

    def curves(self) -> Iterator[Curve]:
        """Every curve, in the order printed."""
        return (curve for case in self._cases if case.curves for curve in self._arithmetic.curves(case))

    def printout(self, format: str = "pages") -> str:
        """The whole printout, as "pages", "asa" or "csv"."""
        return b"".join(self.stream(format)).decode()

    def stream(
        self, format: str = "pages", watch: Callable[[Result], object] = lambda _: None
    ) -> Iterator[bytes | bytearray]:
        """The printout piece by piece, in flat memory. `watch` sees each table and curve before it is printed."""
        if format not in FORMATS:
            raise InputError(f"format must be one of {', '.join(FORMATS)}, not {format!r}")
        printer = Printer(self._arithmetic.write_reals, format)
        yield from printer.print(self._results(watch))
        if printer.printed_zero and self._arithmetic.underflow_note not in self.notes:
            self.notes += (self._arithmetic.underflow_note,)

    def _results(self, watch: Callable[[Result], object]) -> Iterator[Result]:
        for case in self._cases:
            for asked, compute in ((case.tables, self._arithmetic.tables), (case.curves, self._arithmetic.curves)):
                for result in compute(case) if asked else ():
                    watch(result)
                    yield result


def _arithmetic(name: str) -> _Arithmetic:
    if name == "7094":
        note = "some values underflowed and print as zero, as they did on the 7094; `--arithmetic double` keeps them"
        return _Arithmetic(tables, curves, write_reals, note)
    if name == "double":
        from edne.emulator import double  # loads the theory, which a 7094 run should not wait for

        note = "values below 2.2E-308 underflow even in double precision, and print as zero"
        return _Arithmetic(double.tables, double.curves, double.write_reals, note)
    raise InputError(f"arithmetic must be one of {', '.join(map(repr, ARITHMETICS))}, not {name!r}")
