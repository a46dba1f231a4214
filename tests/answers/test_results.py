"""Tests that the Python functions return everything that the commands print."""

import dataclasses
import inspect
import json
import pickle
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from PIL import Image

import edne as package
from edne.records.iid_checks import IID_CHECK_NAMES
from tests.records.synthetic import STORMS
from tests.support import ROOT, WINDS

SHIPPED = ROOT / "edne" / "answers"
QUESTIONS = {
    "assess": (STORMS, {"future": 5, "threshold": 25, "risk": 0.4}),
    "losses": (SHIPPED / "losses/catastrophes.csv", {"future": 10, "span": (1947, 1966)}),
    "cycles": (SHIPPED / "cycles/made_up_rain.csv", {"ahead": 4, "last_line": 32}),
    "alarm": (SHIPPED / "alarm/made_up_tide.csv", {"level": 1.7, "ahead": 3, "risk": 0.2}),
    "fleet": (SHIPPED / "fleet/engines.csv", {"interval": 20, "usage": 330, "periods": 3, "limit": 1000}),
}
for_every_analysis = pytest.mark.parametrize("name", QUESTIONS)


def keywords_to_flags(keywords):
    values = {name: "{}:{}".format(*value) if name == "span" else value for name, value in keywords.items()}
    return [f"--{name.replace('_', '-')}={value}" for name, value in values.items()]


def run_analysis(name, data=None, **more):
    path, keywords = QUESTIONS[name]
    return getattr(package, name)(path if data is None else data, **keywords, **more)


@for_every_analysis
def test_command_output_matches_the_python_result(edne, name):
    path, keywords = QUESTIONS[name]
    result = pickle.loads(pickle.dumps(run_analysis(name)))
    assert edne(name, path, *keywords_to_flags(keywords), "--plot", "shell.png").out == f"{result}\n"
    assert json.loads(edne(name, path, *keywords_to_flags(keywords), "--json").out) == result.to_dict()
    assert list(dataclasses.asdict(result)) == list(result.to_dict())
    figure = result.plot()
    assert isinstance(figure, Figure)
    assert figure._repr_png_() == Path("shell.png").read_bytes()
    assert np.asarray(Image.open("shell.png").convert("L")).std() > 10
    assert repr(result) == str(result)
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.notes = ()


@for_every_analysis
def test_text_shows_exactly_the_results_cautions(name):
    result = run_analysis(name)
    summary, _, _ = str(result).partition("\n\nRead ")
    # The gap in the list of losses explains its dispersion, which is therefore left to the table of checks.
    shown = [caution.text for caution in result.cautions if (name, caution.name) != ("losses", "dispersion")]
    assert re.findall("(?m)^Caution: (.*)", summary) == shown
    assert str(result).count("Caution") == len(shown)


def test_cautions_for_empty_years_and_overdue_units_are_on_the_result():
    assert "lull" in [caution.name for caution in run_analysis("losses").cautions]
    assert "overdue" in [caution["name"] for caution in run_analysis("fleet").to_dict()["cautions"]]


@for_every_analysis
def test_dataframe_gives_the_same_result_as_its_file(name):
    frame = pd.read_csv(QUESTIONS[name][0], comment="#", nrows=30 if name == "cycles" else None)
    from_file, from_frame = (
        run_analysis(name).to_dict(),
        run_analysis(name, frame, header_line=50 if name != "cycles" else 1).to_dict(),
    )
    assert re.search("header_line.* ignored, because the data are not being read from a file", from_frame["notes"][0])
    for result in from_file, from_frame:
        del result["source"], result["notes"]
    assert from_frame == from_file


@for_every_analysis
def test_an_unknown_keyword_is_named(name):
    assert "header_line" in inspect.signature(getattr(package, name)).parameters
    for kind in package.InputError, TypeError:
        with pytest.raises(kind, match="no keyword 'colum'"):
            run_analysis(name, colum="flow")


@pytest.mark.parametrize("index", [["date"], ["site", "date"]])
def test_the_dates_in_a_frames_index_are_used(index):
    frame = pd.read_csv(STORMS, parse_dates=["date"]).assign(site="A", year=lambda rows: rows.date.dt.year)
    result = package.assess(frame.set_index(index), 5, column="flow", threshold=25, apart=3)
    assert result.peaks.values == package.assess(STORMS, 5, threshold=25, apart=3).peaks.values


def test_the_years_of_losses_come_from_a_column_before_the_index():
    frame = pd.read_csv(QUESTIONS["losses"][0], comment="#")
    frame.index = pd.to_datetime((frame.year + 1).astype(str).to_numpy())
    assert package.losses(frame).worst_year.year == 1965
    assert package.losses(frame[["loss"]]).worst_year.year == 1966


def test_ambiguous_column_name_is_rejected():
    with pytest.raises(package.InputError, match="more than one column"):
        package.assess(pd.DataFrame(np.c_[WINDS, WINDS], columns=["wind", "wind"]), 4, column="wind")


def test_plain_numbers_get_python_advice_and_a_note_on_unused_keywords():
    with pytest.raises(package.InputError, match=r"^`annual` requires dates.* `dates`\.$"):
        package.assess(WINDS, 4, annual=True)
    assert package.assess(WINDS, 4, column=1, sheet="a").notes == (
        "column and sheet are ignored, because the observations are already numbers",
    )
    result = package.assess([1, 2], 1, dates=["01/02/2001", "01/03/2001"], date_order="day-first", threshold=0)
    assert result.peaks.dates == ("2001-02-01", "2001-03-01")


def test_dataframe_errors_name_python_keywords():
    frame = pd.DataFrame({"wind": WINDS, "gust": np.add(WINDS, 9)})
    with pytest.raises(package.InputError, match="Choose one with `column`"):
        package.assess(frame, 4)
    with pytest.raises(package.InputError, match="Name the date column with `date_column`"):
        package.assess(frame, 4, column="wind", annual=True)
    with pytest.raises(package.InputError, match="Use `levels`, which takes a list"):
        package.assess(frame, 4, level=60)


def test_a_result_does_not_keep_the_file(tmp_path):
    rows = "".join(f"{site},{1950 + year},{wind}\n" for site in range(2000) for year, wind in enumerate(WINDS))
    (tmp_path / "many.csv").write_text(f"site,year,wind\n{rows}", encoding="utf-8")
    assert len(pickle.dumps(package.assess(tmp_path / "many.csv", 4, where="site=7"))) < 20_000


def test_text_does_not_import_matplotlib_and_charts_do_not_import_pyplot():
    code = f"""
import sys, edne
found = edne.assess({WINDS}, 4)
str(found), found.to_dict()
assert "matplotlib" not in sys.modules
import matplotlib
before = matplotlib.rcParams.copy()
found.plot()._repr_png_()
assert "matplotlib.pyplot" not in sys.modules
assert dict.items(before) == dict.items(matplotlib.rcParams)
"""
    subprocess.run([sys.executable, "-c", code], check=True)


def test_the_answer_comes_first(edne):
    assert "is 0.190, about 1 in 5" in edne("assess", "--example", "--future", 4).out.splitlines()[0]


RISING = np.random.default_rng(1).gumbel(50, 10, 100).round(1) + np.arange(100)
DAILY = pd.date_range("2001-01-01", periods=100)
WATER_YEARS = [f"{year - 1}-11-20" if year % 4 == 0 else f"{year}-03-10" for year in range(1900, 2000)]
INCREASINGLY_FREQUENT = (2020 - np.geomspace(60, 1, 100)).astype(int)


@pytest.mark.parametrize(
    ("dates", "flags", "phrase"),
    [
        (DAILY, ("--extrapolate", "gumbel"), "trial is one day"),
        (DAILY, ("--extrapolate", "gumbel"), "--annual"),
        (range(1900, 2000), ("--extrapolate", "gumbel", "--risk", 0.001, "--level", 5000), "times the length"),
        (range(1900, 2000), ("--risk", 0.001, "--level", 5000, "--level", 6000), "--extrapolate"),
        (range(1900, 2000), ("--threshold", 0), "--threshold"),
        (WATER_YEARS, ("--annual",), "--year-start"),
        (INCREASINGLY_FREQUENT, ("--threshold", 0), "--span"),
        (DAILY, ("--missing", RISING[0], "--where", "site=A"), "rising"),
    ],
)
def test_nothing_is_said_twice(edne, dates, flags, phrase):
    pd.DataFrame({"date": dates, "site": "A", "flow": RISING}).to_csv("record.csv", index=False)
    _, out, err = edne("assess", "record.csv", "--future", 5, *flags)
    assert (out + err).count(phrase) == 1


@pytest.mark.parametrize(
    ("header", "flags", "period"),
    [
        ("age,status", (), "75"),
        ("Age (days),status", (), "75 days"),
        ("age_in_days,status", (), "75 days"),
        ("age,status\nkm,-", (), "75 km"),
        ("cycles,status", ("--column", "cycles"), "75 cycles"),
    ],
)
def test_fleet_text_uses_the_unit_in_the_header(edne, header, flags, period):
    Path("pumps.csv").write_text(f"{header}\n50,removed\n170,removed\n120,running\n", encoding="utf-8")
    out = edne("fleet", "pumps.csv", "--interval", 100, "--usage", 75, *flags).out
    assert f"periods of {period} (90%" in out
    assert "hours" not in out


def test_fleet_notes_that_date_column_is_unused(edne):
    assert "--date-column is ignored" in edne("fleet", "--example", "--date-column", 2).err


def test_docs_list_exactly_the_caution_names_in_the_source():
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "edne").rglob("*.py"))
    raised = {
        *re.findall(r'(?:PendingCaution\(\s*|caution=)"(\w+)"', source),
        *IID_CHECK_NAMES,
        "trend",
        "dispersion",
        "fit",
    }
    rows = re.findall(r"(?m)^\| (`.*?) \|", (ROOT / "docs" / "reference" / "cautions.md").read_text(encoding="utf-8"))
    assert set(re.findall(r"`(\w+)`", " ".join(rows))) == raised


@pytest.mark.parametrize(
    ("command", "summary", "key"),
    [
        ("losses", "The worst of the 14 years was 1965", "fitted"),
        ("cycles", "There is a significant cycle of", "backtest"),
        ("fleet", "Expect", "total"),
    ],
)
def test_text_starts_with_the_answer_and_says_that_it_is_a_model(edne, command, summary, key):
    status, out, _ = edne(command, "--example")
    assert status == 0
    assert out.startswith(summary)
    assert ("This is a model" if command == "losses" else "The model assumes") in out
    assert key in json.loads(edne(command, "--example", "--json").out)
