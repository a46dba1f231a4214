"""What a user may say about how a file is to be read. The commands' flags and Python's keywords follow from it."""

import inspect
import typing
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from numbers import Integral
from typing import TYPE_CHECKING, Any, NamedTuple, TypedDict, TypeVar

from edne.errors import InputError, Option
from edne.pickle_compat import old_name_lookup_for
from edne.tabular.parsing.cells import clean_cell, try_parse_number

if TYPE_CHECKING:
    from typing_extensions import Unpack as Unpack  # which every type checker brings
else:
    Unpack = getattr(typing, "Unpack", typing.Optional)  # Python 3.10 has none, and needs only something to subscript

Codes = Iterable[str | float] | str | float | None
Where = Mapping[str, object] | Iterable[str] | str | None
Function = TypeVar("Function", bound=Callable[..., object])

DECIMALS = ("point", "comma")
DATE_ORDERS = ("day-first", "month-first", "year-first")


class UnknownKeyword(InputError, TypeError):
    """Bad input, which Python itself would call a TypeError."""


class Condition(NamedTuple):
    column: str
    text: str
    is_wanted: bool  # or else its rows are left out


class ReadKeywords(TypedDict, total=False):
    """The fields of `ReadOptions`, as a type checker needs them for `**reading`."""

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


def _option(help: str, default: object = None, **flag: object) -> Any:
    """`flag` is what else argparse is told."""
    return field(default=default, metadata={"help": help, **flag})


@dataclass(frozen=True)
class ReadOptions:
    """None leaves a choice to the reader. Lines count from 1, blank ones too."""

    where: Where = _option(
        "only the rows with this value (with !=, the others); may be repeated", metavar="COLUMN=VALUE", action="append"
    )
    sheet: str | None = _option("a workbook's sheet (default: the first visible one with numbers)", metavar="NAME")
    encoding: str | None = _option("a text file's encoding as Python names it, such as shift_jis", metavar="NAME")
    decimal: str | None = _option("the decimal mark, if numbers could be read both ways", choices=DECIMALS)
    header_line: int | None = _option("the line that names the columns, or 0 if there is none", metavar="N", type=int)
    last_line: int | None = _option(
        "the last line of the data; no row up to it is taken for a footer", metavar="N", type=int
    )
    date_column: str | int | None = _option(
        "the column that dates the rows: a name, or a position from 1", metavar="NAME"
    )
    date_order: str | None = _option("how to read a date such as 01/02/03", choices=DATE_ORDERS)
    missing: Codes = _option("a code for a gap, like -9999", (), metavar="CODE", action="append")
    keep: Codes = _option("a real value that looks like such a code", (), metavar="VALUE", action="append")

    def __post_init__(self) -> None:
        for name in "missing", "keep":  # an iterator can be read only once
            object.__setattr__(self, name, tuple(_texts(getattr(self, name))))
        if kept_words := _words(self.keep):
            raise InputError(f"keep must be a number, such as -9, not {kept_words[0]!r}")
        _check_line("header_line", self.header_line, least=0)
        _check_line("last_line", self.last_line, least=1)
        if self.header_line and self.last_line and self.last_line <= self.header_line:
            raise InputError(
                Option("--last-line", self.last_line),
                " leaves no data below ",
                Option("--header-line", self.header_line),
            )
        for each in fields(self):
            _check_choice(each.name, getattr(self, each.name), each.metadata.get("choices"))
        _ = self.conditions  # so that a bad one is refused before the file is read

    @staticmethod
    def of(keywords: Mapping[str, Any]) -> "ReadOptions":
        names = [each.name for each in fields(ReadOptions)]
        for keyword in keywords:
            if keyword not in names:
                advice = f"Those for reading are {', '.join(names)}"
                if keyword in ("level", "period"):  # flags that may be repeated
                    advice = f"Give the list `{keyword}s`"
                raise UnknownKeyword(f"there is no keyword {keyword!r}. {advice}.")
        return ReadOptions(**keywords)

    @property
    def given(self) -> list[str]:
        return [each.name for each in fields(self) if getattr(self, each.name) not in (None, ())]

    @cached_property
    def missing_numbers(self) -> tuple[float, ...]:
        """Codes for a gap, such as -9999."""
        return _numbers(self.missing)

    @cached_property
    def missing_words(self) -> tuple[str, ...]:
        """Words for a gap, such as "dry"."""
        return _words(self.missing)

    @cached_property
    def kept_numbers(self) -> tuple[float, ...]:
        return _numbers(self.keep)

    @cached_property
    def conditions(self) -> tuple[Condition, ...]:
        if isinstance(self.where, Mapping):
            return tuple(Condition(str(column), clean_cell(str(value)), True) for column, value in self.where.items())
        return tuple(map(_condition, _texts(self.where)))


def accepts_read_options(function: Function) -> Function:
    """Add the options to what `help` shows of a public function that takes them as `**reading`.

    The signature gains the options, and loses the annotations, which NumPy's types would spell out to 1,400 characters.
    """
    *own, _ = inspect.signature(function).parameters.values()
    parameters = [each.replace(annotation=each.empty) for each in own]
    described = ["Other Parameters", "----------------"]
    for each in fields(ReadOptions):
        parameters.append(inspect.Parameter(each.name, inspect.Parameter.KEYWORD_ONLY, default=each.default))
        choices = " or ".join(f'"{choice}"' for choice in each.metadata.get("choices", ()))
        meaning = each.metadata["help"].replace("may be repeated", 'a list, such as ["site=Mill"], or a mapping')
        described += [f"{each.name} : {choices}" if choices else each.name, f"    {meaning[0].upper()}{meaning[1:]}."]

    vars(function)["__signature__"] = inspect.Signature(parameters)
    own_words = inspect.cleandoc(function.__doc__ or "")
    function.__doc__ = own_words.replace("Examples\n", "\n".join([*described, "", "Examples\n"]))
    return function


def _condition(text: str) -> Condition:
    before, equals, value = text.partition("=")
    column = before.removesuffix("!").strip()
    if not column or not equals:
        raise InputError(f"where must be COLUMN=VALUE, such as site_no=01234567, or COLUMN!=VALUE, not {text!r}")
    return Condition(column, value.strip(), is_wanted=not before.endswith("!"))


def _check_choice(name: str, value: object, choices: tuple[str, ...] | None) -> None:
    if choices and value is not None and value not in choices:
        *others, last = (f'"{choice}"' for choice in choices)
        raise InputError(f"{name} must be {', '.join(others)} or {last}, not {value!r}")


def _check_line(name: str, line: int | None, least: int) -> None:
    if line is not None and (isinstance(line, bool) or not isinstance(line, Integral) or line < least):
        raise InputError(f"{name} must be a whole number, {least} or more, not {line!r}")


def _texts(codes: Codes) -> list[str]:
    several = codes if isinstance(codes, Iterable) and not isinstance(codes, str) else [codes]
    return list(dict.fromkeys(clean_cell(str(code)) for code in several if code is not None))


def _numbers(codes: Codes) -> tuple[float, ...]:
    return tuple(value for value in map(try_parse_number, _texts(codes)) if value is not None)


def _words(codes: Codes) -> tuple[str, ...]:
    return tuple(text for text in _texts(codes) if try_parse_number(text) is None)


__getattr__ = old_name_lookup_for(__name__)  # for the pickles of earlier releases
