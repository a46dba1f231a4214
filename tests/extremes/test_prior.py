"""A prior on the shape, against SciPy's distributions and searches."""

import json

import numpy as np
import pytest
from scipy import optimize, stats

from edne import InputError, assess
from tests.support import WINDS, caution_names

CREEK = stats.genextreme.rvs(-0.9, 20, 12, 20, random_state=3).round(1)  # made up, with a very heavy tail
STEADY = stats.genextreme.ppf(np.random.default_rng(1).permutation(np.arange(1, 61) / 61), -0.1, 100, 10)
PEAKS = {"dates": np.arange(1981, 2001), "threshold": 0}


def best(cost, start):
    return optimize.minimize(cost, start, method="Nelder-Mead", options={"xatol": 1e-7, "fatol": 1e-9})


def penalised(values, mean, sd, location, scale, shape):
    return stats.genextreme.nnlf((-shape, location, scale), values) + ((shape - mean) / sd) ** 2 / 2


@pytest.mark.parametrize(("shape", "prior"), [("usual", (0.1, 0.2)), ((-0.2, 0.3), (-0.2, 0.3))])
def test_the_fit_and_its_interval_are_the_penalised_ones(shape, prior):
    fitted = assess(CREEK, shape=shape, periods=100).extrapolation
    peer = best(lambda x: penalised(CREEK, *prior, *x), [20, 15, 0.2])
    assert (fitted.location, fitted.scale, fitted.shape) == pytest.approx(peer.x, rel=1e-3)
    for end in fitted.return_levels[0].low, fitted.return_levels[0].high:

        def holding_the_end(x, end=end):
            return penalised(CREEK, *prior, end - stats.genextreme.isf(0.01, -x[1], 0, x[0]), *x)

        start = [(end - 20) / stats.genextreme.isf(0.01, -0.3), 0.3]
        assert 2 * (best(holding_the_end, start).fun - peer.fun) == pytest.approx(3.841, abs=0.01)


def test_the_safe_level_of_peaks_has_its_risk_on_a_fine_grid():
    fitted = assess(CREEK, 50, risk=0.1, shape="usual", **PEAKS).extrapolation
    shapes, scales = np.meshgrid(np.linspace(-0.9, 1, 96), np.geomspace(3, 400, 100))
    logs = stats.genpareto.logpdf(CREEK[:, None, None], shapes, 0, scales).sum(axis=0) + stats.norm.logpdf(
        shapes, 0.1, 0.2
    )
    beyond = stats.genpareto.sf(fitted.design.safe_level, shapes, 0, scales)
    risks = 1 - (1 + 50 * beyond / 20) ** -20
    assert (fitted.model, np.average(risks, weights=np.exp(logs - logs.max()))) == (
        "pareto",
        pytest.approx(0.1, rel=0.01),
    )


def test_a_free_shape_that_is_unsettled_quotes_the_usual_level():
    free, usual = assess(CREEK, 50, risk=0.1, extrapolate=True), assess(CREEK, 50, risk=0.1, shape="usual")
    assert caution_names(free)[0] == "unsettled"
    assert caution_names(free)[-2:] == ["short", "far"]
    assert f"the design level is {free.cautions[0].text.split()[-1]}" in str(usual)
    assert "with a shape like that of other floods, rain, wind and seas (0.1, give or take 0.2)" in str(usual)
    assert (free.extrapolation.prior, usual.to_dict()["extrapolation"]["prior"]) == (None, {"mean": 0.1, "sd": 0.2})
    assert "unsettled" not in caution_names(usual)


def test_a_bounded_tail_is_unsettled_the_other_way():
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
)
def test_unsettled_needs_a_risk_in_the_tail_a_free_shape_and_highs(values, options):
    assert "unsettled" not in caution_names(
        assess(values, **{"future": 50, "risk": 0.1, "extrapolate": True, **options})
    )


def test_a_record_may_disagree_with_the_shape():
    assert "shape" in assess(CREEK, 1, shape=(-0.2, 0.1)).extrapolation.warnings
    assert "shape" in assess(CREEK**2, 1, shape=(-0.2, 0.1), **PEAKS).extrapolation.warnings
    assert "shape" not in assess(STEADY, 1, shape="usual").extrapolation.warnings


def test_lows_take_a_prior_of_their_own():
    lows, highs = (assess(sign * CREEK, 9, risk=0.1, shape=(0, 0.1), lower=sign < 0) for sign in (-1, 1))
    assert -lows.extrapolation.design.safe_level == pytest.approx(highs.extrapolation.design.safe_level)


def test_an_interval_below_zero_is_negative_and_one_with_no_end_is_not_settled():
    found = assess(WINDS, lower=True, extrapolate="gumbel", periods=20)
    (level,) = found.extrapolation.return_levels
    shifted = assess(np.subtract(WINDS, (level.level + level.low) / 2), lower=True, extrapolate="gumbel", periods=20)
    assert ("negative" in caution_names(found), "negative" in caution_names(shifted)) == (False, True)
    found = assess(CREEK[:12] ** 1.3, 50, risk=0.1, extrapolate=True)
    assert found.extrapolation.design.high is None
    assert "whose upper end is not settled" in str(found)
    assert "unbounded" not in str(found)


def test_the_shell_takes_a_negative_mean(edne):
    found = json.loads(edne("assess", "--example", "--period", 50, "--shape", "-0.2:0.1", "--json").out)
    assert (found["future"], found["extrapolation"]["prior"]) == (1, {"mean": -0.2, "sd": 0.1})
    assert "is not usual, or a mean and an sd" in edne("assess", "--example", "--future", 1, "--shape", 0.1).err


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"shape": "usual", "extrapolate": "gumbel"}, "fixed at 0"),
        ({"shape": "usual", "lower": True}, "what highs do"),
        *(({"shape": (mean, 0.2)}, "from -1 to 1") for mean in (-1.1, 1.1)),
        *(({"shape": (0, sd)}, "from 0.01 to 10") for sd in (0, 11)),
        *(({"shape": shape}, "shape must be") for shape in ("", "floods", 0.1, (1, 2, 3), (0, np.nan))),
    ],
)
def test_refusals(options, words):
    with pytest.raises(InputError, match=words):
        assess(WINDS, 4, **options)


def test_the_opening_names_the_shape_though_only_a_period_is_asked():
    found = assess(CREEK, shape="usual", periods=[10, 100])
    second = str(found).splitlines()[1]
    assert second.startswith("Assuming a GEV distribution with a shape like")
    assert "level for once in 100 trials is" in second
    assert found.plot("fit").axes[0].get_ylim()[1] > found.extrapolation.return_levels[-1].high
