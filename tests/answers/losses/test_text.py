import re

import numpy as np
import pandas as pd
import pytest

from edne import losses


def events(counts, growth=0.0):
    """Return a list of losses with these annual counts from 1990. The log sizes rise by `growth` each year."""
    years = np.repeat(1990 + np.arange(len(counts)), counts)
    sizes = np.exp(np.random.default_rng(1).gamma(2, 0.3, len(years)) + growth * (years - 1990))
    return {"year": years, "cost": sizes.round(2)}


STEADY = [4, 2, 6, 3, 5, 1, 4, 7, 3, 4] * 2


def test_summary_starts_with_the_worst_year_and_its_distribution_free_probability(opening):
    totals = pd.DataFrame(events(STEADY)).groupby("year").cost.sum()
    text = opening("losses", events(STEADY), "--future", 5)
    assert text.startswith(f"The worst of the 20 years was {totals.idxmax()}, with a total of {totals.max():g} (cost)")
    assert "next 5 years is 0.200,\nor 5 in 25, with no model" in text
    assert 'Read 78 values of "cost" in lines 2-79' in text
    assert not any(phrase in text for phrase in ("once in", "0 did", "Warning", "Caution"))


@pytest.mark.parametrize(
    ("columns", "flags", "expected"),
    [
        (events(range(1, 21)), (), ["events a year is rising", "--span 2004:2009"]),
        (events(range(20, 0, -1)), (), ["events a year is falling", "--span"]),
        (events(STEADY, 0.1), (), ["sizes are rising", "inflation", "--span"]),
        (events(STEADY, -0.1), (), ["sizes are falling", "--span"]),
        (events([1, 12, 1, 1, 12, 1] * 3), (), ["counts vary more"]),
        (events([1] * 25), (), ["same number of rows", "edne assess"]),
        (events([*STEADY[:7], 0, 0, 0, 0, 0, *STEADY[:7]]), (), ["1997 to 2001 have no event"]),
        (events([4, 2, 6, 1, 2]), (), ["only 15 events"]),
        (events(STEADY), ("--level", 500), ["the chance is an extrapolation"]),
        (events(STEADY), ("--level", 0.5), ["any event at all"]),
    ],
    ids=[
        "rising counts",
        "falling counts",
        "rising sizes",
        "falling sizes",
        "overdispersed",
        "even counts",
        "empty years",
        "few events",
        "level above the worst year",
        "level below the threshold",
    ],
)
def test_summary_gives_the_cautions(opening, columns, flags, expected):
    text = opening("losses", columns, *flags)
    assert [phrase for phrase in expected if phrase not in text] == []
    assert ("inflation" in text) == ("inflation" in expected)


def test_losses_with_a_trend_get_no_return_period(opening):
    columns = events(range(1, 21))
    exceeded = pd.DataFrame(columns).groupby("year").cost.sum() > 30
    text = opening("losses", columns, "--level", 30)
    assert f"Of the past 20 years, {exceeded.sum()} did; of the last 5, {exceeded.iloc[-5:].sum()} did" in text
    assert "once in" not in text
    assert "once in" in opening("losses", events(STEADY), "--level", 10)


def test_total_equal_to_a_level_does_not_exceed_it(opening):
    columns = {"year": [2001, 2002, 2004, 2005] * 3, "loss": [3, 9, 4, 30, 2, 5, 8, 6, 2, 14, 3, 7]}
    assert "Of the past 5 years, 1 did" in opening("losses", columns, "--level", 9 + 5 + 14)


def test_partial_years_raise_a_caution_but_seasonal_events_do_not(opening):
    days = pd.date_range("2000-01-01", "2006-01-20", freq="9D")
    columns = pd.DataFrame({"date": days, "cost": events([len(days)])["cost"]})
    assert re.findall("only part of (....)", opening("losses", columns)) == ["2006"]
    assert "only part of 2000 and 2006" in opening("losses", columns[days > "2000-11"])
    assert "only part" not in opening("losses", columns[days.month.isin([8, 9])])


def test_probability_of_a_larger_single_event_is_distribution_free(edne):
    assert "With no model, the chance of a larger one within the next 10 years is 0.417" in (
        edne("losses", "--example", "--future", 10).out
    )


def test_negligible_probability_is_printed_as_a_bound(edne):
    out = edne("losses", "--example", "--level", 1e13, "--future", 2).out
    assert "is under 1 in a million, allowing" in out
    assert "too small a chance to tell" in out
    assert "infinite" in out


def caution_text(columns, name):
    return next(caution.text for caution in losses(columns).cautions if caution.name == name)


@pytest.mark.parametrize("growth", [0, 0.05])
@pytest.mark.parametrize(("name", "small_counts"), [("drift", [0] * 10 + [20] * 10), ("trend", range(20, 0, -1))])
def test_a_change_in_the_reporting_of_small_losses_suggests_a_threshold(name, small_counts, growth):
    large = pd.DataFrame(events(STEADY, growth))
    small = pd.DataFrame(events(small_counts))
    text = caution_text(pd.concat([large.assign(cost=100 * large.cost), small]), name)
    assert "the largest losses show no clear decline" in text
    assert "--threshold" in text
    assert "may be lower" not in text
    assert "may be lower" in caution_text(events(STEADY, -0.1), "drift")


def test_probabilities_are_not_called_lower_while_the_annual_maxima_grow():
    falling = pd.DataFrame(events([10] * 20, -0.1))
    maxima = pd.DataFrame({"year": range(1990, 2010), "cost": range(100, 300, 10)})
    assert "--threshold" in caution_text(pd.concat([falling, maxima]), "drift")
