import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy import linalg, signal
from statsmodels.datasets import co2, sunspots

from edne import InputError, assess, cycles
from edne.records.periodogram import Periodogram
from tests.support import persistent


def test_sunspot_cycle_matches_a_separate_implementation():
    """The figures are from a separate implementation. The rows may come in any order."""
    data = sunspots.load().data.sample(frac=1, random_state=1)
    result = cycles(data.SUNACTIVITY, dates=data.YEAR)
    assert (result.period, result.share, result.amplitude, result.persistence) == pytest.approx(
        (11.0111, 0.27552, 29.946, 0.83409), rel=1e-4
    )
    assert (result.p, result.p_red, *vars(result.backtest).values()) == (0.0005, 0.0005, 117, 154, 126)
    assert [item.at for item in result.forecast if item.side == "above"] == list(range(2011, 2017))


@settings(max_examples=20)
@given(st.sets(st.integers(1, 40), min_size=12), st.integers(0, 99))
@example({*range(1, 90), 101}, 0)  # a prime span
def test_variance_shares_match_least_squares(times, seed):
    times = np.array(sorted(times))
    values, periodogram = np.random.default_rng(seed).normal(size=len(times)), Periodogram(times)
    for frequency, share in list(zip(periodogram.frequencies, periodogram.shares(values), strict=True))[::-17]:
        design = np.c_[
            np.ones(len(times)), np.cos(2 * np.pi * frequency * times), np.sin(2 * np.pi * frequency * times)
        ]
        residuals = values - design @ linalg.lstsq(design, values, cond=1e-7)[0]
        assert share == pytest.approx(1 - residuals @ residuals / len(values) / values.var(), abs=1e-8)


def test_missing_value_keeps_its_place_in_time():
    values = np.where(np.arange(60) % 7 == 3, np.nan, np.sin(np.arange(60) * np.pi / 3 + 0.3))
    result = cycles(values, ahead=5)
    assert (result.period, result.gaps) == (pytest.approx(6, abs=0.02), 8)
    assert [(item.at, item.side) for item in result.forecast] == list(
        enumerate(["below"] + ["above"] * 3 + ["below"], 60)
    )


def wave_with_trend(count, slope=0.2):
    """Return a sine wave with a period of six steps, plus a linear trend and noise."""
    steps = np.arange(1, count + 1)
    return np.sin(steps * np.pi / 3 + 0.5) + slope * steps + np.random.default_rng(1).normal(0, 0.3, count)


def test_trend_is_removed_before_the_search():
    values = wave_with_trend(60)
    result, detrended = cycles(values, ahead=6), cycles(signal.detrend(values))
    assert (result.trend, detrended.trend) == (pytest.approx(np.polyfit(range(60), values, 1)[0]), None)
    for key in "period", "share", "amplitude", "persistence":
        assert getattr(result, key) == pytest.approx(getattr(detrended, key))
    assert [item.side for item in result.forecast] == ["above"] * 2 + ["below"] * 3 + ["above"]


def test_annual_cycle_is_found_in_mauna_loa_co2():
    result = cycles(co2.load().data.co2["1990":].resample("MS").mean())
    assert result.found is True
    assert round(result.period) == 12
    assert result.trend > 0


@pytest.mark.parametrize(("share", "is_taken_out"), [(0.24, False), (0.26, True)])
def test_trend_is_removed_only_if_it_explains_over_a_quarter_of_the_variance(share, is_taken_out):
    rest, line = signal.detrend(wave_with_trend(24)), np.arange(24)
    values = rest / rest.std() * (1 - share) ** 0.5 + line / line.std() * share**0.5
    assert (cycles(values).trend is not None) == is_taken_out


def test_a_trend_with_noise_alone_seldom_has_a_cycle():
    rng = np.random.default_rng(1)
    result = [cycles(0.2 * np.arange(30) + rng.normal(size=30)) for _ in range(12)]
    assert all(item.trend for item in result)
    assert sum(item.p < 0.05 for item in result) <= 2


def test_each_simulated_record_is_detrended_separately():
    records, times = np.random.default_rng(1).normal(size=(3, 30)).cumsum(axis=1), np.arange(30)
    expected = Periodogram(times).shares(signal.detrend(records))
    assert Periodogram(times, detrend=True).shares(records) == pytest.approx(expected)


def test_backtest_refits_the_trend_from_earlier_values():
    values, times = wave_with_trend(40) + (np.arange(40) / 18) ** 2, np.arange(40)
    hits = naive_hits = 0
    for index in range(20, 40):
        deviations = values - np.polyval(np.polyfit(times[:index], values[:index], 1), times)
        wave = Periodogram(times[:index]).strongest(deviations[:index])
        hits += (wave.at(times)[index] > 0) == (deviations[index] > 0)
        naive_hits += (deviations[index - 1] > 0) == (deviations[index] > 0)
    assert vars(cycles(values).backtest) == {"hits": hits, "trials": 20, "naive_hits": naive_hits}


def test_cycle_check_of_assess_removes_the_same_trend():
    values = 0.2 * np.arange(60) + np.random.default_rng(1).exponential(size=60)
    check, result = assess(values, future=1).checks[2], cycles(values)
    assert (check.statistic, check.p_value) == (result.share, result.p)
    many = assess(wave_with_trend(6000), future=1).checks[2]
    assert "about 6 steps" in many.finding
    assert many.statistic > 0.5


def test_monthly_values_are_placed_by_date_despite_absent_or_reversed_rows():
    months = pd.Series(wave_with_trend(60, slope=0), pd.date_range("2000-01-01", periods=60, freq="MS"))
    months.iloc[[7, 8, 30]] = np.nan
    in_order, newest_first = cycles(months.to_numpy()), cycles(months.dropna()[::-1])
    assert (newest_first.period, newest_first.gaps, newest_first.forecast) == (in_order.period, 3, in_order.forecast)


def test_steps_count_from_the_first_row_even_if_its_value_is_missing():
    months = pd.Series(wave_with_trend(40, slope=0), pd.date_range("2000-01-01", periods=40, freq="MS"))
    months.iloc[:2] = np.nan
    assert cycles(months).forecast[0].at == 41


def test_annual_peaks_are_placed_by_water_year():
    dates = [f"{year - 1}-11-15" if year % 3 else f"{year}-03-15" for year in range(1971, 2011)]
    result = cycles(wave_with_trend(40, slope=0), dates=dates)
    assert (result.unit, result.gaps, result.forecast[0].at) == ("year", 0, 2011)


def test_backtest_skips_values_equal_to_the_median():
    assert cycles([1, 2, 2, 3] * 6).backtest.trials == 6


def test_a_working_week_is_five_steps():
    load = pd.Series(
        np.tile([9, 6, 3, 2, 5], 8) + wave_with_trend(40, slope=0) / 9, pd.bdate_range("2020-01-06", periods=40)
    )
    assert round(cycles(load).period) == 5


def test_red_noise_often_passes_the_permutation_test_but_seldom_gets_a_forecast():
    rng = np.random.default_rng(1)
    result = [cycles(persistent(rng, 100, 0.6)) for _ in range(16)]
    assert sum(item.p < 0.05 for item in result) >= 6
    assert sum(bool(item.forecast) for item in result) <= 1


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        ([1, 3, 2] * 6, {}, "only 18 values, and at least 20"),
        ([1, 3, 2] * 1667, {}, "annual totals"),
        ([1, None, 2, None] * 20, {}, "the limit is one third"),
        ([4] * 20, {}, "all equal"),
        (range(20), {}, "sorted"),
        ([1, 3, 2] * 7, {"ahead": 1001}, "ahead"),
    ],
)
def test_unsuitable_input_is_rejected(values, options, message):
    with pytest.raises(InputError, match=message):
        cycles(values, **options)
