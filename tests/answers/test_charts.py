import io
import os
import shutil
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from fontTools.ttLib import TTFont
from matplotlib import font_manager
from PIL import Image

from edne.answers.chart import figure_of

COMMANDS = [("assess", "--future", 4, "--risk", 0.4, "--extrapolate", "gumbel"), ("losses",), ("cycles",), ("fleet",)]


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command[0])
def test_every_chart_draws(edne, command):
    assert edne(*command, "--example", "--plot", "chart.png").status == 0
    assert np.asarray(Image.open("chart.png").convert("L")).std() > 10


@pytest.mark.parametrize("format", ["svg", "pdf"])
def test_a_chart_comes_out_the_same_twice(edne, format):
    for name in "ab":
        os.environ["SOURCE_DATE_EPOCH"] = str(ord(name))
        edne("assess", "--example", "--future", 4, "--plot", f"{name}.{format}")
    assert Path(f"a.{format}").read_bytes() == Path(f"b.{format}").read_bytes()


def test_a_font_on_the_machine_is_found_for_a_name(tmp_path, monkeypatch):
    def drawn():
        figure = figure_of([lambda axes: axes.set_title("雨")] * 2, (), "雨")
        return np.asarray(Image.open(io.BytesIO(figure.image("png")))), figure.lacking

    font = TTFont(shutil.copy(Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSerif.ttf"), tmp_path))
    for table in font["cmap"].tables:
        table.cmap.update({ord("雨"): "R"} if table.isUnicode() else {})
    for name in font["name"].names:
        name.string = "Rain" if name.nameID in (1, 4, 6, 16) else name.string
    font.save(tmp_path / "Rain.ttf")

    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: [__file__])
    boxes, lacking = drawn()
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: [__file__, str(tmp_path / "Rain.ttf")])
    glyphs, still_lacking = drawn()
    assert lacking == "雨"
    assert still_lacking == ""
    assert (boxes != glyphs).any()
