"""Dated rows that are labelled "Total" or "Sum".

Such a row is a summary if other rows add up to it. Otherwise it is data, as a total loss or total lead should be.
"""

import re
from collections.abc import Callable
from itertools import product

import numpy as np

from edne.common.arrays import Indices, Mask, Reals
from edne.tabular.column_roles import looks_like_observations
from edne.tabular.layout.summary_rows import MAX_COLUMNS_SUMMED, parse_summands, rounding_tolerance
from edne.tabular.parsing.column import Column

_YEAR = re.compile("[12][0-9]{3}")
_SAMPLE_CELLS = 200
# Worst-case rounding may explain at most this fraction of a total. Without such a limit, a small whole number would
# often be near a sum by chance.
_MAX_ROUNDING_FRACTION = 0.02


def find_true_totals(
    is_total: Mask,
    get_column: Callable[[int], Column],
    names: list[str],
    date_column: int,
    wanted_column: int | None,
    decimal: str | None,
) -> Mask:
    """Return, for each row marked in `is_total`, whether it is the sum of other rows in some column of observations.

    It may be the sum of the other rows of its date, of its year, or between it and the next total above or below.
    A total that is zero, or equals a single other row, counts only if most of the non-zero totals are sums.
    """
    dates, date_ids = get_column(date_column).distinct()
    years = np.array([_extract_year(date) for date in dates])
    section_ids = np.cumsum(is_total)  # Each total starts a section. Subtracting is_total makes it end one instead.
    groupings = [date_ids, years[date_ids], section_ids - is_total, section_ids]

    is_sum = np.zeros(np.count_nonzero(is_total), bool)
    for index, name in enumerate(names):
        is_tested = index == wanted_column or (
            index < MAX_COLUMNS_SUMMED
            and looks_like_observations(name, get_column(index).first_non_missing(_SAMPLE_CELLS))
        )
        if not is_tested:
            continue
        values = np.nan_to_num(parse_summands(get_column(index), decimal))
        summand_counts = _count_summands(values, is_total, groupings, _MAX_ROUNDING_FRACTION)
        is_zero = values[is_total] == 0
        if 2 * np.count_nonzero(summand_counts) > np.count_nonzero(~is_zero):
            is_sum |= (summand_counts > 0) | is_zero
        elif wanted_column in (None, index):  # Most totals are data, so one may equal a single other row by chance.
            is_sum |= _count_summands(values, is_total, groupings, 0) > 1
    return is_sum


def _extract_year(date: str) -> int:
    """Return the first four-digit year in the text, or 0."""
    match = _YEAR.search(date)
    return int(match[0]) if match else 0


def _count_summands(values: Reals, is_total: Mask, groupings: list[Indices], max_rounding_fraction: float) -> Reals:
    """Return, for each total, the number of other non-zero rows in its group that add up to it, or 0 if they do not.

    Each grouping gives every row a group number, and the largest count over the groupings is returned. A sum may leave
    out the other totals, and also negative values, which may be missing-value codes such as -9999.
    """
    totals = values[is_total]
    rounding = np.array([rounding_tolerance(total) for total in totals.tolist()])
    best_counts = np.zeros(len(totals))
    with np.errstate(over="ignore", invalid="ignore"):
        summand_choices = (values, values * ~is_total, values.clip(0) * ~is_total)
        for group_ids, summands in product(groupings, summand_choices):
            sums = _sum_rest_of_group(summands, group_ids)[is_total]
            counts = _sum_rest_of_group(summands != 0, group_ids)[is_total]
            # The summands were rounded too. Their errors mostly cancel, but they may all have the same sign.
            typical_error = rounding * np.sqrt(counts)
            worst_error = np.minimum(rounding * (counts + 0.5), max_rounding_fraction * abs(totals))
            matches = abs(totals - sums) < np.maximum(typical_error, worst_error)
            best_counts = np.maximum(best_counts, counts * matches)
    return best_counts


def _sum_rest_of_group(values: Reals | Mask, group_ids: Indices) -> Reals:
    """Return, for each row, the sum of the values of the other rows in its group."""
    group_sums = np.asarray(np.bincount(group_ids, values), float)
    rest: Reals = group_sums[group_ids] - values
    return rest
