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


MONTHLY = LONG.groupby(["year", "month"], as_index=False).x.max()
ENGLISH = dict(enumerate(pd.date_range("2003", periods=12, freq="MS").month_name(), 1))


def dated_values(record):
    return sorted(zip(record.axis.iso(range(len(record.values))), record.values.tolist(), strict=True))


def monthly_values(table=MONTHLY):
    return [(f"{year}-{month:02}", x) for year, month, x in table.itertuples(index=False)]


@pytest.mark.parametrize("unknown", [{1: "ianuarie"}, {5: "touko"}, {12: "des."}, {6: "iun", 7: "iul", 11: "noi"}])
@pytest.mark.parametrize("direction", [1, -1])
def test_unknown_month_names_are_inferred_from_their_places(read, unknown, direction):
    record = read(MONTHLY.assign(month=MONTHLY.month.map(ENGLISH | unknown))[::direction].to_csv(index=False))
    assert (dated_values(record), cautions(record)) == (monthly_values(), [])


def test_one_unknown_month_name_is_inferred_in_other_layouts(read):
    names = ENGLISH | {5: "touko"}
    alphabetical = MONTHLY.assign(month=MONTHLY.month.map(names)).sort_values(["year", "month"])
    assert dated_values(read(alphabetical.to_csv(index=False))) == monthly_values()
    assert_is_the_series(read(LONG.assign(month=LONG.month.map(names)).drop(columns="doy").to_csv(index=False)))
    for corner in "month", "":
        table = pivot("month", "year", MONTHLY).rename(index=names).rename_axis(corner)
        assert dated_values(read(table.to_csv())) == monthly_values()


def test_maj_is_a_month_in_a_date(read):
    assert read("date,x\n30 apr 2003,5\n1 maj 2003,9\n2 maj 2003,7\n").axis.months.tolist() == [4, 5, 5]


@pytest.mark.parametrize(("label", "expected"), [("Total", []), ("joulu", ["passed_over"])])
def test_a_row_after_eleven_months_is_not_assumed_to_be_the_twelfth(read, label, expected):
    record = read(pivot("month", "year", MONTHLY).rename(index=ENGLISH | {12: label}).to_csv())
    assert (dated_values(record), cautions(record)) == (monthly_values(MONTHLY[MONTHLY.month < 12]), expected)


def months_by(names):
    values = np.random.default_rng(5).gamma(2, 9, (12, len(names))).round(1)
    return pd.DataFrame(values, pd.Index(ENGLISH.values(), name="month"), names)


@pytest.mark.parametrize(
    "names",
    [
        ["2019 (in)", "2020 (in)", "2021 (mm)"],
        ["2003", "2004", "2005 forecast"],
        ["Q2001", "Q2002", "Q2003", "T2001", "T2002"],
        ["2019", "2020", "peak"],
        ["peak", "2019", "2020"],
    ],
)
def test_years_across_with_several_units_or_quantities_are_refused(read, names):
    with pytest.raises(InputError, match="more than one column could hold"):
        read(months_by(names).to_csv())


def test_years_across_with_different_units_below_the_names_are_refused(read):
    header, body = months_by(["X2019", "X2020", "X2021"]).to_csv().split("\n", 1)
    assert len(read(f"{header}\n,mm,mm,mm\n{body}").values) == 36
    with pytest.raises(InputError, match="more than one column could hold"):
        read(f"{header}\n,in,mm,mm\n{body}")


@pytest.mark.parametrize("names", [["2019", "2020*", "Mean"], ["1991-2020", "2021", "2022"]])
def test_years_across_may_have_footnote_marks_and_summaries(read, names):
    assert len(read(months_by(names).to_csv()).values) == 24


def test_real_dates_under_the_name_day_are_not_given_other_years(read):
    table = pivot("doy", "year")[:365].set_axis(DAYS[:365].rename("day"))
    with pytest.raises(InputError, match="more than one column could hold"):
        read(table.to_csv())


def test_a_note_says_how_years_that_start_in_april_are_named(read):
    table = months_by(["2002", "2003"]).iloc[[*range(3, 12), 0, 1, 2]]
    record = read(table.to_csv())
    assert record.axis.iso([0]) == ["2001-04"]
    assert '"2002" starts in April 2001' in record.notes[1]
    assert record.notes[1].endswith("as in 2002/03")
    renamed = read(table.set_axis(["2002/03", "2003/04"], axis=1).to_csv())
    assert (renamed.axis.iso([0]), len(renamed.notes)) == (["2002-04"], 1)


def test_days_across_may_be_filtered_to_a_month_of_31_days(read):
    table = pivot(["year", "month"], "day")
    assert_is_the_series(read(f"Rainfall\n\n{table.to_csv()}\n", where=["month=7"]), SERIES[DAYS.month == 7])
    replicates = table.where(table.notna(), table[1] + 0.5, axis=0)
    with pytest.raises(InputError, match="more than one column could hold"):
        read(replicates.to_csv(), where=["month=7"])
