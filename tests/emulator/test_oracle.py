"""Tests of whole printouts against those of the original program on a simulated 7094."""

import hashlib
import json
from pathlib import Path

import pytest

from edne import Run, parse_deck, read_deck
from tests.support import DECKS, GOLDEN, cards

# Further decks that were run on the simulated 7094, each with the SHA-256 of its printout.
HASHED = json.loads((Path(__file__).parent / "oracle_hashes.json").read_text())
ALL_TABLES_SHA256 = "141351caf7d334e6751399bf89350e1040932296d533f0f8e794d6c832455d51"


@pytest.mark.parametrize("deck", sorted(DECKS.glob("*.deck")), ids=lambda deck: deck.stem)
def test_printout_matches_the_golden_file_byte_for_byte(deck):
    assert Run(read_deck(deck)).printout("asa").encode() == (GOLDEN / f"{deck.stem}.prt").read_bytes()


@pytest.mark.parametrize("name", HASHED)
def test_printout_matches_the_hash_from_the_simulated_7094(name):
    printout = Run(parse_deck(HASHED[name]["deck"])).printout("asa")
    assert hashlib.sha256(printout.encode()).hexdigest() == HASHED[name]["sha256"]


def test_all_ten_thousand_legal_tables_match_the_simulated_7094():
    digest, lines = hashlib.sha256(), 0
    for piece in Run(parse_deck(cards((1, 200), (1, 50)))).stream("asa"):
        digest.update(piece)
        lines += piece.count(b"\n")
    assert (lines, digest.hexdigest()) == (9_090_360, ALL_TABLES_SHA256)
