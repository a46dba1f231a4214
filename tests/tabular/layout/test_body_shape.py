"""Files in no known format: finding the data rows, recognising missing-value codes, and parsing numbers."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from edne import InputError

FLOWS = [412, 963, 1370, 456, 1160, 730]
ROWS = "".join(f"{1950 + n},{flow}\n" for n, flow in enumerate(FLOWS))
CSV = "year,flow\n" + ROWS
SPACED = CSV.replace(",", "  ")
BARE = "flow\n" + "".join(f"{flow}\n" for flow in FLOWS)
NAMED = "site,flow\n" + "".join(f"{site},{flow}\n" for site, flow in zip("abcdef", FLOWS, strict=True))

# Each case is a file, and a word that its last note must contain ("" for no notes).
SURROUNDING_ROWS = {
    "source": (CSV + "Source: the survey, 2020\n", "footer"),
    "facts below": (CSV + "\nElevation,350\nArea,20\n", "footer"),
    "signed": (CSV + "Prepared by,JS\n", "footer"),
    "closed": (SPACED + "Site closed\n", "footer"),
    "footnote": (SPACED + "1 Estimated from stage\n", "footer"),
    "bare footer": (BARE + "Figures may be revised\n", "footer"),
    "named footer": (NAMED + "Figures may be revised,\n", "footer"),
    "facts above": ("Station,Mill\nElevation,250\nArea,20\n\n" + NAMED, "title"),
    "table above": ("id,elevation\n77,250\n" + CSV, "title"),
    "statistics": (CSV + "Max,1370\nMin,412\nStd. dev.,380\n", "summary"),
    "subtotal": (CSV.replace("1953", "1952 Total,2745\n1953"), "summary"),
    "mean on top": (CSV.replace("1950", "Average,848.5\n1950"), "summary"),
    "named total": (NAMED + "Grand total,5091\n", "summary"),
    "named subtotal": (NAMED.replace("d,", "Subtotal north,2745\nd,"), "summary"),
    "terse statistics": (NAMED + "Mean,848.5\nSD,380\nN,6\n", "summary"),
    "a site named N": (NAMED.replace("f,", "N,"), ""),
    "a lone unit": (NAMED.replace("flow\n", "flow\n,hours\n"), "units"),
    "header in a comment": ("# YYYYMMDD;flow\n#\n\n" + ROWS.replace(",", "0301;"), ""),
    "money": ("year,flow\n" + "".join(f'{1950 + n},"${flow:,}"\n' for n, flow in enumerate(FLOWS)), ""),
    "unlabelled sum": (CSV + ",5091\n", "sum"),
    "foreign labels": (CSV + "合計,5091\n平均,848.5\n", "mean"),
    "bare sum": (BARE + "5091\n", "sum"),
    "joined files": (CSV.replace("1953", "year,flow\n1953"), "skipped for repeating the header"),
    "dashes for units": ("year,flow\n-,-\n" + ROWS, "units"),
    "two subheadings": ("timestamp,flow\nTS,m3/s\n,Avg\n" + ROWS, "units"),
    "markers": (CSV.replace("963", "963*").replace("456", "456 #").replace("730", "730 Provisional"), ""),
    "marker cells": (SPACED.replace("963", "963 *").replace("730", "730  Provisional"), ""),
    "remarks": ("year,flow,remark\n" + ROWS.replace("1370", "1370,max").replace("730", "730,mean"), ""),
    "side calculation": ("year,flow,,\n" + ROWS.replace("\n", ",,\n").replace("963,,", "963,,848.5"), ""),
}


@pytest.mark.parametrize("case", SURROUNDING_ROWS)
def test_titles_summaries_and_footers_are_neither_values_nor_missing(read, case):
    content, note = SURROUNDING_ROWS[case]
    record = read(content, "flow")
    assert (record.values.tolist(), record.skipped) == (FLOWS, 0)
    assert note in record.notes[-1] if note else not record.notes
    assert read(content).values.tolist() == FLOWS


@pytest.mark.parametrize("content", ["flow\n1\n2\n3\n6\n", CSV + "1956,5091\n"])
def test_a_last_value_that_may_be_a_sum_by_chance_is_kept(read, content):
    assert "but it is read as data" in read(content).notes[0]


@pytest.mark.parametrize("name", ["Ice", "T", "MM"])
def test_a_missing_value_word_can_be_a_column_name(read, name):
    assert read(NAMED.replace("flow", name)).column == name


@pytest.mark.parametrize(
    ("content", "message"),
    [
        pytest.param(
            "year,flow,remark\n1950,870,\n1951,1,250,\n1952,940,ice\n",
            "line 3: the row has 4 cells.*thousands",
            id="unquoted thousands",
        ),
        pytest.param(
            "year;flow;\n1950;5;\n1951;6;7\n", "line 3.*beyond the last column", id="number in an unnamed column"
        ),
        pytest.param(CSV.replace(",4", ",$4").replace(",9", ",€9"), "mixes", id="mixed currencies"),
        pytest.param(NAMED + "g,n.q.\n", "line 8", id="unknown abbreviation"),
        pytest.param(CSV + "1956,see notes\n", "line 8", id="text in the last row"),
        pytest.param("year,rain\n1950,T\n1951,0\n", "line 2: the value is a trace", id="trace with no positive value"),
    ],
)
def test_bad_cells_and_overlong_rows_are_rejected(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content, 2)


def annual_csv(values, name="x", above=""):
    """Return a CSV file of the values by year, with the text `above` before its header."""
    return f"{above}year,{name}\n" + "".join(f"{1950 + n},{value}\n" for n, value in enumerate(values))


@pytest.mark.parametrize(
    ("others", "code", "times", "options", "outcome"),
    [
        pytest.param(FLOWS, -1, 1, {}, "masked", id="-1 below large values"),
        pytest.param(FLOWS, -9, 2, {}, "masked", id="-9 below large values"),
        pytest.param(FLOWS, "9999.0", 2, {}, "masked", id="repeated 9999"),
        pytest.param(FLOWS, 9999, 1, {}, "queried", id="single 9999"),
        pytest.param(FLOWS, 7777, 2, {}, "queried", id="repeated outlier"),
        pytest.param(FLOWS, 7777, 1, {"above": "# missing = 7777\n"}, "masked", id="declared code"),
        pytest.param([3.9, 4.0, 4.6, 3.6, 4.2], -1, 1, {}, "masked", id="-1 below a narrow range"),
        pytest.param([1.2, 3.6, 2.0, 0.9, 4.4], "99.00", 2, {}, "masked", id="repeated 99 above small values"),
        pytest.param([0, 0, 3.5, 12, 0, 40], -99.9, 1, {}, "masked", id="-99.9 with no negatives"),
        pytest.param([0, 0, 3.5, 12, 0, 40], -1, 3, {}, "queried", id="-1 among zeros"),
        pytest.param([-31, -5, 12, 25, 4], -99, 1, {}, "masked", id="-99 far below negatives"),
        pytest.param([-85, -45, 110, 10, -19], -99, 2, {}, "kept", id="-99 near negatives"),
        pytest.param([-3, 2, 5, 1, 0, 4], -9, 1, {}, "kept", id="-9 among both signs"),
        pytest.param([-3, 2, 5, 1, 0, 4], -9, 1, {"above": "-9 indicates missing data\n"}, "masked", id="declared -9"),
        pytest.param([2, 3, 5, 1, 7, 4], -9, 1, {}, "queried", id="-9 below small values"),
        pytest.param([31, 42, 35, 38, 29], -1, 1, {"name": "Tmin"}, "queried", id="-1 in a temperature"),
        pytest.param([20, 25, 31, 38, 40], 99, 2, {}, "queried", id="99 under three times the largest"),
        pytest.param([2, 45, 60, 80, 33], -1, 1, {}, "queried", id="-1 near the smallest"),
        pytest.param([-60, -55, -58, -52, -57], -99, 1, {}, "kept", id="-99 under twice the lowest"),
        pytest.param([45, 80, 62, 71, 55], 99, 3, {}, "kept", id="99 near the largest"),
        pytest.param([5, 12, 20, 8, 15], 99, 2, {"name": "cloud %"}, "queried", id="99 in a percentage"),
        pytest.param(
            [2, 3, 5, 1, 7, 4],
            9,
            2,
            {"above": "# flag 9 = missing; missing values: 9\n"},
            "kept",
            id="declaration about flags or a count",
        ),
    ],
)
def test_a_possible_missing_value_code_is_masked_queried_or_kept(read, others, code, times, options, outcome):
    record = read(annual_csv([*others[:2], *[code] * times, *others[2:]], **options), 2)
    notes = "".join(record.notes)
    assert record.skipped == times * (outcome == "masked")
    assert ("--keep" in notes) == (outcome == "masked")
    assert ("--missing" in notes) == (outcome == "queried")


def test_several_missing_value_codes_in_one_column_are_all_masked(read):
    assert read(annual_csv([*FLOWS, -1, -999, -9999, 9999, 9999])).values.tolist() == FLOWS


@settings(max_examples=200)
@given(
    st.lists(st.integers(-(10**8), 10**8) | st.none(), min_size=2, max_size=8),
    st.sampled_from([",", ";", "\t", "|", "   "]),
    st.sampled_from(["{:.2f}", "{:,.2f}", "{:.10e}", "{:+.2f}*"]),
    st.sampled_from(["NA", "***", "Eqp", "---", "Lücke", "//"]),
    st.sampled_from(["{}", "{}-03-01", "01.03.{}", "3/1/{}", "01-Mar-{}", "{}0301"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.tuples(*[st.booleans()] * 6),
)
def test_a_table_reads_the_same_with_any_separator_encoding_and_number_format(
    read, cents, separator, spelling, gap, date, encoding, end, choices
):
    comma, quotes, title, units, total, footer = choices
    flows = [12.5, *(None if amount is None else amount / 100 for amount in cents), 7.25]
    cells = [
        gap if flow is None else spelling.format(flow).translate({44: ".", 46: ","} if comma else {}) for flow in flows
    ]
    rows = [["date", "débit"], *[["(day)", "(m3/s)"]] * units]
    rows += [[date.format(1950 + n), cell] for n, cell in enumerate(cells)] + [["Total", cells[0]]] * total
    lines = [separator.join(f'"{cell}"' if quotes or separator in cell else cell for cell in row) for row in rows]
    lines = ["Mill River at the weir", ""] * title + lines + ["", "Figures may be revised"] * footer
    record = read(end.join(lines).encode(encoding), keep=flows)
    assert (record.column, record.values.tolist()) == ("débit", [flow for flow in flows if flow is not None])
    assert record.axis.years().tolist() == [1950 + n for n, flow in enumerate(flows) if flow is not None]


@given(
    st.lists(
        st.floats(allow_nan=False, allow_infinity=False) | st.decimals(-(10**9), 10**9, places=6),
        min_size=1,
        max_size=9,
    )
)
def test_numbers_are_parsed_exactly(read, numbers):
    values = [float(number) for number in numbers]
    assert read(annual_csv(numbers), "x", keep=values).values.tolist() == values


def test_a_file_longer_than_one_batch_is_read_completely(read):
    flows = [n * 7919 % 100_003 / 8 for n in range(70_000)]
    record = read("flow\n" + "\n".join(map(str, flows)) + "\nLücke\n\N{FULLWIDTH DIGIT SEVEN}\n")
    assert (record.values.tolist(), record.skipped) == ([*flows, 7], 1)


def test_numbers_of_sixteen_to_eighteen_digits_round_as_python_does(read):
    digits = random.Random(1)
    wholes = [str(digits.randrange(10**15, 10**18)) for _ in range(20_000)] + [
        str(2**power + step) for power in range(53, 59) for step in range(-3, 4)
    ] * 20
    cells = [f"{whole[:point]}.{whole[point:]}" for whole in wholes for point in [digits.randrange(len(whole))]]
    assert read("x\n" + "\n".join(cells)).values.tolist() == list(map(float, cells))


FRAGMENTS = [
    *',;\t \n\n"#*.|\x1f\xa0T5',
    "Total",
    "year",
    "-1",
    "1950",
    "1e308",
    "1/2/1990",
    "Provisional",
    "=x",
    "9" * 120,
]
FRAGMENTS += ["agency_cd\tsite_no", "Werte:\n", "[AM Values]\n", "[END]", "#YY MM DD hh WVHT\n"]


@settings(max_examples=400)
@given(st.lists(st.sampled_from(FRAGMENTS), max_size=25), st.sampled_from([None, 1, 2, "year"]))
def test_random_text_gives_a_record_or_an_error_that_names_the_file(read, parts, column):
    try:
        record = read("".join(parts), column)
        outcome = len(record.values) and (not record.axis or record.axis.years().size)
    except InputError as error:
        outcome = "flows.csv" in str(error)
    assert outcome


def test_metadata_above_headerless_data_is_skipped(read):
    assert read("Station,39001\nArea,9948\n\n" + ROWS).values.tolist() == FLOWS


def test_a_trace_is_bounded_by_the_smallest_positive_value(read):
    record = read(annual_csv([0, 2.5, "T", 0.2, "trace", 14]))
    assert (record.values.tolist(), record.censoring.tolist()) == ([0, 2.5, 0.2, 0.2, 0.2, 14], [0, 0, -1, 0, -1, 0])
