"""`edne check` on a user's folders: decks in subfolders, frames, JUnit reports, and the commands that it suggests."""

import json
import os
import re
import shlex
from pathlib import Path
from xml.etree import ElementTree

import pytest

from edne import check
from tests.support import DECKS, cards, curve_cards

posix = pytest.mark.skipif(os.name != "posix", reason="the ports are shell commands")


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text)


def run_suggested_command(edne, text):
    """Run the single `edne check` command that a message suggests."""
    (line,) = re.findall(r'[`"]edne (check [^`"]*)', text)
    return edne(*shlex.split(line))


def checked_deck_names(outcome):
    return [deck["name"] for deck in json.loads(outcome.out)["decks"]]


@pytest.fixture(autouse=True)
def deck_with_golden_file(edne):
    """Create a folder with one deck, and store its golden file with the command that the first check suggests."""
    write("decks/a.deck", cards(3, 2))
    first = edne("check", "decks")
    assert first.status == 2
    assert run_suggested_command(edne, first.err).status == 0
    assert edne("check", "decks").err == ""


def test_a_deck_in_a_subfolder_is_checked_under_its_path(edne):
    write("decks/site/a.deck", cards(4, 2))
    write("golden/site/a.prt", "garbage")
    for name in ".hidden/c.deck", "venv/pyvenv.cfg", "venv/lib/c.deck":
        write(f"decks/{name}", cards(4, 2))
    outcome = edne("check", "decks", "--json")
    assert (outcome.status, checked_deck_names(outcome)) == (1, ["a", "site/a"])
    assert outcome.err == ""
    assert checked_deck_names(edne("check", "decks", "--json", "--only", "site/a")) == ["site/a"]
    assert edne("check", "decks", "--only", "a").status == 0
    assert "golden/site/a.prt" in edne("check", "decks/site/a.deck").out.replace(os.sep, "/")
    assert "not be overwritten" in edne("check", "decks", "--junit", "golden/site/a.prt").err
    assert edne("check", "decks", "--update").status == 0


def test_subfolder_without_golden_printouts_is_skipped_until_they_are_stored(edne):
    write("decks/site/deep/b.deck", cards(4, 2))
    status, out, err = edne("check", "decks", "--json", "--junit", "new/folder/check.xml")
    assert (status, json.loads(out)["passed_over"]) == (0, ["site/deep/b"])
    suite = ElementTree.parse("new/folder/check.xml").getroot()
    assert [(case.get("name"), [child.tag for child in case]) for case in suite] == [
        ("a", []),
        ("site/deep/b", ["skipped"]),
    ]
    assert (suite.get("tests"), suite.get("skipped"), suite.get("failures")) == ("2", "1", "0")
    assert float(suite[0].get("time")) > 0
    assert edne("check", "decks", "--only", "site/deep/b").status == 1
    assert os.path.join("decks", "site", "deep") in err
    assert "2 of 2 match" in run_suggested_command(edne, err).out

    write("decks/site/deep/c.deck", cards(5, 2))
    assert "no golden file" in edne("check", "decks").out


def test_check_fails_if_every_deck_is_skipped(edne):
    os.renames("decks/a.deck", "decks/site/a.deck")
    assert edne("check", "decks").out.startswith("FAILED: there is nothing to check")


def test_printouts_beside_decks_in_subfolders_are_used_as_golden_files(edne):
    write("own/both/site/b.deck", cards(4, 2))
    write("own/both/site/b.prt", "garbage")
    assert "not a printout" in edne("check", "own/both").out


@posix
def test_port_without_golden_folder_runs_every_deck_and_saves_output_in_subfolders(edne):
    write("own/in/site/b.deck", cards(4, 2))
    assert checked_deck_names(edne("check", "own/in", "--command", "echo mine", "--save", "out", "--json")) == [
        "site/b"
    ]
    assert Path("out/site/b.prt").read_text() == "mine\n"
    assert edne("check", "own/in", "golden", "--command", "true", "--save", "golden/site").status == 2


def test_deck_without_the_deck_suffix_gets_a_note(edne):
    write("decks/site/b.txt", cards(4, 2))
    write("decks/a.bak", cards(4, 2))
    write("decks/flows.txt", "100200  4  5\n         58.\n")
    status, _, err = edne("check", "decks")
    assert status == 0
    assert err.endswith(f"NAME.deck: {Path('decks/site/b.txt')}\n")


def test_update_stores_frames_on_request_and_one_note_lists_missing_ones(edne):
    for name in "b", "site/c":
        write(f"decks/{name}.deck", curve_cards(3, 1, "1."))
    _, out, err = edne("check", "decks", "--update")
    assert "0 frames compared" in out
    assert err.count("\n") == 1
    assert "b, site/c have no golden file," in err
    write("golden/b-plots/001_L3_N1_K0.png", "")
    assert "only as images" in edne("check", "decks").err

    _, out, err = run_suggested_command(edne, err)
    assert ("4 frames compared" in out, err) == (True, "")
    edne("run", "decks/site/c.deck", "--plot-format", "4020")
    assert edne("diff", "c-plots", "golden/site/c-plots").status == 0
    assert "Changed 0" in edne("check", "decks", "--update", "--frames").out
    os.remove("golden/b-plots/002_L3_N1_K1.4020")
    assert "frames of b have no golden file" in edne("check", "decks").err
    assert edne("check", "decks", "--frames").status == 2


def test_too_many_frames_are_refused_before_anything_is_written(edne):
    write("decks/b.deck", curve_cards((1, 500), 50, "100."))
    assert "the limit is 20,000" in edne("check", "decks", "new", "--update", "--frames").err
    assert not Path("new").exists()


def test_update_accepts_a_deck_subfolder_named_report(edne):
    write("decks/report/b.deck", cards(4, 2))
    assert edne("check", "decks", "--update").status == 0


@posix
def test_check_suggests_only_options_that_it_accepts(edne):
    write("decks/big.deck", cards(300, 2))
    for options in (), ("--command", "true"):
        out = edne("check", "decks", "--verbose", *options).out
        assert "Tables stop at L = 200" in " ".join(out.split())
        assert "--arithmetic" not in out
    os.rename("golden", "out")
    rerun_command = (
        edne("check", "decks", "out", "--command", "false")
        .out.partition("To check one deck:  edne ")[2]
        .splitlines()[0]
    )
    assert edne(*shlex.split(rerun_command)).status == 1


@posix
@pytest.mark.parametrize("port", ["true", "false", "sh -c 'kill -SEGV $$'", "sh -c 'echo 1; exit 1'"])
@pytest.mark.parametrize("deck", ["decks/a.deck", DECKS / "past_bounds_reversed.deck"])
def test_no_quirk_is_blamed_when_a_port_crashes_or_prints_nothing(edne, deck, port):
    status, out, _ = edne("check", deck, "--command", port, "--verbose")
    assert (status, "quirk" in out) == (1, False)


def test_passing_check_reports_worst_difference_and_cells_matched_only_by_atol(edne):
    write("decks/a.deck", cards(1, 1))
    edne("check", "decks", "--update")
    printout = Path("golden/a.prt").read_text()
    write("golden/a.prt", printout.replace("0.50000000", "0.50000100", 1).replace("0.50000000", "0.40000000", 1))
    answer = json.loads(edne("check", "decks", "--rtol", 1e-5, "--atol", 0.2, "--json").out)
    assert (answer["passed"], answer["by_atol"]) == (True, 1)
    assert "1 cell that matched only because of --atol" in edne("check", "decks", "--rtol", 1e-5, "--atol", 0.2).out

    write("golden/a.prt", printout.replace("0.50000000", "0.50000100", 1))
    answer = json.loads(edne("check", "decks", "--rtol", 1e-5, "--json").out)
    assert (answer["worst"], answer["by_atol"]) == (pytest.approx(1 / 500_001), 0)
    assert "The largest relative difference is 2e-06.\nPASSED" in edne("check", "decks", "--rtol", 1e-5).out


def junit_results(path):
    return [(case.get("name"), *(child.tag for child in case)) for case in ElementTree.parse(path).getroot()]


def test_summary_counts_skipped_decks_and_a_strict_check_fails_on_them(edne):
    write("decks/site/b.deck", cards(4, 2))
    status, out, _ = edne("check", "decks")
    assert status == 0
    assert "Skipped 1 deck, because its folder has no golden printouts: site/b.\n" in out
    status, out, _ = edne("check", "decks", "--strict", "--junit", "check.xml")
    assert status == 1
    assert out.endswith("fails on site/b: this deck has no golden printout.\nFAILED\n")
    assert junit_results("check.xml") == [("a",), ("site/b", "failure")]
    assert not check("decks", strict=True)
    assert edne("check", "decks", "--strict", "--update").status == 0


@posix
def test_port_is_compared_with_our_run_in_a_subfolder_without_golden_printouts(edne):
    write("decks/site/b.deck", cards(4, 2))
    status, out, _ = edne("check", "decks", "--command", "cat golden/a.prt")
    assert (status, "1 of 2 match" in out) == (1, True)
    write("decks/site/b.deck", cards(3, 2))
    status, out, _ = edne("check", "decks", "--strict", "--command", "cat golden/a.prt")
    assert (status, "edne's output on 1 deck with no golden printout" in out) == (0, True)


@pytest.mark.parametrize(
    ("file", "name"),
    [("b.prt", "b.prt"), ("site/a.prt", "site/a.prt"), ("site/a-plots/001_L3_N1_K0.4020", "site/a-plots")],
)
def test_strict_check_fails_on_a_golden_file_without_a_deck(edne, file, name):
    for ignored in ".hidden/c.prt", "venv/pyvenv.cfg", "venv/c.prt", "other-plots/notes.txt":
        write(f"golden/{ignored}", "")
    assert edne("check", "decks", "--strict").status == 0
    write(f"golden/{file}", "")
    status, _, err = edne("check", "decks")
    assert (status, name.removesuffix(".prt") in err) == (0, True)
    status, out, err = edne("check", "decks", "--strict", "--json", "--junit", "check.xml")
    assert (status, json.loads(out)["passed"]) == (1, False)
    assert f"fails on {name}: " in err
    assert junit_results("check.xml") == [("a",), (name, "failure")]
    assert edne("check", "decks/a.deck", "--strict").status == 0


def test_junit_names_are_unique(edne):
    write("decks/a.DECK", cards(3, 2))
    if len(os.listdir("decks")) == 1:
        pytest.skip("this file system ignores case")
    write("decks/a.deck.deck", cards(3, 2))
    edne("check", "decks", "--junit", "check.xml")
    assert [result[0] for result in junit_results("check.xml")] == ["a.DECK", "a.deck", "a.deck (2)"]


def test_update_lists_each_folder_once_and_still_removes_abandoned_drafts(edne, monkeypatch):
    write("decks/b.deck", curve_cards(3, 9, "1."))
    draft = Path("golden/b-plots/.edne-0123456789ab")
    write(draft, "")
    listed = []
    listdir = os.listdir
    monkeypatch.setattr(os, "listdir", lambda path: listed.append(Path(path).name) or listdir(path))
    assert "10 frames compared" in edne("check", "decks/b.deck", "golden", "--update", "--frames").out
    assert listed.count("b-plots") == 1
    assert not draft.exists()
