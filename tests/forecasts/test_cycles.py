import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy import linalg
from statsmodels.datasets import sunspots

from edne import InputError, cycles
from edne.records.periodogram import Periodogram
from tests.support import persistent


def test_sunspots():
    """The figures are from a separate implementation. The rows may come in any order."""
    data = sunspots.load().data.sample(frac=1, random_state=1)
    found = cycles(data.SUNACTIVITY, dates=data.YEAR)
    assert (found.period, found.share, found.amplitude, found.persistence) == pytest.approx(
        (11.0111, 0.27552, 29.946, 0.83409), rel=1e-4
    )
    assert (found.p, found.p_red, *vars(found.backtest).values()) == (0.0005, 0.0005, 117, 154, 126)
    assert [each.at for each in found.forecast if each.side == "above"] == list(range(2011, 2017))


@settings(max_examples=20)
@given(st.sets(st.integers(1, 40), min_size=12), st.integers(0, 99))
@example({*range(1, 90), 101}, 0)  # a prime span
def test_shares_against_least_squares(times, seed):
    times = np.array(sorted(times))
    values, search = np.random.default_rng(seed).normal(size=len(times)), Periodogram(times)
    for frequency, share in list(zip(search.frequencies, search.shares(values), strict=True))[::-17]:
        design = np.c_[
            np.ones(len(times)), np.cos(2 * np.pi * frequency * times), np.sin(2 * np.pi * frequency * times)
        ]
        residuals = values - design @ linalg.lstsq(design, values, cond=1e-7)[0]
        assert share == pytest.approx(1 - residuals @ residuals / len(values) / values.var(), abs=1e-8)


def test_a_gap_keeps_its_place():
    values = np.where(np.arange(60) % 7 == 3, np.nan, np.sin(np.arange(60) * np.pi / 3 + 0.3))
    found = cycles(values, ahead=5)
    assert (found.period, found.gaps) == (pytest.approx(6, abs=0.02), 8)
    assert [(each.at, each.side) for each in found.forecast] == list(
        enumerate(["below"] + ["above"] * 3 + ["below"], 60)
    )


def test_long_spells_fool_the_shuffles_but_seldom_give_a_forecast():
    rng = np.random.default_rng(1)
    found = [cycles(persistent(rng, 100, 0.6)) for _ in range(16)]
    assert sum(each.p < 0.05 for each in found) >= 6
    assert sum(bool(each.forecast) for each in found) <= 1


@pytest.mark.parametrize(
    ("values", "options", "words"),
    [
        ([1, 3, 2] * 6, {}, "too short"),
        ([1, 3, 2] * 1667, {}, "yearly totals"),
        ([1, None, 2, None] * 20, {}, "over a third"),
        ([4] * 20, {}, "all equal"),
        (range(20), {}, "sorted"),
        ([1, 3, 2] * 7, {"ahead": 1001}, "ahead"),
    ],
)
def test_refusals(values, options, words):
    with pytest.raises(InputError, match=words):
        cycles(values, **options)
