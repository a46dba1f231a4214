"""Four tests of whether values are independent and identically distributed (i.i.d.): shift, runs, cycle and drift."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from edne.common.arrays import Mask, Reals
from edne.records.change_points import ChangePoint, find_change_points
from edne.records.cycle_check import fisher_cycle_test, permutation_cycle_test
from edne.records.record import Record
from edne.records.timeline import MAX_SPAN, consecutive_timeline, unit_between_values

IID_CHECK_NAMES = ("shift", "runs", "cycle", "drift")
FLAG_BELOW = 0.05 / len(IID_CHECK_NAMES)  # With this Bonferroni correction, at most 5% of i.i.d. records are flagged.

Direction = Literal["up", "down"]

_ADJUSTED_SIGNIFICANCE = 0.0025  # A heuristic limit on a change's p-value, after allowing for autocorrelation.
_MIN_OBSERVATIONS = 10


@dataclass(frozen=True)
class IidCheck:
    """The result of one test of whether the values are independent and identically distributed.

    Attributes
    ----------
    name : str
        "shift", "runs", "cycle" or "drift".
    p_value : float or None
        The p-value, or None if the test could not be run.
    flagged : bool
        Whether the test rejects the hypothesis.
    statistic : float or None
        The largest |t| for shift and drift, the number of runs, or the fraction of the variance that the cycle
        explains.
    finding : str
        A description of the pattern, or the reason why the test could not be run.
    beyond_persistence : bool or None
        For shift and drift, whether the change is still significant after allowing for autocorrelation.
    direction : str or None
        For shift and drift, "up" or "down".
    """

    name: str
    p_value: float | None
    flagged: bool
    statistic: float | None
    finding: str
    beyond_persistence: bool | None = None
    direction: Direction | None = None


class IidReport(NamedTuple):
    """The results of the four tests, and which failures are only side effects of a shift or drift."""

    checks: tuple[IidCheck, ...]  # The shift, runs, cycle and drift tests, in that order.
    explained_by_change: frozenset[str] = frozenset()  # The flagged tests that pass once the change is removed.


def run_iid_checks(record: Record) -> IidReport:
    """Run the shift, runs, cycle and drift tests."""
    reason = _reason_to_skip_checks(record.values)
    if reason:
        return IidReport(tuple(IidCheck(name, None, False, None, reason) for name in IID_CHECK_NAMES))
    ranks = mid_ranks(record.values)
    change_points = {change.name: change for change in find_change_points(ranks)}
    shift, drift = (_change_point_check(change, record) for change in change_points.values())
    runs = _runs_check(record.values)
    cycle = _cycle_check(record, ranks)
    checks = (shift, runs, cycle, drift)
    changes = flagged_changes(checks)
    if not changes or not (runs.flagged or cycle.flagged):
        return IidReport(checks)

    residuals = _remove_change(ranks, change_points[changes[0].name].split)
    if _reason_to_skip_checks(residuals):
        return IidReport(checks)
    explained = set()
    if runs.flagged and not _runs_check(residuals).flagged:
        explained.add("runs")
    if cycle.flagged and not _cycle_check(replace(record, values=residuals), mid_ranks(residuals)).flagged:
        explained.add("cycle")
    return IidReport(checks, frozenset(explained))


def flagged_changes(checks: Iterable[IidCheck]) -> list[IidCheck]:
    """Return the shift and drift tests that are flagged, with the more convincing one first."""
    changes = [check for check in checks if check.flagged and check.direction]
    return sorted(changes, key=lambda check: (check.beyond_persistence, check.statistic), reverse=True)


def _remove_change(values: Reals, split: int) -> Reals:
    """Return the residuals from two lines, fitted before and after `split`. This removes a shift or a drift."""
    residuals = []
    for segment in np.split(values, [split]):
        if len(segment) < 2:
            residuals.append(np.zeros(len(segment)))
            continue
        time = np.arange(len(segment)) - (len(segment) - 1) / 2
        centred = segment - segment.mean()
        residuals.append(centred - time * (time @ centred) / (time @ time))
    return np.concatenate(residuals)


def is_sorted(values: Reals) -> bool:
    """Return True if the values never decrease or never increase."""
    return bool((values[1:] >= values[:-1]).all() or (values[1:] <= values[:-1]).all())


def mid_ranks(values: Reals) -> Reals:
    """Return the rank of each value, from 1 for the smallest. Tied values get the mean of their ranks."""
    _, distinct_indices, tie_counts = np.unique(values, return_inverse=True, return_counts=True)
    ranks: Reals = (tie_counts.cumsum() - (tie_counts - 1) / 2)[distinct_indices]
    return ranks


def _reason_to_skip_checks(values: Reals) -> str:
    """Return why the values cannot be tested (too few, constant or sorted), or "" if they can."""
    if len(values) < _MIN_OBSERVATIONS:
        return f"the record is too short (fewer than {_MIN_OBSERVATIONS} values)"
    if values.min() == values.max():
        return "all the values are equal"
    if is_sorted(values):
        return "the record is sorted by value"
    return ""


def _make_check(name: str, p_value: float, statistic: float, finding: str) -> IidCheck:
    """Build a test's result, capping the p-value at 1 and flagging it if it is significant."""
    p_value = min(1.0, float(p_value))
    return IidCheck(name, p_value, p_value < FLAG_BELOW, float(statistic), finding)


def _change_point_check(change: ChangePoint, record: Record) -> IidCheck:
    """Convert a fitted shift or drift to a test result that says when the values changed, and in which direction."""
    flagged = change.p_value < FLAG_BELOW
    beyond_persistence = flagged and change.adjusted_p_value < _ADJUSTED_SIGNIFICANCE
    date = record.date_of(change.split - 1)
    observation = f"observation {change.split:,}"
    when = f"after {date} ({observation})" if date else f"after {observation}"
    if change.name == "shift":
        finding = f"the values are {'higher' if change.upward else 'lower'} {when}"
    else:
        starts_in_first_tenth = 10 * change.split <= len(record.values)
        if starts_in_first_tenth:
            when = "throughout"
        finding = f"the values are {'rising' if change.upward else 'falling'} {when}"
    if flagged and not beyond_persistence:
        finding += ", although autocorrelation could also explain this"
    direction: Direction = "up" if change.upward else "down"
    return IidCheck(change.name, change.p_value, flagged, change.statistic, finding, beyond_persistence, direction)


def _runs_check(values: Reals) -> IidCheck:
    """Run the exact two-sided Wald-Wolfowitz test on the runs above and below the median."""
    above = _split_at_median(values)
    runs = 1 + int(np.count_nonzero(above[1:] != above[:-1]))
    pmf = runs_pmf(int(above.sum()), int((~above).sum()))
    lower_tail = pmf[: runs + 1].sum()
    upper_tail = pmf[runs:].sum()
    pattern = "come in long runs" if lower_tail < upper_tail else "alternate too regularly"
    expected = (pmf * np.arange(len(pmf))).sum()
    finding = (
        f"high and low values {pattern}: there are {runs:,} runs about the median, where {expected:,.0f} are expected"
    )
    return _make_check("runs", 2 * min(lower_tail, upper_tail), runs, finding)


def _split_at_median(values: Reals) -> Mask:
    """Return whether each value is above the median, omitting the values that equal it.

    If no value is on one side of the median, the values that equal it are kept and counted as that side.
    """
    middle = [(len(values) - 1) // 2, len(values) // 2]
    low, high = np.partition(values, middle)[middle]
    above: Mask = values > low
    below: Mask = values < high
    if above.any() and below.any():
        return above[above | below]
    if above.any():
        return above
    return ~below


def runs_pmf(a: int, b: int) -> Reals:
    """Return P(R = r) for r = 0, 1, ..., where R counts the runs in a random order of `a` ones and `b` zeros."""
    j = np.arange(1.0, min(a, b) + 1)
    # There are 2 C(a-1, j-1) C(b-1, j-1) orderings with 2j runs, and (a + b - 2j) / 2j times as many with 2j + 1.
    log_products = np.concatenate(([0], np.log((a - j[:-1]) * (b - j[:-1]) / j[:-1] ** 2).cumsum()))
    products = np.exp(log_products - log_products.max())
    orderings = np.zeros(2 * len(j) + 2)
    orderings[2::2] = 2 * products
    orderings[3::2] = products * (a + b - 2 * j) / j
    pmf: Reals = orderings / orderings.sum()
    return pmf


def _cycle_check(record: Record, ranks: Reals) -> IidCheck:
    """Test for a cycle, by permutation or, for a long record, by Fisher's g test on the values' mid-ranks."""
    if len(ranks) > MAX_SPAN:
        timeline = consecutive_timeline(record.values, unit_between_values(record))
        if timeline.trend:
            ranks = mid_ranks(timeline.detrended)
        cycle = fisher_cycle_test(timeline, ranks)
    else:
        cycle = permutation_cycle_test(record)
    variance = "the variance about the trend" if cycle.timeline.trend else "the variance"
    period = f"{cycle.rounded_period:,} {cycle.timeline.unit}s"
    finding = f"a cycle of about {period} explains {cycle.share:.0%} of {variance}"
    return _make_check("cycle", cycle.p_value, cycle.share, finding)
