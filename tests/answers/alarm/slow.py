"""A slow implementation of docs/reference/alarm.md, one step at a time, with SciPy and statsmodels for the fits."""

import math
from itertools import groupby
from statistics import median

import numpy as np
import statsmodels.api as sm
from scipy import special, stats


def interpolate_short_gaps(values):
    filled, position = list(values), 0
    for is_gap, run in groupby(values, math.isnan):
        length = len(list(run))
        if is_gap and length <= 3:
            filled[position - 1 : position + length + 1] = np.linspace(
                values[position - 1], values[position + length], length + 2
            )
        position += length
    return np.array(filled)


def alarm(values, level, ahead, risk):
    """Return the computed keys of the alarm's JSON. A missing value is NaN in `values`."""
    past = interpolate_short_gaps(values)
    max_lags = max(lags for lags in (1, 2, 4, 8, 16, 32, 64) if 100 * lags <= len(values))
    usable = [
        step
        for step in range(max_lags - 1, len(values) - ahead)
        if not np.isnan([*past[step - max_lags + 1 : step], *values[step : step + ahead + 1]]).any()
    ]

    def not_yet_exceeded(steps):
        return [step for step in steps if values[step] <= level]

    def next_crossing(step):
        return next((later for later in range(step + 1, step + ahead + 1) if values[later] > level), None)

    def crossing_follows(steps):
        return np.array([next_crossing(step) is not None for step in steps])

    def fit_autoregression(steps):
        fits = []
        for lags in (2**power for power in range(max_lags.bit_length())):
            terms = np.array([[1, *past[step - lags + 1 : step + 1]] for step in steps])
            weights, errors, *_ = np.linalg.lstsq(terms, [values[step + 1 : step + ahead + 1] for step in steps], None)
            fits.append((len(steps) * math.log(errors.sum()) + (lags + 1) * math.log(len(steps)), lags, weights))
        _, lags, weights = min(fits)
        return lags, lambda step: max([1, *past[step - lags + 1 : step + 1]] @ weights)

    def calibrated_probabilities(steps, forecast, target_steps):
        known, first = np.unique(values[steps], return_index=True)
        scores = special.logit(stats.rankdata(values[steps])[first] / (len(steps) + 1))

        def terms(steps):
            return [[1, np.interp(forecast(step), known, scores)] for step in steps]

        crossed = crossing_follows(not_yet_exceeded(steps))
        outcomes = np.where(crossed, (crossed.sum() + 1) / (crossed.sum() + 2), 1 / ((~crossed).sum() + 2))
        return (
            sm.GLM(outcomes, terms(not_yet_exceeded(steps)), sm.families.Binomial()).fit().predict(terms(target_steps))
        )

    split = usable[len(usable) // 2]
    earlier = [step for step in usable if step + ahead < split]
    test_steps = not_yet_exceeded(step for step in usable if step >= split)

    def score_rule(alarm_steps, probabilities):
        runs = [[step for _, step in run] for _, run in groupby(enumerate(alarm_steps), lambda pair: pair[1] - pair[0])]
        first_warnings = {next_crossing(step): step for step in reversed(alarm_steps) if next_crossing(step)}
        base_rate = crossing_follows(not_yet_exceeded(earlier)).mean()
        return {
            "steps": len(alarm_steps),
            "right": crossing_follows(alarm_steps).sum(),
            "alarms": len(runs),
            "false": sum(not crossing_follows(run).any() for run in runs),
            "warned": len(first_warnings),
            "lead": median(later - step for later, step in first_warnings.items()),
            "skill": 1
            - np.mean((probabilities - crossing_follows(test_steps)) ** 2)
            / np.mean((base_rate - crossing_follows(test_steps)) ** 2),
        }

    model_probabilities = calibrated_probabilities(earlier, fit_autoregression(earlier)[1], test_steps)
    alarm_steps = [step for step, chance in zip(test_steps, model_probabilities, strict=True) if chance > risk]
    trigger = sorted(values[test_steps])[-len(alarm_steps)]
    baseline = score_rule(
        [step for step in test_steps if values[step] >= trigger],
        calibrated_probabilities(earlier, values.item, test_steps),
    )
    bands = [
        (model_probabilities >= low) & (model_probabilities < high)
        for low, high in [(0, 0.01), (0.01, 0.1), (0.1, 0.3), (0.3, 2)]
    ]
    lags, forecast = fit_autoregression(usable)
    return {
        "lags": lags,
        "chance": calibrated_probabilities(usable, forecast, [len(values) - 1])[0],
        "usual": crossing_follows(not_yet_exceeded(usable)).mean(),
        "backtest": {
            "split": split,
            "moments": len(test_steps),
            "crossings": len({next_crossing(step) for step in test_steps} - {None}),
            "model": score_rule(alarm_steps, model_probabilities),
            "simple": {**baseline, "mark": trigger},
            "bands": [
                {"expected": model_probabilities[band].sum(), "observed": crossing_follows(test_steps)[band].sum()}
                for band in bands
            ],
        },
    }
