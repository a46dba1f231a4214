"""The `edne prob` and `edne size` commands."""

import json
from shlex import split

import pytest

from tests.support import exact_chance


def test_prob_json_matches_exact_probabilities(edne):
    answer = json.loads(edne(*split("prob --past 17 --rank 3 --future 4 --json")).out)
    assert (answer["mean"], answer["sdev"]) == pytest.approx((2 / 3, 0.80204417))  # the report's Table 1
    chances = [exact_chance(17, 3, 4, k) for k in range(5)]
    assert answer["counts"] == [
        pytest.approx(
            {"count": k, "exactly": chances[k], "at_most": sum(chances[: k + 1]), "more_than": sum(chances[k + 1 :])}
        )
        for k in range(5)
    ]


def test_prob_text_includes_the_approximations(edne):
    out = edne(*split("prob --past 300 --rank 2 --future 100 --count 0 --approximations")).out
    assert "The 2nd largest of 300 past observations" in out
    assert out.splitlines()[-1].split() == ["0", f"{300 * 299 / (400 * 399):.8f}", "0", "0.56250000", "0.25000000"]


def test_prob_lists_only_a_few_counts_for_a_huge_future(edne):
    assert len(edne(*split("prob --past 3 --rank 1.5 --future 1e9")).out.splitlines()) < 20
    assert "4.3368047e-19" in edne(*split("prob --past 1e9 --rank 1 --future 1e9 --count 60")).out


def test_probability_near_one_is_not_rounded_to_one(edne):
    assert "0.999999999" in edne(*split("prob --past 1e9 --rank 1 --future 1 --count 0")).out


def test_size_gives_the_sample_size_for_future_trials_or_coverage(edne):
    assert json.loads(edne(*split("size --confidence 0.9 --future 4 --json")).out) == {"past": 36, "confidence": 0.9}
    out = edne(*split("size --confidence 95% --coverage 0.95 --rank 2")).out
    assert "You need at least 93 past" in out
    assert "95% of the population" in out


@pytest.mark.parametrize(
    ("command", "named"),
    [
        ("prob --past 17 --rank 18 --future 4", "rank"),
        ("prob --past 17.5 --rank 1 --future 4", "past"),
        ("prob --past 17 --rank nan --future 4", "--rank"),
        ("prob --past 17 --rank 1 --future 1e10", "future"),
        ("prob --past 17 --rank 1 --future 4 --count -1", "count"),
        ("size --confidence 95 --future 4", "confidence"),
        ("size --confidence 0.9 --coverage 0.9 --count 1", "count"),
        ("size --confidence 0.9", "--future"),
    ],
)
def test_errors_name_the_argument(edne, command, named):
    status, out, err = edne(*command.split())
    assert status == 2
    assert out == ""
    assert named in err.splitlines()[-1]


def test_decimal_points_line_up_in_each_column(edne):
    rows = edne("prob", "--past", 17, "--rank", 3, "--future", 12).out.splitlines()[4:-1]
    assert len({tuple(position for position, symbol in enumerate(row) if symbol == ".") for row in rows}) == 1


@pytest.mark.parametrize("ordinal", ["2nd", "3rd", "4th", "11th", "12th", "13th", "21st", "111th", "113th", "122nd"])
def test_ranks_get_the_right_ordinal_suffix(edne, ordinal):
    assert edne("prob", "--past", 200, "--rank", ordinal[:-2], "--future", 1).out.startswith(f"The {ordinal} largest")
