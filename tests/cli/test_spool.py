import errno
import os
import sys
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from edne import Run, parse_deck
from edne.cli.files.spool import spool
from edne.emulator.halves import halves
from tests.support import cards

PIECES = [b"%d\n" % number * (1 if number % 7 else 4000) for number in range(5000)]
DECK = cards((90, 93), (49, 50), "1.", "1.", "9.")  # only its later tables underflow
linux = pytest.mark.skipif(sys.platform != "linux", reason="other systems write the ordinary way")


def spooled(path, mode="wb"):
    with path.open(mode) as stream:
        stream.write(b"<")
        spool(iter(PIECES), stream)
        stream.write(b">")
    return path.read_bytes()


@pytest.mark.parametrize("mode", ["wb", "ab"])
def test_a_long_file_is_written_in_order(tmp_path, mode):
    assert spooled(tmp_path / "out", mode) == b"".join([b"<", *PIECES, b">"])


@linux
def test_a_short_write_is_completed(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "pwritev", lambda file, batch, place: os.pwrite(file, b"".join(batch)[:900_001], place))
    assert spooled(tmp_path / "out") == b"".join([b"<", *PIECES, b">"])


sizes = st.builds(lambda first, more: (first, first + more), st.integers(1, 12), st.integers(0, 2))
cases = st.builds(
    cards, sizes, sizes, st.sampled_from(["", "1."]), st.sampled_from(["", "1."]), st.sampled_from([".3", "2.", "0."])
)


@settings(max_examples=50)
@given(st.lists(cases, min_size=1, max_size=3), st.sampled_from(["pages", "asa"]))
def test_the_halves_make_the_whole(cases, format):
    deck = parse_deck("  1\n".join(cases))
    if parts := halves(deck, format == "asa", 0):
        first, second = (Run(half).printout(format) for half in parts[:2])
        assert (len(first), first + parts.joint.decode() + second) == (parts.offset, Run(deck).printout(format))


@pytest.fixture
def shared(edne, monkeypatch):
    """Runs a deck that two processes share, and counts the forks."""
    forks, fork = [], os.fork
    monkeypatch.setattr("edne.cli.commands.run._WORTH_SHARING", 0)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 1})
    monkeypatch.setattr(os, "fork", lambda: forks.append(1) or fork())
    Path("long.deck").write_text(DECK)
    return lambda: (*edne("run", "long.deck", "--no-plots", "-o", "out"), len(forks))


@linux
@pytest.mark.filterwarnings("ignore:.*fork")
class TestSharing:
    def test_the_file_and_its_note_are_those_of_one_process(self, shared):
        status, _, err, forks = shared()
        assert (status, forks, err.count("underflow"), Path("out").read_text()) == (
            0,
            1,
            1,
            Run(parse_deck(DECK)).printout(),
        )

    @pytest.mark.parametrize("fault", ["refused", "killed"])
    def test_the_first_process_can_finish_alone(self, shared, monkeypatch, fault):
        def refuse():
            raise OSError(errno.EAGAIN, "no more processes")

        monkeypatch.setattr(
            *(("os.fork", refuse) if fault == "refused" else ("edne.cli.sharing._serve", lambda *_: os._exit(9)))
        )
        assert (shared()[0], Path("out").read_text()) == (0, Run(parse_deck(DECK)).printout())

    def test_a_full_disk_in_the_second_is_a_clear_error(self, shared, monkeypatch):
        def full(*_):
            raise OSError(errno.ENOSPC, "No space left")

        monkeypatch.setattr("edne.cli.sharing.write_at", full)
        assert (shared()[::2], os.listdir()) == ((2, "edne: out: cannot be written: No space left\n"), ["long.deck"])
