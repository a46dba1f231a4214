import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from edne import InputError, assess, read_record

DAYS = pd.date_range("1990-07-01", "1999-12-31")
FLOWS = pd.Series(np.random.default_rng(1).gumbel(500, 100, len(DAYS)).round(1), DAYS)


@pytest.mark.parametrize("lower", [False, True])
@pytest.mark.parametrize(("start", "end", "dropped"), [(1, "DEC", (1990,)), (10, "SEP", (1990, 2000))])
def test_annual_extremes_match_pandas(tmp_path, start, end, dropped, lower):
    FLOWS.to_csv(tmp_path / "flows.csv", header=["flow"], index_label="date")
    extremes = FLOWS.groupby(DAYS.to_period(f"Y-{end}").year).agg("min" if lower else "max").drop(list(dropped))
    for source in FLOWS, read_record(tmp_path / "flows.csv"):
        result = assess(source, 5, annual=True, year_start=start, lower=lower)
        assert (result.annual.years, result.annual.values, result.annual.dropped) == (
            tuple(extremes.index),
            tuple(extremes),
            dropped,
        )
        assert result.levels == assess(extremes.to_numpy(), 5, lower=lower).levels


def test_dropped_year_with_the_overall_maximum_gets_a_note():
    flows = FLOWS.mask(DAYS.year == 1995)
    flows["1990-08-01"] = 5000
    dropped_note, extreme_note = assess(flows, 5, annual=True).notes
    assert dropped_note.endswith("1990 (184 days), 1995 (0 days)")
    assert "1990 held 5000" in extreme_note


def test_dropped_year_with_the_overall_minimum_gets_a_note():
    flows = FLOWS.copy()
    flows["1990"] = 500
    assert len(assess(flows, 5, annual=True, lower=True).notes) == 1
    flows["1990-08-01"] = 1
    assert "1990 held 1, which is smaller" in assess(flows, 5, annual=True, lower=True).notes[1]


def test_year_with_80_percent_of_the_median_coverage_is_kept():
    days = [*pd.date_range("2001", "2004-10-18"), *pd.date_range("2005", "2005-10-18")]  # 292 days, and 291
    assert assess(range(len(days)), 1, annual=True, dates=days).annual.dropped == (2005,)


def test_completeness_depends_on_time_covered_not_on_row_count():
    monthly, daily = pd.date_range("2000", "2003-12", freq="MS"), pd.date_range("2004", "2009-12-31")
    hourly_for_a_summer = pd.date_range("2010-06", "2010-09", freq="h")
    with_a_hole = pd.date_range("2011", "2011-03").append(pd.date_range("2011-07", "2011-12-31"))
    dates = monthly.append([daily, hourly_for_a_summer, with_a_hole])
    result = assess(np.arange(len(dates)) % 97, 1, annual=True, dates=dates).annual
    assert (result.years, result.dropped) == (tuple(range(2000, 2010)), (2010, 2011))


@pytest.mark.parametrize("frequency", ["twice a day", "monthly"])
def test_incomplete_year_is_dropped_when_reading_times_are_uneven(frequency):
    if frequency == "monthly":
        months = pd.date_range("1990-07", "1999-12", freq="MS")
        dates = months + pd.to_timedelta(np.arange(len(months)) % 2 * 20, "D")
    else:
        dates = (DAYS + pd.Timedelta(hours=9)).append(DAYS + pd.Timedelta(hours=15))
    assert assess(np.arange(len(dates)) % 97, 1, annual=True, dates=dates).annual.dropped == (1990,)


def test_event_list_with_many_events_keeps_its_incomplete_years():
    days = np.random.default_rng(5).choice(3400, 400, replace=False)
    assert assess(range(400), 1, annual=True, dates=DAYS[days]).annual.dropped == ()


def test_one_complete_year_does_not_cause_seasonal_years_to_be_dropped():
    """The gauge is read only in summer, except in 1994. Coverage is compared with the median year, not the best."""
    summers = FLOWS[DAYS.month.isin([7, 8, 9]) | (DAYS.year == 1994)]
    assert assess(summers, 1, annual=True).annual.dropped == ()


def test_a_water_year_starts_with_october():
    dates = ["1990-09-30", "1990-10-01", "1993-05-01"]
    assert assess([5, 7, 6], 1, annual=True, year_start=10, dates=dates).annual.years == (1990, 1991, 1993)


@pytest.mark.parametrize("length", [len("1950"), len("1950-08-20")], ids=["years only", "full dates"])
def test_a_list_keeps_every_year_with_an_event(length):
    storms = {"1950-08-20": 3, "1950-09-02": 5, "1950-10-30": 2, "1951-09-09": 90, "1955-08-11": 4, "1955-08-19": 6}
    storms |= {"1955-10-01": 1, "1957-06-25": 8, "1957-09-07": 7, "1957-09-16": 2}
    result = assess(list(storms.values()), 1, annual=True, dates=[date[:length] for date in storms])
    assert (result.annual.years, result.annual.values) == ((1950, 1951, 1955, 1957), (5, 90, 6, 8))
    note, outlier_note = result.notes
    assert outlier_note.startswith("90 at position 4 is an outlier")
    assert "no events in 1952-1954, 1956" in note
    assert "--threshold" in note


def test_sparse_year_of_an_event_list_is_kept_with_a_note():
    result = assess(range(41), 1, annual=True, dates=[1990] * 12 + [1991] * 12 + [1992] * 12 + [1993] * 5)
    assert result.annual.dropped == ()
    assert "1993 (5 rows) is kept, but has far fewer rows than the usual 12" in result.notes[1]


@pytest.mark.parametrize("counts", [(120, 130, 110, 125), (20, 35, 10, 28)], ids=["wet", "arid"])
@pytest.mark.parametrize("last", [1, 0], ids=["one event in the last year", "no extra year"])
def test_last_year_with_one_event_gets_a_caution(counts, last):
    rng = np.random.default_rng(6)
    days = [365 * year + rng.choice(360, count, replace=False) + 2 for year, count in enumerate([*counts, last])]
    dates = pd.to_datetime(np.sort(np.concatenate(days)), unit="D")
    result = assess(np.arange(len(dates)) % 97, 1, annual=True, dates=dates)
    assert ["1974 (1 row)" in item.text for item in result.cautions if item.name == "part_years"] == [True] * last


def test_sparse_interior_year_gets_a_note_but_no_caution():
    result = assess(range(41), 1, annual=True, dates=[1990] * 12 + [1991] * 5 + [1992] * 12 + [1993] * 12)
    assert "1991 (5 rows) is kept, but has far fewer rows than the usual 12" in result.notes[1]
    assert "part_years" not in [item.name for item in result.cautions]


def test_event_list_with_rows_on_most_days_drops_incomplete_years():
    seconds = np.random.default_rng(7).integers(0, 86400 * len(DAYS), 3 * len(DAYS))
    result = assess(range(len(seconds)), 1, annual=True, dates=DAYS[0] + pd.to_timedelta(seconds, "s"))
    assert result.annual.dropped == (1990,)
    assert "quiet_years" not in [item.name for item in result.cautions]


@pytest.mark.parametrize(("asked", "start", "end"), [(None, 10, "SEP"), (10, 10, "SEP"), (4, 4, "MAR"), (1, 1, "DEC")])
def test_water_years_are_used_unless_year_start_is_given(asked, start, end):
    months = FLOWS[DAYS.day == 1]
    columns = {"water_year": months.index.to_period("Y-SEP").year, "month": months.index.month, "flow": months}
    result = assess(columns, 1, column="flow", annual=True, year_start=asked, span=(1992, 1998)).annual
    assert result.year_start == start
    assert result.values == tuple(months.groupby(months.index.to_period(f"Y-{end}").year).max().loc[1992:1998])


def test_year_start_is_ignored_for_water_years_without_months():
    result = assess({"water_year": [1990, 1991, 1992], "flow": [5, 9, 7]}, 1, annual=True, year_start=4)
    assert result.annual.years == (1990, 1991, 1992)
    assert "each year ending in September" in str(result)
    assert "--year-start is not used" in result.notes[0]


@pytest.mark.parametrize(
    ("kind", "flags", "years", "start"),
    [
        ("Water Year,Oct", [], [1990, 1991, 1992], 10),
        ("Water Year,Oct", ["--year-start", 1], [1989, 1991], 1),
        ("Calendar Year,Jan", [], [1989, 1991], 1),
    ],
)
def test_year_type_declared_in_the_file_sets_the_default_year_start(edne, kind, flags, years, start):
    values = "26 Nov 1989,80.9,2.2\n04 Feb 1991,84.8,2.3\n21 Nov 1991,73.1,2.1\n"
    Path("a.am").write_text(f"[AM Details]\nYear Type,{kind}\n[End]\n[AM Values]\n{values}[END]\n")
    annual = json.loads(edne("assess", "a.am", "--future", 1, "--annual", "--json", *flags).out)["annual"]
    assert annual["years"] == years
    assert annual["year_start"] == start


def test_year_start_of_january_is_accepted_without_annual():
    assert assess([1, 2, 3], 1, year_start=1).annual is None


def test_a_measured_value_at_the_bound_of_a_censored_one_is_the_years_extreme():
    assert assess({"year": [1990, 1990, 1991], "lead": ["<5", "5", "7"]}, 1, annual=True).censored == 0


def test_water_year_peaks_get_a_note_suggesting_year_start():
    dates = [f"{year - 1}-12-10" if year % 4 else f"{year}-03-20" for year in range(1950, 1970)]
    assert "--year-start 10" in assess(range(20), 1, annual=True, dates=dates).notes[-1]
    assert assess(range(20), 1, annual=True, dates=dates, year_start=10).notes == ()


def test_years_with_no_rows_are_listed_in_a_note():
    flows = FLOWS[~DAYS.year.isin([1990, 1995])]
    assert assess(flows, 1, annual=True).notes == ("there are no rows for 1995",)


def test_daily_data_without_annual_get_a_note_suggesting_it():
    assert "--annual" in assess(FLOWS, 5).notes[0]
    assert assess(FLOWS[::400], 5).notes == ()


def test_censored_observations_can_make_the_annual_maximum_censored(tmp_path):
    (tmp_path / "lead.csv").write_text("year,lead\n1,<5\n1,7\n2,<5\n2,3\n3,>6\n3,9\n")
    result = assess(read_record(tmp_path / "lead.csv"), 1, annual=True)
    assert (result.annual.values, result.censored, [item.level for item in result.levels]) == ((7, 5, 9), 2, [7])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"dates": [1990, 1991]}, "one date for each"),
        ({"dates": [1990, None, 1992]}, "line 2"),
        ({"dates": [1990] * 3, "year_start": 10}, "no month"),
        ({"year_start": 13}, "year_start"),
    ],
)
def test_invalid_dates_or_year_start_are_rejected(options, message):
    with pytest.raises(InputError, match=message):
        assess([1, 2, 3], 1, annual=True, **options)
