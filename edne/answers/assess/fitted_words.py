"""A fitted extreme-value distribution in plain words, kept apart from the answers that assume none."""

from edne.answers.assess.findings import Findings
from edne.answers.assess.phrases import side_of, trials_in
from edne.extremes.choice import DISTRIBUTION_NAMES
from edne.extremes.extrapolation import Extrapolation, FittedAnswer
from edne.tabular import value_text
from edne.words import REMOTE, figure, small_chance, table


def fitted_design(found: Findings) -> list[str]:
    fitted = found.extrapolation
    if not (fitted and fitted.design and found.design):
        return []
    design, risk = fitted.design, value_text(found.design.accepted_risk)
    safe, level, low, high = (
        _level(each, fitted) for each in (design.safe_level, design.level, design.low, design.high)
    )
    return [
        f"Assuming a {DISTRIBUTION_NAMES[fitted.model]} distribution, the design level is {safe}. "
        f"It has a risk of {risk} in {trials_in(found)}, allowing for the fit's own error.",
        f"The best fit alone gives {level} (once in {figure(design.period)} {found.unit}s), "
        f"with a 95% interval from {low} to {high}; its risk is {small_chance(design.risk)}.",
    ]


def fitted_chance(answer: FittedAnswer, fitted: Extrapolation, found: Findings) -> list[str]:
    event = f"a value {side_of(found)} {value_text(answer.level)} in {trials_in(found)}"
    if answer.return_period:
        best = (
            f"By the best fit alone it is {small_chance(1 - answer.none_exceed)}, "
            f"and the return period is {figure(answer.return_period)} {found.unit}s."
        )
    elif fitted.shape >= 0:  # which has no end
        best = f"By the best fit alone it is {small_chance(0)}."
    elif answer.risk < REMOTE:
        best = "The best fit ends short of it."
    else:
        best = "The best fit ends short of it, but other distributions that suit the record do not."
    return [
        f"Assuming a {DISTRIBUTION_NAMES[fitted.model]} distribution, and allowing for the fit's own error, "
        f"the chance of {event} is {small_chance(answer.risk)}.",
        best,
    ]


def fitted_paragraphs(fitted: Extrapolation, found: Findings) -> list[str]:
    rows = [
        [f"{each.period:,.10g}", *(_level(level, fitted) for level in (each.level, each.low, each.high))]
        for each in fitted.return_levels
    ]
    return [_heading(fitted, found), table([[f"once in ({found.unit}s)", "level", "low", "high"], *rows])]


def _heading(fitted: Extrapolation, found: Findings) -> str:
    lines = [
        f"FITTED MODEL. What follows assumes a {DISTRIBUTION_NAMES[fitted.model]} distribution; "
        "the ranks above assume none."
    ]
    if found.peaks:
        lines.append("The rate of peaks is taken as known in the table's intervals.")
        parameters = f"Threshold {value_text(fitted.location)}"
    else:
        parameters = f"Location {_level(fitted.location, fitted)}"
    parameters += f", scale {figure(fitted.scale)}"
    if fitted.model != "gumbel":
        parameters += f", shape {fitted.shape:.3f}"
    lines.append(f"{parameters}. The best fit's return levels, with their 95% intervals:")
    return "\n".join(lines)


def _level(level: float | None, fitted: Extrapolation) -> str:
    return "unbounded" if level is None else figure(level, fitted.scale)
