"""A fitted extreme-value distribution in plain words, kept apart from the answers that assume none."""

from edne.answers.assess.model import Findings
from edne.answers.assess.phrases import side_of, trials_in
from edne.common.formatting import (
    NEGLIGIBLE_PROBABILITY,
    format_fitted_level,
    format_model_probability,
    format_number,
    format_table,
)
from edne.extremes.extrapolation import Extrapolation, FittedAnswer, FittedDesign, ReturnLevel
from edne.extremes.model_choice import DISTRIBUTION_NAMES
from edne.extremes.prior import USUAL_PRIOR
from edne.tabular import format_value


def fitted_design(found: Findings) -> list[str]:
    fitted = found.extrapolation
    if not (fitted and fitted.design and found.design):
        return []
    design, risk = fitted.design, format_value(found.design.accepted_risk)
    return [
        f"Assuming {_assumed(fitted)}, the design level is {safe_level(fitted, design, found.lower)}. "
        f"It has a risk of {risk} in {trials_in(found)}, allowing for the fit's own error.",
        f"The best fit alone gives {_level(design.level, fitted)} "
        f"(once in {format_number(design.period)} {found.unit}s), "
        f"with a 95% interval {_interval(design, fitted)}; its risk is {format_model_probability(design.risk)}.",
    ]


def longest_period(found: Findings) -> list[str]:
    """What an opening says of a fit that was asked for no risk and no level."""
    fitted = found.extrapolation
    if not fitted:
        return []
    longest = fitted.return_levels[-1]
    return [
        f"Assuming {_assumed(fitted)}, the best fit's level for once in {longest.period:,.10g} {found.unit}s is "
        f"{_level(longest.level, fitted)}, with a 95% interval {_interval(longest, fitted)}."
    ]


def safe_level(fitted: Extrapolation, design: FittedDesign, lower: bool) -> str:
    return format_fitted_level(design.safe_level, fitted.location, fitted.scale, toward=-1 if lower else 1)


def fitted_chance(answer: FittedAnswer, fitted: Extrapolation, found: Findings) -> list[str]:
    event = f"a value {side_of(found)} {format_value(answer.level)} in {trials_in(found)}"
    if answer.return_period:
        best = (
            f"By the best fit alone it is {format_model_probability(1 - answer.none_exceed)}, "
            f"and the return period is {format_number(answer.return_period)} {found.unit}s."
        )
    elif fitted.shape >= 0:  # which has no end
        best = f"By the best fit alone it is {format_model_probability(0)}."
    elif answer.risk < NEGLIGIBLE_PROBABILITY:
        best = "The best fit ends short of it."
    else:
        best = "The best fit ends short of it, but other distributions that suit the record do not."
    return [
        f"Assuming {_assumed(fitted)}, and allowing for the fit's own error, "
        f"the chance of {event} is {format_model_probability(answer.risk)}.",
        best,
    ]


def fitted_paragraphs(fitted: Extrapolation, found: Findings) -> list[str]:
    rows = [
        [f"{each.period:,.10g}", *(_level(level, fitted) for level in (each.level, each.low, each.high))]
        for each in fitted.return_levels
    ]
    return [_heading(fitted, found), format_table([[f"once in ({found.unit}s)", "level", "low", "high"], *rows])]


def _assumed(fitted: Extrapolation) -> str:
    distribution = f"a {DISTRIBUTION_NAMES[fitted.model]} distribution"
    if not fitted.prior:
        return distribution
    shape = f"{fitted.prior.mean:g}, give or take {fitted.prior.sd:g}"
    if fitted.prior == USUAL_PRIOR:
        return f"{distribution} with a shape like that of other floods, rain, wind and seas ({shape})"
    return f"{distribution} with a shape of {shape}"


def _heading(fitted: Extrapolation, found: Findings) -> str:
    lines = [f"FITTED MODEL. This table assumes {_assumed(fitted)}; the ranks below assume none."]
    if found.peaks:
        lines.append("The rate of peaks is taken as known in the table's intervals.")
        parameters = f"Threshold {format_value(fitted.location)}"
    else:
        parameters = f"Location {_level(fitted.location, fitted)}"
    parameters += f", scale {format_number(fitted.scale)}"
    if fitted.model != "gumbel":
        parameters += f", shape {fitted.shape:.3f}"
    lines.append(f"{parameters}. The best fit's return levels, with their 95% intervals:")
    return "\n".join(lines)


def _interval(level: ReturnLevel, fitted: Extrapolation) -> str:
    low, high = _level(level.low, fitted), _level(level.high, fitted)
    if level.low is None:
        return "that is not settled" if level.high is None else f"up to {high}, whose lower end is not settled"
    return f"from {low}, whose upper end is not settled" if level.high is None else f"from {low} to {high}"


def _level(level: float | None, fitted: Extrapolation) -> str:
    return "not settled" if level is None else format_fitted_level(level, fitted.location, fitted.scale)
