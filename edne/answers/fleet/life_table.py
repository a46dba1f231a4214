"""A life table: exposure and removals by interval of age, and the chance of removal at each step of age."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from edne.common.arrays import Indices, Mask, Reals
from edne.errors import InputError, Option

ROUNDING = 1e-9  # so that 0.3 / 0.1 is 3
MOST_STEPS = 5000
THIN = 10  # units' exposure in an interval

_REMOVALS_FOR_THE_TAIL = 5


class Ages(NamedTuple):
    """How ages are cut up."""

    width: float  # of an interval
    split: int  # steps to an interval
    limit: float  # of forced removal, or infinite

    @property
    def step(self) -> float:
        return self.width / self.split


@dataclass(frozen=True, eq=False)
class Lives:
    """Arrays are by interval, but for the running units. Exposure and removals are None where the rates came ready."""

    ages: Ages
    rates: Reals
    exposure: Reals | None
    removals: Reals | None
    oldest: float
    running_ages: Reals
    running_counts: Reals

    @property
    def end(self) -> float:
        """The age at which the table ends."""
        return len(self.rates) * self.ages.width

    @property
    def survival_at_end(self) -> float:
        return float(np.prod((1 - self._hazards_of(self.rates)) ** self.ages.split))

    @property
    def ends_at_limit(self) -> bool:
        return self.ages.limit < self.end + self.ages.width / 2

    @property
    def overdue(self) -> int:
        """The running units that have already reached the limit."""
        return int(self.running_counts[self.running_ages >= self.ages.limit].sum())

    @property
    def thin(self) -> Mask:
        if self.exposure is None:
            return np.zeros(len(self.rates), bool)
        return self.exposure < THIN * self.ages.width * (1 - ROUNDING)

    def hazards(self) -> Reals:
        """The chance of removal at each step of age. With no limit, the last is for all ages past the table."""
        is_limited = math.isfinite(self.ages.limit)
        if is_limited:
            steps = steps_in(self.ages.limit, self.ages.step, "age")
        else:
            steps = steps_in(self.end, self.ages.step, "age") + 1
        rates = np.append(self.rates, self._rate_past_the_table())
        hazards = self._hazards_of(rates[self.intervals_of(steps)])
        if is_limited:
            hazards[-1] = 1
        return hazards

    def stretch(self, flown: Reals) -> float:
        """How much the error of the rates widens the range of removals, for so many steps flown at each step of age.

        A rate from d removals has a relative variance of 1 / d. That adds m * m / d to a chance variance of m.
        """
        if self.exposure is None or self.removals is None:
            return 1.0
        groups = np.minimum(np.arange(len(self.rates) + 1), _start_of_tail(self.removals))  # the tail shares a rate
        exposure, removals = np.bincount(groups[:-1], self.exposure), np.bincount(groups[:-1], self.removals)
        use = np.bincount(groups[self.intervals_of(len(flown))], flown * self.ages.step, len(exposure))
        expected = use * removals / exposure
        return math.sqrt(1 + expected @ (use / exposure) / expected.sum()) if expected.any() else 1.0

    def intervals_of(self, steps: int) -> Indices:
        """In which interval each step of age lies. All ages past the table count as one more."""
        return np.minimum(np.arange(steps) // self.ages.split, len(self.rates))

    def _hazards_of(self, rates: Reals) -> Reals:
        return np.minimum(rates / self.ages.split, 1)

    def _rate_past_the_table(self) -> float:
        """That of the fewest last intervals that hold a few removals."""
        if self.exposure is None or self.removals is None:
            return float(self.rates[-1])
        tail = _start_of_tail(self.removals)
        return float(self.ages.width * self.removals[tail:].sum() / self.exposure[tail:].sum())


def _start_of_tail(removals: Reals) -> int:
    return max(0, len(removals) - 1 - int(np.searchsorted(removals[::-1].cumsum(), _REMOVALS_FOR_THE_TAIL)))


def steps_in(length: float, step: float, what: str) -> int:
    """How many steps of this width reach an age, rounded up."""
    steps = length / step - ROUNDING
    if steps > MOST_STEPS:
        problem = f"that takes {math.ceil(min(steps, 1e15)):,} steps of {what}, and the limit is {MOST_STEPS:,}"
        raise InputError(f"{problem}. Use a wider ", Option("--interval"), " or a smaller ", Option("--split"), ".")
    return math.ceil(steps)


def exposure_up_to(reached: Reals, counts: Reals, width: float, intervals: int) -> Reals:
    """The hours run in each interval by so many units that went from new to each age."""
    last = np.minimum(reached / width + ROUNDING, intervals).astype(int)  # or one past the table
    passed_through = counts.sum() - np.bincount(last, counts, intervals + 1).cumsum()
    in_the_last = np.bincount(last, counts * np.maximum(reached - last * width, 0), intervals + 1)
    exposure: Reals = width * passed_through + in_the_last
    return exposure[:intervals]


def removals_at(reached: Reals, counts: Reals, ages: Ages, intervals: int) -> Reals:
    """The removals by interval. One on a border belongs to the interval before it, and one at the limit was forced."""
    unforced = reached / ages.width < ages.limit / ages.width - ROUNDING
    which = np.maximum(np.ceil(reached[unforced] / ages.width - ROUNDING).astype(int) - 1, 0)
    return np.bincount(which, counts[unforced], intervals)[:intervals].astype(float)
