import re
from contextlib import suppress
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from edne import InputError, Run, parse_deck, read_deck
from edne.emulator.reader.card_formatting import punch_case, sample_deck
from tests.support import DECKS, cards, curve_cards

SAMPLE = (DECKS / "sample.deck").read_text()
TABLES = "\n          1.\n"


def sample_with_comment(comment):
    return b"".join(line.ljust(40).encode() + comment + b"\n" for line in SAMPLE.splitlines())


def error_message(deck):
    with pytest.raises(InputError) as error:
        Run(parse_deck(deck, "winds.deck"))
    return str(error.value)


SAVED_AS = {
    "crlf": SAMPLE.replace("\n", "\r\n").encode(),
    "cr": SAMPLE.replace("\n", "\r").encode(),
    "ctrl-z": SAMPLE.rstrip().encode() + b"\x1a",
    "ctrl-z on its own line": SAMPLE.encode() + b"\x1a",
    "no final newline": SAMPLE.rstrip().encode(),
    "blank lines at the end": SAMPLE.encode() + b"\n\n  \n",
    "no-break spaces": SAMPLE.replace(" ", "\xa0").encode(),
    "no-break spaces in Windows-1252": SAMPLE.replace(" ", "\xa0").encode("cp1252"),
    "lower-case e": SAMPLE.replace("   .1", "1.e-1").encode(),
    "sequence numbers": "".join(f"{line:72}{n:08}\n" for n, line in enumerate(SAMPLE.splitlines())).encode(),
    "job": b"$JOB\n$IBFTC MAIN\nC     A COMMENT\n      END\n$DATA\n" + SAMPLE.encode() + b"$EOF\n",
    "job without a stop card": b"$JOB\n$DATA\n" + SAMPLE.rstrip().encode() + b"\n$IBSYS\n",
    **{name: SAMPLE.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    **{f"{name} remarks": sample_with_comment("風速\t…".encode(name)) for name in ("utf-8", "shift-jis", "iso2022-jp")},
    "latin-1 remarks": sample_with_comment(b"\xe9t\xe9 \x85 \x81"),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_encodings_line_endings_and_job_cards_do_not_change_the_deck(form):
    assert parse_deck(SAVED_AS[form]) == parse_deck(SAMPLE)


def test_error_shows_the_card_and_underlines_the_field():
    assert error_message("16 16 4 5" + TABLES).splitlines() == [
        'winds.deck, card 1, columns 7-9 (N1): "4 5" reads as 405, because blanks count as zeros',
        "    L1 L2 N1 N2",
        "    16 16 4 5",
        "          ^^^",
        'Tables stop at N = 50. If you meant 16, 16, 4, 5, punch the card as " 16 16  4  5".',
    ]


@pytest.mark.parametrize(
    ("deck", "place", "advice"),
    [
        ("16\t16\t4\t5" + TABLES, "card 1, columns 1-3 (L1)", '" 16 16  4  5"'),
        ("16,16,4,5" + TABLES, "a comma", '" 16 16  4  5"'),
        ("1_6 16  4  5" + TABLES, "columns 1-3", '"_"'),
        (" \uff11\uff16 16  4  5" + TABLES, "U+FF11", '" 16 16  4  5"'),
        ("10 10 10 10" + TABLES, "card 1", '" 10 10 10 10"'),
        ("100 100 1 1" + TABLES, "card 1", '"100100  1  1"'),
        ("5 5 2 2\n                      1.          1.", "card 1", '"  5  5  2  2"'),
        (" 16 16  4  5\n1. 1. .1", "card 2, columns 1-12 (OPT1)", '"          1.          1.          .1"'),
        (" 16 16  4  5\n1 1 0.5", "card 2", '"          1.          1.          .5"'),
        (curve_cards(5, 2, "0,1"), "columns 25-36 (DELM)", '          .1"'),
        (curve_cards(5, 2, "nan"), "columns 25-36 (DELM)", "illegal"),
        (curve_cards(5, 2, "1.E39"), "(DELM)", "out of range"),
        (curve_cards(5, 2, "1.E-1 " + " " * 6), "(DELM)", "blanks count as zeros"),
        (curve_cards(5, 2, "-.1"), "(DELM)", "negative"),
        (curve_cards(5, 2, "1"), "(DELM)", "8 implied decimal places"),
        (curve_cards(5, 2, "1.5E-39"), "(DELM)", "smallest DELM"),
        (cards((1, 201), 4), "columns 4-6 (L2)", 'arithmetic="double"'),
        (cards(17, 51), "columns 7-9 (N1)", 'arithmetic="double"'),
        (cards((0, 5), 4), "(L1)", "at least 1"),
        (cards(5, (0, 4)), "(N1)", "at least 1"),
        (cards((5, -5), 4), "(L2)", "negative"),
        (cards(5, 4) + "  1\n" + cards(5, 99), "card 4", "N = 50"),
        (cards(5, 4) + "yes\n", "card 3, columns 1-3", "illegal"),
        (cards(5, 4) + cards(6, 4), "card 4", "three cards"),
        ("  5  5  4  4\n", "card 2", "missing"),
        ("", "winds.deck", "no data cards"),
        ("$JOB\n$IBJOB\n", "card 1", "$DATA"),
        (b"\x7fELF\x02\x01\x01\x00", "winds.deck", "binary"),
    ],
)
def test_invalid_deck_error_gives_the_location_and_advice(deck, place, advice):
    assert place in error_message(deck)
    assert advice in error_message(deck)


def test_a_huge_deck_is_refused(tmp_path):
    with (tmp_path / "huge").open("wb") as stream:
        stream.truncate(10**10)
    with pytest.raises(InputError, match="4 MB"):
        read_deck(tmp_path / "huge")


@pytest.mark.parametrize("past", [2, 100, 129, 999])
def test_suggested_smallest_step_fits_and_the_next_smaller_step_does_not(past):
    step = Decimal(re.search(r"fits is ([0-9.]+)\.", error_message(curve_cards(past, 1, ".0001")))[1])
    assert len(next(Run(parse_deck(curve_cards(past, 1, str(step)))).curves()).rank) == 1024
    assert "points" in error_message(curve_cards(past, 1, str(step - Decimal(1).scaleb(step.adjusted() - 3))))


@pytest.mark.parametrize(
    ("deck", "note"),
    [
        (" 1  10  2  2" + TABLES, '"1 " reads as 10'),
        (cards(5, 2, "1.", "2."), "No curves are printed unless OPT2 is 1.0"),
        (cards((7, 3), 2), "only L = 7 is computed"),
        (curve_cards(5, 2, "0."), "DELM is zero"),
        (cards(5, 2) + "\n" + cards(6, 2), "cards after this one are not read"),
        (cards(5, 2, "0."), "prints nothing"),
        (curve_cards(101, 2, ".1"), "1001 points"),
        ("  5  5  2  20" + TABLES, "continues past column 12"),
        ((cards((7, 3), 2) + "  1\n") * 50, "similarly on 49 more cards"),
    ],
)
def test_legal_but_surprising_input_gets_exactly_one_note(deck, note):
    (actual_note,) = Run(parse_deck(deck)).notes
    assert note in actual_note


def test_an_ordinary_deck_gets_no_note():
    assert Run(parse_deck(SAMPLE)).notes == ()
    assert Run(parse_deck(curve_cards(999, 1, ".9985"))).notes == ()  # 1000 points, which just fit


def test_sample_deck_matches_the_deck_in_the_report():
    assert sample_deck() == SAMPLE


ranges = st.lists(st.integers(1, 999), min_size=2, max_size=2).map(lambda ends: range(min(ends), max(ends) + 1))
steps = st.builds(lambda digits, shift: Decimal(digits).scaleb(shift), st.integers(1, 999_999), st.integers(-30, 30))


@given(ranges, ranges, st.booleans(), steps | st.none())
def test_punch_then_read_gives_the_case_back(pasts, futures, tables, step):
    (case,) = parse_deck(punch_case(pasts, futures, tables, step)).cases
    assert (case.pasts, case.futures, case.tables) == (pasts, futures, tables)
    assert (case.curves, case.step) == (step is not None, step or 0)


card_like = st.text("     0011259.E+-,'\t\n\n$", max_size=60).map(str.encode)
mutated = st.builds(
    lambda offset, new: SAMPLE.encode()[:offset] + new + SAMPLE.encode()[offset + len(new) :],
    st.integers(0, 104),
    card_like | st.binary(max_size=3),
)


@settings(max_examples=600)
@given(st.binary() | card_like | mutated)
def test_arbitrary_bytes_give_a_deck_or_an_error_that_names_the_file(data):
    try:
        deck = parse_deck(data, "winds.deck")
    except InputError as error:
        message = str(error)
    else:
        message = "winds.deck"
        assert deck.cases
        with suppress(InputError):
            Run(deck)
    assert message.startswith("winds.deck")


@pytest.mark.parametrize("end", ["~", "\f", "~ end of file", "\f\n$STOP"])
@pytest.mark.parametrize("before", ["", "\n", "  1\n"])
def test_an_end_of_file_card_ends_the_deck(before, end):
    deck = parse_deck(f"{cards(3, 2)}{before}{end}\n")
    assert (deck.cases, deck.notes) == (parse_deck(cards(3, 2)).cases, ())
    more = parse_deck(f"{cards(3, 2)}{before}{end}\n{cards(4, 2)}")
    assert more.cases == deck.cases
    assert "not read" in more.notes[0]


def test_end_of_file_in_place_of_the_options_card_is_an_error():
    with pytest.raises(InputError, match="options card is missing"):
        parse_deck("  3  3  2  2\n~\n")
