"""A chart of a fleet: survival against age, and the periods to come with their ranges."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from edne.charts.base import ACCENT, INK, Chart, whole_ticks
from edne.forecasts.fleet import Fleet


def chart(found: Fleet) -> Chart:
    def survival(axes: Axes) -> None:
        ages, shares = np.array([(each.age, each.survival) for each in found.table]).T
        axes.plot(ages, shares, "o-", color=INK, ms=4 * (len(ages) < 100))
        if thin := [(each.age, found.interval) for each in found.table if each.thin]:
            axes.broken_barh(thin, (0, 1.05), color=ACCENT, alpha=0.12, linewidth=0, label="thin record")
        if found.limit:
            axes.axvline(found.limit, color=ACCENT, linestyle="--", linewidth=1, label="forced removal")
        if thin or found.limit:
            axes.legend(loc="lower left")
        axes.set(
            title="The share of new units that reach an age", xlabel="age, in hours", ylabel="survival", ylim=(0, 1.05)
        )
        axes.yaxis.set_major_formatter(PercentFormatter(1))

    def periods(axes: Axes) -> None:
        numbers, (low, high) = np.arange(1, len(found.periods) + 1), np.array([each.range for each in found.periods]).T
        width = min(8, 300 / len(numbers))
        axes.vlines(numbers, low, high, color=INK, alpha=0.3, linewidth=width, label="5% to 95%, by chance alone")
        axes.plot(
            numbers, [each.expected for each in found.periods], "o", color=INK, ms=max(2, 0.7 * width), label="expected"
        )
        axes.set(title=f"Removals among {found.running:,} running units", xlabel=f"period of {found.usage:,.10g} hours")
        axes.set(ylabel="removals", xlim=(0.5, len(numbers) + 0.5), ylim=(0, 1.25 * max(high.max(), 1)))
        whole_ticks(axes.xaxis)
        whole_ticks(axes.yaxis)
        axes.legend(loc="upper right", ncols=2)

    warning = f"Warnings ({', '.join(found.warnings)}): the record may not bear this forecast" * bool(found.warnings)
    return Chart([survival, periods], warning=warning)
