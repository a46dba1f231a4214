"""Choose and fit the distribution for a sample, and explain the problem when none can be fitted."""

import numpy as np

from edne.common.arrays import Reals
from edne.errors import InputError, Message, Option
from edne.extremes.fitting import MAX_SHAPE, MIN_SHAPE, SHAPE_MARGIN, Fit
from edne.extremes.gev import GevFit
from edne.extremes.pareto import ParetoFit
from edne.extremes.prior import USUAL_PRIOR, USUAL_SUBJECTS, Prior
from edne.records.sample import Sample
from edne.tabular import MEASURED

DISTRIBUTION_NAMES = {"gev": "GEV", "gumbel": "Gumbel", "pareto": "Pareto"}

_MIN_VALUES = 10
_MIN_DISTINCT_VALUES = 5
_MAX_VALUES = 50_000
_MAX_MAGNITUDE = 1e100
_LONG_PERIOD = 1000  # The return period at which a Gumbel fit to minima is checked for a negative level.
_TAKE_EXTREMES = Message(
    "The distribution is for extremes: take each year's with ",
    Option("--annual", True),
    ", or the peaks with ",
    Option("--threshold"),
    ".",
)


def choose_model(extrapolate: str | bool, of_peaks: bool) -> str:
    """Return the model that `extrapolate` names. True selects "pareto" for peaks, and otherwise "gev".

    Raise InputError if the model is unknown, or does not suit the kind of sample. `of_peaks` is true for peaks over a
    threshold.
    """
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
    """Fit the model to the sample's values, negated for minima. Raise InputError if no usable fit is possible.

    Call this function with NumPy's warnings suppressed.
    """
    values, censoring = sample.as_maxima()
    _validate_size_and_magnitude(sample, values[censoring == MEASURED])
    # Ties are checked before fitting because they make the optimiser very slow.
    if model == "gev" and (problem := describe_ties_problem(sample)):
        raise _cannot_fit_error(sample, model, problem)
    fit = fit_unchecked(sample, model, prior)
    if problem := describe_shape_problem(fit):
        raise _cannot_fit_error(sample, model, problem, suggest_usual=not prior and _usual_shape_fits(sample, model))
    return fit


def fit_unchecked(sample: Sample, model: str, prior: Prior | None = None) -> Fit:
    """Return the maximum-likelihood fit without checking that it is usable, for comparison with another fit.

    Peaks always get a generalised Pareto fit, whatever `model` is.
    """
    values, censoring = sample.as_maxima()
    if sample.peaks:
        return ParetoFit(values, censoring, sample.sign * sample.peaks.threshold, sample.peaks.rate, prior)
    return GevFit(values, censoring, gumbel=model == "gumbel", prior=prior)


def describe_ties_problem(sample: Sample) -> str:
    """Return a message if a third or more of the values tie at the least extreme one, and otherwise "".

    Such ties rule out a GEV fit.
    """
    values, censoring = sample.as_maxima()
    measured = values[censoring == MEASURED]
    if 3 * np.count_nonzero(measured == measured.min()) < len(measured):
        return ""
    return f"a third or more of its values are tied at the {'largest' if sample.lower else 'smallest'}"


def describe_shape_problem(fit: Fit) -> str:
    """Return a message if the fitted shape is on the boundary of the allowed range, and otherwise ""."""
    if MIN_SHAPE + SHAPE_MARGIN <= fit.distribution.shape <= MAX_SHAPE - SHAPE_MARGIN:
        return ""
    return f"its best shape, {fit.distribution.shape:.2f}, is at the edge of what can be estimated"


def _validate_size_and_magnitude(sample: Sample, measured: Reals) -> None:
    """Raise InputError if the sample has too few or too many values to fit, or if their magnitude is extreme.

    `measured` holds the sample's uncensored values.
    """
    distinct_count = len(np.unique(measured))
    if len(measured) < _MIN_VALUES or distinct_count < _MIN_DISTINCT_VALUES:
        if sample.peaks:
            noun = "peaks"
            remedy = Message("try a less extreme ", Option("--threshold"))
        else:
            noun = "values"
            remedy = Message("find a longer record")
        raise InputError(
            f"the record is too short to fit: that takes {_MIN_VALUES} measured {noun}, {_MIN_DISTINCT_VALUES} of them "
            f"different, and it has {len(measured):,} and {distinct_count}. Leave out ",
            Option("--extrapolate"),
            ", or ",
            remedy,
            ".",
        )
    if len(sample.record.values) > _MAX_VALUES:
        if sample.peaks:
            remedy = Message("Try a more extreme ", Option("--threshold"), ", or a larger ", Option("--apart"), ".")
        else:
            remedy = _TAKE_EXTREMES
        raise InputError(f"a distribution is fitted to at most {_MAX_VALUES:,} values. ", remedy)
    if not 1 / _MAX_MAGNITUDE < np.abs(sample.record.values).max() < _MAX_MAGNITUDE:
        raise InputError(
            f"a distribution is fitted only to values of sizes from {1 / _MAX_MAGNITUDE:g} to {_MAX_MAGNITUDE:g}. "
            "Change their unit."
        )
    if sample.peaks and abs(sample.peaks.threshold) >= _MAX_MAGNITUDE:
        raise InputError(
            "a distribution is fitted only to peaks over a ",
            Option("--threshold"),
            f" of a size under {_MAX_MAGNITUDE:g}",
        )


def _usual_shape_fits(sample: Sample, model: str) -> bool:
    """Return True if the sample consists of maxima or peaks to which `--shape usual` could be fitted."""
    if sample.lower or sample.has_several_a_year:
        return False
    return not describe_shape_problem(fit_unchecked(sample, model, USUAL_PRIOR))


def _cannot_fit_error(sample: Sample, model: str, problem: str, suggest_usual: bool = False) -> InputError:
    """Build the error which says that the model cannot be fitted because of `problem`, and what to try instead."""
    advice = _suggest_alternative(sample)
    if suggest_usual:
        advice = Message(f"For {USUAL_SUBJECTS}, use ", Option("--shape", "usual"), ". ", advice)
    return InputError(
        f"a {DISTRIBUTION_NAMES[model]} distribution cannot be fitted to this record: {problem}. ", advice
    )


def _suggest_alternative(sample: Sample) -> Message:
    """Return advice on which options to try when a distribution cannot be fitted to the sample."""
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
    """Return True if a Gumbel fit to non-negative minima would give negative return levels.

    An example is the low flows of a stream that runs dry.
    """
    smallest = sample.rows.values.min()
    if not sample.lower or smallest < 0:
        return False
    # The fit is to the negated values, so a positive fitted level is a negative real one.
    return bool(smallest == 0 or fit_unchecked(sample, "gumbel").level(_LONG_PERIOD) > 0)
