"""Simulated rivers, rainfall and tides with no faults, for measuring the false alarms of the data-quality tests.

Each function takes a random generator and a length, draws its own parameters, and returns the values.
"""

import numpy as np
from scipy import signal

from tests.support import persistent


def _recession(inflow, retained):
    """Route the inflow through a linear reservoir, which keeps the fraction `retained` at each step."""
    return signal.lfilter([1], [1, -retained], inflow)


def _storms(rng, length, per_year, shape):
    """Storms that arrive at random, mostly in one season, with generalised Pareto sizes."""
    season = 1 + 0.8 * np.sin(2 * np.pi * np.arange(length) / 365.25 + rng.uniform(0, 7))
    sizes = (rng.random(length) ** -shape - 1) / shape
    return sizes * (rng.random(length) < season * per_year / 365)


def _three_digits(values):
    unit = 10 ** (np.floor(np.log10(np.maximum(values, 1))) - 2)
    return np.round(np.round(values / unit) * unit, 2)


def _flow(rng, length, per_year, shape, retained):
    storms = _storms(rng, length, per_year, shape)
    baseflow = rng.uniform(1, 10) + _recession(storms, 0.98) * rng.uniform(0.3, 3)
    noise = np.exp(rng.normal(0, rng.uniform(0, 0.03), length))
    return _three_digits((baseflow + 100 * _recession(storms, retained)) * noise)


def river(rng, length):
    return _flow(rng, length, rng.uniform(10, 40), rng.uniform(0.05, 0.25), rng.uniform(0.6, 0.9))


def flashy_river(rng, length):
    """A river that loses 60% to 98% of a flood within one step."""
    return _flow(rng, length, rng.uniform(3, 20), rng.uniform(0.1, 0.4), rng.uniform(0.02, 0.4))


def heavy_tailed_river(rng, length):
    return _flow(rng, length, rng.uniform(3, 20), rng.uniform(0.4, 0.8), rng.uniform(0.2, 0.8))


def ephemeral_river(rng, length):
    """A river that dries up between floods, sometimes for whole years."""
    storms = _storms(rng, length, rng.uniform(1, 8), rng.uniform(0.1, 0.6))
    return _three_digits(np.maximum(100 * _recession(storms, rng.uniform(0.05, 0.95)) - 0.5, 0))


def rainfall(rng, length):
    is_wet = persistent(rng, length, 0.5) > rng.uniform(0, 1.3)
    intensity = np.exp(rng.normal(0, 0.5, length))
    return np.round(is_wet * intensity * rng.gamma(0.7, 9, length), 1)


def seasonal_rainfall(rng, length):
    """Rainfall with a dry season of three to ten months."""
    day_of_year = (np.arange(length) + rng.integers(365)) % 365
    return rainfall(rng, length) * (day_of_year > rng.uniform(90, 300))


def rounded_rainfall(rng, length):
    unit = rng.choice([1, 5, 10])
    return np.round(seasonal_rainfall(rng, length) / unit) * unit


def tide(rng, length):
    """Hourly sea level in centimetres, with four constituents and a surge, rounded to 1 or 10 cm."""
    periods = np.array([[12.42], [12.0], [23.93], [25.82]])
    amplitudes = rng.uniform(20, 200) * np.array([1, 0.3, *rng.uniform(0.05, 0.8, 2)])
    level = amplitudes @ np.sin(2 * np.pi * np.arange(length) / periods + rng.uniform(0, 7, (4, 1)))
    surge = _recession(rng.standard_t(4, length), 0.95) * rng.uniform(1, 4)
    unit = rng.choice([1, 10])
    return np.round((level + surge + rng.choice([0, 600])) / unit) * unit


RIVERS = (river, flashy_river, heavy_tailed_river, ephemeral_river)
RAINFALL = (rainfall, seasonal_rainfall, rounded_rainfall)
