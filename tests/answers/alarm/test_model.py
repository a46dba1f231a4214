import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal, stats

from edne import InputError, alarm
from edne.records.record import Record
from tests.answers.alarm import slow
from tests.released.test_releases import assert_still_holds

SINE = np.sin(2 * np.pi * np.arange(2000) / 20)


def noise(count=20_000):
    return np.random.default_rng(1).normal(size=count)


def red_noise(count=3000):
    return signal.lfilter([1], [1, -0.9], noise(count))


def surges(count=1700):
    """Return a synthetic sea level: a tide plus red noise, with some gaps short enough to interpolate and some not."""
    values = (np.sin(np.arange(count) * 2 * np.pi / 12.42) + red_noise(count) / 3).round(2)
    values[np.r_[100, 300:303, 500:520, 1200:1202, 1400:1404]] = np.nan
    return values


@pytest.mark.parametrize(("level", "ahead", "risk"), [(1.5, 3, 0.1), (1.5, 3, 0.4), (1.2, 12, 0.3)])
def test_results_match_the_slow_reference_implementation(level, ahead, risk):
    result, expected = alarm(surges(), level, ahead, risk=risk).to_dict(), slow.alarm(surges(), level, ahead, risk)
    assert_still_holds(expected, result, 1e-5)


def test_backtest_is_not_fitted_on_its_test_half():
    values = surges()
    backtest = alarm(values, 1.5, 3).backtest
    values[backtest.split : backtest.split + 3] = 8  # These values would distort any fit that used them.
    assert_still_holds(slow.alarm(values, 1.5, 3, 0.1), alarm(values, 1.5, 3).to_dict(), 1e-5)


def test_exceeded_level_gets_no_probability_and_rare_level_is_rejected():
    result = alarm(np.append(surges(), 1.6), 1.5, 6)
    assert (result.state, result.chance, result.alarm) == ("beyond", None, None)
    assert "is already above 1.5" in str(result)
    assert "crossings predicted" in str(result)
    with pytest.raises(InputError, match=r"times in the first half .* in the second.*`edne.assess` with `threshold`"):
        alarm(surges(), 2.6, 6)


def test_white_noise_gives_the_base_rate_and_no_skill():
    result = alarm(np.append(noise(), 0), 2, 5)
    assert result.chance == pytest.approx(1 - stats.norm.cdf(2) ** 5, abs=0.02)
    assert "no_skill" in result.warnings


def test_model_does_not_beat_the_baseline_on_red_noise():
    result = alarm(np.append(red_noise(20_000), 2), 3, 1)
    assert 0.08 < result.chance < 0.14  # The theoretical value is 0.115.
    assert result.warnings == ("no_better",)
    assert f"(alarm when the value reaches {result.backtest.simple.mark:.6g}) does" in str(result)


def test_skill_scores_on_the_papers_arma_process():
    backtest = alarm(signal.lfilter([5.5678, 3.1836], [1, -1.2794, 0.3786], noise()), 40, 2).backtest
    assert 0.24 < backtest.model.skill < 0.34
    assert 0.12 < backtest.simple.skill < 0.21


def test_every_crossing_of_a_sine_wave_gets_a_warning():
    backtest = alarm(SINE, 0.9, 3).backtest
    assert (backtest.crossings, backtest.model.warned, backtest.model.false) == (49, 49, 0)


def test_alarm_that_is_never_on_has_no_baseline_trigger_or_lead_time():
    result = alarm(noise(3000), 2, 1, risk=0.9)
    assert (result.backtest.simple.mark, result.backtest.model.lead, result.backtest.model.alarms) == (None, None, 0)
    assert "the baseline was set to raise none" in str(result)


@pytest.mark.parametrize(("later", "direction"), [(1.3, "low"), (0.8, "high")])
def test_poorly_calibrated_probabilities_raise_a_caution(later, direction):
    result = alarm(noise(6000) * np.repeat([1, later], 3000), 2, 1)
    assert "off" in result.warnings
    assert f"too {direction}" in str(result)
    assert ("few" in result.warnings) == (result.backtest.crossings < 30) == (direction == "high")


@settings(max_examples=10)
@given(st.floats(-150, 150), st.floats(-100, 100))
def test_probability_is_unchanged_by_scaling_shifting_and_negating(exponent, datum):
    unit, values = 10**exponent, red_noise()
    upper_tail, lower_tail = (
        alarm(values, 3.5, 4),
        alarm(-unit * (values + datum), -unit * (3.5 + datum), 4, lower=True),
    )
    assert lower_tail.chance == pytest.approx(upper_tail.chance, rel=1e-6)
    assert lower_tail.backtest.simple.mark == pytest.approx(-unit * (upper_tail.backtest.simple.mark + datum))


@pytest.mark.parametrize(("gap", "state"), [(3, "open"), (4, "gap")])
def test_only_a_short_gap_before_the_last_value_is_interpolated(gap, state):
    values = SINE.copy()
    values[-1 - gap : -1] = np.nan
    result = alarm(values, 0.9, 3)
    assert result.state == state
    assert ("a run of more than 3 missing values" in str(result)) == (state == "gap")


def test_absent_rows_count_as_missing_values_in_any_row_order():
    seconds = np.r_[0:1500, 3 * 10**9 + np.arange(1500)]
    dates = np.datetime64("1900-01-01T00:00:00") + seconds
    blanks = alarm(np.insert(red_noise(), 1500, np.full(4000, np.nan)), 3.5, 4)
    absent = alarm(red_noise()[::-1], 3.5, 4, dates=dates[::-1])
    assert absent.chance == pytest.approx(blanks.chance)
    assert absent.backtest.split - blanks.backtest.split in (0, 3 * 10**9 - 5500)


@pytest.mark.parametrize("order", [1, -1])
def test_trailing_missing_values_raise_the_stale_caution(order):
    hours = pd.date_range("2000-01-01", periods=2030, freq="h")
    result = alarm(np.append(SINE, [np.nan] * 30)[::order], 0.9, 3, dates=hours[::order])
    assert [caution.name for caution in result.cautions] == ["stale"]
    assert "ends with 30 missing values" in str(result)
    assert "at 2000-03-24 07:00.\n" in str(result)
    assert "the dates are read from" not in str(result)


def test_working_days_are_consecutive_steps_in_date_order():
    days = pd.bdate_range("2000-01-03", periods=3000)
    result = alarm(red_noise()[::-1], 3.5, 4, dates=days[::-1])
    assert result.chance == alarm(red_noise(), 3.5, 4).chance
    assert "4 working days" in str(result)


def test_example_raises_an_alarm_and_says_that_its_data_are_synthetic(edne):
    _, out, err = edne("alarm", "--example", "--json")
    result = json.loads(out)
    assert result["alarm"] is True
    assert result["warnings"] == []
    assert "synthetic" in err
    assert "--level is required" in edne("alarm", "tide.csv").err


def test_chart_draws_the_level_and_the_steps_with_the_alarm_on():
    result = alarm(red_noise(1100), 2, 4)
    series, level, false, right = result.plot().axes[0].lines
    assert list(series.get_ydata()) == list(red_noise(1100)[result.backtest.split :])
    assert level.get_ydata()[0] == 2
    assert len(right.get_ydata()) == result.backtest.model.right
    assert len(false.get_ydata()) == result.backtest.model.steps - result.backtest.model.right


@pytest.mark.parametrize("sign", [1, -1])
def test_backtest_panel_of_a_long_record_shows_only_the_stretch_with_the_latest_crossing(sign):
    values = np.append(np.tile(SINE, 2), SINE[:1000] / 2)  # The last 1,000 values never reach the level.
    (axes,) = alarm(sign * values, sign * 0.9, 3, lower=sign < 0).plot("backtest").axes
    series, _, _, right = axes.lines
    steps, drawn = series.get_data()
    assert len(drawn) == 600
    assert list(sign * drawn) == list(values[steps.astype(int) - 1])
    assert steps[sign * drawn > 0.9][-1] == np.flatnonzero(values > 0.9)[-1] - (len(values) - 1)
    assert steps[0] <= right.get_xdata().min() < right.get_xdata().max() <= steps[-1]
    assert axes.get_title("left").startswith("Backtest excerpt: 600 of 2,")


@pytest.mark.parametrize("lower", [False, True])
def test_rare_level_error_suggests_the_lower_tail_only_if_it_was_not_chosen(lower):
    with pytest.raises(InputError, match="at least 10 crossings in each half") as error:
        alarm(SINE, -2 if lower else 2, 3, lower=lower)
    assert ("`lower=True`" in str(error.value)) != lower


@pytest.mark.parametrize(("dates", "label"), [(None, "steps from the last value"), (range(1001, 2001), "year")])
def test_time_axis_without_full_dates_is_labelled(dates, label):
    assert alarm(SINE[:1000], 0.9, 3, dates=dates).plot("now").axes[0].get_xlabel() == label


HOURS = pd.date_range("2000-01-01", periods=2000, freq="h")
AT_RANDOM = HOURS[0] + pd.to_timedelta(np.random.default_rng(1).exponential(1e5, 2000).cumsum().round(), "s")


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        (SINE, {"dates": HOURS[:1000].repeat(2)}, "line 2: this row's date is repeated.*`where`"),
        (SINE, {"dates": AT_RANDOM}, r"not regularly spaced.*`edne.assess` with `threshold`"),
        (Record(SINE, -np.int8(SINE < -0.99)), {}, "<-1 is a censored value"),
        *((SINE, {"ahead": ahead}, "`ahead` must be a whole number from 1 to 100") for ahead in (0, 1.5, 101)),
        *((SINE, {"risk": risk}, "between 0 and 1") for risk in (0, 1)),
        (SINE, {"ahead": 30}, "always crossed within 30 steps"),
        (SINE, {"level": np.inf}, "`level` must be one finite number"),
        *((values, {}, "0 times in the first half") for values in ([0], [0, 1], [0] * 500, [2] * 500)),
    ],
)
def test_invalid_input_is_rejected(values, options, message):
    with pytest.raises(InputError, match=message):
        alarm(values, **{"level": 0.9, "ahead": 3, **options})


@pytest.mark.parametrize(
    ("step", "expected"), [("6min", "only 1.6 hours"), ("1min", "only 16 minutes"), ("30min", None)]
)
def test_short_sampling_interval_caution_says_how_far_the_lags_reach(step, expected):
    result = alarm(surges(), 1.5, 3, dates=pd.date_range("2000", periods=1700, freq=step))
    texts = [caution.text for caution in result.cautions if caution.name == "fine_step"]
    assert result.lags == 16
    assert [expected in text and "hourly" in text for text in texts] == [True] * bool(expected)
