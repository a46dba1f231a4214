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
from scipy import stats

from edne import cycles, fleet, losses
from edne.answers.figure import build_figure
from edne.answers.panels import Chart


@pytest.mark.parametrize("format", ["svg", "pdf"])
def test_chart_files_are_reproducible(edne, format):
    for name in "ab":
        os.environ["SOURCE_DATE_EPOCH"] = str(ord(name))
        edne("assess", "--example", "--future", 4, "--plot", f"{name}.{format}")
    assert Path(f"a.{format}").read_bytes() == Path(f"b.{format}").read_bytes()


def test_system_font_is_used_for_characters_that_the_default_font_lacks(tmp_path, monkeypatch):
    def drawn():
        figure = build_figure(Chart({"rain": lambda axes: axes.set_title("雨")}, "雨"), ())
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


def lines_by_label(axes):
    return {line.get_label(): line.get_data() for line in axes.lines}


def test_losses_count_empty_years_in_their_bars_and_plotting_positions():
    events = {"year": [2001, 2002, 2004, 2008] * 3, "loss": [3, 9, 4, 30, 2, 5, 8, 6, 2, 14, 3, 7]}
    result = losses(events, span=(2000, 2008), levels=20)
    past, chances = result.plot().axes
    assert [bar.get_height() for bar in past.patches] == [0, 7, 28, 0, 15, 0, 0, 0, 43]
    totals, positions = lines_by_label(chances)["observed annual totals"]
    assert list(totals) == [43, 28, 15, 7]
    assert positions == pytest.approx([0.1, 0.2, 0.3, 0.4])
    drawn = np.interp(20, *lines_by_label(chances)["predictive model"])
    assert drawn == pytest.approx(result.averaged.levels[0].per_year, rel=0.01)


def test_fleet_chart_draws_the_survival_curve_and_prediction_intervals():
    result = fleet({"age": [0, 10, 20], "rate": [0.5] * 3, "running": [40, 0, 0]}, interval=10, usage=10, periods=2)
    survival, periods = result.plot().axes
    assert list(survival.lines[0].get_ydata()) == [1, 0.5, 0.25, 0.125]
    assert list(lines_by_label(periods)["expected"][1]) == [20, 20]
    (ranges,) = periods.collections
    assert [tuple(ends[:, 1]) for ends in ranges.get_segments()] == [stats.binom.interval(0.9, 40, 0.5)] * 2
    assert ranges.get_label().endswith("(rates assumed exact)")


def test_cycles_chart_draws_the_wave_the_forecast_and_the_periodogram():
    years = np.arange(1950, 2010)
    history, shares = cycles(np.sin(years * np.pi / 3 + 0.5), ahead=6, dates=years).plot().axes
    times, wave = lines_by_label(history)["fitted sine wave"]
    assert wave == pytest.approx(np.sin(times * np.pi / 3 + 0.5), abs=0.01)
    assert list(lines_by_label(history)["forecast: above the median"][0]) == [2010, 2011, 2012]
    periods, heights = shares.lines[0].get_data()
    assert periods[heights.argmax()] == pytest.approx(6)


def test_cycles_chart_marks_censored_values_at_their_own_dates():
    years = np.arange(2009, 1949, -1)
    cells = [f"{value:.2f}" for value in np.sin(years)]
    cells[3] = "<-0.5"
    (history,) = cycles({"x": cells}, dates=years).plot("record").axes
    times, values = lines_by_label(history)["censored (true value is lower)"]
    assert (list(times), list(values)) == ([2006], [-0.5])
