"""Notes on values that were counted, but may not be observations."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from edne.records.body import Column, lines_are
from edne.records.cells import Kind, kind_of
from edne.records.record import value_text
from edne.text import printable
from edne.theory.arguments import Reals

_MISSING_CODE = re.compile(r"-9{2,}(\.9+)?|9{3,}(\.9+)?|99\.9+|-(888+|777+|32768)|-?1e\+(20|30)|9\.96921\d*e\+36")
_LAST_ROWS = 20


def suspicions(values: Reals, found: Column, columns: Sequence[Sequence[str]]) -> Iterator[str]:
    yield from _missing_codes(values, found)
    yield from _summaries(values, found)
    for position, cells in enumerate(columns, 1):
        if "<" in cells or ">" in cells:
            yield f"the < or > in column {position} is not read. Write a limit in the value's own cell, as <5"


def _missing_codes(values: Reals, found: Column) -> Iterator[str]:
    """Runs of nines and the like at either end of the record, if they stand far from all else."""
    distinct = np.unique(values)
    ends = {float(value) for value in (*distinct[:3], *distinct[-3:])}
    codes = sorted(value for value in ends if _MISSING_CODE.fullmatch(value_text(value)))
    rest = distinct[~np.isin(distinct, codes)]
    for code in codes:
        if not len(rest) or code < min(0, 2 * float(rest[0])) or code > max(0, 1.5 * float(rest[-1])):
            where, told = lines_are([found.lines[at] for at in np.flatnonzero(values == code)]), value_text(code)
            yield f"{where} {told}, likely a missing-value code. It is counted, unless you give --missing={told}"


def _summaries(values: Reals, found: Column) -> Iterator[str]:
    """A spreadsheet's total or statistics: at the foot of the column, and not dated like the rest."""
    with np.errstate(over="ignore", invalid="ignore"):
        is_total = len(values) > 3 and values[-1] != 0 and np.isclose(values[-1], values[:-1].sum(), 1e-9, 0)
    if is_total:
        yield f"line {found.lines[-1]} is the sum of the values above it. It is counted; remove it if it is a total"
    elif found.dates:
        foot = range(max(0, len(values) - _LAST_ROWS), len(values))
        kinds = [kind_of(found.dates[at]) for at in foot]
        usual = max(Kind, key=kinds.count)
        if odd := [at for at, kind in zip(foot, kinds, strict=True) if kind is not usual]:
            where, date = lines_are([found.lines[at] for at in odd]), printable(found.dates[odd[0]][:40])
            yield f'{where} oddly dated ("{date}"), and counted. Remove any row that is not an observation'
