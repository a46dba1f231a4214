"""The answers of `prob` and `size` in words."""

from decimal import Decimal
from typing import Any

from edne.common.formatting import format_count, format_probability, format_table, nth_largest
from edne.theory.sample_size import SampleSize

_DIGITS = 8
_CHANCES = {"exactly": "exactly k", "at_most": "at most k", "more_than": "more than k"}
_LIMITS = {
    "large_future": "N >> L (5.1)",
    "large_samples": "L, N large (5.2)",
    "rare_exceedances": "L = N large (rare)",
}


def chances_in_words(answer: dict[str, Any]) -> str:
    """`answer` is what `prob --json` gives."""
    rows = answer["counts"]
    counts = [row["count"] for row in rows]
    paragraphs = [
        f"The {nth_largest(answer['rank'])} of {format_count(answer['past'], 'past observation')} is exceeded "
        f"{answer['mean']:.6g} times on average in {format_count(answer['future'], 'future trial')}\n"
        f"(standard deviation {answer['sdev']:.6g}). The chance of k exceedances:",
        _table(counts, {heading: _column(rows, key) for key, heading in _CHANCES.items()}),
    ]
    if "approximations" in answer:
        for key in ("exactly", "at_most"):
            limits = {heading: _column(answer["approximations"][name], key) for name, heading in _LIMITS.items()}
            paragraphs.append(f"The chance of {_CHANCES[key]}, beside the limits of the report's section 5:")
            paragraphs.append(_table(counts, {"exact": _column(rows, key), **limits}))
    return "\n\n".join(paragraphs)


def size_in_words(size: SampleSize, rank: float, promise: str) -> str:
    return (
        f"Take {format_count(size.past, 'past observation')}.\n"
        f"With probability {format_probability(size.confidence, _DIGITS)}, the {nth_largest(rank)} of them {promise}."
    )


def covering(coverage: Decimal) -> str:
    return f"lies above at least {(coverage * 100).normalize():f}% of the population"


def holding(count: float, future: float) -> str:
    exceeded = f"is exceeded at most {format_count(count, 'time')}" if count else "is not exceeded"
    return f"{exceeded} in {format_count(future, 'future trial')}"


def _column(rows: list[dict[str, float]], key: str) -> list[str]:
    return [format_probability(row[key], _DIGITS) for row in rows]


def _table(counts: list[int], chances: dict[str, list[str]]) -> str:
    """A chance has one digit before its point, so the points line up when the columns are set to the left."""
    columns = [["k", *(f"{count:,}" for count in counts)]]
    for heading, cells in chances.items():
        width = max(map(len, [heading, *cells]))
        columns.append([cell.ljust(width) for cell in (heading, *cells)])
    return format_table(zip(*columns, strict=True))
