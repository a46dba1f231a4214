"""The time axis: the choice of date column, the sampling interval, repeated dates and the time covered."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from edne import InputError, assess, cycles, losses
from edne.answers.input_text import describe_record
from edne.records.record import as_record
from edne.records.timeline import make_timeline, regular_timeline
from edne.tabular.provenance import Source
from edne.tabular.time.timestamps import DAY, HOUR

DAYS = pd.date_range("2003-03-05", periods=120, freq="9D")
YEARS = list(range(1950, 1970))
MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]


def flows(count, seed=0):
    return np.random.default_rng(seed).gumbel(500, 100, count).round(1)


def shuffled(items):
    return np.random.default_rng(1).permutation(items)


def csv(**columns):
    with np.errstate(invalid="ignore"):  # NumPy 1.24.0 warns when pandas writes a NaN
        return pd.DataFrame(columns).to_csv(index=False, lineterminator="\n")


def axis_of(dates, values=None):
    return as_record(flows(len(dates)) if values is None else values, dates).axis


def random_dates(count):
    return pd.to_datetime(np.sort(np.random.default_rng(2).choice(7000, count, replace=False)), unit="D")


def times_on_each_day(hours, days):
    return days.repeat(len(hours)) + pd.to_timedelta(np.tile(hours, len(days)), "h")


def water_year_peaks():
    """Return one date per water year, such that some calendar years have two dates and some have none."""
    return [f"{year - 1}-12-10" if year % 3 else f"{year}-0{year % 8 + 1}-20" for year in YEARS]


# Choosing the date column


@pytest.mark.parametrize(
    ("columns", "is_noted"),
    [
        ({"enddate": "2100-01-01", "seen": DAYS}, False),
        ({"date": "2100-01-01", "seen": DAYS}, False),
        ({"since": np.repeat(["1999-01-01", "2000-01-01"], 60), "seen": DAYS}, True),
        ({"checked": shuffled(DAYS), "seen": DAYS}, True),
        ({"checked": random_dates(120), "seen": DAYS}, True),
        ({"last_modified": DAYS + pd.Timedelta(days=900), "seen": DAYS}, True),
        ({"date": ["1990-01-01", "1991-01-01", *[""] * 118], "seen": DAYS}, False),
        ({"year": DAYS.year, "seen": DAYS}, False),
        (
            {
                "year": random_dates(120).year,
                "seen": sorted(pd.to_datetime(shuffled(random_dates(120))), key=lambda day: day.year),
            },
            False,
        ),
    ],
    ids=["constant", "named", "repeats", "unordered", "no step", "clerical", "sparse", "years", "years of a list"],
)
def test_column_with_the_best_sequence_is_chosen_for_the_dates(read, columns, is_noted):
    record = read(csv(**columns, flow=flows(120)), "flow")
    assert record.source.date_columns == ("seen",)
    assert ["--date-column" in note for note in record.notes] == [True] * is_noted


@pytest.mark.parametrize("name", ["event", "event_id", "level"])
def test_counters_that_resemble_years_are_not_chosen_as_dates(read, name):
    years = sorted(YEARS * 2)
    record = read(csv(year=years, deaths=flows(40, 1), **{name: range(1001, 1041)}, loss=flows(40)), "loss")
    assert record.axis.years().tolist() == years
    assert read(csv(id=range(1001, 1041), loss=flows(40))).axis is None


@pytest.mark.parametrize(
    ("columns", "best"),
    [
        ({"year": np.add(YEARS, 30), "flow": flows(20), "seen": [f"{year}-06-01" for year in YEARS]}, "seen"),
        ({"year of record": np.add(YEARS, 30), "year": YEARS, "flow": flows(20)}, "year"),
        ({"flow": flows(20), "Year": shuffled(YEARS), "": "", "date": DAYS[:20]}, "Year"),
    ],
    ids=["months", "name", "empty column"],
)
def test_minor_criteria_break_ties_between_date_columns(read, columns, best):
    assert read(csv(**columns), "flow").source.date_columns == (best,)


def test_sunset_times_are_not_reported_as_an_alternative_date_column(read):
    days = pd.date_range("2020-05-01", periods=15)
    assert read(csv(DATE=days, Sunset=range(1943, 1958), rain=flows(15)), "rain").notes == ()


def test_date_columns_are_judged_only_on_rows_with_observations(read):
    """The short table on the right has dates for under half of the rows."""
    text = csv(Year=YEARS, a=flows(20), Until=[*DAYS[:6], *[""] * 14], b=[*flows(6), *[""] * 14])
    assert read(text, "b").source.date_columns == ("Until",)


def test_the_sample_reaches_the_end_of_a_long_file(read):
    """The first 2,000 rows all have the same date."""
    text = csv(seen=np.repeat(["2001-01-01", "2002-01-01"], 2500), flow=flows(5000))
    assert read(text).axis.year_span == (2001, 2002)


def test_constant_date_column_is_not_used_as_the_dates(read):
    record = read(csv(enddate="2100-01-01", flow=flows(9)))
    with pytest.raises(InputError, match="`date_column`"):
        assess(record, 1, annual=True)


def test_date_column_option_selects_the_dates_or_reports_an_unusable_column(read):
    text = csv(year=YEARS, built=shuffled(YEARS) - 50, remark="dry", flow=flows(20))
    for wanted in "Built", 2:
        record = read(text, date_column=wanted)
        assert (record.column, record.axis.year_span, record.notes) == ("flow", (1900, 1919), ())
    for wanted, message in ("remark", 'line 2: "dry" is not a date'), ("flow", "both"), ("when", "no column"):
        with pytest.raises(InputError, match=message):
            read(text, "flow", date_column=wanted)


@pytest.mark.parametrize("header", ["Year,a,Year,b", "year_a,a,year_b,b", "Old,a,New,b", "Year,a,,Jahr,b"])
def test_side_by_side_tables_each_use_their_own_dates(read, header):
    left, right = YEARS, [year + 30 for year in YEARS if year != 1960] + [2010]
    between = ",," if ",," in header else ","
    rows = zip(left, flows(20), right, flows(20, 1), strict=True)
    text = header + "\n" + "".join(f"{one},{a}{between}{other},{b}\n" for one, a, other, b in rows)
    assert (read(text, "a").axis.years().tolist(), read(text, "b").axis.years().tolist()) == (left, right)


def test_side_by_side_tables_may_have_trailing_or_unsorted_dates(read):
    ranked = shuffled(YEARS).tolist()
    text = csv(a=flows(20), year_a=ranked, b=flows(20, 1), year_b=np.add(YEARS, 1))
    assert (read(text, "a").axis.years().tolist(), read(text, "b").axis.year_span) == (ranked, (1951, 1970))


@pytest.mark.parametrize("filler", [np.nan, 0])
@pytest.mark.parametrize("rows", [slice(2100, None), slice(2130, 2133)])
def test_column_that_starts_late_is_still_a_candidate_for_the_values(read, filler, rows):
    late = np.full(5000, float(filler))
    late[rows] = flows(5000)[rows]
    with pytest.raises(InputError, match='2 "flow", 3 "late"'):
        read(csv(date=pd.date_range("2000", periods=5000), flow=flows(5000), late=late))


# The sampling interval


@pytest.mark.parametrize(
    ("dates", "step", "is_series"),
    [
        (pd.date_range("2000", periods=30, freq="h"), "hour", True),
        (pd.date_range("2000", periods=30, freq="D")[::-1], "day", True),
        (shuffled(pd.date_range("2000", periods=30, freq="W")), "week", True),
        (pd.period_range("2000", periods=30, freq="M"), "month", True),
        (pd.date_range("2000", periods=30, freq="MS") + pd.to_timedelta(np.arange(30) * 3 % 7, "D"), "month", True),
        (pd.bdate_range("2000", periods=30), "day", True),
        (pd.date_range("2000", periods=30, freq="15min"), None, True),
        (pd.date_range("2000", periods=30, freq="QS"), None, True),
        (pd.date_range("2000", periods=60, freq="MS").append(pd.date_range("2005", periods=900)), None, True),
        (pd.date_range("2000", periods=30, freq="YS"), "year", False),
        (YEARS, "year", False),
        (water_year_peaks(), "year", False),
        (["1990-12-01", "1991-08-01", "1992-04-01", "1993-01-01"], "year", False),
        (YEARS[::5], None, False),
        (YEARS * 2, None, False),
        (random_dates(60), None, False),
        (random_dates(18), None, False),
    ],
    ids=[
        "hourly",
        "daily, newest first",
        "weekly, shuffled",
        "monthly periods",
        "monthly on varying days",
        "weekdays",
        "15 minutes",
        "quarterly",
        "monthly then daily",
        "annual dates",
        "years",
        "water year peaks",
        "four events in four years",
        "every fifth year",
        "each year twice",
        "60 random days",
        "18 random days",
    ],
)
def test_step_and_series_status_are_inferred_from_the_dates(dates, step, is_series):
    axis = axis_of(dates)
    assert (axis.step, axis.is_series) == (step, is_series)


@pytest.mark.parametrize(
    ("spacings", "is_series"), [([2, 3, 2, 3, 9], True), ([2, 3, 2, 9], False), ([5, 8, 5, 8], False)]
)
def test_series_needs_over_two_thirds_of_spacings_within_50_percent_of_the_previous(spacings, is_series):
    assert axis_of(pd.to_datetime(np.cumsum([0, *spacings]), unit="D")).is_series == is_series


@pytest.mark.parametrize("hours", [(9, 15), (9, 21), (6, 12, 18), (8, 9, 16)])
def test_readings_at_uneven_hours_cover_whole_days(hours):
    axis = axis_of(times_on_each_day(hours, pd.date_range("2000", periods=100)))
    assert axis.is_series
    assert axis.step is None
    assert axis.cover.sum() / DAY == pytest.approx(100, abs=0.25)


def test_nights_count_as_covered_but_a_missed_reading_does_not():
    axis = axis_of(times_on_each_day(range(9, 17), pd.date_range("2000", periods=10)).delete(3))
    assert axis.step == "hour"
    assert axis.cover.sum() == (9 * 24 + 8 - 1) * HOUR


def test_once_a_month_on_any_day_is_monthly():
    months = pd.date_range("2000", periods=24, freq="MS")
    axis = axis_of(months + pd.to_timedelta(np.arange(24) % 2 * 20, "D"))
    assert axis.step == "month"
    assert axis.cover.sum() == 731 * DAY


@pytest.mark.parametrize("form", ["%Y-%m-%d", "%Y-%m-%d %H:%M:%S", "%Y-%m"])
@pytest.mark.parametrize("daily", [2, 30])
def test_many_events_a_day_are_a_list_and_need_no_note(read, form, daily):
    seconds = np.sort(np.random.default_rng(5).integers(0, 700 * DAY, 700 * daily))
    record = read(csv(date=pd.to_datetime(seconds, unit="s").strftime(form), loss=flows(len(seconds))))
    assert not record.axis.is_series
    assert record.source.step is None
    assert record.notes == ()


def test_hourly_rows_with_only_dates_are_a_series_despite_missing_rows():
    hours = pd.date_range("2000", periods=2400, freq="h")
    assert axis_of(hours[np.random.default_rng(6).random(2400) > 0.05].normalize()).is_series


@pytest.mark.parametrize("zone", [None, "Europe/Berlin", "Asia/Tokyo"])
@pytest.mark.parametrize("late", [0, 5])
def test_weekday_data_are_recognised_by_local_dates_in_any_time_zone(zone, late):
    days = pd.bdate_range("2000-01-03", periods=300, tz=zone) + pd.to_timedelta(np.arange(300) % 2 * late, "min")
    assert axis_of(days).step == "day"
    assert make_timeline(as_record(flows(300), days)).gaps == 0


def test_six_day_weeks_do_not_cover_sundays():
    days = pd.date_range("2000-01-03", periods=69)
    assert axis_of(days[days.day_of_week < 6]).cover.sum() == 60 * DAY


@pytest.mark.parametrize(
    ("freq", "following"), [("MS", "month 2010-01"), ("D", "day 2000-04-30"), ("h", "hour 2000-01-06T00:00")]
)
def test_forecast_dates_continue_from_the_last_local_date(freq, following):
    dates = pd.date_range("2000", periods=120, freq=freq, tz="Europe/Berlin")
    wave = np.sin(np.arange(120) * np.pi / 6 + 0.3) + flows(120) / 1000
    assert f"predicts that {following} will" in str(cycles(wave, ahead=1, dates=dates))


def test_series_with_a_long_break_is_placed_on_a_regular_timeline():
    hours = np.r_[0:6000, 20_000:20_010]
    record = as_record(flows(len(hours)), pd.to_datetime(hours, unit="h"))
    assert (regular_timeline(record.axis, record.values).times == hours + 1).all()


def test_october_year_start_is_inferred_from_water_year_peaks():
    axis = axis_of(water_year_peaks())
    assert (axis.year_start, axis.years(10).tolist()) == (10, YEARS)


def test_each_value_covers_one_local_step_and_breaks_are_not_covered():
    days = [0, 10, 20, 30, 40, 50, 60, 70, 170, 180, 190, 200, 210, 220, 230, *range(240, 260, 2), 258]
    axis = axis_of(pd.to_datetime(days, unit="D"))
    assert (axis.cover / DAY).tolist() == [10] * 15 + [2] * 10 + [0]
    assert axis.covered_share == 170 / 260
    assert axis_of(pd.to_datetime(shuffled(days), unit="D")).cover.sum() == 170 * DAY


def test_coverage_excludes_a_single_missing_row_and_year_long_spacings():
    assert axis_of(pd.date_range("2000", periods=30).delete(15)).cover.sum() == 29 * DAY
    then_yearly = pd.date_range("2000", periods=30).append(pd.date_range("2001", periods=12, freq="YS"))
    assert axis_of(then_yearly).cover.sum() == 42 * DAY


def test_span_includes_its_last_year_and_counts_only_its_own_missing_values():
    record = as_record([None, 1, 2, None, 3, 4], range(1990, 1996)).within_years(1992, 1994)
    assert (record.values.tolist(), record.skipped, record.axis.years().tolist()) == ([2, 3], 1, [1992, 1994])


def test_missing_values_reduce_coverage_unless_the_rest_have_a_longer_regular_step():
    days = pd.date_range("2000", periods=200)
    scattered = np.where(np.random.default_rng(3).random(200) < 0.5, np.nan, 1)
    halved_for_a_time = np.where((np.arange(200) > 150) & (np.arange(200) % 2 == 0), np.nan, 1)
    for values in scattered, halved_for_a_time:
        assert (axis_of(days, values).step, axis_of(days, values).cover.sum()) == ("day", np.nansum(values) * DAY)
    weekly = np.where(np.arange(200) % 7, np.nan, 1)
    assert (axis_of(days, weekly).step, axis_of(days, weekly).cover.sum()) == ("week", 29 * 7 * DAY)


@pytest.mark.parametrize(
    "index",
    [DAYS, DAYS.tz_localize("Asia/Tokyo"), DAYS.to_period("D"), pd.Index(DAYS.date), DAYS.astype(str).rename("Date")],
)
def test_dates_are_taken_from_a_pandas_index(index):
    assert as_record(pd.Series(flows(120), index)).axis.iso([0, -1]) == ["2003-03-05", "2006-02-08"]
    assert as_record(pd.Series(flows(120))).axis is None


@pytest.mark.parametrize(
    ("unit", "first"), [("Y", "2003"), ("M", "2003-03"), ("D", "2003-03-05"), ("ns", "2003-03-05")]
)
def test_numpy_dates_keep_the_precision_of_their_unit(unit, first):
    assert axis_of(np.array(["2003-03-05", "NaT"], "datetime64[D]").astype(f"M8[{unit}]")).iso([0, 1]) == [first, ""]


# Repeated dates and pooled series


@pytest.mark.parametrize(
    ("columns", "choice"),
    [
        ({"date": np.tile(DAYS, 2), "PARAM": np.repeat([1, 2], 120)}, "PARAM=1"),
        ({"date": np.repeat(DAYS, 2), "depth": [5, 10] * 120}, "depth=5"),
        ({"year": np.repeat(YEARS, 3), "place": ["Old mill", "Ford", "Weir"] * 20}, '"place=Old mill"'),
        ({"date": random_dates(40)[np.r_[0:40:2, 1:40:2]], "name": np.repeat(["Avon", "Dee"], 20)}, "name=Avon"),
        ({"year": YEARS, "monitoring_location_id": np.repeat(["A", "B"], 10)}, "monitoring_location_id=A"),
    ],
    ids=[
        "parameter column",
        "depths on each date",
        "places in each year",
        "name changes as dates restart",
        "site column",
    ],
)
def test_pooled_series_get_a_note(read, columns, choice):
    count = len(next(iter(columns.values())))
    record = read(csv(**columns, flow=flows(count)), "flow")
    assert (len(record.values), [note.endswith(f"--where {choice}") for note in record.notes]) == (count, [True])


@pytest.mark.parametrize(
    ("places", "is_pooled"),
    [
        ([f"near town {n}" for n in [*range(34), 1, 1, 1, 2, 2, 3]], False),
        ([f"well {n % 10}" for n in range(40)], True),
        (["Mill"] * 38 + ["Ford", "Weir"], True),
    ],
    ids=["free text", "ten wells", "few labels"],
)
def test_free_text_locations_are_not_reported_as_pooled_sites(read, places, is_pooled):
    record = read(csv(date=random_dates(40), Location=places, loss=flows(40)))
    assert [caution.name for caution in record.pending_cautions] == ["pooled"] * is_pooled


def test_duplicated_readings_at_uneven_hours_are_dropped(read):
    rows = np.r_[0:60, 50:100]
    times = times_on_each_day((9, 15), pd.date_range("2000", periods=50))
    assert read(csv(date=times[rows], flow=flows(100)[rows])).values.tolist() == flows(100).tolist()


def test_events_of_one_year_are_neither_pooled_nor_repeated(read):
    years = np.sort(np.random.default_rng(4).choice(YEARS, 60))
    number = pd.Series(years).groupby(years).cumcount() + 1
    record = read(csv(year=years, number=number, deaths=flows(60, 1), loss=5), "loss")
    assert (len(record.values), record.notes) == (60, ())


@pytest.mark.parametrize("overlap", [3, 20])
def test_duplicated_rows_are_dropped_but_repeated_dates_with_new_values_are_kept(read, overlap):
    years, values = YEARS + YEARS[-overlap:], np.append(flows(20), flows(20)[-overlap:])
    record = read(csv(year=years, flow=values))
    assert (record.values.tolist(), record.source.step) == (flows(20).tolist(), "year")
    assert (
        f"line 22 and {overlap - 1} other lines are skipped for duplicating the date and value of an earlier "
        f"row ({years[20]}" in record.notes[0]
    )
    assert len(read(csv(year=sorted(years), flow=values[np.argsort(years)])).values) == 20
    values[-1] += 1
    record = read(csv(year=years, flow=values))
    assert record.values.tolist() == [*flows(20), values[-1]]
    assert f"line {21 + overlap} has the same date as an earlier row ({years[-1]}" in record.notes[1]


def test_identical_events_in_a_list_are_not_dropped_as_duplicates(read):
    dates = random_dates(30).repeat(2)
    assert len(read(csv(date=dates, loss=flows(30).repeat(2))).values) == 60
    assert losses({"year": [1950, *YEARS], "loss": [flows(20)[0], *flows(20)]}).events == 21


# Tables with a column for each month


@pytest.mark.parametrize(
    ("years", "months", "first"),
    [
        (YEARS, MONTHS, "1950-01"),
        (YEARS, [str(month) for month in range(1, 13)], "1950-01"),
        (YEARS, [*MONTHS[:2], "Mär", "Apr", "Mai", *MONTHS[5:9], "Okt", "Nov", "Dez"], "1950-01"),
        (YEARS, ["Ian", *MONTHS[1:5], "Iun", "Iul", *MONTHS[7:10], "Noi", "Dec"], "1950-01"),
        (YEARS, [*MONTHS[:11], "Des"], "1950-01"),
        (YEARS, ["Paz", *MONTHS[10:], *MONTHS[:9]], "1949-10"),
        (YEARS, [*MONTHS[:9], "Paz", "Nov"], "1950-01"),
        (YEARS, MONTHS[9:] + MONTHS[:9], "1949-10"),
        ([f"{year - 1}-{year % 100}" for year in YEARS], MONTHS[10:] + MONTHS[:4], "1949-11"),
    ],
    ids=[
        "English",
        "numbers",
        "German",
        "Romanian",
        "unknown last name",
        "unknown first name",
        "eleven months",
        "water years",
        "winter seasons",
    ],
)
def test_monthly_columns_are_read_as_one_series(read, years, months, first):
    table = flows(20 * len(months)).reshape(20, -1)
    text = csv(Year=years, **dict(zip(months, table.T, strict=True)), Total=table.sum(axis=1).round(1))
    record = read(text)
    assert (record.values.tolist(), record.axis.iso([0])) == (table.ravel().tolist(), [first])
    assert record.source == Source(1, 2, 21, ("Year",), "month")
    annual = assess(record, 1, annual=True).annual
    assert (annual.years, annual.values) == (tuple(YEARS), tuple(table.max(axis=1)))
    assert read(text, months[3] if months[3].isalpha() else "Total").source.step == "year"


@pytest.mark.parametrize(("name", "months"), [("Season", 11), ("Mean", 11), ("Des", 12)])
def test_column_after_eleven_months_is_a_month_unless_it_is_a_summary(read, name, months):
    table = flows(20 * 11).reshape(20, -1)
    last = {"Season": table.sum(axis=1), "Mean": table.mean(axis=1), "Des": 2 * table.max(axis=1)}[name]
    assert len(read(csv(Year=YEARS, **dict(zip(MONTHS, table.T, strict=False)), **{name: last})).values) == 20 * months


@pytest.mark.parametrize(
    ("parts", "freq", "step"),
    [(("year", "month"), "MS", "month"), (("month", "year"), "MS", "month"), (("year", "month", "day"), "D", "day")],
)
def test_column_counting_1_to_12_beside_the_years_is_the_month_whatever_its_name(read, parts, freq, step):
    dates = pd.date_range("2001", periods=400, freq=freq)
    names = {"year": "year", "month": "kuu", "day": "päivä"}
    record = read(csv(**{names[part]: getattr(dates, part) for part in parts}, flow=flows(400)))
    assert (record.column, record.source.step) == ("flow", step)


def test_count_column_after_unrepeated_months_is_not_read_as_the_day(read):
    dates = pd.date_range("2001", periods=40, freq="MS")
    record = read(csv(year=dates.year, kuu=dates.month, wet=np.arange(40) % 20 + 1, flow=flows(40)), "flow")
    assert record.source.date_columns == ("year", "kuu")


def test_bad_cell_in_a_monthly_column_is_reported_with_its_original_line(read):
    with pytest.raises(InputError, match='line 3: "oops"'):
        read("Year,Jan,Feb,Mar,Apr\n1990,1,5,3,4\n1991,2,oops,3,9\n1992,7,5,1,4\n")


# Describing the input, and reading options


@pytest.mark.parametrize(
    ("text", "line"),
    [
        (
            "Flows\n\n" + csv(date=pd.date_range("2000", periods=1200)[::-1], flow=flows(1200)),
            'Read 1,200 values of "flow" in lines 4-1203: daily, from 2000-01-01 to 2003-04-14, dated by "date".',
        ),
        (
            csv(day="2000-01-01", time=["0:00", "0:15", "0:30", "0:45"], flow=flows(4)),
            'Read 4 values of "flow" in lines 2-5: every 15 minutes, from 2000-01-01 00:00 to 2000-01-01 00:45, '
            'dated by "day" and "time".',
        ),
        (
            csv(date=times_on_each_day((9, 15), pd.date_range("2000", periods=4)), flow=flows(8)),
            'Read 8 values of "flow" in lines 2-9: more than once a day, from 2000-01-01 09:00 to 2000-01-04 15:00, '
            'dated by "date".',
        ),
        ("4\n9\n5\n", "Read 3 values of column 1 in lines 1-3, with no dates."),
    ],
    ids=["daily", "15 minutes", "twice a day", "no dates"],
)
def test_record_description_gives_the_count_lines_step_and_dates(read, text, line):
    assert describe_record(read(text)) == line


@pytest.mark.parametrize(("order", "years"), [("day-first", [2003, 2004]), ("year-first", [2001, 2002])])
def test_command_line_passes_the_line_and_date_options_to_the_reader(edne, order, years):
    text = "notes,1,2\nyear,when,flow\n1950,01/02/03,5\n1951,02/03/04,8\n1952,03/04/05,7\n"
    Path("flows.csv").write_text(text, "utf-8")
    flags = "--header-line", 2, "--last-line", 4, "--date-column", "when", "--date-order", order
    answer = json.loads(edne("assess", "flows.csv", "--future", 1, "--annual", "--json", *flags)[1])
    assert answer["annual"]["years"] == years
    source = {"header_line": 2, "first_line": 3, "last_line": 4, "date_columns": ["when"], "step": "year"}
    assert answer["source"] == source


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"header_line": -1}, "`header_line` must be"),
        ({"last_line": 2.5}, "`last_line` must be"),
        ({"header_line": 3, "last_line": 3}, "leaves no data"),
        ({"date_order": "ymd"}, '"year-first"'),
    ],
)
def test_invalid_reading_options_are_rejected(read, options, message):
    with pytest.raises(InputError, match=message):
        read(csv(year=YEARS, flow=flows(20)), **options)


def test_a_numpy_date_is_displayed_without_a_zero_time_or_fraction():
    dates = np.array(["1990-01-31", "1990-02-01T09:30", "1990-02-02T00:00:00.5"], "datetime64[us]")
    record = as_record([1.0, 2.0, 3.0], dates)
    assert [record.date_of(index) for index in range(3)] == [
        "1990-01-31",
        "1990-02-01T09:30:00",
        "1990-02-02T00:00:00.500000",
    ]
