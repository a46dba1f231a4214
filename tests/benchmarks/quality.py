"""Measure the false-alarm rate and the detection rate of the data-quality tests on simulated series."""

from collections import Counter

import numpy as np

from edne import InputError
from edne.records.quality.report import report_sample_quality
from edne.records.record import as_record
from edne.records.sample import make_sample
from tests.records.environmental import RAINFALL, RIVERS, rainfall, river, seasonal_rainfall, tide

SERIES_PER_KIND = 500
SERIES_PER_FAULT = 100
FINDINGS = ("spike", "flat", "outlier among extremes", "grouped codes")


def _record(values, simulate):
    step = "h" if simulate is tide else "D"
    return as_record(values, np.datetime64("1980-01-01", step) + np.arange(len(values)))


def _findings(record, **options):
    """Return the names of the tests that a sample fails. An outlier among all the rows is called "outlier"."""
    try:
        sample = make_sample(record, **options)
    except InputError:  # No value is beyond the threshold.
        return set()
    found = {"grouped codes" for caution in record.pending_cautions if len(caution.suspect_values) > 1}
    for caution in report_sample_quality(sample)[1]:
        if caution.name != "wild":
            found.add(caution.name)
        else:
            found.add("outlier among extremes" if " among the " in caution.message else "outlier")
    return found


def _findings_in_any_analysis(record, lower):
    threshold = np.quantile(record.values, 0.02 if lower else 0.98)
    analyses = [{}, {"annual": True}, {"threshold": threshold}]
    return set().union(*(_findings(record, lower=lower, **options) for options in analyses))


def false_alarms():
    yield f"{SERIES_PER_KIND} series of each kind, each analysed as rows, annual extremes and peaks"
    for seed, simulate in enumerate([*RIVERS, *RAINFALL, tide]):
        rng = np.random.default_rng(seed)
        counts = {False: Counter(), True: Counter()}
        for _ in range(SERIES_PER_KIND):
            record = _record(simulate(rng, int(365.25 * rng.choice([1, 5, 12, 30]))), simulate)
            for lower, count in counts.items():
                count.update(_findings_in_any_analysis(record, lower))
        for lower, count in counts.items():
            rates = ", ".join(f"{name} {count[name] / SERIES_PER_KIND:.1%}" for name in FINDINGS)
            yield f"{simulate.__name__}, {'minima' if lower else 'maxima'}: {rates}"


def high_spike(rng, values):
    """One reading is half the range above the maximum."""
    values[rng.integers(len(values))] = values.max() + np.ptp(values) / 2
    return {}


def low_spike(rng, values):
    """One reading is half the range below the minimum."""
    values[rng.integers(len(values))] = values.min() - np.ptp(values) / 2
    return {"lower": True}


def stuck_high(rng, values):
    """Sixty readings are just above the maximum."""
    start = rng.integers(len(values) - 60)
    values[start : start + 60] = values.max() + 1
    return {}


def stuck_low(rng, values):
    """Sixty readings are just below the minimum."""
    start = rng.integers(len(values) - 60)
    values[start : start + 60] = values.min() - 0.5
    return {"lower": True}


def year_of_zeros(rng, values):
    """Every reading of one year is zero."""
    start = 1461 * rng.integers(4)
    values[start : start + 366] = 0
    return {"annual": True}


def year_in_wrong_unit(rng, values):
    """The readings of one year are 25.4 times too large."""
    start = 1461 * rng.integers(4)
    values[start : start + 366] *= 25.4
    return {"annual": True}


def two_codes(rng, values):
    """Ten readings are 888, and ten are 999."""
    values[rng.choice(len(values), 20, replace=False)] = [888, 999] * 10
    return {}


SEEDED_FAULTS = {
    high_spike: (river, tide),
    low_spike: (river, tide),
    stuck_high: (river, rainfall, tide),
    stuck_low: (river, tide),
    year_of_zeros: (river, rainfall, seasonal_rainfall),
    year_in_wrong_unit: (river, rainfall),
    two_codes: (rainfall,),
}


def seeded_faults():
    rng = np.random.default_rng(100)
    for seed_fault, kinds in SEEDED_FAULTS.items():
        for simulate in kinds:
            caught = repeated = 0
            for _ in range(SERIES_PER_FAULT):
                values = simulate(rng, 7305)
                options = seed_fault(rng, values)
                found = _findings(_record(values, simulate), **options)
                caught += bool(found)
                repeated += len(found) > 1
            name = f"{seed_fault.__name__} in {simulate.__name__}"
            yield f"{name}: {caught} of {SERIES_PER_FAULT} caught, {repeated} by more than one caution"


BENCHMARKS = [false_alarms, seeded_faults]
