"""The words by which rows that are not data give themselves away."""

import re

from edne.tabular.column_roles import INDEX_NAMES, SITE_NAMES, TIME_NAMES
from edne.tabular.parsing.cells import CellKind, Row, normalise_name

SUMS = "total|totale|sum|summe|gesamt|mean|average|avg|mittel|mittelwert|moyenne"
STATISTICS = "median|max|maximum|min|minimum|stdev|stddev|dev|deviation|skew|count"

_FIRST_CELLS = 10
_LABEL = re.compile(
    r"(?:(?:grand|sub|long.term|annual|overall|st|std|standard|[0-9]{4}(?:-[0-9]+)?)[-. ]*)?"  # Annual, 1952
    rf"(?:{SUMS}|{STATISTICS})s?"
    r"(?:[ :]+(?:of all|for|all)? ?\(?[-0-9 /]+\)?)?\W*"  # for 1961-1990
    r"|(?:grand |sub[- ]?)totals?\b.*"
)
_SHORT_LABEL = re.compile(r"(?i)s\.?[de]\.?|n|cv|range|var(iance)?")
_PROSE = re.compile(r"[^\W\d]{2}.*[\s/][^\W\d]{2}|[^\W\d]:")
_UNIT = re.compile(
    r"(?i)[(\[].*[)\]]|.+/.+|-|"  # (anything), m3/s, or none
    r"|[ck]?m|mm|ft|in|km|miles|inch(es)?|feet|(milli|centi)?met(er|re)s?"
    r"|cfs|cms|cumecs|kts?|knots|mph|[kmh]?pa|mb(ar)?"
    r"|(°|deg\.? ?)?[cf]|deg(rees)?|celsius|fahrenheit|kelvin|%|percent"
    r"|yr|yyyy\S*|h|hrs?|hours|days|years|cycles|[$€£].*|usd|eur|gbp"
    r"|[0-9]*[sdn]"  # a format, as in RDB
)
_FACT = re.compile(
    r"(?:lat|latitude|lon|long|longitude|easting|northing|elev|elevation|altitude"
    r"|(?:drainage[ _]|catchment[ _]|basin[ _])?area|(?:station|site|gau?ge)[ _]?(?:id|no|nr|number))"
    r"\.?:?(?: ?[(\[_].*)?"  # with a unit
    r"|(?:source|note)s?:.*"
)


def is_summary_label(cell: str) -> bool:
    """Of a summary: "Total", "Std. dev.", "Mean for 1961-1990"."""
    return bool(_LABEL.fullmatch(normalise_name(cell)))


def is_short_label(cell: str) -> bool:
    """Such as "SD" or "N", which could as well be a site's name."""
    return bool(_SHORT_LABEL.fullmatch(cell))


def label_of(row: Row) -> str:
    """A row's label, which stands among its first cells, or empty."""
    if is_short_label(row.opening):
        return row.opening
    return next(filter(is_summary_label, row.cells[:_FIRST_CELLS]), "")


def is_prose(cell: str) -> bool:
    """Two words or more, or one with a colon."""
    return bool(_PROSE.search(cell))


def is_unit(cell: str) -> bool:
    return bool(_UNIT.fullmatch(cell))


def states_a_fact(row: Row) -> bool:
    """About the site or the file, as "Latitude,47.3" and "Source: the survey,2020" do."""
    return bool(_FACT.fullmatch(normalise_name(row.opening))) and row.holds(CellKind.NUMBER)


def names_a_time(row: Row) -> bool:
    return any(TIME_NAMES.fullmatch(normalise_name(cell)) for cell in row.cells)


def opens_with_an_index(row: Row) -> bool:
    """Such as "year", "month" or "id"."""
    return bool(INDEX_NAMES.fullmatch(normalise_name(row.cell(0))))


def opens_with_a_site(row: Row) -> bool:
    """Such as "station" or "gauge_id"."""
    return bool(SITE_NAMES.fullmatch(normalise_name(row.cell(0))))
