"""The fleet chart: survival against age, and the forecast removals in each period."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from edne.answers.fleet.life_table import LifeTable
from edne.answers.fleet.model import FleetForecast
from edne.answers.panels import (
    Chart,
    accent_colour,
    label_axes,
    primary_colour,
    use_integer_ticks,
)
from edne.common.formatting import format_count

_MAX_MARKERS = 100
_SURVIVAL_AXIS_TOP = 1.05


def make_chart(forecast: FleetForecast, life_table: LifeTable, unit: str) -> Chart:
    """Return a chart with a survival panel and a removals panel. `unit` is the unit of age, which may be empty."""
    draw_survival = partial(_draw_survival, forecast, life_table, unit)
    draw_removals = partial(_draw_removals, forecast, unit)
    return Chart({"survival": draw_survival, "removals": draw_removals}, unit)


def _draw_survival(forecast: FleetForecast, life_table: LifeTable, unit: str, axes: Axes) -> None:
    """Plot the survival curve, shading the intervals with little data and marking any age of forced removal."""
    ages = [*(interval.age for interval in forecast.table), life_table.end]
    shares = [*(interval.survival for interval in forecast.table), life_table.survival_at_end]
    axes.plot(ages, shares, "o-" if len(ages) < _MAX_MARKERS else "-", color=primary_colour(), markersize=4)
    thin_spans = [(interval.age, forecast.interval) for interval in forecast.table if interval.thin]
    if thin_spans:
        axes.broken_barh(
            thin_spans,
            (0, _SURVIVAL_AXIS_TOP),
            color=accent_colour(),
            alpha=0.12,
            linewidth=0,
            label="ages with little data",
        )
    if forecast.limit:
        axes.axvline(forecast.limit, color=accent_colour(), linestyle="--", linewidth=1, label="age of forced removal")
    age_label = f"age ({unit})" if unit else "age"
    label_axes(axes, title="Survival curve", xlabel=age_label, ylabel="probability of reaching this age")
    axes.set_ylim(0, _SURVIVAL_AXIS_TOP)
    axes.yaxis.set_major_formatter(PercentFormatter(1))


def _draw_removals(forecast: FleetForecast, unit: str, axes: Axes) -> None:
    """Plot the expected removals in each period, with a bar from the 5th to the 95th percentile."""
    period_numbers = np.arange(1, len(forecast.periods) + 1)
    expected = [period.expected for period in forecast.periods]
    lower_bounds = [period.range[0] for period in forecast.periods]
    upper_bounds = [period.range[1] for period in forecast.periods]
    bar_width = min(8, 300 / len(period_numbers))
    label = "90% prediction interval"
    if forecast.removals is None:
        label += " (rates assumed exact)"
    axes.vlines(
        period_numbers, lower_bounds, upper_bounds, color=primary_colour(), alpha=0.3, linewidth=bar_width, label=label
    )
    axes.plot(
        period_numbers, expected, "o", color=primary_colour(), markersize=max(2, 0.7 * bar_width), label="expected"
    )
    usage = f"{forecast.usage:,.10g} {unit}".rstrip()
    title = f"Forecast removals for {format_count(forecast.running, 'unit')}"
    label_axes(axes, title=title, xlabel=f"period ({usage} each)", ylabel="removals")
    axes.set(xlim=(0.5, len(period_numbers) + 0.5), ylim=(0, 1.05 * max(*upper_bounds, 1)))
    use_integer_ticks(axes.xaxis)
    use_integer_ticks(axes.yaxis)
