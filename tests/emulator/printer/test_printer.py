import csv
import io

import pytest

from edne import InputError, Run, parse_deck, read_deck
from tests.support import DECKS, GOLDEN, cards, exact_chance, number


def apply_carriage_control(lines):
    moves = {"1": "\f", "0": "\n", " ": ""}
    return "".join(moves[line[0]] + line[1:] + "\n" for line in lines.splitlines()).removeprefix("\f")


@pytest.mark.parametrize("name", ["sample", "paging_22", "one_observation", "mixed_3"])
def test_pages_equal_the_golden_printout_with_carriage_control_applied(name):
    assert Run(read_deck(DECKS / f"{name}.deck")).printout() == apply_carriage_control(
        (GOLDEN / f"{name}.prt").read_text()
    )


def test_csv_has_one_value_to_a_row():
    rows = list(csv.DictReader(io.StringIO(Run(read_deck(DECKS / "table1.deck")).printout("csv"))))
    by_kind = {kind: [row for row in rows if row["kind"] == kind] for kind in ("probability", "mean", "sdev", "curve")}
    assert [len(kind_rows) for kind_rows in by_kind.values()] == [17 * 5, 17, 17, 161 * 5]
    assert list(rows[0].values()) == ["probability", "17", "4", "1", "0", "0.80952381E+00"]
    assert list(by_kind["sdev"][0].values()) == ["sdev", "17", "4", "1", "", "0.49296546E+00"]
    for row in by_kind["probability"]:
        assert float(row["value"]) == pytest.approx(exact_chance(17, int(row["rank"]), 4, int(row["count"])), rel=1e-6)
    last_line = (GOLDEN / "table1.prt").read_text().splitlines()[-1]
    assert [float(rows[-1]["rank"]), float(rows[-1]["value"])] == [
        number(last_line[-34:-17]),
        number(last_line[-17:]),
    ]


@pytest.mark.parametrize(("past", "notes"), [(91, 0), (92, 1)])
def test_underflow_is_noted_once_and_only_if_printed(past, notes):
    run = Run(parse_deck(cards(past, 50)))
    assert ("0.00000000E-38" in run.printout()) == ("0.00000000E-38" in run.printout("asa")) == bool(notes)
    assert sum("underflow" in note for note in run.notes) == notes


def test_error_names_the_invalid_argument():
    deck = parse_deck(cards(3, 2))
    with pytest.raises(InputError, match="format"):
        Run(deck).printout("html")
    with pytest.raises(InputError, match="arithmetic"):
        Run(deck, "single")
    with pytest.raises(InputError, match="deck"):
        Run("sample.deck")
