"""A chart of cycles: the record with its strongest wave, and the share of the variance against the period."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from edne.charts.base import ACCENT, GREY, INK, Chart, label_for, plain_log_ticks, whole_ticks
from edne.forecasts.cycles import Cycles
from edne.records.periodogram import Periodogram, in_time_order
from edne.records.record import Record

_MOST_MARKERS = 400


def chart(found: Cycles, record: Record) -> Chart:
    name, (times, values, _) = label_for(found.column), in_time_order(record)
    search = Periodogram(times)

    def history(axes: Axes) -> None:
        wave, every = search.strongest(values), np.arange(times[0], times[-1] + 1)
        with_gaps = np.full(len(every), np.nan)
        with_gaps[times - times[0]] = values
        axes.plot(every, with_gaps, "o-", color=INK, linewidth=0.7, ms=3 * (len(every) < _MOST_MARKERS), label="record")
        axes.axhline(found.median, color=GREY, linewidth=1, label="median")
        fine = np.arange(times[0], times[-1] + len(found.forecast) + 0.05, 0.1)
        label = "wave, about the median" if found.found else "strongest wave (not significant)"
        axes.plot(
            fine, found.median + wave.at(fine), "-" if found.found else ":", color=ACCENT, linewidth=1, label=label
        )
        for side, marker in ("above", "^"), ("below", "v"):
            if len(coming := np.array([each.at for each in found.forecast if each.side == side])):
                axes.plot(coming, found.median + wave.at(coming), marker, color=ACCENT, ms=5, label=f"forecast {side}")
        whole_ticks(axes.xaxis)
        verdict = f"A cycle of {found.period:.3g} {found.unit}s" if found.found else "No cycle to forecast from"
        axes.set(title=verdict, xlabel=found.unit, ylabel=name)
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.16), ncols=5)

    def shares(axes: Axes) -> None:
        axes.plot(1 / search.frequencies, search.shares(values / np.abs(values).max()), color=INK, linewidth=1)
        label = f"p = {found.p:.2g} against shuffles, {found.p_red:.2g} against long spells"
        axes.plot(found.period, found.share, "o", color=ACCENT, label=label)
        axes.set(title="The share of the variance in a wave", xlabel=f"period, in {found.unit}s", ylabel="share")
        axes.set(xscale="log", ylim=(0, 1.25 * found.share))
        plain_log_ticks(axes.xaxis)
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        axes.legend(loc="upper right")

    return Chart([history, shares], name)
