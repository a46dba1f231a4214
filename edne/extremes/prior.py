"""A normal prior on the shape parameter, which expresses experience from other sites.

The idea of a prior on the shape is from Martins and Stedinger (2000), but this prior is not theirs.
"""

from dataclasses import dataclass

from edne.errors import InputError, Option
from edne.theory.arguments import as_float_array

Shape = str | tuple[float, float]  # Either "usual", or a mean and a standard deviation.


@dataclass(frozen=True)
class Prior:
    """A normal prior on the shape parameter, with its mean and standard deviation."""

    mean: float
    sd: float

    def penalty(self, shape: float) -> float:
        """Return the negative log prior density, up to a constant, for subtracting from the log-likelihood."""
        return ((shape - self.mean) / self.sd) ** 2 / 2


USUAL_PRIOR = Prior(0.1, 0.2)  # This suits the maxima of floods, rainfall, wind, snow and sea level.
USUAL_SUBJECTS = "floods, rainfall, wind, snow or sea level"  # Messages recommend the usual prior for these.


def make_prior(shape: Shape, model: str, lower: bool) -> Prior:
    """Convert the `shape` option, which is "usual" or (mean, standard deviation), to a prior.

    Raise InputError if the option is invalid, if the model is Gumbel, or if "usual" is requested for minima (`lower`).
    """
    if model == "gumbel":
        raise InputError(
            Option("--shape"), " cannot be used with ", Option("--extrapolate", "gumbel"), ", whose shape is fixed at 0"
        )
    if isinstance(shape, str) and shape == "usual":
        if lower:
            raise InputError(
                Option("--shape", "usual"),
                " applies only to maxima, so it cannot be used with ",
                Option("--lower", True),
                ". Give the prior's mean and standard deviation instead, as in ",
                Option("--shape", (0, 0.2), typed="0:0.2"),
                ".",
            )
        return USUAL_PRIOR
    pair = None if isinstance(shape, str) else as_float_array("shape", shape)
    if pair is None or pair.shape != (2,):
        raise InputError(f'shape must be "usual", or a mean and a standard deviation such as (0.1, 0.2), not {shape!r}')
    mean, sd = pair.tolist()
    if not -1 <= mean <= 1:
        raise InputError("the mean of ", Option("--shape"), f" must be from -1 to 1, not {mean:g}")
    if not 0.01 <= sd <= 10:
        raise InputError("the standard deviation of ", Option("--shape"), f" must be from 0.01 to 10, not {sd:g}")
    return Prior(mean, sd)
