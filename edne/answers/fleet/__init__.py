"""The removals to expect in a fleet of mixed ages."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from edne.answers.fleet.fleet_file import ColumnName, Columns
from edne.answers.fleet.life_table import Lives
from edne.answers.fleet.model import FleetForecast, forecast, read_units
from edne.answers.fleet.text import format_text
from edne.answers.result import AnalysisResult, attach_output
from edne.tabular import FileOrColumns, ReadKeywords, ReadOptions, Unpack, accepts_read_options

if TYPE_CHECKING:
    from edne.answers.panels import Chart

Charted = tuple[Lives, str]


@dataclass(frozen=True, repr=False)
class Fleet(AnalysisResult[Charted], FleetForecast):
    """What `fleet` found. It prints as the command's text, and its attributes are the command's JSON keys.

    `periods` and `total` have the removals to expect, and `table` the life table.
    Read `cautions` before you quote a figure.
    """

    def _chart(self, charted: Charted) -> "Chart":
        from edne.answers.fleet.chart import chart

        return chart(self, *charted)


@accepts_read_options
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
    **reading: Unpack[ReadKeywords],
) -> Fleet:
    """Forecast the removals in a fleet whose units are each replaced at once by a new one. This is a model.

    Parameters
    ----------
    units : path or DataFrame
        A row for each life, with its age and status; or for each interval of age, with the units running and either
        the exposure and removals or a rate.
    interval : float
        The life table's width of age.
    usage : float
        How much a unit ages in a period.
    periods : int
        The number of periods to forecast.
    limit : float, optional
        An age of forced removal, a multiple of the interval.
    split : int, optional
        The steps to an interval, for a row to each life. By default 10.
    column, status, count, entry : str or int, optional
        The columns of a row's age, its status, how many units it stands for, and the age at which they came under
        observation. By default, those named age, status, count and entry.

    Returns
    -------
    Fleet
        Print it for the command's text. It has `to_dict()`, `plot()` and `cautions`.

    Examples
    --------
    >>> import edne
    >>> found = edne.fleet({"age": [0], "rate": [0.05], "running": [40]}, interval=10, usage=50, periods=3)
    >>> round(found.total.expected), found.total.range
    (30, (21, 39))
    """
    file = read_units(units, Columns(column, status, count, entry), interval, limit, split, ReadOptions.of(reading))
    found, doubts = forecast(file, usage, periods)
    result = Fleet(**vars(found))
    attach_output(result, format_text(found, file), (file.lives, file.unit), file.detailed_notes, doubts)
    return result
