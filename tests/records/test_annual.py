import numpy as np
import pandas as pd
import pytest

from edne import InputError, assess, read_record

DAYS = pd.date_range("1990-07-01", "1999-12-31")
FLOWS = pd.Series(np.random.default_rng(1).gumbel(500, 100, len(DAYS)).round(1), DAYS)


@pytest.mark.parametrize("lower", [False, True])
@pytest.mark.parametrize(("start", "end", "dropped"), [(1, "DEC", (1990,)), (10, "SEP", (1990, 2000))])
def test_against_pandas(tmp_path, start, end, dropped, lower):
    FLOWS.to_csv(tmp_path / "flows.csv", header=["flow"], index_label="date")
    extremes = FLOWS.groupby(DAYS.to_period(f"Y-{end}").year).agg("min" if lower else "max").drop(list(dropped))
    for source in FLOWS, read_record(tmp_path / "flows.csv"):
        found = assess(source, 5, annual=True, year_start=start, lower=lower)
        assert (found.annual.years, found.annual.values, found.annual.dropped) == (
            tuple(extremes.index),
            tuple(extremes),
            dropped,
        )
        assert found.levels == assess(extremes.to_numpy(), 5, lower=lower).levels


def test_a_dropped_year_that_held_the_record_is_told():
    flows = FLOWS.mask(DAYS.year == 1995)
    flows["1990-08-01"] = 5000
    named, told = assess(flows, 5, annual=True).notes
    assert (named.endswith("1990 (184), 1995 (0)"), "1990 held 5000" in told) == (True, True)


def test_four_fifths_of_the_usual_number_is_enough():
    days = [*pd.date_range("2001", "2004-10-18"), *pd.date_range("2005", "2005-10-18")]  # 292 days, and 291
    assert assess(range(len(days)), 1, annual=True, dates=days).annual.dropped == (2005,)


def test_rows_are_trials_unless_annual_is_asked():
    assert "--annual" in assess(FLOWS, 5).notes[0]
    assert assess(FLOWS[::400], 5).notes == ()


def test_limits_carry_over_to_the_year(tmp_path):
    (tmp_path / "lead.csv").write_text("year,lead\n1,<5\n1,7\n2,<5\n2,3\n3,>6\n3,9\n")
    found = assess(read_record(tmp_path / "lead.csv"), 1, annual=True)
    assert (found.annual.values, found.censored, [each.level for each in found.levels]) == ((7, 5, 9), 2, [7])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"dates": [1990, 1991]}, "one for each"),
        ({"dates": [1990, None, 1992]}, "line 2"),
        ({"dates": [1990] * 3, "year_start": 10}, "no month"),
        ({"year_start": 13}, "year_start"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(InputError, match=words):
        assess([1, 2, 3], 1, annual=True, **options)
