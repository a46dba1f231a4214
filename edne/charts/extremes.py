"""Return levels of a fitted law, with their band and the observations."""

import numpy as np
from matplotlib.axes import Axes

from edne.charts.base import ACCENT, INK, plain_log_ticks, thinned_ranks
from edne.forecasts.extremes import Extrapolation, extrapolation
from edne.records.record import Record
from edne.tabular.numbers import MEASURED

_BAND_POINTS = 12
_MOST_MARKERS = 500


def draw_return_levels(axes: Axes, record: Record, fitted: Extrapolation, lower: bool, name: str, unit: str) -> None:
    count, asked = len(record.values), fitted.return_levels
    periods = 1 + np.geomspace(0.1, max(asked[-1].period, count + 1) - 1, _BAND_POINTS)
    curve = extrapolation(record, fitted.model, periods, lower).return_levels
    periods, levels = np.array([(each.period, each.level) for each in curve]).T

    # An interval can be vast or unbounded, and must not squeeze the record flat.
    shown = np.concatenate((levels, record.values))
    bottom, top = shown.min() - np.ptp(shown), shown.max() + np.ptp(shown)
    low = np.array([bottom if each.low is None else max(each.low, bottom) for each in curve])
    high = np.array([top if each.high is None else min(each.high, top) for each in curve])
    axes.fill_between(periods, low, high, color=ACCENT, alpha=0.15, linewidth=0, label="95% interval")
    axes.plot(periods, levels, color=ACCENT, label="fitted")
    axes.plot([each.period for each in asked], [each.level for each in asked], "D", color=ACCENT, mfc="white", ms=6)

    order = np.argsort(record.values if lower else -record.values)
    ranks = thinned_ranks(count, _MOST_MARKERS)
    for measured, face, label in (True, INK, "observed, at (L + 1) / rank"), (False, "white", "known only by a limit"):
        if len(some := ranks[(record.censoring[order[ranks - 1]] == MEASURED) == measured]):
            axes.plot((count + 1) / some, record.values[order[some - 1]], "o", color=INK, mfc=face, ms=4, label=label)

    law = "GEV" if fitted.model == "gev" else "Gumbel"
    axes.set(
        title=f"Assuming a {law} law: return levels", xlabel=f"return period, in {unit}s", ylabel=name, xscale="log"
    )
    axes.set_ylim(bottom if low.min() == bottom else None, top if high.max() == top else None)
    plain_log_ticks(axes.xaxis)
    axes.legend(loc="lower left" if lower else "upper left")
