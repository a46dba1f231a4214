import json
import re

import numpy as np
import pandas as pd
import pytest

from edne import losses
from tests.support import ROOT


def events(counts, growth=0.0):
    """Return a list of losses with these annual counts from 1990. The log sizes rise by `growth` each year."""
    years = np.repeat(1990 + np.arange(len(counts)), counts)
    sizes = np.exp(np.random.default_rng(1).gamma(2, 0.3, len(years)) + growth * (years - 1990))
    return {"year": years, "cost": sizes.round(2)}


STEADY = [4, 2, 6, 3, 5, 1, 4, 7, 3, 4] * 2


def test_summary_starts_with_the_worst_year_and_its_distribution_free_probability(opening):
    totals = pd.DataFrame(events(STEADY)).groupby("year").cost.sum()
    text = opening("losses", events(STEADY), "--future", 5)
    assert text.startswith(f"The worst of the 20 years was {totals.idxmax()}, when the annual total of ")
    assert f'"cost" was {totals.max():g}.' in text
    assert "next 5 years is 0.200 (5 in 25).\nThis distribution-free estimate" in text
    assert 'Read 78 values of "cost" in lines 2-79' in text
    assert not any(phrase in text for phrase in ("return period", "years on record", "Caution"))


@pytest.mark.parametrize(
    ("columns", "flags", "expected"),
    [
        (events(range(1, 21)), (), ["events per year is rising", "--span 2004:2009"]),
        (events(range(20, 0, -1)), (), ["events per year is falling", "--span"]),
        (events(STEADY, 0.1), (), ["sizes are rising", "because of inflation", "--span"]),
        (events(STEADY, -0.1), (), ["sizes are falling", "--span"]),
        (events([1, 12, 1, 1, 12, 1] * 3), (), ["varies more from year to year"]),
        (events([1] * 25), (), ["same number of rows", "edne assess"]),
        (events([*STEADY[:7], 0, 0, 0, 0, 0, *STEADY[:7]]), (), ["no events from 1997 to 2001"]),
        (events([4, 2, 6, 1, 2]), (), ["only 15 events"]),
        (events(STEADY), ("--level", 500), ["a higher level is an extrapolation"]),
        (events(STEADY), ("--level", 0.5), ["at least one event"]),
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
    assert ("because of inflation" in text) == ("because of inflation" in expected)


def test_losses_with_a_trend_get_no_return_period(opening):
    columns = events(range(1, 21))
    exceeded = pd.DataFrame(columns).groupby("year").cost.sum() > 30
    text = opening("losses", columns, "--level", 30)
    assert f"in {exceeded.sum()} of the 20 years on record, and in {exceeded.iloc[-5:].sum()} of the last 5" in text
    assert "return period" not in text
    assert "return period" in opening("losses", events(STEADY), "--level", 10)


def test_total_equal_to_a_level_does_not_exceed_it(opening):
    columns = {"year": [2001, 2002, 2004, 2005] * 3, "loss": [3, 9, 4, 30, 2, 5, 8, 6, 2, 14, 3, 7]}
    assert "exceeded in 1 of the 5 years on record" in opening("losses", columns, "--level", 9 + 5 + 14)


def test_partial_years_raise_a_caution_but_seasonal_events_do_not(opening):
    days = pd.date_range("2000-01-01", "2006-01-20", freq="9D")
    columns = pd.DataFrame({"date": days, "cost": events([len(days)])["cost"]})
    assert re.findall("only part of (....)", opening("losses", columns)) == ["2006"]
    assert "only part of 2000 and 2006" in opening("losses", columns[days > "2000-11"])
    assert "only part" not in opening("losses", columns[days.month.isin([8, 9])])


def test_probability_of_a_larger_single_event_is_distribution_free(edne):
    assert "The distribution-free chance of a larger one in the next 10 years is 0.417" in (
        edne("losses", "--example", "--future", 10).out
    )


def test_negligible_probability_is_printed_as_a_bound(edne):
    out = edne("losses", "--example", "--level", 1e13, "--future", 2).out
    assert "is under 1 in a million. That level" in out
    assert "too small to estimate" in out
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


def test_log_gamma_cautions_are_under_the_table_and_not_on_the_chart():
    columns = events([8, 12, 6, 14] * 5)
    columns["cost"] = np.random.default_rng(1).lognormal(3, 1, 200)
    result = losses(columns)
    summary, _, rest = str(result).partition("\n\n")
    assert [caution.name for caution in result.cautions] == ["tail", "fit"]
    assert "Caution" not in summary
    assert all(f"Caution: {caution.text}" in rest.partition("99th percentile")[2] for caution in result.cautions)
    assert result.plot("years").texts == []


def test_default_threshold_note_is_under_the_table_and_in_json(edne):
    note = "the log-gamma column depends on the threshold"
    _, out, err = edne("losses", "--example")
    assert f"Note: {note}" in out.partition("log-gamma sizes")[2]
    assert err == ""
    assert json.loads(edne("losses", "--example", "--json").out)["notes"][0].startswith(note)
    assert note not in edne("losses", "--example", "--threshold", 1).out


@pytest.mark.parametrize("counts", [range(1, 21), [*STEADY[:7], *[0] * 8, *STEADY[:7]]], ids=["trend", "gap"])
def test_dispersion_that_another_caution_explains_is_only_in_the_table_of_checks(counts):
    result = losses(events(counts))
    assert "dispersion" in [caution.name for caution in result.cautions]
    assert "varies more from year to year" not in str(result)
    assert re.search("dispersion .*counts +detected", str(result))


def test_probability_of_exceeding_a_tied_record_is_an_upper_bound():
    text = str(losses({"year": [2001, 2002, 2003, 2004, 2005] * 2, "loss": [9, 9, 1, 2, 3, 4, 4, 5, 6, 7]}))
    assert "this total is exceeded in the next year is at most 0.167" in text
    assert "a larger one in the next year is at most 0.167" in text


def test_chance_panel_reaches_and_marks_the_99th_percentile():
    result = losses(ROOT / "edne/answers/losses/catastrophes.csv")
    (axes,) = result.plot("chance").axes
    (marker,) = (line for line in axes.lines if line.get_label().startswith("99th percentile"))
    percentile = result.averaged.quantiles[-1].total
    assert marker.get_xydata().tolist() == [[pytest.approx(percentile), 0.01]]
    assert axes.get_xlim()[1] > percentile > 3 * result.worst_year.total
