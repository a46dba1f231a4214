"""`observations.read_values` with its notes as sentences, for callers that have not moved to it."""

from typing import NamedTuple

from edne.tabular import observations
from edne.tabular.numbers import Limits, Reals
from edne.tabular.table import Table


class Values(NamedTuple):
    table: Table
    values: Reals
    limits: Limits
    notes: tuple[str, ...]


def read_values(table: Table, index: int) -> Values:
    found = observations.read_values(table, index)
    return Values(table, found.values, found.limits, tuple(map(str, found.notes)))
