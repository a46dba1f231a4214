from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

from edne import InputError, losses
from edne.answers.losses.compound_poisson import CompoundPoisson
from edne.answers.result import notes_for_stderr
from edne.common.incomplete_gamma import gamma_tails
from tests.support import ROOT

PAPERS = Path(__file__).parent.with_name("papers")
TABLE_1 = ROOT / "edne" / "answers" / "losses" / "catastrophes.csv"
EVENTS = pd.read_csv(TABLE_1, comment="#")
RESULT = losses(TABLE_1, future=10, levels=[250, 677.5])


def papers_rate(year):
    return 14.46 * 1.02984 ** (year - 1966)


def test_log_gamma_fit_matches_the_paper():
    """The parameters are those of the paper's equation 14. The p-values come from SciPy."""
    assert (RESULT.events, RESULT.rate, RESULT.threshold, RESULT.largest_beaten) == (161, 11.5, 1, 10 / 24)
    assert (RESULT.fitted.shape, RESULT.fitted.scale) == pytest.approx((2.292656, 0.7243593))
    assert [check.p_value for check in RESULT.checks] == pytest.approx([0.1107910, 0.1625351, 0.5653946, 0.1937212])
    assert RESULT.checks[2].statistic == pytest.approx(160**0.5 * stats.spearmanr(EVENTS.year, EVENTS.loss)[0])


@pytest.mark.parametrize(
    ("outlook", "moments", "quantiles", "chances"),
    [  # from a separate implementation on SciPy
        (RESULT.record, (155.89, 153.897, 0), (33.05, 108.76, 291.90, 565.88, 716.30), (0.13199, 0.016150)),
        (RESULT.fitted, (220.6979, None, 0.2924588), (33.25, 103.97, 317.02, 498.18, 1558.8), (0.14512, 0.031803)),
    ],
)
def test_both_compound_poisson_models_match_a_separate_implementation(outlook, moments, quantiles, chances):
    assert (outlook.mean, outlook.sdev, outlook.largest_beaten) == pytest.approx(moments)
    assert [item.total for item in outlook.quantiles] == pytest.approx(quantiles, rel=2e-3)
    assert [item.per_year for item in outlook.levels] == pytest.approx(chances, rel=2e-3)


def test_total_of_unit_sizes_reproduces_the_papers_table_11():
    for year, rows in pd.read_csv(PAPERS / "counts.csv").groupby("year"):
        at_most = CompoundPoisson(papers_rate(year), lambda x: (x >= 1) * 1.0).cdf_up_to(32)[1][::2048][:31]
        assert at_most == pytest.approx(rows.at_most.to_numpy(), abs=5.1e-6)
        assert np.diff(at_most, prepend=0) == pytest.approx(rows.exactly.to_numpy(), abs=5.1e-6)


def test_totals_match_the_papers_table_i_whose_mean_is_sensitive_to_the_fit():
    """The paper's refit gives a mean event of 14.95, and its first fit 19.19. Neither has a variance."""
    table = pd.read_csv(PAPERS / "totals.csv")
    assert [year.total for year in RESULT.years] == pytest.approx(table.actual.dropna().tolist())
    assert papers_rate(table.year).to_numpy() * (1 - 0.6796) ** -2.3765 == pytest.approx(
        table.expected.to_numpy(), abs=0.005
    )
    assert (RESULT.fitted.mean / RESULT.rate, RESULT.fitted.sdev) == (pytest.approx(19.19, abs=0.005), None)
    assert RESULT.fitted.quantiles[1].total < RESULT.fitted.mean / 2  # The median is far below the mean.


def test_90_percent_intervals_from_earlier_years_cover_seven_of_nine_years():
    missed = {"record": [], "fitted": []}
    for year in RESULT.years[5:]:
        earlier = losses(EVENTS, threshold=1, span=(1953, year.year - 1))
        for model in missed:
            quantiles = getattr(earlier, model).quantiles
            if not quantiles[0].total <= year.total <= quantiles[3].total:
                missed[model].append(year.year)
    assert missed == {"record": [1958, 1965], "fitted": [1958, 1965]}


@given(st.floats(-2, 7), st.floats(0, 1))
def test_incomplete_gamma_matches_scipy(log_shape, chance):
    shape = 10**log_shape
    x = [0, special.gammaincinv(shape, min(chance, 0.999999)), shape, 3 * shape + 50]
    assert np.array(gamma_tails(shape, x)) == pytest.approx(
        np.array([special.gammainc(shape, x), special.gammaincc(shape, x)]), abs=1e-7
    )


def test_total_of_exponential_sizes_matches_scipy():
    counts = np.arange(1, 60)
    exact = stats.poisson.pmf(counts, 3) @ stats.gamma.sf(8, counts)
    assert CompoundPoisson(3, stats.expon.cdf).exceedance_probability(8) == pytest.approx(exact, rel=1e-4)


def test_empty_years_count_and_rows_outside_the_span_or_threshold_do_not():
    result = losses(EVENTS.sample(frac=1, random_state=1), threshold=1.05, span=(1955, 2000))
    kept = EVENTS[(EVENTS.year >= 1955) & (EVENTS.loss >= 1.05)]
    assert (result.events, result.left_out, result.rate) == (len(kept), 161 - len(kept), len(kept) / 46)
    assert [check.flagged for check in result.checks[:2]] == [True, True]


def test_worst_year_matches_the_paper():
    """The worst year in the paper's Table I is 1965, the year of Hurricane Betsy."""
    assert vars(RESULT.worst_year) == {"year": 1965, "total": pytest.approx(677.5), "beaten": 10 / 24}
    assert [item.level for item in losses(EVENTS).fitted.levels] == [pytest.approx(677.5)]


def test_probability_over_several_years_is_binomial():
    level = RESULT.fitted.levels[0]
    assert level.at_least_one == pytest.approx(stats.binom.sf(0, 10, level.per_year))


@pytest.mark.parametrize(
    ("time_direction", "directions"), [(1, ["up", None, "down", None]), (-1, ["down", None, "up", None])]
)
def test_trend_checks_report_their_direction(time_direction, directions):
    """The events become more frequent and smaller, or the reverse if time runs backwards."""
    years = np.repeat(np.arange(10), np.arange(1, 11))
    result = losses({"year": 2000 + time_direction * years, "loss": 100 - 9 * years + np.arange(55) % 7}, column="loss")
    assert [check.direction for check in result.checks] == directions


@pytest.mark.parametrize(("counts", "flagged"), [([1, 8, 1, 7, 3], False), ([1, 9, 1, 9, 2], True)])
def test_significance_level_is_divided_among_the_four_checks(counts, flagged):
    """The p-values are 0.027 and 0.003."""
    check = losses({"year": np.repeat(range(2000, 2005), counts), "loss": EVENTS.loss[: sum(counts)]}).checks[1]
    assert (check.p_value, check.flagged) == (pytest.approx(stats.chisquare(counts).pvalue), flagged)


def test_source_gives_the_lines_and_the_date_column():
    assert (RESULT.source.first_line, RESULT.source.last_line, RESULT.source.date_columns) == (4, 164, ("year",))


def test_rare_huge_losses_give_an_infinite_mean_and_a_zero_95th_percentile():
    result = losses({"year": range(1000, 2000, 80), "loss": [1] * 11 + [1e4, 1e8]})
    assert (result.fitted.mean, result.fitted.quantiles[3].total, result.checks[3].p_value) == (None, 0, None)


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        ({"loss": [-5, *EVENTS.loss[1:]]}, {}, "line 1: .*negative"),
        ({"loss": ["<5", *EVENTS.loss[1:]]}, {}, "line 1: .*<5"),
        ({"year": [*EVENTS.year[:-1], None]}, {}, "line 161"),
        ({"loss": 7}, {"column": "loss"}, "same size"),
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
def test_invalid_input_is_rejected(change, options, message):
    with pytest.raises(InputError, match=message):
        losses(EVENTS.assign(**change), **options)


@pytest.mark.parametrize(("logs", "warnings"), [(stats.norm(3, 1), ("tail",)), (stats.gamma(2, 0, 0.7), ())])
def test_symmetric_log_sizes_raise_the_tail_caution(logs, warnings):
    sizes = np.random.default_rng(1).permutation(np.exp(logs.ppf(np.arange(0.5, 160) / 160)))
    result = losses({"year": np.arange(160) // 8 + 2000, "loss": sizes})
    assert result.warnings == warnings
    assert ("too heavy a tail" in str(result)) == bool(warnings)
    assert " ".join([str(result), *notes_for_stderr(result)]).count("--threshold") == 1


def test_tail_caution_allows_for_sampling_error_in_a_short_list():
    """The gamma distribution of these logs has a skewness of 1.1, but 12 values can have none by chance."""
    assert losses({"year": np.arange(12) + 2000, "loss": np.exp(np.linspace(0.2, 3, 12))}, threshold=1).warnings == ()
