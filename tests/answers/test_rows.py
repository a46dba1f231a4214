"""Tests of the rows that a result quotes from the user's file, which are those that determine the answer."""

from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from edne import assess, losses
from edne.common.formatting import display_width
from tests.support import WINDS

FLOWS = """Date,Value,SYM,Spare
2008-01-05,10,,
2008-06-01,164,E,
2008-06-02,150,,
2009-03-01,97.2,,
2009-08-01,5,B,x
2010-02-01,88.0,,
2010-09-01,88,A,
2011-04-01,20,,
"""


@pytest.fixture
def flows(tmp_path):
    (tmp_path / "flows.csv").write_text(FLOWS, encoding="utf-8")
    return tmp_path / "flows.csv"


@pytest.mark.parametrize(
    ("options", "lines", "description"),
    [
        ({}, [3, 4, 5], "largest values"),
        ({"lower": True}, [6, 2, 9], "smallest values"),
        ({"annual": True}, [3, 5, 7], "largest annual maxima"),
        ({"annual": True, "lower": True}, [6, 2, 9], "smallest annual minima"),
        ({"threshold": 50, "apart": 3}, [3, 5, 7], "largest peaks"),
        ({"span": (2009, 2011)}, [5, 7, 8], "largest values"),
        ({"where": "SYM!=E"}, [4, 5, 7], "largest values"),
    ],
)
def test_quoted_rows_are_those_of_the_most_extreme_ranked_values(flows, options, lines, description):
    result = assess(flows, 1, **options)
    assert [row.line for row in result.rows] == lines
    assert f"The {description}, as they appear in the file:" in str(result)


def test_rows_are_quoted_verbatim_without_empty_columns(flows):
    result = assess(flows, 1, annual=True)
    assert result.to_dict()["rows"][2] == {"line": 7, "cells": {"Date": "2010-02-01", "Value": "88.0", "SYM": ""}}
    assert "   line   Date         Value   SYM\n      3   2008-06-01   164     E\n      5" in str(result)
    assert hash(result) == hash(assess(flows, 1, annual=True))


def test_line_numbers_are_correct_when_the_newest_row_is_first(flows):
    header, *rows = FLOWS.splitlines()
    flows.write_text("\n".join([header, *rows[::-1]]), encoding="utf-8")
    assert [(row.line, row.cells["Value"]) for row in assess(flows, 1).rows] == [(8, "164"), (7, "150"), (6, "97.2")]


def test_no_rows_are_quoted_when_there_are_only_dates_and_values(edne):
    assert "as they appear in the file" not in edne("assess", "--example", "--future", 4).out
    assert assess(WINDS, 4).rows == ()


def test_losses_show_the_largest_events_that_count(tmp_path):
    rows = [f"{2000 + index % 8},{10 + index * index},storm {index}\n" for index in range(24)]
    Path(tmp_path / "losses.csv").write_text("year,loss,name\n" + "".join(rows), encoding="utf-8")
    result = losses(tmp_path / "losses.csv", span=(2000, 2006))
    assert [row.cells["name"] for row in result.rows] == ["storm 22", "storm 21", "storm 20"]
    assert "The largest events, as they appear in the file:" in str(result)


def test_duplicate_column_names_get_their_positions():
    frame = pd.DataFrame([[wind, "a", "b"] for wind in WINDS], columns=["wind", "flag", "flag"])
    assert assess(frame, 1).rows[0].cells == {"wind": "62", "flag (2)": "a", "flag (3)": "b"}


@settings(max_examples=20)
@given(st.lists(st.text("ab風\x1b", min_size=1, max_size=80), min_size=2, max_size=40), st.data())
def test_a_wide_file_shows_the_dates_and_the_nearest_columns_within_a_line(texts, data):
    columns = [(f"c{index}", [f"x{text}"] * 17) for index, text in enumerate(texts)]
    columns.insert(index := data.draw(st.integers(0, len(texts) - 1)), ("wind", WINDS))
    result = assess(dict([("year", range(1950, 1967)), *columns]), 1, column="wind")
    assert {"year", "wind", f"c{index}"} <= set(result.rows[0].cells)
    shown = str(result).partition("as they appear in the file:\n\n")[2].partition("\n\n")[0]
    assert 20 < max(map(display_width, shown.splitlines())) < 120
    assert "\x1b" not in shown


def test_censored_value_is_more_extreme_than_an_equal_measured_value():
    columns = {"lead": ["1.5", "20", "1.5", "1.5", ">20", "<1.5", "7"], "site": ["a"] * 7}
    assert [assess(columns, 1, lower=lower).rows[0].cells["lead"] for lower in (False, True)] == [">20", "<1.5"]
