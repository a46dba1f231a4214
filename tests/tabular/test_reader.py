"""End-to-end tests of `read_record` on common layouts, missing values and bad input."""

from datetime import datetime

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from edne import InputError, read_record

FLOWS = [1120.5, 963.0, 1370.25, 456.0, 1160.0]


def flow_lines(template, format_flow=lambda flow: f"{flow:g}"):
    """Return a line for each of FLOWS, from a template that may contain {year}, {flow} and {row}."""
    return "".join(
        template.format(year=1950 + n, flow=format_flow(flow), row=n + 1) + "\n" for n, flow in enumerate(FLOWS)
    )


def german_number(flow):
    return f"{flow:,.2f}".translate(str.maketrans(",.", ".,"))


def decimal_comma(flow):
    return f"{flow:.2f}".replace(".", ",")


CSV = "year,flow\n" + flow_lines("{year},{flow}")
COMMON_LAYOUTS = {
    "bare": flow_lines("{flow}"),
    "bare with a name": "Peak flow\n" + flow_lines("{flow}"),
    "bare under a title": "Peak flows at the mill\nflow\n" + flow_lines("{flow}"),
    "bare with units": "flow\n(m3/s)\n" + flow_lines("{flow}"),
    "bare with decimal commas": "flow\n" + flow_lines("{flow}", decimal_comma),
    "bare with thousands": flow_lines("{flow}", "{:,.2f}".format),
    "bare with spaced thousands": "flow\n" + flow_lines("{flow}", lambda flow: f"{flow:,.2f}".replace(",", " ")),
    "csv": CSV,
    "csv without a header": flow_lines("{year},{flow}"),
    "csv with padding": " Year , FLOW \n" + flow_lines(" {year} , {flow} "),
    "csv with empty rows and columns": ",,\n,year,flow,\n" + flow_lines(",{year},{flow},\n,,,\n"),
    "csv under titles": 'Peak flows, Mill River\nStation,1594440\n"Say ""hi""",\n\n'
    + "date,flow\n"
    + flow_lines("{year}-03-01,{flow}"),
    "csv with units": "year,flow\n,m3/s\n" + flow_lines("{year},{flow}"),
    "csv with a wrapped name": 'year,"peak\nflow"\n' + flow_lines("{year},{flow}"),
    "csv with a counter and a constant": "#,site,year,flow\n" + flow_lines("{row},77,{year},{flow}"),
    "csv with quoted thousands": "year,flow\n" + flow_lines('{year},"{flow}"', "{:,.2f}".format),
    "csv with packed dates": "when,flow\n" + flow_lines("{year}0301,{flow}"),
    "csv with a numbered name": "year,2020\n" + flow_lines("{year},{flow}"),
    "csv with remarks": "year,flow,remark\n"
    + flow_lines("{year},{flow}").replace("963", '963,"ice; 6"" thick, or so"'),
    "tsv": "year\tflow\n" + flow_lines("{year}\t{flow}"),
    "tabs as padding": "place\t\tflow\n" + flow_lines("Mill{row}\t{flow}").replace("1\t", "1\t\t"),
    "semicolons": "sep=;\nJahr;Abfluss\n" + flow_lines("{year};{flow}", german_number),
    "semicolons with dates": "Datum;Abfluss\n" + flow_lines("01.03.{year};{flow}", decimal_comma),
    "blanks": "PEAK FLOWS\nVALUES = 5 (1950 TO 1954)\n  SKIP 6\n\nFLOW   YEAR\n-----------\n"
    + flow_lines(" {flow}   {year}  "),
    "blanks with decimal commas": "year flow\n" + flow_lines("{year} {flow}", decimal_comma),
    "blanks with a long name": "Year Peak flow\n" + flow_lines("{year} {flow}"),
    "numpy": "# year flow\n" + flow_lines("{year}.0 {flow}", "{:.8e}".format),
    "r": '"year" "flow"\n' + flow_lines('"{row}" {year} {flow}'),
    "markdown": "| year | flow |\n|---|---|\n" + flow_lines("| {year} | {flow} |"),
    "rdb": "# 1 ... a, b\n#\nagency\tsite\tdate\tflow\tcode\n5s\t15s\t10d\t8s\t3s\n"
    + flow_lines("GS\t0159\t{year}-00-00\t{flow}\t"),
    "crlf": CSV.replace("\n", "\r\n"),
    **{name: CSV.replace("flow", "débit").encode(name) for name in ("utf-8-sig", "utf-16", "cp1252", "mac-roman")},
}


@pytest.mark.parametrize("form", COMMON_LAYOUTS)
def test_common_layouts_are_read_without_options(read, form):
    record = read(COMMON_LAYOUTS[form])
    assert (record.values.tolist(), record.skipped) == (FLOWS, 0)


@pytest.mark.parametrize(
    ("content", "options", "values"),
    [
        pytest.param('year,flow\n1950,"1,120"\n1951,963\n', {}, [1120, 963], id="quoted thousands"),
        pytest.param("year;level\n1950;4,030\n1951;3,830\n", {}, [4.03, 3.83], id="decimal commas between semicolons"),
        pytest.param("level\n4.030\n3.830\n", {}, [4.03, 3.83], id="decimal point with three decimals"),
        pytest.param("flow\n1,120\n963\n", {"decimal": "point"}, [1120, 963], id="decimal point given"),
        pytest.param("flow\n1.120\n963\n", {"decimal": "comma"}, [1120, 963], id="decimal comma given"),
        pytest.param(
            "4,03\n3,83\n3,65\n", {"decimal": "comma"}, [4.03, 3.83, 3.65], id="decimal comma makes one column"
        ),
        pytest.param(
            "4,03\n3,83\n3,65\n", {"decimal": "point", "column": 2}, [3, 83, 65], id="decimal point makes two columns"
        ),
        pytest.param("low\n\N{MINUS SIGN}4\n+.5\n", {}, [-4, 0.5], id="Unicode minus and plus sign"),
        pytest.param("year;flow\n1950;5.005E+02\n1951;1.234e-05\n", {}, [500.5, 1.234e-5], id="exponents"),
        pytest.param("flow\n1\n2\n3\n4\n", {}, [1, 2, 3, 4], id="only column looks like a counter"),
        pytest.param(
            "year,flow\n1950,1980\n1951,1510\n1952,2010\n1953,1875\n",
            {},
            [1980, 1510, 2010, 1875],
            id="flows as large as years",
        ),
        pytest.param(
            "a, Peak  Flow \n5, 7\n9, 3\n", {"column": "peak flow"}, [7, 3], id="name ignores case and spacing"
        ),
        pytest.param("a,b\n5,7\n9,3\n", {"column": "2"}, [7, 3], id="position as a string"),
        pytest.param("statistic,flow\nmax,7\nmax,3\n", {}, [7, 3], id="every row has a summary label"),
        pytest.param("site,2019,2020\na,5,7\nb,9,3\n", {"column": "2020"}, [7, 3], id="column named by a year"),
        pytest.param("year,flow\n,m3/s\n1950,7\n1951,3\n", {"column": "flow"}, [7, 3], id="units row"),
        pytest.param("Mill\nflow\n5\n9\n", {"column": "flow"}, [5, 9], id="title above a single column"),
        pytest.param(
            "year,flow\nunknown,7\n1951,5\n1952-53,9\n,4\n", {}, [7, 5, 9, 4], id="irregular and missing years"
        ),
        pytest.param("c.1950,7\n1951,5\n1952,9\n1953,4\n", {}, [7, 5, 9, 4], id="approximate year in the first row"),
    ],
)
def test_values_are_read_correctly(read, content, options, values):
    assert read(content, **options).values.tolist() == values


@pytest.mark.parametrize(
    ("content", "skipped"),
    [
        pytest.param(
            "year,flow\n1950,\n1951,5\n1952,NA\n1953,#N/A\n1954\n1955,9\n1956,nan\n",
            5,
            id="blanks, words and a short row",
        ),
        pytest.param("flow\nNA\n5\n\n#N/A\n9\n\n\n", 3, id="empty line in a single column"),
        pytest.param("flow year\n   5 1950\n     1951\n   9 1952\n", 1, id="aligned short row"),
    ],
)
def test_missing_values_are_skipped_and_counted(read, content, skipped):
    record = read(content)
    assert (record.values.tolist(), record.skipped) == ([5, 9], skipped)


def test_censored_values_count_as_observations(read):
    record = read("year,lead\n1950,<5\n1951,7\n1952,> 40\n")
    assert (record.values.tolist(), record.censoring.tolist()) == ([5, 7, 40], [-1, 0, 1])
    assert (record.column, record.dates) == ("lead", ["1950", "1951", "1952"])


def test_missing_value_codes_are_detected_and_can_be_overridden(read):
    content = "flow\n5\n-9999\n9\n-9999.0\n"
    assert "line 3 and 1 other line have the value -9999" in read(content).notes[0]
    assert (len(read(content).values), len(read(content, keep=-9999).values)) == (2, 4)
    record = read(content + "x7\n", missing=[-9999, "x7"])
    assert (record.values.tolist(), record.skipped, record.notes) == ([5, 9], 3, ())
    assert read("flow\n850\n999\n720\n", missing=None).notes == ()


@pytest.mark.parametrize(
    ("content", "note"),
    [
        pytest.param(CSV + "# 1955,700\n", "line 7 is commented out", id="comment below the data"),
        pytest.param(CSV + "Mean,1013.95\n", "line 7 is skipped as summary data", id="mean"),
        pytest.param(CSV + ",5069.75\n", "line 7 is the sum", id="unlabelled sum"),
        pytest.param("sample,lead\n#1,44\nb,6\nc,7.1\n", "line 2 is commented out", id="label that starts with a hash"),
        pytest.param(
            "year,remark,lead\n1950,<,5\n1951,,2\n", "column 2 is ignored", id="less-than sign in its own column"
        ),
        pytest.param("Mill River flows\n" + CSV, "line 1 is skipped as a title", id="title"),
        pytest.param(CSV + '1955,"700\n"\n', "lines 7-8 are read as one row", id="quoted line break"),
    ],
)
def test_skipped_or_joined_input_gets_a_note(read, content, note):
    assert note in read(content).notes[0]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        pytest.param(CSV.replace("963", "dry"), {}, 'line 3: "dry" is not a number', id="word among numbers"),
        pytest.param(CSV.replace("1120.5", "dry"), {}, 'line 2: "dry" is not a number', id="word in the first row"),
        pytest.param(
            "well,lead\nMW-1,LOD\nMW-2,6.1\nMW-3,7\n", {}, 'line 2: "LOD" is not a number', id="LOD in the first row"
        ),
        pytest.param("well,lead\nMW-1,dry\nMW-2,6.1\nMW-3,7\n", {}, "line 2", id="word in the first labelled row"),
        pytest.param(
            "year,lead,pH\n2001,5 U,7.1\n2002,ND,6.8\n2003,5 U,7.4\n",
            {},
            '2 "lead", 3 "pH"',
            id="flagged numbers are still a candidate",
        ),
        pytest.param(
            "year,lead,pH\n2001,<5,7.1\n2002,<5,6.8\n",
            {},
            '2 "lead", 3 "pH"',
            id="constant censored column is still a candidate",
        ),
        pytest.param(
            "year,wind,dir\n2001,41,270\n2002,42,180\n2003,43,220\n",
            {},
            '2 "wind", 3 "dir"',
            id="short rising run is not a counter",
        ),
        pytest.param(
            "[AM Details]\nType,Water Year,Oct\n[AM Values]\n13 Jan 2001,812,3.1\n2 Feb 2002,14,4.2\n",
            {},
            "2, 3",
            id="NRFA file without its end marker",
        ),
        pytest.param(
            "Year Flow Stage\n2001 812 3.1\n2002 4.2\n2003 655 2.9\n",
            {"column": "flow"},
            "line 3",
            id="unaligned short row",
        ),
        pytest.param(
            "year\tflow\n2001\t812\n2002   1430\n2003\t655\n2004\t700\n",
            {},
            "line 3",
            id="spaces in a tab-separated file",
        ),
        pytest.param("flow\n1,234\n2,345\n3,456\n", {}, "could be 1234 or 1.234", id="ambiguous comma under a header"),
        pytest.param("1,234\n2,345\n3,456\n", {}, "one number or two columns", id="ambiguous comma without a header"),
        pytest.param("5xy\n7\n9\n", {}, "line 1", id="malformed first number"),
        pytest.param("flow\ndry\n7\n9\n", {}, "line 2", id="word under the header"),
        pytest.param("Peak flow\nabout 5\n7\n9\n", {}, "line 2", id="phrase under the header"),
        pytest.param("5\n7\ndry\n1\n2\n3\n", {}, "line 3", id="word in a single column"),
        pytest.param("flow\n5\n1_6\n", {}, "line 3", id="underscore"),
        pytest.param("flow\n5\ninf\n", {}, "line 3", id="infinity"),
        pytest.param("flow\n5\n1e999\n", {}, "line 3", id="overflow"),
        pytest.param("flow\n963\n1,120\n", {}, 'line 3: "1,120" could be 1120 or 1.12', id="one ambiguous comma"),
        pytest.param("year;flow\n1950;1.120\n1951;1.160\n", {}, "line 2", id="ambiguous point"),
        pytest.param("year\tflow\n1950\t4.5\n1951\t4,5\n1952\t3.5\n", {}, "line 3", id="mixed decimal marks"),
        pytest.param("4,03\n3,83\n3,65\n", {}, "one number or two columns", id="decimal commas or two columns"),
        pytest.param(CSV.replace("1160", "1,160"), {}, "line 6: the row has 3 cells", id="unquoted thousands"),
        pytest.param("flow year\n5 1950\n1951\n9 1952\n", {}, "line 3", id="short row between spaces"),
        pytest.param(
            CSV.replace("963", '"963'), {}, "line 3: a quoted cell has no closing", id="unclosed quotation mark"
        ),
        pytest.param(
            "year,flow,stage\n1950,5,7\n1951,9,3\n",
            {},
            '2 "flow", 3 "stage". Choose one with `column`',
            id="two candidate columns",
        ),
        pytest.param(
            CSV, {"column": "stage"}, 'no column "stage". The columns are: 1 "year", 2 "flow"', id="unknown column"
        ),
        pytest.param(CSV, {"column": 0}, "no column", id="position 0"),
        pytest.param("a,a\n5,7\n9,3\n", {"column": "a"}, "more than one column has that name", id="duplicate name"),
        pytest.param("year\n1950\n1951\n", {}, "no column appears to hold observations", id="only years"),
        pytest.param("", {}, "no rows of numbers", id="empty file"),
        pytest.param(b"\x89PNG\r\n\x1a\n\0\0", {}, "binary", id="binary file"),
        pytest.param(b"PK\x03\x04 and so on", {}, "not a readable .xlsx", id="damaged workbook"),
        pytest.param(b"\n" * 3_000_001, {}, "3,000,000 lines", id="too long"),
    ],
)
def test_bad_input_is_rejected_with_the_file_name_and_cause(read, content, options, message):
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
    with pytest.raises(InputError, match=f"{elements} elements over .* exceed the limit"):
        read("".join(cards))


def test_only_the_command_line_tunes_the_memory_allocator(edne, read, monkeypatch):
    """The command tunes the memory allocator with one 30 MB array, but the library must not."""
    sizes = []
    empty = np.empty
    monkeypatch.setattr(np, "empty", lambda size, *rest, **named: sizes.append(size) or empty(size, *rest, **named))
    read(f"5{' ' * 50}\n7\n" * 20_000)
    assert 30_000_000 not in sizes
    edne("assess", "--example", "--future", 4)
    assert 30_000_000 in sizes


@pytest.fixture
def workbook(tmp_path):
    """Write a workbook with a sheet of text, a sheet of peaks, and a sheet with an uncalculated formula."""
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    for title, flows in ("Peaks", [1.234, 963, None, "<5"]), ("Sums", [5, "=1+1"]):
        sheet = book.create_sheet(title)
        for row in ["Mill River"], [], ["date", "flow"], *([datetime(1950 + n, 3, 1), q] for n, q in enumerate(flows)):
            sheet.append(row)
    book["Peaks"]["E5"] = "a side calculation"
    book.save(tmp_path / "flows.xlsx")
    return tmp_path / "flows.xlsx"


def test_workbook_defaults_to_the_first_numeric_sheet_and_rejects_uncalculated_formulas(workbook):
    record = read_record(workbook)
    assert (record.values.tolist(), record.skipped, record.dates[0]) == ([1.234, 963, 5], 1, "1950-03-01")
    assert '"Peaks"' in record.notes[0]
    with pytest.raises(InputError, match='line 5: "=1\\+1"'):
        read_record(workbook, sheet="sums")


@given(st.lists(st.floats(-1e6, 1e6) | st.none(), min_size=1, max_size=12), st.sampled_from(",;\t"))
def test_every_row_is_either_read_or_counted_as_missing(read, flows, separator):
    flows = [12.5, *flows]
    rows = "".join(f"{1900 + n}{separator}{'' if flow is None else flow}\n" for n, flow in enumerate(flows))
    record = read(f"year{separator}flow\n{rows}", "flow", keep=flows)
    assert (record.values.tolist(), record.skipped) == ([flow for flow in flows if flow is not None], flows.count(None))


@settings(max_examples=500)
@given(st.binary() | st.text('0123456789..,,;;\t  \n\n\n"#<-eayd|', max_size=60), st.sampled_from([None, 1, "a"]))
def test_any_input_gives_a_record_or_an_error_that_names_the_file(read, content, column):
    try:
        outcome = len(read(content, column).values)
    except InputError as error:
        outcome = "flows.csv" in str(error)
    assert outcome


@pytest.mark.parametrize("word", ["ND", "n.d.", "BDL", "<LOD", "< LOQ"])
@pytest.mark.parametrize("form", ["lead\n{0}\n7\n2\n{0}\n", "well,lead\nA,{0}\nB,7\nC,2\nD,{0}\n"])
def test_non_detect_is_censored_unless_declared_missing(read, word, form):
    record = read(form.format(word))
    assert (record.values.tolist(), record.censoring.tolist()) == ([2, 7, 2, 2], [-1, 0, 0, -1])
    assert f'a non-detect ("{word}"), which is counted as the censored value <2' in record.notes[0]
    assert read(form.format(word), missing=word.lower()).values.tolist() == [7, 2]


@pytest.mark.parametrize("separator", [",", "\t", ";"])
def test_the_text_no_data_is_a_missing_value(read, separator):
    record = read(CSV.replace("963", "No data").replace(",", separator))
    assert (len(record.values), record.skipped) == (4, 1)


@pytest.mark.parametrize("fill", ["-32767", "65535", "-2147483647", "3.4028235e38", "-3.402823E+38"])
def test_netcdf_integer_and_float32_fills_are_missing_only_if_far_from_other_values(read, fill):
    assert read(CSV + f"1955,{fill}\n").values.tolist() == FLOWS
    near = [float(fill) * share for share in (0.7, 0.9, 0.6, 1, 0.8, 0.65)]
    assert read("x\n" + "".join(f"{value!r}\n" for value in near)).skipped == 0


def test_declared_fill_value_may_have_a_type_suffix(read):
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
def test_comment_is_not_a_header_if_its_words_align_with_other_columns(read, comment, row, is_header):
    content = "".join(row.format(1950 + n, flow) + "\n" for n, flow in enumerate(FLOWS))
    assert (read(f"{comment}\n{content}", 3).source.header_line == 1) == is_header


def test_nd_among_many_negative_values_is_rejected_unless_declared_missing(read):
    text = "year,tmin\n1950,-4\n1951,ND\n1952,6.5\n1953,-12\n"
    with pytest.raises(InputError, match=r'line 3: "ND" cannot be read as a non-detect.*missing='):
        read(text)
    assert read(text, missing="ND").skipped == 1
