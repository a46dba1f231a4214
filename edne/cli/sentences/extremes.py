"""A fitted extreme-value law in plain words, kept apart from the answers that assume none."""

from collections.abc import Iterable

from edne.assessment import Assessment
from edne.cli.sentences.words import chance, counted, figure, table
from edne.forecasts.extremes import FAR, MISFIT_ODDS, SHORT, Extrapolation, FittedAnswer
from edne.forecasts.laws import LAW_NAMES
from edne.records.sample import Sample
from edne.tabular.cells import value_text

EXTRAPOLATE = "To go beyond the record, at the price of assuming a law, add --extrapolate."

_WARNINGS = {
    "short": f"The record is short: with fewer than {SHORT} measured values, the fit is uncertain.",
    "far": f"A period over {FAR} times the record's length reaches far beyond what was seen.",
    "bounded": "The fitted law is sharply bounded (shape below -0.5), where the intervals lose their theory.",
    "heavy": "The fitted tail is so heavy (shape above 0.5) that its variance is infinite.",
    "negative": "A return level is negative, though no observation is.",
    "misfit": (
        f"The law does not fit the record's own extreme: under 1 record in {MISFIT_ODDS:,} would have one like it. "
        "Do not rely on its levels."
    ),
}


def trials_in(assessment: Assessment) -> str:
    return counted(assessment.future, f"future {assessment.unit}")


def fitted_design(assessment: Assessment, sample: Sample) -> list[str]:
    """For the opening, so the doubts come with it."""
    fitted = assessment.extrapolation
    if not (fitted and fitted.design and assessment.design):
        return []
    design, risk = fitted.design, value_text(assessment.design.accepted_risk)
    level, low, high = (_level(each, fitted) for each in (design.level, design.low, design.high))
    words = [word for word in fitted.warnings if word != "far" or design.period > FAR * sample.length]
    return [
        f"Assuming a {LAW_NAMES[fitted.model]} law, the design level is {level}, "
        f"with a 95% interval from {low} to {high}.",
        f"It has a risk of {risk} in {trials_in(assessment)}, "
        f"which is a return period of {figure(design.period)} {assessment.unit}s.",
        *_warnings(words, assessment, sample),
    ]


def fitted_paragraphs(fitted: Extrapolation, assessment: Assessment, sample: Sample) -> list[str]:
    rows = [
        [f"{each.period:,.10g}", *(_level(level, fitted) for level in (each.level, each.low, each.high))]
        for each in fitted.return_levels
    ]
    paragraphs = [
        _heading(fitted, sample),
        table([[f"once in ({assessment.unit}s)", "level", "low", "high"], *rows]),
        "\n".join(_answer(answer, assessment) for answer in fitted.levels),
        "\n".join(_warnings(fitted.warnings, assessment, sample)),
    ]
    return [paragraph for paragraph in paragraphs if paragraph]


def _heading(fitted: Extrapolation, sample: Sample) -> str:
    above = "the ranks above" if fitted.design else "the answers above"
    lines = [f"FITTED MODEL. What follows assumes a {LAW_NAMES[fitted.model]} law; {above} assume none."]
    if sample.peaks:
        lines.append(f"The rate of {figure(sample.peaks.rate)} peaks a year is taken as known.")
        parameters = f"Threshold {value_text(fitted.location)}"
    else:
        parameters = f"Location {_level(fitted.location, fitted)}"
    parameters += f", scale {figure(fitted.scale)}"
    if fitted.model != "gumbel":
        parameters += f", shape {fitted.shape:.3f}"
    lines.append(f"{parameters}. The return levels, with their 95% intervals:")
    return "\n".join(lines)


def _level(level: float | None, fitted: Extrapolation) -> str:
    return "unbounded" if level is None else figure(level, fitted.scale)


def _warnings(words: Iterable[str], assessment: Assessment, sample: Sample) -> list[str]:
    warnings = [_WARNINGS[word] for word in words]
    if sample.has_several_a_year:
        warnings.append("The law is for extremes, and was fitted to every value: add --annual or --threshold.")
    if any(check.flagged for check in assessment.checks):
        warnings.append("A check is flagged, which undermines this fit too.")
    return [f"Warning: {warning}" for warning in warnings]


def _answer(answer: FittedAnswer, assessment: Assessment) -> str:
    event = f"no value {'below' if assessment.lower else 'above'} {value_text(answer.level)} in {trials_in(assessment)}"
    period = answer.return_period
    ending = f"its return period is {figure(period)} {assessment.unit}s" if period else "the law never reaches it"
    return f"By this law, the chance of {event} is {chance(answer.none_exceed, 3)}, and {ending}."
