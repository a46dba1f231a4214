"""The `edne assess` command: its text, JSON, charts and errors."""

import io
import json
import os
import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from tests.support import WINDS

EXAMPLE = ("assess", "--example", "--future", 4)


def write_column(values, name="wind"):
    """Write a CSV file with a single named column, and return its path."""
    Path("winds.csv").write_text("".join(f"{cell}\n" for cell in (name, *values)), encoding="utf-8")
    return "winds.csv"


def test_json_has_the_record_summary_levels_and_checks(edne):
    answer = json.loads(edne(*EXAMPLE, "--level", 53, "--level", 61, "--json").out)
    assert [answer[key] for key in ("column", "observations", "skipped", "largest", "smallest")] == [
        "peak_wind",
        17,
        0,
        62,
        39,
    ]
    tied, between = answer["levels"]
    assert (tied["level"], tied["none_exceed"], tied["interpolated"]) == (53, pytest.approx([13 / 57, 52 / 171]), None)
    assert between["interpolated"] == pytest.approx(0.72519189)
    assert [(check["name"], check["flagged"]) for check in answer["checks"]] == [
        ("shift", False),
        ("runs", False),
        ("cycle", False),
        ("drift", False),
    ]


@pytest.mark.parametrize(
    ("options", "expected_text"),
    [  # The expected figures come from the 1968 report.
        ((), "5 to 6      53      0.228 to 0.304"),
        (("--level", 53), "no value above 53 in 4 future years is 0.228 to 0.304"),
        (("--level", 61), "0.648 to 0.810.\nInterpolating at rank 1.5"),
        (("--level", 63), "can only be bounded.\nThe distribution-free chance of no value above 63"),
        (("--level", 63), "no value above 63 in 4 future years is at least 0.810"),
        (("--level", 30, "--lower"), "below every value in the record"),
        (("--level", 39, "--lower"), "no value below 39 in 4 future years is 0.810"),
    ],
)
def test_text_gives_the_probability_of_no_exceedance(edne, options, expected_text):
    status, out, err = edne(*EXAMPLE, *options)
    assert (status, err) == (0, "")
    assert expected_text in out


def test_cautions_are_printed_with_the_answer(edne):
    assert (
        "lower after observation 17" in edne("assess", write_column([w + 40 for w in WINDS] + WINDS), "--future", 4).out
    )
    assert "sorted" in edne("assess", write_column(sorted(WINDS)), "--future", 4).out
    assert "cover both cases" in edne("assess", write_column(["<5", 7, 9]), "--future", 4, "--level", 3).out


def test_column_name_with_markup_is_literal_in_json_and_chart(edne):
    name = r"$cost$ \frac <b> & 風"
    out = edne("assess", write_column(WINDS, name), "--future", 4, "--json", "--plot", "chart.svg").out
    assert json.loads(out)["column"] == name
    assert name in ElementTree.parse("chart.svg").getroot().itertext()


@pytest.mark.parametrize("values", [[5], ["<5", "<5"], ["<5", 7, ">9"], np.random.default_rng(1).normal(size=6000)])
def test_tiny_censored_and_large_records_can_be_charted(edne, values):
    assert (
        edne("assess", write_column(values), "--future", 4, "--level", 6, "--lower", "--plot", "chart.png").status == 0
    )
    assert np.asarray(Image.open("chart.png").convert("L")).std() > 10


@pytest.mark.parametrize("plot", ["winds.png", "chart.bmp", "missing/chart.png"])
def test_bad_chart_path_is_an_error_and_leaves_the_input_intact(edne, plot):
    os.rename(write_column(WINDS), "winds.png")
    status, out, err = edne("assess", "winds.png", "--future", 4, "--plot", plot)
    assert status == 2
    assert out == ""
    assert plot in err
    assert os.listdir() == ["winds.png"]
    assert Path("winds.png").read_text(encoding="utf-8").startswith("wind")


def test_values_too_large_to_chart_are_an_error(edne):
    status, _, err = edne("assess", write_column([1e308, -1e308]), "--future", 4, "--plot", "chart.png")
    assert status == 2
    assert "cannot be charted" in err
    assert os.listdir() == ["winds.csv"]


def test_risk_gives_a_design_level_or_the_record_length_needed(edne):
    assert "The design level is 60:" in edne(*EXAMPLE, "--risk", "40%").out
    assert "at least 36 years" in edne(*EXAMPLE, "--risk", 0.1, "--annual").out


def test_fitted_and_distribution_free_answers_are_in_separate_sections(edne):
    plain, fitted = (edne(*EXAMPLE, "--level", 70, *more).out for more in ((), ("--extrapolate", "gumbel")))
    free, _, model = fitted.partition("\nThe fitted ")
    assert plain.partition("\n70 is above")[2] == model.partition("\n70 is above")[2] != ""
    assert free.splitlines()[0].endswith("from a Gumbel distribution fitted to 17 values.")
    assert "The distribution-free estimate is at most 0.190" in free
    assert model.startswith("Gumbel distribution has location")


def test_trend_caution_precedes_shift_caution_for_trending_data(edne):
    values = np.random.default_rng(1).normal(size=80) + np.arange(80) / 15
    summary, _, details = edne("assess", write_column(values), "--future", 4).out.partition("\n\n")
    assert "finds that the values are rising" in summary.split("Caution: ")[1]
    assert "Failed: shift (p = 0.001): the values are higher" in details


def test_change_point_is_reported_as_a_decimal_year(edne):
    np.savetxt("winds.txt", np.c_[1990.5 + np.arange(34), [w + 40 for w in WINDS] + WINDS])
    assert "lower after 2006.5 " in edne("assess", "winds.txt", "--future", 4).out


@pytest.mark.parametrize(
    ("options", "expected_text"),
    [
        (("--annual",), "requires dates"),
        (("--risk", 1), "between 0 and 1"),
        (("--extrapolate",), "too short"),
        (("--period", 50), "--period requires a fitted distribution"),
        (("--year-start", 10), "applies only with --annual"),
        (("--where", "site"), "COLUMN=VALUE"),
    ],
)
def test_invalid_options_exit_with_status_2_and_name_the_cause(edne, options, expected_text):
    status, out, err = edne("assess", write_column(WINDS[:9]), "--future", 4, *options)
    assert status == 2
    assert out == ""
    assert expected_text in err


def test_threshold_allows_several_exceedances_in_one_year(edne):
    question = "assess", "--example", "--future", 1, "--level", 60
    assert "at most 1 above" in edne(*question, "--threshold", 45).out
    assert "at most 1" not in edne(*question).out


def test_piped_output_is_utf8_on_windows(edne, monkeypatch):
    Path("rain.csv").write_text("雨量\n1\n5\n3\n", encoding="utf-8")
    pipe = io.TextIOWrapper(io.BytesIO(), "cp1252")
    monkeypatch.setattr(sys, "stdout", pipe)
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    assert edne("assess", "rain.csv", "--future", 1).status == 0
    assert '"雨量"'.encode() in pipe.buffer.getvalue()
