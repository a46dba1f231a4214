"""The return level plot of a fitted distribution, with its confidence band and the observations."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from edne.answers.assess.limits_chart import LimitLine, draw_limit_lines
from edne.answers.panels import (
    accent_colour,
    draw_censored,
    label_axes,
    primary_colour,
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
_BAND_KNOTS = 16  # Each confidence interval needs a numerical search, so the band is interpolated between a few.
_MAX_MARKERS = 500
_LOG_SCALE_RATIO = 20  # The y-axis is logarithmic if the top of the band is over this many times its bottom.
# The y-axis is extended to show a confidence limit from the table only if the limit lies within this many times the
# range of the curve and the observations.
_MAX_LIMIT_DISTANCE = 5
_BAND_CLIP_HEIGHTS = 1000  # An unbounded band is clipped this many axes heights outside the axes.


def draw_return_levels(
    sample: Sample, fitted: Extrapolation, limits: Sequence[LimitLine], value_label: str, unit: str, axes: Axes
) -> None:
    """Draw the "fit" panel: level against return period, for the fitted distribution and the observations.

    `value_label` labels the y-axis, and `unit` is the word for one trial, such as "year".
    """
    marked_levels = list(fitted.return_levels)
    if fitted.design:
        marked_levels.append(fitted.design)
    rank_one_period = Ranking(sample).longest_return_period
    shortest = min(1.05 * sample.shortest_period, *(return_level.period for return_level in marked_levels))
    longest = 1.2 * max(rank_one_period, *(return_level.period for return_level in marked_levels))
    _draw_curve_and_band(axes, sample, fitted, limits, np.geomspace(shortest, longest, _CURVE_POINTS))
    _mark_return_levels(axes, fitted.return_levels, "D", "white", "reported return levels")
    if fitted.design:
        _mark_return_levels(axes, (fitted.design,), "s", accent_colour(), "best-fit level at the accepted risk")
    draw_limit_lines(axes, limits)
    _draw_observations(axes, sample, rank_one_period)

    axes.set_xscale("log")
    axes.set_xlim(sample.shortest_period / 1.05, longest)
    use_plain_log_ticks(axes.xaxis)
    title = f"Return levels, {DISTRIBUTION_NAMES[fitted.model]} fit"
    if fitted.prior:
        title += f" (shape prior {fitted.prior.mean:g} ± {fitted.prior.sd:g})"
    label_axes(axes, title=title, xlabel=f"return period ({unit}s)", ylabel=value_label)


def _draw_curve_and_band(
    axes: Axes, sample: Sample, fitted: Extrapolation, limits: Sequence[LimitLine], periods: Reals
) -> None:
    """Draw the fitted return levels at these periods with their 95% confidence band, and scale the y-axis to suit."""
    with np.errstate(all="ignore"):
        fit = fit_distribution(sample, fitted.model, fitted.prior)
        levels = np.array([fit.level(period) for period in periods])
        width_below, width_above = _interval_widths(fit, periods)
    curve = sample.sign * levels
    band = sample.sign * np.array([levels - width_below, levels + width_above])

    data = np.concatenate((curve, sample.record.values))
    required = [*_levels_to_keep_visible(fitted, data), *(limit.level for limit in limits)]
    finite_band = np.append(band[np.isfinite(band)], curve)
    all_positive = min(band.min(), data.min(), *required) > 0
    if all_positive and finite_band.max() > _LOG_SCALE_RATIO * finite_band.min():
        axes.set_yscale("log")
        bottom, top = np.exp(_axis_limits(np.log(data), np.log(band), np.log(required)))
        axes.set_ylim(bottom, top)
        use_plain_log_ticks(axes.yaxis)
    else:
        bottom, top = axes.set_ylim(_axis_limits(data, band, np.array(required)))
    if np.isfinite(band).all():
        label = "95% confidence interval"
    else:
        label = "95% confidence interval (partly unbounded)"
    overshoot = _BAND_CLIP_HEIGHTS * (top - bottom)
    band = band.clip(bottom - overshoot, top + overshoot)
    axes.fill_between(periods, band[0], band[1], color=accent_colour(), alpha=0.15, linewidth=0, label=label)
    axes.plot(periods, curve, color=accent_colour(), label="best fit")


def _levels_to_keep_visible(fitted: Extrapolation, data: Reals) -> list[float]:
    """Return the confidence limits at the accepted risk, and the table's limits that are not far from `data`."""
    levels = []
    design = fitted.design
    if design:
        levels += [level for level in (design.low, design.high) if level is not None]
    for return_level in fitted.return_levels:
        for limit in return_level.low, return_level.high:
            if limit is not None and abs(limit - data.mean()) < _MAX_LIMIT_DISTANCE * np.ptp(data):
                levels.append(limit)
    return levels


def _axis_limits(data: Reals, band: Reals, required: Reals) -> tuple[float, float]:
    """Return y-axis limits that include all of `data` and `required`, and the part of `band` that is near the data.

    A very wide confidence band would otherwise squash the observations flat.
    """
    room = np.ptp(data) / 2
    nearby_band = band[np.isfinite(band)].clip(data.min() - room, data.max() + room)
    visible = np.concatenate((data, required, nearby_band))
    margin = 0.04 * np.ptp(visible)
    return visible.min() - margin, visible.max() + margin


def _interval_widths(fit: Fit, periods: Reals) -> tuple[Reals, Reals]:
    """Return how far the confidence interval extends below and above the return level at each period.

    The widths are computed at a few periods and interpolated. They are infinite next to an unbounded limit.
    """
    variates = np.array([fit.reduced_variate(period) for period in periods])
    knots = np.unique(np.searchsorted(variates, np.linspace(variates[0], variates[-1], _BAND_KNOTS)))
    levels = np.array([fit.level(period) for period in periods[knots]])
    limits = np.array([fit.interval(period) for period in periods[knots]], float)  # An unbounded limit becomes NaN.
    # A width grows roughly exponentially with the reduced variate, so its logarithm is nearly linear.
    log_widths = np.log(np.abs(limits - levels[:, None]))
    below, above = (np.exp(_interpolate_cubic(variates, variates[knots], column)) for column in log_widths.T)
    return np.where(np.isnan(below), np.inf, below), np.where(np.isnan(above), np.inf, above)


def _interpolate_cubic(x: Reals, knots: Reals, values: Reals) -> Reals:
    """Interpolate at `x` with a cubic Hermite spline. The result is NaN next to a knot whose value is NaN."""
    left = np.clip(np.searchsorted(knots, x) - 1, 0, len(knots) - 2)
    width = np.diff(knots)[left]
    rise = np.diff(values)[left]
    slopes = np.gradient(values, knots)
    bend_left, bend_right = (np.nan_to_num(slopes[knot] * width - rise) for knot in (left, left + 1))
    fraction = (x - knots[left]) / width
    bend = (1 - fraction) * bend_left - fraction * bend_right
    curve: Reals = values[left] + fraction * rise + fraction * (1 - fraction) * bend
    return curve


def _mark_return_levels(axes: Axes, levels: tuple[ReturnLevel, ...], marker: str, face_colour: str, label: str) -> None:
    x = [return_level.period for return_level in levels]
    y = [return_level.level for return_level in levels]
    axes.plot(x, y, marker, color=accent_colour(), mfc=face_colour, ms=6, label=label)


def _draw_observations(axes: Axes, sample: Sample, rank_one_period: float) -> None:
    """Plot the observations at their empirical return periods, `rank_one_period / rank`."""
    record = sample.record
    ranks = thinned_ranks(len(record.values), _MAX_MARKERS)
    indices = np.argsort(-sample.sign * record.values)[ranks - 1]
    periods = rank_one_period / ranks
    values = record.values[indices]
    censoring = record.censoring[indices]
    is_measured = censoring == MEASURED
    label = "observations"
    axes.plot(periods[is_measured], values[is_measured], "o", color=primary_colour(), ms=4, zorder=1.5, label=label)
    draw_censored(axes, periods, values, censoring)
