"""What a user may say about how a file is to be read."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from edne.errors import InputError
from edne.tabular.cells import rough_value, tidy

Codes = Iterable[str | float] | str | float | None
Where = Mapping[str, object] | Iterable[str] | str | None

DECIMALS = ("point", "comma")
DATE_ORDERS = ("day-first", "month-first")


@dataclass(frozen=True)
class Options:
    sheet: str | None
    decimal: str | None
    missing: tuple[str, ...]
    keep: tuple[float, ...]
    where: tuple[tuple[str, str], ...]
    date_order: str | None


def options(
    sheet: str | None = None,
    decimal: str | None = None,
    missing: Codes = (),
    keep: Codes = (),
    where: Where = None,
    date_order: str | None = None,
) -> Options:
    for name, value, choices in ("decimal", decimal, DECIMALS), ("date_order", date_order, DATE_ORDERS):
        if value not in (None, *choices):
            raise InputError(f'{name} must be "{choices[0]}" or "{choices[1]}", not {value!r}')
    kept = [rough_value(code) for code in _texts(keep)]
    if None in kept:
        raise InputError(f"keep must be a number, such as -9, not {_texts(keep)[kept.index(None)]!r}")
    return Options(
        sheet,
        decimal,
        _texts(missing),
        tuple(code for code in kept if code is not None),
        _conditions(where),
        date_order,
    )


def _texts(codes: Codes) -> tuple[str, ...]:
    several = codes if isinstance(codes, Iterable) and not isinstance(codes, str) else [codes]
    return tuple(tidy(str(code)) for code in several if code is not None)


def _conditions(where: Where) -> tuple[tuple[str, str], ...]:
    if isinstance(where, Mapping):
        return tuple((str(column), tidy(str(value))) for column, value in where.items())
    conditions = [condition.partition("=") for condition in _texts(where)]
    for column, equals, _ in conditions:
        if not column or not equals:
            raise InputError(f"where must be COLUMN=VALUE, such as site_no=01234567, not {column + equals!r}")
    return tuple((column.strip(), value.strip()) for column, _, value in conditions)
