"""The cautions of a loss forecast: failed checks, and signs that the list does not cover all of its span."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from edne.answers.losses.checks import MIN_EVENTS_FOR_FIT_CHECK, LossCheck, largest_losses_decline
from edne.answers.losses.events import MIN_EVENTS, MIN_YEARS, Events
from edne.answers.losses.predictive_total import PredictiveTotal
from edne.common.cautions import Caution, PendingCaution
from edne.common.formatting import format_observed, format_p_value, join_with_and

LOG_GAMMA_CAUTIONS = ("tail", "fit")  # These concern only the log-gamma column of the comparison table.

_DECADE = 10
_MAX_UNDERESTIMATE = 5  # The model's probability of a new worst year may be this many times too low without a caution.
_UNLIKELY_PROBABILITY = 0.001  # A period without events is suspicious if it is less likely than this.
_UNDERDISPERSION_P_VALUE = 0.9999  # Above this dispersion p-value, the annual counts are too even to be Poisson.
_CHECK_MESSAGES = {
    ("trend", "up"): "the number of events per year is rising ({p}), so future exceedance probabilities may be higher",
    ("trend", "down"): (
        "the number of events per year is falling ({p}), so future exceedance probabilities may be lower"
    ),
    ("drift", "up"): (
        "loss sizes are rising ({p}), perhaps because of inflation, so future exceedance probabilities may be higher"
    ),
    ("drift", "down"): (
        "loss sizes are falling ({p}), including the largest, so future exceedance probabilities may be lower"
    ),
    ("dispersion", None): (
        "the number of events varies more from year to year than a Poisson count would ({p}). "
        "The predictive model allows for this"
    ),
}


def event_list_cautions(events: Events, checks: Sequence[LossCheck]) -> Iterator[PendingCaution]:
    """Yield the cautions about the list: even counts, failed checks, empty or partial years, and few events."""
    dispersion = next(check for check in checks if check.name == "dispersion")
    if dispersion.p_value is not None and dispersion.p_value > _UNDERDISPERSION_P_VALUE:
        yield PendingCaution(
            "even",
            "every year has almost the same number of rows, which is very unlikely for events that occur at random",
            "If each row is an annual or monthly total, this model does not apply. Use `edne assess` instead",
        )

    if has_trend(checks):
        span_remedy = _suggest_recent_span(events)
    else:
        span_remedy = "Use --span to select only the years that the list covers completely"
    for check in checks:
        if check.flagged and check.direction == "down" and not largest_losses_decline(events):
            yield _small_loss_caution(check)
        elif check.flagged and check.name != "fit":
            message = _CHECK_MESSAGES[check.name, check.direction].format(p=format_p_value(check.p_value))
            yield PendingCaution(check.name, message, span_remedy if check.direction else "")
    if empty_run := _find_unlikely_empty_run(events):
        message = (
            f"there are no events from {empty_run[0]} to {empty_run[-1]}. These years are counted as having no losses, "
            "but so long a gap suggests that the list does not cover them"
        )
        yield PendingCaution("lull", message, span_remedy)
    if partial := [str(year) for year in _find_partial_years(events)]:
        yield PendingCaution(
            "part_years",
            f"the list seems to cover only part of {join_with_and(partial)}. A partial year is counted as a full year, "
            "so the event rate may be underestimated",
            span_remedy,
        )
    if len(events.sizes) < MIN_EVENTS_FOR_FIT_CHECK:
        yield PendingCaution(
            "few", f"the model is based on only {len(events.sizes)} events, which is too few to test its fit"
        )


def worst_year_cautions(total: PredictiveTotal, worst_total: float, years: int) -> Iterator[PendingCaution]:
    """Yield a caution if the model makes a new worst year far less likely than the distribution-free estimate does.

    The model gives little weight to one huge loss among small ones. `years` is the length of the record.
    """
    (model_probability,) = total.exceedance_probabilities(worst_total, [_DECADE])
    distribution_free_probability = _DECADE / (years + _DECADE)
    if model_probability < distribution_free_probability / _MAX_UNDERESTIMATE:
        message = (
            "the worst year's total is far larger than the model expects from the other events, so the model may "
            "underestimate the probability of very large totals"
        )
        yield PendingCaution("lone", message, "For the chance of a worse year, use the distribution-free estimate")


def log_gamma_cautions(events: Events, checks: Sequence[LossCheck]) -> Iterator[PendingCaution]:
    """Yield cautions if the log-gamma fits badly. They affect one column of the table, and not the answer."""
    remedy = "A different --threshold may improve that column"
    if _is_tail_too_heavy(events):
        yield PendingCaution(
            "tail",
            "the log-gamma distribution has too heavy a tail for these losses, so its upper percentiles are too high",
            remedy,
        )
    for check in checks:
        if check.flagged and check.name == "fit":
            yield PendingCaution(
                "fit",
                f"the log-gamma distribution fits the loss sizes poorly ({format_p_value(check.p_value)})",
                remedy,
            )


def level_cautions(levels: Sequence[float], worst_total: float, threshold: float) -> Iterator[PendingCaution]:
    """Yield cautions if a level is above the worst year's total, or below the smallest loss that counts."""
    if max(levels) > worst_total:
        message = (
            f"the largest annual total on record is {format_observed(worst_total, commas=True)}, so the probability "
            "of exceeding a higher level is an extrapolation"
        )
        yield PendingCaution("beyond", message)
    if min(levels) < threshold:
        message = (
            f"only losses of {threshold:,.15g} or more are counted, so the probability of exceeding a lower level is "
            "simply the probability of at least one event"
        )
        yield PendingCaution("any_event", message)


def summary_caution_names(cautions: Sequence[Caution]) -> set[str]:
    """Return the names of the cautions that belong in the summary and on the chart.

    A trend in frequency or a gap in the list also makes the counts vary, so `dispersion` then adds nothing.
    """
    names = {caution.name for caution in cautions}.difference(LOG_GAMMA_CAUTIONS)
    if names & {"trend", "lull"}:
        names.discard("dispersion")
    return names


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
            return f"The model assumes no trend. To use only the recent years, try --span {years[-length]}:{years[-1]}"
    return "The model assumes no trend, and the record is too short to fit it to the recent years alone"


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
