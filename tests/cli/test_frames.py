"""How `edne run` writes frames into their folder, and protects the other files there."""

import os
import subprocess
from pathlib import Path

import pytest

from tests.support import EDNE, cards, contents, curve_cards


def run_deck(edne, text, *options):
    """Write `text` to winds.deck and run it with the given options."""
    Path("winds.deck").write_text(text)
    return edne("run", "winds.deck", *options)


@pytest.mark.parametrize("earlier_format", ["png", "svg", "pdf", "4020"])
def test_earlier_frames_are_replaced_and_other_files_are_kept(edne, earlier_format):
    run_deck(edne, curve_cards(3, 2, "1."), "--plot-format", earlier_format)
    a_frame = next(iter(contents("winds-plots").values()))
    user_files = {"notes.txt": b"mine", "007_L3_N2_K0.png": b"mine too", "008_L3_N2_K0.4020": b""}
    user_files |= {f"keep.{earlier_format}": a_frame, f"009_L3_N2_K0.{earlier_format}": a_frame}
    for name, data in user_files.items():
        Path("winds-plots", name).write_bytes(data)

    status, _, err = run_deck(edne, curve_cards(5, 1, "1."), "--plot-format", "4020")
    assert status == 0
    assert "wrote 2 frames to winds-plots" in err
    assert "earlier run" in err
    assert contents("winds-plots").keys() - user_files.keys() == {"001_L5_N1_K0.4020", "002_L5_N1_K1.4020"}
    assert user_files.items() <= contents("winds-plots").items()


def test_a_deck_without_frames_warns_of_earlier_ones(edne):
    run_deck(edne, curve_cards(3, 1, "1."), "--plot-format", "4020")
    assert "from an earlier run" in run_deck(edne, cards(3, 1)).err


def test_run_refuses_to_overwrite_a_file_that_edne_did_not_write(edne):
    os.mkdir("winds-plots")
    Path("winds-plots/002_L3_N1_K1.png").write_bytes(b"mine")
    status, out, err = run_deck(edne, curve_cards(3, 1, "1."))
    assert status == 2
    assert out == ""
    assert "002_L3_N1_K1.png" in err
    assert contents("winds-plots") == {"002_L3_N1_K1.png": b"mine"}


@pytest.mark.parametrize("folder", ["winds.deck", "winds.deck/plots"])
def test_an_unwritable_folder_is_refused_before_any_work(edne, folder):
    status, out, err = run_deck(edne, curve_cards(3, 1, "1."), "--plots", folder)
    assert (status, out) == (2, "")
    assert err.startswith(f"edne: {Path(folder)}: frames cannot be written")


def test_too_many_frames_are_refused(edne):
    status, out, err = run_deck(edne, curve_cards((1, 200), (1, 50), "1."))
    assert status == 2
    assert out == ""
    assert "--no-plots" in err
    assert os.listdir() == ["winds.deck"]


def test_frames_are_unaffected_by_display_backend_and_matplotlibrc(edne):
    run_deck(edne, curve_cards(3, 1, "1."), "--plots", "plain")
    Path("matplotlibrc").write_text("backend: TkAgg\nfigure.facecolor: red\nsavefig.bbox: tight\nno.such.key: 1\n")
    environment = {**os.environ, "MPLBACKEND": "no such backend", "DISPLAY": ""}
    done = subprocess.run([*EDNE, "run", "winds.deck"], env=environment, capture_output=True, text=True)
    assert (len(done.stderr.splitlines()), contents("winds-plots")) == (1, contents("plain"))


@pytest.mark.parametrize("name", ["001_L3_N1_K0.4020", "../winds-plots/002_L3_N1_K1.4020", "001_L4_N1_K0.4020"])
def test_a_printout_may_not_take_a_frames_name(edne, name):
    run_deck(edne, curve_cards(3, 1, "1."), "--plot-format", "4020")
    before = contents("winds-plots")
    status, _, err = run_deck(edne, curve_cards(4, 1, "1."), "--plot-format", "4020", "-o", f"winds-plots/{name}")
    assert status == 2
    assert "reserved for a frame" in err
    assert contents("winds-plots") == before


def test_printout_may_be_written_into_the_frame_folder(edne):
    assert run_deck(edne, curve_cards(3, 1, "1."), "--plot-format", "4020", "-o", "winds-plots/out.txt").status == 0
    assert len(contents("winds-plots")) == 3


def test_one_frame_over_the_limit_is_refused_at_once(edne):
    status, _, err = run_deck(edne, curve_cards((1, 177), 112, "9."), "--plot-format", "4020")
    assert status == 2
    assert "20,001 frames" in err
    assert os.listdir() == ["winds.deck"]
