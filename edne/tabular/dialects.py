"""The file formats of data agencies, such as USGS and NOAA, which are recognised by their content.

Each format is described by a `Dialect` in `DIALECTS`, so adding one needs no new logic.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum


class Effect(Enum):
    """What a qualifier code says about a value: the true value is less, the true value is greater, or it is missing."""

    # Pickles store these strings, so they must not change.
    LESS = "less than it says"
    GREATER = "greater than it says"
    GAP = "no observation"


@dataclass(frozen=True)
class Flag:
    """A code in one column that excludes its whole row."""

    column: str  # the name of the column that holds the code
    codes: str  # a regular expression that is searched for in that column's cells
    meaning: str  # the explanation that the note gives


@dataclass(frozen=True)
class Qualifier:
    """A code in one column that marks the value in another column as censored or missing."""

    of: str  # a regular expression for the name of the value column, in lower case
    column: str  # the name of the column that holds the code, in which {} stands for the value column's name
    codes: str  # a regular expression that is searched for in that column's cells
    effect: Effect
    meaning: str  # the explanation that the note gives


@dataclass(frozen=True)
class Fill:
    """The fill values (numeric missing-value codes) that a format uses in some of its columns."""

    columns: str  # a regular expression for the names of those columns
    codes: tuple[float, ...]
    meaning: str = "this format's missing-value code"


@dataclass(frozen=True)
class Dialect:
    """The description of a file format. The regular expression `(?!)`, which is a common default, never matches.

    Attributes
    ----------
    sign
        The format's signature: a regular expression that matches at the start of the line that identifies the format.
    preface
        True if the data start below the signature line, whatever is above it.
    names
        The column names. It is None if the file gives them, and empty if the columns have no names.
    no_data
        A regular expression for the start of the format's own non-data lines, such as units or field widths.
    card
        For a fixed-width format, a regular expression for a data line, with a group for each cell.
    day
        If a data line holds a month of daily values, a regular expression for each day's field after the part that
        `card` matches. Its groups are the value and the quality flag.
    default_column
        A regular expression for the name of the column that is read when the user does not give `--column`.
    fills
        The numbers that stand for missing values.
    traces
        A mapping from a regular expression for column names to the number that stands for a trace in those columns.
    gaps
        The format's own words for a missing value, in lower case.
    zeros
        The format's own words for zero, in lower case.
    flags
        The codes that exclude a row.
    qualifiers
        The codes that mark a value as censored or missing.
    rejected
        A regular expression whose group captures a list of water years to exclude, as the first and last of each range.
    year_start
        A regular expression whose group captures the name of the month in which the file says that its years start.
    century
        The century of two-digit years, such as 1900.
    day_starts_at
        The hour at which the format's day starts. An earlier time belongs to the previous day, and so perhaps to the
        previous water year.
    """

    sign: bytes = rb"(?!)"
    preface: bool = False
    names: tuple[str, ...] | None = None
    no_data: bytes = b""
    card: bytes = b""
    day: bytes = b""
    default_column: str = "(?!)"
    fills: tuple[Fill, ...] = ()
    traces: Mapping[str, float] = field(default_factory=dict)
    gaps: tuple[str, ...] = ()
    zeros: tuple[str, ...] = ()
    flags: tuple[Flag, ...] = ()
    qualifiers: tuple[Qualifier, ...] = ()
    rejected: bytes = rb"(?!)"
    year_start: str = "(?!)"
    century: int | None = None
    day_starts_at: int = 0


PLAIN = Dialect()  # for a file in no known format

_USGS_SERIES = r"(X|[0-9]+)_[0-9]{5}(_[0-9]{5})?"  # series, parameter and statistic, as in 7_00060_00003
_USGS_FLAGS = (
    Flag("peak_cd", "[7O]", "historic or opportunistic peaks (peak_cd 7 or O) are outside the systematic record"),
)
_USGS_QUALIFIERS = (
    Qualifier("peak_va", "peak_cd", "4", Effect.LESS, "a discharge flagged as an upper bound (peak_cd 4)"),
    Qualifier("peak_va", "peak_cd", "8", Effect.GREATER, "a discharge flagged as a lower bound (peak_cd 8)"),
    Qualifier("gage_ht", "gage_ht_cd", "4", Effect.LESS, "a height flagged as an upper bound (gage_ht_cd 4)"),
    Qualifier(".*", "{}_cd", "<", Effect.LESS, "a value flagged as an upper bound (code <)"),
    Qualifier(".*", "{}_cd", ">", Effect.GREATER, "a value flagged as a lower bound (code >)"),
)
_GHCN_ELEMENT = "[A-Z][A-Z0-9]{3}"  # the name of a variable, such as PRCP or TMAX

DIALECTS = {
    # Daily values and annual peaks from the US Geological Survey, also when re-saved by a spreadsheet, R or pandas.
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
    # The older, fixed-width format for USGS peaks. Its columns are given the names that they have in RDB.
    "USGS WATSTORE": Dialect(
        # Row 3 of an ordinary table can resemble a card with an indented station number, so two such cards are needed.
        sign=rb"3(?=[0-9]{8}| +[0-9]{8}.*\n3 +[0-9]{8})[0-9 ]{15}[12][0-9]{3}[0-9 ]{4}[0-9. ]{6}[0-9.]",
        names=("site_no", "peak_dt", "peak_va", "peak_cd", "gage_ht", "gage_ht_cd"),
        card=rb"3(.{15})(.{8})(.{7})(.{12})(.{8})(.{4})",
        default_column="peak_va",
        flags=_USGS_FLAGS,
        qualifiers=_USGS_QUALIFIERS,
    ),
    # NOAA's .dly files. Values keep the file's unit, which is often tenths. A value with any quality flag is missing.
    "GHCN-Daily": Dialect(
        sign=rb"[A-Z]{2}[-\w]{9}[12][0-9]{3}[01][0-9]%s(?:[- 0-9]{4}[0-9].{3}){27}" % _GHCN_ELEMENT.encode(),
        card=rb"([-\w]{11})([0-9]{4})(0[1-9]|1[0-2])(%s)" % _GHCN_ELEMENT.encode(),
        day=rb"(.{5}).(.).",
        default_column=_GHCN_ELEMENT,
        fills=(Fill(_GHCN_ELEMENT, (-9999,)),),
        qualifiers=(Qualifier(".*", "{}_flag", ".", Effect.GAP, "a value that failed NOAA's quality checks"),),
    ),
    # NOAA's buoys. The fill value depends on the column: 99 is a missing wave height, but a real direction.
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
    # The Dutch weather service. SX is snow depth, RH and RHX are precipitation, and SQ is sunshine duration.
    "KNMI": Dialect(
        sign=rb'"?#? *STN\W+YYYYMMDD\W.*',
        preface=True,
        fills=(Fill("SX", (997, 998, 999), "KNMI's code for broken or drifted snow cover"),),
        traces={"RH|RHX|SQ": -1},
    ),
    # The UK's National River Flow Archive, whose water years start at 09:00 on 1 October. Rejected years of annual
    # maxima are excluded, but the missing and rejected periods that a file of peaks lists are ignored.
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
    # Austria's hydrographic service. The data follow the line "Werte:".
    "eHYD": Dialect(sign=rb"Werte:[^\w\n]*(?=\n)", preface=True, names=()),
}

_SIGNATURE_SEARCH_BYTES = 40_000  # how far beyond the comments at the top of a file a signature may be
_COMMENT_SEARCH_BYTES = 400_000  # how far into a file the last of those comments may be


def detect_dialect(text: bytes) -> tuple[Dialect, int]:
    """Return the format of a file's text and the index of the row with its signature, or (PLAIN, 0) if it has none."""
    last_comment = max(0, text.rfind(b"\n#", 0, _COMMENT_SEARCH_BYTES))
    head = b"\n" + text[: last_comment + _SIGNATURE_SEARCH_BYTES]
    for dialect in DIALECTS.values():
        if match := re.search(b"\n" + dialect.sign, head):
            return dialect, head.count(b"\n", 0, match.start())
    return PLAIN, 0
