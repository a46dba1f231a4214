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

DISTRIBUTION_NAMES = {"gev": "GEV", "gumbel": "Gumbel", "pareto": "generalised Pareto"}

_MIN_VALUES = 10
_MIN_DISTINCT_VALUES = 5
_MAX_VALUES = 50_000
_MAX_MAGNITUDE = 1e100
_LONG_PERIOD = 1000  # The return period at which a Gumbel fit to minima is checked for a negative level.
_EXTRAPOLATE = Option("--extrapolate")
_TAKE_EXTREMES = Message(
    "The distribution is meant for extremes, so select annual extremes with ",
    Option("--annual", True),
    ", or peaks with ",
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
            " applies to annual extremes, not to peaks over a threshold. Use ",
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
            " applies only to peaks over a threshold. Add ",
            Option("--threshold"),
            ", or use ",
            Option("--extrapolate", "gev"),
            ".",
        )
    return extrapolate


def fit_distribution(sample: Sample, model: str, prior: Prior | None, requested_by: Message = _EXTRAPOLATE) -> Fit:
    """Fit the model to the sample's values, negated for minima. Raise InputError if no usable fit is possible.

    `requested_by` names the options with which the user asked for the fit, so that an error can say what to leave out.
    Call this function with NumPy's warnings suppressed.
    """
    values, censoring = sample.as_maxima()
    _validate_size_and_magnitude(sample, values[censoring == MEASURED], requested_by)
    # Ties are checked before fitting because they make the optimiser very slow.
    if model == "gev" and (problem := describe_ties_problem(sample)):
        raise _cannot_fit_error(model, problem, _suggest_alternative(sample, prior, requested_by))
    fit = fit_unchecked(sample, model, prior)
    if problem := describe_shape_problem(fit):
        advice = _suggest_alternative(sample, prior, requested_by)
        if not prior and _usual_shape_fits(sample, model):
            advice = Message(f"For {USUAL_SUBJECTS}, use ", Option("--shape", "usual"), ". ", advice)
        raise _cannot_fit_error(model, problem, advice)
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
    return f"a third or more of the values are tied at the {'maximum' if sample.lower else 'minimum'}"


def describe_shape_problem(fit: Fit) -> str:
    """Return a message if the fitted shape is on the boundary of the allowed range, and otherwise ""."""
    if MIN_SHAPE + SHAPE_MARGIN <= fit.distribution.shape <= MAX_SHAPE - SHAPE_MARGIN:
        return ""
    return f"the fitted shape, {fit.distribution.shape:.2f}, is at the limit of the range that can be estimated"


def _validate_size_and_magnitude(sample: Sample, measured: Reals, requested_by: Message) -> None:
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
            remedy = Message("use a longer record")
        problem = "is too short" if len(measured) < _MIN_VALUES else "has too few distinct values"
        raise InputError(
            f"the record {problem} to fit a distribution, which needs at least {_MIN_VALUES} uncensored {noun}, "
            f"{_MIN_DISTINCT_VALUES} of them distinct. It has {len(measured):,} ({distinct_count} distinct). "
            "Leave out ",
            requested_by,
            ", or ",
            remedy,
            ".",
        )
    if len(sample.record.values) > _MAX_VALUES:
        if sample.peaks:
            remedy = Message(
                "Try a more extreme ", Option("--threshold"), ", or a longer interval for ", Option("--apart"), "."
            )
        else:
            remedy = _TAKE_EXTREMES
        raise InputError(f"a distribution can be fitted to at most {_MAX_VALUES:,} values. ", remedy)
    if not 1 / _MAX_MAGNITUDE < np.abs(sample.record.values).max() < _MAX_MAGNITUDE:
        raise InputError(
            f"a distribution can be fitted only if the largest magnitude is between {1 / _MAX_MAGNITUDE:g} and "
            f"{_MAX_MAGNITUDE:g}. Convert the values to another unit."
        )
    if sample.peaks and abs(sample.peaks.threshold) >= _MAX_MAGNITUDE:
        raise InputError(
            "a distribution can be fitted only if the magnitude of ",
            Option("--threshold"),
            f" is less than {_MAX_MAGNITUDE:g}",
        )


def _usual_shape_fits(sample: Sample, model: str) -> bool:
    """Return True if the sample consists of maxima or peaks to which `--shape usual` could be fitted."""
    if sample.lower or sample.has_several_a_year:
        return False
    return not describe_shape_problem(fit_unchecked(sample, model, USUAL_PRIOR))


def _cannot_fit_error(model: str, problem: str, advice: Message) -> InputError:
    """Build the error which says that the model cannot be fitted because of `problem`, and what to try instead."""
    return InputError(
        f"a {DISTRIBUTION_NAMES[model]} distribution cannot be fitted to this record: {problem}. ", advice
    )


def _suggest_alternative(sample: Sample, prior: Prior | None, requested_by: Message) -> Message:
    """Return advice on which options to try when a distribution cannot be fitted to the sample."""
    if sample.peaks:
        return Message("Try a different ", Option("--threshold"), ", or leave out ", requested_by, ".")
    if sample.has_several_a_year:
        return _TAKE_EXTREMES
    if _gumbel_goes_negative(sample):
        return Message(
            "A distribution with no lower bound would give negative levels. For distribution-free estimates, "
            "leave out ",
            requested_by,
            ".",
        )
    gumbel: Message = Option("--extrapolate", "gumbel")
    if prior:
        gumbel = Message(gumbel, " without ", Option("--shape"))
    if sample.trial == "year":
        return Message("Try ", gumbel, ".")
    return Message(
        "If the values are extremes, such as one for each year, try ",
        gumbel,
        ". If they are daily values, give their dates and add ",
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
