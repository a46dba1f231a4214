"""Tracing of the assignments that lead to one printed value."""

import sys
from dataclasses import asdict, dataclass
from decimal import Decimal
from typing import Any, SupportsFloat

import numpy as np

from edne.emulator.arguments import require_integer, step_as_decimal
from edne.emulator.compute import double_precision, listing
from edne.emulator.compute.curves import point_count
from edne.emulator.compute.limits import MAX_POINTS, smallest_step
from edne.emulator.reader.card_formatting import punch_card
from edne.emulator.reader.cards import LARGEST_IN_TABLES, LARGEST_ON_CARD, OPTIONS
from edne.emulator.trace.stepper import Assignment, record_assignments
from edne.errors import InputError, Option
from edne.ibm7094.input_conversion import RangeError, nearest_word
from edne.ibm7094.output_conversion import write_reals
from edne.ibm7094.word import Trap

_TRAP_DESCRIPTIONS = {
    Trap.UNDERFLOW.value: "underflow: set to zero",
    Trap.OVERFLOW.value: "overflow: set to the largest word",
}


@dataclass(frozen=True)
class Step:
    """One assignment in a trace.

    `statement` is its FORTRAN statement label, and `name` is the variable. `word` is the assigned bit pattern in octal,
    and `value` is its exact value. `trap` is "underflow", "overflow" or None.
    """

    statement: str
    name: str
    word: str
    value: float
    trap: str | None


@dataclass(frozen=True, repr=False)
class Trace:
    """The result of `trace`. It prints as the command's text, and its attributes are the command's JSON keys.

    Attributes
    ----------
    steps : tuple of Step
        The assignments on which the value depends, in order. The last is the value itself.
    printed : str
        The value as the 7094 printed it.
    exact : float
        The mathematically correct value, in double precision.
    """

    steps: tuple[Step, ...]
    printed: str
    exact: float

    def __repr__(self) -> str:
        lines = [_format_row("statement", "name", "word, octal", "value", None)]
        for step in self.steps:
            lines.append(_format_row(step.statement, step.name, step.word, _format_value(step.value), step.trap))
        exact = "below 2.3e-308"
        if self.exact >= sys.float_info.min:
            exact = _format_value(self.exact)
        return "\n".join([*lines, "", f"Printed under E17.8 as {self.printed}. The exact value is {exact}."])

    def to_dict(self) -> dict[str, Any]:
        """Return the data of the command's JSON output. Only a step that underflows or overflows has a `trap` key."""
        steps = [{key: value for key, value in asdict(step).items() if value is not None} for step in self.steps]
        return {"steps": steps, "printed": self.printed, "exact": self.exact}


def trace(
    *,
    past: int,
    future: int,
    rank: int | None = None,
    point: int | None = None,
    step: float | Decimal | None = None,
    count: int | None = None,
    mean: bool = False,
    sdev: bool = False,
) -> Trace:
    """Show the assignments behind one value that the 7094 printed, as `edne trace` does.

    Parameters
    ----------
    past, future : int
        L, the number of past observations, and N, the number of future trials.
    rank : int, optional
        The rank (column) of a value in a table, where 1 is the largest. Give one of `count`, `mean` and `sdev` with it.
    point : int, optional
        The number of a point on a curve, from 1. Give `step` and `count` with it.
    step : float, optional
        The curve's step in rank.
    count : int, optional
        Trace the probability of this many exceedances.
    mean, sdev : bool
        Trace the table's MEAN or SDEV.

    Returns
    -------
    Trace
        Print it for the command's text. It has `steps`, `printed`, `exact` and `to_dict()`.

    Examples
    --------
    >>> import edne
    >>> result = edne.trace(past=17, future=4, rank=1, count=0)
    >>> [step.name for step in result.steps], result.printed
    (['RL', 'RLPN', 'P(1,1)'], '0.80952381E 00')
    """
    past = require_integer(past, "--past")
    future = require_integer(future, "--future")
    quantities_requested = (count is not None) + bool(mean) + bool(sdev)
    if quantities_requested != 1:
        raise InputError(
            "give exactly one of ", Option("--count"), ", ", Option("--mean", True), " and ", Option("--sdev", True)
        )
    if rank is not None and point is None:
        if step is not None:
            raise InputError(
                Option("--step"),
                " applies only to a curve, so it cannot be used with ",
                Option("--rank"),
                ". Use ",
                Option("--point"),
                " to choose a point on the curve.",
            )
        rank = require_integer(rank, "--rank")
        if count is not None:
            return trace_probability(past, future, rank, require_integer(count, "--count"))
        if mean:
            return trace_mean(past, future, rank)
        return trace_sdev(past, future, rank)
    if point is None or rank is not None:
        raise InputError("give either ", Option("--rank"), ", for a table, or ", Option("--point"), ", for a curve")
    if step is None:
        raise InputError(
            Option("--point"), " requires ", Option("--step"), ", the step in rank between the curve's points"
        )
    if count is None:
        raise InputError(Option("--point"), " requires ", Option("--count"), ", because a curve has no MEAN or SDEV")
    decimal_step = step_as_decimal(step)
    return trace_point(past, future, decimal_step, require_integer(point, "--point"), require_integer(count, "--count"))


def trace_probability(past: int, future: int, rank: int, count: int) -> Trace:
    """Trace a table's probability that the value of this rank is exceeded exactly `count` times."""
    assignments = _record_table_assignments(past, future, rank)
    _require_in_range("--count", count, 0, future, f"N = {future}")
    exact = double_precision.exceedance_distribution(past, rank, future).pmf(count)
    return _build_trace(assignments, f"P({rank},{count + 1})", exact)


def trace_mean(past: int, future: int, rank: int) -> Trace:
    """Trace a table's MEAN, the expected number of exceedances of a rank."""
    assignments = _record_table_assignments(past, future, rank)
    exact = double_precision.exceedance_distribution(past, rank, future).mean()
    return _build_trace(assignments, f"XMEAN({rank})", exact)


def trace_sdev(past: int, future: int, rank: int) -> Trace:
    """Trace a table's SDEV, the standard deviation of the number of exceedances of a rank."""
    assignments = _record_table_assignments(past, future, rank)
    exact = double_precision.exceedance_distribution(past, rank, future).std()
    return _build_trace(assignments, f"STDEV({rank})", exact)


def trace_point(past: int, future: int, step: Decimal, point: int, count: int) -> Trace:
    """Trace the probability at one point, numbered from 1, on the curve for `count` exceedances.

    The exact value uses the step as it was typed, as `--arithmetic double` does.
    """
    _require_in_range("--past", past, 1, LARGEST_ON_CARD, "a curve")
    _require_in_range("--future", future, 1, LARGEST_ON_CARD, "a curve")
    _require_in_range("--count", count, 0, future, f"N = {future}")
    word = _step_as_word(step)
    points = point_count(past, word)
    if points > MAX_POINTS:
        rule = f"a curve can have at most {MAX_POINTS}. The smallest step that fits is {smallest_step(past)}"
        raise InputError(Option("--step", step), f" gives {points:.6g} points at L = {past}, but {rule}.")
    _require_in_range("--point", point, 1, points, f"a curve with L = {past} and a step of {step}")

    assignments = record_assignments(lambda: list(listing.curves(past, future, word, count + 1, point)))
    rank = min(float(1 + (point - 1) * step), past)
    exact = double_precision.exceedance_distribution(past, rank, future).pmf(count)
    return _build_trace(assignments, f"Y({point})", exact)


def _record_table_assignments(past: int, future: int, rank: int) -> list[Assignment]:
    """Check that the 7094 could print this table and rank, and return all the assignments that compute the table."""
    _require_in_range("--past", past, 1, LARGEST_IN_TABLES["L"], "the 7094's tables")
    _require_in_range("--future", future, 1, LARGEST_IN_TABLES["N"], "the 7094's tables")
    _require_in_range("--rank", rank, 1, past, f"L = {past}")
    return record_assignments(lambda: listing.table(past, future))


def _require_in_range(flag: str, value: int, minimum: int, maximum: int, context: str) -> None:
    """Raise InputError unless the option's value is within the inclusive range. `context` says what sets the range."""
    if not minimum <= value <= maximum:
        raise InputError(
            Option(flag, value), f" is out of range. For {context}, it must be from {minimum} to {maximum}."
        )


def _step_as_word(step: Decimal) -> float:
    """Return the word that the 7094 would read for this step. Raise InputError if a card cannot hold the step."""
    if step < 0:
        raise InputError(Option("--step", step), " is out of range: the step cannot be negative")
    punch_card((None, None, step), OPTIONS)  # raises InputError if the step has too many digits for its field
    try:
        return nearest_word(step)
    except RangeError:
        raise InputError(
            Option("--step", step),
            " is out of range: on the 7094, a non-zero number must be between 1.5E-39 and 1.7E38",
        ) from None


def _build_trace(assignments: list[Assignment], name: str, exact: SupportsFloat) -> Trace:
    """Build the trace of the last assignment to the variable `name`, keeping only the assignments it depends on."""
    result = next(assignment for assignment in reversed(assignments) if assignment.name == name)
    # An assignment uses only earlier ones, so one backward pass finds all of its dependencies.
    needed = {result}
    for assignment in reversed(assignments):
        if assignment in needed:
            needed.update(assignment.uses)
    steps = tuple(_to_step(assignment) for assignment in assignments if assignment in needed)
    (field,) = write_reals(np.array([result.word.value], np.float64))
    return Trace(steps, field.decode().lstrip(), float(exact))


def _to_step(assignment: Assignment) -> Step:
    """Convert a recorded assignment to the `Step` that users see."""
    word = assignment.word
    trap = assignment.trap.value if assignment.trap else None
    return Step(assignment.statement, assignment.name, f"{word.bits:012o}", float(word.value), trap)


def _format_row(statement: str, name: str, word: str, value: str, trap: str | None) -> str:
    """Format one row of a trace's text in fixed columns, with a description of the trap if there is one."""
    trap_description = _TRAP_DESCRIPTIONS[trap] if trap else ""
    return f"{statement:11}{name:11}{word:15}{value:18}{trap_description}".rstrip()


def _format_value(value: float) -> str:
    """Format a value to ten significant digits, which distinguish any two words. Integers get no trailing zeros."""
    if value % 1 == 0:
        return f"{value:.10g}"
    return f"{value:#.10g}"
