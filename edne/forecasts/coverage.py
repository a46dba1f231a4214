"""Signs that a list of events does not cover all of its span, whose empty time the model would count as calm."""

import math
from itertools import groupby

import numpy as np

from edne.forecasts.events import Events

_UNLIKELY = 0.001


def unlikely_lull(events: Events) -> range | None:
    """The longest run of years with no event, if chance would hardly give one so long."""
    busy = set(events.years.tolist())
    lulls = [list(years) for is_busy, years in groupby(events.span, busy.__contains__) if not is_busy]
    longest = max(lulls, key=len, default=[])
    if len(longest) < 2 or len(events.span) * math.exp(-events.rate * len(longest)) > _UNLIKELY:
        return None
    return range(longest[0], longest[-1] + 1)


def part_years(events: Events) -> list[int]:
    """The first year if its events start too late for chance, and the last if they stop too soon.

    Each is held against when events fall in the other years, so that a season does not pass for a late start.
    """
    axis = events.record.axis
    if axis is None or axis.only_years or not axis.is_complete:
        return []
    years = axis.years()
    within_year = axis.decimal_years - years
    other_years = int(years.max() - years.min())
    partial = []
    for year, from_the_edge in (events.span[0], within_year), (events.span[-1], 1 - within_year):
        if (years == year).any():
            usually_by_then = np.count_nonzero(from_the_edge < from_the_edge[years == year].min()) / other_years
            if math.exp(-usually_by_then) < _UNLIKELY:
                partial.append(year)
    return partial
