"""Quality flags on the values, such as "Suspect" in an adjacent column. They are quoted, and never interpreted.

Months, weather types and other variables are also correlated with extremes. So a column counts only if its name or
position shows that it holds flags, and that they apply to the values. The thresholds are heuristics.

This misses flags under other names ("event", "broke"), most flags to the left of the values or beyond a second variable
unless they repeat the values' name, and a flag that is the usual text of a dated table.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from edne.common.arrays import Indices, Mask, Reals
from edne.common.formatting import join_with_and, nth_largest
from edne.common.serialization import renamed_fields
from edne.tabular.column_roles import STATUSES, is_mostly
from edne.tabular.notes import Note
from edne.tabular.parsing.cells import CellKind, normalise_name
from edne.tabular.parsing.column import MAX_BULK_WIDTH, Column
from edne.tabular.parsing.grid import Characters
from edne.tabular.quality.flag_advice import advice_for_flag, is_censoring_indicator
from edne.tabular.source_rows import SourceRows, most_extreme_rows, sample_rows
from edne.tabular.table import DataTable
from edne.tabular.values.censored_rows import censoring_columns, declared_censoring
from edne.tabular.values.numbers import MEASURED, column_label, quote_cell

FLAG_COLUMN_NAMES = re.compile(r"flag|quali|statu|remark|comment|censor|\b(qc|qa|cd|notes?|result)\b")
_BRACKETED_UNIT = re.compile(r"\(.*?\)|\[.*?\]")
_MAX_NUMERIC_CODES = 12  # a numeric column with more distinct values than this is a variable, not flags
_MAX_COLUMNS_EXAMINED = 30
_EXTREMES_EXAMINED = 5  # flags on less extreme observations are not reported


@renamed_fields(chosen="value_column")
@dataclass(frozen=True, eq=False)
class QualityFlags:
    """The columns that hold quality flags for a set of observations.

    `columns` maps each such column to its usual text, which is not reported, or to None if it splits the rows into
    two groups, neither of which is usual. It includes the value column itself if any number has a letter after it.
    """

    table: DataTable
    value_column: int
    columns: dict[int, str | None]
    letters: Characters  # for every row, the letter after its number (as in 0.07s), or 0
    rows: Indices  # the row of each observation

    def take(self, observations: Indices | Mask) -> "QualityFlags":
        """Return the flags for a subset of the observations."""
        return replace(self, rows=self.rows[observations])

    def notes(self, values: Reals, lower: bool) -> list[Note]:
        """Return a note for each column that flags any of the five largest values, or the smallest if `lower`.

        A flag on the most extreme value also raises the caution `marked`.
        """
        extreme_rows = most_extreme_rows(self.rows, values, lower, _EXTREMES_EXAMINED)
        notes = [self._note_for_column(column, extreme_rows, lower) for column in self.columns]
        return [note for note in notes if note is not None]

    def _note_for_column(self, column: int, extreme_rows: Indices, lower: bool) -> Note | None:
        """Return a note that quotes a column's unusual flags in `extreme_rows`, or None if it has none there.

        The rows come most extreme first, and each flag is quoted once.
        """
        usual = self.columns[column]
        cells = list(self._flag_cells(column, extreme_rows))
        texts = [normalise_name(cell) for cell in cells]
        unremarkable = ("", normalise_name(usual or ""))
        ranks = [rank for rank, text in enumerate(texts) if text not in unremarkable and text not in texts[:rank]]
        if column != self.value_column and column in censoring_columns(self.table):
            is_unexplained = _is_unexplained(self.table, extreme_rows)
            ranks = [rank for rank in ranks if is_unexplained[rank]]
        if not ranks:
            return None
        counts = _count_ignoring_case(self._flag_cells(column, self.rows))
        lines = self.table.lines(extreme_rows)
        counted_rows = f"{len(self.rows):,} rows"
        if len(self.rows) < len(self.table.rows):  # For example, only the annual maxima are analysed.
            counted_rows = f"the {counted_rows} analysed"
        descriptions = []
        for rank in ranks:
            ordinal = nth_largest(rank + 1, lower)
            frequency = f"{counts[texts[rank]]:,} of {counted_rows}"
            descriptions.append(
                f"the {ordinal} value (line {lines[rank]}) is flagged {quote_cell(cells[rank])} ({frequency})"
            )

        first_flag = cells[ranks[0]]
        if column == self.value_column:
            usually = "usually has no flag letter after the number, but"
            remedy = f"if they are wrong, exclude them with --missing {first_flag}"
        else:
            remedy = advice_for_flag(self.table, column, first_flag, usual)
            if usual is None:
                usually = "divides the values into two groups, and"
            else:
                usually = f"is usually {quote_cell(usual) if usual else 'empty'}, but"
        message = (
            f"{column_label(self.table, column)} {usually} {join_with_and(descriptions)}. "
            "Flagged values are included in the analysis"
        )
        return Note(message, caution="marked" if ranks[0] == 0 else "", remedy=remedy)

    def _flag_cells(self, column: int, rows: Indices) -> Column:
        """Return a column's flags in the given rows. For the value column, they are the letters after the numbers."""
        if column != self.value_column:
            return self.table.column(column, self.table.rows[rows])
        letters = self.letters[rows]
        starts = MAX_BULK_WIDTH + np.arange(len(rows))
        return Column(b" " * MAX_BULK_WIDTH + letters.tobytes(), starts, starts + (letters > 0))


def find_quality_flags(source: SourceRows, letters: Characters) -> QualityFlags | None:
    """Find the columns that hold quality flags for the values, or return None if there are none.

    `letters` has the letter after each row's number, or 0. Any such letters are flags. Other columns are judged on up
    to 2,000 of the rows that have a value, and count in these cases:

    - `_find_flag_columns` accepts the column, and at least a third of the rows share one text, which may be empty.
    - The column directly follows the values, and is mostly empty.
    - The table has no dates, the column splits it into two groups, and it holds flags or a life test's status.
    """
    table = source.table
    value_column = source.chosen
    usual_texts: dict[int, str | None] = {}
    if letters.any():
        usual_texts[value_column] = ""
    sample = table.rows[sample_rows(source.rows)]
    flag_columns = list(_find_flag_columns(table, value_column, source.dates))
    next_column = value_column + 1
    if next_column in source.nearest_columns and _is_sparse_text(list(table.column(next_column, sample))):
        usual_texts[next_column] = ""

    candidates = list(flag_columns)
    if not source.dates:
        candidates += [column for column in source.nearest_columns if column not in flag_columns]
    declared_columns = censoring_columns(table)
    for column in candidates:
        cells = table.column(column, sample)
        if column in declared_columns:  # The user has explained some of its texts, so only the others are judged.
            cells = cells.take(_is_unexplained(table, sample_rows(source.rows)))
            if not len(cells):
                continue
        counts = _count_ignoring_case(cells)
        commonest_text, count = counts.most_common(1)[0]
        is_flag_column = column in flag_columns
        splits_undated_table = not source.dates and _splits_into_two_groups(counts)
        if splits_undated_table and (is_flag_column or _is_life_status_column(table.names[column], counts)):
            usual_texts[column] = None
        elif is_flag_column and 3 * count >= len(cells):
            usual_texts[column] = next(cell for cell in cells if normalise_name(cell) == commonest_text)
    if not usual_texts:
        return None
    return QualityFlags(table, value_column, usual_texts, letters, source.rows)


def _is_unexplained(table: DataTable, rows: Indices) -> Mask:
    """Return which of these rows match neither --left-censored nor --right-censored."""
    return np.equal(declared_censoring(table)[rows], MEASURED)


def _is_sparse_text(cells: list[str]) -> bool:
    """Return True if over half of the cells are empty, and the rest are not mostly numbers or dates."""
    return 2 * cells.count("") > len(cells) and not is_mostly(cells, CellKind.NUMBER, CellKind.DATE)


def _splits_into_two_groups(counts: Counter[str]) -> bool:
    """Return True if there are exactly two texts, neither empty, each in at least a tenth of the rows."""
    return len(counts) == 2 and "" not in counts and 10 * min(counts.values()) >= counts.total()


def _is_life_status_column(name: str, texts: Counter[str]) -> bool:
    """Return True if a column's name or texts show that it distinguishes failed units from censored ones.

    Single letters count only as the pair F and S, because F with another letter may mean female.
    """
    return (
        "cens" in normalise_name(name)
        or set(texts) == {"f", "s"}
        or any(text in STATUSES for text in texts if len(text) > 1)
    )


def _find_flag_columns(table: DataTable, value_column: int, date_columns: Sequence[int]) -> Iterator[int]:
    """Yield the columns whose name or position shows that they hold quality flags for `value_column`.

    Flags apply to the column with the longest name that theirs contains, as PRCP_ATTRIBUTES applies to PRCP. If their
    name contains no other, they apply to the nearest variable on their left. A yes-or-no column for censoring that
    comes before every variable applies to the first one.
    """
    names = [_name_as_words(name) for name in table.names]
    value_name = names[value_column]

    def holds_flags(column: int) -> bool:
        """Return True if a column is named for flags, or follows the values with no name or a name containing theirs.

        Date columns, and numeric columns with over 12 distinct values, never hold flags.
        """
        header = table.names[column]
        follows_values = column == value_column + 1 and (not header or _contains_name(names[column], value_name))
        is_named_for_flags = FLAG_COLUMN_NAMES.search(normalise_name(header).replace("_", " "))
        if column == value_column or column in date_columns:
            return False
        if not (follows_values or is_named_for_flags or is_censoring_indicator(table, column)):
            return False
        cells = table.sample[column]
        return len(set(cells)) <= _MAX_NUMERIC_CODES or not is_mostly(cells, CellKind.NUMBER)

    def is_variable(column: int) -> bool:
        """Return True if a column holds measurements, rather than dates, flags or text."""
        if column in date_columns or holds_flags(column):
            return False
        return not is_mostly(table.sample[column], CellKind.TEXT, CellKind.DATE)

    def is_candidate(column: int) -> bool:
        """Return True if a column's name or position allows it to hold flags for the values."""
        if _contains_name(names[column], value_name):
            return True
        if column < value_column:
            return is_censoring_indicator(table, column) and not any(map(is_variable, range(value_column)))
        return column - value_column <= _MAX_COLUMNS_EXAMINED

    nearby = filter(is_candidate, range(len(names)))
    for column in islice(filter(holds_flags, nearby), _MAX_COLUMNS_EXAMINED):
        owners = [
            other for other, name in enumerate(names) if _contains_name(names[column], name) and not holds_flags(other)
        ]
        if owners:
            applies_to_values = value_column in owners and len(value_name) == max(len(names[other]) for other in owners)
        else:
            applies_to_values = not any(is_variable(other) for other in range(value_column + 1, column))
        if applies_to_values:
            yield column


def _name_as_words(name: str) -> str:
    """Return a column's name as lower-case words without any bracketed unit: "Peak_Flow (cfs)" gives "peak flow"."""
    without_unit = _BRACKETED_UNIT.sub(" ", normalise_name(name))
    return " ".join(re.findall(r"[^\W_]+", without_unit))


def _count_ignoring_case(cells: Column) -> Counter[str]:
    """Count how often each text occurs in a column, after normalising case and spacing."""
    # Most cells equal the first, and those are quick to count.
    texts, text_indices = cells.take(~cells.equals_cell(0)).distinct()
    counts = Counter({normalise_name(cells[0]): len(cells) - len(text_indices)})
    for text, count in zip(texts, np.bincount(text_indices).tolist(), strict=True):
        counts[normalise_name(text)] += count
    return counts


def _contains_name(longer: str, name: str) -> bool:
    """Return True if `longer` differs from `name` but contains it as whole words, optionally prefixed by "q".

    For example, "prcp attributes" contains "prcp", and "qrr" contains "rr". Both come from `_name_as_words`.
    """
    return bool(name) and longer != name and any(f" {prefix}{name} " in f" {longer} " for prefix in ("", "q"))
