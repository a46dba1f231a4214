import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from edne import alarm, assess, cycles, losses, read_record
from edne.records.quality.outliers import find_outliers
from edne.records.record import Record
from tests.support import ROOT, WINDS, caution_names

TIDE = read_record(ROOT / "edne/answers/alarm/made_up_tide.csv").values


@given(st.lists(st.integers(-3, 3) | st.integers(-9999, 9999), max_size=8), st.integers(0, 130), st.integers(0, 1))
def test_find_outliers_matches_a_direct_implementation_of_the_rule(arbitrary_values, count, spread):
    values = np.array([*arbitrary_values, *(spread * (np.arange(count) % 3))], float)
    distances = sorted(abs(values - np.median(values)), reverse=True) if len(values) >= 10 else []
    candidates = range(min(5, max(1, len(values) // 20)) if distances else 0)
    outliers = max((index + 1 for index in candidates if distances[index] > 10 * distances[index + 1] > 0), default=0)
    assert [abs(values[index] - np.median(values)) for index in find_outliers(values)] == distances[:outliers]


def test_the_largest_doubles_do_not_overflow():
    assert find_outliers(np.array([-1.7e308] * 6 + [-1.69e308] * 6 + [1.7e308])).tolist() == [12]


def test_outlier_is_kept_and_reported_with_its_line_number(edne):
    Path("gusts.csv").write_text("gust\n" + "\n".join(map(str, [*WINDS, 7999])), encoding="utf-8")
    _, out, err = edne("assess", "gusts.csv", "--future", 1)
    assert "Caution: 7999 in line 19 is an outlier" in out
    assert "outlier" not in err
    result = json.loads(edne("assess", "gusts.csv", "--future", 1, "--json").out)
    assert (result["largest"], ["line 19" in note for note in result["notes"]]) == (7999, [True])
    assert "If it is wrong, skip it with --missing=7999." in out
    assert "outlier" not in edne("assess", "gusts.csv", "--future", 1, "--missing=7999").out


def test_assess_reports_only_outliers_in_the_tail_being_analysed():
    values = [*WINDS * 3, None, 8000, -7000]
    assert assess(values, 1).cautions[0].text.startswith("8000 at position 53 is an outlier")
    assert assess(values, 1, lower=True).cautions[0].text.startswith("-7000 at position 54 is an outlier")
    assert "wild" not in caution_names(assess([*WINDS, 8000], 1, lower=True))
    assert "wild" not in caution_names(assess(Record(np.array([*WINDS, 900.0]), np.int8([0] * 17 + [-1])), 1))


def test_outliers_are_sought_in_all_rows_not_only_in_annual_maxima():
    values = [*WINDS, 8000, *WINDS[:12]]
    assert "wild" in caution_names(assess(values, 1, annual=True, dates=np.repeat([2001, 2002, 2003], 10)))


def test_cycles_reports_an_outlier_but_losses_does_not():
    result = cycles([*WINDS, -900, *WINDS])
    assert (result.observations, caution_names(result)[0]) == (35, "wild")
    assert "wild" not in caution_names(losses({"year": np.arange(18) // 2 + 2000, "loss": [*WINDS, 8000]}))


@pytest.mark.parametrize("reading", [1230, -1230, 1e300])
def test_alarm_treats_an_outlier_as_a_missing_value(reading):
    with_outlier = TIDE.copy()
    with_outlier[-7 * 7 * 24] = reading
    with_missing = TIDE.copy()
    with_missing[-7 * 7 * 24] = np.nan
    result = alarm(with_outlier, 1.6, 6)
    without = alarm(with_missing, 1.6, 6)
    assert (result.alarm, result.chance, result.backtest) == (True, without.chance, without.backtest)
    assert caution_names(result) == ["wild"]
    assert "left out when the model is fitted. " in result.cautions[0].text


def test_alarm_does_not_say_that_an_outlier_is_counted_when_it_also_looks_like_a_code():
    result = alarm({"height": np.insert(TIDE, 900, 9999)}, 1.6, 6)
    code, outlier = result.cautions
    assert code.text.endswith("It is read as data; to skip it, give --missing=9999.")
    assert "It is left out when the model is fitted." in outlier.text
    assert not [text for text in (str(result), *result.notes) if "is counted" in text]


@pytest.mark.parametrize(("reading", "state"), [(1230, "beyond"), (-1230, "open"), (-1e300, "open")])
def test_alarm_uses_the_latest_value_even_if_it_is_an_outlier(reading, state):
    result, before = alarm(np.append(TIDE, reading), 1.6, 6), alarm(TIDE, 1.6, 6)
    assert (result.value, result.state, caution_names(result)) == (reading, state, ["wild"])
    assert "the result still depends on the last value" in result.cautions[0].text
    assert (result.usual, result.backtest.model.skill) == pytest.approx((before.usual, before.backtest.model.skill))


@pytest.mark.parametrize("count", [5, 6])
def test_up_to_five_adjacent_outliers_are_found_in_a_long_record(count):
    values = np.arange(20_000.0) % 7
    values[100 : 100 + count] = 500
    assert sorted(find_outliers(values)) == (list(range(100, 105)) if count == 5 else [])
