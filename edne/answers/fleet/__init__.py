"""The removals to expect in a fleet of mixed ages."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from edne.answers.fleet.file import ColumnName, Columns
from edne.answers.fleet.model import FleetForecast, forecast, read_units
from edne.answers.fleet.words import in_words
from edne.answers.result import Result, told
from edne.tabular import FileOrColumns, Options, takes_options

if TYPE_CHECKING:
    from edne.answers.chart import ChartFigure


@dataclass(frozen=True, repr=False)
class Fleet(Result, FleetForecast):
    def plot(self) -> "ChartFigure":
        from edne.answers.fleet.chart import chart

        return chart(self, *self._charted)


@takes_options
def fleet(
    units: FileOrColumns,
    *,
    interval: float,
    usage: float,
    periods: int = 12,
    limit: float | None = None,
    split: int | None = None,
    column: ColumnName = None,
    status: ColumnName = None,
    count: ColumnName = None,
    entry: ColumnName = None,
    **reading: Any,
) -> Fleet:
    """The removals in each coming period, in which a unit ages by `usage`, when each is replaced at once by a new one.

    `units` is a file, or columns by name such as a DataFrame. `interval` is the table's width of age, and `limit` an
    age of forced removal. `column`, `status`, `count` and `entry` name the columns of each row's age, its status, how
    many units it stands for, and the age at which they came under observation. The other keywords are those of
    `read_record`.

    >>> found = fleet({"age": [0], "rate": [0.05], "running": [40]}, interval=10, usage=50, periods=3)
    >>> round(found.total.expected), found.total.range
    (30, (21, 39))
    """
    file = read_units(units, Columns(column, status, count, entry), interval, limit, split, Options.of(reading))
    found = forecast(file, usage, periods)
    return told(Fleet(**vars(found)), in_words(found, file), file.lives, file.unit)
