from fractions import Fraction
from itertools import groupby, pairwise
from math import comb

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from edne import InputError, assess, read_record
from tests.records.synthetic import STORMS, days, from_text

HURRICANES = {"observations": [30, 12, 45, 20, 8, 60], "dates": [1991, 1991, 1994, 1994, 1995, 2000]}


def peaks_of(values, dates=None, threshold=4, **options):
    return assess(values, 1, dates=days(len(values)) if dates is None else dates, threshold=threshold, **options).peaks


@pytest.mark.parametrize(("apart", "count"), [(3, 42), (1, 44), (None, 44)])
def test_the_storms(apart, count):
    """The counts are those of R's evd, pyextremes and a separate implementation."""
    found = assess(read_record(STORMS), 5, threshold=25, apart=apart)
    assert (found.observations, found.peaks.apart, found.peaks.years) == (count, apart or 1, 3653 / 365.25)
    assert (found.trial, any("--apart" in note for note in found.notes)) == ("year", apart is None)


def test_a_run_is_one_event_and_its_peak_is_the_first_of_its_highest():
    found = peaks_of([5, 7, 7, 4, 6, 0, 0, 9])
    assert (found.dates, found.values) == (("2000-01-02", "2000-01-05", "2000-01-08"), (7, 6, 9))


@settings(max_examples=50)
@given(st.lists(st.integers(0, 7), min_size=6, max_size=30), st.integers(0, 4), st.booleans(), st.randoms())
def test_against_a_plain_loop_with_the_rows_in_any_order(values, apart, lower, shuffler):
    events = []
    for day in (day for day, value in enumerate(values) if value > 4):
        if not events or day - events[-1][-1] > apart:
            events.append([])
        events[-1].append(day)
    assume(events)
    tops = [max(event, key=values.__getitem__) for event in events]

    order, sign, dates = shuffler.sample(range(len(values)), len(values)), -1 if lower else 1, days(len(values))
    found = peaks_of(sign * np.array(values)[order], dates[order], sign * 4, apart=apart, lower=lower)
    assert found.dates == tuple(dates[tops].astype(str))
    assert (found.values, found.years) == (tuple(sign * values[top] for top in tops), len(values) / 365.25)


def test_a_run_is_one_event_whatever_the_step():
    months = pd.date_range("2001-01-01", periods=12, freq="MS")
    assert peaks_of([5, 6, 7, 0, 8, 9, 0, 0, 0, 0, 0, 0], months).values == (7, 9)
    days_then_hours = [*pd.date_range("2001-01-01", periods=20), *pd.date_range("2001-01-21", periods=48, freq="h")]
    found = peaks_of([0] * 5 + [5, 6] + [0] * 23 + [7, 0, 8] + [0] * 35, days_then_hours)
    assert (found.values, found.years) == ((6, 7, 8), pytest.approx(22 / 365.25))


def test_values_exactly_apart_are_one_event():
    tenths_of_days = pd.date_range("2001-01-01", periods=20, freq="144min")
    values = [5] + [0] * 6 + [6] + [0] * 7 + [7] + [0] * 4
    assert peaks_of(values, tenths_of_days, apart=0.7).values == (6, 7)


@pytest.mark.parametrize(("missing", "is_told"), [(19, False), (21, True)])
def test_only_the_time_that_values_cover_is_observed(missing, is_told):
    values = [5] * 40 + [None] * missing + [5] * (60 - missing)
    found = assess(values, 1, dates=days(100), threshold=4)
    assert (found.observations, found.skipped, found.peaks.years) == (2, missing, (100 - missing) / 365.25)
    assert any("79%" in note for note in found.notes) == is_told


def test_in_a_list_each_row_is_an_event_and_the_years_with_none_count():
    found = assess(**HURRICANES, future=5, threshold=10)
    assert vars(found.peaks) == {
        "threshold": 10,
        "apart": None,
        "years": 10,
        "dates": ("1991", "1991", "1994", "1994", "2000"),
        "values": (30, 12, 45, 20, 60),
    }
    assert "--span" in found.notes[-1]


def test_a_list_joins_events_only_when_asked():
    dates = ["1991-08-01", "1991-08-02", "1993-09-20", "1993-10-30", "1999-07-04"]
    assert peaks_of([5, 6, 7, 8, 9], dates).values == (5, 6, 7, 8, 9)
    assert peaks_of([5, 6, 7, 8, 9], dates, apart=2).values == (6, 7, 8, 9)


def test_a_span_sets_a_lists_years_and_only_cuts_a_series():
    found = assess(**HURRICANES, future=5, threshold=10, span=(1994, 2013))
    assert (found.peaks.years, found.peaks.values, found.notes) == (20, (45, 20, 60), ())
    assert assess(read_record(STORMS), 5, threshold=25, span=(2008, 2030)).peaks.years == 731 / 365.25


def test_the_chances_are_equation_5_2_1_in_years():
    def at_most(rank, count):
        p = Fraction(10, 10 + 2)
        return sum(comb(rank + k - 1, k) * p**rank * (1 - p) ** k for k in range(count + 1))

    observed, between, beyond, lowest = assess(**HURRICANES, future=2, levels=[30, 52.5, 61, 11], threshold=10).levels
    assert np.array(observed.at_most) == pytest.approx(np.array([[at_most(3, k)] * 2 for k in range(4)], float))
    assert (observed.expected, observed.return_period) == ((0.6, 0.6), (10 / 3, 10 / 3))
    assert (*between.none_exceed, between.interpolated) == pytest.approx((25 / 36, 5 / 6, (5 / 6) ** 1.5))
    assert (beyond.none_exceed, beyond.return_period) == (pytest.approx((5 / 6, 1)), (10, None))
    assert lowest.none_exceed == pytest.approx((at_most(6, 0), at_most(5, 0)))


def test_the_chances_against_simulated_storms():
    rng = np.random.default_rng(1)
    thirds = [np.sort(rng.random(count))[-3] for count in rng.poisson(40, 4000)]
    none_exceed = np.mean([rng.random(rng.poisson(20)).max() < third for third in thirds])
    third = assess(**HURRICANES, future=5, threshold=10).levels[2]
    assert third.none_exceed[0] == pytest.approx(none_exceed, abs=0.02)


@pytest.mark.parametrize(
    ("years", "risk", "level", "achieved"),
    [(45, 0.1, 60, 0.1), (44, 0.1, None, None), (45, 0.19, 45, 0.19), (45, 0.189, 60, 0.1), (45, 0.9, 12, 1 - 0.9**5)],
)
def test_design_levels(years, risk, level, achieved):
    design = assess(**HURRICANES, future=5, threshold=10, span=(1980, 1979 + years), risk=risk).design
    assert (design.level, design.risk) == (level, pytest.approx(achieved))


def test_the_checks_take_the_peaks_in_order_of_time():
    sizes = np.random.default_rng(2).uniform(5, 6, 40) + (np.arange(40) >= 20)
    values, dates = np.ravel([sizes, np.zeros(40)], order="F"), days(80)
    found = assess(values[::-1], 1, dates=dates[::-1], threshold=4)
    assert all(earlier < later for earlier, later in pairwise(found.peaks.dates))
    assert found.checks[0].direction == "up"
    assert f"after {dates[38]}" in found.checks[0].finding


@pytest.mark.parametrize(("sign", "lower"), [("", False), ("-", True)])
def test_censored_values(tmp_path, sign, lower):
    cells = [">4", "0", "9", ">6", "0", "<8", "0", ">3", "0", "<4", "7"]
    if lower:
        cells = [cell.translate(str.maketrans("<>", "><")) for cell in cells]
    rows = (f"{day},{cell[:-1]}{sign}{cell[-1]}" for day, cell in zip(days(11), cells, strict=True))
    found = assess(from_text(tmp_path, "date,flow", *rows), 1, threshold=float(f"{sign}4"), lower=lower)
    assert (np.abs(found.peaks.values).tolist(), found.censored, len(found.levels)) == ([4, 9, 7], 2, 1)
    assert "not counted as peaks: 2, the first at" in " ".join(found.notes)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"dates": None}, "needs dates"),
        ({"dates": [1991, None, 1994, 1994, 1995, 2000]}, "line 2"),
        ({"annual": True}, "one or the other"),
        ({"threshold": 60}, "no peak.*largest is 60.*lower `threshold`"),
        ({"threshold": 8, "lower": True}, "no peak.*smallest is 8.*higher `threshold`"),
        ({"threshold": np.inf}, "threshold must be"),
        ({"threshold": [1, 2]}, "threshold must be"),
        ({"levels": [20, 10]}, "the level 10 is not above"),
        ({"levels": [11], "lower": True}, "the level 11 is not below"),
        ({"threshold": None, "apart": 1}, "goes with `threshold`"),
        ({"apart": -1}, "0 or more"),
        ({"apart": 3}, "only years"),
        ({"span": (2000, 1990)}, "span must be"),
        ({"extrapolate": "gev"}, "pareto"),
        ({"extrapolate": "gumbel"}, "pareto"),
        ({"threshold": None, "extrapolate": "pareto"}, "add `threshold`"),
        ({"extrapolate": True}, "10 measured peaks.*`threshold`"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(InputError, match=words):
        assess(**{**HURRICANES, "future": 5, "threshold": 10, **options})


def test_a_censored_low_peak_may_be_lower_still(tmp_path):
    record = from_text(tmp_path, "year,flow", "1990,<2", "1991,3", "1991,9", "1995,1")
    below, above = assess(record, 1, [1.5, 2.5], threshold=4, lower=True).levels
    assert (below.undecided, above.undecided) == (1, 0)


@pytest.mark.parametrize("hours", [(9, 15), (9, 21), (6, 12, 18)])
def test_a_run_is_one_event_at_whatever_hours_a_gauge_is_read(hours):
    times = (days(400)[:, None] + np.array(hours, "timedelta64[h]")).ravel()
    values = np.random.default_rng(1).random(len(times))
    runs = sum(is_beyond for is_beyond, _ in groupby(values > 0.6))
    assert len(assess(values, 1, dates=times, threshold=0.6).peaks.values) == runs


def test_a_day_with_no_reading_ends_a_run():
    times = (np.delete(days(30), 10)[:, None] + np.array([9, 15], "timedelta64[h]")).ravel()
    assert len(assess(np.ones(len(times)), 1, dates=times, threshold=0).peaks.values) == 2


def test_days_apart_are_those_that_were_written():
    dates = ["2003-10-24 00:00+02:00", "2003-10-27 00:00+01:00", "2003-12-01 00:00+01:00"]
    assert assess([5, 6, 7], 1, dates=dates, threshold=0, apart=3).peaks.values == (6, 7)
