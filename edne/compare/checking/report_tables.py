"""The emulator against the five tables of the report, as they were scanned."""

from dataclasses import dataclass
from pathlib import Path

from edne.common.text_files import MEGABYTE, check_size, decode_lines, printable, read_bytes
from edne.compare.parsing.printed_numbers import shown
from edne.compare.parsing.printout import parse_printout
from edne.compare.parsing.sections import PrintedTable
from edne.emulator.program import Run
from edne.emulator.reader.card_formatting import punch_case
from edne.emulator.reader.deck import parse_deck
from edne.errors import InputError

_TABLES = {1: (17, 4), 2: (16, 4), 3: (16, 5), 4: (100, 1), 5: (17, 5)}  # L and N
_PLACE = ("table", "L", "N", "m", "row")

_Place = tuple[str, ...]


@dataclass(frozen=True)
class Agreement:
    """How many of the scanned cells are `equal` to ours or have `errata`, and those that are `unexplained`."""

    equal: int
    errata: int
    unexplained: tuple[str, ...]


def check_report(folder: Path) -> Agreement:
    """Hold our tables against the scan. Each cell must equal it, or have an erratum that reads it as we print."""
    equal, explained, unexplained = 0, 0, list[str]()
    scan = _read(folder / "tables.tsv", ("scanned",), unexplained)
    errata = _read(folder / "errata.tsv", ("scanned", "reading", "evidence"), unexplained)
    for place, printed in _printed_cells().items():
        (scanned,) = scan.pop(place, ["nothing"])
        erratum = errata.pop(place, None)
        if scanned == printed and not erratum:
            equal += 1
        elif erratum and scanned != printed and erratum[:2] == [scanned, printed]:
            explained += 1
        else:
            claim = f"an erratum reads {erratum[0]} as {erratum[1]}" if erratum else "there is no erratum"
            unexplained.append(f"{_named(place)}: we print {printed}, the scan has {scanned}, and {claim}")
    unexplained += (f"{_named(place)}: the report has no such cell" for place in (*scan, *errata))
    return Agreement(equal, explained, tuple(unexplained))


def _printed_cells() -> dict[_Place, str]:
    cells: dict[_Place, str] = {}
    for number, (past, future) in _TABLES.items():
        deck = parse_deck(punch_case(range(past, past + 1), range(future, future + 1), tables=True, step=None))
        (table,) = parse_printout(Run(deck).stream())
        assert isinstance(table, PrintedTable)
        for cell, text in enumerate(table.cells):
            place = table.place(cell)
            cells[str(number), str(past), str(future), str(place.rank), place.row] = shown(text)
    return cells


def _read(path: Path, columns: tuple[str, ...], unexplained: list[str]) -> dict[_Place, list[str]]:
    data = read_bytes(path, MEGABYTE)
    check_size(data, MEGABYTE, str(path), "the report's cells")
    header, rows = [*_PLACE, *columns], {}
    for number, line in enumerate(decode_lines(data, str(path)), 1):
        cells = list(map(printable, line.split("\t")))
        is_well_formed = cells == header if number == 1 else len(cells) == len(header)
        if not is_well_formed:
            raise InputError(f"{path}, line {number}: expected the tab-separated columns {', '.join(header)}")
        place = tuple(cells[: len(_PLACE)])
        if place in rows:
            unexplained.append(f"{_named(place)}: listed twice in {path}")
        elif number > 1:
            rows[place] = cells[len(_PLACE) :]
    return rows


def _named(place: _Place) -> str:
    return "Table {} (L={} N={}), rank {}, row {}".format(*place)
