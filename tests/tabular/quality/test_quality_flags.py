"""Quality flags on the most extreme values, `--where COLUMN!=VALUE`, and letters after numbers."""

import json
import pickle
import shlex
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest

from edne import InputError, assess, losses

FLOWS = [41, 96, 137, 45, 116, 73, 58, 80, 29, 64, 102, 51, 88, 35]  # 137 is in line 4, and 29 in line 10


def csv(**columns):
    columns = {"year": range(1950, 1950 + len(FLOWS)), **columns}
    return "".join(",".join(map(str, row)) + "\n" for row in [columns, *zip(*columns.values(), strict=True)])


def flag_cells(usual="Good", **texts):
    """Return a column of flags: each keyword on the rows with the listed flows, and `usual` on the other rows."""
    return [next((text for text, flows in texts.items() if flow in flows), usual) for flow in FLOWS]


def flag_notes(result):
    return [note.partition(": ")[2] for note in result.notes if "Flagged values are included in the analysis" in note]


def has_flag_caution(result):
    return "marked" in [caution.name for caution in result.cautions]


SUSPECT = flag_cells(Suspect=[137])
STAGES = [flow * 7 % 31 + 0.5 for flow in FLOWS]


def test_note_quotes_each_flag_with_its_line_rank_and_frequency(read):
    result = assess(read(csv(flow=FLOWS, quality=flag_cells(Suspect=[137], Estimated=[96, 88, 29]))), 1)
    assert flag_notes(result) == [
        '"quality" is usually "Good", but the largest value (line 4) is flagged "Suspect" (1 of 14 rows) and '
        'the 4th largest value (line 3) is flagged "Estimated" '
        "(3 of 14 rows). Flagged values are included in the analysis; "
        "if they are wrong, exclude them "
        "with --where quality!=Suspect"
    ]


@pytest.mark.parametrize(
    ("flow", "notes", "cautions"), [(137, 1, True), (116, 1, False), (88, 1, False), (80, 0, False)]
)
def test_flags_on_the_five_largest_get_a_note_and_on_the_largest_a_caution(read, flow, notes, cautions):
    result = assess(read(csv(flow=FLOWS, flag=flag_cells("", E=[flow]))), 1)
    assert len(flag_notes(result)) == notes
    assert has_flag_caution(result) == cautions


def test_caution_is_repeated_on_stderr_only_with_json(edne):
    Path("flows.csv").write_text(csv(flow=FLOWS, quality=SUSPECT))
    _, out, err = edne("assess", "flows.csv", "--future", 1)
    assert 'Caution: "quality" is usually "Good"' in out
    assert "Suspect" not in err
    _, out, err = edne("assess", "flows.csv", "--future", 1, "--json")
    assert json.loads(out)["cautions"][0]["name"] == "marked"
    assert "Suspect" in err


COLUMNS = {
    "a word": ({"flow": FLOWS, "peak_cd": SUSPECT}, True),
    "part of a word": ({"flow": FLOWS, "cdf": SUSPECT}, False),
    "another name": ({"flow": FLOWS, "weather_code": SUSPECT}, False),
    "no name": ({"flow": FLOWS, "": SUSPECT, "stage": STAGES}, True),
    "the name again": ({"flow": FLOWS, "FLOW_ATTRIBUTES": SUSPECT}, True),
    "the name after a Q": ({"flow": FLOWS, "QFLOW": SUSPECT}, True),
    "the name less its unit": ({"flow [m³/s]": FLOWS, "State of flow": SUSPECT}, True),
    "the name again, further on": ({"flow": FLOWS, "site": flag_cells("a"), "flow_type": SUSPECT}, False),
    "past words and marks": ({"flow": FLOWS, "site": flag_cells("a"), "qc": flag_cells(1), "remark": SUSPECT}, True),
    "past a variable": ({"flow": FLOWS, "stage": STAGES, "quality": SUSPECT}, False),
    "on the left": ({"quality": SUSPECT, "flow": FLOWS}, False),
    "on the left, by name": ({"flow_flag": SUSPECT, "flow": FLOWS}, True),
    "of a longer name": ({"flow max": STAGES, "flow": FLOWS, "flow_max_flag": SUSPECT}, False),
    "with no usual text": ({"flow": FLOWS, "remark": [f"by {flow % 5}" for flow in FLOWS]}, False),
    "the usual text in another case": ({"flow": FLOWS, "quality": flag_cells(GOOD=[137])}, False),
    "an empty text": ({"flow": FLOWS, "quality": flag_cells(**{"": [137]})}, False),
}


@pytest.mark.parametrize("form", COLUMNS)
def test_flag_columns_are_recognised_by_name_and_position(read, form):
    columns, expected = COLUMNS[form]
    assert has_flag_caution(assess(read(csv(**columns), list(columns.values()).index(FLOWS) + 2), 1)) == expected


@pytest.mark.parametrize(("codes", "expected"), [(12, True), (13, False)])
def test_numeric_column_with_over_twelve_distinct_values_is_not_flags(codes, expected):
    columns = {"flow": range(100, 140), "quality": [0] * (41 - codes) + list(range(1, codes))}
    assert has_flag_caution(assess(columns, 1, column="flow")) == expected


def test_date_column_is_not_read_as_flags(read):
    rows = "".join(f"{flow} {1950 + (index > 9)} {index % 10 + 1}\n" for index, flow in enumerate(FLOWS))
    assert not flag_notes(assess(read(rows, 1, date_column=2), 1))


def test_rows_with_no_value_do_not_make_a_text_usual(read):
    flows = [flow if flow > 90 else "" for flow in FLOWS]
    assert not flag_notes(assess(read(csv(flow=flows, flag=["ok" if flow else "absent" for flow in flows])), 1))


def test_lower_looks_at_the_smallest(read):
    record = read(csv(flow=FLOWS, quality=flag_cells(Suspect=[137], Ice=[29])))
    assert (
        'but the smallest value (line 10) is flagged "Ice" (1 of 14 rows). '
        in flag_notes(assess(record, 1, lower=True))[0]
    )


def test_tied_values_are_ranked_in_file_order_not_time_order():
    columns = {"year": [1953, 1952, 1951, 1950], "flow": [9, 4, 9, 5], "flag": ["E", "", "", ""]}
    assert has_flag_caution(assess(columns, 1, column="flow"))


@pytest.fixture(scope="module")
def monthly():
    """Six years. The largest values are 90, 89, 88, 87 and 86 in a row, and the next year's extreme is 50."""
    flows = [10 + month * 7 % 13 for month in range(72)]
    flows[14:19], flows[40] = [90, 89, 88, 87, 86], 50
    flags = ["E" if flow in (89, 50) else "" for flow in flows]
    return pd.DataFrame({"date": pd.date_range("1950", periods=72, freq="MS"), "flow": flows, "flag": flags})


@pytest.mark.parametrize(
    ("keywords", "phrase"),
    [
        ({}, 'the 2nd largest value (line 16) is flagged "E" (2 of 72 rows)'),
        ({"annual": True}, 'the 2nd largest value (line 41) is flagged "E" (1 of the 6 rows analysed)'),
        (
            {"annual": True, "year_start": 4},
            'the 2nd largest value (line 16) is flagged "E" (2 of the 5 rows analysed)',
        ),
        ({"threshold": 40}, 'the 2nd largest value (line 41) is flagged "E" (1 of the 2 rows analysed)'),
        (
            {"annual": True, "span": (1952, 1955)},
            'the largest value (line 41) is flagged "E" (1 of the 4 rows analysed)',
        ),
    ],
)
def test_flags_are_ranked_among_the_observations_that_the_analysis_uses(monthly, keywords, phrase):
    assert phrase in flag_notes(assess(monthly, 1, **keywords))[0]


def test_dropping_duplicate_rows_keeps_the_flags_aligned(read):
    lines = csv(flow=FLOWS, quality=SUSPECT).splitlines(keepends=True)
    assert (
        'the largest value (line 6) is flagged "Suspect" (1 of the 14'
        in flag_notes(assess(read("".join(lines[:3] + lines[1:])), 1))[0]
    )


def test_nan_in_a_dataframe_is_not_a_flag():
    columns = pd.DataFrame({"flow": FLOWS, "quality": [float("nan") if flow == 137 else "Good" for flow in FLOWS]})
    assert not flag_notes(assess(columns, 1))


def test_pickled_result_does_not_contain_the_whole_file(read):
    result = assess(read(csv(flow=FLOWS, quality=SUSPECT, site=flag_cells("Millbrook"))), 1)
    assert pickle.dumps(result).count(b"Millbrook") <= 6 < len(FLOWS)  # three rows, as cells and as text


@pytest.mark.parametrize(
    ("name", "text"), [("quality", "it's $5 " + "x" * 50), ("my flag", "E"), ("", "E"), ("q=flag", "E")]
)
def test_suggested_where_option_survives_shell_parsing(read, name, text):
    content = csv(flow=FLOWS, **{name: flag_cells(**{text: [137]})}, stage=STAGES)
    (condition,) = shlex.split(flag_notes(assess(read(content, "flow"), 1))[0].partition("--where")[2])
    assert read(content, "flow", where=condition).values.max() == 116


@pytest.mark.parametrize(
    ("where", "values"),
    [
        (["flag!=e"], [4, 9]),
        (["flag != E", "flag!=X"], [4]),
        (["flag!="], [7, 9]),
        (["site=1", "flag!=E"], [4]),
        (["site!=01"], [9]),
        (["flag!=Y"], [4, 7, 9]),
    ],
)
def test_where_not_equal_removes_the_matching_rows(read, where, values):
    assert read("site,flow,flag\n1,4,\n1,7,E\n2,9,X\n", "flow", where=where).values.tolist() == values


def test_where_not_equal_that_matches_no_row_gets_a_note(read):
    assert 'no row has quality = "Suspcet"' in read(csv(flow=FLOWS, quality=SUSPECT), where="quality!=Suspcet").notes[0]


@pytest.mark.parametrize(("where", "message"), [(["flag!=E", "flag!="], "no rows remain"), ("!=E", "COLUMN!=VALUE")])
def test_where_not_equal_is_rejected_if_malformed_or_no_rows_remain(read, where, message):
    with pytest.raises(InputError, match=message):
        read("flow,flag\n4,\n7,E\n", where=where)


def test_losses_accepts_where_not_equal():
    columns = {"year": range(1950, 1964), "loss": FLOWS, "quality": SUSPECT}
    assert losses(columns, column="loss", where="quality!=Suspect").worst_year.total == 116


def csv_with_letter(letter, *flows):
    return csv(flow=[f"{flow}{letter}" if flow in flows else flow for flow in FLOWS])


def test_a_number_with_a_letter_is_counted_and_named(read):
    record = read(csv_with_letter("s", 96, 29))
    assert record.values.tolist() == FLOWS
    assert 'line 3 and 1 other line have a number followed by a flag letter, such as "96s"' in record.notes[0]


def test_letter_after_a_number_is_reported_as_a_flag(read):
    assert flag_notes(assess(read(csv_with_letter("T", 137, 29)), 1)) == [
        '"flow" usually has no flag letter after the number, '
        'but the largest value (line 4) is flagged "T" (2 of 14 rows). '
        "Flagged values are included in the analysis; if they are wrong, exclude them with --missing T"
    ]


def test_letter_flag_works_with_decimal_commas_and_censored_values(read):
    record = read("year;x\n1950;1,5\n1951;<0,5J\n1952;2,25e\n1953;4\n1954;1.200,5\n")
    assert record.values.tolist() == [1.5, 0.5, 2.25, 4, 1200.5]
    assert record.censoring.tolist() == [0, -1, 0, 0, 0]


@pytest.mark.parametrize("letter", [*"MmkKbBOolLIi", "mm", " s", "万"])
def test_suffix_that_could_be_a_unit_multiplier_or_digit_is_rejected(read, letter):
    with pytest.raises(InputError, match=f'line 4: "137{letter}" is not a number'):
        read(csv_with_letter(letter, 137))


def test_a_letter_on_half_of_the_numbers_is_a_unit(read):
    assert len(read(csv_with_letter("N", *FLOWS[:6])).values) == 14
    with pytest.raises(InputError, match=r"line 2.*a unit or a direction"):
        read(csv_with_letter("N", *FLOWS[:7]))


def test_missing_option_accepts_any_letter_however_common(read):
    assert read(csv_with_letter("M", *FLOWS[2:]), missing="M").values.tolist() == FLOWS[:2]


def test_fleet_count_with_a_letter_is_rejected(edne):
    Path("units.csv").write_text("age,status,count\n10,failed,2\n20,running,3x\n30,running,4\n")
    status, _, err = edne("fleet", "units.csv", "--interval", 10, "--usage", 10, "--count", "count")
    assert status == 2
    assert '"3x" is not a number' in err


def removed_extreme_cautions(result):
    return [caution.text for caution in result.cautions if caution.name == "passed_over"]


def test_extreme_removed_by_where_is_reported_only_for_the_tail_analysed(read):
    record = read(csv(flow=FLOWS, flow_cd=flag_cells("A", **{"A:e": [137, 116, 45]})), where="flow_cd!=A:e")
    assert removed_extreme_cautions(assess(record, 1, annual=True)) == [
        "--where flow_cd!=A:e excludes 137, which is larger than every remaining value. "
        "Check line 4, and exclude rows only if they are wrong."
    ]
    assert assess(record, 1, lower=True).notes == ()
    record = read(csv(flow=FLOWS, flow_cd=flag_cells("A", e=[29])), where="flow_cd!=e")
    assert "29, which is smaller" in removed_extreme_cautions(assess(record, 1, lower=True))[0]
    assert not removed_extreme_cautions(assess(record, 1))


@pytest.mark.parametrize(("flow", "expected"), [(137, 1), (29, 0)])
def test_losses_reports_a_removed_maximum_but_not_a_removed_minimum(flow, expected):
    columns = {"year": range(1950, 1964), "loss": FLOWS, "quality": flag_cells(Suspect=[flow])}
    assert len(removed_extreme_cautions(losses(columns, where="quality!=Suspect"))) == expected


@pytest.mark.parametrize(
    "rows",
    ["A,9999,E\nA,9999,E", "A,broken,E", "A,<900,E", "B,900,E", "A,137,E"],
    ids=["missing-value code", "text", "censored", "another site", "tie"],
)
def test_removed_row_that_is_not_a_true_extreme_is_not_reported(read, rows):
    content = "site,flow,flag\n" + "".join(f"A,{flow},\n" for flow in FLOWS) + rows + "\nA,50,E\n"
    assert not removed_extreme_cautions(assess(read(content, "flow", where=["flag!=E", "site=A"]), 1))


def test_removed_extreme_is_reported_in_a_table_with_monthly_columns(read):
    record = read("Year,Jan,Feb,Mar,Apr,flag\n1990,1,5,3,4,\n1991,2,80,3,9,E\n1992,7,5,1,4,\n", where="flag!=E")
    assert (
        "80, which is larger than every remaining value. Check line 3" in removed_extreme_cautions(assess(record, 1))[0]
    )


def test_a_name_may_end_in_an_exclamation_mark(read):
    content = "flow,ok!\n4,y\n7,n\n9,y\n"
    assert read(content, where="ok!=y").values.tolist() == [4, 9]
    assert read(content, where="ok!!=y").values.tolist() == [7]


@pytest.mark.parametrize(
    ("text", "for_sh", "for_cmd"),
    [
        ("A:e", "flag!=A:e", "flag!=A:e"),
        ("not sure", "'flag!=not sure'", '"flag!=not sure"'),
        ("A&B", "'flag!=A&B'", '"flag!=A&B"'),
        ('6" pipe\\', "'flag!=6\" pipe\\'", '"flag!=6"" pipe\\\\"'),
    ],
)
def test_advice_is_quoted_for_the_systems_shell(monkeypatch, text, for_sh, for_cmd):
    columns = {"flow": FLOWS, "flag": flag_cells(**{text: [137]})}
    for platform, quoted in ("linux", for_sh), ("win32", for_cmd):
        monkeypatch.setattr("edne.common.text_files.sys", SimpleNamespace(platform=platform))
        assert flag_notes(assess(columns, 1))[0].endswith(f"--where {quoted}")


@pytest.mark.parametrize("is_first", [False, True])
@pytest.mark.parametrize(
    ("name", "censored", "measured"),
    [
        ("Runout", "yes", "no"),
        ("run-out", "1", "0"),
        ("Detected", "N", "Y"),
        ("NonDetect", "TRUE", "FALSE"),
        ("ND", "1", "0"),
        ("Suspended", "yes", ""),
        ("Censored", "TRUE", "FALSE"),
    ],
)
def test_yes_or_no_column_for_censoring_is_a_flag_on_either_side(read, name, censored, measured, is_first):
    flags = {name: flag_cells(measured, **{censored: [137, 116]})}
    content = csv(**flags, flow=FLOWS) if is_first else csv(flow=FLOWS, **flags)
    (caution,) = [caution for caution in assess(read(content, "flow"), 1).cautions if caution.name == "marked"]
    assert f"--right-censored {name}={censored}" in caution.text
    assert "--where" not in caution.text
    assert not has_flag_caution(assess(read(content, "flow", right_censored=f"{name}={censored}"), 1))


def test_column_is_not_a_censoring_flag_if_it_is_a_variable_or_belongs_to_another(read):
    runouts = flag_cells("no", yes=[137])
    for content in (
        csv(flow=FLOWS, suspended=flag_cells("5", **{"20": [137]})),
        csv(stage=STAGES, runout=runouts, flow=FLOWS),
        csv(runout=runouts, stage=STAGES, flow=FLOWS),
    ):
        assert not has_flag_caution(assess(read(content, "flow"), 1))
