"""Frames, series and arrays take the same way in as a file."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr

from edne import assess, losses
from tests.support import WINDS, caution_names

YEARS = np.arange(1950, 1968)
CODED = np.array([*WINDS[:3], -9999, *WINDS[3:]], float)
FRAME = pd.DataFrame({"year": YEARS, "wind": CODED, "site": "Cape"})
COLUMNS = FRAME.to_dict("list")
DAYS = pd.date_range("2001-01-01", periods=len(CODED))


FRAMES = {
    "polars": lambda: pl.DataFrame(COLUMNS),
    "lazy": lambda: pl.LazyFrame(COLUMNS),
    "Arrow": lambda: pa.table(COLUMNS),
    "structured": lambda: np.array(FRAME.to_records(index=False), [("year", int), ("wind", "f4"), ("site", "S4")]),
    "to_dict": FRAME.to_dict,
    "Dataset": lambda: xr.Dataset({name: ("row", cells) for name, cells in COLUMNS.items()}),
}


@pytest.mark.parametrize("kind", FRAMES)
def test_other_frames_are_read_as_pandas_are(kind):
    found = assess(FRAMES[kind](), 4)
    assert (found.observations, found.largest, found.trial) == (17, max(WINDS), "year")
    assert found == assess(FRAME, 4)


def test_the_keys_of_to_dict_may_be_dates():
    assert assess(pd.DataFrame({"wind": CODED}, DAYS).to_dict(), 1).trial == "day"


@pytest.mark.parametrize("code", [-99, -999.9, -32767, 65535, 3.4028235e38, 9.969209968386869e36])
@pytest.mark.parametrize("precision", ["f4", "f8"])
def test_a_series_skips_a_code_and_bare_numbers_doubt_it(code, precision):
    values = np.array([*WINDS, code], precision)
    for series in pd.Series(values), pl.Series(values), xr.DataArray(values):
        found = assess(series, 1)
        assert (found.skipped, found.smallest, found.largest) == (1, min(WINDS), max(WINDS))
        assert "place 18 is" in found.notes[0]
    for bare in values, values.tolist():
        assert (assess(bare, 1).skipped, caution_names(assess(bare, 1))[0]) == (0, "code")
        assert (assess(bare, 1, missing=code).skipped, assess(bare, 1, missing=code).notes) == (1, ())
    assert assess(pd.Series(values), 1, keep=float(values[-1])).skipped == 0


@pytest.mark.parametrize(("code", "cautions"), [(-1, []), (-9, []), (150, []), (9999, ["code"])])
def test_lesser_codes_stay_in_a_series(code, cautions):
    found = assess(pd.Series([code, *WINDS, code]), 1)
    assert (found.skipped, [name for name in caution_names(found) if name == "code"]) == (0, cautions)


def test_missing_takes_any_number_or_word_and_changes_nothing_of_the_callers():
    values = np.array(WINDS, float)
    assert assess(values, 1, missing=43).skipped == assess(pd.Series(WINDS), 1, missing=43).skipped == WINDS.count(43)
    assert values.tolist() == list(WINDS)
    assert assess([4, "dry", 9], 1, missing="dry").skipped == 1


def test_a_data_array_declares_its_fill():
    assert assess(xr.DataArray([*WINDS, 255], attrs={"_FillValue": np.uint8(255)}), 1).largest == max(WINDS)


MONTHS = [2000 + np.arange(18) // 12, np.arange(18) % 12 + 1]


@pytest.mark.parametrize(
    ("index", "read", "trial"),
    [
        (pd.period_range("2001-01-01", periods=18, freq="W"), "weekly, from 2001-01-01 to 2001-04-30", "week"),
        (pd.period_range("2001Q1", periods=18, freq="Q"), "every 3 months, from 2001-01 to 2005-04", "row"),
        (pd.MultiIndex.from_arrays(MONTHS, names=["year", "month"]), "monthly, from 2000-01 to 2001-06", "month"),
        (pd.MultiIndex.from_arrays(MONTHS, names=["date", "date"]), "monthly, from 2000-01 to 2001-06", "month"),
        (pd.MultiIndex.from_arrays(MONTHS), "monthly, from 2000-01 to 2001-06", "month"),
    ],
)
def test_periods_and_levels_of_an_index_are_dates(index, read, trial):
    for given in pd.Series(CODED, index), pd.DataFrame({"wind": CODED}, index):
        found = assess(given, 1)
        assert read in str(found)
        assert (found.trial, caution_names(found)[0]) == (trial, "trial")


@pytest.mark.parametrize("along", ["time", "obs"])
def test_a_time_coordinate_dates_a_data_array(along):
    found = assess(xr.DataArray(CODED, {"time": (along, DAYS), "lat": 28.5}, [along]), 1)
    assert "Read 17 values: daily, from 2001-01-01 to 2001-01-18" in str(found)


@pytest.mark.parametrize(
    ("column", "label", "is_doubtful"), [(3, 6, True), ("3", 3, False), (24, 24, False), (1, 1, False)]
)
def test_a_number_is_a_position_before_it_is_a_label(column, label, is_doubtful):
    found = assess(pd.DataFrame({hours: np.add(WINDS, hours) for hours in (1, 3, 6, 24)}), 1, column=column)
    assert (found.largest, "position" in caution_names(found)) == (max(WINDS) + label, is_doubtful)


def test_the_index_takes_no_position_from_a_label():
    frame = pd.DataFrame({days: np.add(WINDS, days) for days in (1, 3)}, DAYS[:17])
    assert assess(frame, 1, column=3).column == "3"


def test_losses_take_a_column_of_years_before_the_index():
    seasons = 1990 + np.arange(17) // 2
    frame = pd.DataFrame({"season": seasons, "loss": WINDS}, pd.to_datetime([f"{year + 1}-02-01" for year in seasons]))
    assert losses(frame).source.date_columns == ("season",)
    assert losses(frame.rename_axis("day"), year="day").source.date_columns == ("day",)
    assert losses({"season": iter(seasons), "loss": iter(WINDS)}).events == len(WINDS)
