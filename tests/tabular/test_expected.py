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
FOLDERS = "", "more", "third", "fourth"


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
    if case.get("must_not_say"):
        assert case["must_not_say"].lower() not in err.lower()
    if case["outcome"] == "refused":
        assert (status, out) == (2, "")
        return
    assert status == 0, err
    answer = json.loads(out)
    for key in "observations", "largest", "smallest":
        if case[key]:
            assert answer[key] == float(case[key])
    for key, value in re.findall(r"`(\w+)` is (\w+)", case["why"]):
        assert str(answer[key]) == value
    if case.get("annual"):
        expected = [(int(year), float(value)) for year, value in re.findall(r"(\d+)=(\S+)", case["annual"])]
        assert list(zip(answer["annual"]["years"], answer["annual"]["values"], strict=True)) == expected
