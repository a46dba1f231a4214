"""Recognition of the words that identify rows other than data: summary labels, units, site facts and column names."""

import re

from edne.tabular.column_roles import INDEX_NAMES, SITE_NAMES, TIME_NAMES, find_year_names, names_time_of_year
from edne.tabular.parsing.cells import CellKind, Row, cell_kind, normalise_name

# The words of summary labels, as regular expression alternatives. Those of the second group could also name a site.
SUM_AND_MEAN_WORDS = "total|totale|sum|summe|gesamt|mean|average|avg|mittel|mittelwert|moyenne"
OTHER_STATISTIC_WORDS = "median|max|maximum|min|minimum|stdev|stddev|dev|deviation|skew|count"

_MAX_CELLS_SEARCHED = 10  # for a row's label, from the left
_DAYS_OF_MONTH = [str(day) for day in range(1, 32)]
_SUMMARY_LABEL = re.compile(
    r"(?:(?:grand|sub|long.term|annual|overall|st|std|standard|[0-9]{4}(?:-[0-9]+)?)[-. ]*)?"  # "Annual", "1952"
    rf"(?:{SUM_AND_MEAN_WORDS}|{OTHER_STATISTIC_WORDS})s?"
    r"(?:[ :]+(?:of all|for|all)? ?\(?[-0-9 /]+\)?)?\W*"  # "for 1961-1990"
    r"|(?:grand |sub[- ]?)totals?\b.*"
)
_AMBIGUOUS_LABEL = re.compile(r"(?i)s\.?[de]\.?|n|cv|range|var(iance)?")
_PROSE = re.compile(r"[^\W\d]{2}.*[\s/][^\W\d]{2}|[^\W\d]:")
_UNIT = re.compile(
    r"(?i)[(\[].*[)\]]|.+/.+|-|"  # anything in brackets, a ratio such as m3/s, a dash, or an empty cell
    r"|[ck]?m|mm|ft|in|km|miles|inch(es)?|feet|(milli|centi)?met(er|re)s?"
    r"|cfs|cms|cumecs|kts?|knots|mph|[kmh]?pa|mb(ar)?"
    r"|(°|deg\.? ?)?[cf]|deg(rees)?|celsius|fahrenheit|kelvin|%|percent"
    r"|yr|yyyy\S*|h|hrs?|hours|days|years|cycles|[$€£].*|usd|eur|gbp"
    r"|[0-9]*[sdn]"  # a column format of a USGS RDB file, such as 15s
)
_SITE_FACT_LABEL = re.compile(
    r"(?:lat|latitude|lon|long|longitude|easting|northing|elev|elevation|altitude"
    r"|(?:drainage[ _]|catchment[ _]|basin[ _])?area|(?:station|site|gau?ge)[ _]?(?:id|no|nr|number))"
    r"\.?:?(?: ?[(\[_].*)?"  # an optional unit
    r"|(?:source|note)s?:.*"
)


def is_summary_label(cell: str) -> bool:
    """Return True if the cell names a summary statistic, such as "Total", "Std. dev." or "Mean for 1961-1990"."""
    return bool(_SUMMARY_LABEL.fullmatch(normalise_name(cell)))


def is_ambiguous_label(cell: str) -> bool:
    """Return True for a short name of a statistic, such as "SD" or "N", which could also be a site's name."""
    return bool(_AMBIGUOUS_LABEL.fullmatch(cell))


def find_summary_label(row: Row) -> str:
    """Return the name of a statistic among the row's first cells, or "". An ambiguous label must start the row."""
    if is_ambiguous_label(row.first_non_empty_cell):
        return row.first_non_empty_cell
    return next(filter(is_summary_label, row.cells[:_MAX_CELLS_SEARCHED]), "")


def is_prose(cell: str) -> bool:
    """Return True if the cell has two or more words, or a word followed by a colon."""
    return bool(_PROSE.search(cell))


def is_unit(cell: str) -> bool:
    """Return True if the cell could be part of a row of units, such as "m3/s", "(ft)", "-" or an empty cell."""
    return bool(_UNIT.fullmatch(cell))


def is_site_fact(row: Row) -> bool:
    """Return True for a row of metadata that contains a number, such as "Latitude,47.3" or "Source: survey,2020"."""
    return bool(_SITE_FACT_LABEL.fullmatch(normalise_name(row.first_non_empty_cell))) and row.has_kind(CellKind.NUMBER)


def has_time_name(row: Row) -> bool:
    """Return True if any cell is a usual name for a time column, such as "year" or "date"."""
    return any(TIME_NAMES.fullmatch(normalise_name(cell)) for cell in row.cells)


def starts_with_index_name(row: Row) -> bool:
    """Return True if the first cell is a usual name for an index column, such as "year", "month" or "id"."""
    return bool(INDEX_NAMES.fullmatch(normalise_name(row.cell(0))))


def is_calendar_header(row: Row) -> bool:
    """Return True for a header whose names are days or years, such as "site,period,1,2,...,31" or "mes,1990,1991".

    Years could be observations, so they must follow an empty first cell or a name such as "month".
    """
    first_number = next((index for index, cell in enumerate(row.cells) if cell_kind(cell) is CellKind.NUMBER), 0)
    labels = row.cells[:first_number]
    if not labels or CellKind.DATE in map(cell_kind, labels):
        return False
    numbers = [cell.removesuffix(".0").lstrip("0") for cell in row.cells if cell_kind(cell) is CellKind.NUMBER]
    if numbers == _DAYS_OF_MONTH:
        return True
    names = [label for label in labels if label != "Mon"]  # That may be a Monday's row of data.
    has_calendar_label = any(map(names_time_of_year, names)) or (not any(labels) and len(numbers) > 2)
    return has_calendar_label and len(find_year_names(numbers)) == len(numbers)


def starts_with_site_heading(row: Row) -> bool:
    """Return True if the first cell is a usual name for a column of sites, such as "station" or "gauge_id"."""
    return bool(SITE_NAMES.fullmatch(normalise_name(row.cell(0))))
