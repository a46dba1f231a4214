"""Three checks that a record is one independent sample: a shift in level, runs, and a cycle."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from edne.theory.arguments import Reals

NAMES = ("shift", "runs", "cycle")

_FLAG_BELOW = 0.05 / len(NAMES)  # so that the three together flag at most 5% of sound records
_SHORTEST = 10
_LONGEST_PERMUTED = 5000
_PERMUTATIONS = 1999
_VALUES_AT_ONCE = 200_000
_SEED = 61254
_FEWEST_CYCLES = 3  # anything slower is a drift


@dataclass(frozen=True)
class Check:
    """`statistic` is the largest t, the number of runs, or the share of the variance. None where no check was made."""

    name: str
    p_value: float | None
    flagged: bool
    statistic: float | None
    finding: str


def check_order(values: Reals, dates: Sequence[str] = ()) -> tuple[Check, ...]:
    if excuse := _excuse(values):
        return tuple(Check(name, None, False, None, excuse) for name in NAMES)
    # Large-sample forms trust the tails, so they get ranks, which have none.
    series = _centred(values if len(values) <= _LONGEST_PERMUTED else _ranks(values))
    return _shift(series, dates), _runs(values), _cycle(series)


def _excuse(values: Reals) -> str:
    if len(values) < _SHORTEST:
        return f"the record is too short to check, with fewer than {_SHORTEST} observations"
    if values.min() == values.max():
        return "all the observations are equal, so there is nothing to check"
    if (values[1:] >= values[:-1]).all() or (values[1:] <= values[:-1]).all():
        return "the record is sorted, so its order tells nothing"
    return ""


def _check(name: str, p_value: float, statistic: float, finding: str) -> Check:
    p_value = min(1.0, float(p_value))
    return Check(name, p_value, p_value < _FLAG_BELOW, float(statistic), finding)


def _shift(series: Reals, dates: Sequence[str]) -> Check:
    """The largest two-sample t over all splits (Jaruskova), which rises with the share of variance explained."""
    n = len(series)
    splits = np.arange(1.0, n)
    weights = n / (splits * (n - splits))

    def shares(orders: Reals) -> Reals:
        explained: Reals = orders.cumsum(axis=-1)[..., :-1] ** 2 * weights
        return explained

    observed = shares(series)
    before, share = int(observed.argmax()) + 1, observed.max()
    if n <= _LONGEST_PERMUTED:
        p_value = _permuted(series, shares, share)
    else:  # the running sum is a Brownian bridge (Pettitt), whose extreme has Kolmogorov's law
        extreme = max(np.abs(series.cumsum()).max(), 0.1)
        p_value = 2 * sum((-1) ** (j - 1) * math.exp(-2 * (j * extreme) ** 2) for j in range(1, 100))
    where = (
        f"{dates[before - 1]} (observation {before:,})" if dates and dates[before - 1] else f"observation {before:,}"
    )
    finding = f"the values are {'lower' if series[:before].sum() > 0 else 'higher'} after {where}"
    return _check("shift", p_value, math.sqrt((n - 2) * share / max(1 - share, 1e-16)), finding)


def _runs(values: Reals) -> Check:
    """Runs above and below the median (Wald and Wolfowitz), exact and two-sided."""
    ordered = np.sort(values)
    low, high = ordered[(len(values) - 1) // 2], ordered[len(values) // 2]
    sides = (values > low).astype(int) - (values < high)
    if sides.min() < 0 < sides.max():
        sides = sides[sides != 0]  # values at the median are left out, unless one side would be empty
    above = sides == sides.max()
    runs = 1 + int(np.count_nonzero(above[1:] != above[:-1]))
    law = runs_law(int(above.sum()), int((~above).sum()))
    few, many = law[: runs + 1].sum(), law[runs:].sum()
    habit = "come in long spells" if few < many else "alternate too regularly"
    expected = (law * np.arange(len(law))).sum()
    finding = f"high and low values {habit}: {runs:,} runs about the median, for {expected:,.0f} expected"
    return _check("runs", 2 * min(few, many), runs, finding)


def runs_law(a: int, b: int) -> Reals:
    """The probability of each number of runs, from 0, among a values of one kind and b of another."""
    j = np.arange(1.0, min(a, b) + 1)
    # The orders with 2j runs number 2 C(a-1, j-1) C(b-1, j-1); those with 2j + 1 are a simple multiple of that.
    logs = np.concatenate(([0], np.log((a - j[:-1]) * (b - j[:-1]) / j[:-1] ** 2).cumsum()))
    even = np.exp(logs - logs.max())
    orders = np.concatenate(([0, 0], np.stack((2 * even, even * (a + b - 2 * j) / j), axis=1).ravel()))
    law: Reals = orders / orders.sum()
    return law


def _cycle(series: Reals) -> Check:
    """The share of the variance at the strongest periodogram frequency."""
    n = len(series)
    weights = np.where(2 * np.arange(1, n // 2 + 1) == n, 1, 2) / n  # the Nyquist frequency has no twin

    def shares(orders: Reals) -> Reals:
        waves = np.fft.rfft(orders)[..., 1:]
        return (waves.real**2 + waves.imag**2) * weights

    observed = shares(series)
    cycles, share = int(observed.argmax()) + 1, observed.max()
    if n <= _LONGEST_PERMUTED:
        p_value = _permuted(series, shares, share)
    else:  # Fisher's g, in its limit
        p_value = -math.expm1(-len(observed) * (1 - min(share, 1)) ** (len(observed) - 1))
    if cycles < _FEWEST_CYCLES:
        pattern = f"a slow swing or drift, with a period of about {n / cycles:,.0f} steps,"
    else:
        pattern = f"a cycle of about {_period(series, cycles):,.1f} steps".replace(".0 ", " ")
    return _check("cycle", p_value, share, f"{pattern} holds {share:.0%} of the variance")


def _period(series: Reals, cycles: int) -> float:
    """A record seldom holds a whole number of cycles, so look between the periodogram's frequencies."""
    if len(series) > _LONGEST_PERMUTED:
        return len(series) / cycles
    finer = 16
    first = (cycles - 1) * finer
    strengths = np.abs(np.fft.rfft(series, finer * len(series))[first : first + 2 * finer])
    period = finer * len(series) / (first + int(strengths.argmax()))
    return round(period) if abs(round(period) - period) < period / (4 * cycles) else period


def _permuted(series: Reals, shares: Callable[[Reals], Reals], observed: float) -> float:
    """The share of shufflings whose largest statistic reaches the record's. It holds for any distribution."""
    observed *= 1 - 1e-9  # a tie counts, however it was rounded
    shuffler, together = np.random.default_rng(_SEED), max(1, _VALUES_AT_ONCE // len(series))
    reached = 0
    for done in range(0, _PERMUTATIONS, together):
        orders = shuffler.permuted(np.tile(series, (min(together, _PERMUTATIONS - done), 1)), axis=1)
        reached += int((shares(orders).max(axis=1) >= observed).sum())
    return (reached + 1) / (_PERMUTATIONS + 1)


def _ranks(values: Reals) -> Reals:
    _, which, ties = np.unique(values, return_inverse=True, return_counts=True)
    ranks: Reals = (ties.cumsum() - ties / 2)[which]
    return ranks


def _centred(values: Reals) -> Reals:
    """With mean zero and squares that sum to one."""
    deviations = values / np.abs(values).max()
    deviations -= deviations.mean()
    unit: Reals = deviations / math.sqrt((deviations**2).sum())
    return unit
