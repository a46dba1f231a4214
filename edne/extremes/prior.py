"""What other sites say of the shape, as a normal prior on it (after Martins and Stedinger 2000)."""

from dataclasses import dataclass

from edne.errors import InputError, Option
from edne.theory.arguments import as_float_array

Shape = str | tuple[float, float]  # "usual", or a mean and a standard deviation


@dataclass(frozen=True)
class Prior:
    mean: float
    sd: float

    def penalty(self, shape: float) -> float:
        """What comes off the log-likelihood."""
        return ((shape - self.mean) / self.sd) ** 2 / 2


USUAL_PRIOR = Prior(0.1, 0.2)  # of floods, rain, wind, snow and seas


def make_prior(shape: Shape, model: str, lower: bool) -> Prior:
    if model == "gumbel":
        raise InputError(
            Option("--shape"), " does not go with ", Option("--extrapolate", "gumbel"), ", whose shape is fixed at 0"
        )
    if isinstance(shape, str) and shape == "usual":
        if lower:
            raise InputError(
                Option("--shape", "usual"),
                " is what highs do, so it does not go with ",
                Option("--lower", True),
                ". Give a mean and an sd.",
            )
        return USUAL_PRIOR
    if isinstance(shape, str) or (pair := as_float_array("shape", shape)).shape != (2,):
        raise InputError(f'shape must be "usual", or a mean and an sd such as (0.1, 0.2), not {shape!r}')
    mean, sd = pair.tolist()
    if not -1 <= mean <= 1:
        raise InputError("the mean of ", Option("--shape"), f" must be from -1 to 1, not {mean:g}")
    if not 0.01 <= sd <= 10:
        raise InputError("the standard deviation of ", Option("--shape"), f" must be from 0.01 to 10, not {sd:g}")
    return Prior(mean, sd)
