"""The rows that count: those that the user chose, less those that the agency set aside."""

import re

import numpy as np

from edne.errors import InputError
from edne.tabular.cells import Kind, folded, kind_of, rough_value
from edne.tabular.column import Mask
from edne.tabular.dialects import Flag
from edne.tabular.layout.body import lines_are
from edne.tabular.roles import SITE_NAMES
from edne.tabular.table import Table
from edne.tabular.time.dates import Calendar
from edne.text import first_few, printable

_MOST_NAMED = 5
_OCTOBER = 10


def selected(table: Table) -> Table:
    for name, wanted in table.options.where:
        table = table.keeping(_where(table, name, wanted))
    for flag in table.dialect.flags:
        if not flag.limits and (marked := flagged(table, flag)).any():
            table = table.keeping(~marked, [f"{lines_are(table.lines(marked))} left out, as {flag.meaning}"])
    if section := re.search(table.dialect.rejected, table.remarks.encode()):
        years = Calendar(table, 0).years(_OCTOBER) - 1  # named for the October in which they start
        marked = np.zeros(len(years), bool)
        for first, last in re.findall(rb"([0-9]{4})(?:\W{1,3}?([0-9]{4}))?", section[1].replace(b"\n", b" and ")):
            marked |= (years >= int(first)) & (years <= int(last or first))
        if marked.any():
            rejected = f"in a water year that the file rejects ({', '.join(map(str, np.unique(years[marked])))})"
            table = table.keeping(~marked, [f"{lines_are(table.lines(marked))} left out, as it is {rejected}"])
    if not len(table.rows):
        raise InputError(f"{table.name}: no rows remain: {table.notes[-1]}")
    return table


def flagged(table: Table, flag: Flag) -> Mask:
    if not table.has(flag.column):
        return np.zeros(len(table.rows), bool)
    codes, which = table.column(table.find(flag.column)).distinct()
    return np.array([bool(re.search(flag.codes, code)) for code in codes], bool)[which]


def pooled_sites(table: Table, chosen: int) -> list[str]:
    """A note if a column names several sites, or tells apart the rows that share a date."""
    others = [index for index in range(len(table.names)) if index != chosen]
    candidates = [index for index in others if SITE_NAMES.fullmatch(folded(table.names[index]))]
    wordy = [index for index in others if {kind_of(cell) for cell in table.sample[index][:20]} == {Kind.WORDS}]
    dates = [index for index in table.date_columns if index != chosen]
    for index in candidates:
        column = table.column(index)
        if not (same := column.like(0)).all():
            sites = [site for site in dict.fromkeys([column[0], *column.take(np.flatnonzero(~same)[:10_000])]) if site]
            if 1 < len(sites) < len(column):
                return [_sites_note(table, index, sites)]
    if wordy and len(dates) == 1:
        same_date = np.flatnonzero(table.column(dates[0]).like(len(table.rows) // 4))[:1000]
        for index in wordy if len(same_date) > 1 else ():
            sites = list(table.column(index, table.rows[same_date]))
            if len(set(sites)) == len(sites) and set(table.sample[index]) <= set(sites):
                return [_sites_note(table, index, sites)]
    return []


def _sites_note(table: Table, index: int, sites: list[str]) -> str:
    choice = printable(f"{table.names[index] or index + 1}={sites[0]}")
    choice = f'"{choice}"' if " " in choice else choice
    return f"the rows of several sites are pooled ({_some(sites)}); choose one with --where {choice}"


def _where(table: Table, name: str, wanted: str) -> Mask:
    """The same text in any case, or failing that the same number, as when a spreadsheet has dropped a leading zero."""
    texts, which = table.column(table.find(name)).distinct()
    fits = [folded(text) == folded(wanted) for text in texts]
    if not any(fits) and (number := rough_value(wanted)) is not None:
        fits = [rough_value(text) == number for text in texts]
    if not any(fits):
        there = _some(list(dict.fromkeys(texts)))
        raise InputError(f'{table.name}: no row has {printable(name)} = "{printable(wanted)}". There are: {there}.')
    return np.array(fits)[which]


def _some(texts: list[str]) -> str:
    return printable(first_few([text[:40] for text in texts], _MOST_NAMED))
