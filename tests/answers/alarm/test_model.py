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


def spells(count=3000):
    return signal.lfilter([1], [1, -0.9], noise(count))


def surges(count=1700):
    """A made-up sea: a tide, spells of weather, short gaps that are bridged and a long one that is not."""
    values = (np.sin(np.arange(count) * 2 * np.pi / 12.42) + spells(count) / 3).round(2)
    values[np.r_[100, 300:303, 500:520, 1200:1202, 1400:1404]] = np.nan
    return values


@pytest.mark.parametrize(("level", "ahead", "risk"), [(1.5, 3, 0.1), (1.5, 3, 0.4), (1.2, 12, 0.3)])
def test_against_a_slow_and_plain_reckoning(level, ahead, risk):
    found, expected = alarm(surges(), level, ahead, risk=risk).to_dict(), slow.alarm(surges(), level, ahead, risk)
    assert_still_holds(expected, found, 1e-5)


def test_the_backtest_learns_nothing_from_its_later_half():
    values = surges()
    test = alarm(values, 1.5, 3).backtest
    values[test.split : test.split + 3] = 8  # which would bend any fit that saw it
    assert_still_holds(slow.alarm(values, 1.5, 3, 0.1), alarm(values, 1.5, 3).to_dict(), 1e-5)


def test_a_level_that_is_already_passed_and_one_that_is_too_rare():
    found = alarm(np.append(surges(), 1.6), 1.5, 6)
    assert (found.state, found.chance, found.alarm) == ("beyond", None, None)
    assert "is already above 1.5" in str(found)
    assert "crossings warned" in str(found)
    with pytest.raises(InputError, match=r"times in the first half .* in the second.*`edne.assess` with `threshold`"):
        alarm(surges(), 2.6, 6)


def test_white_noise_has_the_usual_chance_and_no_skill():
    found = alarm(np.append(noise(), 0), 2, 5)
    assert found.chance == pytest.approx(1 - stats.norm.cdf(2) ** 5, abs=0.02)
    assert "no_skill" in found.warnings


def test_mere_persistence_is_no_better_than_the_plain_rule():
    found = alarm(np.append(spells(20_000), 2), 3, 1)
    assert 0.08 < found.chance < 0.14  # by theory it is 0.115
    assert found.warnings == ("no_better",)
    assert f"watching for the mark of {found.backtest.simple.mark:.6g}," in str(found)


def test_the_papers_model():
    test = alarm(signal.lfilter([5.5678, 3.1836], [1, -1.2794, 0.3786], noise()), 40, 2).backtest
    assert 0.24 < test.model.skill < 0.34
    assert 0.12 < test.simple.skill < 0.21


def test_a_pure_wave_is_warned_of_every_time():
    test = alarm(SINE, 0.9, 3).backtest
    assert (test.crossings, test.model.warned, test.model.false) == (49, 49, 0)


def test_a_rule_that_is_never_on_has_no_mark_and_no_lead():
    found = alarm(noise(3000), 2, 1, risk=0.9)
    assert (found.backtest.simple.mark, found.backtest.model.lead, found.backtest.model.alarms) == (None, None, 0)
    assert "no mark" in str(found)


@pytest.mark.parametrize(("later", "way"), [(1.3, "low"), (0.8, "high")])
def test_chances_that_did_not_come_true_are_owned(later, way):
    found = alarm(noise(6000) * np.repeat([1, later], 3000), 2, 1)
    assert "off" in found.warnings
    assert f"too {way}" in str(found)
    assert ("few" in found.warnings) == (found.backtest.crossings < 30) == (way == "high")


@settings(max_examples=10)
@given(st.floats(-150, 150), st.floats(-100, 100))
def test_neither_the_unit_nor_the_side_changes_a_chance(exponent, datum):
    unit, values = 10**exponent, spells()
    highs, lows = alarm(values, 3.5, 4), alarm(-unit * (values + datum), -unit * (3.5 + datum), 4, lower=True)
    assert lows.chance == pytest.approx(highs.chance, rel=1e-6)
    assert lows.backtest.simple.mark == pytest.approx(-unit * (highs.backtest.simple.mark + datum))


@pytest.mark.parametrize(("gap", "state"), [(3, "open"), (4, "gap")])
def test_a_short_gap_before_the_last_value_is_bridged(gap, state):
    values = SINE.copy()
    values[-1 - gap : -1] = np.nan
    found = alarm(values, 0.9, 3)
    assert found.state == state
    assert ("follows a gap" in str(found)) == (state == "gap")


def test_absent_rows_are_gaps_however_long_and_in_any_order():
    seconds = np.r_[0:1500, 3 * 10**9 + np.arange(1500)]
    dates = np.datetime64("1900-01-01T00:00:00") + seconds
    blanks = alarm(np.insert(spells(), 1500, np.full(4000, np.nan)), 3.5, 4)
    absent = alarm(spells()[::-1], 3.5, 4, dates=dates[::-1])
    assert absent.chance == pytest.approx(blanks.chance)
    assert absent.backtest.split - blanks.backtest.split in (0, 3 * 10**9 - 5500)


@pytest.mark.parametrize("order", [1, -1])
def test_a_gauge_that_has_fallen_silent_is_doubted(order):
    hours = pd.date_range("2000-01-01", periods=2030, freq="h")
    found = alarm(np.append(SINE, [np.nan] * 30)[::order], 0.9, 3, dates=hours[::order])
    assert [caution.name for caution in found.cautions] == ["stale"]
    assert "ends in 30 rows with no value" in str(found)
    assert "dated by" not in str(found)


def test_working_days_count_as_rows_in_order_of_time():
    days = pd.bdate_range("2000-01-03", periods=3000)
    found = alarm(spells()[::-1], 3.5, 4, dates=days[::-1])
    assert found.chance == alarm(spells(), 3.5, 4).chance
    assert "4 working days" in str(found)


def test_the_example_is_of_use_and_says_that_it_is_made_up(edne):
    _, out, err = edne("alarm", "--example", "--json")
    found = json.loads(out)
    assert found["alarm"] is True
    assert found["warnings"] == []
    assert "made-up" in err
    assert "--level is needed" in edne("alarm", "tide.csv").err


def test_the_chart_draws_the_level_and_the_steps_that_were_on():
    found = alarm(spells(), 3.5, 4)
    series, level, false, right = found.plot().axes[0].lines
    assert list(series.get_ydata()) == list(spells()[found.backtest.split :])
    assert level.get_ydata()[0] == 3.5
    assert len(right.get_ydata()) == found.backtest.model.right
    assert len(false.get_ydata()) == found.backtest.model.steps - found.backtest.model.right


HOURS = pd.date_range("2000-01-01", periods=2000, freq="h")
AT_RANDOM = HOURS[0] + pd.to_timedelta(np.random.default_rng(1).exponential(1e5, 2000).cumsum().round(), "s")


@pytest.mark.parametrize(
    ("values", "options", "words"),
    [
        (SINE, {"dates": HOURS[:1000].repeat(2)}, "line 2: its date repeats.*`where`"),
        (SINE, {"dates": AT_RANDOM}, r"keep no step.*`edne.assess` with `threshold`"),
        (Record(SINE, -np.int8(SINE < -0.99)), {}, "<-1 is a censored value"),
        *((SINE, {"ahead": ahead}, "ahead must be a whole number from 1 to 100") for ahead in (0, 1.5, 101)),
        *((SINE, {"risk": risk}, "between 0 and 1") for risk in (0, 1)),
        (SINE, {"ahead": 30}, "always crossed within 30 steps"),
        (SINE, {"level": np.inf}, "level must be one finite number"),
        *((values, {}, "0 times in the first half") for values in ([0], [0, 1], [0] * 500, [2] * 500)),
    ],
)
def test_refusals(values, options, words):
    with pytest.raises(InputError, match=words):
        alarm(values, **{"level": 0.9, "ahead": 3, **options})


@pytest.mark.parametrize(("step", "said"), [("6min", "only 1.6 hours"), ("1min", "only 16 minutes"), ("30min", None)])
def test_a_fine_step_says_how_far_the_forecast_looks_back(step, said):
    found = alarm(surges(), 1.5, 3, dates=pd.date_range("2000", periods=1700, freq=step))
    texts = [caution.text for caution in found.cautions if caution.name == "fine_step"]
    assert found.lags == 16
    assert [said in text and "hourly" in text for text in texts] == [True] * bool(said)
