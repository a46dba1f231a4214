"""The strongest wave in a record, by least squares, with its gaps left where they are."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from edne.common.arrays import Reals
from edne.records.permutations import permutation_p_value, shuffled
from edne.records.timeline import Times, remove_linear_trend

Transforms = NDArray[np.complex128]

MIN_CYCLES = 3  # anything slower is a change of level
SIMULATIONS = 1999

_SINGULAR = 1e-9


@dataclass(frozen=True)
class Wave:
    """a cos 2 pi f (t - origin) + b sin 2 pi f (t - origin)."""

    frequency: float
    share: float  # of the variance
    a: float
    b: float
    origin: int

    def at(self, times: Times | Reals) -> Reals:
        angles = 2 * np.pi * self.frequency * (times - self.origin)
        return self.a * np.cos(angles) + self.b * np.sin(angles)


class Periodogram:
    """For records observed at these times, at periods from 2 to a third of the span.

    The FFT of a record gives its products with every cosine and sine. That of the times, read at f and 2 f, gives the
    2 by 2 normal equations, which all such records share. With `detrend`, each record first loses its own line.
    """

    def __init__(self, times: Times, detrend: bool = False) -> None:
        self._times, self._detrend = times, detrend
        self._places = times - times[0]
        self._span = int(self._places[-1]) + 1
        fineness = 16 if self._span <= 1000 else 4
        size, self._lowest = fineness * self._span, MIN_CYCLES * fineness
        grid = np.arange(self._lowest, size // 2 + 1)
        self.frequencies = grid / size
        self._size = size
        self._inverse = _inverse_equations(self._transform(np.ones(len(times))), grid, len(times))

    def shares(self, records: Reals) -> Reals:
        """[record, frequency]: the share of the variance that a wave explains."""
        return self._shares(*self._products(records))

    def strongest(self, values: Reals) -> Wave:
        scale = float(np.abs(values).max())  # so that squares cannot overflow
        cosines, sines, squares = self._products(values / scale)
        shares = self._shares(cosines, sines, squares)
        best = int(shares.argmax())
        cc, cs, ss = (entry[best] for entry in self._inverse)
        return Wave(
            frequency=float(self.frequencies[best]),
            share=min(float(shares[best]), 1),
            a=float(cc * cosines[best] + cs * sines[best]) * scale,
            b=float(cs * cosines[best] + ss * sines[best]) * scale,
            origin=int(self._times[0]),
        )

    def p_value(self, detrended: Reals, wave: Wave) -> float:
        """Against the strongest wave of each shuffle, since the record's own was chosen from the whole search."""
        return permutation_p_value(
            wave.share, (self.shares(batch).max(axis=1) for batch in shuffled(detrended, SIMULATIONS))
        )

    def _products(self, records: Reals) -> tuple[Reals, Reals, Reals]:
        """Of each record's deviations: with the cosines, with the sines, and with themselves."""
        if self._detrend:
            deviations = remove_linear_trend(self._times, records)
        else:
            deviations = records - records.mean(axis=-1, keepdims=True)
        sums = self._transform(deviations)[..., self._lowest :]
        return sums.real.copy(), -sums.imag, (deviations**2).sum(axis=-1, keepdims=True)

    def _shares(self, cosines: Reals, sines: Reals, squares: Reals) -> Reals:
        cc, cs, ss = self._inverse
        shares: Reals = ((cc * cosines + 2 * cs * sines) * cosines + ss * sines**2) / squares
        return shares

    def _transform(self, records: Reals) -> Transforms:
        spread = np.zeros((*records.shape[:-1], self._span))
        spread[..., self._places] = records
        return np.fft.rfft(spread, self._size)


def _inverse_equations(of_times: Transforms, grid: Times, count: int) -> tuple[Reals, Reals, Reals]:
    """At each frequency, the inverse of [[cc, cs], [cs, ss]]: the products of the centred cosine and sine.

    Where that is singular, as the sine makes it at f = 1/2, the pseudo-inverse drops the direction that is lacking.
    """
    past_the_half = of_times[-2::-1].conj()  # which the transform of real values leaves out
    once, twice = of_times[grid], np.concatenate((of_times, past_the_half))[2 * grid]
    cc = (count + twice.real) / 2 - once.real**2 / count
    ss = (count - twice.real) / 2 - once.imag**2 / count
    cs = once.real * once.imag / count - twice.imag / 2

    trace, determinant = cc + ss, cc * ss - cs * cs
    is_regular = determinant > _SINGULAR * trace**2
    divisor = np.where(is_regular, determinant, trace**2)
    divisor[trace <= _SINGULAR * count] = np.inf  # both directions are lacking
    return (
        np.where(is_regular, ss, cc) / divisor,
        np.where(is_regular, -cs, cs) / divisor,
        np.where(is_regular, cc, ss) / divisor,
    )
