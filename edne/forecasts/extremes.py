"""Beyond the record: return levels from a fitted extreme-value law. Lows are the highs of the negated record."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from edne.errors import InputError
from edne.forecasts.gev import AT_THE_EDGE, GREATEST_SHAPE, LEAST_SHAPE, Fit, Law
from edne.records.record import Record
from edne.tabular.numbers import MEASURED
from edne.theory.arguments import Reals, numbers, require

MODELS = ("gev", "gumbel")
SHORT = 30  # measured values
FAR = 3  # times the record's length

_USUAL_PERIODS = (10, 50, 100)
_LONGEST_PERIOD = 10**6
_FEWEST, _FEWEST_DIFFERENT, _MOST = 10, 5, 50_000
_LARGEST = 1e100


@dataclass(frozen=True)
class ReturnLevel:
    period: float
    level: float
    low: float | None  # the ends of its 95% interval; None where there is no bound
    high: float | None


@dataclass(frozen=True)
class FittedAnswer:
    level: float
    none_exceed: float
    return_period: float | None  # None where the law says never


@dataclass(frozen=True)
class Extrapolation:
    model: str
    location: float
    scale: float
    shape: float
    return_levels: tuple[ReturnLevel, ...]
    levels: tuple[FittedAnswer, ...]
    warnings: tuple[str, ...]


def extrapolation(
    record: Record, model: str, periods: ArrayLike, lower: bool, levels: Sequence[float] = (), future: int = 1
) -> Extrapolation:
    if model not in MODELS:
        raise InputError(f'extrapolate must be "gev" or "gumbel", not {model!r}')
    asked = numbers("period", periods).ravel()
    require("period", asked, (asked > 1) & (asked <= _LONGEST_PERIOD), f"above 1, and at most {_LONGEST_PERIOD:,}")
    sign = -1 if lower else 1
    measured = sign * record.values[record.censoring == MEASURED]
    _check_fit_is_possible(record, measured, model, lower)

    with np.errstate(all="ignore"):
        fit = Fit(sign * record.values, sign * record.censoring, model == "gumbel")
        law = fit.law
        if not LEAST_SHAPE + AT_THE_EDGE <= law.shape <= GREATEST_SHAPE - AT_THE_EDGE:
            problem = f"its best shape, {law.shape:.2f}, is at the edge of what can be estimated"
            raise InputError(f"a GEV law cannot be fitted to this record: {problem}. Try --extrapolate gumbel.")
        return_levels = []
        for period in sorted(set(asked.tolist() or map(float, _USUAL_PERIODS))):
            low, high = (None if end is None else sign * end for end in fit.interval(period)[::sign])
            return_levels.append(ReturnLevel(period, sign * law.level(period), low, high))
        answers = tuple(_answer(law, level, sign, future) for level in levels)

    applies = {
        "short": len(measured) < SHORT,
        "far": return_levels[-1].period > FAR * len(record.values),
        "bounded": law.shape < -0.5,
        "heavy": law.shape > 0.5,
        "negative": min(each.level for each in return_levels) < 0 <= record.values.min(),
    }
    warnings = tuple(word for word, holds in applies.items() if holds)
    return Extrapolation(model, sign * law.location, law.scale, law.shape, tuple(return_levels), answers, warnings)


def _answer(law: Law, level: float, sign: int, future: int) -> FittedAnswer:
    t = float(np.exp(law.log_t(np.array(sign * level))))
    return FittedAnswer(level, math.exp(-future * t), -1 / math.expm1(-t) if t > 1e-300 else None)


def _check_fit_is_possible(record: Record, measured: Reals, model: str, lower: bool) -> None:
    different = len(np.unique(measured))
    if len(measured) < _FEWEST or different < _FEWEST_DIFFERENT:
        raise InputError(
            f"the record is too short to fit: that takes {_FEWEST} measured values, {_FEWEST_DIFFERENT} of them "
            f"different, and it has {len(measured)} and {different}. Leave out --extrapolate, or find a longer record."
        )
    if len(record.values) > _MOST:
        raise InputError(f"a law is fitted to at most {_MOST:,} values. They should be extremes: try --annual.")
    if not 1 / _LARGEST < np.abs(record.values).max() < _LARGEST:
        raise InputError(
            f"a law is fitted only to values of sizes from {1 / _LARGEST:g} to {_LARGEST:g}. Change their unit."
        )
    if model == "gev" and 3 * np.count_nonzero(measured == measured.min()) >= len(measured):
        problem = f"a third or more of its values are tied at the {'largest' if lower else 'smallest'}"
        raise InputError(f"a GEV law cannot be fitted to this record: {problem}. Try --extrapolate gumbel.")
