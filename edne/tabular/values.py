"""A column of observations: its values, gaps and limits, with a note on whatever was assumed."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from edne.errors import InputError
from edne.tabular.cells import Kind, kind_of, value_text
from edne.tabular.codes import without_codes
from edne.tabular.column import Mask
from edne.tabular.layout.body import lines_are
from edne.tabular.numbers import BELOW, Limits, Reals, quoted, read_numbers
from edne.tabular.selection import flagged
from edne.tabular.table import Table

_LAST_ROWS = 20
_TOO_LONG_FOR_CHANCE = 5


@dataclass(frozen=True, eq=False)
class Values:
    table: Table  # less any summary row that only its arithmetic gave away
    values: Reals  # one for each of its rows, and NaN for a gap
    limits: Limits
    notes: tuple[str, ...]


def read_values(table: Table, index: int) -> Values:
    values, limits = read_numbers(table, index)
    summaries, notes = _foot(table, index, values)
    if summaries.any():
        table, values, limits = table.keeping(~summaries), values[~summaries], limits[~summaries]
    traces = np.isnan(values) & (limits == BELOW)
    notes += without_codes(table, index, values)
    if traces.any():
        values[traces] = least = values[values > 0].min(initial=np.inf)
        if np.isinf(least):
            problem = "a trace, but no value is above zero to be its limit. Write it as a limit, such as <0.01"
            raise InputError(f"{table.place(traces.argmax())}: {problem}.")
        notes.append(f"{lines_are(table.lines(traces))} a trace, and counted as <{value_text(least)}")
    notes += _flag_limits(table, index, values, limits)
    if np.isnan(values).all():
        raise InputError(
            f"{table.name}: {quoted(table.title(index))} holds no observations"
            + "".join(f": {note}" for note in notes[:1])
        )
    return Values(table, values, limits, (*map(str, table.notes), *notes))


def _flag_limits(table: Table, index: int, values: Reals, limits: Limits) -> Iterator[str]:
    for flag in table.dialect.flags:
        if (
            flag.limits
            and flag.limits[0] == table.names[index]
            and (marked := flagged(table, flag) & ~np.isnan(values)).any()
        ):
            limits[marked] = flag.limits[1]
            yield f"{lines_are(table.lines(marked))} {flag.meaning}, and counted as a limit"
    for position, cells in enumerate(table.sample, 1):
        if "<" in cells or ">" in cells:
            yield f"the < or > in column {position} is not read. Write a limit in the value's own cell, as <5"


def _foot(table: Table, index: int, values: Reals) -> tuple[Mask, list[str]]:
    """The last rows that are not dated like the rest, and which of them are the sum or the mean of what is above."""
    keys = [key for key in table.date_columns if key != index]
    last = np.arange(len(values))[-_LAST_ROWS:]
    dates = list(table.column(keys[0], table.rows[last])) if keys else [""] * len(last)
    kinds = [kind_of(date) for date in dates]
    odd = last[[kind is not max(Kind, key=kinds.count) for kind in kinds]]
    foot = odd[odd == np.arange(len(values) - len(odd), len(values))] if keys else last[-1:]
    summaries, notes = np.zeros(len(values), bool), []
    above = values[: foot[0] if len(foot) else -1]
    count = np.count_nonzero(~np.isnan(above))
    with np.errstate(over="ignore", invalid="ignore"):
        total = float(np.nansum(above))
    for at in (foot if len(foot) else last[-1:]).tolist() if count > 2 and total else ():
        slack = 0.5 * 10.0 ** -len(value_text(values[at]).partition(".")[2]) if keys and len(foot) else 0
        for what, figure in [("sum", total), ("mean", total / count)][: 2 if slack else 1]:
            if abs(values[at].item() - figure) <= max(slack, 1e-9 * abs(figure)) and np.isfinite(figure):
                # With no dates to go by, a sum could be chance in a short record, or among zeros or both signs.
                summaries[at] = slack or (
                    not keys and np.count_nonzero(above > 0) >= _TOO_LONG_FOR_CHANCE and not (above < 0).any()
                )
                verdict = ", and passed over" if summaries[at] else ". It is counted; remove it if it is a total"
                notes.append(f"line {table.rows[at] + 1} is the {what} of the values above it{verdict}")
    if len(counted := odd[~summaries[odd] & ~np.isnan(values[odd])]):
        date, advice = quoted(dates[counted[0] - last[0]]), "Remove any row that is not an observation"
        notes.append(f"{lines_are(table.lines(counted))} oddly dated ({date}), and counted. {advice}")
    return summaries, notes
