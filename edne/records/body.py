"""The rows below the header, and the chosen column's cells in them."""

import re
from array import array
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from edne.errors import InputError
from edne.records.cells import Kind, is_gap, kind_of, rough_value
from edne.records.header import Header, is_rule
from edne.records.rows import BLANKS, CELL_BORDERS, Row, is_comment

_SUMMARY = re.compile(
    r"(grand |long.term )?(totals?|sum|summe|mean|average|avg|median|mittelwert|moyenne|max(imum)?|min(imum)?"
    r"|st(d|andard)?\.? ?dev(iation)?|skew|count|source:.*)\W*",
    re.IGNORECASE,
)


@dataclass
class Column:
    cells: list[str] = field(default_factory=list)
    lines: "array[int]" = field(default_factory=lambda: array("q"))
    dates: list[str] = field(default_factory=list)
    skipped: int = 0


def lines_are(lines: list[int]) -> str:
    return f"line {lines[0]} is" if len(lines) == 1 else f"line {lines[0]} and {len(lines) - 1:,} more are each"


def data_rows(rows: Iterable[Row], header: Header, separator: str, name: str, notes: list[str]) -> Iterator[Row]:
    """Rows with a cell for every column. In a bare column, an empty line between values is a blank value."""
    width, comments, empty = len(header.names), list[int](), list[int]()
    last_whole: Row | None = None
    for row in rows:
        if not row.cells and is_comment(row.text) and row.line > (header.line or header.first_data_line):
            comments.append(row.line)
        elif row.line < header.first_data_line:
            continue
        elif not row.cells:
            empty.append(row.line)
        elif row.cells[0][:2] not in ("--", "==", "__", "``") or not is_rule(row):
            yield from (Row(line, [""]) for line in empty if width == 1)
            empty.clear()
            if len(row.cells) == width:
                last_whole = row
                yield row
            else:
                yield row._replace(cells=_fitted(row, width, last_whole, separator, name))
    if comments:
        notes.append(f"{lines_are(comments)} a comment among the data, and left out")


def gather(rows: Iterable[Row], chosen: int, dated: int | None, codes: list[str], name: str) -> Column:
    found, code_values = Column(), {rough_value(code) for code in codes if kind_of(code) is Kind.NUMBER}
    labelled = dated or 0
    labels_are_statistics = None  # as in a column that says "max" on every row
    for line, cells, _ in rows:
        cell, label = cells[chosen], cells[labelled]
        if (
            is_gap(cell)
            or cell in codes
            or (code_values and kind_of(cell) is Kind.NUMBER and rough_value(cell) in code_values)
        ):
            found.skipped += 1
            continue
        is_summary = bool(label[:1].isalpha() and chosen != labelled and _SUMMARY.fullmatch(label))
        if labels_are_statistics is None:
            labels_are_statistics = is_summary and dated is None
        if is_summary and not labels_are_statistics:
            raise InputError(f'{name}, line {line}: "{label}" looks like a summary, not an observation. Remove it.')
        found.cells.append(cell)
        found.lines.append(line)
        if dated is not None:
            found.dates.append(label)
    return found


def _fitted(row: Row, width: int, last_whole: Row | None, separator: str, name: str) -> list[str]:
    place, cells = f"{name}, line {row.line}", row.cells
    if separator == BLANKS:
        if len(cells) > width and cells[width].startswith("#"):
            return cells[:width]
        if last_whole and "  " in row.text + last_whole.text:  # only alignment can tell which cell a short row lacks
            ours, usual = ({word.end(): word[0] for word in re.finditer(r"\S+", r.text)} for r in (row, last_whole))
            if ours.keys() < usual.keys() and len(usual) == width:
                return [ours.get(end, "") for end in usual]
    elif len(cells) == 1 and _is_a_row_in_itself(cells[0], width):
        raise InputError(f"{place}: its cells are not separated like those of the other rows")
    elif separator == CELL_BORDERS or not any(cells[width:]):
        return (cells + [""] * width)[:width]
    advice = "Mark each gap with NA." if len(cells) < width else "Quote any cell that holds the separator."
    raise InputError(f"{place}: {len(cells)} cells for {width} columns, so they cannot be told apart. {advice}")


def _is_a_row_in_itself(cell: str, width: int) -> bool:
    kinds = [kind_of(part) for part in re.split(r"[\s,;]+", cell)]
    return len(kinds) == width and Kind.NUMBER in kinds and Kind.WORDS not in kinds
