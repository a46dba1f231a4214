"""A chart of losses: the yearly totals, and the chance that a year passes a level."""

import numpy as np
from matplotlib.axes import Axes

from edne.charts.base import ACCENT, GREY, INK, Chart, doubts, label_for, plain_log_ticks, whole_ticks
from edne.forecasts.events import Events
from edne.forecasts.losses import Losses

_LEAST_SHOWN = 1e-4
_GRIDS = 4


def chart(found: Losses, events: Events) -> Chart:
    name, totals = label_for(found.column), np.array([year.total for year in found.years])

    def past(axes: Axes) -> None:
        edges = found.years[0].year - 0.5 + np.arange(len(totals) + 1)
        if len(totals) > 150:  # bars would be thinner than a pixel
            axes.stairs(totals, edges, fill=True, color=INK, edgecolor=INK, linewidth=0.5)
        else:
            axes.bar(edges[:-1] + 0.5, totals, color=INK)
        whole_ticks(axes.xaxis)
        axes.set(title="Each year's total", xlabel="year", ylabel=name)

    def chances(axes: Axes) -> None:
        asked = [each.level for each in found.record.levels]
        low, high = min(totals[totals > 0].min(), *asked) / 2, max(3 * totals.max(), 1.5 * max(asked))
        edges = np.geomspace(low, high, _GRIDS + 1)  # each part of the axis gets a grid that is fine enough for it
        for total, colour, label in zip(
            events.totals(), (INK, ACCENT), ("the record's sizes", "fitted sizes"), strict=True
        ):
            levels = np.geomspace(edges[:-1], edges[1:], 100, axis=1)
            above = [1 - np.interp(part, *total.cdf_up_to(part[-1])) for part in levels]
            axes.plot(
                levels.ravel(),
                np.maximum(np.ravel(above), _LEAST_SHOWN / 10),
                color=colour,
                label=f"model, with {label}",
            )
        worst = np.sort(totals[totals > 0])[::-1]
        axes.plot(worst, np.arange(1, len(worst) + 1) / (len(totals) + 1), "o", color="black", ms=4, label="past years")
        for level in asked:
            axes.axvline(
                level, color=GREY, linewidth=0.8, linestyle="--", label="level asked" if level == asked[0] else None
            )
        axes.set(title="The chance that a year's total passes a level", xlabel=name, ylabel="chance in a year")
        axes.set(xscale="log", yscale="log", xlim=(low, high), ylim=(max(_LEAST_SHOWN, 0.03 / len(totals)), 1.2))
        plain_log_ticks(axes.xaxis)
        plain_log_ticks(axes.yaxis)
        axes.legend(loc="lower left")

    return Chart([past, chances], name, doubts([check.name for check in found.checks if check.flagged]))
