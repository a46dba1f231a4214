"""A forecast of removals in plain words."""

import math

from edne.answers.fleet.fleet_file import FleetFile
from edne.answers.fleet.model import FleetForecast, Interval, Period
from edne.answers.input_text import describe_source
from edne.common.cautions import caution_lines
from edne.common.formatting import format_count, format_number, format_table

_MOST_ROWS = 12


def format_text(found: FleetForecast, file: FleetFile) -> list[str]:
    periods = [
        (f"{number:,}", format_number(each.expected), _range(each)) for number, each in enumerate(found.periods, 1)
    ]
    columns = [file.table.title(index) for index in file.used]
    return [
        "\n".join([_answer(found, file), *_assumptions(found, file), *caution_lines(found.cautions)]),
        describe_source(found.source, columns, len(file.table.rows)),
        format_table([("period", "expected", "5% to 95%"), *periods]),
        *_life_table(found, file),
    ]


def what_the_range_covers(found: FleetForecast) -> str:
    return "chance alone" if found.removals is None else "chance and the error of the rates"


def _answer(found: FleetForecast, file: FleetFile) -> str:
    periods = "period" if len(found.periods) == 1 else f"{len(found.periods):,} periods"
    return (
        f"Expect {format_number(found.total.expected)} removals in the next {periods} of {file.age(found.usage)}, "
        f"likely {_range(found.total)}, among {format_count(found.running, 'running unit')}."
    )


def _assumptions(found: FleetForecast, file: FleetFile) -> list[str]:
    limit = f", or at {file.age(found.limit)} at the latest" if found.limit else ""
    return [
        f"This is a model. Each unit fares as those on record did, and a new one replaces it as it comes off{limit}.",
        f"The range covers {what_the_range_covers(found)}, but no change of usage, size or build, nor common causes.",
    ]


def _life_table(found: FleetForecast, file: FleetFile) -> list[str]:
    """Where most units outlive the record, their life left rests on nothing that was seen, and is not shown."""
    is_outlived = "outlived" in found.warnings
    basis = "ready rates" if found.removals is None else format_count(found.removals, "removal")
    if is_outlived:
        summary = f"The life table is from {basis}."
    else:
        mean_life = f"{format_number(found.mean_life)} {file.unit}".rstrip()
        summary = f"The life table, from {basis}, gives a mean life of {mean_life}."
    every = math.ceil(len(found.table) / _MOST_ROWS)
    if every > 1:
        summary += f" One row in {every} is shown; --json has all {len(found.table):,}."

    rows = [_row(interval) for interval in found.table[::every]]
    names = [name for name in rows[0] if not (is_outlived and name == "life left")]
    return [summary, format_table([names, *([row[name] for name in names] for row in rows)])]


def _row(interval: Interval) -> dict[str, str]:
    return {
        "age": f"{interval.age:,.10g}",
        "exposure": "-" if interval.exposure is None else format_number(interval.exposure),
        "removals": "-" if interval.removals is None else f"{interval.removals:,}",
        "rate": format_number(interval.rate),
        "survival": f"{interval.survival:.3f}",
        "life left": format_number(interval.life_left),
        "": "thin" if interval.thin else "",
    }


def _range(period: Period) -> str:
    low, high = period.range
    return f"{low:,} to {high:,}"
