"""Spikes, flat lines, outliers among annual extremes or peaks, groups of codes, and dropped extremes."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from edne import alarm, assess, cycles
from edne.records.quality.flat_lines import find_constant_years, find_flat_run
from edne.records.quality.outliers import find_outliers_among_extremes
from edne.records.quality.series import OrderedSeries
from edne.records.quality.spikes import find_spike
from edne.records.record import Record, as_record
from tests.records.environmental import RAINFALL, RIVERS, tide

STEPS = np.arange(400)
WAVE = np.round(50 + 10 * np.sin(STEPS / 9) + np.random.default_rng(0).normal(0, 0.2, 400), 2)
HOURS = np.datetime64("2001-01-01T00") + STEPS
MONTHS = np.datetime64("2001-01") + np.arange(192)
MONTHLY = np.round(np.random.default_rng(1).uniform(10, 22, 192), 1)


@pytest.fixture(autouse=True)
def quick_cycle_test(monkeypatch):
    """Use fewer permutations in the cycle test, which is slow. No test here depends on its exact p-value."""
    monkeypatch.setattr("edne.records.periodogram.SIMULATIONS", 199)


def changed(values, where, new_values):
    values = values.copy()
    values[where] = new_values
    return values


def quality_cautions(result):
    return [caution for caution in result.cautions if caution.name in ("code", "wild", "spike", "flat")]


def names(result):
    return [caution.name for caution in quality_cautions(result)]


def spike_position(values, sign=1):
    return find_spike(OrderedSeries(values), sign)


@pytest.mark.parametrize(("value", "lower", "extreme"), [(90, False, "largest"), (10, True, "smallest")])
def test_spike_is_counted_and_reported_only_in_its_own_tail(value, lower, extreme):
    values = changed(WAVE, 200, value)
    result = assess(values, 1, lower=lower)
    (caution,) = quality_cautions(result)
    assert caution.text.startswith(f"the {extreme} value, {value} at position 201, is a spike")
    assert f"{WAVE[199]} and {WAVE[201]}" in caution.text
    assert value in (result.largest, result.smallest)
    assert names(assess(values, 1, lower=not lower)) == []


def test_spike_is_found_in_time_order_and_reported_with_its_line(edne):
    values = changed(WAVE, 200, 90)
    rows = [f"{HOURS[step]}:00,{values[step]}" for step in np.random.default_rng(2).permutation(400)]
    Path("stage.csv").write_text("\n".join(["time,stage", *rows]), encoding="utf-8")
    line = rows.index(f"{HOURS[200]}:00,90.0") + 2
    _, out, err = edne("assess", "stage.csv", "--future", 1)
    assert f"90 in line {line}, is a spike" in out
    assert "spike" not in err
    assert "spike" not in edne("assess", "stage.csv", "--future", 1, "--missing=90").out


@settings(max_examples=25)
@given(st.integers(1, 398), st.sampled_from([1e-300, 0.01, 1e306]), st.sampled_from([-1, 1]), st.integers(-50, 50))
def test_spike_does_not_depend_on_position_unit_datum_or_tail(position, unit, sign, datum):
    assert spike_position(sign * unit * (changed(WAVE, position, 120) + datum), sign) == position


@pytest.mark.parametrize(
    "values",
    [
        pytest.param(changed(WAVE, [200, 201, 202], [300, 75, 52]), id="recession"),
        pytest.param(changed(WAVE, 200, 300) + 25 * (STEPS > 200), id="raised baseflow"),
        pytest.param(changed(WAVE, 14, WAVE.max() + 1), id="small jump"),
        pytest.param(changed(np.random.default_rng(3).permutation(WAVE), 200, 900), id="rough series"),
        pytest.param(changed(np.maximum(WAVE - 50, 0), 42, 90), id="dry channel"),
        pytest.param(changed(WAVE, slice(30, 400, 60), np.arange(120, 127)), id="many such peaks"),
        pytest.param(changed(WAVE, 399, 90), id="last reading"),
        pytest.param(changed(WAVE[:49], 20, 120), id="short series"),
        pytest.param(np.ones(60), id="constant"),
    ],
)
def test_peak_that_may_be_real_is_not_a_spike(values):
    assert spike_position(values) is None


@pytest.mark.parametrize(("missing", "expected"), [(1, ["spike"]), (4, [])])
def test_spike_needs_neighbours_that_are_close_in_time(missing, expected):
    values = changed(changed(WAVE, 183, 90), slice(184, 184 + missing), np.nan)
    assert names(assess(values, 1, dates=HOURS)) == expected


def test_list_of_events_has_no_spikes():
    dates = np.datetime64("1950-01-01") + np.random.default_rng(4).geometric(0.02, 400).cumsum()
    assert names(assess(changed(WAVE, 200, 90), 1, dates=dates)) == []


@pytest.mark.parametrize("where", [200, slice(200, 230)], ids=["spike", "flat"])
def test_censored_values_are_neither_spikes_nor_flat_lines(where):
    censoring = changed(np.zeros(400, np.int8), where, -1)
    assert names(assess(Record(changed(WAVE, where, 90), censoring), 1)) == []


@pytest.mark.parametrize(("value", "lower"), [(61, False), (39, True), (0, True)])
def test_stuck_sensor_is_reported_with_its_first_reading(value, lower):
    (caution,) = quality_cautions(assess(changed(WAVE, slice(180, 210), value), 1, lower=lower))
    assert caution.name == "flat"
    assert f"value, {value}, is repeated in 30 consecutive readings from position 181," in caution.text


@pytest.mark.parametrize(
    ("values", "sign"),
    [
        pytest.param(changed(STEPS % 17.0, slice(100, 107), 20), 1, id="short run"),
        pytest.param(np.round(50 + 10 * np.sin(STEPS / 30)), 1, id="coarse rounding"),
        pytest.param(np.minimum(WAVE, 55), 1, id="natural limit"),
        pytest.param(np.sort(changed(WAVE, slice(30), 70)), 1, id="sorted"),
        pytest.param(changed(np.zeros(400), slice(100, 200), 1), 1, id="two states"),
        pytest.param(np.maximum(np.abs(STEPS - 200.0), 20), -1, id="gradual recession"),
        pytest.param(changed(WAVE, slice(30), 0), -1, id="dry at the start"),
        pytest.param(changed(WAVE, np.r_[100:150, 300:350], 0), -1, id="two dry seasons"),
        pytest.param(changed(changed(WAVE, 5, 0.1), slice(100, 150), 0), -1, id="rain near zero"),
    ],
)
def test_natural_run_is_not_a_flat_line(values, sign):
    assert len(find_flat_run(values, sign)) == 0


@pytest.mark.parametrize("options", [{"annual": True}, {"annual": True, "lower": True}, {"threshold": 21}])
def test_year_of_zeros_gets_one_caution(options):
    (caution,) = quality_cautions(assess(changed(MONTHLY, slice(60, 72), 0), 1, dates=MONTHS, **options))
    assert caution.text.startswith("every value in 2006 is 0, although the other years vary.")


def test_constant_years_follow_the_start_of_the_year_and_are_listed_together():
    values = changed(changed(MONTHLY, slice(9, 21), 0), slice(69, 81), 15)
    (caution,) = quality_cautions(assess(values, 1, dates=MONTHS, annual=True, year_start=10))
    assert "constant throughout 2002 (all 0), 2007 (all 15)" in caution.text


@pytest.mark.parametrize("options", [{"annual": True}, {"threshold": 21}])
def test_incomplete_year_may_be_constant(options):
    assert names(assess(changed(MONTHLY, slice(180, 186), 15)[:186], 1, dates=MONTHS[:186], **options)) == []


@pytest.mark.parametrize(
    ("wet_months", "expected"),
    [([0, 6, 6, 7], [0]), ([0, 1, 6, 3], []), ([0, 6, 6], []), ([0, 0, 6, 6, 6], [])],
    ids=["regular wet season", "ephemeral", "too few years", "often dry"],
)
def test_dry_year_is_suspect_only_if_the_other_years_are_reliably_wet(wet_months, expected):
    values = np.concatenate([np.arange(12) < count for count in wet_months]).astype(float)
    years = np.arange(len(wet_months))
    assert find_constant_years(values, years.repeat(12), years).tolist() == expected


SLIPPED = changed(MONTHLY, slice(84, 91), [96, 205, 170, 940, 188, 121, 104])


@pytest.mark.parametrize(
    ("sign", "options", "extremes"),
    [
        (1, {"annual": True}, "annual maxima"),
        (-1, {"annual": True, "lower": True}, "annual minima"),
        (1, {"threshold": 20}, "peaks"),
    ],
)
def test_outliers_that_mask_each_other_are_found_among_the_extremes(sign, options, extremes):
    (caution,) = quality_cautions(assess(sign * SLIPPED, 1, dates=MONTHS, **options))
    assert caution.text.startswith(f"{sign * 940} at position 88 is an outlier among the {extremes},")
    assert names(assess(sign * SLIPPED, 1, dates=MONTHS, lower=sign < 0)) == []


@pytest.mark.parametrize(
    ("years", "bad_years", "is_found"), [(16, 2, True), (16, 3, True), (16, 4, False), (12, 3, False)]
)
def test_a_few_bad_years_do_not_mask_each_other(years, bad_years, is_found):
    values = MONTHLY[: 12 * years].copy()
    values[24 : 24 + 12 * bad_years] *= 25.4
    cautions = quality_cautions(assess(values, 1, dates=MONTHS[: 12 * years], annual=True))
    assert ["are outliers among the annual maxima" in caution.text for caution in cautions] == [True] * is_found


def test_outlier_among_the_extremes_is_found_even_if_the_next_could_come_from_a_heavy_tail():
    maxima = as_record([*range(10, 28), 125, 50_000])
    assert find_outliers_among_extremes(maxima, 1).tolist() == [19]


def test_large_flood_on_a_heavy_tailed_river_is_not_an_outlier_among_the_extremes():
    values = changed(MONTHLY * 1.4 ** (np.arange(192) // 12), slice(84, 91), SLIPPED[84:91] * 50)
    assert names(assess(values, 1, dates=MONTHS, annual=True)) == []


def test_annual_maximum_is_not_an_outlier_if_a_dropped_year_nearly_matches_it():
    values = changed(SLIPPED, 180, 800)[:183]
    assert names(assess(values, 1, dates=MONTHS[:183], annual=True)) == []


def test_one_fault_gets_one_caution():
    assert names(assess(changed(WAVE, 200, 5000), 1)) == ["wild"]
    assert names(assess(changed(WAVE, 200, 999), 1)).count("spike") == 0
    assert names(assess(changed(WAVE, slice(200, 230), 888.5), 1, dates=HOURS)) == ["flat"]
    assert names(assess({"stage": changed(WAVE, slice(200, 230), 888.5)}, 1)) == ["code"]
    assert names(assess(changed(MONTHLY, 50, 940), 1, dates=MONTHS, annual=True)) == ["wild"]


def test_cycles_and_alarm_report_spikes_and_flat_lines_in_both_tails():
    values = changed(changed(np.tile(WAVE[:396], 5), 100, 10), slice(200, 230), 61)
    assert names(cycles(values)) == ["flat", "spike"]
    assert names(alarm(values, 58, 2)) == ["flat", "spike"]


@pytest.mark.parametrize("as_input", [np.asarray, lambda values: {"rain": values}], ids=["array", "table"])
@pytest.mark.parametrize("codes", [(888, 999), (777, 888), (997, 998, 999), (888.8, 999.9), (-888, -777)])
def test_codes_that_mask_each_other_are_reported_together_and_kept(codes, as_input):
    result = assess(as_input(changed(MONTHLY, slice(0, 60, 5), np.resize(codes, 12))), 1)
    (caution,) = quality_cautions(result)
    noun = "position" if as_input is np.asarray else "line"
    assert (
        f"and 11 other {noun}s have the value {' or '.join(map(str, codes))}, which may be missing-value codes"
        in caution.text
    )
    assert result.observations == 192
    assert {result.largest, result.smallest} & set(codes) == {max(codes, key=abs)}


def test_group_of_codes_must_be_isolated_and_respects_keep():
    values = changed(MONTHLY, slice(0, 60, 5), [888, 999] * 6)
    assert names(assess({"rain": changed(values, 1, 700)}, 1)) == []
    (caution,) = quality_cautions(assess({"rain": values}, 1, keep=[888]))
    assert "have the value 999, which may be a missing-value code" in caution.text


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("value", "is_quoted"), [(29, True), (27, True), (25, False)])
def test_dropped_year_is_quoted_if_it_holds_one_of_the_three_most_extreme_values(value, is_quoted, sign):
    values = sign * changed(MONTHLY, [5, 17, 29, 180], [30, 28, 26, value])[:183]
    notes = assess(values, 1, dates=MONTHS[:183], annual=True, lower=sign < 0).notes
    assert any(f"2016 held {sign * value}, which would be one of the three" in note for note in notes) == is_quoted


@pytest.mark.parametrize("simulate", [*RIVERS, *RAINFALL, tide])
def test_simulated_series_have_no_spikes_or_flat_lines(simulate):
    rng = np.random.default_rng(5)
    for _ in range(10):
        values = simulate(rng, 1000)
        for sign in (1, -1):
            assert spike_position(values, sign) is None
            assert len(find_flat_run(values, sign)) == 0
