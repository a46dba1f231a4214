"""The cautions of a loss forecast: failed checks, and signs that the list does not cover all of its span."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from edne.answers.losses.checks import MIN_EVENTS_FOR_FIT_CHECK, LossCheck, largest_losses_decline
from edne.answers.losses.events import MIN_EVENTS, MIN_YEARS, Events
from edne.answers.losses.predictive_total import PredictiveTotal
from edne.common.cautions import PendingCaution
from edne.common.formatting import format_p_value, join_with_and

_DECADE = 10
_MAX_UNDERESTIMATE = 5  # The model's probability of a new worst year may be this many times too low without a caution.
_UNLIKELY_PROBABILITY = 0.001  # A period without events is suspicious if it is less likely than this.
_UNDERDISPERSION_P_VALUE = 0.9999  # Above this dispersion p-value, the annual counts are too even to be Poisson.
_CHECK_MESSAGES = {
    ("trend", "up"): "the number of events a year is rising, so the true chances may be higher",
    ("trend", "down"): "the number of events a year is falling, so the true chances may be lower",
    ("drift", "up"): "the sizes are rising, as under inflation, so the true chances may be higher",
    ("drift", "down"): "the sizes are falling, so the true chances may be lower",
    ("dispersion", None): "the counts vary more than chance would make them, which the answer allows for",
}


def event_list_cautions(events: Events, checks: Sequence[LossCheck]) -> Iterator[PendingCaution]:
    """Yield the cautions about the list: even counts, failed checks, empty or partial years, and few events."""
    dispersion = next(check for check in checks if check.name == "dispersion")
    if dispersion.p_value is not None and dispersion.p_value > _UNDERDISPERSION_P_VALUE:
        yield PendingCaution(
            "even",
            "the years have much the same number of rows, which events that come at random do not",
            "If each row is a year's or a month's total, the model does not apply: use `edne assess`",
        )

    if has_trend(checks):
        span_remedy = _suggest_recent_span(events)
    else:
        span_remedy = "See that --span names the years that it covers"
    for check in checks:
        if check.flagged and check.direction == "down" and not largest_losses_decline(events):
            yield _small_loss_caution(check)
        elif check.flagged and check.name != "fit":
            message = f"{_CHECK_MESSAGES[check.name, check.direction]} ({check.name}, {format_p_value(check.p_value)})"
            yield PendingCaution(check.name, message, span_remedy if check.direction else "")
    if empty_run := _find_unlikely_empty_run(events):
        message = (
            f"{empty_run[0]} to {empty_run[-1]} have no event, and count as calm though the list may not cover them"
        )
        yield PendingCaution("lull", message, span_remedy)
    if partial := [str(year) for year in _find_partial_years(events)]:
        yield PendingCaution(
            "part_years",
            f"the list seems to cover only part of {join_with_and(partial)}, counted as whole",
            span_remedy,
        )
    if len(events.sizes) < MIN_EVENTS_FOR_FIT_CHECK:
        yield PendingCaution("few", f"the model rests on only {len(events.sizes)} events, too few to check its fit")


def worst_year_cautions(total: PredictiveTotal, worst_total: float, years: int) -> Iterator[PendingCaution]:
    """Yield a caution if the model makes a new worst year far less likely than the distribution-free estimate does.

    The model gives little weight to one huge loss among small ones. `years` is the length of the record.
    """
    (model_probability,) = total.exceedance_probabilities(worst_total, [_DECADE])
    distribution_free_probability = _DECADE / (years + _DECADE)
    if model_probability < distribution_free_probability / _MAX_UNDERESTIMATE:
        message = "the worst year is far beyond what the other events suggest, so the far chances may be too low"
        yield PendingCaution("lone", message, "Go by the chance with no model")


def log_gamma_cautions(events: Events, checks: Sequence[LossCheck]) -> Iterator[PendingCaution]:
    """Yield cautions if the log-gamma fits badly. They affect one column of the table, and not the answer."""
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


def level_cautions(levels: Sequence[float], worst_total: float, threshold: float) -> Iterator[PendingCaution]:
    """Yield cautions if a level is above the worst year's total, or below the smallest loss that counts."""
    if max(levels) > worst_total:
        yield PendingCaution("beyond", "beyond the worst year's total, the chance is an extrapolation")
    if min(levels) < threshold:
        message = f"no loss under {threshold:,.15g} counts, so for a lower level the chance is that of any event at all"
        yield PendingCaution("any_event", message)


def has_trend(checks: Sequence[LossCheck]) -> bool:
    """Return True if the checks found a significant trend in the frequency or the severity of the events."""
    return any(check.flagged and check.direction for check in checks)


def _small_loss_caution(check: LossCheck) -> PendingCaution:
    """Return the caution for a downward trend that the largest losses do not share."""
    if check.name == "drift":
        finding = "the typical loss is getting smaller"
        completeness = "more"
    else:
        finding = "the number of events per year is falling"
        completeness = "less"
    return PendingCaution(
        check.name,
        f"{finding} ({format_p_value(check.p_value)}), but the largest losses show no clear decline",
        f"Small losses may be reported {completeness} completely in later years. "
        "If so, set --threshold to a size above which the list is complete in every year",
    )


def _is_tail_too_heavy(events: Events) -> bool:
    """Return True if the log sizes are far less skewed than the gamma distribution fitted to them.

    The `fit` check seldom detects this.
    """
    shape, _ = events.fit_log_gamma()
    logs = np.log(events.sizes / events.threshold)
    standard = (logs - logs.mean()) / logs.std()
    skewness = float((standard**3).mean())
    gamma_skewness = 2 / math.sqrt(shape)
    standard_error = math.sqrt(6 / len(logs))
    return skewness < min(gamma_skewness / 4, gamma_skewness - 2 * standard_error)


def _suggest_recent_span(events: Events) -> str:
    """Return advice to use --span for the last third of the record, or for longer if the model needs more data."""
    years = events.span
    counts = events.counts
    for length in range(max(MIN_YEARS, len(years) // 3), len(years)):
        recent = counts[-length:]
        covers_several_years = recent.max() < recent.sum()
        if recent.sum() >= MIN_EVENTS and covers_several_years:
            return f"No answer here allows for that: for the recent years, try --span {years[-length]}:{years[-1]}"
    return "No answer here allows for that, and the record is too short for --span to keep the recent years alone"


def _find_unlikely_empty_run(events: Events) -> range | None:
    """Return the longest run of years with no event if it is too long to be chance, or else None."""
    event_years = set(events.years.tolist())
    empty_runs = [list(years) for has_events, years in groupby(events.span, event_years.__contains__) if not has_events]
    longest = max(empty_runs, key=len, default=[])
    if len(longest) < 2 or len(events.span) * math.exp(-events.rate * len(longest)) > _UNLIKELY_PROBABILITY:
        return None
    return range(longest[0], longest[-1] + 1)


def _find_partial_years(events: Events) -> list[int]:
    """Return the first year if its events start implausibly late, and the last if they stop implausibly early.

    Each is compared with the times of year of the other years' events, so that a seasonal pattern is not mistaken for a
    late start.
    """
    axis = events.record.axis
    if axis is None or axis.only_years or not axis.is_complete:
        return []
    years = axis.years()
    within_year = axis.decimal_years - years
    other_years = int(years.max() - years.min())
    partial = []
    for year, time_from_edge in (events.span[0], within_year), (events.span[-1], 1 - within_year):
        if (years == year).any():
            expected_events = np.count_nonzero(time_from_edge < time_from_edge[years == year].min()) / other_years
            if math.exp(-expected_events) < _UNLIKELY_PROBABILITY:
                partial.append(year)
    return partial
