import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from edne.answers.cycles.model import Backtest, _doubts_of_a_forecast
from edne.records.timeline import closed_up
from tests.support import persistent


@pytest.mark.parametrize(
    ("command", "opening", "key"),
    [
        ("losses", "The worst of the 14 years was 1965", "fitted"),
        ("cycles", "There is a cycle of", "backtest"),
        ("fleet", "Expect", "total"),
    ],
)
def test_the_answer_comes_first_and_the_model_is_owned(edne, command, opening, key):
    status, out, _ = edne(command, "--example")
    assert status == 0
    assert out.startswith(opening)
    assert "This is a model" in out
    assert key in json.loads(edne(command, "--example", "--json").out)


def test_no_cycle_is_an_answer(edne):
    np.savetxt("rain.txt", np.random.default_rng(1).normal(size=60))
    status, out, _ = edne("cycles", "rain.txt")
    assert status == 0
    assert "no cycle to forecast from" in out
    assert "can hide a real cycle" in out
    assert "naive guess" in out


def test_no_cycle_says_what_was_compared(edne):
    np.savetxt("spells.txt", persistent(np.random.default_rng(1), 100, 0.8))
    assert "Set against what they give at each period, a wave stands out as much in" in edne("cycles", "spells.txt").out


def test_a_remote_loss_is_not_given_false_digits(edne):
    out = edne("losses", "--example", "--level", 1e5).out
    assert "is under 1 in a million with the record's sizes" in out
    assert "infinite" in out


def test_the_flags_for_reading_are_shared(edne):
    rows = "".join(
        f"{site};{age},5;{state}\n"
        for site in "AB"
        for age, state in ((50, "Removed"), (170, "removed"), (120, "running"))
    )
    Path("pumps.csv").write_text(f"Pumps\nSite;Hours;State\n{rows}Total;1023;\n", "utf-8")
    command = "fleet", "pumps.csv", "--interval", 100, "--usage", 75, "--column", "hours", "--status", "state", "--json"
    pooled, one = edne(*command), edne(*command, "--where", "site=B")
    assert json.loads(pooled.out)["running"] == 2
    assert "--where" in pooled.err
    assert json.loads(one.out)["removals"] == 2
    assert "--interval is needed" in edne("fleet", "pumps.csv").err


@pytest.fixture
def opening(edne):
    """What stands above the first table, for a file of these columns."""

    def opening(command, columns, *flags):
        pd.DataFrame(columns).to_csv("record.csv", index=False)
        status, out, err = edne(command, "record.csv", *flags)
        assert status == 0, err
        return out.partition("\n\n   ")[0]

    return opening


def events(counts, growth=0.0):
    years = np.repeat(1990 + np.arange(len(counts)), counts)
    sizes = np.exp(np.random.default_rng(1).gamma(2, 0.3, len(years)) + growth * (years - 1990))
    return {"year": years, "cost": sizes.round(2)}


STEADY = [4, 2, 6, 3, 5, 1, 4, 7, 3, 4] * 2


def test_losses_open_with_the_worst_year_and_the_chance_that_needs_no_model(opening):
    totals = pd.DataFrame(events(STEADY)).groupby("year").cost.sum()
    words = opening("losses", events(STEADY), "--future", 5)
    assert words.startswith(f"The worst of the 20 years was {totals.idxmax()}, with a total of {totals.max():g} (cost)")
    assert "next 5 years is 0.200,\nor 5 in 25, with no model" in words
    assert 'Read 78 values of "cost" in lines 2-79' in words
    assert not any(each in words for each in ("once in", "0 did", "Warning", "Caution"))


@pytest.mark.parametrize(
    ("columns", "flags", "said"),
    [
        (events(range(1, 21)), (), ["events a year is rising", "--span 2004:2009"]),
        (events(range(20, 0, -1)), (), ["events a year is falling", "--span"]),
        (events(STEADY, 0.1), (), ["sizes are rising", "inflation", "--span"]),
        (events(STEADY, -0.1), (), ["sizes are falling", "--span"]),
        (events([1, 12, 1, 1, 12, 1] * 3), (), ["counts vary more"]),
        (events([1] * 25), (), ["same number of rows", "edne assess"]),
        (events([*STEADY[:7], 0, 0, 0, 0, 0, *STEADY[:7]]), (), ["1997 to 2001 have no event"]),
        (events([4, 2, 6, 1, 2]), (), ["only 15 events"]),
        (events(STEADY), ("--level", 500), ["both chances are extrapolations"]),
        (events(STEADY), ("--level", 0.5), ["any event at all"]),
    ],
)
def test_losses_open_with_their_doubts(opening, columns, flags, said):
    words = opening("losses", columns, *flags)
    assert [each for each in said if each not in words] == []
    assert ("inflation" in words) == ("inflation" in said)


def test_changing_losses_have_no_return_period(opening):
    columns = events(range(1, 21))
    passed = pd.DataFrame(columns).groupby("year").cost.sum() > 30
    words = opening("losses", columns, "--level", 30)
    assert f"Of the past 20 years, {passed.sum()} did; of the last 5, {passed.iloc[-5:].sum()} did" in words
    assert "once in" not in words
    assert "once in" in opening("losses", events(STEADY), "--level", 10)


def test_a_year_that_only_equals_a_level_did_not_pass_it(opening):
    columns = {"year": [2001, 2002, 2004, 2005] * 3, "loss": [3, 9, 4, 30, 2, 5, 8, 6, 2, 14, 3, 7]}
    assert "Of the past 5 years, 1 did" in opening("losses", columns, "--level", 9 + 5 + 14)


def test_a_list_that_stops_early_in_its_last_year_is_no_season(opening):
    days = pd.date_range("2000-01-01", "2006-01-20", freq="9D")
    columns = pd.DataFrame({"date": days, "cost": events([len(days)])["cost"]})
    assert re.findall("only part of (....)", opening("losses", columns)) == ["2006"]
    assert "only part of 2000 and 2006" in opening("losses", columns[days > "2000-11"])
    assert "only part" not in opening("losses", columns[days.month.isin([8, 9])])


def test_the_three_chances_of_a_larger_event_are_told_apart(edne):
    out = edne("losses", "--example", "--future", 10).out
    assert all(each in out for each in ("0.417 with no model", "0.292 with the fitted", " 0 with the record's sizes"))


STEPS = np.arange(60)
WAVE = np.sin(STEPS * np.pi / 3 + 0.5) + np.random.default_rng(1).normal(0, 0.2, 60)
YEARS = {"year": 1950 + STEPS}


@pytest.mark.parametrize(
    ("times", "values", "said"),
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
)
def test_cycles_open_with_their_doubts(opening, times, values, said):
    words = opening("cycles", {**times, "flow": values.round(2)})
    assert [each for each in said if each not in words] == []


def test_a_sound_cycle_opens_with_no_doubt(opening):
    first, _, _, read = opening("cycles", {**YEARS, "flow": WAVE.round(2)}).splitlines()
    assert "should be above the median" in first
    assert read.startswith('Read 60 values of "flow"')


def test_a_naive_guess_that_does_just_as_well_is_owned():
    (doubt,) = _doubts_of_a_forecast(closed_up(WAVE), 6, Backtest(20, 30, 20))
    assert "as well as the wave" in doubt.says
    assert not list(_doubts_of_a_forecast(closed_up(WAVE), 6, Backtest(20, 30, 19)))


FANS = {"age": [*range(50, 2000, 50), 2000], "status": ["failed"] * 39 + ["censored"], "count": [1] * 39 + [741]}
FLOWN = "--interval", 200, "--usage", 300


def test_a_fleet_that_outlives_its_record_gets_no_mean_life(edne, opening):
    assert "95% survive to 2,000, where" in opening("fleet", FANS, *FLOWN)
    out = edne("fleet", "record.csv", *FLOWN).out
    assert "mean life of" not in out
    assert "life left" not in out
    found = json.loads(edne("fleet", "record.csv", *FLOWN, "--json").out)
    assert found["warnings"] == ["beyond", "outlived"]
    assert found["mean_life"] > 20_000
    assert (found["source"]["first_line"], found["source"]["last_line"]) == (2, 41)
    assert "life left" in edne("fleet", "record.csv", *FLOWN, "--limit", 2000).out


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ((), ["periods of 300,", "beyond the record", "counts as running", "Read 40 rows"]),
        (("--limit", 2000), ["741 of the running units have reached the limit"]),
        (("--interval", 1000), ["2 intervals can hardly show wear"]),
    ],
)
def test_a_fleet_opens_with_its_doubts(opening, flags, said):
    words = opening("fleet", FANS, *FLOWN, *flags)
    assert [each for each in said if each not in words] == []


def test_count_and_entry_under_other_names(edne):
    Path("fans.csv").write_text("age,status,fans,from\n50,F,2,0\n170,F,1,120\n200,S,7,100\n", "utf-8")
    command = "fleet", "fans.csv", "--interval", 100, "--usage", 75, "--json"
    assert '3 "fans", 4 "from"' in edne(*command).err
    found = json.loads(edne(*command, "--count", "fans", "--entry", "from").out)
    assert (found["running"], [row["exposure"] for row in found["table"]], found["notes"]) == (7, [100, 750], [])


def test_a_table_that_ends_beyond_the_oldest_unit_says_so(edne):
    Path("fleet.csv").write_text("age,status,count\n500,F,10\n1900,F,30\n2050,S,1697\n", encoding="utf-8")
    out = edne("fleet", "fleet.csv", "--interval", 500, "--usage", 100).out
    assert "2,500, where the table ends (no unit was seen beyond 2,050)" in out
