"""A chart of a fleet: survival against age, and the periods to come with their ranges."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from edne.answers.fleet.life_table import Lives
from edne.answers.fleet.model import FleetForecast
from edne.answers.fleet.text import what_the_range_covers
from edne.answers.panels import (
    Chart,
    accent_colour,
    legend_below,
    primary_colour,
    use_integer_ticks,
)

_MOST_MARKERS = 100
_TOP = 1.05


def chart(found: FleetForecast, lives: Lives, unit: str) -> Chart:
    return Chart({"survival": partial(_survival, found, lives, unit), "removals": partial(_periods, found, unit)}, unit)


def _survival(found: FleetForecast, lives: Lives, unit: str, axes: Axes) -> None:
    ages = [*(interval.age for interval in found.table), lives.end]
    shares = [*(interval.survival for interval in found.table), lives.survival_at_end]
    axes.plot(ages, shares, "o-" if len(ages) < _MOST_MARKERS else "-", color=primary_colour(), markersize=4)
    thin = [(interval.age, found.interval) for interval in found.table if interval.thin]
    if thin:
        axes.broken_barh(thin, (0, _TOP), color=accent_colour(), alpha=0.12, linewidth=0, label="thin record")
    if found.limit:
        axes.axvline(found.limit, color=accent_colour(), linestyle="--", linewidth=1, label="forced removal")
    legend_below(axes)
    axes.set(
        title="The share of new units that reach an age", xlabel=f"age, in {unit}" if unit else "age", ylabel="survival"
    )
    axes.set_ylim(0, _TOP)
    axes.yaxis.set_major_formatter(PercentFormatter(1))


def _periods(found: FleetForecast, unit: str, axes: Axes) -> None:
    numbers = np.arange(1, len(found.periods) + 1)
    expected = [period.expected for period in found.periods]
    lows, highs = zip(*(period.range for period in found.periods), strict=True)
    width = min(8, 300 / len(numbers))
    label = f"5% to 95%, by {what_the_range_covers(found)}"
    axes.vlines(numbers, lows, highs, color=primary_colour(), alpha=0.3, linewidth=width, label=label)
    axes.plot(numbers, expected, "o", color=primary_colour(), markersize=max(2, 0.7 * width), label="expected")
    axes.set(title=f"Removals among {found.running:,} running units", xlabel=f"period of {found.usage:,.10g} {unit}")
    axes.set(ylabel="removals", xlim=(0.5, len(numbers) + 0.5), ylim=(0, 1.05 * max(*highs, 1)))
    use_integer_ticks(axes.xaxis)
    use_integer_ticks(axes.yaxis)
    legend_below(axes)
