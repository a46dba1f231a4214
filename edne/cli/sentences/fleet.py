"""A forecast of removals in plain words."""

from edne.cli.console import counted, figure, table
from edne.forecasts.fleet import FEW, THIN, Fleet, Interval

_MOST_ROWS = 12


def in_words(found: Fleet) -> str:
    low, high = found.total.range
    periods = [
        (f"{at:,}", figure(each.expected), "{:,} to {:,}".format(*each.range))
        for at, each in enumerate(found.periods, 1)
    ]
    every = -(-len(found.table) // _MOST_ROWS)
    shown = f" One row in {every} is shown; --json has all {len(found.table):,}." * (every > 1)
    source = "ready rates" if found.removals is None else counted(found.removals, "removal")
    limit = f", and is removed at {found.limit:,.10g} hours at the latest" if found.limit else ""
    warnings = {
        "thin": f"{found.thin_share:.0%} of the hours to come are at ages where the record is thin, with under {THIN} "
        "units' exposure. Try a wider --interval.",
        "beyond": f"{found.beyond_share:.0%} of the hours to come are at ages beyond the record. If units wear out, "
        "the forecast is too low.",
        "few": f"The rates rest on few removals, under {FEW}.",
    }
    paragraphs = [
        f"Expect {figure(found.total.expected)} removals in the next {counted(len(found.periods), 'period')}, "
        f"likely {low:,} to {high:,}, among {counted(found.running, 'running unit')}.",
        table([("period", "expected", "5% to 95%"), *periods]),
        "\n".join(f"Warning: {warnings[word]}" for word in found.warnings),
        f"The life table, from {source}, gives a mean life of {figure(found.mean_life)} hours.{shown}",
        table([("age", "exposure", "removals", "rate", "survival", "life left", ""), *map(_row, found.table[::every])]),
        f"This is a model. Each unit runs {found.usage:,.10g} hours in a period{limit}.\n"
        "It is replaced at once by a new one. The range covers chance alone: not error in the rates,\n"
        "nor changes in usage, fleet size or build, nor common causes.",
    ]
    return "\n\n".join(filter(None, paragraphs))


def _row(each: Interval) -> list[str]:
    seen = ["-", "-"] if each.exposure is None else [figure(each.exposure), f"{each.removals:,}"]
    return [
        f"{each.age:,.10g}",
        *seen,
        figure(each.rate),
        f"{each.survival:.3f}",
        figure(each.life_left),
        "thin" * each.thin,
    ]
