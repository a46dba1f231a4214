"""The text output of a fleet forecast."""

import math

from edne.answers.fleet.fleet_file import FleetFile
from edne.answers.fleet.model import FleetForecast, Interval, Period
from edne.answers.input_text import describe_source
from edne.common.cautions import caution_lines
from edne.common.formatting import format_count, format_number, format_table

_MAX_ROWS_SHOWN = 12


def format_text(forecast: FleetForecast, file: FleetFile) -> list[str]:
    """Return the paragraphs of the text output: the summary, the source, the forecast and the life table."""
    periods = [
        (f"{number:,}", format_number(period.expected), _format_range(period))
        for number, period in enumerate(forecast.periods, 1)
    ]
    columns = [file.table.title(index) for index in file.used_columns]
    return [
        "\n".join([_headline(forecast, file), *_assumption_lines(forecast, file), *caution_lines(forecast.cautions)]),
        describe_source(forecast.source, columns, len(file.table.rows)),
        format_table([("period", "expected", "90% interval"), *periods]),
        *_life_table_paragraphs(forecast, file),
    ]


def _headline(forecast: FleetForecast, file: FleetFile) -> str:
    """Return the opening sentence, which gives the total number of removals to expect and its range."""
    periods = "period" if len(forecast.periods) == 1 else f"{len(forecast.periods):,} periods"
    usage = file.format_age(forecast.usage)
    return (
        f"Expect {format_number(forecast.total.expected)} removals in the next {periods} of {usage} "
        f"(90% prediction interval {_format_range(forecast.total)}), "
        f"from a fleet of {format_count(forecast.running, 'running unit')}."
    )


def _assumption_lines(forecast: FleetForecast, file: FleetFile) -> list[str]:
    """Return the sentences that say what the model assumes and what its range leaves out."""
    model = "The model assumes that past removal rates continue, and that a new unit replaces each removed one at once."
    if forecast.limit:
        model += f" Any unit that reaches an age of {file.format_age(forecast.limit)} is removed."
    if forecast.removals is None:
        included = "The interval allows for random variation only, and treats the given rates as exact."
    else:
        included = "The interval allows for random variation and for uncertainty in the rates."
    excluded = "It does not allow for changes in usage, fleet size or design, or for common-cause failures."
    return [model, f"{included} {excluded}"]


def _life_table_paragraphs(forecast: FleetForecast, file: FleetFile) -> list[str]:
    """Return a summary of the life table, and the table itself, thinned to at most twelve rows.

    If most units outlive the record, the mean life and residual lives are pure extrapolation, so they are omitted.
    """
    is_outlived = "outlived" in forecast.warnings
    basis = "the given rates" if forecast.removals is None else format_count(forecast.removals, "removal")
    if is_outlived:
        summary = f"The life table is based on {basis}."
    else:
        mean_life = f"{format_number(forecast.mean_life)} {file.unit}".rstrip()
        summary = f"The life table is based on {basis}, and gives a mean life of {mean_life}."
    stride = math.ceil(len(forecast.table) / _MAX_ROWS_SHOWN)
    if stride > 1:
        summary += f" One row in {stride} is shown here; --json gives all {len(forecast.table):,}."

    summary += (
        f"\nThe rate is the number of removals per unit in an age interval of {file.format_age(forecast.interval)}."
    )

    rows = [_format_row(interval) for interval in forecast.table[::stride]]
    names = [name for name in rows[0] if not (is_outlived and name == "mean residual life")]
    cells = [[row[name] for name in names] for row in rows]
    return [summary, format_table([names, *cells])]


def _format_row(interval: Interval) -> dict[str, str]:
    """Return the cells of one row of the life table, keyed by column heading."""
    return {
        "age": f"{interval.age:,.10g}",
        "exposure": "-" if interval.exposure is None else format_number(interval.exposure),
        "removals": "-" if interval.removals is None else f"{interval.removals:,}",
        "rate": format_number(interval.rate),
        "survival": f"{interval.survival:.3f}",
        "mean residual life": format_number(interval.life_left),
        "": "little data" if interval.thin else "",
    }


def _format_range(period: Period) -> str:
    low, high = period.range
    return f"{low:,} to {high:,}"
