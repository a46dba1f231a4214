"""A life table: exposure and removals by interval of age, and the chance of removal at each step of age."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from edne.arrays import Mask, Reals
from edne.errors import InputError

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

    def intervals_of(self, steps: int) -> list[int]:
        """In which interval each step of age lies. All ages past the table count as one more."""
        return [min(step // self.ages.split, len(self.rates)) for step in range(steps)]

    def _hazards_of(self, rates: Reals) -> Reals:
        return np.minimum(rates / self.ages.split, 1)

    def _rate_past_the_table(self) -> float:
        """That of the fewest last intervals that hold a few removals."""
        if self.exposure is None or self.removals is None:
            return float(self.rates[-1])
        last = 1 + np.searchsorted(self.removals[::-1].cumsum(), _REMOVALS_FOR_THE_TAIL)
        return float(self.ages.width * self.removals[-last:].sum() / self.exposure[-last:].sum())


def steps_in(length: float, step: float, what: str) -> int:
    """Rounded up."""
    steps = length / step - ROUNDING
    if steps > MOST_STEPS:
        problem = f"that takes {math.ceil(min(steps, 1e15)):,} steps of {what}, and the limit is {MOST_STEPS:,}"
        raise InputError(f"{problem}. Use a wider --interval or a smaller --split.")
    return math.ceil(steps)


def exposure_up_to(reached: Reals, counts: Reals, width: float, intervals: int) -> Reals:
    """The hours run in each interval by so many units that went from new to each age."""
    last = np.minimum(reached / width + ROUNDING, intervals).astype(int)  # or one past the table
    passed_through = counts.sum() - np.bincount(last, counts, intervals + 1).cumsum()
    in_the_last = np.bincount(last, counts * np.maximum(reached - last * width, 0), intervals + 1)
    exposure: Reals = width * passed_through + in_the_last
    return exposure[:intervals]


def removals_at(reached: Reals, counts: Reals, ages: Ages, intervals: int) -> Reals:
    """By interval. One on a border belongs to the interval before it, and one at the limit was forced."""
    unforced = reached / ages.width < ages.limit / ages.width - ROUNDING
    which = np.maximum(np.ceil(reached[unforced] / ages.width - ROUNDING).astype(int) - 1, 0)
    return np.bincount(which, counts[unforced], intervals)[:intervals].astype(float)
