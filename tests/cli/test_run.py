"""The `edne run` command: its input and output streams, its files, and its behaviour when interrupted."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from tests.support import DECKS, EDNE, GOLDEN, cards, curve_cards

SAMPLE = DECKS / "sample.deck"
LONG_DECK = cards((1, 200), (1, 50))
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals, pipes, links or a terminal")


def write_deck(text, name="winds.deck"):
    Path(name).write_text(text)
    return name


def test_deck_on_stdin_gives_printout_on_stdout_and_frames_in_stdin_plots(tmp_path):
    done = subprocess.run(
        [*EDNE, "run", "-", "--format", "asa", "--plot-format", "4020"],
        input=SAMPLE.read_bytes(),
        capture_output=True,
        cwd=tmp_path,
    )
    assert (done.returncode, done.stdout) == (0, (GOLDEN / "sample.prt").read_bytes())
    assert b"11 frames to stdin-plots" in done.stderr
    assert len(list((tmp_path / "stdin-plots").iterdir())) == 11


def test_an_output_file_is_replaced_and_keeps_its_mode(edne):
    Path("out").write_text("old")
    os.chmod("out", 0o600)
    mode = os.stat("out").st_mode  # Windows keeps only some of it
    assert edne("run", SAMPLE, "--no-plots", "--format", "asa", "-o", "out") == (0, "", "")
    assert Path("out").read_bytes() == (GOLDEN / "sample.prt").read_bytes()
    assert (os.listdir(), os.stat("out").st_mode) == (["out"], mode)


def test_error_in_a_later_case_prints_and_writes_nothing(edne):
    bad = write_deck(cards(3, 2, "1.", "1.", "1.") + "  1\n" + cards(201, 2))
    Path("out").write_text("old")
    for arguments in (), ("-o", "out"):
        status, out, err = edne("run", bad, *arguments)
        assert (status, out) == (2, "")
        assert err.startswith("edne: winds.deck, card 4, columns 1-3")
    assert (Path("out").read_text(), sorted(os.listdir())) == ("old", ["out", bad])


@pytest.mark.parametrize("target", ["winds.deck", pytest.param("link", marks=posix), "missing/out", ".", "new/"])
def test_bad_outputs_are_refused(edne, target):
    write_deck(cards(3, 2))
    if target == "link":
        os.symlink("winds.deck", "link")
    before = os.listdir()
    status, _, err = edne("run", "winds.deck", "-o", target)
    assert (status, Path("winds.deck").read_text(), os.listdir()) == (2, cards(3, 2), before)
    assert err.startswith(f"edne: {target}:")


def test_notes_go_to_standard_error_once(edne):
    status, out, err = edne("run", write_deck(cards((93, 92), 50) + "  1\n" + cards(92, 50)))
    assert status == 0
    assert "note" not in out
    assert err.count("underflow") == 1
    assert len(err.splitlines()) == 2


def test_a_tables_only_run_never_imports_matplotlib():
    code = "import sys; from edne.cli import main; main(sys.argv[1:]); sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run(
        [sys.executable, "-c", code, "run", DECKS / "table5.deck"], capture_output=True, check=True
    ).stdout


@posix
def test_closed_pipe_exits_with_status_141_and_no_message(edne):
    with subprocess.Popen(
        [*EDNE, "run", write_deck(LONG_DECK)], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as child:
        child.stdout.read(100)
        child.stdout.close()
        assert (child.stderr.read(), child.wait()) == (b"", 141)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_is_a_clear_error(edne):
    status, _, err = edne("run", write_deck(LONG_DECK), "-o", "/dev/full")
    assert status == 2
    assert "No space left" in err


@posix
@pytest.mark.parametrize(("interruption", "kind"), [("SIGINT", "png"), ("SIGTERM", "4020"), ("SIGHUP", "4020")])
def test_signal_keeps_the_old_output_and_leaves_no_drafts(edne, interruption, kind):
    interruption = getattr(signal, interruption)
    Path("out").write_text("old")
    command = [*EDNE, "run", write_deck(curve_cards((2, 99), 20, "1.")), "-o", "out", "--plot-format", kind]

    def restore_default_handler():
        signal.signal(interruption, signal.SIG_DFL)

    with subprocess.Popen(command, stderr=subprocess.PIPE, preexec_fn=restore_default_handler) as child:
        while child.poll() is None and not list(Path().glob(f"winds-plots/.*/*.{kind}")):
            time.sleep(0.02)
        child.send_signal(interruption)
        assert (child.stderr.read(), child.wait()) == (b"", 128 + interruption)
    assert (Path("out").read_text(), sorted(os.listdir())) == ("old", ["out", "winds.deck"])


@posix
@pytest.mark.parametrize("flag", ["--format=csv", "--literal"])
def test_a_long_run_shows_progress_on_a_terminal(edne, flag):
    screen, terminal = os.openpty()
    long = write_deck(LONG_DECK + "  1\n" + curve_cards(3, 2, "1."))
    with subprocess.Popen([*EDNE, "run", long, "--no-plots", flag, "-o", os.devnull], stderr=terminal) as child:
        os.close(terminal)
        shown = os.read(screen, 200)
        child.terminate()
    os.close(screen)
    assert b"of 10,003 tables and curves" in shown


def test_a_pdf_is_the_same_each_time(edne):
    for name in ("first.pdf", "second.pdf"):
        assert edne("run", SAMPLE, "--no-plots", "--format", "pdf", "-o", name) == (0, "", "")
    assert Path("first.pdf").read_bytes() == Path("second.pdf").read_bytes()
    assert Path("first.pdf").read_bytes().startswith(b"%PDF")


def test_text_output_to_a_pdf_file_name_gets_a_note(edne):
    assert "use --format pdf" in edne("run", SAMPLE, "--no-plots", "-o", "sample.pdf").err


@posix
def test_a_pdf_is_not_sent_to_a_terminal(edne):
    screen, terminal = os.openpty()
    done = subprocess.run([*EDNE, "run", SAMPLE, "--format", "pdf"], stdout=terminal, stderr=subprocess.PIPE)
    os.close(terminal)
    os.close(screen)
    assert done.returncode == 2
    assert b"-o" in done.stderr
    assert os.listdir() == []


@posix
def test_run_succeeds_with_standard_error_closed(edne):
    done = subprocess.run([*EDNE, "run", write_deck(cards(92, 50)), "-o", "out"], preexec_fn=lambda: os.close(2))
    assert done.returncode == 0
    assert "note" not in Path("out").read_text()


def test_help_is_wrapped_to_the_terminal_width(edne, monkeypatch):
    def longest_option_line(columns):
        monkeypatch.setenv("COLUMNS", columns)
        options = edne("run", "--help").out.partition("options:")[2].partition("examples:")[0]
        return max(map(len, options.splitlines()))

    assert longest_option_line("60") <= 58 < longest_option_line("not a number") <= 78 < longest_option_line("200")
