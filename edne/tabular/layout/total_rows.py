"""Dated rows that are labelled "Total". Each is a summary if others add up to it, and else data, as a total loss is."""

import re
from collections.abc import Callable
from itertools import product

import numpy as np

from edne.common.arrays import Indices, Mask, Reals
from edne.tabular.column_roles import looks_like_observations
from edne.tabular.layout.summary_rows import MOST_COLUMNS_ADDED, amounts_in, rounding_of
from edne.tabular.parsing.column import Column

_YEAR = re.compile("[12][0-9]{3}")
_SAMPLE = 200
_MOST_ROUNDED = 0.02  # of a total. Among small whole numbers, one would often be near a sum by chance


def add_up(
    is_total: Mask, column: Callable[[int], Column], names: list[str], key: int, wanted: int | None, decimal: str | None
) -> Mask:
    """Whether each total is a sum: of its date, its year, the rows since the last total, or those to the next."""
    dates, by_date = column(key).distinct()
    years = np.array([int(year[0]) if (year := _YEAR.search(date)) else 0 for date in dates])
    groups = [by_date, years[by_date], np.cumsum(is_total) - is_total, np.cumsum(is_total)]
    found = np.zeros(np.count_nonzero(is_total), bool)
    for at, name in enumerate(names):
        if at == wanted or (at < MOST_COLUMNS_ADDED and looks_like_observations(name, column(at).filled(_SAMPLE))):
            values = np.nan_to_num(amounts_in(column(at), decimal))
            parts, is_nothing = _parts_of_sums(values, is_total, groups, _MOST_ROUNDED), values[is_total] == 0
            if 2 * np.count_nonzero(parts) > np.count_nonzero(~is_nothing):
                found |= (parts > 0) | is_nothing
            elif wanted in (None, at):  # where most totals are data, one may equal another row by chance
                found |= _parts_of_sums(values, is_total, groups, 0) > 1
    return found


def _parts_of_sums(values: Reals, is_total: Mask, groups: list[Indices], share: float) -> Reals:
    """How many rows each total is the sum of, or 0. It may leave out other totals, and codes such as -9999."""
    totals = values[is_total]
    rounding, most = np.array(list(map(rounding_of, totals.tolist()))), np.zeros(len(totals))
    with np.errstate(over="ignore", invalid="ignore"):
        for group, parts in product(groups, (values, values * ~is_total, values.clip(0) * ~is_total)):
            sums, counts = ((np.bincount(group, each)[group] - each)[is_total] for each in (parts, parts != 0))
            # The parts were rounded too. Their errors mostly cancel, but may all add up, to this share at most.
            usual, worst = rounding * np.sqrt(counts), rounding * (counts + 0.5)
            fits = abs(totals - sums) < np.maximum(usual, np.minimum(worst, share * abs(totals)))
            most = np.maximum(most, counts * fits)
    return most
