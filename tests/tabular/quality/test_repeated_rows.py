"""Duplicates in overlapping exports, which are judged for each repeated time by itself."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

RECORD = pd.DataFrame(
    {"date": pd.date_range("2020", periods=80), "flow": np.random.default_rng(3).gamma(2, 9, 80), "status": "A"}
)


def read_flows(read, *exports, is_sorted=False):
    table = pd.concat(exports)
    if is_sorted:
        table = table.sort_values("date", kind="stable")
    return sorted(read(table.to_csv(index=False), "flow").values.tolist())


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.sets(st.integers(30, 49), max_size=10), st.booleans())
def test_only_the_revised_values_of_an_overlap_are_counted_again(read, revised, is_sorted):
    second = RECORD[30:].copy()
    second.loc[sorted(revised), "flow"] += 1
    expected = sorted([*RECORD.flow, *second.flow[sorted(revised)]])
    assert read_flows(read, RECORD[:50], second, is_sorted=is_sorted) == expected


@pytest.mark.parametrize(("factor", "count"), [(1 + 1e-13, 80), (1 + 1e-10, 82)])
@pytest.mark.parametrize("column", ["flow", "stage"])
def test_numbers_are_compared_to_twelve_digits(read, factor, count, column):
    first = RECORD.assign(stage=RECORD.flow / 7)
    second = first[40:42].copy()
    second[column] *= factor
    assert len(read_flows(read, first, second, is_sorted=True)) == count


def test_other_cells_must_agree_unless_the_dates_restart(read):
    second = RECORD[40:43].assign(status=["A", "P", "A"])
    assert len(read_flows(read, RECORD, second, is_sorted=True)) == 81
    assert len(read_flows(read, RECORD, second)) == 80


def test_a_row_is_compared_with_every_earlier_row_of_its_time(read):
    assert len(read_flows(read, RECORD, RECORD[40:42].assign(flow=5.5), RECORD[40:42])) == 82


def test_a_bound_does_not_duplicate_a_measurement(read):
    first = RECORD.assign(flow=RECORD.flow.round(1).astype(str))
    assert len(read_flows(read, first, first[40:41].assign(flow="<" + first.flow[40]))) == 81


def test_separate_readings_that_agree_by_chance_are_kept(read):
    rain = np.random.default_rng(4).gamma(1, 9, (2, 80)).round(1) * (np.arange(80) % 4 == 0)
    assert len(read_flows(read, RECORD.assign(flow=rain[0]), RECORD.assign(flow=rain[1]))) == 160
    morning = RECORD.assign(flow=np.arange(80))
    evening = morning.assign(flow=morning.flow + (morning.flow % 5 == 0))
    assert len(read_flows(read, morning, evening, is_sorted=True)) == 160


@pytest.mark.parametrize(
    ("day_count", "repeated", "differing", "is_sorted"),
    [
        pytest.param(12, range(12), [1, 4, 7, 10], True, id="every date"),
        pytest.param(12, range(12), [4], True, id="one pair differs"),
        pytest.param(12, range(12), [1, 4, 7, 10], False, id="one set below the other"),
        pytest.param(80, range(20, 60, 4), [24, 40], True, id="every fourth date"),
    ],
)
def test_replicates_are_kept_with_a_caution(read, day_count, repeated, differing, is_sorted):
    second = RECORD.loc[list(repeated)].copy()
    second.loc[differing, "flow"] += 1
    table = pd.concat([RECORD[:day_count], second])
    record = read((table.sort_values("date", kind="stable") if is_sorted else table).to_csv(index=False), "flow")
    assert (len(record.values), record.source.step) == (len(table), "day")
    assert "repeats" in [caution.name for caution in record.pending_cautions]


@pytest.mark.parametrize("is_sorted", [False, True])
def test_two_gauges_with_few_wet_days_are_kept(read, is_sorted):
    rain = np.isin(np.arange(80), [50, 51, 52]) * RECORD.flow
    assert len(read_flows(read, RECORD.assign(flow=rain), RECORD.assign(flow=2 * rain), is_sorted=is_sorted)) == 160


@settings(max_examples=20, derandomize=True, deadline=None)
@given(st.sets(st.integers(1, 13), min_size=1, max_size=9), st.booleans())
def test_dates_that_still_repeat_always_raise_a_caution(read, revised, is_sorted):
    second = RECORD[1:14].copy()
    second.loc[sorted(revised), "flow"] += 1
    table = pd.concat([RECORD[:16], second])
    record = read((table.sort_values("date", kind="stable") if is_sorted else table).to_csv(index=False), "flow")
    assert record.source.step == "day"
    assert "repeats" in [caution.name for caution in record.pending_cautions]
