"""Four checks that a record is one independent sample: a shift in level, runs, a cycle, and a drift."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from edne.common.arrays import Mask, Reals
from edne.common.cautions import append_remedy
from edne.records.change_points import Change, changes
from edne.records.cycle_check import cycle_by_shuffles, cycle_of_many
from edne.records.record import Record
from edne.records.timeline import MAX_SPAN, closed_up, unit_between_values

NAMES = ("shift", "runs", "cycle", "drift")
FLAG_BELOW = 0.05 / len(NAMES)  # so that the four together flag at most 5% of sound records
TRY_CYCLES = "`edne cycles` tests whether it is real"

Direction = Literal["up", "down"]

_REAL_BELOW = 0.0025  # the p-value of a change, once persistence is allowed for
_SHORTEST = 10


@dataclass(frozen=True)
class IidCheck:
    """`statistic` is the largest t, the number of runs, or the share of the variance. None where no check was made.

    `flagged` says that the record is not one independent sample. `beyond_persistence` says, of a shift or a drift, that
    long spells will not explain it, and `direction` says which way it goes.
    """

    name: str
    p_value: float | None
    flagged: bool
    statistic: float | None
    finding: str
    beyond_persistence: bool | None = None
    direction: Direction | None = None


def run_iid_checks(record: Record) -> tuple[IidCheck, ...]:
    excuse = _excuse(record.values)
    if excuse:
        return tuple(IidCheck(name, None, False, None, excuse) for name in NAMES)
    ranks = mid_ranks(record.values)
    shift, drift = (_change(change, record) for change in changes(ranks))
    return shift, _runs(record.values), _cycle(record, ranks), drift


def is_sorted(values: Reals) -> bool:
    return bool((values[1:] >= values[:-1]).all() or (values[1:] <= values[:-1]).all())


def mid_ranks(values: Reals) -> Reals:
    """From 1, with ties at their mean."""
    _, which, ties = np.unique(values, return_inverse=True, return_counts=True)
    ranks: Reals = (ties.cumsum() - (ties - 1) / 2)[which]
    return ranks


def _excuse(values: Reals) -> str:
    if len(values) < _SHORTEST:
        return f"the record is too short to check, with fewer than {_SHORTEST} observations"
    if values.min() == values.max():
        return "all the observations are equal, so there is nothing to check"
    if is_sorted(values):
        return "the record is sorted, so its order tells nothing"
    return ""


def _check(name: str, p_value: float, statistic: float, finding: str) -> IidCheck:
    p_value = min(1.0, float(p_value))
    return IidCheck(name, p_value, p_value < FLAG_BELOW, float(statistic), finding)


def _change(change: Change, record: Record) -> IidCheck:
    flagged = change.p_value < FLAG_BELOW
    real = flagged and change.p_if_persistent < _REAL_BELOW
    date, observation = record.date_of(change.after - 1), f"observation {change.after:,}"
    after = f"after {date} ({observation})" if date else f"after {observation}"
    if change.name == "shift":
        finding = f"the values are {'higher' if change.upward else 'lower'} {after}"
    else:
        when = "throughout" if 10 * change.after <= len(record.values) else after
        finding = f"the values are {'rising' if change.upward else 'falling'} {when}"
    if flagged and not real:
        finding += ", though the record cannot tell a change from long spells"
    direction: Direction = "up" if change.upward else "down"
    return IidCheck(change.name, change.p_value, flagged, change.statistic, finding, real, direction)


def _runs(values: Reals) -> IidCheck:
    """Runs above and below the median (Wald and Wolfowitz), exact and two-sided."""
    above = _above_the_median(values)
    runs = 1 + int(np.count_nonzero(above[1:] != above[:-1]))
    pmf = runs_pmf(int(above.sum()), int((~above).sum()))
    few, many = pmf[: runs + 1].sum(), pmf[runs:].sum()
    pattern = "come in long spells" if few < many else "alternate too regularly"
    expected = (pmf * np.arange(len(pmf))).sum()
    finding = f"high and low values {pattern}: {runs:,} runs about the median, for {expected:,.0f} expected"
    return _check("runs", 2 * min(few, many), runs, finding)


def _above_the_median(values: Reals) -> Mask:
    """Values at the median are left out, unless one side would then be empty."""
    middle = [(len(values) - 1) // 2, len(values) // 2]
    low, high = np.partition(values, middle)[middle]
    above: Mask = values > low
    below: Mask = values < high
    if above.any() and below.any():
        return above[above | below]
    return above if above.any() else ~below


def runs_pmf(a: int, b: int) -> Reals:
    """The probability of each number of runs, from 0, among a values of one kind and b of another."""
    j = np.arange(1.0, min(a, b) + 1)
    # The orders with 2j runs number 2 C(a-1, j-1) C(b-1, j-1); those with 2j + 1 are a simple multiple of that.
    logs = np.concatenate(([0], np.log((a - j[:-1]) * (b - j[:-1]) / j[:-1] ** 2).cumsum()))
    even = np.exp(logs - logs.max())
    orders = np.zeros(2 * len(j) + 2)
    orders[2::2] = 2 * even
    orders[3::2] = even * (a + b - 2 * j) / j
    pmf: Reals = orders / orders.sum()
    return pmf


def _cycle(record: Record, ranks: Reals) -> IidCheck:
    if len(ranks) > MAX_SPAN:
        timeline = closed_up(record.values, unit_between_values(record))
        cycle = cycle_of_many(timeline, mid_ranks(timeline.detrended) if timeline.trend else ranks)
    else:
        cycle = cycle_by_shuffles(record)
    variance = "the variance about the trend" if cycle.timeline.trend else "the variance"
    finding = f"a cycle of about {cycle.rounded_period:,} {cycle.timeline.unit}s holds {cycle.share:.0%} of {variance}"
    if cycle.p_value < FLAG_BELOW:
        finding = append_remedy(finding, TRY_CYCLES)
    return _check("cycle", cycle.p_value, cycle.share, finding)
