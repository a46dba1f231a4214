import numpy as np
import pandas as pd
import pytest

from edne.answers.cycles.model import CycleBacktest, _forecast_cautions
from edne.records.timeline import consecutive_timeline
from tests.support import persistent

STEPS = np.arange(60)
WAVE = np.sin(STEPS * np.pi / 3 + 0.5) + np.random.default_rng(1).normal(0, 0.2, 60)
YEARS = {"year": 1950 + STEPS}


@pytest.mark.parametrize(
    ("times", "values", "expected"),
    [
        (YEARS, WAVE - 0.2 * STEPS, ["years 2010 to 2012 should be above the line", "line that falls 0.20"]),
        (YEARS, np.sin(STEPS * np.pi / 9) + (STEPS >= 40) * np.sin(STEPS * np.pi / 9 + 2), ["better than the wave"]),
        (YEARS, WAVE - 1.5 * (STEPS >= 51), ["values all lie below the median"]),
        (YEARS, np.maximum(WAVE - 0.3, 0), ['read "below" as "at"']),
        (YEARS, np.sin(STEPS * np.pi / 7) + (-1) ** STEPS / 2, ["turns of this cycle"]),
        (YEARS, np.sin(STEPS * 2.1) * np.where(STEPS < 45, 1, -0.3), ["tossed coin"]),
        ({"year": 1950 + STEPS // 2}, WAVE, ["dates repeat"]),
        ({"date": pd.date_range("2000-01-01", periods=60, freq="MS")}, WAVE, ["months 2005-01 to 2005-03 should"]),
        ({"date": pd.date_range("2000-01-01", periods=60, freq="7D")}, WAVE, ["weeks 2001-02-24 to 2001-03-10"]),
        ({"date": pd.date_range("2000-01-01", periods=60, freq="h")}, WAVE, ["hours 2000-01-03T12:00 to"]),
    ],
    ids=[
        "trend",
        "phase shift",
        "level shift",
        "ties at the median",
        "few cycles",
        "sign flip",
        "repeated years",
        "monthly",
        "weekly",
        "hourly",
    ],
)
def test_summary_gives_the_forecast_and_its_cautions(opening, times, values, expected):
    text = opening("cycles", {**times, "flow": values.round(2)})
    assert [phrase for phrase in expected if phrase not in text] == []


def test_clear_cycle_has_no_caution(opening):
    first, _, _, read = opening("cycles", {**YEARS, "flow": WAVE.round(2)}).splitlines()
    assert "should be above the median" in first
    assert read.startswith('Read 60 values of "flow"')


def test_tie_with_the_naive_forecast_raises_a_caution():
    (caution,) = _forecast_cautions(consecutive_timeline(WAVE), 6, CycleBacktest(20, 30, 20))
    assert "as well as the wave" in caution.message
    assert not list(_forecast_cautions(consecutive_timeline(WAVE), 6, CycleBacktest(20, 30, 19)))


def test_finding_no_cycle_is_a_result_and_not_an_error(edne):
    np.savetxt("rain.txt", np.random.default_rng(1).normal(size=60))
    status, out, _ = edne("cycles", "rain.txt")
    assert status == 0
    assert "no cycle to forecast from" in out
    assert "can hide a real cycle" in out
    assert "naive guess" in out


def test_failing_the_red_noise_test_is_explained(edne):
    np.savetxt("spells.txt", persistent(np.random.default_rng(1), 100, 0.8))
    assert "Set against what they give at each period, a wave stands out as much in" in edne("cycles", "spells.txt").out
