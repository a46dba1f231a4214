"""Parsing dates: their formats, the order of day and month, and dates that are spread over several columns."""

from datetime import date, datetime

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from edne import InputError

DAYS = ["%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d.%m.%Y", "%m.%d.%Y", "%d/%m/%Y", "%m/%d/%Y", "%d-%b-%Y", "%d %B %Y"]
DAYS += ["%b %d, %Y", "%d%b%Y", "%A, %B %d, %Y", "%Y %m %d", "%Y-%j", "%Y%j", "%Y年%m月%d日"]
TIMES = ["%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M:00.000Z", "%Y%m%d%H%M", "%Y%m%d/%H%M", "%Y%m%d:%H%M", "%m/%d/%Y %I:%M %p"]
TIMES += ["%d.%m.%Y %H.%M", "%d%b%Y:%H:%M:00", "%Y-%m-%d %H:%M EST", "%Y-%m-%d-%H-%M"]
TIMES += ["%a %b %d %H:%M:00 %Y", "%a %b %d %H:%M:00 UTC %Y"]


def file_with_dates(dates, names="date"):
    return f"{names};flow\n" + "".join(f"{when};{50 + n * 37 % 41}\n" for n, when in enumerate(dates))


def format_dates(dates, form):
    """Apply strftime, escaping non-ASCII characters, which it rejects on Windows if the code page lacks them."""
    return [
        moment.strftime(form.encode("unicode_escape").decode()).encode().decode("unicode_escape") for moment in dates
    ]


def iso_dates(record):
    return record.axis.iso(range(len(record.values)))


@given(st.lists(st.dates(date(1600, 1, 1), date(2100, 1, 1)), max_size=5), st.sampled_from(DAYS))
def test_dates_are_parsed_in_many_formats(read, dates, form):
    dates = [*dates, date(1990, 1, 31)]
    assert iso_dates(read(file_with_dates(format_dates(dates, form)), "flow")) == [
        moment.isoformat() for moment in dates
    ]


@given(st.lists(st.datetimes(datetime(1900, 1, 1), datetime(2100, 1, 1)), max_size=5), st.sampled_from(TIMES))
def test_times_are_parsed_in_many_formats(read, times, form):
    times = [moment.replace(second=0, microsecond=0) for moment in [*times, datetime(1990, 1, 31, 0, 30)]]
    record = read(file_with_dates(format_dates(times, form)), "flow")
    assert iso_dates(record) == [moment.isoformat() for moment in times]
    assert record.axis.seconds.tolist() == [(moment - datetime(1970, 1, 1)).total_seconds() for moment in times]


@pytest.mark.parametrize(
    ("names", "written", "expected"),
    [
        pytest.param("date", ["1/31/90"], ["1990-01-31"], id="two-digit year"),
        pytest.param(
            "time",
            ["1990-01-01 6:0:0", "1990-1-1 6:5:7"],
            ["1990-01-01T06:00:00", "1990-01-01T06:05:07"],
            id="unpadded time",
        ),
        pytest.param(
            "time",
            ["2001-01-15-06", "2001-2-5-7"],
            ["2001-01-15T06:00:00", "2001-02-05T07:00:00"],
            id="hour after a hyphen",
        ),
        pytest.param("time", ["Wed Jan 31 06:00:00 UTC 1990"], ["1990-01-31T06:00:00"], id="Unix date command"),
        pytest.param(
            "seen", ["Wed, 31 Jan 1990", "Thursday 1 Feb 1990"], ["1990-01-31", "1990-02-01"], id="weekday names"
        ),
        pytest.param("date", ["900131"], ["1990-01-31"], id="YYMMDD"),
        pytest.param(
            "date", ["32904", "32904.25"], ["1990-01-31T00:00:00", "1990-01-31T06:00:00"], id="Excel serial days"
        ),
        pytest.param(
            "timestamp", ["633765600", "633765600000"], ["1990-01-31T06:00:00"] * 2, id="Unix seconds and milliseconds"
        ),
        pytest.param(
            "date",
            ["1990-01", "199002", "1990M03", "4/1990", "May 1990"],
            [f"1990-0{month}" for month in range(1, 6)],
            id="five spellings of a month",
        ),
        pytest.param("date", ["1990.042", "1990.125"], ["1990-01", "1990-02"], id="decimal year at mid-month"),
        pytest.param(
            "date",
            ["1990.00", "1990.08", "1990.17"],
            ["1990-01", "1990-02", "1990-03"],
            id="decimal year at start of month",
        ),
        pytest.param("date", ["1990.09", "1990.10"], ["1990-09", "1990-10"], id="year.month"),
        pytest.param("date", ["1990.0014", "1990.0041"], ["1990-01-01", "1990-01-02"], id="decimal year at midday"),
        pytest.param("year", ["1989-90", "1990-1991"], ["1989", "1990"], id="year ranges"),
        pytest.param("year", ["99", "00", "01"], ["1999", "2000", "2001"], id="two-digit years across 2000"),
        pytest.param("year", ["9", "10", "100"], ["0009", "0010", "0100"], id="years counted from the start"),
        pytest.param("yy;mm;dd", ["90;1;31"], ["1990-01-31"], id="two-digit year column"),
        pytest.param("season", ["2008/09", "2009/10"], ["2008", "2009"], id="seasons"),
        pytest.param("year;month;day", ["1990;1;31"], ["1990-01-31"], id="year, month and day"),
        pytest.param("Year;Mnth;Day", ["1990;01;31"], ["1990-01-31"], id="abbreviated month heading"),
        pytest.param("day;month;year", ["31;Jan;1990"], ["1990-01-31"], id="month name"),
        pytest.param("year;mm", ["1990;6.5"], ["1990"], id="mm is not a month"),
        pytest.param(
            "YEAR;DOY", ["1990;60", "1992;60", "1993;366"], ["1990-03-01", "1992-02-29", "1993-12-31"], id="day of year"
        ),
        pytest.param("year;day", ["1990;3", "1990;60"], ["1990-01-03", "1990-03-01"], id="day above 31 is day of year"),
        pytest.param("year;quarter", ["1990;1", "1990;4"], ["1990-01", "1990-10"], id="quarter"),
        pytest.param("year;week", ["1990;1", "1990;6"], ["1990-01-01", "1990-02-05"], id="week"),
        pytest.param(
            "date;hour",
            ["1990-01-31;6", "1990-01-31;7"],
            ["1990-01-31T06:00:00", "1990-01-31T07:00:00"],
            id="hour column",
        ),
        pytest.param(
            "date;time",
            ["1990-01-31;30", "1990-01-31;100"],
            ["1990-01-31T00:30:00", "1990-01-31T01:00:00"],
            id="unpadded HHMM",
        ),
        pytest.param(
            "date;at",
            ["1990-01-31;12:10 AM", "1990-01-31;1:00 PM"],
            ["1990-01-31T00:10:00", "1990-01-31T13:00:00"],
            id="12-hour clock",
        ),
        pytest.param(
            "date;time",
            ["1990-01-30;06:00", "1990-01-31;07:00"],
            ["1990-01-30", "1990-01-31"],
            id="one reading a day drops the time",
        ),
        pytest.param(
            "YYYY;MM;DD;hh;mm",
            ["1990;1;31;6;0", "1990;1;31;6;10"],
            ["1990-01-31T06:00:00", "1990-01-31T06:10:00"],
            id="MM is month and mm is minute",
        ),
    ],
)
def test_unusual_formats_and_multi_column_dates_are_parsed(read, names, written, expected):
    assert iso_dates(read(file_with_dates(written, names), "flow")) == expected


def test_fractions_of_a_second_keep_times_apart(read):
    assert read(file_with_dates(["1970-01-01 00:00:01.25", "1970-01-01 00:00:01.5"])).axis.seconds.tolist() == [
        1.25,
        1.5,
    ]


@pytest.mark.parametrize("zone", ["Europe/Berlin", "America/St_Johns"])
def test_utc_offset_keeps_hours_distinct_when_the_clocks_go_back(read, zone):
    hours = pd.date_range("2003-10-25", periods=60, freq="h", tz=zone)
    record = read(file_with_dates(hours))
    assert (record.axis.seconds.tolist(), record.notes) == ([hour.timestamp() for hour in hours], ())


@pytest.mark.parametrize(
    ("names", "form"),
    [
        ("datetime;tz_cd", "%Y-%m-%d %H:%M;%Z"),
        ("date;time;Time Zone", "%Y-%m-%d;%H:%M;%Z"),
        ("time", "%Y-%m-%d %H:%M %Z"),
        ("time", "%a %b %d %H:%M:%S %Z %Y"),
    ],
)
@pytest.mark.parametrize("zone", ["America/New_York", "Europe/Berlin"])
def test_time_zone_name_keeps_hours_distinct_when_the_clocks_go_back(read, names, form, zone):
    hours = pd.date_range("2003-10-25", periods=60, freq="h", tz=zone)
    record = read(file_with_dates(hours.strftime(form), names))
    assert set(np.diff(record.axis.seconds)) == {3600}
    assert iso_dates(record) == list(hours.strftime("%Y-%m-%dT%H:%M:%S"))
    assert record.notes == ()


def test_constant_time_zone_column_is_not_listed_as_a_date_column(read):
    record = read(file_with_dates((f"1990-01-01 0{hour}:00;EST" for hour in range(5)), "datetime;tz_cd"))
    assert record.source.date_columns == ("datetime",)


@pytest.mark.parametrize("time", ["99:99", "25:00", "24:30", "06:75", "06:00:99"])
def test_impossible_time_is_dropped_with_a_note_and_the_day_is_kept(read, time):
    record = read(file_with_dates(["1991-02-04 24:00", f"1991-02-07 {time}"]))
    assert iso_dates(record) == ["1991-02-05T00:00:00", "1991-02-07T00:00:00"]
    assert "line 3 has an impossible time of day" in record.notes[0]


@pytest.mark.parametrize("form", ["%Y %m %d", "%d %m %Y", "%m %d %Y", "%Y %j", "%Y %m %d %H"])
def test_unnamed_columns_are_recognised_as_date_parts_by_their_sequence(read, form):
    times = pd.date_range("1999-11-20", periods=200, freq="6h" if "%H" in form else "5D")
    record = read("".join(f"{when} {50 + n * 37 % 41}\n" for n, when in enumerate(times.strftime(form))))
    assert list(pd.to_datetime(iso_dates(record))) == list(times)
    assert record.column == f"column {form.count('%') + 1}"


def test_unnamed_rank_column_is_not_read_as_the_month(read):
    text = "".join(
        f"{year} {rank} {200 - 9 * rank + year % 7}\n" for year in range(1950, 1960) for rank in range(1, 11)
    )
    assert read(text, 3).axis.only_years


def test_unnamed_unsorted_counts_are_not_read_as_months_and_days(read):
    text = "".join(f"{1950 + n // 4} {n * 7 % 12 + 1} {n * 5 % 28 + 1} {50 + n * 37 % 41}\n" for n in range(40))
    assert read(text, 4).axis.only_years


@pytest.mark.parametrize("form", ["%y/%m/%d", "%y.%m.%d", "%y-%b-%d", "%d/%m/%y", "%m/%d/%y", "%d-%b-%y"])
@pytest.mark.parametrize("freq", ["D", "47D", "MS"])
@pytest.mark.parametrize("rows", [slice(None), slice(None, None, -1)], ids=["oldest first", "newest first"])
def test_date_order_is_inferred_from_the_sequence(read, form, freq, rows):
    days = pd.date_range("2003-03-01", periods=100, freq=freq)[rows]
    record = read(file_with_dates(days.strftime(form)))
    assert iso_dates(record) == list(days.strftime("%Y-%m-%d"))
    was_a_guess = form.startswith("%y") or (freq == "MS" and "/" in form)
    assert ["--date-order" in note for note in record.notes] == [True] * was_a_guess


def test_date_order_is_inferred_from_sorted_but_irregular_dates(read):
    days = ["2003-01-09", "2003-05-02", "2003-11-01", "2005-02-12", "2005-03-04", "2009-06-07", "2009-07-01"]
    for form in "%d/%m/%Y", "%m/%d/%Y", "%y/%m/%d":
        assert iso_dates(read(file_with_dates(pd.to_datetime(days).strftime(form)))) == days


def test_a_year_that_could_be_first_gets_a_note(read):
    dates = ["14/03/05", "15/01/21", "16/07/11"]
    assert iso_dates(read(file_with_dates(dates)))[0] == "2005-03-14"
    assert "year-first" in read(file_with_dates(dates)).notes[0]
    with_order = read(file_with_dates(dates), date_order="year-first")
    assert (iso_dates(with_order)[0], with_order.notes) == ("2014-03-05", ())


@pytest.mark.parametrize("dates", [["1/2/1990", "3/4/1990"], ["13/2/1990", "2/13/1990"]])
def test_ambiguous_date_order_is_an_error_only_when_full_dates_are_needed(read, dates):
    record = read(file_with_dates(dates))
    assert (record.notes, record.axis.require_years().tolist()) == ((), [1990, 1990])
    with pytest.raises(InputError, match=r"line 2.*`date_order="):
        record.axis.require_complete_dates()
    with pytest.raises(InputError, match="`date_order="):
        record.within_years(1990, 1990, year_start=10)
    assert iso_dates(read(file_with_dates(dates), date_order="day-first"))[0][:7] == "1990-02"


def test_consecutive_two_digit_years_do_not_jump_a_century(read):
    years = range(1900, 2000)
    assert read(file_with_dates(f"6/15/{year % 100:02}" for year in years)).axis.years().tolist() == list(years)


def test_an_impossible_date_is_noted_and_refused_when_needed(read):
    record = read(file_with_dates(["1990-01-31", "1990-02-31", "1990-03-31"]))
    assert 'line 3 is counted despite having no readable date ("1990-02-31")' in record.notes[0]
    with pytest.raises(InputError, match='line 3: "1990-02-31" is not a date'):
        record.axis.require_complete_dates()


@pytest.mark.parametrize("label", ["later", ""])
def test_a_last_row_with_no_date_is_counted_with_a_note(read, label):
    record = read(file_with_dates([1950, 1951, 1952, label], "year"))
    (note,) = record.notes
    assert len(record.values) == 4
    assert "line 5 is counted despite having no readable date" in note
    assert "--last-line" in note


def test_water_year_column_keeps_its_years_and_gives_calendar_dates(read):
    record = read(file_with_dates(["1990;11", "1991;3"], "Water Year;Month"), "flow")
    assert (record.axis.years(10).tolist(), record.axis.years().tolist()) == ([1990, 1991], [1990, 1991])
    assert iso_dates(record) == ["1989-11", "1991-03"]


def test_water_years_are_inferred_when_the_year_does_not_change_in_january(read):
    months = pd.period_range("1989-11", periods=36, freq="M")
    record = read(
        file_with_dates((f"{month.year + (month.month > 10)};{month.month}" for month in months), "year;month")
    )
    assert iso_dates(record) == list(map(str, months))


@pytest.mark.parametrize(("time", "kept"), [("08:45", [20, 30]), ("09:00", [10, 20, 30])])
def test_nrfa_water_year_starts_at_0900_on_1_october(read, time, kept):
    values = f"1985-10-01 {time}:00Z,10,1\n1986-12-01 10:00:00Z,20,2\n1987-12-01 10:00:00Z,30,3\n"
    assert read(f"[AM Rejected]\n1984,1984\n[END]\n[AM Values]\n{values}[END]\n").values.tolist() == kept


@pytest.mark.parametrize("form", ["May {} 09:00", "{} May 09:00:00", "Sat May {} 09:00:00"])
def test_hour_is_not_read_as_the_year_of_a_date_that_has_none(read, form):
    record = read(file_with_dates(form.format(day) for day in range(11, 20)), "flow")
    assert not (record.axis and record.axis.is_mostly_dated)


@pytest.mark.parametrize("years", [["WY1999", "WY2000", "WY2001"], ["99", "0", "1"]])
def test_prefixed_and_unpadded_years_are_parsed(read, years):
    assert iso_dates(read(file_with_dates(years, "year"), "flow")) == ["1999", "2000", "2001"]


@pytest.mark.parametrize(
    ("name", "days"),
    [
        ("date", ["", *(f"{year}-03-{year % 28 + 1:02}" for year in range(1991, 2000))]),
        ("date checked", [f"2021-01-{day:02}" for day in range(1, 11)]),
    ],
)
def test_year_column_is_preferred_to_incomplete_or_clerical_dates(read, name, days):
    record = read(file_with_dates((f"{year};{day}" for year, day in enumerate(days, 1990)), f"year;{name}"), "flow")
    assert record.source.date_columns == ("year",)


def test_four_days_with_one_missing_value_are_still_daily(read):
    assert read("date,flow\n2000-01-01,50\n2000-01-02,\n2000-01-03,5\n2000-01-04,20\n").source.step == "day"
