"""`edne check` on edne's own decks and on simple folders, including --update."""

import json
import os
import shutil
import sys
from pathlib import Path, PureWindowsPath
from xml.etree import ElementTree

import pytest

from edne.compare.checking.plan import CheckPlan
from tests.support import DECKS, GOLDEN, cards, curve_cards


@pytest.fixture
def clone(edne):
    """Copy the project's decks and golden files into the working folder, as in a clone of the repository."""
    shutil.copytree(DECKS, "decks")
    shutil.copytree(GOLDEN, "golden")


def test_shipped_decks_match_their_golden_files_and_the_report(edne, clone):
    status, out, err = edne("check")
    assert (status, err) == (0, "")
    assert "747 matching cells, 148 known scanning errors and 0 unexplained" in out
    assert "3 frames compared" in out


@pytest.mark.parametrize(
    ("file", "old", "new", "expected_location"),
    [
        ("table5.prt", "0.29437229E 00", "0.29437228E 00", "table L=17 N=5, rank 2, row 1"),
        ("step_zero.prt", "0.71428570E 00", "0.71428571E 00", "curve 1, point 1, P"),
        ("sample-plots/001_L16_N4_K0.4020", "460000000000", "460000000001", "K0.4020, line 2"),
        ("report/tables.tsv", "0.80952381E 00", "0.80952382E 00", "Table 1 (L=17 N=4), rank 1, row 0"),
        ("report/tables.tsv", "0.51127E18E 00", "0.51127E19E 00", "Table 1 (L=17 N=4), rank 3, row 0"),
        ("report/tables.tsv", "1\t17\t4\t1\t1\t", "1\t17\t4\t2\t1\t", "Table 1 (L=17 N=4), rank 1, row 1"),
        ("report/errata.tsv", "0.51127818E 00", "0.51127819E 00", "Table 1 (L=17 N=4), rank 3, row 0"),
    ],
    ids=["table", "curve", "frame", "scanned cell", "scanned cell with erratum", "scanned rank", "erratum"],
)
def test_one_changed_digit_fails_and_its_location_is_reported(edne, clone, file, old, new, expected_location):
    path = Path("golden", file)
    path.write_bytes(path.read_bytes().replace(old.encode(), new.encode(), 1))
    for deck in Path("decks").iterdir():
        if deck.stem not in ("sample", "step_zero", "table5"):
            deck.unlink()
    status, out, _ = edne("check")
    assert status == 1
    assert expected_location in out


def test_exit_status_reflects_the_state_of_user_named_folders(edne):
    os.mkdir("in")
    os.mkdir("out")
    assert "nothing to check" in edne("check", "in", "out").out
    assert edne("check", "in", "out").status == 1
    shutil.copy(DECKS / "table5.deck", "in/mine.deck")
    status, out, _ = edne("check", "in", "out")
    assert status == 1
    assert "no golden file" in out
    edne("run", "in/mine.deck", "-o", "out/mine.prt")
    assert edne("check", "in", "out").status == 0
    edne("run", "in/mine.deck", "--arithmetic", "double", "-o", "out/mine.prt")
    assert (edne("check", "in", "out").status, edne("check", "in", "out", "--rtol", 1e-5).status) == (1, 0)
    assert edne("check", "in", "elsewhere").status == 2


def test_one_deck_finds_its_golden_file(edne, clone):
    Path("golden/table1.prt").write_bytes(b"")
    outcomes = [edne("check", f"decks/{name}.deck") for name in ("table5", "table1", "absent")]
    assert [outcome.status for outcome in outcomes] == [0, 1, 2]
    assert outcomes[0].err == ""
    assert "1 of 1 match" in outcomes[0].out


def test_shipped_decks_are_checked_from_any_working_directory(edne):
    status, out, _ = edne("check", "--json")
    answer = json.loads(out)
    assert (status, answer["passed"], answer["report"]["equal"]) == (0, True, 747)
    assert [deck["name"] for deck in answer["decks"]] == [deck.stem for deck in sorted(DECKS.glob("*.deck"))]


def test_update_writes_what_is_missing_or_differs(edne):
    os.mkdir("in")
    for name in "table5", "one_trial", "step_zero":
        shutil.copy(DECKS / f"{name}.deck", "in")
    assert edne("check", "in", "new/out", "--update").out.count("added") == 3
    assert Path("new/out/table5.prt").read_bytes() == (GOLDEN / "table5.prt").read_bytes()

    Path("new/out/table5.prt").write_text("scribble")
    edne("run", "in/one_trial.deck", "--no-plots", "-o", "new/out/one_trial.prt")  # paged, and right
    Path("in/bad.deck").write_text("x")
    status, out, _ = edne("check", "in", "new/out", "--update", "--json")
    assert (status, json.loads(out)["updated"]) == (1, [os.path.join("new", "out", "table5.prt")])
    assert sorted(os.listdir("new/out")) == ["one_trial.prt", "step_zero.prt", "table5.prt"]


def test_update_replaces_outdated_frames(edne):
    os.mkdir("in")
    Path("in/a.deck").write_text(curve_cards(3, 2, "1."))
    edne("run", "in/a.deck", "--plot-format", "4020", "--plots", "out/a-plots")
    Path("in/a.deck").write_text(curve_cards(4, 1, "1."))
    assert (edne("check", "in", "out").status, edne("check", "in", "out", "--update").status) == (1, 0)
    assert sorted(os.listdir("out/a-plots")) == ["001_L4_N1_K0.4020", "002_L4_N1_K1.4020"]


def test_update_refuses_to_change_shipped_golden_files_unless_named(edne, clone):
    Path("golden/table5.prt").write_text("changed")
    assert (edne("check", "--update").status, Path("golden/table5.prt").read_text()) == (2, "changed")
    shutil.copytree("decks", "mine")
    assert (edne("check", "mine", "--update").status, Path("golden/table5.prt").read_text()) == (2, "changed")


@pytest.mark.skipif(os.name != "posix", reason="the name is not legal elsewhere")
def test_junit_escapes_deck_names_and_never_overwrites_inputs(edne):
    os.mkdir("in")
    Path("in/good.deck").write_text(cards(3, 2))
    edne("check", "in", "out", "--update")
    Path('in/<a href="x">&\x07.deck').write_text(cards(3, 2))
    assert edne("check", "in", "out", "--junit", "report.xml").status == 1
    cases = ElementTree.parse("report.xml").findall("testcase")
    assert [(case.get("name"), len(case)) for case in cases] == [('<a href="x">&?', 1), ("good", 0)]
    for input_file in "in/good.deck", "out/good.prt":
        assert "will not be overwritten" in edne("check", "in", "out", "--junit", input_file).err


def test_a_suggested_card_is_never_wrapped(edne):
    os.mkdir("in")
    Path("in/a.deck").write_text(" 16 16  4  5\n1.,1.,.1\n")
    assert '"          1.          1.          .1"' in edne("check", "in", "in").out


def test_shipped_golden_file_is_shown_by_its_short_path(edne):
    Path("table5.deck").write_text(cards(17, 4))
    assert f"of {Path('golden', 'table5.prt')})" in edne("check", "table5.deck", GOLDEN).out


def test_advice_is_quoted_for_cmd_on_windows(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    plan = CheckPlan(PureWindowsPath(r"C:\my decks"), None, [], None, None, False)
    assert (
        plan.command_line("--command", r"bin\port.exe {deck}")
        == r'edne check "C:\my decks" --command "bin\port.exe {deck}"'
    )


def test_printouts_beside_the_decks_take_priority_over_a_sibling_golden_folder(edne):
    Path("mine/sub").mkdir(parents=True)
    Path("golden").mkdir()
    Path("mine/sub/a.deck").write_text(cards(3, 2), encoding="utf-8")
    edne("check", "mine", "mine", "--update")
    assert "1 of 1 match" in edne("check", "mine").out
