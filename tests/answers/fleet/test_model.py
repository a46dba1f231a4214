"""The fleet forecast, checked against Hines's thesis, SciPy and direct calculation."""

from functools import reduce
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from edne import InputError, fleet
from tests.support import ROOT

PAPERS = Path(__file__).parent.with_name("papers")
RATES, TABLE_17 = pd.read_csv(PAPERS / "rates.csv"), pd.read_csv(PAPERS / "table17.csv").removals.to_numpy()
HISTORY = ROOT / "edne" / "answers" / "fleet" / "engines.csv"
SMALL = {
    "age": [50, 100, 170, 240, 130, 30, 120, 260],
    "status": ["removed", "Failed", 1, 1.0, "retired", "running", 0, 0],
}


@pytest.mark.parametrize(
    ("units", "question", "figures", "ranges", "warnings"),
    [  # from a separate implementation
        (PAPERS / "rates.csv", (20, 330, 5, 1200), (931.867613, 11.307479, 72.479070, 0, 0), ((8, 16), (66, 80)), ""),
        (HISTORY, (20, 330, 5, 1200), (930.998948, 11.336491, 72.637856, 0, 0), ((8, 16), (65, 81)), ""),
        (HISTORY, (20, 330, 5, None), (1052.802580, 8.795354, 63.518820, 0, 0.090282), ((5, 13), (51, 76)), "beyond"),
        (
            SMALL,
            (100, 75, 2, None),
            (239.297392, 0.932954, 1.919852, 0.780236, 0.219764),
            ((0, 3), (0, 4)),
            "thin beyond few",
        ),
        (SMALL, (100, 75, 2, 200), (152.332538, 2.033407, 3.099959, 1, 0), ((1, 3), (2, 5)), "thin few"),
    ],
    ids=["thesis rates", "engine history", "engine history, no limit", "small fleet", "small fleet with a limit"],
)
def test_forecast_matches_a_separate_implementation(units, question, figures, ranges, warnings):
    result = fleet(units, **dict(zip(("interval", "usage", "periods", "limit"), question, strict=True)))
    first = result.periods[0]
    assert (
        result.mean_life,
        first.expected,
        result.total.expected,
        result.thin_share,
        result.beyond_share,
    ) == pytest.approx(figures, abs=1e-6)
    assert ((first.range, result.total.range), " ".join(result.warnings)) == (ranges, warnings)


def expected_removals_by_step(running):
    result = fleet(RATES.assign(running=running), interval=20, usage=20, periods=201, limit=1200)
    return np.array([period.expected for period in result.periods])


def test_thesis_table_17_is_reproduced_except_for_three_misprints():
    """Four new engines arrive at each of six steps, as the table itself shows. Each misprint is one digit."""
    ours, delivered = expected_removals_by_step(RATES.running), expected_removals_by_step([4] + [0] * 59)
    for step in 95, 116, 128, 152, 177, 201:
        ours[step - 1 :] += delivered[: 202 - step]
    misprints = np.flatnonzero(np.abs(ours - TABLE_17) > 0.002)
    assert dict(zip((misprints + 1).tolist(), TABLE_17[misprints], strict=True)) == {46: 0.580, 128: 0.094, 140: 0.953}
    assert ours[misprints] == pytest.approx([2.580, 1.094, 0.963], abs=0.002)


def test_correcting_thesis_table_14_makes_its_forecast_worse_than_the_airlines():
    actual = np.array([11, 11, 11, 16, 11, 11, 15, 16, 20, 17, 22, 18])
    airline = np.array([15.5] * 7 + [17, 18.5, 20, 20, 20])
    thesis = np.array([12.25, 12.27, 15.82, 15.72, 14.49, 15.98, 17.16, 17.38, 17.10, 21.51, 21.22, 21.91])
    corrected_forecast = thesis + (np.arange(12) == 2) * (expected_removals_by_step(RATES.running)[45] - TABLE_17[45])
    claimed, corrected, rival = (
        np.sqrt(((forecast - actual) ** 2).mean()) for forecast in (thesis, corrected_forecast, airline)
    )
    assert (round(claimed, 1), round(rival, 1), round(corrected, 1)) == (3.1, 3.2, 3.4)


def test_thesis_table_5_follows_a_different_curve_from_the_one_stated():
    i = np.arange(1, 60)

    def rows_off(square):
        return i[np.abs(RATES.rate[:59] * 1e5 - (816.492 - 25.715 * i + square * i**2)) > 1.5].tolist()

    assert rows_off(1.03) == [11]
    assert len(rows_off(1.035)) > 30


def test_survival_matches_the_kaplan_meier_estimate():
    rng = np.random.default_rng(1)
    ages, removed = rng.integers(1, 40, 200), rng.random(200) < 0.6
    table = fleet({"age": ages, "status": removed * 1}, interval=1, usage=5, split=1).table
    curve = stats.ecdf(stats.CensoredData.right_censored(ages, ~removed)).sf
    assert [row.survival for row in table] == pytest.approx(curve.evaluate([row.age for row in table]), abs=1e-12)


@pytest.mark.parametrize("running", [1, 40, 10**5, 10**8])
def test_constant_rate_gives_a_binomial_forecast(running):
    result = fleet({"age": [0], "rate": [0.05], "running": [running]}, interval=10, usage=50, periods=3)
    for period, steps in (result.periods[2], 5), (result.total, 15):
        assert (period.expected, *period.range) == pytest.approx(
            (0.05 * steps * running, *stats.binom.interval(0.9, steps * running, 0.05)), rel=1e-12
        )


@given(st.lists(st.tuples(st.integers(0, 10), st.integers(0, 3)), min_size=1, max_size=5), st.integers(1, 40))
def test_ranges_match_a_direct_recursion(rows, tenths):
    rates, running = [rate / 10 for rate, _ in rows] + [0.5], [count for _, count in rows] + [1]
    result = fleet(
        {"age": range(len(rates)), "rate": rates, "running": running}, interval=1, usage=tenths / 10, periods=3
    )
    for period, (start, stop) in zip((*result.periods, result.total), ((0, 1), (1, 2), (2, 3), (0, 3)), strict=True):
        pmfs = [np.ones(1)] * len(rates)
        for step in reversed(range(12)):
            w = max(0, min(step + 1, stop * tenths / 10) - max(step, start * tenths / 10))
            pmfs = [
                q * np.convolve(pmfs[0], [1 - w, w]) + (1 - q) * np.append(pmfs[min(j + 1, len(rates) - 1)], 0)
                for j, q in enumerate(rates)
            ]
        pmf = reduce(np.convolve, (pmfs[j] for j, count in enumerate(running) for _ in range(count)))
        assert period.range == tuple(np.searchsorted(pmf.cumsum(), [0.05 - 1e-9, 0.95 - 1e-9]))
        assert period.expected == pytest.approx(pmf @ np.arange(len(pmf)))


def forecast_small_fleet(**columns):
    return fleet({**SMALL, **columns}, interval=100, usage=75)


def test_count_column_is_equivalent_to_repeating_rows():
    counts = [2, 0, 1, 3, 1, 1697, 4, 1]
    rows = {name: np.repeat(np.array(cells, object), counts) for name, cells in SMALL.items()}
    result, expected = forecast_small_fleet(count=counts), fleet(rows, interval=100, usage=75)
    assert (result.running, result.removals, result.notes) == (1702, 6, ())
    assert (result.table, result.periods) == (expected.table, expected.periods)


def test_row_with_zero_count_does_not_extend_the_life_table():
    assert (
        len(forecast_small_fleet(age=[50, 100, 170, 900, 130, 30, 120, 260], count=[1, 1, 1, 0, 1, 1, 1, 1]).table) == 3
    )


@pytest.mark.parametrize(
    "column",
    [
        {"entry": ["2019-03-01"] * 8},
        {"entry": range(2011, 2019)},
        {"count": [1, None] * 4},
        {"count": ["n/a", "second"] * 4},
    ],
    ids=["entry dates", "entry years", "blank counts", "text counts"],
)
def test_unusable_count_or_entry_column_is_skipped_with_a_caution(column):
    result = forecast_small_fleet(**column)
    assert result.table == forecast_small_fleet().table
    assert result.cautions[0].name == "unused_column"
    assert len(result.notes) == 1


def test_range_for_one_estimated_rate_matches_the_negative_binomial():
    """With 40 past removals and twice as much future exposure, the variance is three times the Poisson variance."""
    result = fleet(
        {"age": [0], "exposure": [40_000], "removals": [40], "running": [400]}, interval=1, usage=20, periods=10
    )
    assert result.total.expected == pytest.approx(80)
    assert result.total.range == pytest.approx(stats.nbinom.interval(0.9, 40, 1 / 3), abs=2)


def test_there_is_no_exposure_before_entry():
    """Of 680, 320 and 100 hours, the entries take 20 + 100 + 100, 50 + 100 and 10."""
    result = forecast_small_fleet(entry=[20, 0, 150, 0, 0, 0, 0, 210])
    assert [(row.exposure, row.removals) for row in result.table] == [(460, 2), (170, 1), (90, 1)]


def test_survival_with_late_entries_and_counts_is_the_product_limit():
    rng = np.random.default_rng(1)
    ages, removed, counts = rng.integers(1, 30, 200), rng.random(200) < 0.6, rng.integers(1, 5, 200)
    entries = rng.integers(0, ages) * (rng.random(200) < 0.7)
    columns = {"age": ages, "status": removed, "units": counts, "bought": entries}
    table = fleet(columns, interval=1, usage=5, split=1, count="units", entry="bought").table
    kept = [1 - counts[removed & (ages == t)].sum() / counts[(entries < t) & (t <= ages)].sum() for t in range(1, 29)]
    assert [row.survival for row in table] == pytest.approx(np.cumprod([1, *kept]), abs=1e-12)


def test_unit_at_its_entry_age_counts_as_running_but_adds_no_exposure():
    result = forecast_small_fleet(age=[50, 100, 170, 240, 130, 30, 120, 900], entry=[50, 0, 0, 0, 0, 0, 0, 900])
    assert result.running == 3
    assert result.removals == 3
    assert len(result.table) == 3
    assert "beyond" in result.warnings
    assert "line 1" in result.notes[0]


def test_late_entrant_is_forecast_from_its_full_age():
    result = fleet({**SMALL, "entry": [0, 0, 0, 0, 0, 0, 110, 250]}, interval=100, usage=10, periods=1)
    assert result.total.expected == pytest.approx(sum(row.rate for row in result.table) / 10)  # one in each interval


@pytest.mark.parametrize(("count", "few"), [(26, True), (27, False)])
def test_few_warning_is_given_below_thirty_removals(count, few):
    assert ("few" in forecast_small_fleet(count=[count, 1, 1, 1, 1, 1, 1, 1]).warnings) == few


def test_status_column_takes_precedence_over_censored_column():
    assert forecast_small_fleet(censored=[1] * 7 + [0]).running == 3


def test_unused_numbers_get_a_note():
    (note,) = forecast_small_fleet(qty=[5] * 8, maker=["Acme"] * 8, bought=["2001-01-01"] * 8).notes
    assert all(message in note for message in ('3 "qty".', "--count", "--entry"))


@pytest.mark.parametrize(
    ("name", "removed", "running"),
    [
        ("status", "FAILURE", "Censored"),
        ("status", "fail", "suspended"),
        ("status", "F", "s"),
        ("status", "TRUE", "false"),
        ("Censored", 0, 1),
        ("censored", False, True),
        ("censored", "failed", "censored"),
    ],
)
def test_status_synonyms_are_recognised(name, removed, running):
    result = fleet({"age": [50, 170, 120], name: [removed, removed, running]}, interval=100, usage=75)
    assert (result.removals, result.running) == (2, 1)


@pytest.mark.parametrize(("name", "removals", "noted"), [("is_censored", 1, False), ("cens", 2, True)])
def test_status_of_1_under_an_ambiguous_column_name_gets_a_note(name, removals, noted):
    result = fleet({"age": [50, 170, 120], name: [1, 1, 0]}, interval=100, usage=75, status=name)
    assert result.removals == removals
    assert ("assumed to mean removed" in "".join(result.notes)) == noted


@pytest.mark.parametrize(
    ("rates", "limit", "outlived"),
    [([0.1, 0.4], None, True), ([0.1, 0.5], None, False), ([0.1, 0.4], 20, False), ([0.1, 0.4], 30, True)],
)
def test_outlived_warning_depends_on_survival_at_the_end_of_the_table(rates, limit, outlived):
    result = fleet({"age": [0, 10], "rate": rates, "running": [5, 5]}, interval=10, usage=10, limit=limit)
    assert (result.warnings[-1:] == ("outlived",)) == outlived


def test_rounding_error_does_not_move_a_removal_to_the_next_interval():
    result = fleet({"age": [0.3, 0.3, 0.1], "status": [1, 0, 1]}, interval=0.1, usage=0.1)
    assert [row.removals for row in result.table] == [1, 0, 1]


@pytest.mark.parametrize(
    ("units", "options", "message"),
    [
        pytest.param(SMALL, {"interval": 0}, "interval", id="zero interval"),
        pytest.param(SMALL, {"limit": 250}, "multiple", id="limit between intervals"),
        pytest.param(SMALL, {"periods": 241}, "periods", id="too many periods"),
        pytest.param(SMALL, {"split": 0}, "split", id="zero split"),
        pytest.param(SMALL, {"interval": 0.1}, "wider `interval`", id="too many intervals"),
        pytest.param(SMALL, {"usage": 1e9}, "time steps", id="too many time steps"),
        pytest.param(SMALL, {"column": "hours"}, "no column", id="unknown age column"),
        *(
            pytest.param({**SMALL, "age": [5, bad, *SMALL["age"][2:]]}, {}, "line 2", id=f"age {bad}")
            for bad in (None, -3, "old", ">40")
        ),
        pytest.param({**SMALL, "status": ["sold"] * 8}, {}, 'line 1: "sold"', id="unknown status"),
        pytest.param({**SMALL, "status": [1] * 8}, {}, "no unit is running", id="all removed"),
        pytest.param({**SMALL, "status": [0] * 8}, {}, "no removal", id="none removed"),
        pytest.param({**SMALL, "age": [0] * 8}, {}, "no unit has any operating time", id="all ages zero"),
        *(
            pytest.param({**SMALL, "count": [1, bad, *[1] * 6]}, {}, "line 2.*count", id=f"count {bad}")
            for bad in (-1, 2.5, ">4")
        ),
        *(
            pytest.param({**SMALL, "entry": [0, bad, *[0] * 6]}, {}, "line 2.*entry", id=f"entry age {bad}")
            for bad in (-1, 101)
        ),
        *(
            pytest.param({**SMALL, name: [0, None, *[0] * 6]}, {name: name}, f"line 2.*{name}", id=f"missing {name}")
            for name in ("count", "entry")
        ),
        pytest.param(
            {**SMALL, "entry": [25] * 8}, {"interval": 10}, "ages 0 to 20.*`interval`", id="no data at early ages"
        ),
        pytest.param(SMALL, {"count": "age"}, "`count`.*in use", id="age column as count"),
        pytest.param(SMALL, {"entry": "start"}, 'no column "start"', id="unknown entry column"),
        pytest.param(RATES, {"interval": 20, "count": "running"}, "`count` applies only", id="count with rates"),
        pytest.param(RATES, {}, "line 2.*0, 100, 200", id="rates at another interval"),
        pytest.param(RATES, {"interval": 20, "split": 2}, "`split`", id="split with rates"),
        pytest.param(RATES.assign(running=0.5), {"interval": 20}, "whole number from 0", id="fractional running units"),
        pytest.param(RATES.assign(rate=1.5), {"interval": 20}, "from 0 to 1", id="rate above 1"),
        pytest.param(RATES.assign(rate=0), {"interval": 20}, "last rate is 0", id="last rate zero"),
    ],
)
def test_invalid_input_is_rejected_with_a_specific_message(units, options, message):
    with pytest.raises(InputError, match=message):
        fleet(units, **{"interval": 100, "usage": 75, **options})
