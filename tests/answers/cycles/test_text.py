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
        (YEARS, WAVE - 0.2 * STEPS, ["years 2010 to 2012 will be above the trend line", "It falls by 0.20"]),
        (
            YEARS,
            np.sin(STEPS * np.pi / 9) + (STEPS >= 40) * np.sin(STEPS * np.pi / 9 + 2),
            ["did better than the cycle"],
        ),
        (YEARS, WAVE - 1.5 * (STEPS >= 51), ["values all lie below the median"]),
        (YEARS, np.maximum(WAVE - 0.3, 0), ['a forecast of "below" means "equal to 0"']),
        (YEARS, np.sin(STEPS * np.pi / 7) + (-1) ** STEPS / 2, ["the record covers only 4.2 cycles"]),
        (YEARS, np.sin(STEPS * 2.1) * np.where(STEPS < 45, 1, -0.3), ["tossing a coin"]),
        ({"year": 1950 + STEPS // 2}, WAVE, ["dates repeat"]),
        ({"date": pd.date_range("2000-01-01", periods=60, freq="MS")}, WAVE, ["months 2005-01 to 2005-03 will"]),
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
    assert "will be above the median" in first
    assert read.startswith('Read 60 values of "flow"')


def test_tie_with_the_naive_forecast_raises_a_caution():
    (caution,) = _forecast_cautions(consecutive_timeline(WAVE), 6, CycleBacktest(20, 30, 20))
    assert "as well as the cycle" in caution.message
    assert not list(_forecast_cautions(consecutive_timeline(WAVE), 6, CycleBacktest(20, 30, 19)))


def test_finding_no_cycle_is_a_result_and_not_an_error(edne):
    np.savetxt("rain.txt", np.random.default_rng(1).normal(size=60))
    status, out, _ = edne("cycles", "rain.txt")
    assert status == 0
    assert "No significant cycle was found" in out
    assert "A real cycle can go undetected" in out
    assert "naive forecast" in out


def test_failing_the_red_noise_test_is_explained(edne):
    np.savetxt("spells.txt", persistent(np.random.default_rng(1), 100, 0.8))
    assert "but autocorrelation alone could explain it" in edne("cycles", "spells.txt").out
