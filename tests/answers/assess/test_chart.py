"""What the chart of an assessment draws, read back from its axes."""

import pickle

import numpy as np
import pandas as pd
import pytest
from matplotlib.dates import ConciseDateFormatter

from edne import assess, read_record
from edne.records.record import Record, as_record
from tests.extremes.test_prior import CREEK
from tests.records.synthetic import STORMS, days
from tests.support import WINDS


def assess_and_plot(record, model=None, periods=(), **options):
    assessment = assess(record, 5, extrapolate=model, periods=periods, **options)
    return assessment, assessment.plot().axes


def band_at(axes, period):
    """Return the lower and upper edges of the drawn confidence band at a return period."""
    x, y = axes.collections[0].get_paths()[0].vertices[1:-1].T
    half = len(x) // 2
    outward_edge, return_edge = np.s_[:half], np.s_[:half:-1]
    return sorted(np.interp(np.log(period), np.log(x[edge]), y[edge]) for edge in (outward_edge, return_edge))


@pytest.mark.parametrize("lower", [False, True])
def test_interpolated_band_matches_the_confidence_intervals(lower):
    record = as_record(np.negative(WINDS) if lower else WINDS)
    assessment, (*_, axes) = assess_and_plot(record, "gumbel", (3, 100), lower=lower)
    for return_level in assessment.extrapolation.return_levels:
        assert band_at(axes, return_level.period) == pytest.approx([return_level.low, return_level.high], rel=1e-3)
    periods, values = axes.lines[-1].get_data()
    assert (periods[0], abs(values[0])) == (18, 62)
    assert "the record is short" in axes.figure.texts[0].get_text()
    assert "reported return levels" in [text.get_text() for text in axes.get_legend().get_texts()]


def test_unbounded_confidence_limit_runs_off_the_axes():
    values = 10 + 10 * np.random.default_rng(3).pareto(1, 13)
    assessment, (*_, axes) = assess_and_plot(as_record(values, range(2000, 2013)), "pareto", 100, threshold=10)
    assert assessment.extrapolation.return_levels[0].high is None
    assert band_at(axes, 100)[1] > 10 * axes.get_ylim()[1]


def test_peaks_chart_shows_the_whole_series_and_a_wide_band_on_a_log_axis():
    record = read_record(STORMS)
    assessment, (whole, chances, fitted) = assess_and_plot(record, "pareto", threshold=25, apart=3)
    series, threshold, peaks = whole.lines
    assert (np.nanmax(series.get_ydata()), threshold.get_ydata()[0]) == (record.values.max(), 25)
    assert sorted(peaks.get_ydata()) == sorted(assessment.peaks.values)
    assert 2000 < peaks.get_xdata().min() < peaks.get_xdata().max() < 2010
    assert (chances.get_xlim()[0], fitted.get_xlabel()) == (25, "return period (years)")
    assert band_at(fitted, 100) == pytest.approx([114.21, 1420.1], rel=1e-3)  # from a separate implementation
    assert fitted.get_yscale() == "log"
    periods, values = fitted.lines[-1].get_data()
    assert (periods[0], values[0]) == (assessment.peaks.years, assessment.largest)


def test_chart_title_names_the_trial_unit():
    _, (record, chances) = assess_and_plot(as_record(WINDS, days(17)))
    assert isinstance(record.xaxis.get_major_formatter(), ConciseDateFormatter)
    assert chances.get_title("left").endswith("in 5 future days")


def test_largest_of_17_is_drawn_with_probability_5_in_22_for_5_trials():
    _, (_, chances) = assess_and_plot(as_record(WINDS))
    levels, heights = chances.lines[0].get_data()
    assert (levels[0], heights[0]) == (62, pytest.approx(5 / 22))


def test_axis_includes_the_design_level_and_its_confidence_interval():
    result = pickle.loads(pickle.dumps(assess(STORMS, 5, extrapolate=True, threshold=25, apart=3, risk=0.1)))
    axes = result.plot().axes[-1]
    bottom, top = axes.get_ylim()
    (line,) = (line for line in axes.lines if line.get_label().startswith("fitted design level"))
    assert line.get_ydata()[0] == result.extrapolation.design.safe_level < top
    assert bottom < result.extrapolation.design.low < result.extrapolation.design.high < top


def test_the_caution_for_each_cause_appears_above_the_panels():
    result, (axes, _) = assess_and_plot(
        as_record([wind + 40 for wind in WINDS] + WINDS, range(1950, 1984)), threshold=30
    )
    assert {"shift", "yearly"} <= {caution.name for caution in result.cautions}
    heading = axes.figure.texts[0].get_text().replace("\n", " ")
    printed = [line for line in str(result).splitlines() if line.startswith("Caution: ")]
    assert heading.count("Caution: ") == len(printed) < len(result.cautions)
    for line in printed:
        assert line.partition(". ")[0] in heading


def line_labelled(axes, start):
    (line,) = (line for line in axes.lines if line.get_label().startswith(start))
    return line


def assert_level_is_drawn(figure, name, level):
    """Assert that all three panels draw the level inside their limits, and name it in their legends."""
    record, chance, fit = figure.axes
    for axes, coordinate, limits in (
        (record, 1, record.get_ylim()),
        (chance, 0, chance.get_xlim()),
        (fit, 1, fit.get_ylim()),
    ):
        line = line_labelled(axes, name)
        assert list(line.get_data()[coordinate]) == [level, level]
        assert limits[0] < level < limits[1]
        assert line.get_label() in [text.get_text() for text in axes.get_legend().get_texts()]


@pytest.mark.parametrize("sign", [1, -1])
def test_every_panel_draws_both_design_levels_and_the_tolerance_limit(sign):
    options = {"risk": 0.4, "coverage": 0.8, "confidence": 0.95, "extrapolate": "gumbel", "lower": sign < 0}
    result = assess(sign * np.array(WINDS), 4, **options)
    figure = result.plot()
    assert_level_is_drawn(figure, "fitted design level", result.extrapolation.design.safe_level)
    assert_level_is_drawn(figure, "distribution-free design level", sign * 60)
    assert_level_is_drawn(figure, "tolerance limit", sign * 62)


@pytest.mark.parametrize(("offset", "scale"), [(0, "log"), (-15, "linear")])
def test_design_level_far_beyond_the_record_is_in_view_and_on_a_log_axis_if_possible(offset, scale):
    result = assess(CREEK + offset, 50, risk=0.1, extrapolate=True)
    figure = result.plot()
    assert_level_is_drawn(figure, "fitted design level", result.extrapolation.design.safe_level)
    assert (figure.axes[0].get_yscale(), figure.axes[1].get_xscale()) == (scale, scale)


def test_censored_values_are_triangles_in_every_panel():
    censoring = np.zeros(19, np.int8)
    censoring[-2:] = -1, 1
    record, chance, fit = assess(Record(np.array([*WINDS, 40.0, 50.0]), censoring), 4, extrapolate="gumbel").plot().axes
    for axes, coordinate, markers in (record, 1, "v^"), (chance, 0, "<>"), (fit, 1, "v^"):
        for side, limit, marker in zip(("lower", "higher"), (40, 50), markers, strict=True):
            line = line_labelled(axes, f"censored (true value is {side})")
            assert (line.get_marker(), list(line.get_data()[coordinate])) == (marker, [limit])
    assert list(line_labelled(record, "measured").get_ydata()) == list(WINDS)


@pytest.mark.parametrize("options", [{}, {"dates": days(2500)}, {"dates": days(2500), "threshold": 2}])
def test_censored_values_are_marked_in_a_long_record(options):
    values = np.random.default_rng(1).normal(size=2500)
    censoring = -np.int8(values < -2)
    values = values.clip(-2)
    cells = [f"<{value}" if is_censored else str(value) for value, is_censored in zip(values, censoring, strict=True)]
    (axes,) = assess({"x": cells}, 4, **options).plot("record").axes
    assert list(line_labelled(axes, "censored").get_ydata()) == [-2] * np.count_nonzero(censoring)


@pytest.mark.parametrize("count", [17, 30_000])
def test_undated_values_are_not_joined_and_keep_their_extremes(count):
    values = np.random.default_rng(1).normal(size=count)
    (dots,) = assess(values, 4).plot("record").axes[0].lines
    assert dots.get_linestyle() == "None"
    assert (dots.get_ydata().min(), dots.get_ydata().max()) == (values.min(), values.max())
    assert len(dots.get_ydata()) <= 21_000


def test_dated_values_are_joined_in_time_order():
    line = assess(WINDS, 4, dates=range(1966, 1949, -1)).plot("record").axes[0].lines[0]
    assert (line.get_linestyle(), list(line.get_ydata())) == ("-", list(WINDS)[::-1])


@pytest.mark.parametrize(("step", "dates"), [("D", "2000-01-01 to 2000-01-17"), ("h", "2000-01-01")])
def test_record_title_gives_the_dates_without_the_time_of_day(step, dates):
    result = assess(WINDS, 4, dates=pd.date_range("2000", periods=17, freq=step))
    assert result.plot("record").axes[0].get_title("left") == f"Observations, {dates}"
