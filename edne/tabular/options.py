"""The options for reading a table. The command-line flags and the Python keywords are both generated from them."""

import inspect
import typing
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from numbers import Integral
from typing import TYPE_CHECKING, Any, NamedTuple, TypedDict, TypeVar

from edne.errors import InputError, Option
from edne.pickle_compat import old_name_lookup_for
from edne.tabular.parsing.cells import clean_cell, normalise_name, try_parse_number

if TYPE_CHECKING:
    from typing_extensions import Unpack as Unpack  # Every type checker includes this module.
else:
    Unpack = getattr(typing, "Unpack", typing.Optional)  # Python 3.10 lacks Unpack. Any subscriptable will do.

Codes = Iterable[str | float] | str | float | None
Where = Mapping[str, object] | Iterable[str] | str | None
Function = TypeVar("Function", bound=Callable[..., object])

DECIMALS = ("point", "comma")
DATE_ORDERS = ("day-first", "month-first", "year-first")


class UnknownKeyword(InputError, TypeError):
    """An unknown keyword argument. It is also a TypeError, which is what Python itself would raise."""


class Condition(NamedTuple):
    """One condition of --where, --left-censored or --right-censored: COLUMN=TEXT or COLUMN!=TEXT."""

    column: str
    text: str
    is_wanted: bool  # True for =, which selects the rows with the text, and False for !=, which selects the others


class ReadKeywords(TypedDict, total=False):
    """The fields of `ReadOptions` as a TypedDict, so that type checkers can check `**reading` arguments."""

    where: Where
    sheet: str | None
    encoding: str | None
    decimal: str | None
    header_line: int | None
    last_line: int | None
    date_column: str | int | None
    date_order: str | None
    missing: Codes
    keep: Codes
    zero: Codes
    left_censored: Where
    right_censored: Where


def _option(help: str, default: object = None, **argparse_settings: object) -> Any:
    """Return a dataclass field whose metadata hold the help text and other argparse settings of its flag."""
    return field(default=default, metadata={"help": help, **argparse_settings})


@dataclass(frozen=True)
class ReadOptions:
    """The user's choices about how a table is read. Creating one with an invalid value raises InputError.

    None lets the reader decide. Lines count from 1, including blank lines.
    """

    where: Where = _option(
        "keep only the rows with this value, or exclude them with COLUMN!=VALUE",
        metavar="COLUMN=VALUE",
        action="append",
    )
    sheet: str | None = _option(
        "the sheet of a workbook to read (default: the first visible sheet that has numbers)", metavar="NAME"
    )
    encoding: str | None = _option("the encoding of a text file, such as utf-8 or shift_jis", metavar="NAME")
    decimal: str | None = _option("the decimal mark, for ambiguous numbers such as 1,250", choices=DECIMALS)
    header_line: int | None = _option(
        "the number of the line that names the columns, or 0 if there is no header", metavar="N", type=int
    )
    last_line: int | None = _option(
        "the number of the last line of data; no row up to this line is skipped as a footer", metavar="N", type=int
    )
    date_column: str | int | None = _option(
        "the column that holds the dates, by name or by position (the first is 1)", metavar="NAME"
    )
    date_order: str | None = _option("the order of day, month and year in a date such as 01/02/03", choices=DATE_ORDERS)
    missing: Codes = _option("a missing-value code to skip, such as -9999", (), metavar="CODE", action="append")
    keep: Codes = _option(
        "a value to read as data, although it looks like a missing-value code", (), metavar="VALUE", action="append"
    )
    zero: Codes = _option('a text that means zero, such as "no rain"', (), metavar="TEXT", action="append")
    left_censored: Where = _option(
        "the rows whose value is an upper bound (<x), such as non-detects",
        metavar="COLUMN=VALUE",
        action="append",
    )
    right_censored: Where = _option(
        "the rows whose value is a lower bound (>x), such as run-outs",
        metavar="COLUMN=VALUE",
        action="append",
    )

    def __post_init__(self) -> None:
        """Convert `missing`, `keep` and `zero` to tuples of strings, and validate the options."""
        for name in "missing", "keep", "zero":  # Each may be an iterator, which can be read only once.
            object.__setattr__(self, name, tuple(_as_distinct_strings(getattr(self, name))))
        if kept_words := _non_numeric_codes(self.keep):
            raise InputError(Option("--keep"), f" must be a number, such as -9, not {kept_words[0]!r}")
        _check_line_number("header_line", self.header_line, minimum=0)
        _check_line_number("last_line", self.last_line, minimum=1)
        if self.header_line and self.last_line and self.last_line <= self.header_line:
            raise InputError(
                Option("--last-line", self.last_line),
                " leaves no data below ",
                Option("--header-line", self.header_line),
            )
        for option in fields(self):
            _check_choice(option.name, getattr(self, option.name), option.metadata.get("choices"))
        for text in self.zero_texts:
            if text in map(normalise_name, _as_distinct_strings(self.missing)):
                raise InputError(
                    Option("--zero"),
                    " and ",
                    Option("--missing"),
                    f' were both given "{text}". Give it to only one of them.',
                )
        # Parsing the conditions now rejects a malformed one before the file is read.
        _ = self.conditions, self.left_conditions, self.right_conditions

    @staticmethod
    def from_keywords(keywords: Mapping[str, Any]) -> "ReadOptions":
        """Build the options from keyword arguments. Raise UnknownKeyword if a keyword is not a reading option."""
        names = [option.name for option in fields(ReadOptions)]
        for keyword in keywords:
            if keyword not in names:
                advice = f"The keywords for reading data are {', '.join(names)}"
                if keyword in ("level", "period"):  # These flags can be repeated, so their keywords are plural.
                    advice = f"Use `{keyword}s`, which takes a list"
                raise UnknownKeyword(f"there is no keyword {keyword!r}. {advice}.")
        return ReadOptions(**keywords)

    @property
    def specified_names(self) -> list[str]:
        """The names of the options that the user set."""
        return [option.name for option in fields(self) if getattr(self, option.name) not in (None, ())]

    @cached_property
    def missing_numbers(self) -> tuple[float, ...]:
        """The user's missing-value codes that are numbers, such as -9999."""
        return _numeric_codes(self.missing)

    @cached_property
    def missing_words(self) -> tuple[str, ...]:
        """The user's missing-value codes that are not numbers, such as "dry"."""
        return _non_numeric_codes(self.missing)

    @cached_property
    def kept_numbers(self) -> tuple[float, ...]:
        """The numbers that the user says are real values, although they look like missing-value codes."""
        return _numeric_codes(self.keep)

    @cached_property
    def conditions(self) -> tuple[Condition, ...]:
        """The `where` option, parsed into conditions."""
        return _parse_conditions("--where", self.where, "site_no=01234567")

    @cached_property
    def left_conditions(self) -> tuple[Condition, ...]:
        """The `left_censored` option, parsed into conditions."""
        return _parse_conditions("--left-censored", self.left_censored, "qualifier=ND")

    @cached_property
    def right_conditions(self) -> tuple[Condition, ...]:
        """The `right_censored` option, parsed into conditions."""
        return _parse_conditions("--right-censored", self.right_censored, "status=runout")

    @cached_property
    def zero_numbers(self) -> tuple[float, ...]:
        """The user's codes for zero that are plain numbers, such as -1."""
        return _numeric_codes([text for text in self.zero_texts if not text.startswith(("<", ">"))])

    @cached_property
    def zero_texts(self) -> tuple[str, ...]:
        """The user's texts for zero, in lower case and with single spaces."""
        return tuple(map(normalise_name, _as_distinct_strings(self.zero)))


def accepts_read_options(function: Function) -> Function:
    """Decorate a public function that takes `**reading`, so that its signature and docstring list the reading options.

    This changes only what `help` shows. The signature also loses its annotations, because NumPy's types would expand
    it to 1,400 characters. The options are described just before the docstring's Examples section.
    """
    *own_parameters, _ = inspect.signature(function).parameters.values()
    parameters = [parameter.replace(annotation=parameter.empty) for parameter in own_parameters]
    section_lines = ["Other Parameters", "----------------"]
    for option in fields(ReadOptions):
        parameters.append(inspect.Parameter(option.name, inspect.Parameter.KEYWORD_ONLY, default=option.default))
        heading = option.name
        choices = option.metadata.get("choices")
        if choices:
            heading += " : " + " or ".join(f'"{choice}"' for choice in choices)
        meaning = option.metadata["help"]
        if option.metadata.get("metavar") == "COLUMN=VALUE":
            meaning += '; a list, such as ["column=text"], or a mapping'
        section_lines += [heading, f"    {meaning[0].upper()}{meaning[1:]}."]

    vars(function)["__signature__"] = inspect.Signature(parameters)
    docstring = inspect.cleandoc(function.__doc__ or "")
    section = "\n".join(section_lines)
    function.__doc__ = docstring.replace("Examples\n", f"{section}\n\nExamples\n")
    return function


def _parse_conditions(flag: str, given: Where, example: str) -> tuple[Condition, ...]:
    """Parse an option's conditions. A mapping gives one equality for each of its items."""
    if isinstance(given, Mapping):
        return tuple(Condition(str(column), clean_cell(str(value)), is_wanted=True) for column, value in given.items())
    return tuple(_parse_condition(flag, text, example) for text in _as_distinct_strings(given))


def _parse_condition(flag: str, text: str, example: str) -> Condition:
    """Parse COLUMN=VALUE or COLUMN!=VALUE. Raise InputError if the text has neither form."""
    left_side, equals_sign, value = text.partition("=")
    column = left_side.removesuffix("!").strip()
    if not column or not equals_sign:
        raise InputError(Option(flag), f" must be COLUMN=VALUE, such as {example}, or COLUMN!=VALUE, not {text!r}")
    return Condition(column, value.strip(), is_wanted=not left_side.endswith("!"))


def _check_choice(name: str, value: object, choices: tuple[str, ...] | None) -> None:
    """Raise InputError if an option has a fixed set of choices, and its value is neither None nor one of them."""
    if choices and value is not None and value not in choices:
        quoted = [f'"{choice}"' for choice in choices]
        raise InputError(Option.for_keyword(name), f" must be {', '.join(quoted[:-1])} or {quoted[-1]}, not {value!r}")


def _check_line_number(name: str, line: int | None, minimum: int) -> None:
    """Raise InputError unless `line` is None or an integer of at least `minimum`."""
    if line is not None and (isinstance(line, bool) or not isinstance(line, Integral) or line < minimum):
        raise InputError(Option.for_keyword(name), f" must be a whole number, {minimum} or more, not {line!r}")


def _as_distinct_strings(values: Codes) -> list[str]:
    """Convert one value, or an iterable of values, to a list of cleaned strings without duplicates or None."""
    if isinstance(values, str) or not isinstance(values, Iterable):
        values = [] if values is None else [values]
    return list(dict.fromkeys(clean_cell(str(value)) for value in values if value is not None))


def _numeric_codes(codes: Codes) -> tuple[float, ...]:
    """Return the codes that are numbers, as floats."""
    return tuple(value for value in map(try_parse_number, _as_distinct_strings(codes)) if value is not None)


def _non_numeric_codes(codes: Codes) -> tuple[str, ...]:
    return tuple(text for text in _as_distinct_strings(codes) if try_parse_number(text) is None)


__getattr__ = old_name_lookup_for(__name__)  # for the pickles of earlier releases
