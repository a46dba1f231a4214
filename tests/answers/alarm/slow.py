"""The alarm as docs/alarm.md tells it, a step at a time, with SciPy and statsmodels for the fits."""

import math
from itertools import groupby
from statistics import median

import numpy as np
import statsmodels.api as sm
from scipy import special, stats


def bridged(values):
    filled, at = list(values), 0
    for is_gap, run in groupby(values, math.isnan):
        length = len(list(run))
        if is_gap and length <= 3:
            filled[at - 1 : at + length + 1] = np.linspace(values[at - 1], values[at + length], length + 2)
        at += length
    return np.array(filled)


def alarm(values, level, ahead, risk):
    """The JSON keys that are computed. `values` has NaN for a gap."""
    past = bridged(values)
    most = max(lags for lags in (1, 2, 4, 8, 16, 32, 64) if 100 * lags <= len(values))
    usable = [
        step
        for step in range(most - 1, len(values) - ahead)
        if not np.isnan([*past[step - most + 1 : step], *values[step : step + ahead + 1]]).any()
    ]

    def opened(steps):
        return [step for step in steps if values[step] <= level]

    def crossing(step):
        return next((later for later in range(step + 1, step + ahead + 1) if values[later] > level), None)

    def crosses(steps):
        return np.array([crossing(step) is not None for step in steps])

    def regression(steps):
        fits = []
        for lags in (2**power for power in range(most.bit_length())):
            terms = np.array([[1, *past[step - lags + 1 : step + 1]] for step in steps])
            weights, errors, *_ = np.linalg.lstsq(terms, [values[step + 1 : step + ahead + 1] for step in steps], None)
            fits.append((len(steps) * math.log(errors.sum()) + (lags + 1) * math.log(len(steps)), lags, weights))
        _, lags, weights = min(fits)
        return lags, lambda step: max([1, *past[step - lags + 1 : step + 1]] @ weights)

    def chances(steps, forecast, wanted):
        known, first = np.unique(values[steps], return_index=True)
        scores = special.logit(stats.rankdata(values[steps])[first] / (len(steps) + 1))

        def terms(steps):
            return [[1, np.interp(forecast(step), known, scores)] for step in steps]

        crossed = crosses(opened(steps))
        outcomes = np.where(crossed, (crossed.sum() + 1) / (crossed.sum() + 2), 1 / ((~crossed).sum() + 2))
        return sm.GLM(outcomes, terms(opened(steps)), sm.families.Binomial()).fit().predict(terms(wanted))

    split = usable[len(usable) // 2]
    earlier = [step for step in usable if step + ahead < split]
    tried = opened(step for step in usable if step >= split)

    def rule(on, its_chances):
        runs = [[step for _, step in run] for _, run in groupby(enumerate(on), lambda pair: pair[1] - pair[0])]
        first_warnings = {crossing(step): step for step in reversed(on) if crossing(step)}
        usual = crosses(opened(earlier)).mean()
        return {
            "steps": len(on),
            "right": crosses(on).sum(),
            "alarms": len(runs),
            "false": sum(not crosses(run).any() for run in runs),
            "warned": len(first_warnings),
            "lead": median(later - step for later, step in first_warnings.items()),
            "skill": 1 - np.mean((its_chances - crosses(tried)) ** 2) / np.mean((usual - crosses(tried)) ** 2),
        }

    of_model = chances(earlier, regression(earlier)[1], tried)
    on = [step for step, chance in zip(tried, of_model, strict=True) if chance > risk]
    mark = sorted(values[tried])[-len(on)]
    plain = rule([step for step in tried if values[step] >= mark], chances(earlier, values.item, tried))
    bands = [(of_model >= low) & (of_model < high) for low, high in [(0, 0.01), (0.01, 0.1), (0.1, 0.3), (0.3, 2)]]
    lags, forecast = regression(usable)
    return {
        "lags": lags,
        "chance": chances(usable, forecast, [len(values) - 1])[0],
        "usual": crosses(opened(usable)).mean(),
        "backtest": {
            "split": split,
            "moments": len(tried),
            "crossings": len({crossing(step) for step in tried} - {None}),
            "model": rule(on, of_model),
            "simple": {**plain, "mark": mark},
            "bands": [{"expected": of_model[band].sum(), "observed": crosses(tried)[band].sum()} for band in bands],
        },
    }
