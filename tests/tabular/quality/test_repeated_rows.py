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
