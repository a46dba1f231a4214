"""Checks of `edne assess` against the expected.tsv files under inputs/.

Each row of those files names an input file and its arguments, and gives the expected outcome and messages.
"""

import csv
import json
import re
import shlex
from pathlib import Path

import pytest

INPUTS = Path(__file__).with_name("inputs")
CAUTIONS_PAGE = Path(__file__).parents[2] / "docs" / "reference" / "cautions.md"
FOLDERS = "", "more", "third", "fourth", "fifth"


def load_cases(folder):
    """Yield a test case for each row of a folder's expected.tsv."""
    lines = (folder / "expected.tsv").read_text("utf-8").splitlines()
    for case in csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE):
        yield pytest.param(folder / case["file"], case, id=case["file"])


@pytest.mark.parametrize(("path", "case"), [case for folder in FOLDERS for case in load_cases(INPUTS / folder)])
def test_input_file_gives_its_expected_result(edne, path, case):
    Path("data").write_bytes(path.read_bytes())  # The result must not depend on the file's name.
    status, out, err = edne("assess", "data", "--future", 1, "--json", *shlex.split(case["arguments"]))
    if status == 2 and case.get("or_refused"):
        assert case["or_refused"] in err.lower()
        return
    assert case["must_say"].lower() in err.lower()
    must_not_say = case.get("must_not_say") or ""
    if must_not_say.startswith("caution:"):
        name = must_not_say.removeprefix("caution:")
        assert f"| `{name}` |" in CAUTIONS_PAGE.read_text("utf-8")  # A misspelt name would never be found.
        assert name not in [caution["name"] for caution in json.loads(out)["cautions"]]
    elif must_not_say:
        assert must_not_say.lower() not in err.lower()
    if case["outcome"] == "refused":
        assert (status, out) == (2, "")
        return
    assert status == 0, err
    answer = json.loads(out)
    if path.parent.name == "fifth":  # This folder's table gives the extremes to ten significant digits.
        answer |= {key: float(f"{answer[key]:.10g}") for key in ("largest", "smallest")}
    for key in "observations", "largest", "smallest":
        if case[key]:
            assert answer[key] == float(case[key])
    for key, value in re.findall(r"`(\w+)` is (\w+)", case["why"]):
        assert str(answer[key]) == value
    if case.get("annual"):
        expected = [(int(year), float(value)) for year, value in re.findall(r"(\d+)=(\S+)", case["annual"])]
        assert list(zip(answer["annual"]["years"], answer["annual"]["values"], strict=True)) == expected


def test_every_forbidden_phrase_is_one_that_edne_prints(edne):
    """A `must_not_say` entry could never fail if the message that it refers to were reworded."""
    Path("events").write_text("date,loss\n1990-03-02,5\n1990-03-19,8\n1991-11-27,3\n1993-01-08,9\n1994-07-30,4\n")
    runs = [
        ("events", "--annual"),
        (INPUTS / "third" / "flow_marked_suspect.csv", "--column", "flow"),
        (INPUTS / "rain_odd_code.csv",),
    ]
    notes = "".join(edne("assess", *arguments, "--future", 1, "--json")[2] for arguments in runs).lower()
    phrases = {case.values[1].get("must_not_say") for folder in FOLDERS for case in load_cases(INPUTS / folder)}
    for phrase in filter(None, phrases):
        assert phrase.startswith("caution:") or phrase.lower() in notes
