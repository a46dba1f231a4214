"""What release 1.0.0 stored still opens, and its answers still hold. The files are snapshots of its output."""

import json
import os
import shutil
from pathlib import Path

import pytest

import edne as package

STORED = Path(__file__).with_name("1.0.0")


@pytest.mark.parametrize(("name", "format"), [("small.txt", "pages"), ("small.prt", "asa"), ("small.csv", "csv")])
def test_printouts(edne, name, format):
    assert edne("run", STORED / "small.deck", "--no-plots", "--format", format).out == (STORED / name).read_text()
    assert package.diff(STORED / name, STORED / "small.prt").match


def test_a_golden_folder(edne):
    status, out, _ = edne("check", STORED)
    assert (status, "2 frames compared" in out) == (0, True)


def test_its_frames_are_drawn_and_known_again(edne):
    shutil.copytree(STORED / "small-plots", "plots")
    assert edne("plot", "plots", "--plots", "drawn").status == 0
    assert "in place of 5 files" in edne("run", STORED / "small.deck", "--plots", "plots", "--plot-format", "pdf").err
    assert len(os.listdir("plots")) == 1


def still_holds(old, new):
    if isinstance(old, dict):
        return all(key in new and still_holds(value, new[key]) for key, value in old.items())
    if isinstance(old, list):
        return len(old) == len(new) and all(map(still_holds, old, new))
    return new == (pytest.approx(old, rel=1e-12) if isinstance(old, float) else old)


@pytest.mark.parametrize(
    "line",
    [
        "assess --example --future 4 --level 53 --level 61",
        "prob --past 17 --rank 3 --future 4 --approximations",
        "size --confidence 0.9 --future 4",
    ],
)
def test_json(edne, line):
    old, new = (
        json.loads((STORED / f"{line.split()[0]}.json").read_text()),
        json.loads(edne(*line.split(), "--json").out),
    )
    for before, after in zip(
        old.pop("checks", []), new.get("checks", []), strict=False
    ):  # their figures were corrected
        assert (before["name"], before.keys() <= after.keys()) == (after["name"], True)
    assert still_holds(old, new)
