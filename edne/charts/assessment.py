"""A chart of an assessment: the record in order, and the chance of exceedance against level."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from edne.assessment import Assessment
from edne.charts.base import ACCENT, INK, Chart, Panel, doubts, label_for, refuse_huge, thinned_ranks, whole_ticks
from edne.charts.extremes import draw_return_levels
from edne.records.answers import Answer, Ranking, chances
from edne.records.record import Record
from edne.tabular.cells import value_text
from edne.tabular.numbers import ABOVE, BELOW, MEASURED
from edne.text import printable
from edne.theory.arguments import Reals

_MOST_MARKERS = 2000
_MOST_STEPS = 300


def chart(record: Record, assessment: Assessment, marked: Sequence[Answer]) -> Chart:
    refuse_huge([assessment.largest, assessment.smallest, *(answer.level for answer in marked)])
    name, fitted = label_for(record.column), assessment.extrapolation
    ends = [printable(record.date_of(index))[:20] for index in (0, -1)]
    title = f"Each year's {'smallest' if assessment.lower else 'largest'}" if assessment.annual else "The record"
    title += ", {} to {}".format(*ends) * all(ends)
    levels = {answer.level: value_text(answer.level) for answer in marked}
    if assessment.design and (level := assessment.design.level) is not None:
        levels[level] = f"design level {value_text(level)}"
    panels: list[Panel] = [
        lambda axes: _draw_record(axes, record, levels, name, title),
        lambda axes: _draw_chances(axes, record, assessment, marked, name),
    ]
    if fitted:
        panels.append(lambda axes: draw_return_levels(axes, record, fitted, assessment.lower, name, assessment.unit))
    return Chart(panels, name + title, doubts([check.name for check in assessment.checks if check.flagged]))


def _draw_record(axes: Axes, record: Record, levels: dict[float, str], name: str, title: str) -> None:
    years = _years(record)
    order = np.arange(1.0, len(record.values) + 1) if years is None else years
    if len(order) > _MOST_MARKERS:  # the envelope looks the same, and does not grow with the record
        starts = np.linspace(0, len(order), _MOST_MARKERS, endpoint=False).astype(int)
        lows, highs = np.minimum.reduceat(record.values, starts), np.maximum.reduceat(record.values, starts)
        axes.fill_between(order[starts], lows, highs, color=INK, linewidth=0.6)
    else:
        axes.plot(order, record.values, color=INK, linewidth=0.8, alpha=0.45)
        for censoring, marker, label in ((MEASURED, "o", None), (BELOW, "v", "less than"), (ABOVE, "^", "more than")):
            if (which := record.censoring == censoring).any():
                face, size = "white" if label else INK, 5 if len(order) < 200 else 2
                axes.plot(order[which], record.values[which], marker, color=INK, mfc=face, ms=size, label=label)
        if record.censoring.any():
            axes.legend()
    for index, level in enumerate(sorted(levels)):
        axes.axhline(level, color=ACCENT, linewidth=1, linestyle="--")
        x, side = (0.005, "left") if index % 2 else (0.995, "right")  # by turns, so that close levels stay legible
        axes.text(x, level, levels[level], color=ACCENT, ha=side, va="bottom", transform=axes.get_yaxis_transform())
    whole_ticks(axes.xaxis)
    axes.set(title=title, xlabel="observation" if years is None else "year", ylabel=name)


def _years(record: Record) -> Reals | None:
    """Each observation's time, if the dates are all known and run forward."""
    if not record.calendar:
        return None
    times = record.calendar.decimal_years()[record.present]
    whole = np.floor(times)
    times = whole if (np.diff(whole) > 0).all() else times
    return times if times.all() and (np.diff(times) >= 0).all() and np.ptp(whole) > 1 else None


def _draw_chances(axes: Axes, record: Record, assessment: Assessment, marked: Sequence[Answer], name: str) -> None:
    ranking = Ranking(record, assessment.lower)

    def bracket(levels: Reals) -> Reals:
        ranks = np.array([ranking.ranks(level) for level in levels.tolist()], int).reshape(-1, 2)
        return chances(ranking.past, ranks, assessment.future, 0)[1].T

    observed = ranking.extremes()
    if len(observed) > _MOST_STEPS:
        observed = observed[thinned_ranks(len(observed), _MOST_STEPS) - 1]
    limits = np.unique(record.values[record.censoring != MEASURED])[:_MOST_STEPS]
    known = np.unique([*observed, *limits, *(answer.level for answer in marked)])
    margin = 0.06 * (np.ptp(known) or abs(known[0]) or 1)
    edges = np.array([known[0] - margin, *known, known[-1] + margin])
    low, high = bracket(edges[:-1] / 2 + edges[1:] / 2)
    axes.stairs(high, edges, baseline=low, fill=True, color=INK, alpha=0.2, label="range between observations")
    low, high = bracket(observed)
    axes.vlines(observed, low, high, color=INK, linewidth=1.5)
    axes.plot(np.tile(observed, 2), np.concatenate((low, high)), "o", color=INK, ms=3.5, label="at an observation")

    for index, answer in enumerate(marked):
        axes.axvline(answer.level, color=ACCENT, linewidth=0.6, linestyle="--")
        label = None if index else "range at a level asked"
        axes.plot([answer.level] * 2, answer.at_least_one, "_-", color=ACCENT, linewidth=3, ms=10, mew=2, label=label)
    if guesses := [(answer.level, 1 - answer.interpolated) for answer in marked if answer.interpolated is not None]:
        axes.plot(*zip(*guesses, strict=True), "D", color=ACCENT, mfc="white", ms=6, label="interpolated")

    side, trials = "below" if assessment.lower else "above", assessment.unit + "s" * (assessment.future > 1)
    title = f"The chance of at least one value {side} a level in {assessment.future:,} future {trials}"
    axes.set(title=title, xlabel=name, ylabel="chance", xlim=(edges[0], edges[-1]), ylim=(-0.03, 1.03))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.legend(loc="best")
