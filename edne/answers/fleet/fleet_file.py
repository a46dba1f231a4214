"""Reading a fleet's file into a life table. The file has a row for each life, or a row for each interval of age."""

import math
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from edne.answers.fleet.life_table import (
    ROUNDING_TOLERANCE,
    AgeGrid,
    LifeTable,
    count_steps,
    exposure_by_interval,
    removals_by_interval,
)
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

ColumnName = str | int | None  # a name, a position from 1, or None for the default
Validator = Callable[[Reals], Mask]  # returns True for each acceptable value

_MAX_MAGNITUDE = 1e100  # keeps the arithmetic far from overflow
_DEFAULT_SPLIT = 10
_COUNT_REQUIREMENT = f"a valid count (a whole number from 0 to {LARGEST_SIZE:,})"
_ENTRY_REQUIREMENT = "an entry age between 0 (for a unit observed from new) and the age in that row"

_REMOVED = 1
_RUNNING = 0
_RETIRED = -1  # left the fleet without failing, so it adds only exposure
_STATUS_WORDS = (
    dict.fromkeys(FAILED_STATUSES, _REMOVED)
    | dict.fromkeys(("running", *CENSORED_STATUSES), _RUNNING)
    | {"retired": _RETIRED}
)
_FAILURE_INDICATORS = {"1": _REMOVED, "true": _REMOVED, "0": _RUNNING, "false": _RUNNING}
_CENSORING_INDICATORS = {"1": _RUNNING, "true": _RUNNING, "0": _REMOVED, "false": _REMOVED}
_UNITS = "h|hrs?|hours|days|weeks|months|years|cycles|landings|starts|km|miles"
_UNITS_OF_AGE = re.compile(f"(?i){_UNITS}")
# Such as "age (days)", "age_days" or "age in days".
_NAME_WITH_UNIT = re.compile(rf"(?i)(?P<name>.+?)(?:[ _]in)?(?:[ _]|(?=[(\[]))(?P<unit>\(.+\)|\[.+\]|{_UNITS})")
_CENSORED_NAMES = re.compile(r"((is|right)[ _.-]?)?censored\??")
_SURVIVOR_NAMES = re.compile("cens|susp|surviv|running|alive|active|service")


@dataclass(frozen=True)
class FleetColumns:
    """The columns that the user chose for each role. None means the column with the default name."""

    age: ColumnName = None
    status: ColumnName = None
    count: ColumnName = None
    entry: ColumnName = None


class FleetFile(NamedTuple):
    """A fleet's file, with the life table that was built from it."""

    table: DataTable
    used_columns: list[int]  # starting with the ages
    life_table: LifeTable
    notes: list[Note]
    has_censored: bool = False  # True if any units are described as censored, and so are assumed to be running
    skipped_columns: tuple[int, ...] = ()  # named "count" or "entry" but unusable; each has a caution

    @property
    def unit(self) -> str:
        """The unit of age, from a row of units or the age column's name, or an empty string if neither gives one."""
        age_column = self.used_columns[0]
        name = self.table.names[age_column]
        unit_row_cell = self.table.unit(age_column).strip("()[]")
        if unit_row_cell:
            return printable(unit_row_cell)
        if match := _NAME_WITH_UNIT.fullmatch(name):
            return printable(match["unit"].strip("()[] "))
        return name if _UNITS_OF_AGE.fullmatch(name) else ""

    @property
    def detailed_notes(self) -> tuple[Note, ...]:
        """The notes, each prefixed with the file's name."""
        return prefix_notes(self.table.name, self.notes)

    def format_age(self, age: float) -> str:
        """Format an age with its unit, such as "1,200 hours"."""
        return f"{age:,.10g} {self.unit}".rstrip()


def read_fleet(
    table: DataTable, column_names: FleetColumns, width: float, limit: float, split: int | None
) -> FleetFile:
    """Build a life table with intervals of the given `width` from a fleet's table, or raise InputError.

    A table with a status column has a row for each life. Otherwise, one with a "running" column has a row for each
    interval. `limit` is the age of forced removal, or infinity, and `split` is the number of steps in an interval.
    """
    if table.options.left_conditions or table.options.right_conditions:
        raise InputError(
            Option("--left-censored" if table.options.left_conditions else "--right-censored"),
            ' does not apply to a fleet. Mark each life as "failed" or "running" in a column, and name it with ',
            Option("--status"),
            ".",
        )
    available = Message("The columns are: ", table.describe_columns(range(len(table.names))), ".")
    age_column = _find_age_column(table, column_names.age)
    if age_column is None:
        raise InputError(
            f'{table.name}: there is no column "age". Choose the column of ages with ',
            Option("--column"),
            ". ",
            available,
        )
    status_column = _find_column(table, column_names.status, "status", "censored")
    if status_column is not None:
        ages = AgeGrid(width, split or _DEFAULT_SPLIT, limit)
        file = _read_individual_lives(table, age_column, status_column, column_names, ages)
    elif table.has_column("running"):
        _reject_per_life_options(split=split, count=column_names.count, entry=column_names.entry)
        file = _read_grouped_intervals(table, age_column, AgeGrid(width, 1, limit))
    else:
        needs = Message(
            'a "status" column (or one chosen with ',
            Option("--status"),
            '), or a "running" column if it is grouped by age',
        )
        raise InputError(f"{table.name}: the table needs ", needs, ". ", available)
    _check_forecast_is_possible(table, file.life_table)
    date_flags = [
        f"--{name.replace('_', '-')}" for name in table.options.specified_names if name in ("date_column", "date_order")
    ]
    messages = [
        *_unused_numeric_column_messages(table, [*file.used_columns, *file.skipped_columns]),
        *unused_keyword_notes(date_flags, "a life table is based on ages, not dates"),
    ]
    return file._replace(notes=[*file.notes, *map(Note, messages), *pooled_series_notes(table, age_column, None)])


def _find_age_column(table: DataTable, requested: ColumnName) -> int | None:
    """Return the requested column, by default "age", or None. The header may add a unit, as in "age (days)"."""
    wanted = normalise_name(str(requested or "age"))
    matches = [_NAME_WITH_UNIT.fullmatch(name) for name in table.names]
    with_unit = [index for index, match in enumerate(matches) if match and normalise_name(match["name"]) == wanted]
    if len(with_unit) == 1 and not table.has_column(wanted):
        return with_unit[0]
    return _find_column(table, requested, "age")


def _find_column(table: DataTable, requested: ColumnName, *default_names: str) -> int | None:
    """Return the requested column or, if there was no request, the first default that the table has, or None."""
    if requested is not None:
        return table.find_column(requested)
    return next((table.find_column(name) for name in default_names if table.has_column(name)), None)


def _read_individual_lives(
    table: DataTable, age_column: int, status_column: int, column_names: FleetColumns, ages: AgeGrid
) -> FleetFile:
    """Build the life table from a row for each life, with its age, its status, and optionally a count and entry age."""
    observations = read_values(table, age_column)
    final_ages = observations.values
    is_measured_age = _is_valid_age(final_ages) & (observations.censoring == MEASURED)
    _require_valid_cells(table, age_column, is_measured_age, "a valid age (an uncensored number, 0 or greater)")
    statuses = _read_statuses(table, status_column)
    notes = [*observations.notes, *_ambiguous_status_notes(table, status_column)]

    def is_valid_entry(entry_ages: Reals) -> Mask:
        return _is_valid_age(entry_ages) & (entry_ages <= final_ages)

    used_columns = [age_column, status_column]
    count = _read_optional_column(table, "count", column_names.count, used_columns, _is_valid_count, _COUNT_REQUIREMENT)
    used_columns += count.used_columns
    entry = _read_optional_column(table, "entry", column_names.entry, used_columns, is_valid_entry, _ENTRY_REQUIREMENT)
    used_columns += entry.used_columns
    counts = np.ones(len(final_ages)) if count.numbers is None else count.numbers
    entry_ages = np.zeros(len(final_ages)) if entry.numbers is None else entry.numbers
    notes += [*count.notes, *entry.notes]

    is_observed = (counts > 0) & ((entry_ages < final_ages) | (entry_ages == 0))
    is_removed = statuses == _REMOVED
    is_removed_at_entry = is_removed & (counts > 0) & ~is_observed
    if is_removed_at_entry.any():
        line = table.lines(is_removed_at_entry)[0]
        notes.append(
            Note(f"skipped any unit that was removed at its entry age (first on line {line}), as it has no exposure")
        )
    oldest = float(final_ages[is_observed].max(initial=0))
    interval_count = count_steps(min(oldest, ages.limit), ages.width, "age")
    exposure = exposure_by_interval(final_ages, counts * is_observed, ages.width, interval_count)
    exposure -= exposure_by_interval(entry_ages, counts * is_observed, ages.width, interval_count)
    _require_exposure_at_all_ages(table, exposure, ages.width)
    removals = removals_by_interval(final_ages, counts * (is_observed & is_removed), ages, interval_count)

    is_running = statuses == _RUNNING
    rates = ages.width * removals / exposure
    life_table = LifeTable(ages, rates, exposure, removals, oldest, final_ages[is_running], counts[is_running])
    has_censored = _is_named_censored(table, status_column) or _has_any_status(table, status_column, CENSORED_STATUSES)
    skipped_columns = (*count.skipped_columns, *entry.skipped_columns)
    return FleetFile(table, used_columns, life_table, notes, has_censored, skipped_columns)


class _OptionalColumn(NamedTuple):
    """The result of looking for an optional column. The defaults mean that the table does not have it."""

    numbers: Reals | None = None
    used_columns: tuple[int, ...] = ()  # its index, if it was read
    skipped_columns: tuple[int, ...] = ()  # its index, if it exists but was unusable
    notes: tuple[Note, ...] = ()


def _read_optional_column(
    table: DataTable, role: str, requested: ColumnName, used_columns: list[int], is_valid: Validator, requirement: str
) -> _OptionalColumn:
    """Read the column for a `role` ("count" or "entry"), which is also its default name and its option's name.

    A column that the user did not request is skipped, with a caution, if it evidently holds something else. Otherwise
    a value that fails `is_valid` raises InputError, which quotes `requirement`.
    """
    index = _find_column(table, requested, role)
    if index is None or (index in used_columns and requested is None):
        return _OptionalColumn()
    if index in used_columns:
        raise InputError(
            f"{table.name}: ",
            Option(f"--{role}"),
            " names a column that is already in use: ",
            table.describe_columns([index]),
        )
    if requested is None:
        contents = _describe_unusable_contents(table, index, is_valid)
        if contents:
            message = f"the column {quote_cell(table.title(index))} was ignored, because it contains {contents}"
            note = Note(message, caution="unused_column", remedy=f"To use it, give each row {requirement}")
            return _OptionalColumn(skipped_columns=(index,), notes=(note,))
    return _OptionalColumn(_read_valid_numbers(table, index, is_valid, requirement), used_columns=(index,))


def _describe_unusable_contents(table: DataTable, index: int, is_valid: Validator) -> str:
    """Return a phrase for what a column holds if it has text, blanks or at least 50% invalid numbers; otherwise "".

    Such a column has a default name by coincidence. A few invalid numbers are mistakes, which are reported as errors.
    """
    try:
        values, _ = read_numbers(table, index)
    except InputError:
        return "text or dates"
    if np.isnan(values).any():
        return "missing values"
    if is_valid(values).mean() <= 0.5:
        return "too many invalid numbers"
    return ""


def _read_statuses(table: DataTable, status_column: int) -> Reals:
    """Return _REMOVED, _RUNNING or _RETIRED for each row, or raise InputError for an unknown status.

    1 and TRUE mean removed, except in a column named "censored", where they mean running.
    """
    if _is_named_censored(table, status_column):
        meanings = _STATUS_WORDS | _CENSORING_INDICATORS
        choices = "removed (or 0, FALSE), running (or 1, TRUE), or retired"
    else:
        meanings = _STATUS_WORDS | _FAILURE_INDICATORS
        choices = (
            "removed (or failed, failure, fail, F, 1, TRUE), running (or censored, suspended, S, 0, FALSE), or retired"
        )
    texts, text_indices = table.column(status_column).distinct()
    statuses: Reals = np.array([meanings.get(_normalise_status(text), np.nan) for text in texts])[text_indices]
    _require_valid_cells(table, status_column, ~np.isnan(statuses), f"a recognised status. Use {choices}.")
    return statuses


def _has_any_status(table: DataTable, status_column: int, statuses: Iterable[str]) -> bool:
    """Return True if any cell of the status column, once normalised, is one of `statuses`."""
    texts, _ = table.column(status_column).distinct()
    return not {_normalise_status(text) for text in texts}.isdisjoint(statuses)


def _normalise_status(text: str) -> str:
    """Return a status in lower case, with "1.0" written as "1"."""
    return re.sub("[.,]0+$", "", normalise_name(text))


def _is_named_censored(table: DataTable, status_column: int) -> bool:
    return bool(_CENSORED_NAMES.fullmatch(normalise_name(table.names[status_column])))


def _ambiguous_status_notes(table: DataTable, status_column: int) -> Iterator[Note]:
    """Yield a note if the statuses are 1 and 0 under a name such as "cens" or "alive", where 1 might mean running."""
    name = table.title(status_column)
    is_ambiguous_name = _SURVIVOR_NAMES.search(normalise_name(name)) and not _is_named_censored(table, status_column)
    if is_ambiguous_name and _has_any_status(table, status_column, _FAILURE_INDICATORS):
        message = f"in the column {quote_cell(name)}, 1 and TRUE are assumed to mean removed"
        yield Note(message, caution="status", remedy='If they mean running, rename the column "censored"')


def _read_grouped_intervals(table: DataTable, age_column: int, ages: AgeGrid) -> FleetFile:
    """Build the life table from a row for each interval, with the units running and exposure and removals or a rate."""
    width = ages.width
    positions = np.arange(len(table.rows), dtype=np.float64)
    requirement = Message(
        "the expected start of this age interval. To match ",
        Option("--interval"),
        f", the ages must be 0, {width:g}, {2 * width:g} and so on.",
    )
    _read_valid_numbers(table, age_column, lambda starts: np.abs(starts / width - positions) < 1e-6, requirement)
    used_columns = [age_column, table.find_column("running")]
    running = _read_counts(table, table.find_column("running"))
    oldest = len(positions) * width
    interval_count = count_steps(min(oldest, ages.limit), width, "age")

    if table.has_column("rate") and not (table.has_column("exposure") and table.has_column("removals")):
        used_columns.append(table.find_column("rate"))
        rates = _read_rates(table, ages.limit)[:interval_count]
        exposure = None
        removals = None
    else:
        exposure_column = table.find_column("exposure")
        removals_column = table.find_column("removals")
        used_columns += [exposure_column, removals_column]
        exposure = _read_valid_numbers(
            table, exposure_column, _is_valid_exposure, "a valid exposure (a number greater than 0)"
        )
        exposure = exposure[:interval_count]
        removals = _read_counts(table, removals_column)[:interval_count]
        rates = width * removals / exposure
    life_table = LifeTable(ages, rates, exposure, removals, oldest, positions * width, running)
    return FleetFile(table, used_columns, life_table, list(table.notes))


def _read_rates(table: DataTable, limit: float) -> Reals:
    """Read the "rate" column. Raise InputError for a rate outside 0 to 1, or a last rate of 0 with no age limit."""
    rates = _read_valid_numbers(
        table,
        table.find_column("rate"),
        lambda rates: (rates >= 0) & (rates <= 1),
        "a valid rate (a number from 0 to 1)",
    )
    if rates[-1] < 1 / _MAX_MAGNITUDE and limit == math.inf:
        raise InputError(
            table.location(-1),
            ": the last rate is 0, so the oldest units would never be removed. Set an age limit with ",
            Option("--limit"),
            ".",
        )
    return rates


def _read_valid_numbers(table: DataTable, index: int, is_valid: Validator, requirement: str | Message) -> Reals:
    """Read a column of numbers. Raise InputError, quoting `requirement`, if any is missing, censored or invalid."""
    values, censoring = read_numbers(table, index)
    is_missing = np.isin(values, table.options.missing_numbers)
    _require_valid_cells(table, index, is_valid(values) & (censoring == MEASURED) & ~is_missing, requirement)
    return values


def _read_counts(table: DataTable, index: int) -> Reals:
    """Read a column of non-negative whole numbers, or raise InputError."""
    return _read_valid_numbers(table, index, _is_valid_count, _COUNT_REQUIREMENT)


def _is_valid_age(values: Reals) -> Mask:
    return (values >= 0) & (values < _MAX_MAGNITUDE)


def _is_valid_count(values: Reals) -> Mask:
    is_whole: Mask = values == np.floor(values)
    return is_whole & (values >= 0) & (values <= LARGEST_SIZE)


def _is_valid_exposure(values: Reals) -> Mask:
    return (values > 1 / _MAX_MAGNITUDE) & (values < _MAX_MAGNITUDE)


def _unused_numeric_column_messages(table: DataTable, known_columns: list[int]) -> Iterator[str]:
    """Yield a message that lists the numeric columns which are not among `known_columns`, if there are any.

    They may be counts or entry ages under another name, and ignoring those would make the forecast wrong.
    """
    unused = [
        index for index in range(len(table.names)) if index not in known_columns and _is_mostly_numeric(table, index)
    ]
    if unused:
        subject = "this numeric column was" if len(unused) == 1 else "these numeric columns were"
        flags = "use --count for a column of unit counts, or --entry for the ages at which observation began"
        yield f"{subject} not used: {table.describe_columns(unused)}. If the file has one row per unit, {flags}"


def _is_mostly_numeric(table: DataTable, index: int) -> bool:
    kinds = [cell_kind(cell) for cell in table.sample[index]]
    return kinds.count(CellKind.NUMBER) > kinds.count(CellKind.TEXT) + kinds.count(CellKind.DATE)


def _require_valid_cells(table: DataTable, index: int, is_valid: Mask, requirement: str | Message) -> None:
    """Raise InputError for a column's first invalid cell, if any, saying that it is not `requirement`."""
    if not is_valid.all():
        row = int(is_valid.argmin())
        cell = table.column(index)[row]
        raise InputError(table.location(row), f": {quote_cell(cell) if cell else 'an empty cell'} is not ", requirement)


def _reject_per_life_options(**options: object) -> None:
    """Raise InputError if any of these options, which need a row for each life, is not None."""
    for name, value in options.items():
        if value is not None:
            raise InputError(
                Option(f"--{name}"),
                " applies only to a table with one row per unit, but this one has one row per age interval",
            )


def _require_exposure_at_all_ages(table: DataTable, exposure: Reals, width: float) -> None:
    """Raise InputError if any interval has no exposure. New units pass through every age, so each needs a rate."""
    is_unobserved = exposure < width * ROUNDING_TOLERANCE / 2
    if is_unobserved.any():
        start = int(is_unobserved.argmax())
        stop = start + int(np.append(is_unobserved[start:], False).argmin())
        problem = f"no unit was under observation at ages {start * width:,.10g} to {stop * width:,.10g}"
        raise InputError(
            f"{table.name}: {problem}, so the removal rate there cannot be estimated. Use a wider ",
            Option("--interval"),
            ", so that every interval includes some observed ages.",
        )


def _check_forecast_is_possible(table: DataTable, life_table: LifeTable) -> None:
    """Raise InputError if there are no running units or too many, no exposure, or no removals."""
    running_count = life_table.running_counts.sum()
    if not running_count:
        raise InputError(f"{table.name}: no unit is running, so there is nothing to forecast")
    if running_count > LARGEST_SIZE:
        raise InputError(f"{table.name}: the number of running units exceeds the limit of {LARGEST_SIZE:,}")
    if not len(life_table.rates):
        raise InputError(
            f"{table.name}: no unit has any operating time under observation, so removal rates cannot be estimated"
        )
    if life_table.removals is not None and not life_table.removals.sum():
        consequence = ", so removal rates cannot be estimated"
        if math.isfinite(life_table.ages.limit):
            raise InputError(f"{table.name}: there are no removals at ages below ", Option("--limit"), consequence)
        raise InputError(f"{table.name}: there are no removals{consequence}")
