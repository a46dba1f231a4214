"""A chart of an assessment: the record in order, the chance of exceedance against level, and any fit."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from edne.answers.assess.chart_times import History
from edne.answers.assess.fitted_chart import draw_return_levels
from edne.answers.assess.model import Findings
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

_MOST_STEPS = 300


def chart(found: Findings, sample: Sample, history: History, marked: Sequence[LevelEstimate]) -> Chart:
    require_plottable([sample.rows.values.max(), sample.rows.values.min(), *(answer.level for answer in marked)])
    name = axis_label(found.column)
    title = _what_is_ranked(sample) + history.first_to_last

    def record_panel(axes: Axes) -> None:
        if sample.peaks:
            draw_peaks(axes, sample, sample.peaks.threshold, history)
        else:
            draw_record(axes, sample.record, history)
        draw_levels(axes, [answer.level for answer in marked])
        _draw_design_levels(axes, found, sample.sign)
        legend_below(axes)
        axes.set(title=title, ylabel=name)

    panels: dict[str, Panel] = {"record": record_panel, "chance": partial(_draw_chances, found, sample, marked, name)}
    if found.extrapolation:
        panels["fit"] = partial(draw_return_levels, sample, found.extrapolation, name, found.unit)
    return Chart(panels, name + title)


def _draw_design_levels(axes: Axes, found: Findings, sign: int) -> None:
    by = " by the ranks" if found.extrapolation else ""
    for limit, name, style in (found.design, f"design level{by}", "--"), (found.tolerance, "tolerance limit", "-."):
        if limit and limit.level is not None:
            label = f"{name} {format_observed(limit.level, sign)}"
            axes.axhline(limit.level, color=text_colour(), linewidth=1, linestyle=style, label=label)


def _what_is_ranked(sample: Sample) -> str:
    if sample.annual:
        return f"Each year's {'smallest' if sample.lower else 'largest'}"
    return "The peaks" if sample.peaks else "The record"


def _draw_chances(found: Findings, sample: Sample, marked: Sequence[LevelEstimate], name: str, axes: Axes) -> None:
    ranking = Ranking(sample)

    def chances_at(levels: Reals) -> Reals:
        """The chance of an exceedance, as [low or high, level]."""
        ranks = np.array([ranking.ranks(level) for level in levels.tolist()], int).reshape(-1, 2)
        _, at_least_one = ranking.chances(ranks, found.future, 0)
        return at_least_one.T

    values = ranking.extremes()
    if len(values) > _MOST_STEPS:
        values = values[thinned_ranks(len(values), _MOST_STEPS) - 1]
    edges = _edges_of_steps(sample, [*values, *(answer.level for answer in marked)])
    low, high = chances_at(edges[:-1] / 2 + edges[1:] / 2)
    axes.stairs(
        high, edges, baseline=low, fill=True, color=primary_colour(), alpha=0.2, label="range between observations"
    )
    low, high = chances_at(values)
    axes.vlines(values, low, high, color=primary_colour(), linewidth=1.5)
    axes.plot(
        np.tile(values, 2), np.concatenate((low, high)), "o", color=primary_colour(), ms=3.5, label="at an observation"
    )
    _draw_marked(axes, marked)

    side = "below" if found.lower else "above"
    trials = found.unit if found.future == 1 else f"{found.unit}s"
    title = f"The chance of at least one value {side} a level in {found.future:,} future {trials}"
    axes.set(title=title, xlabel=name, ylabel="chance", xlim=(edges[0], edges[-1]), ylim=(-0.03, 1.03))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    legend_below(axes)


def _edges_of_steps(sample: Sample, levels: Sequence[float]) -> Reals:
    """The levels at which the chance changes, and a margin. Peaks say nothing of levels short of their threshold."""
    record = sample.record
    censored = np.unique(record.values[record.censoring != MEASURED])[:_MOST_STEPS]
    known = np.unique([*levels, *censored])
    margin = 0.06 * (np.ptp(known) or abs(known[0]) or 1)
    first, last = known[0] - margin, known[-1] + margin
    if sample.peaks and sample.lower:
        last = sample.peaks.threshold
    elif sample.peaks:
        first = sample.peaks.threshold
    return np.array([first, *known, last])


def _draw_marked(axes: Axes, marked: Sequence[LevelEstimate]) -> None:
    for index, answer in enumerate(marked):
        axes.axvline(answer.level, color=accent_colour(), linewidth=0.6, linestyle="--")
        label = None if index else "range at a level asked"
        axes.plot(
            [answer.level] * 2, answer.at_least_one, "_-", color=accent_colour(), linewidth=3, ms=10, mew=2, label=label
        )
    interpolated = {answer.level: 1 - answer.interpolated for answer in marked if answer.interpolated is not None}
    if interpolated:
        levels, chances = list(interpolated), list(interpolated.values())
        axes.plot(levels, chances, "D", color=accent_colour(), mfc="white", ms=6, label="interpolated")
