"""The cautions of an alarm, about its record and about its performance in the backtest."""

from collections.abc import Iterator

import numpy as np

from edne.answers.alarm.backtest import AlarmBacktest
from edne.common.arrays import Indices, Reals
from edne.common.cautions import PendingCaution
from edne.common.formatting import format_count, format_number, format_observed
from edne.records.record import Record
from edne.tabular import HOUR, MINUTE

# Heuristic thresholds for the cautions about the backtest.
_MIN_RELIABLE_CROSSINGS = 30
_MIN_SKILL = 0.05  # A Brier skill score.
_MIN_SKILL_GAIN = 0.02  # The model's skill score should beat the baseline's by this much.
_MAX_CALIBRATION_RATIO = 1.5  # The predicted and observed numbers of crossings may differ by this factor.


def stale_record_caution(record: Record) -> PendingCaution | None:
    """Return a caution if the latest rows have no value, since the forecast then starts from an older one."""
    times: Reals | Indices
    if record.axis and record.axis.is_complete:
        times = record.axis.dating.stamps.seconds
    else:
        times = np.arange(len(record.present))
    trailing_blanks = int(np.count_nonzero(times > times[record.present].max()))
    if not trailing_blanks:
        return None
    missing_values = format_count(trailing_blanks, "missing value")
    message = f"the record ends with {missing_values}, so the forecast may be out of date"
    return PendingCaution("stale", message)


def fine_step_caution(record: Record, lags: int) -> PendingCaution | None:
    """Return a caution if the sampling interval is under half an hour.

    A tide is forecast from its last few cycles, and at so short an interval the lags do not reach back that far.
    """
    if not (record.axis and record.axis.is_mostly_dated):
        return None
    interval = record.axis.sampling_interval
    if not interval or interval >= HOUR / 2:
        return None
    seconds_back = lags * interval
    if seconds_back > HOUR:
        duration = f"{seconds_back / HOUR:.3g} hours"
    else:
        duration = f"{seconds_back / MINUTE:.3g} minutes"
    message = (
        f"the sampling interval is so short that the model looks back only {duration}, "
        "which is too little to capture a tidal cycle"
    )
    return PendingCaution("fine_step", message, "For tides, use hourly values")


def find_backtest_cautions(backtest: AlarmBacktest) -> Iterator[PendingCaution]:
    """Yield cautions for low skill, no gain over the baseline, poor calibration, or too few crossings."""
    if backtest.model.skill < _MIN_SKILL:
        yield PendingCaution(
            "no_skill", f"the model has little or no skill in the backtest (Brier skill score under {_MIN_SKILL:g})"
        )
    if backtest.model.skill < backtest.simple.skill + _MIN_SKILL_GAIN:
        baseline = "a simple threshold rule"
        if backtest.simple.mark is not None:
            baseline += f" (alarm when the value reaches {format_observed(backtest.simple.mark)})"
        yield PendingCaution("no_better", f"in the backtest, {baseline} does about as well as the model, or better")
    ratio = sum(band.expected for band in backtest.bands) / sum(band.observed for band in backtest.bands)
    if not 1 / _MAX_CALIBRATION_RATIO <= ratio <= _MAX_CALIBRATION_RATIO:
        direction = "high" if ratio > 1 else "low"
        yield PendingCaution(
            "off",
            f"in the backtest, the forecast probabilities were too {direction}: "
            f"their average was {format_number(ratio)} times the observed frequency",
        )
    if backtest.crossings < _MIN_RELIABLE_CROSSINGS:
        yield PendingCaution(
            "few", f"the backtest has fewer than {_MIN_RELIABLE_CROSSINGS} crossings, so its scores are imprecise"
        )
