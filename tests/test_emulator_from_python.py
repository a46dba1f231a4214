"""Tests that the emulator's Python functions give the same results as its commands."""

import inspect
import io
import json
import pickle
import re
import shlex
import subprocess
import sys
import typing
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib.image import imread

import edne as package
from edne import InputError, Run, check, diff, parse_deck, punch, read_deck, trace
from tests.support import DECKS, GOLDEN

TABLE5 = GOLDEN / "table5.prt"
SILENT_COMMAND = [Path(sys.executable).as_posix(), "-S", "-c", "pass"]


def test_str_of_a_deck_is_the_text_of_its_cards():
    assert str(punch(sample=True)) == (DECKS / "sample.deck").read_text()
    assert str(punch(past=np.int64(17), future=4, step=np.float64(0.1))) == (DECKS / "table1.deck").read_text()
    assert (
        str(punch(past=(7, 8), future=2, step=0.3, tables=False)) == (DECKS / "step_loses_end_point.deck").read_text()
    )
    for path in DECKS.iterdir():
        text = path.read_text()
        decks = read_deck(path), parse_deck(text.splitlines()), parse_deck(text.splitlines(keepends=True))
        assert {str(pickle.loads(pickle.dumps(deck))) for deck in decks} == {text}


def test_table_repr_is_its_printed_page_in_either_arithmetic():
    assert repr(next(Run(DECKS / "table5.deck").tables())) + "\n" == Run(DECKS / "table5.deck").printout()
    for past, future in (17, 4), (200, 50), (1, 1), (300, 200):
        run = Run(punch(past=past, future=future), "double")
        assert f"{next(run.tables())}\n" == run.printout()


@pytest.mark.parametrize(("arithmetic", "literal"), [("7094", False), ("7094", True), ("double", False)])
def test_table_records_its_arithmetic_and_keeps_it_when_pickled(arithmetic, literal):
    # Every value of this table is exact in 27 bits, so the values cannot show the arithmetic.
    table = next(Run(punch(past=1, future=1), arithmetic, literal=literal).tables())
    assert table.arithmetic == pickle.loads(pickle.dumps(table)).arithmetic == arithmetic


def test_a_double_precision_table_prints_as_one_even_if_its_values_have_few_bits():
    table = next(Run(punch(past=1, future=1), "double").tables())
    assert "0.38725919E-120" in repr(replace(table, mean=np.array([2.0**-400])))


def test_run_and_curve_have_one_line_reprs():
    run = Run(str(DECKS / "sample.deck"), "double")
    assert repr(run) == "<Run of 3 tables and 11 curves, in double precision>"
    assert repr(next(run.curves())) == "<Curve past=16 future=4 count=0: 151 points, at ranks 1 to 16>"


def test_curve_plot_matches_the_commands_png_under_any_matplotlib_settings(edne):
    Path("a.deck").write_text(str(punch(past=3, future=1, step=0.1)))
    edne("run", "a.deck")
    *_, curve = Run("a.deck").curves()
    custom_settings = {
        "figure.facecolor": "red",
        "lines.marker": "o",
        "lines.linestyle": ":",
        "figure.autolayout": True,
    }
    with matplotlib.rc_context(custom_settings):
        before = [*dict.items(matplotlib.rcParams)]  # looking up the backend would choose one
        shown = pickle.loads(pickle.dumps(curve.plot()))._repr_png_()
        assert [*dict.items(matplotlib.rcParams)] == before
    assert np.array_equal(imread(io.BytesIO(shown))[..., 0], imread("a-plots/002_L3_N1_K1.png"))


@pytest.mark.parametrize(
    ("call", "arguments"),
    [
        pytest.param(
            lambda: trace(past=17, future=4, rank=1, count=0),
            "trace --past 17 --future 4 --rank 1 --count 0",
            id="trace a probability",
        ),
        pytest.param(
            lambda: trace(past=3, future=2, rank=2, sdev=True),
            "trace --past 3 --future 2 --rank 2 --sdev",
            id="trace a standard deviation",
        ),
        pytest.param(
            lambda: trace(past=200, future=50, step=0.3, point=2, count=50),
            "trace --past 200 --future 50 --step 0.3 --point 2 --count 50",
            id="trace a curve point",
        ),
        pytest.param(
            lambda: diff(TABLE5, GOLDEN / "table1.prt"), ["diff", TABLE5, GOLDEN / "table1.prt"], id="failing diff"
        ),
        pytest.param(lambda: check(rtol=1e-5, verbose=True), "check --rtol 1e-5 --verbose", id="passing check"),
        pytest.param(
            lambda: check(command=SILENT_COMMAND, only=["table1", "table5"], timeout=9.5),
            [
                "check",
                "--command",
                shlex.join(SILENT_COMMAND),
                "--only",
                "table1",
                "--only",
                "table5",
                "--timeout",
                9.5,
            ],
            id="check a silent port",
        ),
    ],
)
def test_result_repr_and_dict_match_the_commands_text_and_json(edne, capfd, call, arguments):
    result = pickle.loads(pickle.dumps(call()))
    text, is_true = f"{result!r}\n", bool(result)
    assert capfd.readouterr() == ("", "")
    arguments = arguments.split() if isinstance(arguments, str) else arguments
    assert edne(*arguments)[:2] == (0 if is_true else 1, text)
    assert json.loads(edne(*arguments, "--json").out) == result.to_dict()
    assert list(vars(result)) == list(result.to_dict())


def test_either_side_of_a_diff_may_be_a_run():
    run, double = Run(DECKS / "table5.deck"), Run(DECKS / "table5.deck", "double")
    assert diff(run, TABLE5).cells == diff(TABLE5, run).cells == 136
    assert all([diff(run, TABLE5), diff(TABLE5, run), diff(run, run), diff(run, double, rtol=1e-6)])
    assert "in run a, " in str(diff(run, double))


@pytest.mark.parametrize(
    ("call", "pattern"),
    [
        pytest.param(
            lambda: diff(TABLE5, Run(DECKS / "sample.deck").printout()),
            "b must be a file name, not the file's contents",
            id="diff of text",
        ),
        pytest.param(
            lambda: diff(TABLE5.read_bytes(), TABLE5),
            "a must be a file name, not the file's contents",
            id="diff of bytes",
        ),
        pytest.param(lambda: diff(GOLDEN, Run(DECKS / "sample.deck")), "a run is not", id="diff of a Run"),
        pytest.param(lambda: Run(str(punch(sample=True))), "parse_deck", id="Run of deck text"),
        pytest.param(lambda: Run([" 17 17  4  4"]), "parse_deck", id="Run of a list of cards"),
        pytest.param(lambda: Run(punch(past=300, future=2)), 'arithmetic="double"', id="too large for the 7094"),
        pytest.param(lambda: read_deck(str(punch(sample=True))), "parse_deck", id="read_deck of text"),
        pytest.param(lambda: parse_deck(DECKS / "sample.deck"), "read_deck", id="parse_deck of a path"),
        pytest.param(lambda: punch(past=17.5, future=4), "past", id="fractional past"),
        pytest.param(lambda: punch(past=range(3, 5), future=4), r"\(first, last\)", id="range as past"),
        pytest.param(lambda: punch(past=17, future=(5, 4)), "future", id="reversed future"),
        pytest.param(lambda: punch(past=17, future=4, step=float("nan")), "step", id="NaN step"),
        pytest.param(lambda: punch(past=17, future=4, tables=False), "step", id="neither tables nor curves"),
        pytest.param(lambda: trace(past=17, future=4, rank=18, count=0), "rank=18", id="rank above past"),
        pytest.param(lambda: trace(past=17, future=4, rank=1), "count", id="trace without count"),
        pytest.param(lambda: trace(past=17, future=4, rank=1, point=1, count=0), "either", id="both rank and point"),
        pytest.param(lambda: check(timeout=5), "timeout", id="timeout without command"),
        pytest.param(lambda: check(command=7), "command", id="number as command"),
        pytest.param(lambda: check(only="no_such_deck"), "no_such_deck", id="unknown deck name"),
        pytest.param(lambda: check(punch(sample=True)), "decks", id="check of a Deck"),
    ],
)
def test_python_errors_are_short_and_mention_no_command_line_flag(call, pattern):
    with pytest.raises(InputError, match=pattern) as refusal:
        call()
    assert len(str(refusal.value)) < 900
    assert "--" not in str(refusal.value)


def test_missing_golden_folder_error_suggests_the_update_command(tmp_path):
    with pytest.raises(InputError, match=r"edne check .* --update"):
        check(DECKS, tmp_path / "not there")


def test_assert_passed_accepts_a_pass_and_a_match():
    assert check(only="table5").assert_passed() is None
    assert diff(TABLE5, TABLE5).assert_passed() is None


def test_assert_passed_raises_with_the_report_and_advice_that_the_command_prints(edne):
    Path("double.txt").write_text(Run(DECKS / "table5.deck", "double").printout())
    _, report, notes = edne("diff", TABLE5, "double.txt")
    with pytest.raises(AssertionError) as failure:
        diff(TABLE5, "double.txt").assert_passed()
    assert "would pass" in notes
    assert f"{failure.value}\n" == report + notes.replace("edne: ", "")


def test_the_whole_report_of_a_failed_check_reaches_pytests_junit_xml(tmp_path):
    call = f"edne.check(command={SILENT_COMMAND!r}, only='table5', rtol=1e-5)"
    tests = f"import edne\ndef test_method():\n    {call}.assert_passed()\ndef test_assert():\n    assert {call}\n"
    (tmp_path / "test_port.py").write_text(tests)
    options = "-p", "no:hypothesispytest", "-p", "no:xdist", "--junitxml", "report.xml"
    process = subprocess.run([sys.executable, "-m", "pytest", *options], cwd=tmp_path, capture_output=True, text=True)
    from_method, from_assert = ElementTree.parse(tmp_path / "report.xml").iter("failure")
    assert str(eval(call, {"edne": package})) in from_method.get("message")
    assert "note: the port printed nothing" in from_method.get("message")
    assert from_assert.get("message").startswith(("assert ", "AssertionError: assert "))
    assert "Captured stdout" not in process.stdout


@pytest.mark.parametrize("public", [Run, parse_deck, read_deck, diff, punch, check, trace])
def test_help_is_short_and_explains_every_keyword(public):
    signature, text = inspect.signature(public), inspect.getdoc(public)
    assert len(str(signature)) < 900
    assert "._" not in str(signature)
    assert all(f"\n{heading}\n---" in text for heading in ("Parameters", "Returns", "Examples"))
    assert ", ".join(re.findall(r"(?m)^([\w, ]+) : ", text)) == ", ".join(signature.parameters)
    assert typing.get_type_hints(public.__init__ if public is Run else public)
