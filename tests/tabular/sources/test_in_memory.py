"""DataFrames, series and arrays are read by the same rules as files."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr

from edne import assess, losses
from tests.support import WINDS, caution_names

YEARS = np.arange(1950, 1968)
WINDS_WITH_CODE = np.array([*WINDS[:3], -9999, *WINDS[3:]], float)
FRAME = pd.DataFrame({"year": YEARS, "wind": WINDS_WITH_CODE, "site": "Cape"})
COLUMNS = FRAME.to_dict("list")
DAYS = pd.date_range("2001-01-01", periods=len(WINDS_WITH_CODE))


FRAMES = {
    "polars": lambda: pl.DataFrame(COLUMNS),
    "lazy": lambda: pl.LazyFrame(COLUMNS),
    "Arrow": lambda: pa.table(COLUMNS),
    "structured": lambda: np.array(FRAME.to_records(index=False), [("year", int), ("wind", "f4"), ("site", "S4")]),
    "to_dict": FRAME.to_dict,
    "Dataset": lambda: xr.Dataset({name: ("row", cells) for name, cells in COLUMNS.items()}),
}


@pytest.mark.parametrize("kind", FRAMES)
def test_other_table_types_give_the_same_result_as_pandas(kind):
    result = assess(FRAMES[kind](), 4)
    assert (result.observations, result.largest, result.trial) == (17, max(WINDS), "year")
    assert result == assess(FRAME, 4)


def test_the_keys_of_to_dict_may_be_dates():
    assert assess(pd.DataFrame({"wind": WINDS_WITH_CODE}, DAYS).to_dict(), 1).trial == "day"


@pytest.mark.parametrize("code", [-99, -999.9, -32767, 65535, 3.4028235e38, 9.969209968386869e36])
@pytest.mark.parametrize("precision", ["f4", "f8"])
def test_missing_value_code_is_skipped_in_a_series_but_only_cautioned_in_an_array(code, precision):
    values = np.array([*WINDS, code], precision)
    for series in pd.Series(values), pl.Series(values), xr.DataArray(values):
        result = assess(series, 1)
        assert (result.skipped, result.smallest, result.largest) == (1, min(WINDS), max(WINDS))
        assert "position 18 has the value" in result.notes[0]
    for bare in values, values.tolist():
        assert (assess(bare, 1).skipped, caution_names(assess(bare, 1))[0]) == (0, "code")
        assert (assess(bare, 1, missing=code).skipped, assess(bare, 1, missing=code).notes) == (1, ())
    assert assess(pd.Series(values), 1, keep=float(values[-1])).skipped == 0


@pytest.mark.parametrize(("code", "cautions"), [(-1, []), (-9, []), (150, []), (9999, ["code"])])
def test_ambiguous_missing_value_codes_are_kept_in_a_series(code, cautions):
    result = assess(pd.Series([code, *WINDS, code]), 1)
    assert (result.skipped, [name for name in caution_names(result) if name == "code"]) == (0, cautions)


def test_missing_accepts_any_number_or_word_and_does_not_modify_the_input():
    values = np.array(WINDS, float)
    assert assess(values, 1, missing=43).skipped == assess(pd.Series(WINDS), 1, missing=43).skipped == WINDS.count(43)
    assert values.tolist() == list(WINDS)
    assert assess([4, "dry", 9], 1, missing="dry").skipped == 1


def test_fill_value_attribute_of_a_data_array_is_skipped():
    assert assess(xr.DataArray([*WINDS, 255], attrs={"_FillValue": np.uint8(255)}), 1).largest == max(WINDS)


MONTHS = [2000 + np.arange(18) // 12, np.arange(18) % 12 + 1]


@pytest.mark.parametrize(
    ("index", "description", "trial"),
    [
        pytest.param(
            pd.period_range("2001-01-01", periods=18, freq="W"),
            "weekly, from 2001-01-01 to 2001-04-30",
            "week",
            id="weekly periods",
        ),
        pytest.param(
            pd.period_range("2001Q1", periods=18, freq="Q"),
            "every 3 months, from 2001-01 to 2005-04",
            "row",
            id="quarterly periods",
        ),
        pytest.param(
            pd.MultiIndex.from_arrays(MONTHS, names=["year", "month"]),
            "monthly, from 2000-01 to 2001-06",
            "month",
            id="year and month levels",
        ),
        pytest.param(
            pd.MultiIndex.from_arrays(MONTHS, names=["date", "date"]),
            "monthly, from 2000-01 to 2001-06",
            "month",
            id="levels from groupby",
        ),
        pytest.param(
            pd.MultiIndex.from_arrays(MONTHS), "monthly, from 2000-01 to 2001-06", "month", id="unnamed levels"
        ),
    ],
)
def test_periods_and_levels_of_an_index_are_dates(index, description, trial):
    for data in pd.Series(WINDS_WITH_CODE, index), pd.DataFrame({"wind": WINDS_WITH_CODE}, index):
        result = assess(data, 1)
        assert description in str(result)
        assert (result.trial, caution_names(result)[0]) == (trial, "trial")


@pytest.mark.parametrize("dimension", ["time", "obs"])
def test_time_coordinate_of_a_data_array_supplies_the_dates(dimension):
    result = assess(xr.DataArray(WINDS_WITH_CODE, {"time": (dimension, DAYS), "lat": 28.5}, [dimension]), 1)
    assert "Read 17 values: daily, from 2001-01-01 to 2001-01-18" in str(result)


@pytest.mark.parametrize(
    ("column", "label", "is_ambiguous"),
    [
        pytest.param(3, 6, True, id="position and another label"),
        pytest.param("3", 3, False, id="string is a label"),
        pytest.param(24, 24, False, id="too large for a position"),
        pytest.param(1, 1, False, id="position and label agree"),
    ],
)
def test_integer_column_is_tried_as_a_position_before_a_label(column, label, is_ambiguous):
    result = assess(pd.DataFrame({hours: np.add(WINDS, hours) for hours in (1, 3, 6, 24)}), 1, column=column)
    assert (result.largest, "position" in caution_names(result)) == (max(WINDS) + label, is_ambiguous)


def test_index_does_not_count_as_a_column_position():
    frame = pd.DataFrame({days: np.add(WINDS, days) for days in (1, 3)}, DAYS[:17])
    assert assess(frame, 1, column=3).column == "3"


def test_losses_prefers_a_year_column_to_a_date_index():
    seasons = 1990 + np.arange(17) // 2
    frame = pd.DataFrame({"season": seasons, "loss": WINDS}, pd.to_datetime([f"{year + 1}-02-01" for year in seasons]))
    assert losses(frame).source.date_columns == ("season",)
    assert losses(frame.rename_axis("day"), year="day").source.date_columns == ("day",)
    assert losses({"season": iter(seasons), "loss": iter(WINDS)}).events == len(WINDS)
