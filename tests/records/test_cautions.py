import numpy as np
import pytest
from scipy import stats

from edne import assess, read_record
from tests.records.synthetic import STORMS, days


def notes_text(values, dates, **options):
    """Return all the notes of an assessment as one string."""
    return " ".join(assess(values, 1, dates=dates, **options).notes)


def test_storms_that_come_at_random_need_no_caution():
    assert assess(read_record(STORMS), 1, threshold=25, apart=3).notes == ()


@pytest.mark.parametrize(("early", "late"), [(10, 24), (10, 26), (26, 10)])
def test_rate_caution_agrees_with_the_exact_binomial_test(early, late):
    years = [1990] * early + [1995] * 30 + [2000] * late
    text = notes_text(np.ones(len(years)), years, threshold=0)
    assert ("not constant" in text) == (stats.binomtest(early, early + late).pvalue < 0.0125)
    if "not constant" in text:
        assert f"{'rising' if late > early else 'falling'}, not constant: {early} occurred in the first half" in text


def test_events_only_at_the_end_of_the_span_get_the_rate_caution():
    years = np.arange(1990, 2000).repeat(2)
    assert "rising, not constant: 0 occurred" in notes_text(np.ones(20), years, threshold=0, span=(1900, 1999))


def test_rate_caution_ignores_time_with_missing_values():
    values = (np.arange(4000) % 20 == 0).astype(float)
    values[100:2000] = np.nan
    assert "not constant" not in notes_text(values, days(4000), threshold=0)
    assert "rising, not constant" in notes_text(np.nan_to_num(values), days(4000), threshold=0)


def test_clustered_peaks_get_a_caution_unless_apart_joins_them():
    values = np.isin(np.arange(2000) % 200, [50, 52, 55]).astype(float)
    assert "clustered: 20 follow another within 3 days" in notes_text(values, days(2000), threshold=0)
    assert "clustered" not in notes_text(values, days(2000), threshold=0, apart=3)


@pytest.mark.parametrize("lower", [False, True])
def test_threshold_that_most_values_exceed_gets_a_caution(lower):
    text = notes_text(np.arange(1000) % 10, days(1000), threshold=2.5, lower=lower)
    assert ("merge into one" in text) == (not lower)
    assert ("70% of the values" in text) == (not lower)


def test_annual_extremes_of_winter_only_data_get_a_caution():
    dates = days(2000)
    winters = dates[dates.astype("datetime64[M]").astype(int) % 12 < 2]
    assert "more than 60 days" in notes_text(np.arange(len(winters)), winters, annual=True)
    assert "more than" not in notes_text(np.arange(2000), dates, annual=True)


def test_complete_water_year_gets_no_partial_year_caution():
    dates = np.datetime64("2000-07-01") + np.arange(365)
    assert "more than" not in notes_text(np.arange(365), dates, annual=True, year_start=7)


@pytest.mark.parametrize(("every", "is_thin"), [(2, False), (3, True)])
def test_a_year_that_was_seldom_read_is_kept_with_a_caution(every, is_thin):
    dates = days(1461)
    kept = (dates.astype("datetime64[Y]") != np.datetime64("2002")) | (np.arange(1461) % every == 0)
    result = assess(np.arange(kept.sum()) % 17, 1, dates=dates[kept], annual=True)
    assert 2002 in result.annual.years
    assert ("than usual were made in 2002" in " ".join(result.notes)) == is_thin


@pytest.mark.parametrize(("year_start", "are_lost"), [(1, True), (10, False)])
def test_water_year_peaks_merged_by_calendar_year_get_a_caution(year_start, are_lost):
    dates = [f"{year - 1}-11-20" if year % 4 == 0 else f"{year}-03-10" for year in range(1991, 2011)]
    text = notes_text(np.arange(20) % 7, dates, annual=True, year_start=year_start)
    assert ("5 of the values are left out" in text) == are_lost


def test_summer_only_data_at_uneven_hours_get_the_partial_year_caution():
    dates = days(2000)
    summers = dates[np.isin(dates.astype("datetime64[M]").astype(int) % 12, [5, 6, 7])]
    times = (summers[:, None] + np.array([9, 15], "timedelta64[h]")).ravel()
    assert "more than 92 days" in notes_text(np.arange(len(times)), times, annual=True)


@pytest.mark.parametrize(
    ("lacking", "lower", "is_thin"),
    [((4, 5), False, True), ((8, 9), False, False), ((1, 2), True, False)],
    ids=["flood months missing", "dry months missing", "minima with some dry months missing"],
)
def test_year_missing_its_flood_season_gets_a_caution(lacking, lower, is_thin):
    dates = days(3652)
    years, months = np.divmod(dates.astype("datetime64[M]").astype(int), 12)
    flows = np.where(np.isin(months + 1, (4, 5)), 400.0 + np.arange(3652) % 17, 0)  # Minima occur in every dry month.
    flows[(years == 2004 - 1970) & np.isin(months + 1, lacking)] = np.nan
    result = assess(flows, 1, dates=dates, annual=True, lower=lower)
    assert 2004 in result.annual.years
    assert ["no values for 2004 in" in caution.text for caution in result.cautions if caution.name == "thin_years"] == [
        True
    ] * is_thin
