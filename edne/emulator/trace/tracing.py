"""The assignments behind one printed value."""

import sys
from dataclasses import asdict, dataclass
from decimal import Decimal
from typing import Any, SupportsFloat

import numpy as np

from edne.emulator.arguments import as_typed, whole
from edne.emulator.compute import double_precision, listing
from edne.emulator.compute.curves import point_count
from edne.emulator.compute.limits import MOST_POINTS, smallest_step
from edne.emulator.reader.card_formatting import punch_card
from edne.emulator.reader.cards import LARGEST_IN_TABLES, LARGEST_ON_CARD, OPTIONS
from edne.emulator.trace.stepper import Assignment, assignments_in
from edne.errors import InputError, Option
from edne.ibm7094.input_conversion import RangeError, nearest_word
from edne.ibm7094.output_conversion import write_reals
from edne.ibm7094.word import Trap

_TRAPS = {Trap.UNDERFLOW.value: "underflow: set to zero", Trap.OVERFLOW.value: "overflow: set to the largest word"}


@dataclass(frozen=True)
class Step:
    """One assignment: its `statement`, the variable's `name`, its `word` in octal, its `value`, and any `trap`."""

    statement: str
    name: str
    word: str
    value: float
    trap: str | None


@dataclass(frozen=True, repr=False)
class Trace:
    """What `trace` found. It prints as the command's text, and its attributes are the command's JSON keys.

    Attributes
    ----------
    steps : tuple of Step
        The assignments on which the value depends, in order. The last is the value itself.
    printed : str
        The value as the 7094 printed it.
    exact : float
        The true value.
    """

    steps: tuple[Step, ...]
    printed: str
    exact: float

    def __repr__(self) -> str:
        lines = [_line("statement", "name", "word, octal", "value", None)]
        lines += (_line(step.statement, step.name, step.word, _decimal(step.value), step.trap) for step in self.steps)
        exact = _decimal(self.exact) if self.exact >= sys.float_info.min else "below 2.3e-308"
        return "\n".join([*lines, "", f"Printed under E17.8 as {self.printed}. The exact value is {exact}."])

    def to_dict(self) -> dict[str, Any]:
        """The command's JSON, in which only a step that underflows or overflows has a `trap`."""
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
        L and N.
    rank : int, optional
        For a table, its column: 1 is the largest. Give one of `count`, `mean` and `sdev` with it.
    point : int, optional
        For a curve, its point, from 1. Give `step` and `count` with it.
    step : float, optional
        That curve's step in rank.
    count : int, optional
        Trace the chance of this many exceedances.
    mean, sdev : bool
        Trace the table's MEAN or SDEV.

    Returns
    -------
    Trace
        Print it for the command's text. It has `steps`, `printed`, `exact` and `to_dict()`.

    Examples
    --------
    >>> import edne
    >>> found = edne.trace(past=17, future=4, rank=1, count=0)
    >>> [step.name for step in found.steps], found.printed
    (['RL', 'RLPN', 'P(1,1)'], '0.80952381E 00')
    """
    past, future = whole(past, "--past"), whole(future, "--future")
    if (count is not None) + bool(mean) + bool(sdev) != 1:
        raise InputError(
            "give one of ", Option("--count"), ", ", Option("--mean", True), " and ", Option("--sdev", True)
        )
    if rank is not None and point is None:
        if step is not None:
            raise InputError(
                Option("--step"),
                " is for a curve, and goes with ",
                Option("--point"),
                " in place of ",
                Option("--rank"),
            )
        if count is None:
            return (trace_mean if mean else trace_sdev)(past, future, whole(rank, "--rank"))
        return trace_probability(past, future, whole(rank, "--rank"), whole(count, "--count"))
    if point is None or rank is not None:
        raise InputError("give either ", Option("--rank"), ", for a table, or ", Option("--point"), ", for a curve")
    if step is None:
        raise InputError(Option("--point"), " needs ", Option("--step"), ", the DELM of its curve")
    if count is None:
        raise InputError("a curve has no MEAN or SDEV; ", Option("--point"), " goes with ", Option("--count"))
    return trace_point(past, future, as_typed(step), whole(point, "--point"), whole(count, "--count"))


def trace_probability(past: int, future: int, rank: int, count: int) -> Trace:
    assignments = _table(past, future, rank)
    _require("--count", count, 0, future, f"N = {future}")
    return _trace(assignments, f"P({rank},{count + 1})", double_precision.law(past, rank, future).pmf(count))


def trace_mean(past: int, future: int, rank: int) -> Trace:
    return _trace(_table(past, future, rank), f"XMEAN({rank})", double_precision.law(past, rank, future).mean())


def trace_sdev(past: int, future: int, rank: int) -> Trace:
    return _trace(_table(past, future, rank), f"STDEV({rank})", double_precision.law(past, rank, future).std())


def trace_point(past: int, future: int, step: Decimal, point: int, count: int) -> Trace:
    """Trace a curve's point. The exact value is at the step as it was typed, as under `--arithmetic double`."""
    _require("--past", past, 1, LARGEST_ON_CARD, "a card")
    _require("--future", future, 1, LARGEST_ON_CARD, "a card")
    _require("--count", count, 0, future, f"N = {future}")
    word = _step_as_read(step)
    points = point_count(past, word)
    if points > MOST_POINTS:
        rule = f"a curve holds {MOST_POINTS}. The smallest step that fits is {smallest_step(past)}"
        raise InputError(Option("--step", step), f" gives {points:.6g} points at L = {past}, and {rule}.")
    _require("--point", point, 1, points, f"a curve of L = {past} in steps of {step}")

    assignments = assignments_in(lambda: list(listing.curves(past, future, word, count + 1, point)))
    rank = min(float(1 + (point - 1) * step), past)
    return _trace(assignments, f"Y({point})", double_precision.law(past, rank, future).pmf(count))


def _table(past: int, future: int, rank: int) -> list[Assignment]:
    _require("--past", past, 1, LARGEST_IN_TABLES["L"], "the 7094's tables")
    _require("--future", future, 1, LARGEST_IN_TABLES["N"], "the 7094's tables")
    _require("--rank", rank, 1, past, f"L = {past}")
    return assignments_in(lambda: listing.table(past, future))


def _require(flag: str, value: int, least: int, most: int, setting: str) -> None:
    if not least <= value <= most:
        raise InputError(
            Option(flag, value), f": the 7094 printed no such value. For {setting}, give {least} to {most}."
        )


def _step_as_read(step: Decimal) -> float:
    if step < 0:
        raise InputError(Option("--step", step), ": DELM cannot be negative")
    punch_card((None, None, step), OPTIONS)  # refuses more digits than a card holds
    try:
        return nearest_word(step)
    except RangeError:
        raise InputError(
            Option("--step", step), " is out of range: a 7094 real lies between 1.5E-39 and 1.7E38"
        ) from None


def _trace(assignments: list[Assignment], name: str, exact: SupportsFloat) -> Trace:
    result = next(assignment for assignment in reversed(assignments) if assignment.name == name)
    needed = {result}
    for assignment in reversed(assignments):
        if assignment in needed:
            needed.update(assignment.uses)
    steps = tuple(
        Step(each.statement, each.name, f"{each.word.bits:012o}", float(each.word.value), each.trap and each.trap.value)
        for each in assignments
        if each in needed
    )
    (field,) = write_reals(np.array([result.word.value], np.float64))
    return Trace(steps, field.decode().lstrip(), float(exact))


def _line(statement: str, name: str, word: str, value: str, trap: str | None) -> str:
    return f"{statement:11}{name:11}{word:15}{value:18}{_TRAPS[trap] if trap else ''}".rstrip()


def _decimal(value: float) -> str:
    # Ten digits tell any two words apart.
    return f"{value:.10g}" if value % 1 == 0 else f"{value:#.10g}"
