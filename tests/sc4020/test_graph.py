"""Tests that read frames by their axis labels, as a person would, with a decoder that is independent of edne's."""

from collections import Counter
from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from edne import Run, parse_deck
from edne.sc4020 import orders
from edne.sc4020.graph import graph_orders
from edne.sc4020.scale import choose_scale
from tests.support import DECKS, GOLDEN, curve_cards, number

SYMBOLS = dict(enumerate("0123456789")) | {0o25: "E", 0o33: ".", 0o40: "-", 0o44: "M", 0o47: "P"}


def decode(words):
    """Decode orders. `across` and `up` count the traces of each grid line, and `labels` holds [text, last x, y]."""
    frame = SimpleNamespace(controls=[], dots=[], vectors=[], across=Counter(), up=Counter(), labels=[])
    for word in words:
        bits = f"{word:036b}"
        operation, x, y = int(bits[:6], 2), int(bits[8:18], 2), int(bits[26:], 2)
        if bits.startswith("11"):
            dx, dy = (
                int(bits[2:8], 2) * (1 if bits[18] == "1" else -1),
                int(bits[20:26], 2) * (-1 if bits[19] == "1" else 1),
            )
            frame.vectors.append(((x, y), (x + dx, y + dy)))
        elif operation == 0o30:
            frame.up[y] += 1
            frame.horizontal = x, 1023 - int(bits[6:8] + bits[18:26], 2)
        elif operation == 0o32:
            frame.across[x] += 1
            frame.vertical = y, int(bits[6:8] + bits[18:26], 2)
        elif operation:
            frame.controls.append(operation)
        elif (code := int(bits[18:24], 2)) == 0o52:
            frame.dots.append((x, y))
        elif frame.labels and frame.labels[-1][1:] == [x - 8, y]:
            frame.labels[-1] = [frame.labels[-1][0] + SYMBOLS[code], x, y]
        else:
            frame.labels.append([SYMBOLS[code], x, y])
    return frame


def calibrate_axis(labels, lines):
    """Check an axis's labels against its darker lines, and return a function from a value to a raster address."""
    dark = sorted(address for address, times in lines.items() if times > 1)
    assert len(dark) == len(labels) >= 3
    assert all(abs(line - position) <= 1 for line, (position, _) in zip(dark, sorted(labels), strict=True))
    values = np.array([float(text) for _, text in sorted(labels)])
    steps = np.diff(values)
    assert steps == pytest.approx(steps[0], rel=1e-6, abs=0)
    assert f"{abs(steps[0]):.3e}"[:5] in ("1.000", "2.000", "5.000")
    return lambda value: dark[0] + (value - values[0]) / (values[-1] - values[0]) * (dark[-1] - dark[0])


def assert_frame_shows_points(words, xs, ys):
    """Assert that no labels overlap and that the dots are at (xs, ys) on the labelled axes. Return the frame."""
    frame = decode(words)
    (left, right), (bottom, top) = frame.horizontal, frame.vertical
    assert (left, right, bottom, top) == (min(frame.across), max(frame.across), max(frame.up), min(frame.up))
    boxes = [(x - 8 * len(text) + 4, x + 4, y) for text, x, y in frame.labels]
    assert all(start >= 0 and end < 1024 and 8 <= y < 1016 for start, end, y in boxes)
    for index, (start, end, y) in enumerate(boxes):
        assert all(end <= other[0] or other[1] <= start or abs(y - other[2]) >= 16 for other in boxes[:index])

    numbers = [(text, x, y) for text, x, y in frame.labels if text[0].isdigit() and y >= top]
    to_x = calibrate_axis([(x - 4 * (len(text) - 1), text) for text, x, y in numbers if y > bottom], frame.across)
    to_y = calibrate_axis([(y, text) for text, x, y in numbers if y <= bottom], frame.up)
    assert np.abs(np.array(frame.dots) - np.transpose([to_x(np.array(xs)), to_y(np.array(ys))])).max() <= 1
    assert all(left <= x <= right and top <= y <= bottom for x, y in frame.dots)
    return frame


def test_orders_encode_and_decode_as_the_documented_words():
    assert orders.vectors((100, 200), (163, 160)) == [0o776144720310]
    assert orders.vertical_line((300, 900), 100) == 0o320454311604
    assert orders.character(orders.DOT, (500, 500)) == 0o000764520764
    film = orders.execute_orders([0o776144720310, 0o320454311604, 0o000764520764])
    assert film.vectors == [((100, 200), (163, 160))]
    assert film.grid_lines == {((300, 900), (300, 100)): 1}
    assert film.characters == [(orders.DOT, (500, 500))]


points = st.tuples(st.integers(0, 1023), st.integers(0, 1023))


@given(points, points)
def test_long_line_is_an_unbroken_chain_of_vectors(start, stop):
    words = orders.vectors(start, stop)
    chain = decode(words).vectors
    assert [start, *(end for _, end in chain)] == [*(begin for begin, _ in chain), stop]
    assert orders.execute_orders(words).vectors == chain
    assert orders.execute_orders([orders.horizontal_line(start, stop[0])]).grid_lines == {
        (start, (stop[0], start[1])): 1
    }


@pytest.mark.parametrize(
    ("name", "frames"), [("sample", 11), ("table1", 5), ("curves_underflow", 51), ("one_block", 56)]
)
def test_frames_plot_the_points_that_the_simulated_7094_printed(name, frames, edne, tmp_path):
    edne("run", DECKS / f"{name}.deck", "--plot-format", "4020")
    records = [line for line in (GOLDEN / f"{name}.prt").read_text().splitlines() if line.startswith("   0.")]
    pairs = np.reshape(
        [number(line[position : position + 17]) for line in records for position in range(0, len(line), 17)], (-1, 2)
    )
    curves = np.split(pairs, np.flatnonzero(pairs[:, 0] == 1)[1:])
    files = sorted((tmp_path / f"{name}-plots").iterdir())
    assert len(files) == len(curves) == frames
    for count, (file, curve) in enumerate(zip(files, curves, strict=True), 1):
        frame = assert_frame_shows_points([int(line, 8) for line in file.read_text().splitlines()], *curve.T)
        assert frame.controls == [0o42, 0o46]
        assert {"470650", f"{count:03}", "M", "P"} <= {text for text, _, _ in frame.labels}
        joined = dict(frame.vectors)
        assert all(start in joined for start, _ in pairwise(frame.dots))


@pytest.mark.parametrize(
    ("past", "future", "step", "arithmetic"),
    [
        (1, 3, ".1", "7094"),  # one point, because L = 1
        (5, 2, "0.", "7094"),  # one point, because the step is zero
        (9, 2, "8.", "7094"),  # only the two end points
        (999, 1, "1.", "7094"),  # the largest L
        (999, 20, "2000.", "7094"),  # one point, with tiny probabilities
        (2, 2, ".001", "7094"),  # many points over a short range
        (999, 400, "2000.", "double"),  # three-digit exponents
    ],
)
def test_degenerate_and_extreme_curves_are_plotted_correctly(past, future, step, arithmetic):
    for curve in list(Run(parse_deck(curve_cards(past, future, step)), arithmetic).curves())[:: 1 + future // 25]:
        assert_frame_shows_points(
            graph_orders(1, curve.rank.tolist(), curve.probability.tolist()), curve.rank, curve.probability
        )


@settings(max_examples=150)
@given(st.integers(-307, 0), st.floats(0.1, 1), st.integers(-10, 0), st.floats(0, 1), st.floats(1.5, 999))
def test_any_range_of_values_is_plotted_on_a_readable_scale(decade, top, closeness, drop, last_rank):
    ys = [top * 10.0**decade, top * 10.0**decade * (1 - drop * 10.0**closeness)]
    assert_frame_shows_points(graph_orders(20_000, [1, last_rank], ys), [1, last_rank], ys)


@pytest.mark.parametrize(("value", "top"), [(0, 1), (0.2, 0.4), (0.5, 1), (0.9, 1), (1, 2)])
def test_axis_of_a_flat_curve_starts_at_zero(value, top):
    scale = choose_scale(value, value)
    assert (scale.first, float(scale.last * scale.spacing)) == (0, top)
