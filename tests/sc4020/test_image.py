import io
from xml.etree import ElementTree

import matplotlib
import numpy as np
from PIL import Image

from edne.sc4020 import image, orders
from edne.sc4020.frame_files import FrameWriter, is_edne_frame
from edne.sc4020.graph import graph_orders

FRAME = graph_orders(1, [1, 2, 3], [0.5, 0.3, 0.2])


def render_pixels(words):
    return np.asarray(Image.open(io.BytesIO(image.render_png(words, {}))))


def test_png_has_ink_only_where_the_orders_draw():
    once, twice = orders.vertical_line((300, 900), 100), orders.horizontal_line((400, 50), 700)
    grey = render_pixels(
        [once, twice, twice, orders.character(orders.DOT, (500, 500)), *orders.vectors((600, 600), (800, 800))]
    )
    assert grey.shape == (1024, 1024)
    assert grey[500, 500] == grey[50, 550] == grey[700, 700] == 0 < grey[500, 300] < 200
    inked = np.zeros_like(grey, bool)
    inked[99:902, 299:302] = inked[48:53, 398:703] = inked[497:504, 497:504] = inked[598:803, 598:803] = True
    assert (grey[~inked] == 255).all()


def test_every_glyph_differs_and_stays_in_its_cell():
    symbols = "0123456789.-EMP"
    grey = render_pixels([orders.character(symbol, (100 + 20 * index, 100)) for index, symbol in enumerate(symbols)])
    cells = [grey[92:108, 96 + 20 * index : 104 + 20 * index] for index in range(len(symbols))]
    assert len({cell.tobytes() for cell in cells}) == len(symbols)
    assert sum((cell < 255).sum() for cell in cells) == (grey < 255).sum()


def test_matplotlib_settings_are_ignored_and_not_changed():
    plain = image.render_png(FRAME, {})
    with matplotlib.rc_context({"figure.facecolor": "red", "lines.linestyle": ":", "lines.marker": "x"}):
        assert image.render_png(FRAME, {}) == plain
        assert matplotlib.rcParams["lines.marker"] == "x"


def write_two_frames(folder, format):
    writer = FrameWriter(["001_L16_N4_K0", "002_L16_N5_K3"], format)
    for _ in range(2):
        writer.write_frame(folder, FRAME)
    files = sorted(folder.glob(f"*.{format}"))
    assert all(map(is_edne_frame, files))
    return files


def test_file_names_and_titles_give_the_curve_parameters(tmp_path):
    _, png = write_two_frames(tmp_path, "png")
    assert (png.name, Image.open(png).text["Title"]) == ("002_L16_N5_K3.png", "L=16 N=5 k=3")
    _, svg = write_two_frames(tmp_path, "svg")
    assert ElementTree.parse(svg).find(".//{http://purl.org/dc/elements/1.1/}title").text == "L=16 N=5 k=3"
    (pdf,) = write_two_frames(tmp_path, "pdf")
    assert pdf.name == "frames_L16_N4-5_K0-3.pdf"
    assert all(part in pdf.read_bytes() for part in (b"/Count 2", b"(L=16 N=4 k=0)", b"(L=16 N=5 k=3)"))
