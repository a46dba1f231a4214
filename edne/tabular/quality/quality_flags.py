"""Marks on values, such as "Suspect" in a column beside them. They are quoted, and never interpreted.

Months, weather types and second variables go with extremes too, so a column must show by its name or its place that it
holds marks, and that they belong to the values.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from edne.common.arrays import Indices, Mask, Reals
from edne.common.formatting import join_with_and, nth_largest
from edne.tabular.column_roles import STATUSES, is_mostly
from edne.tabular.notes import Note
from edne.tabular.parsing.cells import CellKind, normalise_name
from edne.tabular.parsing.column import MAX_BULK_WIDTH, Column
from edne.tabular.parsing.grid import Characters
from edne.tabular.source_rows import SourceRows, most_extreme_rows, sample_rows
from edne.tabular.table import DataTable
from edne.tabular.values.numbers import column_label, quote_cell

_NAMED_FOR_MARKS = re.compile(r"flag|quali|statu|remark|comment|censor|\b(qc|qa|cd|notes?|result)\b")
_UNIT = re.compile(r"\(.*?\)|\[.*?\]")
_MOST_CODES = 12  # different ones, in a column of numbers
_MOST_COLUMNS = 30  # that are looked into
_FURTHEST = 5  # observations


@dataclass(frozen=True, eq=False)
class QualityFlags:
    table: DataTable
    chosen: int  # the column of values
    columns: dict[int, str | None]  # each column of marks, with any usual text. The values' own has their letters
    letters: Characters  # of every row
    rows: Indices  # of each observation

    def take(self, observations: Indices | Mask) -> "QualityFlags":
        return replace(self, rows=self.rows[observations])

    def notes(self, values: Reals, lower: bool) -> list[Note]:
        """One for each column that marks any of the furthest observations. A mark on the very furthest is a doubt."""
        furthest = most_extreme_rows(self.rows, values, lower, _FURTHEST)
        return [note for column in self.columns if (note := self._note(column, furthest, lower))]

    def _note(self, column: int, furthest: Indices, lower: bool) -> Note | None:
        usual, cells = self.columns[column], list(self._cells(column, furthest))
        texts = [normalise_name(cell) for cell in cells]
        ranks = [at for at, text in enumerate(texts) if text not in ("", normalise_name(usual or ""), *texts[:at])]
        if not ranks:
            return None
        counts, unusual = _counts(self._cells(column, self.rows)), []
        for at in ranks:
            rank = nth_largest(at + 1, lower)
            have = f"{counts[texts[at]]:,} of {len(self.rows):,} have it"
            unusual.append(
                f"{quote_cell(cells[at])} in line {self.table.lines(furthest)[at]} (the {rank} value; {have})"
            )

        flag = self.table.where_flag(column, "!=", cells[ranks[0]])
        advice = "if they are wrong, leave them out with"
        if column == self.chosen:
            usually, flag = "usually has no letter, but", f"--missing {cells[ranks[0]]}"
        elif usual is None:
            usually = "divides the values in two, with"
            advice = f"if they are lives that have not ended, use edne fleet, and {advice}"
        else:
            usually = f"is usually {quote_cell(usual) if usual else 'empty'}, but"
        says = f"{column_label(self.table, column)} {usually} {join_with_and(unusual)}. Such values are counted"
        return Note(says, caution="marked" if ranks[0] == 0 else "", remedy=f"{advice} {flag}")

    def _cells(self, column: int, rows: Indices) -> Column:
        if column != self.chosen:
            return self.table.column(column, self.table.rows[rows])
        letters = self.letters[rows]
        starts = MAX_BULK_WIDTH + np.arange(len(rows))
        return Column(b" " * MAX_BULK_WIDTH + letters.tobytes(), starts, starts + (letters > 0))


def find_quality_flags(origins: SourceRows, letters: Characters) -> QualityFlags | None:
    """The columns that mark the values, if any does. Only a sample is read, until a note needs more."""
    table, chosen = origins.table, origins.chosen
    columns: dict[int, str | None] = {chosen: ""} if letters.any() else {}
    sample = table.rows[sample_rows(origins.rows)]
    of_marks = list(_columns_of_marks(table, chosen, origins.dates))
    if chosen + 1 in origins.nearest and _is_seldom_filled(list(table.column(chosen + 1, sample))):
        columns[chosen + 1] = ""
    for column in dict.fromkeys([*of_marks, *([] if origins.dates else origins.nearest)]):
        cells = table.column(column, sample)
        counts = _counts(cells)
        [(usual, count)] = counts.most_common(1)
        is_of_marks = column in of_marks
        if not origins.dates and _has_two_sides(counts) and (is_of_marks or _is_a_status(table.names[column], counts)):
            columns[column] = None
        elif is_of_marks and 3 * count >= len(cells):
            columns[column] = next(cell for cell in cells if normalise_name(cell) == usual)
    return QualityFlags(table, chosen, columns, letters, origins.rows) if columns else None


def _is_seldom_filled(cells: list[str]) -> bool:
    return 2 * cells.count("") > len(cells) and not is_mostly(cells, CellKind.NUMBER, CellKind.DATE)


def _has_two_sides(counts: Counter[str]) -> bool:
    return len(counts) == 2 and "" not in counts and 10 * min(counts.values()) >= counts.total()


def _is_a_status(name: str, texts: Counter[str]) -> bool:
    """Whether a column tells lives that ended from those that did not. An F alone may be a sex."""
    return (
        "cens" in normalise_name(name)
        or set(texts) == {"f", "s"}
        or any(text in STATUSES for text in texts if text[1:])
    )


def _columns_of_marks(table: DataTable, chosen: int, dates: Sequence[int]) -> Iterator[int]:
    """Marks belong to the column whose name they repeat, or else to the nearest variable on their left."""
    names = [" ".join(re.findall(r"[^\W_]+", _UNIT.sub(" ", normalise_name(name)))) for name in table.names]

    def holds_marks(at: int) -> bool:
        follows = at == chosen + 1 and (not table.names[at] or _repeats(names[at], names[chosen]))
        is_named_so = _NAMED_FOR_MARKS.search(normalise_name(table.names[at]).replace("_", " "))
        if at == chosen or at in dates or not (follows or is_named_so):
            return False
        return len(set(table.sample[at])) <= _MOST_CODES or not is_mostly(table.sample[at], CellKind.NUMBER)

    def is_a_variable(at: int) -> bool:
        return not (at in dates or holds_marks(at) or is_mostly(table.sample[at], CellKind.WORDS, CellKind.DATE))

    near = (at for at, name in enumerate(names) if 0 < at - chosen <= _MOST_COLUMNS or _repeats(name, names[chosen]))
    for column in islice(filter(holds_marks, near), _MOST_COLUMNS):
        repeated = [at for at, name in enumerate(names) if _repeats(names[column], name) and not holds_marks(at)]
        if repeated:
            belongs = len(names[chosen]) == max(len(names[at]) for at in repeated) and chosen in repeated
        else:
            belongs = not any(map(is_a_variable, range(chosen + 1, column)))
        if belongs:
            yield column


def _counts(cells: Column) -> Counter[str]:
    """Of each text, in any case. Most cells are like the first, and those are quick to count."""
    texts, which = cells.take(~cells.like(0)).distinct()
    counts = Counter({normalise_name(cells[0]): len(cells) - len(which)})
    for text, count in zip(texts, np.bincount(which).tolist(), strict=True):
        counts[normalise_name(text)] += count
    return counts


def _repeats(longer: str, name: str) -> bool:
    """As a word, or after a Q: "prcp attributes", "qrr". Both are words with one blank between them."""
    return bool(name) and longer != name and any(f" {before}{name} " in f" {longer} " for before in ("", "q"))
