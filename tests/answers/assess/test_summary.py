"""What stands above the first table is what gets quoted."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from edne import assess
from tests.records.synthetic import STORMS
from tests.support import WINDS, persistent


def dated(dates, values):
    rows = "".join(f"{date},{value}\n" for date, value in zip(dates, values, strict=True))
    Path("record.csv").write_text(f"date,flow\n{rows}", encoding="utf-8")
    return "record.csv"


def noise(count):
    return np.random.default_rng(1).gumbel(50, 10, count).round(1)


@pytest.fixture
def opening(edne):
    def run(*arguments):
        status, out, err = edne("assess", *arguments)
        assert status == 0, err
        return out.partition("\n   ")[0]

    return run


@pytest.mark.parametrize(("frequency", "trial"), [("h", "hour"), ("D", "day"), ("W", "week"), ("MS", "month")])
def test_the_trial_is_named(edne, opening, frequency, trial):
    question = dated(pd.date_range("2001-01-01", periods=60, freq=frequency), noise(60)), "--future", 5, "--risk", 0.1
    said = opening(*question)
    assert f"above it in 5 future {trial}s" in said
    assert f"at least 45 {trial}s" in said
    assert f"a trial is one {trial}, not one year" in said
    assert json.loads(edne("assess", *question, "--json").out)["trial"] == trial


def test_a_trial_is_a_row_where_the_dates_keep_no_step(edne, opening):
    years = np.sort(np.random.default_rng(2).integers(1990, 2000, 40))
    assert "one row, not one year" in opening(dated(years, noise(40)), "--future", 5)
    assert json.loads(edne("assess", "record.csv", "--future", 5, "--json").out)["trial"] == "row"


def test_yearly_values_need_no_caution(opening):
    said = opening("--example", "--future", 4)
    assert "4 future years" in said
    assert "A trial" not in said
    assert "Caution" not in said


@pytest.mark.parametrize("newest_first", [False, True])
@pytest.mark.parametrize(("sign", "way", "direction"), [(1, "rising", "up"), (-1, "falling", "down")])
def test_a_trend_is_told_with_its_direction(edne, opening, sign, way, direction, newest_first):
    years, values = np.arange(1940, 2020), noise(80) + sign * np.arange(80)
    file = dated(years[::-1], values[::-1]) if newest_first else dated(years, values)
    said = opening(file, "--future", 5)
    assert f"Caution: the values are {way}" in said
    assert "--span" in said
    checks = json.loads(edne("assess", file, "--future", 5, "--json").out)["checks"]
    assert [check["direction"] for check in checks] == [direction, None, None, direction]


def test_the_direction_is_told_even_if_it_could_be_persistence(opening):
    values = persistent(np.random.default_rng(3), 80, 0.9) + np.arange(80) / 40
    said = opening(dated(range(1940, 2020), values), "--future", 5)
    assert "rising" in said or "higher" in said
    assert "long spells" in said


def test_any_flagged_check_is_mentioned(opening):
    said = opening(dated(range(1980, 2020), noise(40) + 99 * (np.arange(40) % 2)), "--future", 5)
    assert "alternate" in said
    assert "(cycle, p" in said
    assert "--span" not in said


def test_values_that_only_rise_are_a_trend(opening):
    assert "only ever rise" in opening(dated(range(1990, 2007), sorted(WINDS)), "--future", 5)


def test_a_span_keeps_the_recent_years(opening):
    file = dated(range(1950, 1984), [wind + 40 for wind in WINDS] + WINDS)
    said = opening(file, "--future", 5, "--span", "1967:1983")
    assert "17 observations (within 1967 to 1983), from 39 to 62" in said
    assert "Caution" not in said


def test_the_fitted_design_level_comes_with_its_interval_and_its_doubts(opening):
    """A risk of 1% in one year is the 100-year level, whose figures are from a separate implementation."""
    said = opening("--example", "--future", 1, "--risk", 0.01, "--extrapolate", "--period", 100)
    assert "gives 77.4 (once in 100 years), with a 95% interval from 60.8 to 257" in said
    assert "the record is short" in said


def test_peaks_state_their_years_their_rate_and_what_they_assume(edne, opening):
    question = STORMS, "--future", 5, "--threshold", 25, "--apart", 3
    said = opening(*question)
    assert "42 peaks above 25 in 10.0 years, or 4.20 a year" in said
    assert "steady rate" in said
    assert "gains nothing" not in said
    assert "5 future years" in said
    assert "taken as known in the table's intervals" in edne("assess", *question, "--extrapolate").out


def test_flagged_peaks_get_their_remedy(opening):
    sizes = 50 + persistent(np.random.default_rng(4), 100, 0.9)
    file = dated(pd.date_range("2001-01-01", periods=200), np.ravel([sizes, np.zeros(100)], order="F"))
    said = opening(file, "--future", 5, "--threshold", 25)
    assert "a larger --apart" in said
    assert "less than a year" in said


def test_peaks_from_summers_alone_are_doubted(opening):
    days = pd.date_range("2001-01-01", "2010-12-31")
    summers = days[days.month.isin([6, 7, 8])]
    assert "cover only 27%" in opening(dated(summers, noise(len(summers))), "--future", 5, "--threshold", 80)


def test_the_shortest_far_period_is_named(opening):
    near, far = (
        opening("--example", "--future", 1, "--risk", risk, "--extrapolate", "gumbel") for risk in (0.1, 0.0125)
    )
    assert "from 100 up lie far beyond" in near
    assert "from 80.0 up lie far beyond" in far


def test_a_cycle_is_told_beside_the_change_that_it_passes_for(opening):
    wave = 50 * np.sin(np.arange(100) * np.pi / 14) + np.arange(100) / 2
    said = opening(dated(range(1900, 2000), noise(100) + wave), "--future", 5)
    assert "Caution: the values are" in said
    assert "Caution: a cycle of about" in said


def test_two_gauges_in_one_file(opening):
    said = opening(dated(pd.date_range("2001-01-01", periods=30).repeat(2), noise(60)), "--future", 5)
    assert "one row, not one year" in said
    assert "several series" in said


@pytest.mark.parametrize(("odd", "words"), [(250, "largest value of all, 250"), (7, "smallest value of all, 7")])
def test_an_extreme_in_a_dropped_year(opening, odd, words):
    months = pd.date_range("2000-12-01", "2012-12-01", freq="MS")
    file = dated(months, [odd, *noise(144)])
    highs, lows = (opening(file, "--future", 5, "--annual", *flag) for flag in ((), ("--lower",)))
    assert words in highs + lows
    assert ("left out" in highs) == (odd == 250)
    assert ("left out" in lows) == (odd == 7)


def test_the_years_of_a_list_that_have_no_event(opening):
    file = dated([1990, 1990, 1990, 1993, 1993, 1997, 1999, 1999], noise(8))
    assert "6 of the 10 had none" in opening(file, "--future", 5, "--annual")
    assert "16 of the 20 had none" in opening(file, "--future", 5, "--annual", "--span", "1990:2009")


def test_a_caution_is_said_once_and_kept_in_the_json(edne):
    question = "assess", "--example", "--future", 5, "--threshold", 45
    _, out, err = edne(*question)
    assert "Caution: there is about one row to a year" in out
    assert "one row to a year" not in err
    assert "one row to a year" in json.loads(edne(*question, "--json").out)["notes"][-1]


def test_a_sparse_list_is_not_said_to_have_several_rows_a_year(edne):
    _, out, err = edne("assess", dated([1950, 1953, 1954, 1961, 1970, 1972, 1990], noise(7)), "--future", 5)
    assert "A trial is one row, whatever its date" in out
    assert "not one year" not in err


def test_peaks_are_too_short_in_years_however_many(opening):
    said = opening(STORMS, "--future", 2, "--threshold", 25, "--risk", 0.1)
    assert "at least 18 years, and this one is too short" in said


def test_the_summary_shows_the_censored_values_that_lie_furthest_out(opening):
    assert "from <2 to >9, 2 of them censored" in opening(dated(range(1990, 1994), [2, "<2", 9, ">9"]), "--future", 5)


def test_a_law_fitted_to_daily_values_is_doubted(opening):
    file = dated(pd.date_range("2001-01-01", periods=60), noise(60))
    assert "fitted to every value" in opening(file, "--future", 5, "--risk", 0.1, "--extrapolate", "gumbel")


PEAKS = "".join(f"{year},{flow}\n" for year, flow in enumerate(noise(24), 1991))


@pytest.mark.parametrize("command", [("assess", "--future", 5), ("cycles",)], ids=lambda words: words[0])
@pytest.mark.parametrize(
    ("more_rows", "doubt"),
    [
        ("2015 (to date),4000\n", '"2015 (to date),4000"'),
        ("Q100,90\n", '"Q100"'),
        ("2015,9999\n", "--missing=9999"),
        ("2015,-6999\n", "--missing=-6999"),
        (PEAKS.replace(".", "1."), "dated like an earlier one"),
        ("Total,9000\n", None),
        ("Area,9000\n", None),
    ],
    ids=lambda value: str(value)[:12],
)
def test_a_doubt_of_the_reader_is_in_the_opening(edne, command, more_rows, doubt):
    Path("peaks.csv").write_text(f"year,flow\n{PEAKS}{more_rows}", encoding="utf-8")
    cautions = [line for line in edne(*command, "peaks.csv").out.splitlines() if line.startswith("Caution: line")]
    assert [doubt in caution for caution in cautions] == ([True] if doubt else [])


def test_pooled_sites_are_in_the_opening_of_losses(edne):
    rows = "".join(f"{1991 + row % 12},{'AB'[row % 5 > 1]},{loss}\n" for row, loss in enumerate(noise(40)))
    Path("losses.csv").write_text(f"year,site,loss\n{rows}", encoding="utf-8")
    assert "Caution: the rows of several sites are pooled" in edne("losses", "losses.csv").out


def test_a_historic_flood_beyond_the_record_is_quoted(opening):
    peaks = [("1936-03-18", 135000, "7"), *((f"{year}-04-01", 5000 + year % 7, "") for year in range(1991, 1999))]
    rows = "".join(f"USGS\t01542500\t{date}\t{flow}\t{code}\n" for date, flow, code in peaks)
    header = "agency_cd\tsite_no\tpeak_dt\tpeak_va\tpeak_cd\n5s\t15s\t10d\t8s\t33s\n"
    Path("peaks.rdb").write_text(header + rows, encoding="utf-8")
    assert "135000" in opening("peaks.rdb", "--future", 5)


@pytest.mark.parametrize(("units", "named"), [(",m3/s", '"flow" (m3/s) in'), ("(a),(cfs)", '"flow" (cfs) in')])
def test_the_unit_under_a_name_is_in_the_opening(opening, units, named):
    Path("peaks.csv").write_text(f"year,flow\n{units}\n{PEAKS}", encoding="utf-8")
    assert named in opening("peaks.csv", "--future", 5)


def test_a_range_between_observations_is_no_margin_of_error():
    values = np.random.default_rng(1).permutation(100)
    first, second, *_ = str(assess(values, 1, levels=78.5)).splitlines()
    assert first.endswith("is 0.208 to 0.218.")
    assert "only brackets the level between two observations" in second
    assert "brackets" not in str(assess(values, 1, levels=78))


@pytest.mark.parametrize(("lower", "level"), [(False, "4054.91"), (True, "-4054.91")])
def test_an_observed_design_level_has_six_digits_and_is_rounded_to_the_safe_side(lower, level):
    values = np.multiply([*WINDS, 4054.901573045121], -1 if lower else 1)
    text = str(assess(values, 1, risk=0.06, lower=lower))
    assert text.startswith(f"Design for {level}:")
    assert "4054.9015" not in text.partition("Read ")[2]


def test_the_fitted_table_comes_first_and_ranks_that_are_all_but_certain_are_left_out():
    found = assess(WINDS, 50, extrapolate=True)
    fitted, _, ranks = str(found).partition("   rank ")
    assert "once in (trials)" in fitted
    assert (
        len(ranks.partition("\n\n")[0].splitlines()) - 1 == sum(x.at_least_one[0] <= 0.999 for x in found.levels) < 10
    )
    assert len(found.levels) == 10
    assert "\n      1      62 " in str(assess(WINDS, 10**6))
