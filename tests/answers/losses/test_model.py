from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

from edne import InputError, losses
from edne.answers.losses.compound_poisson import YearlyTotal
from edne.answers.losses.incomplete_gamma import gamma_tails
from edne.answers.result import notes_for_stderr
from tests.support import ROOT

PAPERS = Path(__file__).parent.with_name("papers")
TABLE_1 = ROOT / "edne" / "answers" / "losses" / "catastrophes.csv"
EVENTS = pd.read_csv(TABLE_1, comment="#")
FOUND = losses(TABLE_1, future=10, levels=[250, 677.5])


def papers_rate(year):
    return 14.46 * 1.02984 ** (year - 1966)


def test_the_papers_fit():
    """Its equation 14. The p-values are SciPy's."""
    assert (FOUND.events, FOUND.rate, FOUND.threshold, FOUND.largest_beaten) == (161, 11.5, 1, 10 / 24)
    assert (FOUND.fitted.shape, FOUND.fitted.scale) == pytest.approx((2.292656, 0.7243593))
    assert [check.p_value for check in FOUND.checks] == pytest.approx([0.1107910, 0.1625351, 0.5653946, 0.1937212])
    assert FOUND.checks[2].statistic == pytest.approx(160**0.5 * stats.spearmanr(EVENTS.year, EVENTS.loss)[0])


@pytest.mark.parametrize(
    ("outlook", "moments", "points", "chances"),
    [  # from a separate implementation on SciPy
        (FOUND.record, (155.89, 153.897, 0), (33.05, 108.76, 291.90, 565.88, 716.30), (0.13199, 0.016150)),
        (FOUND.fitted, (220.6979, None, 0.2924588), (33.25, 103.97, 317.02, 498.18, 1558.8), (0.14512, 0.031803)),
    ],
)
def test_both_laws(outlook, moments, points, chances):
    assert (outlook.mean, outlook.sdev, outlook.largest_beaten) == pytest.approx(moments)
    assert [each.total for each in outlook.quantiles] == pytest.approx(points, rel=2e-3)
    assert [each.per_year for each in outlook.levels] == pytest.approx(chances, rel=2e-3)


def test_table_11_is_the_total_of_sizes_of_one():
    for year, rows in pd.read_csv(PAPERS / "counts.csv").groupby("year"):
        at_most = YearlyTotal(papers_rate(year), lambda x: (x >= 1) * 1.0).cdf_up_to(32)[1][::2048][:31]
        assert at_most == pytest.approx(rows.at_most.to_numpy(), abs=5.1e-6)
        assert np.diff(at_most, prepend=0) == pytest.approx(rows.exactly.to_numpy(), abs=5.1e-6)


def test_table_i_and_its_fragile_mean():
    """The paper's refit gives a mean event of 14.95, and its first fit 19.19. Neither has a variance."""
    table = pd.read_csv(PAPERS / "totals.csv")
    assert [year.total for year in FOUND.years] == pytest.approx(table.actual.dropna().tolist())
    assert papers_rate(table.year).to_numpy() * (1 - 0.6796) ** -2.3765 == pytest.approx(
        table.expected.to_numpy(), abs=0.005
    )
    assert (FOUND.fitted.mean / FOUND.rate, FOUND.fitted.sdev) == (pytest.approx(19.19, abs=0.005), None)
    assert FOUND.fitted.quantiles[1].total < FOUND.fitted.mean / 2  # so bands about the mean lie above a typical year


def test_forecasts_from_earlier_years_hold_seven_of_nine():
    missed = {"record": [], "fitted": []}
    for year in FOUND.years[5:]:
        earlier = losses(EVENTS, threshold=1, span=(1953, year.year - 1))
        for law in missed:
            points = getattr(earlier, law).quantiles
            if not points[0].total <= year.total <= points[3].total:
                missed[law].append(year.year)
    assert missed == {"record": [1958, 1965], "fitted": [1958, 1965]}


@given(st.floats(-2, 7), st.floats(0, 1))
def test_the_incomplete_gamma_against_scipy(log_shape, chance):
    shape = 10**log_shape
    x = [0, special.gammaincinv(shape, min(chance, 0.999999)), shape, 3 * shape + 50]
    assert np.array(gamma_tails(shape, x)) == pytest.approx(
        np.array([special.gammainc(shape, x), special.gammaincc(shape, x)]), abs=1e-7
    )


def test_a_total_of_exponential_sizes_against_scipy():
    counts = np.arange(1, 60)
    exact = stats.poisson.pmf(counts, 3) @ stats.gamma.sf(8, counts)
    assert YearlyTotal(3, stats.expon.cdf).above(8) == pytest.approx(exact, rel=1e-4)


def test_empty_years_count_and_rows_are_left_out():
    found = losses(EVENTS.sample(frac=1, random_state=1), threshold=1.05, span=(1955, 2000))
    kept = EVENTS[(EVENTS.year >= 1955) & (EVENTS.loss >= 1.05)]
    assert (found.events, found.left_out, found.rate) == (len(kept), 161 - len(kept), len(kept) / 46)
    assert [check.flagged for check in found.checks[:2]] == [True, True]


def test_the_worst_year_is_the_papers():
    """Hurricane Betsy's, in its Table I."""
    assert vars(FOUND.worst_year) == {"year": 1965, "total": pytest.approx(677.5), "beaten": 10 / 24}
    assert [each.level for each in losses(EVENTS).fitted.levels] == [pytest.approx(677.5)]


def test_a_level_within_the_years_to_come():
    level = FOUND.fitted.levels[0]
    assert level.at_least_one == pytest.approx(stats.binom.sf(0, 10, level.per_year))


@pytest.mark.parametrize(("way", "directions"), [(1, ["up", None, "down", None]), (-1, ["down", None, "up", None])])
def test_the_directions_of_the_checks(way, directions):
    """Ever more events, and ever smaller."""
    years = np.repeat(np.arange(10), np.arange(1, 11))
    found = losses({"year": 2000 + way * years, "loss": 100 - 9 * years + np.arange(55) % 7}, column="loss")
    assert [check.direction for check in found.checks] == directions


@pytest.mark.parametrize(("counts", "flagged"), [([1, 8, 1, 7, 3], False), ([1, 9, 1, 9, 2], True)])
def test_the_four_checks_share_five_percent(counts, flagged):
    """The p-values are 0.027 and 0.003."""
    check = losses({"year": np.repeat(range(2000, 2005), counts), "loss": EVENTS.loss[: sum(counts)]}).checks[1]
    assert (check.p_value, check.flagged) == (pytest.approx(stats.chisquare(counts).pvalue), flagged)


def test_the_source():
    assert (FOUND.source.first_line, FOUND.source.last_line, FOUND.source.date_columns) == (4, 164, ("year",))


def test_a_rare_heavy_loss():
    found = losses({"year": range(1000, 2000, 80), "loss": [1] * 11 + [1e4, 1e8]})
    assert (found.fitted.mean, found.fitted.quantiles[3].total, found.checks[3].p_value) == (None, 0, None)


@pytest.mark.parametrize(
    ("change", "options", "words"),
    [
        ({"loss": [-5, *EVENTS.loss[1:]]}, {}, "line 1: .*negative"),
        ({"loss": ["<5", *EVENTS.loss[1:]]}, {}, "line 1: .*<5"),
        ({"year": [*EVENTS.year[:-1], None]}, {}, "line 161"),
        ({"loss": 7}, {"column": "loss"}, "one size"),
        ({"year": 1960}, {}, "one year"),
        ({"year": "soon"}, {}, "--year|line 1"),
        ({}, {"span": (1800, 1850)}, "too few"),
        ({}, {"threshold": 100}, "too few"),
        ({}, {"threshold": 1e-8}, "1e9"),
        ({}, {"span": (1953, 1955)}, "from 5"),
        ({}, {"levels": 0}, "level"),
        ({}, {"future": 0}, "future"),
    ],
)
def test_refusals(change, options, words):
    with pytest.raises(InputError, match=words):
        losses(EVENTS.assign(**change), **options)


@pytest.mark.parametrize(("logs", "warnings"), [(stats.norm(3, 1), ("tail",)), (stats.gamma(2, 0, 0.7), ())])
def test_sizes_whose_logs_are_not_skew_get_a_warning(logs, warnings):
    sizes = np.random.default_rng(1).permutation(np.exp(logs.ppf(np.arange(0.5, 160) / 160)))
    found = losses({"year": np.arange(160) // 8 + 2000, "loss": sizes})
    assert found.warnings == warnings
    assert ("too heavy a tail" in str(found)) == bool(warnings)
    assert " ".join([str(found), *notes_for_stderr(found)]).count("--threshold") == 1


def test_a_short_list_needs_a_clear_lack_of_skewness():
    """The gamma distribution of these logs has a skewness of 1.1, and chance gives 12 values one of 0."""
    assert losses({"year": np.arange(12) + 2000, "loss": np.exp(np.linspace(0.2, 3, 12))}, threshold=1).warnings == ()
