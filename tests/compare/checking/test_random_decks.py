"""`edne check --random`: the generated decks, the bugs that they catch, and the report of a failure."""

import decimal
import hashlib
import json
import os
import shlex
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from edne import InputError, Run, check, parse_deck
from edne.compare.checking.random_decks import DEFAULT_SEED, generate_deck
from tests.compare.checking.card_reader import BUGS, CardReader, csv_printout
from tests.support import GOLDEN

WRONG_SIGN = "an exponent's sign is ignored"
OPTIONS = ("--rtol", 1e-5, "--command")


@cache
def decks_and_requests(seed):
    decks = [generate_deck(seed, number) for number in range(1, 201)]
    return [(deck, CardReader().requests(deck)) for deck in decks]


def is_caught(bug, deck, expected):
    """Return True if a reader with this bug crashes on a deck, or asks for output that fails --rtol 1e-5."""
    try:
        actual = CardReader(bug).requests(deck)
    except (ValueError, IndexError):
        return True
    if actual == expected:
        return False
    shapes = [[(*request[:2], *map(len, request[2:])) for request in side] for side in (actual, expected)]
    if shapes[0] != shapes[1]:
        return True
    return any(not np.allclose(a[2:], b[2:], rtol=1e-4) for a, b in zip(actual, expected, strict=True))


@pytest.fixture(autouse=True)
def port_in_this_process(monkeypatch):
    """Make the command "right" a correct double-precision port, and "wrong" one that has the bug WRONG_SIGN."""

    def run(argv, streams, *limits):
        stdin, stdout, _ = streams
        stdout.write(csv_printout(stdin.read().decode(), WRONG_SIGN if argv == ["wrong"] else None).encode())
        return ""

    monkeypatch.setattr("edne.compare.checking.port.run_bounded", run)


def test_snapshot_of_the_default_decks():
    """This hash is a snapshot of our own output. It shows that a seed gives the same decks everywhere."""
    text = "".join(deck for deck, _ in decks_and_requests(DEFAULT_SEED))
    assert (
        hashlib.sha256(text.encode()).hexdigest() == "a3ab344cf1cb8a2308c8d6c94f9b3295c5c083adaf0af4e422331d8aaa61de7e"
    )


def test_decks_do_not_depend_on_the_decimal_context():
    with decimal.localcontext(decimal.Context(prec=3)):
        decks = [generate_deck(DEFAULT_SEED, number) for number in range(1, 21)]
    assert decks == [deck for deck, _ in decks_and_requests(DEFAULT_SEED)[:20]]


def test_200_decks_catch_every_seeded_card_bug():
    assert len(BUGS) > 50
    missed = [bug for bug in BUGS if not any(is_caught(bug, *pair) for pair in decks_and_requests(DEFAULT_SEED))]
    assert missed == []


@pytest.mark.parametrize(
    ("number", "bug"),
    [
        (3, "embedded blanks in an integer are ignored"),
        (6, "trailing blanks in an integer are ignored"),
        (9, "DELM carries over"),
    ],
)
def test_every_tenth_deck_tests_each_rule_that_chance_seldom_reaches(number, bug):
    assert all(is_caught(bug, *pair) for pair in decks_and_requests(DEFAULT_SEED)[number - 1 :: 10])


def test_tables_have_odd_and_even_l_with_and_without_a_page_break():
    tables = [request for _, requests in decks_and_requests(DEFAULT_SEED) for request in requests if len(request) == 2]
    kinds = {(past % 2, past > 4 * max(1, 56 // (future + 7))) for past, future in tables}
    assert len(kinds) == 4


@settings(max_examples=15)
@example(2, 144)  # The first draw of this deck has an options card that looks misaligned.
@given(st.integers(0, 2**64 - 1), st.integers(1, 10_000))
def test_any_deck_runs_without_overflow_and_is_read_as_the_guide_says(seed, number):
    deck = generate_deck(seed, number)
    run = Run(parse_deck(deck))
    requests = CardReader().requests(deck)
    assert [(table.past, table.future) for table in run.tables()] == [each for each in requests if len(each) == 2]
    points = [len(curve.rank) for curve in run.curves() if curve.count == 0]
    assert points == [len(each[2]) for each in requests if len(each) == 3]
    assert not any("overflow" in note for note in run.notes)


def test_correct_double_precision_port_passes_and_nothing_is_saved(edne):
    status, out, err = edne("check", "--random", 12, "--strict", "--save", "out", *OPTIONS, "right")
    assert (status, err, os.listdir()) == (0, "", [])
    assert "Decks generated from seed 1968: 12 of 12 match edne's output" in out


def test_failure_shows_the_seed_and_the_cards_of_the_smallest_deck(edne):
    result = check(command="wrong", random=12, seed=7, rtol=1e-5, verbose=True)
    failed = [deck.name for deck in result.decks if not deck.passed]
    decks = {name: generate_deck(7, int(name[-4:])) for name in failed}
    runs = {name: (len(parse_deck(deck).cases), len(Run(parse_deck(deck)).printout())) for name, deck in decks.items()}
    smallest = min(failed, key=runs.get)
    text = str(result)
    assert 1 < len(failed) < 12
    assert "from seed 7" in text
    assert "".join(f"  |{card}|\n" for card in decks[smallest].splitlines()) in text
    assert f"FAIL  {smallest}\n" in text

    rerun = shlex.split(text.partition("To check one deck:  edne ")[2].splitlines()[0])
    status, out, err = edne(*rerun, "--json", "--junit", "check.xml")
    assert (status, [deck["name"] for deck in json.loads(out)["decks"]]) == (1, [smallest])
    first_card = decks[smallest].splitlines()[0]
    assert f'seed 7 is {smallest}, whose cards are "{first_card}"' in err
    assert f"|{first_card}|" in Path("check.xml").read_text()


def test_saved_failures_are_regression_cases_and_wrong_output_is_never_golden(edne):
    out = edne("check", "--random", 4, "--seed", 7, "--save", "mine/out", "--json", *OPTIONS, "wrong").out
    failed = [deck["name"] for deck in json.loads(out)["decks"] if not deck["passed"]]
    assert 0 < len(failed) < 4
    assert sorted(path.stem for path in Path("mine/out").glob("*.deck")) == failed
    saved = Path("mine/out", failed[0])
    assert saved.with_suffix(".prt").read_text() == csv_printout(saved.with_suffix(".deck").read_text(), WRONG_SIGN)
    for folders in ["mine/out"], ["mine", "mine"]:
        assert f"Decks: 0 of {len(failed)} match" in edne("check", *folders, *OPTIONS, "wrong").out
    assert edne("check", "mine/out", "--strict", *OPTIONS, "right").status == 0
    assert edne("check", "mine/out", "--update").status == 0
    assert Path("mine/golden", f"{failed[0]}.prt").exists()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--random", 5], "--random requires --command"),
        (["--random", 5, "--update"], "--random requires --command"),
        (["--seed", 5, "--command", "right"], "--seed applies only with --random"),
        ([".", "--random", 5, "--command", "right"], "cannot be used with a folder"),
        (["--random", 0, "--command", "right"], "from 1 to 10,000"),
        (["--random", 10_001, "--command", "right"], "from 1 to 10,000"),
        (["--random", 5, "--seed", -1, "--command", "right"], "--seed must be"),
        (["--random", 5, "--seed", 2**64, "--command", "right"], "--seed must be"),
        (["--random", 1, "--save", GOLDEN, "--command", "right"], "mistaken for golden"),
        (["--random", 1, "--save", ".", "--command", "right"], "mistaken for golden"),
    ],
)
def test_bad_options_are_rejected(edne, options, cause):
    Path("random_1968_0001.prt").write_text("a golden printout")
    status, out, err = edne("check", *options)
    assert (status, out) == (2, "")
    assert cause in err


@pytest.mark.parametrize("options", [{"random": True}, {"random": 2.5}, {"random": 2, "seed": "1"}])
def test_python_rejects_values_that_are_not_integers(options):
    with pytest.raises(InputError, match="must be a whole number"):
        check(command="right", **options)
