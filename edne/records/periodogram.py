"""A least-squares periodogram, which finds the strongest sinusoid in a record without filling missing values."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from edne.common.arrays import Reals
from edne.records.permutations import permutation_batches, permutation_p_value
from edne.records.timeline import Times, remove_linear_trend

Transforms = NDArray[np.complex128]

MIN_CYCLES = 3  # A sinusoid with fewer cycles in the record is regarded as a change of level.
SIMULATIONS = 1999  # The number of permuted or simulated records behind a p-value.

_SINGULAR_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Wave:
    """The sinusoid a cos(2 pi f (t - origin)) + b sin(2 pi f (t - origin)), where f is in cycles per time step."""

    frequency: float
    share: float  # The fraction of the variance that the sinusoid explains.
    a: float
    b: float
    origin: int

    def at(self, times: Times | Reals) -> Reals:
        """Evaluate the sinusoid at the given times."""
        angles = 2 * np.pi * self.frequency * (times - self.origin)
        return self.a * np.cos(angles) + self.b * np.sin(angles)


class Periodogram:
    """A least-squares periodogram for records observed at given times, at periods from 2 to a third of the span.

    The FFT of a record gives its inner products with every cosine and sine. The FFT of the sampling pattern, evaluated
    at f and 2f, gives the 2 by 2 normal equations, which are the same for every record observed at those times. If
    `detrend` is true, each record's own linear trend is removed first.
    """

    def __init__(self, times: Times, detrend: bool = False) -> None:
        self._times = times
        self._detrend = detrend
        self._offsets = times - times[0]
        self._span = int(self._offsets[-1]) + 1
        oversampling = 16 if self._span <= 1000 else 4
        self._fft_size = oversampling * self._span
        self._first_bin = MIN_CYCLES * oversampling
        bins = np.arange(self._first_bin, self._fft_size // 2 + 1)
        self.frequencies = bins / self._fft_size
        window_fft = self._padded_fft(np.ones(len(times)))
        self._inverse = _invert_normal_equations(window_fft, bins, len(times))

    def shares(self, records: Reals) -> Reals:
        """Return the fraction of the variance explained at each frequency, for one record or for each row of many."""
        return self._explained_shares(*self._inner_products(records))

    def strongest(self, values: Reals) -> Wave:
        """Return the fitted sinusoid that explains the most variance."""
        scale = float(np.abs(values).max())  # Scaling prevents the squares from overflowing.
        cosines, sines, sum_of_squares = self._inner_products(values / scale)
        shares = self._explained_shares(cosines, sines, sum_of_squares)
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
        """Return the permutation p-value of `wave`, the strongest sinusoid in the values `detrended`.

        The wave was selected from all frequencies, so it is compared with the strongest sinusoid of each permutation.
        """
        null_shares = (self.shares(batch).max(axis=1) for batch in permutation_batches(detrended, SIMULATIONS))
        return permutation_p_value(wave.share, null_shares)

    def _inner_products(self, records: Reals) -> tuple[Reals, Reals, Reals]:
        """Return each centred (or detrended) record's inner products with the cosines, the sines and itself."""
        if self._detrend:
            deviations = remove_linear_trend(self._times, records)
        else:
            deviations = records - records.mean(axis=-1, keepdims=True)
        sums = self._padded_fft(deviations)[..., self._first_bin :]
        return sums.real.copy(), -sums.imag, (deviations**2).sum(axis=-1, keepdims=True)

    def _explained_shares(self, cosines: Reals, sines: Reals, sum_of_squares: Reals) -> Reals:
        """Return the fraction of the variance explained at each frequency, given a record's inner products."""
        cc, cs, ss = self._inverse
        shares: Reals = ((cc * cosines + 2 * cs * sines) * cosines + ss * sines**2) / sum_of_squares
        return shares

    def _padded_fft(self, records: Reals) -> Transforms:
        """Return the zero-padded FFT of each record, with zeros at the times that have no observation."""
        zero_filled = np.zeros((*records.shape[:-1], self._span))
        zero_filled[..., self._offsets] = records
        return np.fft.rfft(zero_filled, self._fft_size)


def _invert_normal_equations(window_fft: Transforms, bins: Times, count: int) -> tuple[Reals, Reals, Reals]:
    """Invert the normal matrix [[cc, cs], [cs, ss]] at each FFT bin, and return the three distinct entries.

    cc, cs and ss are the inner products of the centred cosine and sine over the `count` observation times. `window_fft`
    is the FFT of a record of ones at those times. Where the matrix is singular, as at f = 1/2 where the sine vanishes,
    the pseudo-inverse is returned.
    """
    above_nyquist = window_fft[-2::-1].conj()  # The FFT of real values omits these bins.
    at_f = window_fft[bins]
    at_2f = np.concatenate((window_fft, above_nyquist))[2 * bins]
    cc = (count + at_2f.real) / 2 - at_f.real**2 / count
    ss = (count - at_2f.real) / 2 - at_f.imag**2 / count
    cs = at_f.real * at_f.imag / count - at_2f.imag / 2

    trace = cc + ss
    determinant = cc * ss - cs * cs
    is_invertible = determinant > _SINGULAR_TOLERANCE * trace**2
    divisor = np.where(is_invertible, determinant, trace**2)
    divisor[trace <= _SINGULAR_TOLERANCE * count] = np.inf  # The matrix is zero, and so is its pseudo-inverse.
    return (
        np.where(is_invertible, ss, cc) / divisor,
        np.where(is_invertible, -cs, cs) / divisor,
        np.where(is_invertible, cc, ss) / divisor,
    )
