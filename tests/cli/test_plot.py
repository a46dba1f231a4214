"""The `edne plot` command, which renders stored .4020 frames."""

import os
from pathlib import Path

import pytest

from tests.support import contents, curve_cards


@pytest.fixture
def stored_frames(edne):
    """Store two .4020 frames in the folder "film", and return their paths."""
    Path("a.deck").write_text(curve_cards(3, 1, "1."))
    edne("run", "a.deck", "--plot-format", "4020", "--plots", "film")
    return sorted(Path("film").iterdir())


@pytest.mark.parametrize("format", ["png", "svg", "pdf"])
def test_plotted_images_equal_those_that_run_draws(edne, stored_frames, format):
    edne("run", "a.deck", "--plot-format", format, "--plots", "run")
    assert edne("plot", *stored_frames, "--plot-format", format, "--plots", "plot").status == 0
    assert contents("plot") == contents("run")


def test_images_are_written_beside_frames_and_never_over_user_files(edne, stored_frames):
    stored_frames[1].rename("film/風 (1).4020")
    assert [edne("plot", "film").status for _ in range(2)] == [0, 0]
    assert sorted(os.listdir("film")) == ["001_L3_N1_K0.4020", "001_L3_N1_K0.png", "風 (1).4020", "風 (1).png"]
    Path("film/001_L3_N1_K0.png").write_text("mine")
    assert "not written by edne" in edne("plot", "film").err


@pytest.mark.parametrize(
    "damage",
    ["46000000000", "460000000008", "170000000000", "000764770764", "460000000000"],
    ids=["too short", "not octal", "unknown operation", "unused character", "second film advance"],
)
def test_a_damaged_frame_is_refused_with_its_line(edne, stored_frames, damage):
    lines = stored_frames[1].read_text().splitlines()
    stored_frames[1].write_text("\n".join([*lines[:6], damage, *lines[6:]]))
    status, _, err = edne("plot", *stored_frames, "--plots", "images")
    assert status == 2
    assert "K1.4020, line 7" in err
    assert not os.path.exists("images")
