"""`edne check --command` with real processes: how a port gets its input, and how failures and limits are handled."""

import json
import os
import shlex
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

from tests.support import DECKS, EDNE, GOLDEN, ROOT, cards

PORT = shlex.join([sys.executable, str(Path(__file__).with_name("rational_port.py"))])
PORT_TOLERANCE = ("--rtol", 1e-5, "--ignore", "^My port")
pytestmark = pytest.mark.skipif(os.name != "posix", reason="the ports are shell scripts")


@pytest.fixture(autouse=True)
def decks(edne):
    os.mkdir("in")
    Path("in/a.deck").write_text(cards((2, 4), (1, 3)))
    Path("in/b $(touch x); 'b.deck").write_text(cards(3, 2))


def shell_command(text):
    return shlex.join(["sh", "-c", text])


@pytest.mark.parametrize("command", [PORT, f"{PORT} {{deck}}"])
def test_correct_port_passes_with_a_tolerance_and_its_banner_ignored(edne, command):
    assert edne("check", "in", "--command", command, *PORT_TOLERANCE).status == 0
    status, out, _ = edne("check", "in", "--command", command, "--rtol", 1e-5)
    assert status == 1
    assert "--ignore" in out
    assert os.listdir() == ["in"]


def test_golden_file_takes_priority_over_the_emulator_run(edne):
    edne("check", "in", "out", "--update")
    Path("out/a.prt").write_text(Path("out/a.prt").read_text().replace("0.666", "0.566", 1))
    decks = json.loads(edne("check", "in", "out", "--command", PORT, *PORT_TOLERANCE, "--json").out)["decks"]
    assert [deck["passed"] for deck in decks] == [False, True]


def test_a_failure_names_the_quirk(edne):
    Path("in/a.deck").write_text(cards((4, 2), 2))
    status, out, _ = edne("check", "in", "--command", PORT, *PORT_TOLERANCE)
    assert status == 1
    assert out.count("depends on a 7094 quirk") == out.count("quirk: card 1, columns 4-6") == 1
    assert "the loop runs once" in out
    assert "1 of 2 match" in out


@pytest.mark.parametrize("image", ["signs.tp", "signs.cbn", "job.bcd"])
@pytest.mark.parametrize("source", ["", "{deck}"])
def test_a_port_gets_the_data_cards_of_an_image_as_text(edne, image, source):
    stored = ROOT / "tests" / "ibm7094" / "images" / image
    edne("check", stored, "--command", f"cat {source}", "--save", "out")
    text = stored.with_suffix(".deck").read_text(encoding="ascii").rpartition("$DATA\n")[2]
    given = Path("out", f"{stored.stem}.prt").read_text(encoding="ascii")
    assert given.split() == text.partition("~")[0].partition("$")[0].split()


def test_deck_image_in_a_folder_is_recognised_by_its_content(edne):
    for name in "signs.tap", "sample.cbn", "sample.deck", "signs.sysout.tp":
        shutil.copy(ROOT / "tests" / "ibm7094" / "images" / name, "in")
    decks = json.loads(edne("check", "in", "--command", "true", "--json").out)["decks"]
    assert [deck["name"] for deck in decks[2:]] == ["sample", "signs"]


def test_a_deck_may_come_through_a_pipe():
    command = [*EDNE, "check", "/dev/stdin", "--command", PORT, *map(str, PORT_TOLERANCE)]
    assert subprocess.run(command, input=cards(3, 2).encode(), capture_output=True).returncode == 0


def test_port_output_may_be_a_tape_image(edne):
    images = ROOT / "tests" / "ibm7094" / "images"
    command = shlex.join(["cat", str(images / "signs.sysout.tp")])
    assert edne("check", images / "signs.deck", "--command", command).status == 0


def test_save_writes_port_output_and_refuses_golden_folders(edne):
    edne("check", "in", "--only", "a", "--save", "kept/here", "--command", shell_command("echo so far; exit 1"))
    assert [(path.name, path.read_bytes()) for path in Path("kept/here").iterdir()] == [("a.prt", b"so far\n")]
    shutil.copytree(GOLDEN, "copy")
    for folder in "in", "golden", "copy", "in/a.deck":
        status, _, err = edne("check", "in", "--save", folder, "--command", "touch ran")
        assert status == 2
        assert f"--save {folder}" in err
        assert not Path("ran").exists()


def test_port_is_compared_with_golden_file_when_edne_rejects_the_deck(edne):
    Path("in/a.deck").write_text("16 16 4 5")
    shutil.copy(GOLDEN / "table5.prt", "in/a.prt")
    assert edne("check", "in/a.deck", "--command", "cat in/a.prt").status == 0


def test_a_port_and_its_children_do_not_outlive_a_killed_check():
    command = shell_command("(for n in $(seq 500); do echo >> alive; sleep 0.01; done) & wait")
    with subprocess.Popen([*EDNE, "check", DECKS / "table5.deck", "--command", command]) as check:
        while not Path("alive").exists() and check.poll() is None:
            time.sleep(0.01)
        check.kill()
    for _ in range(10):
        Path("alive").unlink(missing_ok=True)
        time.sleep(0.2)
        if not Path("alive").exists():
            break
    assert check.returncode == -9
    assert not Path("alive").exists()


@pytest.mark.parametrize(
    ("failing_command", "expected_text"),
    [
        ("exit 3", "status 3"),
        ("kill -SEGV $$", "signal 11"),
        ("yes", "wrote more than"),
        ("yes >&2", "wrote more than"),
        ("echo hello", "not a printout"),
    ],
)
def test_port_failure_affects_only_that_deck(edne, failing_command, expected_text):
    command = (
        shell_command(f'case "$0" in */a.deck) echo last words >&2; {failing_command};; *) {PORT} "$0";; esac')
        + " {deck}"
    )
    status, out, _ = edne("check", "in", "--command", command, *PORT_TOLERANCE)
    assert status == 1
    assert expected_text in out
    assert "1 of 2 match" in out
    assert "| last words" in out or failing_command == "yes >&2"


@pytest.mark.parametrize(("ending", "expected_text"), [("wait", "timed out"), ("exit 1", "status 1")])
def test_port_children_are_killed_after_timeout_or_exit(edne, ending, expected_text):
    command = shell_command(f"(while :; do echo >> alive; sleep 0.01; done) & sleep 0.05; {ending}")
    assert expected_text in edne("check", "in", "--command", command, "--timeout", 0.3).out
    Path("alive").unlink(missing_ok=True)
    time.sleep(0.1)
    assert not Path("alive").exists()


@pytest.mark.parametrize(
    "options",
    [
        ("--command", "./no-such-port"),
        ("--command", ""),
        ("--command", "'open"),
        ("--timeout", 5),
        ("--save", "out"),
        ("--only", "no_such_deck"),
        ("--command", PORT, "--timeout", 0),
    ],
)
def test_bad_port_options_exit_with_status_2_and_write_nothing(edne, options):
    status, out, err = edne("check", "in", *options, "--junit", "report.xml")
    assert status == 2
    assert out == ""
    assert err.startswith("edne: ")
    assert os.listdir() == ["in"]


def test_a_raw_card_that_is_never_read_does_not_fail_a_port(edne):
    Path("in/a.deck").write_text(cards(3, 2) + "  0\n~raw0000\n")
    assert edne("check", "in", "--command", PORT, *PORT_TOLERANCE).status == 0
