"""A forecast of removals in plain words. A planner quotes the opening, so that holds every reason for doubt."""

import math

from edne.cli.sentences.source import what_was_read_of
from edne.cli.sentences.words import counted, figure, table
from edne.forecasts.fleet import FEW, Fleet, Interval, Period
from edne.forecasts.fleet_file import FleetFile
from edne.forecasts.lives import THIN, Lives

_MOST_ROWS = 12
_FEWEST_TO_SHOW_WEAR = 4  # intervals


def in_words(found: Fleet, file: FleetFile) -> str:
    periods = [(f"{number:,}", figure(each.expected), _range(each)) for number, each in enumerate(found.periods, 1)]
    columns = [file.table.title(index) for index in file.used]
    paragraphs = [
        f"{_answer(found)}\n{what_was_read_of(found.source, columns, len(file.table.rows))}",
        "\n".join([*_warnings(found, file.lives), *_cautions(found, file)]),
        table([("period", "expected", "5% to 95%"), *periods]),
        *_life_table(found, file.lives),
        _assumptions(found),
    ]
    return "\n\n".join(filter(None, paragraphs))


def _answer(found: Fleet) -> str:
    periods = "period" if len(found.periods) == 1 else f"{len(found.periods):,} periods"
    coming = f"the next {periods} of {found.usage:,.10g} hours"
    limit = f", or at {found.limit:,.10g} hours at the latest" if found.limit else ""
    return (
        f"Expect {figure(found.total.expected)} removals in {coming}, likely {_range(found.total)}, "
        f"among {counted(found.running, 'running unit')}.\n"
        f"Each is replaced by a new one as it comes off{limit}. The range covers chance alone."
    )


def _warnings(found: Fleet, lives: Lives) -> list[str]:
    warnings = {
        "thin": f"{found.thin_share:.0%} of the hours to come are at ages where the record is thin, "
        f"with under {THIN} units' exposure. Try a wider --interval.",
        "beyond": f"{found.beyond_share:.0%} of the hours to come are at ages beyond the record. "
        "If units wear out, the forecast is too low.",
        "few": f"The rates rest on few removals: {found.removals}, where {FEW} are wanted.",
        "outlived": f"Most units outlive the record: {_survivors(lives)}. It cannot give a mean life.",
    }
    return [f"Warning: {warnings[name]}" for name in found.warnings]


def _cautions(found: Fleet, file: FleetFile) -> list[str]:
    cautions = []
    if file.has_censored:
        cautions.append('every censored or suspended unit counts as running. Mark any that has left as "retired"')
    if file.lives.overdue:
        cautions.append(f"{file.lives.overdue:,} of the running units have reached the limit, and come off at once")
    if found.removals is not None:
        outruns_the_record = found.total.expected > found.removals and not file.lives.ends_at_limit
        if outruns_the_record and "few" not in found.warnings:
            cautions.append(f"the record has only {found.removals:,} removals, so the range may be far too narrow")
        if len(found.table) < _FEWEST_TO_SHOW_WEAR and "thin" not in found.warnings:
            intervals = counted(len(found.table), "interval")
            cautions.append(f"a life table of {intervals} can hardly show wear. Try a narrower --interval")
    return [f"Caution: {caution}." for caution in cautions]


def _life_table(found: Fleet, lives: Lives) -> list[str]:
    """Where most units outlive the record, their life left rests on nothing that was seen, and is not shown."""
    is_outlived = "outlived" in found.warnings
    basis = "ready rates" if found.removals is None else counted(found.removals, "removal")
    if is_outlived:
        summary = f"By the life table, from {basis}, {_survivors(lives)}."
    else:
        summary = f"The life table, from {basis}, gives a mean life of {figure(found.mean_life)} hours."
    every = math.ceil(len(found.table) / _MOST_ROWS)
    if every > 1:
        summary += f" One row in {every} is shown; --json has all {len(found.table):,}."

    rows = [_row(interval) for interval in found.table[::every]]
    names = [name for name in rows[0] if not (is_outlived and name == "life left")]
    return [summary, table([names, *([row[name] for name in names] for row in rows)])]


def _row(interval: Interval) -> dict[str, str]:
    return {
        "age": f"{interval.age:,.10g}",
        "exposure": "-" if interval.exposure is None else figure(interval.exposure),
        "removals": "-" if interval.removals is None else f"{interval.removals:,}",
        "rate": figure(interval.rate),
        "survival": f"{interval.survival:.3f}",
        "life left": figure(interval.life_left),
        "": "thin" if interval.thin else "",
    }


def _survivors(lives: Lives) -> str:
    share = "over 99%" if lives.survival_at_end > 0.99 else f"{lives.survival_at_end:.0%}"
    survivors = f"{share} survive to {lives.end:,.10g} hours, where the table ends"
    if lives.oldest < lives.end:
        survivors += f" (no unit was seen beyond {lives.oldest:,.10g})"
    return survivors


def _range(period: Period) -> str:
    low, high = period.range
    return f"{low:,} to {high:,}"


def _assumptions(found: Fleet) -> str:
    return (
        f"This is a model. Every unit runs {found.usage:,.10g} hours in a period, and fares as those on record did.\n"
        "The range leaves out error in the rates, changes in usage, fleet size or build, and common causes."
    )
