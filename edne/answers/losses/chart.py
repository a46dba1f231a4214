"""The chart of a loss forecast: the past annual totals, and the probability that a year's total exceeds a level."""

from functools import partial
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes

from edne.answers.losses.events import Events
from edne.answers.losses.model import LossForecast
from edne.answers.losses.predictive_total import PredictiveTotal
from edne.answers.panels import (
    GREY,
    Chart,
    Panel,
    accent_colour,
    axis_label,
    label_axes,
    primary_colour,
    text_colour,
    use_integer_ticks,
    use_plain_log_ticks,
)
from edne.common.arrays import Reals
from edne.common.formatting import format_number

_MIN_PROBABILITY_SHOWN = 1e-4
_MAX_BARS = 150  # Any more bars would be thinner than a pixel.
_CURVE_SEGMENTS = 4


def build_chart(forecast: LossForecast, events: Events) -> Chart:
    """Return the "years" and "chance" panels of a loss forecast's chart."""
    totals = np.array([year.total for year in forecast.years])
    panels: dict[str, Panel] = {
        "years": partial(_draw_annual_totals, forecast, totals),
        "chance": partial(_draw_probability_panel, forecast, events, totals),
    }
    return Chart(panels, axis_label(forecast.column))


def _draw_annual_totals(forecast: LossForecast, totals: Reals, axes: Axes) -> None:
    """Draw each past year's total loss as a bar."""
    years = forecast.years[0].year + np.arange(len(totals))
    if len(totals) > _MAX_BARS:
        edges = np.append(years, years[-1] + 1) - 0.5
        axes.stairs(totals, edges, fill=True, color=primary_colour(), edgecolor=primary_colour(), linewidth=0.5)
    else:
        axes.bar(years, totals, color=primary_colour())
    use_integer_ticks(axes.xaxis)
    label_axes(axes, title="Total loss in each year", xlabel="year", ylabel=_total_label(forecast))


def _draw_probability_panel(forecast: LossForecast, events: Events, totals: Reals, axes: Axes) -> None:
    """Draw the model's annual exceedance probability against the level, with the past years as points."""
    worst_first = np.sort(totals[totals > 0])[::-1]
    requested = [estimate.level for estimate in forecast.record.levels]
    low = min(worst_first[-1], *requested) / 2
    total = PredictiveTotal(events)
    # The forecast has this percentile too, but not if it was pickled by 1.3.0.
    (percentile_99,) = total.quantiles([0.99])
    high = max(3 * worst_first[0], 1.5 * max(requested), 1.5 * percentile_99)
    axes.plot(*_exceedance_curve(total, low, high), color=accent_colour(), label="predictive model")
    ranks = np.arange(1, len(worst_first) + 1)
    axes.plot(
        worst_first, ranks / (len(totals) + 1), "o", color=text_colour(), markersize=4, label="observed annual totals"
    )
    if percentile_99 >= low:  # It is zero if events are very rare.
        label = f"99th percentile, {format_number(percentile_99)}"
        axes.plot(percentile_99, 0.01, "D", color=accent_colour(), markersize=5, label=label)
    if requested == [forecast.worst_year.total]:
        label = f"worst year, {forecast.worst_year.year}"
    else:
        label = "requested level" if len(requested) == 1 else "requested levels"
    axes.vlines(requested, _MIN_PROBABILITY_SHOWN, 2, color=GREY, linewidth=0.8, linestyle="--", label=label)

    title = "Probability that the annual total exceeds a level"
    label_axes(axes, title=title, xlabel=_total_label(forecast), ylabel="annual exceedance probability")
    axes.set(xscale="log", xlim=(low, high))
    min_probability = max(_MIN_PROBABILITY_SHOWN, 0.03 / len(totals))
    axes.set(yscale="log", ylim=(min_probability, 1.2))
    use_plain_log_ticks(axes.xaxis)
    use_plain_log_ticks(axes.yaxis)


def _total_label(forecast: LossForecast) -> str:
    return f"{axis_label(forecast.column)} (annual total)"


def _exceedance_curve(total: PredictiveTotal, low: float, high: float) -> tuple[Reals, Reals]:
    """Return levels from `low` to `high`, and the annual probability of exceeding each.

    The range is computed in segments, so that each segment has a grid that is fine enough for its levels.
    """
    segments = [
        np.geomspace(start, stop, 100) for start, stop in pairwise(np.geomspace(low, high, _CURVE_SEGMENTS + 1))
    ]
    probabilities = [1 - np.interp(levels, *total.cdf_up_to(levels[-1])) for levels in segments]
    return np.concatenate(segments), np.maximum(np.concatenate(probabilities), _MIN_PROBABILITY_SHOWN / 10)
