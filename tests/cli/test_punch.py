"""The `edne punch` command."""

import pytest

from tests.support import DECKS


def test_punch_reproduces_the_shipped_decks(edne):
    assert edne("punch", "--sample") == (0, (DECKS / "sample.deck").read_text(), "")
    assert edne("punch", "--past", 17, "--future", 4, "--step", "0.10").out == (DECKS / "table1.deck").read_text()
    assert edne("punch", "--past", "7:8", "--future", 2, "--step", ".3", "--no-tables").out == (
        (DECKS / "step_loses_end_point.deck").read_text()
    )


def test_a_deck_beyond_the_7094_gets_a_note(edne):
    status, out, err = edne("punch", "--past", 999, "--future", 4)
    assert status == 0
    assert out[:12] == "999999  4  4"
    assert "--arithmetic double" in err


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--past 17", "--future"),
        ("--sample --past 17", "--sample"),
        ("--past 1000 --future 4", "--past"),
        ("--past 17 --future 5:4", "--future"),
        ("--past 17 --future 4 --no-tables", "--step"),
        ("--past 17 --future 4 --step 0", "--step"),
        ("--past 17 --future 4 --step nan", "--step"),
        ("--past 17 --future 4 --step 0.001", "smallest DELM"),
        ("--past 17 --future 4 --step 0.1234567890123", "does not fit"),
    ],
)
def test_invalid_options_exit_with_status_2_and_name_the_cause(edne, options, cause):
    status, out, err = edne("punch", *options.split())
    assert status == 2
    assert out == ""
    assert cause in err
