"""A float32 is read as the decimal that it prints as, in every container and in arguments."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

from edne import assess
from edne.common.single_precision import array_as_printed
from edne.records.record import as_record
from edne.theory.arguments import as_float_array

DECIMALS = [0.3, 1.1, 0.7, 2.3, 1.1, 0.4, 1.7, 0.1, 1.1, 0.8]
SINGLES = np.array(DECIMALS, "f4")
WITH_NULL = [*SINGLES, None]

COLUMNS = {
    "array": lambda: SINGLES,
    "big-endian": lambda: SINGLES.astype(">f4"),
    "float16": lambda: SINGLES.astype("f2"),
    "masked": lambda: np.ma.masked_equal(np.append(SINGLES, np.float32(7)), 7),
    "scalars": lambda: list(SINGLES),
    "mixed list": lambda: [DECIMALS[0], *WITH_NULL[1:]],
    "objects": lambda: pd.Series(WITH_NULL, dtype=object),
    "pandas": lambda: pd.Series(SINGLES),
    "nullable": lambda: pd.Series(WITH_NULL, dtype="Float32"),
    "Arrow-backed": lambda: pd.Series(WITH_NULL, dtype="float32[pyarrow]"),
    "sparse": lambda: pd.Series([*SINGLES, np.nan], dtype="Sparse[float32]"),
    "categorical": lambda: pd.Series(SINGLES).astype("category"),
    "polars": lambda: pl.Series(WITH_NULL, dtype=pl.Float32),
    "Arrow": lambda: pa.array(WITH_NULL, pa.float32()),
    "xarray": lambda: xr.DataArray(SINGLES),
}


@pytest.mark.parametrize("kind", COLUMNS)
def test_values_are_read_as_printed_alone_and_as_a_column(kind):
    column = COLUMNS[kind]()
    assert as_record(column).values.tolist() == DECIMALS
    assert as_record({"rain": column}).values.tolist() == DECIMALS


@pytest.mark.parametrize("make_table", [pd.DataFrame, pl.DataFrame, pa.table, xr.Dataset])
def test_value_equal_to_the_threshold_is_not_a_peak(make_table):
    years = np.arange(2000, 2010)
    rain = ("year", SINGLES) if make_table is xr.Dataset else SINGLES
    table = make_table({"year": years, "rain": rain})
    for threshold in 1.1, np.float32(1.1):
        assert assess(table, 1, threshold=threshold).observations == 2


@pytest.mark.parametrize(
    "levels", [SINGLES[:2], list(SINGLES[:2]), [0.3, SINGLES[1]], [[0.3], SINGLES[1:2]], pd.Series(SINGLES[:2])]
)
def test_arguments_are_read_as_printed(levels):
    assert as_float_array("levels", levels).ravel().tolist() == [0.3, 1.1]


@pytest.mark.parametrize("code", [1.1, np.float32(1.1), float(np.float32(1.1))])
def test_missing_matches_a_float32_however_it_is_spelt(code):
    assert as_record(SINGLES, missing=code).skipped == 3


def test_a_double_is_never_rounded():
    assert as_record(SINGLES.astype(float)).values.tolist() == SINGLES.tolist()


@settings(max_examples=50, derandomize=True, deadline=None)
@given(st.lists(st.floats(width=32), min_size=1, max_size=30))
def test_conversion_agrees_with_numpys_printing(values):
    singles = np.array(values, "f4")
    with np.errstate(invalid="ignore"):  # NumPy 1.24.0 warns when it converts a NaN to text.
        expected = singles.astype(str).astype(float)
    np.testing.assert_array_equal(array_as_printed(singles), expected)


def test_conversion_agrees_with_numpys_printing_at_every_magnitude_and_at_ties():
    random_bits = np.random.default_rng(1).integers(0, 0x7F800000, 10_000, "u4").view("f4")
    powers = np.concatenate([2.0 ** np.arange(-149, 128), 10.0 ** np.arange(-44, 39)]).astype("f4")
    ties = (2**21 + np.arange(40) / 4).astype("f4")
    singles = np.concatenate([random_bits, powers, np.nextafter(powers, np.float32(0)), -ties])
    np.testing.assert_array_equal(array_as_printed(singles), singles.astype(str).astype(float))
