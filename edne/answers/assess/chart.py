"""The chart of an assessment: the record over time, exceedance probability against level, and any fitted model."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from edne.answers.assess.chart_times import History
from edne.answers.assess.fitted_chart import draw_return_levels
from edne.answers.assess.limits_chart import LimitLine, draw_limit_lines, find_limit_lines, needs_log_scale
from edne.answers.assess.model import Findings
from edne.answers.assess.record_chart import draw_levels, draw_peaks, draw_record, time_axis_label
from edne.answers.panels import (
    Chart,
    Panel,
    accent_colour,
    axis_label,
    draw_censored,
    label_axes,
    primary_colour,
    require_plottable,
    thinned_ranks,
    use_plain_log_ticks,
)
from edne.common.arrays import Reals
from edne.common.formatting import format_count
from edne.records.exceedance import LevelEstimate, Ranking
from edne.records.sample import Sample
from edne.tabular import MEASURED

_MAX_STEPS = 300  # The step curve of a longer record is thinned, to keep the chart small.
_LOG_MARGIN = 1.3  # A logarithmic axis extends by this factor past the levels that it shows.


def build_chart(findings: Findings, sample: Sample, history: History, requested: Sequence[LevelEstimate]) -> Chart:
    """Return the "record" and "chance" panels, and the "fit" panel if a distribution was fitted.

    `requested` holds the estimates for the levels that the user asked about, which the panels mark.
    """
    limits = find_limit_lines(findings)
    requested_levels = [estimate.level for estimate in requested]
    extent = np.array([sample.rows.values.max(), sample.rows.values.min(), *requested_levels])
    require_plottable([*extent, *(limit.level for limit in limits)])
    value_label = axis_label(findings.column)
    title = _record_title(sample) + history.title_suffix

    def draw_record_panel(axes: Axes) -> None:
        if sample.peaks:
            draw_peaks(axes, sample, sample.peaks.threshold, history)
            drawn = np.append(extent, sample.peaks.threshold)
        else:
            draw_record(axes, sample.record, history)
            drawn = np.append(sample.record.values, requested_levels)
        draw_levels(axes, requested_levels)
        draw_limit_lines(axes, limits)
        axes.autoscale_view()  # Leave a margin beyond a line that is only just inside the axes.
        if needs_log_scale(drawn, limits):
            axes.set_yscale("log")
            use_plain_log_ticks(axes.yaxis)
        label_axes(axes, title=title, xlabel=time_axis_label(history), ylabel=value_label)

    panels: dict[str, Panel] = {
        "record": draw_record_panel,
        "chance": partial(_draw_probability_panel, findings, sample, requested, limits, value_label),
    }
    if findings.extrapolation:
        panels["fit"] = partial(draw_return_levels, sample, findings.extrapolation, limits, value_label, findings.unit)
    return Chart(panels, value_label + title)


def _record_title(sample: Sample) -> str:
    """Return the title of the record panel, which says whether it shows annual extremes, peaks or all values."""
    if sample.annual:
        return "Annual minima" if sample.lower else "Annual maxima"
    if sample.peaks:
        return "Troughs below the threshold" if sample.lower else "Peaks over the threshold"
    return "Observations"


def _draw_probability_panel(
    findings: Findings,
    sample: Sample,
    requested: Sequence[LevelEstimate],
    limits: Sequence[LimitLine],
    value_label: str,
    axes: Axes,
) -> None:
    """Draw the distribution-free probability of at least one future exceedance against the level."""
    ranking = Ranking(sample)

    def probability_ranges(levels: Reals) -> Reals:
        """Return the bounds on the exceedance probability at each level, as two rows: lower and upper."""
        ranks = np.array([ranking.ranks(level) for level in levels.tolist()], int).reshape(-1, 2)
        _, at_least_one = ranking.count_probabilities(ranks, findings.future, 0)
        return at_least_one.T

    values = ranking.distinct_values()
    if len(values) > _MAX_STEPS:
        values = values[thinned_ranks(len(values), _MAX_STEPS) - 1]
    edges, is_log_scale = _step_edges(sample, [*values, *(estimate.level for estimate in requested)], limits)
    midpoints = edges[:-1] / 2 + edges[1:] / 2
    low, high = probability_ranges(midpoints)
    axes.stairs(
        high, edges, baseline=low, fill=True, color=primary_colour(), alpha=0.2, label="bounds between observations"
    )
    low, high = probability_ranges(values)
    axes.vlines(values, low, high, color=primary_colour(), linewidth=1.5)
    axes.plot(
        np.tile(values, 2),
        np.concatenate((low, high)),
        "o",
        color=primary_colour(),
        ms=3.5,
        label="at an observed value",
    )
    _draw_censoring_limits(axes, sample)
    _draw_requested_levels(axes, requested)
    draw_limit_lines(axes, limits, level_is_x=True)

    trials = format_count(findings.future, f"future {findings.unit}")
    title = f"Chance of {'falling below' if findings.lower else 'exceeding'} a level in {trials}"
    label_axes(axes, title=title, xlabel=value_label, ylabel="distribution-free probability")
    if is_log_scale:
        axes.set_xscale("log")
    axes.set(xlim=(edges[0], edges[-1]), ylim=(-0.04, 1.04))
    if is_log_scale:
        use_plain_log_ticks(axes.xaxis)
    axes.yaxis.set_major_formatter(PercentFormatter(1))


def _draw_censoring_limits(axes: Axes, sample: Sample) -> None:
    """Mark the limits of the censored values along the bottom of the panel, since they have no one probability."""
    record = sample.record
    is_censored = record.censoring != MEASURED
    levels, censoring = np.unique([record.values[is_censored], record.censoring[is_censored]], axis=1)
    draw_censored(axes, levels, np.zeros(len(levels)), censoring.astype(int), level_is_x=True)


def _step_edges(sample: Sample, levels: Sequence[float], limits: Sequence[LimitLine]) -> tuple[Reals, bool]:
    """Return the sorted levels at which the probability curve steps, and whether they need a logarithmic axis.

    There is a margin at each end, which reaches past the limit lines. For peaks, the threshold replaces one margin,
    because peaks carry no information about less extreme levels.
    """
    record = sample.record
    censored = np.unique(record.values[record.censoring != MEASURED])
    if len(censored) > _MAX_STEPS:
        censored = censored[np.linspace(0, len(censored) - 1, _MAX_STEPS).astype(int)]
    breakpoints = np.unique([*levels, *censored])
    threshold = [sample.peaks.threshold] if sample.peaks else []
    is_log_scale = needs_log_scale(np.append(breakpoints, threshold), limits)
    visible = np.append(breakpoints, [limit.level for limit in limits])
    if is_log_scale:
        first = visible.min() / _LOG_MARGIN
        last = visible.max() * _LOG_MARGIN
    else:
        margin = 0.06 * (np.ptp(visible) or abs(visible[0]) or 1)
        first = visible.min() - margin
        last = visible.max() + margin
    if sample.peaks and sample.lower:
        last = sample.peaks.threshold
    elif sample.peaks:
        first = sample.peaks.threshold
    return np.array([first, *breakpoints, last]), is_log_scale


def _draw_requested_levels(axes: Axes, requested: Sequence[LevelEstimate]) -> None:
    """Mark each level that the user asked about with its probability range and any interpolated estimate."""
    for index, estimate in enumerate(requested):
        axes.axvline(estimate.level, color=accent_colour(), linewidth=0.6, linestyle="--")
        label = None if index else "bounds at a marked level"
        axes.plot(
            [estimate.level] * 2,
            estimate.at_least_one,
            "_-",
            color=accent_colour(),
            linewidth=3,
            ms=10,
            mew=2,
            label=label,
        )
    interpolated = {
        estimate.level: 1 - estimate.interpolated for estimate in requested if estimate.interpolated is not None
    }
    if interpolated:
        levels = list(interpolated)
        chances = list(interpolated.values())
        axes.plot(levels, chances, "D", color=accent_colour(), mfc="white", ms=6, label="interpolated estimate")
