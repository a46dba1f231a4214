"""A chart of an assessment: the record in order, and the chance of exceedance against level."""

import io
import warnings
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from edne.errors import InputError
from edne.records.answers import Answer, Ranking, chances
from edne.records.assessment import Assessment
from edne.records.record import Record
from edne.tabular.cells import value_text
from edne.tabular.numbers import ABOVE, BELOW, MEASURED
from edne.text import printable
from edne.theory.arguments import Reals

_INK, _ACCENT = "#1f5a96", "#c8501e"
_MOST_MARKERS = 2000
_MOST_STEPS = 300
_LARGEST = 1e300  # an axis needs room to spare
_LONGEST_NAME = 60
_STYLE: Any = [
    "default",
    {
        "axes.grid": True,
        "axes.axisbelow": True,
        "axes.spines.right": False,
        "axes.spines.top": False,
        "axes.titlelocation": "left",
        "axes.formatter.useoffset": False,
        "grid.color": "#e8e8e8",
        "legend.frameon": False,
        "svg.fonttype": "none",
        "text.parse_math": False,  # a dollar sign in a column's name is a dollar sign
    },
]


def chart(record: Record, assessment: Assessment, marked: Sequence[Answer], format: str) -> bytes:
    if max(abs(assessment.largest), abs(assessment.smallest), *(abs(answer.level) for answer in marked)) > _LARGEST:
        raise InputError(f"values beyond {_LARGEST:g} cannot be charted")
    name = printable(record.column or "value")
    name = name if len(name) <= _LONGEST_NAME else f"{name[:_LONGEST_NAME]}..."
    image = io.BytesIO()
    with matplotlib.style.context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a character that the font lacks is drawn as a box
        figure = Figure((9, 8), dpi=120, layout="constrained")
        history, risk = figure.subplots(2)
        _draw_record(history, record, marked, name)
        _draw_chances(risk, record, assessment, marked, name)
        if doubts := [check.name for check in assessment.checks if check.flagged]:
            warning = f"Flagged by the checks ({', '.join(doubts)}): these chances may mislead"
            figure.suptitle(warning, color=_ACCENT, x=0.01, horizontalalignment="left")
        figure.savefig(image, format=format)
    return image.getvalue()


def _draw_record(axes: Axes, record: Record, marked: Sequence[Answer], name: str) -> None:
    years = _years(record.dates)
    order = np.arange(1.0, len(record.values) + 1) if years is None else years
    if len(order) > _MOST_MARKERS:  # the envelope looks the same, and does not grow with the record
        starts = np.linspace(0, len(order), _MOST_MARKERS, endpoint=False).astype(int)
        lows, highs = np.minimum.reduceat(record.values, starts), np.maximum.reduceat(record.values, starts)
        axes.fill_between(order[starts], lows, highs, color=_INK, linewidth=0.6)
    else:
        axes.plot(order, record.values, color=_INK, linewidth=0.8, alpha=0.45)
        for censoring, marker, label in ((MEASURED, "o", None), (BELOW, "v", "less than"), (ABOVE, "^", "more than")):
            if (which := record.censoring == censoring).any():
                face, size = "white" if label else _INK, 5 if len(order) < 200 else 2
                axes.plot(order[which], record.values[which], marker, color=_INK, mfc=face, ms=size, label=label)
        if record.censoring.any():
            axes.legend()
    for index, level in enumerate(sorted(answer.level for answer in marked)):
        axes.axhline(level, color=_ACCENT, linewidth=1, linestyle="--")
        x, side = (0.005, "left") if index % 2 else (0.995, "right")  # by turns, so that close levels stay legible
        axes.text(
            x, level, value_text(level), color=_ACCENT, ha=side, va="bottom", transform=axes.get_yaxis_transform()
        )
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    span = f", {printable(record.dates[0])[:20]} to {printable(record.dates[-1])[:20]}" if record.dates else ""
    axes.set(title=f"The record{span}", xlabel="observation" if years is None else "year", ylabel=name)


def _years(dates: Sequence[str]) -> Reals | None:
    if not dates or not all(date.isdecimal() and len(date) == 4 for date in dates):
        return None
    years = np.array([float(date) for date in dates])
    return years if all(a < b for a, b in pairwise(years)) else None


def _draw_chances(axes: Axes, record: Record, assessment: Assessment, marked: Sequence[Answer], name: str) -> None:
    ranking = Ranking(record, assessment.lower)

    def bracket(levels: Reals) -> Reals:
        ranks = np.array([ranking.ranks(level) for level in levels.tolist()], int).reshape(-1, 2)
        return chances(ranking.past, ranks, assessment.future, 0)[1].T

    observed = ranking.extremes()
    if len(observed) > _MOST_STEPS:  # all of the extreme ones, and ever fewer of the rest
        observed = observed[np.unique(np.geomspace(1, len(observed), _MOST_STEPS).round().astype(int)) - 1]
    limits = np.unique(record.values[record.censoring != MEASURED])[:_MOST_STEPS]
    known = np.unique([*observed, *limits, *(answer.level for answer in marked)])
    margin = 0.06 * (np.ptp(known) or abs(known[0]) or 1)
    edges = np.array([known[0] - margin, *known, known[-1] + margin])
    low, high = bracket(edges[:-1] / 2 + edges[1:] / 2)
    axes.stairs(high, edges, baseline=low, fill=True, color=_INK, alpha=0.2, label="range between observations")
    low, high = bracket(observed)
    axes.vlines(observed, low, high, color=_INK, linewidth=1.5)
    axes.plot(np.tile(observed, 2), np.concatenate((low, high)), "o", color=_INK, ms=3.5, label="at an observation")

    for index, answer in enumerate(marked):
        axes.axvline(answer.level, color=_ACCENT, linewidth=0.6, linestyle="--")
        label = None if index else "range at a level asked"
        axes.plot([answer.level] * 2, answer.at_least_one, "_-", color=_ACCENT, linewidth=3, ms=10, mew=2, label=label)
    if guesses := [(answer.level, 1 - answer.interpolated) for answer in marked if answer.interpolated is not None]:
        axes.plot(*zip(*guesses, strict=True), "D", color=_ACCENT, mfc="white", ms=6, label="interpolated")

    side, trials = "below" if assessment.lower else "above", "trial" if assessment.future == 1 else "trials"
    title = f"The chance of at least one value {side} a level in {assessment.future:,} future {trials}"
    axes.set(title=title, xlabel=name, ylabel="chance", xlim=(edges[0], edges[-1]), ylim=(-0.03, 1.03))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.legend(loc="best")
