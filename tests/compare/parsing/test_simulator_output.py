"""Reading the system output tape (SYSOU1), as tape images from two simulators and as a text listing."""

from pathlib import Path

import pytest

import edne
from edne import InputError, Run, read_deck
from edne.compare.parsing.printout import parse_printout
from edne.compare.parsing.text_stream import TextStream
from tests.support import ROOT

IMAGES = ROOT / "tests" / "ibm7094" / "images"
SIGNS = Run(read_deck(IMAGES / "signs.deck"))


@pytest.fixture
def diff(tmp_path):
    """Return a function that compares our printout of signs.deck with a simulator's output."""

    def compare(simulator_bytes, form="pages", **options):
        Path(tmp_path, "ours").write_bytes(SIGNS.printout(form).encode())
        Path(tmp_path, "theirs").write_bytes(simulator_bytes)
        return edne.diff(tmp_path / "ours", tmp_path / "theirs", **options)

    return compare


def read_sysout(suffix):
    return (IMAGES / f"signs.sysout.{suffix}").read_bytes()


@pytest.mark.parametrize("form", ["pages", "asa", "csv"])
def test_simh_tape_matches_our_printout_exactly(diff, form):
    result = diff(read_sysout("tp"), form)
    assert result.differences == ()
    assert result.cells == 102
    assert "5 messages about underflow" in result.notes[0]


@pytest.mark.parametrize(("suffix", "rtol"), [("lst", 0), ("bcd", 1e-6), ("tap", 1e-6)])
def test_other_simulator_formats_match_numerically(diff, suffix, rtol):
    result = diff(read_sysout(suffix), rtol=rtol)
    assert (result.differences, result.cells) == ((), 102)


def test_tape_listing_trimmed_to_the_printout_matches(diff):
    text = read_sysout("lst")
    printout = text[text.index(b"\f", text.index(b"UNUSED CORE")) : text.index(b"\f        391 LINES")]
    assert diff(printout + b"*EOF*\n\fEOF  END OF OUTPUT\n*EOF*\n", rtol=0).differences == ()


@pytest.mark.parametrize(
    ("suffix", "old", "new"),
    [
        ("lst", b"52489065", b"52489066"),
        ("tp", b"\x05\x42\x44\x48\x09\x0a\x06\x05", b"\x05\x42\x44\x48\x09\x0a\x06\x06"),
    ],
    ids=["text-listing", "bcd-tape-image"],
)
def test_changed_digit_in_simulator_output_is_reported(diff, suffix, old, new):
    result = diff(read_sysout(suffix).replace(old, new, 1), rtol=0)
    assert result.total == 1
    assert result.parts == ("sdev",)
    assert "rank 1, row SDEV" in result.differences[0]


def test_skipping_a_raw_trap_notice_keeps_the_preceding_blank_line(diff):
    raw = SIGNS.printout("asa").replace(" \n0           K", " \n0UNDRFLOW AT 34536 IN MQ\n0           K")
    assert diff(raw.encode()).differences == ()


def test_truncated_tape_is_rejected(diff):
    with pytest.raises(InputError, match=r"record \d+.*truncated"):
        diff(read_sysout("tp")[:9000], rtol=0)


def test_tape_is_streamed_rather_than_read_whole():
    jobs = iter([read_sysout("bcd")] * 1000)
    first = next(parse_printout(TextStream(jobs, "tape").pieces))
    assert (first.past, first.future) == (6, 2)
    assert len(list(jobs)) > 900
