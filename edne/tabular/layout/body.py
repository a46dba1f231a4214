"""Which rows under the header are data: not summaries, and not a footer."""

import re
from collections.abc import Sequence

import numpy as np

from edne.tabular.cells import Kind, folded, kind_of
from edne.tabular.column import Indices
from edne.tabular.grid import BLANKS, Grid, Row
from edne.tabular.layout.header import column_kinds, fits, typed_cells
from edne.tabular.roles import date_columns
from edne.text import printable

_SUMS = "total|totale|sum|summe|gesamt|mean|average|avg|mittel|mittelwert|moyenne"
_STATISTICS = "median|max|maximum|min|minimum|stdev|stddev|dev|deviation|skew|count"
_SUMMARY = re.compile(
    r"(?:(?:grand|sub|long.term|annual|overall|st|std|standard|[0-9]{4}(?:-[0-9]+)?)[-. ]*)?"
    rf"(?:{_SUMS}|{_STATISTICS})s?(?:[ :]+(?:of all|for|all)? ?\(?[-0-9 /]+\)?)?\W*"
    r"|(?:grand |sub[- ]?)totals?\b.*"
)
_TERSE = re.compile(r"(?i)s\.?[de]\.?|n|cv|range|var(iance)?")  # these could be names, unless they follow a summary
_WORDS = f"{_SUMS}|{_STATISTICS}".encode()
_LETTERS = bytes(range(256)).lower(), bytes(byte for byte in range(256) if not bytes([byte]).isalpha())
_PROSE = re.compile(r"[^\W\d]{2}.*[\s/][^\W\d]{2}|[^\W\d]:")
_SAMPLE = 200
_LONGEST_FOOT = 1000


def lines_are(lines: Sequence[int] | Indices) -> str:
    return f"line {lines[0]} is" if len(lines) == 1 else f"line {lines[0]} and {len(lines) - 1:,} more are each"


def span_is(first: int, last: int) -> str:
    return f"line {first} is" if first == last else f"lines {first}-{last} are"


class Body:
    """Judges rows by the shape of a sample. Its key is its column of dates, if it has one."""

    def __init__(self, grid: Grid, rows: Indices, names: list[str]) -> None:
        sample = list(map(grid.row, rows[:_SAMPLE]))
        columns = [["".join(row.cells[at : at + 1]) for row in sample] for at in range(len(names))]
        self._grid, self._kinds = grid, column_kinds(sample, grid.separator)
        self._key = next(iter(date_columns(names, columns)), None) if len(names) > 1 else None
        # As in a column that says "max" on every row.
        self._statistics = {at for at, cells in enumerate(columns) if 2 * sum(map(_is_label, cells)) > len(cells) > 1}

    def data_rows(self, rows: Indices, notes: list[str]) -> Indices:
        foot = self._foot(rows)
        labelled = self._rows_with_labels(rows[: len(rows) - len(foot)])
        summaries = [row for row in map(self._grid.row, labelled) if self._is_summary(row, at_foot=False)]
        footer: list[int] = []
        previous = int(rows[-len(foot) - 1]) + 1 if foot else 0
        for row in foot:
            if self._is_summary(row, at_foot=True) or (_is_terse(row) and (summaries or self._key is not None)):
                summaries.append(row)
            elif self._is_footer(row, detached=bool(footer) or row.line > previous + 1):
                footer.append(row.line)
            previous = row.line

        lines = [row.line for row in summaries]
        if summaries:
            labels = dict.fromkeys(
                f'"{printable(next(filter(_is_label, row.cells), _first(row)))}"' for row in summaries[:3]
            )
            notes.append(f"{lines_are(lines)} a summary ({', '.join(labels)}), and passed over")
        if footer:
            notes.append(f"{span_is(footer[0], footer[-1])} taken as a footer")
        return np.delete(rows, np.searchsorted(rows, np.array(lines + footer, int) - 1))

    def _foot(self, rows: Indices) -> list[Row]:
        """The rows after the last that is plainly data."""
        foot: list[Row] = []
        for row in map(self._grid.row, rows[:-_LONGEST_FOOT:-1]):
            if self._is_plain(row):
                return foot[::-1]
            foot.append(row)
        return []

    def _is_plain(self, row: Row) -> bool:
        typed = [kind_of(cell) for cell in typed_cells(row, self._kinds)]
        if self._misfits(row) and _words_in(row) > typed.count(Kind.NUMBER):
            return False
        shaped = Kind.NUMBER in typed and typed[0] is not Kind.WORDS if self._key is None else self._is_dated(row)
        return shaped and not _is_terse(row) and not self._is_summary(row, at_foot=True)

    def _rows_with_labels(self, rows: Indices) -> Indices:
        """Most files have few letters below the header, so those are searched first."""
        body = np.frombuffer(self._grid.data, np.uint8, offset=self._grid.line_ends[rows[0]])
        letters = body.tobytes().translate(*_LETTERS) if body.max() >= ord("A") else b""
        words = [word for word in _WORDS.split(b"|") if word in letters and not self._statistics]
        if not words:
            return rows[:0]
        return np.intersect1d(self._grid.rows_holding(re.compile(rb"(?i)(?:%s)s?\b" % b"|".join(words))), rows, True)

    def _is_summary(self, row: Row, at_foot: bool) -> bool:
        labels = [at for at, cell in enumerate(row.cells) if at not in self._statistics and _is_label(cell)]
        if not labels:
            return False
        label, typed = folded(row.cells[labels[0]]), self._kinds[labels[0] :][:1] in ([Kind.NUMBER], [Kind.DATE])
        leads = Kind.NUMBER in map(kind_of, row.cells[labels[0] :])  # a remark comes after the numbers
        if self._key is not None:
            return not self._is_dated(row) or (leads and (typed or "total" in label))
        return typed or (leads and (at_foot or bool(re.search(_SUMS, label))))

    def _is_footer(self, row: Row, detached: bool) -> bool:
        filled, first = [at for at, cell in enumerate(row.cells) if cell], _first(row)
        if self._misfits(row) and _words_in(row) > 1:
            return True
        if kind_of(first) is not Kind.WORDS and not _PROSE.search(first):
            return False
        prose, numbers = bool(_PROSE.search(first)), Kind.NUMBER in map(kind_of, row.cells)
        if self._key is not None:
            return not numbers or detached or (prose and filled[0] == self._key)
        if self._kinds[filled[0] :][:1] == [Kind.WORDS]:  # it stands where a site's name would
            return len(filled) == 1 and (detached or first.count(" ") > 1)
        return detached or (prose and not first[0].isdigit()) or (len(self._kinds) > 1 and len(filled) == 1)

    def _is_dated(self, row: Row) -> bool:
        key = "".join(row.cells[self._key :][:1])
        return kind_of(key) in (Kind.NUMBER, Kind.DATE) and not _PROSE.search(key) and not _is_label(key)

    def _misfits(self, row: Row) -> bool:
        return self._grid.separator == BLANKS and not fits(row.cells, len(self._kinds))


def _is_label(cell: str) -> bool:
    return bool(_SUMMARY.fullmatch(folded(cell)))


def _is_terse(row: Row) -> bool:
    return bool(_TERSE.fullmatch(_first(row)))


def _first(row: Row) -> str:
    return next(filter(None, row.cells), "")


def _words_in(row: Row) -> int:
    return sum(kind_of(cell) is Kind.WORDS for cell in row.cells)
