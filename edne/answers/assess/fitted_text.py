"""The text about a fitted extreme-value distribution, which is kept apart from the distribution-free results."""

from collections.abc import Sequence

from edne.answers.assess.model import Findings
from edne.answers.assess.phrases import exceedance_side, format_future_trials, sample_noun
from edne.answers.input_text import quantity_label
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
from edne.extremes.prior import USUAL_SUBJECTS
from edne.extremes.usual_shape import UsualShapeEstimates
from edne.records.sample import Sample
from edne.tabular import format_value

_MAX_INTERVALS_IN_SUMMARY = 3  # With more return levels than this, the intervals are left to the table.
_METHOD_NAMES = {
    "gev_usual_shape": "GEV with --shape usual",
    "gev_lmoments": "GEV by L-moments",
    "log_pearson3": "log-Pearson III (station skew)",
    "gumbel_moments": "Gumbel by moments",
}


def describe_fit(fitted: Extrapolation, sample: Sample) -> str:
    """Return a phrase such as "a GEV distribution fitted to 75 annual maxima", with any prior on the shape."""
    data = f"{len(sample.record.values):,} {sample_noun(sample)}"
    phrase = f"a {DISTRIBUTION_NAMES[fitted.model]} distribution fitted to {data}"
    if fitted.prior:
        phrase += f" with a prior on the shape ({fitted.prior.mean:g} ± {fitted.prior.sd:g})"
    return phrase


def describe_return_levels(
    levels: Sequence[ReturnLevel], fitted: Extrapolation, sample: Sample, unit: str, origin: str
) -> list[str]:
    """Return sentences that give return levels. `origin` ends the first, and `unit` is the word for one trial."""
    quantity = "" if sample.rows.column is None else f" of {quantity_label(sample.rows)}"
    kind = "low return level" if sample.lower else "return level"
    if len(levels) > _MAX_INTERVALS_IN_SUMMARY:
        figures = [f"{_format_level(row.level, fitted)} ({row.period:,.10g}-{unit})" for row in levels]
        return [f"The {kind}s{quantity} are {join_with_and(figures)}{origin}."]
    lines = []
    for row in levels:
        figure = f"{_format_level(row.level, fitted)} ({_describe_interval(row, fitted)})"
        lines.append(f"The {row.period:,.10g}-{unit} {kind}{quantity} is {figure}{origin}.")
        quantity = ""
        origin = ""
    return lines


def describe_fitted_design(findings: Findings, origin: str) -> list[str]:
    """Return sentences on the fitted design level and the best fit's level, or none if there is no such design.

    `origin` ends the first sentence.
    """
    fitted = findings.extrapolation
    if not (fitted and fitted.design and findings.design):
        return []
    design = fitted.design
    risk = format_value(findings.design.accepted_risk)
    event = f"a value {exceedance_side(findings)} it in {format_future_trials(findings)}"
    return [
        f"The design level is {format_design_level(fitted, design, findings.lower)}{origin}. "
        f"The chance of {event} is {risk}, allowing for parameter uncertainty.",
        f"Ignoring that uncertainty would give the {format_number(design.period)}-{findings.unit} return level, "
        f"{_format_level(design.level, fitted)} ({_describe_interval(design, fitted)}), "
        f"for which the chance is {format_model_probability(design.risk)}.",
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


def describe_fitted_probability(
    answer: FittedAnswer, fitted: Extrapolation, findings: Findings, origin: str
) -> list[str]:
    """Return two sentences on a level's exceedance probability: with parameter uncertainty, and by the best fit.

    `origin` ends the first sentence.
    """
    level = format_value(answer.level)
    event = f"a value {exceedance_side(findings)} {level} in {format_future_trials(findings)}"
    beyond_bound = f"{level} is beyond the {'lower' if findings.lower else 'upper'} bound of the best fit"
    if answer.return_period:
        best_fit_sentence = (
            f"The best fit alone gives {format_model_probability(1 - answer.none_exceed)}, "
            f"and a return period of {format_number(answer.return_period)} {findings.unit}s."
        )
    elif fitted.shape >= 0:  # The fitted distribution has no upper bound.
        best_fit_sentence = f"The best fit alone gives {format_model_probability(0)}."
    elif answer.risk < NEGLIGIBLE_PROBABILITY:
        best_fit_sentence = f"{beyond_bound}."
    else:
        best_fit_sentence = f"{beyond_bound}, but other plausible fits can reach it."
    chance = format_model_probability(answer.risk)
    return [f"Allowing for parameter uncertainty, the chance of {event} is {chance}{origin}.", best_fit_sentence]


def format_fit_details(fitted: Extrapolation, findings: Findings, were_periods_requested: bool) -> list[str]:
    """Return the fitted parameters, and a table of the return levels unless the summary gave them all in full."""
    parameters = _describe_parameters(fitted, findings)
    if were_periods_requested and len(fitted.return_levels) <= _MAX_INTERVALS_IN_SUMMARY:
        return [parameters]
    rows = [
        [f"{row.period:,.10g}", *(_format_level(level, fitted) for level in (row.level, row.low, row.high))]
        for row in fitted.return_levels
    ]
    return [
        f"{parameters}\nIts return levels, with their 95% confidence limits:",
        format_table([[f"return period ({findings.unit}s)", "level", "lower", "upper"], *rows]),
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
    levels_by_name = {"the main fit": main_levels}
    for compared in fitted.comparison:
        levels_by_name[_METHOD_NAMES[compared.method]] = [row.level for row in compared.return_levels]
    rows = [[f"return period ({findings.unit}s)", *periods]]
    rows += [[name, *(_format_level(level, fitted) for level in levels)] for name, levels in levels_by_name.items()]
    name_width = max(len(name) for name, *_ in rows)
    return [
        "Return levels by other common methods, as a cross-check. None allows for parameter uncertainty:",
        format_table([name.ljust(name_width), *cells] for name, *cells in rows),
    ]


def _describe_parameters(fitted: Extrapolation, findings: Findings) -> str:
    """Return a sentence that gives the parameters of the fitted distribution."""
    if findings.peaks:
        parameters = [f"threshold {format_value(fitted.location)}"]
    else:
        parameters = [f"location {_format_level(fitted.location, fitted)}"]
    parameters.append(f"scale {format_number(fitted.scale)}")
    if fitted.model != "gumbel":
        parameters.append(f"shape {fitted.shape:.3f}")
    text = f"The fitted {DISTRIBUTION_NAMES[fitted.model]} distribution has {join_with_and(parameters)}."
    if findings.peaks:
        text += " The confidence intervals treat the rate of peaks as known."
    return text


def _describe_interval(level: ReturnLevel, fitted: Extrapolation) -> str:
    """Return a phrase such as "95% confidence interval 60 to 85". An end may be unbounded."""
    low = _format_level(level.low, fitted)
    high = _format_level(level.high, fitted)
    if level.low is None and level.high is None:
        return "95% confidence interval unbounded at both ends"
    if level.low is None:
        return f"95% confidence interval up to {high}, unbounded below"
    if level.high is None:
        return f"95% confidence interval from {low}, unbounded above"
    return f"95% confidence interval {low} to {high}"


def _format_level(level: float | None, fitted: Extrapolation) -> str:
    """Format a level to a precision that suits the fit. None stands for an unbounded confidence limit."""
    if level is None:
        return "unbounded"
    return format_fitted_level(level, fitted.location, fitted.scale)
