"""Output files under injected faults: a failed rename, a killed run, a concurrent run, a full disk, and Windows."""

import errno
import os
import signal
import subprocess
import sys
import time
from itertools import count
from pathlib import Path

import pytest

from edne.cli.files.folder import FrameFolder
from tests.support import EDNE, cards, contents, curve_cards

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals or limits")
RUN = ("run", "new.deck", "--plots", "plots", "--plot-format", "4020")


@pytest.fixture
def old_and_new_frames(edne):
    """Return the contents of the frame folder after the old deck and after the new one, leaving the old in place.

    The two runs have one frame name in common.
    """
    Path("old.deck").write_text(curve_cards(3, 1, "1.") + "  1\n" + curve_cards(4, 1, "1."))
    Path("new.deck").write_text(curve_cards(3, (1, 2), ".5"))
    edne(*RUN)
    new = contents("plots")
    edne("run", "old.deck", *RUN[2:])
    return contents("plots"), new


def make_renames_fail(patch, should_fail):
    """Make `Path.rename` fail whenever `should_fail(call number)` is true, counting the calls from 0."""
    calls, rename = count(), Path.rename

    def faulty(source, target):
        if should_fail(next(calls)):
            raise PermissionError(errno.EACCES, "in use", str(source))
        return rename(source, target)

    patch.setattr(Path, "rename", faulty)


@pytest.mark.parametrize("step", range(10))
def test_failed_rename_restores_the_old_frames(edne, old_and_new_frames, step):
    with pytest.MonkeyPatch.context() as patch:
        make_renames_fail(patch, lambda call: call == step)
        status, _, err = edne(*RUN)
    assert status == 2
    assert "is unchanged" in err
    assert contents("plots") == old_and_new_frames[0]


@pytest.mark.parametrize("step", range(10))
def test_next_run_recovers_from_an_interrupted_replacement(edne, old_and_new_frames, step):
    with pytest.MonkeyPatch.context() as patch:
        make_renames_fail(patch, lambda call: call >= step)
        assert edne(*RUN).status == 2
    Path("tables.deck").write_text(cards(3, 1))
    edne("run", "tables.deck", "--plots", "plots")
    assert contents("plots") in old_and_new_frames


def test_concurrent_run_into_the_same_folder_is_refused(edne, old_and_new_frames):
    with FrameFolder(Path("plots")):
        status, out, err = edne(*RUN)
    assert status == 2
    assert out == ""
    assert "another run" in err
    assert contents("plots") == old_and_new_frames[0]


@posix
def test_killed_run_does_not_block_later_runs_and_its_drafts_are_removed(edne, old_and_new_frames):
    Path("long.deck").write_text(curve_cards((2, 99), 20, ".1"))
    with subprocess.Popen([*EDNE, "run", "long.deck", *RUN[2:], "-o", "out"]) as child:
        while child.poll() is None and not list(Path().glob("plots/.*/*.4020")):
            time.sleep(0.01)
        child.send_signal(signal.SIGSTOP)
        assert edne("run", "new.deck", "--no-plots", "-o", "other").status == 0
        drafts = list(Path().glob(".edne-*"))
        child.kill()
    os.mkdir("plots/.edne-k3_x9a1b")  # as release 1.0.0 left them
    assert (len(drafts), edne(*RUN, "-o", "out").status) == (1, 0)
    assert (contents("plots"), list(Path().glob(".*"))) == (old_and_new_frames[1], [])


@posix
@pytest.mark.parametrize(
    ("format", "free_bytes"), [("pdf", 100), ("pdf", 9000), ("pdf", -200), ("png", 100), ("svg", 100)]
)
def test_a_full_disk_is_a_clear_error(edne, old_and_new_frames, format, free_bytes):
    import resource

    if free_bytes < 0:  # The disk fills this many bytes before the end, while the PDF is being closed.
        edne(*RUN[:-1], format, "--plots", "whole")
        free_bytes += len(*contents("whole").values())
    done = subprocess.run(
        [*EDNE, *RUN[:-1], format],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (free_bytes, free_bytes)),
    )
    assert (done.returncode, contents("plots")) == (2, old_and_new_frames[0])
    assert done.stderr == "edne: plots: frames cannot be written there: File too large\n"


def test_an_unwritable_folder_is_tried_once(edne, old_and_new_frames, monkeypatch):
    """Guard against using mkdtemp, which on Windows mistakes "access denied" for a name clash and retries for ever."""
    tries = []

    def refuse(path, *_, **__):
        tries.append(Path(path).name)
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(Path, "mkdir", lambda path, **options: options or refuse(path))
    status, _, err = edne(*RUN)
    assert status == 2
    assert "Access is denied" in err
    assert tries == [".edne-new"]
    assert contents("plots") == old_and_new_frames[0]


@posix
def test_windows_nul_is_opened_and_not_replaced(edne, old_and_new_frames, monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(os, "replace", None)
    assert edne("run", "new.deck", "--no-plots", "-o", "NUL") == (0, "", "")


def test_windows_reports_a_closed_pipe_as_an_invalid_argument(edne, old_and_new_frames, monkeypatch):
    def closed(*_):
        raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr("edne.cli.commands.run._write_chunks", closed)
    monkeypatch.setattr("edne.cli._discard_output", lambda: None)
    assert edne("run", "new.deck", "--no-plots").status == 2 or os.name == "nt"
    monkeypatch.setattr(sys, "platform", "win32")
    assert edne("run", "new.deck", "--no-plots") == (141, "", "")


@posix
@pytest.mark.parametrize(
    "command_line",
    [
        "assess NAME.csv --future 3",
        "assess NAME.absent --future 3",
        "assess --future 3 NAME.csv NAME.csv",
        "run NAME.csv",
        "run NAME.deck --no-plots -o NAME/absent/out",
        "diff NAME .",
    ],
)
def test_an_escape_in_a_name_never_reaches_the_terminal(edne, command_line):
    name = "a\x1b[2J\r\x9bb"
    Path(name).mkdir()
    Path(f"{name}.csv").write_text("Mill River\nyear,flow\n1950,5\n1951,9\n1952,7\n")
    Path(f"{name}.deck").write_text(cards(3, 1))
    _, out, err = edne(*(word.replace("NAME", name) for word in command_line.split()))
    assert "a?[2J??b" in out + err
    assert "\x1b" not in out + err
