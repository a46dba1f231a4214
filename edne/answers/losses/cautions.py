"""Reasons to doubt a forecast of losses: its checks, and signs that the list does not cover all of its span."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from edne.answers.losses.checks import FEWEST_TO_CLASS, LossCheck
from edne.answers.losses.events import FEWEST_EVENTS, FEWEST_YEARS, Events
from edne.answers.losses.predictive_total import AveragedTotal
from edne.common.cautions import PendingCaution
from edne.common.formatting import format_p_value, join_with_and

_DECADE = 10
_UNLIKELY = 0.001
_TOO_EVEN = 0.9999  # the p-value of the counts' dispersion
_FINDINGS = {
    ("trend", "up"): "the number of events a year is rising, so the true chances may be higher",
    ("trend", "down"): "the number of events a year is falling, so the true chances may be lower",
    ("drift", "up"): "the sizes are rising, as under inflation, so the true chances may be higher",
    ("drift", "down"): "the sizes are falling, so the true chances may be lower",
    ("dispersion", None): "the counts vary more than chance would make them, which the answer allows for",
}


def doubts_of_losses(events: Events, checks: Sequence[LossCheck]) -> Iterator[PendingCaution]:
    dispersion = next(check for check in checks if check.name == "dispersion")
    if dispersion.p_value is not None and dispersion.p_value > _TOO_EVEN:
        yield PendingCaution(
            "even",
            "the years have much the same number of rows, which events that come at random do not",
            "If each row is a year's or a month's total, the model does not apply: use `edne assess`",
        )

    span = _recent_span(events) if is_changing(checks) else "See that --span names the years that it covers"
    for check in checks:
        if check.flagged and check.name != "fit":
            says = f"{_FINDINGS[check.name, check.direction]} ({check.name}, {format_p_value(check.p_value)})"
            yield PendingCaution(check.name, says, span if check.direction else "")
    if lull := _unlikely_lull(events):
        says = f"{lull[0]} to {lull[-1]} have no event, and count as calm though the list may not cover them"
        yield PendingCaution("lull", says, span)
    if partial := [str(year) for year in _part_years(events)]:
        yield PendingCaution(
            "part_years", f"the list seems to cover only part of {join_with_and(partial)}, counted as whole", span
        )
    if len(events.sizes) < FEWEST_TO_CLASS:
        yield PendingCaution("few", f"the model rests on only {len(events.sizes)} events, too few to check its fit")


def doubts_of_the_worst_year(total: AveragedTotal, worst: float, years: int) -> Iterator[PendingCaution]:
    """The model discounts one giant among small events. The chance with no model does not."""
    (by_the_model,) = total.above(worst, [_DECADE])
    if by_the_model < _DECADE / (years + _DECADE) / 5:
        says = "the worst year is far beyond what the other events suggest, so the far chances may be too low"
        yield PendingCaution("lone", says, "Go by the chance with no model")


def doubts_of_the_log_gamma(events: Events, checks: Sequence[LossCheck]) -> Iterator[PendingCaution]:
    """These touch one column of the table, and not the answer."""
    remedy = "Another --threshold may suit that column better"
    if _is_tail_too_heavy(events):
        yield PendingCaution(
            "tail", "the table's log-gamma has too heavy a tail, so its far points are too high", remedy
        )
    for check in checks:
        if check.flagged and check.name == "fit":
            yield PendingCaution(
                "fit", f"the table's log-gamma suits the record badly (fit, {format_p_value(check.p_value)})", remedy
            )


def doubts_of_levels(levels: Sequence[float], worst: float, threshold: float) -> Iterator[PendingCaution]:
    if max(levels) > worst:
        yield PendingCaution("beyond", "beyond the worst year's total, the chance is an extrapolation")
    if min(levels) < threshold:
        says = f"no loss under {threshold:,.15g} counts, so for a lower level the chance is that of any event at all"
        yield PendingCaution("any_event", says)


def is_changing(checks: Sequence[LossCheck]) -> bool:
    return any(check.flagged and check.direction for check in checks)


def _is_tail_too_heavy(events: Events) -> bool:
    """Whether the log sizes are far less skew than their gamma distribution. The `fit` check seldom sees that."""
    shape, _ = events.log_gamma()
    logs = np.log(events.sizes / events.threshold)
    standard = (logs - logs.mean()) / logs.std()
    skewness, of_gamma = float((standard**3).mean()), 2 / math.sqrt(shape)
    return skewness < min(of_gamma / 4, of_gamma - 2 * math.sqrt(6 / len(logs)))


def _recent_span(events: Events) -> str:
    """The last third of the record, or as much more as the model needs."""
    years, counts = events.span, events.counts
    for length in range(max(FEWEST_YEARS, len(years) // 3), len(years)):
        recent = counts[-length:]
        if recent.sum() >= FEWEST_EVENTS and recent.max() < recent.sum():  # and so not all in one year
            return f"No answer here allows for that: for the recent years, try --span {years[-length]}:{years[-1]}"
    return "No answer here allows for that, and the record is too short for --span to keep the recent years alone"


def _unlikely_lull(events: Events) -> range | None:
    """The longest run of years with no event, if chance would hardly give one so long."""
    busy = set(events.years.tolist())
    lulls = [list(years) for is_busy, years in groupby(events.span, busy.__contains__) if not is_busy]
    longest = max(lulls, key=len, default=[])
    if len(longest) < 2 or len(events.span) * math.exp(-events.rate * len(longest)) > _UNLIKELY:
        return None
    return range(longest[0], longest[-1] + 1)


def _part_years(events: Events) -> list[int]:
    """The first year if its events start too late for chance, and the last if they stop too soon.

    Each is held against when events fall in the other years, so that a season does not pass for a late start.
    """
    axis = events.record.axis
    if axis is None or axis.only_years or not axis.is_complete:
        return []
    years = axis.years()
    within_year = axis.decimal_years - years
    other_years = int(years.max() - years.min())
    partial = []
    for year, from_the_edge in (events.span[0], within_year), (events.span[-1], 1 - within_year):
        if (years == year).any():
            usually_by_then = np.count_nonzero(from_the_edge < from_the_edge[years == year].min()) / other_years
            if math.exp(-usually_by_then) < _UNLIKELY:
                partial.append(year)
    return partial
