"""Comparison of the emulator's output with the five tables of the 1968 report, as they were scanned."""

from dataclasses import dataclass
from pathlib import Path

from edne.common.text_files import MEGABYTE, check_size, decode_lines, printable, read_bytes
from edne.compare.parsing.printed_numbers import format_cell
from edne.compare.parsing.printout import parse_printout
from edne.compare.parsing.sections import PrintedTable
from edne.emulator.program import Run
from edne.emulator.reader.card_formatting import punch_case
from edne.emulator.reader.deck import parse_deck
from edne.errors import InputError

_REPORT_TABLES = {1: (17, 4), 2: (16, 4), 3: (16, 5), 4: (100, 1), 5: (17, 5)}  # (L, N) by table number
_KEY_COLUMNS = ("table", "L", "N", "m", "row")

_CellKey = tuple[str, ...]  # the values of `_KEY_COLUMNS`, which identify one cell


@dataclass(frozen=True)
class Agreement:
    """How well the emulator agrees with the scanned tables of the 1968 report.

    Attributes
    ----------
    equal : int
        The number of scanned cells that equal what the emulator prints.
    errata : int
        The number of cells that differ, but that a listed erratum corrects to what the emulator prints.
    unexplained : tuple of str
        A description of each remaining disagreement.
    """

    equal: int
    errata: int
    unexplained: tuple[str, ...]


def check_report(folder: Path) -> Agreement:
    """Compare the emulator's tables with the scan in `folder`, which contains tables.tsv and errata.tsv.

    Each scanned cell must equal what the emulator prints, or have an erratum that corrects it to that value.
    """
    equal = 0
    explained = 0
    unexplained: list[str] = []
    scan = _read_cell_file(folder / "tables.tsv", ("scanned",), unexplained)
    errata = _read_cell_file(folder / "errata.tsv", ("scanned", "reading", "evidence"), unexplained)
    for place, printed in _emulate_report_cells().items():
        (scanned,) = scan.pop(place, ["nothing"])
        erratum = errata.pop(place, None)
        if scanned == printed and not erratum:
            equal += 1
        elif erratum and scanned != printed and erratum[:2] == [scanned, printed]:
            explained += 1
        else:
            explanation = "errata.tsv does not list this cell"
            if erratum:
                explanation = f"errata.tsv corrects {erratum[0]} to {erratum[1]}"
            unexplained.append(
                f"{_format_cell_key(place)}: edne prints {printed}, the scan has {scanned}, and {explanation}"
            )
    unexplained += (f"{_format_cell_key(place)}: the 1968 report has no such cell" for place in (*scan, *errata))
    return Agreement(equal, explained, tuple(unexplained))


def _emulate_report_cells() -> dict[_CellKey, str]:
    """Run the report's five tables on the emulator, and return the text of each cell by its position."""
    cells: dict[_CellKey, str] = {}
    for number, (past, future) in _REPORT_TABLES.items():
        deck = parse_deck(punch_case(range(past, past + 1), range(future, future + 1), tables=True, step=None))
        (table,) = parse_printout(Run(deck).stream())
        assert isinstance(table, PrintedTable)
        for cell, text in enumerate(table.cells):
            place = table.place(cell)
            cells[str(number), str(past), str(future), str(place.rank), place.row] = format_cell(text)
    return cells


def _read_cell_file(path: Path, columns: tuple[str, ...], unexplained: list[str]) -> dict[_CellKey, list[str]]:
    """Read a tab-separated file of the report's cells, and return the values of `columns` by cell position.

    Append a message to `unexplained` for each cell that is listed twice. Raise InputError for a malformed line.
    """
    data = read_bytes(path, MEGABYTE)
    check_size(data, MEGABYTE, str(path), "the report's cells")
    header = [*_KEY_COLUMNS, *columns]
    rows = {}
    for number, line in enumerate(decode_lines(data, str(path)), 1):
        cells = list(map(printable, line.split("\t")))
        if number == 1:
            is_well_formed = cells == header
        else:
            is_well_formed = len(cells) == len(header)
        if not is_well_formed:
            raise InputError(f"{path}, line {number}: the line must have the tab-separated columns {', '.join(header)}")
        place = tuple(cells[: len(_KEY_COLUMNS)])
        if place in rows:
            unexplained.append(f"{_format_cell_key(place)}: this cell is listed twice in {path}")
        elif number > 1:
            rows[place] = cells[len(_KEY_COLUMNS) :]
    return rows


def _format_cell_key(place: _CellKey) -> str:
    return "Table {} (L={} N={}), rank {}, row {}".format(*place)
