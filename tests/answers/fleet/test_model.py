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
)
def test_reference_values(units, question, figures, ranges, warnings):
    found = fleet(units, **dict(zip(("interval", "usage", "periods", "limit"), question, strict=True)))
    first = found.periods[0]
    assert (
        found.mean_life,
        first.expected,
        found.total.expected,
        found.thin_share,
        found.beyond_share,
    ) == pytest.approx(figures, abs=1e-6)
    assert ((first.range, found.total.range), " ".join(found.warnings)) == (ranges, warnings)


def by_step(running):
    found = fleet(RATES.assign(running=running), interval=20, usage=20, periods=201, limit=1200)
    return np.array([each.expected for each in found.periods])


def test_table_17_and_its_three_slips():
    """Four new engines arrive at each of six steps, as the table itself shows. Each slip is one digit."""
    ours, delivered = by_step(RATES.running), by_step([4] + [0] * 59)
    for step in 95, 116, 128, 152, 177, 201:
        ours[step - 1 :] += delivered[: 202 - step]
    slips = np.flatnonzero(np.abs(ours - TABLE_17) > 0.002)
    assert dict(zip((slips + 1).tolist(), TABLE_17[slips], strict=True)) == {46: 0.580, 128: 0.094, 140: 0.953}
    assert ours[slips] == pytest.approx([2.580, 1.094, 0.963], abs=0.002)


def test_table_14_inherits_a_slip_and_loses_its_headline():
    actual = np.array([11, 11, 11, 16, 11, 11, 15, 16, 20, 17, 22, 18])
    airline = np.array([15.5] * 7 + [17, 18.5, 20, 20, 20])
    thesis = np.array([12.25, 12.27, 15.82, 15.72, 14.49, 15.98, 17.16, 17.38, 17.10, 21.51, 21.22, 21.91])
    mended = thesis + (np.arange(12) == 2) * (by_step(RATES.running)[45] - TABLE_17[45])
    claimed, corrected, rival = (np.sqrt(((forecast - actual) ** 2).mean()) for forecast in (thesis, mended, airline))
    assert (round(claimed, 1), round(rival, 1), round(corrected, 1)) == (3.1, 3.2, 3.4)


def test_table_5_follows_another_curve_than_the_one_stated():
    i = np.arange(1, 60)

    def rows_off(square):
        return i[np.abs(RATES.rate[:59] * 1e5 - (816.492 - 25.715 * i + square * i**2)) > 1.5].tolist()

    assert rows_off(1.03) == [11]
    assert len(rows_off(1.035)) > 30


def test_survival_is_kaplan_and_meiers():
    rng = np.random.default_rng(1)
    ages, removed = rng.integers(1, 40, 200), rng.random(200) < 0.6
    table = fleet({"age": ages, "status": removed * 1}, interval=1, usage=5, split=1).table
    curve = stats.ecdf(stats.CensoredData.right_censored(ages, ~removed)).sf
    assert [row.survival for row in table] == pytest.approx(curve.evaluate([row.age for row in table]), abs=1e-12)


@pytest.mark.parametrize("running", [1, 40, 10**5, 10**8])
def test_one_rate_at_all_ages_is_binomial(running):
    found = fleet({"age": [0], "rate": [0.05], "running": [running]}, interval=10, usage=50, periods=3)
    for period, steps in (found.periods[2], 5), (found.total, 15):
        assert (period.expected, *period.range) == pytest.approx(
            (0.05 * steps * running, *stats.binom.interval(0.9, steps * running, 0.05)), rel=1e-12
        )


@given(st.lists(st.tuples(st.integers(0, 10), st.integers(0, 3)), min_size=1, max_size=5), st.integers(1, 40))
def test_ranges_against_the_literal_recursion(rows, tenths):
    rates, running = [rate / 10 for rate, _ in rows] + [0.5], [count for _, count in rows] + [1]
    found = fleet(
        {"age": range(len(rates)), "rate": rates, "running": running}, interval=1, usage=tenths / 10, periods=3
    )
    for period, (start, stop) in zip((*found.periods, found.total), ((0, 1), (1, 2), (2, 3), (0, 3)), strict=True):
        laws = [np.ones(1)] * len(rates)
        for step in reversed(range(12)):
            w = max(0, min(step + 1, stop * tenths / 10) - max(step, start * tenths / 10))
            laws = [
                q * np.convolve(laws[0], [1 - w, w]) + (1 - q) * np.append(laws[min(j + 1, len(rates) - 1)], 0)
                for j, q in enumerate(rates)
            ]
        law = reduce(np.convolve, (laws[j] for j, count in enumerate(running) for _ in range(count)))
        assert period.range == tuple(np.searchsorted(law.cumsum(), [0.05 - 1e-9, 0.95 - 1e-9]))
        assert period.expected == pytest.approx(law @ np.arange(len(law)))


def small(**columns):
    return fleet({**SMALL, **columns}, interval=100, usage=75)


def test_a_count_is_so_many_rows():
    counts = [2, 0, 1, 3, 1, 1697, 4, 1]
    rows = {name: np.repeat(np.array(cells, object), counts) for name, cells in SMALL.items()}
    found, expected = small(count=counts), fleet(rows, interval=100, usage=75)
    assert (found.running, found.removals, found.notes) == (1702, 6, ())
    assert (found.table, found.periods) == (expected.table, expected.periods)


def test_a_row_of_no_units_does_not_lengthen_the_record():
    assert len(small(age=[50, 100, 170, 900, 130, 30, 120, 260], count=[1, 1, 1, 0, 1, 1, 1, 1]).table) == 3


@pytest.mark.parametrize(
    "column",
    [
        {"entry": ["2019-03-01"] * 8},
        {"entry": range(2011, 2019)},
        {"count": [1, None] * 4},
        {"count": ["n/a", "second"] * 4},
    ],
)
def test_a_column_that_has_the_usual_name_by_chance_is_passed_over(column):
    found = small(**column)
    assert found.table == small().table
    assert found.cautions[0].name == "unused_column"
    assert len(found.notes) == 1


def test_the_error_of_one_rate_stretches_the_range_as_a_negative_binomial_would():
    """With a steady rate, 40 removals on record and twice the use to come, the variance is three times Poisson's."""
    found = fleet(
        {"age": [0], "exposure": [40_000], "removals": [40], "running": [400]}, interval=1, usage=20, periods=10
    )
    assert found.total.expected == pytest.approx(80)
    assert found.total.range == pytest.approx(stats.nbinom.interval(0.9, 40, 1 / 3), abs=2)


def test_there_is_no_exposure_before_entry():
    """Of 680, 320 and 100 hours, the entries take 20 + 100 + 100, 50 + 100 and 10."""
    found = small(entry=[20, 0, 150, 0, 0, 0, 0, 210])
    assert [(row.exposure, row.removals) for row in found.table] == [(460, 2), (170, 1), (90, 1)]


def test_survival_with_late_entries_and_counts_is_the_product_limit():
    rng = np.random.default_rng(1)
    ages, removed, counts = rng.integers(1, 30, 200), rng.random(200) < 0.6, rng.integers(1, 5, 200)
    entries = rng.integers(0, ages) * (rng.random(200) < 0.7)
    columns = {"age": ages, "status": removed, "units": counts, "bought": entries}
    table = fleet(columns, interval=1, usage=5, split=1, count="units", entry="bought").table
    kept = [1 - counts[removed & (ages == t)].sum() / counts[(entries < t) & (t <= ages)].sum() for t in range(1, 29)]
    assert [row.survival for row in table] == pytest.approx(np.cumprod([1, *kept]), abs=1e-12)


def test_a_unit_that_has_only_just_entered_runs_but_tells_nothing():
    found = small(age=[50, 100, 170, 240, 130, 30, 120, 900], entry=[50, 0, 0, 0, 0, 0, 0, 900])
    assert found.running == 3
    assert found.removals == 3
    assert len(found.table) == 3
    assert "beyond" in found.warnings
    assert "line 1" in found.notes[0]


def test_a_unit_that_entered_late_runs_on_from_its_whole_age():
    found = fleet({**SMALL, "entry": [0, 0, 0, 0, 0, 0, 110, 250]}, interval=100, usage=10, periods=1)
    assert found.total.expected == pytest.approx(sum(row.rate for row in found.table) / 10)  # one in each interval


@pytest.mark.parametrize(("count", "few"), [(26, True), (27, False)])
def test_few_is_under_thirty(count, few):
    assert ("few" in small(count=[count, 1, 1, 1, 1, 1, 1, 1]).warnings) == few


def test_status_comes_before_censored():
    assert small(censored=[1] * 7 + [0]).running == 3


def test_unused_numbers_get_a_note():
    (note,) = small(qty=[5] * 8, maker=["Acme"] * 8, bought=["2001-01-01"] * 8).notes
    assert all(words in note for words in ('3 "qty".', "--count", "--entry"))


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
def test_the_words_for_a_status(name, removed, running):
    found = fleet({"age": [50, 170, 120], name: [removed, removed, running]}, interval=100, usage=75)
    assert (found.removals, found.running) == (2, 1)


@pytest.mark.parametrize(("name", "removals", "noted"), [("is_censored", 1, False), ("cens", 2, True)])
def test_a_one_that_could_mean_either_gets_a_note(name, removals, noted):
    found = fleet({"age": [50, 170, 120], name: [1, 1, 0]}, interval=100, usage=75, status=name)
    assert found.removals == removals
    assert ("taken to mean removed" in "".join(found.notes)) == noted


@pytest.mark.parametrize(
    ("rates", "limit", "outlived"),
    [([0.1, 0.4], None, True), ([0.1, 0.5], None, False), ([0.1, 0.4], 20, False), ([0.1, 0.4], 30, True)],
)
def test_outlived_goes_by_survival_at_the_tables_end(rates, limit, outlived):
    found = fleet({"age": [0, 10], "rate": rates, "running": [5, 5]}, interval=10, usage=10, limit=limit)
    assert (found.warnings[-1:] == ("outlived",)) == outlived


def test_tenths_divide_evenly():
    found = fleet({"age": [0.3, 0.3, 0.1], "status": [1, 0, 1]}, interval=0.1, usage=0.1)
    assert [row.removals for row in found.table] == [1, 0, 1]


@pytest.mark.parametrize(
    ("units", "options", "words"),
    [
        (SMALL, {"interval": 0}, "interval"),
        (SMALL, {"limit": 250}, "multiple"),
        (SMALL, {"periods": 241}, "periods"),
        (SMALL, {"split": 0}, "split"),
        (SMALL, {"interval": 0.1}, "wider `interval`"),
        (SMALL, {"usage": 1e9}, "steps of forecast"),
        (SMALL, {"column": "hours"}, "no column"),
        *(({**SMALL, "age": [5, bad, *SMALL["age"][2:]]}, {}, "line 2") for bad in (None, -3, "old", ">40")),
        ({**SMALL, "status": ["sold"] * 8}, {}, 'line 1: "sold"'),
        ({**SMALL, "status": [1] * 8}, {}, "no unit is running"),
        ({**SMALL, "status": [0] * 8}, {}, "no removal"),
        ({**SMALL, "age": [0] * 8}, {}, "no exposure"),
        *(({**SMALL, "count": [1, bad, *[1] * 6]}, {}, "line 2.*count") for bad in (-1, 2.5, ">4")),
        *(({**SMALL, "entry": [0, bad, *[0] * 6]}, {}, "line 2.*entry") for bad in (-1, 101)),
        *(({**SMALL, name: [0, None, *[0] * 6]}, {name: name}, f"line 2.*{name}") for name in ("count", "entry")),
        ({**SMALL, "entry": [25] * 8}, {"interval": 10}, "ages 0 to 20.*`interval`"),
        (SMALL, {"count": "age"}, "`count`.*in use"),
        (SMALL, {"entry": "start"}, 'no column "start"'),
        (RATES, {"interval": 20, "count": "running"}, "`count` needs"),
        (RATES, {}, "line 2.*0, 100, 200"),
        (RATES, {"interval": 20, "split": 2}, "`split`"),
        (RATES.assign(running=0.5), {"interval": 20}, "whole count"),
        (RATES.assign(rate=1.5), {"interval": 20}, "from 0 to 1"),
        (RATES.assign(rate=0), {"interval": 20}, "last rate is 0"),
    ],
)
def test_refusals(units, options, words):
    with pytest.raises(InputError, match=words):
        fleet(units, **{"interval": 100, "usage": 75, **options})
