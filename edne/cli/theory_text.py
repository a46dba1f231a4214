"""The text output of the `prob` and `size` commands."""

from decimal import Decimal
from typing import Any

from edne.common.formatting import format_count, format_probability, format_table, nth_largest
from edne.theory.sample_size import SampleSize

_DIGITS = 8
_PROBABILITY_HEADINGS = {"exactly": "exactly k", "at_most": "at most k", "more_than": "more than k"}
_APPROXIMATION_HEADINGS = {
    "large_future": "N >> L (5.1)",
    "large_samples": "L, N large (5.2)",
    "rare_exceedances": "L = N large (rare)",
}


def format_probabilities(answer: dict[str, Any]) -> str:
    """Return the text output of `edne prob`. `answer` is the dictionary that `edne prob --json` prints."""
    rows = answer["counts"]
    counts = [row["count"] for row in rows]
    mean = f"{answer['mean']:.6g}"
    paragraphs = [
        f"The {nth_largest(answer['rank'])} of {format_count(answer['past'], 'past observation')} is exceeded "
        f"{mean} {'time' if mean == '1' else 'times'} on average in {format_count(answer['future'], 'future trial')}\n"
        f"(standard deviation {answer['sdev']:.6g}). The table gives the probability of k exceedances.",
        _format_probability_table(
            counts, {heading: _format_column(rows, key) for key, heading in _PROBABILITY_HEADINGS.items()}
        ),
    ]
    if "approximations" in answer:
        for key in ("exactly", "at_most"):
            approximations = {
                heading: _format_column(answer["approximations"][name], key)
                for name, heading in _APPROXIMATION_HEADINGS.items()
            }
            paragraphs.append(
                f"The probability of {_PROBABILITY_HEADINGS[key]} exceedances, compared with the large-sample "
                "approximations\nin section 5 of the 1968 report (L past observations, N future trials):"
            )
            paragraphs.append(_format_probability_table(counts, {"exact": _format_column(rows, key), **approximations}))
    return "\n\n".join(paragraphs)


def format_sample_size(size: SampleSize, rank: float, guarantee: str) -> str:
    """Return the text output of `edne size`.

    `guarantee` completes the sentence about the observation of that rank, as in "is not exceeded in 4 future trials".
    """
    return (
        f"You need at least {format_count(size.past, 'past observation')}.\n"
        f"With probability {format_probability(size.confidence, _DIGITS)}, the {nth_largest(rank)} of them {guarantee}."
    )


def describe_coverage(coverage: Decimal) -> str:
    """Return the phrase for a limit that lies above the fraction `coverage` of the population."""
    return f"lies above at least {(coverage * 100).normalize():f}% of the population"


def describe_exceedance_limit(count: float, future: float) -> str:
    """Return the phrase for a limit that is exceeded at most `count` times in `future` trials."""
    trials = format_count(future, "future trial")
    if not count:
        return f"is not exceeded in {trials}"
    return f"is exceeded at most {format_count(count, 'time')} in {trials}"


def _format_column(rows: list[dict[str, float]], key: str) -> list[str]:
    """Return the probability under `key` in each row, formatted as text."""
    return [format_probability(row[key], _DIGITS) for row in rows]


def _format_probability_table(counts: list[int], cells_by_heading: dict[str, list[str]]) -> str:
    """Return a table with a row for each count k, and a column of formatted probabilities under each heading.

    Every probability has one digit before its decimal point, so left-aligning the columns lines up the points.
    """
    columns = [["k", *(f"{count:,}" for count in counts)]]
    for heading, cells in cells_by_heading.items():
        width = max(map(len, [heading, *cells]))
        columns.append([cell.ljust(width) for cell in (heading, *cells)])
    return format_table(zip(*columns, strict=True))
