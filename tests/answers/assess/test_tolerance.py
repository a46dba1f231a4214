"""The report's section 5.1, from a file."""

import json
from fractions import Fraction
from math import comb

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from edne import InputError, assess
from edne.records.record import Record

RUNS = np.random.default_rng(1).permutation(1000) + 1.0
WILKS = {"coverage": 0.95, "confidence": 0.95}


def test_of_a_thousand_runs_it_is_the_39th():
    found = assess(RUNS, **WILKS)
    confidence = pytest.approx(stats.binom.sf(38, 1000, 0.05))
    expected = {"coverage": 0.95, "level": 962, "rank": 39, "confidence": confidence, "needed_past": 59}
    assert (found.future, found.to_dict()["tolerance"]) == (1, expected)
    assert str(found).startswith("The tolerance limit is 962: at least 95% of all values are at or below it, with a")
    lows = assess(RUNS, lower=True, **WILKS)
    assert (lows.tolerance.level, lows.tolerance.rank) == (39, 39)
    assert "at or above it" in str(lows)
    assert "39th smallest" in str(lows)


@settings(max_examples=30)
@given(st.lists(st.integers(0, 30), min_size=1, max_size=40), st.integers(1, 19), st.integers(1, 19))
def test_against_exact_fractions_at_the_cautious_end_of_ties(values, covered, sure):
    coverage, confidence, past = Fraction(covered, 20), Fraction(sure, 20), len(values)

    def achieved(level):
        rank = sum(value >= level for value in values)
        return sum(comb(past, j) * (1 - coverage) ** j * coverage ** (past - j) for j in range(rank, past + 1))

    level = min((value for value in values if achieved(value) >= confidence), default=None)
    assert assess(values, coverage=float(coverage), confidence=float(confidence)).tolerance.level == level


def test_a_boundary_is_met_exactly():
    assert assess([1, 2], coverage=0.9, confidence=0.19).tolerance.level == 2
    assert assess([1, 2], coverage=0.9, confidence="0.19000000000000000001").tolerance.level is None


def test_a_censored_value_may_be_the_larger():
    censoring = np.int8(RUNS == 1)
    assert assess(Record(RUNS, censoring), **WILKS).tolerance.level == 963


def test_a_short_record_is_told_the_length_that_it_needs(edne):
    flags = "assess", "--example", "--annual", "--coverage", "95%", "--confidence", 0.95
    assert "at least 59 years, and this one is too short" in edne(*flags).out.splitlines()[1]
    nothing = dict.fromkeys(["level", "rank", "confidence"])
    assert json.loads(edne(*flags, "--json").out)["tolerance"] == {"coverage": 0.95, "needed_past": 59, **nothing}


def test_it_opens_an_answer_that_has_a_design_level_and_a_level_too():
    first, _, design, *_ = str(assess(RUNS, 1, levels=900.5, risk=0.05, **WILKS)).splitlines()
    assert (first[:26], design[:14]) == ("The tolerance limit is 962", "Design for 951")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"coverage": 0.95}, "go together"),
        ({"confidence": 0.95}, "go together"),
        ({**WILKS, "coverage": 95}, "coverage must be a number between 0 and 1"),
        ({**WILKS, "threshold": 900, "dates": np.arange(1000, 2000)}, "keeps only the peaks"),
        ({"risk": 0.1}, "`future` is needed"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(InputError, match=words):
        assess(RUNS, **options)
