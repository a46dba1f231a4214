"""Datasets, indexed series, dates from other libraries, and unusual objects in memory."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr

from edne import InputError, assess, check, losses
from edne.records.record import as_record
from tests.support import WINDS

VALUES = np.array(WINDS, float)
YEARS = 2000 + np.arange(17) // 2
TIMES = pd.date_range("2000-01-01", periods=17, freq="6MS")


def dataset_with_bounds():
    variables = {"time_bnds": (("time", "nv"), np.column_stack([TIMES, TIMES])), "crs": 0, "loss": ("time", VALUES)}
    return xr.Dataset(variables, {"time": TIMES, "depth": [5.0, 10.0, 20.0]})


@pytest.mark.parametrize("column", [None, "loss", "LOSS", 3, "3"])
def test_unrelated_dimensions_do_not_repeat_the_values(column):
    result = losses(dataset_with_bounds(), column=column)
    assert (result.events, sum(year.total for year in result.years)) == (17, sum(WINDS))


def test_numeric_bounds_are_not_taken_for_observations():
    dataset = dataset_with_bounds().assign(edges=(("depth", "nv"), [[0, 7], [7, 15], [15, 25]]))
    with pytest.raises(InputError, match='more than one variable could hold the observations: "loss", "edges"'):
        as_record(dataset)
    dataset.depth.attrs["bounds"] = "edges"
    assert as_record(dataset).values.tolist() == list(WINDS)


def test_years_on_another_dimension_do_not_displace_the_time_coordinate():
    dataset = dataset_with_bounds().assign(year=("depth", [1990, 1991, 1992]))
    assert losses(dataset, column="loss").source.date_columns == ("time",)


def test_coordinates_select_rows_but_are_never_the_observations():
    both = xr.DataArray(np.column_stack([VALUES, 2 * VALUES]), {"time": TIMES, "lat": np.float32([28.1, 30.3])})
    dataset = both.to_dataset(name="wind")
    assert as_record(dataset).column == "wind"
    assert as_record(dataset, where={"lat": 30.3}).values.tolist() == (2 * VALUES).tolist()
    assert as_record(dataset.drop_vars("lat"), where={"lat": 0}).values.tolist() == list(WINDS)
    assert losses(both, where={"lat": 28.1}).largest == max(WINDS)


@pytest.mark.parametrize("attribute", ["_FillValue", "missing_value"])
@pytest.mark.parametrize("fill", [0, 70, 70.1, np.float32(70.1), float(np.float32(70.1))])
def test_fill_attribute_applies_to_its_own_variable_only(attribute, fill):
    values = np.array([*WINDS, fill], "f4")
    dataset = xr.Dataset({"wind": ("row", values, {attribute: fill}), "gust": ("row", values)})
    for data in dataset, dict(dataset):
        assert as_record(data, column="wind").values.tolist() == list(WINDS)
        assert as_record(data, column="gust").skipped == 0
    assert as_record(dataset.wind).values.tolist() == list(WINDS)
    assert as_record(dataset, column="wind", keep=fill).skipped == 0


@pytest.mark.parametrize(("dtype", "fill"), [("i8", -(2**63) + 2), ("u4", 2**32 - 1), ("u8", 2**64 - 2)])
def test_default_fills_of_wide_integers_are_skipped(dtype, fill):
    values = np.array([*WINDS, fill], dtype)
    for data in xr.DataArray(values), {"wind": values}:
        assert as_record(data).values.tolist() == list(WINDS)


SERIES = {
    "years": lambda: pd.Series(VALUES, pd.Index(YEARS, name="year")),
    "unnamed years out of order": lambda: pd.Series(VALUES, YEARS).sort_values(),
    "dates": lambda: pd.Series(VALUES, TIMES, name="loss"),
    "text": lambda: pd.Series(VALUES, TIMES.astype(str)),
    "named like its index": lambda: pd.Series(VALUES, TIMES.rename("date"), name="date"),
    "DataArray": lambda: xr.DataArray(VALUES, {"time": TIMES}),
    "DataArray of years out of order": lambda: xr.DataArray(VALUES, {"time": YEARS})[np.argsort(VALUES)],
}


@pytest.mark.parametrize("kind", SERIES)
def test_losses_reads_a_dated_series(kind):
    totals = [(year.year, year.total) for year in losses(SERIES[kind]()).years]
    assert totals == [(year, VALUES[year == YEARS].sum()) for year in range(2000, 2009)]


def test_losses_reports_that_it_took_an_unnamed_index_for_years():
    assert "its values look like years and are read as years" in losses(pd.Series(VALUES, YEARS)).notes[0]


def test_losses_refuses_a_series_without_years():
    undecoded = xr.DataArray(VALUES, {"time": ("time", YEARS, {"units": "days since 1950-01-01"})})
    for data in pd.Series(VALUES), undecoded:
        with pytest.raises(InputError, match="years"):
            losses(data)


@pytest.mark.parametrize("convert", [pl.Series, pa.array, lambda times: xr.DataArray(VALUES, {"time": times}).time])
def test_dates_with_a_time_zone_keep_their_local_year(convert):
    dates = convert(TIMES.tz_localize("Asia/Tokyo"))  # In UTC, each 1 January is still in the previous year.
    assert as_record(VALUES, dates).axis.require_years().tolist() == YEARS.tolist()


def test_dates_may_be_a_data_array_of_years():
    years = xr.DataArray(VALUES, {"time": TIMES}).time.dt.year
    for dates in years, list(years):
        assert as_record(VALUES, dates).axis.require_years().tolist() == YEARS.tolist()


def test_unreadable_dates_get_a_note():
    assert "none of the dates could be read as a date" in as_record([3, 9, 4], ["a", "b", "c"]).notes[0]


@dataclass
class ModelDate:
    """A stand-in for a cftime date."""

    year: int
    month: int
    day: int
    calendar: str = "360_day"

    def __str__(self):
        return f"{self.year}-{self.month:02}-{self.day:02} 00:00:00"


def test_model_calendar_is_refused_by_name_only_if_a_date_does_not_exist():
    assert as_record([3, 9], [ModelDate(2004, 2, day) for day in (28, 29)]).axis.require_years().tolist() == [2004] * 2
    with pytest.raises(InputError, match="360_day calendar, and 2001-02-29 does not exist"):
        as_record([3, 9], [ModelDate(2001, 2, day) for day in (28, 29)])


class NetcdfVariable:
    """A stand-in for a netCDF4 Variable, which gives a masked array when it is sliced."""

    name = "wind"

    def __init__(self, values, units="m/s"):
        self.values = values
        self.units = units

    def ncattrs(self):
        return ["units"]

    def __getitem__(self, key):
        return self.values[key]

    def __array__(self):
        return self.values


def test_netcdf_variable_keeps_its_mask():
    variable = NetcdfVariable(np.ma.masked_equal([*WINDS, 70], 70))
    for data in variable, {"wind": variable}:
        assert as_record(data).values.tolist() == list(WINDS)


def test_undecoded_times_are_refused_as_dates():
    with pytest.raises(InputError, match="days since 1950-01-01"):
        as_record(VALUES, NetcdfVariable(YEARS, "days since 1950-01-01"))


class NetcdfDataset:
    """A stand-in for a netCDF4 Dataset."""

    createVariable = None

    def __getattr__(self, name):
        raise KeyError(name)


class Quantity(np.ndarray):
    """A stand-in for an astropy Quantity, which cannot be compared with a plain number."""

    def __array_ufunc__(self, *arguments, **keywords):
        raise TypeError("the units differ")


def test_quantity_is_read_without_its_unit():
    assert assess(VALUES.view(Quantity), 1) == assess(VALUES, 1)


def test_series_and_its_index_may_be_named_na():
    assert as_record(pd.Series(VALUES, TIMES.rename(pd.NA), name=pd.NA)).dates[0].startswith("2000-01-01")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: assess(xr.Dataset(), 1), "no data variable"),
        (lambda: losses(xr.Dataset()), "no data variable"),
        (lambda: assess(dataset_with_bounds(), 1, column="crs"), '"crs" is a single value'),
        (lambda: assess(NetcdfDataset(), 1), "xarray.open_dataset"),
        (lambda: losses(NetcdfDataset()), "xarray.open_dataset"),
        (lambda: check(only=5), "`only` must be the name of a deck"),
        (lambda: assess(WINDS, periods=[10, [20, 50]]), "`periods` must be a number or an array"),
    ],
)
def test_unusable_input_raises_input_error(call, message):
    with pytest.raises(InputError, match=message):
        call()
