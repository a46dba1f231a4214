"""The law of a year's total, when the events come as Poisson's and their sizes follow a given law."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from edne.theory.arguments import Reals

_STEPS = 65_536
_TILT = 10  # without it, a heavy tail would wrap round in the FFT


@dataclass(frozen=True)
class YearlyTotal:
    rate: float
    size_cdf: Callable[[Reals], Reals]

    def cdf_up_to(self, top: float) -> tuple[Reals, Reals]:
        """A grid of totals from 0 to `top`, and the chance of no more than each."""
        steps = np.arange(_STEPS + 1, dtype=np.float64)
        tilt = np.exp(-_TILT * steps / _STEPS)
        sizes = np.diff(self.size_cdf((steps + 0.5) * (top / _STEPS)), prepend=0)
        totals = np.fft.irfft(np.exp(self.rate * (np.fft.rfft(sizes * tilt, 2 * _STEPS) - 1)))
        return steps * (top / _STEPS), np.clip((totals[: _STEPS + 1] / tilt).cumsum(), 0, 1)

    def above(self, level: float) -> float:
        return 1 - float(self.cdf_up_to(level)[1][-1])

    def any_event_above(self, size: float, years: int = 1) -> float:
        return -math.expm1(-self.rate * years * (1 - float(self.size_cdf(np.array([size]))[0]))) + 0.0

    def points(self, probabilities: Sequence[float], least_top: float) -> list[float]:
        """Each on the finest grid that reaches it. The probabilities rise."""
        points = [0.0 for probability in probabilities if math.exp(-self.rate) >= probability]
        top = least_top
        while waiting := probabilities[len(points) :]:
            if self.any_event_above(top * (1 + 1 / _STEPS)) <= 1 - waiting[0]:  # or else the grid is surely too short
                totals, chances = self.cdf_up_to(top)
                points += [float(totals[(chances >= each).argmax()]) for each in waiting if chances[-1] >= each]
            top *= 2
        return points
