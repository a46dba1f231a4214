"""Tests of the vectorised tables and curves against a reference that computes each value in exact fractions."""

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from edne import Run, parse_deck
from edne.ibm7094.input_conversion import nearest_word
from tests.ibm7094.slow import Word
from tests.support import cards, curve_cards


def reference_table(past, future):
    s, n, rows = Word(past + future), Word(future), []
    first = past / s
    for m in map(Word, range(1, (past + 1) // 2 + 1)):
        rows.append([first])
        for k in map(Word, range(future)):
            rows[-1].append((k + m) * (n - k) / ((s - m - k) * (k + 1)) * rows[-1][-1])
        first = (past - m) / (s - m) * first
    return rows + [row[::-1] for row in rows[: past // 2]][::-1]


def reference_fac1_values(past, future, k, x):
    s, n, f = Word(past + future), Word(future), Word(1)
    for j in map(Word, range(1, k + 1)):
        f = ((n - j + 1) * (x + j - 1)) / (j * (s - j + 1)) * f
        yield f


def reference_point(past, future, k, x):
    s, n, y = Word(past + future), Word(future), Word(1)
    if k == future == 1:
        return x / (past + 1)
    if k == future:
        for j in range(1, future + 1):
            y = y * (n + x - j) / (s - j + 1)
        return y
    if k == 0:
        for j in range(future):
            y = y * (s - x - j) / (s - j)
        return y
    for j in range(1, future - k + 1):
        y = (s - x - k + 1 - j) / (s - k + 1 - j) * y
    return list(reference_fac1_values(past, future, k, x))[-1] * y


@settings(max_examples=15)
@given(st.integers(1, 24), st.integers(0, 2), st.integers(1, 7), st.integers(0, 2))
def test_tables_match_the_exact_fraction_reference(past, more_pasts, future, more_futures):
    tables = list(Run(parse_deck(cards((past, past + more_pasts), (future, future + more_futures)))).tables())
    assert len(tables) == (more_pasts + 1) * (more_futures + 1)
    for table in tables:
        assert table.probability.tolist() == reference_table(table.past, table.future)
        assert table.mean.tolist() == [m * (Word(table.future) / (table.past + 1)) for m in range(1, table.past + 1)]


@settings(max_examples=40)
@given(st.integers(1, 999), st.integers(1, 40), st.floats(1.001, 999), st.floats(0, 1), st.floats(0, 1))
@example(999, 120, 0.999, 0.99, 0.6)  # many counts, computed in several batches
@example(2, 3, 999, 0.5, 0.5)
def test_curves_match_the_exact_fraction_reference(past, future, steps, which_curve, which_point):
    deck = parse_deck(curve_cards(past, future, f"{max(past - 1, 1) / (steps if steps > 1 else 300):.6f}"))
    step = Word(nearest_word(deck.cases[0].step))
    curves = list(Run(deck).curves())
    assert [curve.count for curve in curves] == list(range(future + 1))
    for curve in curves[0], curves[round(which_curve * future)], curves[-1]:
        assert len(curve.rank) == int((past - 1) / step + 1)
        for point in round(which_point * (len(curve.rank) - 1)), len(curve.rank) - 1:
            x = point * step + 1
            assert (curve.rank[point], curve.probability[point]) == (x, reference_point(past, future, curve.count, x))


@pytest.mark.parametrize(("past", "first"), [(200, 168), (999, 138)])
def test_overflow_gets_one_note_from_the_first_n_that_overflows(past, first):
    def overflows(future):
        return max(reference_fac1_values(past, future, future - 1, Word(past))) >= 2**127

    assert not overflows(first - 1)
    assert overflows(first)
    assert Run(parse_deck(curve_cards(past, first - 1, "1."))).notes == ()
    twice = curve_cards(past, first, "1.") + "  1\n" + curve_cards(past, (1, first), "1.")
    (note,) = Run(parse_deck(twice)).notes
    assert "wrong" in note
    assert "--arithmetic double" in note
    assert Run(parse_deck(twice), "double").notes == ()
