import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from edne import InputError, losses

SMALL = {"year": [2001, 2002, 2004, 2005] * 3, "loss": [3, 9, 4, 30, 2, 5, 8, 6, 2, 14, 3, 7]}


def extract_figures(result):
    model = result["averaged"]
    chances = [chance for item in model["levels"] for chance in (item["per_year"], item["at_least_one"])]
    quantiles = [item["total"] for item in model["quantiles"]]
    return (model["tail_from"], model["tail_events"], model["dispersion"]), [*quantiles, *chances]


def test_example_matches_a_separate_implementation(edne):
    """The figures here and below come from a separate implementation, confirmed by simulation to within 0.9%."""
    result = json.loads(edne("losses", "--example", "--future", 10, "--level", 250, "--level", 677.5, "--json").out)
    exact, approximate = extract_figures(result)
    assert exact == pytest.approx((9.4, 38, 1.374582), abs=1e-6)
    assert approximate == pytest.approx(
        [28.769, 101.24, 398.33, 794.12, 5628.1, 0.17104, 0.79901, 0.058111, 0.40619], 0.01
    )
    assert result["cautions"] == []


def test_small_list_matches_a_separate_implementation():
    exact, approximate = extract_figures(losses(SMALL, future=5, levels=[43, 100]).to_dict())
    assert exact == (2, 10, 1.01)
    assert approximate == pytest.approx([0, 15.933, 58.002, 83.308, 242.49, 0.16836, 0.52354, 0.035611, 0.13904], 0.01)


@settings(max_examples=12)
@given(st.lists(st.sampled_from([1, 1, 1, 2, 3, 50, 10**8]), min_size=10, max_size=30), st.integers(-90, 90))
def test_quantiles_agree_with_exceedance_probabilities_in_any_unit(sizes, exponent):
    events = {
        "year": 2000 + np.arange(len(sizes)) % 6,
        "loss": np.multiply(sizes, 10.0**exponent),
        "id": ["a"] * len(sizes),
    }
    try:
        quantiles = [item.total for item in losses(events, column="loss").averaged.quantiles]
    except InputError:
        assert len(set(sizes)) == 1
        return
    assert quantiles == sorted(quantiles)
    if quantiles[-1] < 1e100:
        (answer,) = losses(events, column="loss", levels=quantiles[-1], future=3).averaged.levels
        assert answer.per_year < 0.012
        assert answer.per_year <= answer.at_least_one <= 1 - (1 - answer.per_year) ** 3


def test_one_huge_loss_among_small_ones_raises_the_lone_caution():
    sizes = np.random.default_rng(1).uniform(1, 2, 200)
    years = 1990 + np.arange(200) // 10 + np.arange(200) % 7 // 6
    assert "lone" not in [item.name for item in losses({"year": years, "loss": sizes}).cautions]
    result = losses({"year": years, "loss": np.append(sizes[1:], 5000)})
    assert result.cautions[0].name == "lone"


def test_summary_gives_only_the_predictive_model_and_the_table_gives_all(edne):
    summary, _, rest = edne("losses", "--example", "--future", 10).out.partition("\n\n")
    assert "Under the fitted model, the chance is 0.406." in summary
    assert "true exceedance probability may be between 0.5% and 2%" in summary
    assert "log-gamma" not in summary
    assert "predictive model   observed sizes   log-gamma sizes" in rest


def list_of(sizes, years=10):
    return {"year": 2000 + np.arange(len(sizes)) % years, "loss": np.random.default_rng(1).permutation(sizes)}


def exact_exceedance(counts_by_amount, years, level):
    """Sum over the negative binomial count and the binomial split between two amounts, for nearly even counts."""
    (small, small_count), (large, large_count) = counts_by_amount.items()
    events = small_count + large_count
    counts = np.arange(150)
    most_large = (level - small * counts) // (large - small)
    exceeds = stats.binom.sf(most_large, counts, large_count / events)
    rates = events / years * np.exp(np.sqrt(3 * 1.01 / events) * np.array([-1, 0, 1]))
    return np.average([stats.nbinom.pmf(counts, rate / 0.01, 1 / 1.01) @ exceeds for rate in rates], weights=[1, 4, 1])


def test_fixed_payouts_have_no_tail_and_match_an_exact_sum():
    payouts = {10_000: 70, 100_000: 165}
    levels = [100_000, 650_000, 699_999, 700_000, 1_400_000]
    result = losses(list_of(np.repeat([*payouts], [*payouts.values()]), 30), column="loss", levels=levels)
    assert (result.averaged.tail_from, result.averaged.tail_events) == (100_000, 0)
    expected = [exact_exceedance(payouts, 30, level) for level in levels]
    assert [item.per_year for item in result.averaged.levels] == pytest.approx(expected, rel=1e-4)
    assert "no single loss can exceed the largest observed, 100,000" in str(result).partition("\n\n")[0]
    assert all(axes.has_data() for axes in result.plot().axes)


@settings(max_examples=8)
@given(st.integers(1, 6), st.integers(7, 12), st.integers(1, 40), st.sampled_from([0.01, 1, 2500, 1e30]))
def test_a_total_of_fixed_amounts_that_equals_the_level_does_not_exceed_it(small, large, level, unit):
    sizes = unit * np.repeat([small, large], [12, 18])
    (answer,) = losses(list_of(sizes), column="loss", levels=unit * level).averaged.levels
    assert answer.per_year == pytest.approx(exact_exceedance({small: 12, large: 18}, 10, level), rel=1e-4)


@pytest.mark.parametrize(
    ("largest", "tail_from", "tail_events"),
    [
        ([50] * 3 + [*range(51, 57)], 1, 9),
        ([50] * 4 + [*range(51, 56)], 50, 5),
        ([50] * 4 + [*range(51, 63)], 1, 16),
        ([50] * 4 + [*range(51, 62)], 50, 11),
        ([50] * 14 + [60] * 4 + [70], 60, 1),
    ],
    ids=["three repeats", "four repeats", "a quarter", "over a quarter", "dominant once the first is removed"],
)
def test_tail_starts_above_the_dominant_sizes(largest, tail_from, tail_events):
    model = losses(list_of([1] * 20 + largest), column="loss").averaged
    assert (model.tail_from, model.tail_events) == (tail_from, tail_events)
