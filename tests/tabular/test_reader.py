from datetime import datetime

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from edne import InputError, read_record

FLOWS = [1120.5, 963.0, 1370.25, 456.0, 1160.0]


def lines(template, spell=lambda flow: f"{flow:g}"):
    return "".join(template.format(year=1950 + n, flow=spell(flow), row=n + 1) + "\n" for n, flow in enumerate(FLOWS))


def german(flow):
    return f"{flow:,.2f}".translate(str.maketrans(",.", ".,"))


def decimal_comma(flow):
    return f"{flow:.2f}".replace(".", ",")


CSV = "year,flow\n" + lines("{year},{flow}")
ORDINARY = {
    "bare": lines("{flow}"),
    "bare with a name": "Peak flow\n" + lines("{flow}"),
    "bare under a title": "Peak flows at the mill\nflow\n" + lines("{flow}"),
    "bare with units": "flow\n(m3/s)\n" + lines("{flow}"),
    "bare with decimal commas": "flow\n" + lines("{flow}", decimal_comma),
    "bare with thousands": lines("{flow}", "{:,.2f}".format),
    "bare with spaced thousands": "flow\n" + lines("{flow}", lambda flow: f"{flow:,.2f}".replace(",", " ")),
    "csv": CSV,
    "csv without a header": lines("{year},{flow}"),
    "csv with padding": " Year , FLOW \n" + lines(" {year} , {flow} "),
    "csv with empty rows and columns": ",,\n,year,flow,\n" + lines(",{year},{flow},\n,,,\n"),
    "csv under titles": 'Peak flows, Mill River\nStation,1594440\n"Say ""hi""",\n\n'
    + "date,flow\n"
    + lines("{year}-03-01,{flow}"),
    "csv with units": "year,flow\n,m3/s\n" + lines("{year},{flow}"),
    "csv with a wrapped name": 'year,"peak\nflow"\n' + lines("{year},{flow}"),
    "csv with a counter and a constant": "#,site,year,flow\n" + lines("{row},77,{year},{flow}"),
    "csv with quoted thousands": "year,flow\n" + lines('{year},"{flow}"', "{:,.2f}".format),
    "csv with packed dates": "when,flow\n" + lines("{year}0301,{flow}"),
    "csv with a numbered name": "year,2020\n" + lines("{year},{flow}"),
    "csv with remarks": "year,flow,remark\n" + lines("{year},{flow}").replace("963", '963,"ice; 6"" thick, or so"'),
    "tsv": "year\tflow\n" + lines("{year}\t{flow}"),
    "tabs as padding": "place\t\tflow\n" + lines("Mill{row}\t{flow}").replace("1\t", "1\t\t"),
    "semicolons": "sep=;\nJahr;Abfluss\n" + lines("{year};{flow}", german),
    "semicolons with dates": "Datum;Abfluss\n" + lines("01.03.{year};{flow}", decimal_comma),
    "blanks": "PEAK FLOWS\nVALUES = 5 (1950 TO 1954)\n  SKIP 6\n\nFLOW   YEAR\n-----------\n"
    + lines(" {flow}   {year}  "),
    "blanks with decimal commas": "year flow\n" + lines("{year} {flow}", decimal_comma),
    "blanks with a long name": "Year Peak flow\n" + lines("{year} {flow}"),
    "numpy": "# year flow\n" + lines("{year}.0 {flow}", "{:.8e}".format),
    "r": '"year" "flow"\n' + lines('"{row}" {year} {flow}'),
    "markdown": "| year | flow |\n|---|---|\n" + lines("| {year} | {flow} |"),
    "rdb": "# 1 ... a, b\n#\nagency\tsite\tdate\tflow\tcode\n5s\t15s\t10d\t8s\t3s\n"
    + lines("GS\t0159\t{year}-00-00\t{flow}\t"),
    "crlf": CSV.replace("\n", "\r\n"),
    **{name: CSV.replace("flow", "débit").encode(name) for name in ("utf-8-sig", "utf-16", "cp1252", "mac-roman")},
}


@pytest.mark.parametrize("form", ORDINARY)
def test_files_as_people_have_them(read, form):
    record = read(ORDINARY[form])
    assert (record.values.tolist(), record.skipped) == (FLOWS, 0)


@pytest.mark.parametrize(
    ("content", "options", "values"),
    [
        ('year,flow\n1950,"1,120"\n1951,963\n', {}, [1120, 963]),
        ("year;level\n1950;4,030\n1951;3,830\n", {}, [4.03, 3.83]),
        ("level\n4.030\n3.830\n", {}, [4.03, 3.83]),
        ("flow\n1,120\n963\n", {"decimal": "point"}, [1120, 963]),
        ("flow\n1.120\n963\n", {"decimal": "comma"}, [1120, 963]),
        ("4,03\n3,83\n3,65\n", {"decimal": "comma"}, [4.03, 3.83, 3.65]),
        ("4,03\n3,83\n3,65\n", {"decimal": "point", "column": 2}, [3, 83, 65]),
        ("low\n\N{MINUS SIGN}4\n+.5\n", {}, [-4, 0.5]),
        ("year;flow\n1950;5.005E+02\n1951;1.234e-05\n", {}, [500.5, 1.234e-5]),
        ("flow\n1\n2\n3\n4\n", {}, [1, 2, 3, 4]),
        ("year,flow\n1950,1980\n1951,1510\n1952,2010\n1953,1875\n", {}, [1980, 1510, 2010, 1875]),
        ("a, Peak  Flow \n5, 7\n9, 3\n", {"column": "peak flow"}, [7, 3]),
        ("a,b\n5,7\n9,3\n", {"column": "2"}, [7, 3]),
        ("statistic,flow\nmax,7\nmax,3\n", {}, [7, 3]),
        ("site,2019,2020\na,5,7\nb,9,3\n", {"column": "2020"}, [7, 3]),
        ("year,flow\n,m3/s\n1950,7\n1951,3\n", {"column": "flow"}, [7, 3]),
        ("Mill\nflow\n5\n9\n", {"column": "flow"}, [5, 9]),
        ("year,flow\nunknown,7\n1951,5\n1952-53,9\n,4\n", {}, [7, 5, 9, 4]),
        ("c.1950,7\n1951,5\n1952,9\n1953,4\n", {}, [7, 5, 9, 4]),
    ],
)
def test_readings(read, content, options, values):
    assert read(content, **options).values.tolist() == values


@pytest.mark.parametrize(
    ("content", "skipped"),
    [
        ("year,flow\n1950,\n1951,5\n1952,NA\n1953,#N/A\n1954\n1955,9\n1956,nan\n", 5),
        ("flow\nNA\n5\n\n#N/A\n9\n\n\n", 3),
        ("flow year\n   5 1950\n     1951\n   9 1952\n", 1),
    ],
)
def test_gaps_are_counted(read, content, skipped):
    record = read(content)
    assert (record.values.tolist(), record.skipped) == ([5, 9], skipped)


def test_limits_are_observations(read):
    record = read("year,lead\n1950,<5\n1951,7\n1952,> 40\n")
    assert (record.values.tolist(), record.censoring.tolist()) == ([5, 7, 40], [-1, 0, 1])
    assert (record.column, record.dates) == ("lead", ["1950", "1951", "1952"])


def test_missing_value_codes(read):
    content = "flow\n5\n-9999\n9\n-9999.0\n"
    assert "line 3 and 1 more are each -9999" in read(content).notes[0]
    assert (len(read(content).values), len(read(content, keep=-9999).values)) == (2, 4)
    record = read(content + "x7\n", missing=[-9999, "x7"])
    assert (record.values.tolist(), record.skipped, record.notes) == ([5, 9], 3, ())
    assert read("flow\n850\n999\n720\n", missing=None).notes == ()


@pytest.mark.parametrize(
    ("content", "note"),
    [
        (CSV + "# 1955,700\n", "line 7 is a comment"),
        (CSV + "Mean,1013.95\n", "line 7 is a summary"),
        (CSV + ",5069.75\n", "line 7 is the sum"),
        ("sample,lead\n#1,44\nb,6\nc,7.1\n", "line 2 is a comment"),
        ("year,remark,lead\n1950,<,5\n1951,,2\n", "column 2 is not read"),
        ("Mill River flows\n" + CSV, "line 1 is taken as a title"),
        (CSV + '1955,"700\n"\n', "lines 7-8 are read as one row"),
    ],
)
def test_notes(read, content, note):
    assert note in read(content).notes[0]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (CSV.replace("963", "dry"), {}, 'line 3: "dry" is not a number'),
        (CSV.replace("1120.5", "dry"), {}, 'line 2: "dry" is not a number'),
        ("well,lead\nMW-1,LOD\nMW-2,6.1\nMW-3,7\n", {}, 'line 2: "LOD" is not a number'),
        ("well,lead\nMW-1,dry\nMW-2,6.1\nMW-3,7\n", {}, "line 2"),
        ("year,lead,pH\n2001,5 U,7.1\n2002,ND,6.8\n2003,5 U,7.4\n", {}, '2 "lead", 3 "pH"'),
        ("year,lead,pH\n2001,<5,7.1\n2002,<5,6.8\n", {}, '2 "lead", 3 "pH"'),
        ("year,wind,dir\n2001,41,270\n2002,42,180\n2003,43,220\n", {}, '2 "wind", 3 "dir"'),
        ("[AM Details]\nType,Water Year,Oct\n[AM Values]\n13 Jan 2001,812,3.1\n2 Feb 2002,14,4.2\n", {}, "2, 3"),
        ("Year Flow Stage\n2001 812 3.1\n2002 4.2\n2003 655 2.9\n", {"column": "flow"}, "line 3"),
        ("year\tflow\n2001\t812\n2002   1430\n2003\t655\n2004\t700\n", {}, "line 3"),
        ("flow\n1,234\n2,345\n3,456\n", {}, "could be 1234 or 1.234"),
        ("1,234\n2,345\n3,456\n", {}, "one number or two columns"),
        ("5xy\n7\n9\n", {}, "line 1"),
        ("flow\ndry\n7\n9\n", {}, "line 2"),
        ("Peak flow\nabout 5\n7\n9\n", {}, "line 2"),
        ("5\n7\ndry\n1\n2\n3\n", {}, "line 3"),
        ("flow\n5\n1_6\n", {}, "line 3"),
        ("flow\n5\ninf\n", {}, "line 3"),
        ("flow\n5\n1e999\n", {}, "line 3"),
        ("flow\n963\n1,120\n", {}, 'line 3: "1,120" could be 1120 or 1.12'),
        ("year;flow\n1950;1.120\n1951;1.160\n", {}, "line 2"),
        ("year\tflow\n1950\t4.5\n1951\t4,5\n1952\t3.5\n", {}, "line 3"),
        ("4,03\n3,83\n3,65\n", {}, "one number or two columns"),
        (CSV.replace("1160", "1,160"), {}, "line 6: 3 cells"),
        ("flow year\n5 1950\n1951\n9 1952\n", {}, "line 3"),
        (CSV.replace("963", '"963'), {}, "line 3: a quotation mark"),
        ("year,flow,stage\n1950,5,7\n1951,9,3\n", {}, '2 "flow", 3 "stage". Choose one with `column`'),
        (CSV, {"column": "stage"}, 'no column "stage". There are: 1 "year", 2 "flow"'),
        (CSV, {"column": 0}, "no column"),
        ("a,a\n5,7\n9,3\n", {"column": "a"}, "more than one column has that name"),
        ("year\n1950\n1951\n", {}, "no column looks like observations"),
        ("", {}, "no rows of numbers"),
        (b"\x89PNG\r\n\x1a\n\0\0", {}, "binary"),
        (b"PK\x03\x04 and so on", {}, "not a readable .xlsx"),
        pytest.param(b"\n" * 3_000_001, {}, "3,000,000 lines", id="too long"),
    ],
)
def test_refusals(read, content, options, message):
    with pytest.raises(InputError, match=r"flows\.csv") as error:
        read(content, **options)
    assert message in str(error.value)


def test_a_huge_file_is_refused(tmp_path):
    with (tmp_path / "huge").open("wb") as stream:
        stream.truncate(10**10)
    with pytest.raises(InputError, match="100 MB"):
        read_record(tmp_path / "huge")


@pytest.mark.parametrize(("elements", "months"), [(501, 1), (400, 4100)])
def test_ghcn_with_too_many_elements_is_refused(read, elements, months):
    cards = (
        f"USC00011084{1600 + n % months // 12}{n % months % 12 + 1:02}E{n % elements:03}{'   12  6' * 31}\n"
        for n in range(max(elements, months))
    )
    with pytest.raises(InputError, match=f"{elements} elements over .* pass the limit"):
        read("".join(cards))


def test_only_the_command_gives_the_allocator_its_hint(edne, read, monkeypatch):
    sizes, empty = [], np.empty
    monkeypatch.setattr(np, "empty", lambda size, *rest, **named: sizes.append(size) or empty(size, *rest, **named))
    read(f"5{' ' * 50}\n7\n" * 20_000)
    assert 30_000_000 not in sizes
    edne("assess", "--example", "--future", 4)
    assert 30_000_000 in sizes


@pytest.fixture
def workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    for title, flows in ("Peaks", [1.234, 963, None, "<5"]), ("Sums", [5, "=1+1"]):
        sheet = book.create_sheet(title)
        for row in ["Mill River"], [], ["date", "flow"], *([datetime(1950 + n, 3, 1), q] for n, q in enumerate(flows)):
            sheet.append(row)
    book["Peaks"]["E5"] = "a side calculation"
    book.save(tmp_path / "flows.xlsx")
    return tmp_path / "flows.xlsx"


def test_a_workbook(workbook):
    record = read_record(workbook)
    assert (record.values.tolist(), record.skipped, record.dates[0]) == ([1.234, 963, 5], 1, "1950-03-01")
    assert '"Peaks"' in record.notes[0]
    with pytest.raises(InputError, match='line 5: "=1\\+1"'):
        read_record(workbook, sheet="sums")


@given(st.lists(st.floats(-1e6, 1e6) | st.none(), min_size=1, max_size=12), st.sampled_from(",;\t"))
def test_every_row_is_accounted_for(read, flows, separator):
    flows = [12.5, *flows]
    rows = "".join(f"{1900 + n}{separator}{'' if flow is None else flow}\n" for n, flow in enumerate(flows))
    record = read(f"year{separator}flow\n{rows}", "flow", keep=flows)
    assert (record.values.tolist(), record.skipped) == ([flow for flow in flows if flow is not None], flows.count(None))


@settings(max_examples=500)
@given(st.binary() | st.text('0123456789..,,;;\t  \n\n\n"#<-eayd|', max_size=60), st.sampled_from([None, 1, "a"]))
def test_any_bytes_end_in_a_record_or_a_clear_error(read, content, column):
    try:
        outcome = len(read(content, column).values)
    except InputError as error:
        outcome = "flows.csv" in str(error)
    assert outcome


@pytest.mark.parametrize("word", ["ND", "n.d.", "BDL", "<LOD", "< LOQ"])
@pytest.mark.parametrize("form", ["lead\n{0}\n7\n2\n{0}\n", "well,lead\nA,{0}\nB,7\nC,2\nD,{0}\n"])
def test_a_non_detect_is_censored_unless_it_is_named_as_a_gap(read, word, form):
    record = read(form.format(word))
    assert (record.values.tolist(), record.censoring.tolist()) == ([2, 7, 2, 2], [-1, 0, 0, -1])
    assert f'a non-detect, as "{word}", and counted as <2' in record.notes[0]
    assert read(form.format(word), missing=word.lower()).values.tolist() == [7, 2]


@pytest.mark.parametrize("separator", [",", "\t", ";"])
def test_no_data_is_a_gap(read, separator):
    record = read(CSV.replace("963", "No data").replace(",", separator))
    assert (len(record.values), record.skipped) == (4, 1)


@pytest.mark.parametrize("fill", ["-32767", "65535", "-2147483647", "3.4028235e38", "-3.402823E+38"])
def test_netcdfs_other_fills_are_codes_far_from_the_rest(read, fill):
    assert read(CSV + f"1955,{fill}\n").values.tolist() == FLOWS
    near = [float(fill) * share for share in (0.7, 0.9, 0.6, 1, 0.8, 0.65)]
    assert read("x\n" + "".join(f"{value!r}\n" for value in near)).skipped == 0


def test_a_fill_may_be_declared_with_its_type(read):
    assert read("# x:_FillValue = -32767s ;\nx\n-30000\n-32767\n-20000\n").values.tolist() == [-30000, -20000]


@pytest.mark.parametrize(
    ("comment", "row", "is_header"),
    [
        ("#                date     peak  of data", " {}    1    {:8.2f}      697      744", False),
        ("#  yr  mo  flow  hours", "{}  1  {}  697.00000", True),
        ("# year  month  flow  hours", "  {}.00000000  1.0000000000000  {:.8e}  6.970000E+02", True),
        ("# water_year   month_of_peak   flow   hours", "{} 1 {} 697", True),
    ],
)
def test_a_comment_is_no_header_if_it_stands_over_other_columns(read, comment, row, is_header):
    content = "".join(row.format(1950 + at, flow) + "\n" for at, flow in enumerate(FLOWS))
    assert (read(f"{comment}\n{content}", 3).source.header_line == 1) == is_header


def test_nd_among_many_negative_values_is_no_non_detect(read):
    text = "year,tmin\n1950,-4\n1951,ND\n1952,6.5\n1953,-12\n"
    with pytest.raises(InputError, match=r'line 3: "ND" is no non-detect.*missing='):
        read(text)
    assert read(text, missing="ND").skipped == 1
