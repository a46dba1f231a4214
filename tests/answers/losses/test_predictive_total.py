import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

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
    assert "The model gives 0.406." in summary
    assert "99% point, is good only to a factor of two" in summary
    assert "log-gamma" not in summary
    assert "the answer   record's sizes   log-gamma" in rest
