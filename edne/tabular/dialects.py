"""Formats that announce themselves. Each is an entry of data, so a new one changes no logic."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum


class Effect(Enum):
    LESS = "less than it says"
    GREATER = "greater than it says"
    GAP = "no observation"


@dataclass(frozen=True)
class Flag:
    """A code in one column that sets its whole row aside."""

    column: str
    codes: str  # a pattern
    meaning: str


@dataclass(frozen=True)
class Qualifier:
    """A code in one column that qualifies the value in another."""

    of: str  # a pattern for the name of the values' column, in lower case
    column: str  # in which {} stands for that name
    codes: str  # a pattern
    effect: Effect
    meaning: str


@dataclass(frozen=True)
class Fill:
    """Numbers that stand for gaps."""

    columns: str  # a pattern for their names
    codes: tuple[float, ...]
    meaning: str = "this format's fill for a missing value"


@dataclass(frozen=True)
class Dialect:
    sign: bytes = rb"(?!)"  # matches at the start of the line by which it is known
    preface: bool = False  # whether the data start below the sign, whatever stands above it
    names: tuple[str, ...] | None = None  # None if the sign's line holds them, and empty if there are none
    no_data: bytes = b""  # lines of its own, such as units or formats
    card: bytes = b""  # fixed columns: a line of data, with a group for each cell
    day: bytes = b""  # where a card is a month of one element: each day's field after it, with its value and its flag
    default_column: str = "(?!)"  # a pattern for the column that needs no --column
    fills: tuple[Fill, ...] = ()
    traces: Mapping[str, float] = field(default_factory=dict)  # the code for one in each column whose name matches
    gaps: tuple[str, ...] = ()  # its own words for a gap, in lower case
    zeros: tuple[str, ...] = ()  # and for 0
    flags: tuple[Flag, ...] = ()
    qualifiers: tuple[Qualifier, ...] = ()
    rejected: bytes = rb"(?!)"  # its group lists the first and last of each range of water years to leave out
    year_start: str = "(?!)"  # its group names the month in which the file says that its years start
    century: int | None = None  # of two-digit years
    day_starts_at: int = 0  # the hour before which a time belongs to the day before, and so perhaps to the year before


PLAIN = Dialect()

_USGS_SERIES = r"(X|[0-9]+)_[0-9]{5}(_[0-9]{5})?"
_USGS_FLAGS = (
    Flag("peak_cd", "[7O]", "a historic or opportunistic peak, outside the systematic record (peak_cd 7 or O)"),
)
_USGS_QUALIFIERS = (
    Qualifier("peak_va", "peak_cd", "4", Effect.LESS, "less than the value given (peak_cd 4)"),
    Qualifier("peak_va", "peak_cd", "8", Effect.GREATER, "greater than the value given (peak_cd 8)"),
    Qualifier("gage_ht", "gage_ht_cd", "4", Effect.LESS, "below the height given (gage_ht_cd 4)"),
    Qualifier(".*", "{}_cd", "<", Effect.LESS, "less than the value given (code <)"),
    Qualifier(".*", "{}_cd", ">", Effect.GREATER, "greater than the value given (code >)"),
)
_GHCN_ELEMENT = "[A-Z][A-Z0-9]{3}"

DIALECTS = {
    "USGS RDB": Dialect(
        sign=rb"(?=[^#\n]*(?i:agency_cd\W+site_no|peak_va\W+peak_cd|peak_cd\W+peak_va)).+",
        preface=True,
        no_data=rb'(?:"?[0-9]+"?[,;\t])?"?[0-9]*[sdn][^\w\n]+[0-9]*[sdn]\b',  # 5s 15s 20d, perhaps after a row number
        default_column=f"(?i:peak_va|mean_va)|{_USGS_SERIES}",
        gaps=("pr",),
        zeros=("dry", "zfl"),
        flags=_USGS_FLAGS,
        qualifiers=_USGS_QUALIFIERS,
    ),
    "USGS WATSTORE": Dialect(
        # A plain table's third row can look like a card with an indented station, so that takes two in a row.
        sign=rb"3(?=[0-9]{8}| +[0-9]{8}.*\n3 +[0-9]{8})[0-9 ]{15}[12][0-9]{3}[0-9 ]{4}[0-9. ]{6}[0-9.]",
        names=("site_no", "peak_dt", "peak_va", "peak_cd", "gage_ht", "gage_ht_cd"),
        card=rb"3(.{15})(.{8})(.{7})(.{12})(.{8})(.{4})",
        default_column="peak_va",
        flags=_USGS_FLAGS,
        qualifiers=_USGS_QUALIFIERS,
    ),
    "GHCN-Daily": Dialect(
        sign=rb"[A-Z]{2}[-\w]{9}[12][0-9]{3}[01][0-9]%s(?:[- 0-9]{4}[0-9].{3}){27}" % _GHCN_ELEMENT.encode(),
        card=rb"([-\w]{11})([0-9]{4})(0[1-9]|1[0-2])(%s)" % _GHCN_ELEMENT.encode(),
        day=rb"(.{5}).(.).",
        default_column=_GHCN_ELEMENT,
        fills=(Fill(_GHCN_ELEMENT, (-9999,)),),
        qualifiers=(Qualifier(".*", "{}_flag", ".", Effect.GAP, "a value that failed NOAA's checks of quality"),),
    ),
    "NDBC": Dialect(
        sign=rb"#?YY(?:YY)?\W+MM\W+DD\W+hh\W.*\b(?:WD|WDIR|WSPD|WVHT)\b",
        preface=True,
        no_data=rb"#yr",
        fills=(
            Fill("WDIR|WD|MWD|GDR|ATMP|WTMP|DEWP", (999,)),
            Fill("WSPD|GST|WVHT|DPD|APD|VIS|PTDY|TIDE", (99,)),
            Fill("PRES|BARO?|GTIME", (9999,)),
        ),
        century=1900,
    ),
    "KNMI": Dialect(
        sign=rb'"?#? *STN\W+YYYYMMDD\W.*',
        preface=True,
        fills=(Fill("SX", (997, 998, 999), "KNMI's code for a broken or drifted cover of snow"),),
        traces={"RH|RHX|SQ": -1},
    ),
    "NRFA annual maxima and peaks": Dialect(
        sign=rb"\[(?:AM|POT) Values\](?=(?s:.*)\[(?i:END)\])",
        preface=True,
        names=("date", "flow", "stage"),
        no_data=rb"\[(?i:END)\]",
        default_column="flow",
        rejected=rb"\[AM Rejected\]([^\[]*)",
        year_start=r"(?i)Year Type\W+Water Year\W+(\w+)",
        day_starts_at=9,
    ),
    "eHYD": Dialect(sign=rb"Werte:[^\w\n]*(?=\n)", preface=True, names=()),
}

_HEAD = 40_000  # bytes, beyond the comments that open a file, in which a dialect must announce itself


def dialect_of(text: bytes) -> tuple[Dialect, int]:
    """The dialect, and the row of its sign."""
    last_comment = max(0, text.rfind(b"\n#", 0, 10 * _HEAD))
    head = b"\n" + text[: last_comment + _HEAD]
    for dialect in DIALECTS.values():
        if sign := re.search(b"\n" + dialect.sign, head):
            return dialect, head.count(b"\n", 0, sign.start())
    return PLAIN, 0
