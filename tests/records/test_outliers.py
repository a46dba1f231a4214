import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from edne import alarm, assess, cycles, losses, read_record
from edne.records.outliers import find_outliers
from edne.records.record import Record
from tests.support import ROOT, WINDS, caution_names

TIDE = read_record(ROOT / "edne/answers/alarm/made_up_tide.csv").values


@given(st.lists(st.integers(-3, 3) | st.integers(-9999, 9999), max_size=8), st.integers(0, 130), st.integers(0, 1))
def test_the_rule_as_it_is_stated(few, count, spread):
    values = np.array([*few, *(spread * (np.arange(count) % 3))], float)
    distances = sorted(abs(values - np.median(values)), reverse=True) if len(values) >= 10 else []
    first = range(min(5, max(1, len(values) // 20)) if distances else 0)
    wild = max((at + 1 for at in first if distances[at] > 10 * distances[at + 1] > 0), default=0)
    assert [abs(values[at] - np.median(values)) for at in find_outliers(values)] == distances[:wild]


def test_the_largest_doubles_do_not_overflow():
    assert find_outliers(np.array([-1.7e308] * 6 + [-1.69e308] * 6 + [1.7e308])).tolist() == [12]


def test_a_wild_value_is_counted_and_named_with_its_line(edne):
    Path("gusts.csv").write_text("gust\n" + "\n".join(map(str, [*WINDS, 7999])), encoding="utf-8")
    _, out, err = edne("assess", "gusts.csv", "--future", 1)
    assert "Caution: 7999 in line 19 is wild" in out
    assert "wild" not in err
    found = json.loads(edne("assess", "gusts.csv", "--future", 1, "--json").out)
    assert (found["largest"], ["line 19" in note for note in found["notes"]]) == (7999, [True])
    assert "If it is wrong, give --missing=7999." in out
    assert "wild" not in edne("assess", "gusts.csv", "--future", 1, "--missing=7999").out


def test_assess_speaks_only_of_the_side_that_was_asked():
    values = [*WINDS * 3, None, 8000, -7000]
    assert assess(values, 1).cautions[0].text.startswith("8000 at place 53 is wild")
    assert assess(values, 1, lower=True).cautions[0].text.startswith("-7000 at place 54 is wild")
    assert "wild" not in caution_names(assess([*WINDS, 8000], 1, lower=True))
    assert "wild" not in caution_names(assess(Record(np.array([*WINDS, 900.0]), np.int8([0] * 17 + [-1])), 1))


def test_the_rows_are_tested_though_the_years_are_too_few():
    values = [*WINDS, 8000, *WINDS[:12]]
    assert "wild" in caution_names(assess(values, 1, annual=True, dates=np.repeat([2001, 2002, 2003], 10)))


def test_cycles_count_it_and_losses_expect_it():
    found = cycles([*WINDS, -900, *WINDS])
    assert (found.observations, caution_names(found)[0]) == (35, "wild")
    assert "wild" not in caution_names(losses({"year": np.arange(18) // 2 + 2000, "loss": [*WINDS, 8000]}))


@pytest.mark.parametrize("reading", [1230, -1230, 1e300])
def test_an_alarm_takes_it_for_a_gap(reading):
    wild, gap = TIDE.copy(), TIDE.copy()
    wild[-7 * 7 * 24], gap[-7 * 7 * 24] = reading, np.nan
    found, without = alarm(wild, 1.6, 6), alarm(gap, 1.6, 6)
    assert (found.alarm, found.chance, found.backtest) == (True, without.chance, without.backtest)
    assert caution_names(found) == ["wild"]
    assert "left out of the fits. " in found.cautions[0].text


@pytest.mark.parametrize(("reading", "state"), [(1230, "beyond"), (-1230, "open"), (-1e300, "open")])
def test_the_latest_value_is_the_present_state_however_wild(reading, state):
    found, before = alarm(np.append(TIDE, reading), 1.6, 6), alarm(TIDE, 1.6, 6)
    assert (found.value, found.state, caution_names(found)) == (reading, state, ["wild"])
    assert "the answer rests on the latest value" in found.cautions[0].text
    assert (found.usual, found.backtest.model.skill) == pytest.approx((before.usual, before.backtest.model.skill))


@pytest.mark.parametrize("count", [5, 6])
def test_wild_values_side_by_side_in_a_long_record(count):
    values = np.arange(20_000.0) % 7
    values[100 : 100 + count] = 500
    assert sorted(find_outliers(values)) == (list(range(100, 105)) if count == 5 else [])
