"""The rules of layout detection, each with a file that needs it.

In the files, " / " separates lines and "→" is a tab. A "fact" is a line of metadata, such as "Latitude,47.3".
"""

import pytest

from edne import InputError


def as_file(lines):
    return "".join(line.replace("→", "\t") + "\n" for line in lines.split(" / "))


def all_notes(record):
    return "\n".join(record.notes)


YEARS = "1950,412 / 1951,963 / 1952,730"
SITES = "Mill,412 / Ford,963 / Weir,730"
BARE = "412 / 963 / 730"
SPACED = "1950 412 / 1951 963 / 1952 730"
FLOWS = [412, 963, 730]

# Each case is a file, the requested column, its expected name, and the number of missing values. All contain FLOWS.
READABLE_FILES = {
    # Above the body
    "a fact": (f"Latitude,47.3 / Longitude,8.5 / site,flow / {SITES}", None, "flow", 0),
    "facts with units": (f"Lat (deg),47.3 / Gauge,39001 / name,flow / {SITES}", None, "flow", 0),
    "facts with no header": (f"Station,Mill / Elevation,250 / {SITES}", None, "column 2", 0),
    "facts above a site": (f"Gauge,39001 / site,flow / {SITES}", None, "flow", 0),
    "facts set apart": (f"Gauge,39001 /  / name,flow / {SITES}", None, "flow", 0),
    "facts above the wanted name": (f"Gauge,39001 / name,flow / {SITES}", "flow", "flow", 0),
    "facts above a missing-value word": (f"Gauge,39001 / site,Ice / {SITES}", None, "Ice", 0),
    "facts among words": (f"Gauge,39001 / Station,Mill / Opened,1948 /  / name,flow / {SITES}", None, "flow", 0),
    "facts under the names": (f"year,flow / Latitude,47.3 / {YEARS}", None, "flow", 0),
    "a header that starts like a fact": ("lat,site,flow / 47,a,412 / 47,b,963 / 47,c,730", "3", "flow", 0),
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
    "a first missing value": (f"date,flow / 3/14/1949,M / {YEARS.replace('195', '3/14/195')}", None, "flow", 1),
    "a first missing value in lower case": (f"site,flow / Alder,ice / {SITES}", None, "flow", 1),
    "a missing value set apart": ("Mill,412 /  / Alder,NA / Ford,963 / Weir,730", "2", "column 2", 1),
    "a missing-value word set apart": ("Mill,412 /  / Alder,Ice / Ford,963 / Weir,730", "2", "column 2", 1),
    "years for names": ("month,2019,2020 / Jan,5,412 / Feb,9,963 / Mar,7,730", "3", "2020", 0),
    "a dash under a bare name": (f"flow / - / {BARE}", None, "flow", 1),
    "unknown units between spaces": (
        "year tmax rain / Grad Liter / 1950 5 412 / 1951 9 963 / 1952 7 730",
        "3",
        "rain",
        0,
    ),
    "a title with a number": ("Station 1234 peaks / name flow / Mill 412 / Ford 963 / Weir 730", None, "flow", 0),
    "a title of another width": (f"Peaks 1950 to 1952 / {SPACED}", None, "column 2", 0),
    "a dated missing value set apart": (f"1949, /  / {YEARS}", None, "column 2", 1),
    "an empty fact set apart": (f"Gauge,NA /  / {SITES}", None, "column 2", 0),
    "a number over remarks": ("name,flow,2020 / Mill,412,ok / Ford,963,ok / Weir,730,wet", None, "flow", 0),
    "widely spaced names": ("Site name   Peak flow / Mill 412 / Ford 963 / Weir 730", None, "Peak flow", 0),
    "a dated missing-value word first": (f"1949,Ice / {YEARS}", None, "column 2", 1),
    "a missing-value word for a name": (f"name,Ice / {SITES}", None, "Ice", 0),
    "a missing-value word for a name, under a fact": (f"Units,cfs / site,Ice / {SITES}", None, "Ice", 0),
    "a missing-value word that recurs": ("Peak flow / Ice / 412 / Ice / 963 / 730", None, "Peak flow", 2),
    "a missing-value word that is the wanted name": (
        "name,Ice / Mill,412 / Alder,Ice / Ford,963 / Weir,730",
        "Ice",
        "Ice",
        1,
    ),
    "numbers over some columns": (",5, / 1950,5,412 / 1951,9,963 / 1952,7,730", "3", "column 3", 1),
    "numbers over all but words": ("Duration,,60 / 1950,a,412 / 1951,b,963 / 1952,a,730", "3", "60", 0),
    "pandas' header set apart": (f",0 /  / {YEARS}", None, "0", 0),
    "numbers of another width": (f"Gauge,39001,active / {YEARS}", None, "column 2", 0),
    "an undated missing value first": (f",NA / {YEARS}", None, "column 2", 1),
    "an unknown date first": ("NA,412 / 1951,963 / 1952,730", "2", "column 2", 0),
    "a summary first": (f"Mean,702 / {YEARS}", None, "column 2", 0),
    "a fact first": (f"Area,20 / {YEARS}", None, "column 2", 0),
    "an undated row of the site first": ("Mill,,412 / Mill,1951,963 / Mill,1952,730", "3", "column 3", 0),
    "a numbered name under a wider title": (f"Units,cfs,daily / gauge2,flow / {SITES}", None, "flow", 0),
    "a numbered name under a title": (f"Mill River, / gauge2,flow / {SITES}", None, "flow", 0),
    "a name apart from its title": (f"Peaks /  / flow / {BARE}", None, "flow", 0),
    "units for names, set apart": (f"Station,Mill /  / yr,cfs / {YEARS}", None, "cfs", 0),
    "units for names, wider": ("Station,Mill / yr,ft,cfs / 1950,5,412 / 1951,9,963 / 1952,7,730", "3", "cfs", 0),
    "a dash under the wanted name": (f"site,flow / Alder,- / {SITES}", "flow", "flow", 1),
    "units in words under a later date": (
        "site,date,flow / name,day,m3/s / a,1950,412 / a,1951,963 / a,1952,730",
        None,
        "flow",
        0,
    ),
    "a fact under the wanted name": (f"site,flow / Latitude,47.3 / {SITES}", "flow", "flow", 0),
    "a repeated header, set apart": ("name,flow / Mill,412 /  / name,flow / Ford,963 / Weir,730", None, "flow", 0),
    "a long title that starts like a header": (f"Year by year peaks / year flow / {SPACED}", None, "flow", 0),
    "a numbered title set apart": (f"Station,39001 /  / {YEARS}", None, "column 2", 0),
    "a long name above a long footer": (
        "site flow / Mill Creek 412 / Ford 963 / Weir 730" + " / may be revised" * 6,
        None,
        "flow",
        0,
    ),
    "a narrow title": ("Units,cfs /  / 1950,max,412 / 1951,max,963 / 1952,max,730", None, "column 3", 0),
    "a header set apart": (f"name,flow /  / {SITES}", None, "flow", 0),
    "a footnote of the body's width": ("id flow / 1 412 / 2 963 / 3 730 / * estimated value", None, "flow", 0),
    "a station's number with no header": (f"Station_Number,490 / {SITES}", None, "column 2", 0),
    # Names
    "an empty last column": (f"year,flow,remark / {YEARS}", None, "flow", 0),
    "too few names": ("Annual peaks / 1950 5 412 / 1951 9 963 / 1952 7 730 / Total 2105", "3", "column 3", 0),
    "too many names": ("Year Peak flow cfs / 1950 5 412 / 1951 9 963 / 1952 7 730", "3", "column 3", 0),
    "names that cannot be placed": ("name peak flow / Mill 412 / Ford 963 / Weir 730", None, "column 2", 0),
    "a comment directly above": (f"# well,T / {SITES}", None, "T", 0),
    "a comment set apart": (f"# by,hand /  / {SITES}", None, "column 2", 0),
    "a comment of another width": (f"# made,by,hand / {YEARS}", None, "column 2", 0),
    "a row commented out": (f"# 1949,500 / {YEARS}", None, "column 2", 0),
    "a comment under the header": (f"name,flow / # by,hand / {SITES}", None, "flow", 0),
    "units in a comment": (f"year,flow / # yr,cfs / {YEARS}", None, "flow", 0),
    "a comment above the header": (f"# year,Q / when,flow / {YEARS}", None, "flow", 0),
    "a comment under a wider title": (f"Peaks,Mill,Ohio / # well,flow / {SITES}", None, "flow", 0),
    # Separators
    "a long first cell": ("note;flow / " + " / ".join(f"{'x' * 600};{flow}" for flow in FLOWS), None, "flow", 0),
    "names and decimal commas": ("site flow / Mill 412,0 / Ford 963,0 / Weir 730,0", None, "flow", 0),
    "numbered sites": ("Mill 1,412 / Mill 2,963 / Mill 3,730", "2", "column 2", 0),
    "a stray tab": ("year,flow / 1950,412 / 1951,963→ / 1952,730", None, "flow", 0),
    "an occasional remark after a tab": ("year→flow→note / 1950→412 / 1951→963→wet / 1952→730", None, "flow", 0),
    "padding with no header": ("1950→412 / 1951→→963 / 1952→730", "2", "column 2", 0),
    "a marker on every value": ("412 * / 963 * / 730 *", None, "column 1", 0),
    "a long footer": (f"year;flow / {YEARS.replace(',', ';')}" + " / Figures may be revised" * 25, None, "flow", 0),
    "many last comments": (f"year,flow / {YEARS}" + " / # 1;2" * 25, None, "flow", 0),
    "a ruled line under the header": ("stage,flow / ----- / 3,412 / 7,963 / 5,730", "2", "flow", 0),
    # Widths
    "a short first row": ("Mill,412 / Ford,963,wet / Weir,730,wet", "2", "column 2", 0),
    "stars in the last column": ("1950 412 *** / 1951 963 *** / 1952 730 ***", "2", "column 2", 0),
    "a remark after #": ("year flow / 1950 412 # very wet / 1951 963 / 1952 730", None, "flow", 0),
    "a marker beside stars": ("year flow stage / 1950 412 * *** / 1951 963 5 / 1952 730 7", "flow", "flow", 0),
    "an aligned short row": (
        "year  flow  stage / 1950   412    3.1 / 1951   963 / 1952   730    2.7",
        "flow",
        "flow",
        0,
    ),
    "an undivided row of missing values": ("year,flow / 1950,412 / NA NA / 1951,963 / 1952,730", None, "flow", 1),
    "a numbered site with a missing value": ("site,flow / Mill,412 / Gauge 7 / Ford,963 / Weir,730", None, "flow", 1),
    "a stray last comma": ("year,flow / 1950,412 / 1951,963, / 1952,730", None, "flow", 0),
    "a marker past the names": ("year,flow / 1950,412 / 1951,963,* / 1952,730", None, "flow", 0),
    "a side note": ("id,flow,, / 1,412,,checked / 2,963,, / 3,730,,", None, "flow", 0),
    "a stray comma after a remark": ("id,flow,remark / 1,412,ok, / 2,963,ok / 3,730,ok", None, "flow", 0),
    "a bad value in another column": ("year stage flow / 1950 5 412 / 1951 dry 963 / 1952 7 730", "flow", "flow", 0),
    "a missing value after a name": ("site stage flow / Mill 5 412 / Ford NA 963 / Weir 7 730", "flow", "flow", 0),
    "a non-detect after a name": (
        "site lead flow / Mill 5 412 / Ford ND 963 / Weir 7 730 / Oak 2 NA",
        "flow",
        "flow",
        1,
    ),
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
    "a long name before a missing value": (
        "site stage flow / Mill NA 412 / Mill Creek NA 963 / Ford NA 730",
        "flow",
        "flow",
        0,
    ),
    "a long name under a short title": (
        "Peaks / Mill Creek 1950 412 / Ford 1951 963 / Weir 1952 730",
        "3",
        "column 3",
        0,
    ),
    "two columns of words under a title": (
        "Peaks to 2020 / GS Mill 1950 412 / GS Mill 1951 963 / GS Ford 1952 730",
        "4",
        "column 4",
        0,
    ),
    "a long name in the last column": (
        "year flow site / 1950 412 Mill / 1951 963 Mill Creek / 1952 730 Ford",
        None,
        "flow",
        0,
    ),
    "a long name after a short one": (
        "kind year site flow / a 1950 Mill 412 / a 1951 Mill Creek 963 / a 1952 Ford 730",
        None,
        "flow",
        0,
    ),
    **{
        footer: (f"site flow / Mill 412 / Ford 963 / Weir 730 / {footer}", None, "flow", 0)
        for footer in ("revised by NOAA 2020", "Revised in 2020", "Author: Smith 2020")
    },
    # Below the body
    "a last dated missing value": (
        "site,date,flow / a,3/14/1950,412 / a,3/14/1951,963 / a,3/14/1952,730 / a,3/14/1953,NA",
        None,
        "flow",
        1,
    ),
    "a footer under wordy rows": (
        "year,flow,a,b,c / 1950,412,x,y,z / 1951,963,x,y,z / 1952,730,x,y,z / Checked,JS",
        None,
        "flow",
        0,
    ),
    "a footer with no header": (f"{SPACED} / Site closed", None, "column 2", 0),
    "a footer under numbers": ("stage,flow / 3,412 / 7,963 / 5,730 / Prepared by,7", "flow", "flow", 0),
    "a word alone under numbers": ("stage,flow / 3,412 / 7,963 / 5,730 / END,", "flow", "flow", 0),
    "a bad value in a last first cell": ("stage,flow / 3,412 / 7,963 / 4,NA / dry,730", "flow", "flow", 1),
    "a footer that starts like a date": (f"year,flow / {YEARS} / 1950-52 provisional figures,", None, "flow", 0),
    "a summary that starts like a date": (f"year,flow / {YEARS} / 1950-52 Max,963", None, "flow", 0),
    "a last site with no date": ("site,year,flow / a,1950,412 / a,1951,963 / Mill Creek,,730", None, "flow", 0),
    "a fact set apart below": (f"year,flow / {YEARS} /  / Gauge,39001", None, "flow", 0),
    "a fact after a footer": (f"year,flow / {YEARS} / Checked,JS / Gauge,39001", None, "flow", 0),
    "a last long name with a missing value": (f"site,flow / {SITES} / Upper Mill Creek,NA", None, "flow", 1),
    "a word set apart under names": (f"site,flow / {SITES} /  / END,", None, "flow", 0),
    "a word set apart under a bare column": (f"flow / {BARE} /  / END", None, "flow", 0),
    "a dated site named N": ("site,year,flow / W,1950,412 / S,1951,963 / N,1952,730", None, "flow", 0),
    "a dated site named Max": ("site,year,flow / Mill,1950,412 / Ford,1951,963 / Max,1952,730", None, "flow", 0),
    "an undated Max": ("site,year,flow / a,1950,412 / a,1951,963 / a,1952,730 / Max,,963", None, "flow", 0),
    "a dated remark": ("year,flow,remark / 1950,412, / 1951,963, / 1952,730,total", None, "flow", 0),
    "an undated remark": ("site,flow,remark / Mill,412, / Ford,963, / Weir,730,max", None, "flow", 0),
    "a year's mean": ("year,month,flow / 1950,1,412 / 1950,2,963 / 1950,Mean,688 / 1951,1,730", "flow", "flow", 0),
    "a year's total": ("year,site,flow / 1950,a,412 / 1950,Total,412 / 1951,a,963 / 1952,a,730", None, "flow", 0),
    "a label among numbers": ("stage,flow / 3,412 / Max,412 / 7,963 / 5,730", "flow", "flow", 0),
    "a constant is not its own mean": (
        "site,year,flow / 77,1949,NA / 77,1950,412 / 77,1951,963 / 77,,730",
        None,
        "flow",
        1,
    ),
    "a mean above the sites": (f"site,flow / Mean,702 / {SITES}", None, "flow", 0),
    "more summaries than sites": (f"site,flow / {SITES} / Mean,702 / Median,730 / Max,963 / Min,412", None, "flow", 0),
    "a column of labels": ("statistic,flow / max,412 / gust,963 / max,730", None, "flow", 0),
    "a column of labels above facts": (
        "WY  what  cfs / 1950  max  412 / 1951  max  963 / 1952  max  730 /  / Elevation 350 / Area 20 / Lat 47",
        None,
        "cfs",
        0,
    ),
    "short labels under dates": (
        "time Ice / 3/14/1950 412 / 3/14/1951 963 / 3/14/1952 730 / Mean 702 / SD 276 / CV 0.4 / N 3",
        None,
        "Ice",
        0,
    ),
    "a sum with no header": ("1950;412 / 1951;963 / 1952;730 / ;2105", "2", "column 2", 0),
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
    "a repeated header without its units": (
        "year,flow / ,cfs / 1950,412 / year,flow / 1951,963 / 1952,730",
        None,
        "flow",
        0,
    ),
    "a repeated header with its units": (
        "year,flow / ,cfs / 1950,412 / year,flow / ,cfs / 1951,963 / 1952,730",
        None,
        "flow",
        0,
    ),
    "a short summary between spaces": (
        "site year flow / a 1950 412 / a 1951 963 / a 1952 730 / Max 963",
        None,
        "flow",
        0,
    ),
    "a marker between cells": ("site flow note / Mill 412 * ok / Ford 963 * ok / Weir 730 max", None, "flow", 0),
    "a column of markers": ("Mill,*,412 / Ford,*,963 / Weir,*,730", "3", "column 3", 0),
    "a numbered name under a fact": (f"Units,cfs / Opened,1948 / when (UTC+1),flow / {YEARS}", None, "flow", 0),
    "a last missing value after two words": (
        "agency site flow / GS a 412 / GS b 963 / GS c 730 / GS d NA",
        None,
        "flow",
        1,
    ),
    # Cells
    "inch marks": ('year,note,flow / 1950,6" thick,412 / 1951,,963 / 1952,2" thick,730', "flow", "flow", 0),
    "an open quote in a comment": (f'# by hand,"roughly / year,flow / {YEARS}', None, "flow", 0),
    "an empty quoted cell between spaces": ('note flow / "" 412 / "a b" 963 / "c" 730', "flow", "flow", 0),
    "a quoted cell that starts with a comma": (
        'year,note,flow / 1950,", a / b",412 / 1951,,963 / 1952,,730',
        "flow",
        "flow",
        0,
    ),
    "a quoted cell that ends with a comma": (
        'year,note,flow / 1950,"a / b,",412 / 1951,,963 / 1952,,730',
        "flow",
        "flow",
        0,
    ),
    "percentages": ("year,cover / 1950,412% / 1951,963 % / 1952,730", None, "cover", 0),
    "missing-value words in any case": (
        f"year,flow / {YEARS} / 1953,ice / 1954,EQP / 1955,ssN / 1956,m",
        None,
        "flow",
        4,
    ),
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


@pytest.mark.parametrize("case", READABLE_FILES)
def test_values_and_column_name_are_detected(read, case):
    lines, wanted, name, missing_count = READABLE_FILES[case]
    record = read(as_file(lines), wanted)
    assert (record.values.tolist(), record.column, record.skipped) == (FLOWS, name, missing_count)


# Each case is a file, the requested column, and a pattern for the error.
REJECTED_FILES = {
    "a long name that hides a missing value": (
        "site year flow / Mill 1950 412 / Mill Creek 1951 / Ford 1952 730",
        "flow",
        'line 3: "Mill Creek"',
    ),
    "a bad value among sites": ("name,flow / Mill,412 / Alder,dry / Ford,963 / Weir,730", None, "line 3"),
    "a bad value first": ("March 1949,dry / March 1950,412 / March 1951,963", "2", "line 1"),
    "thousands or decimals": ("year→flow / 1950→1.120 / 1951→963", None, "could be 1.12 or 1120"),
    "quotes that do not settle a comma": ('"year"→"flow" / 1950→1,120 / 1951→2,963', None, "could be 1120 or 1.12"),
    "nothing but codes": (
        "year,flow / 1950,-9999 / 1951,-9999",
        "flow",
        "holds no observations, because line 2 and 1 other line",
    ),
    **{
        f"{site} and a gap": (
            f"site year flow / a 1950 412 / {site} 1951 / a 1952 730 / a 1953 9",
            "3",
            "line 3.*extends into",
        )
        for site in ("Gauge 2", "Gauge 5a", "Red Rat")
    },
    "thousands in every row": ("name,flow / a,1,250 / b,2,963", "2", "line 2: the row has 3 cells"),
    "thousands in every row, set apart": ("year,flow /  / 1950,1,250 / 1951,2,963", "2", "line 3: the row has 3 cells"),
    "a long name that hides an undated missing value": (
        "site stage flow / a 5 412 / Mill Creek 963 / c 7 730",
        "3",
        "line 3",
    ),
    "a bad value set apart": ("flow / 412 /  / dry / 963 / 730", None, "line 4"),
    "a bad value above a missing value": ("flow / dry / NA / 412", None, "line 2"),
    "a bad row set apart": ("name,year,flow / a,1950,412 /  / b,later,dry / c,1951,963 / d,1952,730", "3", "line 4"),
    "two bad values last": ("site,stage,flow / a,3,412 / b,7,963 / c,5,730 / d,dry,dry", "3", "line 5"),
    "a last remark between spaces": (f"year flow / {SPACED} / 1953 800 log jam", None, "line 5: the row has 4 cells"),
    "a last value with its unit": (f"flow / {BARE} / 5 cubic feet", None, "line 5"),
    "spaced thousands or two columns": (
        "Peak flow / 1 120 / 5 963 / 2 730",
        None,
        "two columns. If it is two columns, separate",
    ),
    "decimals that seem to count": (" / ".join(["4,03", "3,83"] * 6), None, "one number or two columns"),
    "a censored decimal": ("1,5 / <2,7 / 3,1", None, "two columns. Give `decimal="),
    "an unnamed last column": (
        "year,flow / 1950,412,5 / 1951,963,9",
        "2",
        "line 2: the row has 3 cells.*Put quotation marks",
    ),
    "an unquoted name": ("site,flow / Mill,412 / Mill, Creek, 963 / Ford,730", None, "line 3: the row has 3 cells"),
    "unquoted thousands": (
        "year,flow / 1950,412 / 1951,1,250 / 1952,730",
        None,
        "line 3: the row has 3 cells.*thousands",
    ),
    "a decimal comma in a long row": (
        "flow;year / 0,412;1950 / 1,250;1951;7 / 0,730;1952",
        None,
        "line 3.*Put quotation marks",
    ),
    "a short heading for a header": (
        "Z01,ALDER,2 / 19500610,TS,N,412 / 19500611,TS,N,963 / Z02,BIRCH,1 / 19510710,TS,N,730",
        "4",
        "line 2: the row has 4 cells.*header_line=0",
    ),
    "a name in a header that does not fit": (
        "site wind peak / a 5 24 412 / b 9 23 963",
        "peak",
        "line 1 does not match",
    ),
    "a bad value under titles": ("Station 7 / Peak flow / about 5 / 412 / 963", None, "line 3"),
    "only a ruled line": ("---- ----", None, "no rows of numbers"),
    "only a header": ("year,2020", "2020", "no rows of numbers"),
    "only a total": ("year,flow / Total,5", None, "no rows of numbers"),
    "two long names": (
        "site flow note / Mill 412 ok / Old Mill 963 log jam / Ford 730 ok",
        "2",
        "line 3: the row has 5 cells",
    ),
    "a long name out of place": (
        "site year flow / a 1950 412 / 1951 Mill Creek 963 / a 1952 730 / a 1953 5",
        "3",
        "line 3: the row has 4 cells",
    ),
    "no whole row to align with": (
        "year flow / 1950 412 * / 1951 / 1952 730 *",
        None,
        "line 3: the row has 1 cell,.*Write NA",
    ),
    "a short row out of line": ("year  flow / 1950   412 /   1951 / 1952   730", None, "line 3: the row has 1 cell,"),
    "a fraction among percentages": ("year,cover / 1950,29.4% / 1951,0.31", None, "line 3.*fraction"),
    "ditto marks": (
        'year,note,flow / 1950,ice,412 / 1951,",963 / 1952,",730',
        "flow",
        "line 3: a quoted cell has no closing",
    ),
    "a quoted cell left open": (
        'year,flow / 1950,"412 / 1951,"963" / 1952,6" ice',
        "flow",
        "line 2: a quoted cell has no closing",
    ),
    "a bad value after a quoted cell": ('year,note,flow / 1950,"a / b",412 / 1951,,dry', "flow", "line 4.*`last_line`"),
}


@pytest.mark.parametrize("case", REJECTED_FILES)
def test_ambiguous_or_malformed_files_are_rejected_with_the_cause(read, case):
    lines, wanted, message = REJECTED_FILES[case]
    with pytest.raises(InputError, match=message):
        read(as_file(lines), wanted)


@pytest.mark.parametrize(
    ("header", "missing_row", "value_row"),
    [
        ("date,flow", "2001-01-01,", "2002-01-01,{}"),
        ("date flow", "2001-01-01 NA", "2002-01-01 {}"),
        ("site;flow", "Mill;NA", "Mill;{}"),
        ("flow", "NA", "{}"),
        ("year,flow", "2001,", "2002,{}"),
        ("Gauge 39001 at the mill\n\nsite,flow", "Mill,", "Mill,{}"),
    ],
)
def test_a_column_may_start_with_thousands_of_missing_values(read, header, missing_row, value_row):
    record = read("\n".join([header, *[missing_row] * 2100, *map(value_row.format, FLOWS), *[missing_row] * 30]))
    assert (record.values.tolist(), record.column, record.skipped) == (FLOWS, "flow", 2130)


def test_a_column_whose_values_start_late_is_still_a_candidate(read):
    rows = [f"{n * 37 % 101},{412 + n % 7 if n > 2100 else ''}\n" for n in range(2110)]
    with pytest.raises(InputError, match='1 "stage", 2 "flow"'):
        read("stage,flow\n" + "".join(rows))


@pytest.mark.parametrize(
    ("lines", "options", "name", "header_line"),
    [
        pytest.param(f"site,2020 / {SITES}", {"header_line": 1}, "2020", 1, id="numeric name"),
        pytest.param(f"Peaks /  / flow / Q / {BARE}", {"header_line": 4}, "Q", 4, id="second of two names"),
        pytest.param(f"Peaks / # year flow /  / {SPACED}", {"header_line": 2}, "flow", 2, id="comment as header"),
        pytest.param("# flow / 1 412.0 / 2 963.0 / 3 730.0", {"header_line": 1}, "flow", 1, id="hash as first name"),
        pytest.param(
            f"Werte: / year;flow / {YEARS.replace(',', ';')}",
            {"header_line": 2},
            "flow",
            2,
            id="header below a dialect's signature",
        ),
        pytest.param(
            "# STN,YYYYMMDD,FXX / 1,20010101,412 / 1,20010102,963 / 1,20010103,730",
            {"header_line": 0},
            "column 3",
            None,
            id="no header despite a dialect",
        ),
        pytest.param(
            "#,flow / 1,412 / 2,963 / 3,730", {"header_line": 1}, "flow", 1, id="hash as first name with commas"
        ),
        pytest.param(f"site,flow / name,m3/s / {SITES}", {"header_line": 1}, "flow", 1, id="units below the header"),
        pytest.param(
            f'"Peaks / 1;5 / 2;7 / 3;9 / 4;2 / year,flow / {YEARS}',
            {"header_line": 6},
            "flow",
            6,
            id="open quote above the header",
        ),
        pytest.param(
            "unknown,412 / 1951,963 / 1952,730", {"header_line": 0}, "column 2", None, id="text in the first data row"
        ),
        pytest.param(f"Peak flows / {YEARS}", {"header_line": 0}, "column 2", None, id="title and no header"),
        pytest.param(
            f'year,flow / {YEARS} / 1953,5000 / "a,b;c',
            {"last_line": 4},
            "flow",
            1,
            id="open quote below the last line",
        ),
        pytest.param(
            "year,flow / 1950,412 / 1951,963 / Hurricane Agnes,730",
            {"last_line": 4},
            "flow",
            1,
            id="footer-like last row",
        ),
        pytest.param(
            "site,flow / Mill,412 / Ford,963 / Max,730", {"last_line": 99}, "flow", 1, id="summary-like last row"
        ),
        pytest.param(
            f"year,flow / 1949,-5 / {YEARS} / missing = -5",
            {"last_line": 5},
            "flow",
            1,
            id="code declared below the last line",
        ),
    ],
)
def test_header_line_and_last_line_override_the_detected_layout(read, lines, options, name, header_line):
    record = read(as_file(lines), **options)
    assert (record.values.tolist(), record.column, record.source.header_line) == (FLOWS, name, header_line)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"header_line": 2}, "`header_line=2` is an empty line"),
        ({"header_line": 7}, "beyond the end"),
        ({"header_line": 6}, "no rows of numbers were found below line 6"),
        ({"last_line": 3}, "no rows of numbers were found up to line 3"),
        ({"header_line": 0}, 'line 3: "flow" is not a number.*`header_line`'),
    ],
)
def test_an_impossible_header_line_or_last_line_is_rejected(read, options, message):
    with pytest.raises(InputError, match=message):
        read(as_file(f"Peaks /  / year,flow / {YEARS}"), 2, **options)


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (
            f"Peaks / year,flow / {YEARS}",
            "line 1 is skipped as a title, and line 2 is read as the header; to choose another header, "
            "give --header-line",
        ),
        (YEARS, "no header was found, so the data start at line 1; if there is a header, give --header-line"),
        (
            f"Duration,600 / {YEARS}",
            "line 1 is read as the header, because it is the only row without a date; to read it as data, "
            "give --header-line 0",
        ),
        (f"year,flow / ,m3/s / {YEARS}", "line 2 is read as part of the header (units, for example), not as data"),
        (
            f"year,flow / {YEARS} / Checked, / by JS,",
            "lines 5-6 are skipped as a footer; if the data end elsewhere, give --last-line",
        ),
        (
            f"year,flow / {YEARS} / ,2105",
            "line 5 is the sum of the values above it, so it is skipped; to read it as data, give --last-line 5",
        ),
        (f"year,flow / {YEARS} / Hurricane Agnes,5000", 'line 5, "Hurricane Agnes,5000"'),
        (f"year,flow / {YEARS} / Great drought,12", 'line 5, "Great drought,12"'),
        (f"year,flow / {YEARS} / Hurricane Agnes,5000,,", 'line 5, "Hurricane Agnes,5000,,"'),
        ('year,a,flow / 1950,"x / y",412 / 1951,"z / w",963', "spans them (as in 1 other row)"),
        (f"year,flow / {YEARS} / 1953,2105", "if it is a summary, skip it with --last-line 4"),
        ('year,a,flow / 1950,"x / y",-9999 / 1951,,963', "line 2 has the value -9999"),
        (f"year,flow / {YEARS} / Old Ann,9000 / Old Bet,970 / Old Cy,980 / Old Di,990", 'line 5, "Old Ann,9000"'),
        ("year,sign,flow / 1950,>,412 / 1951,,963", "the < or > in column 2 is ignored"),
        (f"year flow / {SPACED} / Hurricane Agnes 5000", 'line 5, "Hurricane Agnes 5000"'),
        (f"year,flow / 1949,500 / #1949,5000 / {YEARS}", 'line 3, "#1949,5000"'),
        (f"site,flow / {SITES} / Max,5000", 'line 5, "Max,5000"'),
        (f"Agnes,5000 /  / year,flow / {YEARS}", 'line 1, "Agnes,5000"'),
    ],
)
def test_each_guess_gets_a_note_with_its_line_or_flag(read, lines, expected):
    assert expected in all_notes(read(as_file(lines)))


def test_a_skipped_row_within_the_range_of_the_values_is_not_quoted(read):
    assert "Agnes" not in all_notes(read(as_file(f"year,flow / {YEARS} / Hurricane Agnes,963")))
    assert "outside the range" not in all_notes(read(as_file(f"year,flow / {YEARS} / Hurricane Agnes,412")))


@pytest.mark.parametrize(
    "lines",
    [
        f"Station_Number,49000 / year,flow / {YEARS}",
        f"Station,49000 / year,flow / {YEARS}",
        f"Elevation,2500 / name,flow / {SITES}",
        f"River,Avon / Rows,3 / year,flow / {YEARS}",
    ],
)
def test_metadata_above_the_data_is_not_quoted_as_a_skipped_extreme(read, lines):
    assert "outside the range" not in all_notes(read(as_file(lines)))


def test_a_dated_row_among_the_titles_is_quoted(read):
    assert 'line 2, "1949,5000"' in all_notes(read(as_file(f"Peaks / 1949,5000 / year,flow / {YEARS}")))


@pytest.mark.parametrize(
    "facts",
    [
        "Station 39001 / Source USGS / Opened 1948",
        "Opened: 1948 / Station: Mill / Gauge: 7",
        "Lat 47.3 / Units cfs / Station 39001 / ",
        "Station,39001 / Gauge,7 / Opened,1948",
        "River→Avon / Station→490 / Lat→47.3",
    ],
)
@pytest.mark.parametrize("values", [[412, 963], [412, 963, 730, 456, 1160]])
def test_a_single_column_is_read_below_three_lines_of_metadata(read, facts, values):
    assert read(as_file(" / ".join([facts, *map(str, values)]))).values.tolist() == values


def test_the_separator_of_two_data_rows_outvotes_three_metadata_lines(read):
    assert read(as_file("Station 7 / Opened 1948 / Area 20 / 1950;412 / 1951;963")).values.tolist() == [412, 963]


def test_a_final_sum_is_skipped_even_if_a_summand_is_zero(read):
    assert read(as_file("rain / 5 / 0 / 9 / 4 / 2 / 6 / 26")).values.tolist() == [5, 0, 9, 4, 2, 6]


def test_a_row_counter_above_1000_is_not_mistaken_for_years(read):
    record = read("".join(f"{n},{412 + n * 7 % 11}\n" for n in range(1, 2200)).replace(",", ";"), 2)
    assert (len(record.values), record.source.header_line) == (2199, None)


@pytest.mark.parametrize(
    ("lines", "options", "values"),
    [
        pytest.param("Peak flow / 1 120 / 1 963 / 730", {}, [1120, 1963, 730], id="spaces group thousands"),
        pytest.param("Level, in metres / 4,03 / 3,83 / 4", {}, [4.03, 3.83, 4], id="decimal commas"),
        pytest.param(
            "Year, level / 1950 4,03 / 1951 3,83", {"decimal": "comma"}, [4.03, 3.83], id="decimal comma beside years"
        ),
        pytest.param(
            "day flow / 1 120 / 2 963 / 3 730", {"decimal": "comma"}, [120, 963, 730], id="counter before a space"
        ),
        pytest.param("1,120 / 3,963 / 7,730", {"decimal": "point"}, [1120, 3963, 7730], id="commas group thousands"),
        pytest.param(
            " / ".join(f"{n + 1},{n % 5}" for n in range(10)),
            {"column": 2},
            [0, 1, 2, 3, 4] * 2,
            id="counter before a comma",
        ),
        pytest.param(
            "412 / 1501 / 1502 / 1504 / 1505", {}, [412, 1501, 1502, 1504, 1505], id="single column of year-like values"
        ),
        pytest.param("site,flow / Mill,2 / Ford,9", {"column": "2"}, [2, 9], id="short named table"),
        pytest.param(
            "Mill,412 / Station,963 / Ford,730 / Weir,5 / Oak,9", {}, [*FLOWS, 5, 9], id="site called Station"
        ),
        pytest.param(
            ";412 / 1951;963 / ;730 / 1953;5 / 1954;9", {"column": 2}, [*FLOWS, 5, 9], id="some years missing"
        ),
        pytest.param(
            "Station 1234 peaks / Source: the survey /  / "
            "time Ice / 3/14/1900 645 / 3/14/1901 417 / Mean 531 / SD 531 / N 2",
            {},
            [645, 417],
            id="titles and short labels",
        ),
        pytest.param(
            "year;stage;flow / 1950;4,5;1.120 / 1951;3,5;963",
            {"column": "flow"},
            [1120, 963],
            id="another column shows the decimal comma",
        ),
        pytest.param(
            "year→flow / 1950→1.120 / 1951→963 / 1952→101.120",
            {},
            [1.12, 963, 101.12],
            id="three digits before the point",
        ),
        pytest.param('flow / "1,120" / 963', {}, [1120, 963], id="quoted thousands"),
        pytest.param("year,rain / 1950,T / 1951,5 / 1952,9", {"missing": "T"}, [5, 9], id="trace given as missing"),
        pytest.param(
            "site year flow / a 1 412 / a 2 1951 / a 3 730", {}, [412, 1951, 730], id="year-like value after a counter"
        ),
        pytest.param(
            "no year flow / 1 1950 412 / 2 NA 1951 / 3 1952 730",
            {"column": 3},
            [412, 1951, 730],
            id="missing year before a year-like value",
        ),
        pytest.param(
            "site stage flow / a 5 412 / b dry 963 / c 7 730",
            {"column": 3, "missing": "dry"},
            FLOWS,
            id="declared missing word after a name",
        ),
        pytest.param("site,flow / Max,5", {}, [5], id="only row is called Max"),
        pytest.param(
            "year;flow / 1950;1.120 / 1951;963 / 1952;1.370 / ;3.453",
            {"decimal": "comma"},
            [1120, 963, 1370],
            id="sum with grouped thousands",
        ),
        pytest.param(f"year,flow / {YEARS} / ,2105", {"last_line": 5}, [*FLOWS, 2105], id="last_line keeps a sum"),
        pytest.param(
            "age,status / 10,F / 20,F / 30,F / 40,F / 50,S / 150,S",
            {},
            [10, 20, 30, 40, 50, 150],
            id="sum that shares its status",
        ),
        pytest.param("count / 1 / 1 / 1 / 1 / 1 / 5", {}, [1, 1, 1, 1, 1, 5], id="sum of constant values"),
        pytest.param("low / 5 / -3 / 9 / 4 / 2 / 6 / 23", {}, [5, -3, 9, 4, 2, 6, 23], id="sum of mixed signs"),
        pytest.param(
            "year,flow / " + "".join(f"{1700 + n},{n % 3 + 4} / " for n in range(300)) + ",5",
            {},
            [4, 5, 6] * 100,
            id="rounded mean of a long column",
        ),
        pytest.param(
            "1950,5,,, / 1951,,6,, / 1952,,,7, / 1953,,,,8 / 1954,9,,, / ,1,2,3,4",
            {"column": 2},
            [5, 9, 1],
            id="undated row among sparse columns",
        ),
    ],
)
def test_ambiguous_separators_labels_and_sums_are_resolved(read, lines, options, values):
    assert read(as_file(lines), **options).values.tolist() == values


def test_decimal_point_does_not_decide_whether_a_space_separates_columns(read):
    with pytest.raises(InputError, match="one number or two columns"):
        read(as_file("Peak flow / 1 120 / 5 963 / 2 730"), decimal="point")


def test_a_final_sum_of_mixed_signs_is_kept_with_a_note(read):
    assert "line 8 is the sum of the values above it, but it is read as data" in all_notes(
        read(as_file("low / 5 / -3 / 9 / 4 / 2 / 6 / 23"))
    )


@pytest.mark.parametrize(
    ("lines", "options"),
    [
        (BARE, {}),
        (YEARS, {"header_line": 0}),
        ("flow / 5 / 7 / 12", {}),
        ("rain / 0 / 0 / 0 / 0", {}),
        ("flow / 1.1e308 / 1.2e308 / 1.3e308 / 5", {}),
    ],
)
def test_no_note_where_nothing_is_guessed(read, lines, options):
    assert read(as_file(lines), **options).notes == ()


@pytest.mark.parametrize(
    ("lines", "wanted", "values", "missing_count"),
    [
        ("1,M / 2,1224 / 3,2964 / Mean,2094 / SD,2094 / N,2", "2", [1224, 2964], 1),
        ("Station Mill /  / a 1950 7 / a 1951 5 / a 1952 4 / Total 16 / Average 5", "3", [7, 5, 4], 0),
        ("time Ice / 3/14/1900 645 / 3/14/1901 417 / Mean 531 / SD 531 / N 2", None, [645, 417], 0),
    ],
    ids=["counted", "between blanks", "dated"],
)
def test_summary_rows_do_not_distort_the_layout_of_a_short_record(read, lines, wanted, values, missing_count):
    record = read(as_file(lines), wanted)
    assert (record.values.tolist(), record.skipped) == (values, missing_count)


@pytest.mark.parametrize(
    ("units", "expected"),
    [
        ("            degC    days      mm", ["degC", "days", "mm"]),
        ("degC days mm", ["", "", ""]),
    ],
    ids=["under their names", "not under their names"],
)
def test_a_short_row_of_units_is_matched_to_the_names_by_position(read, units, expected):
    rows = [f"{1990 + row}   1   {8 + row * 1.5:5.1f}   {row * 3 % 7:5}   {80.5 - row:5.1f}" for row in range(12)]
    text = "\n".join(["yyyy  mm    tmax      af    rain", units, *rows])
    assert [read(text, column=name).unit for name in ("tmax", "af", "rain")] == expected
