"""The rules of layout, each with a file that needs it. Lines are written with " / " between them."""

import pytest

from edne import InputError


def text(lines):
    return "".join(line.replace("→", "\t") + "\n" for line in lines.split(" / "))


def told(record):
    return "\n".join(record.notes)


YEARS = "1950,412 / 1951,963 / 1952,730"
SITES = "Mill,412 / Ford,963 / Weir,730"
BARE = "412 / 963 / 730"
SPACED = "1950 412 / 1951 963 / 1952 730"
FLOWS = [412, 963, 730]

# The lines, the column that is asked for, the name that it is found to have, and how many gaps there are.
READ = {
    # Above the body
    "a fact": (f"Latitude,47.3 / Longitude,8.5 / site,flow / {SITES}", None, "flow", 0),
    "facts with units": (f"Lat (deg),47.3 / Gauge,39001 / name,flow / {SITES}", None, "flow", 0),
    "facts with no header": (f"Station,Mill / Elevation,250 / {SITES}", None, "column 2", 0),
    "facts above a site": (f"Gauge,39001 / site,flow / {SITES}", None, "flow", 0),
    "facts set apart": (f"Gauge,39001 /  / name,flow / {SITES}", None, "flow", 0),
    "facts above the wanted name": (f"Gauge,39001 / name,flow / {SITES}", "flow", "flow", 0),
    "facts above a gap word": (f"Gauge,39001 / site,Ice / {SITES}", None, "Ice", 0),
    "facts among words": (f"Gauge,39001 / Station,Mill / Opened,1948 /  / name,flow / {SITES}", None, "flow", 0),
    "facts under the names": (f"year,flow / Latitude,47.3 / {YEARS}", None, "flow", 0),
    "a header that opens like a fact": ("lat,site,flow / 47,a,412 / 47,b,963 / 47,c,730", "3", "flow", 0),
    "a title of the body's width": (f"Mill River, / {YEARS}", None, "column 2", 0),
    "a legend": (f"Q = flow (in m3/s, rounded) / # year,Q /  / {YEARS}", None, "Q", 0),
    "a header of numbers": (f"Duration,1440 / {YEARS}", None, "1440", 0),
    "pandas' header": (f",0 / {YEARS}", None, "0", 0),
    "pandas' header with no index": (f"0,1 / {YEARS}", None, "1", 0),
    "numbers under a title": (f"Rain,,mm / Duration,60 / {YEARS}", "2", "60", 0),
    "units in words": (f"DAY,flow / date,Celsius / {YEARS}", None, "flow", 0),
    "a unit for a name": (f"Station,Mill / year,cfs / {YEARS}", None, "cfs", 0),
    "units under the wanted name": (f"site,flow / name,m3/s / {SITES}", "flow", "flow", 0),
    "a name above its unit": (f"Peaks / flow / cfs / {BARE}", None, "flow", 0),
    "millimetres": (f"rain / mm / {BARE}", None, "rain", 0),
    "a first gap": (f"date,flow / 3/14/1949,M / {YEARS.replace('195', '3/14/195')}", None, "flow", 1),
    "a first gap in lower case": (f"site,flow / Alder,ice / {SITES}", None, "flow", 1),
    # Separators
    "empty cells between tabs": ("year→old→new / 1950→412 / 1951→963 / 1952→730 / 1953→→5 / 1954→→7", "2", "old", 2),
    "blanks and tabs": ("Year Mnth Day→flow / 1950 02 15→412 / 1951 02 15→963 / 1952 02 15→730", "4", "flow", 0),
    "dates with blanks": ("date→flow / 1950 02 15→412 / 1951 02 15→963 / 1952 02 15→730", "2", "flow", 0),
    "dates and decimal commas": ("1.3.1950 412,0 / 1.3.1951 963,0 / 1.3.1952 730,0", "2", "column 2", 0),
    "a fact above a counter": ("Elevation,250 / id,flow / 1,412 / 2,963 / 3,730", None, "flow", 0),
    # Names of several words
    "one long name": ("site year flow / Mill 1950 412 / Mill Creek 1951 963 / Ford 1952 730", None, "flow", 0),
    "mostly long names": (
        "site year flow / Mill 1950 412 / Mill Creek 1951 963 / the old ford 1952 730",
        None,
        "flow",
        0,
    ),
    "a long name last": ("site flow / Mill 412 / Ford 963 / Mill Creek 730", None, "flow", 0),
    "a long name first": ("site flow / Mill Creek 412 / Ford 963 / Weir 730", None, "flow", 0),
    "only long names": ("site flow / Mill Creek 412 / Old Ford 963 / Great Upper Weir 730", None, "flow", 0),
    "long names and no header": ("Mill Creek 1950 412 / Ford 1951 963 / Weir 1952 730", "3", "column 3", 0),
    "two columns of words": ("agency site flow / - cfs / GS Mill 412 / GS Ford 963 / GS Weir 730", None, "flow", 0),
    "stars that touch": (
        "Year  Jan  Feb / 1950  412***** / 1951  963   14 / 1952*****-1200 / 1953  730   17",
        "Jan",
        "Jan",
        1,
    ),
    # Below the body
    "facts below": (f"site,flow / {SITES} / Elevation,350 / Source: the survey,2020", None, "flow", 0),
    "a footnote": (f"year flow / {SPACED} / * estimated", None, "flow", 0),
    "a sentence of the body's width": (
        "year stage flow / 1950 1 412 / 1951 5 963 / 1952 2 730 / Updated March 2020",
        "3",
        "flow",
        0,
    ),
    "a date of issue among sites": ("site flow / Mill 412 / Ford 963 / Weir 730 / Updated March 2020", None, "flow", 0),
    "a summary of several words": (
        "site flow / Mill 412 / Ford 963 / Weir 730 / Annual Mean Flow 702",
        None,
        "flow",
        0,
    ),
    "more summaries than data": (
        f"year,flow / {YEARS} / Mean,702 / Median,730 / Max,963 / Min,412 / SD,276",
        None,
        "flow",
        0,
    ),
    "a header again without its units": (
        "year,flow / ,cfs / 1950,412 / year,flow / 1951,963 / 1952,730",
        None,
        "flow",
        0,
    ),
    "a header again with its units": (
        "year,flow / ,cfs / 1950,412 / year,flow / ,cfs / 1951,963 / 1952,730",
        None,
        "flow",
        0,
    ),
    # Cells
    "percentages": ("year,cover / 1950,412% / 1951,963 % / 1952,730", None, "cover", 0),
    "gap words in any case": (f"year,flow / {YEARS} / 1953,ice / 1954,EQP / 1955,ssN / 1956,m", None, "flow", 4),
    "a quoted cell with quotes": (
        'year,note,flow / 1950,"ice, / said ""thick"", or so",412 / 1951,,963 / 1952,,730',
        "flow",
        "flow",
        0,
    ),
    "a quoted cell of many lines": (
        'year,note,flow / 1950,"' + "a,1 / " * 80 + '",412 / 1951,,963 / 1952,,730',
        "flow",
        "flow",
        0,
    ),
    "two quoted cells": ('year,a,b,flow / 1950,"x / y","z / w",412 / 1951,,,963 / 1952,,,730', "flow", "flow", 0),
    "units under a wrapped name": (f'year,"peak / flow" / ,cfs / {YEARS}', None, "peak flow", 0),
}


@pytest.mark.parametrize("form", READ)
def test_the_data_are_found(read, form):
    lines, wanted, name, gaps = READ[form]
    record = read(text(lines), wanted)
    assert (record.values.tolist(), record.column, record.skipped) == (FLOWS, name, gaps)


REFUSED = {
    "a long name that hides a gap": (
        "site year flow / Mill 1950 412 / Mill Creek 1951 / Ford 1952 730",
        "flow",
        'line 3: "Mill Creek"',
    ),
    "a fraction among percentages": ("year,cover / 1950,29.4% / 1951,0.31", None, "line 3.*fraction"),
    "ditto marks": ('year,note,flow / 1950,ice,412 / 1951,",963 / 1952,",730', "flow", "line 3: a quotation mark"),
    "a quoted cell left open": ('year,flow / 1950,"412 / 1951,"963" / 1952,6" ice', "flow", "line 2: a quotation mark"),
    "a bad value after a quoted cell": ('year,note,flow / 1950,"a / b",412 / 1951,,dry', "flow", "line 4.*--last-line"),
}


@pytest.mark.parametrize("form", REFUSED)
def test_refusals_name_their_line(read, form):
    lines, wanted, message = REFUSED[form]
    with pytest.raises(InputError, match=message):
        read(text(lines), wanted)


@pytest.mark.parametrize(
    ("header", "gap", "value"),
    [
        ("date,flow", "2001-01-01,", "2002-01-01,{}"),
        ("date flow", "2001-01-01 NA", "2002-01-01 {}"),
        ("site;flow", "Mill;NA", "Mill;{}"),
        ("flow", "NA", "{}"),
        ("year,flow", "2001,", "2002,{}"),
        ("Gauge 39001 at the mill\n\nsite,flow", "Mill,", "Mill,{}"),
    ],
)
def test_a_column_may_open_with_thousands_of_gaps(read, header, gap, value):
    record = read("\n".join([header, *[gap] * 2100, *map(value.format, FLOWS), *[gap] * 30]))
    assert (record.values.tolist(), record.column, record.skipped) == (FLOWS, "flow", 2130)


def test_a_column_of_late_values_is_not_passed_over_for_its_neighbour(read):
    rows = [f"{n * 37 % 101},{412 + n % 7 if n > 2100 else ''}\n" for n in range(2110)]
    with pytest.raises(InputError, match='1 "stage", 2 "flow"'):
        read("stage,flow\n" + "".join(rows))


@pytest.mark.parametrize(
    ("lines", "options", "name", "header_line"),
    [
        (f"site,2020 / {SITES}", {"header_line": 1}, "2020", 1),
        (f"Peaks /  / flow / Q / {BARE}", {"header_line": 4}, "Q", 4),
        (f"Peaks / # year flow /  / {SPACED}", {"header_line": 2}, "flow", 2),
        ("#,flow / 1,412 / 2,963 / 3,730", {"header_line": 1}, "flow", 1),
        (f"site,flow / name,m3/s / {SITES}", {"header_line": 1}, "flow", 1),
        (f'"Peaks / 1;5 / 2;7 / 3;9 / 4;2 / year,flow / {YEARS}', {"header_line": 6}, "flow", 6),
        ("unknown,412 / 1951,963 / 1952,730", {"header_line": 0}, "column 2", None),
        (f"Peak flows / {YEARS}", {"header_line": 0}, "column 2", None),
        (f'year,flow / {YEARS} / 1953,5000 / "a,b;c', {"last_line": 4}, "flow", 1),
        ("year,flow / 1950,412 / 1951,963 / Hurricane Agnes,730", {"last_line": 4}, "flow", 1),
        ("site,flow / Mill,412 / Ford,963 / Max,730", {"last_line": 99}, "flow", 1),
        (f"year,flow / 1949,-5 / {YEARS} / missing = -5", {"last_line": 5}, "flow", 1),
    ],
)
def test_the_user_overrules_a_guess(read, lines, options, name, header_line):
    record = read(text(lines), **options)
    assert (record.values.tolist(), record.column, record.source.header_line) == (FLOWS, name, header_line)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"header_line": 2}, "--header-line 2 is an empty line"),
        ({"header_line": 7}, "past the end"),
        ({"header_line": 6}, "no rows of numbers found below line 6"),
        ({"last_line": 3}, "no rows of numbers found up to line 3"),
        ({"header_line": 0}, 'line 3: "flow" is not a number.*--header-line'),
    ],
)
def test_a_line_that_cannot_be_right_is_refused(read, options, message):
    with pytest.raises(InputError, match=message):
        read(text(f"Peaks /  / year,flow / {YEARS}"), 2, **options)


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (f"Peaks / year,flow / {YEARS}", "line 1 is taken as a title, and line 2 as the header; --header-line"),
        (YEARS, "no header, so the data start at line 1; --header-line"),
        (f"Duration,600 / {YEARS}", "line 1 is taken as the header, since it alone has no date; --header-line 0"),
        (f"year,flow / ,m3/s / {YEARS}", "line 2 is taken as part of the header, such as its units"),
        (f"year,flow / {YEARS} / Checked, / by JS,", "lines 5-6 are taken as a footer; --last-line"),
        (f"year,flow / {YEARS} / ,2105", "line 5 is the sum of the values above it, and passed over; --last-line 5"),
        (f"year,flow / {YEARS} / Hurricane Agnes,5000", 'line 5, "Hurricane Agnes,5000"'),
        (f"year,flow / {YEARS} / Great drought,12", 'line 5, "Great drought,12"'),
        (f"year flow / {SPACED} / Hurricane Agnes 5000", 'line 5, "Hurricane Agnes 5000"'),
        (f"year,flow / 1949,500 / #1949,5000 / {YEARS}", 'line 3, "#1949,5000"'),
        (f"site,flow / {SITES} / Max,5000", 'line 5, "Max,5000"'),
        (f"Agnes,5000 /  / year,flow / {YEARS}", 'line 1, "Agnes,5000"'),
    ],
)
def test_a_guess_is_told_with_its_line_and_its_flag(read, lines, words):
    assert words in told(read(text(lines)))


def test_a_row_within_the_range_of_the_rest_is_not_quoted(read):
    assert "Agnes" not in told(read(text(f"year,flow / {YEARS} / Hurricane Agnes,963")))


def test_a_counter_that_passes_a_thousand_is_no_year(read):
    record = read("".join(f"{n},{412 + n * 7 % 11}\n" for n in range(1, 2200)).replace(",", ";"), 2)
    assert (len(record.values), record.source.header_line) == (2199, None)
