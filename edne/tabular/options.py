"""What a user may say about how a file is to be read."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Integral

from edne.errors import InputError
from edne.tabular.cells import rough_value, tidy

Codes = Iterable[str | float] | str | float | None
Where = Mapping[str, object] | Iterable[str] | str | None

DECIMALS = ("point", "comma")
DATE_ORDERS = ("day-first", "month-first", "year-first")


@dataclass(frozen=True)
class Options:
    """None leaves a choice to the reader. Lines count from 1, blank ones too."""

    sheet: str | None
    decimal: str | None
    missing_numbers: tuple[float, ...]  # codes for a gap, such as -9999
    missing_words: tuple[str, ...]  # and such as "dry"
    keep: tuple[float, ...]
    where: tuple[tuple[str, str], ...]
    header_line: int | None  # 0 if there is no header
    last_line: int | None
    date_column: str | int | None  # a name, or a position from 1
    date_order: str | None


def options(
    sheet: str | None = None,
    decimal: str | None = None,
    missing: Codes = (),
    keep: Codes = (),
    where: Where = None,
    date_order: str | None = None,
    header_line: int | None = None,
    last_line: int | None = None,
    date_column: str | int | None = None,
) -> Options:
    """The keywords of `read_record`, checked."""
    missing_numbers, missing_words = _numbers_and_words(missing)
    kept_numbers, kept_words = _numbers_and_words(keep)
    if kept_words:
        raise InputError(f"keep must be a number, such as -9, not {kept_words[0]!r}")
    header_line = _line("header_line", header_line, least=0)
    last_line = _line("last_line", last_line, least=1)
    if header_line and last_line and last_line <= header_line:
        raise InputError(f"--last-line {last_line} leaves no data below --header-line {header_line}")
    return Options(
        sheet=sheet,
        decimal=_choice("decimal", decimal, DECIMALS),
        missing_numbers=missing_numbers,
        missing_words=missing_words,
        keep=kept_numbers,
        where=_conditions(where),
        header_line=header_line,
        last_line=last_line,
        date_column=date_column,
        date_order=_choice("date_order", date_order, DATE_ORDERS),
    )


def _choice(name: str, value: str | None, choices: tuple[str, ...]) -> str | None:
    if value is not None and value not in choices:
        *others, last = (f'"{choice}"' for choice in choices)
        raise InputError(f"{name} must be {', '.join(others)} or {last}, not {value!r}")
    return value


def _line(name: str, line: int | None, least: int) -> int | None:
    if line is None:
        return None
    if isinstance(line, bool) or not isinstance(line, Integral) or line < least:
        raise InputError(f"{name} must be a whole number, {least} or more, not {line!r}")
    return int(line)


def _texts(codes: Codes) -> list[str]:
    several = codes if isinstance(codes, Iterable) and not isinstance(codes, str) else [codes]
    return [tidy(str(code)) for code in several if code is not None]


def _numbers_and_words(codes: Codes) -> tuple[tuple[float, ...], tuple[str, ...]]:
    values = {text: rough_value(text) for text in _texts(codes)}
    numbers = tuple(value for value in values.values() if value is not None)
    words = tuple(text for text, value in values.items() if value is None)
    return numbers, words


def _conditions(where: Where) -> tuple[tuple[str, str], ...]:
    if isinstance(where, Mapping):
        return tuple((str(column), tidy(str(value))) for column, value in where.items())
    conditions = [condition.partition("=") for condition in _texts(where)]
    for column, equals, _ in conditions:
        if not column or not equals:
            raise InputError(f"where must be COLUMN=VALUE, such as site_no=01234567, not {column + equals!r}")
    return tuple((column.strip(), value.strip()) for column, _, value in conditions)
