"""Return levels of a fitted distribution, with their band and the observations."""

import numpy as np
from matplotlib.axes import Axes

from edne.answers.assess.fitted_text import safe_level
from edne.answers.panels import (
    accent_colour,
    legend_below,
    primary_colour,
    text_colour,
    thinned_ranks,
    use_plain_log_ticks,
)
from edne.common.arrays import Reals
from edne.extremes.extrapolation import Extrapolation, ReturnLevel
from edne.extremes.fitting import Fit
from edne.extremes.model_choice import DISTRIBUTION_NAMES, fit_distribution
from edne.records.exceedance import Ranking
from edne.records.sample import Sample
from edne.tabular import MEASURED

_CURVE_POINTS = 300
_INTERVALS = 16  # each takes a search, so the band is interpolated between a few
_MOST_MARKERS = 500
_LOGARITHMIC_FROM = 20  # times, from the band's least to its greatest
_WORTH_SHOWING = 5  # times the range of the curve and the record, for an end of an interval in the table
_OFF_THE_AXES = 1000  # times their height


def draw_return_levels(sample: Sample, fitted: Extrapolation, name: str, unit: str, axes: Axes) -> None:
    asked = [*fitted.return_levels, fitted.design] if fitted.design else fitted.return_levels
    period_of_first = Ranking(sample).period_of_first
    shortest = min(1.05 * sample.shortest_period, *(each.period for each in asked))
    longest = 1.2 * max(period_of_first, *(each.period for each in asked))
    _draw_distribution(axes, sample, fitted, np.geomspace(shortest, longest, _CURVE_POINTS))
    _draw_levels(axes, fitted.return_levels, "D", "white", "return levels in the table")
    if fitted.design:
        _draw_levels(axes, (fitted.design,), "s", accent_colour(), "the best fit's level for the risk")
        label = f"design level {safe_level(fitted, fitted.design, sample.lower)}"
        axes.axhline(fitted.design.safe_level, color=text_colour(), linewidth=1, linestyle="--", label=label)
    _draw_observations(axes, sample, period_of_first)

    axes.set(xlabel=f"return period, in {unit}s", ylabel=name, xscale="log")
    axes.set_xlim(sample.shortest_period / 1.05, longest)
    use_plain_log_ticks(axes.xaxis)
    legend_below(axes)
    kind = f"of shape {fitted.prior.mean:g} ± {fitted.prior.sd:g}" if fitted.prior else "distribution"
    axes.set_title(f"Assuming a {DISTRIBUTION_NAMES[fitted.model]} {kind}: return levels")


def _draw_distribution(axes: Axes, sample: Sample, fitted: Extrapolation, periods: Reals) -> None:
    with np.errstate(all="ignore"):
        fit = fit_distribution(sample, fitted.model, fitted.prior)
        levels = np.array([fit.level(period) for period in periods])
        under, over = _reaches(fit, periods)
    curve = sample.sign * levels
    ends = sample.sign * np.array([levels - under, levels + over])

    shown, design = np.concatenate((curve, sample.record.values)), fitted.design
    wanted = [end for end in (design.low, design.high, design.safe_level) if end is not None] if design else []
    tabled = [end for each in fitted.return_levels for end in (each.low, each.high) if end is not None]
    wanted += [end for end in tabled if abs(end - shown.mean()) < _WORTH_SHOWING * np.ptp(shown)]
    band = np.append(ends[np.isfinite(ends)], curve)
    if min(ends.min(), shown.min(), *wanted) > 0 and band.max() > _LOGARITHMIC_FROM * band.min():
        axes.set_yscale("log")
        bottom, top = np.exp(_limits(np.log(shown), np.log(ends), np.log(wanted)))
        axes.set_ylim(bottom, top)
        use_plain_log_ticks(axes.yaxis)
    else:
        bottom, top = axes.set_ylim(_limits(shown, ends, np.array(wanted)))
    label = "95% interval" if np.isfinite(ends).all() else "95% interval, in part not settled"
    ends = ends.clip(bottom - _OFF_THE_AXES * (top - bottom), top + _OFF_THE_AXES * (top - bottom))
    axes.fill_between(periods, ends[0], ends[1], color=accent_colour(), alpha=0.15, linewidth=0, label=label)
    axes.plot(periods, curve, color=accent_colour(), label="best fit")


def _limits(shown: Reals, ends: Reals, wanted: Reals) -> tuple[float, float]:
    """The ends of the axis. A vast interval must not squeeze the record flat, unless it is the one that is `wanted`."""
    room = np.ptp(shown) / 2
    within = np.concatenate((shown, wanted, ends[np.isfinite(ends)].clip(shown.min() - room, shown.max() + room)))
    margin = 0.04 * np.ptp(within)
    return within.min() - margin, within.max() + margin


def _reaches(fit: Fit, periods: Reals) -> tuple[Reals, Reals]:
    """How far the interval reaches under and over each return level. Infinite next to an end with no bound."""
    reduced = np.array([fit.reduced(period) for period in periods])
    chosen = np.unique(np.searchsorted(reduced, np.linspace(reduced[0], reduced[-1], _INTERVALS)))
    levels = np.array([fit.level(period) for period in periods[chosen]])
    ends = np.array([fit.interval(period) for period in periods[chosen]], float)  # [period, end], NaN if unbounded
    # A reach grows about exponentially with the reduced variate, so its logarithm is nearly straight.
    logs = np.log(np.abs(ends - levels[:, None]))
    under, over = (np.exp(_smoothly(reduced, reduced[chosen], each)) for each in logs.T)
    return np.where(np.isnan(under), np.inf, under), np.where(np.isnan(over), np.inf, over)


def _smoothly(x: Reals, knots: Reals, values: Reals) -> Reals:
    """Hermite's cubic through each pair of knots. NaN on either side of a knot whose value is."""
    left = np.clip(np.searchsorted(knots, x) - 1, 0, len(knots) - 2)
    width, rise = np.diff(knots)[left], np.diff(values)[left]
    slopes = np.gradient(values, knots)
    bend_left, bend_right = (np.nan_to_num(slopes[knot] * width - rise) for knot in (left, left + 1))
    share = (x - knots[left]) / width
    curve: Reals = values[left] + share * rise + share * (1 - share) * ((1 - share) * bend_left - share * bend_right)
    return curve


def _draw_levels(axes: Axes, levels: tuple[ReturnLevel, ...], marker: str, face: str, label: str) -> None:
    x, y = [each.period for each in levels], [each.level for each in levels]
    axes.plot(x, y, marker, color=accent_colour(), mfc=face, ms=6, label=label)


def _draw_observations(axes: Axes, sample: Sample, period_of_first: float) -> None:
    record = sample.record
    ranks = thinned_ranks(len(record.values), _MOST_MARKERS)
    drawn = np.argsort(-sample.sign * record.values)[ranks - 1]
    periods, values, is_measured = period_of_first / ranks, record.values[drawn], record.censoring[drawn] == MEASURED
    observed = f"observed, at {'years' if sample.peaks else '(L + 1)'} / rank"
    for which, face, label in (is_measured, primary_colour(), observed), (~is_measured, "white", "censored"):
        if which.any():
            axes.plot(
                periods[which], values[which], "o", color=primary_colour(), mfc=face, ms=4, zorder=1.5, label=label
            )
