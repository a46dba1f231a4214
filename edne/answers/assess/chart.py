"""The chart of an assessment: the record over time, exceedance probability against level, and any fitted model."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from edne.answers.assess.chart_times import History
from edne.answers.assess.fitted_chart import draw_return_levels
from edne.answers.assess.model import Findings
from edne.answers.assess.phrases import exceedance_side
from edne.answers.assess.record_chart import draw_levels, draw_peaks, draw_record
from edne.answers.panels import (
    Chart,
    Panel,
    accent_colour,
    axis_label,
    legend_below,
    primary_colour,
    require_plottable,
    text_colour,
    thinned_ranks,
)
from edne.common.arrays import Reals
from edne.common.formatting import format_observed
from edne.records.exceedance import LevelEstimate, Ranking
from edne.records.sample import Sample
from edne.tabular import MEASURED

_MAX_STEPS = 300  # The step curve of a longer record is thinned, to keep the chart small.


def build_chart(findings: Findings, sample: Sample, history: History, requested: Sequence[LevelEstimate]) -> Chart:
    """Return the "record" and "chance" panels, and the "fit" panel if a distribution was fitted.

    `requested` holds the estimates for the levels that the user asked about, which the panels mark.
    """
    require_plottable([sample.rows.values.max(), sample.rows.values.min(), *(estimate.level for estimate in requested)])
    value_label = axis_label(findings.column)
    title = _record_title(sample) + history.title_suffix

    def draw_record_panel(axes: Axes) -> None:
        if sample.peaks:
            draw_peaks(axes, sample, sample.peaks.threshold, history)
        else:
            draw_record(axes, sample.record, history)
        draw_levels(axes, [estimate.level for estimate in requested])
        _draw_design_levels(axes, findings, sample.sign)
        legend_below(axes)
        axes.set(title=title, ylabel=value_label)

    panels: dict[str, Panel] = {
        "record": draw_record_panel,
        "chance": partial(_draw_probability_panel, findings, sample, requested, value_label),
    }
    if findings.extrapolation:
        panels["fit"] = partial(draw_return_levels, sample, findings.extrapolation, value_label, findings.unit)
    return Chart(panels, value_label + title)


def _draw_design_levels(axes: Axes, findings: Findings, sign: int) -> None:
    """Draw horizontal lines at the distribution-free design level and the tolerance limit, where they exist."""
    if findings.extrapolation:
        design_name = "design level by the ranks"
    else:
        design_name = "design level"
    lines = [(findings.design, design_name, "--"), (findings.tolerance, "tolerance limit", "-.")]
    for limit, name, style in lines:
        if limit and limit.level is not None:
            label = f"{name} {format_observed(limit.level, sign)}"
            axes.axhline(limit.level, color=text_colour(), linewidth=1, linestyle=style, label=label)


def _record_title(sample: Sample) -> str:
    """Return the title of the record panel, which says whether it shows annual extremes, peaks or all values."""
    if sample.annual:
        return f"Each year's {'smallest' if sample.lower else 'largest'}"
    if sample.peaks:
        return "The peaks"
    return "The record"


def _draw_probability_panel(
    findings: Findings, sample: Sample, requested: Sequence[LevelEstimate], value_label: str, axes: Axes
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
    edges = _step_edges(sample, [*values, *(estimate.level for estimate in requested)])
    midpoints = edges[:-1] / 2 + edges[1:] / 2
    low, high = probability_ranges(midpoints)
    axes.stairs(
        high, edges, baseline=low, fill=True, color=primary_colour(), alpha=0.2, label="range between observations"
    )
    low, high = probability_ranges(values)
    axes.vlines(values, low, high, color=primary_colour(), linewidth=1.5)
    axes.plot(
        np.tile(values, 2), np.concatenate((low, high)), "o", color=primary_colour(), ms=3.5, label="at an observation"
    )
    _draw_requested_levels(axes, requested)

    side = exceedance_side(findings)
    if findings.future == 1:
        trials = findings.unit
    else:
        trials = f"{findings.unit}s"
    title = f"The chance of at least one value {side} a level in {findings.future:,} future {trials}"
    axes.set(title=title, xlabel=value_label, ylabel="chance", xlim=(edges[0], edges[-1]), ylim=(-0.03, 1.03))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    legend_below(axes)


def _step_edges(sample: Sample, levels: Sequence[float]) -> Reals:
    """Return the sorted levels at which the probability curve steps, with a margin at each end.

    For peaks, the threshold replaces one margin, because peaks carry no information about less extreme levels.
    """
    record = sample.record
    censored = np.unique(record.values[record.censoring != MEASURED])[:_MAX_STEPS]
    breakpoints = np.unique([*levels, *censored])
    margin = 0.06 * (np.ptp(breakpoints) or abs(breakpoints[0]) or 1)
    first = breakpoints[0] - margin
    last = breakpoints[-1] + margin
    if sample.peaks and sample.lower:
        last = sample.peaks.threshold
    elif sample.peaks:
        first = sample.peaks.threshold
    return np.array([first, *breakpoints, last])


def _draw_requested_levels(axes: Axes, requested: Sequence[LevelEstimate]) -> None:
    """Mark each level that the user asked about with its probability range and any interpolated estimate."""
    for index, estimate in enumerate(requested):
        axes.axvline(estimate.level, color=accent_colour(), linewidth=0.6, linestyle="--")
        label = None if index else "range at a level asked"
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
        axes.plot(levels, chances, "D", color=accent_colour(), mfc="white", ms=6, label="interpolated")
