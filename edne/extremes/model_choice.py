"""Which distribution suits a sample, and when none can be fitted."""

import numpy as np

from edne.common.arrays import Reals
from edne.errors import InputError, Message, Option
from edne.extremes.fitting import AT_THE_EDGE, GREATEST_SHAPE, LEAST_SHAPE, Fit
from edne.extremes.gev import GevFit
from edne.extremes.pareto import ParetoFit
from edne.extremes.prior import Prior
from edne.records.sample import Sample
from edne.tabular import MEASURED

DISTRIBUTION_NAMES = {"gev": "GEV", "gumbel": "Gumbel", "pareto": "Pareto"}

_FEWEST, _FEWEST_DIFFERENT, _MOST = 10, 5, 50_000
_LARGEST = 1e100
_LONG_PERIOD = 1000
_TAKE_EXTREMES = Message(
    "The distribution is for extremes: take each year's with ",
    Option("--annual", True),
    ", or the peaks with ",
    Option("--threshold"),
    ".",
)


def choose_model(extrapolate: str | bool, of_peaks: bool) -> str:
    """True stands for the usual model."""
    if extrapolate is True:
        return "pareto" if of_peaks else "gev"
    if not isinstance(extrapolate, str) or extrapolate not in DISTRIBUTION_NAMES:
        raise InputError(f'extrapolate must be "gev", "gumbel" or "pareto", not {extrapolate!r}')
    if of_peaks and extrapolate != "pareto":
        raise InputError(
            Option("--extrapolate", extrapolate),
            " is for each year's extreme, not for peaks over a threshold. Try ",
            Option("--extrapolate", "pareto"),
            ", or ",
            Option("--annual", True),
            " in place of ",
            Option("--threshold"),
            ".",
        )
    if extrapolate == "pareto" and not of_peaks:
        raise InputError(
            Option("--extrapolate", "pareto"),
            " is for peaks: add ",
            Option("--threshold"),
            ", or try ",
            Option("--extrapolate", "gev"),
            ".",
        )
    return extrapolate


def fit_distribution(sample: Sample, model: str, prior: Prior | None) -> Fit:
    """Fit a distribution to the sample's highs. Call it with NumPy's warnings off."""
    values, censoring = sample.as_maxima()
    _check_size(sample, values[censoring == MEASURED])
    if model == "gev" and (ties := problem_of_ties(sample)):  # on which a search would wander long
        raise _unfit(sample, model, ties)
    fit = best_fit(sample, model, prior)
    if problem := problem_of_shape(fit):
        raise _unfit(sample, model, problem)
    return fit


def best_fit(sample: Sample, model: str, prior: Prior | None = None) -> Fit:
    """The best fit, though it be a poor one, to set beside another."""
    if sample.peaks:
        return ParetoFit(*sample.as_maxima(), sample.sign * sample.peaks.threshold, sample.peaks.rate, prior)
    return GevFit(*sample.as_maxima(), model == "gumbel", prior)


def problem_of_ties(sample: Sample) -> str:
    """Why ties rule out a GEV fit, or empty if they do not."""
    values, censoring = sample.as_maxima()
    measured = values[censoring == MEASURED]
    if 3 * np.count_nonzero(measured == measured.min()) < len(measured):
        return ""
    return f"a third or more of its values are tied at the {'largest' if sample.lower else 'smallest'}"


def problem_of_shape(fit: Fit) -> str:
    if LEAST_SHAPE + AT_THE_EDGE <= fit.distribution.shape <= GREATEST_SHAPE - AT_THE_EDGE:
        return ""
    return f"its best shape, {fit.distribution.shape:.2f}, is at the edge of what can be estimated"


def _check_size(sample: Sample, measured: Reals) -> None:
    different = len(np.unique(measured))
    if len(measured) < _FEWEST or different < _FEWEST_DIFFERENT:
        what, remedy = (
            ("peaks", Message("try a less extreme ", Option("--threshold")))
            if sample.peaks
            else ("values", Message("find a longer record"))
        )
        raise InputError(
            f"the record is too short to fit: that takes {_FEWEST} measured {what}, {_FEWEST_DIFFERENT} of them "
            f"different, and it has {len(measured):,} and {different}. Leave out ",
            Option("--extrapolate"),
            ", or ",
            remedy,
            ".",
        )
    if len(sample.record.values) > _MOST:
        remedy = (
            Message("Try a more extreme ", Option("--threshold"), ", or a larger ", Option("--apart"), ".")
            if sample.peaks
            else _TAKE_EXTREMES
        )
        raise InputError(f"a distribution is fitted to at most {_MOST:,} values. ", remedy)
    if not 1 / _LARGEST < np.abs(sample.record.values).max() < _LARGEST:
        raise InputError(
            f"a distribution is fitted only to values of sizes from {1 / _LARGEST:g} to {_LARGEST:g}. "
            "Change their unit."
        )
    if sample.peaks and abs(sample.peaks.threshold) >= _LARGEST:
        raise InputError(
            "a distribution is fitted only to peaks over a ", Option("--threshold"), f" of a size under {_LARGEST:g}"
        )


def _unfit(sample: Sample, model: str, problem: str) -> InputError:
    return InputError(
        f"a {DISTRIBUTION_NAMES[model]} distribution cannot be fitted to this record: {problem}. ", _remedy(sample)
    )


def _remedy(sample: Sample) -> Message:
    if sample.peaks:
        return Message("Try another ", Option("--threshold"), ", or leave out ", Option("--extrapolate"), ".")
    if sample.has_several_a_year:
        return _TAKE_EXTREMES
    if _gumbel_goes_negative(sample):
        return Message(
            "A distribution with no floor would give levels below zero. Go by the ranks: leave out ",
            Option("--extrapolate"),
            ".",
        )
    if sample.trial == "year":
        return Message("Try ", Option("--extrapolate", "gumbel"), ".")
    return Message(
        "If each value is an extreme, such as a year's, try ",
        Option("--extrapolate", "gumbel"),
        ". Daily values need their dates, and ",
        Option("--annual", True),
        " or ",
        Option("--threshold"),
        ".",
    )


def _gumbel_goes_negative(sample: Sample) -> bool:
    """Though no observation does, as with the low flows of a stream that runs dry."""
    least = sample.rows.values.min()
    if not sample.lower or least < 0:
        return False
    return bool(least == 0 or best_fit(sample, "gumbel").level(_LONG_PERIOD) > 0)
