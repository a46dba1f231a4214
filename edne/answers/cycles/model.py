"""The computation behind `cycles`: find the strongest sine wave, test it, and forecast only if it is significant.

Shih (1984) forecast rainfall from such cycles, but tested each period as if it were the only one tried. Here the
strongest wave is compared with the strongest wave at any period in simulated records. These are of two kinds: shuffled
copies of the record, and red noise, which is a first-order autoregressive process, or AR(1).
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from edne.common.arrays import Reals
from edne.common.cautions import Caution, PendingCaution, build_cautions
from edne.common.formatting import format_count, format_observed
from edne.errors import InputError
from edne.pickle_compat import old_name_lookup_for
from edne.records.iid_checks import is_sorted
from edne.records.periodogram import SIMULATIONS, Periodogram, Wave
from edne.records.permutations import SEED, batch_sizes, permutation_p_value
from edne.records.record import Record
from edne.records.timeline import MAX_SPAN, Timeline, fit_line, median_line
from edne.tabular import Source
from edne.theory.arguments import as_size

SIGNIFICANCE_LEVEL = 0.05

_MIN_VALUES = 20
_MAX_STEPS_AHEAD = 1000
_MAX_MAGNITUDE = 1e300
_MAX_AUTOCORRELATION = 0.99
_RELATIVE_ROUNDING_ERROR = 1e-12  # A residual within this fraction of the largest value counts as zero.

# Heuristic thresholds for the cautions about a forecast.
_MIN_RELIABLE_CYCLES = 5  # The number of full cycles that the record should span.
_MIN_LONG_RUN = 8  # Chance alone seldom puts this many consecutive values on one side of the median or trend.


@dataclass(frozen=True)
class Forecast:
    """The forecast for one future time."""

    at: int  # The year or step number.
    side: str  # "above" or "below" the median, or the trend line if one was removed.


@dataclass(frozen=True)
class CycleBacktest:
    """How often one-step forecasts predicted the correct side of the median or trend in the record's second half."""

    hits: int
    trials: int
    naive_hits: int  # The hits of the naive forecast, which repeats the side of the previous value.


@dataclass(frozen=True)
class CycleSearch:
    """The fields of a `Cycles` result, which are the keys of `edne cycles --json`.

    Attributes
    ----------
    gaps
        The number of missing values within the record's span.
    unit
        The unit of time: "year" or "step".
    trend
        The slope of the linear trend that was removed, or None.
    period, share, amplitude
        The strongest wave's period, the fraction of the variance that it explains, and its amplitude.
    persistence
        The lag-1 autocorrelation of the record.
    p, p_red
        The wave's p-values against shuffled records and against red noise.
    found
        Whether both p-values are below the significance level.
    """

    column: str | None
    observations: int
    gaps: int
    unit: str
    median: float
    trend: float | None
    period: float
    share: float
    amplitude: float
    persistence: float
    p: float
    p_red: float
    found: bool
    forecast: tuple[Forecast, ...]
    backtest: CycleBacktest
    source: Source | None
    notes: tuple[str, ...]
    cautions: tuple[Caution, ...]


def search_for_cycles(record: Record, timeline: Timeline, ahead: int) -> tuple[CycleSearch, list[PendingCaution]]:
    """Find and test the strongest wave, and forecast `ahead` steps if it is significant.

    Return the result and its pending cautions. Raise InputError if the record is unsuitable.
    """
    ahead = as_size("ahead", ahead, 1, _MAX_STEPS_AHEAD)
    if problem := _reason_unsuitable(timeline):
        raise InputError(f"cannot test for a cycle: {problem}")

    periodogram = Periodogram(timeline.times, detrend=timeline.trend is not None)
    wave = periodogram.strongest(timeline.values)
    persistence = _lag_one_autocorrelation(timeline)
    p = periodogram.p_value(timeline.detrended, wave)
    p_red = _red_noise_p_value(periodogram, wave, timeline, persistence)
    is_significant = max(p, p_red) < SIGNIFICANCE_LEVEL
    notes = list(record.notes)
    if record.censoring.any():
        notes.append("each censored value is replaced by its limit, so <5 is treated as 5")
    backtest = _run_backtest(timeline)
    pending_cautions = [*record.pending_cautions, *_time_axis_cautions(record, timeline)]
    forecast: tuple[Forecast, ...] = ()
    if is_significant:
        forecast = _forecast_sides(wave, int(timeline.times[-1]), ahead)
        pending_cautions += _forecast_cautions(timeline, 1 / wave.frequency, backtest)
    search = CycleSearch(
        column=record.column,
        observations=len(timeline.values),
        gaps=timeline.gaps,
        unit="year" if timeline.unit == "year" else "step",
        median=float(np.median(timeline.values)),
        trend=timeline.trend.slope if timeline.trend else None,
        period=1 / wave.frequency,
        share=wave.share,
        amplitude=math.hypot(wave.a, wave.b),
        persistence=persistence,
        p=p,
        p_red=p_red,
        found=is_significant,
        forecast=forecast,
        backtest=backtest,
        source=record.source,
        notes=tuple(notes),
        cautions=build_cautions(pending_cautions),
    )
    return search, pending_cautions


def _time_axis_cautions(record: Record, timeline: Timeline) -> Iterator[PendingCaution]:
    """Yield a caution if the record has dates, but they cannot be used, so that time is counted in rows."""
    if record.axis and not timeline.follows_dates:
        if record.axis.has_repeats:
            reason = "repeat"
        else:
            reason = "are unevenly spaced, have large gaps or span too many time steps"
        yield PendingCaution(
            "rows", f"the dates {reason}, so the period is measured in rows of the file, not in units of time"
        )


def _forecast_cautions(timeline: Timeline, period: float, backtest: CycleBacktest) -> Iterator[PendingCaution]:
    """Yield the cautions about a significant cycle's forecast.

    They cover a poor backtest, a long final run on one side of the median or trend, a record that spans few cycles, and
    a median that equals the smallest or largest value.
    """
    if backtest.trials and backtest.naive_hits >= backtest.hits:
        if backtest.naive_hits > backtest.hits:
            comparison = "better than"
        else:
            comparison = "as well as"
        yield PendingCaution(
            "naive", f"in the backtest, a naive forecast that repeats the previous value did {comparison} the cycle"
        )
    elif backtest.hits <= (backtest.trials + backtest.trials**0.5) / 2:  # A coin's mean plus one standard deviation.
        yield PendingCaution(
            "coin", "in the backtest, the cycle's forecasts were not clearly better than tossing a coin"
        )
    length, side = _final_run(timeline)
    if length >= max(_MIN_LONG_RUN, 1.5 * period):
        if timeline.trend:
            meaning = "trend line, which suggests that the trend is not linear"
        else:
            meaning = "median, which suggests a shift in level"
        yield PendingCaution(
            "spell",
            f"the last {length:,} values all lie {side} the {meaning}. Future values may stay {side} it, "
            "whatever the cycle predicts",
        )
    if timeline.span < _MIN_RELIABLE_CYCLES * period:
        yield PendingCaution(
            "turns",
            f"the record covers only {timeline.span / period:.1f} cycles, so the period and the forecast are uncertain",
        )
    for side, extreme in ("below", timeline.values.min()), ("above", timeline.values.max()):
        if not timeline.trend and timeline.baseline.level == extreme:
            value = format_observed(extreme, commas=True)
            yield PendingCaution(
                "ties",
                f'most values equal {value} and none is {side} it, so a forecast of "{side}" means "equal to {value}"',
            )


def _final_run(timeline: Timeline) -> tuple[int, str]:
    """Return how many consecutive values at the end lie on one side of the median or trend, and which side."""
    sides = np.sign(timeline.values - timeline.baseline.at(timeline.times))
    last_break = np.flatnonzero((sides != sides[-1]) | (sides == 0)).max(initial=-1)
    return len(sides) - 1 - int(last_break), _side_name(sides[-1])


def _reason_unsuitable(timeline: Timeline) -> str:
    """Return the reason why the record cannot be searched for cycles, or "" if it can."""
    values = timeline.values
    span = timeline.span
    if len(values) < _MIN_VALUES:
        return f"the record has only {format_count(len(values), 'value')}, and at least {_MIN_VALUES} are needed"
    if span > MAX_SPAN:
        return f"the record spans {span:,} time steps, and the limit is {MAX_SPAN:,}. Try annual totals or means."
    if timeline.has_too_many_missing:
        return f"values are missing at {timeline.gaps:,} of the {span:,} time steps, and the limit is one third"
    if values.min() == values.max():
        return "the values are all equal"
    if np.abs(values).max() > _MAX_MAGNITUDE:
        return f"some values exceed {_MAX_MAGNITUDE:g} in magnitude. Rescale them."
    if is_sorted(values):
        return (
            "the values appear to be sorted. Put them in time order or, if they already are, "
            "analyse the differences between successive values."
        )
    return ""


def _side_name(deviation: float) -> str:
    """Return "above" for a positive deviation, and otherwise "below"."""
    return "above" if deviation > 0 else "below"


def _forecast_sides(wave: Wave, last_time: int, ahead: int) -> tuple[Forecast, ...]:
    """Return whether the wave is above or below zero at each of the `ahead` steps after `last_time`."""
    future_times = last_time + np.arange(1, ahead + 1)
    return tuple(
        Forecast(int(time), _side_name(value)) for time, value in zip(future_times, wave.at(future_times), strict=True)
    )


def _lag_one_autocorrelation(timeline: Timeline) -> float:
    """Return the lag-1 autocorrelation of the detrended values, bias-corrected and clipped to [0, 0.99]."""
    deviations = timeline.detrended - timeline.detrended.mean()
    are_neighbours = np.diff(timeline.times) == 1
    products = (deviations[1:] * deviations[:-1])[are_neighbours]
    correlation = float(products.mean() / (deviations**2).mean())
    corrected = correlation + (1 + 3 * correlation) / len(deviations)
    return min(max(corrected, 0.0), _MAX_AUTOCORRELATION)


def _red_noise_p_value(periodogram: Periodogram, wave: Wave, timeline: Timeline, autocorrelation: float) -> float:
    """Return the wave's p-value against simulated AR(1) records that have this autocorrelation and no cycle.

    Red noise favours long periods, so each share of the variance is divided by the AR(1) spectrum at its frequency.
    """
    spectrum = _red_noise_spectrum(periodogram.frequencies, autocorrelation)
    batches = _simulate_red_noise(timeline, autocorrelation)
    simulated_maxima = ((periodogram.shares(batch) / spectrum).max(axis=1) for batch in batches)
    observed = wave.share / float(_red_noise_spectrum(np.array(wave.frequency), autocorrelation))
    return permutation_p_value(observed, simulated_maxima)


def _red_noise_spectrum(frequencies: Reals, r: float) -> Reals:
    """Return the power spectrum of an AR(1) process with lag-1 autocorrelation `r`, relative to white noise."""
    return (1 - r * r) / (1 - 2 * r * np.cos(2 * np.pi * frequencies) + r * r)


def _simulate_red_noise(timeline: Timeline, r: float) -> Iterator[Reals]:
    """Yield batches of AR(1) records with lag-1 autocorrelation `r` at the timeline's times, one per row."""
    noise = np.random.default_rng(SEED).standard_normal((timeline.span, SIMULATIONS))
    for step in range(1, len(noise)):
        noise[step] = r * noise[step - 1] + math.sqrt(1 - r * r) * noise[step]
    positions = timeline.times - timeline.times[0]
    start = 0
    for size in batch_sizes(SIMULATIONS, len(positions)):
        yield noise[positions, start : start + size].T
        start += size


def _run_backtest(timeline: Timeline) -> CycleBacktest:
    """Forecast the side of each value in the second half from earlier values only, and count the hits.

    The wave and the median or trend are refitted for each forecast. A value on the median or trend is skipped.
    """
    times = timeline.times
    values = timeline.values
    detrend = timeline.trend is not None
    rounding = 0.0
    if detrend:
        rounding = _RELATIVE_ROUNDING_ERROR * np.abs(values).max()
    hits = trials = naive_hits = 0
    for index in range(len(values) - len(values) // 2, len(values)):
        if detrend:
            baseline = fit_line(times[:index], values[:index])
        else:
            baseline = median_line(values[:index])
        deviations = values[: index + 1] - baseline.at(times[: index + 1])
        deviations[np.abs(deviations) <= rounding] = 0
        earlier = deviations[:index]
        actual = deviations[index]
        if actual and earlier.any():
            wave = Periodogram(times[:index], detrend).strongest(values[:index])
            trials += 1
            hits += _side_name(wave.at(times[index : index + 1])[0]) == _side_name(actual)
            naive_hits += _side_name(earlier[-1]) == _side_name(actual)
    return CycleBacktest(hits, trials, naive_hits)


__getattr__ = old_name_lookup_for(__name__)  # Pickles from earlier releases use old class names.
