"""Tests of single chart panels, drawn on a user's own axes or saved for a report."""

import io
import pickle
import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from pathlib import Path

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib import dates
from matplotlib.figure import Figure
from PIL import Image

from edne import InputError, alarm, assess
from tests.answers.test_results import run_analysis
from tests.extremes.test_prior import CREEK
from tests.support import ROOT, WINDS

PANELS = {
    "assess": ["record", "chance", "fit"],
    "losses": ["years", "chance"],
    "cycles": ["record", "periods"],
    "fleet": ["survival", "removals"],
    "alarm": ["backtest", "now"],
}
for_every_analysis = pytest.mark.parametrize("name", PANELS)


@cache
def example_result(name):
    return run_analysis(name, extrapolate=True) if name == "assess" else run_analysis(name)


def assert_legend_is_inside(axes):
    if legend := axes.get_legend():
        box = legend.get_window_extent()
        assert axes.bbox.contains(box.x0, box.y0)
        assert axes.bbox.contains(box.x1, box.y1)


@for_every_analysis
def test_each_panel_draws_on_small_axes_without_moving_them_and_with_its_legend_inside(name):
    figure = Figure((3, 2.4 * len(PANELS[name])))
    for panel, axes in zip(PANELS[name], figure.subplots(len(PANELS[name])), strict=True):
        position = axes.get_position().bounds
        assert example_result(name).plot(panel, ax=axes) is figure
        assert axes.has_data()
        assert axes.get_position().bounds == position
        assert_legend_is_inside(axes)
    figure.tight_layout()
    for axes in figure.axes:
        assert_legend_is_inside(axes)
        title = axes.title.get_window_extent()
        assert 0 <= title.x0 < title.x1 <= figure.bbox.x1
    assert figure.texts == []
    assert len(pickle.loads(pickle.dumps(figure)).axes) == len(PANELS[name])


@for_every_analysis
def test_every_panel_keeps_the_users_title_and_labels(name):
    for panel, location in zip(PANELS[name], ["left", "center", "right"], strict=False):
        axes = Figure().subplots()
        style = {"size": 7, "weight": "bold", "color": "red"}
        texts = (
            axes.set_title("T", loc=location, pad=19, **style),
            axes.set_xlabel("X", labelpad=13, **style),
            axes.set_ylabel("Y", **style),
        )
        title_offset = axes.titleOffsetTrans.get_matrix().copy()
        example_result(name).plot(panel, ax=axes)
        assert "".join(axes.get_title(side) for side in ("left", "center", "right")) == "T"
        looks = [(text.get_text(), text.get_size(), text.get_weight(), text.get_color()) for text in texts]
        assert looks == [(letter, 7, "bold", "red") for letter in "TXY"]
        assert (axes.titleOffsetTrans.get_matrix() == title_offset).all()
        assert axes.xaxis.labelpad == 13


def test_drawing_again_neither_moves_the_axes_nor_repeats_the_legend():
    result = assess({"US$": WINDS}, 4, risk=0.4)
    axes = Figure().subplots()
    position = axes.get_position().bounds
    for _ in range(3):
        result.plot("record", ax=axes)
    assert axes.get_position().bounds == position
    assert [text.get_text() for text in axes.get_legend().get_texts()] == ["design level 60"]
    assert axes.get_ylabel() == r"US\$"


def test_our_own_figure_has_each_legend_below_its_axes():
    figure = example_result("assess").plot()
    figure.image("png")
    for axes in figure.axes[1:]:
        box = axes.get_legend().get_window_extent()
        assert 0 < box.y0 < box.y1 < axes.bbox.y0
        assert 0 < box.x0 < box.x1 < figure.bbox.x1


@for_every_analysis
def test_unknown_panel_error_and_help_list_the_panels(edne, name):
    *others, last = PANELS[name]
    with pytest.raises(InputError, match=f"no panel 'all'. This chart's panels are {', '.join(others)} and {last}.$"):
        example_result(name).plot("all")
    assert f"{', '.join(others)} or {last}" in " ".join(edne(name, "--help").out.split())


def test_users_axes_keep_their_style_and_labels():
    result = assess({"US$ or A$": WINDS}, 4)
    with matplotlib.rc_context({"axes.prop_cycle": "cycler(color=['#008000'])", "axes.titlesize": 20}):
        axes = Figure().subplots()
        axes.set_xlabel("mine")
        result.plot("record", ax=axes)
    assert (axes.lines[0].get_color(), axes.title.get_size(), axes.spines["top"].get_visible()) == ("#008000", 20, True)
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("mine", r"US\$ or A\$")
    axes.set(title="Winds", ylabel="m$^3$/s", yscale="log")
    assert [axes.get_title(side) for side in ("left", "center")] == ["", "Winds"]
    assert axes.yaxis.label.get_parse_math()
    for panel, ax, message in (None, axes, "requires the name of the panel"), ("record", [axes], "one Matplotlib Axes"):
        with pytest.raises(InputError, match=message):
            result.plot(panel, ax=ax)


def test_panel_flag_draws_one_panel(edne):
    flags = "assess", "--example", "--future", 4, "--panel"
    assert edne(*flags, "chance", "--plot", "one.png").status == 0
    assert Image.open("one.png").height < 600
    assert "This chart's panels are record and chance" in edne(*flags, "fit", "--plot", "none.png").err
    assert not Path("none.png").exists()
    assert "--panel applies only with --plot" in edne(*flags, "chance").err


def test_a_heavy_tail_has_a_logarithmic_axis_and_cautions_with_no_remedy():
    figure = assess(CREEK, 50, risk=0.1, extrapolate=True).plot("fit")
    assert figure.axes[0].get_yscale() == "log"
    unsettled = "the record alone does not determine the shape of the tail, so the design level is unreliable"
    assert figure.texts[0].get_text().startswith(f"Caution: {unsettled}.\nCaution: ")
    assert pickle.loads(pickle.dumps(figure)).image("png") == figure.image("png")


@pytest.mark.parametrize("values", [WINDS, CREEK - 15])
def test_a_narrow_band_or_one_that_is_not_positive_has_a_linear_axis(values):
    assert assess(values, 1, shape=(0.5, 0.1), periods=20).plot("fit").axes[0].get_yscale() == "linear"


def test_alarms_now_panel_shows_the_verdict_and_the_forecast_horizon():
    result = example_result("alarm")
    now = result.plot().axes[-1]
    assert now.get_title("left").startswith("ALARM: " if result.alarm else "No alarm: ")
    assert now.get_title("left").endswith("chance of going above 1.7 in the next 3 hours")
    (ahead,) = now.patches
    span = ahead.get_path().get_extents(ahead.get_patch_transform()).intervalx
    assert [f"{dates.num2date(end + 1e-6):%F %H:%M}" for end in span] == ["2020-07-08 06:00", "2020-07-08 09:00"]


def test_alarm_chart_dates_skip_an_outlier_and_a_weekend():
    values, days = np.sin(np.arange(1000) * 0.3), pd.bdate_range("2000-01-03", periods=1000)
    values[-3] = 900
    now = alarm(values[::-1], 0.9, 2, dates=days[::-1]).plot("now").axes[0]
    drawn = now.lines[0].get_xdata()
    assert list(drawn[~np.isnan(drawn)][-3:]) == list(dates.date2num(days[[-4, -2, -1]]))
    assert (days[-1].day_name(), now.dataLim.x1 - drawn[-1]) == ("Friday", 4)


@pytest.mark.filterwarnings("error")
def test_savefig_follows_the_users_settings_for_files():
    figure, png, pdf = assess(WINDS, 4).plot("record"), io.BytesIO(), io.BytesIO()
    command_image = figure.image("png")
    with matplotlib.rc_context({"savefig.dpi": 30, "pdf.fonttype": 42}):
        figure.savefig(png)
        figure.savefig(pdf, format="pdf")
        assert figure.image("png") == command_image
    assert Image.open(png).width == 9 * 30
    assert b"/FontFile2" in pdf.getvalue()


def test_threads_leave_matplotlibs_settings_alone():
    result, before = assess(WINDS, 4), dict(dict.items(matplotlib.rcParams))
    with ThreadPoolExecutor(4) as pool:
        images = set(pool.map(lambda _: result.plot("record").image("png"), range(6)))
    assert len(images) == 1
    assert dict(dict.items(matplotlib.rcParams)) == before


def test_no_caution_on_a_chart_has_a_flag_or_a_remedy(monkeypatch):
    # The cycle test is slow, and these files get the same cautions with fewer permutations.
    monkeypatch.setattr("edne.records.periodogram.SIMULATIONS", 199)
    cautions = set()
    for path in (ROOT / "tests/tabular/inputs").glob("[tf]*/*.csv"):
        with suppress(InputError):
            result = assess(path, 1)
            assert len(result._doubts) == str(result).count("Caution: ")
            cautions |= set(result._doubts)
    assert len(cautions) > 10
    assert [text for text in cautions if re.search(r"--[a-z]|`|\bIf\b|\bgive\b", text)] == []


def test_a_design_level_and_a_tolerance_limit_are_named_in_the_legend():
    (axes,) = assess(WINDS, 4, risk=0.4, coverage=0.8, confidence=0.95).plot("record").axes
    assert [text.get_text() for text in axes.get_legend().get_texts()] == ["design level 60", "tolerance limit 62"]
