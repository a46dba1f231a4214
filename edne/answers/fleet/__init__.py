"""Forecasting the number of removals in a fleet of mixed ages.

Read `model` first. `fleet_file` reads the user's data into a `life_table`, `renewal` computes the distribution of the
number of removals, and `text` and `chart` present the result.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from edne.answers.fleet.fleet_file import ColumnName, FleetColumns
from edne.answers.fleet.life_table import LifeTable
from edne.answers.fleet.model import FleetForecast, forecast_removals, read_units
from edne.answers.fleet.text import format_text
from edne.answers.result import AnalysisResult, attach_output
from edne.tabular import FileOrColumns, ReadKeywords, ReadOptions, Unpack, accepts_read_options

if TYPE_CHECKING:
    from edne.answers.panels import Chart

ChartData = tuple[LifeTable, str]  # the life table, and the unit of age


@dataclass(frozen=True, repr=False)
class Fleet(AnalysisResult[ChartData], FleetForecast):
    """The result of `fleet`. It prints as the command's text, and its attributes are the command's JSON keys.

    `periods` and `total` hold the forecast removals, and `table` holds the life table.
    Read `cautions` before you quote a figure.
    """

    def _chart(self, charted: ChartData) -> "Chart":
        from edne.answers.fleet.chart import make_chart

        life_table, unit = charted
        return make_chart(self, life_table, unit)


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
    """Forecast the removals in a fleet in which each removed unit is replaced at once by a new one.

    The forecast is a model: it assumes that future units behave like those in the life table.

    Parameters
    ----------
    units : path or DataFrame
        Either a row for each life, with its age and status, or a row for each interval of age, with the number of
        units running and either the exposure and removals or a rate.
    interval : float
        The width of the life table's intervals of age.
    usage : float
        How much a unit ages in a period.
    periods : int
        The number of periods to forecast.
    limit : float, optional
        The age of forced removal, which must be a multiple of the interval.
    split : int, optional
        The number of calculation steps in an interval, for a file with a row for each life. The default is 10.
    column, status, count, entry : str or int, optional
        The columns that hold a row's age, its status, the number of units that it represents, and the age at which
        they came under observation. The defaults are the columns named age, status, count and entry.

    Returns
    -------
    Fleet
        Print it for the command's text. It has `to_dict()`, `plot()` and `cautions`.

    Examples
    --------
    >>> import edne
    >>> result = edne.fleet({"age": [0], "rate": [0.05], "running": [40]}, interval=10, usage=50, periods=3)
    >>> round(result.total.expected), result.total.range
    (30, (21, 39))
    """
    file = read_units(
        units, FleetColumns(column, status, count, entry), interval, limit, split, ReadOptions.from_keywords(reading)
    )
    forecast, pending_cautions = forecast_removals(file, usage, periods)
    result = Fleet(**vars(forecast))
    chart_data = (file.life_table, file.unit)
    attach_output(result, format_text(forecast, file), chart_data, file.detailed_notes, pending_cautions)
    return result
