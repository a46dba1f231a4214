"""The distribution of the number of exceedances (the report's section 2)."""

from __future__ import annotations  # otherwise `help` would expand ArrayLike

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from edne.common.arrays import Reals
from edne.errors import InputError
from edne.theory import recurrence
from edne.theory.arguments import as_float_array, as_past_and_rank, as_proportions, as_sizes, broadcast, scalar_or_array
from edne.theory.densities import log_density
from edne.theory.tails import log_tails

# A distribution is either tabulated for every count at once (`recurrence`), or evaluated at each requested count
# separately (`densities` and `tails`). The first three constants choose between those methods.
_MAX_TABULATED_PMF_FUTURE = 4096
_MAX_TABULATED_TAIL_FUTURE = 10**6
_COUNTS_PER_TAIL_SUM = 10_000  # tabulating about this many counts costs as much as summing one tail
_RELATIVE_ROUNDING_ERROR = 4e-15
_UNDERFLOW_THRESHOLD = 1e-280  # a smaller tail is recomputed in logarithms

Counts = NDArray[np.int64]
Seed: TypeAlias = "int | np.random.Generator | np.random.RandomState | None"


class Exceedances:
    """The distribution of K, the number of N future trials that exceed the m-th largest of L past observations.

        P(K = k) = C(N + L - m - k, L - m) C(k + m - 1, m - 1) / C(N + L, L)

    A fractional rank gives the interpolation of the report's section 3.3. Arguments broadcast like NumPy's, and L and N
    go up to 10**9. As in SciPy, a count that cannot occur has probability zero.

    Parameters
    ----------
    past : int or array
        L, the number of past observations.
    rank : float or array
        m, from 1 for the largest observation.
    future : int or array
        N, the number of future trials.

    Returns
    -------
    Exceedances
        A frozen distribution with SciPy's methods, such as `pmf`, `cdf`, `sf`, `ppf`, `mean`, `std` and `rvs`.

    Examples
    --------
    >>> import edne
    >>> exceedances = edne.Exceedances(past=17, rank=3, future=4)
    >>> print(round(exceedances.cdf(2), 3))
    0.972
    """

    def __init__(self, past: ArrayLike, rank: ArrayLike, future: ArrayLike) -> None:
        past, rank = as_past_and_rank(past, rank)
        self.past, self.rank, self.future = broadcast(past=past, rank=rank, future=as_sizes("future", future, 0))

    def __repr__(self) -> str:
        past, rank, future = (np.array2string(value) for value in (self.past, self.rank, self.future))
        return f"Exceedances({past=!s}, {rank=!s}, {future=!s})"

    def pmf(self, count: ArrayLike) -> Reals:
        """Return P(K = count)."""
        requested, clipped = self._prepare_counts(count)
        if self.future.max(initial=0) <= _MAX_TABULATED_PMF_FUTURE:
            probability = self._evaluate_by_table(recurrence.pmf_from_weights, clipped)
        else:
            probability = np.exp(log_density(self.past, self.rank, self.future, clipped))
        is_possible = requested == clipped
        if not is_possible.all():
            probability = np.where(is_possible, probability, 0)
        return scalar_or_array(probability)

    def cdf(self, count: ArrayLike) -> Reals:
        """Return P(K <= count)."""
        requested, clipped = self._prepare_counts(count)
        return scalar_or_array(np.where(requested < 0, 0, self._tail(recurrence.cdf_from_weights, clipped)))

    def sf(self, count: ArrayLike) -> Reals:
        """Return P(K > count), with full relative precision however small it is."""
        requested, clipped = self._prepare_counts(count)
        return scalar_or_array(np.where(requested < 0, 1, self._tail(recurrence.sf_from_weights, clipped)))

    def logpmf(self, count: ArrayLike) -> Reals:
        """Return log P(K = count), which is finite even where the probability underflows."""
        requested, clipped = self._prepare_counts(count)
        log_probability = log_density(self.past, self.rank, self.future, clipped)
        return scalar_or_array(np.where(requested == clipped, log_probability, -np.inf))

    def logcdf(self, count: ArrayLike) -> Reals:
        """Return log P(K <= count), which is finite even where the probability underflows."""
        requested, clipped = self._prepare_counts(count)
        log_probability = self._log_tail(recurrence.cdf_from_weights, recurrence.sf_from_weights, clipped)
        return scalar_or_array(np.where(requested < 0, -np.inf, log_probability))

    def logsf(self, count: ArrayLike) -> Reals:
        """Return log P(K > count), which is finite even where the probability underflows."""
        requested, clipped = self._prepare_counts(count)
        log_probability = self._log_tail(recurrence.sf_from_weights, recurrence.cdf_from_weights, clipped)
        return scalar_or_array(np.where(requested < 0, 0, log_probability))

    def ppf(self, probability: ArrayLike) -> Counts:
        """Return the smallest count k with P(K <= k) >= probability."""
        target = as_proportions("probability", probability)
        threshold = target - _rounding_allowance(target)
        return self._bisect_counts(target, lambda count: (self.cdf(count) >= threshold) & (target < 1))

    def isf(self, probability: ArrayLike) -> Counts:
        """Return the smallest count k with P(K > k) <= probability, however small that probability is."""
        target = as_proportions("probability", probability)
        threshold = target + _rounding_allowance(target)
        return self._bisect_counts(target, lambda count: (self.sf(count) <= threshold) & (target > 0))

    def median(self) -> Counts:
        """Return the median, ppf(1/2)."""
        return self.ppf(0.5)

    def interval(self, confidence: ArrayLike) -> tuple[Counts, Counts]:
        """Return the ends of the equal-tailed range of counts whose probability is at least `confidence`."""
        tail_probability = (1 - as_proportions("confidence", confidence)) / 2
        return self.ppf(tail_probability), self.isf(tail_probability)

    def support(self) -> tuple[Counts, Counts]:
        """Return the smallest and largest possible counts, 0 and N."""
        largest = self.future.astype(np.int64)
        return np.zeros_like(largest)[()], largest[()]

    def rvs(self, size: int | tuple[int, ...] | None = None, random_state: Seed = None) -> Counts:
        """Draw random counts: an exceedance probability from its beta distribution, and then N trials with it."""
        generator = _make_generator(random_state)
        try:
            fractions = generator.beta(self.rank, self.past - self.rank + 1, size)
        except (TypeError, ValueError):
            raise InputError(
                f"size must be a shape to which the parameters' shape {self.rank.shape} broadcasts, not {size!r:.40}"
            ) from None
        trials = self.future.astype(np.int32)  # on Windows a RandomState takes no wider integer, and 10**9 fits
        return np.asarray(generator.binomial(trials, fractions), np.int64)[()]

    def mean(self) -> Reals:
        """Return the mean, m N / (L + 1)."""
        return scalar_or_array(self.rank * self.future / (self.past + 1))

    def var(self) -> Reals:
        """Return the variance, m N (N + L + 1) (L - m + 1) / ((L + 1)^2 (L + 2))."""
        dispersion = (self.future + self.past + 1) * (self.past - self.rank + 1) / ((self.past + 1) * (self.past + 2))
        return scalar_or_array(self.mean() * dispersion)

    def std(self) -> Reals:
        """Return the standard deviation."""
        return scalar_or_array(np.sqrt(self.var()))

    def _prepare_counts(self, count: ArrayLike) -> tuple[Reals, Reals]:
        """Return the counts as they were given, and again rounded down, clipped to 0..N and broadcast with N."""
        requested = as_float_array("count", count)
        shape = broadcast(count=requested, future=self.future)[0].shape
        upper_limit: Reals | np.float64 = self.future
        if self.future.size > 0 and np.ptp(self.future) == 0:
            # A scalar limit lets all the distributions share one row of counts, which is faster to look up.
            upper_limit = self.future.flat[0]
        clipped = np.minimum(np.maximum(np.floor(requested), 0), upper_limit)
        return requested, np.broadcast_to(clipped, shape)

    def _bisect_counts(self, target: Reals, condition: Callable[[Reals], NDArray[np.bool_]]) -> Counts:
        """Return the smallest count that meets a monotonic condition, or N if none does, for each item of `target`."""
        _, high = broadcast(probability=target, future=self.future)
        low = np.zeros_like(high)
        while (low < high).any():
            middle = (low + high) // 2
            is_met = condition(middle) | (low == high)
            low = np.where(is_met, low, middle + 1)
            high = np.where(is_met, middle, high)
        return low.astype(np.int64)[()]

    def _should_tabulate(self, counts: Reals) -> bool:
        """Return True if tabulating every count of each distribution is cheaper than summing each requested tail."""
        if not counts.size:
            return True
        counts_per_distribution = counts.size / self.future.size
        max_future = min(_COUNTS_PER_TAIL_SUM * counts_per_distribution, _MAX_TABULATED_TAIL_FUTURE)
        return bool(self.future.max() <= max_future)

    def _tail(self, tail: recurrence.TableTransform, counts: Reals) -> Reals:
        """Return the cdf or the survival function, as `tail` selects, by whichever method is cheaper."""
        if self._should_tabulate(counts):
            return self._evaluate_by_table(tail, counts)
        return np.exp(self._log_tail_for_each_count(tail, counts))

    def _log_tail(self, tail: recurrence.TableTransform, complement: recurrence.TableTransform, counts: Reals) -> Reals:
        """Return the logarithm of the cdf or the survival function, as `tail` selects. `complement` is the other one.

        The logarithm is accurate both where the probability underflows and where it is close to 1.
        """
        if not self._should_tabulate(counts):
            return self._log_tail_for_each_count(tail, counts)
        probability = self._evaluate_by_table(tail, counts)
        with np.errstate(divide="ignore"):
            # Subtracting from 0, rather than negating, avoids returning -0.0.
            logs_from_complement = np.log1p(0 - self._evaluate_by_table(complement, counts))
            logs = np.where(probability < 0.5, np.log(probability), logs_from_complement)
        has_underflowed = (probability < _UNDERFLOW_THRESHOLD) & (counts < self.future)
        if has_underflowed.any():
            log_tail = recurrence.log_space_version(tail)
            recomputed = self._evaluate_by_table(log_tail, counts, recurrence.tabulate_log_pmf)
            return np.where(has_underflowed, recomputed, logs)
        return logs

    def _log_tail_for_each_count(self, tail: recurrence.TableTransform, counts: Reals) -> Reals:
        """Return the logarithm of the cdf or the survival function, evaluating each count separately.

        `tail` only selects which of the two is returned.
        """
        lower, upper = np.vectorize(log_tails, [np.float64] * 2)(self.past, self.rank, self.future, counts)
        return np.asarray(lower if tail is recurrence.cdf_from_weights else upper)

    def _evaluate_by_table(
        self,
        transform: recurrence.TableTransform,
        counts: Reals,
        tabulate: recurrence.Tabulator = recurrence.tabulate_weights,
    ) -> Reals:
        """Tabulate each distribution once, apply `transform` to get its pmf or a tail, and look up `counts` in that."""
        if not counts.size:
            return np.empty(counts.shape)
        # Move the axes along which the parameters vary to the front, so that each distribution has one row of counts.
        parameter_shape = (1,) * (counts.ndim - self.past.ndim) + self.past.shape
        axes = sorted(range(counts.ndim), key=lambda axis: parameter_shape[axis] == 1)
        transposed = np.transpose(counts, axes)
        past, rank, future = (value.reshape(-1, 1) for value in (self.past, self.rank, self.future))
        count_rows = transposed.reshape(len(past), -1)
        values = recurrence.evaluate_at_counts(transform, tabulate, past, rank, future, count_rows)
        return values.reshape(transposed.shape).transpose(np.argsort(axes).tolist())


def _make_generator(seed: Seed) -> np.random.Generator | np.random.RandomState:
    """Return a NumPy generator for a seed, or the argument itself if it is one. Raise InputError for anything else."""
    if isinstance(seed, np.random.RandomState):
        return seed
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise InputError(f"random_state must be a seed or a NumPy generator, not {seed!r:.40}") from None


def _rounding_allowance(probability: Reals) -> Reals:
    """Return the tiny margin by which a computed probability may miss this target and still count as reaching it.

    Without it, an exact boundary such as 9/10 could be missed by the last bit of a double. The margin shrinks near 1.
    """
    return np.minimum(_RELATIVE_ROUNDING_ERROR * probability, (1 - probability) / 1000)
