"""Tables with a column for each day or year, and month names in several languages. pandas supplies the calendar."""

import numpy as np
import pandas as pd
import pytest

from edne import InputError, assess
from tests.tabular.workbook.writers import xlsx

DAYS = pd.date_range("2003-01-01", "2005-12-31")
SERIES = pd.Series(np.random.default_rng(1).integers(10, 900, len(DAYS)) / 10, DAYS)
LONG = pd.DataFrame(
    {"year": DAYS.year, "month": DAYS.month, "day": DAYS.day, "doy": DAYS.day_of_year, "x": SERIES.values}
)
MONTH_NAMES = {
    "Spanish": "Ene Feb Mar Abr May Jun Jul Ago Sep Oct Nov Dic",
    "French": "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.",
    "German": "Januar Februar März April Mai Juni Juli August September Oktober November Dezember",
    "Italian": "GEN FEB MAR APR MAG GIU LUG AGO SET OTT NOV DIC",
    "Dutch": "jan feb mrt apr mei jun jul aug sep okt nov dec",
    "Portuguese": "jan fev mar abr mai jun jul ago set out nov dez",
}


def pivot(rows, across, long=LONG):
    return long.pivot(index=rows, columns=across, values="x")


def assert_is_the_series(record, series=SERIES):
    assert record.values.tolist() == series.tolist()
    assert record.axis.iso(range(len(series))) == series.index.strftime("%Y-%m-%d").tolist()


def cautions(record):
    return [caution.name for caution in record.pending_cautions]


@pytest.mark.parametrize("language", MONTH_NAMES)
def test_month_names_are_known_in_a_column_in_a_date_and_across(read, language):
    names = dict(enumerate(MONTH_NAMES[language].split(), 1))
    long = LONG.assign(month=LONG.month.map(names))
    assert_is_the_series(read(long[["year", "month", "day", "x"]].to_csv(index=False)))
    dates = long.day.astype(str) + " " + long.month + " " + long.year.astype(str)
    assert_is_the_series(read(pd.DataFrame({"when": dates, "x": long.x}).to_csv(index=False)))
    assert_is_the_series(read(pivot(["year", "day"], "month").rename(columns=names).to_csv()))


@pytest.mark.parametrize(
    ("header", "filler"),
    [("{}", ""), ("{:02}", "-999"), ("d{}", "0"), ("Day {}", "---"), ("{}.0", "0"), ("Chuva{:02}", "")],
)
def test_days_across_are_one_series(read, header, filler):
    table = pivot(["year", "month"], "day").rename(columns=header.format)
    record = read(table.assign(Total=table.sum(axis=1).round(1)).to_csv(na_rep=filler))
    assert_is_the_series(record)
    assert "are read as one series of days; to read a single column, give --column" in record.notes[0]
    assert 'the column "Total" is ignored' in record.notes[1]
    assert any("days that do not exist" in note for note in record.notes) == (filler in ("-999", "0"))
    assert cautions(record) == []


@pytest.mark.parametrize("month_format", ["%Y-%m", "%b %Y", "%Y%m", "%Y-%m-01", "%m/%Y"])
def test_days_across_with_the_month_in_one_column(read, month_format):
    table = pivot(["year", "month"], "day")
    table.index = pd.date_range("2003", periods=36, freq="MS").strftime(month_format).rename("period")
    assert_is_the_series(read("Daily rainfall\n\n" + table.to_csv()))


def test_a_year_or_month_may_be_written_only_in_its_first_row(read):
    for group, member, across in ("year", "month", "day"), ("month", "day", "year"):
        table = pivot([group, member], across).reset_index()
        table[group] = table[group].astype(str).where(table[member] == 1, "")
        assert_is_the_series(read(table.to_csv(index=False)))


def test_the_labels_of_years_across_need_no_usual_names(read):
    names = dict(enumerate(MONTH_NAMES["German"].split(), 1))
    table = pivot(["month", "day"], "year").rename(index=names, level=0)
    assert_is_the_series(read(table.rename_axis(["", ""]).to_csv()))
    assert_is_the_series(read(table.to_csv(), date_column="day"))
    assert_is_the_series(read(pivot("doy", "year").rename_axis("Day/Year").to_csv()))


def test_a_first_row_of_data_that_resembles_years_is_not_a_header(read):
    assert read("weekday,a,b\nMon,1850,1851\nTue,1700,1920\nWed,1810,1640\n", 2).values.tolist() == [1850, 1700, 1810]


def test_short_months_may_have_short_rows(read):
    lines = [line.rstrip(",") for line in pivot(["year", "month"], "day").to_csv().splitlines()]
    assert_is_the_series(read("\n".join(lines)))


def test_a_value_on_a_day_that_does_not_exist_is_quoted(read):
    table = pivot(["year", "month"], "day")
    table.loc[(2003, 2), 29] = 123.4
    record = read(table.to_csv())
    assert_is_the_series(record)
    assert '"123.4" in line 3, column "29"' in record.notes[1]
    assert cautions(record) == ["passed_over"]


@pytest.mark.parametrize(
    ("header", "rows"), [("{}", "doy"), ("X{}", "doy"), ("{}.0", ["day", "month"]), ("{} (m3/s)", ["month", "day"])]
)
def test_years_across_are_one_series(read, header, rows):
    assert_is_the_series(read(pivot(rows, "year").rename(columns=header.format).to_csv()))


@pytest.mark.parametrize(
    ("name", "day_format"),
    [("", "%b %d"), ("Date", "%d-%b"), ("", "%m-%d"), ("Tag", "%d.%m."), ("Date", "%j"), ("", "1904-%m-%d")],
)
def test_years_across_with_the_day_in_one_column(read, name, day_format):
    table = pivot(["month", "day"], "year").iloc[:, ::-1]
    table.index = pd.date_range("2004", periods=366).strftime(day_format).rename(name)
    table.loc["Total"] = table.sum().round(1)
    record = read(table.to_csv())
    assert_is_the_series(record)
    assert (record.source.first_line, record.source.last_line) == (2, 367)


@pytest.mark.parametrize(("name", "total"), [("", "Total"), ("Month", "Annual"), ("mes", "Año")])
def test_years_across_with_a_row_for_each_month(read, name, total):
    table = LONG.pivot_table("x", "month", "year", "max")
    monthly = table.T.to_numpy().ravel().tolist()
    table.index = pd.Index(MONTH_NAMES["Spanish"].split(), name=name)
    table.loc[total] = table.sum().round(1)
    record = read("Rainfall at Mill\n" + table.to_csv())
    assert (record.values.tolist(), record.source.step) == (monthly, "month")
    assert any("line 15 is" in note for note in record.notes)


def test_a_row_with_a_bad_label_raises_a_caution(read):
    record = read(pivot("doy", "year").rename(index={40: "4O"}).to_csv())
    assert (len(record.values), cautions(record)) == (len(SERIES) - 3, ["passed_over"])


def test_water_years_are_kept(read):
    series = SERIES["2003-10":"2005-09"]
    long = LONG[DAYS.isin(series.index)]
    long = long.assign(year=long.year + (long.month >= 10))
    months = [10, 11, 12, *range(1, 10)]
    years_across = pivot(["month", "day"], "year", long).loc[months]
    for table in (
        years_across,
        years_across.rename(columns={2004: "2003/04", 2005: "2004/05"}),
        pivot(["year", "day"], "month", long)[months],
        pivot(["year", "month"], "day", long).loc[[(year, month) for year in (2004, 2005) for month in months]],
    ):
        record = read(table.to_csv())
        assert_is_the_series(record, series)
        assert record.axis.resolve_year_start(None) == 10


@pytest.mark.parametrize(
    ("rows", "across"), [(["year", "month"], "day"), (["month", "day"], "year"), ("doy", "year"), ("year", "doy")]
)
def test_dataframes_and_workbooks_are_unfolded(read, rows, across):
    table = pivot(rows, across)
    flat = table.reset_index()
    cells = flat.astype(object).where(flat.notna(), None)
    assert_is_the_series(read(xlsx([list(flat.columns), *cells.to_numpy().tolist()])))
    for frame in table, flat:
        assert assess(frame, 1, annual=True).annual.values == tuple(SERIES.groupby(DAYS.year).max())


def test_lines_and_single_columns_refer_to_the_wide_table(read):
    table = pivot("doy", "year")
    table.loc[40, 2004] = 95.5
    table.insert(0, "site", "Mill")
    [first, *_] = assess(read(table.to_csv()), 1).rows
    assert (first.line, first.cells) == (41, {"doy": "2004-02-09", "site": "Mill", "2003 to 2005": "95.5"})
    assert read(table.to_csv(), "2003").values.tolist() == SERIES["2003"].tolist()


@pytest.mark.parametrize(
    ("labels", "names"),
    [
        ({"month": DAYS[::31].strftime("%Y-%m")}, range(1, 32)),
        ({"date": DAYS[:40]}, [f"d{number}" for number in range(1, 32)]),
        ({"year": range(1980, 2010)}, range(1, 25)),
        ({"year": range(1980, 2010)}, range(24)),
        ({"month": range(1, 13)}, [1800, 1900, 2000]),
        ({"month": range(1, 13)}, ["gauge 2001", "gauge 2002"]),
        ({"date": DAYS[:365]}, [2001, 2002, 2003]),
        ({"year": 2003, "month": range(1, 13)}, [2001, 2002, 2003]),
        ({"rank": range(1, 13)}, [2001, 2002, 2003]),
        ({"site": ["Marlow", "Maidenhead", "Augsburg"]}, ["X2001", "X2002"]),
    ],
)
def test_columns_that_merely_have_numeric_names_are_not_unfolded(labels, names):
    table = pd.DataFrame(labels)
    values = np.random.default_rng(2).gamma(2, 9, (len(table), len(names))).round(1)
    with pytest.raises(InputError, match="more than one column could hold"):
        assess(table.join(pd.DataFrame(values, columns=list(names))), 1)
