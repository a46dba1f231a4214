"""The distribution of a year's total, when the events come as Poisson's and their sizes follow a given distribution."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from edne.common.arrays import Reals

_STEPS = 65_536
_TILT = 10  # without it, a heavy tail would wrap round in the FFT


@dataclass(frozen=True)
class YearlyTotal:
    rate: float
    size_cdf: Callable[[Reals], Reals]

    def cdf_up_to(self, top: float) -> tuple[Reals, Reals]:
        """A grid of totals from 0 to `top`, and the chance of no more than each.

        The transform of a Poisson sum is exp(rate * (that of a size - 1)). Each size goes to its nearest step.
        """
        steps, width = np.arange(_STEPS + 1, dtype=np.float64), top / _STEPS
        tilt = np.exp(-_TILT * steps / _STEPS)
        size_chances = np.diff(self.size_cdf((steps + 0.5) * width), prepend=0)
        of_a_size = np.fft.rfft(size_chances * tilt, 2 * _STEPS)
        total_chances = np.fft.irfft(np.exp(self.rate * (of_a_size - 1)))[: len(steps)] / tilt
        return steps * width, np.clip(total_chances.cumsum(), 0, 1)

    def above(self, level: float) -> float:
        _, at_most = self.cdf_up_to(level)
        return 1 - float(at_most[-1])

    def any_event_above(self, size: float, years: int = 1) -> float:
        share_above = 1 - float(self.size_cdf(np.array([size]))[0])
        return abs(math.expm1(-self.rate * years * share_above))

    def points(self, probabilities: Sequence[float], least_top: float) -> list[float]:
        """The total at each of these rising probabilities, on the finest grid that reaches it."""
        points: list[float] = []
        top, totals, at_most = least_top / 2, np.zeros(1), np.array([math.exp(-self.rate)])  # a year with no event
        for probability in probabilities:
            while at_most[-1] < probability:
                top *= 2
                is_surely_too_short = self.any_event_above(top * (1 + 1 / _STEPS)) > 1 - probability
                if not is_surely_too_short:
                    totals, at_most = self.cdf_up_to(top)
            points.append(float(totals[np.argmax(at_most >= probability)]))
        return points
