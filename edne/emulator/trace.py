"""The assignments behind one printed value."""

from dataclasses import dataclass
from decimal import Decimal
from typing import SupportsFloat

import numpy as np

from edne.emulator import double, listing
from edne.emulator.cards import LARGEST_IN_TABLES, LARGEST_ON_CARD, OPTIONS
from edne.emulator.curves import point_count
from edne.emulator.limits import MOST_POINTS, smallest_step
from edne.emulator.punch import punch_card
from edne.emulator.stepper import Assignment, assignments_in
from edne.errors import InputError
from edne.ibm7094.reading import RangeError, nearest_word
from edne.ibm7094.writing import write_reals


@dataclass(frozen=True)
class Trace:
    steps: tuple[Assignment, ...]  # the last is the value itself
    printed: str
    exact: float


def trace_probability(past: int, future: int, rank: int, count: int) -> Trace:
    assignments = _table(past, future, rank)
    _require("--count", count, 0, future, f"N = {future}")
    return _trace(assignments, f"P({rank},{count + 1})", double.law(past, rank, future).pmf(count))


def trace_mean(past: int, future: int, rank: int) -> Trace:
    return _trace(_table(past, future, rank), f"XMEAN({rank})", double.law(past, rank, future).mean())


def trace_sdev(past: int, future: int, rank: int) -> Trace:
    return _trace(_table(past, future, rank), f"STDEV({rank})", double.law(past, rank, future).std())


def trace_point(past: int, future: int, step: Decimal, point: int, count: int) -> Trace:
    """The exact value is at the step as it was typed, as under `--arithmetic double`."""
    _require("--past", past, 1, LARGEST_ON_CARD, "a card")
    _require("--future", future, 1, LARGEST_ON_CARD, "a card")
    _require("--count", count, 0, future, f"N = {future}")
    word = _step_as_read(step)
    points = point_count(past, word)
    if points > MOST_POINTS:
        rule = f"a curve holds {MOST_POINTS}. The smallest step that fits is {smallest_step(past)}"
        raise InputError(f"--step {step} gives {points:.6g} points at L = {past}, and {rule}.")
    _require("--point", point, 1, points, f"a curve of L = {past} in steps of {step}")

    assignments = assignments_in(lambda: list(listing.curves(past, future, word, count + 1, point)))
    rank = min(float(1 + (point - 1) * step), past)
    return _trace(assignments, f"Y({point})", double.law(past, rank, future).pmf(count))


def _table(past: int, future: int, rank: int) -> list[Assignment]:
    _require("--past", past, 1, LARGEST_IN_TABLES["L"], "the 7094's tables")
    _require("--future", future, 1, LARGEST_IN_TABLES["N"], "the 7094's tables")
    _require("--rank", rank, 1, past, f"L = {past}")
    return assignments_in(lambda: listing.table(past, future))


def _require(flag: str, value: int, least: int, most: int, setting: str) -> None:
    if not least <= value <= most:
        raise InputError(f"{flag} {value}: the 7094 printed no such value. For {setting}, give {least} to {most}.")


def _step_as_read(step: Decimal) -> float:
    if step < 0:
        raise InputError(f"--step {step}: DELM cannot be negative")
    punch_card((None, None, step), OPTIONS)  # refuses more digits than a card holds
    try:
        return nearest_word(step)
    except RangeError:
        raise InputError(f"--step {step} is out of range: a 7094 real lies between 1.5E-39 and 1.7E38") from None


def _trace(assignments: list[Assignment], name: str, exact: SupportsFloat) -> Trace:
    result = next(assignment for assignment in reversed(assignments) if assignment.name == name)
    needed = {result}
    for assignment in reversed(assignments):
        if assignment in needed:
            needed.update(assignment.uses)
    steps = tuple(assignment for assignment in assignments if assignment in needed)
    (field,) = write_reals(np.array([result.word.value], np.float64))
    return Trace(steps, field.decode().lstrip(), float(exact))
