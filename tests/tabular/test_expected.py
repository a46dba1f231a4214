"""Every row of the lists of right answers under inputs/."""

import csv
import json
import re
import shlex
from pathlib import Path

import pytest

INPUTS = Path(__file__).with_name("inputs")
FOLDERS = "", "more", "third", "fourth"


def runs_in(folder):
    lines = (folder / "expected.tsv").read_text("utf-8").splitlines()
    for run in csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE):
        yield pytest.param(folder / run["file"], run, id=run["file"])


@pytest.mark.parametrize(("path", "run"), [run for folder in FOLDERS for run in runs_in(INPUTS / folder)])
def test_expected_answers(edne, path, run):
    Path("data").write_bytes(path.read_bytes())  # the name must not matter
    status, out, err = edne("assess", "data", "--future", 1, "--json", *shlex.split(run["arguments"]))
    if status == 2 and run.get("or_refused"):
        assert run["or_refused"] in err.lower()
        return
    assert run["must_say"].lower() in err.lower()
    if run.get("must_not_say"):
        assert run["must_not_say"].lower() not in err.lower()
    if run["outcome"] == "refused":
        assert (status, out) == (2, "")
        return
    assert status == 0, err
    answer = json.loads(out)
    for key in "observations", "largest", "smallest":
        if run[key]:
            assert answer[key] == float(run[key])
    for key, value in re.findall(r"`(\w+)` is (\w+)", run["why"]):
        assert str(answer[key]) == value
    if run.get("annual"):
        expected = [(int(year), float(value)) for year, value in re.findall(r"(\d+)=(\S+)", run["annual"])]
        assert list(zip(answer["annual"]["years"], answer["annual"]["values"], strict=True)) == expected
