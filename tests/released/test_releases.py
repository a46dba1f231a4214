"""What each release stored still opens, and its answers still hold. The files are snapshots of its output."""

import inspect
import json
import os
import re
import shutil
from pathlib import Path

import pytest

import edne as package

HERE = Path(__file__).parent
RELEASES = ["1.0.0", "1.1.0", "1.2.0", "1.3.0", "1.4.0"]
every_release = pytest.mark.parametrize("stored", [HERE / release for release in RELEASES], ids=RELEASES)
every_interface = pytest.mark.parametrize("release", RELEASES[1:])


def snapshot(name):
    return json.loads((HERE / name).read_text(encoding="utf-8"))


@every_release
@pytest.mark.parametrize(("name", "format"), [("small.txt", "pages"), ("small.prt", "asa"), ("small.csv", "csv")])
def test_stored_printouts_are_reproduced(edne, stored, name, format):
    assert edne("run", stored / "small.deck", "--no-plots", "--format", format).out == (stored / name).read_text()
    assert package.diff(stored / name, stored / "small.prt").match


@every_release
def test_a_stored_golden_folder_passes_check(edne, stored):
    status, out, _ = edne("check", stored)
    assert status == 0
    assert "2 frames compared" in out


@every_release
def test_stored_frames_can_be_plotted_and_replaced(edne, stored):
    shutil.copytree(stored / "small-plots", "plots")
    assert edne("plot", "plots", "--plots", "drawn").status == 0
    assert "replacing 5 files" in edne("run", stored / "small.deck", "--plots", "plots", "--plot-format", "pdf").err
    assert len(os.listdir("plots")) == 1


def assert_still_holds(old, new, tolerance):
    if isinstance(old, dict):
        for key, value in old.items():
            assert_still_holds(value, new[key], tolerance)
    elif isinstance(old, list):
        for before, after in zip(old, new, strict=True):
            assert_still_holds(before, after, tolerance)
    else:
        assert new == (pytest.approx(old, rel=tolerance) if isinstance(old, float) else old)


@pytest.mark.parametrize(
    "line",
    [
        "assess --example --future 4 --level 53 --level 61",
        "prob --past 17 --rank 3 --future 4 --approximations",
        "size --confidence 0.9 --future 4",
    ],
)
def test_json_output_still_matches_release_1_0_0(edne, line):
    old, new = snapshot(f"1.0.0/{line.split()[0]}.json"), json.loads(edne(*line.split(), "--json").out)
    for before, after in zip(old.pop("checks", []), new.get("checks", []), strict=False):
        assert before["name"] == after["name"]
        assert before.keys() <= after.keys()  # the figures were corrected
    assert_still_holds(old, new, 1e-12)


@pytest.mark.parametrize(
    ("release", "line"), [(release, line) for release in RELEASES[1:] for line in snapshot(f"{release}/answers.json")]
)
def test_json_output_still_matches_later_releases(edne, monkeypatch, release, line):
    monkeypatch.chdir(HERE / release)
    old, new = snapshot(f"{release}/answers.json")[line], json.loads(edne(*line.split(), "--json").out)
    if "notes" in old:  # sentences, which may be reworded
        assert type(old.pop("notes")) is type(new["notes"])
    assert {each["name"] for each in old.pop("cautions", [])} <= {each["name"] for each in new.get("cautions", [])}
    for before, after in zip(old.get("checks", []), new.get("checks", []), strict=True):
        if "finding" in before:  # a sentence, which may be reworded
            assert type(before.pop("finding")) is type(after["finding"])
    for deck in old.get("decks", []):  # These sentences have another name for the emulator's side.
        deck["differences"] = [text.replace("our run", "edne's output") for text in deck["differences"]]
    assert_still_holds(old, new, 1e-5)  # fits end where a search does, which can differ between machines


@every_interface
def test_released_flags_still_exist(edne, release):
    for command, flags in snapshot(f"{release}/interface.json")["flags"].items():
        assert set(flags) <= set(re.findall(r"(?m)(?:^  |, )(--?[-a-z]+)", edne(command, "--help").out))


@every_interface
def test_released_arguments_still_exist(release):
    interface = snapshot(f"{release}/interface.json")
    for name, arguments in interface["arguments"].items():
        now = list(inspect.signature(getattr(package, name)).parameters)
        by_position = interface["by_position"][name]
        assert now[: len(by_position)] == by_position
        assert set(arguments) <= set(now)
