"""Tests of the caution that `--span` raises when it leaves out the most extreme value."""

import pytest

from edne import assess, losses

YEARS = list(range(1990, 2010))
FLOWS = [31, 99, 2, 35, 38, 33, 41, 30, 44, 36, 39, 32, 47, 34, 40, 37, 43, 29, 45, 42]


def passed_over(result):
    return [caution.text for caution in result.cautions if caution.name == "passed_over"]


@pytest.mark.parametrize("options", [{}, {"annual": True}, {"threshold": 38}])
@pytest.mark.parametrize(
    ("lower", "quoted"), [(False, "99 (1991), which is larger"), (True, "2 (1992), which is smaller")]
)
def test_excluded_record_is_quoted(options, lower, quoted):
    (text,) = passed_over(assess(FLOWS, 5, dates=YEARS, span=(1995, 2009), lower=lower, **options))
    assert text.startswith(f"--span 1995:2009 leaves out {quoted}")


def test_caution_is_not_repeated_on_standard_error(edne):
    _, out, err = edne("assess", "--example", "--future", 4, "--span", "1962:1966")
    assert ("leaves out 62" in out, err) == (True, "")


def test_only_the_analysed_tail_counts():
    assert not passed_over(assess(FLOWS, 5, dates=YEARS, span=(1992, 2009), lower=True))
    assert passed_over(assess(FLOWS, 5, dates=YEARS, span=(1992, 2009)))


@pytest.mark.parametrize(("cell", "is_cautioned"), [("47", False), ("<900", False), (">47", True), ("47.1", True)])
def test_excluded_value_must_be_certainly_more_extreme(cell, is_cautioned):
    table = {"year": YEARS, "flow": [cell, "30", *map(str, FLOWS[2:])]}
    assert bool(passed_over(assess(table, 5, span=(1995, 2009)))) == is_cautioned


def test_span_is_in_water_years_when_they_are_requested():
    dates = [f"{year}-11-15" for year in YEARS]
    assert passed_over(assess(FLOWS, 5, dates=dates, span=(1992, 2009), annual=True))
    assert not passed_over(assess(FLOWS, 5, dates=dates, span=(1992, 2009), annual=True, year_start=10))


def test_losses_quotes_an_excluded_largest_loss():
    events = {"year": YEARS, "loss": FLOWS}
    (text,) = passed_over(losses(events, span=(1995, 2009)))
    assert "leaves out 99 (1991)" in text
    assert not passed_over(losses(events, span=(1991, 2005)))
