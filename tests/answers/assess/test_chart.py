"""What the chart of an assessment draws, read back from its axes."""

import pickle

import numpy as np
import pytest

from edne import assess, read_record
from edne.records.record import as_record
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
    assert "return levels in the table" in [text.get_text() for text in axes.get_legend().get_texts()]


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
    assert (chances.get_xlim()[0], fitted.get_xlabel()) == (25, "return period, in years")
    assert band_at(fitted, 100) == pytest.approx([114.21, 1420.1], rel=1e-3)  # from a separate implementation
    assert fitted.get_yscale() == "log"
    periods, values = fitted.lines[-1].get_data()
    assert (periods[0], values[0]) == (assessment.peaks.years, assessment.largest)


def test_chart_title_names_the_trial_unit():
    _, (record, chances) = assess_and_plot(as_record(WINDS, days(17)))
    assert record.get_xlabel() == "date"
    assert chances.get_title("left").endswith("in 5 future days")


def test_largest_of_17_is_drawn_with_probability_5_in_22_for_5_trials():
    _, (_, chances) = assess_and_plot(as_record(WINDS))
    levels, heights = chances.lines[0].get_data()
    assert (levels[0], heights[0]) == (62, pytest.approx(5 / 22))


def test_axis_includes_the_design_level_and_its_confidence_interval():
    result = pickle.loads(pickle.dumps(assess(STORMS, 5, extrapolate=True, threshold=25, apart=3, risk=0.1)))
    axes = result.plot().axes[-1]
    bottom, top = axes.get_ylim()
    (line,) = (line for line in axes.lines if line.get_label().startswith("design level"))
    assert line.get_ydata()[0] == result.extrapolation.design.safe_level < top
    assert bottom < result.extrapolation.design.low < result.extrapolation.design.high < top


def test_every_caution_appears_above_the_panels():
    result, (axes, _) = assess_and_plot(
        as_record([wind + 40 for wind in WINDS] + WINDS, range(1950, 1984)), threshold=30
    )
    assert {"shift", "yearly"} <= {caution.name for caution in result.cautions}
    for caution in result.cautions:
        assert caution.text.partition(". ")[0] in axes.figure.texts[0].get_text().replace("\n", " ")
