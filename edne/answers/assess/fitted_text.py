"""The text about a fitted extreme-value distribution, which is kept apart from the distribution-free results."""

from edne.answers.assess.model import Findings
from edne.answers.assess.phrases import exceedance_side, format_future_trials
from edne.common.formatting import (
    NEGLIGIBLE_PROBABILITY,
    format_fitted_level,
    format_model_probability,
    format_number,
    format_table,
    join_with_and,
)
from edne.extremes.extrapolation import Extrapolation, FittedAnswer, FittedDesign, ReturnLevel
from edne.extremes.model_choice import DISTRIBUTION_NAMES
from edne.extremes.prior import USUAL_PRIOR, USUAL_SUBJECTS
from edne.extremes.usual_shape import UsualShapeEstimates
from edne.tabular import format_value

_METHOD_NAMES = {
    "gev_usual_shape": "GEV with --shape usual",
    "gev_lmoments": "GEV by L-moments",
    "log_pearson3": "log-Pearson III (station skew)",
    "gumbel_moments": "Gumbel by moments",
}


def describe_fitted_design(findings: Findings) -> list[str]:
    """Return sentences on the fitted design level and the best fit's level, or none if there is no such design."""
    fitted = findings.extrapolation
    if not (fitted and fitted.design and findings.design):
        return []
    design = fitted.design
    risk = format_value(findings.design.accepted_risk)
    return [
        f"Assuming {_describe_distribution(fitted)}, "
        f"the design level is {format_design_level(fitted, design, findings.lower)}. "
        f"It has a risk of {risk} in {format_future_trials(findings)}, allowing for the fit's own error.",
        f"The best fit alone gives {_format_level(design.level, fitted)} "
        f"(once in {format_number(design.period)} {findings.unit}s), "
        f"with a 95% interval {_describe_interval(design, fitted)}; "
        f"its risk is {format_model_probability(design.risk)}.",
    ]


def describe_longest_return_period(findings: Findings) -> list[str]:
    """Return a sentence on the return level of the longest period, or none if no distribution was fitted.

    The summary uses this when the user gave neither a risk nor a level.
    """
    fitted = findings.extrapolation
    if not fitted:
        return []
    longest = fitted.return_levels[-1]
    return [
        f"Assuming {_describe_distribution(fitted)}, "
        f"the best fit's level for once in {longest.period:,.10g} {findings.unit}s is "
        f"{_format_level(longest.level, fitted)}, with a 95% interval {_describe_interval(longest, fitted)}."
    ]


def describe_usual_shape(usual: UsualShapeEstimates, findings: Findings) -> list[str]:
    """Return a sentence on the answer that `--shape usual` gives, or none if the `unsettled` caution gives it."""
    fitted = findings.extrapolation
    if not fitted or usual.disagrees:
        return []
    location, scale, _ = usual.distribution
    if usual.design_level is not None:
        figure = f"a design level of {format_fitted_level(usual.design_level, location, scale, toward=1)}"
    elif usual.probabilities:
        chances = [
            f"{format_model_probability(probability)} for {format_value(answer.level)}"
            for probability, answer in zip(usual.probabilities, fitted.levels, strict=True)
        ]
        figure = f"an exceedance probability of {join_with_and(chances)}"
    else:
        period = f"{fitted.return_levels[-1].period:,.10g}-{findings.unit}"
        figure = f"{format_fitted_level(usual.return_level, location, scale)} as the {period} return level"
    return [f"For {USUAL_SUBJECTS}, we recommend --shape usual, which gives {figure}."]


def format_design_level(fitted: Extrapolation, design: FittedDesign, lower: bool) -> str:
    """Format the fitted design level, rounded to the safe side: up, or down if `lower` is true."""
    return format_fitted_level(design.safe_level, fitted.location, fitted.scale, toward=-1 if lower else 1)


def describe_fitted_probability(answer: FittedAnswer, fitted: Extrapolation, findings: Findings) -> list[str]:
    """Return two sentences on a level's exceedance probability: with parameter uncertainty, and by the best fit."""
    event = f"a value {exceedance_side(findings)} {format_value(answer.level)} in {format_future_trials(findings)}"
    if answer.return_period:
        best_fit_sentence = (
            f"By the best fit alone it is {format_model_probability(1 - answer.none_exceed)}, "
            f"and the return period is {format_number(answer.return_period)} {findings.unit}s."
        )
    elif fitted.shape >= 0:  # The fitted distribution has no upper bound.
        best_fit_sentence = f"By the best fit alone it is {format_model_probability(0)}."
    elif answer.risk < NEGLIGIBLE_PROBABILITY:
        best_fit_sentence = "The best fit ends short of it."
    else:
        best_fit_sentence = "The best fit ends short of it, but other distributions that suit the record do not."
    return [
        f"Assuming {_describe_distribution(fitted)}, and allowing for the fit's own error, "
        f"the chance of {event} is {format_model_probability(answer.risk)}.",
        best_fit_sentence,
    ]


def format_return_level_table(fitted: Extrapolation, findings: Findings) -> list[str]:
    """Return a heading, and a table of the fitted return levels with their confidence intervals."""
    rows = [
        [f"{row.period:,.10g}", *(_format_level(level, fitted) for level in (row.level, row.low, row.high))]
        for row in fitted.return_levels
    ]
    return [
        _table_heading(fitted, findings),
        format_table([[f"once in ({findings.unit}s)", "level", "low", "high"], *rows]),
    ]


def format_comparison_table(fitted: Extrapolation, findings: Findings) -> list[str]:
    """Return a heading, and a table of the return levels by other methods, or nothing if there are none."""
    if not fitted.comparison:
        return []
    periods = [f"{row.period:,.10g}" for row in fitted.return_levels]
    main_levels = [row.level for row in fitted.return_levels]
    if fitted.design and len(fitted.comparison[0].return_levels) > len(periods):
        periods.append(f"{format_number(fitted.design.period)} (design)")
        main_levels.append(fitted.design.level)
    levels_by_name = {"the fit above": main_levels}
    for compared in fitted.comparison:
        levels_by_name[_METHOD_NAMES[compared.method]] = [row.level for row in compared.return_levels]
    rows = [[f"return period ({findings.unit}s)", *periods]]
    rows += [[name, *(_format_level(level, fitted) for level in levels)] for name, levels in levels_by_name.items()]
    name_width = max(len(name) for name, *_ in rows)
    return [
        "Return levels by other common methods, as a cross-check. None allows for parameter uncertainty:",
        format_table([name.ljust(name_width), *cells] for name, *cells in rows),
    ]


def _describe_distribution(fitted: Extrapolation) -> str:
    """Return a phrase such as "a GEV distribution", which also gives any prior on the shape."""
    distribution = f"a {DISTRIBUTION_NAMES[fitted.model]} distribution"
    if not fitted.prior:
        return distribution
    shape = f"{fitted.prior.mean:g}, give or take {fitted.prior.sd:g}"
    if fitted.prior == USUAL_PRIOR:
        return f"{distribution} with a shape like that of other floods, rain, wind and seas ({shape})"
    return f"{distribution} with a shape of {shape}"


def _table_heading(fitted: Extrapolation, findings: Findings) -> str:
    """Return the text above the table of return levels, which gives the distribution and its parameters."""
    lines = [f"FITTED MODEL. This table assumes {_describe_distribution(fitted)}; the ranks below assume none."]
    if findings.peaks:
        lines.append("The rate of peaks is taken as known in the table's intervals.")
        parameters = f"Threshold {format_value(fitted.location)}"
    else:
        parameters = f"Location {_format_level(fitted.location, fitted)}"
    parameters += f", scale {format_number(fitted.scale)}"
    if fitted.model != "gumbel":
        parameters += f", shape {fitted.shape:.3f}"
    lines.append(f"{parameters}. The best fit's return levels, with their 95% intervals:")
    return "\n".join(lines)


def _describe_interval(level: ReturnLevel, fitted: Extrapolation) -> str:
    """Return a phrase for a return level's confidence interval, such as "from 60 to 85". An end may be unbounded."""
    low = _format_level(level.low, fitted)
    high = _format_level(level.high, fitted)
    if level.low is None and level.high is None:
        return "that is not settled"
    if level.low is None:
        return f"up to {high}, whose lower end is not settled"
    if level.high is None:
        return f"from {low}, whose upper end is not settled"
    return f"from {low} to {high}"


def _format_level(level: float | None, fitted: Extrapolation) -> str:
    """Format a level to a precision that suits the fit. None stands for an unbounded confidence limit."""
    if level is None:
        return "not settled"
    return format_fitted_level(level, fitted.location, fitted.scale)
