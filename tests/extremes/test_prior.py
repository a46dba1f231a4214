"""Fits with a prior on the shape, compared with SciPy's distributions and optimisers."""

import json

import numpy as np
import pytest
from scipy import optimize, stats

from edne import InputError, assess
from tests.support import WINDS, caution_names

CREEK = stats.genextreme.rvs(-0.9, 20, 12, 20, random_state=3).round(1)  # made up, with a very heavy tail
STEADY = stats.genextreme.ppf(np.random.default_rng(1).permutation(np.arange(1, 61) / 61), -0.1, 100, 10)
PEAKS = {"dates": np.arange(1981, 2001), "threshold": 0}


def minimise(cost, start):
    return optimize.minimize(cost, start, method="Nelder-Mead", options={"xatol": 1e-7, "fatol": 1e-9})


def penalised_cost(values, mean, sd, location, scale, shape):
    """Return the GEV negative log-likelihood plus the penalty of a normal prior on the shape."""
    return stats.genextreme.nnlf((-shape, location, scale), values) + ((shape - mean) / sd) ** 2 / 2


@pytest.mark.parametrize(("shape", "prior"), [("usual", (0.1, 0.2)), ((-0.2, 0.3), (-0.2, 0.3))])
def test_fit_and_interval_use_the_penalised_likelihood(shape, prior):
    fitted = assess(CREEK, shape=shape, periods=100).extrapolation
    peer = minimise(lambda x: penalised_cost(CREEK, *prior, *x), [20, 15, 0.2])
    assert (fitted.location, fitted.scale, fitted.shape) == pytest.approx(peer.x, rel=1e-3)
    for end in fitted.return_levels[0].low, fitted.return_levels[0].high:

        def profile_cost(x, end=end):
            return penalised_cost(CREEK, *prior, end - stats.genextreme.isf(0.01, -x[1], 0, x[0]), *x)

        start = [(end - 20) / stats.genextreme.isf(0.01, -0.3), 0.3]
        assert 2 * (minimise(profile_cost, start).fun - peer.fun) == pytest.approx(3.841, abs=0.01)


def test_design_level_of_peaks_matches_integration_on_a_fine_grid():
    fitted = assess(CREEK, 50, risk=0.1, shape="usual", **PEAKS).extrapolation
    shapes, scales = np.meshgrid(np.linspace(-0.9, 1, 96), np.geomspace(3, 400, 100))
    log_posterior = stats.genpareto.logpdf(CREEK[:, None, None], shapes, 0, scales).sum(axis=0) + stats.norm.logpdf(
        shapes, 0.1, 0.2
    )
    survival = stats.genpareto.sf(fitted.design.safe_level, shapes, 0, scales)
    risks = 1 - (1 + 50 * survival / 20) ** -20
    assert (fitted.model, np.average(risks, weights=np.exp(log_posterior - log_posterior.max()))) == (
        "pareto",
        pytest.approx(0.1, rel=0.01),
    )


def test_unsettled_caution_quotes_the_design_level_with_the_usual_prior():
    free, usual = assess(CREEK, 50, risk=0.1, extrapolate=True), assess(CREEK, 50, risk=0.1, shape="usual")
    assert caution_names(free)[0] == "unsettled"
    assert caution_names(free)[-2:] == ["short", "far"]
    assert f"The design level is {free.cautions[0].text.split()[-1].removesuffix('.')}, from" in str(usual)
    assert "with a prior on the shape (0.1 ± 0.2)" in str(usual)
    assert (free.extrapolation.prior, usual.to_dict()["extrapolation"]["prior"]) == (None, {"mean": 0.1, "sd": 0.2})
    assert "unsettled" not in caution_names(usual)


@pytest.mark.parametrize(
    ("shape", "ratio_range", "has_caution"),
    [(0.35, (1.8, 2), False), (0.4, (2, 2.2), True)],
    ids=["just under twice", "just over twice"],
)
def test_unsettled_caution_starts_at_twice_the_distance_with_the_usual_prior(shape, ratio_range, has_caution):
    probabilities = np.random.default_rng(1).permutation(np.arange(1, 31) / 31)
    values = stats.genextreme.ppf(probabilities, -shape, 100, 10)
    without_prior = assess(values, 50, risk=0.1, periods=10, extrapolate=True)
    with_prior = assess(values, 50, risk=0.1, periods=10, shape="usual")

    distance = without_prior.extrapolation.design.safe_level - np.median(values)
    distance_with_prior = with_prior.extrapolation.design.safe_level - np.median(values)
    assert ratio_range[0] < distance / distance_with_prior < ratio_range[1]
    assert ("unsettled" in caution_names(without_prior)) == has_caution


def test_bounded_tail_gets_the_unsettled_caution():
    bounded = stats.genextreme.rvs(0.3, 100, 10, 40, random_state=4)
    assert "unsettled" in caution_names(assess(bounded, 50, risk=0.1, extrapolate=True))


@pytest.mark.parametrize(
    ("values", "options"),
    [
        (STEADY, {}),
        (-CREEK, {"lower": True}),
        (CREEK, {"risk": None, "levels": 500}),
        (CREEK, {"extrapolate": "gumbel"}),
        (CREEK, {"future": 1, "risk": 0.5}),
    ],
    ids=["agrees with the prior", "minima", "no risk", "fixed shape", "level near the median"],
)
def test_unsettled_caution_needs_a_tail_risk_a_free_shape_and_maxima(values, options):
    assert "unsettled" not in caution_names(
        assess(values, **{"future": 50, "risk": 0.1, "extrapolate": True, **options})
    )


def test_shape_warning_is_given_when_the_data_contradict_the_prior():
    assert "shape" in assess(CREEK, 1, shape=(-0.2, 0.1)).extrapolation.warnings
    assert "shape" in assess(CREEK**2, 1, shape=(-0.2, 0.1), **PEAKS).extrapolation.warnings
    assert "shape" not in assess(STEADY, 1, shape="usual").extrapolation.warnings


def test_explicit_prior_applies_to_minima():
    minima, maxima = (assess(sign * CREEK, 9, risk=0.1, shape=(0, 0.1), lower=sign < 0) for sign in (-1, 1))
    assert -minima.extrapolation.design.safe_level == pytest.approx(maxima.extrapolation.design.safe_level)


def test_negative_and_unbounded_confidence_limits_are_reported():
    result = assess(WINDS, lower=True, extrapolate="gumbel", periods=20)
    (level,) = result.extrapolation.return_levels
    shifted = assess(np.subtract(WINDS, (level.level + level.low) / 2), lower=True, extrapolate="gumbel", periods=20)
    assert ("negative" in caution_names(result), "negative" in caution_names(shifted)) == (False, True)
    result = assess(CREEK[:12] ** 1.3, 50, risk=0.1, extrapolate=True)
    assert result.extrapolation.design.high is None
    assert ", unbounded above)" in str(result)
    assert "unbounded below" not in str(result)


def test_command_line_accepts_a_negative_prior_mean(edne):
    result = json.loads(edne("assess", "--example", "--period", 50, "--shape", "-0.2:0.1", "--json").out)
    assert (result["future"], result["extrapolation"]["prior"]) == (1, {"mean": -0.2, "sd": 0.1})
    assert "or a mean and a standard deviation" in edne("assess", "--example", "--future", 1, "--shape", 0.1).err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"shape": "usual", "extrapolate": "gumbel"}, "fixed at 0"),
        ({"shape": "usual", "lower": True}, "applies only to maxima"),
        *(({"shape": (mean, 0.2)}, "from -1 to 1") for mean in (-1.1, 1.1)),
        *(({"shape": (0, sd)}, "from 0.01 to 10") for sd in (0, 11)),
        *(({"shape": shape}, "shape`? must be") for shape in ("", "floods", 0.1, (1, 2, 3), (0, np.nan))),
    ],
)
def test_invalid_priors_are_rejected(options, message):
    with pytest.raises(InputError, match=message):
        assess(WINDS, 4, **options)


def test_summary_mentions_the_prior_when_only_periods_are_requested():
    result = assess(CREEK, shape="usual", periods=[10, 100])
    first, second, *_ = str(result).splitlines()
    assert first.endswith("with a prior on the shape (0.1 ± 0.2).")
    assert second.startswith("The 100-trial return level is")
    assert result.plot("fit").axes[0].get_ylim()[1] > result.extrapolation.return_levels[-1].high
