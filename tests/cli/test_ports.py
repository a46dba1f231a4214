import json
import os
import shlex
import sys
import time
from pathlib import Path

import pytest

from edne.compare.port import habits
from tests.support import DECKS, cards

PORT = shlex.join([sys.executable, str(Path(__file__).with_name("port.py"))])
FAIR = ("--rtol", 1e-5, "--ignore", "^My port")
pytestmark = pytest.mark.skipif(os.name != "posix", reason="the ports are shell scripts")


@pytest.fixture(autouse=True)
def decks(edne):
    os.mkdir("in")
    Path("in/a.deck").write_text(cards((2, 4), (1, 3)))
    Path("in/b $(touch x); 'b.deck").write_text(cards(3, 2))


def script(text):
    return shlex.join(["sh", "-c", text])


@pytest.mark.parametrize("command", [PORT, f"{PORT} {{deck}}"])
def test_a_right_port_passes(edne, command):
    assert edne("check", "in", "--command", command, *FAIR).status == 0
    status, _, err = edne("check", "in", "--command", command, "--rtol", 1e-5)
    assert (status, "--ignore" in err, os.listdir()) == (1, True, ["in"])


def test_a_golden_file_counts_before_our_run(edne):
    edne("check", "in", "out", "--update")
    Path("out/a.prt").write_text(Path("out/a.prt").read_text().replace("0.666", "0.566", 1))
    decks = json.loads(edne("check", "in", "out", "--command", PORT, *FAIR, "--json").out)["decks"]
    assert [deck["passed"] for deck in decks] == [False, True]


def test_a_failure_names_the_habit(edne):
    Path("in/a.deck").write_text(cards((4, 2), 2))
    status, out, _ = edne("check", "in", "--command", PORT, *FAIR)
    assert (status, out.count("leans on"), "the loop runs once" in out, "1 of 2 match" in out) == (1, 1, True, True)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("step_loses_end_point", "is 20, where other arithmetic gives 21"),
        ("blanks_read_as_zeros", "blanks count"),
        ("largest_table", "underflow"),
    ],
)
def test_habits(name, words):
    assert words in habits(DECKS / f"{name}.deck")[0]


@pytest.mark.parametrize(
    ("misdeed", "words"),
    [
        ("exit 3", "status 3"),
        ("kill -SEGV $$", "signal 11"),
        ("yes", "flooded"),
        ("yes >&2", "flooded"),
        ("echo hello", "not a printout"),
    ],
)
def test_a_bad_port_fails_that_deck_alone(edne, misdeed, words):
    command = script(f'case "$0" in */a.deck) echo last words >&2; {misdeed};; *) {PORT} "$0";; esac') + " {deck}"
    status, out, _ = edne("check", "in", "--command", command, *FAIR)
    assert (status, words in out, "1 of 2 match" in out) == (1, True, True)
    assert "| last words" in out or misdeed == "yes >&2"


@pytest.mark.parametrize(("ending", "words"), [("wait", "timed out"), ("exit 1", "status 1")])
def test_a_port_is_ended_with_its_children(edne, ending, words):
    command = script(f"(while :; do echo >> alive; sleep 0.01; done) & sleep 0.05; {ending}")
    assert words in edne("check", "in", "--command", command, "--timeout", 0.3).out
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
        ("--command", PORT, "--timeout", 0),
    ],
)
def test_refusals(edne, options):
    status, out, err = edne("check", "in", *options, "--junit", "report.xml")
    assert (status, out, err.startswith("edne: "), os.listdir()) == (2, "", True, ["in"])
