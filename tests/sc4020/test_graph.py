"""Frames are read here as a person would read them: by their labels, with a decoder that is not the product's."""

from collections import Counter
from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from edne import Run, parse_deck
from edne.sc4020 import orders
from edne.sc4020.graph import graph
from edne.sc4020.scale import scale_for
from tests.support import DECKS, GOLDEN, curve_cards, number

SYMBOLS = dict(enumerate("0123456789")) | {0o25: "E", 0o33: ".", 0o40: "-", 0o44: "M", 0o47: "P"}


def decode(words):
    frame = SimpleNamespace(controls=[], dots=[], vectors=[], across=Counter(), up=Counter(), words=[])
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
        elif frame.words and frame.words[-1][1:] == [x - 8, y]:
            frame.words[-1] = [frame.words[-1][0] + SYMBOLS[code], x, y]
        else:
            frame.words.append([SYMBOLS[code], x, y])
    return frame


def axis(labels, lines):
    """From a value to a raster address, going by the labels and the darker lines."""
    dark = sorted(address for address, times in lines.items() if times > 1)
    assert len(dark) == len(labels) >= 3
    assert all(abs(line - at) <= 1 for line, (at, _) in zip(dark, sorted(labels), strict=True))
    values = np.array([float(text) for _, text in sorted(labels)])
    steps = np.diff(values)
    assert steps == pytest.approx(steps[0], rel=1e-6, abs=0)
    assert f"{abs(steps[0]):.3e}"[:5] in ("1.000", "2.000", "5.000")
    return lambda value: dark[0] + (value - values[0]) / (values[-1] - values[0]) * (dark[-1] - dark[0])


def assert_shows(words, xs, ys):
    frame = decode(words)
    (left, right), (bottom, top) = frame.horizontal, frame.vertical
    assert (left, right, bottom, top) == (min(frame.across), max(frame.across), max(frame.up), min(frame.up))
    boxes = [(x - 8 * len(text) + 4, x + 4, y) for text, x, y in frame.words]
    assert all(start >= 0 and end < 1024 and 8 <= y < 1016 for start, end, y in boxes)
    for index, (start, end, y) in enumerate(boxes):
        assert all(end <= other[0] or other[1] <= start or abs(y - other[2]) >= 16 for other in boxes[:index])

    numbers = [(text, x, y) for text, x, y in frame.words if text[0].isdigit() and y >= top]
    to_x = axis([(x - 4 * (len(text) - 1), text) for text, x, y in numbers if y > bottom], frame.across)
    to_y = axis([(y, text) for text, x, y in numbers if y <= bottom], frame.up)
    assert np.abs(np.array(frame.dots) - np.transpose([to_x(np.array(xs)), to_y(np.array(ys))])).max() <= 1
    assert all(left <= x <= right and top <= y <= bottom for x, y in frame.dots)
    return frame


def test_the_documented_words():
    assert orders.vectors((100, 200), (163, 160)) == [0o776144720310]
    assert orders.vertical_line((300, 900), 100) == 0o320454311604
    assert orders.character(orders.DOT, (500, 500)) == 0o000764520764
    film = orders.expose([0o776144720310, 0o320454311604, 0o000764520764])
    assert film.vectors == [((100, 200), (163, 160))]
    assert film.rules == {((300, 900), (300, 100)): 1}
    assert film.characters == [(orders.DOT, (500, 500))]


points = st.tuples(st.integers(0, 1023), st.integers(0, 1023))


@given(points, points)
def test_a_long_line_is_an_unbroken_chain(start, stop):
    words = orders.vectors(start, stop)
    chain = decode(words).vectors
    assert [start, *(end for _, end in chain)] == [*(begin for begin, _ in chain), stop]
    assert orders.expose(words).vectors == chain
    assert orders.expose([orders.horizontal_line(start, stop[0])]).rules == {(start, (stop[0], start[1])): 1}


@pytest.mark.parametrize(
    ("name", "frames"), [("sample", 11), ("table1", 5), ("curves_underflow", 51), ("one_block", 56)]
)
def test_each_dot_is_where_the_oracles_pair_belongs(name, frames, edne, tmp_path):
    edne("run", DECKS / f"{name}.deck", "--plot-format", "4020")
    records = [line for line in (GOLDEN / f"{name}.prt").read_text().splitlines() if line.startswith("   0.")]
    pairs = np.reshape([number(line[at : at + 17]) for line in records for at in range(0, len(line), 17)], (-1, 2))
    curves = np.split(pairs, np.flatnonzero(pairs[:, 0] == 1)[1:])
    files = sorted((tmp_path / f"{name}-plots").iterdir())
    assert len(files) == len(curves) == frames
    for count, (file, curve) in enumerate(zip(files, curves, strict=True), 1):
        frame = assert_shows([int(line, 8) for line in file.read_text().splitlines()], *curve.T)
        assert frame.controls == [0o42, 0o46]
        assert {"470650", f"{count:03}", "M", "P"} <= {text for text, _, _ in frame.words}
        joined = dict(frame.vectors)
        assert all(start in joined for start, _ in pairwise(frame.dots))


@pytest.mark.parametrize(
    ("past", "future", "step", "arithmetic"),
    [
        (1, 3, ".1", "7094"),
        (5, 2, "0.", "7094"),
        (9, 2, "8.", "7094"),
        (999, 1, "1.", "7094"),
        (999, 20, "2000.", "7094"),
        (2, 2, ".001", "7094"),
        (999, 400, "2000.", "double"),
    ],
)
def test_awkward_curves(past, future, step, arithmetic):
    for curve in list(Run(parse_deck(curve_cards(past, future, step)), arithmetic).curves())[:: 1 + future // 25]:
        assert_shows(graph(1, curve.rank.tolist(), curve.probability.tolist()), curve.rank, curve.probability)


@settings(max_examples=150)
@given(st.integers(-307, 0), st.floats(0.1, 1), st.integers(-10, 0), st.floats(0, 1), st.floats(1.5, 999))
def test_any_range_of_values(decade, top, closeness, drop, last_rank):
    ys = [top * 10.0**decade, top * 10.0**decade * (1 - drop * 10.0**closeness)]
    assert_shows(graph(20_000, [1, last_rank], ys), [1, last_rank], ys)


@pytest.mark.parametrize(("value", "top"), [(0, 1), (0.2, 0.4), (0.5, 1), (0.9, 1), (1, 2)])
def test_a_flat_curve_is_shown_against_zero(value, top):
    scale = scale_for(value, value)
    assert (scale.first, float(scale.last * scale.spacing)) == (0, top)
