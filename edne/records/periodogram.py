"""The strongest wave in a record, by least squares, with its gaps left where they are."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from edne.records.record import Record
from edne.records.shuffles import reaching, shuffled
from edne.theory.arguments import Reals

Times = NDArray[np.int64]

LONGEST_SPAN = 5000
FEWEST_CYCLES = 3  # anything slower is a change of level
SIMULATIONS = 1999

_SINGULAR = 1e-9
_SMOOTH = math.factorial(100)  # a multiple of every length that has only small factors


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


def in_time_order(record: Record) -> tuple[Times, Reals, bool]:
    """The times, the values, and whether the times are years. They are if all differ; otherwise they count the rows."""
    for calendar in record.calendars:
        years = calendar.years()[record.present].astype(np.int64)
        order = np.argsort(years)
        if years.all() and np.diff(years[order]).all():
            return years[order], record.values[order], True
    return np.flatnonzero(record.present) + 1, record.values, False


def span_of(times: Times) -> int:
    return int(times[-1] - times[0] + 1)


def is_too_gappy(times: Times) -> bool:
    return 3 * (span_of(times) - len(times)) > span_of(times)


class Periodogram:
    """For records observed at these times, at periods from 2 to a third of the span.

    The FFT of a record gives its products with every cosine and sine. That of the times, read at f and 2 f, gives the
    2 by 2 normal equations, which all such records share.
    """

    def __init__(self, times: Times) -> None:
        self._origin, self._places, self._span = int(times[0]), times - times[0], span_of(times)
        fineness, n = 16 if self._span <= 1000 else 4, len(times)
        self._size, self._lowest = fineness * self._span, FEWEST_CYCLES * fineness
        steps = np.arange(self._lowest, self._size // 2 + 1)
        self.frequencies = steps / self._size

        self._fft = _padded_fft(self._span, self._size)
        ones = self._transform(np.ones(n))
        once, twice = ones[steps], np.concatenate((ones, ones[-2::-1].conj()))[2 * steps]
        cc = (n + twice.real) / 2 - once.real**2 / n
        ss = (n - twice.real) / 2 - once.imag**2 / n
        cs = once.real * once.imag / n - twice.imag / 2
        trace, determinant = cc + ss, cc * ss - cs * cs
        regular = determinant > _SINGULAR * trace**2
        # A direction in which the system is singular, as the sine's is at f = 1/2, is dropped.
        scale = (trace > _SINGULAR * n) / np.maximum(np.where(regular, determinant, trace**2), 1e-300)
        self._inverse = [scale * np.where(regular, *entry) for entry in ((ss, cc), (-cs, cs), (cc, ss))]

    def shares(self, records: Reals) -> Reals:
        """[record, frequency]: the share of the variance that a wave explains."""
        return self._shares(*self._products(records))

    def strongest(self, values: Reals) -> Wave:
        unit = float(np.abs(values).max())  # so that squares cannot overflow
        cosines, sines, squares = self._products(values / unit)
        shares = self._shares(cosines, sines, squares)
        best = int(shares.argmax())
        (cc, cs, ss), c, s = (entry[best] for entry in self._inverse), cosines[best], sines[best]
        a, b = float(cc * c + cs * s) * unit, float(cs * c + ss * s) * unit
        return Wave(float(self.frequencies[best]), min(float(shares[best]), 1), a, b, self._origin)

    def p_value(self, values: Reals, wave: Wave) -> float:
        """Against the strongest wave of each shuffle, since the record's own was chosen from the whole search."""
        orders = shuffled(values / np.abs(values).max(), SIMULATIONS)
        return reaching(wave.share, (self.shares(batch).max(axis=1) for batch in orders))

    def _products(self, records: Reals) -> tuple[Reals, Reals, Reals]:
        centred = records - records.mean(axis=-1, keepdims=True)
        sums = self._transform(centred)[..., self._lowest :]
        return sums.real.copy(), -sums.imag, (centred**2).sum(axis=-1, keepdims=True)

    def _shares(self, cosines: Reals, sines: Reals, squares: Reals) -> Reals:
        cc, cs, ss = self._inverse
        shares: Reals = ((cc * cosines + 2 * cs * sines) * cosines + ss * sines**2) / squares
        return shares

    def _transform(self, records: Reals) -> NDArray[np.complex128]:
        spread = np.zeros((*records.shape[:-1], self._span))
        spread[..., self._places] = records
        return self._fft(spread)


def _padded_fft(length: int, size: int) -> Callable[[Reals], NDArray[np.complex128]]:
    """rfft(x, size), for an x of this length.

    A size with a large prime factor is slow, so that is done as a convolution with a chirp (Bluestein's way). NumPy
    would do likewise, but without knowing that most of x is padding.
    """
    if _SMOOTH % length == 0:
        return lambda records: np.fft.rfft(records, size)
    steps = np.arange(size // 2 + 1)
    chirp, room = np.exp(-1j * np.pi / size * (steps**2 % (2 * size))), 2 ** (length + len(steps)).bit_length()
    room = next(part for part in (5 * room // 8, 6 * room // 8, room) if part >= length + len(steps))
    kernel = np.fft.fft(
        np.concatenate((chirp, np.zeros(room - len(steps) - length + 1), chirp[length - 1 : 0 : -1])).conj()
    )
    return lambda records: np.fft.ifft(np.fft.fft(records * chirp[:length], room) * kernel)[..., : len(steps)] * chirp
