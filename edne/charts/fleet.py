"""A chart of a fleet: survival against age, and the periods to come with their ranges."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from edne.charts.base import ACCENT, INK, Chart, whole_ticks
from edne.forecasts.fleet import Fleet
from edne.forecasts.lives import Lives

_MOST_MARKERS = 100
_TOP = 1.05
_WARNINGS = {
    "thin": "the record is thin at ages to come",
    "beyond": "units will run beyond the record's ages",
    "few": "the rates rest on few removals",
    "outlived": "most units outlive the record",
}


def chart(found: Fleet, lives: Lives) -> Chart:
    doubts = "; ".join(_WARNINGS[name] for name in found.warnings)
    panels = [partial(_survival, found, lives), partial(_periods, found)]
    return Chart(panels, warning=f"Warning: {doubts}" if doubts else "")


def _survival(found: Fleet, lives: Lives, axes: Axes) -> None:
    ages = [*(interval.age for interval in found.table), lives.end]
    shares = [*(interval.survival for interval in found.table), lives.survival_at_end]
    axes.plot(ages, shares, "o-" if len(ages) < _MOST_MARKERS else "-", color=INK, markersize=4)
    thin = [(interval.age, found.interval) for interval in found.table if interval.thin]
    if thin:
        axes.broken_barh(thin, (0, _TOP), color=ACCENT, alpha=0.12, linewidth=0, label="thin record")
    if found.limit:
        axes.axvline(found.limit, color=ACCENT, linestyle="--", linewidth=1, label="forced removal")
    if thin or found.limit:
        axes.legend(loc="lower left")
    axes.set(title="The share of new units that reach an age", xlabel="age, in hours", ylabel="survival")
    axes.set_ylim(0, _TOP)
    axes.yaxis.set_major_formatter(PercentFormatter(1))


def _periods(found: Fleet, axes: Axes) -> None:
    numbers = np.arange(1, len(found.periods) + 1)
    expected = [period.expected for period in found.periods]
    lows, highs = zip(*(period.range for period in found.periods), strict=True)
    width = min(8, 300 / len(numbers))
    axes.vlines(numbers, lows, highs, color=INK, alpha=0.3, linewidth=width, label="5% to 95%, by chance alone")
    axes.plot(numbers, expected, "o", color=INK, markersize=max(2, 0.7 * width), label="expected")
    axes.set(title=f"Removals among {found.running:,} running units", xlabel=f"period of {found.usage:,.10g} hours")
    axes.set(ylabel="removals", xlim=(0.5, len(numbers) + 0.5), ylim=(0, 1.25 * max(*highs, 1)))
    whole_ticks(axes.xaxis)
    whole_ticks(axes.yaxis)
    axes.legend(loc="upper right", ncols=2)
