"""The tape SYSOU1 as two simulators wrote it, and as text."""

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
    def compare(stored, form="pages", **options):
        Path(tmp_path, "ours").write_bytes(SIGNS.printout(form).encode())
        Path(tmp_path, "theirs").write_bytes(stored)
        return edne.diff(tmp_path / "ours", tmp_path / "theirs", **options)

    return compare


def stored(suffix):
    return (IMAGES / f"signs.sysout.{suffix}").read_bytes()


@pytest.mark.parametrize("form", ["pages", "asa", "csv"])
def test_simh_printed_our_very_digits(diff, form):
    found = diff(stored("tp"), form)
    assert found.differences == ()
    assert found.cells == 102
    assert "5 from the trap" in found.notes[0]


@pytest.mark.parametrize(("suffix", "rtol"), [("lst", 0), ("bcd", 1e-6), ("tap", 1e-6)])
def test_the_other_forms_match_by_number(diff, suffix, rtol):
    found = diff(stored(suffix), rtol=rtol)
    assert (found.differences, found.cells) == ((), 102)


def test_a_listed_tape_may_be_cut_down_to_the_printout(diff):
    text = stored("lst")
    printout = text[text.index(b"\f", text.index(b"UNUSED CORE")) : text.index(b"\f        391 LINES")]
    assert diff(printout + b"*EOF*\n\fEOF  END OF OUTPUT\n*EOF*\n", rtol=0).differences == ()


@pytest.mark.parametrize(
    ("suffix", "old", "new"),
    [
        ("lst", b"52489065", b"52489066"),
        ("tp", b"\x05\x42\x44\x48\x09\x0a\x06\x05", b"\x05\x42\x44\x48\x09\x0a\x06\x06"),
    ],
)
def test_a_changed_digit_is_found(diff, suffix, old, new):
    found = diff(stored(suffix).replace(old, new, 1), rtol=0)
    assert found.total == 1
    assert found.parts == ("sdev",)
    assert "rank 1, row SDEV" in found.differences[0]


def test_a_notice_takes_no_line_of_the_program_with_it(diff):
    raw = SIGNS.printout("asa").replace(" \n0           K", " \n0UNDRFLOW AT 34536 IN MQ\n0           K")
    assert diff(raw.encode()).differences == ()


def test_a_cut_tape_is_refused(diff):
    with pytest.raises(InputError, match=r"record \d+.*cut off"):
        diff(stored("tp")[:9000], rtol=0)


def test_a_tape_is_read_as_it_comes():
    jobs = iter([stored("bcd")] * 1000)
    first = next(parse_printout(TextStream(jobs, "tape").pieces))
    assert (first.past, first.future) == (6, 2)
    assert len(list(jobs)) > 900
