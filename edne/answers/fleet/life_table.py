"""The life table: exposure and removals by interval of age, and the hazard of removal at each step of age."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from edne.common.arrays import Indices, Mask, Reals
from edne.errors import InputError, Option

ROUNDING_TOLERANCE = 1e-9  # so that 0.3 / 0.1 counts as 3
MAX_STEPS = 5000  # of age, and also of the forecast
MIN_UNITS_EXPOSED = 10  # an interval is "thin" if its exposure is less than this many units would give; a heuristic

_MIN_TAIL_REMOVALS = 5  # to estimate the rate beyond the end of the table; a heuristic


class AgeGrid(NamedTuple):
    """The division of age into the life table's intervals, and of each interval into the forecast's steps."""

    width: float  # the width of an interval
    split: int  # the number of steps in an interval
    limit: float  # the age of forced removal, or infinity

    @property
    def step(self) -> float:
        """The width of a step."""
        return self.width / self.split


@dataclass(frozen=True, eq=False)
class LifeTable:
    """The removal rate in each interval of age, with the ages of the units that are now running.

    `exposure` and `removals` are None if the file gave the rates directly.
    """

    ages: AgeGrid
    rates: Reals  # for each interval, the removals per unit that runs for the whole interval
    exposure: Reals | None  # for each interval, the total time that units ran under observation
    removals: Reals | None  # for each interval, the number of removals that were not forced by the limit
    oldest: float  # the greatest age that was observed
    running_ages: Reals
    running_counts: Reals  # the number of running units at each of `running_ages`

    @property
    def end(self) -> float:
        """The age at which the table ends."""
        return len(self.rates) * self.ages.width

    @property
    def survival_at_end(self) -> float:
        """The probability that a new unit survives to the end of the table."""
        return float(np.prod((1 - self._hazards_per_step(self.rates)) ** self.ages.split))

    @property
    def ends_at_limit(self) -> bool:
        """Whether the table reaches the age of forced removal."""
        return self.ages.limit < self.end + self.ages.width / 2

    @property
    def overdue_count(self) -> int:
        """The number of running units that have already reached the age of forced removal."""
        return int(self.running_counts[self.running_ages >= self.ages.limit].sum())

    @property
    def thin(self) -> Mask:
        """A mask of the intervals with less exposure than ten units would give by running right through them."""
        if self.exposure is None:
            return np.zeros(len(self.rates), bool)
        return self.exposure < MIN_UNITS_EXPOSED * self.ages.width * (1 - ROUNDING_TOLERANCE)

    def hazards(self) -> Reals:
        """Return the probability of removal in each step of age, for a unit that has reached that step.

        With an age limit, the last probability is 1. Without one, it applies to all ages beyond the table.
        """
        has_limit = math.isfinite(self.ages.limit)
        if has_limit:
            step_count = count_steps(self.ages.limit, self.ages.step, "age")
        else:
            step_count = count_steps(self.end, self.ages.step, "age") + 1
        rates = np.append(self.rates, self._rate_beyond_table())
        hazards = self._hazards_per_step(rates[self.interval_indices(step_count)])
        if has_limit:
            hazards[-1] = 1
        return hazards

    def range_inflation(self, future_exposure: Reals) -> float:
        """Return the factor by which uncertainty in the rates widens the range of the number of removals.

        `future_exposure` is the forecast running time at each step of age, measured in steps. A rate estimated from
        d removals has a relative variance of 1 / d. If m removals are expected, that adds m * m / d to the random
        variance of m. The factor is 1 if the rates were given directly.
        """
        if self.exposure is None or self.removals is None:
            return 1.0
        # The intervals of the tail form one group with the ages beyond the table, because they share a rate.
        groups = np.minimum(np.arange(len(self.rates) + 1), _first_tail_interval(self.removals))
        exposure = np.bincount(groups[:-1], self.exposure)
        removals = np.bincount(groups[:-1], self.removals)
        step_groups = groups[self.interval_indices(len(future_exposure))]
        future_use = np.bincount(step_groups, future_exposure * self.ages.step, len(exposure))
        expected = future_use * removals / exposure
        if not expected.any():
            return 1.0
        return math.sqrt(1 + expected @ (future_use / exposure) / expected.sum())

    def interval_indices(self, step_count: int) -> Indices:
        """Return the interval that contains each step of age. All ages beyond the table count as one extra interval."""
        return np.minimum(np.arange(step_count) // self.ages.split, len(self.rates))

    def _hazards_per_step(self, rates: Reals) -> Reals:
        """Convert removal rates per interval into probabilities of removal per step."""
        return np.minimum(rates / self.ages.split, 1)

    def _rate_beyond_table(self) -> float:
        """Return the rate for ages beyond the table: the tail's pooled rate, or the last rate if rates were given."""
        if self.exposure is None or self.removals is None:
            return float(self.rates[-1])
        tail = _first_tail_interval(self.removals)
        return float(self.ages.width * self.removals[tail:].sum() / self.exposure[tail:].sum())


def _first_tail_interval(removals: Reals) -> int:
    """Return the index at which the tail starts: the fewest final intervals that hold five removals, or else 0."""
    removals_from_end = removals[::-1].cumsum()
    return max(0, len(removals) - 1 - int(np.searchsorted(removals_from_end, _MIN_TAIL_REMOVALS)))


def count_steps(length: float, step: float, quantity: str) -> int:
    """Return `length / step` rounded up, or raise InputError if that is over 5,000.

    `quantity` names what is being divided, such as "age", for the error message.
    """
    steps = length / step - ROUNDING_TOLERANCE
    if steps > MAX_STEPS:
        problem = (
            f"the forecast would need {math.ceil(min(steps, 1e15)):,} {quantity} steps, and the limit is {MAX_STEPS:,}"
        )
        raise InputError(f"{problem}. Use a wider ", Option("--interval"), " or a smaller ", Option("--split"), ".")
    return math.ceil(steps)


def exposure_by_interval(final_ages: Reals, counts: Reals, width: float, interval_count: int) -> Reals:
    """Return the total running time in each interval of age, if `counts[i]` units ran from new to `final_ages[i]`."""
    # Ages beyond the table go into one extra interval, which is dropped at the end.
    final_intervals = np.minimum(final_ages / width + ROUNDING_TOLERANCE, interval_count).astype(int)
    units_completing = counts.sum() - np.bincount(final_intervals, counts, interval_count + 1).cumsum()
    time_in_final_interval = np.maximum(final_ages - final_intervals * width, 0)
    partial_exposure = np.bincount(final_intervals, counts * time_in_final_interval, interval_count + 1)
    exposure: Reals = width * units_completing + partial_exposure
    return exposure[:interval_count]


def removals_by_interval(removal_ages: Reals, counts: Reals, ages: AgeGrid, interval_count: int) -> Reals:
    """Return the number of removals in each interval of age, if `counts[i]` units were removed at `removal_ages[i]`.

    A removal on a boundary belongs to the earlier interval. One at or beyond the limit was forced, and is not counted.
    """
    is_unforced = removal_ages / ages.width < ages.limit / ages.width - ROUNDING_TOLERANCE
    intervals = np.maximum(np.ceil(removal_ages[is_unforced] / ages.width - ROUNDING_TOLERANCE).astype(int) - 1, 0)
    return np.bincount(intervals, counts[is_unforced], interval_count)[:interval_count].astype(float)
