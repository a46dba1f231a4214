"""Marks on values, such as "Suspect" in a column beside them. They are quoted, and never interpreted.

Months, weather types and second variables go with extremes too, so a column must show by its name or its place that it
holds marks, and that they belong to the values.
"""

import re
import shlex
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from edne.arrays import Indices, Mask, Reals
from edne.tabular.cells import Kind, folded, kind_of
from edne.tabular.column import WIDEST, Column
from edne.tabular.grid import Characters
from edne.tabular.notes import Note
from edne.tabular.numbers import quoted
from edne.tabular.origins import Origins
from edne.tabular.table import SAMPLE, Table
from edne.text import printable
from edne.words import listed, nth_largest

_NAMED_FOR_MARKS = re.compile(r"flag|quali|statu|remark|comment|censor|\b(qc|qa|cd|notes?|result)\b")
_UNIT = re.compile(r"\(.*?\)|\[.*?\]")
_MOST_CODES = 12  # different ones, in a column of numbers
_MOST_COLUMNS = 30  # that are looked into
_FURTHEST = 5  # observations


@dataclass(frozen=True, eq=False)
class Marks:
    table: Table
    chosen: int  # the column of values
    columns: dict[int, str]  # each column of their marks, with its usual text. Their own has the letters after them
    letters: Characters  # of every row
    rows: Indices  # of each observation

    def take(self, observations: Indices | Mask) -> "Marks":
        return replace(self, rows=self.rows[observations])

    def notes(self, values: Reals, lower: bool) -> list[Note]:
        """One for each column that marks any of the furthest observations. A mark on the very furthest is a doubt."""
        furthest = self.rows[Origins(self.table, self.chosen, (), self.rows).furthest(values, lower, _FURTHEST)]
        return [note for column in self.columns if (note := self._note(column, furthest, lower))]

    def _note(self, column: int, furthest: Indices, lower: bool) -> Note | None:
        usual, cells = self.columns[column], list(self._cells(column, furthest))
        texts = [folded(cell) for cell in cells]
        ranks = [at for at, text in enumerate(texts) if text not in ("", folded(usual), *texts[:at])]
        if not ranks:
            return None
        counts, unusual = _counts(self._cells(column, self.rows)), []
        for at in ranks:
            rank = nth_largest(at + 1).replace("largest", "smallest" if lower else "largest")
            have = f"{counts[texts[at]]:,} of {len(self.rows):,} have it"
            unusual.append(f"{quoted(cells[at])} in line {self.table.lines(furthest)[at]} (the {rank} value; {have})")

        name = quoted(self.table.names[column]) if self.table.names[column] else self.table.title(column)
        if column == self.chosen:
            usually, flag = "usually has no letter", f"--missing {cells[ranks[0]]}"
        else:
            usually = f"is usually {quoted(usual) if usual else 'empty'}"
            flag = f"--where {_leaving_out(self.table, column, cells[ranks[0]])}"
        says = f"{name} {usually}, but {listed(unusual)}. Such values are counted; to leave some out, give {flag}"
        return Note(says, doubt="marked" if ranks[0] == 0 else "")

    def _cells(self, column: int, rows: Indices) -> Column:
        if column != self.chosen:
            return self.table.column(column, self.table.rows[rows])
        letters = self.letters[rows]
        starts = WIDEST + np.arange(len(rows))
        return Column(b" " * WIDEST + letters.tobytes(), starts, starts + (letters > 0))


def marks_of(origins: Origins, letters: Characters) -> Marks | None:
    """The columns that mark the values, if any does. Only a sample is read, until a note needs more."""
    table, chosen = origins.table, origins.chosen
    columns = {chosen: ""} if letters.any() else {}
    for column in _columns_of_marks(table, chosen, origins.dates):
        rows = table.rows[origins.rows]
        sample = rows[np.linspace(0, len(rows) - 1, min(len(rows), SAMPLE)).round().astype(np.intp)]
        cells = table.column(column, sample)
        [(usual, count)] = _counts(cells).most_common(1)
        if 3 * count >= len(cells):
            columns[column] = next(cell for cell in cells if folded(cell) == usual)
    return Marks(table, chosen, columns, letters, origins.rows) if columns else None


def _columns_of_marks(table: Table, chosen: int, dates: Sequence[int]) -> Iterator[int]:
    """Marks belong to the column whose name they repeat, or else to the nearest variable on their left."""
    names = [" ".join(re.findall(r"[^\W_]+", _UNIT.sub(" ", folded(name)))) for name in table.names]

    def holds_marks(at: int) -> bool:
        follows = at == chosen + 1 and (not table.names[at] or _repeats(names[at], names[chosen]))
        is_named_so = _NAMED_FOR_MARKS.search(folded(table.names[at]).replace("_", " "))
        if at == chosen or at in dates or not (follows or is_named_so):
            return False
        return len(set(table.sample[at])) <= _MOST_CODES or not _mostly(table.sample[at], Kind.NUMBER)

    def is_a_variable(at: int) -> bool:
        return not (at in dates or holds_marks(at) or _mostly(table.sample[at], Kind.WORDS, Kind.DATE))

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
    counts = Counter({folded(cells[0]): len(cells) - len(which)})
    for text, count in zip(texts, np.bincount(which).tolist(), strict=True):
        counts[folded(text)] += count
    return counts


def _repeats(longer: str, name: str) -> bool:
    """As a word, or after a Q: "prcp attributes", "qrr". Both are words with one blank between them."""
    return bool(name) and longer != name and any(f" {before}{name} " in f" {longer} " for before in ("", "q"))


def _mostly(cells: list[str], *kinds: Kind) -> bool:
    """Whether most cells that are no gaps are of these kinds."""
    found = Counter(map(kind_of, cells))
    return 2 * sum(found[kind] for kind in kinds) > len(cells) - found[Kind.GAP]


def _leaving_out(table: Table, column: int, text: str) -> str:
    """The condition as a shell needs it. A name that would not find the column gives way to its position."""
    name = table.names[column]
    if not name or name.startswith("-") or "=" in name or table.names.count(name) > 1:
        name = str(column + 1)
    condition = printable(f"{name}!={text}")
    return condition if shlex.quote(name + text) == name + text else shlex.quote(condition)
