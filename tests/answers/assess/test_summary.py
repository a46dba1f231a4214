"""Tests of the summary, which is the text above the first table and the part that users quote."""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from edne import assess
from tests.records.synthetic import STORMS
from tests.support import WINDS, persistent


def write_record(dates, values):
    rows = "".join(f"{date},{value}\n" for date, value in zip(dates, values, strict=True))
    Path("record.csv").write_text(f"date,flow\n{rows}", encoding="utf-8")
    return "record.csv"


def noise(count):
    return np.random.default_rng(1).gumbel(50, 10, count).round(1)


@pytest.fixture
def summary(edne):
    """Return a function that runs `edne assess`, and returns its text up to the first table."""

    def run(*arguments):
        status, out, err = edne("assess", *arguments)
        assert status == 0, err
        return out.partition("\n   ")[0]

    return run


@pytest.mark.parametrize(("frequency", "trial"), [("h", "hour"), ("D", "day"), ("W", "week"), ("MS", "month")])
def test_summary_names_the_trial_unit(edne, summary, frequency, trial):
    question = (
        write_record(pd.date_range("2001-01-01", periods=60, freq=frequency), noise(60)),
        "--future",
        5,
        "--risk",
        0.1,
    )
    text = summary(*question)
    assert f"above it in 5 future {trial}s" in text
    assert f"at least 45 {trial}s" in text
    assert f"a trial is one {trial}, not one year" in text
    assert json.loads(edne("assess", *question, "--json").out)["trial"] == trial


def test_trial_is_a_row_when_the_dates_are_irregular(edne, summary):
    years = np.sort(np.random.default_rng(2).integers(1990, 2000, 40))
    assert "one row, not one year" in summary(write_record(years, noise(40)), "--future", 5)
    assert json.loads(edne("assess", "record.csv", "--future", 5, "--json").out)["trial"] == "row"


def test_yearly_values_need_no_caution(summary):
    text = summary("--example", "--future", 4)
    assert "4 future years" in text
    assert "A trial" not in text
    assert "Caution" not in text


@pytest.mark.parametrize("newest_first", [False, True])
@pytest.mark.parametrize(("sign", "trend_word", "direction"), [(1, "rising", "up"), (-1, "falling", "down")])
def test_trend_caution_gives_the_direction(edne, summary, sign, trend_word, direction, newest_first):
    years, values = np.arange(1940, 2020), noise(80) + sign * np.arange(80)
    file = write_record(years[::-1], values[::-1]) if newest_first else write_record(years, values)
    text = summary(file, "--future", 5)
    assert re.search(f"(?m)^Caution: .* finds that the values are {trend_word}", text)
    assert "--span" in text
    checks = json.loads(edne("assess", file, "--future", 5, "--json").out)["checks"]
    assert [check["direction"] for check in checks] == [direction, None, None, direction]


def test_trend_direction_is_given_even_if_autocorrelation_could_explain_it(summary):
    values = persistent(np.random.default_rng(3), 80, 0.9) + np.arange(80) / 40
    text = summary(write_record(range(1940, 2020), values), "--future", 5)
    assert "rising" in text or "higher" in text
    assert "autocorrelation could also explain this" in text


def test_alternating_values_raise_the_cycle_caution(summary):
    text = summary(write_record(range(1980, 2020), noise(40) + 99 * (np.arange(40) % 2)), "--future", 5)
    assert "alternate" in text
    assert "the cycle test (p" in text
    assert "--span" not in text


def test_values_that_only_rise_are_a_trend(summary):
    assert "only ever rise" in summary(write_record(range(1990, 2007), sorted(WINDS)), "--future", 5)


def test_a_span_keeps_the_recent_years(summary):
    file = write_record(range(1950, 1984), [wind + 40 for wind in WINDS] + WINDS)
    text = summary(file, "--future", 5, "--span", "1967:1983")
    assert "17 observations (within 1967 to 1983), from 39 to 62" in text
    (caution,) = [line for line in text.splitlines() if "Caution" in line]  # The shift is gone.
    assert "--span 1967:1983 leaves out 102 (1953)" in caution


def test_fitted_design_level_comes_with_its_interval_and_cautions(summary):
    """A risk of 1% in one year is the 100-year level, whose figures are from a separate implementation."""
    text = summary("--example", "--future", 1, "--risk", 0.01, "--extrapolate", "--period", 100)
    assert "give the 100-year return level, 77.4 (95% confidence interval 60.8 to 257)" in text
    assert "the record is short" in text


def test_peaks_state_their_years_their_rate_and_what_they_assume(edne, summary):
    question = STORMS, "--future", 5, "--threshold", 25, "--apart", 3
    text = summary(*question)
    assert "42 peaks above 25 in 10.0 years, or 4.20 a year" in text
    assert "constant rate" in text
    assert "5 future years" in text
    assert "intervals treat the rate of peaks as known" in edne("assess", *question, "--extrapolate").out


def test_dependent_peaks_get_advice_to_increase_apart(summary):
    sizes = 50 + persistent(np.random.default_rng(4), 100, 0.9)
    file = write_record(pd.date_range("2001-01-01", periods=200), np.ravel([sizes, np.zeros(100)], order="F"))
    text = summary(file, "--future", 5, "--threshold", 25)
    assert "a longer interval with --apart" in text
    assert "less than a year" in text


def test_peaks_from_summers_only_raise_a_coverage_caution(summary):
    days = pd.date_range("2001-01-01", "2010-12-31")
    summers = days[days.month.isin([6, 7, 8])]
    assert "cover only 27%" in summary(write_record(summers, noise(len(summers))), "--future", 5, "--threshold", 80)


def test_extrapolation_caution_names_the_shortest_affected_return_period(summary):
    near, far = (
        summary("--example", "--future", 1, "--risk", risk, "--extrapolate", "gumbel") for risk in (0.1, 0.0125)
    )
    assert "of 100 years or more are over 3 times" in near
    assert "of 80.0 years or more are over 3 times" in far


def test_cycle_and_trend_are_both_reported(summary):
    wave = 50 * np.sin(np.arange(100) * np.pi / 14) + np.arange(100) / 2
    text = summary(write_record(range(1900, 2000), noise(100) + wave), "--future", 5)
    assert re.search("(?m)^Caution: .* finds that the values are", text)
    assert re.search("(?m)^Caution: .* finds that a cycle of about", text)


def test_repeated_dates_suggest_several_series(summary):
    text = summary(write_record(pd.date_range("2001-01-01", periods=30).repeat(2), noise(60)), "--future", 5)
    assert "one row, not one year" in text
    assert "several series" in text


@pytest.mark.parametrize(("extreme", "expected"), [(250, "largest value of all, 250"), (7, "smallest value of all, 7")])
def test_extreme_in_a_dropped_year_is_reported_for_its_own_tail_only(summary, extreme, expected):
    months = pd.date_range("2000-12-01", "2012-12-01", freq="MS")
    file = write_record(months, [extreme, *noise(144)])
    maxima_text, minima_text = (summary(file, "--future", 5, "--annual", *flag) for flag in ((), ("--lower",)))
    assert expected in maxima_text + minima_text
    assert ("left out" in maxima_text) == (extreme == 250)
    assert ("left out" in minima_text) == (extreme == 7)


def test_years_with_no_event_are_counted(summary):
    file = write_record([1990, 1990, 1990, 1993, 1993, 1997, 1999, 1999], noise(8))
    assert "6 of the 10 years had none" in summary(file, "--future", 5, "--annual")
    assert "16 of the 20 years had none" in summary(file, "--future", 5, "--annual", "--span", "1990:2009")


def test_caution_is_printed_once_and_kept_in_the_json_notes(edne):
    question = "assess", "--example", "--future", 5, "--threshold", 45
    _, out, err = edne(*question)
    assert "Caution: there is about one row per year" in out
    assert "one row per year" not in err
    assert "one row per year" in json.loads(edne(*question, "--json").out)["notes"][-1]


def test_a_sparse_list_is_not_said_to_have_several_rows_a_year(edne):
    _, out, err = edne("assess", write_record([1950, 1953, 1954, 1961, 1970, 1972, 1990], noise(7)), "--future", 5)
    assert "A trial is one row, whatever its date" in out
    assert "not one year" not in out + err


def test_required_record_length_for_peaks_is_in_years(summary):
    text = summary(STORMS, "--future", 2, "--threshold", 25, "--risk", 0.1)
    assert "would need a record of at least 18 years." in text


def test_range_shows_censored_values_when_they_are_the_most_extreme(summary):
    assert "from <2 to >9, 2 of them censored" in summary(
        write_record(range(1990, 1994), [2, "<2", 9, ">9"]), "--future", 5
    )


def test_fitting_a_distribution_to_daily_values_raises_a_caution(summary):
    file = write_record(pd.date_range("2001-01-01", periods=60), noise(60))
    assert "fitted to every value" in summary(file, "--future", 5, "--risk", 0.1, "--extrapolate", "gumbel")


PEAKS = "".join(f"{year},{flow}\n" for year, flow in enumerate(noise(24), 1991))


@pytest.mark.parametrize("command", [("assess", "--future", 5), ("cycles",)], ids=lambda command: command[0])
@pytest.mark.parametrize(
    ("more_rows", "expected"),
    [
        ("2015 (to date),4000\n", '"2015 (to date),4000"'),
        ("Q100,90\n", '"Q100"'),
        ("2015,9999\n", "--missing=9999"),
        ("2015,-6999\n", "--missing=-6999"),
        (PEAKS.replace(".", "1."), "the same date as an earlier row"),
        ("Total,9000\n", None),
        ("Area,9000\n", None),
    ],
    ids=lambda value: str(value)[:12],
)
def test_cautions_from_reading_the_file_appear_in_the_summary(edne, command, more_rows, expected):
    Path("peaks.csv").write_text(f"year,flow\n{PEAKS}{more_rows}", encoding="utf-8")
    cautions = [line for line in edne(*command, "peaks.csv").out.splitlines() if line.startswith("Caution: line")]
    assert [expected in caution for caution in cautions] == ([True] if expected else [])


def test_losses_summary_cautions_about_pooled_sites(edne):
    rows = "".join(f"{1991 + row % 12},{'AB'[row % 5 > 1]},{loss}\n" for row, loss in enumerate(noise(40)))
    Path("losses.csv").write_text(f"year,site,loss\n{rows}", encoding="utf-8")
    assert "Caution: the rows of several sites (A, B) are pooled" in edne("losses", "losses.csv").out


def test_a_historic_flood_beyond_the_record_is_quoted(summary):
    peaks = [("1936-03-18", 135000, "7"), *((f"{year}-04-01", 5000 + year % 7, "") for year in range(1991, 1999))]
    rows = "".join(f"USGS\t01542500\t{date}\t{flow}\t{code}\n" for date, flow, code in peaks)
    header = "agency_cd\tsite_no\tpeak_dt\tpeak_va\tpeak_cd\n5s\t15s\t10d\t8s\t33s\n"
    Path("peaks.rdb").write_text(header + rows, encoding="utf-8")
    assert "135000" in summary("peaks.rdb", "--future", 5)


@pytest.mark.parametrize(("units", "expected"), [(",m3/s", '"flow" (m3/s) in'), ("(a),(cfs)", '"flow" (cfs) in')])
def test_unit_from_the_units_row_appears_in_the_summary(summary, units, expected):
    Path("peaks.csv").write_text(f"year,flow\n{units}\n{PEAKS}", encoding="utf-8")
    assert expected in summary("peaks.csv", "--future", 5)


def test_probability_range_between_observations_is_explained():
    values = np.random.default_rng(1).permutation(100)
    first, second, *_ = str(assess(values, 1, levels=78.5)).splitlines()
    assert first.endswith("is 0.208 to 0.218.")
    assert "two nearest observations; it is not a confidence interval" in second
    assert "nearest observations" not in str(assess(values, 1, levels=78))


@pytest.mark.parametrize(("lower", "level"), [(False, "4054.91"), (True, "-4054.91")])
def test_an_observed_design_level_has_six_digits_and_is_rounded_to_the_safe_side(lower, level):
    values = np.multiply([*WINDS, 4054.901573045121], -1 if lower else 1)
    text = str(assess(values, 1, risk=0.06, lower=lower))
    assert text.startswith(f"The design level is {level}:")
    assert "4054.9015" not in text.partition("Read ")[2]


def test_fitted_table_comes_first_and_near_certain_ranks_are_omitted():
    result = assess(WINDS, 50, extrapolate=True)
    fitted, _, ranks = str(result).partition("   rank ")
    assert "return period (trials)   level" in fitted
    assert (
        len(ranks.partition("\n\n")[0].splitlines()) - 1 == sum(x.at_least_one[0] <= 0.999 for x in result.levels) < 10
    )
    assert len(result.levels) == 10
    assert "\n      1      62 " in str(assess(WINDS, 10**6))
