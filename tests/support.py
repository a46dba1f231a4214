"""Paths and small helpers that several test modules use."""

import io
import sys
from contextlib import contextmanager
from fractions import Fraction
from math import comb
from pathlib import Path

ROOT = Path(__file__).parent.parent
DECKS = ROOT / "decks"
GOLDEN = ROOT / "golden"
EDNE = [sys.executable, "-m", "edne"]
WINDS = [58, 43, 59, 62, 53, 43, 60, 47, 43, 44, 46, 42, 39, 43, 53, 48, 48]  # the report, section 3


def cards(past, future, tables="1.", curves="", step=""):
    """Return a deck with one case. `past` and `future` are each a number or a (first, last) pair."""
    bounds = [end for size in (past, future) for end in (size if isinstance(size, tuple) else (size, size))]
    return "".join(f"{bound:3}" for bound in bounds) + f"\n{tables:>12}{curves:>12}{step:>12}\n"


def curve_cards(past, future, step):
    return cards(past, future, "", "1.", step)


def ways(past, rank, future, count):
    """Return the numerator of the report's equation 2.2-4."""
    return comb(past + future - rank - count, past - rank) * comb(count + rank - 1, rank - 1)


def exact_chance(past, rank, future, count):
    return Fraction(ways(past, rank, future, count), comb(past + future, past))


def number(printed):
    return float(printed.replace("E ", "E+"))


def caution_names(found):
    return [caution.name for caution in found.cautions]


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


@contextmanager
def standard_streams(streams):
    """Use three binary files as standard input, output and error, so that a port can run in this process."""
    usual = sys.stdin, sys.stdout, sys.stderr
    sys.stdin, sys.stdout, sys.stderr = texts = [io.TextIOWrapper(stream) for stream in streams]
    try:
        yield
    finally:
        sys.stdin, sys.stdout, sys.stderr = usual
        for text in texts:
            text.detach()


def persistent(rng, length, correlation):
    """Return an AR(1) series, which is autocorrelated but has no change point or cycle."""
    values = rng.normal(size=length)
    for at in range(1, length):
        values[at] = correlation * values[at - 1] + (1 - correlation**2) ** 0.5 * values[at]
    return values
