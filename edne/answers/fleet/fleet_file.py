"""A fleet's file, with a row for each life or for each interval of age, read into a life table."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from edne.answers.fleet.life_table import ROUNDING, Ages, Lives, exposure_up_to, removals_at, steps_in
from edne.common.arrays import Mask, Reals
from edne.common.text_files import printable
from edne.errors import InputError, Message, Option
from edne.tabular import (
    CENSORED_STATUSES,
    FAILED_STATUSES,
    MEASURED,
    CellKind,
    DataTable,
    Note,
    cell_kind,
    normalise_name,
    pooled_series_notes,
    prefix_notes,
    quote_cell,
    read_numbers,
    read_values,
    unused_keyword_notes,
)
from edne.theory.arguments import LARGEST_SIZE

ColumnName = str | int | None

_LARGEST = 1e100
_USUAL_SPLIT = 10
_A_COUNT = f"a whole count, from 0 to {LARGEST_SIZE:,}"
_AN_ENTRY = "an age of entry: from 0, for a unit that was seen from new, up to the row's own age"

_REMOVED, _RUNNING, _RETIRED = 1, 0, -1
_WORDS = (
    dict.fromkeys(FAILED_STATUSES, _REMOVED)
    | dict.fromkeys(("running", *CENSORED_STATUSES), _RUNNING)
    | {"retired": _RETIRED}
)
_DID_IT_FAIL = {"1": _REMOVED, "true": _REMOVED, "0": _RUNNING, "false": _RUNNING}
_IS_IT_CENSORED = {"1": _RUNNING, "true": _RUNNING, "0": _REMOVED, "false": _REMOVED}
_UNITS = "h|hrs?|hours|days|weeks|months|years|cycles|landings|starts|km|miles"
_UNITS_OF_AGE = re.compile(f"(?i){_UNITS}")
_WITH_UNIT = re.compile(rf"(?i)(?P<name>.+?)(?:[ _]in)?(?:[ _]|(?=[(\[]))(?P<unit>\(.+\)|\[.+\]|{_UNITS})")
_NAMED_CENSORED = re.compile(r"((is|right)[ _.-]?)?censored\??")
_NAMED_FOR_SURVIVORS = re.compile("cens|susp|surviv|running|alive|active|service")


@dataclass(frozen=True)
class Columns:
    """A fleet's columns, as the user named them."""

    age: ColumnName = None
    status: ColumnName = None
    count: ColumnName = None
    entry: ColumnName = None


class FleetFile(NamedTuple):
    table: DataTable
    used: list[int]  # its columns, that of the ages first
    lives: Lives
    notes: list[Note]
    has_censored: bool = False  # units, which are taken to be running
    passed_over: tuple[int, ...] = ()  # columns, each with a caution

    @property
    def unit(self) -> str:
        """The unit of age, if the header gives one: under the name, in it, or as it."""
        name = self.table.names[self.used[0]]
        if under_name := self.table.unit(self.used[0]).strip("()[]"):
            return printable(under_name)
        if in_name := _WITH_UNIT.fullmatch(name):
            return printable(in_name["unit"].strip("()[] "))
        return name if _UNITS_OF_AGE.fullmatch(name) else ""

    @property
    def detailed_notes(self) -> tuple[Note, ...]:
        return prefix_notes(self.table.name, self.notes)

    def age(self, age: float) -> str:
        return f"{age:,.10g} {self.unit}".rstrip()


def read_fleet(table: DataTable, named: Columns, width: float, limit: float, split: int | None) -> FleetFile:
    there = Message("There are: ", table.describe_columns(range(len(table.names))), ".")
    age = _column_of_ages(table, named.age)
    if age is None:
        raise InputError(f'{table.name}: there is no column "age". Name it with ', Option("--column"), ". ", there)
    status = _column(table, named.status, "status", "censored")
    if status is not None:
        found = _by_life(table, age, status, named, Ages(width, split or _USUAL_SPLIT, limit))
    elif table.has("running"):
        _refuse_flags_for_lives(split=split, count=named.count, entry=named.entry)
        found = _by_interval(table, age, Ages(width, 1, limit))
    else:
        needs = Message(
            'a column "status" (or name it with ', Option("--status"), '), or "running" for a file grouped by age'
        )
        raise InputError(f"{table.name}: it needs ", needs, ". ", there)
    _refuse_empty(table, found.lives)
    idle = [f"--{name.replace('_', '-')}" for name in table.options.given if name in ("date_column", "date_order")]
    unused = [
        *_unused_numbers(table, [*found.used, *found.passed_over]),
        *unused_keyword_notes(idle, "a life table goes by ages, and needs no dates"),
    ]
    return found._replace(notes=[*found.notes, *map(Note, unused), *pooled_series_notes(table, age, None)])


def _column_of_ages(table: DataTable, named: ColumnName) -> int | None:
    """The name need not be given with its unit."""
    wanted = normalise_name(str(named or "age"))
    with_units = [_WITH_UNIT.fullmatch(name) for name in table.names]
    matches = [index for index, found in enumerate(with_units) if found and normalise_name(found["name"]) == wanted]
    return matches[0] if len(matches) == 1 and not table.has(wanted) else _column(table, named, "age")


def _column(table: DataTable, named: ColumnName, *usual_names: str) -> int | None:
    if named is not None:
        return table.find(named)
    return next((table.find(name) for name in usual_names if table.has(name)), None)


def _by_life(table: DataTable, age: int, status: int, named: Columns, ages: Ages) -> FleetFile:
    found = read_values(table, age)
    reached = found.values
    _require(table, age, _is_age(reached) & (found.censoring == MEASURED), "an age: a measured number, 0 or more")
    fates = _fates(table, status)
    notes = [*found.notes, *_notes_on_ones(table, status)]

    count = _optional(table, "count", named.count, [age, status], _is_count, _A_COUNT)
    entry = _optional(
        table, "entry", named.entry, [age, status, *count.used], lambda at: _is_age(at) & (at <= reached), _AN_ENTRY
    )
    counts = np.ones(len(reached)) if count.numbers is None else count.numbers
    entries = np.zeros(len(reached)) if entry.numbers is None else entry.numbers
    notes += [*count.notes, *entry.notes]

    observed = (counts > 0) & ((entries < reached) | (entries == 0))
    if (unseen := (fates == _REMOVED) & (counts > 0) & ~observed).any():
        first = table.lines(unseen)[0]
        says = f"a removal at the very age of entry, as on line {first}, has no exposure and is not counted"
        notes.append(Note(says))
    oldest = float(reached[observed].max(initial=0))
    intervals = steps_in(min(oldest, ages.limit), ages.width, "age")
    exposure = exposure_up_to(reached, counts * observed, ages.width, intervals)
    exposure -= exposure_up_to(entries, counts * observed, ages.width, intervals)
    _refuse_unobserved_ages(table, exposure, ages.width)
    removals = removals_at(reached, counts * (observed & (fates == _REMOVED)), ages, intervals)

    running = fates == _RUNNING
    rates = ages.width * removals / exposure
    lives = Lives(ages, rates, exposure, removals, oldest, reached[running], counts[running])
    has_censored = _is_named_censored(table, status) or not _statuses_in(table, status).isdisjoint(CENSORED_STATUSES)
    used, passed_over = [age, status, *count.used, *entry.used], (*count.passed_over, *entry.passed_over)
    return FleetFile(table, used, lives, notes, has_censored, passed_over)


class _Optional(NamedTuple):
    """What came of looking for a column that a file need not have."""

    numbers: Reals | None = None
    used: tuple[int, ...] = ()
    passed_over: tuple[int, ...] = ()
    notes: tuple[Note, ...] = ()


def _optional(
    table: DataTable, flag: str, named: ColumnName, used: list[int], holds: Callable[[Reals], Mask], rule: str
) -> _Optional:
    index = _column(table, named, flag)
    if index is None or (index in used and named is None):
        return _Optional()
    if index in used:
        raise InputError(
            f"{table.name}: ",
            Option(f"--{flag}"),
            " names a column that is already in use: ",
            table.describe_columns([index]),
        )
    if named is None and (what := _something_else(table, index, holds)):
        says = f"the column {quote_cell(table.title(index))} holds {what}, and is passed over"
        note = Note(says, caution="unused_column", remedy=f"To use it, give each row {rule}")
        return _Optional(passed_over=(index,), notes=(note,))
    return _Optional(_numbers(table, index, holds, rule), used=(index,))


def _something_else(table: DataTable, index: int, holds: Callable[[Reals], Mask]) -> str:
    """What a column holds, if it has the usual name by chance. A few wrong numbers are a slip, and are refused."""
    try:
        values, _ = read_numbers(table, index)
    except InputError:
        return "text or dates"
    if np.isnan(values).any():
        return "blanks"
    return "other numbers" if holds(values).mean() <= 0.5 else ""


def _fates(table: DataTable, status: int) -> Reals:
    if _is_named_censored(table, status):
        meanings, rule = _WORDS | _IS_IT_CENSORED, "removed (or 0, FALSE), running (or 1, TRUE), or retired"
    else:
        meanings = _WORDS | _DID_IT_FAIL
        rule = (
            "removed (or failed, failure, fail, F, 1, TRUE), running (or censored, suspended, S, 0, FALSE), or retired"
        )
    words, which = table.column(status).distinct()
    fates: Reals = np.array([meanings.get(_plain_status(word), np.nan) for word in words])[which]
    _require(table, status, ~np.isnan(fates), f"a status: {rule}")
    return fates


def _statuses_in(table: DataTable, status: int) -> set[str]:
    words, _ = table.column(status).distinct()
    return set(map(_plain_status, words))


def _plain_status(word: str) -> str:
    """A status in lower case, and with 1.0 as 1."""
    return re.sub("[.,]0+$", "", normalise_name(word))


def _is_named_censored(table: DataTable, status: int) -> bool:
    return bool(_NAMED_CENSORED.fullmatch(normalise_name(table.names[status])))


def _notes_on_ones(table: DataTable, status: int) -> Iterator[Note]:
    """Under a name such as "cens" or "alive", a 1 could mean either."""
    name = table.title(status)
    is_doubtful = _NAMED_FOR_SURVIVORS.search(normalise_name(name)) and not _is_named_censored(table, status)
    if is_doubtful and not _statuses_in(table, status).isdisjoint(_DID_IT_FAIL):
        says = f"under {quote_cell(name)}, 1 and TRUE are taken to mean removed"
        yield Note(says, caution="status", remedy='If they mean running, name it "censored"')


def _by_interval(table: DataTable, age: int, ages: Ages) -> FleetFile:
    width, positions = ages.width, np.arange(len(table.rows), dtype=np.float64)
    rule = Message(
        f"the start of its interval: the ages must be 0, {width:g}, {2 * width:g} and so on, as ",
        Option("--interval"),
        " says",
    )
    _numbers(table, age, lambda starts: np.abs(starts / width - positions) < 1e-6, rule)
    used = [age, table.find("running")]
    running, oldest = _counts(table, table.find("running")), len(positions) * width
    intervals = steps_in(min(oldest, ages.limit), width, "age")

    if table.has("rate") and not (table.has("exposure") and table.has("removals")):
        used.append(table.find("rate"))
        rates, exposure, removals = _ready_rates(table, ages.limit)[:intervals], None, None
    else:
        used += [table.find("exposure"), table.find("removals")]
        exposure = _numbers(table, table.find("exposure"), _is_exposure, "an exposure above 0")[:intervals]
        removals = _counts(table, table.find("removals"))[:intervals]
        rates = width * removals / exposure
    lives = Lives(ages, rates, exposure, removals, oldest, positions * width, running)
    return FleetFile(table, used, lives, list(table.notes))


def _ready_rates(table: DataTable, limit: float) -> Reals:
    rates = _numbers(table, table.find("rate"), lambda rates: (rates >= 0) & (rates <= 1), "a rate, from 0 to 1")
    if rates[-1] < 1 / _LARGEST and limit == math.inf:
        raise InputError(
            table.place(-1), ": the last rate is 0, so units would last for ever. Give a ", Option("--limit"), "."
        )
    return rates


def _numbers(table: DataTable, index: int, holds: Callable[[Reals], Mask], rule: str | Message) -> Reals:
    """A column with no gap or censored value, all of which keeps a rule."""
    values, censoring = read_numbers(table, index)
    gaps = np.isin(values, table.options.missing_numbers)
    _require(table, index, holds(values) & (censoring == MEASURED) & ~gaps, rule)
    return values


def _counts(table: DataTable, index: int) -> Reals:
    return _numbers(table, index, _is_count, _A_COUNT)


def _is_age(values: Reals) -> Mask:
    return (values >= 0) & (values < _LARGEST)


def _is_count(values: Reals) -> Mask:
    is_whole: Mask = values == np.floor(values)
    return is_whole & (values >= 0) & (values <= LARGEST_SIZE)


def _is_exposure(values: Reals) -> Mask:
    return (values > 1 / _LARGEST) & (values < _LARGEST)


def _unused_numbers(table: DataTable, used: list[int]) -> Iterator[str]:
    """Such a column may be counts or ages of entry under another name, and leaving those out would spoil the answer."""
    unused = [index for index in range(len(table.names)) if index not in used and _holds_numbers(table, index)]
    if unused:
        flags = "--count names a column of how many units a row stands for, and --entry one of ages at first sight"
        yield f"numbers that are not used: {table.describe_columns(unused)}. With a row for each life, {flags}"


def _holds_numbers(table: DataTable, index: int) -> bool:
    kinds = [cell_kind(cell) for cell in table.sample[index]]
    return kinds.count(CellKind.NUMBER) > kinds.count(CellKind.WORDS) + kinds.count(CellKind.DATE)


def _require(table: DataTable, index: int, holds: Mask, rule: str | Message) -> None:
    if not holds.all():
        row = int(holds.argmin())
        cell = table.column(index)[row]
        raise InputError(table.place(row), f": {quote_cell(cell) if cell else 'a blank'} is not ", rule)


def _refuse_flags_for_lives(**given: object) -> None:
    for flag, value in given.items():
        if value is not None:
            raise InputError(
                Option(f"--{flag}"), " needs a row for each life, and this file has a row for each interval"
            )


def _refuse_unobserved_ages(table: DataTable, exposure: Reals, width: float) -> None:
    """New units pass through every age, so every interval needs a rate."""
    unobserved = exposure < width * ROUNDING / 2
    if unobserved.any():
        start = int(unobserved.argmax())
        stop = start + int(np.append(unobserved[start:], False).argmin())
        problem = f"no unit was under observation at ages {start * width:,.10g} to {stop * width:,.10g}"
        raise InputError(
            f"{table.name}: {problem}, so there is no exposure to give a rate there. Use an ",
            Option("--interval"),
            " wide enough to reach ages that were.",
        )


def _refuse_empty(table: DataTable, lives: Lives) -> None:
    if not lives.running_counts.sum():
        raise InputError(f"{table.name}: no unit is running, so there is nothing to forecast")
    if lives.running_counts.sum() > LARGEST_SIZE:
        raise InputError(f"{table.name}: over {LARGEST_SIZE:,} units are running, which is the limit")
    if not len(lives.rates):
        raise InputError(f"{table.name}: there is no exposure, as no unit has run while under observation")
    if lives.removals is not None and not lives.removals.sum():
        raise InputError(
            f"{table.name}: no removal is counted, so there is no rate. One at or past ",
            Option("--limit"),
            " does not count.",
        )
