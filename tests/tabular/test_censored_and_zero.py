"""--left-censored, --right-censored and --zero, and the advice that leads to them."""

import json
import re
import shlex
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from edne import InputError, alarm, assess, cycles, fleet, losses
from tests.tabular.quality.test_quality_flags import FLOWS, csv, flag_cells
from tests.tabular.workbook.writers import xlsx

LAB = "site,lead,flag\nA,4,\nA,1,U\nA,2,nd\nB,9,>\nB,7,J\nB,3,\n"


@pytest.mark.parametrize(
    ("options", "censoring"),
    [
        ({"left_censored": "FLAG = u"}, [0, -1, 0, 0, 0, 0]),
        ({"left_censored": ["flag=U", "3=ND"], "right_censored": {"flag": ">"}}, [0, -1, -1, 1, 0, 0]),
        ({"left_censored": ["flag!=", "flag!=J", "flag!=>"]}, [0, -1, -1, 0, 0, 0]),
        ({"right_censored": "lead=9.0"}, [0, 0, 0, 1, 0, 0]),
        ({"left_censored": "flag=U", "where": "site=B"}, [0, 0, 0]),
    ],
)
def test_rows_that_meet_any_condition_are_censored(read, options, censoring):
    assert read(LAB, **options).censoring.tolist() == censoring


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (LAB, {"left_censored": "flag=X"}, r'no row has flag = "X", which `left_censored` names.*\(empty\), U, nd'),
        (LAB, {"right_censored": "flags=U"}, 'no column "flags"'),
        (LAB, {"right_censored": "flag"}, "`right_censored` must be COLUMN=VALUE"),
        (LAB, {"left_censored": "flag=U", "right_censored": "site=A"}, "line 3: the row matches both"),
        (LAB.replace(",1,", ",>1,"), {"left_censored": "flag=U"}, 'line 3: ">1" is censored on the opposite side'),
        (LAB, {"zero": "Dry", "missing": "dry"}, '`zero` and `missing` were both given "dry"'),
    ],
)
def test_mistaken_option_is_rejected(read, content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, **options)


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.lists(st.tuples(st.integers(2, 80), st.sampled_from(["", "<", ">"])), max_size=12))
def test_a_column_of_signs_reads_as_signs_in_the_cells_do(read, rows):
    rows = [(5, "<"), (70, ">"), (31, ""), *rows]
    joined = read("x\n" + "".join(f"{sign}{value}.5\n" for value, sign in rows))
    content = "x,sign\n" + "".join(f"{value}.5,{sign}\n" for value, sign in rows)
    separate = read(content, left_censored="sign=<", right_censored="sign=>")
    assert separate.values.tolist() == joined.values.tolist()
    assert separate.censoring.tolist() == joined.censoring.tolist()
    assert not any("is ignored" in note for note in separate.notes)


def test_booleans_match_in_a_workbook_and_a_dataframe(read):
    rows = [["lead", "Censored"], [4, False], [1, True], [6, False]]
    assert read(xlsx(rows), left_censored="censored=TRUE").censoring.tolist() == [0, -1, 0]
    assert assess(pd.DataFrame(rows[1:], columns=rows[0]), 1, left_censored={"Censored": True}).censored == 1


def test_censoring_column_is_not_a_candidate_for_the_values(read):
    assert read("found,copper\n1,5.5\n0,3.9\n1,1.3\n1,8\n", left_censored="found=0").column == "copper"
    with pytest.raises(InputError, match="no column appears to hold observations"):
        read("found,copper\n1,\n0,\n1,\n1,\n", left_censored="found=0")


def test_flag_to_the_right_of_monthly_columns_censors_its_whole_row(read):
    record = read("Year,Jan,Feb,Mar,Apr,flag\n1990,1,5,3,4,\n1991,2,8,3,9,L\n1992,7,5,1,4,\n", left_censored="flag=L")
    assert record.censoring.tolist() == [0] * 4 + [-1] * 4 + [0] * 4


def test_blank_left_censored_value_is_a_non_detect_unless_it_is_a_missing_value_code(read):
    content = "lead,flag\n4,ok\n,U\n2,ok\nlost,U\n-9999,U\nNA,\n,G\n7,ok\n"
    record = read(content, missing="lost", left_censored=["flag=U", "flag="], right_censored="flag=G")
    assert record.values.tolist() == [4, 2, 2, 7]
    assert record.censoring.tolist() == [0, -1, 0, 0]
    assert "line 8 is matched by --right-censored, but skipped" in " ".join(record.notes)


def test_every_command_uses_or_refuses_the_censoring():
    columns = {"year": range(1900, 1960), "x": [10 + year * 7 % 23 for year in range(60)], "flag": ["U"] + [""] * 59}
    assert any("censored" in note for note in cycles(columns, left_censored="flag=U").notes)
    with pytest.raises(InputError, match="<10"):
        losses(columns, left_censored="flag=U")
    with pytest.raises(InputError, match="<10"):
        alarm(columns, level=30, ahead=1, left_censored="flag=U")
    with pytest.raises(InputError, match=r"`right_censored` does not apply to a fleet.*`status`"):
        fleet({"age": [5, 9], "status": ["failed", "running"]}, interval=5, usage=5, right_censored="status=running")


@pytest.mark.parametrize("is_dated", [True, False])
@pytest.mark.parametrize(
    ("name", "measured", "censored", "flag"),
    [
        ("Censored", "False", "True", "--left-censored"),
        ("Censored", "0", "1", "--right-censored"),
        ("detect_flag", "Y", "N", "--left-censored"),
        ("qualifier", "=", "<", "--left-censored"),
        ("result", "Detected", "Not Detected", "--left-censored"),
        ("status", "failed", "runout", "--right-censored"),
        ("flag", "measured", "K", "--left-censored"),
    ],
)
def test_advice_never_removes_the_measurements_and_works(edne, is_dated, name, measured, censored, flag):
    content = csv(flow=FLOWS, **{name: flag_cells(censored, **{measured: [137, 116, 102, 96, 45]})})
    Path("lab.csv").write_text(content if is_dated else re.sub(r"(?m)^\w+,", "", content))
    command = "assess", "lab.csv", "--future", 1, "--json", "--column", "flow"
    (advice,) = [each["text"] for each in json.loads(edne(*command)[1])["cautions"] if each["name"] == "marked"]
    assert "--where" not in advice
    condition = shlex.split(advice.partition(flag)[2])[0].rstrip(".,;")
    answer = json.loads(edne(*command, flag, condition)[1])
    assert (answer["observations"], answer["censored"], answer["largest"]) == (14, 9, 137)
    assert "marked" not in [each["name"] for each in answer["cautions"]]


def test_unknown_rare_flag_is_offered_both_remedies_and_outlasts_the_censoring_of_another():
    columns = {"flow": FLOWS, "flag": flag_cells("", J=[137], U=[116, 29])}
    (text,) = [each.text for each in assess(columns, 1, left_censored="flag=U").cautions if each.name == "marked"]
    assert all(option in text for option in ("--left-censored flag=J", "--right-censored flag=J", "--where flag!=J"))
    assert '"U"' not in text


@pytest.mark.parametrize(
    "content",
    [
        "rain\nno rain\n6.5\nNo  Rain\n2\nno rain\n",
        "no rain\n6.5\nno rain\n2\nno rain\n",
        "site;rain\nA;no rain\nB;6,5\nC;NO RAIN\nD;2\nE;no rain\n",
        'site rain\nA "no rain"\nB 6.5\nC "no rain"\nD 2\nE "no rain"\n',
        "rain,sky\nno rain,no rain\n6.5 mm,wet\nno rain,no rain\n2 mm,wet\nno rain,no rain\n",
        xlsx([["rain"], ["no rain"], [6.5], ["no rain"], [2], ["no rain"]]),
    ],
    ids=["one column", "no header", "semicolons", "spaces", "units and text", "workbook"],
)
def test_word_for_zero_is_data_even_in_the_first_and_last_rows(read, content):
    assert read(content, zero="no rain").values.tolist() == [0, 6.5, 0, 2, 0]


@pytest.mark.parametrize(("zero", "cell"), [("T", "t"), ("-", "-"), ("", ""), (-1, "-1.0"), ("<0.1", "<0.1")])
def test_zero_overrides_what_the_cell_would_otherwise_mean(read, zero, cell):
    record = read(f"year,rain\n1990,0.1\n1991,{cell}\n1992,3\n", zero=zero)
    assert (record.values.tolist(), record.censoring.any()) == ([0.1, 0, 3], False)


def test_column_of_mostly_words_for_zero_is_found(read):
    assert read(csv(rain=["dry"] * 12 + [4, 7]), zero="dry").values.sum() == 11


def test_words_for_zero_count_as_numbers_when_the_separator_is_chosen(read):
    rows = "".join(f"{day} April 2018,{'no rain' if day % 4 else day}\n" for day in range(1, 11))
    assert read("date,rain\n" + rows, zero="no rain").values.tolist() == [0, 0, 0, 4, 0, 0, 0, 8, 0, 0]


@pytest.mark.parametrize("container", [list, pd.Series, lambda cells: {"rain": cells}])
def test_zero_applies_in_memory(container):
    result = assess(container([3.5, "dry", -1, 8]), 1, zero=["Dry", -1])
    assert (result.observations, result.smallest, result.notes) == (4, 0, ())


def test_error_for_an_unknown_word_offers_zero_and_missing(edne):
    Path("rain.csv").write_text(csv(rain=[4, "no rain", *FLOWS[2:]]))
    _, _, err = edne("assess", "rain.csv", "--future", 1)
    assert re.search("--zero .no rain.,.*--missing .no rain.", err)
    Path("rain.csv").write_text(csv(rain=[4, "about 5", *FLOWS[2:]]))
    _, _, err = edne("assess", "rain.csv", "--future", 1)
    assert "--missing" in err
    assert "--zero" not in err


def with_rows(*rows):
    """Return a file of measured values from 29 to 137, followed by these rows."""
    return "x,flag\n" + "".join(f"{row}\n" for row in [*(f"{flow},ok" for flow in FLOWS), *rows])


def code_cautions(record):
    return [caution.text for caution in assess(record, 1).cautions if caution.name == "code"]


@pytest.mark.parametrize("bound", [999, 9999, 9999999, 5000, 10000000])
@pytest.mark.parametrize(
    ("sign", "options"), [(">", {}), ("<", {}), ("", {"right_censored": "flag=C"}), ("", {"left_censored": "flag=C"})]
)
def test_bound_is_not_guessed_to_be_a_missing_value_code(read, bound, sign, options):
    record = read(with_rows(*[f"{sign}{bound},C"] * 3), **options)
    assert record.values[record.censoring != 0].tolist() == [bound] * 3
    assert code_cautions(record) == []


def test_bound_that_a_format_marks_is_not_guessed_to_be_a_code(read):
    peaks = [*((flow, "") for flow in FLOWS), (9999, "8"), (9999, "8")]
    rows = "".join(f"USGS\t01\t{1950 + year}-03-01\t{flow}\t{code}\n" for year, (flow, code) in enumerate(peaks))
    record = read("agency_cd\tsite_no\tpeak_dt\tpeak_va\tpeak_cd\n5s\t15s\t10d\t8s\t33s\n" + rows)
    assert record.values[record.censoring == 1].tolist() == [9999, 9999]


def test_declared_code_is_missing_even_in_a_censored_row(read):
    content = with_rows("9999,C", "9999,C")
    assert read(content, right_censored="flag=C", missing=9999).values.tolist() == FLOWS
    assert read("# missing value code is 9999\n" + content, right_censored="flag=C").values.tolist() == FLOWS


@pytest.mark.parametrize("placeholder", [-999, 65535])
def test_placeholder_in_the_row_of_a_non_detect_is_not_a_bound(read, placeholder):
    record = read(with_rows(*[f"{placeholder},U"] * 2), left_censored="flag=U")
    assert record.values.tolist() == FLOWS
    assert "matched by --left-censored, but skipped" in " ".join(record.notes)


def test_uncensored_codes_are_still_judged_beside_bounds(read):
    bounds = [">9999,ok"] * 2
    assert read(with_rows(*bounds, "9999,ok", "9999,ok")).censoring.tolist() == [0] * 14 + [1, 1]
    (caution,) = code_cautions(read(with_rows(*bounds, "9999,ok")))
    assert caution.startswith("line 18 has the value 9999")
    assert len(read(with_rows(">2000,ok", "999,ok", "999,ok")).values) == 17
