"""Formats that announce themselves. Each is an entry of data, so a new one changes no logic."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Flag:
    """A code in one column that qualifies the rows."""

    column: str
    codes: str  # a pattern
    meaning: str
    limits: tuple[str, int] | None = None  # the column that it makes a limit, below (-1) or above; or else rows go


@dataclass(frozen=True)
class Dialect:
    sign: bytes = rb"(?!)"  # matches at the start of the line by which it is known
    names: tuple[str, ...] | None = None  # None if that line holds them, and empty if there are none
    preface: bool = False  # whether the data start below the sign, whatever stands above it
    no_data: bytes = b""  # lines of its own, such as units or formats
    card: bytes = b""  # fixed columns: the data cards, with a group for each cell
    evident: str = "(?!)"  # the column that needs no --column
    fills: Mapping[str, float] = field(default_factory=dict)  # the gap code of each column whose name matches
    zeros: tuple[str, ...] = ()  # words that mean 0
    flags: tuple[Flag, ...] = ()
    rejected: bytes = rb"(?!)"  # its group lists the first and last of each range of water years to leave out
    century: int | None = None  # of two-digit years
    day_starts_at: int = 0  # the hour before which a time belongs to the day before, and so perhaps to the year before


PLAIN = Dialect()

_PEAK_FLAGS = (
    Flag("peak_cd", "[7O]", "a historic or opportunistic peak, outside the systematic record (peak_cd 7 or O)"),
    Flag("peak_cd", "4", "less than the value given (peak_cd 4)", ("peak_va", -1)),
    Flag("peak_cd", "8", "greater than the value given (peak_cd 8)", ("peak_va", 1)),
    Flag("gage_ht_cd", "4", "below the height given (gage_ht_cd 4)", ("gage_ht", -1)),
)

DIALECTS = {
    "USGS RDB": Dialect(
        sign=rb'(?=[^#\n]*(?:agency_cd\W+site_no|peak_va\W+peak_cd))"?\w.*',
        preface=True,
        no_data=rb'"?[0-9]*[sdn][^\w\n]+[0-9]*[sdn]\b',
        evident=r"peak_va|[0-9]+_[0-9]{5}(_[0-9]{5})?|mean_va",
        zeros=("Dry", "ZFl"),
        flags=_PEAK_FLAGS,
    ),
    "USGS WATSTORE": Dialect(
        sign=rb"3[0-9]{8}[0-9 ]{7}[12][0-9]{3}[0-9 ]{4}[0-9. ]{6}[0-9.]",
        names=("site_no", "peak_dt", "peak_va", "peak_cd", "gage_ht", "gage_ht_cd"),
        card=rb"3(.{15})(.{8})(.{7})(.{12})(.{8})(.{4})",
        evident="peak_va",
        flags=_PEAK_FLAGS,
    ),
    "NDBC": Dialect(
        sign=rb"#?YY(?:YY)?\W+MM\W+DD\W+hh\W.*\b(?:WD|WDIR|WSPD|WVHT)\b",
        preface=True,
        no_data=rb"#yr",
        fills={
            "WDIR|WD|MWD|GDR|ATMP|WTMP|DEWP": 999,
            "WSPD|GST|WVHT|DPD|APD|VIS|PTDY|TIDE": 99,
            "PRES|BAR|GTIME": 9999,
        },
        century=1900,
    ),
    "NRFA annual maxima": Dialect(
        sign=rb"\[AM Values\](?=(?s:.*)\[END\])",
        names=("date", "flow", "stage"),
        preface=True,
        no_data=rb"\[END\]",
        evident="flow",
        rejected=rb"\[AM Rejected\]([^\[]*)",
        day_starts_at=9,
    ),
    "eHYD": Dialect(sign=rb"Werte:[^\w\n]*(?=\n)", names=(), preface=True),
}

_HEAD = 40_000  # bytes, beyond the comments that open a file, in which a dialect must announce itself


def dialect_of(text: bytes) -> tuple[Dialect, int]:
    """The dialect, and the row of its sign."""
    head = b"\n" + text[: max(0, text.rfind(b"\n#", 0, 10 * _HEAD)) + _HEAD]
    for dialect in DIALECTS.values():
        if sign := re.search(b"\n" + dialect.sign, head):
            return dialect, head.count(b"\n", 0, sign.start())
    return PLAIN, 0


def cards_as_text(text: bytes, dialect: Dialect) -> bytes:
    """With tabs between the cells, and an empty line for a card of another kind."""
    cards = (re.match(dialect.card, line.ljust(80)) for line in text.splitlines())
    return b"".join(b"\t".join(card.groups()) + b"\n" if card else b"\n" for card in cards)
