"""A chart of losses: the yearly totals, and the chance that a year passes a level."""

from functools import partial
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes

from edne.answers.losses.events import Events
from edne.answers.losses.model import LossForecast
from edne.answers.losses.predictive_total import AveragedTotal
from edne.answers.panels import (
    GREY,
    Chart,
    Panel,
    accent_colour,
    axis_label,
    legend_below,
    primary_colour,
    text_colour,
    use_integer_ticks,
    use_plain_log_ticks,
)
from edne.common.arrays import Reals

_LEAST_SHOWN = 1e-4
_MOST_BARS = 150  # more would be thinner than a pixel
_GRIDS = 4


def chart(found: LossForecast, events: Events) -> Chart:
    totals = np.array([year.total for year in found.years])
    panels: dict[str, Panel] = {
        "years": partial(_past, found, totals),
        "chance": partial(_chances, found, events, totals),
    }
    return Chart(panels, axis_label(found.column))


def _past(found: LossForecast, totals: Reals, axes: Axes) -> None:
    years = found.years[0].year + np.arange(len(totals))
    if len(totals) > _MOST_BARS:
        edges = np.append(years, years[-1] + 1) - 0.5
        axes.stairs(totals, edges, fill=True, color=primary_colour(), edgecolor=primary_colour(), linewidth=0.5)
    else:
        axes.bar(years, totals, color=primary_colour())
    use_integer_ticks(axes.xaxis)
    axes.set(title="Each year's total", xlabel="year", ylabel=axis_label(found.column))


def _chances(found: LossForecast, events: Events, totals: Reals, axes: Axes) -> None:
    worst_first = np.sort(totals[totals > 0])[::-1]
    asked = [each.level for each in found.record.levels]
    low, high = min(worst_first[-1], *asked) / 2, max(3 * worst_first[0], 1.5 * max(asked))
    axes.plot(*_curve(AveragedTotal(events), low, high), color=accent_colour(), label="the model")
    ranks = np.arange(1, len(worst_first) + 1)
    axes.plot(worst_first, ranks / (len(totals) + 1), "o", color=text_colour(), markersize=4, label="past years")
    label = f"the worst year, {found.worst_year.year}" if asked == [found.worst_year.total] else "level asked"
    axes.vlines(asked, _LEAST_SHOWN, 2, color=GREY, linewidth=0.8, linestyle="--", label=label)

    axes.set(title="The chance that a year's total passes a level")
    axes.set(xscale="log", xlim=(low, high), xlabel=axis_label(found.column))
    axes.set(yscale="log", ylim=(max(_LEAST_SHOWN, 0.03 / len(totals)), 1.2), ylabel="chance in a year")
    use_plain_log_ticks(axes.xaxis)
    use_plain_log_ticks(axes.yaxis)
    legend_below(axes)


def _curve(total: AveragedTotal, low: float, high: float) -> tuple[Reals, Reals]:
    """Levels, and the chance of passing each. Each part of the axis gets a grid that is fine enough for it."""
    parts = [np.geomspace(start, stop, 100) for start, stop in pairwise(np.geomspace(low, high, _GRIDS + 1))]
    chances = [1 - np.interp(levels, *total.cdf_up_to(levels[-1])) for levels in parts]
    return np.concatenate(parts), np.maximum(np.concatenate(chances), _LEAST_SHOWN / 10)
